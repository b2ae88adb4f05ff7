"""Page 02: a bound, or the gap between two, over all pairs of known similarities."""

from collections.abc import Set
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS, Floats, find_bound
from cosviz.drawing.intervals import says_nothing
from cosviz.drawing.markup import fixed, join, short, tag
from cosviz.explorers.gaps import pictures
from cosviz.figures import maps
from cosviz.tightness.grid import TOLERANCE
from cosviz.tightness.landscape import SIDES, STATISTICS_GRID, Landscape
from cosviz.widgets.controls import columns, examples, how, prose, row, select, slider, statistic, switch
from cosviz.widgets.explorer import Explorer, Table, bound_code
from cosviz.widgets.settings import BoundChoice, Choice, Number

_ALONE = "none"
_EXAMPLES: dict[str, dict[str, Any]] = {
    "What a search pays": {"bound": "mult-lb1", "against": "mult", "side": "upper", "a": 0.9, "b": 0.3},
    "The paper’s example": {
        "bound": "euclidean",
        "against": "arccos",
        "values": "clamped",
        "a": 0.5,
        "b": 0.5,
    },
    "Euclidean’s worst": {"bound": "euclidean", "against": _ALONE, "start": -1, "a": -1, "b": -1},
    "Neither wins": {"bound": "euclidean", "against": "mult-lb1", "a": 0.95, "b": 0.75},
    "The best cheap bound": {"bound": "mult-lb1", "against": "mult", "a": 1, "b": 0.8},
}


