#!/usr/bin/python3
"""Disturb finished drapes until they cross themselves and the body, wear them as ready-made meshes, and judge them.

Each FOLDER holds a cloth.obj and a body.obj, as a work folder's sim/ does. Needs python3-numpy and python3-scipy.
"""

import argparse
import json
import subprocess
import time
from pathlib import Path

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

Array = NDArray[np.float64]
KINDS = ("waves", "patches", "noise")


def disturbed(points: Array, faces: NDArray[np.int64], kind: str, reach: float, seed: int) -> Array:
    """Waves along the normals, patches that slide any way, or every vertex on its own."""
    rng = np.random.default_rng(seed)
    moves = rng.normal(size=points.shape)
    if kind == "waves":
        normals = np.zeros_like(points)
        areas = np.cross(points[faces[:, 1]] - points[faces[:, 0]], points[faces[:, 2]] - points[faces[:, 0]])
        for corner in faces.T:
            np.add.at(normals, corner, areas)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-30
        moves = normals * np.sin(points @ rng.normal(size=(3, 4)) * 20 + rng.uniform(0, 6, 4)).sum(axis=1)[:, None]
    elif kind == "patches":
        ends = (faces.ravel(), np.roll(faces, 1, axis=1).ravel())
        links = scipy.sparse.coo_matrix((np.ones(faces.size), ends), shape=(len(points),) * 2).tocsr()
        links = links + links.T + scipy.sparse.identity(len(points))
        for _ in range(12):
            moves = (links @ moves) / np.asarray(links.sum(axis=1))
    lengths = np.linalg.norm(moves, axis=1, keepdims=True)
    result: Array = points + moves * reach / np.maximum(lengths, np.quantile(lengths, 0.8))
    return result


def try_one(args: argparse.Namespace, folder: Path, kind: str, work: Path) -> bool:
    lines = (folder / "cloth.obj").read_text().splitlines()
    at = [i for i, line in enumerate(lines) if line.startswith("v ")]
    points = np.array([lines[i].split()[1:4] for i in at], dtype=float)
    faces = np.array([[int(w.split("/")[0]) - 1 for w in line.split()[1:]] for line in lines if line.startswith("f ")])
    for i, point in zip(at, disturbed(points, faces, kind, args.mm / 1000, len(points))):
        lines[i] = "v {:.6f} {:.6f} {:.6f}".format(*point)
    work.mkdir(parents=True, exist_ok=True)
    (work / "given.obj").write_text("\n".join(lines) + "\n")
    body = json.dumps(str((folder / "body.obj").resolve()))
    (work / "job.toml").write_text(f'[body]\nmesh = {body}\n[[garment]]\nmesh = "given.obj"\nfabric = "{args.fabric}"\n')
    began = time.time()
    command = [args.toile, "run", work / "job.toml", "-o", work / "out", "--until", "sim", "--threads", "1"]
    run = subprocess.run(command, capture_output=True, text=True)
    seconds = time.time() - began
    if run.returncode:
        print(work.name, f"{seconds:.0f} s", *(line for line in run.stderr.splitlines() if "error" in line), flush=True)
        return False
    sim = work / "out/sim"
    judged = [args.judge, sim / "cloth.obj", sim / "body.obj", "--max-stretch", str(args.max_stretch)]
    verdict = json.loads(subprocess.run(judged, capture_output=True, text=True).stdout)
    said = [line.split(": ", 1)[1] for line in run.stderr.splitlines() if line.startswith("given: ")]
    print(work.name, f"{seconds:.0f} s", verdict["stretch_p99"], verdict["faults"], *said, flush=True)
    return not verdict["faults"]


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("toile")
    cli.add_argument("judge", help="check_drape.py")
    cli.add_argument("work", type=Path)
    cli.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    cli.add_argument("--kind", choices=KINDS, help="by default, each in turn")
    cli.add_argument("--mm", type=float, default=20)
    cli.add_argument("--fabric", default="cotton-poplin")
    cli.add_argument("--max-stretch", type=float, default=0.10)
    given = cli.parse_args()
    kinds = [given.kind or KINDS[i % len(KINDS)] for i in range(len(given.folders))]
    passed = sum(try_one(given, f, k, given.work / f"{i}-{k}") for i, (f, k) in enumerate(zip(given.folders, kinds)))
    print(f"{passed} of {len(kinds)} pass")
