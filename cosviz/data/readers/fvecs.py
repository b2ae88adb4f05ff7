"""The formats of search benchmarks: .fvecs, .ivecs and .bvecs."""

import numpy as np

from cosviz.data.dataset import Dataset
from cosviz.data.readers.rows import Numbers, finished
from cosviz.data.readers.source import BLOCK, Source, Unreadable

_VECS_TYPES = {".ivecs": "<i4", ".bvecs": "u1"}


def vecs_row_size(source: Source, head: bytes) -> int:
    dimension = int.from_bytes(head[:4], "little", signed=True)
    return 4 + dimension * np.dtype(_VECS_TYPES.get(source.suffix, "<f4")).itemsize


def read_fvecs(source: Source) -> Dataset:
    """Each row is its length as an int32, then its values. Only the extension tells .ivecs from .fvecs."""
    dtype = np.dtype(_VECS_TYPES.get(source.suffix, "<f4"))
    head = source.head(4)
    size = vecs_row_size(source, head)
    dimension = (size - 4) // dtype.itemsize
    if not 4 < size <= source.size:
        raise Unreadable(f"row 1 promises {dimension:,} values, which the file does not hold")
    wanted = min(source.size // size, source.options.limit or source.size)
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
    return finished(source, numbers.array().reshape(-1, dimension))
