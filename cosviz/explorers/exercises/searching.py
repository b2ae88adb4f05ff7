"""Exercises on what an index does with the bound."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from cosviz.authoring.exercises import Answer, Exercise, Feedback, Figure, Question, exercise
from cosviz.bounds import lower, upper
from cosviz.drawing.angles import angle, cos
from cosviz.drawing.markup import short, shown
from cosviz.explorers.exercises.pictures import circle, rates
from cosviz.widgets.exported import at_export

DIMENSIONS = range(2, 21)

_QUERIES = 50


def _query(pick: Callable[..., Any]) -> tuple[float, float]:
    """The sim(x,z) of a query x, and the least sim(x,y) that it wants."""
    return pick(range(30, 61, 5)) / 100, pick((0.9, 0.92, 0.94, 0.95))


def _off_by(a: float, degrees: float) -> float:
    """A similarity to z, to two decimals, whose angle is about that much larger than that of `a`."""
    return round(cos(angle(a) + degrees), 2) + 0.0


class Candidates(Exercise):
    name = "candidates"
    title = "Who is left?"
    prompt = "Their letters, such as A C"
    hint = "A point is ruled out if even its upper bound, ab + √((1 − a²)(1 − b²)), is under the threshold."

    def pose(self) -> None:
        self.a, self.threshold = _query(self.pick)
        reach = angle(self.threshold)
        # In reaches from the query's own angle to z: a point within one reach is a candidate.
        offsets = (
            -self.pick((1.4, 1.5, 1.6)),
            -self.pick((0.5, 0.6, 0.7)),
            self.pick((0.5, 0.6, 0.7)),
            self.pick((1.4, 1.6, 1.8)),
            self.pick((0, 0.1, 2.5, 3)),
        )
        self.points = {
            letter: _off_by(self.a, offset * reach)
            for letter, offset in zip("ABCDE", self.shuffled(offsets), strict=True)
        }
        self.needed = [letter for letter, b in self.points.items() if upper(self.a, b) >= self.threshold]
        stored = "; ".join(f"{letter}:\u00a0{short(b)}" for letter, b in self.points.items())
        self.question = (
            f"An index has stored five points’ similarities to z. {stored}. "
            f"A query x has sim(x,z) = {self.a} and "
            f"wants every point with a similarity of at least {self.threshold}. Which points must still be "
            "compared with x?"
        )

    def check(self, answer: Answer) -> Feedback:
        letters = set(re.sub(r"\bAND\b|[\s,;&+.]", "", answer.text.upper().replace("NONE", " ")))
        if not answer.text.strip() or letters - self.points.keys():
            raise ValueError("Type letters from A to E, such as A C, or the word none.")
        if lost := [letter for letter in self.needed if letter not in letters]:
            return Feedback("loses one", f"You may lose a result. {self._verdict(lost[0])}")
        if spare := sorted(letters - set(self.needed)):
            is_near = self.points[spare[0]] > self.a
            why = " It is too close to z to be close to x." if is_near else ""
            return Feedback(
                "too near z" if is_near else "too far from z",
                f"You lose nothing, but you do needless work. {self._verdict(spare[0])}{why}",
            )
        spared = len(self.points) - len(self.needed)
        return Feedback("correct", f"One similarity, sim(x,z), has ruled out {spared} of the five points.")

    def _verdict(self, letter: str) -> str:
        most = float(upper(self.a, self.points[letter]))
        if most >= self.threshold:
            return f"{letter} can be as similar to x as {shown(most)}, which reaches {self.threshold}."
        return f"{letter} has a similarity to x of at most {shown(most)}, which is under {self.threshold}."

    def solution(self) -> tuple[Answer, list[str]]:
        return Answer(" ".join(self.needed)), [
            f"Take the upper bound ab + √((1 − a²)(1 − b²)) with a = {self.a}, "
            "and each stored similarity as b.",
            *map(self._verdict, self.points),
            f"So {', '.join(self.needed)} must be compared.",
        ]

    def known(self, answer: Answer) -> tuple[float, float]:
        return self.a, self.points["A"]

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        caption = (
            "Results lie in the wedge around x. Each point may lie on either side of z, at the angle drawn."
        )
        sides = (1, -1) if is_revealed else (1,)
        twins = [(letter, side * angle(b)) for letter, b in self.points.items() for side in sides]
        return circle({"z": 0, "x": -angle(self.a)}, caption, twins=twins, reach=angle(self.threshold))


@exercise(
    "Skip the subtree?",
    hint="Of all the members, the one whose sim(z,y) is nearest to sim(x,z) could be most similar to x.",
)
def skip(pick: Callable[..., Any]) -> Question:
    a, threshold = _query(pick)
    near, side = angle(threshold) * pick((0.6, 0.75, 1.25, 1.4)), pick((-1, 1))
    nearer, further = _off_by(a, side * near), _off_by(a, side * (near + 16))
    lo, hi = sorted((nearer, further))
    most, at_further = map(shown, upper(a, [nearer, further]))
    may_skip, promised = upper(a, nearer) < threshold, shown(lower(a, [lo, hi]).max())
    best = f"The best case is a member at sim(z,y) = {short(nearer)}, where sim(x,y) is at most {most}."
    return Question(
        f"A query x wants every y with sim(x,y) ≥ {threshold}. The members of a subtree have similarities to "
        f"the stored point z from {short(lo)} to {short(hi)}, and sim(x,z) = {a}. "
        "May this subtree be skipped?",
        "falls-short" if may_skip else "might-reach",
        options={
            "falls-short": f"Yes: no member can reach {threshold}.",
            "routing-object": f"Yes: sim(x,z) is under {threshold}, and that settles it.",
            "might-reach": f"No: a member might reach {threshold}.",
            "must-reach": f"No: some member must reach {threshold}.",
        },
        feedback={
            "falls-short": f"{best} So the subtree is skipped."
            if may_skip
            else f"That is true of the end at {short(further)}, where the upper bound is "
            f"{at_further}. Look at the other end: skipping could lose a result.",
            "routing-object": f"sim(x,z) = {a} rules out only z itself, and members lie elsewhere. {best}",
            "might-reach": f"{best} {'Opening it would be wasted work' if may_skip else 'So it is opened'}.",
            "must-reach": f"Only a lower bound can promise that. The best here is {promised}.",
        },
        solution=[
            f"sim(x,z) = {a} lies outside the members’ range, and its nearer end is {short(nearer)}.",
            f"The upper bound ab + √((1 − a²)(1 − b²)) is largest there: {most}.",
            f"That is under {threshold}, so the subtree is skipped."
            if may_skip
            else f"That reaches {threshold}, so the subtree might hold a result and has to be opened.",
        ],
        picture=lambda is_revealed: circle(
            {"z": 0, "x": -angle(a)},
            "The members lie on the thick arcs, on either side of z."
            + " Results lie in the wedge around x." * is_revealed,
            ring=(angle(hi), angle(lo)),
            reach=angle(threshold) if is_revealed else None,
        ),
        known=(a, nearer),
    )


class Dimension(Exercise):
    name = "dimension"
    title = "Where pruning fades"
    prompt = f"A dimension from {DIMENSIONS[0]} to {DIMENSIONS[-1]}"
    hint = "The rate falls as the dimension rises. Halve the range that is left with each try."

    def pose(self) -> None:
        self.size, self.k = self.pick((500, 1000, 2000, 4000, 8000)), self.pick((1, 3, 10))
        wanted = "the nearest one" if self.k == 1 else f"the {self.k} nearest"
        self.question = (
            f"A VP-tree holds {self.size:,} random unit vectors, and finds {wanted} with Mult. "
            "Find the lowest dimension at which its pruning rate falls under half. "
            "On the page, each try builds a tree and measures it."
        )

    def rate(self, dimension: int) -> float:
        return _pruning_rate(self.size, self.k, dimension, self.seed)

    @property
    def first_under_half(self) -> int:
        return next(dimension for dimension in DIMENSIONS if self.rate(dimension) < 0.5)

    def check(self, answer: Answer) -> Feedback:
        if (value := answer.number()) not in DIMENSIONS:
            raise ValueError(f"Type a whole number from {DIMENSIONS[0]} to {DIMENSIONS[-1]}, not {value:g}.")
        dimension = int(value)
        measured = f"In {dimension} dimensions the tree prunes {self.rate(dimension):.2%}"
        self.tried |= {dimension}
        if dimension == self.first_under_half:
            self.tried |= set(range(DIMENSIONS[0], dimension))
            return Feedback(
                "correct", f"{measured}, and in {dimension - 1} still {self.rate(dimension - 1):.2%}."
            )
        if dimension < self.first_under_half:
            return Feedback("too low", f"{measured}, which is not yet under half. Go higher.")
        return Feedback("too high", f"{measured}. The rate is already under half in a lower dimension.")

    def solution(self) -> tuple[Answer, list[str]]:
        answer = Answer(str(self.first_under_half))
        return answer, [
            "The more dimensions, the nearer to 0 the similarities of random vectors lie. "
            "With a and b near 0, "
            "the upper bound is near 1 and rules out little.",
            "No formula gives the rate, so measure it, one dimension after the other.",
            f"{self.check(answer).text} The answer is {answer.text}.",
        ]

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        caption = (
            f"The share of similarities that were not computed, over {_QUERIES} queries not in the tree."
        )
        return rates(
            {each: self.rate(each) for each in DIMENSIONS if each in self.tried}, DIMENSIONS[-1], caption
        )

    def numbers(self, answer: Answer) -> dict[str, float]:
        return {"pruning_rate": self.rate(self._last(answer))}

    def code(self, answer: Answer) -> str:
        rows = _QUERIES + self.size
        return (
            "import cosviz\n\n"
            f"vectors = cosviz.uniform({rows}, {self._last(answer)}, seed={self.seed}).vectors\n"
            f"found = cosviz.VPTree(vectors[{_QUERIES}:]).knn(vectors[:{_QUERIES}], k={self.k})\n"
            'result = {"pruning_rate": found.pruning_rate}'
        )

    def _last(self, answer: Answer) -> int:
        """The dimension that was typed, or else the lowest."""
        with suppress(ValueError):
            if (typed := answer.number()) in DIMENSIONS:
                return int(typed)
        return DIMENSIONS[0]


@at_export("the tree’s rates")
@lru_cache(maxsize=256)
def _pruning_rate(size: int, k: int, dimension: int, seed: int) -> float:
    from cosviz.data import uniform
    from cosviz.search import VPTree  # numba is loaded only when a tree is asked for

    vectors = uniform(_QUERIES + size, dimension, seed).vectors
    return VPTree(vectors[_QUERIES:]).knn(vectors[:_QUERIES], k).pruning_rate
