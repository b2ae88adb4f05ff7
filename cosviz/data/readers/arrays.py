"""NumPy's .npy and .npz, and SciPy's sparse .npz. Every header is checked before its array is made."""

import math
import zipfile
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from cosviz.data.dataset import Dataset
from cosviz.data.readers.rows import Labels, finished
from cosviz.data.readers.source import BLOCK, Source, Unreadable, parsed_as
from cosviz.data.readers.sparse import check_sparse_shape, tidied
from cosviz.data.wording import in_units, listed, quoted

NEVER_UNPICKLED = "which could run code and is never opened; save plain numbers with numpy.save"
_REAL = "biuf"


class _Header(NamedTuple):
    shape: tuple[int, ...]
    by_columns: bool
    dtype: np.dtype[Any]

    @property
    def size(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def read_npy(source: Source) -> Dataset:
    with source.open() as stream:
        return finished(source, _vectors(source, stream, _header(stream, source.size)))


def read_npz(source: Source) -> Dataset:
    with parsed_as("an .npz archive"), zipfile.ZipFile(source.path) as archive:
        members = {
            m.filename.removesuffix(".npy"): m for m in archive.infolist() if m.filename.endswith(".npy")
        }
        headers = {}
        for name, member in members.items():
            with archive.open(member) as stream:
                headers[name] = _header(stream, member.file_size)
        sparse = {"format", "shape", "data"} <= set(headers)
        if sparse or not source.options.limit:
            source.require_room(sum(header.size for header in headers.values()), "it unpacks to")
        if sparse:
            return _read_sparse(source, headers)
        chosen = _choose_vectors(source, headers)
        label = _choose_labels(source, headers, chosen)
        with archive.open(members[chosen]) as stream:
            vectors = _vectors(source, stream, _header(stream, members[chosen].file_size))
        labels = None
        if label is not None:
            labels = Labels(source)
            with archive.open(members[label]) as stream:
                for text in _array(source, stream, _header(stream, members[label].file_size), len(vectors)):
                    labels.add(text.decode(errors="replace") if isinstance(text, bytes) else str(text))
    for name in sorted(set(headers) - {chosen, label}):
        why = ": it is pickled, and pickles are never opened" if headers[name].dtype.hasobject else ""
        source.note(f"Left out the array {quoted(name)}{why}.")
    return finished(source, vectors, labels, f"the array {quoted(label)}")


def _header(stream: IO[bytes], available: int) -> _Header:
    with parsed_as("a NumPy array"):
        major, _ = npy.read_magic(stream)
        header = _Header(*(npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(stream))
    if (
        any(not 0 <= length < 2**63 for length in header.shape)
        or header.dtype.subdtype
        or len(header.shape) > 32
    ):
        raise Unreadable(f"its header gives the impossible shape {quoted(header.shape)}")
    if header.size > available and not header.dtype.hasobject:
        shape = " × ".join(f"{length:,}" for length in header.shape)
        raise Unreadable(f"its header promises {shape} values ({in_units(header.size)}), more than it holds")
    return header


def _vectors(source: Source, stream: IO[bytes], header: _Header) -> NDArray[Any]:
    if header.dtype.hasobject:
        raise Unreadable(f"it holds Python objects as a pickle, {NEVER_UNPICKLED}")
    if header.dtype.kind not in _REAL:
        raise Unreadable(f"it holds values of the type {quoted(header.dtype)}, and not real numbers")
    if not header.shape or 0 in header.shape:
        raise Unreadable(f"it is empty: the array's shape is {header.shape}")
    if len(header.shape) == 1:
        source.note("The array has one axis, and was read as one vector.")
        header = header._replace(shape=(1, *header.shape))
    if len(header.shape) > 2:
        source.note(f"Each row, of the shape {header.shape[1:]}, was flattened into one vector.")
    values = _array(source, stream, header, source.rows_to_read(header.shape[0]))
    if values.dtype.itemsize > 8:
        with np.errstate(all="ignore"):
            values = values.astype(np.float64)
    dtype = np.uint8 if values.dtype.kind == "b" else values.dtype.newbyteorder("=")
    return np.ascontiguousarray(values, dtype).reshape(len(values), -1)


def _array(source: Source, stream: IO[bytes], header: _Header, rows: int) -> NDArray[Any]:
    """The first rows, read in blocks so that progress shows and Ctrl-C gets through."""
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


def _choose_vectors(source: Source, headers: dict[str, _Header]) -> str:
    names = listed(map(quoted, headers))
    if (part := source.options.part) is not None:
        if part not in headers:
            raise Unreadable(f"it has no array {quoted(part)}; the option part takes {names}")
        return part
    tables = [
        name for name, header in headers.items() if len(header.shape) > 1 and header.dtype.kind in _REAL
    ]
    if len(tables) == 1 or len(headers) == 1:
        return next(iter(tables or headers))
    if not headers:
        raise Unreadable("it is empty: it holds no arrays")
    problem = f"{listed(map(quoted, tables))} could each be" if tables else f"none of {names} is a table of"
    raise Unreadable(f"{problem} the vectors; choose one with the option part")


def _choose_labels(source: Source, headers: dict[str, _Header], chosen: str) -> str | None:
    fitting = [
        name
        for name, header in headers.items()
        if name != chosen and header.shape == headers[chosen].shape[:1] and header.dtype.kind in f"US{_REAL}"
    ]
    if (wanted := source.options.label_column) is not None:
        if wanted not in fitting:
            raise Unreadable(f"it has no array {quoted(wanted)} with one label a row, as label_column asks")
        return wanted
    texts = [name for name in fitting if headers[name].dtype.kind in "US"]
    classes = [name for name in fitting if name.lower() in ("labels", "label", "y", "ids", "target")]
    return next(iter(texts + classes), None)


def _read_sparse(source: Source, headers: dict[str, _Header]) -> Dataset:
    from scipy import sparse

    if any(header.dtype.hasobject for header in headers.values()):
        raise Unreadable(f"it holds Python objects as a pickle, {NEVER_UNPICKLED}")
    if headers["data"].dtype.kind not in _REAL or headers["shape"].shape != (2,):
        raise Unreadable("it does not hold a sparse matrix of real numbers with two axes")
    with source.path.open("rb") as file:
        with np.load(file, allow_pickle=False) as stored:
            rows, columns = map(int, stored["shape"])
        check_sparse_shape(source, rows, columns, math.prod(headers["data"].shape))
        file.seek(0)
        matrix = sparse.load_npz(file)
    if hasattr(matrix, "indptr"):  # SciPy's compiled code trusts these, and would read past the arrays
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise Unreadable("it is damaged: its rows overlap")
    matrix, wanted = sparse.csr_array(matrix), source.rows_to_read(rows)
    return finished(source, tidied(matrix if wanted == rows else matrix[:wanted]))
