#!/usr/bin/python3
"""Drape coefficients of Petrak's nine wovens from their FAST readings, against the measured ones.

With --refit, both constants of the share of FAST's bending rigidity that toile keeps are fitted leave-one-out.
With --routes, the wools that were measured on both machines are draped from each one's reading.
"""

import argparse
import csv
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
FABRICS = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared")) / "data/fabrics"
FAST_LOAD_N_PER_M = 98.07
SHARES = np.geomspace(0.3, 1.0, 4)
WAYS = ("warp", "weft")


def drape(fabric: str) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
        file.write(fabric)
        file.flush()
        printed = subprocess.check_output([str(ROOT / "build/bin/toile"), "fabric", "test", file.name], text=True)
    return float(re.findall(r"drape coefficient ([\d.]+)", printed)[0])


def drapes(fabrics: list[str]) -> np.ndarray:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return np.array(list(pool.map(drape, fabrics)))


def bending(row: dict[str, str]) -> list[float]:
    return [1e6 * float(row[f"fast_bend_{way}_Nm"]) for way in WAYS]


def woven(row: dict[str, str], share: float | None = None) -> str:
    extension = [100 * FAST_LOAD_N_PER_M / float(row[f"fast_secant_{way}_N_m-1"]) for way in WAYS]
    return (
        f"weight_gsm = {1000 * float(row['areal_density_kg_m2'])}\nthickness_mm = {1000 * float(row['thickness_m'])}\n"
        + (f"bend_un_m = {[float(share) * b for b in bending(row)]}\n" if share else "")
        + f"[fast]\ne100_percent = {extension}\nbend_un_m = {bending(row)}\nshear_n_per_m = {row['fast_shear_N_m-1']}\n"
    )


def share_for(row: dict[str, str], law: tuple[float, float]) -> float:
    return float(law[0] * (float(row["fast_shear_N_m-1"]) / 30) ** law[1])


def refit(rows: list[dict[str, str]], measured: np.ndarray) -> None:
    runs = drapes([woven(row, share) for row, share in product(rows, SHARES)]).reshape(len(rows), -1)
    laws = list(product(np.arange(0.3, 0.9, 0.01), np.arange(-0.2, 0.8, 0.01)))
    errors = np.empty((len(laws), len(rows)))
    for i, row in enumerate(rows):
        shares = [share_for(row, law) for law in laws]
        # A parabola through a fabric's runs evens out which drape each one happened to fall into.
        errors[:, i] = np.polyval(np.polyfit(np.log(SHARES), runs[i], 2), np.log(shares)) - measured[i]
    squares = errors**2
    left_out = [laws[np.argmin(squares.sum(axis=1) - squares[:, i])] for i in range(len(rows))]
    fresh = drapes([woven(row, share_for(row, law)) for row, law in zip(rows, left_out)])
    print("best share at a shear of 30 N/m {:.2f}, power {:.2f}".format(*laws[np.argmin(squares.sum(axis=1))]))
    print(f"leave-one-out RMSE {np.sqrt(np.mean((fresh - measured) ** 2)):.3f}")


def routes() -> None:
    for row in csv.DictReader((FABRICS / "kes_fast_bending.csv").read_text().splitlines()):
        common = f"weight_gsm = {row['weight_g_m2']}\nstretch_n_per_m = 500\n"
        kes, fast = ([float(row[f"{lab}_{way}_uNm"]) for way in WAYS] for lab in ("kes", "fast"))
        by_kes, by_fast = drapes(
            [f"{common}[kes]\nb_gf_cm2_per_cm = {[b / 98.07 for b in kes]}", f"{common}[fast]\nbend_un_m = {fast}"]
        )
        print(f"{row['fabric']:34} by KES {by_kes:.3f}, by FAST {by_fast:.3f}")


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--refit", action="store_true")
    cli.add_argument("--routes", action="store_true")
    args = cli.parse_args()
    nine = list(csv.DictReader((FABRICS / "petrak2021.csv").read_text().splitlines()))
    real = np.array([float(row["cusick_drape_coefficient"]) for row in nine])
    as_shipped = drapes([woven(row) for row in nine])
    for row, theirs, ours in zip(nine, real, as_shipped):
        print(f"{row['id']} {row['fabric']:34} measured {theirs:.3f}, simulated {ours:.3f}")
    print(f"RMSE {np.sqrt(np.mean((as_shipped - real) ** 2)):.3f}")
    if args.refit:
        refit(nine, real)
    if args.routes:
        routes()
