"""The recomputed paper as one HTML file that needs no network, and its tables as CSV."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup
from plotly.offline import get_plotlyjs

from cosviz import __version__, progress
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Picture
from cosviz.drawing.theme import FONT, INK
from cosviz.figures.paper import curves, panels, tables
from cosviz.figures.paper.order import figure_3
from cosviz.paper.high_dimensions import concentration_by_dimension
from cosviz.paper.precision import DIGITS, DTYPES, chord_cancellation, rounding_errors
from cosviz.paper.timing import Timing, fast_arccos_error
from cosviz.paper.verdicts import Claim
from cosviz.tightness.order import order

_STYLE = f"""
body {{ max-width: 68rem; margin: 2rem auto; padding: 0 1rem; font: 16px/1.5 {FONT}; color: {INK}; }}
h2 {{ margin: 2.5rem 0 .3rem; }}
section {{ overflow-x: auto; }}
table {{ width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ padding: .4em .5em; border-bottom: 1px solid #dde2e7; text-align: left; vertical-align: top; }}
math {{ font-family: "Latin Modern Math", "Cambria Math", "STIX Two Math", "DejaVu Math TeX Gyre", math; }}
.plot {{ min-width: 40rem; }}
"""
_TITLE = "A Triangle Inequality for Cosine Similarity, recomputed"


def report(claims: Sequence[Claim], timings: Sequence[Timing]) -> tuple[str, dict[str, tables.Table]]:
    """The page, and each table by the name of its file."""
    records = concentration_by_dimension()
    progress.report("Drawing the figures", 0.9)
    errors = {dtype: rounding_errors(dtype) for dtype in DTYPES}
    compiled = [timing for timing in timings if timing.engine == "compiled"]
    sections = (
        _section(
            "The claims",
            "Each verdict comes from comparing the two columns before it.",
            tables.claims_table(claims),
        ),
        _section("Table 1: the bounds", "With a = sim(x,z) and b = sim(z,y).", tables.table_1(typeset=True)),
        _section(
            "Figure 1: Euclidean and Arccos", "Clamped at −1, with isolines 0.1 apart.", panels.figure_1()
        ),
        _section("Figure 2: the six lower bounds", "Clamped at −1. Higher is better.", panels.figure_2()),
        _section("Figure 3: their order", "From comparing the formulas on [−1, 1]².", figure_3()),
        _section(
            "Figure 4: what the cheap bounds lose", "Clamped at −1. Lower is better.", panels.figure_4()
        ),
        _section(
            "Figure 5: Mult minus Arccos",
            "Only rounding sets the two apart.",
            panels.figure_5().update_layout(width=540, height=440),
        ),
        _section(
            "The true rounding error",
            f"Against {DIGITS}-digit arithmetic, as sim(x,z) nears 1. The curves are for float64.",
            tables.precision_table(errors),
            curves.rounding_curves(errors["float64"]),
        ),
        _section(
            "Cancellation",
            "The distance between near vectors in float64, from their similarity and from their difference.",
            curves.cancellation_curves(chord_cancellation()),
        ),
        _section(
            "Table 2: what each formula costs",
            f"{tables.TIMING_METHOD} Fast Arccos errs by up to {fast_arccos_error():.1e}. "
            + tables.about_the_tests(timings),
            tables.readable_table_2(timings),
            curves.cost_points(compiled),
        ),
        _section(
            "High dimensions",
            "On random non-negative unit vectors, distances concentrate and hubs form under both measures.",
            curves.symptom_curves(records, "spread"),
            curves.symptom_curves(records, "skewness"),
        ),
    )
    head = tag(
        "head",
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        Markup('<link rel="icon" href="data:,">'),
        tag("title", _TITLE),
        tag("style", Markup(_STYLE)),
        tag("script", Markup(get_plotlyjs())),
    )
    credit = tag("p", f"The paper is by Erich Schubert (SISAP 2021). Computed by cosviz {__version__}.")
    page = join(
        Markup("<!DOCTYPE html>"),
        tag("html", head, tag("body", tag("h1", _TITLE), credit, sections), lang="en"),
    )
    return page, {
        "claims": tables.claims_table(claims),
        "table-1": tables.table_1(),
        "table-2": tables.table_2(timings),
        "order": tables.order_table(order()),
        "precision": tables.precision_table(errors),
        "concentration": tables.concentration_table(records),
    }


def _section(title: str, sentence: str, *contents: Any) -> Markup:
    shown = (_table(*content) if isinstance(content, tuple) else _plot(content) for content in contents)
    return tag("section", tag("h2", title), tag("p", sentence), shown)


def _table(header: list[str], rows: list[list[Any]]) -> Markup:
    cells = ((tag("td", f"{cell:.2g}" if isinstance(cell, float) else cell) for cell in row) for row in rows)
    return tag("table", tag("tr", (tag("th", name) for name in header)), (tag("tr", row) for row in cells))


def _plot(figure: Any) -> Markup:
    if isinstance(figure, Picture):
        return Markup(figure._repr_html_())
    options = {"displaylogo": False, "toImageButtonOptions": {"format": "svg"}}
    return tag("div.plot", Markup(figure.to_html(full_html=False, include_plotlyjs=False, config=options)))
