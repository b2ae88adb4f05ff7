"""The bound in a form that has no root, and no order among x, y and z."""

from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Chart, Number, coloured, explorer
from cosviz.explorers.similarities.pictures import X, Y, number


def gram_determinant(a: Any, b: Any, c: Any) -> Any:
    """The squared volume of the box that three unit vectors with these dot products span."""
    return 1 + 2 * a * b * c - a**2 - b**2 - c**2


@explorer("Drag c", typed=["a", "b"], c=Number(0.3, "c"), a=Number(0.6, "a"), b=Number(0.5, "b"))
def rule(c: float, a: float, b: float) -> Any:
    """One rule for three similarities"""
    lower, upper, value = float(cosviz.lower(a, b)), float(cosviz.upper(a, b)), gram_determinant(a, b, c)
    along, between = np.linspace(-1, 1, 101), np.linspace(lower, upper, 51)
    chart = Chart((-1, 1), (-1, 1), f"c = sim({X},{Y})", "1 + 2abc − a² − b² − c²")
    chart.band(between, 0, gram_determinant(a, b, between), colour="blue")
    chart.rule(y=0, colour="grey")
    chart.curve(along, gram_determinant(a, b, along), colour="z")
    chart.intervals(lower, upper, 0, size=7, colour="blue", label="Mult’s interval")
    can_occur = value >= -1e-12
    chart.handle(c, value, x="c", label="c", colour="green" if can_occur else "red")
    verdict = "so three unit vectors have" if can_occur else "below 0, so no three unit vectors have"
    sentence = (
        f"The rule gives {coloured(number(value, 3), 'green' if can_occur else 'red')}, {verdict} these dot "
        f"products. It is 0 at c = {number(lower)} and at c = {number(upper)}: Mult’s two bounds."
    )
    return chart, sentence, {"a": a, "b": b, "c": c, "determinant": value}


RuleExplorer = rule
