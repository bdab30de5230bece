#!/usr/bin/python3
"""Writes the curves and meshes of the scenes beside it, in metres with Y up. toile does not need it to run."""

import random
from collections.abc import Callable, Iterable
from itertools import pairwise, product
from math import cos, dist, exp, pi, sin, sqrt
from pathlib import Path

Point = tuple[float, float, float]
Mesh = tuple[list[Point], list[tuple[int, ...]]]


def write(name: str, keyword: str, parts: Iterable[Mesh]) -> None:
    lines: list[str] = []
    first = 1
    for points, elements in parts:
        lines += ["v " + " ".join(f"{round(value, 5) + 0:g}" for value in point) for point in points]
        lines += [keyword + "".join(f" {first + i}" for i in element) for element in elements]
        first += len(points)
    (Path(__file__).parent / name).write_text("\n".join(lines) + "\n")


def curve(at: Callable[[float], Point], segments: int, closed: bool = False) -> Mesh:
    count = segments if closed else segments + 1
    return [at(i / segments) for i in range(count)], [tuple(i % count for i in range(segments + 1))]


def sheet(at: Callable[[float, float], Point], across: int, along: int) -> Mesh:
    points = [at(i / across, j / along) for j in range(along + 1) for i in range(across + 1)]
    corners = [j * (across + 1) + i for j in range(along) for i in range(across)]
    return points, [(a, a + 1, a + across + 2, a + across + 1) for a in corners]


def cube(to: Callable[[Point], Point], cells: int) -> Mesh:
    """The surface of the cube from -1 to 1, mapped by `to`."""
    number: dict[tuple[int, ...], int] = {}
    faces = []
    for axis, side, i, j in product(range(3), (0, cells), range(cells), range(cells)):
        quad = [(side, i, j), (side, i + 1, j), (side, i + 1, j + 1), (side, i, j + 1)][:: 1 if side else -1]
        faces.append(tuple(number.setdefault(c[-axis:] + c[:-axis], len(number)) for c in quad))
    return [to((2 * x / cells - 1, 2 * y / cells - 1, 2 * z / cells - 1)) for x, y, z in number], faces


def unit(point: Point) -> Point:
    length = dist(point, (0, 0, 0))
    return point[0] / length, point[1] / length, point[2] / length


def ball(centre: Point, radius: float, knobs: float = 0, cells: int = 6) -> Mesh:
    golden = (1 + sqrt(5)) / 2
    tips = [unit(p) for a, b in product((-1, 1), (-golden, golden)) for p in ((0, a, b), (a, b, 0), (b, 0, a))]

    def to(corner: Point) -> Point:
        x, y, z = way = unit(corner)
        reach = radius * (1 + knobs * sum(exp(-((dist(way, tip) / 0.36) ** 2)) for tip in tips))
        return centre[0] + reach * x, centre[1] + reach * y, centre[2] + reach * z

    return cube(to, cells)


def block(centre: Point, half: Point) -> Mesh:
    return cube(lambda p: (centre[0] + half[0] * p[0], centre[1] + half[1] * p[1], centre[2] + half[2] * p[2]), 1)


def bowl(radius: float) -> Mesh:
    sides, rings = 40, 12
    points: list[Point] = [(0, 0.003, 0)]
    for ring, side in product(range(1, rings + 1), range(sides)):
        rise, turn = ring / rings * pi / 2, 2 * pi * side / sides
        points.append((radius * sin(rise) * cos(turn), 0.003 + radius * (1 - cos(rise)), radius * sin(rise) * sin(turn)))
    faces: list[tuple[int, ...]] = [(0, 1 + (side + 1) % sides, 1 + side) for side in range(sides)]
    for ring, side in product(range(rings - 1), range(sides)):
        a, b = 1 + ring * sides + side, 1 + ring * sides + (side + 1) % sides
        faces.append((a, b, b + sides, a + sides))
    return points, faces


def noodle(x: float, z: float) -> Mesh:
    phase, height = random.uniform(0, 2 * pi), random.uniform(0.05, 0.1)
    return curve(lambda t: (x + 0.003 * sin(phase + 14 * t), height + 0.45 * t, z + 0.003 * cos(phase + 9 * t)), 56)


def woven_cylinder(ends: int = 24, picks: int = 20, radius: float = 0.04, pitch: float = 0.009) -> list[Mesh]:
    def at(end: float, pick: float, side: int) -> Point:
        out = radius + side * 0.0019 * cos(pi * end) * cos(pi * pick)
        return out * cos(2 * pi * end / ends), 0.02 + pitch * pick, out * sin(2 * pi * end / ends)

    def warp(end: int) -> Mesh:
        return curve(lambda t: at(end, t * (picks + 1) - 1, 1), 3 * (picks + 1))

    def weft(pick: int) -> Mesh:
        return curve(lambda t: at(t * ends, pick, -1), 3 * ends, closed=True)

    return [warp(end) for end in range(ends)] + [weft(pick) for pick in range(picks)]


def bight(side: int, size: float = 0.03) -> Mesh:
    """Half of a reef knot: over, under and over the other half along each leg."""
    leg = [(-1.4, 0.16), (-1, 0.16), (-0.5, 0.22), (0, 0.45), (0.5, 0.66), (0.85, 0.5)]
    plan = [(-4.0, 0.16), *leg, (1.02, 0.0), *[(x, -z) for x, z in reversed(leg)], (-3.2, -0.5)]
    for _ in range(2):  # Chaikin's corner cutting
        cuts = [(a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t) for a, b in pairwise(plan) for t in (0.25, 0.75)]
        plan = [plan[0], *cuts, plan[-1]]
    points = [(side * x * size, 0.1 - side * 0.005 * cos(pi * max(x, -1)), z * size) for x, z in plan]
    return points, [tuple(range(len(points)))]


