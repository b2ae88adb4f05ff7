"""Where readers put what they have read. It grows in place, and stops at the limit."""

import re
import unicodedata
from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from cosviz.data.readers.plan import Misfit
from cosviz.data.readers.source import Source

ENTRY_BYTES = 12  # of a sparse matrix: a float64 and an int32

_BYTES_PER_LABEL = 60  # a short str and its place in a list
_FREE_LABEL_BYTES = 2**26
_NEEDS_TIDYING = re.compile(r"\n(?:[\s\0]|(?<=[\s\0]\n))")


class Vectors(NamedTuple):
    """All that was read. `space` becomes `Dataset._space`."""

    matrix: Any
    labels: list[str] | None = None
    labelled_by: str = ""
    space: Mapping[str, Any] = {}


class Labels:
    def __init__(self, source: Source) -> None:
        self.texts: list[str] = []
        self._source, self._size = source, 0

    def add(self, label: str) -> None:
        self._count(_BYTES_PER_LABEL + len(label))
        label = label.strip(" \t\r\n\0")
        if not label.isascii():  # JSON can hold half a character, which no page can show
            label = unicodedata.normalize("NFC", label.encode(errors="replace").decode())
        if not label:
            self._source.note("Rows without a label go by their row number, from 0.")
        self.texts.append(label or f"row {len(self.texts)}")

    def extend(self, cells: Iterable[object]) -> None:
        labels = [cell.decode(errors="replace") if type(cell) is bytes else str(cell) for cell in cells]
        joined = "\n".join(["", *labels, ""])
        if joined.isascii() and not _NEEDS_TIDYING.search(joined):
            self._count(_BYTES_PER_LABEL * len(labels) + len(joined))
            self.texts += labels
        else:
            for label in labels:
                self.add(label)

    def _count(self, size: int) -> None:
        self._size += size
        if self._size > _FREE_LABEL_BYTES:
            self._source.require_room(self._size, "the labels take")


class Numbers:
    """A flat array of unknown final length."""

    def __init__(self, source: Source, dtype: DTypeLike = np.float64) -> None:
        self._source, self._dtype, self._bytes = source, np.dtype(dtype), bytearray()

    def extend(self, values: ArrayLike) -> None:
        block = np.ascontiguousarray(values, self._dtype)
        self._source.require_room(len(self._bytes) + block.nbytes)
        self._bytes += block.data

    def __len__(self) -> int:
        return len(self._bytes) // self._dtype.itemsize

    def array(self) -> NDArray[Any]:
        return np.frombuffer(self._bytes, self._dtype)


class SparseRows:
    """A sparse matrix that grows row by row."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.indices, self._values, self._ends = Numbers(source, np.int32), Numbers(source), array("q", [0])

    def add(self, indices: Sequence[int], values: Sequence[float]) -> None:
        if len(set(indices)) < len(indices) or max(indices, default=0) >= 2**31 - 1:
            raise Misfit(f"it names a column twice, or one past {2**31 - 2:,}")
        self._ends.append(self._ends[-1] + len(indices))
        self._source.require_room(ENTRY_BYTES * self._ends[-1])
        self.indices.extend(indices)
        self._values.extend(values)

    def matrix(self, columns: int = 0) -> Any:
        """As wide as its entries need, unless `columns` says more."""
        from scipy.sparse import csr_array

        indices = self.indices.array()
        shape = len(self._ends) - 1, max(columns, int(indices.max(initial=-1)) + 1)
        self._source.require_sparse_shape(*shape, max(len(indices), shape[0]))
        starts = np.asarray(self._ends, np.int32 if len(indices) < 2**31 else np.int64)
        return tidied(csr_array((self._values.array(), indices, starts), shape=shape))


def tidied(matrix: Any) -> Any:
    """CSR with sorted indices, no repeats and no stored zeros."""
    if matrix.dtype.kind == "b" or matrix.dtype.itemsize > 8:
        matrix = matrix.astype(np.float64)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
