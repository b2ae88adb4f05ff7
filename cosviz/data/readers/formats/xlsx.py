"""Excel workbooks, through openpyxl."""

import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Any

from cosviz.data.readers.cells import as_cell
from cosviz.data.readers.plan import Unreadable
from cosviz.data.readers.sample import SAMPLE_ROWS, Grid, NumberedRow, filled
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
    """A sheet leaves out the empty cells at a row's end, so the first rows set a width for all."""
    rows = filled(_rows(source, sheet))
    first = list(islice(rows, SAMPLE_ROWS))
    width = max((len(cells) for _, cells in first), default=0)
    return Grid(((n, [*cells, *[""] * (width - len(cells))]) for n, cells in chain(first, rows)), "row")


def _rows(source: File, sheet: Any) -> Iterator[NumberedRow]:
    promised = sheet.max_row
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut off rows
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _EXCEL_ROWS:
            raise Unreadable(f"it has rows past {_EXCEL_ROWS:,}, the last that a sheet can have")
        if number % 100 == 1:
            source.report(number / max(promised or _EXCEL_ROWS, number))
        yield number, [as_cell(value) for value in values]
