"""The indexes without a tree. Each gives every row a ceiling, and one kernel evaluates what remains."""

from abc import abstractmethod
from functools import partial
from typing import Any, ClassVar

import numpy as np

from cosviz import progress
from cosviz.arguments import whole_number
from cosviz.search.batches import ROWS_PER_CALL
from cosviz.search.blas import single_threaded_blas
from cosviz.search.crowded import answer_together
from cosviz.search.index import Index
from cosviz.search.kernels.answers import Answers, Goal, top_k_of
from cosviz.search.kernels.compiling import EFFORT_PER_CALL
from cosviz.search.kernels.flat_search import (
    NO_OPPOSITE,
    Copies,
    Estimates,
    evaluate_reaching,
    fill_similarities,
    pivot_ceilings,
    scan_rows,
)
from cosviz.search.kernels.simd import BLOCK_ROWS
from cosviz.search.kernels.similarity import (
    Doubles,
    Integers,
    Positions,
    Rows,
    Singles,
    effort_per_row,
    float32_error,
    is_sparse,
    rounding_error,
)
from cosviz.search.kernels.top_k import top_k_for
from cosviz.search.kernels.top_k_simd import FEW
from cosviz.search.rows import NO_ROWS, aligned_zeros, matrix_of

_LEAST_PATIENCE = 256
_CSR_PARTS = ("data", "indices", "indptr")


