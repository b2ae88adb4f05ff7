"""What a page says about its data: the summary, each doubt with its other readings, and the way to upload."""

from collections.abc import Iterator, Mapping
from typing import Any

from markupsafe import Markup

from cosviz.data import MAX_UPLOAD_BYTES, OPTIONS, Dataset
from cosviz.data.wording import with_left_out
from cosviz.drawing.markup import join, tag
from cosviz.widgets.controls import button, row
from cosviz.widgets.upload import Reading

READING_OPTIONS = {**OPTIONS, "limit": "read only this many rows"}
_MOST_ALTERNATIVES = 20


def summary(dataset: Dataset, left_out: Any, is_own: bool, reading: Reading | None) -> Markup:
    """Without the `reading`, the data cannot be read again, and a doubt names the option for Python."""
    doubts = dataset._plan.doubts if dataset._plan else []
    warned = {f"{doubt.sentence}." for doubt in doubts}
    notes = [note for note in with_left_out(dataset.notes, left_out) if note not in warned]
    notes += ["A link or a reload does not keep these vectors."] * is_own
    return join(
        tag("p.cosviz-summary", tag("b", dataset.summary), (tag("span.cv-muted", f" {n}") for n in notes)),
        (
            tag(
                "div.cv-note.cv-stack.cosviz-doubt",
                tag("p", f"{doubt.reason if reading else doubt.sentence}."),
                reading
                and row(
                    _answers(doubt, False),
                    button("Keep this reading", "answer_doubt", False, doubt.option, None),
                ),
                data_kind="warning",
                role="status",
            )
            for doubt in doubts
        ),
    )


def upload_form(
    shown: Reading | None, latest: Reading | None, typed: Mapping[str, str], unfolded: int | None
) -> Markup:
    """The table is that of `shown`. The options, with those `typed` since, are those of `latest`."""
    limit, texts = {"data_limit": MAX_UPLOAD_BYTES}, {**(latest.options if latest else {}), **typed}
    kinds = "a table, JSON, arrays, word vectors, a sparse matrix or plain text"
    file = tag(
        "label.cv-control",
        tag("span.cv-label", f"A file of up to {MAX_UPLOAD_BYTES // 10**6} MB: {kinds}"),
        tag("input", type="file", data_upload="upload", **limit),
    )
    boxes = (
        tag(
            "label.cv-control",
            tag("span.cv-label", option),
            tag(
                "input",
                type="text",
                size=9,
                value=texts.get(option, ""),
                data_set=option,
                data_with="read_with",
            ),
            title=meaning,
        )
        for option, meaning in READING_OPTIONS.items()
    )
    lines = tag(
        "div.cv-control",
        tag("span.cv-label", "Or paste text, one document a line, to search it by TF-IDF"),
        tag("textarea", rows=3, aria_label="Documents, one a line"),
        row(tag("button", "Use these lines", type="button", data_paste="paste", **limit)),
    )
    return tag(
        "div.cv-stack.cv-own-data",
        file,
        shown and _preview(shown, unfolded),
        tag("details", tag("summary", "Options for reading it"), row(boxes)),
        latest and row(button(f"Read {latest.source.name} again", "read_again")),
        lines,
    )


def _preview(reading: Reading, unfolded: int | None) -> Iterator[Any]:
    from cosviz.widgets.column_parts import first_rows  # a page with bundled data needs no reader

    for decision in reading.plan.decisions if reading.plan else ():
        # A doubt about the data in use stands beside its summary, and the menus give the columns' parts.
        is_open = bool(reading.refusal) if decision.is_close else "column" not in decision.option
        if is_open and decision.alternatives:
            taken = "Choose:" if reading.refusal else f"Read with {decision.option}={decision.value!r}."
            yield row(tag("span.cv-label", taken), _answers(decision, True))
    yield first_rows(reading, unfolded)


def _answers(decision: Any, in_table: bool) -> Iterator[Markup]:
    for place, other in enumerate(decision.alternatives[:_MOST_ALTERNATIVES]):
        verb = "Use" if "column" in other.option or other.option == "part" else "Read as"
        yield button(f"{verb} {other.meaning}", "answer_doubt", in_table, decision.option, place)
