"""The pictures beside the exercises, each with the numbers behind it."""

from collections.abc import Mapping, Sequence

import numpy as np

from cosviz.authoring.exercises import Figure
from cosviz.bounds import Bound, lower, upper
from cosviz.drawing.angles import cos
from cosviz.drawing.intervals import CURVE_POINTS
from cosviz.drawing.markup import shown
from cosviz.drawing.pictures import Chart, Dial, coloured


def circle(
    arms: Mapping[str, float],
    caption: str,
    *,
    movable: str = "",
    twins: Sequence[tuple[str, float]] = (),
    ring: Sequence[float] = (),
    reach: float | None = None,
    interval: tuple[float, float] | None = None,
) -> Figure:
    """Directions in degrees, and further `twins` that are drawn faintly.

    `ring` holds the nearest and furthest angle to z of a subtree's members, `reach` is how far from x a
    result may lie, and `interval` is what sim(x,y) can be.
    """
    dial = Dial(size=(420, 290), description="Vectors on a circle")
    if reach is not None:
        dial.wedge(arms["x"] - reach, arms["x"] + reach, colour="x")
    for side in (-1, 1) if ring else ():
        dial.arc(side * ring[0], side * ring[1], colour="y", width=11, opacity=0.75)
    for _, at in twins:
        dial.arm(at, colour="grey", width=1, dashed=True)
    for letter, at in arms.items():
        dial.arm(at, colour=letter)
    for letter, at in arms.items():
        if letter in movable:
            dial.handle(at, angle=letter, label=letter)
        else:
            dial.point(at, letter)
    for name, at in twins:
        dial.point(at, name, colour="y", classes="cv-hollow")
    named = [*arms.items(), *twins, *zip(("nearest member", "furthest member"), ring, strict=False)]
    numbers = ("vector", "degrees", "d1", "d2"), [(name, at, cos(at - 90), cos(at)) for name, at in named]
    return Figure([dial, _interval(*interval)] if interval else dial, caption, numbers)


def _interval(least: float, most: float) -> Chart:
    line = Chart(size=(420, 62), description="What sim(x,y) can be")
    line.intervals(least, most, 0.2, size=10)
    ends = (
        coloured(shown(least), classes="cosviz-lower-mult"),
        coloured(shown(most), classes="cosviz-upper-mult"),
    )
    line.text(0, 0.9, "sim(x,y) can be from {} to {}".format(*ends))
    return line


def curves(a: float, bounds: Sequence[Bound], caption: str) -> Figure:
    """What sim(x,y) can be along sim(z,y) at sim(x,z) = `a`, with the lower formula of each of `bounds`."""
    chart, b = Chart((-1, 1), (-2, 2), "sim(z,y)", "sim(x,y)", size=(400, 310)), CURVE_POINTS
    chart.band(b, lower(a, b), upper(a, b))
    for place, bound in enumerate(bounds):
        values = bound.lower(a, b).clip(-9, 9)
        chart.curve(b, values, colour="x" if place else None, dashed=bool(place), label=bound.label)
    header = ("sim(x,z)", "sim(z,y)", "least", "most", *(bound.label for bound in bounds))
    columns = (np.full_like(b, a), b, lower(a, b), upper(a, b), *(bound.lower(a, b) for bound in bounds))
    return Figure(chart, caption, (header, np.column_stack(columns).tolist()))


def rates(measured: Mapping[int, float], most: int, caption: str) -> Figure:
    """The pruning rates measured so far, by dimension."""
    ticks = (0, 0.25, 0.5, 0.75, 1)
    chart = Chart(
        (0, most), (0, 1.1), "dimension", "pruning rate", y_ticks=ticks, y_unit="%", size=(400, 310)
    )
    chart.rule(y=0.5, colour="z", dashed=True)
    last = 1
    for dimension, rate in measured.items():
        chart.point(dimension, rate, size=11, classes="cosviz-measured")
        if abs(rate - measured.get(last, 9)) > 0.06 or dimension > last + 1:  # clear of the label before
            chart.text(dimension, rate, f"{100 * rate:.0f}", anchor="start", shift=(5, 9))
            last = dimension
    return Figure(chart, caption, (("dimension", "pruning rate"), list(measured.items())))
