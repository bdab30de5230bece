#!/usr/bin/python3
"""The solver's time and memory on the falling sheet: with one and two threads, and with ten times the vertices."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BENCH = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared")) / "bench"
CASES = {"one": (101, 1), "two": (101, 2), "large": (317, 2)}


def sheet(side: int) -> str:
    """The benchmark's own, at `side` vertices along an edge."""
    lines = (BENCH / "sheet.obj").read_text().splitlines()
    height = next(line for line in lines if line.startswith("v ")).split()[2]
    grid = [(i / (side - 1), j / (side - 1)) for j in range(side) for i in range(side)]
    text = [f"v {u - 0.5} {height} {0.5 - v}\nvt {u} {v}" for u, v in grid]
    for j in range(side - 1):
        for i in range(side - 1):
            a, b, c, d = j * side + i + 1, j * side + i + 2, (j + 1) * side + i + 2, (j + 1) * side + i + 1
            halves = ((a, b, c), (a, c, d))
            text += ["f " + " ".join(f"{k}/{k}" for k in half) for half in halves]
    return "\n".join(text) + "\n"


def measure(side: int, threads: int, folder: Path) -> str:
    command = [str(ROOT / "build/bin/toile"), "run", str(BENCH / "sim.toml"), "-o", str(folder), "--until", "sim"]
    if side != 101:
        (folder / "sheet.obj").write_text(sheet(side))
        command += ["--set", f"garment.0.mesh={folder}/sheet.obj"]
    start = time.monotonic()
    _, status, usage = os.wait4(subprocess.Popen([*command, "--threads", str(threads)], stderr=subprocess.DEVNULL).pid, 0)
    seconds = time.monotonic() - start
    if status != 0:
        return "failed"
    sim = json.loads((folder / "report.json").read_text())["stages"]["sim"]
    parts = ", ".join(f"{part} {sim[part + '_seconds']:.1f} s" for part in ("assembly", "linear_solve", "collision"))
    counts = f"{sim['newton_iterations']} Newton and {sim['linear_iterations']} linear iterations"
    return f"{seconds:.1f} s, {usage.ru_maxrss / 1024:.0f} MB; {parts}; {counts}"


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("cases", nargs="*", help=f"some of {', '.join(CASES)}; all by default")
    for name in cli.parse_args().cases or CASES:
        side, threads = CASES[name]
        with tempfile.TemporaryDirectory() as scratch:
            print(f"{side * side} vertices, {threads} threads: {measure(side, threads, Path(scratch))}", flush=True)
