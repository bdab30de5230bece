"""Times `toile body` on the mannequin and on a made-up scan of two million triangles.

usage: /usr/bin/python3 tests/bench/bodies.py build/bin/toile-body
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

CLIENT = Path(__file__).parents[2] / "configs/measurements/woman.yaml"


def run(name: str, command: list[str]) -> None:
    start = time.perf_counter()
    child = subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE)
    assert child.stdout is not None
    printed = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{name} failed")
    found = json.loads(printed)
    print(
        f"{name}: {time.perf_counter() - start:.2f} s wall, {usage.ru_utime + usage.ru_stime:.2f} s CPU, "
        f"{usage.ru_maxrss // 1024} MB; bust {found['bust_cm']}, waist {found['waist_cm']}, hips {found['hips_cm']}"
    )


def write_scan(body: Path, scan: Path) -> int:
    """Splits each face into 64, with 0.3 mm of noise and 200 holes, in millimetres with Z up."""
    rows = [line.split() for line in body.read_text().splitlines()]
    points = np.array([row[1:] for row in rows if row[0] == "v"], dtype=float)
    faces = np.array([row[1:] for row in rows if row[0] == "f"], dtype=np.int64) - 1
    for _ in range(3):
        ends = np.sort([faces, np.roll(faces, -1, axis=1)], axis=0)
        keys, middles = np.unique(ends[0] * len(points) + ends[1], return_inverse=True)
        middles = middles.reshape(-1, 3) + len(points)
        points = np.vstack([points, (points[keys // len(points)] + points[keys % len(points)]) / 2])
        corners = np.stack([faces, middles, np.roll(middles, 1, axis=1)], axis=2).reshape(-1, 3)
        faces = np.vstack([corners, middles])
    random = np.random.default_rng(0)
    cells = np.floor(points / 0.015).astype(np.int64) @ [1, 1000, 1000000]
    faces = faces[~np.isin(cells, random.choice(cells, 200))[faces[:, 0]]]
    points = (points[:, [0, 2, 1]] * [1000, -1000, 1000] + random.normal(0, 0.3, points.shape)).astype("<f4")
    records = np.zeros(len(faces), dtype=[("count", "u1"), ("corners", "<i4", 3)])
    records["count"], records["corners"] = 3, faces
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
        "property float x\nproperty float y\nproperty float z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    scan.write_bytes(header.encode() + points.tobytes() + records.tobytes())
    return len(faces)


def main(toile_body: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        body, scan = Path(folder, "body.obj"), Path(folder, "scan.ply")
        run("standard mannequin", [toile_body, "build", "-o", str(body)])
        run("its mesh, measured", [toile_body, "measure", str(body)])
        run("a client's mannequin", [toile_body, "measure", str(CLIENT)])
        run(f"scan of {write_scan(body, scan)} triangles", [toile_body, "measure", str(scan)])


if __name__ == "__main__":
    main(sys.argv[1])
