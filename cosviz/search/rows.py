"""From whatever the caller holds to unit vectors that the kernels can read."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cosviz import progress
from cosviz.search.kernels.similarity import Positions, Rows, is_sparse, scale_to_unit

_VALUES_AT_ONCE = 1 << 18
_MOST_ROWS = 2**31 - 1
_NONE = np.empty(0, np.int64)


def as_table(vectors: Any) -> Any:
    """`as_matrix` for the rows of an index."""
    matrix = as_matrix(vectors, "the vectors")
    if matrix.ndim != 2 or 0 in matrix.shape or matrix.shape[0] > _MOST_ROWS:
        raise ValueError(
            f"the vectors must be a table of 1 to {_MOST_ROWS:,} rows and at least one column, "
            f"one vector a row, not of shape {matrix.shape}"
        )
    return matrix


def as_matrix(vectors: Any, name: str) -> Any:
    """An array or a sparse matrix of real numbers, without a copy where the caller has one."""
    if is_sparse_matrix(vectors):
        matrix = vectors if vectors.ndim == 1 else vectors.tocsr()
    elif isinstance(vectors, np.ma.MaskedArray):
        matrix = np.ma.filled(vectors.astype(np.float64), np.nan)
    else:
        try:
            matrix = np.asarray(vectors)
        except ValueError:
            raise ValueError(f"{name} must be rows of one length, but their lengths differ") from None
        if matrix.ndim == 0:
            hint = "; pass its .vectors" if hasattr(vectors, "vectors") else ""
            raise ValueError(
                f"{name} must be an array or a list of numbers, not {type(vectors).__name__}{hint}"
            )
        if matrix.dtype == object:
            matrix = _from_objects(vectors, matrix, name)
    if matrix.dtype.kind not in "biuf":
        held = {"c": "complex numbers", "U": "text", "S": "text"}.get(matrix.dtype.kind, matrix.dtype)
        raise ValueError(f"{name} must hold real numbers, not {held}")
    return matrix


def is_sparse_matrix(vectors: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # whoever has a sparse matrix has imported this
    return sparse is not None and sparse.issparse(vectors)


def _from_objects(vectors: Any, cells: NDArray[Any], name: str) -> Any:
    """Data frames of mixed or nullable columns, columns of whole vectors, and integers beyond 64 bits."""
    if cells.ndim == 1 and len(cells) and np.ndim(cells[0]) == 1:
        return as_matrix(list(cells), name)
    if hasattr(vectors, "isna"):
        cells = np.where(np.asarray(vectors.isna()), np.nan, cells)
    try:
        return cells.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        place = next(place for place, cell in np.ndenumerate(cells) if not _is_number(cell))
        column = list(getattr(vectors, "columns", range(cells.shape[-1])))[place[-1]]
        raise ValueError(
            f"{name} must hold real numbers, but column {column!r} holds {cells[place]!r:.60}"
        ) from None


def _is_number(cell: Any) -> bool:
    try:
        float(np.nan if cell is None else cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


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
    values = np.empty((size, dimension))
    step = max(1, _VALUES_AT_ONCE // dimension)
    for start in range(0, size, step):
        if start:
            progress.report("Scaling the vectors", start / size)
        part = slice(start, start + step)
        values[part] = matrix[part] if order is None else _take(matrix, order[part])
        scale_to_unit(_dense_rows(values[part]), usable[part])
    return _dense_rows(values), usable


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


def query_rows(queries: Any, like: Rows) -> tuple[Rows, bool]:
    """The queries as unit vectors in the form of `like`, and whether the caller gave a single vector.

    A sparse matrix of one row is a single vector, because that is what `matrix[i]` gives.
    """
    matrix = as_matrix(queries, "a query")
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
    if not usable.all():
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
