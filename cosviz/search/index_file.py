"""An index as one file: a signature, a JSON header, and arrays that are used where they lie.

After the signature come the format, the header's length and its CRC-32, as little-endian 32-bit numbers.
The header gives each array's type, shape and offset, counted from the next multiple of 64 after the header.
"""

import json
import math
import mmap
import os
import secrets
import shutil
import struct
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from cosviz import pickling, progress
from cosviz.search.rows import aligned_zeros

_SIGNATURE = b"\x89cosviz index\r\n\x1a"
_PREFIX = struct.Struct("<III")
_ALIGNMENT = 64
_CHUNK = 1 << 22
MOST_BYTES_READ = 1 << 28


def save_index(kind: str, stored: dict[str, Any], path: str | os.PathLike[str]) -> None:
    """Write beside `path` and then rename, so that an interrupted save leaves the old file whole."""
    arrays = {
        name: np.ascontiguousarray(value, value.dtype.newbyteorder("<"))
        for name, value in stored.items()
        if isinstance(value, np.ndarray)
    }
    places, size, checksum = {}, 0, 0
    for name, array in arrays.items():
        places[name] = {"type": array.dtype.str, "shape": array.shape, "offset": size}
        size += array.nbytes + len(_padding(array.nbytes))
        checksum = zlib.crc32(_padding(array.nbytes), zlib.crc32(array.data, checksum))
    values = {name: value for name, value in stored.items() if name not in arrays}
    content = {"kind": kind, "values": values, "arrays": places, "size": size, "crc32": checksum}
    header = json.dumps(content, default=_plain).encode()
    start = _SIGNATURE + _PREFIX.pack(pickling.FORMAT, len(header), zlib.crc32(header)) + header

    target = Path(path).expanduser().resolve()
    if target.is_dir():
        raise IsADirectoryError(f"{path} is a folder; name a file to save the index in")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"the index cannot be saved: there is no folder {target.parent}")
    _clear_unfinished(target.parent)
    unfinished = target.with_name(f".cosviz-{secrets.token_hex(6)}.part")
    try:
        with unfinished.open("xb") as file:
            with suppress(OSError):  # not every file system has locks
                _lock(file)
            file.write(start + _padding(len(start)))
            for array in arrays.values():
                file.write(array.data)
                file.write(_padding(array.nbytes))
            file.flush()
            os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, unfinished)
            if sys.platform == "win32":  # it renames no open file; elsewhere the lock lasts to the end
                file.close()
            unfinished.replace(target)
    except PermissionError as error:
        if sys.platform == "win32" and error.filename2:
            error.strerror = f"{error.strerror} (Windows replaces no file that is open or mapped)"
        raise
    finally:
        unfinished.unlink(missing_ok=True)


def _clear_unfinished(folder: Path) -> None:
    """Delete what killed saves have left. A running one holds its lock, unless it has only just begun."""
    for path in folder.glob(f".cosviz-{'[0-9a-f]' * 12}.part"):
        with suppress(OSError):
            with path.open("r+b") as file:
                if (status := path.stat()).st_size == 0 and time.time() - status.st_mtime < 60:
                    continue
                _lock(file)
            path.unlink()


def _lock(file: BinaryIO) -> None:
    """Until it is closed, or its process ends. Windows needs none, as it deletes no open file."""
    with suppress(ImportError):
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def is_index_file(path: str) -> bool:
    """A pipe is not looked into, since that would use up its start."""
    with suppress(OSError, RuntimeError):
        if (named := Path(path).expanduser()).is_file():
            with named.open("rb") as file:
                return file.read(len(_SIGNATURE)) == _SIGNATURE
    return False


