#!/usr/bin/env python3
"""Draft the sample patterns that are made up by a seam file, and write them beside this file.

The suit and its shirt are for the standard male mannequin, and the others for the standard female one. Lengths are
centimetres, and the conventions are draft.py's. The files hold pieces with labelled edges, and no stitches.
"""

import cmath
import math
from dataclasses import replace
from pathlib import Path

from draft import Garment, Piece, Point, band, left_sleeve


def unit(vector: Point) -> Point:
    return vector / abs(vector)


def turned(piece: Piece, by: Point) -> Piece:
    edges = [
        replace(e, start=e.start * by, end=e.end * by, controls=tuple(c * by for c in e.controls)) for e in piece.edges
    ]
    return Piece(piece.at * by, edges)


def rectangle(width: float, height: float) -> Piece:
    return Piece(0).to("bottom", width).to("right", complex(width, height)).to("top", height * 1j).close("left")


def rounded(width: float, height: float, radius: float) -> Piece:
    """A pocket or flap, with its two lower corners rounded."""
    piece = Piece(radius).to("bottom", width - radius).to("corner", complex(width, radius), radius=radius)
    piece.to("right", complex(width, height)).to("top", height * 1j).to("left", radius * 1j)
    return piece.to("corner", radius, radius=radius)


def pointed(width: float, height: float, point: float, taper: float = 0) -> Piece:
    """A patch pocket that comes to a point below."""
    piece = Piece(width / 2).to("bottom", complex(width - taper, point)).to("right", complex(width, height))
    return piece.to("top", height * 1j).to("left", complex(taper, point)).close("bottom")


def shirt(front: Piece, back: Piece, yoke: Piece, cap: float, sleeve: float, cuff: float) -> dict[str, Piece]:
    """The front has 1.5 cm of overlap, and so has the stand at each end; the cuff has 1.2 cm."""
    neck = 2 * (front.length("neck") + yoke.length("neck"))
    whole_back = Piece(0).to("armhole", back.length("armhole") + yoke.length("armhole"))
    arm = left_sleeve(front, whole_back, cap, sleeve, hem=cuff + 1)
    roll = (0.96 * neck - 3.6) / 2
    collar = Piece(0).to("roll", 0.4 * roll, 0.7 * roll - 0.7j, 0.988 * roll - 2.4j).to("end", 0.988 * roll + 3.6 + 3.4j)
    return {
        "front": front,
        "back": back,
        "yoke": yoke,
        "sleeve": Piece(arm.at, [replace(edge, name=edge.name.replace(" ", "_")) for edge in arm.edges]),
        "cuff": rectangle(cuff + 2.4, 6),
        "stand": band([("neck", neck)], [("top", 0.96 * neck)], 2.8),
        "collar": collar.to("outer", 0.85 * roll + 3j, 0.4 * roll + 4j, 4j).close("centre"),
        "pocket": pointed(11, 12.5, 1.5),
        "placket": pointed(2.2, 13, 1),
    }


def dress_shirt() -> dict[str, Piece]:
    front = Piece(-1.5 - 66j).to("hem", 12 - 66j, 18 - 63j, 25.6 - 62j).to("side", 24.4 - 50j, 24.4 - 40j, 27 - 24j)
    front.to("armhole", 19 - 24j, 19 - 15j, 21.6 - 5.6j).to("shoulder", 7.9)
    front.to("neck", 7.9 - 5.4j, 5.4 - 8.3j, -1.5 - 8.3j).close("centre")
    back = Piece(-66j).to("hem", 12 - 66j, 18 - 63j, 25.6 - 62j).to("side", 24.4 - 50j, 24.4 - 40j, 27 - 24j)
    back.to("armhole", 21 - 23.6j, 20.2 - 17j, 21 - 10j).to("top", -10j).close("centre")
    yoke = Piece(-10j).to("bottom", 21 - 10j).to("armhole", 21.8 - 4.6j).to("shoulder", 8 + 0.8j)
    yoke.to("neck", 6.8 - 1.2j, 3.8 - 1.6j, -1.6j).close("centre")
    return shirt(front, back, yoke, cap=11.5, sleeve=57.5, cuff=21)


def collared_shirt() -> dict[str, Piece]:
    front = Piece(-1.5 - 25j).to("hem", 14 - 25j, 17 - 17j, 26 - 17j).darted("side", 25.6 + 20.5j, 0.82, 2.2, 12)
    front.edges[1] = replace(front.edges[1], controls=(24.5 - 7j, 21.6 + 1j))
    front.to("armhole", 15.6 + 20.8j, 16.2 + 30j, 19.1 + 39.8j).to("shoulder", 7.4 + 44.6j)
    front.to("neck", 7.4 + 39.2j, 5 + 36.2j, -1.5 + 36.2j).close("centre")
    back = Piece(-26j).to("hem", 14 - 26j, 17 - 17j, 26 - 17j).to("side_1", 24.5 - 7j, 21 + 1j, 23.7 + 12.55j)
    back.to("side_2", 24.4 + 18.15j).to("armhole", 18.3 + 18.9j, 17.5 + 25.5j, 18.4 + 33j).to("top", 33j).close("centre")
    yoke = Piece(33j).to("bottom", 18.4 + 33j).to("armhole", 19.3 + 38j).to("shoulder", 7.4 + 42.2j)
    yoke.to("neck", 6.2 + 40j, 3.5 + 39.7j, 39.7j).close("centre")
    return shirt(front, back, yoke, cap=13, sleeve=52, cuff=20)


