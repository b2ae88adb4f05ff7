"""From whatever a caller holds in Python to a matrix of real numbers."""

import sys
from collections.abc import Mapping, Sequence
from itertools import islice
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cosviz.data.arrays import plain
from cosviz.data.dataset import Dataset
from cosviz.data.options import Options
from cosviz.data.readers.plan import Plan
from cosviz.data.wording import listed, quoted

Names: TypeAlias = tuple[str, ...] | None

_MOST_ROWS = 2**31 - 1


def as_table(vectors: Any) -> Any:
    """`as_matrix` for the rows of an index."""
    return labelled_table(vectors)[0]


def labelled_table(vectors: Any) -> tuple[Any, Names, list[str] | None]:
    """The matrix, its columns' names, and the labels of a Dataset, a data frame or a mapping, if any."""
    data = as_dataset(vectors, "the vectors") if is_labelled(vectors) else vectors
    matrix = _checked_table(as_matrix(data, "the vectors"))
    if not isinstance(data, Dataset):
        return matrix, None, None
    labels = None if data._labelled_by == "row number" else data.labels
    return matrix, distinct(data._space.get("columns")), labels


def as_matrix(vectors: Any, name: str) -> Any:
    """An array or a sparse matrix of real numbers, without a copy where the caller has one."""
    if type(vectors) is np.ndarray and vectors.dtype.kind == "f" and 0 < vectors.ndim < 3:
        return vectors  # a query cannot wait for the rest
    held = as_dataset(vectors, name) if _needs_reading(vectors) else vectors
    held = held.vectors if isinstance(held, Dataset) else held
    if is_sparse_matrix(held):
        matrix = held if held.ndim == 1 else held.tocsr()
    else:
        try:
            matrix = np.asarray(plain(list(held.values()) if isinstance(held, Mapping) else held))
        except ValueError:
            raise ValueError(f"{name} must be rows of one length, but their lengths differ") from None
    if matrix.ndim == 0:
        raise ValueError(f"{name} must be an array or a list of numbers, not {type(held).__name__}")
    if matrix.dtype.kind == "O":
        matrix = _from_objects(held, matrix, name)
    if matrix.dtype.kind not in "biuf":
        kind = {"c": "complex numbers", "U": "text", "S": "text"}.get(matrix.dtype.kind, matrix.dtype)
        raise ValueError(f"{name} must hold real numbers, not {kind}")
    return matrix[:, 0] if matrix.ndim == 3 and matrix.shape[1] == 1 else matrix


def as_dataset(held: Any, name: str = "vectors") -> Dataset:
    """`as_table`, with the labels of a data frame or a mapping."""
    plan, dataset = read_held(held, name, Options(max_bytes=sys.maxsize))
    return plan.announce(dataset, " (cosviz.load takes the data with options)")


def read_held(held: Any, name: str, given: Options) -> tuple[Plan, Dataset | None]:
    from cosviz.data.readers.reading import Reading

    by_columns = given.names_columns or (isinstance(held, Mapping) and given.orient == "columns")
    if _needs_reading(held) or (by_columns and is_labelled(held)):
        is_a_column = hasattr(type(held), "to_frame")
        return Reading(name, given).of_columns(held.to_frame(held.name or "vector") if is_a_column else held)
    matrix = _checked_table(as_matrix(held, "the vectors"))
    return Reading(name, given).of_matrix(held, matrix, list(map(str, names_of(held) or ())))


def is_labelled(held: Any) -> bool:
    """Whether it is a data frame or one of its columns, a mapping, or a list of records."""
    records = isinstance(held, list | tuple) and len(held) > 0 and isinstance(held[0], Mapping)
    return records or isinstance(held, Mapping) or hasattr(held, "iloc") or _is_frame(held)


