"""NumPy's .npy and .npz, and SciPy's sparse .npz. Every header is checked before its array is made."""

import math
import zipfile
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from cosviz.data.readers.plan import Unreadable
from cosviz.data.readers.sample import Array
from cosviz.data.readers.source import BLOCK, File, parsed_as
from cosviz.data.wording import quoted


def read_npy(source: File, stream: IO[bytes] | None = None, size: int = 0) -> Array:
    """The file, or a `stream` of that `size` within it."""
    stream = stream or source.enter_context(source.open())
    with parsed_as("a NumPy array"):
        versions = npy.read_array_header_1_0, npy.read_array_header_2_0
        shape, by_columns, dtype = versions[npy.read_magic(stream)[0] != 1](stream)
    if len(shape) > 32 or not all(0 <= length < 2**63 for length in shape) or dtype.subdtype:
        raise Unreadable(f"its header gives the impossible shape {quoted(shape)}")
    if math.prod(shape) * dtype.itemsize > (size or source.size) and not dtype.hasobject:
        raise Unreadable(f"it promises {' × '.join(f'{n:,}' for n in shape)} values, more than it holds")
    return Array(shape, dtype, partial(read_rows, source, stream, shape, dtype, by_columns))


def read_npz(source: File) -> Array | dict[str, Array]:
    archive = source.enter_context(zipfile.ZipFile(source.path))

    def read(member: zipfile.ZipInfo, rows: int | None) -> Any:
        with archive.open(member) as stream:
            return read_npy(source, stream, member.file_size).read(rows)

    arrays = {}
    for member in (member for member in archive.infolist() if member.filename.endswith(".npy")):
        with archive.open(member) as stream:
            array = read_npy(source, stream, member.file_size)
        arrays[member.filename[:-4]] = array._replace(read=partial(read, member))
    sparse = {"format", "shape", "data"} <= set(arrays)
    if sparse or not source.given.limit:
        source.require_room(sum(a.size * a.dtype.itemsize for a in arrays.values()), "it unpacks to")
    return _sparse(source, arrays) if sparse else arrays


def read_rows(source: File, stream: Any, shape: Any, dtype: Any, by_columns: bool, rows: int | None) -> Any:
    """The first rows, read in blocks so that progress shows and Ctrl-C gets through."""
    rows, row_size = rows or shape[0], math.prod(shape[1:]) * dtype.itemsize
    source.require_room(size := rows * row_size)
    stripes, data = math.prod(shape[1:]) if by_columns and rows < shape[0] else 1, bytearray()
    for stripe in range(1, stripes + 1):
        skipped = (shape[0] - rows) * row_size // stripes if stripe < stripes else 0
        for wanted, keep in ((size // stripes, True), (skipped, False)):
            while wanted:
                if not (block := stream.read(min(wanted, BLOCK))):
                    raise Unreadable("it ends before its header says; it may be cut short")
                wanted -= len(block)
                data += block if keep else b""
                source.report(len(data) / size)
    return np.frombuffer(data, dtype).reshape((rows, *shape[1:]), order="F" if by_columns else "C")


def _sparse(source: File, arrays: dict[str, Array]) -> Array:
    from scipy.sparse import load_npz

    if arrays["shape"].shape != (2,):
        raise Unreadable("it does not hold a sparse matrix with two axes")
    pickled = [array for array in arrays.values() if array.dtype.hasobject]
    shape, file = tuple(map(int, arrays["shape"].read(None))), source.enter_context(source.path.open("rb"))
    return Array(shape, (*pickled, arrays["data"])[0].dtype, lambda _: load_npz(file), sparse=True)
