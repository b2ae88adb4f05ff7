"""Vectors as directions: their similarity, the paper's three distances, and vectors made to order."""

import numpy as np
from numpy.typing import ArrayLike

from cosviz.bounds import Floats, checked_similarity


def similarity(x: ArrayLike, y: ArrayLike) -> Floats:
    """The cosine of the angle between x and y, always within [-1, 1]. Rows of vectors broadcast."""
    unit_x, unit_y = _unit_pair(x, y)
    # Dividing by what rounding has left of the lengths makes a vector's own similarity exactly 1.
    squares = np.sum(unit_x**2, axis=-1) * np.sum(unit_y**2, axis=-1)
    return np.clip(np.sum(unit_x * unit_y, axis=-1) / np.sqrt(squares), -1.0, 1.0)


def cosine_distance(x: ArrayLike, y: ArrayLike) -> Floats:
    """1 − sim (Eq. 4). Popular, but not a metric."""
    return sqrt_cosine_distance(x, y) ** 2 / 2


def sqrt_cosine_distance(x: ArrayLike, y: ArrayLike) -> Floats:
    """The chord √(2 − 2·sim) (Eq. 5), a metric. Taken from the vectors, so near ones lose no digits."""
    unit_x, unit_y = _unit_pair(x, y)
    return np.minimum(_length(unit_x - unit_y), 2.0)


def arccos_distance(x: ArrayLike, y: ArrayLike) -> Floats:
    """The angle arccos(sim) in radians (Eq. 6), a metric. Accurate for near and opposite vectors too."""
    unit_x, unit_y = _unit_pair(x, y)
    return 2 * np.arctan2(_length(unit_x - unit_y), _length(unit_x + unit_y))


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
    try:
        if np.iscomplexobj(vectors):
            raise TypeError("it holds complex numbers")
        values = np.asarray(vectors, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a list of real numbers: {error}") from None
    if values.ndim == 0 or values.shape[-1] == 0:
        raise ValueError(f"{name} must be a list of at least one number, not {vectors!r}")
    largest = np.max(np.abs(values), axis=-1, keepdims=True)
    if not np.isfinite(largest).all():
        raise ValueError(f"{name} holds {values[~np.isfinite(values)][0]}; every value must be finite")
    if not largest.all():
        raise ValueError(f"{name} is all zero and has no direction; at least one value must not be 0")
    scaled = values / largest  # or the squares of 1e±200 would overflow or vanish
    return scaled / _length(scaled)[..., np.newaxis]


def _length(vectors: Floats) -> Floats:
    return np.sqrt(np.sum(vectors**2, axis=-1))


def _unit_pair(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    unit_x, unit_y = unit(x, "x"), unit(y, "y")
    if unit_x.shape[-1] != unit_y.shape[-1]:
        raise ValueError(f"x has {unit_x.shape[-1]} values and y has {unit_y.shape[-1]}; they must match")
    return unit_x, unit_y
