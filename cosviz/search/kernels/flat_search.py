"""The one search for the indexes without a tree, which give every row a ceiling of its own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cosviz.search.kernels.answers import (
    MEMBER,
    PIVOT,
    SKIPPED,
    Answers,
    Goal,
    finish,
    note,
    offer_noted,
)
from cosviz.search.kernels.compiling import EFFORT_PER_CALL, inlined, kernel, reordered
from cosviz.search.kernels.simd import (
    BLOCK_ROWS,
    SUM_LANES,
    call_ceilings,
    lowest_bit,
    prefetch,
    sums_in_lanes,
    values_reaching,
)
from cosviz.search.kernels.similarity import (
    Doubles,
    Integers,
    Positions,
    Rows,
    Singles,
    divide_by_length,
    effort_per_row,
    is_extreme,
    largest_magnitude,
    over_lengths,
    rounding_error,
    similarity,
    square,
    with_last_values,
)
from cosviz.search.kernels.top_k import TopK, begin, counted, offer, put_in_order

COARSE_SCALE = 2**15 - 1
NO_OPPOSITE = np.empty((0, 0), np.float32)
_STRIDE = 4 * BLOCK_ROWS
_LOOK_AHEAD = 3
_CACHE_LINE = 64


class Estimates(NamedTuple):
    """What is known before the scan, one line a query.

    A row's similarity is at most its ceiling plus `margin`. Only counting needs `opposite`, the ceilings for
    the opposite of the query. The first rows may be pivots, whose similarities are `known` instead.
    """

    ceilings: Singles
    opposite: Singles
    margin: float
    known: Doubles = np.empty((0, 0))


class Copies(NamedTuple):
    """Shorter forms of dense rows, either or neither. They are evaluated first, and most rows go no further.

    `coarse` is the unit rows times COARSE_SCALE, rounded. `singles` is the caller's float32 rows, in place
    of the unit rows: each that is needed is made anew in `unit`, with the bits that it would have had.
    """

    coarse: NDArray[np.int16]
    singles: Singles
    unit: Rows


class Lists(NamedTuple):
    """Evaluated rows, query after query, and the place for each query's next one."""

    places: Integers
    positions: Positions
    similarities: Doubles


@kernel
def scan_rows(
    order: Positions,
    rows: Rows,
    queries: Rows,
    first: int,
    goal: Goal,
    top_k: TopK,
    estimates: Estimates,
    shortlist: TopK,
    copies: Copies,
    room: Positions,
    patience: int,
    answers: Answers,
) -> int:
    """Answer queries from number `first` on until effort or room runs out, and return how many.

    The rows with the highest ceilings go first, so that the threshold is nearly final for all the others.
    With a `patience`, it also stops before it would evaluate far more than so many rows a query.
    """
    used = spent = 0
    grace = 8 + len(estimates.ceilings) // 16  # a few hard queries must not send all the others another way
    pivots, log = estimates.known.shape[1], answers.log
    for turn in range(len(estimates.ceilings)):
        if spent * effort_per_row(rows) > 8 * EFFORT_PER_CALL or used + goal.k > len(answers.indices):
            return turn
        query, ceilings = first + turn, estimates.ceilings[turn]
        best, evaluated = begin(top_k, goal.least), pivots
        for position in range(pivots):
            best = offer_noted(top_k, best, estimates.known[turn, position], order, log, PIVOT, 0, position)
            ceilings[position] = np.nan  # marks a row that is dealt with
        if goal.k == 0:
            inside = _count_inside(ceilings, estimates.opposite[turn], goal.least + estimates.margin)
            best = counted(best, inside)

        listed, unlisted = _list_highest(ceilings, shortlist)
        candidates = shortlist.indices[:listed]
        for is_rest in range(2):
            if is_rest:
                least = best.threshold - estimates.margin
                candidates = room[: _list_reaching(ceilings, least, room) if unlisted >= least else 0]
                if 0 < patience * (turn + grace) < spent + len(candidates):
                    for place in range(listed):
                        ceilings[shortlist.indices[place]] = shortlist.similarities[place]
                    return turn
            fetched = 0
            for place, position in enumerate(candidates):
                if ceilings[position] + estimates.margin < best.threshold:
                    continue
                ahead = candidates[max(place, fetched) : place + _LOOK_AHEAD + 1]
                _prefetch_rows(copies, rows, ahead, ceilings, best.threshold - estimates.margin)
                fetched = place + _LOOK_AHEAD + 1
                # A trace shows each exact similarity.
                if len(log) or _may_reach(queries, query, copies, position, best.threshold):
                    held, at = (_as_unit(copies, position, 0), 0) if len(copies.singles) else (rows, position)
                    value = similarity(queries, query, held, at)
                    best = offer_noted(top_k, best, value, order, log, MEMBER, 0, position)
                ceilings[position] = np.nan
                evaluated += 1
        for position in range(rows.size if len(log) else 0):
            if not np.isnan(ceilings[position]):
                note(log, SKIPPED, 0, position, ceilings[position], best, False)
        used = finish(answers, used, goal, query, top_k, best, evaluated)
        spent += evaluated
    return len(estimates.ceilings)


