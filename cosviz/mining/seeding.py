"""k-means++ (Arthur and Vassilvitskii, 2007) in its greedy form, with 1 − sim as the squared distance."""

from functools import partial
from typing import Any

import numpy as np

from cosviz import progress
from cosviz.mining.join_kernels import similarities_of
from cosviz.mining.points import Points
from cosviz.search.kernels.answers import Goal
from cosviz.search.kernels.compiling import COMPILED
from cosviz.search.kernels.similarity import Doubles, Integers, rounding_error
from cosviz.search.quantized import QuantizedIndex
from cosviz.search.rows import rows_at
from cosviz.search.workers import ALONE, Workers, spans

_JUDGES = 1024
_BOUND_FROM_K = 256
_CLEAR_LEAD = 1e-8
_DRAWS_PER_CANDIDATE = 4
_PRODUCTS_AT_ONCE = 1 << 18


def kmeans_plus_plus(points: Points, k: int, seed: int, workers: Workers = ALONE) -> Doubles:
    """Each centre is the best of a few rows, drawn in proportion to 1 − their similarity to the nearest.

    A pass over all rows for each centre would outlast the clustering. So rows are drawn by outdated weights,
    and kept with the chance new weight / old weight, which gives the same distribution; the weights are
    renewed only when too few are kept. The best candidate is the one that helps a sample of rows most.
    """
    random, candidates = np.random.default_rng(seed), _candidates_for(k)
    centres = np.zeros((k, points.dimension), order="F" if points.sparse else "C")
    centres[0] = points.dense([random.integers(points.size)])
    judges = _Judges(points, random.permutation(points.size)[: max(_JUDGES, 4 * k)], centres[0], k)
    weights, ladder = np.full(points.size, np.inf), np.empty(0)
    chosen, weighed, outdated = 1, 0, True
    while chosen < k:
        if outdated and weighed < chosen:
            recent = np.ascontiguousarray(centres[weighed:chosen].T)
            parts = spans(points.size, 1 + _PRODUCTS_AT_ONCE // max(chosen - weighed, 16))
            for _ in workers.map(partial(_lower_weights, points, recent, weights), parts):
                progress.report("Choosing the starting centres", chosen / k)
            ladder, weighed = np.cumsum(weights), chosen
            if ladder[-1] == 0:  # fewer directions than centres: the rest repeat one, and lose every tie
                centres[chosen:] = centres[0]
                break
        drawn = ladder.searchsorted(ladder[-1] * (1 - random.random(_DRAWS_PER_CANDIDATE * candidates)))
        needed = random.random(len(drawn)) * weights[drawn]
        for tried in (candidates + 4, len(drawn)):  # the first few are enough, most of the time
            current = _weights(points, _products(points, drawn[:tried], centres, slice(weighed, chosen)))
            kept = np.flatnonzero(needed[:tried] < np.minimum(weights[drawn[:tried]], current))[:candidates]
            if len(kept) == candidates:
                break
        if outdated := len(kept) < candidates and weighed < chosen:
            continue
        centres[chosen], chosen = points.dense([judges.choose(drawn[kept])]), chosen + 1
        progress.report("Choosing the starting centres", chosen / k)
    return np.ascontiguousarray(centres)


class _Judges:
    """A sample of the rows, and each one's similarity to its nearest centre."""

    def __init__(self, points: Points, rows: Integers, first_centre: Doubles, k: int) -> None:
        self._points, self._rows, self._matrix = points, rows, points.matrix[rows]
        self._nearest = self._matrix @ first_centre
        self._index = QuantizedIndex(self._matrix) if COMPILED and k >= _BOUND_FROM_K else None

    def choose(self, offered: Integers) -> int:
        """Take the row that raises the sum of those similarities most."""
        best = None if self._index is None else self._by_ceilings(self._index, offered)
        if best is None:
            improved = np.maximum(self._matrix @ self._points.dense(offered).T, self._nearest[:, np.newaxis])
            self._nearest = improved[:, best := improved.sum(axis=0).argmax()]
        return int(offered[best])

    def _by_ceilings(self, index: QuantizedIndex, offered: Integers) -> Any:
        """Only a judge whose ceiling tops its nearest centre can gain. None if rounding would decide."""
        asked, size = rows_at(self._points.rows, offered), len(self._rows)
        ceilings, _, margin, _ = index._estimates(asked, 0, len(offered), Goal(1, -np.inf, 0, 0))
        reaching = np.flatnonzero(ceilings[:, :size] >= (self._nearest - margin).astype(np.float32))
        (offers, judges), similarities = np.divmod(reaching, size), np.empty(len(reaching))
        similarities_of(self._points.rows, offered[offers], self._rows[judges], similarities)
        gains = np.bincount(offers, np.maximum(similarities - self._nearest[judges], 0), len(offered))
        best = gains.argmax()
        if (offered[gains > gains[best] - _CLEAR_LEAD] != offered[best]).any():
            return None
        np.maximum.at(self._nearest, judges[offers == best], similarities[offers == best])
        return best


def _candidates_for(k: int) -> int:
    return 2 + int(np.log(k))


def _lower_weights(points: Points, centres: Doubles, weights: Doubles, span: slice) -> None:
    np.minimum(weights[span], _weights(points, points.matrix[span] @ centres), out=weights[span])


def _products(points: Points, rows: Integers, centres: Doubles, some: slice) -> Doubles:
    """For a part of the centres, SciPy would first copy them."""
    return (
        (points.matrix[rows] @ centres.T)[:, some] if points.sparse else points.matrix[rows] @ centres[some].T
    )


def _weights(points: Points, products: Doubles) -> Doubles:
    """`products` has a column for each centre. A row that repeats one of them weighs nothing."""
    distances = 1 - products.max(axis=1, initial=-np.inf)
    return np.where(distances > rounding_error(points.rows), distances, 0.0)
