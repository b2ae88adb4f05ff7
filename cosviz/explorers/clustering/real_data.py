"""Figure 5: the clusters and near-duplicates of any data, and what each bound spares."""

import math
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS
from cosviz.data.wording import counted
from cosviz.drawing.markup import fixed, join, percent, tag
from cosviz.drawing.pictures import Bars, Chart
from cosviz.drawing.thumbnail import thumbnail
from cosviz.explorers.clustering import results
from cosviz.explorers.clustering.near_pairs import NearPairs, near_pairs, rounded_down
from cosviz.explorers.clustering.on_globe import against_iterations
from cosviz.explorers.clustering.results import CHARTED, Cluster, Clustering
from cosviz.widgets.background_task import BackgroundTask
from cosviz.widgets.controls import checkbox, columns, field, note, prose, row, scrolling, switch
from cosviz.widgets.data_explorer import DataChoice, SearchExplorer
from cosviz.widgets.explorer import Table
from cosviz.widgets.exported import section
from cosviz.widgets.settings import FORMS_LABEL, Choice, Flag, Integer, Number, bounds_shown

_LISTED, _BINS, _MOST_SAVED = 5, 50, 500_000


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
    """`k` clusters of `data`, what the bounds spare by `method`, and the pairs of `min_similarity`.

    `forms` draws Mult's other two forms too, whose lines lie on Mult's.
    """

    _name = "clusters"
    _secondary = True

    data = DataChoice("words")
    k = Integer(24, "Clusters", 1, 60)
    method = Choice(
        "elkan", "Upper bounds", {"hamerly": "one for all other centres", "elkan": "one for each"}
    )
    min_similarity = _Threshold("Threshold")
    forms = Flag(False, FORMS_LABEL)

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
            row(switch(self, "method"), checkbox(self, "forms")),
            self._spared(),
            tag("div.cv-section", _ON_PAIRS),
            row(field(self, "min_similarity", placeholder="by the data", style="width:8em")),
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
                    "Each cluster’s size, its number as in the CSV file, and the rows nearest its centre, "
                    f"after {counted(len(task.items) - 1, 'iteration')}.",
                ),
                self._download_button(
                    "clusters", numbers, title="Each row’s k-means cluster, or −1 for none"
                ),
            ),
        )

    def _listed(self, found: Clustering) -> Markup:
        def item(cluster: Cluster) -> Markup:
            return tag(
                "li",
                tag("b", f"{cluster.size:,}"),
                tag(
                    "span",
                    tag("small.cv-muted", f"cluster {cluster.label}"),
                    map(self._shown, cluster.typical),
                ),
            )

        return scrolling("The clusters", tag("ol.cv-cards.cosviz-clusters", map(item, found.clusters)))

    def _shown(self, index: int) -> Markup:
        label = self._finder.shown(index)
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
        for bound in (bound for bound in bounds_shown(self.forms) if bound.name in shares):
            own, mean = shares[bound.name], float(np.mean(shares[bound.name]))
            chart.curve(np.arange(1, len(own) + 1), own, colour=bound, label=bound.label)
            reading = tag(f"tspan.cosviz-spared-{bound.name}", percent(mean)), " in all"
            bars.bar(bound.label, mean, reading, colour=bound)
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
        top = next(iter(self._in_background("pairs", near_pairs, self.dataset, None).items), None)
        if not isinstance(top, NearPairs):
            return _waiting_for(top)
        least = self.min_similarity
        least = top.telling_similarity(len(self.dataset.labels)) if least is None else least
        near: NearPairs | str | None = top
        if least < top.floor:  # with a few more, for the other side of the cut
            floor = max(least - 10.0**-top.digits, -1)
            near = next(iter(self._in_background("more pairs", near_pairs, self.dataset, floor).items), None)
        chart = _histogram(top, least)
        chart.handle(
            least,
            chart.y.high / 2,
            to=lambda at, _: self.set(min_similarity=round(at, top.digits)),
            keys=(),
            anywhere=True,
            label="↔",
        )
        drawing = self._picture("histogram", chart)
        if not isinstance(near, NearPairs):
            return join(drawing, _waiting_for(near))
        labels, count = self.dataset.labels, near.count(least)

        def numbers() -> Table:
            if count > _MOST_SAVED:
                raise ValueError(
                    f"A file from this page holds at most {_MOST_SAVED:,} pairs. Use cosviz.pairs."
                )
            header = "first", "second", "first label", "second label", "similarity"
            return header, (
                (one, other, labels[one], labels[other], at) for one, other, at in near.rows(least)
            )

        copies = near.count(math.inf)
        sentence = (
            f"Of {counted(math.comb(len(labels), 2), 'pair')}, ",
            tag("b.cosviz-pairs", f"{count:,}"),
            f" {'reaches' if count == 1 else 'reach'} {_in_full(least)}. ",
            f"The bars leave out the {counted(copies, 'pair')} of exact copies. " * bool(copies),
            (
                f"To find all from {_in_full(near.floor)} up, a bound ruled out ",
                tag("b", percent(near.pruning_rate)),
                " unseen.",
            )
            if near.pruning_rate
            else "No bound would have paid here, so all were compared.",
        )
        title = f"The most similar pairs of {self.dataset.name}"
        return join(
            self._figure("pairs", "Drag the threshold", drawing, sentence, numbers, saved_as=title),
            self._part("pairs listed", self._listed_pairs, near, near.above(least)),
        )

    def _listed_pairs(self, near: NearPairs, cut: int) -> Markup:
        digits = near.digits + 1

        def card(number: str, rows: Iterable[int]) -> Markup:
            return tag("li", tag("b", number), tag("span", map(self._shown, rows)))

        def cards(places: range) -> list[Markup]:
            return [
                card(fixed(rounded_down(near.similarities[at], digits), digits), near.ends[at].tolist())
                for at in places[:_LISTED]
            ]

        lists = {
            ("under", "Just under the threshold"): cards(range(cut, len(near.ends))),
            ("above", "Just above it"): cards(range(cut)[::-1]),
            ("best", "The most similar"): cards(range(cut)),
        }
        if copies := list(near.copies.values())[:_LISTED]:
            lists["copies", "Exact copies"] = [card(f"{len(rows):,} ×", rows[:2]) for rows in copies]
        return tag(
            "div.cv-couples",
            (
                tag(
                    "div",
                    tag("b", title),
                    tag(f"ol.cv-cards.cosviz-{name}", items) if items else tag("p.cv-muted", "None nearby."),
                )
                for (name, title), items in lists.items()
            ),
        )


