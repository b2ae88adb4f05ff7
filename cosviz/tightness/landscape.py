"""A bound, or the gap between two, over the square of known similarities."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cosviz.bounds import Bound, Floats, find_bound
from cosviz.tightness.grid import argmax, grid

SIDES = ("lower", "upper")
STATISTICS_GRID = 401


@dataclass(frozen=True)
class Landscape:
    """`bound` alone or, with `against`, how much looser it is than that one: negative where it is tighter.

    The square runs from `start` to 1. `clamped` cuts each bound off at ±1 first.
    """

    bound: str | Bound = "mult"
    against: str | Bound | None = None
    side: str = "lower"
    start: float = 0
    clamped: bool = False

    def __post_init__(self) -> None:
        if self.side not in SIDES:
            raise ValueError(f"side must be {' or '.join(SIDES)}, not {self.side!r}")

    @property
    def title(self) -> str:
        if self.against is None:
            return f"{find_bound(self.bound).label}, {self.side} bound"
        return " − ".join(bound.label for bound in self.from_the_top) + f", {self.side} bounds"

    @property
    def bounds(self) -> list[Bound]:
        return [find_bound(bound) for bound in (self.bound, self.against) if bound is not None]

    @property
    def from_the_top(self) -> list[Bound]:
        """The bounds as they lie above each other where the gap is positive."""
        return self.bounds[:: -1 if self.side == "lower" else 1]

    def limit(self, bound: str | Bound, a: ArrayLike, b: ArrayLike) -> Floats:
        values: Floats = getattr(find_bound(bound), self.side)(a, b)
        return np.clip(values, -1, 1) if self.clamped else values

    def at(self, a: ArrayLike, b: ArrayLike) -> Floats:
        values = self.limit(self.bound, a, b)
        if self.against is None:
            return values
        other = self.limit(self.against, a, b)
        return other - values if self.side == "lower" else values - other

    def grid(self, points: int) -> tuple[Floats, Floats]:
        """The axis, and the values with sim(z,y) down the rows and sim(x,z) along them."""
        a, b = grid(self.start, points)
        return a.ravel(), self.at(a, b)

    @cached_property
    def statistics(self) -> "Statistics":
        axis, values = self.grid(STATISTICS_GRID)
        sizes = values if self.against is None else np.abs(values)
        row, column = argmax(sizes)
        where = (round(float(axis[column]), 10), round(float(axis[row]), 10))
        return Statistics(
            float(values.mean()), float(values.min()), float(values.max()), float(values[row, column]), where
        )


@dataclass(frozen=True)
class Statistics:
    mean: float
    low: float
    high: float
    largest: float  # of a gap, the one furthest from 0, with its sign
    largest_at: tuple[float, float]
