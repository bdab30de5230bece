#!/usr/bin/env python3
"""Runs the jobs in configs/scenes, and checks every fifth frame with the IPC Toolkit (PyPI's ipctk).

No edge may cross a face, and no strand may come within its radius of a face or within two of another strand.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import ipctk
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SCENES = ROOT / "configs/scenes"
NONE = np.empty((0, 3), int)


def read(file: Path) -> tuple[np.ndarray, np.ndarray, list[tuple[int, list[int]]]]:
    """Points, triangles, and each line with the number of its object."""
    points, faces, lines, objects = [], [], [], -1
    for keyword, *words in (line.split() for line in file.read_text().splitlines() if line):
        indices = [int(word.split("/")[0]) - 1 for word in words] if keyword in "fl" else []
        objects += keyword == "o"
        points += [[float(word) for word in words]] if keyword == "v" else []
        faces += [(indices[0], a, b) for a, b in zip(indices[1:], indices[2:])] if keyword == "f" else []
        lines += [(objects, indices)] if keyword == "l" else []
    return np.array(points), np.array(faces) if faces else NONE, lines


def least_clearance(mesh: ipctk.CollisionMesh, points: np.ndarray, radius: np.ndarray, arc: np.ndarray) -> float:
    """Of a distance over the sum of the radii. `arc` runs along each strand, and jumps between them."""
    edges, faces, least = mesh.edges, mesh.faces, np.inf
    candidates = ipctk.Candidates()
    candidates.build(mesh, points, inflation_radius=float(radius.max()))
    for pair in candidates.ee_candidates:
        a, b = edges[pair.edge0_id], edges[pair.edge1_id]
        apart = np.linalg.norm(arc[a][:, None] - arc[b][None], axis=2).min()
        if (radii := radius[a[0]] + radius[b[0]]) > 0 and apart > 2 * radii:
            least = min(least, np.sqrt(ipctk.edge_edge_distance(*points[a], *points[b])) / radii)
    for pair in candidates.fv_candidates:
        if radius[pair.vertex_id] > 0:
            squared = ipctk.point_triangle_distance(points[pair.vertex_id], *points[faces[pair.face_id]])
            least = min(least, np.sqrt(squared) / radius[pair.vertex_id])
    return float(least)


def check(job: dict, sim: Path, frame: str) -> tuple[bool, float]:
    files = [sim / f"{kind}{frame}.obj" for kind in ("strands", "cloth", "solids", "body")]
    for i, prop in enumerate(job.get("prop", [])):
        files.append(moved if (moved := sim / f"prop{i}{frame}.obj").exists() else SCENES / prop["mesh"])
    parts = [read(file) for file in files if file.exists()]
    points = np.vstack([part[0] for part in parts])
    firsts = np.cumsum([0] + [len(part[0]) for part in parts])
    faces = np.vstack([part[1] + first for part, first in zip(parts, firsts)])
    radius, arc = np.zeros(len(points)), np.full((len(points), 3), -1.0)
    edges = list(ipctk.edges(faces)) if len(faces) else []
    for number, (strand, line) in enumerate(parts[0][2]):
        radius[line] = (job["strand"][strand].get("radius_mm", 2) if "strand" in job else 2.5) / 1000
        along = np.cumsum([0, *np.linalg.norm(np.diff(points[line], axis=0), axis=1)])
        # A loop is laid on a circle, so that its two ends are neighbours too.
        wheel = along[-1] / (2 * np.pi) if line[0] == line[-1] else 1e3
        arc[line] = np.c_[wheel * np.sin(along / wheel), wheel * np.cos(along / wheel), np.full(len(line), number)]
        edges += zip(line, line[1:])
    mesh = ipctk.CollisionMesh(points, np.array(edges), faces)
    return ipctk.has_intersections(mesh, points), least_clearance(mesh, points, radius, arc) if radius.any() else np.inf


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("names", nargs="*", help="all by default")
    failed = False
    for name in cli.parse_args().names or sorted(f.stem for f in SCENES.glob("*.toml") if "[[camera]]" in f.read_text()):
        with tempfile.TemporaryDirectory() as out:
            file, sim = SCENES / f"{name}.toml", Path(out) / "sim"
            command = [str(ROOT / "build/bin/toile"), "run", str(file), "-o", out, "--until", "sim"]
            subprocess.run(command, check=True, capture_output=True)
            frames = sorted({f.suffixes[0] for f in sim.glob("*.*.obj")})[::-5] or [""]
            crossed, clearance = zip(*(check(tomllib.loads(file.read_text()), sim, frame) for frame in frames))
            report = json.loads((Path(out) / "report.json").read_text())["stages"]["sim"]
        failed |= any(crossed) or min(clearance) < 1
        print(
            f"{name:16} {report['vertices']:5} vertices, {report['seconds']:.1f} s; {sum(crossed)} of {len(frames)} "
            f"frames cross; strands {min(clearance):.3f} of their radii apart",
            flush=True,
        )
    sys.exit(failed)
