"""Figure 5: the clusters and near-duplicates of any data, and what each bound spares."""

from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS
from cosviz.data.wording import counted
from cosviz.drawing.markup import fixed, join, percent, tag
from cosviz.drawing.pictures import Bars
from cosviz.drawing.thumbnail import thumbnail
from cosviz.explorers.clustering import results
from cosviz.explorers.clustering.on_globe import against_iterations
from cosviz.explorers.clustering.results import CHARTED, Cluster, Clustering
from cosviz.widgets.background_task import BackgroundTask
from cosviz.widgets.controls import columns, field, note, prose, row, scrolling, switch
from cosviz.widgets.data_explorer import DataChoice, SearchExplorer
from cosviz.widgets.explorer import Table
from cosviz.widgets.exported import section
from cosviz.widgets.settings import Choice, Integer, Number

_LONGEST_LABEL = 60


class _Threshold(Number):
    """None, written "", leaves it to the data."""

    allow_none = True
    default_value: Any

    def __init__(self, label: str) -> None:
        super().__init__(0, label)
        self.default_value = None

    def parse(self, text: str) -> Any:
        return super().parse(text) if text.strip() else None

    def format(self, value: float | None) -> str:
        return "" if value is None else super().format(value)

    def stepped(self, value: float | None, steps: int) -> float:
        return super().stepped(self.high if value is None else value, steps)


class ClustersExplorer(SearchExplorer):
    """`k` clusters of `data`, what the bounds spare by `method`, and the pairs of `min_similarity`."""

    _name = "clusters"
    _secondary = True

    data = DataChoice("words")
    k = Integer(24, "Clusters", 1, 60)
    method = Choice(
        "elkan", "Upper bounds", {"hamerly": "one for all other centres", "elkan": "one for each"}
    )
    min_similarity = _Threshold("Least similarity")

    @property
    def result(self) -> Any:
        """Each row's cluster, or -1 for a row without a direction. Waits until k-means is done."""
        return self._clustering().finish()[-1].labels

    @property
    def code(self) -> str:
        k = min(self.k, len(self.dataset.labels) - len(self._split.left_out))
        return (
            f"import cosviz\n\n{self._data_code}\n"
            f"result = cosviz.kmeans(data.vectors, {k}, seed={self.seed}).labels"
        ) + f"\npairs = cosviz.pairs(data.vectors, {self.min_similarity})" * (self.min_similarity is not None)

    def _settle(self, changed: Set[str]) -> None:
        if "data" in changed and "min_similarity" not in changed:
            self.set(min_similarity=None)

    def _export_states(self) -> Iterator[dict[str, Any]]:
        for data in ("words", "fashion", "cities"):
            yield from ({"data": data, "method": method} for method in ("elkan", "hamerly"))

    def _clustering(self) -> BackgroundTask[Any]:
        return self._in_background("clusters", results.clustering, self.dataset, self.k, self.seed)

    def _body(self) -> Markup:
        return join(
            row(self._data_controls(), field(self, "k")),
            self._data_account(folded=True),
            self._clusters(),
            tag("div.cv-section", _ON_BOUNDS),
            switch(self, "method"),
            self._spared(),
            tag("div.cv-section", _ON_PAIRS),
            self._pairs(),
        )

    @section
    def _clusters(self) -> Markup:
        task = self._clustering()
        if not task.is_done:
            return note(f"Clustering: iteration {len(task.items) + 1}…")
        found: Clustering = task.items[-1]

        def numbers() -> Table:
            return ("row", "label", "cluster"), zip(
                range(len(found.labels)), self.dataset.labels, found.labels.tolist(), strict=True
            )

        return join(
            self._part("clusters listed", self._listed, found),
            row(
                tag(
                    "span.cv-muted",
                    "Each cluster’s size, and the rows nearest its centre, "
                    f"after {counted(len(task.items) - 1, 'iteration')}.",
                ),
                self._download_button("clusters", numbers),
            ),
        )

    def _listed(self, found: Clustering) -> Markup:
        def item(cluster: Cluster) -> Markup:
            return tag("li", tag("b", f"{cluster.size:,}"), tag("span", map(self._shown, cluster.typical)))

        return scrolling("The clusters", tag("ol.cv-cards.cosviz-clusters", map(item, found.clusters)))

    def _shown(self, index: int) -> Markup:
        label = self.dataset.labels[index][:_LONGEST_LABEL]
        return (
            thumbnail(self.dataset.vectors[index], label)
            if self.data == "fashion"
            else tag("span.cv-row-name", label)
        )

    @section
    def _spared(self) -> Markup:
        task = self._in_background("spared", results.spared, self.dataset, self.k, self.method, self.seed)
        shares = _by_bound(task.items)
        last = max(map(len, shares.values()), default=CHARTED)
        chart = against_iterations("Share of the comparisons spared", last, y_unit="%")
        bars = Bars(description="The share that each bound spares in all these iterations")
        for name, own in shares.items():
            chart.curve(np.arange(1, len(own) + 1), own, colour=name, label=BOUNDS[name].label)
            mean = float(np.mean(own))
            bars.bar(
                BOUNDS[name].label,
                mean,
                join(tag(f"tspan.cosviz-spared-{name}", percent(mean)), " in all"),
                colour=name,
            )
        step = results.sampling_step(self.dataset, self.k)
        caption = (
            tag("span.cosviz-verdict", _moral(shares)) if task.is_done else "Measuring…",
            f" This is for one row in {step:,}." * (step > 1),
        )

        def numbers() -> Table:
            lines = _by_bound(task.finish()).items()
            return ("bound", "iteration", "spared"), [
                (name, *at) for name, own in lines for at in enumerate(own, 1)
            ]

        return self._figure(
            "spared", "What each bound spares", columns(chart, bars, widths="6fr 5fr"), caption, numbers
        )

    @section
    def _pairs(self) -> Markup:
        task = self._in_background("pairs", results.near_duplicates, self.dataset, self.min_similarity)
        least, found = (*task.items, None, None)[:2]
        box = field(self, "min_similarity", placeholder=least, style="width:8em")
        return join(row(box), self._pairs_found(found, least))

    def _pairs_found(self, found: Any, least: Any) -> Markup:
        if found is None:
            return note("Looking for the pairs…")
        if isinstance(found, str):
            return note(f"That is too many to show: {found}. Raise the least similarity.", kind="warning")
        labels = self.dataset.labels

        def numbers() -> Table:
            rows = zip(found.first.tolist(), found.second.tolist(), found.similarities.tolist(), strict=True)
            header = "first", "second", "first label", "second label", "similarity"
            return header, ((one, other, labels[one], labels[other], value) for one, other, value in rows)

        size = len(labels)
        sentence = (
            f"Of {counted(size * (size - 1) // 2, 'pair')}, ",
            tag("b.cosviz-pairs", f"{len(found):,}"),
            f" {'reaches' if len(found) == 1 else 'reach'} {least}. ",
            ("A bound ruled out ", tag("b", percent(found.pruning_rate)), " before they were compared. ")
            if found.pruning_rate
            else "No bound would have paid here, so all were compared. ",
            f"These are the {results.PAIRS_LISTED} most similar." * (len(found) > results.PAIRS_LISTED),
        )
        return join(
            tag("p", sentence),
            self._part("pairs listed", self._listed_pairs, found, least),
            row(self._download_button("pairs", numbers)),
        )

    def _listed_pairs(self, found: Any, least: float) -> Markup:
        digits = min(3 - int(np.log10(max(1 - least, 1e-9))), 9)
        items = (
            tag("li", tag("b", fixed(value, digits)), tag("span", self._shown(one), self._shown(other)))
            for one, other, value in zip(
                found.first, found.second, found.similarities[: results.PAIRS_LISTED], strict=False
            )
        )
        return tag("ol.cv-cards.cv-couples", items, classes="cv-pictures" * (self.data == "fashion"))


