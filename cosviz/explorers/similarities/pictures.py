"""What several figures of this page draw."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cosviz.authoring import Chart, coloured

X, Y, Z = (coloured(letter, letter) for letter in "xyz")
_MOST_DOTS = 2000


def number(value: float, digits: int = 2) -> str:
    return f"{round(value, digits) + 0:.{digits}f}".replace("-", "−")


def scatter_plots(x: Any, y: Any, z: Any, *, reach: float | None = None) -> list[Chart]:
    """Each pair of three columns, under its correlation. With `reach`, the axes stay still."""
    columns, charts = {X: x, Y: y, Z: z}, []
    for across, up, colour in ((X, Z, "x"), (Z, Y, "y"), (X, Y, "blue")):
        pair = np.array([columns[across], columns[up]])
        pair = (pair - pair.mean(axis=1, keepdims=True)) / pair.std(axis=1, keepdims=True)
        ranges = [(-reach, reach) if reach else (one.min() - 0.2, one.max() + 0.2) for one in pair]
        title = f"{across} with {up}: {coloured(number(np.mean(pair[0] * pair[1])), colour)}"
        chart = Chart(ranges[0], ranges[1], across, up, title=title, x_ticks=(), y_ticks=(), size=(130, 150))
        chart.segments(
            [ranges[0][0]] * 2, [ranges[1][0]] * 2, ranges[0][::-1], ranges[1], colour="grey", width=1
        )
        chart.dots(*pair[:, :: 1 + len(x) // _MOST_DOTS], size=3, colour=colour, opacity=0.65)
        charts.append(chart)
    return charts


def number_line(
    label: str,
    intervals: Mapping[str, tuple[float, float, str]],
    value: float,
    span: Sequence[float] = (-1, 1),
    called: str = "true",
) -> Chart:
    """Each interval, with its colour, under its name; and a mark at the `value`."""
    rows = len(intervals)
    chart = Chart((span[0], span[1]), (-0.5, rows), label, y_ticks=(), size=(340, 74 + 46 * rows))
    is_inside = all(low - 1e-9 <= value <= high + 1e-9 for low, high, _ in intervals.values())
    verdict = "green" if is_inside else "red"
    for row, (name, (low, high, colour)) in enumerate([*intervals.items()][::-1]):
        chart.intervals(low, high, row + 0.25, colour=colour, opacity=0.55)
        chart.segments(value, row + 0.03, value, row + 0.47, colour=verdict, width=4)
        chart.text((low + high) / 2, row + 0.72, f"{name}: {number(low)} to {number(high)}", colour=colour)
    chart.text(value, -0.22, f"{called}: {number(value)}", colour=verdict)
    return chart
