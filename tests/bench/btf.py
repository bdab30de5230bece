#!/usr/bin/python3
"""The figures of docs/appearance.md for the full wool and corduroy.

btf.py pack FOLDER        time, memory, size, and the error of slices against the source's own images
btf.py synthesis FOLDER   the weave's period and the repeat, over a square metre (after pack)
btf.py shading FOLDER     render time with the wool, against a Lambertian surface (after pack)
"""

import argparse
import io
import os
import random
import re
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("TOILE_SHARED", ROOT.parent / "shared"))
TOILE = ROOT / "build/bin/toile"
SAMPLE_MM = 22.01
Array = NDArray[np.float64]


def toile(*words: object) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak megabytes."""
    start = time.monotonic()
    _, status, usage = os.wait4(subprocess.Popen([TOILE, *map(str, words)]).pid, 0)
    if status != 0:
        sys.exit(f"toile {words[0]} failed")
    return time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def pixels(file: Path | io.BytesIO) -> Array:
    return np.asarray(Image.open(file), dtype=np.float64)


def pack(folder: Path) -> None:
    for name in ("wool", "corduroy"):
        source, packed = folder / f"{name}.zip", folder / f"{name}.tbtf"
        if not source.exists():
            subprocess.run([sys.executable, SHARED / "tools/unpack_btf.py", SHARED / "data/btf" / name, source], check=True)
        wall, cpu, megabytes = toile("btf", "pack", source, "-o", packed)
        squares = []
        with zipfile.ZipFile(source) as images:
            for entry in random.Random(1).sample(images.namelist(), 40):
                tl, pl, tv, pv = re.findall(r"[tp][lv](\d+)", Path(entry).name)
                toile("btf", "slice", packed, "--view", f"{tv},{pv}", "--light", f"{tl},{pl}", "-o", folder / "slice.png")
                squares.append(np.mean((pixels(folder / "slice.png") - pixels(io.BytesIO(images.read(entry)))) ** 2))
        print(f"{name}: {wall:.0f} s wall, {cpu:.0f} s CPU, {megabytes:.0f} MB; RMSE of 40 slices {np.sqrt(np.mean(squares)):.2f}")


def spectrum(image: Array, width_mm: float, axis: int) -> tuple[Array, Array]:
    """Waves per millimetre and their amplitude as a share of the mean, for what is constant along `axis`."""
    profile = image.mean(axis=(axis, 2))
    window, padded = np.hanning(len(profile)), 1 << 16
    amplitude = 2 * np.abs(np.fft.rfft((profile / profile.mean() - 1) * window, padded)) / window.sum()
    return np.fft.rfftfreq(padded, width_mm / len(profile)).astype(np.float64), amplitude


def peak(image: Array, width_mm: float, axis: int, shortest_mm: float, longest_mm: float) -> tuple[float, float]:
    frequency, amplitude = spectrum(image, width_mm, axis)
    best = np.argmax(amplitude * (frequency > 1 / longest_mm) * (frequency < 1 / shortest_mm))
    return float(1 / frequency[best]), float(amplitude[best])


def repeat(image: Array, width_mm: float) -> float:
    """The highest autocorrelation at a shift of 1 to 25 cm, of what is coarser than the weave (3 mm)."""
    grey = image.mean(axis=2)
    frequency = np.fft.fftfreq(len(grey), width_mm / len(grey))
    power = np.abs(np.fft.fft2(grey - grey.mean())) ** 2 * (np.hypot(*np.meshgrid(frequency, frequency)) < 1 / 3)
    correlation = np.fft.ifft2(power).real
    shift = np.fft.fftfreq(len(grey), 1 / width_mm)
    distance = np.hypot(*np.meshgrid(shift, shift))
    return float(correlation[(distance > 10) & (distance < 250)].max() / correlation[0, 0])


def swatch(folder: Path, name: str, how: str, width_mm: float, size: int) -> Array:
    job, picture = folder / "swatch.toml", folder / f"{name}-{how}-{width_mm:.0f}.png"
    job.write_text(f"[[prop]]\nmesh = '{ROOT}/configs/swatches/square.obj'\nbtf = '{name}.tbtf'\nbtf_repeat = '{how}'\n")
    toile("texture", job, "-o", folder / "swatch")
    toile("btf", "swatches", folder / "swatch", "-o", picture, "--flat", "--far-mm", width_mm, "--near-mm", 0, "--pixels", size)
    return pixels(picture)


def synthesis(folder: Path) -> None:
    for name, waves in (("wool", (("wales", 0, 1.7, 3.0), ("courses", 1, 1.2, 2.0))), ("corduroy", (("ribs", 0, 1.5, 3.0),))):
        # A swatch is centred on a corner of the tiling, so this rolls the sample back together.
        sample = np.roll(swatch(folder, name, "tile", SAMPLE_MM, 256), (128, 128), axis=(0, 1))
        metre, tiled = (swatch(folder, name, how, 1000, 2048) for how in ("synthesize", "tile"))
        for wave, axis, *periods in waves:
            before, after = peak(sample, SAMPLE_MM, axis, *periods)[0], peak(metre, 1000, axis, *periods)[0]
            print(f"{name} {wave}: {before:.3f} mm in the sample, {after:.3f} mm over 1 m ({after / before - 1:+.1%})")
        print(f"{name} repeat: {repeat(tiled, 1000):.2f} tiled, {repeat(metre, 1000):.2f} synthesized")


def shading(folder: Path) -> None:
    scene = re.sub(r'(mesh|environment) = "', rf'\1 = "{SHARED}/bench/', (SHARED / "bench/render.toml").read_text())
    times = []
    # The Lambertian is as bright as the wool, so that paths are as long.
    for look in ("albedo = [0.02, 0.17, 0.5]", "btf = 'wool.tbtf'\ntranslucency = 0"):
        (folder / "shading.toml").write_text(re.sub("albedo = .*", look, scene))
        toile("run", folder / "shading.toml", "-o", folder / "shading", "--until", "light")
        times.append(min(toile("render", folder / "shading.toml", "-o", folder / "shading")[1] for _ in range(2)))
    print(f"CPU seconds: Lambertian {times[0]:.1f}, wool {times[1]:.1f}, ratio {times[1] / times[0]:.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parts = {part.__name__: part for part in (pack, synthesis, shading)}
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    parts[arguments.part](arguments.folder.resolve())
