"""Exercises on the formulas: use one, tell a bound from what only looks like one, and derive one."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from cosviz.authoring.exercises import Answer, Exercise, Feedback, Figure, Question, exercise
from cosviz.bounds import Bound, lower, upper
from cosviz.drawing.angles import angle
from cosviz.drawing.markup import short, shown
from cosviz.explorers.exercises.pictures import circle, curves
from cosviz.formula import parse_bound, parse_side
from cosviz.tightness.counterexample import EDGE_TOLERANCE, Counterexample, try_to_refute
from cosviz.tightness.grid import argmax, grid

_LEEWAY = 0.006


@exercise(
    "Work it out", hint="The tight lower bound is ab − √((1 − a²)(1 − b²)). Type it with the numbers put in."
)
def least(pick: Callable[..., Any]) -> Question:
    while True:  # until each slip gives a number of its own
        a, b = pick(range(55, 96)) / 100, pick(range(35, 91)) / 100
        right, slips = float(lower(a, b)), _slips(a, b)
        if np.diff(sorted([right, *(value for value, _ in slips)])).min() > 2 * _LEEWAY:
            break
    apart = f"{angle(a):.1f}° + {angle(b):.1f}°"

    def feedback(value: float) -> str:
        if words := next((words for slip, words in slips if abs(value - slip) <= _LEEWAY), None):
            return f"{shown(value)} {words}"
        if abs(value) > 1:
            return f"{shown(value)} is no similarity: those lie between −1 and 1."
        said = (
            f"{shown(value)} stands for an angle of {angle(value):.1f}°. On opposite sides of z, x and y are"
        )
        if value > right:
            return f"{said} {apart} apart, which is more. So sim(x,y) can be lower."
        return f"{said} only {apart} apart, and never more. So sim(x,y) cannot be that low."

    return Question(
        f"You know that a = sim(x,z) = {a} and b = sim(z,y) = {b}. "
        "What is the least that sim(x,y) can be? Two decimals are enough.",
        right,
        within=_LEEWAY,
        feedback=feedback,
        solution=[
            f"The product is ab = {a} · {b} = {a * b:.4f}.",
            f"The root: √((1 − {a}²)(1 − {b}²)) = √({1 - a**2:.4f} · {1 - b**2:.4f}) = {a * b - right:.4f}.",
            f"sim(x,y) ≥ {shown(right)}: the cosine of {apart}, with x and y on opposite sides of z.",
        ],
        picture=lambda is_revealed: circle(
            {"z": 0, "x": -angle(a), "y": angle(b)},
            "y and its twin y′ both have the known similarity to z. Which one is further from x?",
            twins=[("y′", -angle(b))],
            interval=(right, float(upper(a, b))) if is_revealed else None,
        ),
        known=(a, b),
    )


def _slips(a: float, b: float) -> list[tuple[Any, str]]:
    """What each common mistake gives, and what to say to it."""
    return [
        (upper(a, b), "is the most that sim(x,y) can be. Subtract the root."),
        (a * b, "is ab, the middle of what sim(x,y) can be. A root is still to be subtracted."),
        (
            a + b - 1,
            "is a + b − 1, which would hold if 1 − sim were a metric. It is not, and sim(x,y) can be less.",
        ),
        (a * b - (a * b - lower(a, b)) ** 2, "comes from leaving out the square root."),
        (
            a * b - math.sqrt((1 - a) * (1 - b)),
            "comes from 1 − a and 1 − b. Under the root, a and b are squared.",
        ),
        (
            lower(a, b, "euclidean"),
            "is the Euclidean bound. It is true, but no vectors reach it: Mult promises more.",
        ),
    ]


@exercise("Surely correlated", hint="A correlation is the cosine of an angle, and it is positive under 90°.")
def correlation(pick: Callable[..., Any]) -> Question:
    a = pick(range(40, 91)) / 100
    b = math.sqrt(1 - a**2)
    weak, metric = map(shown, lower(a, [0.1, 1 - a]))
    return Question(
        f"In a survey, walking (x) and sleep (z) have a correlation of {a}. Above what value must the "
        "correlation of sleep and mood (y) lie, for walking and mood to be surely positively correlated? "
        "Two decimals are enough.",
        b,
        within=_LEEWAY,
        feedback={
            0: f"Two positive ones do not settle it: with 0.1, the third can be {weak}.",
            1 - a: f"That is where a + b − 1 is 0. But the third can be {metric} there.",
            1 - a**2: "That is what b² must exceed. Take the root.",
        },
        solution=[
            f"A correlation is the cosine between two centred columns. So x is {angle(a):.1f}° from z.",
            f"At worst the angles add up, so y must be within 90° − {angle(a):.1f}° = {angle(b):.1f}° of z.",
            f"The correlation must exceed √(1 − {a}²) = {shown(b)}, which is the cosine of that angle.",
        ],
        picture=lambda is_revealed: circle(
            {"z": 0, "x": -angle(a)} | ({"y": angle(b)} if is_revealed else {}),
            "Each centred column is a direction. Those in the tinted half correlate positively with x.",
            reach=90,
        ),
        known=(a, b),
    )


class Valid(Exercise):
    name = "valid"
    title = "Which is a bound?"
    hint = "Try a = b = 0.5, where sim(x,y) can be −0.5. Then try a = 0.6 and b = 0, where it can be −0.8."
    # Each with why it is never above Mult, whose root is √(uv) for u = 1 − a² and v = 1 − b².
    _BOUNDS = (
        ("ab − 1", "u and v are at most 1, and so is √(uv)"),
        ("(a + b)²/2 − 1", "it is ab − (u + v)/2, and √(uv) ≤ (u + v)/2"),
        ("ab − √(1 − a²)", "v is at most 1, so √(uv) ≤ √u"),
        ("ab + |ab| − 1", "uv = (1 − |ab|)² − (|a| − |b|)², so √(uv) ≤ 1 − |ab|"),
    )
    _LOOKALIKES = (
        "a + b − 1",
        "ab",
        "min(a, b)",
        "ab − (1 − a²)(1 − b²)",
        "ab + max(a², b²) − 1",
        "ab − √((1 − a)(1 − b))",
        "2·min(a, b) − 1",
        "ab − |a − b|",
    )

    def pose(self) -> None:
        self.bound, self.reason = self.pick(self._BOUNDS)
        formulas = self.shuffled([self.bound, *self.shuffled(self._LOOKALIKES)[:3]])
        self.options = {formula: formula for formula in formulas}
        self.question = (
            "With a = sim(x,z) and b = sim(z,y), just one of these is never above sim(x,y), whatever the "
            "vectors are. Which one?"
        )

    def check(self, answer: Answer) -> Feedback:
        if found := _counterexample(self.chosen(answer)):
            return Feedback(
                "refuted",
                f"At a = {short(found.a)} and b = {short(found.b)}, "
                f"{answer.text} promises {shown(found.promised)}. But with "
                f"x and y on opposite sides of z, sim(x,y) is {shown(found.actual)}.",
            )
        return Feedback("correct", f"With u = 1 − a² and v = 1 − b², Mult is ab − √(uv). Here {self.reason}.")

    def solution(self) -> tuple[Answer, list[str]]:
        return Answer(self.bound), [
            "Real vectors reach Mult, so a formula is a lower bound exactly if it is nowhere above Mult.",
            *(self.check(Answer(formula)).text for formula in self.options if formula != self.bound),
            f"That leaves {self.bound}. {self.check(Answer(self.bound)).text}",
        ]

    def known(self, answer: Answer) -> tuple[float, float]:
        found = answer.text in self.options and _counterexample(answer.text)
        return (found.a, found.b) if found else (0.5, 0.5)

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        chosen = [parse_bound(answer.text)] if answer.text in self.options else []
        a = self.known(answer)[0]
        return curves(
            a,
            chosen,
            f"At sim(x,z) = {short(a)}, only the shaded pairs occur. A lower bound stays below them all.",
        )


@cache
def _counterexample(formula: str) -> Counterexample | None:
    return try_to_refute(parse_bound(formula)).counterexample


class Mirror(Exercise):
    name = "mirror"
    title = "Turn it over"
    prompt = "A formula in a and b"
    hint = "Putting −y for y changes the sign of sim(z,y) and of sim(x,y). Multiplying by −1 turns ≥ into ≤."
    # A lower bound, the same with −b for b, and minus that.
    _STEPS = (
        ("2ab − |a − b| − 1", "−2ab − |a + b| − 1", "2ab + |a + b| + 1"),
        ("ab + min(a², b²) − 1", "−ab + min(a², b²) − 1", "ab − min(a², b²) + 1"),
        ("(a + b)²/2 − 1", "(a − b)²/2 − 1", "1 − (a − b)²/2"),
        ("ab + |ab| − 1", "−ab + |ab| − 1", "ab − |ab| + 1"),
    )

    def pose(self) -> None:
        self.given, self.halfway, self.mirrored = self.pick(self._STEPS)
        self.a, self.b = self.pick(range(5, 9)) / 10, self.pick(range(2, 5)) / 10
        self.question = (
            f"A search needs upper bounds. The lower bound sim(x,y) ≥ {self.given} holds for all vectors, "
            "so it holds for −y as well. Which upper bound on sim(x,y) follows? Type it in a and b."
        )

    def check(self, answer: Answer) -> Feedback:
        typed, given = parse_side(answer.text, "most"), parse_bound(self.given)
        a, b = grid(size=21)
        values, wanted = typed.lower(a, b), -given.lower(a, -b)
        likenesses = (
            ("correct", wanted, "Every lower bound has such a mirror image, and an index prunes with it."),
            ("unchanged", given.lower(a, b), "That is the lower bound again. What does −y do to b?"),
            (
                "only b",
                -wanted,
                "You have put −b for b, which bounds sim(x,−y). How does that relate to sim(x,y)?",
            ),
            (
                "only the sign",
                -given.lower(a, b),
                "You have changed the sign of the whole, but not yet of b.",
            ),
            (
                "tight",
                upper(a, b),
                "That is the tight upper bound: true, but more than follows from this one.",
            ),
        )
        for kind, expected, words in likenesses:
            if np.allclose(values, expected, rtol=0, atol=EDGE_TOLERANCE):
                return Feedback(kind, words)
        differences = np.nan_to_num(np.abs(values - wanted), nan=1, posinf=1)
        from_picture = np.where(
            differences > min(0.01, differences.max() / 2), np.hypot(a - self.a, b - self.b), 9
        )
        row, column = argmax(-from_picture)
        where, value = f"At a = {short(a[0, column])} and b = {short(b[row, 0])}", values[row, column]
        if not np.isfinite(value):
            return Feedback("no value", f"{where} your formula has no finite value.")
        return Feedback(
            "other formula",
            f"{where} your formula gives {shown(value)}. But the lower bound says sim(x,−y) ≥ "
            f"{shown(-wanted[row, column])} there, so sim(x,y) ≤ {shown(wanted[row, column])}.",
        )

    def solution(self) -> tuple[Answer, list[str]]:
        return Answer(self.mirrored), [
            "For −y, the known similarities are a and −b, and the unknown one is −sim(x,y).",
            f"So the lower bound says −sim(x,y) ≥ {self.halfway}.",
            f"Multiply by −1, which turns the sign around: sim(x,y) ≤ {self.mirrored}.",
        ]

    def known(self, answer: Answer) -> tuple[float, float]:
        return self.a, self.b

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        bounds: list[Bound] = [parse_bound(self.given)]
        with suppress(ValueError):
            bounds.append(replace(parse_side(answer.text, "most"), label="Your formula"))
        caption = f"At sim(x,z) = {self.a}, only the shaded pairs occur. An upper bound stays above them all."
        return curves(self.a, bounds, caption)
