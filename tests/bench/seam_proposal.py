#!/usr/bin/env python3
"""Score `toile pattern sew` on GarmentCode patterns from which stitches, placement and labels are taken out.

A proposed seam is right if it joins the same two whole edges, the same way round, as a stitch of the original.
A line that joins one edge to several counts as that many wrong seams.
"""

import argparse
import json
import subprocess
import tempfile
import tomllib
from pathlib import Path

Seam = tuple[frozenset[str], bool]


def score(toile: str, file: Path, folder: Path) -> tuple[set[Seam], set[Seam], int]:
    """The true seams, the proposed ones between whole edges, and how many were proposed in all."""
    spec = json.loads(file.read_text())
    true = {
        (frozenset(f"{s['panel']} {s['edge']}" for s in t[:2]), len(t) > 2) for t in spec["pattern"].pop("stitches")
    }
    for panel in spec["pattern"]["panels"].values():
        for key in ("translation", "rotation", "label"):
            panel.pop(key, None)
        for edge in panel["edges"]:
            edge.pop("label", None)
    bare = folder / "bare.json"
    bare.write_text(json.dumps(spec))
    subprocess.run([toile, "pattern", "sew", "--force", str(bare)], check=True, capture_output=True)
    lines = tomllib.loads(bare.with_suffix(".seams.toml").read_text())["seams"]
    proposed = {(frozenset(line[:2]), "right_wrong" in line[2:]) for line in lines}
    return true, proposed, sum(1 + line[0].count(",") + line[1].count(",") for line in lines)


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("toile")
    cli.add_argument("patterns", nargs="+", type=Path)
    cli.add_argument("--list", action="store_true", help="print each missed and each wrong seam")
    args = cli.parse_args()
    all_true = all_right = all_proposed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for pattern in args.patterns:
            truth, guesses, count = score(args.toile, pattern, Path(scratch))
            right = len(truth & guesses)
            all_true, all_right, all_proposed = all_true + len(truth), all_right + right, all_proposed + count
            if right < max(len(truth), count):
                print(f"{pattern.stem:44} {right} right of {count} proposed; {len(truth)} true")
            for word, seams in (("missed", truth - guesses), ("wrong", guesses - truth)) if args.list else ():
                for sides in sorted(" | ".join(sorted(sides)) for sides, _ in seams):
                    print(f"    {word}: {sides}")
    print(
        f"found {all_right / all_true:.1%} of {all_true} seams; {all_right / all_proposed:.1%} of {all_proposed} right"
    )
