"""Exercises that are answered by dragging vectors around a circle."""

import math
from dataclasses import replace

from cosviz.authoring.exercises import Answer, Exercise, Feedback, Figure
from cosviz.bounds import lower, upper
from cosviz.drawing.angles import angle, between, cos
from cosviz.drawing.markup import short, shown
from cosviz.explorers.exercises.pictures import circle
from cosviz.sphere import cosine_distance
from cosviz.tightness.grid import TOLERANCE


class _AroundZ(Exercise):
    """z points up and stays there."""

    def known(self, answer: Answer) -> tuple[float, float]:
        return cos(answer.x), cos(answer.y)

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        a, b = self.known(answer)
        return circle(
            {"z": 0, "x": answer.x, "y": answer.y},
            f"sim(x,z) = {shown(a)} and sim(z,y) = {shown(b)}. The twin y′ is as similar to z as y is, "
            "so these two numbers cannot tell y from y′.",
            movable=self.movable,
            twins=[("y′", -answer.y)],
            interval=(float(lower(a, b)), float(upper(a, b))),
        )


class Positive(_AroundZ):
    name = "positive"
    title = "Surely positive"
    movable = "y"
    hint = "A similarity is positive when its angle is under 90°. At worst, the two angles to z add up."
    _MARGIN = 0.1

    def pose(self) -> None:
        self.start = Answer(x=-self.pick(range(20, 61)), y=self.pick(range(100, 141)))
        self.question = (
            f"x lies {-self.start.x}° from z. "
            "Drag y until sim(x,z) and sim(z,y) alone guarantee that sim(x,y) "
            f"is positive, but only just: the least that it can be must lie between 0 and {self._MARGIN}."
        )

    def check(self, answer: Answer) -> Feedback:
        least, drawn = float(lower(*self.known(answer))), cos(answer.x - answer.y)
        angles = f"{abs(answer.x):g}° + {abs(answer.y):g}° = {abs(answer.x) + abs(answer.y):g}°"
        if least > self._MARGIN:
            return Feedback(
                "too safe",
                f"sim(x,y) is surely positive, with room to spare: it is at least {shown(least)}. "
                "Move y further from z.",
            )
        if least > TOLERANCE:
            return Feedback("correct", f"At worst {angles}, so sim(x,y) is at least {shown(least)}.")
        if least > -TOLERANCE:
            return Feedback(
                "zero", f"At worst {angles}, where sim(x,y) is 0 and not positive. Move y a little towards z."
            )
        if drawn > 0:
            return Feedback(
                "only as drawn",
                f"As drawn, sim(x,y) is {shown(drawn)}. But the twin y′ has the same similarity to z, "
                f"and its similarity to x is {shown(least)}. A guarantee has to cover both. "
                "Move y towards z.",
            )
        return Feedback(
            "too far", f"The angles add up to {angles}, so sim(x,y) can be {shown(least)}. Move y towards z."
        )

    def solution(self) -> tuple[Answer, list[str]]:
        to_x = -self.start.x
        return replace(self.start, y=87 - to_x), [
            f"The angle from x to y is at most the sum of their angles to z: {to_x}° plus that of y.",
            f"sim(x,y) is positive while that sum is under 90°, so y must be within {90 - to_x}° of z.",
            f"Put y at {87 - to_x}°, on either side. The sum is 87°, "
            f"and sim(x,y) ≥ cos 87° = {shown(cos(87))}.",
        ]


class Tight(_AroundZ):
    name = "tight"
    title = "Reach the bound"
    movable = "y"
    hint = "Two places on the circle have that similarity to z, one on each side. Compare their angles to x."
    _LEEWAY = 0.02

    def pose(self) -> None:
        self.start = Answer(x=self.pick((-1, 1)) * self.pick(range(25, 66)), y=self.pick((-170, 170)))
        self.b = self.pick(range(-30, 81, 5)) / 100
        self.wanted, self.other = self.shuffled(("small", "large"))
        self.question = (
            f"A bound is tight if real vectors reach it. Drag y so that sim(z,y) = {short(self.b)}, "
            f"give or take {self._LEEWAY}, and sim(x,y) is as {self.wanted} as it can then be."
        )

    def check(self, answer: Answer) -> Feedback:
        a, b = self.known(answer)
        if abs(b - self.b) > self._LEEWAY + TOLERANCE:
            way = "away from" if b > self.b else "towards"
            return Feedback(
                "other similarity", f"Your sim(z,y) is {shown(b)}, not {short(self.b)}. Move y {way} z."
            )
        drawn, limit = cos(answer.x - answer.y), float((lower if self.wanted == "small" else upper)(a, b))
        if abs(drawn - limit) > TOLERANCE:
            return Feedback(
                "other side",
                f"sim(z,y) is right, but here sim(x,y) = {shown(drawn)} is as {self.other} as it can be. "
                "Try the other side of z.",
            )
        return Feedback(
            "correct", f"sim(x,y) = {shown(drawn)} is exactly what Mult gives, so no bound can promise more."
        )

    def solution(self) -> tuple[Answer, list[str]]:
        to_y, is_opposite = round(angle(self.b)), self.wanted == "small"
        y = math.copysign(to_y, -self.start.x if is_opposite else self.start.x)
        apart = between(self.start.x, y)
        return replace(self.start, y=y), [
            f"sim(z,y) = {short(self.b)} means an angle of about {to_y}° between z and y.",
            "The two angles add up if x and y lie on opposite sides of z, and subtract if on the same side.",
            f"So put y on {'the side opposite x' if is_opposite else 'the same side as x'}. They are then "
            f"{apart:g}° apart, and sim(x,y) = {shown(cos(apart))}.",
        ]


