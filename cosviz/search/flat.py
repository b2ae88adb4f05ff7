"""The indexes without a tree. Each gives every row a ceiling, and one kernel evaluates the rows that remain."""

from abc import abstractmethod
from typing import Any

import numpy as np

from cosviz import progress
from cosviz.search.index import NO_LOG, ROWS_PER_CALL, Index, whole_number
from cosviz.search.kernels.answers import Answers, Goal
from cosviz.search.kernels.compiling import EFFORT_PER_CALL
from cosviz.search.kernels.scan import Estimates, Shortlist, pivot_ceilings, pivot_similarities, scan_rows
from cosviz.search.kernels.similarity import (
    Doubles,
    Integers,
    Rows,
    Singles,
    float32_error,
    is_sparse,
    rounding_error,
    similarities_to,
)
from cosviz.search.rows import matrix_of

_UNIT = np.ones(1, np.float32)


class Flat(Index):
    """An index that decides row by row."""

    _shortlisted_per_neighbour = 1

    @abstractmethod
    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates: ...

    def _answer(self, queries: Rows, first: int, goal: Goal, answers: Answers) -> int:
        estimates = self._estimates(queries, first, first + len(answers.sizes), goal)
        listed = min(goal.k * self._shortlisted_per_neighbour, len(self)) if goal.least == -np.inf else 0
        size, evaluated = np.empty((2, 1), np.int64)
        shortlist = Shortlist(
            Answers(np.empty(listed, np.int64), np.empty(listed), size, evaluated, NO_LOG), _UNIT
        )
        return scan_rows(self._order, self._rows, queries, first, goal, estimates, shortlist, answers)

    def _queries_per_call(self) -> int:
        return max(1, min(256, ROWS_PER_CALL // len(self)))


def nothing_for(queries: int, dtype: Any = np.float32) -> Any:
    return np.empty((queries, 0), dtype)


class BruteForce(Flat):
    """Compares the query with every row, so it evaluates them all and needs no bound.

    One matrix product (BLAS in float32, or SciPy's sparse one) finds the rows that can be among the best,
    whatever its rounding did. Those are then computed in float64, as in every other index.
    """

    label = "Brute force"
    takes_bound = False

    def __init__(self, vectors: Any) -> None:
        self._read(vectors)
        self._columns = np.unique(self._rows.columns)
        matrix = matrix_of(self._rows, 0, len(self), self._columns)
        self._transposed = matrix.T.tocsr() if is_sparse(self._rows) else matrix.astype(np.float32).T

    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates:
        matrix = matrix_of(queries, first, last, self._columns)
        if is_sparse(queries):
            products = (matrix @ self._transposed).astype(np.float32).toarray(order="C")
            margin = float32_error(0) + 2 * rounding_error(queries)
        else:
            products, margin = matrix.astype(np.float32) @ self._transposed, float32_error(queries.dimension)
        opposite = -products if goal.k == 0 else nothing_for(last - first)
        return Estimates(nothing_for(last - first, np.float64), products, opposite, margin)

    def _answer(self, queries: Rows, first: int, goal: Goal, answers: Answers) -> int:
        if len(answers.log):  # a trace shows every row's similarity
            unlimited = np.ones((1, len(self)), np.float32)
            estimates = Estimates(nothing_for(1, np.float64), unlimited, nothing_for(1), 0.0)
            room = Answers(*(array[:0] for array in answers))
            return scan_rows(
                self._order, self._rows, queries, 0, goal, estimates, Shortlist(room, _UNIT), answers
            )
        answered = super()._answer(queries, first, goal, answers)
        answers.evaluated[:answered] = len(self)
        return answered

    def _arrays(self) -> list[Any]:
        product = self._transposed
        return (
            [self._columns, product.data, product.indices, product.indptr]
            if len(self._columns)
            else [product]
        )


class LAESA(Flat):
    """Stores each row's similarity to a few of the rows, the pivots. The lowest of their bounds decides.

    Each pivot is the row least similar to the pivots before it; `seed` chooses the first.
    """

    label = "LAESA"
    _shortlisted_per_neighbour = 4

    def __init__(self, vectors: Any, pivots: int = 16, seed: int = 0) -> None:
        pivots, seed = whole_number(pivots, "pivots"), whole_number(seed, "seed", least=0)
        matrix = self._read(vectors)
        self.pivots = min(pivots, len(self))
        self._table = np.empty((self.pivots, len(self)))
        closest = np.full(len(self), -1.0)
        chosen = [int(np.random.default_rng(seed).integers(len(self)))]
        for line in self._table:
            progress.report("Choosing the pivots", len(chosen) / len(self._table))
            similarities_to(self._rows, chosen[-1], line)
            np.maximum(closest, line, out=closest)
            closest[chosen[-1]] = np.inf
            chosen.append(int(closest.argmin()))
        pivots_first = np.concatenate([chosen[:-1], np.flatnonzero(closest < np.inf)])
        for line in self._table:
            line[:] = line[pivots_first]
        self._arrange(matrix, self._order[pivots_first])

    @property
    def pivot_rows(self) -> Integers:
        """The indices of the rows that serve as pivots."""
        return self._order[: len(self._table)].astype(np.int64)

    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates:
        known = np.empty((last - first, len(self._table)))
        pivot_similarities(self._rows, queries, first, known)
        opposite = self._ceilings(-known, goal.lower) if goal.k == 0 else nothing_for(last - first)
        return Estimates(known, self._ceilings(known, goal.upper), opposite, float32_error(0))

    def _ceilings(self, known: Doubles, address: int) -> Singles:
        ceilings = np.empty((len(known), len(self)), np.float32)
        pivot_ceilings(self._rows, self._table, known, address, np.empty(512), ceilings)
        return ceilings

    def _queries_per_call(self) -> int:
        return max(1, min(256, EFFORT_PER_CALL // (16 * self._table.size)))

    def _arrays(self) -> list[Any]:
        return [self._table]
