"""Excel workbooks, through openpyxl."""

import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from cosviz.data.readers.cells import as_cell
from cosviz.data.readers.plan import Plan, Unreadable
from cosviz.data.readers.sample import Grid, NumberedRow, Piece, filled
from cosviz.data.readers.source import File, optional

_EXCEL_ROWS = 2**20


def read_xlsx(source: File) -> dict[str, Any]:
    """Its sheets, by their titles."""
    openpyxl = optional("openpyxl", "xlsx")
    file = source.enter_context(source.path.open("rb"))
    with zipfile.ZipFile(file) as archive:
        # Sheets are streamed and can stop at a row limit; everything else is held whole.
        streamed = "xl/worksheets/" if source.given.limit else "\0"
        held = [part for part in archive.infolist() if not part.filename.startswith(streamed)]
        source.require_room(sum(part.file_size for part in held), "it unpacks to")
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    return {sheet.title: sheet for sheet in source.enter_context(closing(book)).worksheets}


def read_sheet(source: File, sheet: Any) -> Grid:
    rows = filled(_rows(source, sheet))

    def rest(plan: Plan) -> Iterator[Piece]:
        yield Piece((number, [*cells, *[""] * (len(plan.names) - len(cells))]) for number, cells in rows)

    return Grid(rows, "row", rest, ragged=True)


def _rows(source: File, sheet: Any) -> Iterator[NumberedRow]:
    promised = sheet.max_row
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut off rows
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _EXCEL_ROWS:
            raise Unreadable(f"it has rows past {_EXCEL_ROWS:,}, the last that a sheet can have")
        if number % 100 == 1:
            source.report(number / max(promised or _EXCEL_ROWS, number))
        yield number, [as_cell(value) for value in values]
