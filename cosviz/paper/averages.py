"""The paper's comparison of the Euclidean and the Arccos bound by their averages over a grid."""

from dataclasses import dataclass

import numpy as np

from cosviz.bounds import lower
from cosviz.tightness.grid import grid

CONDITIONS = {
    "arccos": "wherever Arccos is non-negative",
    "both": "where both are non-negative, as the paper says",
    "everywhere": "over the whole grid",
}


@dataclass(frozen=True)
class Averages:
    euclidean: float
    arccos: float

    @property
    def advantage(self) -> float | None:
        """How much higher Arccos is, as a share of Euclidean; None where that is not positive."""
        return self.arccos / self.euclidean - 1 if self.euclidean > 0 else None


def averages(condition: str = "arccos", size: int = 501) -> Averages:
    """Both bounds averaged over the points of a `size` × `size` grid on [0, 1]² that meet `condition`."""
    if condition not in CONDITIONS:
        raise ValueError(f"condition must be one of {', '.join(CONDITIONS)}, not {condition!r}")
    a, b = grid(0, size)
    euclidean, arccos = lower(a, b, "euclidean"), lower(a, b, "arccos")
    # Arccos is exactly 0 at some points, such as (0.6, 0.8). Its equal, Mult, rounds alike on every machine.
    is_non_negative = lower(a, b, "mult") >= 0
    counted = {
        "arccos": is_non_negative,
        "both": is_non_negative & (euclidean >= 0),
        "everywhere": np.full(arccos.shape, True),
    }[condition]
    if not counted.any():
        return Averages(np.nan, np.nan)
    return Averages(float(euclidean[counted].mean()), float(arccos[counted].mean()))
