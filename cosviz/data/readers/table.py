"""From rows of cells to vectors. CSV, xlsx and JSON all end here."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import itemgetter

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.dataset import Dataset, counted
from cosviz.data.readers.cells import Cell, Kind, decimal_mark, kind_of, plain_numbers, to_number, to_vector
from cosviz.data.readers.columns import Columns, choose_columns
from cosviz.data.readers.header import NumberedRow, Top, find_top, usual_width
from cosviz.data.readers.rows import Labels, Numbers, finished
from cosviz.data.readers.source import Source, Unreadable, quoted

SAMPLE_ROWS = 200
_SAMPLE_CELLS = 20_000
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me|a)?|gesamt|totale|totaal|合计|合計|итого", re.IGNORECASE)


def read_table(
    source: Source,
    rows: Iterable[NumberedRow],
    unit: str,
    *,
    names: list[str] | None = None,
    ragged: bool = False,
) -> Dataset:
    """`unit` is what the rows' numbers count. `ragged` rows leave out the empty cells at their end."""
    rest = (row for row in rows if not _is_blank(row[1]))
    sample = _sample(rest)
    if not sample:
        raise Unreadable("it is empty")
    if ragged:
        widest = max(len(cells) for _, cells in sample)
        sample = [(number, _padded(cells, widest)) for number, cells in sample]
        rest = ((number, _padded(cells, widest)) for number, cells in rest)
    top = find_top(source, sample, unit) if names is None else Top(names, sample, len(names))
    names = _used_names(top)
    width = len(names)
    typical = [cells[:width] for _, cells in top.data if len(cells) >= width]
    if not typical:
        raise (
            _wrong_width(top.data[0], width, unit) if top.data else Unreadable("it is empty below its header")
        )
    columns = choose_columns(source, names, typical)
    data = _even(source.first(chain(top.data, rest)), width, unit)
    return convert(source, columns, typical, data, unit)


def convert(
    source: Source, columns: Columns, typical: list[Sequence[Cell]], rows: Iterable[NumberedRow], unit: str
) -> Dataset:
    """The rows' vectors and labels, once the columns are chosen from the `typical` ones."""
    parse = _Packed(source, columns, typical) if columns.packed else _Spread(source, columns, typical)
    numbers, labels = Numbers(source), Labels(source)
    for number, cells in rows:
        try:
            values = parse(cells)
        except Unreadable as error:
            raise Unreadable(f"{unit} {number}, {error}") from None
        numbers.extend(values)
        if columns.label is not None:
            labels.add(str(cells[columns.label]))
    vectors = numbers.array().reshape(-1, parse.dimension)
    if len(labels.texts) > 2 and _TOTAL.fullmatch(labels.texts[-1]):
        if _ends_in_sums(vectors):
            source.note(f"Left out the last row, {quoted(labels.texts.pop())}: it is the sum of the others.")
            vectors = vectors[:-1]
        else:
            source.note(f"Kept the last row, {quoted(labels.texts[-1])}: it is not the sum of the others.")
    return finished(source, vectors, None if columns.label is None else labels, columns.labelled_by)


class _Spread:
    """Reads a row with one number a cell."""

    def __init__(self, source: Source, columns: Columns, typical: list[Sequence[Cell]]) -> None:
        self._columns = columns
        self.dimension = len(columns.values)
        first, last = columns.values[0], columns.values[-1]
        adjacent = last - first + 1 == self.dimension
        self._pick = itemgetter(slice(first, last + 1)) if adjacent else itemgetter(*columns.values)
        cells = (cell for row in typical for cell in self._pick(row))
        self._decimal = source.options.decimal or _decimal(source, cells)

    def __call__(self, cells: Sequence[Cell]) -> list[float]:
        return plain_numbers(self._pick(cells), self._decimal) or [
            self._number(cells, column) for column in self._columns.values
        ]

    def _number(self, cells: Sequence[Cell], column: int) -> float:
        try:
            return to_number(cells[column], self._decimal)
        except Unreadable as error:
            advice = "correct it, or see the options ignore_columns, label_column and header"
            raise Unreadable(f"column {self._columns.title(column)}: {error}; {advice}") from None


