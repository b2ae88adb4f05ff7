"""Page 01's pictures: x, y and z as things to drag, and what each bound then allows sim(x,y) to be."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.intervals import introduced, says_nothing, slice_at
from cosviz.drawing.markup import fixed, tag
from cosviz.drawing.pictures import Chart, Dial, Globe
from cosviz.sphere import vectors_with
from cosviz.tightness.order import TIGHT_FORMS

_WIDTH, _ROW = 400, 56
_TICKS = {-1: "−1", -0.5: "−0.5", 0: "0", 0.5: "0.5", 1: "1"}


def circle(a: float, b: float, turn: float, mirrored: bool) -> Dial:
    """The plane of x and z, which points up. A y that is turned out of this plane is seen foreshortened."""

    def x_at(degrees: float) -> dict[str, Any]:
        crossed = {"mirrored": not mirrored, "turn": (180 - turn) % 360}  # y stays where it is
        return {"a": math.cos(math.radians(degrees)), **(crossed if (degrees >= 0) != mirrored else {})}

    def y_at(degrees: float) -> dict[str, Any]:
        return {"b": math.cos(math.radians(degrees)), "turn": 0 if (degrees >= 0) == mirrored else 180}

    dial, side = Dial(size=(_WIDTH, 320), description="x, y and z on a circle"), 1 if mirrored else -1
    alpha, beta, lean = *np.degrees(np.arccos((a, b))).tolist(), side * math.cos(math.radians(turn))
    if not lies_flat(b, turn):
        dial.curve((-beta, beta), 1, colour="y", dashed=True, opacity=0.5)
    dial.arm(0, "z")
    for letter, setting, angle, leaning, reach, at in (
        ("x", "a", alpha, side, 0.3, x_at),
        ("y", "b", beta, lean, 0.5, y_at),
    ):
        plane = dial.leaning(leaning)
        plane.wedge(0, angle, radius=reach, colour=letter)
        plane.arm(angle, colour=letter)
        plane.handle(angle, to=at, keys=(setting,), label=letter)
        # A wedge that is narrow, or seen edge-on, has no inside, so its number stands beside it.
        inside = leaning if abs(leaning) > 0.35 else -0.5 * side
        middle = angle / 2 if angle > 22 else angle + 11 / reach
        dial.leaning(inside).text(middle, f"{angle:.0f}°", radius=reach + 0.13, colour=letter)
    return dial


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


def intervals(bounds: Sequence[Bound], limits: Mapping[str, tuple[float, float]], actual: float) -> Chart:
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
                words = f"cv-warning cosviz-silent-{side}-{bound.name}"
                chart.text(sign * edge, row + 0.84, "says nothing", anchor=anchor, classes=words)
            chart.text(sign * edge, row + 0.55, fixed(value, 4), anchor=anchor, classes=hooks)
    chart.text(-edge, rows, "at least", anchor="start", shift=(0, -13), classes="cv-muted")
    chart.text(edge, rows, "at most", anchor="end", shift=(0, -13), classes="cv-muted")
    chart.segments(
        actual, np.r_[-0.1, np.arange(rows) + 0.38], actual, np.r_[0.03, np.arange(rows) + 0.72], colour="z"
    )
    chart.text(actual, -0.27, f"actual: {fixed(actual, 4)}", colour="z")
    return chart


def tight_interval(low: float, high: float, actual: float) -> Chart:
    """Mult's interval alone, with the actual sim(x,y) in it."""
    chart = Chart(size=(_WIDTH, 74), description="Where sim(x,y) lies in the tight interval")
    chart.intervals(low, high, 0.3, size=10, colour="mult")
    chart.curve(actual, (0, 0.62), colour="z")
    chart.text(actual, 0.9, ("sim(x,y) = ", tag("tspan.cosviz-sim-xy", fixed(actual, 4))), colour="z")
    return chart


def curves(bounds: Sequence[Bound], a: float, b: float, actual: float) -> Chart:
    """Every lower and upper bound along sim(z,y), with the current sim(z,y) and sim(x,y) marked."""
    chart = slice_at(a, bounds)
    chart.rule(x=b, colour="y")
    chart.point(b, actual, colour="z")
    return chart
