"""CSV and its kin: text with a delimiter between the cells."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from cosviz.data.dataset import Dataset
from cosviz.data.readers.cells import Kind, kind_of, opened, to_vector
from cosviz.data.readers.compiled import CompiledParser
from cosviz.data.readers.header import VALUES, usual_width
from cosviz.data.readers.joined import LABEL_AND_NUMBER, are_values, starts_joined
from cosviz.data.readers.numerals import is_number
from cosviz.data.readers.sample import column_kinds
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.readers.table import Table, filled, start_table
from cosviz.data.readers.text import LONGEST_LINE, blocks_of, first_lines, split_lines

_DELIMITERS = "\t;,|│ "  # on a tie, the first wins
_EXCEL_HINT = re.compile(r'"?sep=([^"\n])"?\s*', re.IGNORECASE)
_FIRST_NUMBER = re.compile(r"(?m)^[-+\d.]+")
_OPEN_VECTOR = re.compile(
    r"(?:[\w.]{1,12}\((?=\[))?(?:\[[\[\s]*|[{(]\s*(?=[-+\d]))(?:[-+]?[\d.][\d.:eE+ -]*,?)?"
)


class Dialect(NamedTuple):
    delimiter: str
    quotes: bool = True
    joined: bool = False  # another mark stands between the label and the first value


class Fit(NamedTuple):
    """How well a dialect turns the first lines into a table of numbers."""

    dialect: Dialect
    fractions: int  # within the vectors
    digits: int
    dimensions: int  # 2 stands for any more, too
    packed: bool
    regular: bool  # most rows are equally wide and hold numbers
    torn: bool = False  # a vector in a cell is cut in two, or joined to its neighbours
    top_rows: int = 0  # how many of the first two are as wide as the rest, as a header is


class _Rows(Iterator[tuple[int, list[str]]]):
    """Each row with the number of its first line. Between rows, a whole block may be taken past it."""

    def __init__(self, blocks: Iterable[tuple[range, str]], dialect: Dialect) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))  # one cell may hold a long vector
        self.blocks, self._delimiter, self._joined = iter(blocks), dialect.delimiter, dialect.joined
        self._held: deque[str] = deque()
        self._number, self._brackets = 1, False
        quoting: Any = csv.QUOTE_MINIMAL if dialect.quotes else csv.QUOTE_NONE
        self._reader = csv.reader(
            self._lines(), delimiter=dialect.delimiter, skipinitialspace=True, quoting=quoting
        )

    def hold(self, block: str) -> None:
        lines = split_lines(block)
        if self._delimiter == " ":
            lines = [line.strip(" \t\n").replace("\t", " ").removeprefix("# ") + "\n" for line in lines]
        self._held.extend(lines)

    def held(self, number: int | None = None) -> Iterator[tuple[int, list[str]]]:
        """The rows up to the end of a block, which starts on line `number`."""
        self._number = number or self._number
        while self._held:
            yield next(self)

    def _lines(self) -> Iterator[str]:
        while True:
            while self._held:
                yield self._held.popleft()
            if not (block := next(self.blocks, None)):
                return
            self.hold(block[1])

    def __next__(self) -> tuple[int, list[str]]:
        number, before = self._number, self._reader.line_num
        try:
            cells = next(self._reader)
        except csv.Error as error:
            raise Unreadable(f"line {number} has a quotation mark that is never closed ({error})") from None
        self._number += self._reader.line_num - before
        if self._number > number + 1:
            _refuse_swallowed_rows(number, cells, self._delimiter)
        if self._joined and cells and (both := LABEL_AND_NUMBER.fullmatch(cells[0])):
            cells[:1] = both["label"], both["number"]
        if number < 50:
            self._brackets = self._brackets or any(map(_OPEN_VECTOR.fullmatch, cells))
            if number == 1 and _EXCEL_HINT.fullmatch(self._delimiter.join(cells)):
                return number, []
        return number, _rejoined(cells, self._delimiter) if self._brackets else cells


def read_csv(source: Source) -> Dataset:
    dialect = best_fit(source, first_lines(source)).dialect
    source.options.delimiter = dialect.delimiter
    if dialect.joined:
        source.note("Read the number after each label as the first value; the option delimiter changes that.")
        source.options.label_column = source.options.label_column or "#1"
    rows = _Rows(blocks_of(source), dialect)
    table = start_table(source, filled(rows), "line")
    table.add(filled(rows.held()))
    parser = None if table.columns.packed or dialect.joined else _compiled(source, table, dialect)
    while not table.is_full and (block := next(rows.blocks, None)):
        if not (parser and _add_plain(table, parser, *block, dialect)):
            rows.hold(block[1])
            table.add(filled(rows.held(block[0].start)))
    return table.dataset()


def _compiled(source: Source, table: Table, dialect: Dialect) -> CompiledParser:
    columns, (delimiter, quotes, _) = table.columns, dialect
    types = dict.fromkeys(columns.values, "float64")
    if columns.label is not None:
        types[columns.label] = "string"
    width = len(columns.sample.names)
    return CompiledParser(source, width, types, delimiter, quotes=quotes, decimal=table.parser.decimal)


def _add_plain(table: Table, parser: CompiledParser, lines: range, block: str, dialect: Dialect) -> bool:
    """Add the rows by the compiled parser, unless it might read them in another way."""
    quotes = dialect.quotes and '"' in block
    spaced = dialect.delimiter == " "
    after_space = quotes and not spaced and (f'{dialect.delimiter} "' in block or '\n "' in f"\n{block}")
    left_open = quotes and block[block.rfind("\n", 0, -1) + 1 :].count('"') % 2
    if after_space or left_open or (spaced and "\t" in block):
        return False
    batch = parser.parse(block)
    if batch is None and block.endswith(f"{dialect.delimiter}\n"):
        batch = parser.parse(block.replace(f"{dialect.delimiter}\n", "\n"))
    if batch is None or (quotes and batch.num_rows != len(lines)):
        return False
    dimension = len(table.columns.values)
    vectors = batch.select(range(dimension)).to_tensor(null_to_nan=True, memory_pool=parser.pool).to_numpy()
    if batch.column(0).null_count and np.isnan(vectors).all(axis=1).any():  # it may be an empty row
        return False
    table.add_block(vectors, batch.column(dimension).to_pylist() if batch.num_columns > dimension else [])
    return True


def best_fit(source: Source, lines: list[str]) -> Fit:
    hint = _EXCEL_HINT.fullmatch(lines[0]) if lines else None
    given = source.options.delimiter or (hint and hint[1])
    text = "".join(lines)
    delimiters = given or [mark for mark in _DELIMITERS if mark in text and mark != source.options.decimal]
    dialects = [Dialect(delimiter) for delimiter in delimiters]
    dialects += [Dialect(mark, quotes=False) for mark in delimiters if _has_stray_quotes(text, mark)]
    fits = [_fit(lines, dialect, narrowest=1 if given else 2) for dialect in dialects]
    tabbed = (fit for fit in fits if fit.dialect.delimiter == "\t" and fit.regular and not fit.torn)
    if any(fit.dimensions > 1 for fit in tabbed):
        fits = [fit for fit in fits if fit.dialect.delimiter != " "]  # which would take tabs for spaces
    best = max(fits, key=_merit, default=None)
    if best is None or not (given or best.digits):
        return _fit(lines, Dialect(";" if source.options.decimal == "," else ","), narrowest=1)
    if not given and not best.torn and starts_joined(lines, best.dialect.delimiter):
        return _fit(lines, best.dialect._replace(joined=True), narrowest=2)
    return best


def _has_stray_quotes(text: str, mark: str) -> bool:
    """Programs that write tabs or spaces seldom quote."""
    quoted_cell = rf'(?<![^\n{mark}])"(?:[^"\n]|"")*"(?![^\n{mark}])'
    return mark in "\t " and '"' in text and '"' in re.sub(quoted_cell, "", text)


def _merit(fit: Fit) -> tuple[int, ...]:
    """Fractions count first, and spaces last: "item 7,0.5,1" is a label and two values."""
    return (
        fit.regular,
        not fit.torn,
        fit.top_rows,
        fit.fractions,
        fit.digits > 0 and not (fit.dialect.delimiter == " " and fit.packed),
        fit.digits,
    )


def _fit(lines: list[str], dialect: Dialect, narrowest: int) -> Fit:
    rows = []
    try:
        for _, cells in filled(_Rows([(range(0), "".join(lines))], dialect)):
            rows.append([str(cell) for cell in cells])
    except Unreadable:  # judge by what came before; reading reports it
        pass
    kinds = [[kind_of(cell) for cell in cells[:200]] for cells in rows]
    with_values = [row for row in kinds if any(kind in VALUES for kind in row)]
    width = usual_width(with_values)
    bracketed = any(cell.startswith(("[", "{", "(")) for cells in rows for cell in cells[:1])
    if width < (1 if bracketed else narrowest):
        return Fit(dialect, 0, 0, 0, packed=False, regular=False)
    columns = column_kinds(with_values, width)
    values = [column for column, kind in enumerate(columns) if kind in VALUES]
    packed = [column for column in values if columns[column] is Kind.VECTOR]
    even = [cells for cells in rows if min(len(cells), 200) == width]
    # The vector is either in one cell or spread over several, so only the richer of the two counts.
    texts = [_packed_text(even, column, dialect) for column in packed]
    spread = [column for column in values if column not in packed]
    texts.append("\n".join(cell for cells in even for cell in (*(cells[c] for c in spread), *cells[200:])))
    fractions = max(
        len(re.findall(r"\.\d" if "." in text or place < len(packed) else r",\d", text))
        for place, text in enumerate(texts)
    )
    digits = max(sum(map(text.count, "0123456789")) for text in texts)
    dimensions = len(values) + columns.count(Kind.VECTOR)
    regular = bool(values) and 2 * sum(len(row) == width for row in with_values) >= len(rows)
    torn = bool(even) and any(all(_is_torn(cells[column]) for cells in even[-2:]) for column in packed)
    torn = torn or (len(spread) > 2 and all(cells[spread[1]].endswith(",") for cells in even[-2:]))
    top_rows = sum(len(row) == width for row in kinds[:2])
    return Fit(dialect, fractions, digits, min(dimensions, 2), bool(packed), regular, torn, top_rows)


def _packed_text(rows: list[list[str]], column: int, dialect: Dialect) -> str:
    """A column of whole vectors, less their first numbers if those may end the labels."""
    text = "\n".join(cells[column] for cells in rows)
    firsts = _FIRST_NUMBER.findall(text)
    words = [cells[column - 1] for cells in rows if dialect.delimiter == " "]
    return _FIRST_NUMBER.sub("", text) if column and firsts and not are_values(firsts, text, words) else text


def _is_torn(vector: str) -> bool:
    try:
        to_vector(cell) if isinstance(cell := opened(vector), str) else None
    except Unreadable:
        return "..." not in vector
    return vector.count('"') % 2 > 0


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
    """Put together the vectors in brackets that were written without quotes."""
    joined: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth > 0:
            joined[-1].append(cell)
        else:
            joined.append([cell])
        if depth > 0 or _OPEN_VECTOR.fullmatch(cell):
            depth += _open_brackets(cell)
    return list(map(delimiter.join, joined))


def _open_brackets(text: str) -> int:
    return sum(map(text.count, "[({")) - sum(map(text.count, "])}"))
