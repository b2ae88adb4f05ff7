"""What one search on page 03 has come to: its step, its counts, the rows found, and what went wrong."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np
from markupsafe import Markup

from cosviz.bounds import AS_IF_METRIC, Bound
from cosviz.data import Dataset
from cosviz.data.labels import LabelFinder
from cosviz.drawing.markup import fixed, join, percent, tag
from cosviz.drawing.pictures import Bars, coloured
from cosviz.drawing.thumbnail import thumbnail
from cosviz.drawing.view import EARTH_RADIUS_KM
from cosviz.explorers.pruning.narration import Narrator
from cosviz.explorers.pruning.scene import Scene, angle
from cosviz.measure.pruning import Measurement
from cosviz.measure.verdict import CLEAR_LEAD, FEWEST_ROWS, LITTLE_PRUNED, duration
from cosviz.search import Trace
from cosviz.search.trace import similarities_entered
from cosviz.widgets.controls import button, note, row, scrolling, statistic
from cosviz.widgets.explorer import Table

_MOST_LISTED = 60
_MOST_NAMED = 8


def step(sentence: Markup, narrator: Narrator, scene: Scene) -> Markup:
    arithmetic = tag(
        "details.cosviz-arithmetic", tag("summary", "The arithmetic"), narrator.arithmetic(scene)
    )
    return tag("div.cv-note", tag("p.cosviz-step", sentence, role="status"), " ", arithmetic)


def counts(narrator: Narrator, scene: Scene) -> Markup:
    size, evaluated = len(scene.trace.tree.order), len(scene.evaluated)
    pruned = size - evaluated - (0 if scene.undecided is None else len(scene.undecided))
    return row(
        statistic("Compared with x", f"{evaluated:,}", f"brute force: {size:,}", classes="cosviz-evaluated"),
        statistic("Pruned", percent(pruned / size), narrator.count(pruned), classes="cosviz-pruning-rate"),
    )


def found_list(scene: Scene, exact: Trace, dataset: Dataset, narrator: Narrator, download: Markup) -> Markup:
    """The best rows as buttons that call the explorer's action "ask" with row and label."""
    similarities, as_pictures = _best(scene), narrator.data == "fashion"
    # In few dimensions neighbours are all close to 1.
    digits = min(2 - math.floor(math.log10(max(1 - min(similarities.values(), default=0), 1e-6))), 8)

    def item(found: int) -> Markup:
        label, similarity = dataset.labels[found][:200], similarities[found]
        value = narrator.length(angle(similarity)) if narrator.is_earth else fixed(similarity, digits)
        picture = as_pictures and thumbnail(dataset.vectors[found])
        words = (
            picture,
            tag("span.cosviz-label", label if as_pictures else narrator.labels.shown(found, 28)),
            tag("span.cosviz-value", value),
        )
        return tag("li", button(words, "ask", found, label, title=label))

    title = "Found" if scene.steps == len(scene.trace) else "Best so far"
    heading = f"{title}: {len(similarities):,}" + f", the first {_MOST_LISTED} shown" * (
        len(similarities) > _MOST_LISTED
    )
    items = tag(
        "ol.cv-rows.cosviz-found",
        map(item, islice(similarities, _MOST_LISTED)),
        classes="cv-pictures" * as_pictures,
    )
    return join(
        _warning(scene, exact, narrator.labels),
        tag("div.cv-title", tag("b", heading), tag("span.cv-save", download)),
        scrolling("The rows found", items),
    )


def race(measured: Sequence[Measurement], bound: Bound) -> Markup:
    """Whether the tree or brute force is faster, and why. A wrong bound's time would not count."""
    name = "mult" if bound is AS_IF_METRIC else bound.name
    one = next((one for one in measured if one.bound == name), None)
    if one is None:
        return note("Timing the tree against brute force…")
    times = (
        f"{duration(one.query_seconds)} a search, against brute force’s {duration(one.brute_force_seconds)}. "
    )
    if one.size < FEWEST_ROWS:
        why = "There is next to nothing to save, and the times are mostly noise."
        return note(tag("b.cosviz-race", "Too few rows for a race. "), why, kind="warning")
    if one.speedup >= CLEAR_LEAD:
        return note(
            tag("b.cosviz-race", "The tree is faster than brute force here. "),
            f"It takes {times}",
            kind="good",
        )
    if one.pruning_rate < LITTLE_PRUNED:
        why = "It prunes next to nothing, so it makes the same comparisons one by one, plus the bounds."
    else:
        why = f"It prunes {percent(one.pruning_rate)}, but hops about in memory, with a bound at each fork."
    verdict = (
        "Brute force is faster here. "
        if one.speedup < 1 / CLEAR_LEAD
        else "Brute force is about as fast here. "
    )
    fast = " Brute force is one matrix product, which a processor does many numbers at a time."
    return note(tag("b.cosviz-race", verdict), f"The tree takes {times}", why, fast, kind="warning")


