"""The first rows of an upload, with a menu on each column for its part: vector, label or left out."""

import re
from itertools import groupby
from typing import Any

from markupsafe import Markup

from cosviz.data import Dataset
from cosviz.data.readers.names import stem
from cosviz.data.readers.plan import LABEL, LEFT_OUT, VECTOR, Plan, references
from cosviz.drawing.markup import tag
from cosviz.widgets.controls import button, row, scrolling, table
from cosviz.widgets.upload import Reading

_MOST_SHOWN = 60
_SHORTEST_RUN = 5
_MOST_APART = 14  # columns with one part, before those in the middle are shown as one
_UNFOLDED = 12
_LONG_NUMBER = re.compile(r"[-+]?\d\.\d{6,}(?:[eE][-+]?\d+)?")


def options_after(reading: Reading, columns: str, part: str) -> dict[str, Any]:
    """The options of `cosviz.load` that give these columns this part. A visitor sends both, as "3-9"."""
    plan, ends = reading.plan, re.fullmatch(r"(\d{1,9})-(\d{1,9})", columns)
    changed = range(int(ends[1]), int(ends[2]) + 1) if ends else range(0)
    if not (plan and changed and changed.stop <= len(plan.names) and part in _parts_for(changed)):
        raise ValueError("the file has no such column; please choose it again")
    options, named = dict(reading.options), references(plan.names, changed)
    values = [column for column in plan.values if column not in changed]
    if part == LABEL or plan.label in changed:
        options["label_column"] = named if part == LABEL else "none"
    if part == VECTOR:
        # A column of whole vectors is the only part of the vector.
        values = [column for column in values if not (plan.packed[column] or plan.packed[changed[0]])]
        values = (sorted if values == sorted(values) else list)([*values, *changed])
    elif not options.get("vector_columns"):  # naming the vector would end the doubts about other columns
        ignored = [
            each for each in options.get("ignore_columns", "").split(",") if each not in ("", "none", named)
        ]
        return options | {"ignore_columns": ",".join(ignored + [named] * (part == LEFT_OUT))}
    if not values:
        raise ValueError("The vector needs a column. Give that part to another one first.")
    return options | {"vector_columns": references(plan.names, values), "ignore_columns": ""}


def find_column(plan: Plan | None, text: str) -> int:
    """By a part of its name, or by "#" and its number from 1."""
    names, wanted = [name.casefold() for name in plan.names] if plan else [], text.strip().casefold()
    if (
        wanted not in names
        and (digits := wanted.removeprefix("#")).isdecimal()
        and 0 < int(digits) <= len(names)
    ):
        return int(digits) - 1
    if not (found := [column for column, name in enumerate(names) if wanted in name]):
        raise ValueError(f"No column’s name holds “{text[:60]}”. Type a part of one, or 1 to {len(names):,}.")
    return min(found, key=lambda column: names[column] != wanted)


def first_rows(reading: Reading, unfolded: int | None) -> Markup | None:
    """A run of columns shows as one, but for some from `unfolded` on."""
    plan, title = reading.plan, f"The first rows of {reading.source.name}"
    if not (plan and plan.names):
        return _without_columns(title, reading.dataset) if reading.dataset else None
    parts = plan.parts
    every = _groups(plan, parts, range(0) if unfolded is None else range(unfolded, unfolded + _UNFOLDED))
    first = (
        next((at for at, group in enumerate(every) if unfolded in group), 0)
        if len(every) > _MOST_SHOWN
        else 0
    )
    groups = every[first : first + _MOST_SHOWN]
    head = (tag("th", _heading(plan, g, parts[g[0]]), scope="col", data_role=parts[g[0]]) for g in groups)
    body = (
        tag("tr", (tag("td", _text(cells, g), data_role=parts[g[0]]) for g in groups)) for cells in plan.rows
    )
    finder = tag("input", type="text", value="", data_set="column", data_with="unfold")
    doubted = next((group for group in every if parts[group[0]] == VECTOR), None) if reading.refusal else None
    return tag(
        "div.cv-stack.cosviz-preview",
        tag(
            "span.cv-label",
            f"{title}{', which is not in use yet' * bool(reading.refusal)}. ",
            "Change a column’s part, and the file is read again.",
            groups != every and f" These are its columns {groups[0].start + 1:,} to {groups[-1].stop:,}.",
        ),
        scrolling(title, tag("table", tag("thead", tag("tr", head)), tag("tbody", body))),
        row(
            len(groups) < len(parts)
            and tag("label.cv-control", tag("span.cv-label", "Find a column"), finder),
            doubted and button("Use these parts", "give_part", _key(doubted), VECTOR),
        ),
    )


def _without_columns(title: str, dataset: Dataset) -> Markup:
    first = dataset.vectors[:4, :8]
    values = (first.toarray() if hasattr(first, "toarray") else first).tolist()
    more = " …" * (dataset.vectors.shape[1] > 8)
    rows = (
        (label[:40], " ".join(f"{v:.3g}" for v in each) + more)
        for label, each in zip(dataset.labels, values, strict=False)
    )
    return tag("div.cosviz-preview", tag("span.cv-label", f"{title}."), table(title, (LABEL, VECTOR), rows))


def _groups(plan: Plan, parts: list[str], apart: range) -> list[range]:
    """Each column alone, but a long run as one."""
    groups = []
    for (_, is_apart), same_part in groupby(
        range(len(parts)), lambda column: (parts[column], column in apart)
    ):
        spans = []
        for name, members in groupby(same_part, lambda column: stem(plan.names[column])):
            run = list(members)
            whole = name and len(run) >= _SHORTEST_RUN and not is_apart
            spans += [range(run[0], run[-1] + 1)] if whole else [range(c, c + 1) for c in run]
        if len(spans) > _MOST_APART:
            spans[4:-3] = [range(spans[4].start, spans[-3].start)]
        groups += spans
    return groups


def _key(group: range) -> str:
    return f"{group[0]}-{group[-1]}"


def _parts_for(group: range) -> tuple[str, ...]:
    return (VECTOR, LABEL, LEFT_OUT) if len(group) == 1 else (VECTOR, LEFT_OUT)


def _heading(plan: Plan, group: range, part: str) -> Any:
    first, last = ((plan.names[end] or f"column {end + 1}")[-40:] for end in (group[0], group[-1]))
    title = first if len(group) == 1 else f"{first} … {last} ({len(group):,})"
    options = (tag("option", each, value=each, selected=each == part) for each in _parts_for(group))
    menu = tag(
        "select", options, data_set=_key(group), data_with="give_part", aria_label=f"The part of {title}"
    )
    unfold = button(
        "Unfold", "unfold", "column", f"#{group.start + 1}", aria_label=f"Unfold {len(group)} columns"
    )
    return tag("div", title), menu, len(group) > 1 and unfold


def _text(cells: Any, group: range) -> str:
    first, last = (_rounded(cells[end]) for end in (group[0], group[-1]))
    return first if len(group) == 1 else f"{first[:12]} … {last[:12]}"


def _rounded(cell: str) -> str:
    return f"{float(cell):.4g}" if _LONG_NUMBER.fullmatch(cell) else cell
