"""The two ways that a table's row can hold a vector: spread over its cells, or packed into one."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import itemgetter

from cosviz.data.readers.cells import Cell, Kind, decimal_mark, kind_of, plain_numbers, to_number, to_vector
from cosviz.data.readers.columns import Columns
from cosviz.data.readers.header import NumberedRow, usual_width
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.wording import counted, quoted

_BATCH_CELLS = 1000


class RowParser(ABC):
    dimension: int
    rows_at_once = 1

    def numbers_of(self, batch: list[NumberedRow], unit: str) -> list[float]:
        """The rows' vectors, end to end."""
        values: list[float] = []
        for number, cells in batch:
            try:
                values += self._row(cells)
            except Unreadable as error:
                raise Unreadable(f"{unit} {number}, {error}") from None
        return values

    @abstractmethod
    def _row(self, cells: Sequence[Cell]) -> list[float]: ...


class Spread(RowParser):
    """Reads a row with one number a cell."""

    def __init__(self, source: Source, columns: Columns, typical: list[Sequence[Cell]]) -> None:
        self._columns = columns
        self.dimension = len(columns.values)
        self.rows_at_once = max(_BATCH_CELLS // len(columns.names), 1)
        first, last = columns.values[0], columns.values[-1]
        adjacent = last - first + 1 == self.dimension
        self._pick = itemgetter(slice(first, last + 1)) if adjacent else itemgetter(*columns.values)
        cells = (cell for row in typical for cell in self._pick(row))
        self._decimal = source.options.decimal or _decimal(source, cells)

    def numbers_of(self, batch: list[NumberedRow], unit: str) -> list[float]:
        texts = list(chain.from_iterable(map(self._pick, map(itemgetter(1), batch))))
        return plain_numbers(texts, self._decimal) or super().numbers_of(batch, unit)

    def _row(self, cells: Sequence[Cell]) -> list[float]:
        return plain_numbers(self._pick(cells), self._decimal) or [
            self._number(cells, column) for column in self._columns.values
        ]

    def _number(self, cells: Sequence[Cell], column: int) -> float:
        try:
            return to_number(cells[column], self._decimal)
        except Unreadable as error:
            advice = "correct it, or see the options ignore_columns, label_column and header"
            raise Unreadable(f"column {self._columns.title(column)}: {error}; {advice}") from None


class Packed(RowParser):
    """Reads a row with the whole vector in one cell."""

    def __init__(self, source: Source, columns: Columns, typical: list[Sequence[Cell]]) -> None:
        self._column = columns.values[0]
        self._title = columns.title(self._column)
        self._decimal = source.options.decimal
        self.dimension = usual_width(filter(None, map(self._vector_or_nothing, typical[:20])))

    def _row(self, cells: Sequence[Cell]) -> list[float]:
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
