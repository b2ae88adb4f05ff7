"""Table 1, the way to each of its rows, and the symmetric error bound."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS, lower, upper
from cosviz.drawing.intervals import CURVE_POINTS
from cosviz.drawing.markup import fixed, join, tag
from cosviz.drawing.pictures import Chart
from cosviz.drawing.theme import swatch
from cosviz.drawing.typeset import mathml, symbol, written, written_upper
from cosviz.figures.paper.tables import table_1
from cosviz.paper.derivations import Derivation, Step, derivation, error_limit
from cosviz.tightness.order import compare
from cosviz.widgets.controls import columns, note, row, scrolling, slider, switch, table
from cosviz.widgets.explorer import Explorer, bound_code
from cosviz.widgets.settings import BoundChoice, Number

_UNKNOWN = symbol("sim(x,y)")


class DerivationExplorer(Explorer):
    """The steps that lead to `bound`, each with its value at `a` = sim(x,z) and `b` = sim(z,y)."""

    _name = "derivation"
    _secondary = True

    bound = BoundChoice("mult-lb1", "The way to", all_forms=True)
    a = Number(0.8, "a = sim(x,z)")
    b = Number(0.5, "b = sim(z,y)")

    @property
    def result(self) -> dict[str, float]:
        """The bound's value, what it gives away, and the symmetric bound's centre and half width."""
        value, product = float(lower(self.a, self.b, self.bound)), self.a * self.b
        gap, error = float(lower(self.a, self.b)) - value, float(upper(self.a, self.b)) - product
        return {"lower": value, "gap": gap, "product": product, "error": error}

    @property
    def code(self) -> str:
        return (
            f"import cosviz\n\na, b, bound = {self._text('a')}, {self._text('b')}, {bound_code(self.bound)}\n"
            'result = {"lower": cosviz.lower(a, b, bound), "gap": cosviz.gap(a, b, bound),\n'
            '          "product": a * b, "error": cosviz.upper(a, b) - a * b}'
        )

    def _body(self) -> Markup:
        found = self._memo("derivation", derivation, self.bound)
        steps = tag("ol.cv-steps", _premise(found), (self._step(step) for step in found.steps))
        listed = tag(
            "div.cv-stack",
            self._table_title("table-1", "Table 1: the lower bounds", table_1),
            self._part("table-1", _table_1),
            self._part("opposite", _opposite_direction),
        )
        return join(
            row(switch(self, "bound")),
            row(slider(self, "a"), slider(self, "b")),
            steps,
            note(self._meaning(found)),
            tag("div.cv-section", columns(listed, self._symmetric(), widths="6fr 5fr")),
        )

    def _step(self, step: Step) -> Markup:
        return tag(
            "li",
            scrolling("The formula after this step", mathml(_UNKNOWN, "≥", written(step.formula))),
            tag("b.cosviz-step-value", fixed(step.formula(self.a, self.b))),
            tag("span.cv-muted", step.loosens and tag("strong.cv-loosens", "Loosens. "), step.reason),
            data_loosens=step.loosens,
        )

    def _meaning(self, found: Derivation) -> str:
        if self._memo("against mult", compare, found.bound, "mult").first_lead:
            return f"{found.bound.label} is above Mult in places, so it is no bound."
        if not any(step.loosens for step in found.steps):
            return f"No step gives anything away, so {found.bound.label} is as tight as what it starts from."
        result = self.result
        return (
            f"At these similarities {found.bound.label} ({found.bound.source or 'your own'}) promises "
            f"{fixed(result['lower'])}, which is {fixed(result['gap'])} under the tight bound. "
            "Of these steps, only the marked one gives anything away."
        )

    def _symmetric(self) -> Markup:
        result = self.result
        caption = (
            "Eq. 10 and 13 differ in one sign, so the product, dashed, is sim(x,y) up to a known error: ",
            tag("b.cosviz-symmetric", f"{fixed(result['product'])} ± {fixed(result['error'])}"),
            " here.",
        )
        a, b, along = self.a, self.b, CURVE_POINTS
        numbers = {
            "sim(z,y)": along,
            "lower": lower(a, along),
            "product": a * along,
            "upper": upper(a, along),
        }
        chart = Chart((-1, 1), (-1, 1), "sim(z,y)", "sim(x,y)", size=(440, 300))
        chart.band(along, numbers["lower"], numbers["upper"], width=2.2)
        chart.curve(along, a * along, colour="z", width=1.5, dashed=True)
        chart.segments(b, lower(a, b), b, upper(a, b), colour="y")
        chart.handle(b, a * b, x="b", label="y")
        content = self._part("symmetric-formula", _symmetric_formula), chart
        rows = list(numbers), list(zip(*numbers.values(), strict=True))
        title = "The symmetric error bound"
        saved_as = f"{title}, at sim(x,z) = {fixed(self.a)}"
        return self._figure("symmetric", title, content, caption, lambda: rows, saved_as=saved_as)


def _premise(found: Derivation) -> Markup | None:
    if (distance := found.distance) is None:
        return None
    inequality = mathml(distance(_UNKNOWN), "≤", distance(symbol("a")) + distance(symbol("b")))
    reason = "This distance is a metric, so the direct way is at most the detour."
    return tag("li", scrolling("The triangle inequality", inequality), tag("b"), tag("span.cv-muted", reason))


def _table_1() -> Markup:
    rows = (
        ((swatch(bound), bound.label), mathml(written(bound.lower_formula)), bound.source)
        for bound in BOUNDS.values()
    )
    return tag("div.cv-table-1", table("Table 1", ("Bound", "sim(x,y) is at least", "Paper"), rows))


def _opposite_direction() -> Markup:
    a, b = symbol("a"), symbol("b")
    angle: Any = np.arccos
    lines = (
        mathml(angle(_UNKNOWN), "≥", abs(angle(a) - angle(b))),
        *(mathml(_UNKNOWN, "≤", written_upper(BOUNDS[name])) for name in ("arccos", "mult")),
    )
    return tag(
        "div.cv-stack",
        tag("b", "The opposite direction (Eq. 13)"),
        tag(
            "p.cv-muted", "The angle is at least the difference of the known two. The rest goes as for Mult."
        ),
        tag("div", (scrolling(f"Step {number} to Eq. 13", line) for number, line in enumerate(lines, 1))),
    )


def _symmetric_formula() -> Markup:
    a, b = symbol("a"), symbol("b")
    return scrolling("The symmetric error bound", mathml(abs(_UNKNOWN - a * b), "≤", written(error_limit)))
