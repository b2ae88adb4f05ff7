"""From rows of cells to vectors. CSV, xlsx, JSON, Parquet and data frames all end here."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cosviz.bounds import Floats
from cosviz.data.readers.cells import Cell, Sparse, float_type, opened, plain_numbers, to_numbers, to_vector
from cosviz.data.readers.growing import Labels, Numbers, SparseRows, Vectors
from cosviz.data.readers.plan import Misfit, Plan, Unreadable
from cosviz.data.readers.sample import WHOLE, NumberedRow, Sample, Table, usual_width
from cosviz.data.readers.source import File, Source
from cosviz.data.wording import counted, quoted

_WIDTH = re.compile(r"(?i)(?<![a-z])n?(?:dim|dimension|col|column)s?$")
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me|a)?|gesamt|totale|totaal|合计|合計|итого", re.IGNORECASE)
_BATCH_CELLS = 2000


def from_table(source: Source, plan: Plan, table: Table) -> Vectors:
    sample, labels, room = table.sample, Labels(source), plan.given.limit or 2**62
    collected = _Collector(source, plan, sample)
    for piece in table.pieces(plan):
        if piece.vectors is not None and collected.add_block(piece.vectors[:room]):
            labels.extend(piece.labels[:room])
            room -= len(piece.vectors)
        else:
            rows = iter(piece.rows)
            while batch := list(islice(rows, min(collected.rows_at_once, room))):
                collected.add_rows(batch, table.unit)
                labels.extend([] if plan.label is None else [cells[plan.label] for _, cells in batch])
                room -= len(batch)
            room -= next(rows, None) is not None
        if room < 0:
            source.rows_to_read(2**63)
            break
    vectors = collected.vectors()
    if len(labels.texts) > 2 and isinstance(vectors, np.ndarray) and isinstance(source, File):
        vectors = _without_totals(source, vectors, labels.texts)
    for name, size in zip(sample.names, sample.numbers[0], strict=True) if vectors.shape[0] == 1 else ():
        if _WIDTH.search(name) and 1 < size < vectors.shape[1] and vectors.shape[1] % size == 0:
            one = f"it holds one list of {vectors.shape[1]:,} values, but {quoted(name)} is {size:.0f}"
            raise Unreadable(f"{one}, so that seems to be many vectors end to end; save one list for each")
    space = {"columns": [sample.names[column] for column in plan.values]}
    return Vectors(vectors, labels.texts or None, f"column {sample.title(plan.label or 0)}", space)


def _without_totals(source: Source, vectors: Floats, labels: list[str]) -> Floats:
    """A last row that is the sum, to the rounding of a printed table. It may leave some cells empty."""
    named = _TOTAL.fullmatch(labels[-1])
    if named or (labels[-1] == f"row {len(labels) - 1}" and np.abs(vectors[-1]).max() > 0.1):
        with np.errstate(all="ignore"):
            close = np.isclose(vectors[-1], np.nansum(vectors[:-1], axis=0), rtol=0.01, atol=0.01)
        if (close | np.isnan(vectors[-1])).all():
            source.note(f"Left out the last row, {quoted(labels.pop())}: it is the sum of the others.")
            return vectors[:-1]
    if named:
        source.note(f"Kept the last row, {quoted(labels[-1])}: it is not the sum of the others.")
    return vectors


class _Collector:
    """Takes rows with one number a cell, or the whole vector in one: sparse, if the first of those are."""

    def __init__(self, source: Source, plan: Plan, sample: Sample) -> None:
        self._source, self._plan, self._sample, self._decimal = source, plan, sample, plan["decimal"]
        first, last, self._numbers = plan.values[0], plan.values[-1], Numbers(source)
        adjacent = list(plan.values) == list(range(first, last + 1))
        self._pick = itemgetter(slice(first, last + 1)) if adjacent else itemgetter(*plan.values)
        cells = [opened(row[first]) for row in sample.rows] if plan.is_packed else []
        entries = [cell for cell in cells if isinstance(cell, Sparse)]
        self._first_bytes = b"".join(cell for cell in cells if isinstance(cell, bytes))
        self._float_type: str | None = None
        self._title, self._places = sample.title(first), _common_places(entries)
        self._sparse = SparseRows(source) if entries and not self._places else None
        vectors = []
        for cell in [] if self._sparse else cells[:20]:
            with suppress(Unreadable):  # reported with its place when its turn comes
                vectors.append(self._dense(cell))
        self._dimension = usual_width(filter(len, vectors)) if plan.is_packed else len(plan.values)
        self._waiting = 0  # rows without a vector, until one shows how long it would be
        self.rows_at_once = max(_BATCH_CELLS // (len(sample.names) + self._dimension), 1)

    def add_block(self, block: NDArray[Any]) -> bool:
        """Rows that are numbers already, if they fit. float32 stays float32."""
        if self._sparse or block.shape[1] != self._dimension:
            return False
        if not len(self._numbers) and block.dtype.kind == "f":
            self._numbers = Numbers(self._source, block.dtype)
        self._numbers.extend(block)
        return True

    def add_rows(self, batch: list[NumberedRow], unit: str) -> None:
        rows, width = list(map(itemgetter(1), batch)), len(self._sample.names)
        is_even = not self._plan.is_packed and set(map(len, rows)) == {width}
        texts = list(chain.from_iterable(map(self._pick, rows))) if is_even else []
        if values := plain_numbers(texts, self._decimal):
            self._numbers.extend(values)
            return
        for number, cells in batch:
            if len(cells) < width or any(str(cell).strip() for cell in cells[width:]):
                row = f"which starts with {quoted(cells[0])}, has {counted(len(cells), 'cell')}"
                raise Misfit(f"{unit} {number}, {row}, but the table has {counted(width, 'column')}")
            try:
                if self._plan.is_packed:
                    self._add_cell(opened(cells[self._plan.values[0]]))
                else:
                    values = plain_numbers(self._pick(cells), self._decimal)
                    self._numbers.extend(values or [self._number(cells, at) for at in self._plan.values])
            except Unreadable as error:
                column = f"column {self._title}: " if self._plan.is_packed else ""
                raise error.at(f"{unit} {number}, {column}") from None

    def vectors(self) -> Any:
        if self._sparse:
            return self._sparse.matrix(self._dimension or self._plan.given.like.get("width", 0))
        if not self._dimension:
            empty = f"column {self._title} is empty in every row, so the vectors were not saved"
            raise Unreadable(f"{empty}; export them too, or choose others with the option vector_columns")
        return self._numbers.array().reshape(-1, self._dimension)

    def _number(self, cells: Sequence[Cell], column: int) -> float:
        try:
            return to_numbers([cells[column]], self._decimal)[0]
        except Unreadable as error:
            advice = "correct it, or see the options ignore_columns, label_column and header"
            raise Unreadable(f"column {self._sample.title(column)}: {error}; {advice}") from None

    def _add_cell(self, cell: Cell) -> None:
        indices = None
        if self._sparse and isinstance(cell, Sparse):
            indices, values, size = _entries(cell)
        else:
            size = len(values := self._dense(cell))
        self._dimension = self._dimension or size
        if size and size != self._dimension:
            raise Misfit(f"the vector has {counted(size, 'value')}, but the others have {self._dimension:,}")
        if self._sparse:
            is_missing = indices is None and not size
            self._sparse.add(*(([0], [math.nan]) if is_missing else (indices or range(len(values)), values)))
            return
        self._waiting += not size
        if self._waiting and self._dimension:
            self._source.require_room(8 * self._waiting * self._dimension)
            self._numbers.extend(np.full(self._waiting * self._dimension, math.nan))
            self._waiting = 0
        self._numbers.extend(values)

    def _dense(self, cell: Cell) -> Any:
        if isinstance(cell, bytes):
            self._float_type = self._float_type or float_type(self._first_bytes or cell)
            if not self._float_type or len(cell) % np.dtype(self._float_type).itemsize:
                advice = "save the vectors as lists, or choose other columns with the option vector_columns"
                raise Unreadable(f"it holds no numbers, nor the bytes of float32 or float64; {advice}")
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