def rates(bounds: Sequence[Bound], measured: Sequence[tuple[Bound, Measurement]], chosen: Bound) -> Markup:
    """A bar for each bound; those not yet measured stay empty."""
    bars = Bars(width=500, description="What each bound prunes")
    for bound in bounds:
        name = coloured(bound.label) if bound == chosen else bound.label
        if (one := dict(measured).get(bound)) is None:
            bars.bar(name, None)
            continue
        recall = coloured(
            percent(one.recall), "red" if one.recall < 1 else "grey", classes=f"cosviz-recall-{bound.name}"
        )
        rate = coloured(percent(one.pruning_rate), classes=f"cosviz-rate-{bound.name}")
        bars.bar(
            name,
            one.pruning_rate,
            f"recall {recall} · {duration(one.query_seconds)} · {rate} pruned",
            colour=bound,
        )
    return bars.markup()


def found_table(scene: Scene, narrator: Narrator, labels: Sequence[str]) -> Table:
    header = ("row", "label", "similarity", "km")[: 3 + narrator.is_earth]
    rows = ((row, labels[row], value, angle(value) * EARTH_RADIUS_KM) for row, value in _best(scene).items())
    return header, (cells[: len(header)] for cells in rows)


def states(scene: Scene, labels: Sequence[str]) -> Table:
    state = dict.fromkeys(np.sort(scene.trace.tree.order).tolist(), "undecided")
    stages = {
        "pruned": scene.trace.pruned_after(scene.steps),
        "evaluated": scene.evaluated,
        "found": scene.best,
    }
    for word, rows in stages.items():
        state |= dict.fromkeys(rows.tolist(), word)
    return ("row", "label", "state"), ((row, labels[row], word) for row, word in state.items())


def angles(scene: Scene) -> Table:
    nearest, furthest = scene.band or (None, None)
    named = {
        "x to z": scene.to_z if scene.from_z else None,
        "nearest member to z": nearest,
        "furthest member to z": furthest,
        "furthest answer to x": scene.reach,
    }
    rows = [(name, math.degrees(at), math.cos(at)) for name, at in named.items() if at is not None]
    return ("angle", "degrees", "similarity"), rows


def _best(scene: Scene) -> dict[int, float]:
    similarities = similarities_entered(scene.trace)
    return {row: similarities[row] for row in scene.best.tolist()}


def _warning(scene: Scene, with_mult: Trace, labels: LabelFinder) -> Markup | None:
    """A note if the bound is wrong, or prunes next to nothing."""
    bound, lost = scene.bound, [labels.shown(row) for row in scene.lost]
    if bound is AS_IF_METRIC or lost:
        cause = "It treats 1\u00a0−\u00a0sim as a distance." if bound is AS_IF_METRIC else ""
        names = "; ".join(lost[:_MOST_NAMED]) + " …" * (len(lost) > _MOST_NAMED)
        loss = (f" The search loses {len(lost):,}: ", tag("span.cosviz-lost-rows", names), ".")
        effect = loss if lost else " This query is lucky, and loses nothing."
        return note(tag("b", "This formula is no bound. "), cause, effect, kind="warning")
    if scene.trace.result.pruning_rate >= LITTLE_PRUNED:
        return None
    if (tight := with_mult.result.pruning_rate) >= LITTLE_PRUNED:
        why = f"{bound.label} is too loose here: the tight Mult prunes {percent(tight)} of this search."
    else:
        why = _why_nothing_is_pruned(with_mult)
    return note(tag("b", "Next to nothing is pruned. "), why, kind="warning")


def _why_nothing_is_pruned(trace: Trace) -> str:
    """For a search in which even the tight bound fails, from a sample of its decisions."""
    decisions = [step for step in trace[:: len(trace) // 200 | 1] if step.upper is not None]
    if len(trace.result.indices) > len(trace.tree.order) / 2:
        return "Most of the rows are asked for."
    if not decisions:
        return "All rows fit in one leaf, so there is no group to skip."
    to_x, to_group = np.degrees(
        np.median(
            [(angle(step.similarity), (angle(step.lo) + angle(step.hi)) / 2) for step in decisions], axis=0
        )
    )
    return (
        f"A typical z is {to_x:.0f}° from x and {to_group:.0f}° from its group, and answers may be "
        f"{math.degrees(angle(trace[-1].threshold)):.0f}° from x: more than the difference. "
        "The Indexes page tries many z at once."
    )
