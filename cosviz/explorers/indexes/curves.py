"""Pruning rates as curves against the dimension, the size, k or the number of pivots."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from cosviz.drawing.pictures import Chart
from cosviz.measure.pruning import Measurement
from cosviz.search import INDEXES
from cosviz.widgets.explorer import Table


def drawing(measured: Sequence[Measurement], along: str, title: str, mark: float | None = None) -> Markup:
    """The field `along` is on a logarithmic axis. `mark` is where the visitor's data lies on it."""
    values = sorted({getattr(one, along) for one in measured})
    ends = [*(values or [1]), *([mark] if mark else [])]
    span = min(ends) / 1.1, max(ends) * 1.1
    width, label = (400, "pruned") if along == "pivots" else (270, "")  # the others share a row
    ticks = values[::-2][::-1] if along == "size" else values
    chart = Chart(span, (0, 1), title, label, x_ticks=ticks, y_unit="%", log="x", size=(width, 240))
    for index in dict.fromkeys(one.index for one in measured):
        own = [one for one in measured if one.index == index]
        across, rate, low, high = np.array([row[1:] for row in numbers(own, along)[1]]).T
        look = "cv-together" if index == "projection" else "cv-one-by-one"
        chart.band(across, low, high, classes=look)
        chart.curve(across, rate, classes=look)
        chart.dots(across, rate, classes=look, label=INDEXES[index].label)
    if mark:
        chart.rule(x=mark, colour="z", dashed=True)
    return chart.markup()


def numbers(measured: Sequence[Measurement], along: str) -> Table:
    fields = ("index", along, "pruning_rate", "rate_low", "rate_high")
    return fields, ([getattr(one, field) for field in fields] for one in measured)