class GapsExplorer(Explorer):
    """Map `bound`, or its gap to `against` ("none" for the bound alone), with a crosshair at `a`, `b`.

    `side` is "lower" or "upper"; the square runs from `start` (0 or -1) to 1; `values` is "raw" or "clamped".
    """

    _name = "gaps"

    bound = BoundChoice("euclidean", "Bound")
    against = BoundChoice("mult", "Compared with", {_ALONE: "nothing"})
    side = Choice("lower", "Side", {side: side.capitalize() for side in SIDES})
    start = Choice(0, "Similarities", {0: "0 to 1", -1: "−1 to 1"})
    values = Choice("raw", "Values", {"raw": "Raw", "clamped": "Clamped to ±1"})
    a = Number(0.5, "sim(x,z)")
    b = Number(0.5, "sim(z,y)")

    @property
    def result(self) -> dict[str, float]:
        """The value under the crosshair, and the mean and the largest on a 401 × 401 grid."""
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
        return (
            "import numpy as np\nimport cosviz\n\n"
            f"def value(a, b):\n    return {' - '.join(terms if self.side == 'lower' else terms[::-1])}\n\n"
            f"axis = np.linspace({self.start}, 1, {STATISTICS_GRID})\n"
            "grid = value(*np.meshgrid(axis, axis))\n"
            f"a, b = {self._text('a')}, {self._text('b')}\n"
            f'result = {{"here": value(a, b), "mean": grid.mean(), "largest": {largest}}}'
        )

    @property
    def _choices(self) -> tuple[Any, ...]:
        against = None if self.against == _ALONE else self.against
        return self.bound, against, self.side, self.start, self.values == "clamped"

    @property
    def _landscape(self) -> Landscape:
        return self._memo("landscape", Landscape, *self._choices)

    @property
    def _is_flat(self) -> bool:
        statistics = self._landscape.statistics
        return statistics.high - statistics.low < TOLERANCE

    def _settle(self, changed: Set[str]) -> None:
        if min(self.a, self.b) < self.start:
            if "start" in changed:
                self.a, self.b = max(self.a, self.start), max(self.b, self.start)
            else:
                self.start = -1

    def _body(self) -> Markup:
        beside = tag("div.cv-stack", self._crosshair(), self._controls())
        whole = tag("div.cv-stack", self._statistics(), self._section())
        return tag(
            "div.cv-stack.cv-gaps",
            columns(self._map(), beside, widths="11fr 13fr"),
            tag(
                "div.cv-section.cv-stack", _THE_WHOLE_MAP, columns(self._surface(), whole, widths="11fr 13fr")
            ),
            tag("div.cv-section", columns(_ALL_BOUNDS, self._small_maps(), widths="11fr 13fr")),
        )

    @property
    def _title(self) -> str:
        return self._about(find_bound(self.bound).label)

    def _about(self, name: str) -> str:
        if self.against == _ALONE:
            return f"{name}’s {self.side} limit for sim(x,y)"
        return f"{name}’s gap to {find_bound(self.against).label}, on the {self.side} side"

    def _map(self) -> Markup:
        statistics = self._landscape.statistics
        chart = pictures.heat_map(
            self.start, self._memo("values", Landscape.grid, self._landscape, pictures.POINTS)[1]
        )
        chart.rule(x=self.a, y=self.b, colour="#fff", dashed=True)
        if not self._is_flat:
            chart.dots(*statistics.largest_at, ring=True, colour="#d9480f", width=3, classes="cv-peak")
        chart.handle(self.a, self.b, x="a", y="b", anywhere=True, colour="z", classes="cosviz-crosshair")
        drawing = self._picture("map", chart)
        name = find_bound(self.bound).label
        caption = (
            f"The brighter, the {'higher the limit' if self.against == _ALONE else f'looser {name}'} is. ",
            "Values beyond ±1 are cut off first. " * (self.values == "clamped"),
            "Each line joins equal values, and the ring marks the largest. " * (not self._is_flat),
            "The thick line is 0. " * (statistics.low < -TOLERANCE < TOLERANCE < statistics.high),
            how("Drag the crosshair."),
        )
        return self._figure(
            "map", self._title, drawing, caption, lambda: self._numbers([self.bound], pictures.POINTS)
        )

    def _crosshair(self) -> Markup:
        landscape = self._landscape
        where = f"sim(x,z) = {fixed(self.a)} and sim(z,y) = {fixed(self.b)}"
        return self._figure(
            "crosshair",
            f"Here sim(x,y) is at {'least' if self.side == 'lower' else 'most'} …",
            pictures.at_point(landscape, self.a, self.b),
            self._meaning(self.result["here"]),
            lambda: self._limits(np.array([self.b])),
            saved_as=f"{self.side.capitalize()} limits at {where}",
        )

    def _surface(self) -> Markup:
        surface = self._plot("surface", maps.bound_surface, *self._choices)
        caption = (
            "Height and colour show the same value. ",
            how("Turn it by dragging, or with the arrow keys."),
        )
        return self._figure("surface", "The map as a surface", surface, caption, saved_as=self._title)

    def _small_maps(self) -> Markup:
        return self._figure(
            "all-bounds",
            self._about("Every bound"),
            self._part("all-bounds", pictures.small_maps, self._landscape, *BOUNDS.values()),
            (
                f"In each square, sim(x,z) runs across and sim(z,y) up, from {short(self.start)} to 1. ",
                how("Click one to see it large."),
            ),
            lambda: self._numbers(list(BOUNDS), pictures.SMALL_POINTS),
        )

    def _numbers(self, bounds: list[Any], points: int) -> Table:
        rows = []
        for bound in bounds:
            axis, values = Landscape(bound, *self._choices[1:]).grid(points)
            cells = zip(*(grid.ravel().tolist() for grid in (*np.meshgrid(axis, axis), values)), strict=True)
            rows += [(find_bound(bound).name, *cell) for cell in cells]
        return ("bound", "sim(x,z)", "sim(z,y)", "value"), rows

    def _limits(self, points: Floats) -> Table:
        bounds = self._landscape.bounds
        limits = (self._landscape.limit(bound, self.a, points) for bound in bounds)
        return ("sim(z,y)", *(bound.name for bound in bounds)), zip(points, *limits, strict=True)

    def _section(self) -> Markup:
        return self._figure(
            "section",
            f"{self.side.capitalize()} limits along sim(z,y), at sim(x,z) = {fixed(self.a)}",
            pictures.cross_section(self._landscape, self.a, self.b),
            (
                f"The dashed upright line marks sim(z,y) = {fixed(self.b)}. ",
                self.against != _ALONE and "The shaded part is the gap.",
            ),
            lambda: self._limits(pictures.section_points(self._landscape)),
        )

    def _controls(self) -> Markup:
        return join(
            row(select(self, "bound"), select(self, "against")),
            tag("div.cv-row.cv-sides", switch(self, "side"), tag("p", _WHY_THIS_SIDE[self.side])),
            tag("div", slider(self, "a", low=self.start), slider(self, "b", low=self.start)),
            self._part("examples", _examples),
            row(switch(self, "start"), switch(self, "values")),
        )

    def _statistics(self) -> Markup:
        result, what = self.result, "limit" if self.against == _ALONE else "gap"
        largest_at = self._landscape.statistics.largest_at
        where = tag(
            "span.cosviz-where", "everywhere" if self._is_flat else "at ({:g}, {:g})".format(*largest_at)
        )
        grid = f"over {STATISTICS_GRID} × {STATISTICS_GRID} points"
        return row(
            statistic(f"Mean {what}", fixed(result["mean"], 4), grid, classes="cosviz-mean"),
            statistic(f"Largest {what}", fixed(result["largest"], 4), where, classes="cosviz-largest"),
        )

    def _meaning(self, here: float) -> Markup:
        name, number = find_bound(self.bound).label, tag("b.cosviz-here", fixed(here, 4))
        if self.against == _ALONE:
            in_vain = says_nothing(here) and " Every similarity lies between −1 and 1, so that says nothing."
            return join(f"Here {name}’s limit is ", number, ".", in_vain)
        other, statistics = find_bound(self.against).label, self._landscape.statistics
        is_looser, is_tighter = statistics.high > TOLERANCE, statistics.low < -TOLERANCE
        if is_looser and is_tighter:
            overall = f"Neither wins everywhere: where the gap is negative, {name} is the tighter one."
        elif is_looser or is_tighter:
            overall = f"It is nowhere {'tighter' if is_looser else 'looser'} on this map."
        else:
            overall = "They agree on the whole map, up to rounding."
        verdict = "as tight as" if abs(here) <= TOLERANCE else "looser than" if here > 0 else "tighter than"
        return join("The gap, shaded, is ", number, f": here {name} is {verdict} {other}. {overall}")


def _examples() -> Markup:
    return examples(_EXAMPLES, side="lower", start=0, values="raw")


_WHY_THIS_SIDE = {
    "lower": "The paper compares lower limits. A search needs the upper side: it may skip y only if "
    "even the most that sim(x,y) can be is too little.",
    "upper": "A search skips y if even this limit is too little, so a gap means extra work. "
    "The looser upper limits are cosviz’s own, not the paper’s.",
}
_THE_WHOLE_MAP = prose(
    "The whole map",
    "Pixels are never negative, so the similarities of pictures run from 0 to 1 only. Other vectors need "
    "the range from −1. A limit beyond ±1 is true but says nothing; “Clamped” cuts it off there, so that "
    "only the part of the gap that matters is left.",
)
_ALL_BOUNDS = prose(
    "Every bound side by side",
    "All the maps share one colour scale. Arccos and Mult-variant are other ways to write Mult, so those "
    "three look alike.",
)
