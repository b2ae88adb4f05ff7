"""From rows of cells to vectors. CSV, xlsx, JSON, Parquet and data frames all end here."""

import re
from itertools import islice

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.readers.content.growing import Labels, Vectors
from cosviz.data.readers.content.sample import NumberedRow, Sample, Table, is_blank, wrong_width
from cosviz.data.readers.convert.parsers import Packed, RowParser, Spread
from cosviz.data.readers.plan import Plan, Unreadable
from cosviz.data.readers.source import File, Source
from cosviz.data.wording import quoted

_WIDTH = re.compile(r"(?i)(?<![a-z])n?(?:dim|dimension|col|column)s?$")
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me|a)?|gesamt|totale|totaal|合计|合計|итого", re.IGNORECASE)


def from_table(source: Source, plan: Plan, table: Table) -> Vectors:
    sample, labels, room = table.sample, Labels(source), plan.given.limit or 2**62
    parser = (Packed if plan.is_packed else Spread)(source, plan, sample)
    for piece in table.pieces(plan):
        if piece.vectors is not None and parser.takes(piece.vectors):
            parser.add_block(piece.vectors[:room])
            labels.extend(piece.labels[:room])
            room -= len(piece.vectors)
        else:
            rows = iter(piece.rows)
            while batch := list(islice(rows, min(parser.rows_at_once, room))):
                _parse(parser, batch, len(sample.names), table.unit)
                labels.extend([] if plan.label is None else [cells[plan.label] for _, cells in batch])
                room -= len(batch)
            room -= next(rows, None) is not None
        if room < 0:
            source.rows_to_read(2**63)
            break
    vectors = parser.vectors()
    if len(labels.texts) > 2 and isinstance(vectors, np.ndarray) and isinstance(source, File):
        vectors = _without_totals(source, vectors, labels.texts)
    if vectors.shape[0] == 1:
        _refuse_joined_rows(sample, vectors.shape[1])
    space = {"columns": [sample.names[column] for column in plan.values]}
    if plan.label is None:
        return Vectors(vectors, space=space)
    return Vectors(vectors, labels.texts, f"column {sample.title(plan.label)}", space)


def _parse(parser: RowParser, batch: list[NumberedRow], width: int, unit: str) -> None:
    for place, row in enumerate(batch):
        if len(row[1]) != width and (len(row[1]) < width or not is_blank(row[1][width:])):
            parser.add(batch[:place], unit)  # an earlier fault is reported first
            raise wrong_width(row, width, unit)
    parser.add(batch, unit)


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


def _refuse_joined_rows(sample: Sample, length: int) -> None:
    for name, size in zip(sample.names, sample.numbers[0], strict=True):
        if _WIDTH.search(name) and 1 < size < length and length % size == 0:
            raise Unreadable(
                f"it holds one list of {length:,} values, but {quoted(name)} is {size:.0f}, so that seems to "
                "be many vectors end to end; save one list for each"
            )
