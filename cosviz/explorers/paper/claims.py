"""The table of claims, with the condition and the grid of the paper's averages open to change."""

from typing import Any

from markupsafe import Markup

from cosviz.drawing.markup import fixed, join, tag, with_minus
from cosviz.explorers.paper.timing import TimingExplorer
from cosviz.figures.paper.tables import claims_table
from cosviz.paper import checks
from cosviz.paper.averages import CONDITIONS
from cosviz.paper.verdicts import Claim, claims_given, fixed_findings
from cosviz.widgets.controls import button, row, statistic, switch
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.exported import at_export
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Choice

_GRIDS = (11, 101, 201, 501, 1001)
_MARKS = {checks.HOLDS: "good", checks.FAILS: "bad", checks.NOT_TIMED: "open"}
_findings = at_export("the verdicts")(fixed_findings)


class ClaimsExplorer(Explorer):
    """The paper's claims, recomputed.

    The averages are taken under `condition` ("arccos", "both" or "everywhere") on `grid` points a side.
    The claim about cost is judged by the times of `timing`, if one is given to share them with.
    """

    _name = "claims"
    _secondary = True

    condition = Choice("arccos", "Average the two bounds", CONDITIONS)
    grid = Choice(501, "Grid points a side", {size: str(size) for size in _GRIDS})

    def __init__(self, timing: TimingExplorer | None = None, **settings: Any) -> None:
        self._timing = timing or TimingExplorer()
        super().__init__(**settings)
        self._timing.observe(lambda _: self.set(), "timings")

    @property
    def result(self) -> dict[str, dict[str, float]]:
        """The numbers behind each claim that does not depend on the machine."""
        return {claim.name: claim.values for claim in self._claims if claim.documented}

    @property
    def code(self) -> str:
        return (
            "from cosviz.paper import claims\n\n"
            f'found = claims("{self.condition}", {self.grid})\n'
            "result = {claim.name: claim.values for claim in found if claim.documented}"
        )

    @property
    def _claims(self) -> list[Claim]:
        unchanging = self._memo("fixed", _findings)
        return self._memo("all", claims_given, unchanging, self.condition, self.grid, self._timing.timings)

    @action
    def _time(self) -> None:
        self._timing.run()

    def _body(self) -> Markup:
        found = self._claims
        averages = next(claim.values for claim in found if claim.name == "averages")
        header, _ = claims_table(found)
        rows = tag("tbody", map(_row, found))
        return join(
            row(switch(self, "condition"), switch(self, "grid")),
            row(_average("Euclidean", averages["euclidean"]), _average("Arccos", averages["arccos"])),
            tag(
                "table.cv-claims",
                tag("thead", tag("tr", (tag("th", words, scope="col") for words in header))),
                rows,
            ),
            row(
                self._download_button(
                    "claims", lambda: claims_table(found), title="The paper’s claims, recomputed"
                )
            ),
        )


def _average(label: str, value: float) -> Markup:
    printed = getattr(checks.PAPER_AVERAGES, label.lower())
    remark = f"✓ the paper’s {printed}" if round(value, 4) == printed else f"✗ the paper has {printed}"
    return statistic(
        f"Average {label} bound", fixed(value, 4), remark, classes=f"cosviz-average-{label.lower()}"
    )


def _row(claim: Claim) -> Markup:
    return tag(
        "tr",
        tag("td.cv-muted", f"§{claim.section}"),
        tag("td", with_minus(claim.says)),
        tag(
            "td",
            button("Time this machine", "time")
            if claim.verdict == checks.NOT_TIMED
            else with_minus(claim.computed),
        ),
        tag("td", tag("span.cv-verdict", claim.verdict, data_kind=_MARKS.get(claim.verdict, "qualified"))),
        data_claim=claim.name,
    )