def read_index(
    path: str | os.PathLike[str], verify: bool, mapped: bool | None
) -> tuple[int, str, dict[str, Any]]:
    """The format, the kind of index, and what it stored."""
    with Path(path).expanduser().open("rb") as file:
        version, header = _header(file, path)
        start = file.seek(len(_padding(file.tell())), os.SEEK_CUR)
        size = os.fstat(file.fileno()).st_size
        if size != start + header["size"]:
            raise _damaged(path, f"it has {size:,} bytes instead of {start + header['size']:,}")
        if size > MOST_BYTES_READ if mapped is None else mapped:
            memory = np.frombuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), np.uint8)[start:]
        elif file.readinto((memory := aligned_zeros((header["size"],), np.uint8)).data) < len(memory):
            raise _damaged(path, "it was cut short while it was read")
    if verify and _checksum(memory) != header["crc32"]:
        raise _damaged(path, "its contents do not match their checksum")
    arrays = {
        name: np.frombuffer(memory, at["type"], math.prod(at["shape"]), at["offset"]).reshape(at["shape"])
        for name, at in header["arrays"].items()
    }
    return version, header["kind"], header["values"] | arrays


def for_kernels(array: NDArray[Any]) -> NDArray[Any]:
    """The same memory, marked writable: for a read-only array numba would compile each kernel anew.

    No kernel writes to a finished index.
    """
    array = np.require(array, array.dtype.newbyteorder("="), ["C", "ALIGNED", "ENSUREARRAY"])
    if array.flags.writeable:
        return array
    interface = array.__array_interface__ | {"data": (array.ctypes.data, False)}
    return np.asarray(SimpleNamespace(__array_interface__=interface, owner=array))


def from_unversioned(attributes: dict[str, Any]) -> dict[str, Any]:
    """What is stored today, from a pickle without a format. Arrays of an unstated layout are dropped."""
    stored = dict(attributes)
    stored |= zip(("values", "columns", "starts", "size", "dimension"), stored.pop("_rows"), strict=False)
    stored |= zip(("links", "lo", "hi"), stored.pop("_nodes", ()), strict=False)
    for name in ("order", "given", "table", "basis", "slack", "sketches"):
        if f"_{name}" in stored:
            stored[name] = stored.pop(f"_{name}")
    if "_columns" in stored:
        stored["used_columns"] = stored.pop("_columns")
    for name in ("_blocks", "_widest", "_coarse", "_transposed"):
        stored.pop(name, None)
    return stored


def _header(file: BinaryIO, path: object) -> tuple[int, dict[str, Any]]:
    start = file.read(len(_SIGNATURE) + _PREFIX.size)
    if not start or not _SIGNATURE.startswith(start[: len(_SIGNATURE)]):
        hint = "; it looks like a pickle, which pickle.load opens" if start.startswith(b"\x80") else ""
        raise ValueError(f"{path} is not an index that index.save wrote, or its start is damaged{hint}")
    if len(start) < len(_SIGNATURE) + _PREFIX.size:
        raise _damaged(path, "it ends before its header")
    version, length, checksum = _PREFIX.unpack_from(start, len(_SIGNATURE))
    pickling.refuse_newer(version, str(path))
    header = file.read(min(length, os.fstat(file.fileno()).st_size))
    if version == 0 or zlib.crc32(header) != checksum:
        raise _damaged(path, "its header is cut short or altered")
    return version, json.loads(header)


def _checksum(memory: NDArray[np.uint8]) -> int:
    checksum = 0
    for done in range(0, len(memory), _CHUNK):
        progress.report("Checking the index", done / len(memory))
        checksum = zlib.crc32(memory[done : done + _CHUNK].data, checksum)
    return checksum


def _damaged(path: object, cause: str) -> ValueError:
    return ValueError(f"{path} is damaged: {cause}; copy it again, or build the index anew")


def _padding(length: int) -> bytes:
    return bytes(-length % _ALIGNMENT)


def _plain(value: Any) -> Any:
    """For what JSON lacks: NumPy's numbers and arrays, and column names such as dates."""
    return value.tolist() if isinstance(value, np.number | np.ndarray) else str(value)