def _by_bound(measured: tuple[tuple[str, float], ...]) -> dict[str, list[float]]:
    shares: dict[str, list[float]] = {}
    for name, share in measured:
        shares.setdefault(name, []).append(share)
    return shares


def _moral(shares: Mapping[str, list[float]]) -> str:
    means = {name: float(np.mean(own)) for name, own in shares.items()}
    worst = min(means, key=means.__getitem__)
    if means["mult"] < 0.05:
        return "Even the tight bound, Mult, spares next to nothing here."
    return (
        f"In the first {counted(len(shares['mult']), 'iteration')} the tight bound, Mult, spares "
        f"{percent(means['mult'])}, and {BOUNDS[worst].label} {percent(means[worst])}. "
        "Arccos and Mult-variant are Mult in other forms, so their lines lie on it."
    )


_ON_BOUNDS = prose(
    "How much is spared?",
    "In many dimensions a row is nearly as similar to several centres, and one bound for all the others "
    "(Hamerly’s way) soon crosses. A bound for each centre (Elkan’s way) takes more memory, but lets a row "
    "skip the far centres even when it must look at a near one.",
    (
        "The paper’s formula, Mult, has ",
        tag("a", "simpler rivals", href="01_bounds.ipynb"),
        ". They find the same clusters, but drift faster.",
    ),
)
_ON_PAIRS = prose(
    "Near-duplicates",
    "Which rows are almost the same? Two such rows must have almost the same similarity to every landmark "
    "z. A pair that does not is ruled out by the upper bound, and is never compared.",
)
