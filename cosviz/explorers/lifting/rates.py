"""The textbook indexes' pruning rates beside the compiled ones', on the same rows and queries."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz import search, textbook
from cosviz.drawing.markup import join, percent, tag
from cosviz.drawing.pictures import Bars
from cosviz.measure.splits import Split, hold_out
from cosviz.widgets.background_task import BackgroundTask
from cosviz.widgets.controls import columns, field, note, row
from cosviz.widgets.data_explorer import QUERIES, SearchExplorer
from cosviz.widgets.exported import UpTo, at_export, section

# Plain Python takes some microseconds for each row that it cannot skip, so where few are, a sample has to do.
_FEW_DIMENSIONS, _ROWS_IN_FEW = 4, 8000
_SAMPLE_ROWS, _SAMPLE_QUERIES = 1200, 15
_COMPILED: dict[str, Any] = {
    name: search.INDEXES[name] for name in ("vp-tree", "m-tree", "cover-tree", "laesa")
}


class LiftedRatesExplorer(SearchExplorer):
    """The share of similarities that each index prunes with the tight bound, on `data`, for the best `k`."""

    _name = "rates"
    _secondary = True

    @property
    def result(self) -> dict[str, float]:
        """The pruning rate of each textbook index. Waits for those that are still to be measured."""
        rates = _mean_rates(self._rates().finish())
        return {name: rates[name] for name in textbook.INDEXES}

    @property
    def code(self) -> str:
        step, queries = self._sampling
        return (
            f"import numpy as np\nimport cosviz\nfrom cosviz.textbook import INDEXES\n\n{self._data_code}\n"
            f"split = cosviz.hold_out(data.vectors[::{step}], queries={queries}, seed={self.seed})\n"
            "queries = [split.queries[[row]] for row in range(split.queries.shape[0])]\n"
            "result = {}\n"
            "for name, kind in INDEXES.items():\n"
            "    index = kind(split.vectors)\n"
            f"    result[name] = float(np.mean([index.knn(x, {self.k}).pruning_rate for x in queries]))"
        )

    @property
    def _sampling(self) -> tuple[int, int]:
        """Take every so many rows, and hold out so many queries."""
        rows, dimension = self.dataset.vectors.shape
        most, queries = (
            (_ROWS_IN_FEW, QUERIES) if dimension <= _FEW_DIMENSIONS else (_SAMPLE_ROWS, _SAMPLE_QUERIES)
        )
        return -(-rows // most), queries

    @property
    def _sample(self) -> Split:
        return self._memo("sample", _sample, self.dataset.vectors, *self._sampling, self.seed)

    def _rates(self) -> BackgroundTask[tuple[str, float]]:
        return self._in_background(
            "rates", _query_by_query, self._sample.vectors, self._sample.queries, self.k
        )

    def _export_states(self) -> Iterator[dict[str, Any]]:
        yield from ({"data": name} for name in ("words", "fashion", "uniform", "clustered"))

    def _body(self) -> Markup:
        return join(
            row(self._data_controls(), field(self, "k")), self._table(), self._data_account(folded=True)
        )

    @section
    def _table(self) -> Markup:
        task, split = self._rates(), self._sample
        rates = _mean_rates(task.items)
        sampled = "a sample of " * (self._sampling[0] > 1)
        return join(
            columns(
                _bars("Comparisons skipped by this page’s seven", textbook.INDEXES, rates),
                _bars("Comparisons skipped by four of page 5", _COMPILED, rates),
            ),
            note(tag("span.cosviz-verdict", _moral(rates))) if task.is_done else note("Measuring…"),
            row(
                tag(
                    "span.cv-muted",
                    f"The mean of {split.queries.shape[0]} searches in {sampled}{len(split.rows):,} points, "
                    "each from an x that is not among them. Pivots count as compared.",
                ),
                self._download_button(
                    "lifted-rates",
                    lambda: (("index", "pruning_rate"), _mean_rates(task.finish()).items()),
                    title="The share that each index prunes with Mult",
                ),
            ),
        )


def _sample(vectors: Any, step: int, queries: int, seed: int) -> Split:
    return hold_out(vectors[::step], queries, seed)


@at_export("the pruning rates", live=UpTo(300))
def _query_by_query(vectors: Any, queries: Any, k: int) -> Iterator[tuple[str, float]]:
    """Each query's rate is a result of its own, so that the page stays awake."""
    for name, kind in {**_COMPILED, **textbook.INDEXES}.items():
        index = kind(vectors)
        for query in range(queries.shape[0]):
            yield name, index.knn(queries[[query]], k).pruning_rate


def _mean_rates(measured: tuple[tuple[str, float], ...]) -> dict[str, float]:
    rates: dict[str, list[float]] = {}
    for name, rate in measured:
        rates.setdefault(name, []).append(rate)
    return {name: float(np.mean(own)) for name, own in rates.items()}


def _bars(title: str, kinds: Mapping[str, Any], rates: Mapping[str, float]) -> Bars:
    bars = Bars(width=500, row=34, title=title)
    for name, kind in kinds.items():
        reading = tag(f"tspan.cosviz-rate-{name}", percent(rates[name]) if name in rates else "…")
        bars.bar(kind.label, rates.get(name), reading)
    return bars


def _moral(rates: Mapping[str, float]) -> str:
    least, most = min(rates.values()), max(rates.values())
    spread = f"They prune from {percent(least)} to {percent(most)}"
    if least > 0.8:
        return f"{spread}. Where the bound is strong, almost any structure works."
    if most < 0.2:
        return f"{spread}. Where the bound says little, no structure makes up for it."
    return f"{spread}. Between the easy data and the hopeless, the structure matters."
