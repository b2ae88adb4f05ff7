"""The paper's maps of the bounds: Figures 1, 2 and 4."""

from collections.abc import Callable
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.drawing.markup import fixed, join, short, tag
from cosviz.figures.paper.panels import figure_1, figure_2, figure_4
from cosviz.tightness.landscape import Landscape
from cosviz.widgets.controls import how, row, switch
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.exported import at_export
from cosviz.widgets.settings import SQUARES, Choice

_FIGURES: dict[str, tuple[Callable[..., Any], int, str]] = {
    "figure-1": (figure_1, -1, "Figure 1: the Euclidean bound against the Arccos bound"),
    "figure-2": (figure_2, 0, "Figure 2: the six lower bounds"),
    "figure-4": (figure_4, 0, "Figure 4: what the simplified bounds give away"),
}


class FiguresExplorer(Explorer):
    """Figures 1, 2 and 4. `square` is "paper", "positive" or "whole"; `values` is "clamped" or "raw"."""

    _name = "figures"
    _secondary = True

    square = Choice(
        "paper", "Square", {"paper": "As in the paper", "positive": SQUARES[0], "whole": SQUARES[-1]}
    )
    values = Choice("clamped", "Values", {"clamped": "Clamped at −1", "raw": "Raw"})

    @property
    def result(self) -> list[list[float]]:
        """For each figure, the mean of each of its panels."""
        return [[float(np.mean(panel.z)) for panel in self._drawn(name).data] for name in _FIGURES]

    @property
    def code(self) -> str:
        calls = "".join(
            "    figures.{}(start={}, clamped={}),\n".format(draw.__name__, *self._arguments(name))
            for name, (draw, *_) in _FIGURES.items()
        )
        return (
            f"from cosviz import figures\n\ndrawn = [\n{calls}]\n"
            "result = [[panel.z.mean() for panel in figure.data] for figure in drawn]"
        )

    def _arguments(self, name: str) -> tuple[int, bool]:
        return {"positive": 0, "whole": -1}.get(self.square, _FIGURES[name][1]), self.values == "clamped"

    def _drawn(self, name: str) -> Any:
        return self._memo(name, _FIGURES[name][0], *self._arguments(name))

    def _body(self) -> Markup:
        about_1 = self._memo("leads", _about_1, self.values == "clamped")
        captions = {"figure-1": about_1, "figure-2": self._about_2(), "figure-4": self._about_4()}
        values = (
            " Each bound is cut off at −1."
            if self.values == "clamped"
            else " Values are raw: none is cut off."
        )
        figures = []
        for name, (draw, _, title) in _FIGURES.items():
            plot = self._plot(name, draw, *self._arguments(name), classes="cv-panels")
            figures.append(
                tag(
                    "div.cv-section",
                    self._figure(
                        name, title, plot, (captions[name], values, how(" Point at a map to read it."))
                    ),
                )
            )
        return join(row(switch(self, "square"), switch(self, "values")), figures)

    def _about_2(self) -> str:
        shares = ", ".join(
            f"{panel.name} {np.mean(panel.z > 0):.0%}" for panel in self._drawn("figure-2").data
        )
        return (
            f"Higher is better. The share of the square on which a bound proves sim(x,y) positive: {shares}."
        )

    def _about_4(self) -> str:
        means = ", ".join(
            f"{panel.name} {fixed(panel.z.mean(), 2)}" for panel in self._drawn("figure-4").data
        )
        return (
            f"Darker is better. Mean {self.values} gap on {SQUARES[self._arguments('figure-4')[0]]}: {means}."
        )


@at_export("the largest leads", live=True)
def _about_1(clamped: bool) -> str:
    def lead(start: int) -> str:
        found = Landscape("euclidean", "arccos", "lower", start, clamped).statistics
        return "{}, at ({}, {})".format(*map(short, (found.largest, *found.largest_at)))

    return (
        f"On [0, 1]² Arccos leads by up to {lead(0)}; on [−1, 1]² by up to {lead(-1)}, where "
        "only Arccos knows that two opposites of z are equal. Isolines are 0.1 apart."
    )
