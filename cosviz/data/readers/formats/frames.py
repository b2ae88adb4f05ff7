"""Tables whose columns have types: the data frames of pandas, polars and Arrow, and Parquet's batches."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cosviz.data.arrays import plain
from cosviz.data.readers.cells import Cell, Fields, Path, fields_of, is_number
from cosviz.data.readers.plan import Plan, Unreadable
from cosviz.data.readers.sample import REAL, SAMPLE_ROWS, Piece, Sample, Table
from cosviz.data.readers.source import BLOCK

# Some rows, as a NumPy or an Arrow array for each column.
Batch: TypeAlias = dict[str, Any]
_FLOATS = re.compile(r"list<\w+: (?:half)?(?:float|double)")


def holds_only_numbers(frame: Any) -> bool:
    """Digits that are typed as text are ids, unless they have fractions or there is nothing else."""
    if hasattr(frame, "iloc") and all(dtype.kind in REAL for dtype in frame.dtypes):
        return True
    first = _batch(frame[:SAMPLE_ROWS]).values()
    columns = [[cell for cell in column.tolist() if cell is not None] for column in first]
    texts = [cells for cells in columns if not all(isinstance(cell, Number) for cell in cells)]
    if not all(isinstance(cell, str) and is_number(cell.strip()) for cells in texts for cell in cells):
        return False
    return all(columns) and (len(texts) == len(columns) or all("." in "".join(cells) for cells in texts))


def index_labels(frame: Any) -> list[str] | None:
    """Those of a pandas index that is more than the rows' numbers."""
    index = frame.index if hasattr(frame, "iloc") else None
    if index is None or (index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(frame)))):
        return None
    return [" ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in frame.index]


def read_frame(frame: Any) -> Table:
    labels, whole = index_labels(frame), _batch(frame)
    if labels is not None:
        name = str(frame.index.name or "index")
        numbered = frame.index.dtype.kind in "iu" and name == "index"
        whole = {name + "_" * (name in whole): np.array(frame.index if numbered else labels, object), **whole}
    if not (size := len(next(iter(whole.values()), ()))):
        raise Unreadable("it is empty")
    first = {name: column[: SAMPLE_ROWS if len(whole) < 100 else 20] for name, column in whole.items()}
    texts = [name for name, column in first.items() if any(isinstance(cell, str) for cell in column.tolist())]
    step = max(BLOCK // max(len(whole), 256), 1)
    parts = ({name: column[at : at + step] for name, column in whole.items()} for at in range(0, size, step))
    return table_of(first, parts, texts)


def table_of(first: Batch, batches: Iterable[Batch], texts: Iterable[str]) -> Table:
    """`first` holds the first rows again, and `texts` names the columns that are no numbers by their type."""
    floats = [name for name, column in first.items() if _FLOATS.search(str(getattr(column, "type", "")))]
    types: dict[Path, str] = {(name,): "floats" for name in floats} | {(name,): "text" for name in texts}
    sample = Sample.of(list(_records(first, first)), types)

    def pieces(plan: Plan) -> Iterator[Piece]:
        values, done = [sample.paths[column] for column in plan.values], 0
        label = [] if plan.label is None else [sample.paths[plan.label]]
        for batch in batches:
            records = _records(batch, {path[0] for path in values + label})
            rows = ([fields.get(path, "") for path in sample.paths] for fields in records)
            block, labels = _block(batch, values, plan.is_packed), _cells(batch, label[0]) if label else []
            yield Piece(enumerate(rows, done + 1), block, labels)
            done += len(batch[values[0][0]])

    return Table(sample, pieces, "row")


def _batch(frame: Any) -> Batch:
    if hasattr(frame, "iloc"):
        return _named((name, _from_pandas(column)) for name, column in frame.items())
    if hasattr(frame, "to_arrow"):
        with suppress(ImportError):
            return from_arrow(frame.to_arrow())
        frame = frame.to_dict(as_series=False)  # polars, without pyarrow
    if not isinstance(frame, Mapping):
        return from_arrow(frame)
    batch = _named((name, np.fromiter(plain(column), object)) for name, column in frame.items())
    if len(set(map(len, batch.values()))) > 1:
        raise Unreadable("its columns differ in length")
    return batch


def _from_pandas(column: Any) -> Any:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in REAL:
        return column.to_numpy()
    cells = column.to_numpy(object, copy=True)
    cells[column.isna().to_numpy()] = None
    return cells


def _named(columns: Iterable[tuple[Any, Any]]) -> Batch:
    batch: Batch = {}
    for name, column in columns:
        batch[f"{name}.{len(batch)}" if str(name) in batch else str(name)] = column
    return batch


def from_arrow(table: Any) -> Batch:
    columns = (column.combine_chunks() if hasattr(column, "chunks") else column for column in table.columns)
    return _named(zip(table.column_names, columns, strict=True))


def _values(column: Any) -> list[Any]:
    if hasattr(column, "dictionary"):  # a repeated text is held once
        indices = column.indices.to_pylist()
        texts = {index: None if index is None else column.dictionary[index].as_py() for index in set(indices)}
        return [texts[index] for index in indices]
    return column.tolist()


def _records(batch: Batch, names: Iterable[str]) -> Iterator[Fields]:
    for row in zip(*([(name, value) for value in _values(batch[name])] for name in names), strict=True):
        yield {path: cell for name, value in row for path, cell in fields_of(value, (name,)).items()}


def _cells(batch: Batch, path: Path) -> list[Cell]:
    values = _values(batch[path[0]])
    return [value if type(value) is str else fields_of(value, path[:1]).get(path, "") for value in values]


def _block(batch: Batch, paths: list[Path], packed: bool) -> NDArray[Any] | None:
    """The vectors without a look at each cell, where the types allow it."""
    try:
        arrays = [_numbers(_leaf(batch, path)) for path in paths]
        block = arrays[0] if packed else np.column_stack(arrays)
    except (ValueError, TypeError, KeyError, AttributeError):
        return None
    block = block[:, 0] if block.ndim == 3 and block.shape[1] == 1 else block
    fits = block.ndim == 2 and block.dtype.kind in REAL and (packed or block.shape[1] == len(paths))
    return block if fits else None


def _leaf(batch: Batch, path: Path) -> Any:
    column = batch[path[0]]
    for key in path[1:]:
        parts = dict(zip((field.name for field in column.type), column.flatten(), strict=True))
        if "indices" in parts and parts["indices"].null_count < len(column):
            raise ValueError("some vectors are sparse")
        column = parts[key]
    return column


def _numbers(column: Any) -> NDArray[Any]:
    if isinstance(column, np.ndarray):
        return np.array(plain(column.tolist())) if column.dtype == object else column
    column = getattr(column, "storage", column)  # of a tensor
    if not hasattr(column.type, "value_type") or hasattr(column, "dictionary"):
        return column.to_numpy(zero_copy_only=False)
    lengths = column.value_lengths().fill_null(0).to_numpy()
    if len(set(lengths[lengths > 0].tolist())) != 1:
        raise ValueError("the lengths differ")
    values = _numbers(column.flatten())
    values = values.reshape(-1, lengths.max(), *values.shape[1:])
    if lengths.all():
        return values
    block = np.full((len(lengths), *values.shape[1:]), np.nan, np.result_type(values.dtype, np.nan))
    block[lengths > 0] = values
    return block
