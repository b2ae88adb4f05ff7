"""Triples of similarities: those of real rows, and the share of all triples that a bound allows."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cosviz.bounds import Bound, Floats, lower, upper
from cosviz.data.matrices import is_sparse_matrix
from cosviz.sphere import similarity
from cosviz.tightness.grid import TOLERANCE

TRIPLES = 5000
_ROWS_AT_ONCE = 250


class Triples(NamedTuple):
    """`rows` has those of x, z and y, one triple a line; a = sim(x,z), b = sim(z,y) and c = sim(x,y)."""

    rows: NDArray[np.intp]
    a: Floats
    b: Floats
    c: Floats

    @property
    def places(self) -> Floats:
        """Where c lies in Mult's interval, from −1 (its lower end) to 1: the cosine of y's turn about z.

        An interval that is a single point has only its middle.
        """
        low, high = lower(self.a, self.b), upper(self.a, self.b)
        length = np.where(high - low > TOLERANCE, high - low, np.inf)
        places: Floats = np.clip((2 * self.c - low - high) / length, -1, 1)
        return places


def triples_of(vectors: Any, rows: ArrayLike) -> Triples:
    """The similarities of these rows of x, z and y."""
    rows = np.reshape(rows, (-1, 3))
    pieces = []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        x, z, y = (vectors[column] for column in rows[start : start + _ROWS_AT_ONCE].T)
        pieces.append(np.reshape([similarity(x, z), similarity(z, y), similarity(x, y)], (3, -1)))
    return Triples(rows, *np.hstack(pieces))


def random_triples(vectors: Any) -> Triples:
    """Each has three different rows. The same data always gives the same triples."""
    usable, random = rows_with_a_direction(vectors), np.random.default_rng(0)
    x, z, y = (random.integers(len(usable) - taken, size=TRIPLES) for taken in range(3))
    z += z >= x  # step over the rows that are taken
    y += y >= np.minimum(x, z)
    y += y >= np.maximum(x, z)
    return triples_of(vectors, usable[np.column_stack((x, z, y))])


def rows_with_a_direction(vectors: Any) -> NDArray[np.intp]:
    """At least three. A search's own check of its rows would load the compiler."""
    ends = vectors.min(axis=1), vectors.max(axis=1)
    least, most = (np.ravel(end.toarray() if is_sparse_matrix(end) else end) for end in ends)
    rows = np.flatnonzero(np.isfinite(least) & np.isfinite(most) & ((least != 0) | (most != 0)))
    if len(rows) < 3:
        raise ValueError(
            f"x, z and y need three rows that are finite and not all zero; there are {len(rows)}"
        )
    return rows


def share_allowed(bound: str | Bound) -> float:
    """How much of the cube of all three similarities lies between the bound's two sides."""
    middles = np.linspace(-1, 1, 601)[1::2]
    least, most = (side(middles, middles[:, np.newaxis], bound).clip(-1, 1) for side in (lower, upper))
    return float(np.nanmean(np.maximum(most - least, 0)) / 2)
