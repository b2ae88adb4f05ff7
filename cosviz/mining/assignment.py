"""Three ways to give each row its most similar centre. They differ only in the similarities that they spare.

The bounds follow Schubert, Lang and Feher, "Accelerating Spherical k-Means" (SISAP 2021), who carried
Elkan's and Hamerly's methods over to the cosine. These are their simplified forms, which never compare
centres with one another.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cosviz.bounds import BOUNDS, Bound
from cosviz.mining import kmeans_kernels as kernels
from cosviz.mining.drift import drifted_lower, drifted_upper
from cosviz.mining.points import Points
from cosviz.search.kernels.simd import BLOCK_ROWS
from cosviz.search.kernels.similarity import Doubles, Integers, Rows, Singles, rounding_error
from cosviz.search.rows import aligned_zeros
from cosviz.search.workers import spans

_PRODUCTS_AT_ONCE = 1 << 18
_ELKAN_FROM_DIMENSION = 16
_ELKAN_BYTES = 1 << 30
_TRIAL_ROWS = 32
_PRODUCT_FROM_SHARE = 0.3


class Lloyd:
    """Compares every row with every centre. `centres` is changed in place from one iteration to the next."""

    def __init__(self, points: Points, centres: Doubles, bound: Bound) -> None:
        self.points, self.bound, self.k = points, bound, len(centres)
        self.labels = np.full(points.size, -1, np.int32)
        rough = centres.T if points.sparse else centres
        self._rough = aligned_zeros(rough.shape, np.float32)
        self._rough[:] = rough
        self._centres, none = np.arange(self.k, dtype=np.int64), np.empty(0, np.int64)
        self.problem = kernels.Problem(
            points.rows,
            Rows(centres.reshape(-1), none, none, *centres.shape),
            np.empty(0, np.int16),
            np.empty(0, np.float32),
            self._rough.reshape(-1),
            np.float32(points.error),
            points.rounding,
            self.labels,
        )

    def assign(self, span: slice) -> int:
        """Label these rows, and return how many similarities that took."""
        return self._compare_all(np.arange(span.start, span.stop, dtype=np.int64))

    def follow(self, changed: NDArray[np.bool_], moved: Doubles) -> None:
        """Take note that the `changed` centres now have the similarity `moved` to their old places."""

    def _compare_all(self, listed: Integers) -> int:
        """Label these ascending rows, and start their bounds anew."""
        if self.points.sparse or self.points.dimension > kernels.FEW_DIMENSIONS:
            for rows, _, top in self._by_products(listed):
                self._reset(rows, top)
        else:
            top = np.empty((3, len(listed)), np.float32)
            room = np.zeros((kernels.FEW_DIMENSIONS + 1, max(self.k, kernels.ROWS_IN_CACHE)), np.float32)
            kernels.choose_narrow(self.problem, listed, self._centres, room, top)
            self._reset(listed, top)
        return len(listed) * self.k

    def _by_products(self, listed: Integers) -> Iterator[tuple[Integers, Singles, Singles]]:
        """Label some rows at a time. Yield them, their products, and their own and highest other product."""
        for part in spans(len(listed), max(250, _PRODUCTS_AT_ONCE // max(self.k, self.points.terms))):
            rows = listed[part]
            if self.points.sparse:
                products = np.empty((self.k, len(rows)), np.float32)
                kernels.multiply_sparse(self.problem, rows, np.empty(self.k, np.float32), products)
            else:
                products = self._multiply(
                    slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows
                )
            top = np.empty((3, len(rows)), np.float32)
            kernels.choose_centres(self.problem, rows, self._centres, products, top)
            yield rows, products, top

    def _multiply(self, rows: slice | Integers) -> Singles:
        return self._rough @ self.points.matrix[rows].astype(np.float32).T

    def _reset(self, rows: Integers, top: Singles) -> None:
        """Lloyd has no bounds."""


class _Bounded(Lloyd):
    """Mult is applied as a sum of angles. Any other bound rewrites them all in each iteration, by NumPy."""

    _moved: Doubles | None = None

    def __init__(self, points: Points, centres: Doubles, bound: Bound, columns: int) -> None:
        super().__init__(points, centres, bound)
        own_drift, other_drift = np.zeros((2, max(self.k, columns)), np.float32)
        others = np.empty((points.size, columns), np.float32)
        self._angles = kernels.Angles(np.empty(points.size, np.float32), others, own_drift, other_drift)

    def assign(self, span: slice) -> int:
        if self._moved is None:
            self._angles.others[span] = np.inf
            return super().assign(span)
        if self.bound is not BOUNDS["mult"]:
            for part in spans(span.stop, 1 + _PRODUCTS_AT_ONCE // self._angles.others.shape[1], span.start):
                self._loosen(part, self._moved)
        return self._assign_by_bounds(span)

    def follow(self, changed: NDArray[np.bool_], moved: Doubles) -> None:
        rounding = rounding_error(self.points.rows)
        self._moved = np.where(changed, np.clip(moved - rounding, -1, 1), 1.0)
        self._others_moved = self._moves_of_others(self._moved)
        if self.bound is BOUNDS["mult"]:
            for drift, step in zip(self._angles[2:], (self._moved, self._others_moved), strict=True):
                total = (drift[: self.k] + np.arccos(step)).astype(np.float32)
                np.nextafter(total, np.float32(np.inf), out=drift[: self.k], where=step < 1)
        # Covers float32's angles and sums, and leaves a lead that the rounded similarities cannot call a tie.
        self._slack = np.float32(2**-20 * (4 + np.max(self._angles[2:])) + 3 * np.sqrt(rounding))

    def _loosen(self, span: slice, moved: Doubles) -> None:
        own, others, labels = self._angles.own[span], self._angles.others[span], self.labels[span]
        others_moved = self._others_moved[labels, np.newaxis] if others.shape[1] == 1 else self._others_moved
        for angles, step, drifted, outwards in (
            (own, moved[labels], drifted_lower, np.inf),
            (others[:, : self.k], others_moved, drifted_upper, -np.inf),
        ):
            cosines = drifted(np.cos(np.clip(angles, 0, np.pi, dtype=np.float64)), step, self.bound)
            loosened = np.nextafter(np.arccos(cosines).astype(np.float32), np.float32(outwards))
            np.copyto(angles, loosened, where=(step < 1) & (angles < np.inf))

    def _moves_of_others(self, moved: Doubles) -> Doubles:
        return moved

    def _assign_by_bounds(self, span: slice) -> int:
        raise NotImplementedError


class Hamerly(_Bounded):
    """Keeps two bounds a row: on its own centre, and on all the others together."""

    def __init__(self, points: Points, centres: Doubles, bound: Bound) -> None:
        super().__init__(points, centres, bound, 1)

    def _moves_of_others(self, moved: Doubles) -> Doubles:
        """For each centre, the largest move of any other one."""
        furthest, runner_up = np.sort(np.append(moved, 1.0))[:2]
        return np.where(moved == furthest, float(runner_up), float(furthest))

    def _assign_by_bounds(self, span: slice) -> int:
        size = span.stop - span.start
        listed, room = np.empty(size, np.int64), np.empty(size, np.float32)
        crossed, count = kernels.list_crossed(
            self.problem, self._angles, self._slack, span.start, listed, room
        )
        return crossed - count + self._compare_all(listed[:count])

    def _reset(self, rows: Integers, top: Singles) -> None:
        kernels.reset_hamerly(self.problem, self._angles, rows, top)


class Elkan(_Bounded):
    """Keeps a bound for each row and centre.

    It computes so little for each row that reading the rows takes most of the time, so they have 16 bits.
    """

    def __init__(self, points: Points, centres: Doubles, bound: Bound) -> None:
        super().__init__(points, centres, bound, -(-len(centres) // BLOCK_ROWS) * BLOCK_ROWS)
        codes, steps = np.empty(len(points.rows.values), np.int16), np.empty(points.size, np.float32)
        kernels.round_to_16_bits(points.rows, codes, steps)
        error = np.float32(points.error + np.sqrt(points.terms) / 2 * steps.max())
        self.problem = self.problem._replace(codes=codes, steps=steps, error=error)

    def _multiply(self, rows: slice | Integers) -> Singles:
        products: Singles = (
            self._rough @ self.problem.codes.reshape(self.points.size, -1)[rows].astype(np.float32).T
        )
        return np.multiply(products, self.problem.steps[rows], out=products)

    def _assign_by_bounds(self, span: slice) -> int:
        size = self._angles.others.shape[1] + BLOCK_ROWS
        room: Any = np.zeros(size, np.int64), np.empty((2, size), np.float32)
        return kernels.assign_elkan(self.problem, self._angles, self._slack, span.start, span.stop, *room)

    def _compare_all(self, listed: Integers) -> int:
        for rows, products, _ in self._by_products(listed):
            kernels.reset_elkan(self.problem, self._angles, rows, products.T.copy())
        return len(listed) * self.k


class ElkanOrProduct(Elkan):
    """Where the bounds spare little of a span's first rows, a matrix product is the faster for the rest."""

    def _assign_by_bounds(self, span: slice) -> int:
        rest = slice(min(span.start + _TRIAL_ROWS, span.stop), span.stop)
        tried = super()._assign_by_bounds(slice(span.start, rest.start))
        if tried > _PRODUCT_FROM_SHARE * self.k * _TRIAL_ROWS:
            return tried + Lloyd.assign(self, rest)
        return tried + super()._assign_by_bounds(rest)


METHODS: dict[str, type[Lloyd]] = {"lloyd": Lloyd, "elkan": Elkan, "hamerly": Hamerly}


def method_for(name: str, points: Points, k: int) -> type[Lloyd]:
    """Elkan's bounds pay where a similarity costs more than checking one, and if they fit."""
    needed = 4 * points.size * (k + BLOCK_ROWS)
    if name == "auto":
        fits = needed <= max(_ELKAN_BYTES, points.rows.values.nbytes)
        pays = not points.sparse and points.dimension >= _ELKAN_FROM_DIMENSION
        return ElkanOrProduct if fits and pays else Hamerly
    if name == "elkan" and needed > _ELKAN_BYTES:
        import psutil

        if needed > (free := psutil.virtual_memory().available):
            raise ValueError(
                f'method="elkan" needs {needed / 1e9:,.1f} GB for the bounds of {points.size:,} rows and '
                f'{k:,} centres, and {free / 1e9:,.1f} GB are free; "hamerly" and "auto" give the same labels'
            )
    return METHODS[name]