def _in_full(similarity: float) -> str:
    return fixed(similarity, 12).rstrip("0").rstrip(".")


def _waiting_for(too_many: str | None) -> Markup:
    if too_many is None:
        return note("Looking for the pairs…")
    return note(f"That is too many to show: {too_many}. Raise the threshold.", kind="warning")


def _histogram(near: NearPairs, least: float) -> Chart:
    counts, edges = np.histogram(near.similarities.clip(max=1), _BINS, (near.floor, 1))
    chart = Chart(
        (near.floor, 1), (0.5, 5 * max(counts.max(), 5)), "similarity", "pairs", log="y", size=(480, 220)
    )
    left, right, counts = edges[:-1][counts > 0], edges[1:][counts > 0], counts[counts > 0]
    for ends, colour, label in (
        ((near.floor, least), "pruned", "under the threshold"),
        ((least, 1), "found", "near-duplicates"),
    ):
        chart.bars(left.clip(*ends), right.clip(*ends), 0.5, counts, colour=colour, label=label)
    chart.rule(x=max(least, near.floor), colour="blue")
    return chart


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
        f"{percent(means['mult'])}, and {BOUNDS[worst].label} {percent(means[worst])}."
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
    "The histogram counts the most similar pairs. What is “almost the same” is for you to say: drag the "
    "threshold, and read the pairs on both sides of it.",
)
