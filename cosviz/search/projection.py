"""Several pivots at once: the paper's symmetric bound, with a subspace in the place of z."""

from typing import Any

import numpy as np

from cosviz import progress
from cosviz.arguments import whole_number
from cosviz.search.blas import single_threaded_blas
from cosviz.search.flat import Flat
from cosviz.search.kernels.answers import Answers, Goal
from cosviz.search.kernels.flat_search import COARSE_SCALE, NO_OPPOSITE, Estimates
from cosviz.search.kernels.similarity import (
    Doubles,
    Integers,
    Rows,
    Singles,
    effort_per_row,
    float32_error,
    is_sparse,
)
from cosviz.search.pivots import (
    MOST_AUTOMATIC,
    PivotCount,
    checked_count,
    leading_directions,
    sampled_rows,
    sketches,
    slack_of,
    survivors_by_count,
)
from cosviz.search.rows import matrix_of

_ROWS_AT_ONCE = 2048
_MOST_COLUMNS = 1 << 14
_SURVIVOR_COST = 6  # a value of a row that is evaluated, in coordinates multiplied
_COARSE_FROM_DIMENSION = 128
_COARSE = f"int16_rows_times_{COARSE_SCALE}"


class ProjectionIndex(Flat):
    """Splits each unit vector into its part along orthonormal pivots P and the rest.

    Then |sim(x,y) − ⟨x_P, y_P⟩| ≤ ‖x_⊥‖·‖y_⊥‖. That is its only bound, so `bound` changes nothing.
    The pivots are the data's leading singular vectors, no more of them than there are rows or dimensions.
    `pivots="auto"` takes the number that a sample shows to be cheapest for ten neighbours.
    """

    label = "Projection index"
    takes_bound = False

    def __init__(self, vectors: Any, pivots: PivotCount = 64, seed: int = 0) -> None:
        pivots, seed = checked_count(pivots), whole_number(seed, "seed", least=0)
        self._read(vectors)
        self._project(pivots, seed)

    @single_threaded_blas
    def _project(self, pivots: PivotCount, seed: int) -> None:
        self._columns = _heaviest_columns(self._rows)
        self._basis = self._choose_pivots(pivots, seed)
        self.pivots = pivots = int(self._basis.shape[1])
        self._slack = slack_of(self._basis, self._rows)
        self._sketches = np.empty((pivots + 1, len(self)), np.float32)
        for first in range(0, len(self), _ROWS_AT_ONCE):
            progress.report("Projecting the vectors", first / len(self))
            last = min(first + _ROWS_AT_ONCE, len(self))
            self._sketches[:, first:last] = self._sketch(self._rows, first, last).T
        self._coarse = _in_16_bits(self._rows)

    def _choose_pivots(self, pivots: PivotCount, seed: int) -> Doubles:
        matrix = matrix_of(self._rows, 0, len(self), self._columns)
        most = 64 if is_sparse(self._rows) else MOST_AUTOMATIC
        count = most if pivots == "auto" else pivots
        sample = matrix[sampled_rows(len(self), matrix.size, count, seed)]
        basis = leading_directions(sample, count, seed)
        if pivots == "auto":
            row_cost = _SURVIVOR_COST * (effort_per_row(self._rows) + 96)
            survivors = survivors_by_count(sample, basis, len(self))
            count = min(
                survivors, key=lambda count: count * len(self) + row_cost * (survivors[count] + count / 5)
            )
        return np.ascontiguousarray(basis[:, :count])

    @property
    def pivot_directions(self) -> Doubles:
        """The pivots, one a row, the most telling first."""
        directions = np.zeros((self.pivots, self._rows.dimension))
        directions[:, self._columns if is_sparse(self._rows) else slice(None)] = self._basis.T
        return directions

    def intervals(self, query: Any) -> tuple[Doubles, Doubles]:
        """For each row, the least and the most that its similarity can be. NaN for rows left out."""
        estimates = self._estimates(self._asked(query, by="intervals").rows, 0, 1, Goal(0, -1.0, 0, 0))
        least, most = np.full((2, self._given), np.nan)
        least[self._order], most[self._order] = -estimates.opposite[0], estimates.ceilings[0]
        return np.maximum(least - estimates.margin, -1), np.minimum(most + estimates.margin, 1)

    def _sketch(self, rows: Rows, first: int, last: int) -> Singles:
        return sketches(matrix_of(rows, first, last, self._columns) @ self._basis, self._slack)

    @single_threaded_blas
    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates:
        asked = self._sketch(queries, first, last)
        ceilings, opposite = asked @ self._sketches, NO_OPPOSITE
        if goal.k == 0:
            asked[:, :-1] *= -1
            opposite = asked @ self._sketches
        margin = float32_error(len(self._sketches)) + self._slack
        return Estimates(ceilings, opposite, margin)

    def _answer(self, queries: Rows, turns: Integers, goal: Goal, answers: Answers) -> int:
        answered = super()._answer(queries, turns, goal, answers)
        evaluated = answers.evaluated[turns[0] : turns[0] + answered]
        np.minimum(evaluated + self.pivots, len(self), out=evaluated)  # pivots count as evaluated
        return answered

    def _stored(self) -> dict[str, Any]:
        return super()._stored() | {
            "pivots": self.pivots,
            "used_columns": self._columns,
            "basis": self._basis,
            "slack": self._slack,
            "sketches": self._sketches,
            _COARSE: self._coarse,
        }

    def _restore(self, stored: dict[str, Any]) -> None:
        super()._restore(stored)
        names = ("pivots", "used_columns", "basis", "slack", "sketches")
        self.pivots, self._columns, self._basis, self._slack, self._sketches = map(stored.pop, names)
        self._coarse = stored.pop(_COARSE) if _COARSE in stored else _in_16_bits(self._rows)


def _in_16_bits(rows: Rows) -> Any:
    """A copy that is a quarter as much to read. It pays only for long, dense rows."""
    pays = rows.dimension >= _COARSE_FROM_DIMENSION and not is_sparse(rows)
    coarse, step = np.empty(len(rows.values) * pays, np.int16), _ROWS_AT_ONCE * rows.dimension
    for first in range(0, len(coarse), step):
        coarse[first : first + step] = np.rint(rows.values[first : first + step] * COARSE_SCALE)
    return coarse


def _heaviest_columns(rows: Rows) -> Integers:
    """Pivots are dense, so for sparse rows they are kept to the columns that carry the most weight."""
    columns, places = np.unique(rows.columns, return_inverse=True)
    weights = np.bincount(places, rows.values[: len(places)] ** 2)
    return np.sort(columns[np.argsort(-weights, kind="stable")[:_MOST_COLUMNS]])
