"""The two ways that a table's row can hold a vector: spread over its cells, or packed into one."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cosviz.data.readers.content.cells import float_type, opened, to_vector
from cosviz.data.readers.content.growing import Numbers, SparseRows
from cosviz.data.readers.content.nested import Cell, Sparse
from cosviz.data.readers.content.numerals import WHOLE, plain_numbers, to_number, to_numbers
from cosviz.data.readers.content.sample import NumberedRow, Sample, usual_width
from cosviz.data.readers.plan import Misfit, Plan, Unreadable
from cosviz.data.readers.source import Source
from cosviz.data.wording import counted

_BATCH_CELLS = 1000


class RowParser(ABC):
    dimension: int
    rows_at_once: int

    def __init__(self, source: Source, plan: Plan, sample: Sample) -> None:
        self._source, self._columns, self._sample = source, plan.values, sample
        self._numbers = Numbers(source)
        self._decimal = plan["decimal"]

    def add(self, batch: list[NumberedRow], unit: str) -> None:
        for number, cells in batch:
            try:
                self._add_row(cells)
            except Unreadable as error:
                raise error.at(f"{unit} {number}, ") from None

    def takes(self, block: NDArray[Any]) -> bool:
        return block.shape[1] == self.dimension

    def add_block(self, block: NDArray[Any]) -> None:
        """Rows that are numbers already. float32 stays float32."""
        if not len(self._numbers) and block.dtype.kind == "f":
            self._numbers = Numbers(self._source, block.dtype)
        self._numbers.extend(block)

    def vectors(self) -> Any:
        return self._numbers.array().reshape(-1, self.dimension)

    @abstractmethod
    def _add_row(self, cells: Sequence[Cell]) -> None: ...


class Spread(RowParser):
    """Reads a row with one number a cell."""

    def __init__(self, source: Source, plan: Plan, sample: Sample) -> None:
        super().__init__(source, plan, sample)
        self.dimension = len(plan.values)
        self.rows_at_once = max(_BATCH_CELLS // len(sample.names), 1)
        first, last = plan.values[0], plan.values[-1]
        adjacent = list(plan.values) == list(range(first, last + 1))
        self._pick = itemgetter(slice(first, last + 1)) if adjacent else itemgetter(*plan.values)

    def add(self, batch: list[NumberedRow], unit: str) -> None:
        texts = list(chain.from_iterable(map(self._pick, map(itemgetter(1), batch))))
        if values := plain_numbers(texts, self._decimal):
            self._numbers.extend(values)
        else:
            super().add(batch, unit)

    def _add_row(self, cells: Sequence[Cell]) -> None:
        values = plain_numbers(self._pick(cells), self._decimal)
        self._numbers.extend(values or [self._number(cells, column) for column in self._columns])

    def _number(self, cells: Sequence[Cell], column: int) -> float:
        try:
            return to_number(cells[column], self._decimal)
        except Unreadable as error:
            advice = "correct it, or see the options ignore_columns, label_column and header"
            raise Unreadable(f"column {self._sample.title(column)}: {error}; {advice}") from None


class Packed(RowParser):
    """Reads a row with the whole vector in one cell. The vectors are sparse if some of the first are."""

    def __init__(self, source: Source, plan: Plan, sample: Sample) -> None:
        super().__init__(source, plan, sample)
        self._column = plan.values[0]
        self._title = sample.title(self._column)
        cells = [opened(row[self._column]) for row in sample.rows]
        self._first_bytes = b"".join(cell for cell in cells if isinstance(cell, bytes))
        self._float_type: str | None = None
        self._places = _common_places([cell for cell in cells if isinstance(cell, Sparse)])
        self._sparse: SparseRows | None = None
        if not self._places and any(isinstance(cell, Sparse) for cell in cells):
            self._sparse = SparseRows(source)
        vectors = []
        for cell in [] if self._sparse else cells[:20]:
            with suppress(Unreadable):  # reported with its place when its turn comes
                vectors.append(self._dense(cell))
        self.dimension = usual_width(filter(len, vectors))
        self.rows_at_once = min(max(10 * _BATCH_CELLS // (self.dimension or _BATCH_CELLS), 1), 50)
        self._waiting = 0  # rows without a vector, until one shows how long it would be

    def takes(self, block: NDArray[Any]) -> bool:
        return not self._sparse and super().takes(block)

    def vectors(self) -> Any:
        if self._sparse:
            return self._sparse.matrix(self.dimension or self._source.given.like.get("width", 0))
        if not self.dimension:
            raise Unreadable(
                f"column {self._title} is empty in every row, so the vectors were not saved; export them "
                "too, or choose other columns with the option vector_columns"
            )
        return super().vectors()

    def _add_row(self, cells: Sequence[Cell]) -> None:
        try:
            cell = opened(cells[self._column])
            if self._sparse:
                self._add_sparse(self._sparse, cell)
            elif len(values := self._dense(cell)):
                self._check_length(len(values))
                if self._waiting:
                    self._source.require_room(8 * self._waiting * self.dimension)
                    self._numbers.extend(np.full(self._waiting * self.dimension, math.nan))
                    self._waiting = 0
                self._numbers.extend(values)
            elif self.dimension:
                self._numbers.extend([math.nan] * self.dimension)
            else:
                self._waiting += 1
        except Unreadable as error:
            raise error.at(f"column {self._title}: ") from None

    def _add_sparse(self, rows: SparseRows, cell: Cell) -> None:
        if isinstance(cell, Sparse):
            indices, values, size = _entries(cell)
        else:
            dense = self._dense(cell)
            indices, values, size = list(range(len(dense))) or [0], list(dense) or [math.nan], len(dense)
        if size:
            self._check_length(size)
        rows.add(indices, values)

    def _dense(self, cell: Cell) -> Any:
        if isinstance(cell, bytes):
            self._float_type = self._float_type or float_type(self._first_bytes or cell)
            if not self._float_type or len(cell) % np.dtype(self._float_type).itemsize:
                raise Unreadable(
                    "it holds no list of numbers, nor the bytes of float32 or float64; save the vectors as "
                    "lists, or choose other columns with the option vector_columns"
                )
            self._source.note(f"Decoded column {self._title} as {np.dtype(self._float_type).name}.")
            with np.errstate(invalid="ignore"):
                return np.frombuffer(cell, self._float_type).astype(np.float64)
        if not isinstance(cell, Sparse):
            return to_vector(cell, self._decimal)
        indices, values, size = _entries(cell)
        if not size:
            if sorted(indices) != self._places:
                raise Unreadable("the vector has other keys than those of the first rows")
            return [value for _, value in sorted(zip(indices, values, strict=True))]
        self._source.require_room(8 * size)
        vector = np.zeros(size)
        vector[indices] = values
        return vector

    def _check_length(self, length: int) -> None:
        self.dimension = self.dimension or length
        if length != self.dimension:
            raise Misfit(f"the vector has {counted(length, 'value')}, but the others have {self.dimension:,}")


def _entries(cell: Sparse) -> tuple[list[int], list[float], int]:
    """Checked. The size is 0 where none is given."""
    whole = [str(number) for number in (*cell.indices, cell.size or 0)]
    if len(cell.indices) != len(cell.values) or not all(map(WHOLE.fullmatch, whole)):
        raise Unreadable("the sparse vector does not have one whole index for each value, and a whole size")
    *indices, size = map(int, whole)
    inside = size >= 0 and all(0 <= index < (size or 2**62) for index in indices)
    if not inside or len(set(indices)) < len(indices):
        raise Unreadable("the sparse vector names an index twice, or one outside its size")
    return indices, to_numbers(cell.values), size


def _common_places(cells: list[Sparse]) -> list[int]:
    """The keys of an array that was saved as an object, such as {"0": …, "1": …}: the same in most rows."""
    with suppress(Unreadable):
        keys = [sorted(_entries(cell)[0]) for cell in cells if cell.size is None]
        if len(keys) == len(cells) == keys.count(next(iter(keys), [])) > 2:  # such as years
            return keys[0]
        gapless = [places for places in keys if places and places[-1] - places[0] + 1 == len(places)]
        if keys and len(gapless) == len(cells) and len({places[0] for places in gapless}) == 1:
            return max(gapless, key=gapless.count) if len(keys) > 1 or keys[0][0] == 0 else []
    return []
