"""HDF5, through h5py. MATLAB's format 7.3 is HDF5 too, with each array's axes in reverse."""

from functools import partial
from typing import Any

import numpy as np

from cosviz.data.readers.sample import OPAQUE, TEXT, Array
from cosviz.data.readers.source import BLOCK, File, optional


def read_hdf5(source: File) -> dict[str, Array]:
    h5py, arrays = optional("h5py", "hdf5"), dict[str, Array]()
    try:
        file = h5py.File(source.path, "r", locking=False)
    except OSError:  # this process has it open, and HDF5 wants it to be locked in the same way
        file = h5py.File(source.path, "r")

    def visit(name: str, item: Any) -> None:
        if name[0] == "#" or name.rpartition("/")[0] in arrays:  # MATLAB's own, or a sparse matrix's part
            return
        if "MATLAB_sparse" in item.attrs and all(_is_within(item, part) for part in item):
            shape = int(item.attrs["MATLAB_sparse"]), len(item["jc"]) - 1
            arrays[name] = Array(shape, np.dtype(float), partial(_sparse, source, item, shape), sparse=True)
        elif isinstance(item, h5py.Dataset) and item.shape and _is_within(file, name):
            dtype = TEXT if h5py.check_string_dtype(item.dtype) else item.dtype
            array = Array(item.shape, OPAQUE if dtype.hasobject else dtype, partial(_values, source, item))
            arrays[name] = _of_matlab(source, item) if "MATLAB_class" in item.attrs else array

    source.enter_context(file).visititems(visit)
    return arrays


def _is_within(group: Any, name: str) -> bool:
    """A link, and external or virtual storage, could read other files."""
    is_a_link = hasattr(group.get(name, getlink=True), "path")
    return not (is_a_link or group[name].external or group[name].is_virtual)


def _values(source: File, item: Any, rows: int | None = None) -> Any:
    if item.chunks:  # a chunk is unpacked whole
        source.require_room(int(np.prod(item.chunks, dtype=float)) * item.dtype.itemsize, "it unpacks to")
    if "MATLAB_class" in item.attrs:
        return item[..., :rows].T
    values = np.empty((rows or len(item), *item.shape[1:]), item.dtype)
    step = max(16 * BLOCK // values[:1].nbytes, (item.chunks or [1])[0])
    for start in range(0, len(values), step):
        source.report(start / len(values))
        values[start : start + step] = item[start : min(start + step, len(values))]
    return values


def _of_matlab(source: File, item: Any) -> Array:
    kind, shape, read = item.attrs["MATLAB_class"], item.shape[::-1], partial(_values, source, item)
    if "MATLAB_empty" in item.attrs or "MATLAB_object_decode" in item.attrs:  # the numbers only describe it
        return Array((0, 0), item.dtype, read) if "MATLAB_empty" in item.attrs else Array((), OPAQUE, read)
    if kind == b"char":
        return Array(shape[:1], TEXT, lambda _: _texts(source, item))
    if kind == b"cell":
        return Array(shape, TEXT, lambda _: [" ".join(_texts(source, item.file[at])) for at in read().flat])
    return Array(shape, OPAQUE if item.dtype.hasobject else item.dtype, read)


def _texts(source: File, item: Any) -> list[str]:
    """The rows of characters, or else of numbers."""
    rows = [] if "MATLAB_empty" in item.attrs else _whole(source, item).T
    if item.attrs.get("MATLAB_class") != b"char":
        return [" ".join(map(str, row)) for row in rows]
    return [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in rows]


def _whole(source: File, item: Any) -> Any:
    source.require_room(item.size * item.dtype.itemsize, "it unpacks to")
    return np.empty((0, 0)) if item.external or item.is_virtual else item[()]


def _sparse(source: File, group: Any, shape: tuple[int, int], _: int | None) -> Any:
    from scipy.sparse import csc_array

    parts: Any = (_whole(source, group[part]) if part in group else [] for part in ("data", "ir", "jc"))
    return csc_array(tuple(parts), shape)
