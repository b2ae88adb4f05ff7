"""Tables whose columns have types: Parquet's batches, and the data frames of pandas, polars and Arrow."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cosviz.data.dataset import Dataset
from cosviz.data.readers.nested import Cell, Fields, Path, fields_of
from cosviz.data.readers.records import sample_of
from cosviz.data.readers.source import Reading
from cosviz.data.readers.table import Table

# Some rows, as a NumPy or an Arrow array for each column.
Batch: TypeAlias = dict[str, Any]


def read_batches(source: Reading, first: Batch, batches: Iterable[Batch], texts: Iterable[str]) -> Dataset:
    """`first` holds the first rows again, and `texts` names the columns that are no numbers by their type."""
    rows = list(_records(first, first))
    paths = list({path: None for fields in rows for path in fields})
    types = {(name,): str(getattr(column, "type", "")) for name, column in first.items()}
    lists = [path for path, text in types.items() if re.search(r"list<\w+: (?:half)?(?:float|double)", text)]
    table = Table(source, sample_of(paths, rows, [(name,) for name in texts], lists), "row")
    values = [paths[column] for column in table.columns.values]
    label = [] if table.columns.label is None else [paths[table.columns.label]]
    done = 0
    for batch in batches:
        block = _block(batch, values, table.columns.packed)
        if block is not None and table.parser.takes(block):
            table.add_block(block, _cells(batch, label[0]) if label else [])
        else:
            records = _records(batch, {path[0] for path in values + label})
            table.add(enumerate(([fields.get(path, "") for path in paths] for fields in records), done + 1))
        done += len(batch[values[0][0]])
        if table.is_full:
            break
    return table.dataset()


def by_name(columns: Iterable[tuple[Any, Any]]) -> Batch:
    batch: Batch = {}
    for name, column in columns:
        batch[f"{name}.{len(batch)}" if str(name) in batch else str(name)] = column
    return batch


def from_arrow(table: Any) -> Batch:
    columns = (column.combine_chunks() if hasattr(column, "chunks") else column for column in table.columns)
    return by_name(zip(table.column_names, columns, strict=True))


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
    fits = block.ndim == 2 and block.dtype.kind in "biuf" and (packed or block.shape[1] == len(paths))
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
        return np.array(column.tolist()) if column.dtype == object else column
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
    block = np.full(
        (len(lengths), *values.shape[1:]), np.nan, values.dtype if values.dtype.kind == "f" else None
    )
    block[lengths > 0] = values
    return block
