"""Page 02's flat pictures: the maps, and the one or two bounds behind a map."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Bound, Floats
from cosviz.drawing.intervals import introduced
from cosviz.drawing.markup import fixed, tag
from cosviz.drawing.pictures import Chart
from cosviz.figures.maps import colour_range, isoline_levels
from cosviz.tightness.grid import TOLERANCE, grid
from cosviz.tightness.landscape import Landscape
from cosviz.widgets.controls import button, keys

POINTS, SMALL_POINTS = 161, 61
_WIDTH = 400
_FURTHEST = 9  # a user's formula can run to any height


def heat_map(landscape: Landscape, title: str = "", *, lines: bool = True) -> Chart:
    """The `lines` are isolines, every 0.1."""
    square, values, size = (landscape.start, 1), landscape.grid(POINTS)[1], (_WIDTH, _WIDTH)
    chart = Chart(square, square, "sim(x,z)", "sim(z,y)", title=title, equal=True, colour_bar=True, size=size)
    low, high = colour_range(values)
    chart.heat(values, low=low, high=high, levels=isoline_levels(values) if lines else (), label="gap")
    return chart


def small_maps(chosen: Landscape, *bounds: Bound) -> Markup:
    """The same map for other bounds, on one colour scale. Over each lies a button that sets `bound`."""
    grids = [replace(chosen, bound=bound).grid(SMALL_POINTS)[1] for bound in bounds]
    low, high = colour_range(np.array(grids))
    tiles = []
    for bound, values in zip(bounds, grids, strict=True):
        chart = Chart((0, 1), (0, 1), title=bound.label, x_ticks=(), y_ticks=(), equal=True, size=(140, 170))
        chart.heat(values, low=low, high=high)
        state: Any = {"aria_label": bound.label, "aria_pressed": str(bound.name == chosen.bound).lower()}
        tiles.append(tag("div", chart, button(None, "set", {"bound": bound.name}, **state)))
    scale = f"All on one scale, from dark at {fixed(low, 2)} to bright at {fixed(high, 2)}"
    return tag("div.cv-stack", tag("div.cv-tiles", tiles), keys({"cv-as-scale": scale}))


def at_point(landscape: Landscape, a: float, b: float) -> Chart:
    """What each bound allows, as a bar from its limit onwards, with the gap between the limits shaded."""
    (low, high), rows = _room(landscape), len(landscape.bounds)
    chart = Chart((low, high), (rows, 0), "sim(x,y)", y_ticks=(), grid=False, size=(_WIDTH, 52 * rows + 55))
    ends = _limits(landscape, a, b).clip(low, high)
    chart.band((ends[0], ends[-1]), 0.42, rows, colour="grey", opacity=0.25)
    for row, (bound, end) in enumerate(zip(landscape.bounds, ends, strict=True)):
        chart.text(low, row + 0.2, introduced(bound), anchor="start")
        chart.intervals(end, 1 if landscape.side == "lower" else -1, row + 0.62, size=10, colour=bound)
        chart.text(high, row + 0.2, fixed(landscape.limit(bound, a, b)), anchor="end")
    return chart


def cross_section(landscape: Landscape, a: float, b: float) -> Chart:
    """The bounds along sim(z,y) at sim(x,z) = a, with the gap between them shaded."""
    points = section_points(landscape)
    values = _limits(landscape, a, points)
    chart = Chart((landscape.start, 1), _room(landscape), "sim(z,y)", "sim(x,y)", size=(_WIDTH, 230))
    chart.band(points, values[0], values[-1], colour="grey", opacity=0.25)
    for bound, limits in zip(landscape.bounds, values, strict=True):
        chart.curve(points, limits, colour=bound, label=bound.label)
    chart.rule(x=b, colour="z", dashed=True)
    return chart


def section_points(landscape: Landscape) -> Floats:
    return np.cos(np.linspace(np.arccos(landscape.start), 0, 61))


def _limits(landscape: Landscape, a: Floats | float, b: Floats | float) -> Floats:
    """Each bound's values, as far as a drawing can show them."""
    values = [landscape.limit(bound, a, b) for bound in landscape.bounds]
    return np.nan_to_num(values).clip(-_FURTHEST, _FURTHEST)


@lru_cache(maxsize=2)
def _room(landscape: Landscape) -> tuple[int, int]:
    """For the bounds anywhere on the square, so that an axis stands still during a drag."""
    values = _limits(landscape, *grid(landscape.start, 21))
    return min(math.floor(values.min() + TOLERANCE), -1), max(math.ceil(values.max() - TOLERANCE), 1)
