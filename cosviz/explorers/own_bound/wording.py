"""In words: whether a user's formula is a bound, and where it stands among the paper's."""

import numpy as np

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.markup import fixed, percent, short, shown
from cosviz.tightness.counterexample import Trial
from cosviz.tightness.grid import grid
from cosviz.tightness.order import Comparison, compare, order


def verdict(trial: Trial) -> tuple[str, str]:
    """A headline, and the sentences that back it."""
    if found := trial.counterexample:
        promised, actual = _told_apart(found.promised, found.actual)
        headline, sign = "Not a bound.", "≥" if found.side == "lower" else "≤"
        sentences = [
            f"At a = {short(found.a)} and b = {short(found.b)} it promises sim(x,y) {sign} {promised}, "
            f"but these vectors have {actual}.",
            f"It fails at {trial.refuting:,} of {trial.points:,} grid points.",
        ]
        if trial.holds_for_nonnegative:
            sentences.append("At each of them a or b is negative, but a search meets such values too.")
    elif trial.silent == trial.points:
        return (
            "No value anywhere.",
            f"At all {trial.points:,} grid points it is no number, so it promises nothing.",
        )
    else:
        headline = "No counterexample on this grid."
        sentences = [
            f"That is not a proof: only {trial.points:,} points of [−1, 1]² were tried, "
            "allowing for rounding."
        ]
    if trial.silent:
        sentences.append(f"At {trial.silent:,} grid points it has no value, and so promises nothing.")
    return headline, " ".join(sentences)


def place_in_order(bound: Bound, start: int) -> tuple[list[Comparison], str]:
    """The comparison with each distinct bound of the paper, tightest first, and its neighbours in words."""
    found = order(["mult", *(name for name in BOUNDS if name != "mult"), bound], start)
    own = next(place for place, group in enumerate(found.groups) if bound in group)
    rivals = [group[0] for group in reversed(found.groups) if group[0] is not bound]
    comparisons = [compare(bound, rival, start) for rival in rivals]
    if share := _without_value(bound, start):
        where = "anywhere in" if share == 1 else f"on {percent(share) if share > 0.001 else 'a little'} of"
        return comparisons, f"Yours has no value {where} this square, so it has no place in the order."
    if len(found.groups[own]) > 1:
        return comparisons, f"Up to rounding, yours is {found.groups[own][0].label}."
    neighbours = {
        "above": [found.groups[low][0].label for low, high in found.edges if high == own],
        "below": [found.groups[high][0].label for low, high in found.edges if low == own],
    }
    words = ", and ".join(
        f"directly {side} {' and '.join(labels)}" for side, labels in neighbours.items() if labels
    )
    place = f"Yours stands {words}." if words else "Yours has no order with any of them."
    return comparisons, f"{place} Higher is tighter, as long as it is nowhere above Mult."


def _without_value(bound: Bound, start: int) -> float:
    """The share of the square's inside where a steadied bound promises nothing."""
    return float(np.isneginf(bound.lower(*grid(start))[1:-1, 1:-1]).mean())


def _told_apart(one: float, other: float) -> tuple[str, str]:
    """Both with as many decimals as it takes to show that they differ."""
    if abs(one - other) > 0.002:
        return shown(one), shown(other)
    digits = 1 - int(np.floor(np.log10(abs(one - other))))
    return fixed(one, digits), fixed(other, digits)
