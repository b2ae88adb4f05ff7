"""Queries that leave many rows to evaluate: for a large k, a wide range, or a crowd of equal rows.

One query after another would fetch each row anew and keep a heap. Here they share the rows, and NumPy sorts.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from cosviz.search.kernels.answers import Answers, Goal
from cosviz.search.kernels.flat_search import Estimates, Lists
from cosviz.search.kernels.similarity import Doubles, Integers, Positions, Singles

# `evaluate_reaching`, which has been given the rows and the queries.
Evaluate: TypeAlias = Callable[[Singles, Singles, Lists], None]
# One query's evaluated rows: their positions and similarities.
Hits: TypeAlias = tuple[Positions, Doubles]


def answer_together(
    evaluate: Evaluate, order: Positions, turns: Integers, goal: Goal, estimates: Estimates, answers: Answers
) -> int:
    """Answer the queries that there is room for, and return how many. `order` must ascend."""
    ceilings, k = estimates.ceilings, goal.k
    answers.evaluated[turns] = 0

    def reaching(limits: Any) -> list[Hits]:
        """For each query, the rows not yet evaluated whose ceilings reach its limit."""
        least = np.full(len(turns), limits, np.float32)
        counts = [np.count_nonzero(line >= limit) for line, limit in zip(ceilings, least, strict=True)]
        ends = np.cumsum(counts, dtype=np.int64)
        positions, similarities = np.empty(ends[-1], np.int32), np.empty(ends[-1])
        evaluate(ceilings, least, Lists(ends - counts, positions, similarities))
        answers.evaluated[turns] += counts
        return [(positions[start:end], similarities[start:end]) for start, end in pairwise([0, *ends])]

    if k == 0:
        inside = estimates.opposite <= np.float32(-goal.least - estimates.margin)
        np.putmask(ceilings, inside, np.nan)
        for query, line, hits in zip(turns, inside, reaching(goal.least - estimates.margin), strict=True):
            answers.sizes[query] = np.count_nonzero(line) + np.count_nonzero(hits[1] >= goal.least)
        return len(turns)

    passes, thresholds = [], np.full(len(turns), goal.least)
    if goal.least == -np.inf:  # the k highest ceilings go first, and give a threshold for the others
        highest = reaching([_kth_highest(line[: len(order)], k) for line in ceilings])
        passes.append([_among_the_best(hits, -np.inf, k) for hits in highest])
        thresholds[:] = [similarities.min() for _, similarities in passes[0]]
    others = zip(reaching(thresholds - estimates.margin), thresholds, strict=True)
    passes.append([_among_the_best(hits, least, k) for hits, least in others])

    used = 0
    for turn, (query, *parts) in enumerate(zip(turns, *passes, strict=True)):
        positions, similarities = map(np.concatenate, zip(*parts, strict=True))
        best = _best_first(positions, similarities)[:k]
        start = query * k if goal.least == -np.inf else used
        if (used := start + len(best)) > len(answers.indices):
            return turn
        answers.indices[start:used] = order.take(positions[best])
        answers.similarities[start:used], answers.sizes[query] = similarities[best], len(best)
    return len(turns)


def _kth_highest(values: Any, k: int) -> Any:
    return np.partition(values, -k)[-k]


def _among_the_best(hits: Hits, least: float, k: int) -> Hits:
    """Drop what is below `least` or cannot be among the best k. Of equals, the first ones stay."""
    positions, similarities = hits
    if len(positions) > k:
        least = max(least, _kth_highest(similarities, k))
    kept = np.append(np.flatnonzero(similarities > least), np.flatnonzero(similarities == least)[:k])
    return positions[kept], similarities[kept]


def _best_first(positions: Positions, similarities: Doubles) -> Integers:
    """Of equals, the lowest position comes first. A stable sort would take several times as long."""
    places = np.argsort(-similarities)
    differs = np.diff(similarities[places], prepend=2.0) != 0
    if differs.all():
        return places
    return places[np.argsort(np.cumsum(differs, dtype=np.int64) << 32 | positions[places])]
