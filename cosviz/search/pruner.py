"""A bound as a C function for the kernels: compiled if it is ours, called back if it is a user's."""

import ctypes
from functools import cache, partial
from typing import Any

import numpy as np

from cosviz.bounds import AS_IF_METRIC, BOUNDS, Bound, Formula, mirrored
from cosviz.search.kernels.ceilings import ceilings_by, compilable
from cosviz.search.kernels.compiling import COMPILED, cached

COMPILED_BOUNDS = (*BOUNDS.values(), AS_IF_METRIC)

_COMPILED_IDS = frozenset(map(id, COMPILED_BOUNDS))
_SIGNATURE = "void(float64, CPointer(float64), CPointer(float64), CPointer(float64), intp, float64)"
_DOUBLES = ctypes.POINTER(ctypes.c_double)
_CALLBACK = ctypes.CFUNCTYPE(
    None, ctypes.c_double, _DOUBLES, _DOUBLES, _DOUBLES, ctypes.c_ssize_t, ctypes.c_double
)


class Flag:
    """An event that nobody waits for, at a tenth of the cost of making a `threading.Event`."""

    is_set = False


class Pruner:
    """One search's use of a bound. Setting `stopped` makes a user's bound prune all that is left.

    A user's function is never compiled: numba would freeze the variables that it reads and hide its errors.
    """

    def __init__(self, bound: Bound) -> None:
        self.bound = bound
        self.in_python = not COMPILED or id(bound) not in _COMPILED_IDS
        self.stopped = Flag()
        self.error: BaseException | None = None
        self._callbacks: list[Any] = []

    def address(self, *, opposite: bool = False) -> Any:
        """Of the upper bound, or of the lower bound in the form of an upper bound for the opposite query."""
        if not self.in_python:
            return int(_compiled(self.bound, opposite).address)
        formula = _upper_formula(self.bound, opposite)
        ceilings = ceilings_by(lambda a, b: float(formula(np.float64(a), np.float64(b))))
        if not COMPILED:
            return ceilings
        self._callbacks.append(_CALLBACK(partial(self._call_back, ceilings)))
        return ctypes.cast(self._callbacks[-1], ctypes.c_void_p).value or 0

    def _call_back(
        self, ceilings: Any, a: float, lo: Any, hi: Any, out: Any, count: int, rounding: float
    ) -> None:
        if not self.stopped.is_set:
            try:
                with np.errstate(all="ignore"):
                    ceilings(a, lo, hi, out, count, rounding)
            except BaseException as error:  # it cannot pass through the kernel; the search raises it
                self.error = error
                self.stopped.is_set = True
        if self.stopped.is_set:
            np.ctypeslib.as_array(out, (count,))[:] = -np.inf


def _upper_formula(bound: Bound, opposite: bool) -> Formula:
    lower_formula = bound.lower_formula
    if opposite:
        return lambda a, b: -lower_formula(-a, b)
    return bound.upper_formula or mirrored(lower_formula)


@cache
def _compiled(bound: Bound, opposite: bool) -> Any:
    compilable(bound.lower_formula)
    ceilings = ceilings_by(compilable(_upper_formula(bound, opposite)))
    ceilings.__qualname__ = f"{bound.name.replace('-', '_')}_{'lower' if opposite else 'upper'}"
    return cached(ceilings, _SIGNATURE)
