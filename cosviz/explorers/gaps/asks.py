"""Where on the map a VP-tree search asks its bound, and which of Mult's prunes another bound would miss."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cosviz import progress
from cosviz.bounds import Bound, Floats, upper
from cosviz.widgets.exported import UpTo, at_export

QUERIES, BEST, LEAF_SIZE, ASKS_A_QUERY = 100, 10, 4, 50


class Asks(NamedTuple):
    """`a` is sim(x,z), and `b` the sim(z,y) in a subtree that is nearest to it. Mult has `pruned` or not."""

    a: Floats
    b: Floats
    threshold: Floats
    pruned: NDArray[np.bool_]

    @property
    def start(self) -> int:
        """That of the smaller of the map's two squares that holds them all."""
        return -int((self.a < 0).any() or (self.b < 0).any())

    def missed_by(self, bound: str | Bound) -> NDArray[np.bool_]:
        return self.pruned & ~(upper(self.a, self.b, bound) < self.threshold)


@at_export("where the search asks", live=UpTo(300))
def asks_of(vectors: Any, seed: int) -> Asks:
    """Of the searches for held-out rows, each gives a random sample of its asks, or all if they are few."""
    from cosviz.measure.splits import hold_out  # these load the compiler, which the rest of the page spares
    from cosviz.search import VPTree
    from cosviz.search.trace import deciding_steps

    split, random, asks = hold_out(vectors, QUERIES, seed), np.random.default_rng(seed), []
    tree = VPTree(split.vectors, LEAF_SIZE, seed)
    for query in range(len(split.query_rows)):
        progress.report("Searching", query / len(split.query_rows))
        trace = tree.trace(split.queries[[query]], min(BEST, len(tree)))
        decisions = np.concatenate([deciding_steps(trace, kind)[0] for kind in ("kept", "pruned")])
        for step in (trace[int(place)] for place in random.permutation(decisions)[:ASKS_A_QUERY]):
            asks.append((step.similarity, step.lo, step.hi, step.threshold, step.kind == "pruned"))
    a, lo, hi, threshold, pruned = np.reshape(np.array(asks, float), (-1, 5)).T
    outside = (a < lo) | (a > hi)  # a subtree whose range holds sim(x,z) is opened without asking
    return Asks(
        *(column[outside] for column in (a.clip(-1, 1), a.clip(lo, hi).clip(-1, 1), threshold, pruned > 0))
    )