def waistband(girth: float, overlap: float) -> Piece:
    return band([("waist", girth + 2 * overlap)], [("top", girth + 2 * overlap - 2.5)], 3.8)


def suit_trousers() -> dict[str, Piece]:
    front = Piece(1.2 - 101j).to("hem", 20 - 101j).to("side_leg", 21.4 - 55j, 26 - 32j, 25.8 - 14j)
    front.to("side_hip", 25.7 - 9j, 24.6 - 4j, 23.2).to("waist", 0.8 - 0.8j).to("fly", 0.3 - 15j)
    front.to("crotch", 0.2 - 19j, -1.4 - 22j, -4.8 - 23j).to("inseam", -0.6 - 36j, -0.4 - 55j, 1.2 - 101j)
    back = Piece(-0.8 - 101j).to("hem", 21 - 101j).to("side_leg", 22.6 - 55j, 28 - 32j, 28.2 - 14j)
    back.to("side_hip", 28.2 - 9j, 28 - 4j, 27.4 + 0.2j).darted("waist", 3.2 + 2.6j, 0.5, 2.2, 8)
    back.to("crotch", 0.6 - 13j, 1.2 - 23.4j, -10.2 - 23.8j).to("inseam", -4.2 - 36j, -3 - 55j, -0.8 - 101j)
    girth = 2 * (front.length("waist") + back.length("waist_1") + back.length("waist_2"))
    return {"front": front, "back": back, "waistband": waistband(girth, 1.8), "loop": rectangle(1, 5), "welt": rectangle(13, 1.1)}


def jeans() -> dict[str, Piece]:
    """The yoke's curve takes the place of a dart."""
    front = Piece(0.6 - 99j).to("hem", 19.6 - 99j).to("side_leg", 20.4 - 50j, 25.4 - 36j, 24.8 - 20j)
    front.to("side_hip", 24.6 - 13j, 23.2 - 7j, 20.8 - 2j).to("waist", 1.6 - 2.8j).to("fly", 0.6 - 18j)
    front.to("crotch", 0.4 - 23j, -0.6 - 26.8j, -4.4 - 28j).to("inseam", -1 - 40j, -0.6 - 58j, 0.6 - 99j)
    back = Piece(-2 - 99j).to("hem", 20.6 - 99j).to("side_leg", 21.6 - 50j, 27.6 - 36j, 27.4 - 20.2j)
    back.to("side_hip", 27.4 - 14j, 27 - 10j, 26 - 6j).to("top", 2.7 - 7.5j)
    back.to("crotch", 0.4 - 19j, 1.2 - 28.5j, -10 - 28.8j).to("inseam", -4.4 - 40j, -3.3 - 58j, -2 - 99j)
    yoke = Piece(2.7 - 7.5j).to("bottom", 10 - 8.2j, 18.5 - 7.6j, 25.6 - 4.6j).to("side", 23.4 - 0.9j)
    yoke.to("waist", 17.5 - 2.2j, 10 - 1.8j, 4.2 - 0.2j).close("centre")
    scoop = Piece(0).to("waist", -9.5 - 0.4j).to("opening", -9.3 - 5j, -4 - 7.6j, 2.7 - 7.2j).close("side")
    return {
        "front": front,
        "back": back,
        "yoke": yoke,
        "waistband": waistband(2 * (front.length("waist") + yoke.length("waist")), 1.8),
        "pocket_facing": scoop,
        "back_pocket": pointed(13, 13.5, 2.2, 1),
        "loop": rectangle(1.1, 5),
    }


