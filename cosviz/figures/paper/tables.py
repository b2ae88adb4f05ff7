"""The paper's tables as a header and rows of plain values, for the page, the report and CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from typing import Any, TypeAlias

from markupsafe import Markup

from cosviz.bounds import BOUNDS
from cosviz.drawing.markup import tag
from cosviz.drawing.typeset import mathml, written
from cosviz.figures.paper.order import group_label
from cosviz.paper.high_dimensions import Concentration
from cosviz.paper.precision import RoundingErrors
from cosviz.paper.timing import (
    ENGINES,
    INPUTS,
    PAPER_TIMINGS,
    REPEATS,
    ROOT_FREE,
    THRESHOLD,
    WARM_UPS,
    WITH_ROOT,
    Timing,
    label,
    mean_gaps,
    timed_rows,
)
from cosviz.paper.verdicts import Claim
from cosviz.tightness.order import TIGHT_FORMS, Order

Table: TypeAlias = tuple[list[str], list[list[Any]]]

TIMING_METHOD = (
    f"Ours: {INPUTS:,} inputs on one thread, {WARM_UPS} warm-up runs, then the median of {REPEATS} ± half "
    "the interquartile range. The paper’s: Java 11 on another machine, with JaFaMa as its fast Arccos. "
    "Gaps are to Mult on [0, 1]², and raw: clamped at −1, as in Figure 4, they are smaller."
)


def table_1(typeset: bool = False) -> Table:
    rows = []
    for bound in BOUNDS.values():
        formula = written(bound.lower_formula)
        rows.append([bound.label, bound.source, mathml(formula) if typeset else formula.text])
    return ["Bound", "Paper", "sim(x,y) is at least"], rows


def table_2(timings: Sequence[Timing]) -> Table:
    """Every number in a column of its own; None where nothing was timed."""
    known, gaps = _by_row(timings), mean_gaps()
    rows = []
    for row in timed_rows():
        cells: list[Any] = [label(row)]
        for engine in ENGINES:
            timing = known.get((row, engine))
            cells += [timing.nanoseconds, timing.spread] if timing else [None, None]
        rows.append([*cells, gaps.get(row), "raw, on [0, 1]²" * (row in gaps)])
    return [
        "Formula",
        *(f"{words}, {what}" for words in ENGINES.values() for what in ("ns", "±")),
        "Mean gap",
        "The gap is",
    ], rows


def readable_table_2(timings: Sequence[Timing]) -> Table:
    known, gaps = _by_row(timings), mean_gaps()
    rows = [
        [
            label(row),
            *(_time(known.get((row, engine))) for engine in ENGINES),
            f"{gaps[row]:.3f}" if row in gaps else "",
        ]
        for row in timed_rows()
    ]
    return ["ns per evaluation", *ENGINES.values(), "Mean raw gap"], rows


def about_the_tests(timings: Sequence[Timing]) -> str:
    """What the last two rows of Table 2 are, and which was faster."""
    times = {row: timing.nanoseconds for row, timing in _by_row(timings).items()}
    ratios = [
        f"{times[ROOT_FREE, engine] / times[WITH_ROOT, engine]:.2f} times as long {words}"
        for engine, words in (("compiled", "when compiled"), ("numpy", "in NumPy"))
        if (ROOT_FREE, engine) in times
    ]
    return (
        "The last two rows are not in the paper. A search only asks whether the upper bound is below a "
        f"threshold t, here {THRESHOLD}. That needs no root: it is so exactly when t > ab and "
        "(t\u00a0−\u00a0ab)² > (1\u00a0−\u00a0a²)(1\u00a0−\u00a0b²)."
    ) + f" Against the one with the root, the root-free test takes {', and '.join(ratios)}." * bool(ratios)


def claims_table(claims: Sequence[Claim]) -> Table:
    rows = [[claim.section, claim.says, claim.computed, claim.verdict] for claim in claims]
    return ["Section", "The paper says", "Computed now", "Verdict"], rows


def order_table(found: Order) -> Table:
    rows = [
        [group_label(found.groups[one]), relation, group_label(found.groups[other])]
        for relation, pairs in (("is never above", found.edges), ("has no order with", found.unordered))
        for one, other in pairs
    ]
    return ["Bound", "Relation", "Other bound"], rows


def precision_table(errors: Mapping[str, RoundingErrors]) -> Table:
    header = ["Worst error in", *(BOUNDS[form].label for form in TIGHT_FORMS)]
    return header, [[dtype, *found.worst.values()] for dtype, found in errors.items()]


def concentration_table(records: Sequence[Concentration]) -> Table:
    header = ["Dimension", "Distance", "Spread", "Skewness", "Largest hub", "Share with the same neighbours"]
    return header, [
        [record.dimension, distance, *astuple(symptoms), record.same_neighbours]
        for record in records
        for distance, symptoms in (("cosine", record.cosine), ("euclidean", record.euclidean))
    ]


def _by_row(timings: Sequence[Timing]) -> dict[tuple[str, str], Timing]:
    return {(timing.name, timing.engine): timing for timing in (*PAPER_TIMINGS, *timings)}


def _time(timing: Timing | None) -> Markup:
    if timing is None:
        return tag("span.cv-muted", "–")
    digits = 3 if timing.engine == "java" else 2
    value = tag(
        "span", f"{timing.nanoseconds:.{digits}f}", classes=f"cosviz-time-{timing.engine}-{timing.name}"
    )
    return tag("span", value, tag("small.cv-muted", f" ±\N{NO-BREAK SPACE}{timing.spread:.{digits}f}"))