class _Packed:
    """Reads a row with the whole vector in one cell."""

    def __init__(self, source: Source, columns: Columns, typical: list[Sequence[Cell]]) -> None:
        self._column = columns.values[0]
        self._title = columns.title(self._column)
        self._decimal = source.options.decimal
        self.dimension = usual_width(filter(None, map(self._vector_or_nothing, typical[:20])))

    def __call__(self, cells: Sequence[Cell]) -> list[float]:
        try:
            values = to_vector(cells[self._column], self._decimal)
        except Unreadable as error:
            raise Unreadable(f"column {self._title}: {error}") from None
        self.dimension = self.dimension or len(values)
        if len(values) == self.dimension > 0:
            return values
        if not values and self.dimension:
            return [math.nan] * self.dimension
        usual = f", but the others have {self.dimension:,}" if self.dimension else ""
        raise Unreadable(f"column {self._title}: the vector has {counted(len(values), 'value')}{usual}")

    def _vector_or_nothing(self, cells: Sequence[Cell]) -> list[float]:
        try:
            return to_vector(cells[self._column], self._decimal)
        except Unreadable:  # reported with its place when its turn comes
            return []


def _decimal(source: Source, cells: Iterable[str]) -> str | None:
    mark, doubtful = decimal_mark(cell for cell in cells if kind_of(cell) is Kind.NUMBER)
    if doubtful and ("," in doubtful or source.options.delimiter == ";"):
        raise Unreadable(
            f"{quoted(doubtful)} could be a fraction or {re.sub('[.,]', '', doubtful)}; "
            "set the option decimal to the file's decimal mark, . or ,"
        )
    if doubtful and source.options.delimiter == "\t":
        source.note(f"Read {quoted(doubtful)} as a fraction; the option decimal changes that.")
    if mark == ",":
        source.note("Read the comma as the decimal mark.")
    return mark


def _sample(rows: Iterator[NumberedRow]) -> list[NumberedRow]:
    sample, size = [], 0
    for row in rows:
        sample.append(row)
        size += sum(1 + len(cell) // 100 for cell in row[1])
        if len(sample) == SAMPLE_ROWS or size > _SAMPLE_CELLS * (1 if len(sample) >= 20 else 100):
            break
    return sample


def _used_names(top: Top) -> list[str]:
    """A name for each column, "" for none, without the empty columns that a last delimiter makes."""
    names = _padded(top.names or [], top.width)
    width = len(names)
    while (
        width > 1
        and not names[width - 1]
        and all(_is_blank(cells[width - 1 : width]) for _, cells in top.data)
    ):
        width -= 1
    return [str(name) for name in names[:width]]


def _even(rows: Iterable[NumberedRow], width: int, unit: str) -> Iterator[NumberedRow]:
    for row in rows:
        cells = row[1]
        if len(cells) != width and (len(cells) < width or not _is_blank(cells[width:])):
            raise _wrong_width(row, width, unit)
        yield row


def _wrong_width(row: NumberedRow, width: int, unit: str) -> Unreadable:
    number, cells = row
    return Unreadable(
        f"{unit} {number}, which starts with {quoted(cells[0])}, has {counted(len(cells), 'cell')}, "
        f"but the table has {counted(width, 'column')}"
    )


def _is_blank(cells: Sequence[Cell]) -> bool:
    return not any(cell.strip() if isinstance(cell, str) else True for cell in cells)


def _padded(cells: Sequence[Cell], width: int) -> Sequence[Cell]:
    return [*cells, *[""] * (width - len(cells))]


def _ends_in_sums(vectors: Floats) -> bool:
    """To the rounding of a printed table. A totals row may leave some cells empty."""
    with np.errstate(all="ignore"):
        sums = np.nansum(vectors[:-1], axis=0)
        close = np.isclose(vectors[-1], sums, rtol=0.01, atol=0.01) | np.isnan(vectors[-1])
    return bool(close.all())
