"""Figure 3: the cosine turns the interval of angles round, and the addition theorem gives the formula."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import lower, mult, mult_upper, upper
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Chart, coloured
from cosviz.drawing.pictures.style import written
from cosviz.drawing.typeset import Term, mathml, symbol
from cosviz.explorers.start.shared import ALPHA, X, Y, angle, cos, decimals, known
from cosviz.widgets.settings import Number
from cosviz.widgets.story import StoryFigure

_A = cos(ALPHA)
_ANGLES = np.linspace(0, 180, 37)
_ARROWS = -1.66  # below the axis


class FormulaExplorer(StoryFigure):
    """Drag y, and read the formula with its numbers. Setting: `b` = sim(z,y)."""

    _name = "formula"

    b = Number(0.8, "sim(z,y)", cos(180 - ALPHA), 1)

    @property
    def result(self) -> tuple[float, float]:
        """The least and the most that sim(x,y) can be."""
        return float(lower(_A, self.b)), float(upper(_A, self.b))

    @property
    def code(self) -> str:
        return f"import cosviz\n\na, b = {_A}, {self.b}\nresult = cosviz.lower(a, b), cosviz.upper(a, b)"

    def _settle(self, changed: Any) -> None:
        self.b = round(self.b, 2)  # so that the numbers in the formula are the very ones that it used

    def _body(self) -> Markup:
        least, most = self.result
        sentence = (
            f"With {coloured(f'a = {_A:g}', 'x')} and {coloured(f'b = {decimals(self.b)}', 'y')}, "
            f"sim({X},{Y}) is at least {known(decimals(least, 3), 'lower-mult')} and at most "
            f"{known(decimals(most, 3), 'upper-mult')}. The largest angle gives the smallest similarity."
        )
        return self._framed(
            f"Drag {Y} to change {coloured('β', 'y')}",
            "From the angles α and β to bounds, with a = cos α and b = cos β",
            (self._cosine(), self._derivation()),
            sentence,
            lambda: (("sim(x,z)", "sim(z,y)", "lower", "upper"), [(_A, self.b, least, most)]),
        )

    def _cosine(self) -> Chart:
        beta, (least, most) = angle(self.b), self.result
        near, far = abs(ALPHA - beta), ALPHA + beta
        angles = np.linspace(near, far, 16)
        sims = np.cos(np.radians(angles))
        ticks = {0: "0°", 90: "an angle of 90°", 180: "180°"}
        chart = Chart(
            (0, 180),
            (-1, 1.2),
            "",
            "sim(x,y)",
            x_ticks=ticks,
            y_ticks=(-1, 0, 1),
            grid=False,
            size=(340, 200),
        )
        chart.height += 68
        # From the scale of angles up to the curve, and on to the scale of similarities.
        chart.region(np.r_[near, near, 0, 0, angles, far], np.r_[-1, least, least, most, sims, -1])
        chart.curve(_ANGLES, np.cos(np.radians(_ANGLES)), colour="z", width=1.5)
        chart.curve((134, 148), 1.15, colour="z", width=1.5)
        chart.text(152, 1.15, "cosine", anchor="start")
        chart.curve(angles, sims, width=3.5)
        chart.segments((near, 1), (-0.97, least), (far, 1), (-0.97, most), width=8)
        ends = {"at most": (near, most), "at least": (far, least)} if beta else {"exactly": (far, least)}
        for words, (at, value) in ends.items():  # above and to the right of the curve, the picture is empty
            chart.curve((at, at, 0), (-1, value, value), dashed=True, width=1)
            chart.dots(at, value, size=8)
            lines = [f"{words} {decimals(value, 3)}"] if at < 105 else [decimals(value, 3), words]
            for line, text in enumerate(lines):
                up = 9 + 16 * line + 8 * (len(lines) > 1)
                chart.text(at, value, text, anchor="start", shift=(8, up), colour="blue")
        for name, start, end, colour in (("α", 0, ALPHA, "x"), ("β", ALPHA, far, "y")):
            chart.arrow(start, _ARROWS, end, _ARROWS, colour=colour)
            chart.text(
                start, _ARROWS, f"{name} = {end - start:.0f}°", anchor="start", shift=(4, 13), colour=colour
            )
        chart.handle(far, -1, to=lambda at, _: {"b": cos(max(at - ALPHA, 0))}, shift=(0, -68), label="y")
        return chart

    def _derivation(self) -> Markup:
        written = decimals(self.b)
        a, b = _toned(f"{_A:g}", "x"), _toned(written if self.b >= 0 else f"({written})", "y")
        least, most = self.result
        product, root = (_toned(decimals(value / 2, 3), "z") for value in (most + least, most - least))
        at_least, at_most = (_toned(decimals(value, 3), "known") for value in self.result)
        return tag(
            "div.cv-derivation",
            self._part("steps", _steps),
            _step(
                "With the numbers:",
                mathml("=", mult(a, b)),  # type: ignore[arg-type]
                mathml("=", product - root, "=", at_least),
            ),
            _step(
                "For the smallest angle, only one sign changes:",
                _UPPER_BOUND,
                mathml("=", product + root, "=", at_most),
            ),
        )


def _toned(words: str, tone: str) -> Term:
    return Term(words, tag(f"{'mi' if words.isalpha() else 'mn'}.cv-word.cv-{tone}", words))


_SYMBOLS: Any = [_toned(*pair) for pair in zip("αβab", "xyxy", strict=True)]
_UPPER_BOUND = mathml(symbol("sim(x,y)"), "≤", mult_upper(*_SYMBOLS[2:]))  # type: ignore[arg-type]


def _step(why: Any, *formulas: Markup) -> Markup:
    return tag("p", tag("small", written(why)), formulas)


def _steps() -> Markup:
    alpha, beta, a, b = _SYMBOLS
    cosines, sines = (_of(name, alpha) * _of(name, beta) for name in ("cos", "sin"))
    return join(
        _step("The triangle inequality:", mathml(symbol("angle(x,y)"), "≤", alpha + beta)),
        _step(
            ("The cosine falls, so ", tag("b", "≤ turns into ≥"), ":"),
            mathml(symbol("sim(x,y)"), "≥", np.cos(alpha + beta)),
        ),
        _step("The rule for the cosine of a sum:", mathml("=", cosines - sines)),
        _step(
            f"The cosines are {coloured('a', 'x')} and {coloured('b', 'y')}, and sin² = 1 − cos²:",
            mathml("=", mult(a, b)),  # type: ignore[arg-type]
        ),
    )


def _of(function: str, argument: Term) -> Term:
    return Term(f"{function} {argument.text}", join(tag("mi", f"{function}\N{THIN SPACE}"), argument.math))
