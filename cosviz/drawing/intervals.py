"""What the pictures of a bound share: its name with a few words, its bar, and a number line for sim(x,y)."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Bound, lower, upper
from cosviz.drawing.markup import join, short, tag
from cosviz.drawing.pictures import Chart
from cosviz.drawing.svg import Scale, line, text
from cosviz.tightness.grid import TOLERANCE

# Even steps in the angle put more points near ±1, where the curves are steep.
CURVE_POINTS = np.cos(np.linspace(np.pi, 0, 41))

_IN_BRIEF = {
    "mult": "the tight bound: adds angles",
    "arccos": "Mult, by way of the angles",
    "mult-variant": "Mult, with less rounding",
    "euclidean": "adds straight distances",
    "eucl-lb": "Euclidean with no root",
    "mult-lb1": "Mult with no square root",
    "mult-lb2": "Mult with no root or square",
}


def says_nothing(value: float) -> bool:
    """Whether a bound has left [-1, 1], where every similarity lies anyway."""
    return abs(value) > 1 + TOLERANCE


def bar(one_end: float, other_end: float, top: float, **attributes: Any) -> Markup:
    """An interval between two positions. One that has shrunk to a point still shows."""
    left, width = min(one_end, other_end), abs(one_end - other_end)
    return tag("rect", x=left - 1, y=top, width=width + 2, height=10, rx=2, **attributes)


@lru_cache(maxsize=32)
def introduced(bound: Bound) -> Markup:
    """A row's first line: the bound's name, and how it comes about."""
    return join(tag("tspan.cv-strong", bound.label), tag("tspan.cv-muted", _IN_BRIEF.get(bound.name), dx=8))


def slice_at(a: float, bounds: Sequence[Bound], height: float = 370) -> Chart:
    """Both sides of each bound along sim(z,y), around the tinted ellipse of what can occur."""
    chart = Chart((-1, 1), (-1, 1), "sim(z,y)", "sim(x,y)", size=(400, height))
    chart.band(CURVE_POINTS, lower(a, CURVE_POINTS), upper(a, CURVE_POINTS), colour="mult")
    for bound in bounds:
        for side in (bound.lower, bound.upper):
            chart.curve(CURVE_POINTS, side(a, CURVE_POINTS), colour=bound, label=bound.label)
    return chart


@lru_cache(maxsize=32)
def number_line(along: Scale, top: float, step: float = 0.5) -> Markup:
    ticks = np.arange(np.ceil(along.low / step) * step, along.high + step / 2, step)
    return join(
        line(along.start, top, along.end, top, "cv-edge"),
        (
            (
                line(along(tick), top, along(tick), top + 4, "cv-edge"),
                text(along(tick), top + 17, short(tick), "cv-muted"),
            )
            for tick in ticks
        ),
    )
