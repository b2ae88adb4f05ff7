"""The one search for all trees."""

from typing import NamedTuple

import numpy as np

from cosviz.search.kernels.answers import (
    KEPT,
    MEMBER,
    PRUNED,
    ROUTING,
    Answers,
    Goal,
    finish,
    note,
    offer_noted,
)
from cosviz.search.kernels.ceilings import MULT_UPPER, ceiling_of
from cosviz.search.kernels.compiling import EFFORT_PER_CALL, inlined, kernel
from cosviz.search.kernels.simd import BLOCK_ROWS, call_ceilings, lowest_bit, prefetch, rows_reaching
from cosviz.search.kernels.similarity import (
    Doubles,
    Integers,
    Positions,
    Rows,
    Singles,
    effort_per_row,
    float32_error,
    rounding_error,
    similarity,
)
from cosviz.search.kernels.top_k import Best, TopK, begin, counted

START, END, FIRST_CHILD, CHILDREN = range(4)

_SMALL_NODE_VALUES = 256
_PER_CACHE_LINE = 8


class Nodes(NamedTuple):
    """A tree as flat arrays. Node 0 is the root, and siblings follow one another.

    A node holds the rows at positions START to END. If it has children, the first of these rows is its
    routing object and the children share the others. `lo` and `hi` enclose the similarities of a node's
    rows to its parent's routing object. `order` gives the caller's index of the row at each position.
    """

    links: Positions
    lo: Doubles
    hi: Doubles
    order: Positions


class Frontier(NamedTuple):
    """The subtrees that wait, with their ceilings: a heap if `best_first`, else a stack."""

    nodes: Positions
    ceilings: Doubles
    best_first: bool
    of_children: Doubles
    of_opposite: Doubles


class Filter(NamedTuple):
    """The rows in float32 blocks, and room for the query in float32. Empty if the tree has no filter."""

    blocks: Singles
    query: Singles


@kernel
def search_tree(
    nodes: Nodes,
    rows: Rows,
    queries: Rows,
    turns: Integers,
    goal: Goal,
    top_k: TopK,
    frontier: Frontier,
    rough: Filter,
    answers: Answers,
) -> int:
    """Answer the queries in `turns` until effort or room runs out, and return how many: at least one."""
    used = effort = 0
    for turn, query in enumerate(turns):
        if effort > EFFORT_PER_CALL or used + goal.k > len(answers.indices):
            return turn
        for i in range(len(rough.query)):
            rough.query[i] = queries.values[query * rows.dimension + i]
        _prefetch_for_queries(queries, turns, turn, goal, answers)
        best, evaluated = _walk(nodes, rows, queries, query, goal, top_k, frontier, rough, answers.log)
        used = finish(answers, used, goal, query, top_k, best, evaluated)
        effort += evaluated * effort_per_row(rows)
    return len(turns)


@inlined
def _walk(
    nodes: Nodes,
    rows: Rows,
    queries: Rows,
    query: int,
    goal: Goal,
    top_k: TopK,
    frontier: Frontier,
    rough: Filter,
    log: Doubles,
) -> tuple[Best, int]:
    best, evaluated = begin(top_k, goal.least), 0
    waiting = _push(frontier, 0, 0, 0, np.inf)
    while waiting:
        node, ceiling = _pop(frontier, waiting)
        waiting -= 1
        link = nodes.links[np.uint64(node)]
        start, end, first_child, children = link[START], link[END], link[FIRST_CHILD], link[CHILDREN]
        if ceiling < best.threshold:
            note(log, PRUNED, node, start, ceiling, best, False)
            continue
        note(log, KEPT, node, start, ceiling, best, False)
        _prefetch_if_small(nodes, rows, rough, start, end)
        if not children:
            # A leaf: a block at a time in float32, then in float64 those rows that might get in.
            for block in range(start & -BLOCK_ROWS, end, BLOCK_ROWS):
                candidates = _candidates(rough, block, start, end, best.threshold)
                while candidates:
                    position = block + lowest_bit(candidates)
                    candidates &= candidates - 1
                    value = similarity(queries, query, rows, position)
                    best = offer_noted(top_k, best, value, nodes.order, log, MEMBER, node, position)
            evaluated += end - start
            continue

        a = similarity(queries, query, rows, start)
        best = offer_noted(top_k, best, a, nodes.order, log, ROUTING, node, start)
        evaluated += 1
        lo, hi = nodes.lo[np.uint64(first_child) :], nodes.hi[np.uint64(first_child) :]
        if not goal.by_mult:
            call_ceilings(goal.upper, a, lo, hi, frontier.of_children, children, rounding_error(rows))
        if goal.k == 0:
            call_ceilings(goal.lower, -a, lo, hi, frontier.of_opposite, children, rounding_error(rows))
        older = waiting
        for i in range(children):
            child, ceiling = first_child + i, frontier.of_children[i]
            if goal.by_mult:
                ceiling = ceiling_of(MULT_UPPER, a, lo[i], hi[i], rounding_error(rows))
            link = nodes.links[np.uint64(child)]
            if ceiling < best.threshold:
                note(log, PRUNED, child, link[START], ceiling, best, False)
            elif goal.k == 0 and -frontier.of_opposite[i] >= best.threshold:
                best = counted(best, link[END] - link[START])
            else:
                prefetch(rows.values, link[START] * rows.dimension)
                waiting = _push(frontier, waiting, older, child, ceiling)
    return best, evaluated


