"""From arrays to vectors, one a row, in the array's own type; and the last look at any vectors."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cosviz.data.readers.growing import Labels, Vectors, tidied
from cosviz.data.readers.plan import NEVER_UNPICKLED, Plan, Unreadable
from cosviz.data.readers.sample import REAL, Array
from cosviz.data.readers.source import BLOCK, Source
from cosviz.data.wording import left_out_note, quoted


def from_arrays(source: Source, plan: Plan, arrays: dict[str, Array]) -> Vectors:
    labels = Labels(source)
    if plan["part"] is None:
        shape = len(arrays), *next(iter(arrays.values())).shape
        source.require_room(8 * math.prod(shape))
        stacked = np.array([array.read(None) for array in arrays.values()])
        matrix = from_array(source, plan, Array(shape, stacked.dtype, lambda _: stacked)).matrix
        labels.extend(list(arrays)[: len(matrix)])
        return Vectors(matrix, labels.texts if plan["orient"] == "index" else None, "the arrays' names")
    matrix = from_array(source, plan, arrays[plan["part"]]).matrix
    if (named := arrays.get(plan["label_column"])) is None:
        return Vectors(matrix)
    rows = matrix.shape[0] if named.shape[0] > 1 else None
    source.require_room((rows or named.size) * named.dtype.itemsize, "the labels take")
    values = np.ravel(named.read(rows))[: matrix.shape[0]].tolist()
    labels.extend(int(each) if isinstance(each, float) and each.is_integer() else each for each in values)
    return Vectors(matrix, labels.texts, f"the array {quoted(plan['label_column'])}")


def from_array(source: Source, plan: Plan, array: Array) -> Vectors:
    shape, turned = array.shape, plan["orient"] == "columns" and len(array.shape) == 2
    _require_real(array.dtype)
    if not shape or 0 in shape:
        raise Unreadable(f"it is empty: the array's shape is {shape}")
    wanted = source.rows_to_read(shape[turned]) if len(shape) > 1 else 1
    rows = None if len(shape) == 1 or turned else wanted
    if not array.sparse:
        source.require_room((rows or shape[0]) * math.prod(shape[1:]) * array.dtype.itemsize)
    values = array.read(rows)
    _require_real(values.dtype)
    if hasattr(values, "nnz"):
        return Vectors(_first_sparse_rows(source, values, wanted, turned))
    if len(shape) == 1:
        source.note("The array has one axis, and was read as one vector.")
    elif sum(length > 1 for length in shape[1:]) > 1:
        source.note(f"Each row, of the shape {shape[1:]}, was flattened into one vector.")
    values = np.atleast_2d(values.T if turned else values)[:wanted]
    kind, size = values.dtype.kind, values.dtype.itemsize
    with np.errstate(all="ignore"):
        values = np.ascontiguousarray(values, "u1" if kind == "b" else f"{kind}{min(size, 8)}")
    return Vectors(values.reshape(len(values), -1))


def _require_real(dtype: np.dtype[Any]) -> None:
    if dtype.hasobject:
        raise Unreadable(f"it holds Python objects as a pickle, {NEVER_UNPICKLED}")
    if dtype.kind not in REAL:
        raise Unreadable(f"it holds values of the type {quoted(dtype)}, and not real numbers")


def _first_sparse_rows(source: Source, matrix: Any, wanted: int, turned: bool) -> Any:
    """Of a matrix as it was stored, which may be damaged."""
    from scipy.sparse import csr_array

    source.require_sparse_shape(matrix.shape[turned], matrix.shape[not turned], matrix.data.size)
    if hasattr(matrix, "indptr"):  # SciPy's compiled code trusts these, and would read past the arrays
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise Unreadable("it is damaged: its rows overlap")
    matrix = csr_array(matrix.T if turned else matrix)
    return tidied(matrix if wanted == matrix.shape[0] else matrix[:wanted])


def remarks_on(vectors: Any) -> Iterator[str]:
    if 0 in vectors.shape:
        raise Unreadable("it is empty: it holds no vectors")
    if vectors.shape[1] == 1:
        yield "With one dimension, every similarity is 1 or −1."
    problems = zip(("with only zeros", "with a missing or infinite value"), _unusable(vectors), strict=True)
    yield from (left_out_note(rows, problem) for problem, rows in problems if len(rows))


def _unusable(vectors: Any) -> tuple[Any, Any]:
    """The rows that are all zero, and those that are not finite."""
    if not isinstance(vectors, np.ndarray):
        entries = np.flatnonzero(~np.isfinite(vectors.data))
        rows = np.searchsorted(vectors.indptr, entries, side="right") - 1
        return np.flatnonzero(np.diff(vectors.indptr) == 0), np.unique(rows)
    step, zero, broken = max(BLOCK // 8 // vectors.shape[1], 1), [np.arange(0)], [np.arange(0)]
    with np.errstate(all="ignore"):
        for start in range(0, len(vectors), step):
            block = vectors[start : start + step]
            # Reducing along short rows is slow, so the rows are looked at only where a value calls for it.
            if not block[:, 0].all():
                zero.append(start + np.flatnonzero(~block.any(axis=1)))
            if not (finite := np.isfinite(block)).all():
                broken.append(start + np.flatnonzero(~finite.all(axis=1)))
    return np.concatenate(zero), np.concatenate(broken)
