"""A table of named columns, with an upload, as a setting of a function."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cosviz.authoring.figure import FunctionExplorer
from cosviz.bounds import Floats
from cosviz.data import MAX_UPLOAD_BYTES
from cosviz.data.bundled import TABLES, read_table
from cosviz.data.wording import counted
from cosviz.drawing.markup import tag
from cosviz.widgets.controls import select
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Choice

if TYPE_CHECKING:
    from cosviz.widgets.upload import Upload


@dataclass(frozen=True, eq=False)
class _Own:
    name: str
    columns: Mapping[str, Floats]


class _WithTable(FunctionExplorer):
    table: Any
    _arriving: "Upload | None" = None

    def _argument(self, name: str) -> Any:
        if name != "table":
            return super()._argument(name)
        return (
            self.table.columns if isinstance(self.table, _Own) else self._memo(name, read_table, self.table)
        )

    def _argument_code(self, name: str) -> tuple[str, str]:
        if name == "table" and isinstance(self.table, _Own):
            return f"table = {self.table.name!r}  # its path, or a data frame", "table"
        return super()._argument_code(name)

    def _control(self, name: str, has_handle: bool) -> Any:
        if name == "table":
            return isinstance(self.table, _Own) and select(self, name)
        return super()._control(name, has_handle)

    def _account(self) -> Any:
        table, columns = self.table, self._argument("table")
        words = f"The table has {TABLES.get(table)}."
        if isinstance(table, _Own):
            size = counted(len(next(iter(columns.values()))), "row"), counted(len(columns), "column")
            words = f"{table.name} has {' and '.join(size)} of numbers. A link or a reload does not keep it."
        file = tag("input", type="file", data_upload="upload_table", data_limit=MAX_UPLOAD_BYTES)
        upload = tag(
            "label.cv-control", tag("span.cv-label", "Or use a table of your own, such as a CSV"), file
        )
        return tag("p.cv-muted.cosviz-summary", words), upload, super()._account()

    @action
    def _upload_table(self, name: str, offset: int, size: int, piece: bytes = b"") -> None:
        from cosviz.widgets.upload import Upload

        upload = self._arriving = Upload(name, size) if offset == 0 or not self._arriving else self._arriving
        upload.add(offset, piece)
        if upload.is_complete:
            self._arriving = None
            self.set(table=_read(upload.content(), upload.name))


class Table(Choice):
    """A bundled table, with an upload. It is called `table`, and the function gets a dict of its numeric
    columns, with NaN for a missing value. From Python it also takes a path, a data frame or such a dict.
    """

    called, needs = "table", _WithTable

    def __init__(self, default: str = "penguins") -> None:
        super().__init__(default, "Table", {name: name for name in TABLES})

    def options(self, current: Any = None) -> Mapping[Any, str]:
        return {**self._options, **({current: current.name} if isinstance(current, _Own) else {})}

    def validate(self, owner: Any, value: Any) -> Any:
        if isinstance(value, _Own) or (isinstance(value, str) and value in TABLES):
            return value
        return _read(value, Path(value).name if isinstance(value, str | PathLike) else "The table")

    def format(self, value: Any) -> str | None:
        return None if isinstance(value, _Own) else str(value)


def _read(source: Any, name: str) -> _Own:
    from cosviz.data.loading import numeric_columns

    names, values = numeric_columns(source, name=name)
    told_apart = (f"{one} ({at})" if names.count(one) > 1 else one for at, one in enumerate(names, 1))
    return _Own(name, dict(zip(told_apart, values.T, strict=True)))
