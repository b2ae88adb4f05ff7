"""Page 01's pictures: x, y and z as things to drag, and what each bound then allows sim(x,y) to be."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cosviz.bounds import BOUNDS, Bound, Floats
from cosviz.drawing.intervals import introduced, says_nothing, slice_at
from cosviz.drawing.markup import fixed, tag
from cosviz.drawing.pictures import Chart, Dial, Globe
from cosviz.drawing.pictures.svg import Point
from cosviz.sphere import vectors_with
from cosviz.tightness.order import TIGHT_FORMS
from cosviz.tightness.triples import Triples

_WIDTH, _ROW = 400, 56
_DETOURS = np.array([0, 45, -45, 90, -90, 135, -135, 180])
_TICKS = {-1: "−1", -0.5: "−0.5", 0: "0", 0.5: "0.5", 1: "1"}


def circle(
    a: float, b: float, turn: float, mirrored: bool, margin: float, things: Sequence[str | Floats]
) -> Dial:
    """The plane of x and z, which points up. A y that is turned out of this plane is seen foreshortened.

    `things` are what x, z and y stand for, if anything: names, or the grey values of pictures.
    """

    side = 1 if mirrored else -1

    def across(degrees: float) -> bool:
        """Whether that is on the other side of z than x is."""
        return abs(degrees) < 180 and degrees * side < 0

    def x_at(degrees: float) -> dict[str, Any]:
        crossed = {"mirrored": not mirrored, "turn": (180 - turn) % 360}  # y stays where it is
        return {"a": math.cos(math.radians(degrees)), **(crossed if across(degrees) else {})}

    def y_at(degrees: float) -> dict[str, Any]:
        return {"b": math.cos(math.radians(degrees)), "turn": 180 if across(degrees) else 0}

    dial = Dial(size=(_WIDTH, 320), margin=margin, description="x, y and z on a circle")
    alpha, beta = np.degrees(np.arccos((a, b))).tolist()
    arms = (
        ("x", "a", x_at, alpha, side, 0.3),
        ("y", "b", y_at, beta, side * math.cos(math.radians(turn)), 0.5),
    )
    if not lies_flat(b, turn):
        dial.curve((-beta, beta), 1, colour="y", dashed=True, opacity=0.5)
    dial.arm(0, "z")
    for letter, setting, at, angle, lean, reach in arms:
        plane = dial.leaning(lean)
        plane.wedge(0, angle, radius=reach, colour=letter)
        plane.arm(angle, colour=letter)
        plane.handle(angle, to=at, keys=(setting,), label=letter)
    x, y = ((handle.left, handle.top) for handle in dial.handles)
    taken = [(knob, (14.0, 14.0)) for knob in (x, dial.place(0), y)]
    for letter, (knob, _), way, thing in zip("xzy", taken[:3], (-90, 0, 90), things, strict=False):
        half = (4.6 * len(thing), 9) if isinstance(thing, str) else (23, 23)
        left, top = _first_free(_around(dial, knob, half, -side * (way + _DETOURS)), half, taken)
        if isinstance(thing, str):
            dial.write(left, top, thing, colour=letter, classes=f"cosviz-name-{letter}")
        else:
            dial.thumbnail(left, top, thing, 44, frame=letter)
    for letter, _, _, angle, lean, reach in arms:
        # A wedge that is narrow, or seen edge-on, has no inside, so its number stands beside it.
        plane = dial.leaning(lean if abs(lean) > 0.35 else -0.8 * side)
        middle = angle / 2 if angle * (reach + 0.15) > 15 else angle + 9 / (reach + 0.15)
        left, top = _first_free(
            (plane.place(middle + on, reach + 0.15) for on in range(0, 360, 6)), (16, 8), taken
        )
        dial.write(left, top, f"{angle:.0f}°", colour=letter)
    return dial


def _around(dial: Dial, knob: Point, half: Point, ways: Floats) -> Floats:
    """Places beside a knob for a label of twice that size, at `ways` degrees clockwise from above."""
    steps = 1.5 * np.column_stack((np.sin(np.radians(ways)), -np.cos(np.radians(ways))))
    places: Floats = knob + steps.clip(-1, 1) * np.add(half, 17)
    return places.clip(half, np.subtract((dial.width, dial.height), half))


def _first_free(places: Iterable[Any], half: Point, taken: list[tuple[Point, Point]]) -> Point:
    """Take the first place at which a label covers none of the `taken` ones, or else the last."""
    for left, top in places:
        if all(
            abs(left - x) >= half[0] + wide or abs(top - y) >= half[1] + high
            for (x, y), (wide, high) in taken
        ):
            break
    taken.append(((left, top), half))
    return left, top


def lies_flat(b: float, turn: float) -> bool:
    """Whether y is in the plane of x and z."""
    return turn % 180 == 0 or abs(b) == 1


def sphere(a: float, b: float, turn: float, mirrored: bool) -> Globe:
    """The ring of all y with sim(z,y) = b, and the one that is turned by `turn` degrees away from x."""
    x, y, z = vectors_with(a, b, math.radians(turn))
    globe = Globe(-108 if mirrored else 108, 24, see_through=True, description="x, y and z on a sphere")
    beta = math.degrees(math.acos(b))
    globe.circle(z, beta, colour="y")
    globe.arc(x, y, colour="z", width=1.5)
    for letter, tip in zip("zxy", (z, x, y), strict=True):
        globe.arm(tip, colour=letter)
    globe.point(z, "z")
    globe.point(x, "x")
    ring = np.column_stack((np.arange(360), np.full(360, 90 - beta)))
    globe.handle(
        y, stops=ring, to=lambda stop: {"turn": stop}, keys=("turn",), label="y", classes="cosviz-handle-turn"
    )
    return globe


def intervals(
    bounds: Sequence[Bound], limits: Mapping[str, tuple[float, float]], actual: float, words: str
) -> Chart:
    """One row for each bound's (lower, upper), and a mark at the actual sim(x,y)."""
    rows, edge = len(bounds), 1.62
    chart = Chart(
        (-edge, edge),
        (rows, -0.35),
        x_ticks=_TICKS,
        y_ticks=(),
        grid=False,
        size=(_WIDTH, 50 + _ROW * rows),
        description="Each bound's interval for sim(x,y)",
    )
    chart.band(limits["mult"], 0, rows, colour="blue")
    for row, bound in enumerate(bounds):
        low, high = limits[bound.name]
        stands_for = TIGHT_FORMS if bound.name == "mult" and BOUNDS["arccos"] not in bounds else (bound.name,)
        chart.text(-edge, row + 0.2, introduced(bound), anchor="start")
        chart.curve((-1, 1), row + 0.55, colour="grey", width=0.5)
        chart.intervals(max(low, -1), min(high, 1), row + 0.55, size=10, colour=bound)
        for side, value, sign, anchor in (("lower", low, -1, "start"), ("upper", high, 1, "end")):
            hooks = " ".join(f"cosviz-{side}-{name}" for name in stands_for)
            if says_nothing(value):
                hooks += " cv-warning"
                chart.arrow(sign, row + 0.55, 1.08 * sign, row + 0.55, colour=bound, dashed=False)
                warning = f"cv-warning cosviz-silent-{side}-{bound.name}"
                chart.text(sign * edge, row + 0.84, "says nothing", anchor=anchor, classes=warning)
            chart.text(sign * edge, row + 0.55, fixed(value, 4), anchor=anchor, classes=hooks)
    chart.text(-edge, rows, "at least", anchor="start", shift=(0, -13), classes="cv-muted")
    chart.text(edge, rows, "at most", anchor="end", shift=(0, -13), classes="cv-muted")
    chart.segments(
        actual, np.r_[-0.1, np.arange(rows) + 0.38], actual, np.r_[0.03, np.arange(rows) + 0.72], colour="z"
    )
    chart.text(actual, -0.27, f"{words}: {fixed(actual, 4)}", colour="z")
    return chart


def tight_interval(low: float, high: float, actual: float) -> Chart:
    """Mult's interval alone, with the actual sim(x,y) in it."""
    chart = Chart(size=(_WIDTH, 74), description="Where sim(x,y) lies in the tight interval")
    chart.intervals(low, high, 0.3, size=10, colour="mult")
    chart.curve(actual, (0, 0.62), colour="z")
    chart.text(actual, 0.9, ("sim(x,y) = ", tag("tspan.cosviz-sim-xy", fixed(actual, 4))), colour="z")
    return chart


def curves(bounds: Sequence[Bound], a: float, b: float, actual: float, real: Triples | None) -> Chart:
    """Every lower and upper bound along sim(z,y), with the current sim(z,y) and sim(x,y) marked."""
    chart = slice_at(a, bounds)
    if real:
        chart.dots(real.b, real.c, size=2, colour="y", opacity=0.7, label="real rows as y")
    chart.rule(x=b, colour="y")
    chart.point(b, actual, colour="z")
    return chart
