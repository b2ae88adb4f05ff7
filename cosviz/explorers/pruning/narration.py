"""Each step of a search in one plain sentence, and in numbers for those who ask."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from markupsafe import Markup

from cosviz.bounds import Bound
from cosviz.data.labels import LabelFinder
from cosviz.drawing.markup import fixed, join, tag
from cosviz.drawing.typeset import written_upper
from cosviz.drawing.view import EARTH_RADIUS_KM
from cosviz.explorers.pruning.scene import Scene, angle
from cosviz.search import Step

_NOUNS = {
    "cities": ("city", "cities"),
    "words": ("word", "words"),
    "fashion": ("picture", "pictures"),
    "animals": ("definition", "definitions"),
}
_MOST_DIGITS = 12


@dataclass(frozen=True, eq=False)
class Narrator:
    """`data` is a bundled set's name, if it is one. Off the globe, the cap is drawn as a wedge."""

    data: object
    labels: LabelFinder
    has_globe: bool

    @property
    def is_earth(self) -> bool:
        return self.data == "cities"

    @property
    def plural(self) -> str:
        return self._nouns[1]

    def count(self, number: int) -> str:
        return f"{number:,} {self._nouns[number != 1]}"

    def length(self, radians: float, more_digits: int = 0) -> str:
        """Kilometres on the Earth, and degrees elsewhere, to two digits or to a whole number."""
        value = radians * EARTH_RADIUS_KM if self.is_earth else math.degrees(radians)
        unit = "\u00a0km" if self.is_earth else "°"
        if radians < 1e-7:  # all that rounding leaves of a similarity of 1
            return f"0{unit}"
        return f"{value:,.{max(1 - math.floor(math.log10(value)), 0) + more_digits}f}{unit}"

    def measure(self, scene: Scene) -> Callable[[float], str]:
        """`length`, with the digits that it takes to tell the cap's radius from the gap to the band."""
        gap, reach = scene.gap, scene.reach or 0.0
        more = next((more for more in range(4) if self.length(gap, more) != self.length(reach, more)), 0)
        return lambda radians: self.length(radians, more)

    def sentence(self, scene: Scene, query: str) -> Markup:
        step, trace = scene.step, scene.trace
        size = len(trace.tree.order)
        if scene.is_summary:
            found, compared = len(trace.result.indices), int(trace.result.evaluated)
            cost = f"all {size:,}" if compared == size else f"{compared:,} of {size:,}"
            is_plain = found > 1 and not len(scene.lost)
            sought = f"the {self.count(found)} nearest to" if is_plain else f"{self.count(found)} near"
            lead = tag("b", f"Finding {sought} {query} took {cost} comparisons. ")
            if step is None:
                return join(lead, "So few are not divided into groups.")
            why = "The largest saving: " if step.kind == "pruned" else "The largest waste: "
            if step.kind == "kept" and scene.touches:
                why = "The reason: "
            return join(lead, "One wrong cut: " if len(scene.lost) else why, self._decision(scene, step))
        if step is None:
            return join(
                tag("b", f"Which {self.plural} are nearest to {query}? "),
                f"Brute force would compare x with all {size:,}. Press Next to see what the tree does.",
            )
        words = self._comparison(scene, step) if step.upper is None else self._decision(scene, step)
        return join(words, " That ends the search." * (scene.steps == len(trace)))

    def arithmetic(self, scene: Scene) -> Markup:
        step = scene.step
        if step is None or step.similarity is None:
            return tag("p", "Nothing has been decided by a bound.")
        if step.lo is None or step.hi is None or step.upper is None:
            return tag("p", _against_threshold(step, step.similarity))
        measure, (nearest, furthest) = self.measure(scene), scene.band or (0, 0)
        lengths = (
            f"x is {measure(scene.to_z)} from z, and the group is {measure(nearest)} to {measure(furthest)} "
            "from z, which was stored when the tree was built. "
            + (
                f"So each member is at least {measure(scene.gap)} from x"
                if scene.gap
                else "So a member could be at x"
            )
            + ("." if scene.reach is None else f", and an answer has to be within {measure(scene.reach)}.")
        )
        nearer = min(max(step.similarity, step.lo), step.hi)
        return join(
            tag("p", lengths), tag("p", _inequality(step, step.similarity, nearer, step.upper, scene.bound))
        )

    @property
    def _nouns(self) -> tuple[str, str]:
        return _NOUNS.get(str(self.data), ("point", "points"))

    @property
    def _cap(self) -> Markup:
        return tag("b.cv-word.cv-x", f"the {'cap' if self.has_globe else 'wedge'} around x")

    def _named(self, letter: str, step: Step) -> str:
        return f"{letter} ({self.labels.shown(step.row, 30)})"

    def _comparison(self, scene: Scene, step: Step) -> Markup:
        apart = self.length(angle(step.similarity))
        if step.kind == "routing":
            group = tag("b.cv-word.cv-y", f"a group of {self.count(scene.group[1] - scene.group[0])}")
            return join(
                f"x is compared with {self._named('z', step)}, the landmark of ",
                group,
                f": they are {apart} apart.",
            )
        compared = f"x is compared with {self._named('y', step)}: at {apart} it is "
        if scene.reach is None:
            return join(compared, "among the best so far.")
        if step.entered:
            return join(compared, "inside ", self._cap, ", and so among the best so far.")
        return join(compared, "outside ", self._cap, ", and so no answer.")

    def _decision(self, scene: Scene, step: Step) -> Markup:
        one = step.size == 1
        group = tag("b.cv-word.cv-y", f"{self.count(step.size)} {'lies' if one else 'lie'} in a band")
        known = join(group, f" around {self._named('z', step)}")
        pruned = tag("b", "it is pruned" if one else "they are pruned")
        opened = tag("b", "the search looks at it" if one else "the search looks inside")
        if scene.reach is None:
            return join(known, ". There is no cap yet, as anything could be an answer, so ", opened, ".")
        meeting = join(known, " that touches " if scene.touches else " that misses ", self._cap)
        if step.kind == "kept":
            loose = f", but {scene.bound.label} is too loose to tell" * (not scene.touches)
            return join(meeting, loose, ", so ", opened, ".")
        if scene.touches and scene.other_bound:
            return join(meeting, ", and yet ", pruned, ", which may lose an answer.")
        return join(meeting, ", so ", pruned, ": skipped unseen.")


