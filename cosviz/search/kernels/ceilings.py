"""A bound's formula, applied to ranges of similarities: the only way in which a kernel meets a bound."""

from types import FunctionType
from typing import Any

import numpy as np

from cosviz.bounds import Formula

formula: Formula  # bound by `ceilings_by`


def ceilings(a: float, lo: Any, hi: Any, out: Any, count: int, rounding: float) -> None:
    """For each range [lo, hi] of sim(z,y), the most that sim(x,y) can be, given a = sim(x,z).

    The tight bound is largest at the range's nearer end, so any bound taken there holds for all of it.
    Near ±1 the last digit of an input moves a bound by 1e-8, so the inputs are widened by their rounding
    error, and not just the result. A range that holds `a` has no ceiling, nor has one that gives NaN.
    """
    for i in range(count):
        b = min(max(a, lo[i] - rounding), hi[i] + rounding)
        nearest_a = min(max(b, a - rounding), a + rounding)
        ceiling = np.inf if nearest_a == b else formula(nearest_a, b) + rounding  # noqa: F821
        out[i] = ceiling if ceiling == ceiling else np.inf


def ceilings_by(upper_formula: Formula) -> FunctionType:
    """`ceilings` with this formula. A closure would do, but numba cannot cache one reliably."""
    return FunctionType(ceilings.__code__, {**globals(), "formula": upper_formula})
