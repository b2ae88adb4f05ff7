"""What the pictures of a bound share: its name with a few words, and its curves along sim(z,y)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Bound, lower, upper
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Chart
from cosviz.tightness.grid import TOLERANCE

# Even steps in the angle put more points near ±1, where the curves are steep.
CURVE_POINTS = np.cos(np.linspace(np.pi, 0, 41))

_IN_BRIEF = {
    "mult": "the tight bound: adds angles",
    "arccos": "Mult, by way of the angles",
    "mult-variant": "Mult, with less rounding",
    "euclidean": "adds straight distances",
    "eucl-lb": "Euclidean with no square root",
    "mult-lb1": "Mult with no square root",
    "mult-lb2": "Mult with no root or square",
}


def says_nothing(value: float) -> bool:
    """Whether a bound has left [-1, 1], where every similarity lies anyway."""
    return abs(value) > 1 + TOLERANCE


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
