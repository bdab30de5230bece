#!/usr/bin/env python3
"""Compare Valentina's exports of one pattern as PDF, tiled PDF, SVG and DXF, and time PDFs of 200 pages.

Needs Debian's valentina. Exits with 1 if an area differs by over 0.5%, or a PDF takes over 10 s or 1 GB.
"""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import time
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = Path("/usr/share/doc/valentina/examples/collection")
PATTERNS = {"shirt": ["MaleShirt/MaleShirt.val", "MaleShirt/MaleShirt.vit"], "jacket": ["jacketM1_52-176.val"]}
FORMATS = {"dxf": ["19"], "svg": ["0"], "pdf": ["1"], "tiles": ["33", "--tiledPageformat", "4"]}
LAYOUT = "-W 250 -H 250 -U cm -l cm -G 1 --crop --cropWidth --coefficient 1".split()
WINDOW, STEP, COLUMNS, ROWS = (540, 780), (510, 750), 20, 10  # points
SIZES, PIECES = 10, 30
Line = list[tuple[float, float]]


def show(program: Path, file: Path, piece: str) -> tuple[dict, float, float]:
    """The pieces, seconds and peak megabytes. A seam file of one piece keeps the seams from being worked out."""
    seams = file.with_suffix(".toml")
    seams.write_text(f'[pieces]\none = {{ from = "{piece}" }}\n')
    start = time.monotonic()
    with subprocess.Popen(
        [program, "show", file, "--json", "--seams", seams], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        assert child.stdout
        printed = child.stdout.read()
        usage = os.wait4(child.pid, 0)[2]
    return json.loads(printed), time.monotonic() - start, usage.ru_maxrss / 1024


def compare_exports(program: Path, folder: Path) -> bool:
    agree = True
    for name, files in PATTERNS.items():
        source = [shutil.copy(EXAMPLES / file, folder) for file in files][0]
        areas = {}
        for kind, options in FORMATS.items():
            subprocess.run(
                ["valentina", source, "-b", f"{name}-{kind}", "-d", folder, "-f", *options, *LAYOUT],
                env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(folder)},
                capture_output=True,
                check=True,
            )
            file = folder / f"{name}-{kind}_1.{'pdf' if kind == 'tiles' else kind}"
            pieces = show(program, file, "piece 1")[0]["pieces"]
            areas[kind] = [area for key in ("drawn_area_m2", "sewn_area_m2") for area in sorted(p[key] for p in pieces)]
        for kind, own in areas.items():
            worst = max(abs(a / b - 1) for a, b in zip(own, areas["dxf"]))
            print(f"{name:7}{kind:6}{len(own) // 2:3} pieces, cut and sewn areas within {worst:.2%} of the DXF's")
            agree = agree and len(own) == len(areas["dxf"]) and worst <= 0.005
    return agree


def outline(piece: int, size: int) -> Line:
    """A lobed oval of 500 points, 0.4 m by 0.45 m or so."""
    x, y = 850 + 1690 * (piece % 6), 760 + 1490 * (piece // 6)
    turns = [2 * math.pi * i / 500 for i in range(500)]
    radii = [480 + 14 * size + (40 + 3 * size) * math.sin(3 * turn + piece) + piece for turn in turns]
    line = [(x + 1.1 * r * math.cos(turn), y + r * math.sin(turn)) for r, turn in zip(radii, turns)]
    return line + line[:1]


def shown_in(line: Line, left: float, low: float) -> list[Line]:
    """The parts of the line on one tile, each with the step that leaves it."""
    inside = [left <= x <= left + WINDOW[0] and low <= y <= low + WINDOW[1] for x, y in line]
    parts: list[Line] = []
    for i in range(1, len(line)):
        if inside[i - 1] or inside[i]:
            if not parts or parts[-1][-1] != line[i - 1]:
                parts.append([line[i - 1]])
            parts[-1].append(line[i])
    return parts


def write_tiles(file: Path, is_cut: bool) -> None:
    """Either each tile has only its own parts of the lines, or each draws the whole sheet under a clip."""
    lines = [(size, outline(piece, size)) for piece in range(PIECES) for size in range(SIZES)]

    def drawn(parts: list[tuple[int, Line]]) -> str:
        return "".join(
            f"{size / 10} 0 0.5 RG " + " ".join(f"{x:.3f} {y:.3f} {'l' if i else 'm'}" for i, (x, y) in enumerate(part)) + " S\n"
            for size, part in parts
        )

    def stream(text: str, keys: str = "") -> bytes:
        packed = zlib.compress(text.encode())
        return f"<</Length {len(packed)}/Filter/FlateDecode{keys}>>stream\n".encode() + packed + b"\nendstream"

    kids = " ".join(f"{5 + 2 * i} 0 R" for i in range(COLUMNS * ROWS))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count 200/Kids[{kids}]/MediaBox[0 0 595 842]/Resources<</XObject<</X 3 0 R>>>>>>".encode(),
        stream("" if is_cut else drawn(lines), "/Subtype/Form/BBox[0 0 11000 8000]"),
    ]
    for i in range(COLUMNS * ROWS):
        left, low = STEP[0] * (i % COLUMNS), STEP[1] * (ROWS - 1 - i // COLUMNS)
        parts = [(size, part) for size, line in lines if is_cut for part in shown_in(line, left, low)]
        frame = f"28 30 {WINDOW[0]} {WINDOW[1]} re W S 1 0 0 1 {28 - left} {30 - low} cm\n"
        objects += [stream(frame + drawn(parts) + "/X Do"), f"<</Type/Page/Parent 2 0 R/Contents {4 + 2 * i} 0 R>>".encode()]
    body, table = b"%PDF-1.5\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, each in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n".encode() + each + b"\nendobj\n"
    file.write_bytes(body + f"{table}trailer<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF\n".encode())


def time_tiles(program: Path, folder: Path) -> bool:
    passed = True
    for name, is_cut in (("whole", False), ("cut", True)):
        write_tiles(folder / f"{name}.pdf", is_cut)
        design, seconds, megabytes = show(program, folder / f"{name}.pdf", "piece 1")
        counts = len(design["pieces"]), len(design["sizes"])
        print(f"200 pages, {name:6}{counts[0]:3} pieces in {counts[1]} sizes, {seconds:.1f} s, {megabytes:.0f} MB")
        passed = passed and counts == (PIECES, SIZES) and seconds <= 10 and megabytes <= 1000
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/toile-pattern")
    parser.add_argument("--only", choices=["exports", "pages"])
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    parts = {"exports": compare_exports, "pages": time_tiles}
    folder = arguments.folder.resolve()
    return int(not all([run(arguments.program, folder) for name, run in parts.items() if arguments.only in (None, name)]))


if __name__ == "__main__":
    sys.exit(main())
