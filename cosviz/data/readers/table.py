"""From rows of cells to vectors. CSV, xlsx and JSON all end here."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.dataset import Dataset
from cosviz.data.readers.cells import Cell
from cosviz.data.readers.columns import Columns, choose_columns
from cosviz.data.readers.header import NumberedRow, Top, find_top
from cosviz.data.readers.row_parsers import Packed, Spread
from cosviz.data.readers.rows import Labels, Numbers, finished
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.wording import counted, quoted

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
    parser = (Packed if columns.packed else Spread)(source, columns, typical)
    numbers, labels = Numbers(source), Labels(source)
    for batch in _batches(rows, parser.rows_at_once):
        numbers.extend(parser.numbers_of(batch, unit))
        if columns.label is not None:
            for _, cells in batch:
                labels.add(str(cells[columns.label]))
    vectors = numbers.array().reshape(-1, parser.dimension)
    if len(labels.texts) > 2 and _TOTAL.fullmatch(labels.texts[-1]):
        if _ends_in_sums(vectors):
            source.note(f"Left out the last row, {quoted(labels.texts.pop())}: it is the sum of the others.")
            vectors = vectors[:-1]
        else:
            source.note(f"Kept the last row, {quoted(labels.texts[-1])}: it is not the sum of the others.")
    return finished(source, vectors, None if columns.label is None else labels, columns.labelled_by)


def _batches(rows: Iterable[NumberedRow], size: int) -> Iterator[list[NumberedRow]]:
    remaining = iter(rows)
    return iter(lambda: list(islice(remaining, size)), [])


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
    if cells and isinstance(cells[0], str) and cells[0].strip():  # nearly every row, so decide fast
        return False
    return not any(cell.strip() if isinstance(cell, str) else True for cell in cells)


def _padded(cells: Sequence[Cell], width: int) -> Sequence[Cell]:
    return [*cells, *[""] * (width - len(cells))]


def _ends_in_sums(vectors: Floats) -> bool:
    """To the rounding of a printed table. A totals row may leave some cells empty."""
    with np.errstate(all="ignore"):
        sums = np.nansum(vectors[:-1], axis=0)
        close = np.isclose(vectors[-1], sums, rtol=0.01, atol=0.01) | np.isnan(vectors[-1])
    return bool(close.all())
