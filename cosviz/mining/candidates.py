"""Which pairs of rows can reach a similarity at all. Each filter is the paper's bound on a subspace P:

sim(x,y) ≤ ⟨x_P, y_P⟩ + ‖x_⊥‖·‖y_⊥‖

A filter splits the pairs into `tiles` of rows and columns, and lists the `candidates` of each. Where it
`compares_all`, P is the whole space, and so no pair of a tile is spared.
"""

import numpy as np

from cosviz import progress
from cosviz.mining.drift import drifted_lower
from cosviz.mining.join_kernels import list_reaching
from cosviz.mining.points import Points
from cosviz.search.kernels.simd import BLOCK_ROWS
from cosviz.search.kernels.similarity import Doubles, Integers, Singles, float32_error, rounding_error
from cosviz.search.pivots import leading_directions, sketches
from cosviz.search.rows import aligned_zeros, fill_blocks
from cosviz.search.workers import spans

_HEIGHT, _WIDTH, _DENSE_WIDTH = 256, 8192, 1024
_SAMPLE_ROWS, _TRIAL_ROWS = 1024, 512
_PIVOTS = (7, 15, 23, 31, 39, 47, 55, 63, 79, 95)
# One exact similarity takes about as long as this many values of a product, for each dimension and once.
_EXACT_COST, _EXACT_OVERHEAD = 30, 1500
# Common columns are left out of a sparse row until they weigh this share of the threshold.
_COMMON_SHARE = 0.7


class Products:
    """Multiplies sketches of the rows, or the rows themselves where sketches would let too much through.

    The rows are sorted by their similarity to one pivot, so the lower bound ends each row's search early.
    """

    def __init__(self, points: Points, least: float) -> None:
        random, rounding = np.random.default_rng(0), rounding_error(points.rows)
        sample = points.matrix[random.permutation(points.size)[:_SAMPLE_ROWS]]
        to_pivot = np.clip(points.matrix @ _widest_direction(sample), -1, 1)
        self._order = np.argsort(-to_pivot).astype(np.int64)
        basis = _cheapest_basis(points, sample, least) if least > 0 else None
        self.compares_all = basis is None
        self._blocks, error = _in_blocks(points, self._order, basis)
        self._least = np.float32(least - error - rounding)

        to_pivot = to_pivot[self._order]
        floor = drifted_lower(np.maximum(to_pivot - rounding, -1), max(least - rounding, -1.0)) - rounding
        ends = np.searchsorted(-to_pivot, -floor, side="right")
        self.tiles = [
            (rows, columns)
            for rows in spans(points.size, _HEIGHT)
            for columns in spans(int(ends[rows].max()), _WIDTH, rows.start)
        ]

    def candidates(self, rows: slice, columns: slice) -> tuple[Integers, Integers]:
        width = columns.stop - columns.start
        found = np.empty((rows.stop - rows.start) * width, np.int32)
        count = list_reaching(
            self._blocks, (rows.start, rows.stop, columns.start, columns.stop), self._least, found
        )
        first, second = np.divmod(found[:count], width)
        return self._order[rows][first], self._order[columns][second]


class RareColumns:
    """For sparse rows and a threshold above 0. P is a row's rarer columns: a pair must share one of them."""

    compares_all = False

    def __init__(self, points: Points, least: float) -> None:
        matrix, starts = points.matrix, points.rows.starts
        row_of = np.repeat(np.arange(points.size), np.diff(starts))
        common_first = np.lexsort((-np.bincount(matrix.indices)[matrix.indices], row_of))
        summed = np.cumsum(matrix.data[common_first] ** 2)
        common = np.empty(len(summed), np.bool_)
        common[common_first] = summed - np.append(0, summed)[starts[row_of]] < (_COMMON_SHARE * least) ** 2
        rest = np.sqrt(np.bincount(row_of, np.where(common, matrix.data, 0) ** 2))
        self._needed = least - rest - points.error
        self._rare = matrix.copy()
        self._rare.data[common] = 0
        self._rare.eliminate_zeros()
        blocks = spans(points.size, _WIDTH)
        self._transposed = {columns.start: matrix[columns].T.tocsr() for columns in blocks}
        self.tiles = [(rows, columns) for columns in blocks for rows in spans(columns.stop, _HEIGHT)]

    def candidates(self, rows: slice, columns: slice) -> tuple[Integers, Integers]:
        shared = (self._rare[rows] @ self._transposed[columns.start]).tocoo()
        first, second = rows.start + shared.row.astype(np.int64), columns.start + shared.col.astype(np.int64)
        reaching = (first < second) & (shared.data >= self._needed[first])
        return first[reaching], second[reaching]


