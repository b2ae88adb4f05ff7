"""One check for each of the paper's claims: it computes, compares with what is printed, and concludes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Final, NamedTuple

import numpy as np

from cosviz.bounds import BOUNDS, Bound, Floats, lower, upper
from cosviz.paper.averages import CONDITIONS, Averages, averages
from cosviz.paper.high_dimensions import concentration
from cosviz.paper.precision import largest_disagreement, mult_minus_arccos, rounding_errors
from cosviz.paper.timing import Timing, mean_gaps
from cosviz.sphere import arccos_distance, cosine_distance, similarity, sqrt_cosine_distance, vectors_with
from cosviz.tightness.grid import TOLERANCE, argmax, grid
from cosviz.tightness.order import SIMPLIFIED

HOLDS: Final = "holds"
FAILS: Final = "does not hold"
NOT_TIMED: Final = "not timed yet"
NOT_IN_THIS_TIMING: Final = "not in this timing"
OTHER_CONDITION: Final = "the figures hold, under another condition than the stated one"
OTHER_FIGURES: Final = "other figures with this condition and grid"
MISPRINT: Final = "misprint; the difference of 0.5 is right"
WITH_CLAMPING: Final = "holds with clamping"
ON_THE_GRID: Final = "holds on the grid only"
WHEN_COMPILED: Final = "holds when compiled"

PAPER_AVERAGES = Averages(euclidean=0.2447, arccos=0.3121)
_CHAINS = (("eucl-lb", "euclidean", "arccos", "mult"), ("eucl-lb", "mult-lb2", "mult-lb1", "mult", "arccos"))
# What "about as much" and "far more" are taken to mean, as ratios of two times or two errors.
_ABOUT_AS_MUCH, _FAR_MORE = 1.5, 5


class Finding(NamedTuple):
    computed: str
    verdict: str
    values: dict[str, float]


def average_bounds(condition: str, size: int) -> Finding:
    def as_printed(found: Averages) -> bool:
        return Averages(round(found.euclidean, 4), round(found.arccos, 4)) == PAPER_AVERAGES

    def in_words(found: Averages) -> str:
        apart = "" if found.advantage is None else f", {found.advantage:.2%} apart"
        return f"{found.euclidean:.4f} and {found.arccos:.4f}{apart}"

    chosen = averages(condition, size)
    stated = chosen if condition == "both" else averages("both", size)
    computed = f"{in_words(chosen)}, {CONDITIONS[condition]}, on {size} × {size} points of [0, 1]²."
    verdict = _holds_if(as_printed(stated))
    if condition != "both":
        computed += f" Where both are non-negative: {in_words(stated)}, so as stated the claim {verdict}."
        if verdict == FAILS:
            verdict = OTHER_CONDITION if as_printed(chosen) else OTHER_FIGURES
    values = {"euclidean": chosen.euclidean, "arccos": chosen.arccos}
    return Finding(
        computed,
        verdict,
        values | {"euclidean_as_stated": stated.euclidean, "arccos_as_stated": stated.arccos},
    )


def metrics() -> Finding:
    x, y, z = _random_triples()
    distances = {"cosine": cosine_distance, "chord": sqrt_cosine_distance, "angle": arccos_distance}
    broken = {name: float(np.mean(d(x, y) > d(x, z) + d(z, y) + TOLERANCE)) for name, d in distances.items()}
    computed = (
        f"Of {len(x):,} random triples in three dimensions, 1 − sim breaks it on {broken['cosine']:.1%}, "
        f"the chord on {broken['chord']:.1%} and the angle on {broken['angle']:.1%}."
    )
    return Finding(computed, _holds_if(broken["cosine"] > 0 == broken["chord"] == broken["angle"]), broken)


def high_dimensions() -> Finding:
    few, many = concentration(4), concentration(128)
    same = min(few.same_neighbours, many.same_neighbours)
    computed = (
        f"Both give the same ten nearest for {same:.0%} of random non-negative unit vectors. From 4 to 128 "
        f"dimensions the spread of 1 − sim goes from {few.cosine.spread:.2f} to {many.cosine.spread:.2f} of "
        f"its mean, and the largest hub from {few.cosine.largest_hub} to {many.cosine.largest_hub} lists."
    )
    cursed = many.cosine.spread < few.cosine.spread and many.cosine.skewness > few.cosine.skewness
    return Finding(computed, _holds_if(same == 1 and cursed), {"same_neighbours": same})


def main_result() -> Finding:
    x, y, z = _random_triples()
    a, b, true = similarity(x, z), similarity(z, y), similarity(x, y)
    inside = [
        (lower(a, b, name) - TOLERANCE <= true) & (true <= upper(a, b, name) + TOLERANCE) for name in BOUNDS
    ]
    outside = int(np.sum(~np.all(inside, axis=0)))
    slack = max(
        abs(float(similarity(*vectors_with(one, other, turn)[:2]) - end(one, other)))
        for one, other in zip(a[:100], b[:100], strict=True)
        for end, turn in ((lower, np.pi), (upper, 0.0))
    )
    computed = (
        f"{outside:,} of {len(x):,} random triples fall outside any bound. "
        f"Vectors in one plane reach both ends of Mult to within {slack:.0e}."
    )
    return Finding(
        computed, _holds_if(outside == 0 and slack <= TOLERANCE), {"outside": outside, "slack": slack}
    )


def euclidean_minimum() -> Finding:
    a, b = grid(-1)
    depth, place = _peak(-lower(a, b, "euclidean"), a)
    return Finding(
        f"Its minimum is {-depth:g}, at {place}.", _holds_if(_close(depth, 7)), {"minimum": -depth}
    )


def example() -> Finding:
    euclidean, arccos = float(lower(0.5, 0.5, "euclidean")), float(lower(0.5, 0.5, "arccos"))
    verdict = FAILS
    if _close(euclidean, -1):
        verdict = HOLDS if _close(arccos, 0) else MISPRINT if _close(arccos - euclidean, 0.5) else FAILS
    angle = np.degrees(np.arccos(np.clip(arccos, -1, 1)))
    computed = f"Euclidean is {euclidean:g} and Arccos is {arccos:zg}, the cosine of {angle:.0f}°."
    return Finding(computed, verdict, {"euclidean": euclidean, "arccos": arccos})


def largest_difference() -> Finding:
    def peak(start: float, floor: float) -> tuple[float, str]:
        a, b = grid(start)
        return _peak(
            np.maximum(lower(a, b, "arccos"), floor) - np.maximum(lower(a, b, "euclidean"), floor), a
        )

    peaks = {
        "clamped": peak(0, -1),
        "raw": peak(0, -np.inf),
        "raw_whole": peak(-1, -np.inf),
        "at_zero": peak(0, 0),
    }
    words = {name: f"{height:g} at {place}" for name, (height, place) in peaks.items()}
    as_printed = [
        name for name, (height, place) in peaks.items() if _close(height, 0.5) and place == "(0.5, 0.5)"
    ]
    computed = (
        f"{words['clamped']} on [0, 1]² with Euclidean clamped at -1. Raw: {words['raw']}, and "
        f"{words['raw_whole']} on [-1, 1]². Both clamped at 0: {words['at_zero']}."
    )
    verdict = HOLDS if "raw" in as_printed else WITH_CLAMPING if "clamped" in as_printed else FAILS
    return Finding(computed, verdict, {name: height for name, (height, _) in peaks.items()})


def chains() -> Finding:
    def is_below(low: Bound, high: Bound) -> bool:
        return bool(np.all(low.lower(*grid()) <= high.lower(*grid()) + TOLERANCE))  # NaN breaks a link too

    links = [(BOUNDS[low], BOUNDS[high]) for chain in _CHAINS for low, high in pairwise(chain)]
    broken = [f"{low.label} ≤ {high.label}" for low, high in links if not is_below(low, high)]
    computed = (
        f"Broken: {', '.join(broken)}." if broken else "Every link holds on a grid over all of [-1, 1]²."
    )
    return Finding(computed, _holds_if(not broken), {"broken_links": len(broken)})


def best_simplified() -> Finding:
    gaps = {name: gap for name, gap in mean_gaps().items() if name in SIMPLIFIED}
    listed = ", ".join(f"{BOUNDS[name].label} {gap:.3f}" for name, gap in gaps.items())
    loss = float(lower(1, 0.8) - lower(1, 0.8, "mult-lb1"))
    computed = (
        f"Mean gap to Mult on [0, 1]², raw (not clamped at -1): {listed}. "
        f"At (1, 0.8) Mult-LB1 gives away {loss:.2f}."
    )
    return Finding(
        computed, _holds_if(gaps["mult-lb1"] == min(gaps.values()) and loss > 0.2), gaps | {"loss": loss}
    )


def mult_and_arccos() -> Finding:
    largest, step = largest_disagreement("mult", "arccos", 2001), float(np.finfo(float).eps)
    mean = float(np.abs(mult_minus_arccos(-1, size=501)[1]).mean())
    computed = (
        f"On [-1, 1]² by {mean:.1e} on average. The worst of 2001 × 2001 points has {largest:.1e}, where "
        f"several roundings add up: that is {largest / step:.0f} of float64’s steps of {step:.1e}."
    )
    verdict = _holds_if(mean <= step and largest <= 10 * step)
    return Finding(computed, verdict, {"largest": largest, "mean": mean})


def expanded_root() -> Finding:
    plain, expanded = (largest_disagreement(name, "arccos", 501) for name in ("mult", "mult-variant"))
    worst = rounding_errors().worst
    ratio = worst["mult"] / worst["mult-variant"]
    computed = (
        f"On a uniform grid Mult stays within {plain:.1e} of Arccos, the variant within {expanded:.1e}. "
        f"As a similarity nears 1, Mult errs by up to {worst['mult']:.1e} and the variant by "
        f"{worst['mult-variant']:.1e}, a ratio of {ratio:,.0f}."
    )
    alike_on_grid = max(plain, expanded) < _FAR_MORE * min(plain, expanded)
    verdict = FAILS if not alike_on_grid else ON_THE_GRID if ratio >= _FAR_MORE else HOLDS
    return Finding(
        computed, verdict, {"mult_on_grid": plain, "variant_on_grid": expanded, "ratio_near_one": ratio}
    )


def cost(timings: Sequence[Timing]) -> Finding:
    values: dict[str, float] = {}
    sentences, holds = [], {}
    for engine, words in (("compiled", "Compiled"), ("numpy", "In NumPy")):
        if times := {timing.name: timing.nanoseconds for timing in timings if timing.engine == engine}:
            to_cheap = times["mult"] / float(np.mean([times[name] for name in SIMPLIFIED]))
            to_mult = times["arccos"] / times["mult"]
            holds[engine] = to_cheap <= _ABOUT_AS_MUCH and to_mult >= _FAR_MORE
            values |= {f"{engine}_mult_to_cheap": to_cheap, f"{engine}_arccos_to_mult": to_mult}
            sentences.append(
                f"{words}, Mult takes {to_cheap:.1f} times as long as the three LB bounds on average, "
                f"and Arccos {to_mult:.1f} times as long as Mult."
            )
    if not holds:
        return Finding("Needs a timing on this machine.", NOT_TIMED, {})
    verdict = HOLDS if all(holds.values()) else WHEN_COMPILED if holds.get("compiled") else NOT_IN_THIS_TIMING
    return Finding(" ".join(sentences), verdict, values)


def _random_triples() -> Floats:
    return np.random.default_rng(0).standard_normal((3, 10_000, 3))


def _holds_if(condition: Any) -> str:
    return HOLDS if condition else FAILS


def _close(value: Any, wanted: float) -> bool:
    return bool(abs(value - wanted) <= TOLERANCE)


def _peak(values: Floats, a: Floats) -> tuple[float, str]:
    """The largest of `values` on the grid whose axis is `a`, and its place in words."""
    row, column = argmax(values)
    return float(values[row, column]), f"({a[0, column]:g}, {a[0, row]:g})"
