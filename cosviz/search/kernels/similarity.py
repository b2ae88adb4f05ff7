"""Unit vectors, dense or sparse, and the one definition of their similarity that every index uses."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cosviz.search.kernels.compiling import inlined, kernel
from cosviz.search.kernels.simd import SUM_LANES, sums_in_lanes

Doubles: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Integers: TypeAlias = NDArray[np.int64]
Positions: TypeAlias = NDArray[np.int32]


class Rows(NamedTuple):
    """Vectors, one after another. Sparse ones are in CSR form; dense ones have no columns and no starts."""

    values: Doubles
    columns: Integers
    starts: Integers
    size: int
    dimension: int


@inlined
def is_sparse(rows: Rows) -> bool:
    return len(rows.starts) > 0


@inlined
def rounding_error(rows: Rows) -> float:
    """No computed similarity is further than this from the true cosine of the two stored vectors.

    With u = 2⁻⁵³, each length is within (d/2 + 2)·u of 1 and the sum adds d·u. The rest is for the few
    roundings inside a bound's formula.
    """
    return (rows.dimension + 16) * 2.0**-52


@inlined
def float32_error(terms: int) -> float:
    """Twice the most that float32 can add to a dot product of unit vectors, in any order of summation."""
    return (terms + 4) * 2.0**-23


@inlined
def effort_per_row(rows: Rows) -> int:
    """Roughly what one evaluation costs, in multiplications."""
    return 32 + (16 * len(rows.values) // rows.size if is_sparse(rows) else rows.dimension)


@inlined
def similarity(xs: Rows, x: int, ys: Rows, y: int) -> float:
    """sim(xs[x], ys[y]), within [-1, 1]. Equal rows give exactly 1, and opposite ones exactly -1."""
    total = _product(xs, x, ys, y)
    return over_lengths(total, square(xs, x), square(ys, y)) if is_extreme(total, xs) else total


@inlined
def is_extreme(product: float, rows: Rows) -> bool:
    return abs(product) >= 1 - rounding_error(rows)


@inlined
def over_lengths(product: float, x_square: float, y_square: float) -> float:
    """The stored lengths are 1 only up to rounding, which would leave a row's own similarity just under 1."""
    return min(max(product / np.sqrt(x_square * y_square), -1.0), 1.0)


@inlined
def square(rows: Rows, row: int) -> float:
    return _product(rows, row, rows, row)


@inlined
def _product(xs: Rows, x: int, ys: Rows, y: int) -> float:
    if is_sparse(xs):
        return _merge(xs, x, ys, y)
    return _dot(xs.values, x * xs.dimension, ys.values, y * xs.dimension, xs.dimension)


@inlined
def _dot(x: Doubles, x_start: int, y: Doubles, y_start: int, length: int) -> float:
    steps = np.uint64(length) // np.uint64(SUM_LANES)
    total = sums_in_lanes(x, x_start, y, (y_start,), steps)[0] if steps else 0.0
    return with_last_values(total, x, x_start, y, y_start, length)


@inlined
def with_last_values(total: float, x: Doubles, x_start: int, y: Doubles, y_start: int, length: int) -> float:
    """Add the products that fill no whole set of lanes."""
    # Unsigned positions spare numba's check for negative ones.
    for i in range(length & -SUM_LANES, length):
        total += x[np.uint64(x_start + i)] * y[np.uint64(y_start + i)]
    return total


@inlined
def _merge(xs: Rows, x: int, ys: Rows, y: int) -> float:
    """Walk along two sorted lists of columns, and multiply where they meet."""
    i, j = xs.starts[x], ys.starts[y]
    total = 0.0
    while i < xs.starts[x + 1] and j < ys.starts[y + 1]:
        x_column, y_column = xs.columns[np.uint64(i)], ys.columns[np.uint64(j)]
        if x_column == y_column:
            total += xs.values[i] * ys.values[j]
        i += x_column <= y_column
        j += y_column <= x_column
    return total


@inlined
def largest_magnitude(values: Doubles) -> float:
    """NaN if there is one. Magnitudes are ordered as their bits are, and integers compare in vector lanes."""
    bits, largest = values.view(np.int64), 0
    for i in range(len(bits)):
        largest = max(largest, bits[i] & 0x7FFF_FFFF_FFFF_FFFF)
    return np.int64(largest).view(np.float64)


@kernel
def scale_to_unit(rows: Rows, usable: NDArray[np.bool_]) -> None:
    """Give each row length 1, in place. One that is all zero or not finite is marked and left as it is."""
    for row in range(rows.size):
        if is_sparse(rows):
            values = rows.values[rows.starts[row] : rows.starts[row + 1]]
        else:
            values = rows.values[row * rows.dimension : (row + 1) * rows.dimension]
        largest = largest_magnitude(values)
        usable[row] = 0 < largest < np.inf
        if usable[row]:
            divide_by_length(values, largest)


@inlined
def divide_by_length(values: Doubles, largest: float) -> None:
    for i in range(len(values)):
        values[i] /= largest  # or the squares of 1e±200 would overflow or vanish
    length = np.sqrt(_dot(values, 0, values, 0, len(values)))
    for i in range(len(values)):
        values[i] /= length
