"""Page 02: a bound, or the gap between two, over all pairs of known similarities."""

import math
from collections.abc import Sequence, Set
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Bound, Floats, find_bound
from cosviz.drawing.intervals import says_nothing
from cosviz.drawing.markup import fixed, join, short, tag
from cosviz.drawing.theme import swatch
from cosviz.explorers.gaps import pictures, scenes
from cosviz.explorers.gaps.search import Searching
from cosviz.tightness.grid import TOLERANCE
from cosviz.tightness.landscape import SIDES, STATISTICS_GRID, Landscape
from cosviz.widgets.controls import (
    checkbox,
    columns,
    examples,
    how,
    prose,
    row,
    select,
    slider,
    statistic,
    switch,
)
from cosviz.widgets.explorer import Table, bound_code
from cosviz.widgets.exported import NeedsInstall
from cosviz.widgets.settings import FORMS_LABEL, BoundChoice, Choice, Flag, Number, bounds_shown

_ALONE = "none"
_EXAMPLES: dict[str, dict[str, Any]] = {
    "What a search pays": {"bound": "mult-lb1", "side": "upper", "a": 0.9, "b": 0.3},
    "The paper’s example": {"bound": "euclidean", "values": "clamped", "a": 0.5, "b": 0.5},
    "Euclidean’s worst": {"bound": "euclidean", "against": _ALONE, "start": -1, "a": -1, "b": -1},
    "Neither wins": {"bound": "euclidean", "against": "mult-lb1", "a": 0.95, "b": 0.75},
    "The best cheap bound": {"bound": "mult-lb1", "a": 1, "b": 0.8},
}


