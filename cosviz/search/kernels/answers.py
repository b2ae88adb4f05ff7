"""What a search is asked for, the best rows so far, and the log of its decisions."""

from typing import NamedTuple

import numpy as np

from cosviz.search.kernels.compiling import inlined
from cosviz.search.kernels.machine import FEW, insert_sorted
from cosviz.search.kernels.similarity import Doubles, Integers, Positions

PIVOT, ROUTING, MEMBER, KEPT, PRUNED, SKIPPED = range(6)
LOG_FIELDS = 6


class Goal(NamedTuple):
    """The best `k` rows with a similarity of at least `least`; with k = 0, only how many there are.

    `upper` and `lower` are addresses of `ceilings` functions: for the query, and for its opposite.
    """

    k: int
    least: float
    upper: int
    lower: int


class Answers(NamedTuple):
    """The rows found, and for each query how many were found and how many evaluated.

    Without a threshold each query finds k rows, which lie from query · k on. With one, the rows of a call's
    queries follow one another. If `log` has any lines, they receive a single query's decisions, and
    `log[0, 0]` their number.
    """

    indices: Integers
    similarities: Doubles
    sizes: Integers
    evaluated: Integers
    log: Doubles


class Leaders(NamedTuple):
    """The best rows so far: in order if k is at most FEW, else a heap with the worst on top."""

    similarities: Doubles
    indices: Positions
    k: int


class Best(NamedTuple):
    """How many leaders there are. A row below `threshold` cannot join them."""

    size: int
    threshold: float


def leaders_for(k: int) -> Leaders:
    return Leaders(np.empty(max(k, FEW)), np.empty(max(k, FEW), np.int32), k)


@inlined
def note(log: Doubles, kind: int, node: int, position: int, value: float, best: Best, entered: bool) -> None:
    if len(log):
        log[0, 0] += 1
        line = log[int(log[0, 0])]
        line[0], line[1], line[2] = kind, node, position
        line[3], line[4], line[5] = value, best.threshold, entered


@inlined
def begin(leaders: Leaders, least: float) -> Best:
    for place in range(FEW):
        leaders.similarities[place], leaders.indices[place] = -np.inf, 2**31 - 1
    return Best(0, least)


@inlined
def offer(leaders: Leaders, best: Best, value: float, index: int) -> Best:
    """Let a row replace the worst leader if it is better. Of two equally similar, the lower index is."""
    values, indices, k = leaders
    if k == 0:
        return Best(best.size + 1, best.threshold)
    if k <= FEW:
        insert_sorted(values, indices, value, index)
        return Best(min(best.size + 1, k), max(best.threshold, values[np.uint64(k - 1)]))
    if best.size < k:
        values[best.size], indices[best.size] = value, index
        if best.size + 1 < k:
            return Best(best.size + 1, best.threshold)
        _heapify(leaders, k)
    elif _worse(values[0], indices[0], value, index):
        _sink(leaders, k, 0, value, index)
    return Best(k, values[0])


@inlined
def offer_noted(
    leaders: Leaders,
    best: Best,
    value: float,
    order: Positions,
    log: Doubles,
    kind: int,
    node: int,
    position: int,
) -> Best:
    """`offer` the row at a position, whatever its similarity, and log that it was evaluated."""
    if len(log):
        worst = leaders.indices[leaders.k - 1 if leaders.k <= FEW else 0]
        wins_tie = best.size < leaders.k or order[position] < worst
        entered = value > best.threshold or (value == best.threshold and wins_tie)
        note(log, kind, node, position, value, best, entered)
    return offer(leaders, best, value, order[np.uint64(position)]) if value >= best.threshold else best


@inlined
def put_in_order(leaders: Leaders, size: int) -> None:
    if leaders.k > FEW:
        values, indices, _ = leaders
        _heapify(leaders, size)
        for last in range(size - 1, 0, -1):
            value, index = values[last], indices[last]
            values[last], indices[last] = values[0], indices[0]
            _sink(leaders, last, 0, value, index)


@inlined
def finish(
    answers: Answers, used: int, goal: Goal, query: int, leaders: Leaders, best: Best, evaluated: int
) -> int:
    """Write down one query's answer, and return how much of the room for rows this call has `used` now."""
    answers.sizes[query], answers.evaluated[query] = best.size, evaluated
    size = min(best.size, goal.k)
    put_in_order(leaders, size)
    start = query * goal.k if goal.least == -np.inf else used
    for place in range(size):
        answers.indices[np.uint64(start + place)] = leaders.indices[place]
        answers.similarities[np.uint64(start + place)] = leaders.similarities[place]
    return used + size


@inlined
def _worse(value: float, index: int, other_value: float, other_index: int) -> bool:
    return value < other_value or (value == other_value and index > other_index)


@inlined
def _sink(leaders: Leaders, size: int, place: int, value: float, index: int) -> None:
    values, indices, _ = leaders
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _worse(values[child + 1], indices[child + 1], values[child], indices[child]):
            child += 1
        if _worse(value, index, values[child], indices[child]):
            break
        values[place], indices[place] = values[child], indices[child]
        place = child
    values[place], indices[place] = value, index


@inlined
def _heapify(leaders: Leaders, size: int) -> None:
    for place in range(size // 2 - 1, -1, -1):
        _sink(leaders, size, place, leaders.similarities[place], leaders.indices[place])
