"""What the explorers of data have in common: the choice of it, and the upload of the visitor's own."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from cosviz import data as sets
from cosviz.data import Dataset
from cosviz.data.labels import LabelFinder
from cosviz.data.wording import counted
from cosviz.drawing.markup import tag
from cosviz.widgets import exported, own_data
from cosviz.widgets.controls import button, field, row, select
from cosviz.widgets.explorer import Explorer, Table, variable_for
from cosviz.widgets.identity import is_on_a_page
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Choice, Integer, RowText
from cosviz.widgets.upload import Reading, Upload, read

if TYPE_CHECKING:  # a page that opens without data loads no index
    from cosviz.measure.pruning import Measurement
    from cosviz.measure.splits import Split

QUERIES = 100
NO_DATA = "none"
_GENERATED = {"uniform": sets.uniform, "clustered": sets.clustered}
_PASTED = {"format": "lines", "encoding": "utf-8"}
_LONGEST_IN_CODE = 4000  # bytes of pasted text


class DataChoice(Choice):
    """A name. From Python also a path, a Dataset or vectors; a visitor's text never becomes a path."""

    def __init__(self, default: str, extra: Mapping[str, str] = {}, *, generated: bool = True) -> None:
        names = {**extra, **{name: name for name in (*sets.BUNDLED, *(_GENERATED if generated else ()))}}
        default = os.fspath(default)  # a file of the notebook's own heads the menu
        super().__init__(default, "Data", ({} if default in names else {default: Path(default).name}) | names)

    def why_not(self, value: Any) -> str | None:
        return exported.why_not(value)

    def options(self, current: Any = None) -> Mapping[Any, str]:
        return {**self._options, **({current: current.name} if isinstance(current, Dataset) else {})}

    def validate(self, owner: Any, value: Any) -> Any:
        if isinstance(value, Dataset) or (isinstance(value, str) and value in self._options):
            return value
        from cosviz.data.matrices import as_dataset

        dataset = sets.load(value) if isinstance(value, str | os.PathLike) else as_dataset(value)
        owner._note(Reading(value, {}, dataset._plan, dataset))
        return dataset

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
        # The last reading, the data that was in use then, and the reading of that. So a change that is
        # undone, or a choice of other data, needs nothing to be put right here.
        self._readings: tuple[Reading | None, Any, Reading | None] = None, None, None
        self._typed_options: dict[str, str] = {}  # for the next reading alone
        self._unfolded: int | None = None
        super().__init__(**settings, **({} if data is None else {"data": data}))

    @property
    def dataset(self) -> Dataset:
        """The vectors that `data` stands for."""
        if isinstance(self.data, Dataset):
            return self.data
        if not self._has_data:
            raise ValueError("no data is chosen; set `data` first")
        if self.data in _GENERATED:
            return self._memo("dataset", _GENERATED[self.data], self.size, self.dimension, self.seed)
        return self._memo("dataset", sets.load, self.data)

    @property
    def _has_data(self) -> bool:
        return bool(self.data != NO_DATA)

    @property
    def _finder(self) -> LabelFinder:
        return self._memo("finder", LabelFinder, self.dataset.labels)

    @property
    def _rows_left_out(self) -> Any:
        """Those without a direction."""
        return ()

    @property
    def _reading_in_use(self) -> Reading | None:
        last, _, before = self._readings
        return next((each for each in (last, before) if each and each.dataset is self.data), None)

    @property
    def _last_upload(self) -> Reading | None:
        """The reading of a file that was just refused, or else of the one in use."""
        last, data, before = self._readings
        is_waiting = (
            last and last.refusal and data is self.data and not (before and before.source is last.source)
        )
        reading = last if is_waiting else self._reading_in_use
        return reading if reading and reading.is_upload else None

    @property
    def _reading_in_table(self) -> Reading | None:
        """A refused file takes the table from the upload in use only to ask a question."""
        last, used = self._last_upload, self._reading_in_use
        asks = last and last.plan and last.plan.doubts
        return used if used and used.is_upload and not asks else last

    @property
    def _data_code(self) -> str:
        if isinstance(self.data, Dataset):
            reading = self._reading_in_use or Reading(None, {})
            if reading.options == _PASTED and reading.source.size <= _LONGEST_IN_CODE:
                return f"data = cosviz.from_lines({reading.source.content().decode()!r})"
            if not (reading.is_upload or isinstance(reading.source, str | os.PathLike)):
                return f"data = {variable_for(self, 'explorer')}.dataset  # the vectors that it was given"
            # A visitor is not told the server's folders.
            path = self.data.name if reading.is_upload or is_on_a_page() else os.fspath(reading.source)
            keywords = "".join(f", {option}={value!r}" for option, value in reading.options.items())
            return f"data = cosviz.load({path!r}{keywords})" + "  # where you keep it" * reading.is_upload
        if self.data in _GENERATED:
            return f"data = cosviz.{self.data}({self.size}, {self.dimension}, seed={self.seed})"
        return f"data = cosviz.load({json.dumps(self.data, ensure_ascii=False)})"

    def _settings_in_words(self, *unused: str) -> str:
        words = super()._settings_in_words(*unused, *("size", "dimension") * (self.data not in _GENERATED))
        options = self._reading_in_use.options if self._reading_in_use else {}
        return words + "".join(f", {option}={value}" for option, value in options.items())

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
            self._read(upload, self._typed_options)

    @action
    def _paste(self, name: str, offset: int, size: int, piece: bytes = b"") -> None:
        if upload := self._receive(name, offset, size, piece):
            self._read(upload, _PASTED)

    @action
    def _read_with(self, option: str, text: str) -> None:
        if option in own_data.READING_OPTIONS:
            self._typed_options = self._typed_options | {option: str(text)}

    @action
    def _read_again(self) -> None:
        if reading := self._last_upload:
            self._read(reading.source, {**reading.options, **self._typed_options})

    @action
    def _give_part(self, columns: str, part: str) -> None:
        from cosviz.widgets.column_parts import options_after

        if reading := self._reading_in_table:
            self._read(reading.source, options_after(reading, columns, part))

    @action
    def _unfold(self, _: str, text: str) -> None:
        from cosviz.widgets.column_parts import find_column

        if reading := self._reading_in_table:
            self._unfolded = find_column(reading.plan, str(text))

    @action
    def _answer_doubt(self, in_table: bool, option: str, place: int | None) -> None:
        """Take a decision's alternative or, with None, the decision itself."""
        reading = self._reading_in_table if in_table else self._reading_in_use
        decisions = reading.plan.decisions if reading and reading.plan else ()
        # Of the notebook's own file, a visitor may change only what the page warns about.
        decision = next((d for d in decisions if d.option == option and (in_table or d.is_close)), None)
        if not (reading and decision and place in (None, *range(len(decision.alternatives)))):
            raise ValueError("That question was about the data that was shown before.")
        option, value = (option, decision.value) if place is None else decision.alternatives[place][1:]
        keeps_columns = place is None or "column" in option  # otherwise they may be other ones afterwards
        kept = {name: text for name, text in reading.options.items() if keeps_columns or "column" not in name}
        self._read(reading.source, kept | {option: value})

    def _receive(self, name: str, offset: int, size: int, piece: bytes) -> Upload | None:
        """The upload, once its last piece is in."""
        upload = Upload(name, size) if offset == 0 or self._arriving is None else self._arriving
        upload.add(offset, piece)
        self._arriving = None if upload.is_complete else upload
        return upload if upload.is_complete else None

    def _note(self, reading: Reading) -> None:
        self._readings = reading, self.data, self._reading_in_use

    def _read(self, source: Any, options: Mapping[str, Any]) -> None:
        """A file that is read again keeps the rows that were asked for, also under new labels."""
        before, reading = self._reading_in_use, read(source, options)
        if not any(each and each.source is source for each in (self._last_upload, before)):
            self._unfolded = None
        self._typed_options = {}
        self._note(reading)
        if reading.dataset is None:
            raise ValueError(reading.refusal)
        asked = self._rows_asked(reading.dataset) if before and before.source is source else {}
        self.set(data=reading.dataset)
        with suppress(ValueError):  # the new reading may not have them
            self.set(**asked)

    def _rows_asked(self, new: Dataset) -> dict[str, str]:
        texts = {
            name: getattr(self, name) for name, each in self._settings.items() if isinstance(each, RowText)
        }
        for name, text in texts.items():
            with suppress(ValueError, IndexError):  # a text may name no one row
                if text and self.dataset.labels[found := self._finder.row(text)] not in new.labels:
                    texts[name] = LabelFinder(new.labels).text_for(found)
        return texts

    def _data_controls(self) -> list[Markup]:
        shape = ("size", "dimension", "seed") if self.data in _GENERATED else ()
        return [select(self, "data"), *(field(self, name) for name in shape)]

    def _data_account(self, *, folded: bool) -> Markup:
        """What was read, and the way to bring other data."""
        is_own, title = isinstance(self.data, Dataset), "Use your own vectors"
        read_as = self._has_data and (self.dataset, self._rows_left_out, is_own, self._reading_in_use)
        shown = self._reading_in_table, self._last_upload, self._typed_options, self._unfolded
        form = self._part("upload form", own_data.upload_form, *shown)
        return tag(
            "div.cv-stack",
            read_as and self._part("data summary", own_data.summary, *read_as, element="div.cv-stack"),
            tag("details.cv-own-data", tag("summary", title), form)
            if folded
            else (tag("b.cv-own-data", title), form),
        )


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