@kernel
def evaluate_reaching(
    rows: Rows, copies: Copies, queries: Rows, squares: Doubles, ceilings: Singles, least: Singles, out: Lists
) -> None:
    """Evaluate the dense rows whose ceilings reach each query's `least`, and mark them as dealt with.

    All queries go through a block of rows while it is in the cache, and share the making of its unit rows.
    `squares` is room for those of a block's rows and of the queries.
    """
    d, xs = rows.dimension, queries.values
    for query in range(queries.size):
        squares[BLOCK_ROWS + query] = square(queries, query)
    for block in range(0, rows.size, BLOCK_ROWS):
        held, made = copies.unit if len(copies.singles) else rows, 0
        base = 0 if len(copies.singles) else block
        for query in range(queries.size):
            line = ceilings[query]
            prefetch(line, block + 2 * BLOCK_ROWS)
            bits = _reaching(line, block, BLOCK_ROWS, np.float64(least[query]))
            new, made = bits & ~made, bits | made
            while new:
                row, new = lowest_bit(new), new & (new - 1)
                if len(copies.singles):
                    _as_unit(copies, block + row, row)
                squares[row] = square(held, base + row)
            while bits:
                for total in sums_in_lanes(
                    xs, query * d, held.values, _next_four(bits, base, d), d // SUM_LANES
                ):
                    if bits:
                        row, bits, place = lowest_bit(bits), bits & (bits - 1), np.uint64(out.places[query])
                        value = with_last_values(total, xs, query * d, held.values, (base + row) * d, d)
                        if is_extreme(value, rows):
                            value = over_lengths(value, squares[BLOCK_ROWS + query], squares[row])
                        out.positions[place], out.similarities[place] = block + row, value
                        out.places[query] += 1
                        line[np.uint64(block + row)] = np.nan


@inlined
def _next_four(bits: int, base: int, dimension: int) -> tuple[int, int, int, int]:
    """Where the rows of the four lowest bits start. If there are fewer, the last is repeated."""
    second = bits & (bits - 1) or bits
    third = second & (second - 1) or second
    fourth = third & (third - 1) or third
    return (
        (base + lowest_bit(bits)) * dimension,
        (base + lowest_bit(second)) * dimension,
        (base + lowest_bit(third)) * dimension,
        (base + lowest_bit(fourth)) * dimension,
    )


