"""How trees are built: by halving around vantage points, or by gathering rows around centres."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cosviz.search.kernels.compiling import EFFORT_PER_CALL, inlined, kernel
from cosviz.search.kernels.similarity import Doubles, Integers, Positions, Rows, effort_per_row, similarity
from cosviz.search.kernels.walk import CHILDREN, END, FIRST_CHILD, START, Nodes

NODES, PENDING, PLACED, RANDOM = range(4)

# Rows closer than this angle cannot be told apart by their similarities, which are all 1 or nearly so.
SMALLEST_RADIUS = 1e-6


class Growth(NamedTuple):
    """A build in progress.

    `state` holds the number of NODES, of nodes still PENDING a split, of rows PLACED for good, and the
    RANDOM generator.
    """

    state: Integers
    pending: Positions
    leaf_size: int


class Gathering(NamedTuple):
    """Room for sorting a node's rows by their centre. There are at most `len(sizes)` centres."""

    groups: NDArray[np.uint8]
    order: Positions
    sizes: Integers
    separated: bool


@kernel
def grow_by_halving(nodes: Nodes, rows: Rows, growth: Growth, keys: Doubles) -> None:
    """Split pending nodes for a while: the rows less similar to a vantage point, and the more similar."""
    effort = 0
    while growth.state[PENDING] and effort < 4 * EFFORT_PER_CALL:
        node, start, end = _next_node(nodes, growth)
        if end - start <= growth.leaf_size:
            growth.state[PLACED] += end - start
            continue
        _swap(nodes.order, start, _vantage_point(nodes, rows, growth, start, end))
        growth.state[PLACED] += 1
        for position in range(start + 1, end):
            keys[position] = _between(nodes, rows, start, position)
        middle = (start + 1 + end) // 2
        _select(nodes, growth, keys, start + 1, end - 1, middle)
        for child_start, child_end in ((start + 1, middle), (middle, end)):
            if child_end > child_start:
                child = _add_child(nodes, growth, node, child_start, child_end)
                for position in range(child_start, child_end):
                    _enclose(nodes, child, keys[position])
        effort += (end - start) * effort_per_row(rows)


