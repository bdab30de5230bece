"""How much a graded pattern grows at each girth, measured on its flat pieces and by other means than toile's own.

Each size's own drape would be a poor guide: a tape wanders through folds, and trousers ride up or down by centimetres.
"""

import json
import os
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

sys.dont_write_bytecode = True
sys.path.append(str(Path(os.environ.get("TOILE_SHARED", Path(__file__).resolve().parents[3] / "shared")) / "tools"))
from check_drape import read_obj  # noqa: E402


def chains(links):
    """The links, grouped by the ends that they share. A link begins with its two ends."""
    number = {end: i for i, end in enumerate({end for link in links for end in link[:2]})}
    rows, columns = ([number[link[k]] for link in links] for k in (0, 1))
    labels = connected_components(coo_array((np.ones(len(links)), (rows, columns)), (len(number),) * 2))[1]
    return [[link for link, row in zip(links, rows) if labels[row] == label] for label in set(labels)]


def rounded(point):
    return tuple(np.round(point, 7))


def outline_of(cloth, panel):
    sides = Counter(tuple(sorted((rounded(face[k - 1]), rounded(face[k]))))
                    for face in cloth.flat[cloth.panels == panel] for k in range(3))
    return np.array([side for side, count in sides.items() if count == 1])


def runs_at(cloth, level, girth):
    """Where the line of cloth at a level that is about `girth` long comes on to each panel, and leaves it."""
    cuts, above = [], cloth.points[cloth.faces][:, :, 1] - level
    for face in np.flatnonzero((above.min(axis=1) < 0) & (above.max(axis=1) >= 0)):
        heights, flat = above[face], cloth.flat[face]
        sides = [(k - 1, k) for k in range(3) if (heights[k - 1] < 0) != (heights[k] < 0)]
        ends = [(flat[a] * heights[b] - flat[b] * heights[a]) / (heights[b] - heights[a]) for a, b in sides]
        cuts.append((*(frozenset(cloth.faces[face][list(side)]) for side in sides), cloth.panels[face], *ends))
    line = min(chains(cuts), key=lambda chain: abs(sum(np.linalg.norm(cut[3] - cut[4]) for cut in chain) - girth))
    for run in chains([((panel, rounded(a)), (panel, rounded(b))) for _, _, panel, a, b in line]):
        ends = [end for end, count in Counter(end for link in run for end in link).items() if count == 1]
        if len(ends) == 2:
            yield ends[0][0], np.array([ends[0][1], ends[1][1]])


def tapes_of(reviewed):
    """For each level girth of a reviewed drape, its runs: a panel, its two ends as shares of that panel's box, and
    their distance."""
    at = json.loads((reviewed / "dress/body.json").read_text())["landmarks"]
    levels = {"bust": at["bust"][1], "waist": at["waist"][1], "hip": at["hips"][1],
              "thigh": at["crotch"][1] - 0.02 * at["crown"][1]}
    cloth, tapes = read_obj(reviewed / "sim/cloth.obj"), {}
    for row in json.loads((reviewed / "review/fit.json").read_text())["variants"][0]["garments"][0]["ease"]:
        if row["place"] not in levels:
            continue
        for panel, ends in runs_at(cloth, levels[row["place"]] + row["taken_higher_cm"] / 100, row["garment_cm"] / 100):
            corners = cloth.flat[cloth.panels == panel].reshape(-1, 2)
            shares = (ends - corners.min(axis=0)) / np.ptp(corners, axis=0)
            tapes.setdefault(row["place"], []).append((panel, shares, np.linalg.norm(ends[0] - ends[1])))
    return tapes


def nearest_on(outline, point):
    start, along = outline[:, 0], outline[:, 1] - outline[:, 0]
    feet = start + along * np.clip(((point - start) * along).sum(axis=1) / (along**2).sum(axis=1), 0, 1)[:, None]
    return feet[np.linalg.norm(feet - point, axis=1).argmin()]


def growths(tapes, dressed):
    """How much longer each tape is on another size, with its ends at the nearest points of the outlines."""
    cloth = read_obj(dressed / "dress/cloth.obj")
    outlines = {panel: outline_of(cloth, panel) for panel in {run[0] for runs in tapes.values() for run in runs}}

    def growth(panel, shares, length):
        corners = outlines[panel].reshape(-1, 2)
        a, b = (nearest_on(outlines[panel], end) for end in corners.min(axis=0) + shares * np.ptp(corners, axis=0))
        return np.linalg.norm(a - b) - length

    return {place: sum(growth(*run) for run in runs) for place, runs in tapes.items()}
