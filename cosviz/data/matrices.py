"""From whatever a caller holds in Python to a matrix of real numbers."""

import sys
from collections.abc import Mapping, Sequence
from itertools import islice
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cosviz.data.dataset import Dataset
from cosviz.data.options import Options
from cosviz.data.wording import listed, quoted, stopped_by

Names: TypeAlias = tuple[str, ...] | None

_MOST_ROWS = 2**31 - 1


def as_table(vectors: Any) -> Any:
    """`as_matrix` for the rows of an index."""
    return named_table(vectors)[0]


def named_table(vectors: Any) -> tuple[Any, Names]:
    """`as_table`, and the names of a data frame's columns that it came from, for `by_name`."""
    matrix, names = named_matrix(vectors, "the vectors")
    if matrix.ndim != 2 or 0 in matrix.shape or matrix.shape[0] > _MOST_ROWS:
        raise ValueError(
            f"the vectors must be a table of 1 to {_MOST_ROWS:,} rows and at least one column, "
            f"one vector a row, not of shape {matrix.shape}"
        )
    return matrix, names


def as_matrix(vectors: Any, name: str) -> Any:
    """An array or a sparse matrix of real numbers, without a copy where the caller has one."""
    return named_matrix(vectors, name)[0]


def as_dataset(held: Any, options: Options | None = None) -> Dataset:
    """`as_table`, with the labels of a data frame or a mapping."""
    options = options or Options()
    if options.names_columns or _needs_reading(held):
        return _read(held, "vectors", options)[0]
    matrix, labels, labelled_by = as_table(held), None, "the keys"
    if isinstance(held, Mapping):
        labels = list(map(str, held))
    elif hasattr(held, "iloc"):
        from cosviz.data.readers.frames import index_labels

        labels, labelled_by = index_labels(held), "the index"
    if options.limit is None or options.limit >= matrix.shape[0]:
        return Dataset("vectors", matrix, labels, labelled_by=labelled_by)
    first = slice(options.limit)
    return Dataset(
        "vectors",
        matrix[first],
        labels and labels[first],
        [stopped_by(options.limit)],
        labelled_by=labelled_by,
    )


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


def dimension_names(held: Any) -> Names:
    """Those of a data frame's columns or of a row's index, if each is there once."""
    names = () if isinstance(held, Mapping) else tuple(map(str, names_of(held) or ()))
    return names if 0 < len(names) == len(set(names)) else None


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


def named_matrix(vectors: Any, name: str) -> tuple[Any, Names]:
    names: Names = None
    if type(vectors) is np.ndarray:
        matrix = vectors
    elif is_sparse_matrix(vectors):
        matrix = vectors if vectors.ndim == 1 else vectors.tocsr()
    elif isinstance(vectors, np.ma.MaskedArray):
        matrix = np.ma.filled(vectors.astype(np.float64), np.nan)
    elif _needs_reading(vectors):
        dataset, names = _read(vectors, name, Options(max_bytes=sys.maxsize))
        matrix = dataset.vectors
    elif isinstance(vectors, Mapping):
        return named_matrix(list(vectors.values()), name)
    else:
        matrix = _as_array(vectors, name)
        names = dimension_names(vectors) if matrix.ndim == 2 else None
    if matrix.ndim == 0:
        hint = "; pass its .vectors" if hasattr(vectors, "vectors") else ""
        raise ValueError(f"{name} must be an array or a list of numbers, not {type(vectors).__name__}{hint}")
    if matrix.dtype.kind == "O":
        matrix = _from_objects(vectors, matrix, name)
    if matrix.dtype.kind not in "biuf":
        held = {"c": "complex numbers", "U": "text", "S": "text"}.get(matrix.dtype.kind, matrix.dtype)
        raise ValueError(f"{name} must hold real numbers, not {held}")
    return matrix[:, 0] if matrix.ndim == 3 and matrix.shape[1] == 1 else matrix, names


def _is_frame(held: Any) -> bool:
    return hasattr(type(held), "columns") and hasattr(held, "shape")


def _needs_reading(held: Any) -> bool:
    """Whether there is more in it than numbers, so that the vector has to be found, as in a file."""
    if not is_labelled(held):
        return False
    if isinstance(held, Mapping):  # a column of text or of vectors shows that the keys are no labels
        columns = [
            value
            for value in islice(held.values(), 1000)
            if isinstance(value, list | np.ndarray) and np.size(value[:1] if np.iterable(value) else [])
        ]
        return any(
            isinstance(column[0], str) or (len(column) > 1 and np.ndim(column[0])) for column in columns
        )
    if _is_frame(held):
        from cosviz.data.readers.frames import holds_only_numbers

        return not holds_only_numbers(held)
    if hasattr(held, "iloc"):
        cells = [] if held.dtype.kind in "biufc" else list(held.dropna().iloc[:9])
        return bool(cells) and not any(isinstance(cell, Number | str) and _is_number(cell) for cell in cells)
    return True


def _read(held: Any, name: str, options: Options) -> tuple[Dataset, Names]:
    from cosviz.data.readers.frames import read_frame
    from cosviz.data.readers.source import Reading, Unreadable

    reading = Reading(name, options)
    try:
        dataset = read_frame(
            reading, held.to_frame(held.name or "vector") if hasattr(held, "to_frame") else held
        )
    except Unreadable as error:
        hint = (
            " (cosviz.load takes the data and that option)"
            if "option" in str(error) and name != "vectors"
            else ""
        )
        raise ValueError(f"{name}: {error}{hint}") from None
    return dataset, tuple(dataset._space["columns"])


def _as_array(vectors: Any, name: str) -> NDArray[Any]:
    try:
        return np.asarray(vectors)
    except ValueError:
        raise ValueError(f"{name} must be rows of one length, but their lengths differ") from None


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
        raise ValueError(
            f"{name} must hold real numbers, but column {column!r} holds {cells[place]!r:.60}"
        ) from None


def _is_number(cell: Any) -> bool:
    try:
        float(np.nan if cell is None else cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
