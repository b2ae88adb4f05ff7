"""What the paper discusses without a figure: rounding, cancellation, cost and high dimensions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cosviz.bounds import BOUNDS, Floats
from cosviz.drawing.pictures import Chart
from cosviz.drawing.pictures.style import Style
from cosviz.paper.high_dimensions import Concentration, random_points
from cosviz.paper.precision import Cancellation, RoundingErrors
from cosviz.paper.timing import BASELINE, ENGINES, Timing, label, mean_gaps
from cosviz.sphere import similarity

_SIZE = (260, 240)  # three share a row
_GUIDE: Any = {"colour": "grey", "dashed": True}
_BESIDE = ((10, -9), (10, 9), (-10, 9))  # for the numbers of three forms of Mult, which take about as long
_SYMPTOMS = {"spread": "standard deviation ÷ mean", "skewness": "skewness of the counts"}


class _Plot(Chart):
    def _mark(self, shape: str, kind: str = "", style: Style = {}, points: Any = ()) -> None:  # noqa: B006
        """A mark without a label only guides the eye, and stays out of a saved table."""
        super()._mark(shape, kind, style, points if "label" in style else ())


def rounding_curves(found: RoundingErrors) -> Chart:
    chart = _errors_chart(found.below_one, [*found.errors.values()], "1 − sim(x,z)", "worst absolute error")
    for name, errors in found.errors.items():
        chart.curve(found.below_one, errors, colour=name, label=BOUNDS[name].label)
        chart.dots(found.below_one, errors, size=4, colour=name)
    return chart


def cancellation_curves(found: Cancellation) -> Chart:
    both = [found.from_similarity, found.from_difference]
    chart = _errors_chart(found.angles, both, "angle(x,y), radians", "mean relative error")
    chart.curve(found.angles, found.from_similarity, colour="red", label="√(2 − 2·sim)")
    chart.curve(found.angles, found.from_difference, dashed=True, label="‖x − y‖")
    return chart


def cost_points(timings: Sequence[Timing]) -> Chart:
    """Time against mean gap, for the timings of one engine. Best is the lower left corner."""
    gaps, floor = mean_gaps(), next(timing for timing in timings if timing.name == BASELINE)
    formulas = [timing for timing in timings if timing.name in gaps]
    times = [timing.nanoseconds for timing in (floor, *formulas)]
    span, highest = (min(times) / 1.5, max(times) * 1.5), max(gaps.values())
    titles = f"{ENGINES[floor.engine]}: ns per evaluation", "mean raw gap to Mult on [0, 1]²"
    chart = _Plot(span, (-0.08 * highest, 1.08 * highest), *titles, log="x", size=(420, 300))
    chart.rule(x=floor.nanoseconds, **_GUIDE)
    for number, timing in enumerate(formulas, 1):
        time, gap, colour = timing.nanoseconds, gaps[timing.name], BOUNDS.get(timing.name, "grey")
        chart.curve((time - timing.spread, time + timing.spread), gap, colour=colour, dashed=False)
        chart.dots(time, gap, size=11, colour=colour, label=f"{number}: {label(timing.name)}")
        chart.text(time, gap, number, shift=_BESIDE[number % 3])
    return chart


def ranking_points(dimension: int, points: str, seed: int) -> Chart:
    """One point's Euclidean distance to each other point, against their similarity."""
    query, *others = random_points(dimension, points, seed)
    whole_range = np.cos(np.linspace(0, np.pi, 91))
    distances = np.linalg.norm(query - np.array(others), axis=1)
    chart = _Plot((-1, 1), (0, 2), "similarity to the first point", "Euclidean distance", size=_SIZE)
    chart.curve(whole_range, np.sqrt(2 - 2 * whole_range), **_GUIDE, label="√(2 − 2·sim)")
    chart.dots(similarity(query, others), distances, size=6, label="measured")
    return chart


def symptom_curves(records: Sequence[Concentration], symptom: str, marked: int | None = None) -> Chart:
    """The "spread" or the "skewness" against the dimension, under both distances."""
    dimensions = [record.dimension for record in records]
    values = np.array([[getattr(each, symptom) for each in (one.cosine, one.euclidean)] for one in records]).T
    # With a fixed least height, noise around 0 does not look like a trend.
    heights = min(1.1 * values.min(), 0), 1.05 * max(values.max(), 3 * (symptom == "skewness"))
    span, titles = (dimensions[0], dimensions[-1]), ("dimension", _SYMPTOMS[symptom])
    chart = _Plot(span, heights, *titles, x_ticks=dimensions[::2], log="x", size=_SIZE)
    chart.rule(x=marked, **_GUIDE)
    chart.curve(dimensions, values[0], label="1 − sim")
    chart.curve(dimensions, values[1], colour="orange", dashed=True, label="Euclidean")
    chart.dots(dimensions, values[1], size=9, ring=True, colour="orange", width=1.5)
    return chart


def _errors_chart(across: Floats, errors: Sequence[Floats], *titles: str) -> Chart:
    """Both axes are logarithmic, and the first falls."""
    powers = np.log10(np.maximum(errors, np.finfo(float).eps / 10))
    heights = 10 ** np.floor(powers.min()), 10 ** np.ceil(powers.max())
    return _Plot((across.max(), across.min()), heights, *titles, log="xy", size=_SIZE)
