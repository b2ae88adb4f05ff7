"""The formats of search benchmarks: .fvecs, .fbin and their kin. Only the extension tells the type."""

from functools import partial
from typing import Any

import numpy as np

from cosviz.data.readers.formats.npy import read_rows
from cosviz.data.readers.growing import Numbers, Vectors
from cosviz.data.readers.plan import Unreadable
from cosviz.data.readers.sample import Array
from cosviz.data.readers.source import BLOCK, File
from cosviz.data.wording import in_units

_VECS_TYPES = {".ivecs": "<i4", ".bvecs": "u1"}
_BIN_TYPES = {".fbin": "<f4", ".f16bin": "<f2", ".ibin": "<i4", ".u8bin": "u1", ".i8bin": "i1"}


def is_fbin(source: File) -> bool:
    rows, dimension, dtype = _bin_header(source)
    fits = rows * dimension * dtype.itemsize == source.size - 8 and b"\0" in source.head[:8]
    return source.size > 8 and not source.suffix.endswith("vecs") and (fits or source.suffix in _BIN_TYPES)


def read_fbin(source: File) -> Array:
    """The numbers of rows and of dimensions as two uint32, then the values."""
    rows, dimension, dtype = _bin_header(source)
    held = (source.size - 8) / max(dimension * dtype.itemsize, 1)
    if held < min(rows, source.given.limit or rows) or (held > rows and not source.gzipped):
        promise = f"it promises {rows:,} × {dimension:,} values of {dtype.name} in {in_units(source.size)}"
        raise Unreadable(f"{promise}; the extension tells the type, and the option limit reads the start")
    (stream := source.enter_context(source.open())).read(8)
    return Array(shape := (rows, dimension), dtype, partial(read_rows, source, stream, shape, dtype, False))


def _bin_header(source: File) -> tuple[int, int, np.dtype[Any]]:
    rows, dimension = (int.from_bytes(source.head[start : start + 4], "little") for start in (0, 4))
    return rows, dimension, np.dtype(_BIN_TYPES.get(source.suffix, "<f4"))


def is_fvecs(source: File) -> bool:
    head, size = source.head, _row_of(source)[2]
    if 4 < size < BLOCK and head[3:4] == b"\0" and (head[size : size + 4] == head[:4] or len(head) == size):
        return True
    is_text = source.encoding.startswith(("utf-16", "utf-32"))
    return source.suffix in (".fvecs", *_VECS_TYPES) and b"\0" in head[:4] and not is_text


def _row_of(source: File) -> tuple[int, np.dtype[Any], int]:
    """Its values' number and type, and its size."""
    dimension = int.from_bytes(source.head[:4], "little", signed=True)
    dtype = np.dtype(_VECS_TYPES.get(source.suffix, "<f4"))
    return dimension, dtype, 4 + dimension * dtype.itemsize


def read_fvecs(source: File) -> Vectors:
    """Each row is its length as an int32, then its values."""
    head, (dimension, dtype, size) = source.head[:4], _row_of(source)
    if not 4 < size <= source.size:
        raise Unreadable(f"row 1 promises {dimension:,} values, which the file does not hold")
    wanted = min(source.size // size, source.given.limit or source.size)
    source.require_room(wanted * (size - 4))
    numbers, done = Numbers(source, dtype), 0
    with source.open() as stream:
        while done < wanted and (block := stream.read(min(max(BLOCK // size, 1), wanted - done) * size)):
            rows = np.frombuffer(block, np.uint8, len(block) // size * size).reshape(-1, size)
            if len(wrong := np.flatnonzero((rows[:, :4] != np.frombuffer(head, np.uint8)).any(axis=1))):
                raise Unreadable(f"row {done + wrong[0] + 1} does not have the {dimension:,} values of row 1")
            done += len(rows)
            if len(block) % size:
                raise Unreadable(f"row {done + 1} is cut short")
            numbers.extend(rows[:, 4:].copy().view(dtype))
        if stream.read(1) and source.rows_to_read(done + 1) > done:
            raise Unreadable(f"row {done + 1} is cut short")
    return Vectors(numbers.array().reshape(-1, dimension))
