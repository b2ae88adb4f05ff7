"""Vectors as directions: their similarity, the paper's three distances, and vectors made to order."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from cosviz.bounds import Floats, checked_similarity
from cosviz.data.arrays import plain
from cosviz.data.dataset import Dataset
from cosviz.data.matrices import (
    as_matrix,
    by_name,
    distinct,
    is_labelled,
    is_sparse_matrix,
    labelled_table,
    names_of,
)

# The entries of x and of y at length 1, and what sums such entries for each pair of vectors.
_Pair: TypeAlias = tuple[Floats, Floats, Callable[[Floats], Floats]]


def similarity(x: Any, y: Any) -> Floats:
    """The cosine of the angle between x and y, always within [-1, 1]. Rows of vectors broadcast.

    Each may be whatever an index takes. As there, a sparse matrix of one row is a single vector.
    """
    unit_x, unit_y, total = _unit_pair(x, y)
    # Dividing by what rounding has left of the lengths makes a vector's own similarity exactly 1.
    return np.clip(total(unit_x * unit_y) / np.sqrt(total(unit_x**2) * total(unit_y**2)), -1.0, 1.0)


def cosine_distance(x: Any, y: Any) -> Floats:
    """1 − sim (Eq. 4). Popular, but not a metric."""
    return sqrt_cosine_distance(x, y) ** 2 / 2


def sqrt_cosine_distance(x: Any, y: Any) -> Floats:
    """The chord √(2 − 2·sim) (Eq. 5), a metric. Taken from the vectors, so near ones lose no digits."""
    unit_x, unit_y, total = _unit_pair(x, y)
    return np.minimum(np.sqrt(total((unit_x - unit_y) ** 2)), 2.0)


def arccos_distance(x: Any, y: Any) -> Floats:
    """The angle arccos(sim) in radians (Eq. 6), a metric. Accurate for near and opposite vectors too."""
    unit_x, unit_y, total = _unit_pair(x, y)
    return 2 * np.arctan2(np.sqrt(total((unit_x - unit_y) ** 2)), np.sqrt(total((unit_x + unit_y) ** 2)))


def vectors_with(a: float, b: float, turn: float = 0.0) -> tuple[Floats, Floats, Floats]:
    """Unit vectors x, y, z in three dimensions with sim(x,z) = a and sim(z,y) = b.

    `turn` rotates y about z, in radians: at 0 sim(x,y) is the tight upper bound, at π the tight lower one.
    """
    to_x = np.arccos(checked_similarity(a, "sim(x,z)"))
    to_y = np.arccos(checked_similarity(b, "sim(z,y)"))
    x = np.array([np.sin(to_x), 0.0, np.cos(to_x)])
    y = np.array([np.sin(to_y) * np.cos(turn), np.sin(to_y) * np.sin(turn), np.cos(to_y)])
    return x, y, np.array([0.0, 0.0, 1.0])


def unit(vectors: ArrayLike, name: str = "a vector") -> Floats:
    """Each vector (the last axis) scaled to length 1, in float64."""
    values = _real(vectors, name)
    largest = np.max(np.abs(values), axis=-1, keepdims=True)
    if not np.isfinite(largest).all():
        raise ValueError(f"{name} holds {values[~np.isfinite(values)][0]}; every value must be finite")
    if not largest.all():
        raise ValueError(f"{name} is all zero and has no direction; at least one value must not be 0")
    scaled = values / largest  # or the squares of 1e±200 would overflow or vanish
    return scaled / np.sqrt(np.sum(scaled**2, axis=-1, keepdims=True))


def _real(vectors: ArrayLike, name: str) -> Floats:
    try:
        vectors = plain(vectors)
        if np.iscomplexobj(vectors):
            raise TypeError("it holds complex numbers")
        values = np.asarray(vectors, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a list of real numbers: {error}") from None
    if values.ndim == 0 or values.shape[-1] == 0:
        raise ValueError(f"{name} must be a list of at least one number, not {vectors!r}")
    return values


def _unit_pair(x: Any, y: Any) -> _Pair:
    if isinstance(x, Dataset) or (
        is_labelled(x) and not isinstance(x, Mapping) and getattr(x, "ndim", 2) > 1
    ):
        x, names, _ = labelled_table(x)
    else:
        x, names = _as_vectors(x, "x"), None if isinstance(x, Mapping) else distinct(names_of(x))
    y = _as_vectors(by_name(y, names), "y")
    if x.shape[-1] != y.shape[-1]:
        raise ValueError(f"x has {x.shape[-1]} values and y has {y.shape[-1]}; they must match")
    if x.shape[-1] == 1 and max(x.ndim, y.ndim) > 1 and min(x.shape[0], y.shape[0]) > 1:
        warnings.warn(
            f"x has the shape {x.shape}, so each row is a vector of one value; for a column vector, "
            "pass x.ravel() and y.ravel()",
            stacklevel=3,
        )
    if is_sparse_matrix(x) or is_sparse_matrix(y):
        return _sparse_pair(x, y)
    return unit(x, "x"), unit(y, "y"), partial(np.sum, axis=-1)


def _as_vectors(held: Any, name: str) -> Any:
    if is_sparse_matrix(held) or is_labelled(held) or isinstance(held, Dataset) or hasattr(held, "to_numpy"):
        return as_matrix(held, name)
    if isinstance(held, list | tuple) and held and is_sparse_matrix(held[0]):
        return as_matrix(held, name)
    return _real(held, name)  # of any number of axes, which broadcast


def _sparse_pair(x: Any, y: Any) -> _Pair:
    """Only the entries that either vector of a pair has, end to end."""
    from scipy.sparse import csr_array

    if max(x.ndim, y.ndim) > 2:
        raise ValueError("beside sparse rows, give one vector, or one vector a row")
    single = all(part.ndim == 1 or (is_sparse_matrix(part) and part.shape[0] == 1) for part in (x, y))
    parts = [csr_array(part.reshape(-1, part.shape[-1]), dtype=np.float64, copy=True) for part in (x, y)]
    (size,) = np.broadcast_shapes(*(part.shape[:1] for part in parts))
    entries = [part[np.arange(size) % part.shape[0]].tocoo() for part in parts]
    keys = [part.row.astype(np.int64) * x.shape[-1] + part.col for part in entries]
    used = np.union1d(*keys)
    rows = used // x.shape[-1]
    units = []
    for name, part, key in zip("xy", entries, keys, strict=True):
        values, largest = np.bincount(np.searchsorted(used, key), part.data, len(used)), np.zeros(size)
        with np.errstate(invalid="ignore"):
            np.maximum.at(largest, rows, np.abs(values))
        unit(largest[:, np.newaxis], name)  # refuses a row without a direction
        values = values / largest[rows]
        units.append(values / np.sqrt(np.bincount(rows, values**2, size))[rows])

    def total(terms: Floats) -> Any:
        return np.bincount(rows, terms, size)[0 if single else slice(None)]

    return units[0], units[1], total
