"""One textbook index at a time: its picture, a search of it, and its rules before and after lifting."""

from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.data.bundled import on_sphere
from cosviz.drawing.angles import angle
from cosviz.drawing.markup import join, percent, tag
from cosviz.explorers.lifting import divisions
from cosviz.explorers.lifting.rules import DESCRIPTIONS, Rule
from cosviz.search import Found
from cosviz.textbook import INDEXES
from cosviz.widgets.controls import code_box, columns, how, keys, switch
from cosviz.widgets.explorer import Explorer, Table
from cosviz.widgets.settings import Choice, Number

_K = 10


class LiftingExplorer(Explorer):
    """Search 400 points with one of `cosviz.textbook.INDEXES`, from a `longitude` and a `latitude`."""

    _name = "lifting"

    index = Choice("ball-tree", "Index", {name: kind.label for name, kind in INDEXES.items()})
    longitude = Number(-18, "Longitude", -90, 90, 1)
    latitude = Number(14, "Latitude", -90, 90, 1)

    @property
    def points(self) -> Floats:
        """The points that are searched."""
        return divisions.points()

    @property
    def result(self) -> list[int]:
        """The ten points nearest to x."""
        return self._search()[0].indices.tolist()

    @property
    def code(self) -> str:
        return (
            "import cosviz\nfrom cosviz.textbook import INDEXES\n\n"
            "points = cosviz.explorers.LiftingExplorer().points\n"
            f"x = {self._x.tolist()}\n"
            f'result = INDEXES["{self.index}"](points).knn(x, k={_K}).indices.tolist()'
        )

    @property
    def _x(self) -> Floats:
        return on_sphere([self.longitude], [self.latitude])[0]

    def _search(self) -> tuple[Found, list[int]]:
        return self._memo("search", divisions.index_of(self.index)._search, self._x, _K, -np.inf, "mult")

    def _body(self) -> Markup:
        return join(
            self._part("indexes", switch, self, "index"),
            columns(self._division(), self._part("rules", _rules, self.index), widths="5fr 6fr"),
            self._part("source", _source, self.index),
        )

    def _division(self) -> Markup:
        (found, compared), points, label = self._search(), self.points, INDEXES[self.index].label
        globe = divisions.divided(self.index)[0].copy()
        globe.cap(self._x, angle(found.similarities[-1]), colour="x")
        globe.dots(points[compared], classes="cv-evaluated cv-compared")
        globe.handle(self._x, longitude="longitude", latitude="latitude", label="x")
        legend = {
            "cv-pivot": "a pivot z",
            "cv-evaluated cv-compared": "compared with x",
            "cv-x cv-as-area": f"the {_K} nearest",
            "cv-division cv-as-line": DESCRIPTIONS[self.index].lines,
        }
        caption = (
            f"To be sure of the {_K} nearest, it compares x with ",
            tag("b.cosviz-evaluated", found.evaluated),
            f" of the {len(points)} points, and skips ",
            tag("b.cosviz-pruning-rate", percent(found.pruning_rate)),
            ". Each other colour is one group. ",
            how("Drag x."),
        )

        def numbers() -> Table:
            was_compared = np.isin(np.arange(len(points)), compared)
            return ("d1", "d2", "d3", "compared"), np.column_stack((points, was_compared)).tolist()

        return self._figure("division", label, (globe, keys(legend)), caption, numbers)


def _rules(name: str) -> Markup:
    about = DESCRIPTIONS[name]
    return tag(
        "div.cv-stack",
        tag("p", about.division, tag("span.cv-muted", f" ({about.source})")),
        tag(
            "p.cv-muted",
            "The search wants the points in the pink cap: within a distance r of x or, the same thing, with "
            "a similarity of t or more. Below, z is a pivot, d is a distance such as the angle, and "
            "upper is the upper bound that two known similarities give.",
        ),
        map(_rule, about.rules),
    )


def _rule(rule: Rule) -> Markup:
    def line(kind: str, formula: str) -> Any:
        return tag("div", tag("small.cv-muted", kind), tag("span.cv-condition", formula))

    return tag(
        "div.cv-rule-card",
        tag("p", tag("b", f"{rule.name}. "), rule.given),
        tag(
            "div.cv-conditions",
            line("With distances, if", rule.with_distances),
            line("Lifted, if", rule.lifted),
        ),
        rule.needs_more
        and tag("p.cv-muted", "This needs more than the paper’s bound: the root halves an angle."),
    )


@cache
def _source(name: str) -> Markup:
    module = INDEXES[name].__module__.rpartition(".")[2]
    code = (files("cosviz.textbook") / f"{module}.py").read_text("utf-8")
    return tag("details", tag("summary", "Read this index’s code"), code_box("The index’s code", code))
