"""The bound on the correlations of a real table, and on three that the reader types."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Choice, Number, Table, coloured, explorer
from cosviz.explorers.similarities.pictures import X, Y, number, number_line, scatter_plots

_FEWEST_ROWS = 3


def ranks(values: Any) -> Any:
    """From 1; equal values share the mean of their ranks."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[which]


def _columns(table: Mapping[str, Any]) -> list[str]:
    return list(table)


@explorer(
    "Pick three columns",
    table=Table("penguins"),
    x=Choice(0, "x", _columns),
    z=Choice(2, "z", _columns),
    y=Choice(3, "y", _columns),
    method=Choice("pearson", "Correlation", {"pearson": "Pearson", "spearman": "Spearman"}),
)
def columns(table: Mapping[str, Any], x: str, z: str, y: str, method: str) -> Any:
    """The correlations of three columns, and the interval that two leave for the third"""
    chosen = np.array([table[x], table[y], table[z]], dtype=float)
    # Correlations of different rows are not the cosines of three vectors, and can break the bound.
    complete = chosen[:, np.isfinite(chosen).all(axis=0)]
    rows, left_out = complete.shape[1], chosen.shape[1] - complete.shape[1]
    if rows < _FEWEST_ROWS:
        return f"A correlation needs {_FEWEST_ROWS} rows, and only {rows} have a value in all these columns."
    for name, values in zip((x, y, z), complete, strict=True):
        if values.min() == values.max():
            return f"“{name}” is {values[0]:g} in every row that is used, so it has no correlation."
    centred = _centred(np.array([*map(ranks, complete)]) if method == "spearman" else complete)
    a, b, c = (float(cosviz.similarity(centred[i], centred[j])) for i, j in ((0, 2), (2, 1), (0, 1)))
    lower, upper = float(cosviz.lower(a, b)), float(cosviz.upper(a, b))

    sentence = (
        f"From {coloured(number(a), 'x')} and {coloured(number(b), 'y')} alone, {coloured(x, 'x')} with "
        f"{coloured(y, 'y')} must lie between {number(lower)} and {number(upper)}. "
        f"It is {coloured(number(c), 'green')}."
    )
    if left_out:
        sentence += f" Left out for a missing value: {left_out:,} of {rows + left_out:,} rows."
    line = number_line(f"{X} with {Y}", {"possible": (lower, upper, "blue")}, c)
    numbers = {"a": a, "b": b, "c": c, "lower": lower, "upper": upper, "rows": rows}
    return scatter_plots(*centred), line, sentence, numbers


def _centred(values: Any) -> Any:
    """Scaled by powers of two, which is exact, so that no square overflows or vanishes."""
    scaled = np.ldexp(values, -np.frexp(np.abs(values).max(axis=1, keepdims=True))[1])
    shifted = scaled - scaled[:, :1]
    return shifted - shifted.mean(axis=1, keepdims=True)


@explorer(
    "Type three correlations",
    typed=["a", "b", "c"],
    a=Number(0.9, "x with z"),
    b=Number(0.8, "z with y"),
    c=Number(0.2, "x with y"),
)
def together(a: float, b: float, c: float) -> Any:
    """Whether three correlations can occur together"""
    lower, upper = float(cosviz.lower(a, b)), float(cosviz.upper(a, b))
    line = number_line(f"{X} with {Y}", {"possible": (lower, upper, "blue")}, c, called="typed")
    needs = f"The first two allow {number(lower, 3)} to {number(upper, 3)} for the third."
    if can_occur := lower - 1e-12 <= c <= upper + 1e-12:
        sentence = f"{coloured('These can occur together.', 'green')} {needs}"
    else:
        sentence = f"{coloured('No table has these three.', 'red')} {needs}"
        if _could_be_rounded(a, b, c):
            sentence += " But they are so near that rounding to two decimals could explain it."
    return line, sentence, {"a": a, "b": b, "c": c, "lower": lower, "upper": upper, "can_occur": can_occur}


def _could_be_rounded(a: float, b: float, c: float) -> bool:
    if any(round(value, 2) != value for value in (a, b, c)):
        return False
    near_a, near_b = np.clip(np.add([*product((-0.005, 0, 0.005), repeat=2)], (a, b)), -1, 1).T
    return bool(
        cosviz.lower(near_a, near_b).min() <= c + 0.005 and c - 0.005 <= cosviz.upper(near_a, near_b).max()
    )


ColumnsExplorer = columns
TogetherExplorer = together
