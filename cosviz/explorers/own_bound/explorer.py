"""Page 06: try a formula of your own, and see whether it is a bound and what it is worth."""

from collections.abc import Mapping, Set
from dataclasses import replace

from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.angles import angle
from cosviz.drawing.markup import fixed, join, percent, short, shown, tag
from cosviz.drawing.pictures import Dial
from cosviz.drawing.typeset import mathml, symbol, written
from cosviz.explorers.own_bound import pictures, trial_search, wording
from cosviz.formula import FormulaError, parse_bound
from cosviz.tightness.counterexample import (
    EDGE_TOLERANCE,
    STEPS,
    Counterexample,
    Trial,
    steadied,
    try_to_refute,
)
from cosviz.tightness.grid import TOLERANCE
from cosviz.widgets.background_task import BackgroundTask
from cosviz.widgets.controls import button, columns, field, note, preset, row, scrolling, switch, table
from cosviz.widgets.explorer import Explorer, Table
from cosviz.widgets.formula_box import FormulaSetting, OwnFormula, formula_box, marked
from cosviz.widgets.panel import action
from cosviz.widgets.settings import SQUARES, Choice, Integer

_LABEL = "Your bound"
_NO_DATA = "none"
_EXAMPLES = {
    "As if 1 − sim were a metric": "a + b − 1",
    "The simplest": "ab − 1",
    "No root, no min": "(a + b)²/2 − 1",
    "Mult": "ab − √((1 − a²)(1 − b²))",
    "A little better than Mult?": "ab − 0.99√((1 − a²)(1 − b²))",
}


