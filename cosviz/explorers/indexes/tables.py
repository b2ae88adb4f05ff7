"""The measurements as a short answer, as bars and as tables: the indexes by speed, and with every bound."""

from collections.abc import Sequence

from markupsafe import Markup

from cosviz.bounds import Bound, find_bound
from cosviz.drawing.markup import percent, tag
from cosviz.drawing.pictures import Bars
from cosviz.drawing.theme import colour, swatch
from cosviz.measure.pruning import Measurement
from cosviz.measure.verdict import LEADS, duration, fastest_first, single_speedup, winners, with_settings
from cosviz.search import INDEXES
from cosviz.widgets.controls import columns, note, scrolling, table

_FASTEST_SHOWN, _KNOWN = 4, ("vp-tree", "brute-force")
_WAYS = {"batch": "for a batch of queries", "single": "for one query at a time"}
_IN_BRIEF = {
    "quantized": "The quantized index compares rounded copies of the rows first",
    "projection": "The projection index bounds each similarity by many landmarks at once",
    "laesa": "LAESA keeps each row’s similarities to a few landmarks",
}


def answer(measured: Sequence[Measurement]) -> Markup:
    """Yes or no, and how the tree that the reader knows has fared."""
    best, leads = winners(measured), dict[str, list[str]]()
    for way, one in best.items():
        leads.setdefault(one.index, []).append(f"{LEADS[way](one):.1f} times as fast {_WAYS[way]}")
    sentences = [
        _IN_BRIEF.get(name, f"The {INDEXES[name].label} skips whole groups of rows")
        + f". Against brute force it is {', and '.join(words)}. "
        for name, words in leads.items()
    ] + [f"No index clearly beats brute force {words}. " for way, words in _WAYS.items() if way not in best]
    tree = next(one for one in measured if one.index == "vp-tree")
    return note(
        tag("b.cosviz-answer", "Yes, an index helps here. " if best else "No, use brute force here. "),
        sentences if best else "No index gains enough to be worth building. ",
        f"The VP-tree of the start page skips {percent(tree.pruning_rate)} of the comparisons.",
        kind="good" if best else "warning",
    )


def speeds(measured: Sequence[Measurement]) -> Markup:
    """The fastest few in a batch, and always the fastest one at a time, the VP-tree and brute force."""
    ranked, sides = fastest_first(measured), []
    always = (
        max(ranked, key=single_speedup, default=None),
        *(one for one in measured[: len(INDEXES)] if one.index in _KNOWN),
    )
    shown = [one for place, one in enumerate(ranked) if place < _FASTEST_SHOWN or one in always]
    for way, words in (("batch", "In a batch"), ("single", "One at a time")):
        lead = LEADS[way]
        bars = Bars(max(map(lead, shown), default=1), width=400, row=34, title=words)
        for one in shown:
            colour = "grey" if one.index == "brute-force" else "blue" if lead(one) >= 1 else "orange"
            bars.bar(with_settings(one), lead(one), _against_brute_force(lead(one)), colour=colour)
        sides.append(bars)
    return columns(*sides)


def by_speed(measured: Sequence[Measurement]) -> Markup:
    rows = (
        (
            with_settings(one) + " *" * one.dropped,
            duration(one.query_seconds),
            duration(one.single_seconds or 0),
            percent(one.pruning_rate),
            *_costs(one),
        )
        for one in fastest_first(measured)
    )
    header = ("Fastest first", "In a batch", "One at a time", "Pruned", "Build", "Memory")
    return tag("div.cv-times", table("The indexes by speed", header, rows))


def _against_brute_force(speedup: float) -> str:
    if round(speedup, 1) == 1:
        return "1 ×"
    return f"{speedup:.1f} × faster" if speedup > 1 else f"{1 / speedup:.1f} × slower"


def _costs(one: Measurement) -> tuple[str, str]:
    return duration(one.build_seconds), f"{one.nbytes / 1e6:.2f} MB"


def by_bound(measured: Sequence[Measurement], *bounds: Bound) -> Markup:
    def cell(one: Measurement | None, span: int = 1) -> Markup:
        if one is None:
            return tag(
                "td.cv-muted", "…", tag("small", "\N{NO-BREAK SPACE}"), tag("span.cv-meter"), colspan=span
            )
        tone = colour(find_bound(one.bound)) if one.bound else "var(--edge)"
        return tag(
            "td",
            tag("b", percent(one.pruning_rate), classes=f"cosviz-rate-{one.index}-{one.bound or 'own'}"),
            one.recall < 1 and f" recall {percent(one.recall)}",
            one.dropped and " *",
            tag("small.cv-muted", duration(one.query_seconds)),
            tag("span.cv-meter", style=f"--tone:{tone};--share:{one.pruning_rate:.1%}"),
            colspan=span,
        )

    rows = []
    for name, kind in INDEXES.items():
        own = {one.bound: one for one in measured if one.index == name}
        first = next(iter(own.values()), None)
        cells = (
            [cell(own.get(bound.name)) for bound in bounds]
            if kind.takes_bound
            else [cell(first, len(bounds))]
        )
        costs = _costs(first) if first else ("…", "…")
        rows.append(tag("tr", tag("th", kind.label, scope="row"), cells, (tag("td", cost) for cost in costs)))
    header = ("Index", *((swatch(bound), bound.label) for bound in bounds), "Build", "Memory")
    head = tag("thead", tag("tr", (tag("th", words, scope="col") for words in header)))
    return scrolling("Every index with every bound", tag("table.cv-matrix", head, tag("tbody", rows)))
