#!/usr/bin/python3
"""Export every pattern of data/dxf and data/wild in each format, read it back, and compare. Needs ezdxf."""

import argparse
import json
import os
import subprocess
from pathlib import Path
from typing import Any

import ezdxf

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared"))
FORMATS = {"dxf": [], "svg": [], "pdf": [], "a4.pdf": ["--paper", "a4"], "letter.pdf": ["--paper", "letter"]}
Piece = dict[str, Any]


def pieces_of(toile: Path, file: Path) -> list[Piece]:
    shown = subprocess.run([toile, "pattern", "show", file, "--json"], capture_output=True, text=True)
    return json.loads(shown.stdout)["pieces"] if shown.stdout else []


def perimeter(piece: Piece) -> float:
    return sum(edge["length_m"] for edge in piece["edges"])


def shift_mm(piece: Piece, other: Piece) -> float:
    """How far the cut line has moved on average."""
    return 1000 * abs(piece["drawn_area_m2"] - other["drawn_area_m2"]) / perimeter(piece)


def whole_faults(given: list[Piece], back: list[Piece]) -> list[str]:
    """Names, counts, folds, each edge's length and each notch's place, within 0.2 mm."""
    if [piece["name"] for piece in given] != [piece["name"] for piece in back]:
        return ["the names differ"]

    def lengths(piece: Piece) -> list[float]:
        return [1000 * edge["length_m"] * share for edge in piece["edges"] for share in [1, *edge["notches"]]]

    return [
        one["name"]
        for one, other in zip(given, back)
        if len(lengths(one)) != len(lengths(other))
        or max(abs(a - b) for a, b in zip(lengths(one), lengths(other))) > 0.2
        or shift_mm(one, other) > 0.2
        or any(one[key] != other[key] for key in ["fold_edge", "quantity", "holes", "internal_lines"])
    ]


def paper_faults(given: list[Piece], back: list[Piece]) -> list[str]:
    """The same cut lines, within 0.2 mm."""
    lost = [one["name"] for one in given if not any(shift_mm(one, other) < 0.2 for other in back)]
    return lost + ([f"{len(back)} pieces of {len(given)}"] if len(back) != len(given) else [])


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("folder", type=Path)
    cli.add_argument("--formats", nargs="+", default=list(FORMATS))
    cli.add_argument("--match", default="*")
    cli.add_argument("--toile", type=Path, default=ROOT / "build/bin/toile")
    args = cli.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    files = sorted(file for name in ["dxf", "wild"] for file in (SHARED / "data" / name).glob(args.match))
    tried, whole, named, total = 0, dict.fromkeys(args.formats, 0), dict.fromkeys(args.formats, 0), 0
    for source in files:
        original = pieces_of(args.toile, source) if source.suffix.lower() in [".dxf", ".svg"] else []
        tried += bool(original)
        total += len(original)
        for kind in args.formats if original else []:
            out = args.folder / f"{source.stem}.{kind}"
            command = [args.toile, "pattern", "export", source, "-o", out, *FORMATS[kind]]
            subprocess.run(command, capture_output=True, check=True)
            again = pieces_of(args.toile, out)
            faults = (paper_faults if kind.endswith("pdf") else whole_faults)(original, again)
            if kind == "dxf" and ezdxf.readfile(out).audit().has_errors:
                faults.append("ezdxf finds errors")
            whole[kind] += not faults
            named[kind] += len({piece["name"] for piece in original} & {piece["name"] for piece in again})
            if faults:
                print(f"{source.name}, {kind}: {'; '.join(faults)}", flush=True)
    for kind in args.formats:
        print(f"{kind:11} {whole[kind]} of {tried} patterns; {named[kind]} of {total} names")