@inlined
def _candidates(rough: Filter, block: int, start: int, end: int, threshold: float) -> int:
    """One bit for each row of a block that lies from `start` to `end` and that the filter lets through."""
    candidates = (1 << min(end - block, BLOCK_ROWS)) - (1 << max(start - block, 0))
    dimension = len(rough.query)
    if dimension:
        least = threshold - float32_error(dimension)
        candidates &= rows_reaching(rough.blocks, block * dimension, rough.query, (0,), 1, dimension, least)
    return candidates


@inlined
def _prefetch_for_queries(queries: Rows, turns: Integers, turn: int, goal: Goal, answers: Answers) -> None:
    """Queries take their turns out of order, so the processor cannot foresee where the next one lies."""
    prefetch(queries.values, turns[min(turn + 1, len(turns) - 1)] * queries.dimension)
    for place in (turns[turn] * goal.k, (turns[turn] + 1) * goal.k - 1):
        prefetch(answers.indices, place)
        prefetch(answers.similarities, place)


@inlined
def _prefetch_if_small(nodes: Nodes, rows: Rows, rough: Filter, start: int, end: int) -> None:
    """At the leaves of short rows, ask for all that they hold at once."""
    prefetch(nodes.order, start)
    if 0 < (end - start) * len(rough.query) <= _SMALL_NODE_VALUES:
        for place in range(start * rows.dimension, end * rows.dimension, 2 * _PER_CACHE_LINE):
            prefetch(rough.blocks, place)
            prefetch(rows.values, place)
            prefetch(rows.values, place + _PER_CACHE_LINE)
        for position in range(start, end, 2 * _PER_CACHE_LINE):
            prefetch(nodes.order, position + 2 * _PER_CACHE_LINE)


@kernel
def order_by_region(
    nodes: Nodes, rows: Rows, queries: Rows, regions: Integers, counts: Integers, turns: Integers
) -> None:
    """Put the queries of a VP-tree in `turns` in the order of the subtrees that they fall into.

    Neighbours then follow one another, and find in the cache what the one before has read. There are
    `len(counts)` regions, a power of two, and every node above them has two children.
    """
    regions[:] = 0
    for _ in range(lowest_bit(len(counts))):
        for turn, query in enumerate(turns):
            link = nodes.links[np.uint64(regions[turn])]
            a = similarity(queries, query, rows, link[START])
            regions[turn] = link[FIRST_CHILD] + (a > nodes.hi[np.uint64(link[FIRST_CHILD])])
    first, scale = turns[0], len(counts) / rows.size
    for turn in range(len(turns)):
        regions[turn] = int(nodes.links[regions[turn], START] * scale)
        counts[regions[turn]] += 1
    for region in range(1, len(counts)):
        counts[region] += counts[region - 1]
    for turn in range(len(turns)):
        counts[regions[turn]] -= 1
        turns[counts[regions[turn]]] = first + turn


@inlined
def _push(frontier: Frontier, waiting: int, older: int, node: int, ceiling: float) -> int:
    """On the stack, the highest ceiling among siblings comes out first; `older` nodes lie below them."""
    nodes, ceilings, place = frontier.nodes, frontier.ceilings, waiting
    if frontier.best_first:
        while place and ceilings[(place - 1) >> 1] < ceiling:
            parent = (place - 1) >> 1
            nodes[place], ceilings[place] = nodes[parent], ceilings[parent]
            place = parent
    else:
        while place > older and ceilings[place - 1] > ceiling:
            nodes[place], ceilings[place] = nodes[place - 1], ceilings[place - 1]
            place -= 1
    nodes[place], ceilings[place] = node, ceiling
    return waiting + 1


@inlined
def _pop(frontier: Frontier, waiting: int) -> tuple[int, float]:
    nodes, ceilings, last = frontier.nodes, frontier.ceilings, waiting - 1
    if not frontier.best_first:
        return nodes[last], ceilings[last]
    top, place = (nodes[0], ceilings[0]), 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += ceilings[child + 1] > ceilings[child]
        if ceilings[child] <= ceilings[last]:
            break
        nodes[place], ceilings[place] = nodes[child], ceilings[child]
        place = child
    nodes[place], ceilings[place] = nodes[last], ceilings[last]
    return top