def jacket() -> dict[str, Piece]:
    """Single-breasted, with two buttons and a notched lapel. The collar is drafted on the front, as a cutter does."""
    neck_point, shoulder_point, break_point = 8.9 + 0j, 22.8 - 5.2j, -2 - 41.5j
    stand = neck_point + 2.2 * unit(neck_point - shoulder_point)
    up_the_roll, along_gorge = unit(stand - break_point), unit(-0.93 - 0.37j)
    corner = neck_point - 6.5 * up_the_roll
    notch, tip = corner + 6.6 * along_gorge, corner + 10.6 * along_gorge

    def from_the_neck(piece: Piece) -> Piece:
        piece.to("neck", corner).to("gorge", notch).to("notch", tip).to("lapel", tip - 0.2 - 10j, -2.6 - 31j, break_point)
        return piece.to("edge", -2 - 55j).to("cutaway", -2 - 67j, 0.5 - 74.6j, 8 - 74.6j)

    front = Piece(8 - 74.6j).to("hem", 22.6 - 74j).to("side", 21.6 - 58j, 19.6 - 44j, 22.4 - 25.3j)
    from_the_neck(front.to("armhole", 18.4 - 23.5j, 19.4 - 14j, shoulder_point).to("shoulder", neck_point))
    facing = from_the_neck(Piece(8 - 74.6j).to("inner", 7.5 - 50j, 11 - 25j, 11.7 - 1.05j).to("shoulder", neck_point))
    side = Piece(-74j).to("hem", 13.4 - 74j).to("back", 12.8 - 58j, 10.6 - 44j, 12.6 - 22.5j)
    side.to("armhole", 10 - 26.8j, 3.5 - 27.2j, -25.3j).to("front", 1.6 - 44j, 0.8 - 58j, -74j)
    back = Piece(1 - 74j).to("hem", 20.8 - 74j).to("side", 19.8 - 58j, 18 - 44j, 21.4 - 22.5j)
    back.to("armhole", 20.2 - 19j, 20.6 - 11j, 23.1 - 4.2j).to("shoulder", 8.8 + 1j)
    back.to("neck", 7.4 - 1.1j, 4 - 1.5j, -1.5j).to("centre", -0.2 - 25j, 2.6 - 42j, 1 - 74j)

    # Laying the collar over towards the shoulder lengthens its outer edge, which lets the fall come down.
    to_nape = up_the_roll * cmath.rect(1, -math.radians(11))
    nape = neck_point + back.length("neck") * to_nape
    outer, point = nape + 6.7j * to_nape, notch + 3.6 * along_gorge * cmath.rect(1, -math.radians(68))
    collar = Piece(notch).to("gorge", corner).to("neck", neck_point).to("back_neck", nape).to("centre", outer)
    collar.to("outer", outer - 8 * to_nape, point + 5 * up_the_roll, point).close("end")

    top = Piece(-12 - 44.5j).to("hem", 6.4 - 46.3j).to("back", 11.5 - 24j, 13.4 - 10j, 11.8 + 9.8j)
    top.to("cap_back", 9 + 14j, 5 + 16.6j, 0.5 + 16.6j).to("cap_front", -7.5 + 16.6j, -8.6 + 4j, -12.4 + 0j)
    top.to("front", -10.4 - 16j, -10.4 - 26j, -12 - 44.5j)
    under = Piece(-3 - 46.3j).to("hem", 7.6 - 44.5j).to("front", 6 - 26j, 6 - 16j, 8 + 0j)
    under.to("cap", 2 - 2.6j, -4.4 - 0.4j, -8.2 + 9.8j).to("back", -9.8 - 10j, -8 - 24j, -3 - 46.3j)
    return {
        "front": front,
        "side": side,
        "back": back,
        "top_sleeve": top,
        "under_sleeve": under,
        "collar": turned(collar, 1 / to_nape),
        "facing": facing,
        "flap": rounded(15, 5.4, 1.2),
        "welt": rectangle(10, 2.3),
    }


def sweater() -> dict[str, Piece]:
    """The bands are cut short, as ribbing is, and stretch to the pieces that they finish."""
    front = Piece(-3j).to("hem", 24 - 3j).to("side", 25.5 + 3j, 26.5 + 9j, 26.5 + 17j)
    front.to("armhole", 18 + 17.5j, 18 + 28j, 20.5 + 38.5j).to("shoulder", 9.5 + 43.4j)
    front.to("neck", 9.5 + 37.5j, 6 + 34j, 34j).close("centre")
    back = Piece(-3j).to("hem", 24 - 3j).to("side", 25.5 + 3j, 26.5 + 9j, 26 + 17j)
    back.to("armhole", 19 + 18j, 18.8 + 28j, 20.5 + 37.6j).to("shoulder", 9.5 + 42.5j)
    back.to("neck", 8 + 40.2j, 4 + 39.7j, 39.7j).close("centre")
    arm = left_sleeve(front, back, cap=13, length=41, hem=22)
    neck = 2 * (front.length("neck") + back.length("neck"))
    return {
        "front": front,
        "back": back,
        "sleeve": Piece(arm.at, [replace(edge, name=edge.name.replace(" ", "_")) for edge in arm.edges]),
        "cuff": rectangle(16, 7),
        "welt": rectangle(84, 7),
        "neckband": rectangle(0.76 * neck, 3),
    }


def write(name: str, pieces: dict[str, Piece]) -> None:
    garment = Garment()
    garment.pieces = pieces
    garment.write(Path(__file__).with_name(f"{name}.json"))


if __name__ == "__main__":
    for drafter in (dress_shirt, collared_shirt, suit_trousers, jeans, jacket, sweater):
        write(drafter.__name__.replace("_", "-"), drafter())