def _against_threshold(step: Step, similarity: float) -> str:
    name = "sim(x,z)" if step.kind == "routing" else "sim(x,y)"
    if step.threshold <= -1:
        return f"{name} ≈ {fixed(similarity, 2)}. There is no threshold to reach yet."
    digits = _digits_that_decide(similarity, step.threshold)
    verb = "reaches" if step.entered else "does not beat"
    return (
        f"{name} ≈ {fixed(similarity, digits)}, which {verb} the threshold {_begun(step.threshold, digits)}"
    )


def _inequality(step: Step, a: float, b: float, upper: float, bound: Bound) -> Markup:
    """With the fewest digits at which the numbers as printed, worked out again, lead to the same decision."""
    if a == b:
        return join(
            f"In similarities: sim(x,z) ≈ {fixed(a, 2)} lies in the group’s range, so sim(x,y) could be 1."
        )

    digits = _digits_that_decide(upper, step.threshold)

    def suffice(given: int) -> bool:
        again = float(bound.upper(round(a, given), round(b, given)))
        return abs(again - upper) <= 10**-digits and (again < step.threshold) == (upper < step.threshold)

    given = next(filter(suffice, range(2, _MOST_DIGITS)), _MOST_DIGITS)
    factors = (f"({fixed(value, given)})" if value < 0 else fixed(value, given) for value in (a, b))
    return join(
        f"In similarities: sim(x,z) ≈ {fixed(a, given)}, and the band’s nearer edge has ",
        f"sim(z,y) ≈ {fixed(b, given)}. By the bound {bound.label}, sim(x,y) ≤ ",
        tag("span.cosviz-step-formula", written_upper(bound, *factors).text),
        " ≈ ",
        tag("b.cosviz-step-upper", fixed(upper, digits)),
        ", which is below " if step.kind == "pruned" else ", which reaches ",
        "the similarity that an answer needs, the threshold ",
        tag("b.cosviz-step-threshold", _begun(step.threshold, digits)),
    )


def _digits_that_decide(value: float, threshold: float) -> int:
    return next(
        (digits for digits in range(2, _MOST_DIGITS) if _decides(value, threshold, digits)), _MOST_DIGITS
    )


def _decides(value: float, threshold: float, digits: int) -> bool:
    """Whether the value rounded and the threshold cut off show which of them is larger."""
    least = _cut_off(threshold, digits)
    most = least if least == threshold else round(least + math.copysign(10**-digits, threshold), digits)
    low, high = sorted((least, most))
    return round(value, digits) < low if value < threshold else round(value, digits) >= high


def _cut_off(value: float, digits: int) -> float:
    return math.trunc(round(value * 10**digits, 3)) / 10.0**digits


def _begun(value: float, digits: int) -> str:
    """Cut off, since a threshold that was rounded would mostly read 1.00."""
    start = _cut_off(value, digits)
    return fixed(start, digits) + ("." if start == value else "…")
