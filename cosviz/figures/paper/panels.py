"""Figures 1, 2, 4 and 5, laid out as in the paper, and the map of where each of two bounds wins."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cosviz.bounds import find_bound
from cosviz.drawing.theme import DIVERGING, INK, plain, themed
from cosviz.figures.maps import COLOUR_BAR, bound_map, colour_axis, hover, isolines, square_axes
from cosviz.paper.precision import mult_minus_arccos
from cosviz.tightness.landscape import Landscape
from cosviz.tightness.order import SIMPLIFIED, Comparison

if TYPE_CHECKING:
    import plotly.graph_objects as go

_FIGURE_2 = ("euclidean", "arccos", "mult", *SIMPLIFIED)
_PER_ROW, _POINTS = 3, 101
_BAR_ABOVE = {**COLOUR_BAR, "orientation": "h", "len": 0.8, "yref": "container", "y": 1, "yanchor": "top"}
_BAR_BELOW = {**_BAR_ABOVE, "y": 0, "yanchor": "bottom"}
_ON_COLOUR = {"showarrow": False, "bgcolor": "white", "borderpad": 3, "font": {"color": INK}}


def figure_1(start: float = -1, clamped: bool = True) -> "go.Figure":
    """The Euclidean bound, the Arccos bound and their difference on [start, 1]².

    `clamped` cuts each bound off at -1 first, under which it says nothing.
    """
    panels = [
        (find_bound(name).label, Landscape(name, None, "lower", start, clamped)) for name in _FIGURE_2[:2]
    ]
    panels.append(("Arccos − Euclidean", Landscape("euclidean", "arccos", "lower", start, clamped)))
    traces, layout = _side_by_side(panels)
    traces[2]["coloraxis"] = "coloraxis2"
    figure = themed(
        traces,
        coloraxis=_colours(traces[:2], {**_BAR_ABOVE, "len": 0.5, "x": 0.32}, "lower bound", clamped),
        coloraxis2=_colours(traces[2:], {**_BAR_ABOVE, "len": 0.27, "x": 0.85}, "gap", clamped)
        | {"colorscale": "Magma"},
        margin={"t": 96},
        height=440,
        **layout,
    )
    # From the figure, where plotly has turned the scales' names into their colours.
    bars = {"coloraxis": _BAR_ABOVE, "coloraxis2": _BAR_BELOW}
    narrow = {
        axis: figure.layout[axis].to_plotly_json()
        | {"colorbar": bar | {"title": figure.layout[axis].colorbar.title.to_plotly_json()}}
        for axis, bar in bars.items()
    }
    figure.layout.meta = {"narrow": layout["meta"]["narrow"] | narrow | {"margin": {"t": 96, "b": 116}}}
    return figure


def figure_2(start: float = 0, clamped: bool = True) -> "go.Figure":
    """The six lower bounds of Table 1 on [start, 1]², on one colour scale. `clamped` cuts them off at -1."""
    panels = [(find_bound(name).label, Landscape(name, None, "lower", start, clamped)) for name in _FIGURE_2]
    traces, layout = _side_by_side(panels)
    return themed(
        traces,
        coloraxis=_colours(traces, _BAR_ABOVE, "lower bound", clamped),
        margin={"t": 96},
        height=800,
        **layout,
    )


def figure_4(start: float = 0, clamped: bool = True) -> "go.Figure":
    """What the three simplified bounds give away to Arccos on [start, 1]². `clamped` is as in `figure_1`."""
    panels = [
        (f"Arccos − {find_bound(name).label}", Landscape(name, "arccos", "lower", start, clamped))
        for name in SIMPLIFIED
    ]
    traces, layout = _side_by_side(panels)
    colours = _colours(traces, _BAR_BELOW, "gap", clamped) | {"colorscale": "Magma"}
    return themed(traces, coloraxis=colours, margin={"t": 30, "b": 116}, height=440, **layout)


def figure_5(start: float = 0, dtype: str = "float64") -> "go.Figure":
    """Mult minus Arccos on [start, 1]² in "float64" or "float32": rounding noise, since the two are equal."""
    axis, values = mult_minus_arccos(start, dtype)
    noise = {
        "type": "heatmap",
        "name": "Mult − Arccos",
        "x": axis,
        "y": axis,
        "z": values,
        "zmid": 0,
        "colorscale": DIVERGING,
        "colorbar": {**COLOUR_BAR, "exponentformat": "e", "title": {"text": "difference", "side": "right"}},
        "hovertemplate": hover(".2e"),
    }
    return themed([noise], height=340, **_axes(start))


def comparison_map(comparison: Comparison, start: float) -> "go.Figure":
    """The gap between two bounds. If they have no order, each has a colour where it is the higher one."""
    first, second = comparison.first, comparison.second
    higher, looser = comparison.higher_first
    figure = bound_map(looser, higher, start=start)
    figure.update_layout(_axes(start), height=440, coloraxis_colorscale="Magma", margin_autoexpand=True)
    figure.layout.coloraxis.colorbar.title = {"text": "raw gap", "side": "right"}
    if comparison.first_lead and comparison.second_lead:
        gap = figure.data[0]
        low, high = float(np.nanmin(gap.z)), float(np.nanmax(gap.z))
        # Each side gets its whole half of the scale, or a small lead would look like none.
        stops = np.interp([stop for stop, _ in DIVERGING], (0, 0.5, 1), (0, low / (low - high), 1))
        figure.update_layout(
            coloraxis_colorscale=[(at, tone) for at, (_, tone) in zip(stops, DIVERGING, strict=True)]
        )
        figure.add_contour(
            x=gap.x,
            y=gap.y,
            z=gap.z,
            name="tie",
            contours={"coloring": "none", "start": 0, "end": 0},
            line={"color": INK, "width": 2},
            showlegend=False,
            hoverinfo="skip",
        )
        middle = (start + 1) / 2
        for bound, lead in ((first, comparison.first_lead), (second, comparison.second_lead)):
            corner = {
                "xanchor": "right" if lead.a > middle else "left",
                "yanchor": "top" if lead.b > middle else "bottom",
            }
            figure.add_annotation(
                x=lead.a, y=lead.b, text=f"{plain(bound.label)} wins", **corner, **_ON_COLOUR
            )
    return figure


def _side_by_side(panels: Sequence[tuple[str, Landscape]]) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    traces = []
    grid = {
        "rows": len(panels) // _PER_ROW,
        "columns": _PER_ROW,
        "pattern": "independent",
        "xgap": 0.2,
        "ygap": 0.24,
    }
    # On a phone the page puts what `meta` has under "narrow" in place of the layout's own entries.
    stacked = grid | {"rows": len(panels), "columns": 1}
    layout: dict[str, Any] = {"annotations": [], "grid": grid, "meta": {"narrow": {"grid": stacked}}}
    for place, (title, landscape) in enumerate(panels):
        number = str(place + 1) if place else ""
        traces.append(
            isolines(*landscape.grid(_POINTS), title) | {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        )
        layout |= _axes(landscape.start, number)
        above = {
            "xref": f"x{number} domain",
            "yref": f"y{number} domain",
            "x": 0.5,
            "y": 1,
            "yanchor": "bottom",
        }
        caption = f"({'abcdef'[place]}) <b>{title}</b>"
        layout["annotations"].append({**above, "text": caption, "showarrow": False, "font": {"size": 14}})
    return traces, layout


def _axes(start: float, number: str = "") -> dict[str, Any]:
    return {name: axis | {"dtick": 0.5} for name, axis in square_axes(start, number).items()}


def _colours(
    traces: Sequence[dict[str, Any]], bar: dict[str, Any], what: str, clamped: bool
) -> dict[str, Any]:
    words = f"{what}, after clamping" if clamped else f"raw {what}"
    title = {"text": words, "side": "top", "font": {"size": 13}}
    return colour_axis(np.array([trace["z"] for trace in traces])) | {"colorbar": bar | {"title": title}}
