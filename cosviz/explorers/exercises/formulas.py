"""Exercises on the formulas: use one, tell a bound from what only looks like one, and derive one."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from cosviz.bounds import Bound, as_if_metric, lower, upper
from cosviz.drawing.angles import angle
from cosviz.drawing.markup import short, shown
from cosviz.explorers.exercises.exercise import Answer, Exercise, Feedback, Figure
from cosviz.explorers.exercises.pictures import circle, curves
from cosviz.formula import parse_bound
from cosviz.tightness.counterexample import EDGE_TOLERANCE, Counterexample, try_to_refute
from cosviz.tightness.grid import argmax, grid


class Least(Exercise):
    name = "least"
    title = "Work it out"
    prompt = "A number, or a calculation like 0.3 - sqrt(0.2)"
    hint = "The tight lower bound is ab − √((1 − a²)(1 − b²)). Type it with the numbers put in."
    _LEEWAY = 0.006

    def pose(self) -> None:
        # Pick again until each slip gives a number of its own.
        while True:
            self.a, self.b = self.pick(range(55, 96)) / 100, self.pick(range(35, 91)) / 100
            values = sorted([self.least, *(value for value, _ in self.slips().values())])
            if np.diff(values).min() > 2 * self._LEEWAY:
                break
        self.question = (
            f"You know that a = sim(x,z) = {self.a} and b = sim(z,y) = {self.b}. "
            "What is the least that sim(x,y) can be? Two decimals are enough."
        )

    @property
    def least(self) -> float:
        return float(lower(self.a, self.b))

    def slips(self) -> dict[str, tuple[float, str]]:
        """What each common mistake gives, and what to say to it."""
        a, b = self.a, self.b
        return {
            "upper": (float(upper(a, b)), "is the most that sim(x,y) can be. Subtract the root."),
            "product": (
                a * b,
                "is ab, the middle of what sim(x,y) can be. A root is still to be subtracted.",
            ),
            "metric": (
                float(as_if_metric(np.array(a), np.array(b))),
                "is a + b − 1, which would hold if 1 − sim were a metric. It is not, "
                "and sim(x,y) can be less.",
            ),
            "no root": (a * b - (a * b - self.least) ** 2, "comes from leaving out the square root."),
            "no squares": (
                a * b - math.sqrt((1 - a) * (1 - b)),
                "comes from 1 − a and 1 − b. Under the root, a and b are squared.",
            ),
            "euclidean": (
                float(lower(a, b, "euclidean")),
                "is the Euclidean bound. It is true, but no vectors reach it: Mult promises more.",
            ),
        }

    def check(self, answer: Answer) -> Feedback:
        value = answer.number()
        if abs(value - self.least) <= self._LEEWAY:
            return Feedback(
                "correct",
                f"sim(x,y) ≥ {shown(self.least)}, with equality when x and y lie on opposite sides of z.",
            )
        for kind, (result, words) in self.slips().items():
            if abs(value - result) <= self._LEEWAY:
                return Feedback(kind, f"{shown(value)} {words}")
        if abs(value) > 1:
            return Feedback("no similarity", f"{shown(value)} is no similarity: those lie between −1 and 1.")
        said = (
            f"{shown(value)} stands for an angle of {angle(value):.1f}°. On opposite sides of z, x and y are"
        )
        apart = f"{angle(self.a):.1f}° + {angle(self.b):.1f}° apart"
        if value > self.least:
            return Feedback("too high", f"{said} {apart}, which is more. So sim(x,y) can be lower.")
        return Feedback("too low", f"{said} only {apart}, and never more. So sim(x,y) cannot be that low.")

    def solution(self) -> tuple[Answer, list[str]]:
        a, b = self.a, self.b
        return Answer(f"{self.least:z.3f}"), [
            f"The product is ab = {a} · {b} = {a * b:.4f}.",
            f"The root is √((1 − {a}²)(1 − {b}²)) = √({1 - a**2:.4f} · {1 - b**2:.4f}) = "
            f"{a * b - self.least:.4f}.",
            f"Their difference is {shown(self.least)}: the cosine of {angle(a):.1f}° + {angle(b):.1f}°.",
        ]

    def known(self, answer: Answer) -> tuple[float, float]:
        return self.a, self.b

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        return circle(
            {"z": 0, "x": -angle(self.a), "y": angle(self.b)},
            "y and its twin y′ both have the known similarity to z. Which one is further from x?",
            twins=[("y′", -angle(self.b))],
            interval=(self.least, float(upper(self.a, self.b))) if is_revealed else None,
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
        typed, given = parse_bound(answer.text), parse_bound(self.given)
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
            bounds.append(replace(parse_bound(answer.text), label="Your formula"))
        caption = f"At sim(x,z) = {self.a}, only the shaded pairs occur. An upper bound stays above them all."
        return curves(self.a, bounds, caption)
