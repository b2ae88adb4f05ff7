"""CSV and its kin: text with a delimiter between the cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cosviz.data.dataset import Dataset
from cosviz.data.readers.cells import Kind, is_number, kind_of
from cosviz.data.readers.header import VALUES, column_kinds, usual_width
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.readers.table import read_table
from cosviz.data.readers.text import LONGEST_LINE, first_lines, lines_of

_DELIMITERS = "\t;,| "  # on a tie, the first wins
_EXCEL_HINT = re.compile(r'"?sep=([^"\n])"?\s*', re.IGNORECASE)
_OPEN_VECTOR = re.compile(r"\[\s*(?:[-+]?[\d.][\d.eE+-]*\s*)?")


class Dialect(NamedTuple):
    delimiter: str
    quotes: bool = True


class Fit(NamedTuple):
    """How well a dialect turns the first lines into a table of numbers."""

    dialect: Dialect
    digits: int  # within the columns of numbers
    dimensions: int  # 2 stands for any more, too
    regular: bool  # most rows are equally wide and hold numbers


def read_csv(source: Source) -> Dataset:
    dialect = best_fit(source, first_lines(source)).dialect
    source.options.delimiter = dialect.delimiter
    return read_table(source, _rows(lines_of(source), dialect), "line")


def best_fit(source: Source, lines: list[str]) -> Fit:
    hint = _EXCEL_HINT.fullmatch(lines[0]) if lines else None
    given = source.options.delimiter or (hint and hint[1])
    text = "".join(lines)
    delimiters = given or [mark for mark in _DELIMITERS if mark in text and mark != source.options.decimal]
    dialects = [Dialect(delimiter) for delimiter in delimiters]
    if '"' in text:  # programs that write tabs or spaces seldom quote
        dialects += [Dialect(delimiter, quotes=False) for delimiter in delimiters if delimiter in "\t "]
    fits = [_fit(lines, dialect, narrowest=1 if given else 2) for dialect in dialects]
    best = max(fits, key=lambda fit: (fit.regular, fit.digits), default=None)
    if best is None or not (given or best.digits):
        return _fit(lines, Dialect(";" if source.options.decimal == "," else ","), narrowest=1)
    return best


def _fit(lines: list[str], dialect: Dialect, narrowest: int) -> Fit:
    rows = []
    try:
        for _, cells in _rows(lines, dialect):
            rows.append(cells[:200])
    except Unreadable:  # judge by what came before; reading reports it
        pass
    kinds = [[kind_of(cell) for cell in cells] for cells in rows]
    with_values = [row for row in kinds if any(kind in VALUES for kind in row)]
    width = usual_width(with_values)
    bracketed = any(cell.startswith("[") for cells in rows for cell in cells[:1])
    if width < (1 if bracketed else narrowest):
        return Fit(dialect, 0, 0, regular=False)
    columns = column_kinds(with_values, width)
    values = [column for column, kind in enumerate(columns) if kind in VALUES]
    even = [cells for cells in rows if len(cells) == width]
    text = "".join(cells[column] for cells in even for column in values)
    dimensions = len(values) + columns.count(Kind.VECTOR)
    regular = bool(values) and 2 * sum(len(row) == width for row in with_values) >= len(rows)
    return Fit(dialect, sum(map(text.count, "0123456789")), min(dimensions, 2), regular)


def _rows(lines: Iterable[str], dialect: Dialect) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its first line."""
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))  # one cell may hold a long vector
    if dialect.delimiter == " ":
        lines = (line.strip(" \t\n").replace("\t", " ").removeprefix("# ") + "\n" for line in lines)
    quoting = csv.QUOTE_MINIMAL if dialect.quotes else csv.QUOTE_NONE
    reader = csv.reader(lines, delimiter=dialect.delimiter, skipinitialspace=True, quoting=quoting)  # type: ignore[arg-type]
    number, brackets = 1, False
    try:
        for cells in reader:
            if reader.line_num > number:
                _refuse_swallowed_rows(number, cells, dialect.delimiter)
            if number < 50:
                brackets = brackets or any(map(_OPEN_VECTOR.fullmatch, cells))
            if number > 1 or not _EXCEL_HINT.fullmatch(dialect.delimiter.join(cells)):
                yield number, _rejoined(cells, dialect.delimiter) if brackets else cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise Unreadable(f"line {number} has a quotation mark that is never closed ({error})") from None


def _refuse_swallowed_rows(number: int, cells: list[str], delimiter: str) -> None:
    """Two stray quotation marks would make one label of all the rows between them."""
    for cell in cells:
        line, line_end, _ = cell.partition("\n")
        inside = line.split(delimiter)[1:]
        fills_a_row = len(inside) >= max(len(cells) - 1, 1) and all(kind_of(x) in VALUES for x in inside)
        if line_end and fills_a_row and "[" not in line and not is_number(line.split(delimiter)[0]):
            raise Unreadable(
                f"line {number} opens a quotation mark that takes in the rows below it; "
                'write a quotation mark in a label twice, within quotes: "a ""b"""'
            )


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put together a vector in brackets that was written without quotes."""
    start = next((i for i, cell in enumerate(cells) if _OPEN_VECTOR.fullmatch(cell)), None)
    if start is None:
        return cells
    end = next((i for i in range(start, len(cells)) if "]" in cells[i]), len(cells)) + 1
    return [*cells[:start], delimiter.join(cells[start:end]), *cells[end:]]
