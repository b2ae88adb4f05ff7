"""The intervals that an index leaves for one query: narrowed by more pivots, or by more bits."""

from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.drawing.markup import fixed
from cosviz.drawing.pictures import Chart
from cosviz.measure.splits import Split
from cosviz.search import BruteForce, ProjectionIndex
from cosviz.search.quantized import rounded_interval
from cosviz.widgets.explorer import Table

_ROWS_SHOWN = 50
_VALUES_ROUNDED = 400_000


class Ranking(NamedTuple):
    """The rows by their similarity to the first query, and the k-th of those similarities."""

    rows: Any
    similarities: Floats
    threshold: float

    def spread(self, count: int) -> Any:
        """So many places, evenly from the first to the last."""
        return np.unique(np.linspace(0, len(self.rows) - 1, count).astype(int))


class Intervals(NamedTuple):
    """The share of rows ruled out, and the intervals of some rows around their actual similarities."""

    pruning_rate: float
    least: Floats
    actual: Floats
    most: Floats
    threshold: float

    @property
    def mean_width(self) -> float:
        return float(np.mean(self.most - self.least))

    def table(self) -> Table:
        return ("lower", "similarity", "upper"), np.column_stack(self[1:4]).tolist()


def ranking_of(split: Split, k: int) -> Ranking:
    found = BruteForce(split.vectors).knn(split.queries[[0]], len(split.rows))
    similarities = np.ravel(found.similarities)
    return Ranking(np.ravel(found.indices), similarities, float(similarities[:k][-1]))


def by_pivots(split: Split, ranking: Ranking, pivots: int, k: int, seed: int) -> Intervals:
    index, shown = ProjectionIndex(split.vectors, pivots, seed), ranking.spread(_ROWS_SHOWN)
    least, most = (limit[ranking.rows[shown]] for limit in index.intervals(split.queries[[0]]))
    rate = index.knn(split.queries, k).pruning_rate
    return Intervals(rate, least, ranking.similarities[shown], most, ranking.threshold)


def by_bits(split: Split, ranking: Ranking, bits: int) -> Intervals:
    """The rate is for the first query, on as many rows as a slider has time for."""

    def limits(places: Any) -> tuple[Floats, Floats]:
        query, rows = split.queries[[0]], split.vectors[ranking.rows[places]]
        if hasattr(rows, "nnz"):
            used = np.union1d(query.indices, rows.indices)
            query, rows = query[:, used].toarray(), rows[:, used].toarray()
        return rounded_interval(query, rows, bits)

    shown = ranking.spread(_ROWS_SHOWN)
    counted = ranking.spread(max(2 * _ROWS_SHOWN, _VALUES_ROUNDED // split.vectors.shape[1]))
    least, most = limits(shown)
    rate = float(np.mean(limits(counted)[1] < ranking.threshold))
    return Intervals(rate, least, ranking.similarities[shown], most, ranking.threshold)


def shrinking(least: Floats, actual: Floats, most: Floats, threshold: float) -> Markup:
    """Some rows' intervals around their actual similarity to one query, against that query's threshold."""
    across, is_pruned = np.linspace(1, 99, len(actual)), most < threshold
    chart = Chart(
        (0, 100),
        (-1, 1),
        "rows, from the most to the least similar",
        "sim(x,y)",
        x_ticks=(),
        size=(400, 260),
        description=f"The intervals of {len(actual)} rows; {is_pruned.sum()} lie wholly under the threshold",
    )
    for rows, colour, label in (
        (~is_pruned, "evaluated", "to compare"),
        (is_pruned, "pruned", "ruled out"),
    ):
        chart.bars(
            across[rows] - 0.65,
            across[rows] + 0.65,
            least[rows] - 0.004,
            most[rows] + 0.004,
            colour=colour,
            label=label,
        )
    chart.curve(across, actual, colour="z", width=1.5, label="true similarity")
    chart.rule(y=threshold, colour="z", dashed=True)
    chart.text(
        100,
        threshold,
        f"threshold {fixed(threshold, 2)}",
        anchor="end",
        shift=(0, 10 if threshold < 0.8 else -10),
        colour="z",
    )
    return chart.markup()
