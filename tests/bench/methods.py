#!/usr/bin/python3
"""Walk three outfits by each method, beside the barrier solver and plain skinning; or run the impulses' own scenes."""

import argparse
import json
import os
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared"))
PATTERNS = ROOT / "configs/patterns"
OUTFITS = {"dress": ["dress.json"], "trousers": ["trousers.json", "tshirt.json"], "suit": []}
SCENES = ["curtains", "towels", "pinched-sheets"]
METHODS = ["impulses", "layered", "learned"]
Points = NDArray[np.float64]


def lines_of(file: Path, keyword: str) -> list[str]:
    return [line[len(keyword) :] for line in file.read_text().splitlines() if line.startswith(keyword)]


def points_of(file: Path) -> Points:
    return np.array(" ".join(lines_of(file, "v ")).split(), dtype=float).reshape(-1, 3)


def shell_of(file: Path) -> Points:
    """The simulated vertices. The plies that are laid on them come last in each garment."""
    makeup = file.with_name("makeup.json")
    plies = [{ply["name"] for ply in one.get("plies", [])} for one in json.loads(makeup.read_text())["garments"]]
    used: set[int] = set()
    garment, is_ply = -1, False
    for line in file.read_text().splitlines():
        garment += line.startswith("o ")
        if line.startswith("g "):
            is_ply = line[2:] in plies[garment]
        elif line.startswith("f ") and not is_ply:
            used.update(int(corner.split("/")[0]) - 1 for corner in line.split()[1:])
    return points_of(file)[sorted(used)]


def skinned(drape: Path, body: Path) -> Points:
    """Each vertex of the drape, carried by the eight nearest triangles of the body."""
    faces = np.array([[int(corner.split("/")[0]) - 1 for corner in line.split()] for line in lines_of(body, "f ")])

    def frames(points: Points) -> tuple[Points, Points]:
        a, b, c = (points[faces[:, k]] for k in range(3))
        axes = np.stack([b - a, np.cross(np.cross(b - a, c - a), b - a), np.cross(b - a, c - a)], axis=1)
        return (a + b + c) / 3, axes / np.linalg.norm(axes, axis=2, keepdims=True)

    cloth = shell_of(drape / "cloth.obj")
    (centres, axes), (new_centres, new_axes) = frames(points_of(drape / "body.obj")), frames(points_of(body))
    near = cKDTree(centres).query(cloth, 8)[1]
    local = np.einsum("vkij,vkj->vki", axes[near], cloth[:, None] - centres[near])
    carried: Points = (new_centres[near] + np.einsum("vkij,vki->vkj", new_axes[near], local)).mean(axis=1)
    return carried


def run(toile: Path, job: Path, out: Path, *keys: str) -> Path:
    command = [str(toile), "run", str(job), "-o", str(out), "--until", "sim"]
    subprocess.run(command + [f"--set={key}" for key in keys], capture_output=True, check=True)
    return out / "sim"


def summary_of(sim: Path) -> str:
    report = json.loads(sim.with_name("report.json").read_text())["stages"]["sim"]
    words = [f"{report['motion_seconds']:7.2f} s stepping", f"{report['seconds']:6.1f} s in all"]
    words.append(f"crossings {max(report['checks'].get('crossings_by_frame', [report['checks']['crossings']]))}")
    words += [f"{key} {value:.3g}" for key, value in (report.get("impulses", {}) | report.get("regions", {})).items()]
    return "  ".join(words)


def millimetres(some: list[Points], others: list[Points]) -> str:
    return f"{1000 * np.mean([np.linalg.norm(a - b, axis=1).mean() for a, b in zip(some, others)]):5.1f} mm"


def walk(args: argparse.Namespace, name: str) -> None:
    job = ROOT / "configs/suit.toml"
    if OUTFITS[name]:
        job = args.folder / f"{name}.toml"
        job.write_text("".join(f"[[garment]]\npattern = '{PATTERNS / file}'\n" for file in OUTFITS[name]))
    out = args.folder / f"{name}.{args.motion.stem}"
    keys = ["sim.quality=draft", f"body.motion={args.motion}", f"sim.seconds={args.seconds}"]
    frames = [f"{frame:04}" for frame in range(3, round(30 * args.seconds) + 1, 3)]
    barrier = run(args.toile, job, out / "barrier", *keys)
    truth = [shell_of(barrier / f"cloth.{frame}.obj") for frame in frames]
    print(f"{name:9} barrier            {summary_of(barrier)}", flush=True)
    drape = run(args.toile, job, args.folder / f"{name}.drape", keys[0])
    plain = [skinned(drape, barrier / f"body.{frame}.obj") for frame in frames]
    print(f"{name:9} skinning {millimetres(plain, truth)}", flush=True)
    for method in args.methods:
        sim = run(args.toile, job, out / method, *keys, f"sim.method={method}")
        own = [shell_of(sim / f"cloth.{frame}.obj") for frame in frames]
        print(f"{name:9} {method:8} {millimetres(own, truth)}  {summary_of(sim)}", flush=True)


def scene(args: argparse.Namespace, name: str) -> None:
    for label in ["coupled", "one-at-a-time", "barrier"]:
        keys = ["sim.method=barrier"] if label == "barrier" else [f"sim.impulses={label}"]
        sim = run(args.toile, ROOT / f"configs/scenes/{name}.toml", args.folder / name / label, *keys)
        report = json.loads(sim.with_name("report.json").read_text())["stages"]["sim"]
        interval = 1000 * len(list(sim.glob("cloth.*.obj"))) / 60 / report["steps"]
        print(f"{name:14} {label:13} {interval:5.1f} ms a step  {summary_of(sim)}", flush=True)


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("folder", type=Path, help="for the jobs and their results")
    cli.add_argument("names", nargs="*", help=f"some of {', '.join([*OUTFITS, *SCENES])}; the outfits by default")
    cli.add_argument("--methods", nargs="+", default=METHODS)
    cli.add_argument("--motion", type=Path, default=SHARED / "data/motion/cmu_02_01.bvh")
    cli.add_argument("--seconds", type=float, default=2.5)
    cli.add_argument("--toile", type=Path, default=ROOT / "build/bin/toile")
    arguments = cli.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for one in arguments.names or OUTFITS:
        (walk if one in OUTFITS else scene)(arguments, one)
