"""The paper's Table 2 on this machine: what each formula costs, in NumPy and compiled."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from cosviz import progress
from cosviz.bounds import BOUNDS, Floats, Formula, mult_upper, mult_upper_is_below
from cosviz.pickling import Pickled
from cosviz.tightness.grid import grid

INPUTS = 2_000_000
WARM_UPS, REPEATS = 2, 9
BASELINE, FAST_ARCCOS = "baseline", "fast-arccos"
WITH_ROOT, ROOT_FREE = "test-with-root", "root-free-test"
THRESHOLD = 0.9
ENGINES = {"java": "Java (the paper)", "numpy": "NumPy", "compiled": "Compiled (numba)"}
_LABELS = {
    BASELINE: "Baseline a + b",
    FAST_ARCCOS: "Fast Arccos",
    WITH_ROOT: "Test with the root (ours)",
    ROOT_FREE: "Root-free test (ours)",
}


@dataclass(frozen=True)
class Timing(Pickled):
    """Per evaluation: ours a median ± half the interquartile range, the paper's a mean ± σ."""

    name: str
    engine: str
    nanoseconds: float
    spread: float


# As printed in Table 2: Java 11 on an Intel i7-8650U. Its fast Arccos is the JaFaMa library's.
PAPER_TIMINGS = (
    Timing("euclidean", "java", 10.361, 0.139),
    Timing("eucl-lb", "java", 10.171, 0.132),
    Timing("arccos", "java", 610.329, 3.267),
    Timing(FAST_ARCCOS, "java", 58.989, 0.630),
    Timing("mult", "java", 9.749, 0.096),
    Timing("mult-variant", "java", 10.485, 0.022),
    Timing("mult-lb1", "java", 10.313, 0.025),
    Timing("mult-lb2", "java", 8.553, 0.334),
    Timing(BASELINE, "java", 8.186, 0.146),
)


def fast_arccos(a: Floats, b: Floats) -> Floats:
    """Eq. 9 with polynomials for arccos and cos. It errs in both directions, so it is no bound."""

    def angle(value: Floats) -> Any:
        # Abramowitz and Stegun, formula 4.4.45, extended to negative values by symmetry.
        size = np.abs(value)
        acute = np.sqrt(1 - size) * (1.5707288 + size * (-0.2121144 + size * (0.0742610 - size * 0.0187293)))
        return np.pi / 2 - np.copysign(np.pi / 2 - acute, value)

    # The cosine of the sum is the sine of t, and t stays within ±π/2, where five Taylor terms suffice.
    t = np.abs(angle(a) + angle(b) - np.pi) - np.pi / 2
    square = t * t
    return t * (1 + square * (-1 / 6 + square * (1 / 120 + square * (-1 / 5040 + square * (1 / 362880)))))


def baseline(a: Floats, b: Floats) -> Floats:
    """The cost of reading two numbers and writing one."""
    return a + b


def formulas() -> dict[str, Formula]:
    """The rows of Table 2, in its order."""
    rows: dict[str, Formula] = {}
    for name, bound in BOUNDS.items():
        rows[name] = bound.lower_formula
        if name == "arccos":
            rows[FAST_ARCCOS] = fast_arccos
    return rows | {BASELINE: baseline}


def timed_rows() -> dict[str, Formula]:
    """Table 2, and then ours: two ways to tell whether the tight upper bound is below a threshold."""
    return formulas() | {WITH_ROOT: _with_root, ROOT_FREE: _root_free}


def _with_root(a: Floats, b: Floats) -> Any:
    return mult_upper(a, b) < THRESHOLD


def _root_free(a: Floats, b: Floats) -> Any:
    return mult_upper_is_below(a, b, THRESHOLD)


def label(name: str) -> str:
    return _LABELS.get(name) or BOUNDS[name].label


def mean_gaps(size: int = 500) -> dict[str, float]:
    """How far each row lies from the tight bound, on average over [0, 1]². Raw: nothing is clamped."""
    a = (np.arange(size) + 0.5) / size  # the cells' centres: a grid with its edges would overweigh them
    b = a[:, np.newaxis]
    tight = BOUNDS["mult"].lower(a, b)
    rows = formulas().items()
    return {name: float(np.abs(tight - formula(a, b)).mean()) for name, formula in rows if name != BASELINE}


def fast_arccos_error(size: int = 501) -> float:
    """The most that `fast_arccos` differs from Eq. 9 on a grid over [-1, 1]²."""
    a, b = grid(-1, size)
    return float(np.abs(fast_arccos(a, b) - BOUNDS["arccos"].lower(a, b)).max())


def time_formulas(inputs: int = INPUTS, repeats: int = REPEATS) -> list[Timing]:
    """Time every row on one thread, on `inputs` pairs drawn uniformly from [-1, 1]."""
    if inputs < 1 or repeats < 1:
        raise ValueError(f"inputs and repeats must be at least 1, not {inputs} and {repeats}")
    rows = timed_rows()
    a, b = np.random.default_rng(0).uniform(-1, 1, (2, inputs))
    out = np.empty(inputs)
    runs: dict[tuple[str, str], tuple[Callable[..., Any], Sequence[Floats]]] = {}
    for done, (name, formula) in enumerate(rows.items()):
        progress.report(f"Compiling {label(name)}", done / len(rows) / 2)
        runs[name, "numpy"] = formula, (a, b)
        runs[name, "compiled"] = compiled(formula), (a, b, out)

    # The rows take turns, so that a busy moment on the machine costs each of them one repeat at most.
    seconds: dict[tuple[str, str], list[float]] = {row: [] for row in runs}
    for turn in range(WARM_UPS + repeats):
        task = "Warming up" if turn < WARM_UPS else f"Timing, repeat {turn - WARM_UPS + 1} of {repeats}"
        progress.report(task, (1 + turn / (WARM_UPS + repeats)) / 2)
        for row, (run, arguments) in runs.items():
            start = time.perf_counter()
            run(*arguments)
            seconds[row].append(time.perf_counter() - start)
    return [_summary(*row, np.array(taken[WARM_UPS:]) * 1e9 / inputs) for row, taken in seconds.items()]


@cache
def compiled(formula: Formula) -> Callable[[Floats, Floats, Floats], None]:
    """A machine-code loop that writes `formula(a[i], b[i])` to `out[i]`."""
    import numba

    if formula in (_with_root, _root_free):
        numba.extending.register_jitable(mult_upper if formula is _with_root else mult_upper_is_below)
    scalar: Any = numba.njit(formula, error_model="numpy")

    @numba.njit("void(float64[::1], float64[::1], float64[::1])", error_model="numpy")
    def loop(a: Floats, b: Floats, out: Floats) -> None:
        for i in range(len(out)):
            out[i] = scalar(a[i], b[i])

    return loop


def _summary(name: str, engine: str, nanoseconds: Floats) -> Timing:
    lower_quartile, median, upper_quartile = np.percentile(nanoseconds, (25, 50, 75)).tolist()
    return Timing(name, engine, median, (upper_quartile - lower_quartile) / 2)