def house_of_cards(tiers: int = 3, length: float = 0.09, width: float = 0.06, gap: float = 0.002) -> list[Mesh]:
    def card(foot: tuple[float, float], head: tuple[float, float], wide: float) -> Mesh:
        return sheet(lambda u, t: (foot[0] + (head[0] - foot[0]) * t, foot[1] + (head[1] - foot[1]) * t, wide * (u - 0.5)), 4, 6)

    spread, rise, cards = length * sin(0.33), length * cos(0.33), []
    pitch = 2 * spread + 0.012
    for tier in range(tiers):
        base = gap + tier * (rise + 3 * gap)
        middles = [(i - (tiers - tier - 1) / 2) * pitch for i in range(tiers - tier)]
        for x, side in product(middles, (-1, 1)):
            cards.append(card((x + side * (spread + gap / 2), base), (x + side * gap / 2, base + rise), width - 0.004 * tier))
        # Each shelf overlaps the one before.
        for i, x in enumerate(middles[1:]):
            top = base + rise + gap
            cards.append(card((x - pitch - 0.01, top + gap * min(i, 1)), (x + 0.01, top), width - 0.004 * tier - 0.002))
    return cards


def ribbon(x: float, z: float) -> Mesh:
    turn, phase = random.uniform(0, pi), random.uniform(0, 2 * pi)

    def at(u: float, t: float) -> Point:
        across, wave = 0.014 * (u - 0.5), 0.005 * sin(phase + 16 * t)
        return x + across * cos(turn) - wave * sin(turn), 0.06 + 0.6 * t, z + across * sin(turn) + wave * cos(turn)

    return sheet(at, 2, 75)


def cord(start: Point, end: Point, segments: int) -> Mesh:
    def at(t: float) -> Point:
        x, y, z = (a + (b - a) * t for a, b in zip(start, end))
        return x, y, z

    return curve(at, segments)


def curtain(z: float, width: float, low: float, high: float) -> Mesh:
    return sheet(lambda u, t: (width * (u - 0.5), low + (high - low) * t, z), round(width / 0.2), round((high - low) / 0.2))


def towel(height: float) -> Mesh:
    x, z = random.uniform(-0.15, 0.15), random.uniform(-0.08, 0.08)
    turn, slope = random.uniform(0, pi), random.uniform(-0.1, 0.1)

    def at(u: float, t: float) -> Point:
        along, across = 0.3 * (u - 0.5), 0.2 * (t - 0.5)
        return x + along * cos(turn) + across * sin(turn), height + slope * along, z + along * sin(turn) - across * cos(turn)

    return sheet(at, 3, 2)


if __name__ == "__main__":
    random.seed(1)
    write("bowl.obj", "f", [bowl(0.1)])
    write("noodles.obj", "l", [noodle(0.013 * (i - 2.5), 0.013 * (k - 2.5)) for i, k in product(range(6), repeat=2)])
    write("woven-cylinder.obj", "l", woven_cylinder())
    write("knot-left.obj", "l", [bight(1)])
    write("knot-right.obj", "l", [bight(-1)])
    places = [(0.04 * cos(2.1 * i + i // 3), 0.065 + 0.075 * (i // 3), 0.04 * sin(2.1 * i + i // 3)) for i in range(6)]
    write("squishy-balls.obj", "f", [ball(place, 0.023, 0.42, 9) for place in places])
    write("plate.obj", "f", [block((0, 0.25, 0), (0.06, 0.004, 0.06))])
    write("cards.obj", "f", house_of_cards())
    write("ribbons.obj", "f", [ribbon(0.022 * (i - 1.5), 0.022 * (k - 1)) for i, k in product(range(4), range(3))])
    write("ball.obj", "f", [ball((0.003, 1.2, 0.002), 0.035)])
    write("hammock.obj", "l", [cord((-0.2, 0.2, 0.02 * k), (0.2, 0.2, 0.02 * k), 40) for k in range(-4, 5)])
    write("blocks.obj", "f", [block((-0.05, 0.26, 0), (0.04, 0.03, 0.05)), block((0.05, 0.3, 0.005), (0.035, 0.035, 0.045))])
    write("cords.obj", "l", [cord((0.03 * i, 0.38 + 0.01 * i, -0.17), (0.02 * i, 0.38 + 0.01 * i, 0.17), 42) for i in range(-3, 4)])
    write("curtains.obj", "f", [curtain(-0.05 * i, 0.8, 0.02, 1.02) for i in range(5)])
    write("curtain-ball.obj", "f", [ball((0.03, 0.3, 0.3), 0.15, cells=10)])
    write("towels.obj", "f", [towel(0.65 + 0.035 * i) for i in range(30)])
    write("towel-hammock.obj", "f", [sheet(lambda u, t: (u - 0.5, 0.6, 0.8 * (0.5 - t)), 5, 4)])
    write("pinched-sheets.obj", "f", [curtain(0.01 * i, 0.6, 0.1, 0.9) for i in (-1, 0, 1)])
    write("pinching-front.obj", "f", [ball((0, 0.4, 0.2), 0.12, cells=10)])
    write("pinching-back.obj", "f", [ball((0, 0.4, -0.2), 0.12, cells=10)])
