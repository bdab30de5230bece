#!/usr/bin/python3
"""Drape coefficients of Petrak's nine wovens from their FAST readings, against the measured ones.

With --refit, the share of FAST's bending rigidity that toile keeps is also scaled, and fitted leave-one-out.
"""

import argparse
import csv
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared"))
FAST_LOAD_N_PER_M = 98.07
SCALES = (0.7, 1.0, 1.4)


def drape(scale: float, row: dict[str, str]) -> float:
    extension = [100 * FAST_LOAD_N_PER_M / float(row[f"fast_secant_{way}_N_m-1"]) for way in ("warp", "weft")]
    bending = [1e6 * scale * float(row[f"fast_bend_{way}_Nm"]) for way in ("warp", "weft")]
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
        file.write(
            f"weight_gsm = {1000 * float(row['areal_density_kg_m2'])}\n"
            f"thickness_mm = {1000 * float(row['thickness_m'])}\n"
            f"[fast]\ne100_percent = {extension}\nbend_un_m = {bending}\nshear_n_per_m = {row['fast_shear_N_m-1']}\n"
        )
        file.flush()
        printed = subprocess.check_output([str(ROOT / "build/bin/toile"), "fabric", "test", file.name], text=True)
    return float(re.findall(r"drape coefficient ([\d.]+)", printed)[0])


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--refit", action="store_true")
    scales = SCALES if cli.parse_args().refit else (1.0,)
    rows = list(csv.DictReader((SHARED / "data/fabrics/petrak2021.csv").read_text().splitlines()))
    measured = np.array([float(row["cusick_drape_coefficient"]) for row in rows])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        simulated = np.array([list(pool.map(partial(drape, scale), rows)) for scale in scales])
    as_shipped = simulated[scales.index(1.0)]
    for row, real, ours in zip(rows, measured, as_shipped):
        print(f"{row['id']} {row['fabric']:34} measured {real:.3f}, simulated {ours:.3f}")
    print(f"RMSE {np.sqrt(np.mean((as_shipped - measured) ** 2)):.3f}")
    if len(scales) > 1:
        between = np.geomspace(scales[0], scales[-1], 101)
        errors = np.array([np.interp(np.log(between), np.log(scales), runs) for runs in simulated.T]).T - measured
        squares = errors**2
        left_out = [squares[np.argmin(squares.sum(axis=1) - squares[:, i]), i] for i in range(len(rows))]
        print(f"best scale {between[np.argmin(squares.sum(axis=1))]:.2f}")
        print(f"leave-one-out RMSE {np.sqrt(np.mean(left_out)):.3f}")
