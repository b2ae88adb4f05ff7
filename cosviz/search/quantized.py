"""Every row as its own pivot: its 8-bit copy lies so close to it that one integer product nearly decides."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cosviz import progress
from cosviz.arguments import whole_number
from cosviz.bounds import Floats
from cosviz.data.matrices import is_sparse_matrix
from cosviz.search.blas import single_threaded_blas
from cosviz.search.flat import Flat
from cosviz.search.kernels.answers import Answers, Goal
from cosviz.search.kernels.compiling import Call, bound_to
from cosviz.search.kernels.flat_search import NO_OPPOSITE, Estimates, scan_rows
from cosviz.search.kernels.plain import ALONG, BLOCK_ROWS, GROUP, ROW_OFFSET, SPAN
from cosviz.search.kernels.quantized import (
    QUERIES_AT_ONCE,
    QUERY_LIMITS,
    ROW_LIMITS,
    Blocks,
    Limits,
    Postings,
    Rounded,
    dense_ceilings,
    project_one,
    round_vectors,
    sparse_ceilings,
)
from cosviz.search.kernels.quantized_simd import GROUPS_AT_ONCE
from cosviz.search.kernels.similarity import Doubles, Integers, Rows, Singles, float32_error, is_sparse
from cosviz.search.labelled import described
from cosviz.search.pivots import (
    MOST_AUTOMATIC,
    PivotCount,
    checked_count,
    leading_directions,
    sampled_rows,
    slack_of,
    survivors_by_count,
)
from cosviz.search.rows import (
    NO_ROWS,
    aligned_zeros,
    fill_blocks,
    float32_rows,
    matrix_of,
    unit_rows,
)
from cosviz.sphere import unit

_VALUES_AT_ONCE = 1 << 17
_MOST_EXACT = 16
_COST_OF_EXACT = 0.04  # a pivot is split off if that shrinks the squared length of the rest by this share
# In 8-bit values scanned, between a batch's costs and a single query's: a value of a row that is evaluated,
# and one of a pivot that the query is projected on.
_SURVIVOR_COST, _PIVOT_COST = 40, 6
_CLEAR_GAIN = 1.15
_BLOCKS = [f"{name}_in_blocks_of_{BLOCK_ROWS}_by_{GROUP}_in_spans_of_{SPAN}" for name in Blocks._fields]
_POSTINGS = [f"{name}_of_8_bit_postings" for name in Postings._fields]


class QuantizedIndex(Flat):
    """Keeps each row rounded to 8 bits: |sim(x,y) − ⟨x̂,ŷ⟩| ≤ ‖x − x̂‖·‖ŷ‖ + ‖y − ŷ‖. `bound` changes nothing.

    Directions that all rows share are split off exactly first. With `pivots`, a number or "auto", only the
    coordinates along that many leading singular vectors are kept, as in `ProjectionIndex`.
    The first queries that these do not suit make it round the whole rows too. Sparse rows are always whole.
    """

    label = "Quantized index"
    takes_bound = False
    pivots: int | None = None
    _has_close_ceilings = True
    _whole: "QuantizedIndex | None" = None

    def __init__(
        self,
        vectors: Any,
        pivots: PivotCount | None = None,
        seed: int = 0,
        *,
        _least_gain: float = _CLEAR_GAIN,
    ) -> None:
        pivots, seed = None if pivots is None else checked_count(pivots), whole_number(seed, "seed", least=0)
        matrix, about = described(vectors)
        if is_sparse_matrix(matrix) or not np.can_cast(matrix.dtype, np.float32):
            self._read(matrix)
        else:
            self._read_as_float32(matrix)
        self._about = about
        if is_sparse(self._rows):
            self._postings = _postings_of(self._rows)
        else:
            self._round(pivots, seed, _least_gain)

    @single_threaded_blas
    def _round(self, pivots: PivotCount | None = None, seed: int = 0, least_gain: float = 1) -> None:
        self._choose_pivots(pivots, seed, least_gain)
        self._blocks = self._in_blocks()

    def _read_as_float32(self, matrix: Any) -> None:
        """Rows that float32 holds exactly are kept as they were given, and `_rows` has only their shape."""
        self._singles, usable = float32_rows(matrix)
        self._leave_out(usable)
        self._rows = NO_ROWS._replace(size=len(self._order), dimension=int(matrix.shape[1]))

    def _unit_at(self, positions: Any) -> Rows:
        if len(self._singles):
            return unit_rows(self._singles.reshape(len(self), -1)[positions])[0]
        return super()._unit_at(positions)

    def _unit(self, positions: Any) -> Doubles:
        return self._unit_at(positions).values.reshape(-1, self._rows.dimension)

    def _choose_pivots(self, pivots: PivotCount | None, seed: int, least_gain: float) -> None:
        size, dimension = len(self), self._rows.dimension
        most_exact = min(_MOST_EXACT, 1 + dimension // 16)
        count = MOST_AUTOMATIC if pivots == "auto" else pivots or most_exact

        def sampled(seed: int) -> Singles:
            return self._unit(sampled_rows(size, size * dimension, count, seed)).astype(np.float32)

        basis = leading_directions(sample := sampled(seed), count, seed)
        shares = np.mean((sample @ basis[:, :most_exact].astype(np.float32)) ** 2, axis=0, dtype=np.float64)
        rests = np.maximum(1 - np.cumsum(np.append(0, shares)), 1e-6)
        exact = int(np.argmin(np.log(rests) + _COST_OF_EXACT * np.arange(len(rests))))
        if pivots == "auto":  # the rows that gave the pivots would flatter them
            pivots = _paying_count(
                survivors_by_count(sampled(seed + 1), basis, size), size, dimension, least_gain
            )
        directions = np.ascontiguousarray(basis.T[: pivots or 0], np.float32)
        shared = np.eye(len(directions)) if pivots else basis.T
        self._use(directions, shared[:exact].copy())

    def _use(self, directions: Singles, shared: Doubles) -> None:
        """The pivots, one a row, or none; and the directions to split off, in the pivots' coordinates."""
        self._directions, self._shared, self.pivots = directions, shared, len(directions) or None
        self._slack = slack_of((directions.astype(np.float64) if self.pivots else shared).T, self._rows)

    def _rounding(self, vectors: Doubles, limits: Limits, bind: Any = partial) -> tuple[list[Call], Rounded]:
        """The calls that round whatever `vectors` holds by then, and where they put the result."""
        count, (exact, dimension), calls = len(vectors), self._shared.shape, list[Call]()
        if self.pivots:
            given, vectors = (vectors, self._directions), np.empty((count, dimension))
            calls.append(
                bind(project_one, *given, vectors) if count == 1 else partial(_project, *given, vectors)
            )
        width = _rounded_up(dimension, GROUP * GROUPS_AT_ONCE)
        rounded = Rounded(
            np.zeros((count, width), np.int8),
            np.empty((count, -(-width // SPAN), 2), np.uint16),
            np.empty(count, np.uint32),
            np.empty((count, ALONG + exact), np.float32),
        )
        calls.append(
            bind(round_vectors, vectors, self._shared, self._slack, limits, np.empty(dimension), rounded)
        )
        return calls, rounded

    def _in_blocks(self) -> Blocks:
        count, (exact, dimension) = -(-len(self) // BLOCK_ROWS), self._shared.shape
        width = _rounded_up(dimension, GROUP * GROUPS_AT_ONCE)
        blocks = Blocks(
            aligned_zeros((count, width // GROUP, BLOCK_ROWS, GROUP), np.uint8),
            aligned_zeros((count, ALONG + exact, BLOCK_ROWS), np.float32),
        )
        blocks.sketches[-1] = np.nan
        step = _rounded_up(max(256, _VALUES_AT_ONCE // self._rows.dimension), BLOCK_ROWS)
        for first in range(0, len(self), step):
            progress.report("Rounding the vectors", first / len(self))
            calls, (codes, *_, sketches) = self._rounding(self._unit(slice(first, first + step)), ROW_LIMITS)
            for call in calls:
                call()
            groups = (codes.view(np.uint8) ^ ROW_OFFSET).view(np.uint32)
            fill_blocks(blocks.codes.view(np.uint32)[first // BLOCK_ROWS :, :, :, 0], groups)
            fill_blocks(blocks.sketches[first // BLOCK_ROWS :], sketches)
        return blocks

    def _estimating(
        self, queries: Rows, first: int, last: int, goal: Goal, bind: Any
    ) -> tuple[list[Call], Estimates]:
        shape = last - first, len(self) if is_sparse(queries) else _rounded_up(len(self), BLOCK_ROWS)
        ceilings = np.empty(shape, np.float32)
        opposite = np.empty(shape, np.float32) if goal.k == 0 else NO_OPPOSITE
        if is_sparse(queries):
            calls = [bind(sparse_ceilings, self._postings, queries, first, ceilings, opposite)]
            margin = 3 * float32_error(int(np.diff(queries.starts[first : last + 1]).max()))
        else:
            calls, rounded = self._rounding(
                matrix_of(queries, first, last, queries.columns), QUERY_LIMITS, bind
            )
            calls.append(bind(dense_ceilings, self._blocks, rounded, ceilings, opposite))
            margin = 10 * float32_error(ALONG + len(self._shared)) + 2 * self._slack
        return calls, Estimates(ceilings, opposite, margin)

    def _estimates(self, queries: Rows, first: int, last: int, goal: Goal) -> Estimates:
        calls, estimates = self._estimating(queries, first, last, goal, partial)
        for call in calls:
            call()
        return estimates

    def _prepared(self, queries: Rows, turns: Integers, goal: Goal, answers: Answers) -> list[Call]:
        if self._is_hopeless(goal, self._patience(answers)):
            return []
        calls, estimates = self._estimating(queries, 0, 1, goal, bound_to)
        return [*calls, bound_to(scan_rows, *self._arguments(queries, 0, goal, estimates, answers))]

    def _answer_crowded(
        self, queries: Rows, turns: Integers, goal: Goal, estimates: Estimates, answers: Answers
    ) -> int:
        """Pivots say little about a query that is unlike the rows, and whole rows suit any."""
        if not self.pivots:
            return super()._answer_crowded(queries, turns, goal, estimates, answers)
        if self._whole is None:
            whole = object.__new__(QuantizedIndex)
            vars(whole).update(vars(self), _spare=[], _whole=None)
            with progress.shown_by(None):
                whole._round()
            self._whole = whole
        return self._whole._answer(queries, turns, goal, answers)

    @property
    def nbytes(self) -> int:
        return super().nbytes + (sum(part.nbytes for part in self._whole._blocks) if self._whole else 0)

    def _shortlisted(self, k: int) -> int:
        return k + k // 2

    def _queries_per_call(self) -> int:
        """Enough to share each row that is read. Up to 262,144 rows, their ceilings take about 16 MB."""
        return min(256, max(16, _rounded_up((1 << 22) // len(self), QUERIES_AT_ONCE)))

    def _stored(self) -> dict[str, Any]:
        stored = super()._stored() | {"float32_rows": self._singles}
        if is_sparse(self._rows):
            return stored | dict(zip(_POSTINGS, self._postings, strict=True))
        stored |= {"pivot_directions": self._directions, "shared_directions": self._shared}
        return stored | dict(zip(_BLOCKS, self._blocks, strict=True))

    def _restore(self, stored: dict[str, Any]) -> None:
        super()._restore(stored)
        self._singles, self._whole = stored.pop("float32_rows"), None
        if is_sparse(self._rows):
            is_there = _POSTINGS[0] in stored
            self._postings = Postings(*map(stored.pop, _POSTINGS)) if is_there else _postings_of(self._rows)
            return
        self._use(stored.pop("pivot_directions"), stored.pop("shared_directions"))
        self._blocks = Blocks(*map(stored.pop, _BLOCKS)) if _BLOCKS[0] in stored else self._in_blocks()


@single_threaded_blas
def _project(vectors: Doubles, directions: Singles, out: Doubles) -> None:
    np.dot(vectors, directions.astype(np.float64).T, out=out)


def _paying_count(survivors: dict[int, float], size: int, dimension: int, least_gain: float) -> int | None:
    """The cheapest number of pivots, if it gains so much on whole rows, which suit any kind of query."""

    def cost(scanned: int, projected: int, evaluated: float) -> float:
        return (scanned + 48) * size + (dimension + 128) * (
            _SURVIVOR_COST * evaluated + _PIVOT_COST * projected
        )

    costs = {count: cost(count, count, evaluated) for count, evaluated in survivors.items()}
    cheapest = min(costs, key=costs.__getitem__)
    return cheapest if least_gain * costs[cheapest] < cost(dimension, 0, 20) else None


def _rounded_up(number: int, multiple: int) -> int:
    return -(-number // multiple) * multiple


def _postings_of(rows: Rows) -> Postings:
    from scipy.sparse import csr_array

    starts, lengths = rows.starts[:-1], np.diff(rows.starts)
    steps = np.maximum.reduceat(np.abs(rows.values), starts) / ROW_LIMITS.code
    codes = np.rint(rows.values / np.repeat(steps, lengths)).astype(np.int8)
    errors = np.sqrt(np.add.reduceat((rows.values - codes * np.repeat(steps, lengths)) ** 2, starts))
    columns, places = np.unique(rows.columns, return_inverse=True)
    by_column = csr_array((codes, places, rows.starts), shape=(rows.size, len(columns))).tocsc()
    return Postings(
        columns,
        by_column.indptr.astype(np.int64),
        by_column.indices.astype(np.int32),
        by_column.data,
        steps.astype(np.float32),
        errors.astype(np.float32),
    )


def rounded_interval(x: ArrayLike, y: ArrayLike, bits: int) -> tuple[Floats, Floats]:
    """The least and the most that sim(x,y) can be, from copies with `bits` bits a value. Rows broadcast.

    Each copy has 2^bits evenly spaced levels around 0, so one bit keeps only the signs.
    """
    half = 2.0 ** (whole_number(bits, "bits") - 1)

    def copy_and_error(vectors: Floats) -> tuple[Floats, Floats]:
        step = np.abs(vectors).max(axis=-1, keepdims=True) / half
        levels = np.minimum(np.floor(vectors / step), half - 1) + 0.5
        copy = (
            levels * np.sum(levels * vectors, axis=-1, keepdims=True) / np.sum(levels**2, -1, keepdims=True)
        )
        return copy, np.linalg.norm(vectors - copy, axis=-1)

    (x_copy, x_error), (y_copy, y_error) = copy_and_error(unit(x, "x")), copy_and_error(unit(y, "y"))
    centre, radius = np.sum(x_copy * y_copy, axis=-1), x_error * np.linalg.norm(y_copy, axis=-1) + y_error
    return np.maximum(centre - radius, -1), np.minimum(centre + radius, 1)
