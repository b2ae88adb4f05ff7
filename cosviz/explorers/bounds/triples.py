"""Where many real triples lie within their intervals, and what a search can make of that."""

from functools import lru_cache
from typing import Any

import numpy as np

from cosviz.authoring import Chart, Data, Number, coloured, explorer
from cosviz.bounds import lower, upper
from cosviz.data import Dataset
from cosviz.drawing.markup import fixed, percent
from cosviz.tightness.triples import TRIPLES, random_triples

_FEW, _SIZE = 12, (400, 320)


@explorer("Drag the threshold", data=Data("cities"), threshold=Number(0.6, "Threshold"))
def triples(data: Dataset, threshold: float) -> Any:
    """Random triples of real rows within Mult’s intervals"""
    table, stack, strip = _sample(data)
    is_out = table["upper"] < threshold
    low, high, true, out = (
        each[:_FEW] for each in (table["lower"], table["upper"], table["sim(x,y)"], is_out)
    )
    rank, title = np.argsort(np.argsort(-high)), f"{_FEW} triples, each with its interval"
    few = Chart((-1, 1), (-2.2, _FEW), "sim(x,y)", title=title, y_ticks=(), grid=False, size=_SIZE)
    for rows, colour, label in ((~out, "evaluated", "still in"), (out, "grey", "ruled out")):
        few.intervals(low[rows], high[rows], rank[rows], size=9, colour=colour, opacity=0.55, label=label)
    few.dots(true, rank, size=7, colour="z", label="true value")
    few.rule(x=threshold, colour="x")
    anchor, shift = ("end", -28) if threshold > 0 else ("start", 28)
    few.text(threshold, -1.3, f"threshold {fixed(threshold, 2)}", anchor=anchor, shift=(shift, 0), colour="x")
    few.handle(threshold, -1.3, x="threshold", colour="x")
    width = coloured(f"{strip:.0%}", "blue", classes="cosviz-strip")
    under, proved = (coloured(percent(each.mean())) for each in (table["sim(x,y)"] < threshold, is_out))
    sentence = (
        f"Nine in ten true values lie in a strip that takes up {width} of the interval. "
        f"{under} of the y are under the threshold, and Mult can prove it for {proved} of the y."
    )
    return few, stack, sentence, {**table, "ruled out": is_out}


TriplesExplorer = triples


@lru_cache(maxsize=2)
def _sample(data: Dataset) -> tuple[dict[str, Any], Chart, float]:
    """The triples as columns; their intervals at one length; and how much of that nine in ten keep to."""
    rows, a, b, c = sample = random_triples(data.vectors)
    labels = {letter: [data.labels[row] for row in rows[:, place]] for place, letter in enumerate("xzy")}
    numbers = {"sim(x,z)": a, "sim(z,y)": b, "sim(x,y)": c, "lower": lower(a, b), "upper": upper(a, b)}
    ticks = {-1: "lower end", 0: "middle", 1: "upper end"}
    title = f"{TRIPLES:,} intervals, stretched to one width"
    chart = Chart(
        (-1, 1), (0, TRIPLES), "place in the interval", title=title, x_ticks=ticks, y_ticks=(), size=_SIZE
    )
    low, high = np.quantile(sample.places, (0.05, 0.95))
    chart.band((low, high), 0, TRIPLES, colour="blue", opacity=0.22, label="where nine in ten lie")
    chart.dots(sample.places, np.arange(TRIPLES), size=2, colour="z", opacity=0.6, label="true value")
    return labels | numbers, chart, float(high - low) / 2
