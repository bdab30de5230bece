#!/usr/bin/env python3
"""A glass sphere's caustic on a grey floor, against Mitsuba's light tracer. Needs `pip install mitsuba`."""

import argparse
import subprocess
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SIZE, RADIUS, CENTRE = 160, 0.1, (0, 0.16, 0)
LAMP, LAMP_SIDE, LUMENS = (-1.5, 1.5, 0), 0.15, 4000
EYE, TARGET, FOV = (0.32, 1.5, 0.01), (0.32, 0, 0), 17


def write_meshes(folder: Path) -> None:
    rings = 96
    theta, phi = np.meshgrid(np.linspace(0, np.pi, rings + 1), np.linspace(0, 2 * np.pi, 2 * rings + 1), indexing="ij")
    normals = np.stack([np.sin(theta) * np.cos(phi), np.cos(theta), np.sin(theta) * np.sin(phi)], -1).reshape(-1, 3)
    lines = [f"v {x} {y} {z}" for x, y, z in normals * RADIUS + CENTRE] + [f"vn {x} {y} {z}" for x, y, z in normals]
    for ring in range(rings):
        for a in range(ring * (2 * rings + 1) + 1, (ring + 1) * (2 * rings + 1)):
            b = a + 2 * rings + 1
            faces = [(a, a + 1, b + 1)] * (ring > 0) + [(a, b + 1, b)] * (ring < rings - 1)
            lines += ["f " + " ".join(f"{i}//{i}" for i in face) for face in faces]
    (folder / "ball.obj").write_text("\n".join(lines) + "\n")
    (folder / "floor.obj").write_text("v -2 0 -2\nv -2 0 2\nv 2 0 2\nv 2 0 -2\nf 1 2 3\nf 1 3 4\n")


def by_toile(toile: Path, folder: Path, photons: int) -> Any:
    (folder / "job.toml").write_text(f"""
prop = [{{ mesh = "floor.obj", albedo = [0.5, 0.5, 0.5] }}, {{ mesh = "ball.obj", material = "glass" }}]
set = {{ environment = "none", floor = false }}
light = [{{ position = {list(LAMP)}, target = {list(CENTRE)}, size_m = {[LAMP_SIDE] * 2}, lumens = {LUMENS} }}]
camera = [{{ name = "top", eye = {list(EYE)}, target = {list(TARGET)}, vfov_deg = {FOV} }}]
render = {{ size = {[SIZE] * 2}, samples = 256, bounces = 16, filter = "box", denoise = false, photons = {photons} }}
""")
    subprocess.run([toile, "run", folder / "job.toml", "-o", folder / "out", "--until", "render"], check=True)
    layers = mi.Bitmap(str(folder / "out/render/top.exr"))
    return np.array(layers)[..., [field.name for field in layers.struct_()].index("G")]


def by_mitsuba(folder: Path) -> Any:
    place = mi.ScalarTransform4f
    film = {"type": "hdrfilm", "width": SIZE, "height": SIZE, "rfilter": {"type": "box"}}
    scene = {
        "type": "scene",
        "integrator": {"type": "ptracer", "max_depth": 17},
        "sensor": {"type": "perspective", "fov": FOV, "to_world": place().look_at(EYE, TARGET, (0, 1, 0)), "film": film},
        "floor": {"type": "obj", "filename": str(folder / "floor.obj"), "bsdf": {"type": "diffuse"}},
        "ball": {"type": "sphere", "center": CENTRE, "radius": RADIUS, "bsdf": {"type": "dielectric", "int_ior": 1.5, "ext_ior": 1.0}},
        "lamp": {
            "type": "rectangle",
            "to_world": place().look_at(LAMP, CENTRE, (0, 1, 0)).scale(LAMP_SIDE / 2),
            "emitter": {"type": "area", "radiance": {"type": "rgb", "value": LUMENS / (1000 * LAMP_SIDE**2)}},
        },
    }
    return np.array(mi.render(mi.load_dict(scene), spp=2048))[..., 1]


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("folder", type=Path)
    cli.add_argument("--toile", type=Path, default=ROOT / "build/bin/toile")
    args = cli.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    mi.set_variant("scalar_rgb")
    write_meshes(args.folder)
    pictures = {"toile": by_toile(args.toile, args.folder, 1 << 21), "Mitsuba": by_mitsuba(args.folder)}
    print()  # after the progress bar
    # The sphere's shadow, on the part of the floor that the sphere does not hide.
    metres = (np.arange(SIZE) + 0.5 - SIZE / 2) * 2 * EYE[1] * np.tan(np.radians(FOV / 2)) / SIZE
    x, z = np.meshgrid(metres + TARGET[0], metres)
    shadow = (np.hypot((x - 0.19) / 0.14, z / 0.09) < 1) & (x > 0.1)
    for name, picture in pictures.items():
        light = picture * shadow
        centre = [(light * axis).sum() / light.sum() for axis in (x, z)]
        spread = np.sqrt((light * ((x - centre[0]) ** 2 + (z - centre[1]) ** 2)).sum() / light.sum())
        place = f"at x {1000 * centre[0]:.2f}, z {1000 * centre[1]:.2f} mm, spread over {1000 * spread:.2f} mm"
        print(f"{name}: power {light.sum():.1f} {place}; the lit floor is {picture[:, -20:].mean():.4f}")
    both = np.hstack(list(pictures.values()))
    mi.util.write_bitmap(str(args.folder / "beside.png"), both / np.quantile(both, 0.98), write_async=False)
