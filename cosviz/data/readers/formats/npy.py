"""NumPy's .npy and .npz, and SciPy's sparse .npz. Every header is checked before its array is made."""

import math
import zipfile
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from cosviz.data.readers.content.sample import Array
from cosviz.data.readers.plan import Unreadable
from cosviz.data.readers.source import BLOCK, File, parsed_as
from cosviz.data.wording import in_units, quoted


class Header(NamedTuple):
    shape: tuple[int, ...]
    by_columns: bool
    dtype: np.dtype[Any]

    @property
    def size(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def read_npy(source: File) -> Array:
    stream = source.enter_context(source.open())
    return array_after(source, stream, _header(stream, source.size))


def read_npz(source: File) -> Array | dict[str, Array]:
    source.enter_context(parsed_as("an .npz archive"))
    archive = source.enter_context(zipfile.ZipFile(source.path))

    def read(member: zipfile.ZipInfo, rows: int | None) -> NDArray[Any]:
        with archive.open(member) as stream:
            return _values(source, stream, _header(stream, member.file_size), rows)

    arrays, size = {}, 0
    for member in archive.infolist():
        if member.filename.endswith(".npy"):
            with archive.open(member) as stream:
                header = _header(stream, member.file_size)
            arrays[member.filename[:-4]] = Array(header.shape, header.dtype, partial(read, member))
            size += header.size
    sparse = {"format", "shape", "data"} <= set(arrays)
    if sparse or not source.given.limit:
        source.require_room(size, "it unpacks to")
    return _sparse(source, arrays) if sparse else arrays


def array_after(source: File, stream: IO[bytes], header: Header) -> Array:
    return Array(header.shape, header.dtype, partial(_values, source, stream, header))


def _header(stream: IO[bytes], available: int) -> Header:
    with parsed_as("a NumPy array"):
        major, _ = npy.read_magic(stream)
        header = Header(*(npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(stream))
    possible = len(header.shape) <= 32 and all(0 <= length < 2**63 for length in header.shape)
    if not possible or header.dtype.subdtype:
        raise Unreadable(f"its header gives the impossible shape {quoted(header.shape)}")
    if header.size > available and not header.dtype.hasobject:
        shape = " × ".join(f"{length:,}" for length in header.shape)
        raise Unreadable(f"its header promises {shape} values ({in_units(header.size)}), more than it holds")
    return header


def _values(source: File, stream: IO[bytes], header: Header, rows: int | None) -> NDArray[Any]:
    """The first rows, read in blocks so that progress shows and Ctrl-C gets through."""
    rows = rows or header.shape[0]
    size = header.size // header.shape[0] * rows
    source.require_room(size)
    stripes = math.prod(header.shape[1:]) if header.by_columns and rows < header.shape[0] else 1
    data = bytearray()
    for stripe in range(1, stripes + 1):
        skipped = (header.size - size) // stripes if stripe < stripes else 0
        for wanted, keep in ((size // stripes, True), (skipped, False)):
            while wanted:
                if not (block := stream.read(min(wanted, BLOCK))):
                    raise Unreadable("it ends before its header says; it may be cut short")
                wanted -= len(block)
                data += block if keep else b""
                source.report(len(data) / size)
    shape = (rows, *header.shape[1:])
    return np.frombuffer(data, header.dtype).reshape(shape, order="F" if header.by_columns else "C")


def _sparse(source: File, arrays: dict[str, Array]) -> Array:
    from scipy.sparse import load_npz

    if arrays["shape"].shape != (2,):
        raise Unreadable("it does not hold a sparse matrix with two axes")
    pickled = [array for array in arrays.values() if array.dtype.hasobject]
    shape, file = tuple(map(int, arrays["shape"].read(None))), source.enter_context(source.path.open("rb"))
    return Array(shape, (*pickled, arrays["data"])[0].dtype, lambda _: load_npz(file), sparse=True)