class OwnBoundExplorer(Explorer):
    """Put `formula` to the test: text in a and b, a `Bound`, or a function of (a, b).

    The gap and the order are shown on the square from `start` (0 or -1) to 1. With `data` other than "none"
    ("cities", "uniform" or "fashion"), a VP-tree searches with it, on rows that `seed` picks.
    """

    _name = "own"
    _secondary = True

    formula = FormulaSetting(
        _EXAMPLES["As if 1 − sim were a metric"], "sim(x,y) is at least, for a = sim(x,z) and b = sim(z,y)"
    )
    start = Choice(-1, "Square", SQUARES)
    data = Choice(_NO_DATA, "Search in", {_NO_DATA: "Nothing", **trial_search.DATA})
    seed = Integer(0, "Random seed")

    _mistake: FormulaError | None = None

    @property
    def result(self) -> dict[str, float]:
        """How many grid points refute the formula; with `data`, its pruning rate and recall too."""
        result: dict[str, float] = {"counterexamples": self._trial.refuting}
        if self.data != _NO_DATA:
            result["pruning_rate"], result["recall"] = self._own_search().finish()[-1]
        return result

    @property
    def code(self) -> str:
        if isinstance(self.formula, str):
            bound = f"cosviz.parse_bound({self.formula!r})"
        else:
            bound = "my_bound" if isinstance(self.formula, Bound) else 'cosviz.Bound("mine", my_function)'
        upper = (
            ""
            if self._bound.upper_formula is None
            else " | (cosviz.upper(a, b) - bound.upper(a, b) > rounding)"
        )
        return (
            f"import numpy as np\nimport cosviz\n\nbound = {bound}\n"
            f"angles = np.linspace(0, np.pi, {STEPS})\n"
            f"axis = np.union1d(np.linspace(-1, 1, {STEPS}).round(2), np.cos(angles).round(6))\n"
            "a, b = np.meshgrid(axis, axis)\n"
            f"rounding = np.where(np.maximum(abs(a), abs(b)) == 1, {EDGE_TOLERANCE}, {TOLERANCE})\n"
            f'result = {{"counterexamples": np.sum((cosviz.gap(a, b, bound) < -rounding){upper})}}'
        ) + ("" if self.data == _NO_DATA else f"\n\n{trial_search.code(self.data, self.seed)}")

    @property
    def _bound(self) -> Bound:
        return self._memo("bound", _as_bound, self.formula)

    @property
    def _trial(self) -> Trial:
        return self._memo("trial", try_to_refute, self._bound)

    @property
    def _workload(self) -> trial_search.Workload:
        return self._memo("workload", trial_search.workload, self.data, self.seed)

    def _own_search(self) -> BackgroundTask[tuple[float, float]]:
        return self._in_background("search", trial_search.running_means, self._workload, self._bound)

    def _settle(self, changed: Set[str]) -> None:
        self._mistake = None
        if "formula" in changed:
            try:
                self._memo("trial", try_to_refute, self._bound)
            except (ArithmeticError, TypeError, ValueError) as error:
                raise ValueError(
                    f"the formula must take any a and b from -1 to 1, but raised {error!r}"
                ) from error

    @action
    def _set(self, texts: Mapping[str, str]) -> None:
        try:
            super()._set(texts)
        except FormulaError as mistake:
            self._mistake = mistake
            raise

    @action
    def _test(self) -> None:
        """Leaving the box has sent its text already; what is left is to repeat a complaint."""
        if self._mistake:
            raise self._mistake

    def _body(self) -> Markup:
        bound = self._memo("steadied", steadied, self._bound, _LABEL)
        examples = (
            preset(words, chosen=text == self.formula, formula=text) for words, text in _EXAMPLES.items()
        )
        box = formula_box(self, "formula", self._mistake, placeholder="Set from Python")
        read = mathml(symbol("sim(x,y)"), "≥", written(self._bound.lower_formula))
        verdict = tag(
            "div.cv-stack",
            row(box, button("Test it", "test", primary=True)),
            marked(self._mistake),
            row(tag("span.cv-label", "Try"), examples),
            scrolling("The formula as it was read", read),
            self._verdict(),
            self._trial.counterexample and self._counterexample(self._trial.counterexample),
        )
        gap = tag("div.cv-stack", self._gap(bound), switch(self, "start"))
        return join(
            columns(verdict, gap, widths="6fr 5fr"),
            tag("div.cv-section", columns(self._order(bound), self._search())),
        )

    def _gap(self, bound: Bound) -> Markup:
        if not self._memo("has gap", pictures.has_gap, bound, self.start):
            return note("Yours has a finite value on too little of this square to draw its gap to Mult.")
        surface = self._plot("own-gap", pictures.gap_surface, bound, self.start)
        caption = (
            "Mult minus yours. Blue is what you give away; orange, under 0, is a promise that vectors break."
        )
        return self._figure(
            "own-gap", "Its gap to Mult", surface, caption, saved_as=self._about("Gap to Mult")
        )

    def _about(self, subject: str) -> str:
        return f"{subject}, for the claim sim(x,y) ≥ {written(self._bound.lower_formula).text}"

    def _verdict(self) -> Markup:
        trial = self._trial
        headline, reasons = wording.verdict(trial)
        is_good = not trial.counterexample and trial.silent < trial.points
        return note(
            tag("b.cosviz-own-verdict", headline), " ", reasons, kind="good" if is_good else "warning"
        )

    def _counterexample(self, found: Counterexample) -> Markup:
        side = 1 if found.side == "upper" else -1
        drawing = Dial(description="Vectors on a circle")
        for letter, at in {"z": 0, "x": angle(found.a), "y": side * angle(found.b)}.items():
            drawing.arm(at, letter)
        vectors = {"x": found.x, "y": found.y, "z": found.z}
        rows = (
            (name, tag(f"span.cosviz-vector-{name}", f"({fixed(vector[0], 6)}, {fixed(vector[1], 6)})"))
            for name, vector in vectors.items()
        )
        return self._figure(
            "counterexample",
            "A counterexample",
            tag("div.cv-beside", drawing, table("The three vectors", ("Vector", "Coordinates"), rows)),
            f"Here sim(x,z) = {short(found.a)}, sim(z,y) = {short(found.b)} "
            f"and sim(x,y) = {shown(found.actual)}.",
            lambda: (("vector", "d1", "d2"), [(name, *vector) for name, vector in vectors.items()]),
            saved_as=self._about("A counterexample"),
        )

    def _order(self, bound: Bound) -> Markup:
        comparisons, place = self._memo("order", wording.place_in_order, bound, self.start)
        rows = [(each.second.name, each.relation, *each.shares) for each in comparisons]
        return self._figure(
            "own-order",
            "Its place in the order of the bounds",
            pictures.share_bars(comparisons),
            (
                tag("span.cosviz-place", place),
                " A bar fills from the left where yours is higher, and from the right where the other is.",
            ),
            lambda: (("bound", "yours is", "share where yours is higher", "share where it is higher"), rows),
            saved_as=self._about("Place in the order of the bounds"),
        )

    def _search(self) -> Markup:
        controls = row(switch(self, "data"), field(self, "seed"))
        method = (
            f"A VP-tree of {trial_search.ROWS:,} rows finds the {trial_search.K} nearest for "
            f"{trial_search.QUERIES} other rows. "
            "That takes an upper bound: unless yours has one, it is its mirror image, as in exercise 7."
        )
        if self.data == _NO_DATA:
            title = tag("div.cv-title", tag("b", "In a search"))
            return tag(
                "div.cv-stack",
                title,
                controls,
                note("Choose the data, to see what it prunes and loses. ", method),
            )
        task = self._own_search()
        rate, recall = task.items[-1] if task.items else (0, 1)
        rivals = [(BOUNDS[name], *measured) for name, measured in self._workload.rivals.items()]
        own = replace(self._bound, label=_LABEL)
        if not task.is_done:
            meaning = f"Yours has answered {len(task.items)} of the queries so far."
        elif recall < 1:
            meaning = (
                f"Yours loses {percent(1 - recall)} of the true neighbours, so its pruning comes at a price."
            )
        elif self._trial.counterexample:
            meaning = "Yours lost no neighbour here, but it is no bound, so on other data it can."
        else:
            meaning = "Yours found every neighbour."

        def numbers() -> Table:
            rows = [(own, *task.finish()[-1]), *rivals]
            return ("bound", "pruning rate", "recall"), [(bound.name, *rest) for bound, *rest in rows]

        return self._figure(
            "own-search",
            "In a search",
            (controls, pictures.rate_bars([(own, rate, recall), *rivals])),
            (tag("b", meaning), " ", method),
            numbers,
            saved_as=self._about(f"Search in {trial_search.DATA[self.data]}"),
        )


def _as_bound(formula: OwnFormula) -> Bound:
    if isinstance(formula, str):
        return parse_bound(formula)
    return formula if isinstance(formula, Bound) else Bound("mine", formula)
