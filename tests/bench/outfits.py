#!/usr/bin/python3
"""Drape layered outfits, and walk two, and judge each with check_drape.py."""

import argparse
import json
import os
import random
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared"))
TEE, TROUSERS, HOODIE = (
    SHARED / f"data/garmentcode/corpus/{name}_specification.json" for name in ("tshirt", "trousers", "hoodie")
)
OWN = ROOT / "configs/patterns"
STANDING = f"[body]\nmesh = '{SHARED}/data/bodies/mean_all_apart.obj'\n"
WALKING = f"[body]\nmotion = '{SHARED}/data/motion/cmu_12_01_walk.bvh'\n[sim]\nseconds = 3\n"
OUTFITS = {
    "tucked-in": (STANDING, [TEE, TROUSERS, HOODIE]),
    "worn-out": (STANDING, [TROUSERS, TEE, HOODIE]),
    "walking-dress": (WALKING, [OWN / "dress.json"]),
    "walking-trousers": (WALKING, [OWN / "trousers.json", OWN / "tshirt.json"]),
}


# The corpus's everyday garments by the layer in which they are worn. A later layer is roomier than those beneath it.
TOPS = ["tank", "tshirt", "vneck_tee", "longsleeve", "turtleneck", "shirt_mean", "fitted_bodice_darts"]
BOTTOMS = ["trousers", "wide_trousers", "shorts", "joggers_cuffs", "pencil_skirt", "circle_skirt", "gored_skirt_8",
           "gathered_skirt", "godet_skirt", "tiered_skirt"]
OUTER = ["hoodie", "hoody_mean"]


def drawn_outfit(seed: int) -> list[Path]:
    """A top, tucked in or worn out, and a bottom; half the time with a hooded top over both."""
    draw = random.Random(seed)
    names = draw.sample([draw.choice(TOPS), draw.choice(BOTTOMS)], 2) + draw.sample(OUTER, draw.randint(0, 1))
    return [TEE.with_name(f"{name}_specification.json") for name in names]


def faults(cloth: Path, patterns: list[Path]) -> list[str]:
    body = cloth.with_name(cloth.name.replace("cloth", "body"))
    command = ["/usr/bin/python3", "-B", f"{SHARED}/tools/check_drape.py", str(cloth), str(body)]
    verdict = subprocess.run(command + [f"--pattern={file}" for file in patterns], capture_output=True, check=False)
    return [f"{cloth.name}: {fault}" for fault in json.loads(verdict.stdout)["faults"]]


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("folder", type=Path, help="for the jobs and their results")
    cli.add_argument("names", nargs="*", help=f"some of {', '.join(OUTFITS)}; all by default. A number draws one")
    cli.add_argument("--toile", type=Path, default=ROOT / "build/bin/toile")
    args = cli.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    for name in args.names or OUTFITS:
        head, patterns = (STANDING, drawn_outfit(int(name))) if name.isdigit() else OUTFITS[name]
        job, out = args.folder / f"{name}.toml", args.folder / name
        job.write_text(head + "".join(f"[[garment]]\npattern = '{file}'\n" for file in patterns))
        start = time.monotonic()
        command = [str(args.toile), "run", str(job), "-o", str(out), "--until", "sim", "--set", "sim.quality=draft"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = time.monotonic() - start
        if run.returncode:
            print(f"{name:18} {seconds:6.1f} s  exit {run.returncode}: {run.stderr.strip()[-300:]}", flush=True)
            continue
        states = [*sorted(out.glob("sim/cloth.*.obj"))[14:-1:15], out / "sim/cloth.obj"]
        found = [fault for state in states for fault in faults(state, patterns)]
        pinches = json.loads((out / "report.json").read_text())["stages"]["sim"].get("pinches", [])
        deepest = max((pinch["depth_mm"] for pinch in pinches), default=0)
        print(f"{name:18} {seconds:6.1f} s  deepest pinch {deepest:.0f} mm  {'; '.join(found) or 'ok'}", flush=True)
