"""What the explorers of data have in common: the choice of it, and the upload of the visitor's own."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from cosviz import data as sets
from cosviz.data import Dataset
from cosviz.data.labels import LabelFinder
from cosviz.data.wording import counted, with_left_out
from cosviz.drawing.markup import tag
from cosviz.widgets import exported
from cosviz.widgets.controls import button, field, row, select
from cosviz.widgets.explorer import Explorer, Table
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Choice, Integer

if TYPE_CHECKING:  # a page that opens without data loads neither the readers nor the indexes
    from cosviz.measure.pruning import Measurement
    from cosviz.measure.splits import Split
    from cosviz.widgets.upload import Upload

QUERIES = 100
_GENERATED = {"uniform": sets.uniform, "clustered": sets.clustered}
_READING_OPTIONS = {**sets.OPTIONS, "limit": "read only this many rows"}


class DataChoice(Choice):
    """A name. From Python also a path, a Dataset or vectors; a visitor's text never becomes a path."""

    def __init__(self, default: str, extra: Mapping[str, str] = {}, *, generated: bool = True) -> None:
        names = (*sets.BUNDLED, *(_GENERATED if generated else ()))
        super().__init__(default, "Data", {**extra, **{name: name for name in names}})

    def why_not(self, value: Any) -> str | None:
        return exported.why_not(value)

    def options(self, current: Any = None) -> Mapping[Any, str]:
        return {**self._options, **({current: current.name} if isinstance(current, Dataset) else {})}

    def validate(self, owner: Any, value: Any) -> Any:
        if isinstance(value, Dataset) or (isinstance(value, str) and value in self._options):
            return value
        from cosviz.data.matrices import as_dataset

        return sets.load(value) if isinstance(value, str | os.PathLike) else as_dataset(value)

    def format(self, value: Any) -> str | None:
        return None if isinstance(value, Dataset) else str(value)


