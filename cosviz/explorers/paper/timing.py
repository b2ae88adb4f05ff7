"""Table 2, timed on request."""

import traitlets
from markupsafe import Markup

from cosviz.drawing.markup import join, tag
from cosviz.figures.paper.curves import cost_points
from cosviz.figures.paper.tables import TIMING_METHOD, about_the_tests, readable_table_2, table_2
from cosviz.paper import checks
from cosviz.paper.timing import ENGINES, PAPER_TIMINGS, fast_arccos_error, mean_gaps, time_formulas
from cosviz.widgets.controls import button, columns, note, row, switch, table
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.exported import at_export, needs_install
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Choice

_mean_gaps = at_export("the mean gaps")(mean_gaps)
_fast_arccos_error = at_export("the fast Arccos’s error")(fast_arccos_error)


class TimingExplorer(Explorer):
    """Each formula's cost. `run()` fills `timings`; `engine` ("compiled", "numpy" or "java") is plotted."""

    _name = "timing"
    _secondary = True

    engine = Choice("java", "Plot", ENGINES)
    timings: traitlets.Tuple = traitlets.Tuple()

    def run(self) -> None:
        """Time every formula on this machine, which takes some seconds, and plot the new times."""
        needs_install("Timing compiled code")
        self.timings = tuple(time_formulas())
        self.set(engine="compiled" if self.engine == "java" else self.engine)

    @property
    def result(self) -> dict[str, float]:
        """Each formula's mean gap to the tight bound. The times, which vary, are in `timings`."""
        return self._memo("gaps", _mean_gaps)

    @property
    def code(self) -> str:
        return (
            "from cosviz.paper import mean_gaps, time_formulas\n\n"
            "result = mean_gaps()\n# time_formulas() gives the times, which differ from run to run."
        )

    @action
    def _time(self) -> None:
        self.run()

    def _body(self) -> Markup:
        shown = tuple(timing for timing in (*PAPER_TIMINGS, *self.timings) if timing.engine == self.engine)
        caption = "Best is the lower left corner. The dashed line is the baseline, a + b."
        if not shown:
            caption += " Until you time this machine, these are the paper’s times."
        plot = self._memo("cost", cost_points, shown or PAPER_TIMINGS)
        listed = tag(
            "div.cv-stack",
            self._table_title("table-2", "Table 2", lambda: table_2(self.timings)),
            table("Table 2", *self._memo("table", readable_table_2, self.timings)),
            tag("p.cosviz-root-free", about_the_tests(self.timings)),
            tag(
                "p.cv-muted",
                TIMING_METHOD,
                " Our fast Arccos uses polynomials and errs by up to ",
                tag("span.cosviz-fast-error", f"{self._memo('error', _fast_arccos_error):.1e}"),
                " either way, so it is not safe to prune with as it stands.",
            ),
        )
        start = button("Time again" if self.timings else "Time this machine", "time", primary=True)
        return join(
            row(start, switch(self, "engine")),
            bool(self.timings) and note(checks.cost(self.timings).computed),
            columns(listed, self._figure("cost", "Cost against tightness", plot, caption), widths="6fr 5fr"),
        )
