"""Lengths break the bound, and one more coordinate brings it back."""

from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Chart, Dial, Globe, Integer, Number, coloured, explorer
from cosviz.explorers.similarities.pictures import X, Y, Z, number, number_line

_TO_Z = 50  # degrees, from x and from y
# Each row's direction, in degrees, and its length as a share of the longest.
_ROWS = {"A": (195, 0.55), "B": (140, 1), "C": (85, 0.8), "D": (25, 0.45), "E": (315, 0.9), "F": (250, 0.9)}


def lifted(rows: Any) -> Any:
    """With one more coordinate, which makes every row as long as the longest."""
    squares = (rows**2).sum(axis=1)
    return np.column_stack([rows, np.sqrt(squares.max() - squares)])


def _in_the_plane(degrees: Any, length: Any = 1) -> Any:
    return np.array([length * np.sin(np.radians(degrees)), length * np.cos(np.radians(degrees))]).T


@explorer("Drag z up to make it longer", length=Number(1, "Length of z", 0.2, 1.5))
def lengths(length: float) -> Any:
    """Inner products in the formula for cosines"""
    x, y, z = _in_the_plane(-_TO_Z), _in_the_plane(_TO_Z), _in_the_plane(0, length)
    plane = Chart((-1.3, 1.3), (-0.05, 1.62), x_ticks=(), y_ticks=(), equal=True, description="Three arrows")
    plane.curve(
        *_in_the_plane(np.arange(-90, 91, 3)).T, colour="grey", width=1, dashed=True, label="length 1"
    )
    for letter, tip in (("x", x), ("y", y), ("z", z)):
        plane.segments(0, 0, tip[0], tip[1], colour=letter, width=2.5)
    plane.point(x[0], x[1], "x")
    plane.point(y[0], y[1], "y")
    plane.handle(*z, y="length", label="z")

    a, b, c = float(x @ z), float(z @ y), float(x @ y)
    lower, upper = float(cosviz.lower(a, b)), float(cosviz.upper(a, b))
    holds = c >= lower - 1e-12
    sentence = (
        f"{X}·{Z} and {Z}·{Y} are {number(a)}, so Mult claims that {X}·{Y} is at least "
        f"{coloured(number(lower), 'blue')}. It is {coloured(number(c), 'green' if holds else 'red')}"
        + ("." if holds else f": {X} and {Y} have not moved, and the claim is false.")
    )
    line = number_line(f"{X}·{Y}", {"claimed": (lower, upper, "blue")}, c)
    return plane, line, sentence, {"a": a, "b": b, "c": c, "lower": lower, "holds": holds}


@explorer("Drag x around the circle", angle=Integer(185, "Direction of x", 0, 360))
def lift(angle: int) -> Any:
    """Rows of any length, lifted onto a sphere"""
    names, (directions, shares) = list(_ROWS), np.array([*_ROWS.values()]).T
    rows, x = _in_the_plane(directions, shares), _in_the_plane(angle)
    above, query = lifted(rows), np.append(x, 0)
    by_product, by_angle = (rows @ x).argmax(), cosviz.similarity(rows, x).argmax()
    on_sphere = cosviz.similarity(above, query).argmax()

    dial = Dial(description="Six rows of different lengths, and the query")
    globe = Globe(-90, 32, see_through=True, description="The same rows, lifted onto a sphere")
    globe.circle((0, 0, 1), 90, colour="grey", width=1.5)
    globe.segments(above * (1, 1, 0), above, colour="grey", width=1.5, dashed=True)
    globe.dots(above * (1, 1, 0), size=5, colour="grey", inside=True, label="before the lift")
    radius = np.degrees(np.arccos(np.clip(above[on_sphere] @ query, -1, 1)))
    globe.cap(query, radius, colour="x", label=f"nearer to x than {names[on_sphere]}")
    dial.arm(angle, colour="x")
    for row, name in enumerate(names):
        dial.arm(directions[row], name, radius=shares[row], colour="green" if row == by_product else "grey")
        globe.point(above[row], name, colour="green" if row == on_sphere else "grey")
    globe.point(query, "x")
    dial.handle(angle, angle="angle", label="x")

    sentence = f"{coloured(names[by_product], 'green')} has the largest inner product with {X}"
    if by_angle != by_product:
        sentence += f", though {names[by_angle]} points more nearly its way"
    sentence += f". On the sphere, the nearest to {X} is {coloured(names[on_sphere], 'green')}."
    numbers = {"row": names, "product": rows @ x, "lifted_similarity": cosviz.similarity(above, query)}
    return dial, globe, sentence, numbers


LengthsExplorer = lengths
LiftExplorer = lift