class DataExplorer(Explorer):
    data = DataChoice("cities")
    size = Integer(5000, "Size", 10, 50_000)
    dimension = Integer(8, "Dimension", 2, 128)
    seed = Integer(0, "Random seed")

    # The label box that was last typed in, and its text.
    _typed_label = "", ""

    def __init__(self, data: Any = None, **settings: Any) -> None:
        self._arriving: Upload | None = None
        self._uploaded: Upload | None = None
        self._reading = dict.fromkeys(_READING_OPTIONS, "")
        self._chosen: dict[str, str] = {}  # in the preview, and so for this upload alone
        self._read_as: tuple[Dataset | None, str] = None, ""  # the options that gave it, as keywords
        super().__init__(**settings, **({} if data is None else {"data": data}))

    @property
    def dataset(self) -> Dataset:
        """The vectors that `data` stands for."""
        if isinstance(self.data, Dataset):
            return self.data
        if self.data in _GENERATED:
            return self._memo("dataset", _GENERATED[self.data], self.size, self.dimension, self.seed)
        return self._memo("dataset", sets.load, self.data)

    @property
    def _finder(self) -> LabelFinder:
        return self._memo("finder", LabelFinder, self.dataset.labels)

    @property
    def _rows_left_out(self) -> Any:
        """Those without a direction."""
        return ()

    @property
    def _data_code(self) -> str:
        if isinstance(self.data, Dataset):
            keywords = self._read_as[1] if self._read_as[0] is self.data else ""
            return f"data = explorer.dataset  # or cosviz.load({self.data.name!r}{keywords})"
        if self.data in _GENERATED:
            return f"data = cosviz.{self.data}({self.size}, {self.dimension}, seed={self.seed})"
        return f'data = cosviz.load("{self.data}")'

    def _label_box(self, name: str, **attributes: Any) -> Markup:
        """A box for a `RowText` setting, with suggestions. They outlast Enter, for a click on its way."""
        typed_in, text = self._typed_label
        rows = self._memo("offered labels", self._finder.suggestions, text) if typed_in == name else []
        offers = (
            button(self._finder.shown(n, 30), "take_label", name, self._finder.text_for(n)) for n in rows
        )
        box = field(
            self, name, wide=True, autocomplete="off", data_suggest=f"offer_labels {name}", **attributes
        )
        return row(box, bool(rows) and tag("div.cv-row.cv-offers", offers))

    @action
    def _offer_labels(self, name: str, text: str) -> None:
        self._typed_label = name, str(text)

    @action
    def _take_label(self, name: str, text: str) -> None:
        self._set({name: text})
        self._typed_label = "", ""

    @action
    def _upload(self, name: str, offset: int, size: int, piece: bytes = b"") -> None:
        if upload := self._receive(name, offset, size, piece):
            self._uploaded, self._chosen = upload, {}
            self._read_again()

    @action
    def _paste(self, name: str, offset: int, size: int, piece: bytes = b"") -> None:
        if upload := self._receive(name, offset, size, piece):
            self._read(upload, format="lines", encoding="utf-8")

    @action
    def _read_again(self) -> None:
        if self._uploaded:
            self._read(self._uploaded, **self._reading | self._chosen)

    @action
    def _read_with(self, option: str, text: str) -> None:
        if option in _READING_OPTIONS:
            self._reading[option] = str(text)
            self._chosen.pop(option, None)

    @action
    def _give_part(self, columns: str, part: str) -> None:
        from cosviz.widgets.column_parts import options_after

        if self._uploaded:
            self._chosen |= options_after(self._uploaded.preview, columns, part)
            if not self._chosen["vector_columns"]:
                raise ValueError("No column is the vector now. Choose one, and the file is read again.")
            self._read_again()

    @action
    def _answer_with(self, option: str, value: str) -> None:
        if self._uploaded and value in self._uploaded.preview.choices.get(option, ()):
            # The columns may be other ones afterwards.
            self._chosen = {name: text for name, text in self._chosen.items() if "column" not in name}
            self._chosen[option] = value
            self._read_again()

    def _receive(self, name: str, offset: int, size: int, piece: bytes) -> Upload | None:
        """The upload, once its last piece is in."""
        from cosviz.widgets.upload import Upload

        upload = Upload(name, size) if offset == 0 or self._arriving is None else self._arriving
        upload.add(offset, piece)
        self._arriving = None if upload.is_complete else upload
        return upload if upload.is_complete else None

    def _read(self, upload: Upload, **options: Any) -> None:
        dataset = upload.read(**options)
        self.set(data=dataset)
        self._read_as = dataset, "".join(f", {option}={text!r}" for option, text in options.items() if text)

    def _data_controls(self) -> list[Markup]:
        shape = ("size", "dimension", "seed") if self.data in _GENERATED else ()
        return [select(self, "data"), *(field(self, name) for name in shape)]

    def _data_account(self, *, folded: bool) -> Markup:
        """What was read, and the way to bring other data."""
        dataset, left_out = self.dataset, self._rows_left_out
        title = "Use your own vectors"
        notes = with_left_out(dataset.notes, left_out)
        if isinstance(self.data, Dataset):
            notes.append("A link or a reload does not keep these vectors.")
        return tag(
            "div.cv-stack",
            tag(
                "p.cosviz-summary",
                tag("b", dataset.summary),
                (tag("span.cv-muted", f" {note}") for note in notes),
            ),
            tag("details.cv-own-data", tag("summary", title), self._own_data())
            if folded
            else (tag("b.cv-own-data", title), self._own_data()),
        )

    def _own_data(self) -> Markup:
        file = tag(
            "label.cv-control",
            tag(
                "span.cv-label",
                f"A file of up to {sets.MAX_UPLOAD_BYTES // 10**6} MB: "
                "a table, JSON, arrays, word vectors, a sparse matrix or plain text",
            ),
            tag("input", type="file", data_upload="upload", data_limit=sets.MAX_UPLOAD_BYTES),
        )
        options = tag(
            "details",
            tag("summary", "Options for reading it"),
            row(map(self._option_box, _READING_OPTIONS)),
        )
        again = self._uploaded and row(button(f"Read {self._uploaded.name} again", "read_again"))
        lines = tag(
            "div.cv-control",
            tag("span.cv-label", "Or paste text, one document a line, to search it by TF-IDF"),
            tag("textarea", rows=3, aria_label="Documents, one a line"),
            row(
                tag(
                    "button",
                    "Use these lines",
                    type="button",
                    data_paste="paste",
                    data_limit=sets.MAX_UPLOAD_BYTES,
                )
            ),
        )
        return tag("div.cv-stack.cv-own-data", file, self._preview(), options, again, lines)

    def _preview(self) -> Markup | None:
        if not self._uploaded:
            return None
        from cosviz.widgets.column_parts import preview_table  # a page with bundled data needs no reader

        return preview_table(self._uploaded, self._reading | self._chosen)

    def _option_box(self, option: str) -> Markup:
        text = self._chosen.get(option, self._reading[option])
        box = tag("input", type="text", size=9, value=text, data_set=option, data_with="read_with")
        return tag("label.cv-control", tag("span.cv-label", option), box, title=_READING_OPTIONS[option])


class SearchExplorer(DataExplorer):
    k = Integer(10, "k", 1, 1000)

    @property
    def _split(self) -> Split:
        from cosviz.measure.splits import hold_out

        return self._memo("split", hold_out, self.dataset.vectors, QUERIES, self.seed)

    @property
    def _rows_left_out(self) -> Any:
        return self._split.left_out

    @property
    def _queries_in_words(self) -> str:
        asked = self._split.query_rows
        if asked[0] in self._split.rows:
            return "the only row, as its own query"
        return f"{counted(len(asked), 'row')} held out as queries"


def measurements_table(measured: Sequence[Measurement]) -> Table:
    from cosviz.measure.pruning import Measurement

    return [column.name for column in fields(Measurement)], map(astuple, measured)
