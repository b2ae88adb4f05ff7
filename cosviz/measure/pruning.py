"""How much each index and bound prunes, and what that is worth in time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cosviz.bounds import BOUNDS, Bound, find_bound
from cosviz.measure.splits import Split
from cosviz.pickling import Pickled
from cosviz.search import INDEXES, LAESA, BruteForce, Found, Index, ProjectionIndex, Tree, find_index
from cosviz.search.timing import timed

_SINGLE_QUERIES = 12
# A tree pays several times a matrix product's price for each row, so it cannot win unless it skips most.
_HOPELESS_BELOW = 0.75
_FIRST_QUERIES = 4
_QUICK_WORK = 300_000_000  # multiplications for all queries with nothing pruned


@dataclass(frozen=True)
class Measurement(Pickled):
    """One index with one bound, which is None if the index takes none.

    The middle 80% of the queries have pruning rates from `rate_low` to `rate_high`. `recall` is the share of
    brute force's rows that were found. Times are for one query on one thread: `query_seconds` in a batch,
    `single_seconds` alone. `interval_width` is the projection index's mean distance from its lower bound to
    its upper one. `python` builds this index. One `dropped` as hopeless has answered fewer `queries`.
    """

    index: str
    bound: str | None
    size: int
    dimension: int
    queries: int
    k: int | None
    min_similarity: float | None
    pivots: int | None
    pruning_rate: float
    rate_low: float
    rate_high: float
    recall: float
    query_seconds: float
    brute_force_seconds: float
    build_seconds: float
    nbytes: int
    interval_width: float | None = None
    single_seconds: float | None = None
    brute_force_single_seconds: float | None = None
    leaf_size: int | None = None
    python: str = ""
    dropped: bool = False
    leaf_size_given: bool = False

    @property
    def contender(self) -> tuple[str, int | None, int | None]:
        """The index and its settings, whatever the bound."""
        return self.index, self.pivots, self.leaf_size

    @property
    def speedup(self) -> float:
        return self.brute_force_seconds / self.query_seconds


def settings_for(
    name: str, leaf_size: int | None = None, pivots: int | str | None = None, seed: int = 0
) -> dict[str, Any]:
    """Those of the options that the index of this name takes, and that are not its defaults."""
    kind = find_index(name)
    takes_pivots = issubclass(kind, ProjectionIndex) or (issubclass(kind, LAESA) and pivots != "auto")
    settings = {
        "leaf_size": leaf_size if issubclass(kind, Tree) else None,
        "pivots": pivots if takes_pivots else None,
        "seed": None if kind is BruteForce or seed == 0 else seed,
    }
    return {option: value for option, value in settings.items() if value is not None}


class Bench:
    """One question on one split, with brute force's answer and times to hold the indexes to.

    With `drop_hopeless`, a slow index that evaluates much of the data is measured on its first queries only.
    """

    def __init__(
        self, split: Split, k: int = 10, min_similarity: float | None = None, drop_hopeless: bool = False
    ) -> None:
        self.split, self.k, self.min_similarity = split, k, min_similarity
        self.drop_hopeless = drop_hopeless and split.vectors.size * split.queries.shape[0] > _QUICK_WORK
        brute_force = BruteForce(split.vectors)
        self.ask(brute_force, "mult", split.queries[:1])
        self.truth, self.seconds = timed(partial(self.ask, brute_force, "mult", split.queries))
        self.single_seconds = self._single_seconds(brute_force, "mult", _SINGLE_QUERIES)

    def ask(self, index: Index, bound: str | Bound, queries: Any) -> Found:
        if self.min_similarity is None:
            return index.knn(queries, self.k, bound, threads=1)
        return index.within(queries, self.min_similarity, bound, threads=1)

    def measure(self, name: str, bounds: Iterable[str | Bound], **settings: Any) -> Iterator[Measurement]:
        """`settings` go to the index's class."""
        vectors, kind, asked = self.split.vectors, find_index(name), self.split.queries.shape[0]
        build: Any = partial(kind, **settings)
        small = build(vectors[:2])  # loads the kernels before the clock starts
        index, build_seconds = timed(partial(build, vectors), enough=0)
        for bound in map(find_bound, bounds if index.takes_bound else ["mult"]):
            self.ask(small, bound, self.split.queries[:1])
            if isinstance(index, BruteForce):
                found, seconds, single_seconds = self.truth, self.seconds, self.single_seconds
            elif early := self._hopeless(index, bound):
                found, seconds = early
                single_seconds = self._single_seconds(index, bound, 1)
            else:
                found, seconds = timed(partial(self.ask, index, bound, self.split.queries))
                single_seconds = self._single_seconds(index, bound, _SINGLE_QUERIES)
            count = np.size(found.evaluated)
            low, high = np.percentile(1 - np.asarray(found.evaluated) / len(index), [10, 90])
            yield Measurement(
                index=name,
                bound=bound.name if index.takes_bound else None,
                size=len(index),
                dimension=int(vectors.shape[1]),
                queries=count,
                k=self.k if self.min_similarity is None else None,
                min_similarity=self.min_similarity,
                pivots=getattr(index, "pivots", None),
                pruning_rate=found.pruning_rate,
                rate_low=float(low),
                rate_high=float(high),
                recall=recall(found, self.truth),
                query_seconds=seconds / count,
                brute_force_seconds=self.seconds / asked,
                build_seconds=build_seconds,
                nbytes=index.nbytes,
                interval_width=_interval_width(index, self.split.queries),
                single_seconds=single_seconds,
                brute_force_single_seconds=self.single_seconds,
                leaf_size=getattr(index, "leaf_size", None),
                python=_call_for(index, settings),
                dropped=count < asked,
                leaf_size_given="leaf_size" in settings,
            )

    def _hopeless(self, index: Index, bound: Bound) -> tuple[Found, float] | None:
        """Its first answers and their time, if they rule it out. Counts decide, so runs agree."""
        if not (self.drop_hopeless and index.takes_bound and self.split.queries.shape[0] > _FIRST_QUERIES):
            return None
        found, seconds = timed(partial(self.ask, index, bound, self.split.queries[:_FIRST_QUERIES]), enough=0)
        return (found, seconds) if found.pruning_rate < _HOPELESS_BELOW else None

    def _single_seconds(self, index: Index, bound: str | Bound, most: int) -> float:
        queries = self.split.queries[:most]
        singles = [
            queries[[row]] if hasattr(queries, "nnz") else queries[row] for row in range(queries.shape[0])
        ]
        return timed(lambda: [self.ask(index, bound, query) for query in singles])[1] / len(singles)