class Apart(_AroundZ):
    name = "apart"
    title = "Surely dissimilar"
    movable = "xy"
    hint = "At best, the two angles to z subtract. How must x and y lie for the difference to be large?"

    def pose(self) -> None:
        self.start = Answer(x=-self.pick(range(50, 71)), y=self.pick(range(50, 71)))
        self.most = self.pick(range(-80, -19, 5)) / 100
        self.question = (
            "A search skips y when it knows that y is far from the query x. Drag both until sim(x,z) and "
            f"sim(z,y) alone guarantee that sim(x,y) is at most {short(self.most)}."
        )

    def check(self, answer: Answer) -> Feedback:
        a, b = self.known(answer)
        most, drawn = float(upper(a, b)), cos(answer.x - answer.y)
        difference = f"Their angles to z differ by {between(abs(answer.x), abs(answer.y)):g}°"
        if most <= self.most + TOLERANCE:
            return Feedback("correct", f"{difference}, so sim(x,y) is at most {shown(most)}.")
        if a < 0 and b < 0:
            return Feedback(
                "both far",
                "x and y are both far from z, and that does not keep them apart: "
                f"sim(x,y) can be {shown(most)}. Bring one of them close to z.",
            )
        if drawn <= self.most:
            return Feedback(
                "only as drawn",
                f"As drawn, sim(x,y) is {shown(drawn)}. But the twin y′ has the same similarity to z, "
                f"and its similarity to x is {shown(most)}. A guarantee has to cover both.",
            )
        return Feedback(
            "too close", f"{difference}, so sim(x,y) can still be {shown(most)}. Make that difference larger."
        )

    def solution(self) -> tuple[Answer, list[str]]:
        needed = math.ceil(angle(self.most) - TOLERANCE)
        return Answer(x=-15, y=20 + needed), [
            "The angle from x to y is at least the difference of their angles to z.",
            f"sim(x,y) ≤ {short(self.most)} takes a difference of {needed}° in whole degrees: "
            "one vector near z, the other far from it.",
            f"Put x 15° from z, and y {20 + needed}° from z. "
            f"Then sim(x,y) ≤ cos {needed + 5}° = {shown(cos(needed + 5))}.",
        ]


class Triangle(Exercise):
    name = "triangle"
    title = "Break the triangle"
    movable = "xyz"
    hint = "1 − sim grows like the square of a small angle, so two short steps cost less than one long one."

    def pose(self) -> None:
        self.start = Answer(
            x=-self.pick(range(20, 41)), y=self.pick(range(20, 41)), z=self.pick(range(130, 171))
        )
        self.margin = self.pick(range(25, 46, 5)) / 100
        self.question = (
            "In a metric, no detour is shorter than the direct way. Find three vectors on which d = 1 − sim "
            "breaks this triangle inequality: "
            f"d(x,y) must exceed d(x,z) + d(z,y) by at least {self.margin:g}."
        )

    def check(self, answer: Answer) -> Feedback:
        direct, to_z, from_z = _distances(answer)
        excess, sums = direct - to_z - from_z, _compared(answer)
        if excess >= self.margin - TOLERANCE:
            return Feedback(
                "correct", f"{sums} The detour is shorter by {shown(excess)}: 1 − sim is no metric."
            )
        if min(direct, to_z, from_z) < TOLERANCE:
            return Feedback("equal vectors", f"{sums} Two of your vectors are the same. Pull them apart.")
        apart = between(answer.x, answer.y)
        if excess > TOLERANCE:
            is_centred = abs(between(answer.x, answer.z) - apart / 2) < apart / 8
            advice = f"Move x and y {'further apart' if apart < 120 else 'closer together'}."
            so_far = math.floor(excess * 1000) / 1000  # or 0.2498 would read as the 0.25 that is asked for
            return Feedback(
                "too little",
                f"{sums} That breaks it, but by {f'only {shown(so_far)}' if so_far else 'next to nothing'}. "
                + (advice if is_centred else "Move z towards the middle between x and y."),
            )
        if apart > 180 - TOLERANCE:
            return Feedback(
                "opposite", f"{sums} Between opposite vectors, every detour ties. Bring them closer."
            )
        if abs(to_z - from_z) > direct + TOLERANCE:
            middle = "x" if from_z > to_z else "y"
            return Feedback(
                "other detour",
                f"{sums} It is {middle} that lies between the other two. Put z between x and y.",
            )
        return Feedback(
            "z outside", f"{sums} The inequality holds, as z is not on the short arc from x to y."
        )

    def solution(self) -> tuple[Answer, list[str]]:
        answer = Answer(x=-60, y=60, z=0)
        return answer, [
            "Put z halfway between x and y, at an angle θ from each.",
            "The direct way is 1 − cos 2θ and the detour is 2(1 − cos θ). "
            "They differ by 2·cos θ·(1 − cos θ), which is largest at cos θ = ½, or θ = 60°.",
            _compared(answer),
        ]

    def known(self, answer: Answer) -> tuple[float, float]:
        return cos(answer.x - answer.z), cos(answer.z - answer.y)

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        return circle({"z": answer.z, "x": answer.x, "y": answer.y}, _compared(answer), movable=self.movable)


def _distances(answer: Answer) -> tuple[float, float, float]:
    """1 − sim from x to y, from x to z, and from z to y."""
    x, y, z = ([cos(degrees), cos(degrees - 90)] for degrees in (answer.x, answer.y, answer.z))
    return float(cosine_distance(x, y)), float(cosine_distance(x, z)), float(cosine_distance(z, y))


def _compared(answer: Answer) -> str:
    direct, to_z, from_z = (round(distance, 3) for distance in _distances(answer))
    return (
        f"The direct way is {shown(direct)}, and the detour over z is "
        f"{shown(to_z)} + {shown(from_z)} = {shown(to_z + from_z)}."
    )
