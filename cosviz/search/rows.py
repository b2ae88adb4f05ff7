"""From whatever the caller holds to unit vectors that the kernels can read."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cosviz import progress
from cosviz.data.matrices import Names, as_matrix, by_name, is_sparse_matrix
from cosviz.search.kernels.similarity import Positions, Rows, is_sparse, scale_to_unit

_VALUES_AT_ONCE = 1 << 18
_NONE = np.empty(0, np.int64)
NO_ROWS = Rows(np.empty(0), _NONE, _NONE, 0, 0)


def unit_rows(matrix: Any, order: Positions | None = None) -> tuple[Rows, NDArray[np.bool_]]:
    """A float64 copy of the rows, or those in `order`, at length 1; and which of them have a direction."""
    size, dimension = matrix.shape[0] if order is None else len(order), int(matrix.shape[1])
    usable = np.empty(size, np.bool_)
    if is_sparse_matrix(matrix):
        given = matrix if order is None else matrix[order]
        # Not `given.astype`, which would sort the caller's columns.
        parts = given.data.astype(np.float64), given.indices.copy(), given.indptr.copy()
        own = type(given)(parts, shape=given.shape)
        own.sum_duplicates()
        columns, starts = own.indices.astype(np.int64), own.indptr.astype(np.int64)
        rows = Rows(np.ascontiguousarray(own.data), columns, starts, size, dimension)
        scale_to_unit(rows, usable)
        return rows, usable
    if order is None and size <= (_VALUES_AT_ONCE // dimension):
        scale_to_unit(rows := _dense_rows(np.array(matrix, np.float64, order="C")), usable)
        return rows, usable
    values, step = aligned_zeros((size, dimension), np.float64), max(1, _VALUES_AT_ONCE // dimension)
    for start in range(0, size, step):
        progress.report("Scaling the vectors", start / size)
        part = slice(start, start + step)
        values[part] = matrix[part] if order is None else _take(matrix, order[part])
        scale_to_unit(_dense_rows(values[part]), usable[part])
    return _dense_rows(values), usable


def float32_rows(matrix: NDArray[Any]) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    """A float32 copy of the dense rows that have a direction, one after another; and which those are."""
    rows, usable = aligned_zeros(matrix.shape, np.float32), np.empty(len(matrix), np.bool_)
    step, held = max(1, _VALUES_AT_ONCE // matrix.shape[1]), 0
    for start in range(0, len(matrix), step):
        progress.report("Copying the vectors", start / len(matrix))
        given = matrix[start : start + step]
        part = rows[held : held + len(given)]
        part[:] = given
        usable[start : start + step] = kept = np.isfinite(part).all(axis=1) & (part != 0).any(axis=1)
        if not kept.all():
            part[: kept.sum()] = part[kept]
        held += int(kept.sum())
    return rows[:held].reshape(-1), usable


def rows_at(rows: Rows, positions: Any) -> Rows:
    """Some of the rows, with their very bits: scaling a unit vector again can change its last digits."""
    if not is_sparse(rows):
        return _dense_rows(rows.values.reshape(rows.size, rows.dimension)[positions])
    lengths = rows.starts[positions + 1] - rows.starts[positions]
    starts = np.append(0, np.cumsum(lengths))
    entries = np.arange(starts[-1]) + np.repeat(rows.starts[positions] - starts[:-1], lengths)
    return Rows(rows.values[entries], rows.columns[entries], starts, len(positions), rows.dimension)


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """An array that starts on a cache line."""
    length = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(length + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][:length].view(dtype).reshape(shape)


def fill_blocks(blocks: NDArray[Any], lines: NDArray[Any]) -> None:
    """Write one line a row into `blocks[block, column, row]`, from the first block on."""
    rows = blocks.shape[2]
    whole, rest = divmod(len(lines), rows)
    blocks[:whole] = lines[: whole * rows].reshape(whole, rows, lines.shape[1]).transpose(0, 2, 1)
    blocks[whole : whole + 1, :, :rest] = lines[whole * rows :].T


def usable_rows(matrix: Any) -> NDArray[np.bool_]:
    """Which rows have a direction."""
    return some_of(unit_rows(matrix)[1])


def some_of(usable: NDArray[np.bool_]) -> NDArray[np.bool_]:
    if not usable.any():
        raise ValueError("every row is all zero or not finite; at least one must have a direction")
    return usable


def _take(matrix: NDArray[Any], order: Positions) -> NDArray[Any]:
    """`take` is the faster, but would first copy the whole of a matrix that is not in row order."""
    return matrix.take(order, axis=0) if matrix.flags.c_contiguous else matrix[order]


def _dense_rows(values: NDArray[np.float64]) -> Rows:
    return Rows(values.reshape(-1), _NONE, _NONE, *values.shape)


def query_rows(queries: Any, like: Rows, names: Names = None) -> tuple[Rows, bool]:
    """The queries as unit vectors in the form of `like`, and whether the caller gave a single vector.

    A sparse matrix of one row is a single vector, because that is what `matrix[i]` gives.
    """
    matrix = as_matrix(by_name(queries, names), "a query")
    if matrix.ndim not in (1, 2):
        raise ValueError(f"give one query, or one query a row, not an array of shape {matrix.shape}")
    if matrix.shape[-1] != like.dimension:
        raise ValueError(
            f"a query has {matrix.shape[-1]} values; it must have {like.dimension}, like the rows"
        )
    single = matrix.ndim == 1 or (is_sparse_matrix(matrix) and matrix.shape[0] == 1)
    if matrix.ndim == 1:
        matrix = matrix.reshape(1, -1)
    if is_sparse(like):
        from scipy.sparse import csr_array

        matrix = csr_array(matrix if is_sparse_matrix(matrix) else matrix.astype(np.float64))
    elif is_sparse_matrix(matrix):
        matrix = matrix.toarray()
    rows, usable = unit_rows(matrix)
    if np.count_nonzero(usable) < rows.size:
        row = int(usable.argmin())
        name = "the query" if single else f"query {row}"
        values = matrix[[row]].data if is_sparse(like) else matrix[row]
        if np.isfinite(values).all():
            raise ValueError(f"{name} is all zero and has no direction; at least one value must not be 0")
        raise ValueError(f"{name} holds {values[~np.isfinite(values)][0]}; every value must be finite")
    return rows, single


def matrix_of(rows: Rows, first: int, last: int, columns: NDArray[np.int64]) -> Any:
    """Some rows for NumPy or SciPy to multiply. Of sparse ones only the sorted `columns` are kept."""
    if not is_sparse(rows):
        return rows.values.reshape(rows.size, rows.dimension)[first:last]
    from scipy.sparse import csr_array

    starts = rows.starts[first : last + 1]
    entries = slice(starts[0], starts[-1])
    places = np.minimum(np.searchsorted(columns, rows.columns[entries]), len(columns) - 1)
    values = np.where(columns[places] == rows.columns[entries], rows.values[entries], 0.0)
    return csr_array((values, places, starts - starts[0]), shape=(len(starts) - 1, len(columns)))
