"""MATLAB's files, through SciPy."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from scipy.io import loadmat, whosmat

from cosviz.data.readers.formats.hdf5 import read_hdf5
from cosviz.data.readers.sample import OPAQUE, Array
from cosviz.data.readers.source import File

_COMPRESSED, _OBJECT = 15, 17
_TYPES = {"double": "f8", "single": "f4", "logical": "?", "sparse": "f8", "char": "U1", "cell": "U1"}


def read_mat(source: File) -> dict[str, Array]:
    if source.head.startswith(b"MATLAB 7.3"):
        return read_hdf5(source)
    file, arrays = source.enter_context(source.path.open("rb")), dict[str, Array]()

    def read(name: str, size: int, _: int | None) -> Any:
        source.require_room(size, "it unpacks to")  # SciPy reads a variable whole
        values = loadmat(file, variable_names=[name])[name]
        if values.dtype == object:
            return np.array([" ".join(map(str, np.ravel(cell))) for cell in values.ravel()])
        stored_small = values.dtype.kind in "iu"  # as MATLAB keeps whole doubles
        return values.astype(arrays[name].dtype) if stored_small else values

    for name, shape, kind, size in _variables(file):
        dtype = np.dtype(_TYPES.get(kind, kind if "int" in kind else OPAQUE))
        if name != "__function_workspace__":  # where MATLAB keeps its objects
            shape = (size // 8,) if kind == "struct" else shape
            arrays[name] = Array(shape, dtype, partial(read, name, size), kind == "sparse")
    return arrays


def _variables(file: BinaryIO) -> Iterator[tuple[str, tuple[int, ...], str, int]]:
    """Each one's name, shape, class and unpacked size. SciPy cannot list a string, a table or a date."""
    header = file.read(128)
    order = "<" if header.endswith(b"IM") else ">"
    while len(tag := file.read(8)) == 8:
        (kind, stored), place = struct.unpack(f"{order}II", tag), file.tell()
        start = file.read(min(stored, 2048))
        start = zlib.decompressobj().decompress(start, 1024) if kind == _COMPRESSED else tag + start
        _, size, _, _, flags = struct.unpack(f"{order}5I", start[:20])
        if flags & 0xFF == _OBJECT:
            yield re.findall(rb"[A-Za-z]\w*", start[24:])[0].decode(), (), "object", size
        else:
            yield *whosmat(io.BytesIO(header + start))[0], size
        file.seek(place + stored)