class GapsExplorer(Searching):
    """Map `bound`, or its gap to `against` ("none" for the bound alone), with a point at `a`, `b`.

    `side` is "lower" or "upper"; the square runs from `start` (0 or -1) to 1; `values` is "raw" or "clamped".
    The `surface` shows the "gap" or both "sheets". With `data`, the map shows where a search asks its bound.
    """

    _name = "gaps"

    against = BoundChoice("mult", "Compared with", {_ALONE: "nothing"})
    side = Choice("lower", "Side", {side: side.capitalize() for side in SIDES})
    start = Choice(0, "Similarities", {0: "0 to 1", -1: "−1 to 1"})
    values = Choice("raw", "Values", {"raw": "Raw", "clamped": "Clamped to ±1"})
    a = Number(0.5, "sim(x,z)")
    b = Number(0.5, "sim(z,y)")
    surface = Choice("gap", "Surface", {"gap": "The gap", "sheets": "Both bounds"})
    forms = Flag(False, FORMS_LABEL)

    @property
    def result(self) -> dict[str, float]:
        """The value at the point, and the mean and the largest on a 401 × 401 grid."""
        statistics = self._landscape.statistics
        here = float(self._landscape.at(self.a, self.b))
        return {"here": here, "mean": statistics.mean, "largest": statistics.largest}

    @property
    def code(self) -> str:
        def limit(bound: Any) -> str:
            clamp = ".clip(-1, 1)" if self.values == "clamped" else ""
            return f"cosviz.{self.side}(a, b, {bound_code(bound)}){clamp}"

        largest = "grid.max()" if self.against == _ALONE else "max(grid.max(), grid.min(), key=abs)"
        terms = [limit(bound) for bound in (self.against, self.bound) if bound != _ALONE]
        dots = f"{self._asks_code}  # the dots\n\n" if self._has_data else ""
        return (
            f"import numpy as np\nimport cosviz\n\n{dots}"
            f"def value(a, b):\n    return {' - '.join(terms if self.side == 'lower' else terms[::-1])}\n\n"
            f"axis = np.linspace({self.start}, 1, {STATISTICS_GRID})\n"
            "grid = value(*np.meshgrid(axis, axis))\n"
            f"a, b = {self._text('a')}, {self._text('b')}\n"
            f'result = {{"here": value(a, b), "mean": grid.mean(), "largest": {largest}}}'
        )

    @property
    def _landscape(self) -> Landscape:
        against = None if self.against == _ALONE else self.against
        return self._memo(
            "landscape", Landscape, self.bound, against, self.side, self.start, self.values == "clamped"
        )

    @property
    def _is_flat(self) -> bool:
        statistics = self._landscape.statistics
        return statistics.high - statistics.low < TOLERANCE

    def _settle(self, changed: Set[str]) -> None:
        if self._has_data and changed & {"data", "size", "dimension", "seed"}:
            if "side" not in self._named:
                self.side = "upper"  # the one that a search asks
            if "start" not in self._named:
                with suppress(NeedsInstall):  # on the static site, a link may lead on to data that works
                    self.start = self.asks.start
        if min(self.a, self.b) < self.start:
            if "start" in changed:
                self.a, self.b = max(self.a, self.start), max(self.b, self.start)
            else:
                self.start = -1

    def _link(self) -> dict[str, str | None]:
        """Data brings a side and a square of its own, so a link to it says which are meant."""
        link = super()._link()
        if self._has_data and any(link.values()):
            link |= {"side": self.side, "start": str(self.start)}
        return link

    def _body(self) -> Markup:
        sliders = slider(self, "a", low=self.start), slider(self, "b", low=self.start)
        data = tag(
            "div.cv-stack",
            self._part("data", lambda: row(self._data_controls())),
            self._data_account(folded=True),
        )
        return tag(
            "div.cv-stack.cv-gaps",
            self._part("choices", self._choices),
            tag("div.cv-views", self._map(), tag("p.cv-reading", self._meaning()), self._surface()),
            self._part("examples", _examples),
            tag("details", tag("summary", "Show on the map where a search asks"), data, open=self._has_data),
            tag(
                "div.cv-section.cv-stack",
                _BEHIND_THE_MAP,
                columns(tag("div.cv-stack", self._at_point(), sliders), self._section()),
            ),
            self._part("all bounds", self._all_bounds, element="div.cv-section.cv-stack"),
        )

    def _choices(self) -> Markup:
        surface = self.against != _ALONE and switch(self, "surface")
        return row(select(self, "bound"), select(self, "against"), switch(self, "side"), surface)

    def _all_bounds(self) -> Markup:
        choices = row(switch(self, "start"), switch(self, "values"), self._statistics())
        return join(_ALL_BOUNDS, choices, self._small_maps(), row(checkbox(self, "forms")))

    def _about(self, name: str = "") -> str:
        name, clamped = name or find_bound(self.bound).label, ", clamped" * (self.values == "clamped")
        if self.against == _ALONE:
            return f"{name}’s {self.side} limit for sim(x,y){clamped}"
        return f"{name}’s gap to {find_bound(self.against).label}, on the {self.side} side{clamped}"

    def _map(self) -> Markup:
        statistics, is_gap = self._landscape.statistics, self.against != _ALONE
        chart = self._memo("heat", pictures.heat_map, self._landscape, lines=not self._has_data).copy()
        caption: list[Any] = [f"The brighter, the {'looser' if is_gap else 'higher'}. "]
        if self._has_data:
            self._mark_asks(chart)
            caption += self._verdict(), " "
        elif statistics.low < -TOLERANCE < TOLERANCE < statistics.high:
            caption.append("The thick line is 0. ")
        chart.rule(x=self.a, y=self.b, colour="#fff", dashed=True)
        if not self._is_flat:
            peak = statistics.largest_at
            # It opens out around the knob, which would hide it.
            size = 38 if math.dist(chart.place(*peak), chart.place(self.a, self.b)) < 14 else 14
            chart.dots(*peak, ring=True, size=size, colour="#d9480f", width=3, classes="cv-peak")
            caption.append(f"The ring marks the largest {'gap' if is_gap else 'limit'}.")
        chart.handle(self.a, self.b, x="a", y="b", anywhere=True, colour="z", classes="cosviz-crosshair")
        return self._figure("map", self._about(), chart, caption, self._numbers)

    def _surface(self) -> Markup:
        landscape, as_sheets = self._landscape, self.surface == "sheets" and self.against != _ALONE
        plot = self._plot("surface", scenes.sheets if as_sheets else scenes.relief, landscape)
        drawing = scenes.with_point(plot, landscape, self.a, self.b, as_sheets=as_sheets)
        title = "The same map, as a surface"
        caption: Any = "Height and colour show the same. ", how("Drag the point, or beside it to turn.")
        if as_sheets:
            top, other = (join(swatch(bound), bound.label) for bound in landscape.from_the_top)
            title = f"Both {self.side} limits, as sheets"
            caption = top, " is the sheet with the net, ", other, " the other. ", how("Drag to turn.")
        return self._figure("surface", title, drawing, caption, self._numbers, saved_as=self._about())

    def _at_point(self) -> Markup:
        where = f"sim(x,z) = {fixed(self.a)} and sim(z,y) = {fixed(self.b)}"
        return self._figure(
            "crosshair",
            f"Here sim(x,y) is at {'least' if self.side == 'lower' else 'most'} …",
            pictures.at_point(self._landscape, self.a, self.b),
            numbers=lambda: self._limits(np.array([self.b])),
            saved_as=f"{self.side.capitalize()} limits at {where}",
        )

    def _section(self) -> Markup:
        title = f"{self.side.capitalize()} limits at sim(x,z) = {fixed(self.a)}"
        return self._figure(
            "section",
            title,
            pictures.cross_section(self._landscape, self.a, self.b),
            self.against != _ALONE and "The shaded part is the gap.",
            lambda: self._limits(pictures.section_points(self._landscape)),
        )

    def _small_maps(self) -> Markup:
        bounds = [each for each in bounds_shown(self.forms, self.bound) if each.name != self.against]
        title = self._about("Every bound")
        return self._figure(
            "all-bounds",
            title,
            pictures.small_maps(self._landscape, *bounds),
            (
                f"In each square, sim(x,z) runs across and sim(z,y) up, from {short(self.start)} to 1. ",
                how("Click one to see it large, above."),
            ),
            lambda: self._numbers(bounds, pictures.SMALL_POINTS),
        )

    def _numbers(self, bounds: Sequence[Bound] = (), points: int = pictures.POINTS) -> Table:
        rows = []
        for bound in bounds or [find_bound(self.bound)]:
            axis, values = replace(self._landscape, bound=bound).grid(points)
            cells = zip(*(grid.ravel().tolist() for grid in (*np.meshgrid(axis, axis), values)), strict=True)
            rows += [(bound.name, *cell) for cell in cells]
        what = f"{self.side} limit" if self.against == _ALONE else "gap"
        return ("bound", "sim(x,z)", "sim(z,y)", what), rows

    def _limits(self, points: Floats) -> Table:
        bounds = self._landscape.bounds
        limits = (self._landscape.limit(bound, self.a, points) for bound in bounds)
        return ("sim(z,y)", *(bound.name for bound in bounds)), zip(points, *limits, strict=True)

    def _statistics(self) -> Markup:
        statistics, what = self._landscape.statistics, "limit" if self.against == _ALONE else "gap"
        at = "everywhere" if self._is_flat else "at ({}, {})".format(*map(short, statistics.largest_at))
        grid, name = f"over {STATISTICS_GRID} × {STATISTICS_GRID} points", find_bound(self.bound).label
        where = tag("span.cosviz-where", at)
        return join(
            statistic(f"{name}’s mean {what}", fixed(statistics.mean, 4), grid, classes="cosviz-mean"),
            statistic(f"Its largest {what}", fixed(statistics.largest, 4), where, classes="cosviz-largest"),
        )

    def _meaning(self) -> Markup:
        landscape, here = self._landscape, self.result["here"]
        name, *others = (bound.label for bound in landscape.bounds)
        limits = [fixed(landscape.limit(bound, self.a, self.b)) for bound in landscape.bounds]
        promise = f"Here {name} says that sim(x,y) is at {'least' if self.side == 'lower' else 'most'} "
        number = tag("b.cosviz-here", fixed(here, 4))
        if not others:
            in_vain = says_nothing(here) and " Every similarity lies between −1 and 1, so that says nothing."
            return join(promise, number, ".", in_vain)
        is_looser, is_tighter = landscape.statistics.high > TOLERANCE, landscape.statistics.low < -TOLERANCE
        if is_looser and is_tighter:
            overall = f"Neither wins everywhere: where the gap is negative, {name} is the tighter one."
        elif is_looser or is_tighter:
            overall = f"{name} never {'beats' if is_looser else 'loses to'} {others[0]}."
        else:
            overall = "They agree on the whole map, up to rounding."
        both = f"{promise}{limits[0]}, and {others[0]} says {limits[1]}."
        return join(both, " The gap is ", number, f". {overall}")


def _examples() -> Markup:
    return examples(_EXAMPLES, against="mult", side="lower", start=0, values="raw")


_BEHIND_THE_MAP = prose(
    "Behind the map",
    "A limit is one end of a bar on the last page, and the gap is the distance between two limits. The paper "
    "compares the lower ones. A search needs the upper side: it may skip y only if even the most that "
    "sim(x,y) can be is too little. The looser bounds’ upper limits are cosviz’s own.",
)
_ALL_BOUNDS = prose(
    "Every bound side by side",
    "The three with “LB” in their name need no square root, so the paper calls them cheap.",
    "Similarities from 0 to 1 are enough for pictures, whose pixels are never negative. Other vectors need "
    "the range from −1. A limit beyond ±1 is true but says nothing; “Clamped” cuts it off there, so that "
    "only the part of the gap that matters is left.",
)
