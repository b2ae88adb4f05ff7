"""What the readers of sparse vectors share."""

from typing import Any

import numpy as np

from cosviz.data.readers.cells import to_numbers
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.wording import counted

ENTRY_BYTES = 12  # a float64 and an int32


def check_sparse_shape(source: Source, rows: int, columns: int, entries: int) -> None:
    """A few bytes can promise a shape that takes gigabytes to index, however few its entries."""
    shape = f"{rows:,} × {columns:,}"
    if min(rows, columns) < 1:
        raise Unreadable(f"it is empty: its shape is {shape}")
    if rows > max(10**6, 10 * entries):
        raise Unreadable(
            f"it promises the shape {shape}, but has entries for at most {counted(entries, 'row')}"
        )
    if columns >= 2**31:
        raise Unreadable(f"it promises the shape {shape}; at most {2**31 - 1:,} columns are possible")
    source.require_room(4 * rows, f"the shape {shape} takes")


def tidied(matrix: Any) -> Any:
    """CSR with sorted indices, no repeats and no stored zeros."""
    if matrix.dtype.kind == "b" or matrix.dtype.itemsize > 8:
        matrix = matrix.astype(np.float64)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def numbers_on(number: int, texts: list[str]) -> list[float]:
    try:
        return to_numbers(texts)
    except Unreadable as error:
        raise Unreadable(f"line {number}: {error}") from None
