"""What the textbook indexes share: unit vectors, the two calls, and the choice of pivots."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from cosviz.arguments import whole_number
from cosviz.bounds import Bound, Floats, find_bound
from cosviz.pickling import Pickled
from cosviz.search import BruteForce, Found
from cosviz.search.index import checked_threshold
from cosviz.search.kernels.compiling import kernel
from cosviz.search.kernels.similarity import Integers, Rows, rounding_error, similarity
from cosviz.search.rows import matrix_of
from cosviz.textbook.search import Search


@kernel
def _similarity(rows: Rows, row: int, query: Rows) -> float:
    """The one compiled step. It gives the bits of the other indexes, so that ties fall the same way."""
    return similarity(rows, row, query, 0)


class Points:
    """Unit vectors, dense or sparse. What an index computes from them while it is built is not counted."""

    def __init__(self, rows: Rows) -> None:
        self.vectors = matrix_of(rows, 0, rows.size, np.unique(rows.columns))

    def to_mean(self, of: Any, rows: Integers) -> Floats:
        """The products of `rows` with the mean of the rows `of`."""
        return self.vectors[rows] @ self.vectors[of].mean(axis=0)

    def to_row(self, row: int, rows: Integers) -> Floats:
        return np.clip(self.to_mean([row], rows), -1, 1)

    def far_apart(self, rows: Integers, count: int) -> tuple[list[int], Floats]:
        """Up to `count` pivots, each the farthest from those before, and a line of similarities for each."""
        pivots, table, to_nearest = [], [], np.full(len(rows), -1.0)
        for _ in range(min(count, len(rows))):
            place = to_nearest.argmin()
            pivots.append(int(rows[place]))
            table.append(self.to_row(rows[place], rows))
            to_nearest = np.maximum(to_nearest, table[-1])
            to_nearest[place] = np.inf
        return pivots, np.array(table)


class TextbookIndex(Pickled, ABC):
    """Exact search for one query at a time. It takes the vectors that the compiled indexes take.

    A tree divides a node when a search first reaches it. That gives the same tree, and needs no recursion.
    """

    label: ClassVar[str]

    def __init__(self, vectors: Any, seed: int = 0) -> None:
        # BruteForce only reads the vectors and queries, by the rules of the other indexes.
        self._set_state({"input": BruteForce(vectors), "seed": whole_number(seed, "seed", least=0)})

    def _state(self) -> dict[str, Any]:
        return {"input": self._input, "seed": self._seed}

    def _set_state(self, state: dict[str, Any], version: int = 1) -> None:
        self._input: BruteForce = state["input"]
        self._seed: int = state["seed"]
        self._points = Points(self._input._rows)
        self._build(np.random.default_rng(self._seed).permutation(len(self)))

    @abstractmethod
    def _build(self, rows: Integers) -> None: ...

    @abstractmethod
    def _start(self, search: Search) -> None: ...

    def __len__(self) -> int:
        return len(self._input)

    def knn(self, query: Any, k: int = 10, bound: str | Bound = "mult") -> Found:
        """The `k` most similar rows."""
        return self._search(query, whole_number(k, "k"), -np.inf, bound)[0]

    def within(self, query: Any, min_similarity: float, bound: str | Bound = "mult") -> Found:
        """The rows with a similarity of `min_similarity` or more."""
        return self._search(query, len(self), checked_threshold(min_similarity), bound)[0]

    def _search(self, query: Any, k: int, least: float, bound: str | Bound) -> tuple[Found, list[int]]:
        """The answer, and the rows that were compared."""
        rows, x = self._input._rows, self._input._asked(query, by="a textbook index")
        search = Search(
            lambda row: _similarity(rows, row, x.rows), k, least, find_bound(bound), rounding_error(rows)
        )
        self._start(search)
        best, evaluated = search.finish(), search.evaluated
        indices, similarities = self._input._order[best].astype(np.int64), [evaluated[row] for row in best]
        found = Found(indices, np.array(similarities), len(evaluated), 1 - len(evaluated) / len(self))
        return found._named(x.naming), list(evaluated)
