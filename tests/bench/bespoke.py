#!/usr/bin/python3
"""Alter designs for three clients and judge the drapes; or choose sizes for mannequins that are made to fit them."""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from grade import growths, tapes_of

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


def choose(args: argparse.Namespace, pattern: Path) -> tuple[int, int]:
    """Each size's mannequin is the model, with each girth changed by as much as the flat pieces' is."""
    out = args.folder / pattern.stem
    out.mkdir(parents=True, exist_ok=True)
    shown = json.loads(toile(args, "pattern", "show", pattern, "--json").stdout)
    job = out / "job.toml"
    job.write_text(f"[[garment]]\npattern = '{pattern}'\nfabric = 'jersey'\n[sim]\nquality = 'draft'\n")
    done = toile(args, "fit", job, "-o", out, "--no-drape")
    if done.returncode:
        print(f"{pattern.name}: left out: {cause_of(done)}", flush=True)
        return 0, 0
    model_job = out / "fittings/as-drafted/job.toml"
    model = json.loads(toile(args, "body", "measure", model_job, "--json").stdout)
    (out / "model.json").write_text(json.dumps(model))
    toile(args, "review", model_job, "-o", out / "sample", "--no-render")
    tapes = tapes_of(out / "sample")
    keys = {"bust": "bust_cm", "waist": "waist_cm", "hip": "hips_cm", "thigh": "thigh_cm"}
    right = tried = 0
    for size in shown["sizes"]:
        done = toile(args, "run", model_job, "-o", out / "size", "--until", "dress", f"--set=garment.0.size='{size}'")
        if done.returncode:
            print(f"{pattern.name}: size {size} is left out: {cause_of(done)}", flush=True)
            continue
        growth = {keys[place]: 100 * more for place, more in growths(tapes, out / "size").items()}
        first = next(iter(growth))
        # A girth that the garment does not go round keeps its proportion to the first that it does.
        client = {key: model[key] + growth.get(key, growth[first] * model[key] / model[first])
                  for key in [*keys.values(), "upper_arm_cm"]} | {"height_cm": model["height_cm"]}
        sets = [f"--set=body.{key}={value}" for key, value in client.items()]
        done = toile(args, "fit", job, "-o", out / "chosen", "--no-drape", *sets,
                     "--set=garment.0.drafted_for=model.json")
        report = {} if done.returncode else json.loads((out / "chosen/fit/sizes.json").read_text())
        chosen = report["clients"][0]["garments"][0]["size"] if report else cause_of(done)
        grown = ", ".join(f"{key} {more:+.1f}" for key, more in growth.items())
        print(f"{pattern.name}: {grown}: made for {size}, takes {chosen}", flush=True)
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