def is_sparse_matrix(vectors: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # whoever has a sparse matrix has imported this
    return sparse is not None and sparse.issparse(vectors)


def names_of(held: Any) -> list[Any] | None:
    """The columns of a pandas, polars or Arrow table; the keys of a mapping; the index of a row of pandas."""
    if isinstance(held, Mapping):
        return list(held)
    if hasattr(type(held), "column_names"):
        return list(held.column_names)
    if hasattr(type(held), "columns"):
        return list(held.columns)
    return list(held.index) if hasattr(held, "iloc") and not all(map(np.ndim, held.iloc[:9])) else None


def distinct(names: Sequence[Any] | None) -> Names:
    """The names as text, if each is there once."""
    texts = tuple(map(str, names or ()))
    return texts if 0 < len(texts) == len(set(texts) - {""}) else None


def by_name(query: Any, names: Sequence[str] | None) -> Any:
    """A query's values in the order of `names`, if it has those names. Without them, position counts."""
    if not names or isinstance(query, np.ndarray) or (keys := names_of(query)) is None:
        return query
    key_of = {str(key): key for key in keys}
    if missing := [name for name in names if name not in key_of]:
        places = {name: place for place, name in enumerate(names)}
        moved = [key for place, key in enumerate(keys) if places.get(str(key), place) != place]
        # Whole numbers may be the row numbers of a column, which say nothing of the dimensions.
        if len(keys) == len(names) and any(isinstance(key, str) for key in moved):
            raise ValueError(
                f"the query has {quoted(moved[0])} in another place than the rows have, and lacks "
                f"{listed(map(quoted, missing))}; give it the same names, or none to go by position"
            )
        return query
    wanted = [key_of[name] for name in names]
    if isinstance(query, Mapping):
        values = [query[key] for key in wanted]
    elif getattr(query, "ndim", 2) == 1:
        values = list(query.loc[wanted])
    else:
        return query.select(wanted) if hasattr(type(query), "select") else query[wanted]
    return values[0] if len(values) == 1 and np.ndim(values[0]) else values


def _checked_table(matrix: Any) -> Any:
    if matrix.ndim != 2 or 0 in matrix.shape or matrix.shape[0] > _MOST_ROWS:
        table = f"a table of 1 to {_MOST_ROWS:,} rows and at least one column, one vector a row"
        raise ValueError(f"the vectors must be {table}, not of shape {matrix.shape}")
    return matrix


def _is_frame(held: Any) -> bool:
    return hasattr(type(held), "columns") and hasattr(held, "shape")


def _needs_reading(held: Any) -> bool:
    """Whether there is more in it than numbers, so that the vector has to be found, as in a file."""
    if not is_labelled(held):
        return False
    if isinstance(held, Mapping):  # a column of text or of vectors shows that the keys are no labels
        columns = (value for value in islice(held.values(), 1000) if isinstance(value, list | np.ndarray))
        filled = (column for column in columns if np.iterable(column) and np.size(column[:1]))
        return any(isinstance(cells[0], str) or (len(cells) > 1 and np.ndim(cells[0])) for cells in filled)
    if _is_frame(held):
        from cosviz.data.readers.formats.frames import holds_only_numbers

        return not holds_only_numbers(held)
    if hasattr(held, "iloc"):
        cells = [] if held.dtype.kind in "biufc" else list(held.dropna().iloc[:9])
        return bool(cells) and not any(isinstance(cell, Number | str) and _is_number(cell) for cell in cells)
    return True


def _from_objects(vectors: Any, cells: NDArray[Any], name: str) -> Any:
    """Nullable columns, columns of whole vectors, lists of sparse rows, and integers beyond 64 bits."""
    if cells.ndim == 1 and len(cells) and all(map(is_sparse_matrix, cells)):
        return sys.modules["scipy.sparse"].vstack([row.reshape(1, -1) for row in cells], format="csr")
    if cells.ndim == 1 and len(cells) and np.ndim(cells[0]):
        return as_matrix(list(cells), name)
    if hasattr(vectors, "isna"):
        cells = np.where(np.asarray(vectors.isna()), np.nan, cells)
    try:
        return cells.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        place = next(place for place, cell in np.ndenumerate(cells) if not _is_number(cell))
        column = (names_of(vectors) or range(cells.shape[-1]))[place[-1]]
        found = f"column {column!r} holds {cells[place]!r:.60}"
        raise ValueError(f"{name} must hold real numbers, but {found}") from None


def _is_number(cell: Any) -> bool:
    try:
        float(np.nan if cell is None else cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
