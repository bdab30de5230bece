#!/usr/bin/python3
"""Alter designs for three clients and judge the drapes; or choose sizes for mannequins that are made to fit them."""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared"))
BODIES = SHARED / "data/bodies"
CLIENTS = ["male_heavy_A_m_zup", "male_A_m_yup", "female_A_cm_yup"]


def toile(args: argparse.Namespace, *words: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([args.toile, *words], capture_output=True, text=True)


def cause_of(done: subprocess.CompletedProcess[str]) -> str:
    return done.stderr.rpartition("error: ")[2].splitlines()[0][-150:]


def alter(args: argparse.Namespace, design: Path, client: str) -> tuple[bool, bool]:
    """Whether the altered job passes the checker, and whether it also hangs within 1.5 cm of the intent."""
    out = args.folder / f"{design.stem}.{client}"
    out.mkdir(parents=True, exist_ok=True)
    job = f"[body]\nmesh = '{BODIES / client}.obj'\n[[garment]]\npattern = '{design}'\nedge_mm = 15\n"
    (out / "job.toml").write_text(job + (f"drafted_for = '{BODIES / args.model}.obj'\n" if args.model else ""))
    start = time.monotonic()
    done = toile(args, "alter", out / "job.toml", "-o", out, "--no-review")
    (out / "log").write_text(done.stderr + done.stdout)
    print(f"{design.stem} {client:19} {time.monotonic() - start:4.0f} s", end="  ")
    if done.returncode == 0:
        done = toile(args, "run", out / "alter/job.toml", "-o", out / "final", "--until", "sim")
    if done.returncode:
        print("refused:", cause_of(done), flush=True)
        return False, False
    meshes = [out / "final/sim/cloth.obj", out / "final/sim/body.obj"]
    check = [sys.executable, SHARED / "tools/check_drape.py", *meshes, "--max-stretch", "0.05"]
    faults = json.loads(subprocess.run(check, capture_output=True, text=True).stdout)["faults"]
    left = json.loads((out / "alter/alter.json").read_text())["garments"][0]["left"]
    print(*faults, left or "as intended", sep="; ", flush=True)
    return not faults, not faults and not left


def alter_all(args: argparse.Namespace) -> None:
    results = [alter(args, design.resolve(), client) for design in args.patterns for client in args.clients]
    passed, fitted = map(sum, zip(*results))
    print(f"of {len(results)}, {passed} pass the checker, and {fitted} of those are within 1.5 cm")


def reviewed(args: argparse.Namespace, job: Path, size: str) -> dict[str, Any]:
    """A size's girths, from its own drape on the job's body; empty if it cannot be worn."""
    out = job.with_name(f"size-{size}")
    if toile(args, "review", job, "-o", out, "--no-render", "--set", f"garment.0.size='{size}'").returncode:
        return {}
    rows = json.loads((out / "review/fit.json").read_text())["variants"][0]["garments"][0]["ease"]
    return {row["place"]: row for row in rows}


def choose(args: argparse.Namespace, pattern: Path) -> tuple[int, int]:
    """Each size's mannequin is the model, with its girths changed by as much as the drapes of the two sizes differ."""
    out = args.folder / pattern.stem
    out.mkdir(parents=True, exist_ok=True)
    shown = json.loads(toile(args, "pattern", "show", pattern, "--json").stdout)
    garment = f"[[garment]]\npattern = '{pattern}'\nfabric = 'jersey'\n[sim]\nquality = 'draft'\n"
    (out / "job.toml").write_text(garment)
    done = toile(args, "fit", out / "job.toml", "-o", out, "--no-drape")
    if done.returncode:
        print(f"{pattern.name}: left out: {cause_of(done)}", flush=True)
        return 0, 0
    model_job = out / "fittings/as-drafted/job.toml"
    model = json.loads(toile(args, "body", "measure", model_job, "--json").stdout)
    (out / "model.json").write_text(json.dumps(model))
    keys = {"bust": "bust_cm", "waist": "waist_cm", "hip": "hips_cm", "thigh": "thigh_cm", "upper arm": "upper_arm_cm"}
    (out / "sizes.toml").write_text("[body]\nmeasurements = 'model.json'\n" + garment)
    sample = reviewed(args, out / "sizes.toml", shown["sample_size"])
    right = tried = 0
    for size in shown["sizes"]:
        own = reviewed(args, out / "sizes.toml", size)
        shared = [place for place in keys if place in own and place in sample]
        if not shared:
            continue
        growth = {place: own[place]["garment_cm"] - sample[place]["garment_cm"] for place in shared}
        client = {"height_cm": model["height_cm"]}
        client |= {keys[place]: model[keys[place]] + growth.get(place, growth[shared[0]]) for place in list(keys)[:3]}
        client |= {keys[place]: model[keys[place]] + growth[place] for place in shared}
        sets = [f"--set=body.{key}={value}" for key, value in client.items()]
        done = toile(args, "fit", out / "job.toml", "-o", out / "chosen", "--no-drape", *sets,
                     "--set=garment.0.drafted_for=model.json")
        report = {} if done.returncode else json.loads((out / "chosen/fit/sizes.json").read_text())
        chosen = report["clients"][0]["garments"][0]["size"] if report else cause_of(done)
        print(f"{pattern.name}: made for {size}, takes {chosen}", flush=True)
        right, tried = right + (chosen == size), tried + 1
    return right, tried


def choose_all(args: argparse.Namespace) -> None:
    right, tried = map(sum, zip(*[choose(args, pattern.resolve()) for pattern in args.patterns]))
    print(f"{right} of {tried} sizes are chosen")


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("task", choices=["alter", "fit"])
    cli.add_argument("folder", type=Path)
    cli.add_argument("patterns", type=Path, nargs="+")
    cli.add_argument("--clients", nargs="+", default=CLIENTS)
    cli.add_argument("--model", default="mean_female", help="the body that the designs were drafted for; '' to guess")
    cli.add_argument("--toile", type=Path, default=ROOT / "build/bin/toile")
    arguments = cli.parse_args()
    (alter_all if arguments.task == "alter" else choose_all)(arguments)