@inlined
def _prefetch_rows(copies: Copies, rows: Rows, positions: Positions, ceilings: Singles, least: float) -> None:
    for position in positions:
        start = position * rows.dimension
        end = start + rows.dimension if ceilings[position] >= least else start
        if len(copies.coarse):
            for place in range(start, end, _CACHE_LINE // 2):
                prefetch(copies.coarse, place)
        elif len(copies.singles):
            for place in range(start, end, _CACHE_LINE // 4):
                prefetch(copies.singles, place)


@inlined
def _may_reach(queries: Rows, query: int, copies: Copies, position: int, threshold: float) -> bool:
    if threshold == -np.inf:
        return True
    if len(copies.singles):
        return _singles_ceiling(queries, query, copies.singles, position) >= threshold
    return not len(copies.coarse) or _coarse_ceiling(queries, query, copies.coarse, position) >= threshold


@inlined
def _as_unit(copies: Copies, position: int, slot: int) -> Rows:
    values = copies.unit.values[slot * copies.unit.dimension : (slot + 1) * copies.unit.dimension]
    for i in range(len(values)):
        values[i] = copies.singles[np.uint64(position * len(values) + i)]
    divide_by_length(values, largest_magnitude(values))
    return copies.unit


@reordered
def _singles_ceiling(queries: Rows, query: int, singles: Singles, position: int) -> float:
    """A similarity without a division for each value, plus its own rounding error and the exact one's."""
    dimension, total, squares = queries.dimension, 0.0, 0.0
    for i in range(dimension):
        value = np.float64(singles[np.uint64(position * dimension + i)])
        total += queries.values[np.uint64(query * dimension + i)] * value
        squares += value * value
    return float(total / np.sqrt(squares)) + 3 * rounding_error(queries)


@reordered
def _coarse_ceiling(queries: Rows, query: int, coarse: NDArray[np.int16], position: int) -> float:
    """A similarity from a quarter of the memory, plus twice its largest error.

    Each coarse value is off by at most half a step, and the query's magnitudes add up to at most √d.
    """
    dimension, total = queries.dimension, 0.0
    for i in range(dimension):
        total += (
            queries.values[np.uint64(query * dimension + i)] * coarse[np.uint64(position * dimension + i)]
        )
    return float(total + np.sqrt(dimension)) / COARSE_SCALE


@inlined
def _reaching(ceilings: Singles, start: int, count: int, least: float) -> int:
    """One bit for each of `count` rows: is its ceiling at least `least`?"""
    bits = 0
    if start + count <= len(ceilings):
        for block in range(0, count, BLOCK_ROWS):
            bits |= values_reaching(ceilings, start + block, least) << block
        return bits
    for i in range(len(ceilings) - start):
        bits |= int(ceilings[start + i] >= least) << i
    return bits


@inlined
def _list_reaching(ceilings: Singles, least: float, out: Positions) -> int:
    count = 0
    for block in range(0, len(ceilings), _STRIDE):
        bits = _reaching(ceilings, block, _STRIDE, least)
        while bits:
            out[count] = block + lowest_bit(bits)
            bits &= bits - 1
            count += 1
    return count


@inlined
def _list_highest(ceilings: Singles, shortlist: TopK) -> tuple[int, float]:
    """List the positions of the highest ceilings in order. Return how many, and a limit on all the others."""
    if shortlist.k == 0:
        return 0, np.inf
    best = begin(shortlist, -np.inf)
    for block in range(0, len(ceilings), _STRIDE):
        candidates = _reaching(ceilings, block, _STRIDE, best.threshold)
        while candidates:
            position = block + lowest_bit(candidates)
            candidates &= candidates - 1
            best = offer(shortlist, best, np.float64(ceilings[position]), position)
    return put_in_order(shortlist, best), best.threshold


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
def fill_similarities(rows: Rows, queries: Rows, first: int, out: Doubles) -> None:
    """A line for each query from number `first` on, and a column for each of the first rows."""
    for slot in range(out.shape[0]):
        for row in range(out.shape[1]):
            out[slot, row] = similarity(queries, first + slot, rows, row)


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
                call_ceilings(
                    address, known[slot, pivot], stored, stored, room, len(stored), rounding_error(rows)
                )
                for i in range(len(lowest)):
                    lowest[i] = min(lowest[i], np.float32(room[i]))
