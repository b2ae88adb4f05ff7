"""Jaccard's similarity of three sets, each a run of items in a row."""

from collections.abc import Set
from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Chart, Integer, coloured, explorer
from cosviz.explorers.similarities.pictures import X, Y, Z, number, number_line

_ITEMS = 12


def jaccard(one: Set[int], other: Set[int]) -> float:
    return len(one & other) / len(one | other)


def jaccard_bounds(a: float, b: float) -> tuple[float, float]:
    """The triangle inequality for 1 − J, which is a metric."""
    return max(0.0, a + b - 1), 1 - abs(a - b)


def _runs(x: tuple[int, int], z: tuple[int, int], y: tuple[int, int]) -> dict[str, int]:
    return dict(zip(("x_from", "x_to", "z_from", "z_to", "y_from", "y_to"), (*x, *z, *y), strict=True))


_ENDS: dict[str, Any] = {
    name: Integer(item, name.replace("_", " "), 1, _ITEMS)
    for name, item in _runs((1, 8), (3, 10), (4, 12)).items()
}
_PRESETS = {"As low as it goes": _runs((2, 8), (2, 11), (5, 11)), "As high": _runs((2, 8), (5, 11), (2, 11))}


@explorer("Drag the ends of the three sets", presets=_PRESETS, **_ENDS)
def sets(**ends: int) -> Any:
    """Three sets, and the bounds on their Jaccard similarity"""
    items = np.arange(1, _ITEMS + 1)
    shelf = Chart(
        (0.3, _ITEMS + 0.7), (0.4, 3.6), "items", x_ticks=items.tolist(), y_ticks=(), size=(340, 190)
    )
    held = {}
    for height, letter in zip((3, 2, 1), "xzy", strict=True):
        first, last = sorted((ends[f"{letter}_from"], ends[f"{letter}_to"]))
        held[letter] = set(range(first, last + 1))
        shelf.intervals(first - 0.45, last + 0.45, height, size=34, colour=letter, opacity=0.22)
        shelf.dots(items, height, size=4, colour="grey")
        shelf.dots(sorted(held[letter]), height, size=11, colour=letter)
        shelf.handle(ends[f"{letter}_from"], height, x=f"{letter}_from", colour=letter)
        shelf.handle(ends[f"{letter}_to"], height, x=f"{letter}_to", label=letter)

    x, y, z = (held[letter] for letter in "xyz")
    a, b, c = jaccard(x, z), jaccard(z, y), jaccard(x, y)
    lower, upper = jaccard_bounds(a, b)
    mult = float(cosviz.lower(a, b)), float(cosviz.upper(a, b))
    intervals = {"Jaccard’s own": (lower, upper, "purple"), "Mult": (max(mult[0], 0), mult[1], "blue")}
    line = number_line(f"J({X},{Y})", intervals, c, span=(0, 1))
    sentence = (
        f"{X} and {Z} share {len(x & z)} of their {len(x | z)} items, so a = {coloured(number(a), 'x')}. "
        f"{Z} and {Y} share {len(z & y)} of {len(z | y)}, so b = {coloured(number(b), 'y')}. "
        f"{X} and {Y} share {len(x & y)} of {len(x | y)}, so c = {coloured(number(c), 'green')}"
        f"{': an end of the interval' * bool(np.isclose(c, (lower, upper)).any())}."
    )
    return shelf, line, sentence, {"a": a, "b": b, "c": c, "lower": lower, "upper": upper}


SetsExplorer = sets
