"""Figure 8: where it fails. In many dimensions all angles crowd towards 90°, and z rules out nothing."""

from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Bars, Chart, Integer, coloured, explorer
from cosviz.explorers.start.shared import X, Z, angle, large

_POINTS, _FEWEST, _MOST = 7000, 3, 1000
_EDGES = np.arange(0, 181, 3)


def similarities(dimension: int) -> tuple[Any, Any]:
    """Those of random directions to z and to x, which are the first two axes.

    The other coordinates matter only by their squares' sum, so one draw stands for them all.
    """
    random = np.random.default_rng(0)
    to_z, to_x = random.standard_normal((2, _POINTS))
    length = np.sqrt(to_z**2 + to_x**2 + random.chisquare(dimension - 2, _POINTS))
    return to_z / length, to_x / length


@explorer("Drag to raise the dimension", dimension=Integer(3, "Dimensions", _FEWEST, _MOST))
def dimension(dimension: int) -> Any:
    """In many dimensions all angles crowd towards 90°"""
    to_z, to_x = similarities(dimension)
    angles, reach = np.degrees(np.arccos(to_z)), angle(to_x.max())
    is_out = cosviz.upper(0.0, to_z) < to_x.max()
    every, ruled_out = (
        np.bincount((some / 3).astype(int), minlength=60) for some in (angles, angles[is_out])
    )
    out = int(ruled_out.sum())

    histogram = Chart((0, 180), x_label="the points, by their angle from z", x_unit="°", size=(340, 204))
    histogram.band((90 - reach, 90 + reach), 0, 0.9, colour="x")
    histogram.intervals(90 - reach, 90 + reach, 0.89, size=5, colour="x")
    histogram.text(90, 0.98, "the cap around x", colour="x")
    for counts, colour in ((every, "pruned"), (every - ruled_out, "evaluated")):
        left = _EDGES[:-1][counts > 0]
        heights = np.ceil(counts[counts > 0] * 120 / every.max()) / 155  # so that a single point shows
        histogram.bars(left + 0.3, left + 2.7, 0, heights, colour=colour)

    track = Chart((_FEWEST, _MOST), log="x", size=(340, 90), description="The dimension")
    track.text(_FEWEST, 0.95, f"{large(f'{dimension:,}')} dimensions", anchor="start", shift=(-20, -2))
    track.intervals(_FEWEST, _MOST, 0.25, size=4, colour="pruned")
    track.handle(dimension, 0.25, x="dimension")
    bars = Bars(_POINTS, row=60, size=12, description="How many points must be compared")
    bars.bar(f"{large(f'{_POINTS - out:,}', 'evaluated')} must be compared", None)
    bars.part(_POINTS - out, _POINTS, colour="pruned", label="ruled out unseen")
    bars.part(0, _POINTS - out, colour="evaluated", label="must be compared")

    low, high = np.partition(angles, ends := (_POINTS // 20, -_POINTS // 20))[list(ends)]
    sentence = (
        f"In {dimension:,} dimensions, nine in ten points lie {low:.0f}° to {high:.0f}° from {Z}, and the "
        f"nearest is {coloured(f'{reach:.0f}°', 'x')} from {X}. So {Z} rules out "
        f"{coloured(f'{out:,}' if out else 'none', 'pruned', classes='cosviz-ruled-out')} of the {_POINTS:,}."
    )
    numbers = {"from degrees": _EDGES[:-1], "to degrees": _EDGES[1:], "points": every, "ruled out": ruled_out}
    return histogram, (track, bars), sentence, numbers


class DimensionExplorer(dimension):  # type: ignore[misc, valid-type]
    """Raise the dimension of 7,000 random directions. Setting: `dimension`."""

    @property
    def result(self) -> int:
        """How many points one z rules out, given the best threshold that a search can reach."""
        return int(super().result["ruled out"].sum())

    @property
    def code(self) -> str:
        return (
            "import numpy as np\n\nimport cosviz\n\nrandom = np.random.default_rng(0)\n"
            f"to_z, to_x = random.standard_normal((2, {_POINTS}))  # z and x are the first two axes\n"
            f"length = np.sqrt(to_z**2 + to_x**2 + random.chisquare({self.dimension} - 2, {_POINTS}))\n"
            "result = np.sum(cosviz.upper(0, to_z / length) < np.max(to_x / length))"
        )
