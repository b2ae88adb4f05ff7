"""Where many real triples lie within their intervals, and what a search can make of that."""

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats, lower, upper
from cosviz.drawing.markup import fixed, join, percent, tag
from cosviz.drawing.pictures import Chart
from cosviz.tightness.triples import TRIPLES, Triples, random_triples
from cosviz.widgets.controls import preset, row
from cosviz.widgets.data_explorer import DataExplorer
from cosviz.widgets.explorer import Table
from cosviz.widgets.settings import Number
from cosviz.widgets.story import StoryFigure, word

_FEW, _SIZE = 12, (400, 330)
_SETS = {"Cities": "cities", "Pictures": "fashion", "Words": "words"}


class TriplesExplorer(StoryFigure, DataExplorer):
    """Random triples of rows of `data`, and how many of them Mult shows to lie under a `threshold`."""

    _name = "triples"

    threshold = Number(0.6, "Threshold")

    @property
    def similarities(self) -> tuple[Floats, Floats, Floats]:
        """sim(x,z), sim(z,y) and sim(x,y) of each triple."""
        return self._triples[1:]

    @property
    def result(self) -> dict[str, float]:
        """The shares of the triples in which sim(x,y) is under the threshold, and in which Mult proves it."""
        a, b, c = self.similarities
        return {
            "under": float(np.mean(c < self.threshold)),
            "proved": float(np.mean(upper(a, b) < self.threshold)),
        }

    @property
    def code(self) -> str:
        return (
            f"import cosviz\n\n{self._data_code}\nthreshold = {self._text('threshold')}\n"
            f"a, b, c = cosviz.explorers.TriplesExplorer(data, seed={self.seed}).similarities\n"
            'result = {"under": (c < threshold).mean(), "proved": (cosviz.upper(a, b) < threshold).mean()}'
        )

    @property
    def _triples(self) -> Triples:
        return self._memo("triples", random_triples, self.dataset.vectors, self.seed)

    def _body(self) -> Markup:
        result, (stack, width) = self.result, self._memo("stack", _stack, self._triples)
        sentence = join(
            (
                "Nine in ten lie within ",
                tag("b.cosviz-strip", f"{width:.0%}"),
                " of their interval’s length. ",
            ),
            ("In ", tag("b.cosviz-under", percent(result["under"])), " of the triples sim(x,y) is under "),
            (fixed(self.threshold, 2), ", and Mult ", word("green", "rules y out"), " in "),
            (tag("b.cosviz-proved", percent(result["proved"])), "."),
        )
        sets = (preset(words, chosen=self.data == name, data=name) for words, name in _SETS.items())
        return self._framed(
            "Drag the threshold",
            f"Triples of {self.dataset.name} within Mult’s intervals",
            (self._picture("few", self._few()), self._picture("stack", stack)),
            sentence,
            self._numbers,
            row(sets, self._data_controls()),
            self._data_account(folded=True),
        )

    def _few(self) -> Chart:
        a, b, c = (each[:_FEW] for each in self.similarities)
        low, high = lower(a, b), upper(a, b)
        rank, is_out = np.argsort(np.argsort(-high)), high < self.threshold
        title = f"{_FEW} triples, each with its interval"
        chart = Chart((-1, 1), (-2.2, _FEW), "sim(x,y)", title=title, y_ticks=(), grid=False, size=_SIZE)
        for chosen, colour, label in (
            (~is_out, "grey", "y must be compared"),
            (is_out, "green", "y is ruled out"),
        ):
            chart.intervals(
                low[chosen], high[chosen], rank[chosen], size=9, colour=colour, opacity=0.55, label=label
            )
        chart.dots(c, rank, size=7, colour="z", label="the true sim(x,y)")
        chart.rule(x=self.threshold, colour="blue")
        chart.handle(self.threshold, -1.3, x="threshold", colour="blue")
        return chart

    def _numbers(self) -> Table:
        rows, a, b, c = self._triples
        header = "x", "z", "y", "sim(x,z)", "sim(z,y)", "sim(x,y)", "lower", "upper"
        labels = ([self.dataset.labels[row] for row in column] for column in rows.T)
        return header, zip(*labels, a, b, c, lower(a, b), upper(a, b), strict=True)


def _stack(triples: Triples) -> tuple[Chart, float]:
    """All the intervals at one length, above each other; and the share of it that nine in ten keep to."""
    ticks, title = (
        {-1: "lower end", 0: "middle", 1: "upper end"},
        f"{TRIPLES:,} intervals, stretched to one length",
    )
    chart = Chart(
        (-1, 1), (0, TRIPLES), "place in the interval", title=title, x_ticks=ticks, y_ticks=(), size=_SIZE
    )
    low, high = np.quantile(triples.places, (0.05, 0.95))
    chart.band((low, high), 0, TRIPLES, colour="blue", label="nine in ten")
    chart.dots(triples.places, np.arange(TRIPLES), size=2, colour="z", opacity=0.6, label="the true sim(x,y)")
    return chart, float(high - low) / 2
