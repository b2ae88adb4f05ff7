"""What a search is asked for, the best rows so far, and the log of its decisions."""

from typing import NamedTuple

import numpy as np

from cosviz.search.kernels.compiling import inlined
from cosviz.search.kernels.similarity import Doubles, Integers

PIVOT, ROUTING, MEMBER, KEPT, PRUNED, SKIPPED = range(6)
LOG_FIELDS = 6

# Up to this many, the best rows are kept in order. More are kept in a heap, the worst on top.
_FEW = 48


class Goal(NamedTuple):
    """The best `k` rows with a similarity of at least `least`; with k = 0, only how many there are.

    `upper` and `lower` are addresses of `ceilings` functions: for the query, and for its opposite.
    """

    k: int
    least: float
    upper: int
    lower: int


class Answers(NamedTuple):
    """The rows found, query after query, and for each query how many were found and how many evaluated.

    If `log` has any lines, they receive the decisions for a single query, and `log[0, 0]` their number.
    """

    indices: Integers
    similarities: Doubles
    sizes: Integers
    evaluated: Integers
    log: Doubles


class Best(NamedTuple):
    """The best rows so far lie in the answers from `start` on. A row below `threshold` cannot join them."""

    start: int
    size: int
    threshold: float


@inlined
def note(log: Doubles, kind: int, node: int, position: int, value: float, best: Best, entered: bool) -> None:
    if len(log):
        log[0, 0] += 1
        line = log[int(log[0, 0])]
        line[0], line[1], line[2] = kind, node, position
        line[3], line[4], line[5] = value, best.threshold, entered


@inlined
def admits(answers: Answers, goal: Goal, best: Best, value: float, index: int) -> bool:
    """Does this row belong among the best so far? Of two equally similar rows the lower index wins."""
    if value != best.threshold or goal.k == 0 or best.size < goal.k:
        return value >= best.threshold
    return bool(index < answers.indices[best.start + (goal.k - 1 if goal.k <= _FEW else 0)])


@inlined
def admit(answers: Answers, goal: Goal, best: Best, value: float, index: int) -> Best:
    """Add a row that `admits` allows, in place of the worst if there are k already."""
    if goal.k == 0:
        return Best(best.start, best.size + 1, best.threshold)
    values, indices = answers.similarities[best.start :], answers.indices[best.start :]
    size = min(best.size + 1, goal.k)
    if goal.k <= _FEW:
        _insert(values, indices, size - 1, value, index)
        worst = values[size - 1]
    else:
        if best.size == goal.k:
            _sink(values, indices, size, 0, value, index)
        else:
            values[best.size], indices[best.size] = value, index
            if size == goal.k:
                _heapify(values, indices, size)
        worst = values[0]
    return Best(best.start, size, worst if size == goal.k else best.threshold)


@inlined
def finish(answers: Answers, goal: Goal, best: Best, slot: int, evaluated: int) -> int:
    """Put one query's rows in order, best first, and say where those of the next query start."""
    answers.sizes[slot], answers.evaluated[slot] = best.size, evaluated
    if goal.k > _FEW:
        values, indices = answers.similarities[best.start :], answers.indices[best.start :]
        _heapify(values, indices, best.size)
        for last in range(best.size - 1, 0, -1):
            value, index = values[last], indices[last]
            values[last], indices[last] = values[0], indices[0]
            _sink(values, indices, last, 0, value, index)
    return best.start + min(best.size, goal.k)


@inlined
def _worse(value: float, index: int, other_value: float, other_index: int) -> bool:
    return value < other_value or (value == other_value and index > other_index)


@inlined
def _insert(values: Doubles, indices: Integers, last: int, value: float, index: int) -> None:
    place, one = np.uint64(last), np.uint64(1)
    while place and _worse(values[place - one], indices[place - one], value, index):
        values[place], indices[place] = values[place - one], indices[place - one]
        place -= one
    values[place], indices[place] = value, index


@inlined
def _sink(values: Doubles, indices: Integers, size: int, place: int, value: float, index: int) -> None:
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
def _heapify(values: Doubles, indices: Integers, size: int) -> None:
    for place in range(size // 2 - 1, -1, -1):
        _sink(values, indices, size, place, values[place], indices[place])
