"""The first rows of an upload, with a menu on each column for its part: vector, label or left out."""

import re
from itertools import groupby
from typing import Any

from markupsafe import Markup

from cosviz.data.preview import LABEL, LEFT_OUT, VECTOR, Preview
from cosviz.data.readers.names import stem
from cosviz.drawing.markup import tag
from cosviz.widgets.controls import button, row, scrolling
from cosviz.widgets.upload import Upload

_MOST_SHOWN = 60
_SHORTEST_RUN = 5
_MOST_APART = 14  # columns with one part, before those in the middle are shown as one
_LONG_NUMBER = re.compile(r"[-+]?\d\.\d{6,}(?:[eE][-+]?\d+)?")
_QUESTIONS = {
    "header": "Does the first row name the columns?",
    "decimal": "The decimal mark",
    "orient": "The file lists its values",
    "part": "The vectors are in",
}
_ANSWERS = {".": "point", ",": "comma", "index": "vector by vector", "columns": "dimension by dimension"}
_STYLES = {
    VECTOR: "background:var(--accent-wash)",
    LABEL: "font-weight:600",
    LEFT_OUT: "color:var(--muted)",
}


def options_after(preview: Preview, columns: str, part: str) -> dict[str, str]:
    """The options of `cosviz.load` that give these columns this part. A visitor sends both, as "3-9"."""
    changed = next((group for group in _groups(preview) if _key(group) == columns), None)
    if changed is None or not preview.parts or part not in _parts_for(changed):
        raise ValueError("the file has no such column; please choose it again")
    parts = list(preview.parts)
    for column, old in enumerate(parts):
        # There is one label, and a column of whole vectors is the only part of the vector.
        if old == part and (part == LABEL or preview.packed[column] or preview.packed[changed[0]]):
            parts[column] = LEFT_OUT
    parts[changed.start : changed.stop] = [part] * len(changed)
    spans = [list(span) for held, span in groupby(range(len(parts)), parts.__getitem__) if held == VECTOR]
    preview.parts = parts
    return {
        "vector_columns": ",".join(
            "..".join(_reference(preview, end) for end in sorted({span[0], span[-1]})) for span in spans
        ),
        "label_column": _reference(preview, parts.index(LABEL)) if LABEL in parts else "none",
        "ignore_columns": "",
    }


def preview_table(upload: Upload, options: dict[str, str]) -> Markup:
    preview, name, groups = upload.preview, upload.name, _groups(upload.preview)
    doubted = [g for g in groups if upload.was_refused and preview.parts and preview.parts[g[0]] == VECTOR]
    questions = (
        row(
            tag("span.cv-label", _QUESTIONS[option]),
            (
                button(
                    value if option == "part" else _ANSWERS.get(value, value),
                    "answer_with",
                    option,
                    value,
                    aria_pressed=str(options.get(option) == value).lower(),
                )
                for value in values[:20]
            ),
        )
        for option, values in preview.choices.items()
    )
    head = tag("tr", (_cell("th", preview, group, _heading(preview, group), scope="col") for group in groups))
    body = (tag("tr", (_cell("td", preview, g, _text(cells, g)) for g in groups)) for cells in preview.rows)
    how = " Change a column’s part, and the file is read again." if preview.parts else ""
    more = (
        f" Only {groups[-1].stop:,} of its columns are shown."
        if groups and groups[-1].stop < len(preview.names)
        else ""
    )
    return tag(
        "div.cv-stack.cosviz-preview",
        bool(groups)
        and tag(
            "div.cv-control",
            tag("span.cv-label", f"The first rows of {name}.{how}{more}"),
            scrolling(f"The first rows of {name}", tag("table", tag("thead", head), tag("tbody", body))),
        ),
        questions,
        bool(doubted)
        and not options["vector_columns"]
        and row(button("Use these parts", "give_part", _key(doubted[0]), VECTOR)),
    )


def _groups(preview: Preview) -> list[range]:
    """Each column alone, but a long run as one."""
    groups = []
    parts = preview.parts or [""] * len(preview.names)
    for _, same_part in groupby(range(len(parts)), parts.__getitem__):
        spans = []
        for name, members in groupby(same_part, lambda column: stem(preview.names[column])):
            run = list(members)
            whole = name and len(run) >= _SHORTEST_RUN
            spans += [range(run[0], run[-1] + 1)] if whole else [range(c, c + 1) for c in run]
        if len(spans) > _MOST_APART:
            spans[4:-3] = [range(spans[4].start, spans[-3].start)]
        groups += spans
    return groups[:_MOST_SHOWN]


def _key(group: range) -> str:
    return f"{group[0]}-{group[-1]}"


def _parts_for(group: range) -> tuple[str, ...]:
    return (VECTOR, LABEL, LEFT_OUT) if len(group) == 1 else (VECTOR, LEFT_OUT)


def _reference(preview: Preview, column: int) -> str:
    name = preview.names[column]
    is_safe = name.isidentifier() and name != "none" and preview.names.count(name) == 1
    return name if is_safe else f"#{column + 1}"


def _heading(preview: Preview, group: range) -> Any:
    first, last = ((preview.names[end] or f"column {end + 1}")[-40:] for end in (group[0], group[-1]))
    title = first if len(group) == 1 else f"{first} … {last} ({len(group):,})"
    if not preview.parts:
        return title
    menu = tag(
        "select",
        (
            tag("option", part, value=part, selected=part == preview.parts[group[0]])
            for part in _parts_for(group)
        ),
        data_set=_key(group),
        data_with="give_part",
        aria_label=f"The part of {title}",
        style="max-width:none",
    )
    return tag("div", title, style="white-space:normal"), menu


def _text(cells: list[str], group: range) -> str:
    first, last = (_rounded(cells[end]) for end in (group[0], group[-1]))
    return first if len(group) == 1 else f"{first[:12]} … {last[:12]}"


def _rounded(cell: str) -> str:
    return f"{float(cell):.4g}" if _LONG_NUMBER.fullmatch(cell) else cell


def _cell(element: str, preview: Preview, group: range, content: Any, **attributes: Any) -> Markup:
    look = _STYLES[preview.parts[group[0]]] if preview.parts else ""
    return tag(element, content, style=f"white-space:nowrap;padding:.3em .6em;{look}", **attributes)