def compare(
    split: Split,
    indexes: Iterable[str] = tuple(INDEXES),
    bounds: Iterable[str | Bound] = tuple(BOUNDS),
    *,
    k: int = 10,
    min_similarity: float | None = None,
    leaf_size: int | None = None,
    pivots: int | str | None = None,
    seed: int = 0,
    drop_hopeless: bool = False,
) -> Iterator[Measurement]:
    """Each index with each bound, for the best `k` or, if it is given, a threshold.

    `leaf_size`, `pivots` and `seed` go to the indexes that take them. With `drop_hopeless`, an index that
    is slow and prunes too little to win is measured on its first few queries only.
    """
    bounds = [find_bound(bound) for bound in bounds]
    bench = Bench(split, k, min_similarity, drop_hopeless)
    for name in indexes:
        yield from bench.measure(name, bounds, **settings_for(name, leaf_size, pivots, seed))


def recall(found: Found, truth: Found) -> float:
    """The share of the true rows that were found, over the queries answered. 1 if there were none to find."""
    single = np.ndim(truth.evaluated) == 0
    pairs = [(found.indices, truth.indices)] if single else zip(found.indices, truth.indices, strict=False)
    hits, wanted = np.sum([(np.isin(true, given).sum(), len(true)) for given, true in pairs], axis=0)
    return float(hits / wanted) if wanted else 1.0


def _call_for(index: Index, settings: dict[str, Any]) -> str:
    """With the number that "auto" came to, which spares the user's build the search for it."""
    values = {name: getattr(index, name, value) for name, value in settings.items()}
    arguments = "".join(f", {name}={value!r}" for name, value in values.items() if value is not None)
    return f"cosviz.{type(index).__name__}(vectors{arguments})"


def _interval_width(index: Index, queries: Any) -> float | None:
    if not isinstance(index, ProjectionIndex):
        return None
    intervals = (index.intervals(queries[[query]]) for query in range(min(queries.shape[0], 10)))
    return float(np.mean([np.mean(most - least) for least, most in intervals]))