class Flat(Index):
    """An index that decides row by row."""

    _has_close_ceilings: ClassVar[bool] = False
    _coarse = np.empty(0, np.int16)
    _singles = np.empty(0, np.float32)

    @abstractmethod
    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates: ...

    def _answer(self, queries: Rows, turns: Integers, goal: Goal, answers: Answers) -> int:
        first, patience, done = int(turns[0]), self._patience(answers), 0
        estimates = self._estimates(queries, first, first + len(turns), goal)
        if not self._is_hopeless(goal, patience):
            done = scan_rows(*self._arguments(queries, first, goal, estimates, answers))
        if not patience or done == len(turns):
            return done
        if goal.k and goal.least > -np.inf:
            used = answers.sizes[turns[:done]].sum()
            answers = answers._replace(
                indices=answers.indices[used:], similarities=answers.similarities[used:]
            )
        rest = estimates._replace(ceilings=estimates.ceilings[done:], opposite=estimates.opposite[done:])
        return done + self._answer_crowded(queries, turns[done:], goal, rest, answers)

    def _patience(self, answers: Answers) -> int:
        """How many rows a query may leave before `_answer_crowded` is the faster; 0 if that never is."""
        if not self._has_close_ceilings or is_sparse(self._rows) or len(answers.log):
            return 0
        # A single query has nobody to share the other way's costs with.
        alone = len(self) // 48 if len(answers.sizes) == 1 else 0
        return max(alone, _LEAST_PATIENCE + 6 * len(self) // effort_per_row(self._rows))

    def _is_hopeless(self, goal: Goal, patience: int) -> bool:
        return goal.least == -np.inf and 0 < patience < 2 * goal.k

    def _answer_crowded(
        self, queries: Rows, turns: Integers, goal: Goal, estimates: Estimates, answers: Answers
    ) -> int:
        values = aligned_zeros((len(turns), queries.dimension), np.float64)
        values[:] = queries.values.reshape(queries.size, -1)[turns]
        asked = queries._replace(values=values.ravel(), size=len(turns))
        squares = np.empty(BLOCK_ROWS + len(turns))
        evaluate = partial(evaluate_reaching, self._rows, self._copies(BLOCK_ROWS), asked, squares)
        return answer_together(evaluate, self._order, turns, goal, estimates, answers)

    def _shortlisted(self, k: int) -> int:
        """How many of the highest ceilings to evaluate first. The looser the ceilings, the more."""
        return 4 * k

    def _copies(self, slots: int) -> Copies:
        if not len(self._singles):
            return Copies(self._coarse, self._singles, NO_ROWS)
        room = aligned_zeros((slots * self._rows.dimension,), np.float64)
        return Copies(self._coarse, self._singles, self._rows._replace(values=room, size=slots))

    def _arguments(
        self, queries: Rows, first: int, goal: Goal, estimates: Estimates, answers: Answers
    ) -> tuple[Any, ...]:
        listed = max(FEW, self._shortlisted(goal.k)) if goal.least == -np.inf else 0
        top_k, shortlist = top_k_of(goal, answers), top_k_for(min(listed, len(self)))
        asked = self._order, self._rows, queries, first, goal, top_k, estimates, shortlist
        return *asked, self._copies(1), np.empty(len(self), np.int32), self._patience(answers), answers

    def _queries_per_call(self) -> int:
        """Many queries make a product efficient, but their ceilings should not outweigh the vectors."""
        ceilings = min(max(len(self._rows.values) // 4, 1 << 21), ROWS_PER_CALL)
        return max(1, min(256, ceilings // len(self)))


class BruteForce(Flat):
    """Compares the query with every row, so it evaluates them all and needs no bound.

    One matrix product (BLAS in float32, or SciPy's sparse one) finds the rows that can be among the best,
    whatever its rounding did. Those are then computed in float64, as in every other index.
    """

    label = "Brute force"
    takes_bound = False
    _has_close_ceilings = True

    def __init__(self, vectors: Any) -> None:
        self._read(vectors)
        self._transpose()

    def _transpose(self) -> None:
        self._columns = np.unique(self._rows.columns)
        matrix = matrix_of(self._rows, 0, len(self), self._columns)
        self._transposed = matrix.T.tocsr() if is_sparse(self._rows) else matrix.astype(np.float32).T

    @single_threaded_blas
    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates:
        matrix = matrix_of(queries, first, last, self._columns)
        if is_sparse(queries):
            products = (matrix @ self._transposed).astype(np.float32).toarray(order="C")
            margin = float32_error(0) + 2 * rounding_error(queries)
        else:
            products, margin = matrix.astype(np.float32) @ self._transposed, float32_error(queries.dimension)
        return Estimates(products, -products if goal.k == 0 else NO_OPPOSITE, margin)

    def _shortlisted(self, k: int) -> int:
        return k

    def _answer(self, queries: Rows, turns: Integers, goal: Goal, answers: Answers) -> int:
        if len(answers.log):  # a trace shows every row's similarity
            unlimited = Estimates(np.ones((1, len(self)), np.float32), NO_OPPOSITE, 0.0)
            return scan_rows(*self._arguments(queries, 0, goal, unlimited, answers))
        answered = super()._answer(queries, turns, goal, answers)
        answers.evaluated[turns] = len(self)
        return answered

    def _stored(self) -> dict[str, Any]:
        stored = super()._stored() | {"used_columns": self._columns}
        if is_sparse(self._rows):
            return stored | {f"transposed_{part}": getattr(self._transposed, part) for part in _CSR_PARTS}
        return stored | {"float32_rows": self._transposed.T}

    def _restore(self, stored: dict[str, Any]) -> None:
        super()._restore(stored)
        self._columns = stored.pop("used_columns")
        if "float32_rows" in stored:
            self._transposed = stored.pop("float32_rows").T
        elif "transposed_data" in stored:
            from scipy.sparse import csr_array

            parts = tuple(stored.pop(f"transposed_{part}") for part in _CSR_PARTS)
            self._transposed = csr_array(parts, shape=(len(self._columns), len(self)))
        else:
            self._transpose()


class LAESA(Flat):
    """Stores each row's similarity to a few of the rows, the pivots. The lowest of their bounds decides.

    Each pivot is the row most nearly orthogonal to those before it, because a pivot's opposite tells no more
    than the pivot does. By default there are as many as dimensions, and at most 16.
    """

    label = "LAESA"

    def __init__(self, vectors: Any, pivots: int | None = None, seed: int = 0) -> None:
        seed = whole_number(seed, "seed", least=0)
        pivots = None if pivots is None else whole_number(pivots, "pivots")
        matrix = self._read(vectors)
        self.pivots = min(pivots or min(self._rows.dimension, 16), len(self))
        self._table = np.zeros((self.pivots, len(self)))
        self._arrange(matrix, self._pivots_first(seed))
        for pivot, line in enumerate(self._table):
            progress.report("Measuring against the pivots", pivot / self.pivots)
            fill_similarities(self._rows, self._rows, pivot, line[np.newaxis])

    def _pivots_first(self, seed: int) -> Positions:
        chosen = [int(np.random.default_rng(seed).integers(len(self)))]
        closest, line = self._table[0], self._table[-1]  # borrowed, to keep the peak of memory down
        while len(chosen) < self.pivots:
            progress.report("Choosing the pivots", len(chosen) / self.pivots)
            fill_similarities(self._rows, self._rows, chosen[-1], line[np.newaxis])
            np.maximum(closest, np.abs(line, out=line), out=closest)
            closest[chosen[-1]] = np.inf
            chosen.append(int(closest.argmin()))
        front, order = np.arange(self.pivots), self._order
        order[: self.pivots], order[np.setdiff1d(chosen, front)] = (
            order[chosen],
            order[np.setdiff1d(front, chosen)],
        )
        return order

    @property
    def pivot_rows(self) -> Integers:
        """The indices of the rows that serve as pivots."""
        return self._order[: len(self._table)].astype(np.int64)

    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates:
        known = np.empty((last - first, len(self._table)))
        fill_similarities(self._rows, queries, first, known)
        opposite = self._ceilings(-known, goal.lower) if goal.k == 0 else NO_OPPOSITE
        return Estimates(self._ceilings(known, goal.upper), opposite, float32_error(0), known)

    def _ceilings(self, known: Doubles, address: int) -> Singles:
        ceilings = np.empty((len(known), len(self)), np.float32)
        pivot_ceilings(self._rows, self._table, known, address, np.empty(512), ceilings)
        return ceilings

    def _queries_per_call(self) -> int:
        return max(1, min(256, EFFORT_PER_CALL // (16 * self._table.size)))

    def _stored(self) -> dict[str, Any]:
        return super()._stored() | {"pivots": self.pivots, "table": self._table}

    def _restore(self, stored: dict[str, Any]) -> None:
        super()._restore(stored)
        self.pivots, self._table = stored.pop("pivots"), stored.pop("table")
