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
            return Asks(np.empty(0), np.empty(0), np.empty(0), np.empty(0, bool))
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
        asked = f"Of {len(asks.a):,} sampled asks, Mult prunes at "
        if not (prunes := asks.pruned.sum()):
            return join(asked, f"none, so {name} has nothing to miss.")
        missed = tag("b.cosviz-missed", percent(asks.missed_by(self.bound).sum() / prunes))
        return join(asked, f"{prunes:,}. {name} would miss ", missed, " of those.")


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
        name, start = find_bound(self.bound).label, self.asks.start if self._has_data else -1
        gaps = Landscape(self.bound, "mult", "upper", start)
        chart = pictures.heat_map(gaps, f"{name}’s gap, on the upper side", lines=False)
        self._mark_asks(chart)
        race, typical = _gap_against_room(self.asks, self.bound)
        other = tag("div.cv-stack", row(self._data_controls()), self._data_account(folded=True))
        state = self._values().items()
        searches = (preset(words, chosen=each.items() <= state, **each) for words, each in _SEARCHES.items())
        return self._framed(
            "Start a search",
            f"Where a search asks, and what {name} would miss",
            (chart, race),
            join(self._verdict(), typical)
            if self._has_data
            else "Where on this map will it ask? Guess first.",
            self._numbers if self._has_data else chart.numbers,
            row(searches, select(self, "bound")),
            tag("details", tag("summary", "Choose the data"), other, open=self._has_data),
        )

    def _numbers(self) -> Table:
        columns = (each.tolist() for each in (*self.asks, self.asks.missed_by(self.bound)))
        return ("sim(x,z)", "sim(z,y)", "threshold", "pruned", "missed"), zip(*columns, strict=True)


def _gap_against_room(asks: Asks, bound: str | Bound) -> tuple[Chart, str]:
    """Each of Mult's prunes, by how far Mult is under the threshold and how far the bound is above Mult."""
    a, b, threshold = (each[asks.pruned] for each in asks[:3])
    missed = asks.missed_by(bound)[asks.pruned]
    room, gap = threshold - upper(a, b), upper(a, b, bound) - upper(a, b)
    ends, ticks = (_LEAST, _MOST), {1e-6: "10⁻⁶", 1e-4: "10⁻⁴", 0.01: "0.01", 1: "1"}
    frame: Any = {"title": "Each of Mult’s prunes", "x_ticks": ticks, "y_ticks": ticks, "size": (400, 385)}
    chart = Chart(ends, ends, "room under the threshold", "gap", log="xy", **frame)
    chart.region((_LEAST, _LEAST, _MOST), (_LEAST, _MOST, _MOST), colour=_MISSED)
    for chosen, colour in ((~missed, _KEPT), (missed, _MISSED)):
        chart.dots(room[chosen].clip(*ends), gap[chosen].clip(*ends), size=4, colour=colour)
    chart.text(2 * _LEAST, 2.2, "missed: more gap than room", anchor="start", colour="red")
    chart.text(_MOST, 3 * _LEAST, "still pruned", anchor="end", colour="blue")
    if not len(a):
        return chart, ""
    typical = (np.median(each).round(9) + 0 for each in (a, b, room, gap))
    texts = (np.format_float_positional(each, 2, fractional=False, trim="-") for each in typical)
    sentence = " A typical prune is at ({}, {}), with {} of room against a gap of {}.".format(*texts)
    return chart, sentence.replace("-", "−")
