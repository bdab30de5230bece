#!/usr/bin/python3
"""Knits against their oracles: KnitDB's sizes, Singal et al.'s tensile tests, and the falling scarf's exact contact."""

import argparse
import csv
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
KNITS = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared")) / "data/knits"
STRESSES = (10, 50, 100, 200)


def swatch(toile: str, file: Path, folder: Path, *more: str) -> dict[str, Any]:
    command = [toile, "knit", "swatch", str(file), "--gauge-only", "-o", str(folder), *more]
    subprocess.run(command, check=True, capture_output=True)
    facts: dict[str, Any] = json.loads((folder / "swatch.json").read_text())
    return facts


def gauge(toile: str, folder: Path) -> None:
    errors = []
    with (KNITS / "knitdb/swatches.csv").open() as table:
        for row in csv.DictReader(table):
            facts = swatch(toile, KNITS / f"knitdb/{row['simpleName']}.knitout.gz", folder, "--yarn", "acrylic-2-30")
            found = 60 * np.array([facts["wale_mm"], facts["course_mm"]])
            measured = np.array([float(row["Relaxed Width (mm)"]), float(row["Relaxed Height (mm)"])])
            errors.append(np.abs(found / measured - 1).mean())
            print(f"{row['simpleName']:22} {found.round()} against {measured}: {errors[-1]:.1%}")
    print(f"mean {np.mean(errors):.1%}")


def measured_strains(stitch: str, way: str) -> Any:
    runs: dict[str, list[tuple[float, float]]] = {}
    with (KNITS / "singal/acrylic_uniaxial.csv").open() as table:
        for row in csv.DictReader(table):
            if (row["stitch"], row["direction"]) == (stitch, way):
                runs.setdefault(row["run"], []).append((float(row["stress_N_per_m"]), float(row["axial_strain"])))
    return np.mean([np.interp(STRESSES, *np.array(sorted(run)).T) for run in runs.values()], axis=0)


def stretch(toile: str, folder: Path) -> None:
    print(f"strain at {STRESSES} N/m, and the secant stiffness at 200 over that at 50")
    for stitch, chart in (("stockinette", "stockinette"), ("garter", "garter"), ("rib", "rib-1x1"), ("seed", "seed")):
        facts = swatch(toile, ROOT / f"configs/knits/{chart}.chart", folder, "--yarn", "acrylic-worsted", "--test")
        for way, key in (("x", "along_courses"), ("y", "along_wales")):
            found = np.interp(STRESSES, [0, *facts[key]["n_per_m"]], [0, *facts[key]["strain"]])
            both = (found, measured_strains(stitch, way))
            print(f"{stitch:12} {way}", " against ".join(f"{s.round(2)} {4 * s[1] / s[3]:.1f}" for s in both))


def scarf(toile: str, folder: Path, seconds: float, tolerances: list[float]) -> None:
    for tolerance in tolerances:
        out = folder / str(tolerance)
        settings = ["--set", f"knit.0.tolerance={tolerance}", "--set", f"sim.seconds={seconds}"]
        job = str(ROOT / "configs/scenes/scarf.toml")
        subprocess.run([toile, "run", job, "-o", str(out), "--until", "sim", *settings], check=True, capture_output=True)
        knit = json.loads((out / "report.json").read_text())["stages"]["sim"]["knits"][0]
        print(
            f"tolerance {tolerance}: {knit['segments']} segments, {knit['contacts']:.0f} sets,",
            f"{knit['rebuilt_share']:.2%} rebuilt, force error {knit['force_error']:.2%};",
            f"contact {1e3 * knit['contact_seconds'] / knit['steps']:.2f} ms a step,",
            f"{knit['motion_seconds'] / len(knit['frame_ends']):.2f} s a frame",
            flush=True,
        )


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("toile")
    cli.add_argument("what", choices=("gauge", "stretch", "scarf"))
    cli.add_argument("--seconds", type=float, default=1, help="of the scarf's fall")
    cli.add_argument("--tolerances", type=float, nargs="+", default=[0, 0.04], help="0 is exact contact")
    cli.add_argument("--keep", type=Path, help="a folder for the results")
    args = cli.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        if args.what == "scarf":
            scarf(args.toile, folder, args.seconds, args.tolerances)
        else:
            {"gauge": gauge, "stretch": stretch}[args.what](args.toile, folder)


if __name__ == "__main__":
    main()
