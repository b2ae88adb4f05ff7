"""A bound, or the gap between two, as a plotly heat map or surface."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from cosviz.bounds import Bound, Floats
from cosviz.drawing.theme import SEQUENTIAL, plain, themed
from cosviz.tightness.landscape import Landscape

if TYPE_CHECKING:
    import plotly.graph_objects as go

_ISOLINE_STEP = 0.1
_MOST_LABELLED = 21
COLOUR_BAR = {"thickness": 12, "outlinewidth": 0}


def bound_map(
    bound: str | Bound = "mult",
    against: str | Bound | None = None,
    side: str = "lower",
    start: float = 0,
    clamped: bool = False,
) -> "go.Figure":
    """A heat map over [start, 1]² with isolines every 0.1.

    It shows the `side` ("lower" or "upper") of `bound` or, with `against`, how much looser `bound` is than
    that one. `clamped` cuts each bound off at ±1 first.
    """
    landscape = Landscape(bound, against, side, start, clamped)
    axis, values = landscape.grid(101)
    trace = isolines(axis, values, plain(landscape.title))
    return themed([trace], coloraxis=colour_axis(values), **square_axes(start))


def bound_surface(
    bound: str | Bound = "mult",
    against: str | Bound | None = None,
    side: str = "lower",
    start: float = 0,
    clamped: bool = False,
) -> "go.Figure":
    """What `bound_map` shows, as a surface that can be turned."""
    landscape = Landscape(bound, against, side, start, clamped)
    axis, values = landscape.grid(51)
    surface = {"type": "surface", "x": axis, "y": axis, "z": values, "coloraxis": "coloraxis"}
    return themed(
        [{**surface, "name": plain(landscape.title), "hovertemplate": hover()}],
        coloraxis={**colour_axis(values), "showscale": False},
        scene=scene_of(start, *colour_range(values), "sim(x,y)" if against is None else "gap"),
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )


def scene_of(start: float, low: float, high: float, title: str, height: float = 0.8) -> dict[str, Any]:
    """The layout of a box over [start, 1]², with `title` running from `low` to `high`."""
    axes = {"xaxis": ("sim(x,z)", start, 1), "yaxis": ("sim(z,y)", start, 1), "zaxis": (title, low, high)}
    return {
        **{
            name: {"title": {"text": words}, "range": ends, "nticks": 5}
            for name, (words, *ends) in axes.items()
        },
        "camera": {"eye": {"x": 1.75, "y": -1.27, "z": 1.02}, "center": {"z": -0.15}},
        "aspectmode": "manual",
        "aspectratio": {"x": 1, "y": 1, "z": height},
    }


def isolines(axis: Floats, values: Floats, name: str) -> dict[str, Any]:
    """A trace that is coloured by the figure's `coloraxis`, with a line every 0.1."""
    levels = isoline_levels(values)
    above_all = colour_range(values)[1] + 1
    start, end = (levels[0], levels[-1]) if len(levels) else (above_all, above_all)
    return {
        "type": "contour",
        "x": axis,
        "y": axis,
        "z": np.round(values, 12),
        "name": name,
        "coloraxis": "coloraxis",
        "autocontour": False,
        "contours": {
            "coloring": "heatmap",
            "start": start,
            "end": end,
            "size": round(levels[1] - start, 12) if len(levels) > 1 else _ISOLINE_STEP,
            "showlines": len(levels) > 0,
            "showlabels": 0 < len(levels) <= _MOST_LABELLED,
            "labelfont": {"color": "white", "size": 11},
        },
        "line": {"color": "rgba(255,255,255,0.6)", "width": 0.8},
        "hovertemplate": hover(),
    }


def isoline_levels(values: Floats) -> Floats:
    """The multiples of 0.1 strictly inside the values: at their ends, rounding noise would be traced."""
    low, high = _finite_range(values)
    step = _ISOLINE_STEP if high - low < 20 else (high - low) / 50  # a user's formula can run to any height
    return np.round(np.arange(math.ceil(low / step + 1e-6), math.floor(high / step - 1e-6) + 1) * step, 12)


def colour_range(values: Floats) -> tuple[float, float]:
    """Covers `values`, and at least 0.1, so that rounding noise looks like the nothing it is."""
    low, high = _finite_range(values)
    return low, max(high, low + _ISOLINE_STEP)


def colour_axis(values: Floats) -> dict[str, Any]:
    low, high = colour_range(values)
    bar = {**COLOUR_BAR, "xpad": 6, "ypad": 0}
    return {"colorscale": SEQUENTIAL, "cmin": low, "cmax": high, "colorbar": bar}


def square_axes(start: float, number: str = "") -> dict[str, Any]:
    """The layout of a map over [start, 1]². `number` tells a figure's second map, "2", from its first."""
    shared = {"range": [start, 1], "constrain": "domain", "showgrid": False, "zeroline": False}
    return {
        f"xaxis{number}": {**shared, "title": {"text": "sim(x,z)"}},
        f"yaxis{number}": {**shared, "title": {"text": "sim(z,y)"}, "scaleanchor": f"x{number}"},
    }


def hover(digits: str = ".4f") -> str:
    return f"sim(x,z) %{{x:.2f}}<br>sim(z,y) %{{y:.2f}}<br><b>%{{z:{digits}}}</b><extra></extra>"


def _finite_range(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return (round(float(finite.min()), 12), round(float(finite.max()), 12)) if finite.size else (0.0, 0.0)