class SparseProducts:
    """For sparse rows and a threshold that rows without a shared column may reach."""

    compares_all = True

    def __init__(self, points: Points, least: float) -> None:
        self._rough, self._least = points.matrix.astype(np.float32), least - points.error
        blocks = spans(points.size, _DENSE_WIDTH)
        self.tiles = [(rows, columns) for columns in blocks for rows in spans(columns.stop, _HEIGHT)]

    def candidates(self, rows: slice, columns: slice) -> tuple[Integers, Integers]:
        reaching = (self._rough[rows] @ self._rough[columns].T).toarray() >= self._least
        first, second = np.nonzero(np.triu(reaching, 1 + rows.start - columns.start))
        return rows.start + first.astype(np.int64), columns.start + second.astype(np.int64)


def filter_for(points: Points, least: float) -> Products | RareColumns | SparseProducts:
    if not points.sparse:
        return Products(points, least)
    return RareColumns(points, least) if least > 0.01 else SparseProducts(points, least)


def _cheapest_basis(points: Points, sample: Doubles, least: float) -> Doubles | None:
    """More pivots cost more in the product and leave fewer pairs to compute. Try them on other rows."""
    counts = [count for count in _PIVOTS if 2 * count < points.dimension]
    if not counts or points.size < _SAMPLE_ROWS:
        return None
    basis = leading_directions(sample.astype(np.float32), counts[-1], seed=0)
    along = points.matrix[np.random.default_rng(1).permutation(points.size)[: 2 * _TRIAL_ROWS]] @ basis
    exact_cost, costs = _EXACT_COST * points.dimension + _EXACT_OVERHEAD, {}
    for count in counts:
        left, right = np.split(sketches(along[:, :count], 0.0), 2)
        costs[count] = count + exact_cost * np.mean(left @ right.T >= least)
    cheapest = min(costs, key=costs.__getitem__)
    return basis[:, :cheapest] if costs[cheapest] < points.dimension else None


def _in_blocks(points: Points, order: Integers, basis: Doubles | None) -> tuple[Singles, float]:
    """The rows' sketches, or without a basis the rows, and how far a product of two may fall short."""
    width, slack = (points.dimension, 0.0) if basis is None else (len(basis.T) + 1, _slack(points, basis))
    blocks = aligned_zeros((-(-points.size // BLOCK_ROWS), width, BLOCK_ROWS), np.float32)
    pivots = None if basis is None else basis.astype(np.float32)
    for span in spans(points.size, _HEIGHT * (1 + _HEIGHT // points.dimension)):
        progress.report("Projecting the vectors", span.start / points.size)
        rows = points.matrix[order[span]].astype(np.float32)
        fill_blocks(
            blocks[span.start // BLOCK_ROWS :], rows if pivots is None else sketches(rows @ pivots, slack)
        )
    return blocks, float32_error(width) + slack


def _slack(points: Points, basis: Doubles) -> float:
    """Covers float32's error in each coordinate of x_P, and that the pivots are only nearly orthonormal."""
    skew = np.linalg.norm(basis.T @ basis - np.eye(len(basis.T)))
    return float(2 * skew + 2 * np.sqrt(len(basis.T)) * points.error)


def _widest_direction(sample: Doubles) -> Doubles:
    return leading_directions((sample - sample.mean(axis=0)).astype(np.float32), 1, seed=0)[:, 0]
