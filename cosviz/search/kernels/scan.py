"""The one search for the indexes without a tree, which give every row a ceiling of its own."""

from typing import NamedTuple

import numpy as np

from cosviz.search.kernels.answers import (
    MEMBER,
    PIVOT,
    SKIPPED,
    Answers,
    Best,
    Goal,
    admit,
    admits,
    finish,
    note,
)
from cosviz.search.kernels.compiling import EFFORT_PER_CALL, inlined, kernel
from cosviz.search.kernels.machine import BLOCK_ROWS, call_ceilings, lowest_bit, rows_reaching
from cosviz.search.kernels.similarity import (
    Doubles,
    Positions,
    Rows,
    Singles,
    effort_per_row,
    rounding_error,
    similarity,
)


class Estimates(NamedTuple):
    """What is known before the scan, one line a query.

    The first rows may be pivots, whose similarities are `known`. Each other row's similarity is at most its
    ceiling plus `margin`. Only counting needs `opposite`, the ceilings for the opposite of the query.
    """

    known: Doubles
    ceilings: Singles
    opposite: Singles
    margin: float


class Shortlist(NamedTuple):
    """Room for the rows with the highest ceilings. `unit` is [1], which makes a dot product a comparison."""

    room: Answers
    unit: Singles


@kernel
def scan_rows(
    order: Positions,
    rows: Rows,
    queries: Rows,
    first: int,
    goal: Goal,
    estimates: Estimates,
    shortlist: Shortlist,
    answers: Answers,
) -> int:
    """Answer queries from number `first` on, and return how many: at least one, at most all of `answers`.

    The rows with the highest ceilings go first, so that the threshold is nearly final for all the others.
    """
    start = effort = 0
    pivots = estimates.known.shape[1]
    for slot in range(len(answers.sizes)):
        if effort > 8 * EFFORT_PER_CALL or start + goal.k > len(answers.indices):
            return slot
        best, evaluated, ceilings = Best(start, 0, goal.least), pivots, estimates.ceilings[slot]
        for position in range(pivots):
            best = _offer(order, PIVOT, position, estimates.known[slot, position], goal, answers, best)
            ceilings[position] = np.nan  # marks a row that is dealt with
        if goal.k == 0:
            inside = _count_inside(ceilings, estimates.opposite[slot], goal.least + estimates.margin)
            best = Best(start, best.size + inside, best.threshold)

        for place in range(_list_highest(ceilings, shortlist)):
            position = shortlist.room.indices[place]
            if ceilings[position] + estimates.margin >= best.threshold:
                value = similarity(queries, first + slot, rows, position)
                best = _offer(order, MEMBER, position, value, goal, answers, best)
                ceilings[position] = np.nan
                evaluated += 1
        for block in range(0, rows.size, BLOCK_ROWS):
            candidates = _reaching(ceilings, block, shortlist, best.threshold - estimates.margin)
            while candidates:
                position = block + lowest_bit(candidates)
                candidates &= candidates - 1
                value = similarity(queries, first + slot, rows, position)
                best = _offer(order, MEMBER, position, value, goal, answers, best)
                ceilings[position] = np.nan
                evaluated += 1
        if len(answers.log):
            for position in range(rows.size):
                if not np.isnan(ceilings[position]):
                    note(answers.log, SKIPPED, 0, position, ceilings[position], best, False)
        start = finish(answers, goal, best, slot, evaluated)
        effort += evaluated * effort_per_row(rows)
    return len(answers.sizes)


@inlined
def _offer(
    order: Positions, kind: int, position: int, value: float, goal: Goal, answers: Answers, best: Best
) -> Best:
    entered = admits(answers, goal, best, value, order[position])
    note(answers.log, kind, 0, position, value, best, entered)
    return admit(answers, goal, best, value, order[position]) if entered else best


@inlined
def _reaching(ceilings: Singles, block: int, shortlist: Shortlist, least: float) -> int:
    """One bit for each row of a block whose ceiling is at least `least`."""
    if block + BLOCK_ROWS <= len(ceilings):
        return rows_reaching(ceilings, block, shortlist.unit, 0, 1, least)  # type: ignore[no-any-return]
    bits = 0
    for i in range(len(ceilings) - block):
        bits |= (ceilings[block + i] >= least) << i
    return bits


@inlined
def _list_highest(ceilings: Singles, shortlist: Shortlist) -> int:
    """List the positions of the highest ceilings, the highest first, and return how many they are."""
    room = shortlist.room
    goal, best = Goal(len(room.indices), -np.inf, 0, 0), Best(0, 0, -np.inf)
    if goal.k:
        for block in range(0, len(ceilings), BLOCK_ROWS):
            candidates = _reaching(ceilings, block, shortlist, best.threshold)
            while candidates:
                position = block + lowest_bit(candidates)
                candidates &= candidates - 1
                if admits(room, goal, best, float(ceilings[position]), position):
                    best = admit(room, goal, best, float(ceilings[position]), position)
        finish(room, goal, best, 0, 0)
    return best.size


@inlined
def _count_inside(ceilings: Singles, opposite: Singles, least: float) -> int:
    """Count the rows whose lower bound reaches `least`, and mark them as dealt with."""
    inside = 0
    for position in range(len(opposite)):
        if -opposite[position] >= least and not np.isnan(ceilings[position]):
            ceilings[position] = np.nan
            inside += 1
    return inside


@kernel
def pivot_similarities(rows: Rows, queries: Rows, first: int, known: Doubles) -> None:
    for slot in range(known.shape[0]):
        for pivot in range(known.shape[1]):
            known[slot, pivot] = similarity(queries, first + slot, rows, pivot)


@kernel
def pivot_ceilings(
    rows: Rows, table: Doubles, known: Doubles, address: int, room: Doubles, out: Singles
) -> None:
    """For each query and row, the lowest of the ceilings that the pivots give."""
    for start in range(0, rows.size, len(room)):
        for slot in range(len(out)):
            lowest = out[slot][start : start + len(room)]
            for i in range(len(lowest)):
                lowest[i] = 1
            for pivot in range(len(table)):
                stored = table[pivot][start : start + len(room)]
                call_ceilings(address, known[slot, pivot], stored, stored, room, rounding_error(rows))
                for i in range(len(lowest)):
                    lowest[i] = min(lowest[i], np.float32(room[i]))
