"""Figure 3: which bound is never above which, and where two with no order each win."""

from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.markup import fixed, join, short, tag
from cosviz.explorers.paper.order_picture import diagram
from cosviz.figures.paper.panels import comparison_map
from cosviz.figures.paper.tables import order_table
from cosviz.tightness.grid import TOLERANCE
from cosviz.tightness.order import Comparison, Lead, compare, order
from cosviz.widgets.controls import columns, how, row, select, switch
from cosviz.widgets.explorer import Explorer, bound_code
from cosviz.widgets.settings import SQUARES, BoundChoice, Choice

_POINTS = 201


class OrderExplorer(Explorer):
    """The order of the bounds on the square from `start` (0 or -1) to 1, and `first` against `second`."""

    _name = "order"
    _secondary = True

    first = BoundChoice("mult-lb1", "Compare", all_forms=True)
    second = BoundChoice("euclidean", "with", all_forms=True)
    start = Choice(0, "Square", SQUARES)

    @property
    def result(self) -> dict[str, float]:
        """The share of the square on which each of the two is the higher bound."""
        return dict(zip(("first", "second"), self._comparison.shares, strict=True))

    @property
    def code(self) -> str:
        return (
            "import numpy as np\nimport cosviz\n\n"
            f"axis = np.linspace({self.start}, 1, {_POINTS})\na, b = np.meshgrid(axis, axis)\n"
            f"first, second = {bound_code(self.first)}, {bound_code(self.second)}\n"
            "lead = cosviz.lower(a, b, first) - cosviz.lower(a, b, second)\n"
            f'result = {{"first": np.mean(lead > {TOLERANCE}), "second": np.mean(lead < -{TOLERANCE})}}'
        )

    @property
    def _comparison(self) -> Comparison:
        return self._memo("comparison", compare, self.first, self.second, self.start, _POINTS)

    def _body(self) -> Markup:
        comparison = self._comparison
        chosen = (comparison.first, comparison.second)
        found = self._memo("order", order, tuple(dict.fromkeys((*BOUNDS.values(), *chosen))), self.start)
        drawing = self._figure(
            "figure-3",
            "Figure 3: tighter bounds stand higher",
            diagram(found, *chosen),
            (
                "Where an edge has a question mark, each bound wins somewhere. ",
                how("Choose one to see its gap."),
            ),
            lambda: order_table(found),
        )
        plot = self._plot("order-gap", comparison_map, comparison, self.start)
        title = " − ".join(bound.label for bound in comparison.higher_first)
        gap = self._figure("order-gap", title, plot, _meaning(comparison))
        return join(
            row(select(self, "first"), select(self, "second"), switch(self, "start")),
            columns(drawing, gap, widths="5fr 6fr"),
        )


def _meaning(comparison: Comparison) -> Markup:
    leads = ((comparison.first, comparison.first_lead), (comparison.second, comparison.second_lead))
    sign = {"below": "≤", "above": "≥", "equal": "="}.get(comparison.relation)
    headline = f"{comparison.first.label} {sign} {comparison.second.label}." if sign else "No order."
    return join(
        tag("b.cosviz-relation", headline),
        [_lead_in_words(bound, lead) for bound, lead in leads if lead] or " They agree up to rounding.",
    )


def _lead_in_words(bound: Bound, lead: Lead) -> Markup:
    return join(
        f" {bound.label} is higher on ",
        tag("span.cosviz-share", f"{lead.share:.1%}"),
        f" of the square, by a raw gap of up to {fixed(lead.amount)} at ({short(lead.a)}, {short(lead.b)}).",
    )
