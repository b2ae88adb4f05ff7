"""Parquet, through pyarrow, a batch of rows at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cosviz.data.dataset import Dataset
from cosviz.data.readers.cells import Cell, as_cell
from cosviz.data.readers.columns import Columns, choose_columns
from cosviz.data.readers.rows import Labels, Numbers, finished
from cosviz.data.readers.source import BLOCK, Source, Unreadable, optional, parsed_as
from cosviz.data.readers.table import SAMPLE_ROWS, convert
from cosviz.data.wording import counted


def read_parquet(source: Source) -> Dataset:
    parquet = optional("pyarrow.parquet", "parquet")
    with parsed_as("a Parquet file"), source.path.open("rb") as stream:
        metadata = parquet.read_metadata(stream)
        if not metadata.num_rows:
            raise Unreadable("it is empty")
        rows = source.rows_to_read(metadata.num_rows)
        fields = metadata.schema.to_arrow_schema()
        texts = [
            column for column, field in enumerate(fields) if "string" in str(field.type).partition("<")[0]
        ]
        file = parquet.ParquetFile(
            stream,
            read_dictionary=[fields.names[column] for column in texts],  # a repeated text is held once
            buffer_size=BLOCK,
            pre_buffer=False,
        )
        batch_size = max(BLOCK // 4 // _check_size(source, file, rows), 1)
        first = next(file.iter_batches(min(SAMPLE_ROWS, max(batch_size // 10, 5)), use_threads=False))
        typical = _as_rows(first)
        columns = choose_columns(source, fields.names, typical, texts + _named_index(fields))
        batches = _batches(source, file, batch_size, rows)
        if columns.values[0] in texts:
            return convert(source, columns, typical, enumerate(_flat(batches), 1), "row")
        return _read_numbers(source, columns, batches)


def _named_index(fields: Any) -> list[int]:
    """The columns that pandas records as its index. The unnamed one is known by its stand-in name."""
    index = (fields.pandas_metadata or {}).get("index_columns", [])
    return [column for column, name in enumerate(fields.names) if name in index and not name.startswith("__")]


def _check_size(source: Source, file: Any, rows: int) -> int:
    """Refuse by what the file says of its first `rows`. Gives the number of values in a row."""
    widths = {"FLOAT": 4, "DOUBLE": 8, "INT32": 4, "INT64": 8}
    size, left, widest = 0, rows, 1
    for index in range(file.num_row_groups):
        group = file.metadata.row_group(index)
        # On a damaged description of a column, reading raises, but `group.column` aborts the process.
        if left <= 0 or not next(file.iter_batches(1, row_groups=[index], use_threads=False), None):
            continue
        chunks = [group.column(column) for column in range(group.num_columns)]
        numbers = sum(chunk.num_values * widths.get(chunk.physical_type, 0) for chunk in chunks)
        size += max(numbers, group.total_byte_size) * min(left, group.num_rows) // group.num_rows
        source.require_room(size, "it unpacks to")
        widest = max(widest, sum(chunk.num_values for chunk in chunks) // group.num_rows)
        left -= group.num_rows
    return widest


def _batches(source: Source, file: Any, size: int, rows: int) -> Iterator[Any]:
    done = 0
    for batch in file.iter_batches(size, use_threads=False):
        yield batch.slice(0, rows - done)
        done += batch.num_rows
        source.report(done / rows)
        if done >= rows:
            return
    raise Unreadable(f"it promises {counted(rows, 'row')}, but holds {done:,}")


def _cells(column: Any) -> list[Cell]:
    if not hasattr(column, "dictionary"):
        return [as_cell(value) for value in column.to_pylist()]
    indices = column.indices.to_pylist()
    cells = {
        index: "" if index is None else as_cell(column.dictionary[index].as_py()) for index in set(indices)
    }
    return [cells[index] for index in indices]


def _as_rows(batch: Any) -> list[Sequence[Cell]]:
    return list(zip(*map(_cells, batch.columns), strict=True))


def _flat(batches: Iterator[Any]) -> Iterator[Sequence[Cell]]:
    for batch in batches:
        yield from _as_rows(batch)


def _read_numbers(source: Source, columns: Columns, batches: Iterator[Any]) -> Dataset:
    """Columns that are typed as numbers go straight into the array; float32 stays float32."""
    numbers, labels, done, dimension = None, Labels(source), 0, 0
    for batch in batches:
        arrays = [batch.column(column) for column in columns.values]
        if columns.packed:
            block = _unpacked(arrays[0], dimension, done, columns.title(columns.values[0]))
        else:
            block = np.column_stack([_as_floats(array) for array in arrays])
        numbers = numbers or Numbers(source, block.dtype)
        numbers.extend(block)
        done, dimension = done + len(block), block.shape[1]
        for label in [] if columns.label is None else _cells(batch.column(columns.label)):
            labels.add(str(label))
    vectors = (numbers or Numbers(source)).array().reshape(done, dimension)
    return finished(source, vectors, None if columns.label is None else labels, columns.labelled_by)


def _as_floats(array: Any) -> Any:
    values = array.to_numpy(zero_copy_only=False)
    return values if values.dtype.kind == "f" else values.astype(np.float64)


def _unpacked(lists: Any, dimension: int, done: int, title: str) -> Any:
    if hasattr(lists.type.value_type, "value_type"):
        raise Unreadable(f"column {title} holds lists of lists; save one flat list a row")
    lengths = lists.value_lengths().fill_null(0).to_numpy()
    dimension = dimension or int(np.median(lengths[lengths > 0]))
    if len(wrong := np.flatnonzero((lengths != dimension) & (lengths > 0))):
        raise Unreadable(
            f"row {done + wrong[0] + 1}, column {title}: the vector has "
            f"{counted(int(lengths[wrong[0]]), 'value')}, but the others have {dimension:,}"
        )
    values = _as_floats(lists.flatten())
    block = np.full((len(lengths), dimension), np.nan, values.dtype)
    block[lengths > 0] = values.reshape(-1, dimension)
    return block
