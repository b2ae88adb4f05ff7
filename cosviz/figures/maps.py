"""A bound, or the gap between two, as a heat map, as a surface, and all bounds side by side."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from cosviz.bounds import BOUNDS, Bound, Floats, find_bound
from cosviz.experiments.landscape import Landscape
from cosviz.figures.theme import SEQUENTIAL, plain, themed

ISOLINE_STEP = 0.1
# Fixed, so that a page can lay its crosshair exactly over the map.
MAP_MARGIN = {"l": 50, "r": 62, "t": 8, "b": 44}
_HOVER = "sim(x,z) %{x:.2f}<br>sim(z,y) %{y:.2f}<br><b>%{z:.4f}</b><extra></extra>"
_COLOUR_BAR = {"thickness": 12, "outlinewidth": 0, "xpad": 6, "ypad": 0}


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
    shared = {
        "range": [start, 1],
        "fixedrange": True,
        "automargin": False,
        "showgrid": False,
        "zeroline": False,
    }
    return themed(
        [isolines(axis, values, plain(landscape.title))],
        coloraxis=colour_axis(values),
        xaxis={"title": {"text": "sim(x,z)"}, **shared},
        yaxis={"title": {"text": "sim(z,y)"}, **shared},
        margin={**MAP_MARGIN, "autoexpand": False},
    )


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
    titles = {"xaxis": "sim(x,z)", "yaxis": "sim(z,y)", "zaxis": "sim(x,y)" if against is None else "gap"}
    scene: dict[str, Any] = {name: {"title": {"text": title}, "nticks": 5} for name, title in titles.items()}
    colours = colour_axis(values)
    scene["zaxis"]["range"] = [colours["cmin"], colours["cmax"]]
    scene["camera"] = {"eye": {"x": 1.55, "y": -1.45, "z": 0.75}, "center": {"z": -0.15}}
    return themed(
        [{**surface, "name": plain(landscape.title), "hovertemplate": _HOVER}],
        coloraxis={**colours, "showscale": False},
        scene={**scene, "aspectmode": "manual", "aspectratio": {"x": 1, "y": 1, "z": 0.8}},
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )


def small_maps(
    against: str | Bound | None = None, side: str = "lower", start: float = 0, clamped: bool = False
) -> "go.Figure":
    """`bound_map` for every bound, on one colour scale."""
    per_row = 4
    rows = math.ceil(len(BOUNDS) / per_row)
    traces: list[dict[str, Any]] = []
    layout: dict[str, Any] = {"annotations": []}
    for place, bound in enumerate(BOUNDS):
        axis, values = Landscape(bound, against, side, start, clamped).grid(61)
        number = str(place + 1) if place else ""
        label = plain(find_bound(bound).label)
        heat = {
            "type": "heatmap",
            "x": axis,
            "y": axis,
            "z": values,
            "zsmooth": "best",
            "coloraxis": "coloraxis",
        }
        traces.append(
            {**heat, "xaxis": f"x{number}", "yaxis": f"y{number}", "name": label, "hovertemplate": _HOVER}
        )
        shared = {"range": [start, 1], "tickvals": [start, 1], "fixedrange": True, "constrain": "domain"}
        is_first = place % per_row == 0
        layout[f"xaxis{number}"] = {
            **shared,
            "title": {"text": "sim(x,z)" if place == (rows - 1) * per_row else ""},
        }
        layout[f"yaxis{number}"] = {
            **shared,
            "scaleanchor": f"x{number}",
            "showticklabels": is_first,
            "title": {"text": "sim(z,y)" if is_first else ""},
        }
        above = {
            "xref": f"x{number} domain",
            "yref": f"y{number} domain",
            "x": 0.5,
            "y": 1,
            "yanchor": "bottom",
        }
        layout["annotations"].append({**above, "text": label, "showarrow": False, "font": {"size": 11}})
    colours = colour_axis(np.array([trace["z"] for trace in traces]))
    grid = {"rows": rows, "columns": per_row, "pattern": "independent", "xgap": 0.14, "ygap": 0.3}
    return themed(traces, coloraxis=colours, grid=grid, **layout)


def isolines(axis: Floats, values: Floats, name: str) -> dict[str, Any]:
    """A trace that is coloured by the figure's `coloraxis`, with a line every 0.1."""
    low, high = _finite_range(values)
    step = ISOLINE_STEP if high - low < 20 else (high - low) / 50  # a user's formula can run to any height
    # Rounding noise around a level would be traced as a tangle of lines.
    levels = {"start": math.ceil(low / step + 1e-6) * step, "end": math.floor(high / step - 1e-6) * step}
    has_lines = levels["start"] <= levels["end"]
    contours = {
        "coloring": "heatmap",
        "showlines": has_lines,
        "size": step,
        "showlabels": has_lines and high - low < 2.1,
    }
    return {
        "type": "contour",
        "x": axis,
        "y": axis,
        "z": np.round(values, 12),
        "name": name,
        "coloraxis": "coloraxis",
        "autocontour": False,
        "contours": {
            **contours,
            **(levels if has_lines else {"start": high + step, "end": high + 2 * step}),
            "labelfont": {"color": "white", "size": 11},
        },
        "line": {"color": "rgba(255,255,255,0.6)", "width": 0.8},
        "hovertemplate": _HOVER,
    }


def colour_axis(values: Floats) -> dict[str, Any]:
    """A scale that covers `values`, and at least 0.1, so that rounding noise looks like the nothing it is."""
    low, high = _finite_range(values)
    return {
        "colorscale": SEQUENTIAL,
        "cmin": low,
        "cmax": max(high, low + ISOLINE_STEP),
        "colorbar": _COLOUR_BAR,
    }


def _finite_range(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return (round(float(finite.min()), 12), round(float(finite.max()), 12)) if finite.size else (0.0, 0.0)
