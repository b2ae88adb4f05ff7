"""Figure 4: all the cities that keep their centre without a comparison."""

import numpy as np
from markupsafe import Markup

from cosviz.data.wording import counted
from cosviz.drawing.markup import percent
from cosviz.drawing.pictures import coloured
from cosviz.explorers.clustering.on_globe import K, OnGlobe, against_iterations
from cosviz.explorers.clustering.world import MOST_ITERATIONS, cities
from cosviz.widgets.explorer import Table
from cosviz.widgets.settings import Integer


class SparingExplorer(OnGlobe):
    """Which cities each iteration has to compare. The settings are KMeansExplorer's."""

    _name = "sparing"

    iteration = Integer(7, "Iteration", 1, MOST_ITERATIONS)

    def _counts(self) -> list[tuple[int, int]]:
        """For each iteration so far, the cities compared and the comparisons that took."""
        size = len(cities().labels)
        return [(int(one.compared.sum()), one.comparisons) for one in self._so_far] or [(size, size * K)]

    def _body(self) -> Markup:
        counts, size = self._counts(), len(cities().labels)
        globe = self._globe("The cities on a globe: compared, or spared by their bounds")
        compared = self._so_far[-1].compared if self._so_far else slice(None)
        globe.dots(cities().vectors[compared], classes="cv-evaluated cv-many")
        chart = against_iterations("Share of the cities", self._last, y_unit="%")
        at, share = np.arange(1, len(counts) + 1), np.array(counts)[:, 0] / size
        chart.bars(at - 0.42, at + 0.42, 0, share, colour="evaluated", label="compared")
        chart.bars(
            at - 0.42, at + 0.42, share, 1, colour="pruned", label="keeps its centre with no comparison"
        )
        return self._framed(
            "Press play, or drag a centre",
            f"The cities that iteration {self.iteration} compares",
            (globe, (self._player(), chart)),
            _told(counts, size),
            self._numbers,
        )

    def _numbers(self) -> Table:
        rows = [(at, *counts) for at, counts in enumerate(self._counts(), 1)]
        return ("iteration", "cities compared", "comparisons"), rows


def _told(counts: list[tuple[int, int]], size: int) -> str:
    if len(counts) == 1:
        return f"Nothing is known at first, so {coloured('every city', 'evaluated')} is compared."
    spared = counted(size - counts[-1][0], "city keeps its centre", "cities keep their centre")
    share = 1 - sum(comparisons for _, comparisons in counts) / (len(counts) * size * K)
    return (
        f"{coloured(spared, classes='cosviz-spared')} with no comparison. So far the bounds have "
        f"spared {coloured(percent(share), classes='cosviz-share')} of all comparisons."
    )