@inlined
def _vantage_point(nodes: Nodes, rows: Rows, growth: Growth, start: int, end: int) -> int:
    """A row on the rim: of a sample, the one least similar to a random row. Its shells cut straightest."""
    anchor = _random(growth, start, end)
    chosen, lowest = start, np.inf
    for position in range(start, end, 1 + (end - start) // 64):
        value = _between(nodes, rows, anchor, position)
        if value < lowest:
            chosen, lowest = position, value
    return chosen


@inlined
def _select(nodes: Nodes, growth: Growth, keys: Doubles, low: int, high: int, middle: int) -> None:
    """Quickselect. It stops at equal keys from both sides, so equal rows are halved like any others."""
    while low < high:
        pivot, i, j = keys[_random(growth, low, high + 1)], low, high
        while i <= j:
            while keys[i] < pivot:
                i += 1
            while keys[j] > pivot:
                j -= 1
            if i <= j:
                _swap(nodes.order, i, j)
                _swap(keys, i, j)
                i, j = i + 1, j - 1
        if j < middle:
            low = i
        if middle < i:
            high = j


@kernel
def grow_by_gathering(nodes: Nodes, rows: Rows, growth: Growth, gathering: Gathering) -> None:
    """Split pending nodes for a while: each row joins its nearest centre, that child's routing object.

    In a small node each row is a child of its own, whose range is its stored similarity to the parent.
    """
    effort = 0
    while growth.state[PENDING] and effort < 4 * EFFORT_PER_CALL:
        node, start, end = _next_node(nodes, growth)
        growth.state[PLACED] += 1
        if end - start <= growth.leaf_size:
            for position in range(start + 1, end):
                child = _add_child(nodes, growth, node, position, position + 1)
                _enclose(nodes, child, _between(nodes, rows, start, position))
        elif end - start > 1:
            centres, covered = _choose_centres(nodes, rows, growth, gathering, start + 1, end)
            _join_centres(nodes, rows, gathering, start + 1, end, centres, covered)
            _add_groups(nodes, rows, growth, gathering, node, centres)
            effort += (end - start) * centres * effort_per_row(rows)


@inlined
def _choose_centres(
    nodes: Nodes, rows: Rows, growth: Growth, gathering: Gathering, start: int, end: int
) -> tuple[int, bool]:
    """Move random centres to the front. Return their number, and whether they cover all rows.

    Separated centres are more than half the node's radius apart, that radius rounded up to a power of two.
    """
    lowest = 1.0
    if gathering.separated:
        for position in range(start, end):
            lowest = min(lowest, _between(nodes, rows, start - 1, position))
    radius = np.arccos(lowest)
    if radius > SMALLEST_RADIUS:
        most, covering = len(gathering.sizes), np.cos(2 ** (np.ceil(np.log2(radius)) - 1))
    else:
        most, covering = min(len(gathering.sizes), 1 + (end - start) // growth.leaf_size), np.inf
    centres = 0
    for position in range(start, end):
        _swap(nodes.order, position, _random(growth, position, end))
        for centre in range(start, start + centres):
            if _between(nodes, rows, centre, position) >= covering:
                break
        else:
            if centres == most:
                return centres, False
            _swap(nodes.order, start + centres, position)
            centres += 1
    return centres, True


@inlined
def _join_centres(
    nodes: Nodes, rows: Rows, gathering: Gathering, start: int, end: int, centres: int, covered: bool
) -> None:
    """Unless the radius is sure to shrink, no centre takes over two thirds: the tree stays shallow."""
    sizes = gathering.sizes
    capacity = end - start if covered else 2 * (end - start) // 3 + 1
    for centre in range(centres):
        gathering.groups[start + centre], sizes[centre] = centre, 1
    for position in range(start + centres, end):
        nearest, highest = 0, -np.inf
        for centre in range(centres):
            if sizes[centre] < capacity:
                value = _between(nodes, rows, start + centre, position)
                if value > highest or (value == highest and sizes[centre] < sizes[nearest]):
                    nearest, highest = centre, value
        gathering.groups[position] = nearest
        sizes[nearest] += 1


@inlined
def _add_groups(
    nodes: Nodes, rows: Rows, growth: Growth, gathering: Gathering, node: int, centres: int
) -> None:
    """Make each group a child, by a counting sort that leaves the centre in front."""
    start, end = nodes.links[node, START] + 1, nodes.links[node, END]
    free = gathering.sizes
    child_start = start
    for centre in range(centres):
        child_end = child_start + gathering.sizes[centre]
        _add_child(nodes, growth, node, child_start, child_end)
        free[centre], child_start = child_start, child_end
    for position in range(start, end):
        centre = gathering.groups[position]
        _enclose(nodes, nodes.links[node, FIRST_CHILD] + centre, _between(nodes, rows, start - 1, position))
        gathering.order[free[centre]] = nodes.order[position]
        free[centre] += 1
    for position in range(start, end):
        nodes.order[position] = gathering.order[position]


@inlined
def _next_node(nodes: Nodes, growth: Growth) -> tuple[int, int, int]:
    growth.state[PENDING] -= 1
    node = growth.pending[growth.state[PENDING]]
    return int(node), np.int64(nodes.links[node, START]), np.int64(nodes.links[node, END])  # type: ignore[return-value]


@inlined
def _between(nodes: Nodes, rows: Rows, position: int, other: int) -> float:
    return similarity(rows, nodes.order[position], rows, nodes.order[other])


@inlined
def _add_child(nodes: Nodes, growth: Growth, parent: int, start: int, end: int) -> int:
    child: int = growth.state[NODES]
    link = nodes.links[child]
    link[START], link[END], link[FIRST_CHILD], link[CHILDREN] = start, end, 0, 0
    nodes.lo[child], nodes.hi[child] = 1.0, -1.0
    nodes.links[parent, FIRST_CHILD] = child - nodes.links[parent, CHILDREN]
    nodes.links[parent, CHILDREN] += 1
    growth.pending[growth.state[PENDING]] = child
    growth.state[NODES] += 1
    growth.state[PENDING] += 1
    return child


@inlined
def _enclose(nodes: Nodes, node: int, value: float) -> None:
    nodes.lo[node], nodes.hi[node] = min(nodes.lo[node], value), max(nodes.hi[node], value)


@inlined
def _swap(array: NDArray[Any], i: int, j: int) -> None:
    array[i], array[j] = array[j], array[i]


@inlined
def _random(growth: Growth, start: int, end: int) -> int:
    """A number from `start` up to `end`, by Knuth's linear congruential generator."""
    state = np.uint64(growth.state[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    growth.state[RANDOM] = state
    return start + (np.int64(state >> np.uint64(33)) * (end - start) >> 31)  # type: ignore[return-value]
