#!/usr/bin/python3
"""Drape GarmentCode patterns with final_edge_mm, and judge each with check_drape.py. Gives the CPU time of each."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SHARED = Path(os.environ.get("TOILE_SHARED", Path(__file__).resolve().parents[3] / "shared")).resolve()


def drape(toile: str, pattern: Path, mesh: str, folder: Path) -> tuple[float, str]:
    """The CPU seconds, and any faults."""
    has_legs = any("pant" in name for name in json.loads(pattern.read_text())["pattern"]["panels"])
    body = SHARED / "data/bodies" / ("mean_all_apart.obj" if has_legs else "mean_all.obj")
    folder.mkdir(parents=True)
    (folder / "job.toml").write_text(
        f"[body]\nmesh = {json.dumps(str(body))}\n[[garment]]\npattern = {json.dumps(str(pattern.resolve()))}\n"
        f'fabric = "cotton-poplin"\n{mesh}\n'
    )
    command = [toile, "run", str(folder / "job.toml"), "-o", str(folder / "out"), "--until", "sim", "--threads", "1"]
    with (folder / "log").open("w") as log:
        _, status, usage = os.wait4(subprocess.Popen(command, stderr=log).pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    if status != 0:
        return seconds, (folder / "log").read_text().partition("error:")[2].strip()[:200] or "failed"
    meshes = [str(folder / "out/sim" / name) for name in ("cloth.obj", "body.obj")]
    judge = ["/usr/bin/python3", "-B", str(SHARED / "tools/check_drape.py"), *meshes, "--pattern", str(pattern)]
    verdict = subprocess.run(judge, capture_output=True, text=True, check=False)
    return seconds, "; ".join(json.loads(verdict.stdout)["faults"])


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("toile")
    cli.add_argument("patterns", nargs="+", type=Path)
    cli.add_argument("--mesh", default="final_edge_mm = 5", help="the garment's line; release 0.1 takes edge_mm = 5")
    cli.add_argument("--keep", type=Path, help="a new folder for the jobs and results")
    args = cli.parse_args()
    times, passed = [], 0
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        root = args.keep or Path(scratch)
        results = pool.map(lambda pattern: drape(args.toile, pattern, args.mesh, root / pattern.stem), args.patterns)
        for pattern, (seconds, faults) in zip(args.patterns, results, strict=True):
            times.append(seconds)
            passed += not faults
            print(f"{pattern.stem:44} {seconds:6.1f} s  {faults or 'ok'}", flush=True)
    print(f"{passed} of {len(times)} draped cleanly, median {statistics.median(times):.1f} s of CPU")


if __name__ == "__main__":
    main()
