"""The most similar pairs of a dataset. Exact copies count as one row, so that they hide no near pairs."""

import math
from collections.abc import Iterator
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from cosviz.bounds import Floats
from cosviz.data import Dataset
from cosviz.mining import pairs
from cosviz.mining.points import Points
from cosviz.mining.self_join import TooManyPairs
from cosviz.widgets.exported import at_export, is_small

_WANTED_PAIRS, _MOST_PAIRS = 5000, 50_000
_PROBES, _MOST_PROBED = 200, 20_000


class NearPairs(NamedTuple):
    """All pairs from `floor` up, the most similar first. A row in `copies` stands for all those listed."""

    floor: float
    ends: Any
    similarities: Floats
    pruning_rate: float
    copies: dict[int, list[int]]

    @property
    def digits(self) -> int:
        """The decimals that give 100 to 1,000 steps from the floor to 1."""
        return 2 - math.floor(math.log10(1 - self.floor))

    def telling_similarity(self, rows: int) -> float:
        """A round one at which about one row in twenty has a near partner."""
        if not len(self.ends):
            return self.floor
        value = float(self.similarities[min(rows // 40, len(self.ends) // 4)])
        return max(rounded_down(value, self.digits), self.floor)

    def above(self, least: float) -> int:
        return int(np.count_nonzero(self.similarities >= least))

    def count(self, least: float) -> int:
        """The number of pairs that `rows` gives."""
        ends = self.ends[: self.above(least)].tolist()
        near = sum(len(self._equal_to(one)) * len(self._equal_to(other)) for one, other in ends)
        return near + sum(math.comb(len(rows), 2) for rows in self.copies.values())

    def rows(self, least: float) -> Iterator[tuple[int, int, float]]:
        """Every pair of rows that reaches `least`, with all copies."""
        yield from ((*pair, 1.0) for rows in self.copies.values() for pair in combinations(rows, 2))
        for ends, value in zip(self.ends.tolist(), self.similarities[: self.above(least)], strict=False):
            yield from ((min(pair), max(pair), float(value)) for pair in product(*map(self._equal_to, ends)))

    def _equal_to(self, row: int) -> list[int]:
        return self.copies.get(row, [row])


def rounded_down(value: float, digits: int) -> float:
    """So that a pair stays on its side of a threshold, and under 1."""
    return math.floor(value * 10.0**digits) / 10.0**digits


@at_export("the pairs", live=lambda dataset, _: is_small(dataset.vectors))
def near_pairs(dataset: Dataset, floor: float | None) -> Iterator[NearPairs | str]:
    """Without a `floor`, the few thousand most similar pairs. Of too many, their number in words."""
    distinct, copies = _distinct_rows(Points(dataset.vectors))
    vectors = dataset.vectors[distinct] if len(distinct) < len(dataset.labels) else dataset.vectors
    for least in _floors_for(vectors) if floor is None else [floor]:
        try:
            found = pairs(vectors, least, max_pairs=_MOST_PAIRS)
        except TooManyPairs as refusal:
            too_many = refusal.size_in_words
        else:
            ends = distinct[np.column_stack((found.first, found.second))]
            yield NearPairs(least, ends, found.similarities, found.pruning_rate, copies)
            return
    yield too_many


def _distinct_rows(points: Points) -> tuple[Any, dict[int, list[int]]]:
    """The first row of each direction, and the groups of copies, largest first. Three projections tell."""
    keys = np.round(points.matrix @ np.random.default_rng(0).normal(size=(points.dimension, 3)), 9)
    groups: dict[tuple[float, ...], list[int]] = {}
    for row, key in zip(points.kept.tolist(), keys.tolist(), strict=True):
        groups.setdefault(tuple(key), []).append(row)
    copies = sorted((rows for rows in groups.values() if len(rows) > 1), key=len, reverse=True)
    return np.array([rows[0] for rows in groups.values()]), {rows[0]: rows for rows in copies}


def _floors_for(vectors: Any) -> list[float]:
    """A round similarity that the wanted number of pairs reach in a sample; then higher ones, for ties."""
    points = Points(vectors[:: -(-vectors.shape[0] // _MOST_PROBED)])
    probes = np.arange(0, points.size, -(-points.size // _PROBES))
    similarities = points.matrix @ points.dense(probes).T
    similarities[probes, np.arange(len(probes))] = -1
    share = min(_WANTED_PAIRS / max(math.comb(vectors.shape[0], 2), 1), 0.5)
    gap = 1 - float(np.quantile(similarities, 1 - share, method="lower"))
    gaps = dict.fromkeys(max(gap / 2**halvings, 1e-7) for halvings in range(25))
    return [max(round(1 - each, 1 - math.floor(math.log10(each))), -1.0) for each in gaps]
