"""The numbers behind a plotly figure, as one long table."""

from collections.abc import Iterator
from itertools import repeat
from typing import Any

import numpy as np


def numbers_of(figure: Any) -> tuple[list[str], list[tuple[Any, ...]]]:
    """A header and rows: one for each point and each bar, and a longer one for each cell of a map."""
    rows = [row for trace in figure.data for row in _points(trace)]
    axes = figure.layout.scene if figure.layout.scene.xaxis.title.text else figure.layout
    names = [axes.xaxis.title.text or "horizontal", axes.yaxis.title.text or "vertical"]
    return ["series", *names, _values_name(figure)][: max(map(len, rows), default=3)], rows


def _values_name(figure: Any) -> str:
    bars = [
        figure.layout.coloraxis.colorbar,
        *(trace.colorbar for trace in figure.data if "colorbar" in trace),
    ]
    titles = (each.title.text for each in (figure.layout.scene.zaxis, *bars))
    return next(filter(None, titles), "value")


def _points(trace: Any) -> Iterator[tuple[Any, ...]]:
    axes = [np.asarray(trace[axis]) for axis in "xyz" if axis in trace and trace[axis] is not None]
    if not axes:
        return iter(())
    if len(axes) == 3 and axes[0].ndim == 1 and axes[2].ndim == 2:
        axes[:2] = np.meshgrid(*axes[:2])
    rows = zip(repeat(trace.name or ""), *(axis.ravel().tolist() for axis in axes), strict=False)
    has_breaks = any(axis.dtype == object for axis in axes)  # None lifts the pen
    return (row for row in rows if None not in row[1:3]) if has_breaks else rows
