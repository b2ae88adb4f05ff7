"""Parquet, through pyarrow, a batch of rows at a time. A folder of parts is read as one table."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cosviz.data.readers.formats.frames import Batch, from_arrow, table_of
from cosviz.data.readers.names import ID
from cosviz.data.readers.plan import Unreadable
from cosviz.data.readers.sample import SAMPLE_ROWS, Table
from cosviz.data.readers.source import BLOCK, File, optional
from cosviz.data.wording import counted, quoted


def read_parquet(source: File, parts: Sequence[Path] = ()) -> Table:
    parquet, paths = optional("pyarrow.parquet", "parquet"), parts or [source.path]
    described = {path: about for path in paths if (about := parquet.read_metadata(path)).num_rows}
    if not described:
        raise Unreadable("it is empty")
    fields = next(iter(described.values())).schema.to_arrow_schema()
    texts = [field.name for field in fields if "string" in str(field.type).partition("<")[0]]
    total = sum(about.num_rows for about in described.values())
    indexes = (fields.pandas_metadata or {}).get("index_columns", [])
    rows, index = source.rows_to_read(total), _range_index(indexes, total)
    named_indexes = [name for name in fields.names if name in indexes and not name.startswith("__")]

    def files() -> Iterator[Any]:
        for path, about in described.items():
            if about.schema.to_arrow_schema().names != fields.names:
                raise Unreadable(f"its part {quoted(path.name)} has other columns than the first")
            with path.open("rb") as stream:  # `read_dictionary` holds a repeated text once
                yield parquet.ParquetFile(stream, read_dictionary=texts, buffer_size=BLOCK, pre_buffer=False)

    size = max(BLOCK // 4 // _check_size(source, files(), rows), 1)

    def batches(size: int) -> Iterator[Batch]:
        done = 0
        for batch in (batch for file in files() for batch in file.iter_batches(size, use_threads=False)):
            batch = batch.slice(0, rows - done) if done else batch
            ids = {name: np.array(numbers[done : done + batch.num_rows]) for name, numbers in index.items()}
            yield ids | from_arrow(batch)
            done += batch.num_rows
            source.report(done / rows)
            if done >= rows:
                return
        raise Unreadable(f"it promises {counted(rows, 'row')}, but holds {done:,}")

    first = next(batches(min(SAMPLE_ROWS, max(size // 10, 5))))
    return table_of(first, batches(min(size, rows)), texts + named_indexes)


def _range_index(indexes: list[Any], rows: int) -> dict[str, range]:
    """Such as 100, 101, 102, which pandas does not store as a column. It is stale if rows were taken out."""
    for index in indexes:
        numbers = range(index["start"], index["stop"], index["step"]) if isinstance(index, dict) else range(0)
        if len(numbers) == rows and numbers != range(rows):
            name = str(index["name"])
            return {name if ID.fullmatch(name) else "__index_level_0__": numbers}
    return {}


def _check_size(source: File, files: Iterator[Any], rows: int) -> int:
    """Refuse by what the file says of its first `rows`. Gives the number of values in a row."""
    widths = {"FLOAT": 4, "DOUBLE": 8, "INT32": 4, "INT64": 8}
    size, left, widest = 0, rows, 1
    for file, index in ((one, index) for one in files for index in range(one.num_row_groups)):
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
