"""What the paper discusses without a figure: rounding, cancellation, cost and high dimensions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cosviz.bounds import BOUNDS
from cosviz.drawing.theme import ACCENT, NEUTRAL, PALETTE, WRONG, colour, dash, themed
from cosviz.paper.high_dimensions import Concentration, random_points
from cosviz.paper.precision import Cancellation, RoundingErrors
from cosviz.paper.timing import BASELINE, ENGINES, Timing, label, mean_gaps
from cosviz.sphere import similarity

if TYPE_CHECKING:
    import plotly.graph_objects as go

_HEIGHT = 340
_TIME_TICKS = [digit * 10.0**power for power in range(-1, 4) for digit in (1, 2, 5)]
_DISTANCES = {
    "cosine": ("1 − sim", ACCENT, "solid", "circle"),
    "euclidean": ("Euclidean", PALETTE[0], "dash", "x"),
}
_SYMPTOMS = {"spread": "standard deviation ÷ mean", "skewness": "skewness of the counts"}


def rounding_curves(found: RoundingErrors) -> "go.Figure":
    traces = [
        _curve(BOUNDS[name].label, found.below_one, errors, colour(BOUNDS[name]), dash(BOUNDS[name]))
        | {"mode": "lines+markers", "marker": {"symbol": place, "size": 5}}
        for place, (name, errors) in enumerate(found.errors.items())
    ]
    powers = np.log10(np.maximum(list(found.errors.values()), np.finfo(float).eps / 10))
    whole_powers = (np.floor(powers.min()), np.ceil(powers.max()))
    return _log_plot(traces, "1 − sim(x,z)", "worst absolute error").update_yaxes(dtick=1, range=whole_powers)


def cancellation_curves(found: Cancellation) -> "go.Figure":
    traces = [
        _curve("√(2 − 2·sim)", found.angles, found.from_similarity, WRONG, "solid"),
        _curve("‖x − y‖", found.angles, found.from_difference, ACCENT, "dash"),
    ]
    return _log_plot(traces, "angle(x,y), radians", "mean relative error")


def cost_points(timings: Sequence[Timing]) -> "go.Figure":
    """Time against mean gap, for the timings of one engine. Best is the lower left corner."""
    gaps = mean_gaps()
    traces = [
        {
            "type": "scatter",
            "name": label(timing.name),
            "x": [timing.nanoseconds],
            "y": [gaps[timing.name]],
            "error_x": {"array": [timing.spread], "thickness": 1},
            "mode": "markers",
            "marker": {
                "size": 13,
                "symbol": place,
                "color": colour(BOUNDS[timing.name]) if timing.name in BOUNDS else NEUTRAL,
                "opacity": 0.9,
            },
            "hovertemplate": "%{x:.3g} ns, mean raw gap %{y:.3g}",
        }
        for place, timing in enumerate(timings)
        if timing.name in gaps
    ]
    floor = next(timing for timing in timings if timing.name == BASELINE)
    floor_line = {"x0": floor.nanoseconds, "x1": floor.nanoseconds, "y0": 0, "y1": 1, "yref": "paper"}
    return themed(
        traces,
        xaxis={
            "title": f"{ENGINES[floor.engine]}: ns per evaluation",
            "type": "log",
            "tickvals": _TIME_TICKS,
        },
        yaxis={"title": "mean raw gap to Mult on [0, 1]²"},
        shapes=[{"type": "line", "line": {"color": NEUTRAL, "dash": "dot", "width": 1}, **floor_line}],
        legend={"orientation": "v", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top"},
        height=_HEIGHT + 20,
    )


def ranking_points(dimension: int, points: str, seed: int) -> "go.Figure":
    """One point's Euclidean distance to each other point, against their similarity."""
    query, *others = random_points(dimension, points, seed)
    whole_range = np.cos(np.linspace(0, np.pi, 91))
    rule = _curve("√(2 − 2·sim)", whole_range, np.sqrt(2 - 2 * whole_range), NEUTRAL, "dot")
    measured = {
        "type": "scatter",
        "name": "measured",
        "x": similarity(query, others),
        "y": np.linalg.norm(query - np.array(others), axis=1),
        "mode": "markers",
        "marker": {"color": ACCENT, "size": 7, "opacity": 0.45},
        "hovertemplate": "sim %{x:.4f}, distance %{y:.4f}<extra></extra>",
    }
    return themed(
        [rule | {"hovertemplate": None, "hoverinfo": "skip"}, measured],
        xaxis={"title": "similarity to the first point", "range": [-1.04, 1.04], "zeroline": False},
        yaxis={"title": "Euclidean distance", "range": [-0.05, 2.05]},
        height=_HEIGHT - 30,
    )


def symptom_curves(records: Sequence[Concentration], symptom: str, marked: int | None = None) -> "go.Figure":
    """The "spread" or the "skewness" against the dimension, under both distances."""
    dimensions = [record.dimension for record in records]
    traces = [
        _curve(name, dimensions, [getattr(getattr(record, key), symptom) for record in records], tone, dashes)
        | {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}, "hovertemplate": "%{y:.3f}"}
        for key, (name, tone, dashes, symbol) in _DISTANCES.items()
    ]
    mark = {"type": "line", "x0": marked, "x1": marked, "y0": 0, "y1": 1, "yref": "paper"}
    highest = max(3 if symptom == "skewness" else 0, *(max(trace["y"]) for trace in traces))
    return themed(
        traces,
        xaxis={"title": "dimension", "type": "log", "tickvals": dimensions[::2]},
        # With a fixed least height, noise around 0 does not look like a trend.
        yaxis={"title": _SYMPTOMS[symptom], "rangemode": "tozero", "autorangeoptions": {"include": highest}},
        shapes=[mark | {"line": {"color": NEUTRAL, "dash": "dot", "width": 1}}] if marked else [],
        hovermode="x unified",
        height=_HEIGHT - 30,
    )


def _curve(name: str, x: Any, y: Any, tone: str, dashes: str) -> dict[str, Any]:
    style = {"color": tone, "dash": dashes, "width": 2.5}
    return {
        "type": "scatter",
        "name": name,
        "x": x,
        "y": y,
        "mode": "lines",
        "line": style,
        "hovertemplate": "%{y:.1e}",
    }


def _log_plot(traces: list[dict[str, Any]], across: str, up: str) -> "go.Figure":
    axis = {"type": "log", "exponentformat": "e", "hoverformat": ".1e"}
    return themed(
        traces,
        xaxis={"title": across, "autorange": "reversed", **axis},
        yaxis={"title": up, **axis},
        hovermode="x unified",
        height=_HEIGHT,
    )
