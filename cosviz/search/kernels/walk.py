"""The one search for all trees."""

from typing import NamedTuple

import numpy as np

from cosviz.search.kernels.answers import (
    KEPT,
    MEMBER,
    PRUNED,
    ROUTING,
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
    float32_error,
    rounding_error,
    similarity,
)

START, END, FIRST_CHILD, CHILDREN = range(4)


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
    first: int,
    goal: Goal,
    frontier: Frontier,
    rough: Filter,
    answers: Answers,
) -> int:
    """Answer queries from number `first` on, and return how many: at least one, at most all of `answers`."""
    start = effort = 0
    for slot in range(len(answers.sizes)):
        if effort > EFFORT_PER_CALL or start + goal.k > len(answers.indices):
            return slot
        for i in range(len(rough.query)):
            rough.query[i] = queries.values[(first + slot) * rows.dimension + i]
        best = Best(start, 0, goal.least)
        best, evaluated = _walk(nodes, rows, queries, first + slot, goal, frontier, rough, answers, best)
        start = finish(answers, goal, best, slot, evaluated)
        effort += evaluated * effort_per_row(rows)
    return len(answers.sizes)


@inlined
def _walk(
    nodes: Nodes,
    rows: Rows,
    queries: Rows,
    query: int,
    goal: Goal,
    frontier: Frontier,
    rough: Filter,
    answers: Answers,
    best: Best,
) -> tuple[Best, int]:
    rounding, log = rounding_error(rows), answers.log
    evaluated = 0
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
        if not children:
            best = _scan_leaf(nodes, node, rows, queries, query, goal, rough, answers, best)
            evaluated += end - start
            continue

        a = similarity(queries, query, rows, start)
        best = _offer(nodes, ROUTING, node, start, a, goal, answers, best)
        evaluated += 1
        lo, hi = (
            nodes.lo[first_child : first_child + children],
            nodes.hi[first_child : first_child + children],
        )
        call_ceilings(goal.upper, a, lo, hi, frontier.of_children, rounding)
        if goal.k == 0:
            call_ceilings(goal.lower, -a, lo, hi, frontier.of_opposite, rounding)
        older = waiting
        for i in range(children):
            child, ceiling = first_child + i, frontier.of_children[i]
            if ceiling < best.threshold:
                note(log, PRUNED, child, nodes.links[child, START], ceiling, best, False)
            elif goal.k == 0 and -frontier.of_opposite[i] >= best.threshold:
                inside = nodes.links[child, END] - nodes.links[child, START]
                best = Best(best.start, best.size + inside, best.threshold)
            else:
                waiting = _push(frontier, waiting, older, child, ceiling)
    return best, evaluated


@inlined
def _scan_leaf(
    nodes: Nodes,
    node: int,
    rows: Rows,
    queries: Rows,
    query: int,
    goal: Goal,
    rough: Filter,
    answers: Answers,
    best: Best,
) -> Best:
    """Evaluate a leaf's rows: a block at a time in float32, then in float64 those that might get in."""
    start, end, dimension = nodes.links[node, START], nodes.links[node, END], rows.dimension
    for block in range(start - start % BLOCK_ROWS, end, BLOCK_ROWS):
        candidates = (1 << min(end - block, BLOCK_ROWS)) - (1 << max(start - block, 0))
        if len(rough.query):
            least = best.threshold - float32_error(dimension)
            candidates &= rows_reaching(rough.blocks, block * dimension, rough.query, 0, dimension, least)
        while candidates:
            position = block + lowest_bit(candidates)
            candidates &= candidates - 1
            value = similarity(queries, query, rows, position)
            best = _offer(nodes, MEMBER, node, position, value, goal, answers, best)
    return best


@inlined
def _offer(
    nodes: Nodes, kind: int, node: int, position: int, value: float, goal: Goal, answers: Answers, best: Best
) -> Best:
    entered = value >= best.threshold and admits(answers, goal, best, value, nodes.order[position])
    note(answers.log, kind, node, position, value, best, entered)
    return admit(answers, goal, best, value, nodes.order[position]) if entered else best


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
