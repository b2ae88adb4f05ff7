"""A bound's formula, applied to ranges of similarities: the only way in which a kernel meets a bound."""

from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from cosviz.bounds import Formula, mult_upper
from cosviz.search.kernels.compiling import inlined

formula: Formula  # bound by `ceilings_by`

compilable = cache(inlined)
MULT_UPPER = compilable(mult_upper)


@inlined
def ceiling_of(upper_formula: Any, a: float, lo: float, hi: float, rounding: float) -> float:
    """The most that sim(x,y) can be, given a = sim(x,z) and a range [lo, hi] of sim(z,y).

    The tight bound is largest at the range's nearer end, so any bound taken there holds for all of it.
    Near ±1 the last digit of an input moves a bound by 1e-8, so the inputs are widened by their rounding
    error, and not just the result. A range that holds `a` has no ceiling, nor has one that gives NaN.
    """
    b = min(max(a, lo - rounding), hi + rounding)
    nearest_a = min(max(b, a - rounding), a + rounding)
    ceiling: float = np.inf if nearest_a == b else upper_formula(nearest_a, b) + rounding
    return ceiling if ceiling == ceiling else np.inf


def ceilings(a: float, lo: Any, hi: Any, out: Any, count: int, rounding: float) -> None:
    for i in range(count):
        out[i] = ceiling_of(formula, a, lo[i], hi[i], rounding)  # noqa: F821


def ceilings_by(upper_formula: Formula) -> FunctionType:
    """`ceilings` with this formula. A closure would do, but numba cannot cache one reliably."""
    return FunctionType(ceilings.__code__, {**globals(), "formula": upper_formula})
