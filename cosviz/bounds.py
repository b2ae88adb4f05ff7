"""Every formula, once. Given a = sim(x,z) and b = sim(z,y), each one limits the unknown sim(x,y).

Equation numbers are those of Schubert, "A Triangle Inequality for Cosine Similarity" (SISAP 2021).
The formulas use only arithmetic and NumPy ufuncs, so the same definition runs on arrays, compiles
into the search kernels, and is typeset on the pages.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cosviz.pickling import Pickled

Floats: TypeAlias = NDArray[np.floating[Any]]
Formula: TypeAlias = Callable[[Any, Any], Any]

ROUNDING_TOLERANCE = 1e-6


def euclidean(a: Floats, b: Floats) -> Floats:
    """The triangle inequality on chords (Eq. 7)."""
    return a + b - 1 - 2 * np.sqrt((1 - a) * (1 - b))


def euclidean_upper(a: Floats, b: Floats) -> Floats:
    """The reverse triangle inequality on chords: what a Euclidean index on unit vectors prunes with."""
    return a + b - 1 + 2 * np.sqrt((1 - a) * (1 - b))


def eucl_lb(a: Floats, b: Floats) -> Floats:
    """The Euclidean bound without its square root (Eq. 8)."""
    return a + b + 2 * np.minimum(a, b) - 3


def arccos(a: Floats, b: Floats) -> Floats:
    """The triangle inequality on angles (Eq. 9)."""
    return np.cos(np.arccos(a) + np.arccos(b))


def arccos_upper(a: Floats, b: Floats) -> Floats:
    """The reverse triangle inequality on angles."""
    return np.cos(np.arccos(a) - np.arccos(b))


def mult(a: Floats, b: Floats) -> Floats:
    """The tight lower bound (Eq. 10)."""
    return a * b - np.sqrt((1 - a**2) * (1 - b**2))


def mult_upper(a: Floats, b: Floats) -> Floats:
    """The tight upper bound (Eq. 13)."""
    return a * b + np.sqrt((1 - a**2) * (1 - b**2))


def mult_upper_is_below(a: Floats, b: Floats, threshold: Floats | float) -> Any:
    """Whether Eq. 13 is below `threshold`, decided without its root. Not in the paper."""
    room = threshold - a * b
    return (room > 0) & (room**2 > (1 - a**2) * (1 - b**2))


def mult_variant(a: Floats, b: Floats) -> Floats:
    """Mult with the square root expanded (Table 2), which keeps its digits near ±1."""
    return a * b - np.sqrt((1 + a) * (1 - a) * (1 + b) * (1 - b))


def mult_variant_upper(a: Floats, b: Floats) -> Floats:
    """Eq. 13 with the square root expanded."""
    return a * b + np.sqrt((1 + a) * (1 - a) * (1 + b) * (1 - b))


def mult_lb1(a: Floats, b: Floats) -> Floats:
    """Mult with the larger of the two factors under the root used twice (Eq. 11)."""
    return a * b + np.minimum(a**2, b**2) - 1


def mult_lb2(a: Floats, b: Floats) -> Floats:
    """Mult with each of the four factors under the root rounded up (Eq. 12)."""
    return 2 * a * b - np.abs(a - b) - 1


def as_if_metric(a: Floats, b: Floats) -> Floats:
    """What the triangle inequality would give if 1 − sim were a metric. It is not, so this is no bound."""
    return a + b - 1


def as_if_metric_upper(a: Floats, b: Floats) -> Floats:
    """The same mistake in the other direction."""
    return 1 - np.abs(a - b)


def mirrored(lower_formula: Formula) -> Formula:
    """The upper bound that follows from a lower one by replacing y with −y, or x with −x."""

    def upper_formula(a: Floats, b: Floats) -> Floats:
        return np.minimum(-lower_formula(a, -b), -lower_formula(-a, b))

    return upper_formula


@dataclass(frozen=True)
class Bound(Pickled):
    """A lower bound on sim(x,y) and its upper counterpart, accepted wherever a bound's name is.

    `Bound("mine", lambda a, b: a * b - 1)` is enough: without `upper_formula`, the lower one is mirrored.
    Nothing here checks that the formula really is a bound; a wrong one loses neighbours in a search.
    """

    name: str
    lower_formula: Formula
    upper_formula: Formula | None = None
    _: KW_ONLY
    label: str = ""
    source: str = ""
    upper_source: str = "not in the paper"

    def __post_init__(self) -> None:
        if not callable(self.lower_formula):
            raise ValueError(f"a Bound needs a name and a function of (a, b), not {self.lower_formula!r}")
        object.__setattr__(self, "label", self.label or self.name)

    def lower(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """The least that sim(x,y) can be. Raw: it may leave [-1, 1], where it says nothing."""
        return _on_arrays(self.lower_formula)(*_checked_pair(a, b))

    def upper(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """The most that sim(x,y) can be. Raw: it may leave [-1, 1], where it says nothing."""
        if self.upper_formula is None:
            return mirrored(_on_arrays(self.lower_formula))(*_checked_pair(a, b))
        return _on_arrays(self.upper_formula)(*_checked_pair(a, b))

    def _state(self) -> dict[str, Any]:
        return {"built_in": self.name} if _BUILT_IN.get(self.name) == self else super()._state()

    def _set_state(self, state: dict[str, Any], version: int) -> None:
        super()._set_state(vars(_BUILT_IN[state["built_in"]]) if "built_in" in state else state, version)


BOUNDS: dict[str, Bound] = {
    bound.name: bound
    for bound in (
        Bound("euclidean", euclidean, euclidean_upper, label="Euclidean", source="Eq. 7"),
        Bound("eucl-lb", eucl_lb, label="Eucl-LB", source="Eq. 8"),
        Bound("arccos", arccos, arccos_upper, label="Arccos", source="Eq. 9", upper_source="Eq. 13"),
        Bound("mult", mult, mult_upper, label="Mult", source="Eq. 10", upper_source="Eq. 13"),
        Bound(
            "mult-variant",
            mult_variant,
            mult_variant_upper,
            label="Mult-variant",
            source="Table 2",
            upper_source="Eq. 13",
        ),
        Bound("mult-lb1", mult_lb1, label="Mult-LB1", source="Eq. 11"),
        Bound("mult-lb2", mult_lb2, label="Mult-LB2", source="Eq. 12"),
    )
}

# Kept out of BOUNDS, so that nothing offers it as if it were right.
AS_IF_METRIC = Bound("as-if-metric", as_if_metric, as_if_metric_upper, label="1 − sim (wrong)")
_BUILT_IN = BOUNDS | {AS_IF_METRIC.name: AS_IF_METRIC}


def lower(a: ArrayLike, b: ArrayLike, bound: str | Bound = "mult") -> Floats:
    """The least that sim(x,y) can be, given a = sim(x,z) and b = sim(z,y). Arrays broadcast."""
    return find_bound(bound).lower(a, b)


def upper(a: ArrayLike, b: ArrayLike, bound: str | Bound = "mult") -> Floats:
    """The most that sim(x,y) can be, given a = sim(x,z) and b = sim(z,y). Arrays broadcast."""
    return find_bound(bound).upper(a, b)


def gap(a: ArrayLike, b: ArrayLike, bound: str | Bound = "euclidean") -> Floats:
    """How much a lower bound gives away: the tight one minus this one."""
    return lower(a, b) - lower(a, b, bound)


def find_bound(bound: str | Bound) -> Bound:
    if isinstance(bound, Bound):  # a copy of a built-in one, as from a pickle, runs compiled too
        return _BUILT_IN[bound.name] if _BUILT_IN.get(bound.name) == bound else bound
    if isinstance(bound, str) and bound in BOUNDS:
        return BOUNDS[bound]
    raise ValueError(f"unknown bound {bound!r}; choose one of {', '.join(BOUNDS)}, or pass a cosviz.Bound")


def checked_similarity(value: ArrayLike, name: str) -> Floats:
    """`value` in float64, clipped if rounding took it past ±1, and refused if it is further out."""
    if type(value) is float and -1 <= value <= 1:  # a drag asks for dozens of these at each step
        return np.float64(value)
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        values = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a number between -1 and 1, not {value!r}") from None
    allowed = np.abs(values) <= 1 + ROUNDING_TOLERANCE
    if not allowed.all():
        raise ValueError(f"{name} must lie between -1 and 1, not {float(values[~allowed].flat[0])}")
    return np.minimum(np.maximum(values, -1.0), 1.0)


def _checked_pair(a: ArrayLike, b: ArrayLike) -> tuple[Floats, Floats]:
    return checked_similarity(a, "sim(x,z)"), checked_similarity(b, "sim(z,y)")


def _on_arrays(formula: Formula) -> Formula:
    """Let a user's function take arrays even if it was written for two plain numbers, or is a constant."""

    def evaluate(a: Floats, b: Floats) -> Any:
        if a.ndim == b.ndim == 0:
            return np.float64(formula(a, b))
        shape = np.broadcast(a, b).shape
        try:
            values = np.asarray(formula(a, b), dtype=np.float64)
        except (TypeError, ValueError):
            return np.vectorize(formula, otypes=[np.float64])(a, b)
        return values if values.shape == shape else np.broadcast_to(values, shape).copy()

    return evaluate
