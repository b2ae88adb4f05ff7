"""Parquet, through pyarrow, a batch of rows at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cosviz.data.dataset import Dataset
from cosviz.data.readers.names import ID
from cosviz.data.readers.sample import SAMPLE_ROWS
from cosviz.data.readers.source import BLOCK, Source, Unreadable, optional, parsed_as
from cosviz.data.readers.typed import Batch, from_arrow, read_batches
from cosviz.data.wording import counted


def read_parquet(source: Source) -> Dataset:
    parquet = optional("pyarrow.parquet", "parquet")
    with parsed_as("a Parquet file"), source.path.open("rb") as stream:
        metadata = parquet.read_metadata(stream)
        if not metadata.num_rows:
            raise Unreadable("it is empty")
        rows = source.rows_to_read(metadata.num_rows)
        fields = metadata.schema.to_arrow_schema()
        texts = [field.name for field in fields if "string" in str(field.type).partition("<")[0]]
        file = parquet.ParquetFile(
            stream,
            read_dictionary=texts,  # a repeated text is held once
            buffer_size=BLOCK,
            pre_buffer=False,
        )
        batch_size = max(BLOCK // 4 // _check_size(source, file, rows), 1)
        first = next(file.iter_batches(min(SAMPLE_ROWS, max(batch_size // 10, 5)), use_threads=False))
        index = _range_index(fields, metadata.num_rows)
        batches = _batches(source, file, batch_size, rows, index)
        return read_batches(source, _columns(first, index, 0), batches, texts + _named_index(fields))


def _named_index(fields: Any) -> list[str]:
    """The columns that pandas records as its index. The unnamed one is known by its stand-in name."""
    index = (fields.pandas_metadata or {}).get("index_columns", [])
    return [name for name in fields.names if name in index and not name.startswith("__")]


def _range_index(fields: Any, rows: int) -> dict[str, range]:
    """Such as 100, 101, 102, which pandas does not store as a column. It is stale if rows were taken out."""
    for index in (fields.pandas_metadata or {}).get("index_columns", []):
        numbers = range(index["start"], index["stop"], index["step"]) if isinstance(index, dict) else range(0)
        if len(numbers) == rows and numbers != range(rows):
            name = str(index["name"])
            return {name if ID.fullmatch(name) else "__index_level_0__": numbers}
    return {}


def _columns(batch: Any, index: dict[str, range], done: int) -> Batch:
    ids = {name: np.array(numbers[done : done + batch.num_rows]) for name, numbers in index.items()}
    return ids | from_arrow(batch)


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


def _batches(source: Source, file: Any, size: int, rows: int, index: dict[str, range]) -> Iterator[Batch]:
    done = 0
    for batch in file.iter_batches(size, use_threads=False):
        yield _columns(batch.slice(0, rows - done), index, done)
        done += batch.num_rows
        source.report(done / rows)
        if done >= rows:
            return
    raise Unreadable(f"it promises {counted(rows, 'row')}, but holds {done:,}")
