"""Correlation is a cosine: made-up data with exactly the correlations that the reader drags."""

from functools import cache
from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Chart, Globe, Integer, Number, coloured, explorer
from cosviz.explorers.similarities.pictures import X, Y, Z, number, scatter_plots

_CASES, _REACH = 150, 3.4


def columns_with(a: float, b: float, turn: float) -> Any:
    """x, y and z, whose correlations are the similarities of `vectors_with`."""
    return np.array(cosviz.vectors_with(a, b, np.radians(turn))) @ _uncorrelated()


@cache
def _uncorrelated() -> Any:
    """Three centred columns of length 1, at right angles to each other."""
    drawn = np.random.default_rng(3).standard_normal((_CASES, 3))
    return np.linalg.qr(drawn - drawn.mean(axis=0)).Q.T


@explorer("Drag the point to set two correlations", a=Number(0.9, "x with z"), b=Number(0.8, "z with y"))
def correlation(a: float, b: float) -> Any:
    """Two correlations, and the third at its most contrary"""
    square = Chart((-1, 1), (-1, 1), f"{X} with {Z}", f"{Z} with {Y}", equal=True, size=(300, 280))
    quarter = np.linspace(0, np.pi / 2, 31)
    for across, up in ((1, 1), (-1, -1), (1, -1), (-1, 1)):
        colour, words = ("blue", "x must go with y") if across == up else ("orange", "x must go against y")
        corner = across * np.append(np.cos(quarter), 1), up * np.append(np.sin(quarter), 1)
        square.region(*corner, colour=colour, opacity=0.45, label=words)
    square.text(0, 0, "either can happen", colour="grey")
    square.handle(a, b, x="a", y="b", anywhere=True)

    lower, upper = float(cosviz.lower(a, b)), float(cosviz.upper(a, b))
    turn, end = (180, "lowest") if a * b >= 0 else (0, "highest")
    verdict = f"So {X} may go with {Y}, or against it."
    if lower > 1e-12 or upper < -1e-12:
        verdict = f"So {X} must go {'with' if lower > 0 else 'against'} {Y}."
    elif min(-lower, upper) < 1e-12:
        verdict = f"So {X} need not go with {Y} or against it: 0 is just possible."
    sentence = (
        f"The correlation of {X} with {Y} lies between {coloured(number(lower), 'blue')} and "
        f"{coloured(number(upper), 'blue')}. {verdict} The plots show data with the {end} value."
    )
    plots = scatter_plots(*columns_with(a, b, turn), reach=_REACH)
    return square, plots, sentence, {"a": a, "b": b, "lower": lower, "upper": upper}


@explorer(
    "Turn y around z",
    typed=["a", "b"],
    turn=Integer(60, "Turn", 0, 360),
    a=Number(0.65, "x with z"),
    b=Number(0.65, "z with y"),
)
def partial(turn: int, a: float, b: float) -> Any:
    """The turn of y around z is the partial correlation"""
    x, y, z = cosviz.vectors_with(a, b, np.radians(turn))
    ring = [cosviz.vectors_with(a, b, np.radians(each))[1] for each in range(360)]
    globe = Globe(80, 48, see_through=True, description="x, z, and y on its ring around z")
    globe.circle(z, np.degrees(np.arccos(b)), colour="y", dashed=True)
    for start, end, colour in ((x, z, "x"), (z, y, "y"), (x, y, "blue")):
        globe.arc(start, end, colour=colour, width=2.5)
    globe.point(z, "z")
    globe.point(x, "x")
    globe.handle(y, stops=ring, to=lambda stop: {"turn": stop}, label="y")

    c, given_z = float(x @ y), float(np.cos(np.radians(turn)))
    sentence = f"{Y} is turned by {turn}°, whose cosine is {coloured(number(given_z), 'y')}, "
    if max(abs(a), abs(b)) == 1:
        sentence, given_z = f"With a correlation of ±1, {Z} leaves nothing to turn, ", np.nan
    sentence += f"and the correlation of {X} with {Y} is {coloured(number(c), 'blue')}."
    if min(a, b) > 0 and round(c, 2) < 0:
        sentence += f" There it is: {X} goes with {Z}, and {Z} with {Y}, yet {X} goes against {Y}."
    plots = scatter_plots(*columns_with(a, b, turn), reach=_REACH)
    return globe, plots, sentence, {"a": a, "b": b, "c": c, "partial": given_z}


CorrelationExplorer = correlation
PartialExplorer = partial
