"""One search, decision by decision, from the log that the search kernel keeps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, overload

import numpy as np

from cosviz.pickling import Pickled
from cosviz.search.found import Found
from cosviz.search.kernels.answers import KEPT, MEMBER, PRUNED, ROUTING, SKIPPED
from cosviz.search.kernels.similarity import Doubles, Integers
from cosviz.search.kernels.tree_search import CHILDREN, END, FIRST_CHILD, START, Nodes

Kind: TypeAlias = Literal["pivot", "routing", "member", "kept", "pruned", "skipped"]
_KINDS: tuple[Kind, ...] = ("pivot", "routing", "member", "kept", "pruned", "skipped")


@dataclass(frozen=True)
class Step(Pickled):
    """One decision. What does not apply to its kind is None.

    "routing", "member" and "pivot" evaluate `row`, which gives `similarity`; `entered` says whether it joined
    the best so far. "kept" and "pruned" decide a subtree: `row` is its parent's routing object, `similarity`
    is sim(query, row), and the subtree's similarities to that row fill [lo, hi]. It is pruned if `upper` is
    below `threshold`. "skipped" is a `row` that an index without a tree ruled out by its own `upper`.
    `threshold` is the one before the step, -1 while fewer than k rows are known. `size` counts
    the rows concerned.
    """

    kind: Kind
    node: int
    row: int
    similarity: float | None
    lo: float | None
    hi: float | None
    upper: float | None
    threshold: float
    size: int
    entered: bool


@dataclass(frozen=True, eq=False)
class Outline(Pickled):
    """A tree's shape, one entry a node. Node 0 is the root, with parent -1.

    A node holds the rows `order[start:end]`. Unless it is a leaf, the first of them is its routing object.
    """

    parent: Integers
    depth: Integers
    start: Integers
    end: Integers
    is_leaf: Any
    order: Integers


def outline_of(nodes: Nodes) -> Outline:
    links = nodes.links.astype(np.int64)
    by_first_child = np.argsort(links[:, FIRST_CHILD], kind="stable")
    parent = np.concatenate([[-1], np.repeat(by_first_child, links[by_first_child, CHILDREN])])
    depth, above = np.zeros_like(parent), parent
    while (below_root := above >= 0).any():
        depth += below_root
        above = np.where(below_root, parent[above], -1)
    order = nodes.order.astype(np.int64)
    return Outline(parent, depth, links[:, START], links[:, END], links[:, CHILDREN] == 0, order)


class Trace(Pickled, Sequence[Step]):
    """The steps of one search in order, with its `result` and the `tree` that it walked."""

    def __init__(self, log: Doubles, nodes: Nodes, result: Found) -> None:
        self.result = result
        self.tree = outline_of(nodes)
        self._lo, self._hi = nodes.lo, nodes.hi
        log = log[(log[:, 0] != KEPT) | (log[:, 1] != 0)]  # opening the root is no decision
        self._kinds, self._nodes, self._positions = log[:, :3].T.astype(np.int64)
        self._values, self._thresholds, self._entered = log[:, 3], np.maximum(log[:, 4], -1), log[:, 5] > 0

        routing = self._kinds == ROUTING
        self._to_routing_object = np.full(len(nodes.links), np.nan)
        self._to_routing_object[self._nodes[routing]] = self._values[routing]

        # The deciding steps divide the positions among them, each from its own position to the next one's.
        deciding = np.flatnonzero(self._kinds != KEPT)
        deciding = deciding[np.argsort(self._positions[deciding])]
        self._decided_at = np.repeat(deciding, np.diff(self._positions[deciding], append=len(nodes.order)))
        self._was_evaluated = self._kinds[self._decided_at] <= MEMBER

    def __len__(self) -> int:
        return len(self._kinds)

    def __repr__(self) -> str:
        return f"<Trace of {len(self):,} steps that evaluated {self.result.evaluated:,} similarities>"

    @overload
    def __getitem__(self, step: int) -> Step: ...
    @overload
    def __getitem__(self, step: slice) -> list[Step]: ...
    def __getitem__(self, step: int | slice) -> Step | list[Step]:
        if isinstance(step, slice):
            return [self[i] for i in range(len(self))[step]]
        code, node, value = self._kinds[step], int(self._nodes[step]), float(self._values[step])
        kind, threshold, tree = _KINDS[code], float(self._thresholds[step]), self.tree
        if code in (KEPT, PRUNED):
            parent = tree.parent[node]
            row, a = int(tree.order[tree.start[parent]]), float(self._to_routing_object[parent])
            lo, hi = float(self._lo[node]), float(self._hi[node])
            size = int(tree.end[node] - tree.start[node])
            return Step(kind, node, row, a, lo, hi, 1.0 if value == np.inf else value, threshold, size, False)
        row = int(tree.order[self._positions[step]])
        if code == SKIPPED:
            return Step(kind, node, row, None, None, None, value, threshold, 1, False)
        return Step(kind, node, row, value, None, None, None, threshold, 1, bool(self._entered[step]))

    def evaluated_after(self, steps: int) -> Integers:
        """The rows that the first `steps` steps evaluated."""
        return self.tree.order.compress(self._was_evaluated & (self._decided_at < steps))

    def pruned_after(self, steps: int) -> Integers:
        """The rows that the first `steps` steps ruled out unseen."""
        return self.tree.order.compress(~self._was_evaluated & (self._decided_at < steps))

    def best_after(self, steps: int) -> Integers:
        """The best rows after the first `steps` steps, best first."""
        entered = np.flatnonzero(self._entered[: max(steps, 0)])
        rows: Integers = self.tree.order[self._positions[entered]]
        return rows[np.lexsort((rows, -self._values[entered]))][: len(self.result.indices)]

    def nodes_after(self, steps: int) -> tuple[Integers, Integers]:
        """The nodes that the first `steps` steps opened, and those at which they cut a subtree off."""
        kinds, nodes = self._kinds[: max(steps, 0)], self._nodes[: max(steps, 0)]
        return np.unique(nodes[kinds != PRUNED]), nodes[kinds == PRUNED]


def deciding_steps(trace: Trace, kind: Kind) -> tuple[Integers, Integers]:
    """The indices of the steps that are "kept", or "pruned", and how many rows each decides on."""
    steps = np.flatnonzero(trace._kinds == _KINDS.index(kind))
    nodes = trace._nodes[steps]
    return steps, trace.tree.end[nodes] - trace.tree.start[nodes]


def similarities_entered(trace: Trace) -> dict[int, float]:
    """The similarity of each row that was among the best at some step."""
    rows = trace.tree.order[trace._positions[trace._entered]]
    return dict(zip(rows.tolist(), trace._values[trace._entered].tolist(), strict=True))
