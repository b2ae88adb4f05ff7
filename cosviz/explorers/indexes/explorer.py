"""Page 05: whether an index helps on the chosen data, and what decides that."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.data.wording import counted
from cosviz.drawing.markup import fixed, join, percent, tag
from cosviz.explorers.indexes import curves, divisions, intervals, tables
from cosviz.measure import sweeps
from cosviz.measure.dimension import intrinsic_dimension
from cosviz.measure.pruning import Bench, Measurement, compare, settings_for
from cosviz.measure.splits import Split
from cosviz.measure.tuning import other_settings
from cosviz.measure.verdict import has_every_direction, python_lines, verdict
from cosviz.search import INDEXES
from cosviz.widgets.background_task import BackgroundTask
from cosviz.widgets.controls import (
    checkbox,
    code_box,
    columns,
    field,
    note,
    preset,
    prose,
    row,
    select,
    slider,
    statistic,
)
from cosviz.widgets.data_explorer import QUERIES, DataChoice, SearchExplorer, measurements_table
from cosviz.widgets.explorer import Table
from cosviz.widgets.exported import NeedsInstall, at_export, on_site
from cosviz.widgets.settings import FORMS_LABEL, BoundChoice, Choice, Flag, Integer, bounds_shown

_MOST_PIVOTS, _MOST_BITS = 100, 8
_WITH_BOUNDS = {name: kind.label for name, kind in INDEXES.items() if kind.takes_bound}
_EXPORTED_DATA = ("words", "cities")
_ABOUT_BANDS = "Queries differ: the curve is their mean, and the shade holds the middle 80% of them."

_ahead = at_export("all the measurements on this page")
_against_dimension, _against_size = _ahead(sweeps.against_dimension), _ahead(sweeps.against_size)
_against_k, _against_pivots = _ahead(sweeps.against_k), _ahead(sweeps.against_pivots)
_by_pivots, _by_bits = _ahead(intervals.by_pivots), _ahead(intervals.by_bits)
_compare = _ahead(compare)
_ranking_of, _intrinsic_dimension = _ahead(intervals.ranking_of), _ahead(intrinsic_dimension)


class IndexesExplorer(SearchExplorer):
    """Measure every index with every bound on `data`, for the best `k`.

    `pivots` and `bits` set the intervals that are drawn; `index` and `bound` choose the curves.
    `forms` gives Mult's other two forms columns of their own.
    """

    _name = "indexes"

    data = DataChoice("words")
    k = Integer(10, "Rows to find, k", 1, 1000)
    pivots = Integer(1, "Pivots", 1, _MOST_PIVOTS)
    bits = Integer(4, "Bits", 1, _MOST_BITS)
    index = Choice("vp-tree", "Index", _WITH_BOUNDS)
    bound = BoundChoice("mult", "Bound", all_forms=False)
    forms = Flag(False, FORMS_LABEL)

    @property
    def measurements(self) -> tuple[Measurement, ...]:
        """One record for each index and bound. Waits for those that are still to be measured."""
        return self._comparison().finish()

    @property
    def result(self) -> dict[tuple[str, str | None], float]:
        """The pruning rate for each index and bound."""
        return {(one.index, one.bound): one.pruning_rate for one in self.measurements}

    @property
    def code(self) -> str:
        return (
            f"import cosviz\n\n{self._data_code}\n"
            f"split = cosviz.hold_out(data.vectors, queries={QUERIES}, seed={self.seed})\n"
            f"measurements = cosviz.compare(split, k={self.k}, seed={self.seed}, drop_hopeless=True)\n"
            "result = {(one.index, one.bound): one.pruning_rate for one in measurements}"
        )

    def _comparison(self) -> BackgroundTask[Measurement]:
        return self._in_background(
            "comparison", _compare, self._split, k=self.k, seed=self.seed, drop_hopeless=True
        )

    def _export_states(self) -> Iterator[dict[str, Any]]:
        for data in _EXPORTED_DATA:
            self.set(data=data)
            yield from ({"data": data, "pivots": pivots + 1} for pivots in range(self._most_pivots))
            yield from ({"data": data, "bits": bits + 1} for bits in range(_MOST_BITS))

    def _body(self) -> Markup:
        # Slow work is done in the order in which it is asked for, so the folded table waits for the rest.
        answer = self._answer_and_times()
        sections = self._contenders(), self._more_pivots(), self._more_bits(), self._sweeps()
        return join(
            self._choices(),
            answer,
            self._matrix(),
            (tag("div.cv-section.cv-stack", one) for one in sections),
        )

    def _choices(self) -> Markup:
        if not on_site():
            return join(row(self._data_controls(), field(self, "k")), self._data_account(folded=True))
        sets = (preset(name, chosen=name == self.data, data=name) for name in _EXPORTED_DATA)
        return join(
            row(
                tag("div.cv-switch", sets, role="group", aria_label="Data"),
                tag("p.cosviz-summary", tag("b", self.dataset.summary), " ", " ".join(self.dataset.notes)),
            ),
            note(
                tag("b.cosviz-exported", "These times are those of the machine that exported this site. "),
                tag(
                    "span.cosviz-needs-install", str(NeedsInstall("A race on other data, such as your own,"))
                ),
            ),
        )

    def _answer_and_times(self) -> Markup:
        race = self._in_background("race", _race, self._split, self.k, self.seed)
        measured = race.items
        bar = tag("progress", value=len(measured), max=len(INDEXES) + 4, aria_label="Measurements done")
        figure = self._figure(
            "race",
            "Speed against brute force: longer is faster",
            self._part("speeds", tables.speeds, measured),
            "These are the fastest few and the VP-tree; the names are explained below. All find exactly the "
            f"same {counted(self.k, 'row')}. A batch is many queries asked at once.",
            lambda: measurements_table(race.finish()),
        )
        if not race.is_done:
            return join(
                tag("div.cv-answer", tag("p.cv-note", "Racing on this machine… ", bar)), figure, tag("div")
            )
        lines = "import cosviz", "", self._data_code, "vectors = data.vectors", *python_lines(measured)
        details = (
            tag("p.cosviz-verdict", verdict(measured)),
            code_box("The Python to use", "\n".join(lines), "cosviz-python"),
            self._part("times", tables.by_speed, measured),
            tag(
                "p.cv-muted",
                f"A time is for one query on one thread, as the mean of {self._queries_in_words}. "
                "“Pruned” is the share of the comparisons that is skipped. Deciding what to skip takes time "
                "too, so an index can prune much and still lose. Memory includes the vectors.",
                any(one.dropped for one in measured)
                and " An index marked * prunes too little to win, and was dropped after its first queries.",
            ),
        )
        return join(
            tag("div.cv-answer", self._part("answer", tables.answer, measured)),
            figure,
            tag(
                "details",
                tag("summary", "The Python to use, and all the times"),
                tag("div.cv-stack", details),
            ),
        )

    def _contenders(self) -> Markup:
        return join(
            prose(
                "Who was racing",
                "These five indexes compare the rows with some landmarks z beforehand, which they call "
                "pivots. Here each sorts the same points on a globe. A ring is a pivot, and a patch of one "
                "colour holds points that it treats alike. The sixth, the quantized index, follows later.",
            ),
            tag("div.cv-gallery", map(self._division, (*_WITH_BOUNDS, "projection"))),
        )

    def _matrix(self) -> Markup:
        measured, title = self._comparison().items, "Every index with every bound"
        content = (
            tag(
                "p",
                "A cell holds the share that is pruned, and below it the time in a batch, at the index’s "
                "default settings. Mult is the tight formula of the start page, and the others are looser.",
            ),
            self._part("matrix", tables.by_bound, measured, *bounds_shown(self.forms, self.bound)),
            tag(
                "p.cv-muted",
                "The looser upper bounds are cosviz’s own. The last three rows use none of these bounds, and "
                "the quantized index still spends an 8-bit product on every row.",
                any(map(has_every_direction, measured))
                and " Here the projection index has a pivot for each dimension, so its bound is the "
                "similarity itself, and its rate means little.",
            ),
            row(
                checkbox(self, "forms"),
                self._download_button("indexes", lambda: measurements_table(self.measurements), title=title),
            ),
        )
        return tag("details.cosviz-matrix", tag("summary", title), tag("div.cv-stack", content))

    @property
    def _ranking(self) -> intervals.Ranking:
        return self._memo("ranking", _ranking_of, self._split, self.k)

    @property
    def _most_pivots(self) -> int:
        return int(min(_MOST_PIVOTS, *self._split.vectors.shape))

    def _more_pivots(self) -> Markup:
        split, pivots = self._split, min(self.pivots, self._most_pivots)
        left = self._memo("pivoted", _by_pivots, split, self._ranking, pivots, self.k, self.seed)
        curve = self._in_background("by pivots", _against_pivots, split, k=self.k, seed=self.seed)
        drawing = self._part("shrinking", intervals.shrinking, *left[1:])
        caption = (
            "Each bar is a row’s interval for one query x. The threshold is the similarity that a row needs "
            f"to be among the best {self.k}. A bar that stays under it is grey: that row is never compared."
        )
        return join(
            prose(
                "Why more pivots help",
                "A pivot tells of each row y only that sim(x,y) lies in an interval. In many dimensions, one "
                "pivot leaves it so wide that nothing is ruled out. The projection index uses many pivots "
                "together. Add pivots, and watch the intervals close in on the true similarities. "
                "A row whose interval stays too low is skipped, or pruned.",
            ),
            columns(
                self._figure(
                    "intervals",
                    "From the paper’s one pivot to many",
                    (slider(self, "pivots", high=self._most_pivots, play=8), drawing),
                    caption,
                    left.table,
                    saved_as=f"Intervals from {counted(pivots, 'pivot')}, on {self.dataset.name}",
                ),
                tag(
                    "div.cv-stack",
                    _readings(left, "of all comparisons", "cosviz"),
                    self._curves("pivots", "the number of pivots", curve, _ABOUT_BANDS),
                ),
            ),
        )

    def _more_bits(self) -> Markup:
        left = self._memo("rounded", _by_bits, self._split, self._ranking, self.bits)
        drawing = self._part("rounding", intervals.shrinking, *left[1:])
        caption = f"The same rows and query, each number rounded to one of {2**self.bits} levels."
        return join(
            prose(
                "A pivot for every row",
                "The nearer a pivot is to a row, the narrower the interval. So give each row a pivot of its "
                "own: a copy with its numbers rounded, or quantized. One bit of memory for a number allows "
                "two levels. Each further bit doubles them, and about halves the interval.",
            ),
            columns(
                self._figure(
                    "bits",
                    "From coarse copies to fine ones",
                    (slider(self, "bits", play=1.5), drawing),
                    caption,
                    left.table,
                    saved_as=f"Intervals from {counted(self.bits, 'bit')} a value, on {self.dataset.name}",
                ),
                tag(
                    "div.cv-stack",
                    _readings(left, "for this query, on a sample", "cosviz-bits"),
                    tag(
                        "p",
                        "At 8 bits this is the quantized index. It does compare x with every copy, "
                        "but a processor multiplies such small whole numbers several times as fast as exact "
                        "ones. Only the rows whose bars reach the threshold need their true similarity.",
                        hasattr(self._split.vectors, "nnz")
                        and " It keeps the zeros of sparse rows exact, so it does better than this picture.",
                    ),
                ),
            ),
        )

    def _sweeps(self) -> Markup:
        split, both, bounds = self._split, (self.index, "projection"), (self.bound,)
        estimate = self._memo("intrinsic dimension", _intrinsic_dimension, split)
        by_dimension = self._in_background(
            "by dimension", _against_dimension, both[:1], bounds, k=self.k, seed=self.seed
        )
        by_size = self._in_background("by size", _against_size, split, both, bounds, k=self.k, seed=self.seed)
        by_k = self._in_background("by k", _against_k, split, both, bounds, seed=self.seed)
        about_dimension = (
            "This data is too small, or too even, to estimate its intrinsic dimension."
            if estimate is None
            else f"Close up, this data spreads in about {estimate:.1f} directions: its intrinsic dimension. "
            "Random points do so at the dashed line, but real data can prune far less."
        )
        mark = None if estimate is None else estimate + 1
        return join(
            prose(
                "What decides the pruning",
                "A search prunes most when the best rows are much nearer to x than the rest. That is so in "
                "few dimensions, among many rows, and when k, the number of rows to find, is small.",
            ),
            not on_site() and row(select(self, "index"), select(self, "bound")),
            tag(
                "div.cv-sweeps",
                self._curves(
                    "dimension", "dimension", by_dimension, f"On random points. {about_dimension}", mark
                ),
                self._curves(
                    "size", "rows", by_size, "On samples of this data. With more rows, the best lie nearer."
                ),
                self._curves("k", "k", by_k, "On this data. A larger k lets less similar rows in."),
            ),
        )

    def _curves(
        self,
        along: str,
        title: str,
        task: BackgroundTask[Measurement],
        caption: str,
        mark: float | None = None,
    ) -> Markup:
        return self._figure(
            along,
            f"Pruning against {title}",
            self._part(f"against {along}", curves.drawing, task.items, along, title, mark),
            caption if task.is_done else "Measuring…",
            lambda: curves.numbers(task.finish(), along),
            saved_as=f"Pruning against {title}. This data: {self.dataset.name}",
        )

    def _division(self, name: str) -> Markup:
        kind = INDEXES[name]
        groups, _, sentence = divisions.groups_of(kind)

        def numbers() -> Table:
            return ("d1", "d2", "d3", "group"), np.column_stack((divisions.half_sphere(), groups)).tolist()

        return self._figure(
            name,
            kind.label.removesuffix(" index"),
            self._part(name, divisions.division, kind),
            sentence,
            numbers,
        )


@_ahead
def _race(split: Split, k: int, seed: int) -> Iterator[Measurement]:
    """Each index with the tight bound, and then the other settings."""
    bench, measured = Bench(split, k, drop_hopeless=True), list[Measurement]()
    for name in INDEXES:
        measured += bench.measure(name, ["mult"], **settings_for(name, seed=seed))
        yield measured[-1]
    yield from other_settings(bench, measured, seed=seed)


def _readings(left: intervals.Intervals, method: str, prefix: str) -> Markup:
    return row(
        statistic("Pruned", percent(left.pruning_rate), method, classes=f"{prefix}-pruning-rate"),
        statistic(
            "Mean width of a bar",
            fixed(left.mean_width),
            "2 is the widest",
            classes=f"{prefix}-interval-width",
        ),
    )
