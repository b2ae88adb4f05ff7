"""One axis of a chart: from values to positions and back, and its numbers."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Ticks: TypeAlias = Iterable[float] | Mapping[Any, str] | None
Labels: TypeAlias = tuple[tuple[float, str], ...]


class Axis(NamedTuple):
    """The values from `low` to `high`, which may be the smaller, lie from `start` to `end` in the drawing."""

    low: float
    high: float
    start: float
    end: float
    log: bool = False

    def __call__(self, value: Any) -> Any:
        if self.log:
            share = np.log(value / self.low) / math.log(self.high / self.low)
            return self.start + share * (self.end - self.start)
        return self.start + (value - self.low) * ((self.end - self.start) / (self.high - self.low))

    def value_at(self, position: float) -> float:
        """The value at a position, kept within the axis."""
        share = min(max((position - self.start) / (self.end - self.start), 0.0), 1.0)
        if self.log:
            return self.low * (self.high / self.low) ** share
        return self.low + share * (self.high - self.low)


def checked(name: str, ends: Any, log: bool) -> tuple[float, float]:
    try:
        low, high = map(float, ends)
    except (TypeError, ValueError):
        low = high = math.nan
    if not math.isfinite(high - low) or low == high or (log and min(low, high) <= 0):
        kind = "positive numbers, on a log axis" if log else "numbers"
        raise ValueError(
            f"a chart’s {name} is a range of two different {kind}, such as (1, 10), not {ends!r}"
        )
    return low, high


def labelled(ticks: Ticks, ends: tuple[float, float], unit: str, log: bool) -> Labels:
    """Each tick with its words. The unit "%" writes shares."""
    if isinstance(ticks, Mapping):
        return tuple(ticks.items())
    return _labelled(None if ticks is None else tuple(ticks), ends, unit, log)


def round_values(low: float, high: float, most: int = 5) -> list[float]:
    """Round values within the range, at most `most` steps apart."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * each for each in (1, 2, 2.5, 5, 10) if (high - low) / (power * each) <= most + 1e-9)
    return [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


@lru_cache(maxsize=128)
def _labelled(ticks: tuple[float, ...] | None, ends: tuple[float, float], unit: str, log: bool) -> Labels:
    low, high = sorted(ends)
    if ticks is None and log and high >= 10 * low:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        powers = powers[:: 1 + len(powers) // 9]
        values = (each * 10.0**power for power in powers for each in (1, 3)[: 1 + (high < 1e4 * low)])
        ticks = tuple(value for value in values if low * (1 - 1e-9) <= value <= high * (1 + 1e-9))
    elif ticks is None and unit == "°" and high - low >= 180:
        step = 45 * math.ceil((high - low) / 180)
        ticks = tuple(range(step * math.ceil(low / step), math.floor(high) + 1, step))
    elif ticks is None:
        ticks = tuple(round_values(low, high))
    times = 100 if unit == "%" else 1
    return tuple(
        (tick, f"{tick * times:z,.{10 if abs(tick) < 1e8 else 4}g}{unit}".replace("-", "−")) for tick in ticks
    )
