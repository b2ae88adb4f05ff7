"""A flat plotly figure as charts, for a still. plotly's own export would need a browser."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.drawing.pictures import Chart
from cosviz.drawing.theme import PALETTE

_SIZE = (460, 340)


def drawings_of(figure: Any) -> Iterator[Markup]:
    """One for each map, and one for all curves, points and bars."""
    maps = [trace for trace in figure.data if trace.type in ("contour", "heatmap")]
    for trace in maps:
        values = np.concatenate([np.ravel(each.z) for each in maps if each.coloraxis == trace.coloraxis])
        rows, columns = np.shape(trace.z)
        x, y = _numbers(trace.x, columns), _numbers(trace.y, rows)
        chart = _chart(figure, (x[0], x[-1]), (y[0], y[-1]), title=trace.name or "", colour_bar=True)
        chart.heat(trace.z, low=np.nanmin(values), high=np.nanmax(values))
        yield chart.markup()
    if traces := [
        trace for trace in figure.data if trace.type in ("scatter", "scattergl", "bar", "histogram")
    ]:
        yield _marks(figure, traces).markup()


def _marks(figure: Any, traces: Sequence[Any]) -> Chart:
    points = list(map(_points, traces))
    log = "".join(name for name in "xy" if figure.layout[f"{name}axis"].type == "log")
    x, y = np.hstack(points)
    if any("scatter" not in trace.type for trace in traces):
        x, y = np.r_[x, x - _spacing(x) / 2, x + _spacing(x) / 2], np.r_[y, 0]
    chart = _chart(figure, _range(x, "x" in log), _range(y, "y" in log), log=log)
    for place, (trace, (x, y)) in enumerate(zip(traces, points, strict=True)):
        own = ("line" in trace and trace.line.color) or trace.marker.color
        colour = own if isinstance(own, str) and own.startswith("#") else PALETTE[place % len(PALETTE)]
        style: Any = {"colour": colour, "label": trace.name or ""}
        if "scatter" not in trace.type:
            chart.bars(x - 0.45 * _spacing(x), x + 0.45 * _spacing(x), chart.y.low * ("y" in log), y, **style)
        else:
            (chart.curve if "lines" in (trace.mode or "lines") else chart.dots)(x, y, **style)
    return chart


def _chart(figure: Any, x: tuple[float, float], y: tuple[float, float], **options: Any) -> Chart:
    labels = (axis.title.text or "" for axis in (figure.layout.xaxis, figure.layout.yaxis))
    return Chart(x, y, *labels, size=_SIZE, **options)


def _points(trace: Any) -> tuple[Floats, Floats]:
    count = len(trace.y if trace.x is None else trace.x)
    x, y = _numbers(trace.x, count), _numbers(trace.y, count)
    if trace.type != "histogram":
        return x, y
    values = y if trace.x is None else x
    counts, edges = np.histogram(values[np.isfinite(values)], 30)
    return (edges[1:] + edges[:-1]) / 2, counts.astype(float)


def _numbers(values: Any, count: int) -> Floats:
    """Words, dates and a missing axis count from 0."""
    try:
        return np.arange(float(count)) if values is None else np.asarray(values, float)
    except (TypeError, ValueError):
        return np.arange(float(count))


def _spacing(x: Floats) -> float:
    return float(min(np.diff(np.unique(x[np.isfinite(x)])), default=1))


def _range(values: Floats, log: bool) -> tuple[float, float]:
    shown = values[np.isfinite(values) & ((values > 0) | (not log))]
    low, high = (shown.min(), shown.max()) if len(shown) else (1, 1)
    return (low, high) if low < high else (low, low + (abs(low) or 1))
