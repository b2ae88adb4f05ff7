"""A real search's asks on the map, and why a gap costs it prunes on some data and none on other."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Bound, find_bound, upper
from cosviz.drawing.markup import join, percent, tag
from cosviz.drawing.pictures import Chart
from cosviz.explorers.gaps import pictures
from cosviz.explorers.gaps.asks import Asks, asks_of
from cosviz.tightness.landscape import Landscape
from cosviz.widgets.controls import preset, row, select
from cosviz.widgets.data_explorer import NO_DATA, DataChoice, DataExplorer
from cosviz.widgets.explorer import Table, bound_code
from cosviz.widgets.settings import BoundChoice
from cosviz.widgets.story import StoryFigure

_ASKED, _KEPT, _MISSED = "#aab2bb", "#4dabf7", "#ff4d6d"
_LEAST, _MOST = 1e-7, 5
_SEARCHES: dict[str, dict[str, Any]] = {
    "Search the cities": {"data": "cities"},
    "Search in 12 dimensions": {"data": "uniform", "size": 20_000, "dimension": 12},
}


class Searching(DataExplorer):
    """What an explorer needs to show a search on its map."""

    data = DataChoice(NO_DATA)
    bound = BoundChoice("euclidean", "Bound")

    @property
    def asks(self) -> Asks:
        """sim(x,z), sim(z,y), the threshold and whether Mult prunes, for a sample of a search's asks."""
        if not self._has_data:
            return Asks(*np.empty((3, 0)), np.empty(0, bool))
        return self._memo("asks", asks_of, self.dataset.vectors, self.seed)

    @property
    def _asks_code(self) -> str:
        data = self._data_code if self._has_data else "data = None  # or cosviz.load(…)"
        return f"{data}\na, b, threshold, pruned = cosviz.explorers.AsksExplorer(data, seed={self.seed}).asks"

    def _export_states(self) -> Iterator[dict[str, Any]]:
        yield from ({"data": name} for name in ("cities", "words", "fashion", "uniform", "clustered"))

    def _mark_asks(self, chart: Chart) -> None:
        a, b, _, pruned = asks = self.asks
        missed, name = asks.missed_by(self.bound), find_bound(self.bound).label
        for chosen, colour, size, label in (
            (~pruned, _ASKED, 1.8, "asked in vain"),
            (pruned & ~missed, _KEPT, 3, "pruned"),
            (missed, _MISSED, 4.5, f"pruned by Mult, missed by {name}"),
        ):
            chart.dots(a[chosen], b[chosen], size=size, colour=colour, label=label)

    def _verdict(self) -> Markup:
        asks, name = self.asks, find_bound(self.bound).label
        asked = f"Of {len(asks.a):,} sampled asks on {self.dataset.name}, Mult prunes at "
        if not asks.pruned.any():
            return join(asked, f"none, so {name} has nothing to miss.")
        missed = percent(asks.missed_by(self.bound).sum() / asks.pruned.sum())
        return join(
            asked, f"{asks.pruned.sum():,}. {name} would miss ", tag("b.cosviz-missed", missed), " of those."
        )


class AsksExplorer(StoryFigure, Searching):
    """Where a VP-tree search in `data` asks its bound, and which of Mult's prunes `bound` would miss."""

    _name = "asks"

    @property
    def result(self) -> dict[str, int]:
        """How many of the sampled asks Mult prunes at, and how many of those `bound` would miss."""
        return {"pruned": int(self.asks.pruned.sum()), "missed": int(self.asks.missed_by(self.bound).sum())}

    @property
    def code(self) -> str:
        return (
            f"import cosviz\n\n{self._asks_code}\n"
            f"missed = pruned & (cosviz.upper(a, b, {bound_code(self.bound)}) >= threshold)\n"
            'result = {"pruned": pruned.sum(), "missed": missed.sum()}'
        )

    def _body(self) -> Markup:
        asks, name, has_data = self.asks, find_bound(self.bound).label, self._has_data
        start = asks.start if has_data else -1
        gaps = Landscape(self.bound, "mult", "upper", start).grid(pictures.POINTS)[1]
        chart = pictures.heat_map(start, gaps, title=f"{name}’s gap, on the upper side", lines=False)
        self._mark_asks(chart)
        race, typical = _gap_against_room(asks, self.bound)
        sentence = (
            (self._verdict(), typical) if has_data else "Where on this map will a search ask? Start one."
        )
        searches = (
            preset(words, chosen=search.items() <= self._values().items(), **search)
            for words, search in _SEARCHES.items()
        )
        return self._framed(
            "Where a search asks",
            f"Where a search asks, and what {name} would miss",
            (self._picture("asks", chart), self._picture("race", race)),
            sentence,
            self._numbers
            if has_data
            else lambda: (("series", "sim(x,z)", "sim(z,y)", "gap"), chart.numbers()[1]),
            row(searches, select(self, "bound"), self._data_controls()),
            self._data_account(folded=True),
        )

    def _numbers(self) -> Table:
        header = "sim(x,z)", "sim(z,y)", "threshold", "Mult prunes", f"{find_bound(self.bound).label} misses"
        return header, zip(
            *(each.tolist() for each in (*self.asks, self.asks.missed_by(self.bound))), strict=True
        )


def _gap_against_room(asks: Asks, bound: str | Bound) -> tuple[Chart, str]:
    """Each of Mult's prunes, by how far Mult is under the threshold and how far the bound is above Mult."""
    a, b, threshold, _ = (each[asks.pruned] for each in asks)
    room, gap, missed = (
        threshold - upper(a, b),
        upper(a, b, bound) - upper(a, b),
        asks.missed_by(bound)[asks.pruned],
    )
    ends, ticks = (_LEAST, _MOST), {1e-6: "10⁻⁶", 1e-4: "0.0001", 0.01: "0.01", 1: "1"}
    labels = "room under the threshold", "gap"
    chart = Chart(
        ends,
        ends,
        *labels,
        title="Each of Mult’s prunes",
        x_ticks=ticks,
        y_ticks=ticks,
        log="xy",
        size=(400, 360),
    )
    chart.region((_LEAST, _LEAST, _MOST), (_LEAST, _MOST, _MOST), colour=_MISSED)
    for chosen, colour in ((~missed, _KEPT), (missed, _MISSED)):
        chart.dots(room[chosen].clip(*ends), gap[chosen].clip(*ends), size=4, colour=colour)
    chart.text(2 * _LEAST, 1, "missed: the gap is larger", anchor="start", colour="red")
    chart.text(_MOST, 3 * _LEAST, "still pruned", anchor="end", colour="blue")
    if not len(a):
        return chart, ""
    gap, room = (
        np.format_float_positional(np.median(each).round(9) + 0, 2, fractional=False, trim="-")
        for each in (gap, room)
    )
    return chart, f" A typical prune has {room} of room, and the gap there is {gap}."
