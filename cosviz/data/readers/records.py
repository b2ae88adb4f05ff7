"""From nested records to the rows of a table, by one search for whatever holds the vectors."""

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice, pairwise
from typing import Any

from cosviz.data.dataset import Dataset
from cosviz.data.readers.cells import Kind, kind_of
from cosviz.data.readers.header import NumberedRow
from cosviz.data.readers.mappings import is_vector, with_lists
from cosviz.data.readers.names import THE_VECTOR, says_vector
from cosviz.data.readers.nested import Cell, Fields, Path, as_cell, fields_of
from cosviz.data.readers.sample import SAMPLE_ROWS, Sample
from cosviz.data.readers.source import Reading, Unreadable
from cosviz.data.readers.table import Table, filled, start_table
from cosviz.data.wording import listed, quoted


def read_records(source: Reading, records: Iterator[tuple[int, Any]], unit: str) -> Dataset:
    start = list(islice(records, 2))
    rows: Iterator[tuple[int, Fields]]
    if len(start) == 1:
        document = _rows(source, fields_of(with_lists(source, start[0][1])), is_document=True)
        rows, unit = iter(enumerate(document, 1)), "record"
    else:
        rows = _rows_of_each(source, chain(start, records), unit, [record for _, record in start])
    first = list(islice(rows, SAMPLE_ROWS))
    if _are_lines_of_a_table([fields for _, fields in first]):
        lines = ((number, list(map(as_cell, _only_list(fields)))) for number, fields in chain(first, rows))
        table = start_table(source, lines, unit)
        table.add(lines)
        return table.dataset()
    with_vector = [fields for _, fields in first if Kind.VECTOR in map(kind_of, fields.values())]
    usual = {path for fields in with_vector for path in fields}

    def is_a_row(fields: Fields) -> bool:
        if strange := source.is_file and usual and usual.isdisjoint(fields):
            source.note("Skipped records that share no key with those that hold a vector.")
        return not strange

    first = [row for row in first if is_a_row(row[1])]
    paths = list({path: None for _, fields in first for path in fields})
    known = set(paths)

    def cells(rows: Iterable[tuple[int, Fields]]) -> Iterator[NumberedRow]:
        for number, fields in rows:
            if not known.issuperset(fields):
                if not (table.columns.packed or source.options.vector_columns):
                    late = {path: cell for path, cell in fields.items() if path not in known}
                    _refuse_late_vector(f"{unit} {number}", late, table.parser.dimension)
                source.note(f"Left out keys that none of the first {SAMPLE_ROWS} records has.")
            yield number, [fields.get(path, "") for path in paths]

    if not first:
        raise Unreadable("it is empty")
    source.require_room(len(paths) * len(first), f"its first records have {len(paths):,} keys, which take")
    table = Table(source, sample_of(paths, [fields for _, fields in first]), unit)
    numbered = cells(chain(first, (row for row in rows if is_a_row(row[1]))))
    table.add(filled(numbered) if source.is_file else numbered)
    return table.dataset()


def _refuse_late_vector(place: str, late: Fields, dimension: int) -> None:
    for path, cell in late.items():
        named, fractions, size = _evidence({path: cell})
        if (named or fractions) and size > dimension:
            raise Unreadable(
                f"{place} is the first with {quoted('.'.join(path), 60)}, which seems to be the vector; put "
                "a record that has it first, or choose other columns with the option vector_columns"
            )


def sample_of(
    paths: list[Path], rows: list[Fields], texts: Iterable[Path] = (), lists: Collection[Path] = ()
) -> Sample:
    names = [".".join(path) or "vector" for path in paths]
    typed = set(texts)
    return Sample(
        names,
        [[fields.get(path, "") for path in paths] for fields in rows],
        {column for column, path in enumerate(paths) if path in typed},
        [path[:-1] for path in paths],
        {column for column, path in enumerate(paths) if path in lists},
    )


def _only_list(fields: Fields) -> list[Any]:
    cells = list(fields.values())
    return cells[0] if len(cells) == 1 and isinstance(cells[0], list) else [None]


def _are_lines_of_a_table(rows: list[Fields]) -> bool:
    """Bare lists that hold more than a vector: a word, or an id before the fractions."""
    if not rows or any(len(fields) != 1 for fields in rows):
        return False
    lists = list(map(_only_list, rows))
    ids = {
        cells[0] for cells in lists if len(cells) > 8 and type(cells[0]) is int and float in map(type, cells)
    }
    words = (item for cells in lists for item in (*cells[:3], *cells[-1:]) if isinstance(item, str))
    return len(ids) == len(lists) > 2 or 2 * sum(kind_of(word) is Kind.TEXT for word in words) >= len(lists)


def _are_mappings(records: list[Any]) -> bool:
    """Whether each record maps labels of its own to vectors."""
    mappings = [r for r in records if isinstance(r, dict) and r and all(map(is_vector, r.values()))]
    return len(mappings) == 2 and mappings[0].keys().isdisjoint(mappings[1])


def are_tuples(records: list[Any]) -> bool:
    """Whether each record is a list of unlike parts, such as a request and its response, and no batch."""
    whole = [r for r in records if isinstance(r, list) and all(isinstance(part, dict) for part in r)]
    return bool(whole) and all(
        1 < len(parts) < 5
        and all(2 * len(a.keys() & b.keys()) < len(a.keys() | b.keys()) for a, b in pairwise(parts))
        and sum(_evidence(fields_of(part))[1] for part in parts) == 1
        for parts in whole
    )


def _rows_of_each(
    source: Reading, records: Iterable[tuple[int, Any]], unit: str, first: list[Any]
) -> Iterator[tuple[int, Fields]]:
    mappings, tuples = _are_mappings(first), are_tuples(first)
    for number, record in records:
        if not isinstance(record, dict | list):
            raise Unreadable(f"{unit} {number} holds {quoted(record)}, not a record or a list of numbers")
        if tuples and isinstance(record, list):
            record = {f"item {place}": part for place, part in enumerate(record, 1)}
        pairs = record.items() if mappings and isinstance(record, dict) else None
        for one in [record] if pairs is None else ({"key": key, "vector": value} for key, value in pairs):
            yield from ((number, fields) for fields in _rows(source, fields_of(one)))


def _is_collection(cell: Any) -> bool:
    """Whether a list has rows for its items."""
    if not isinstance(cell, list) or len(cell) < 2 or isinstance(cell[0], int | float):
        return False
    items = [item for item in cell[:SAMPLE_ROWS] if item is not None]
    if len(set(map(type, items))) != 1:
        return False
    return isinstance(items[0], list | dict) or kind_of(str(items[0])) is Kind.VECTOR


def _rows(source: Reading, fields: Fields, *, is_document: bool = False) -> Iterator[Fields]:
    """The record itself; or, if its vectors are in a list, a row for each item and what stands around it."""
    collections = {path: cell for path, cell in fields.items() if _is_collection(cell)}
    path = _choose_collection(source, fields, collections, is_document) if collections else None
    if path is None:
        yield fields
        return
    size = len(collections[path])
    lists = {key: cell for key, cell in fields.items() if isinstance(cell, list) and len(cell) == size}
    around = {key: cell for key, cell in fields.items() if key not in lists}
    if is_document:
        if around:
            others = listed(dict.fromkeys(quoted(".".join(key[: len(path)])) for key in around))
            source.note(f"Read the records under {quoted('.'.join(path), 60)}, and left out {others}.")
        # An empty field that should have held the vectors is evidence against all other numbers.
        around = {key: "" for key, cell in around.items() if not cell and THE_VECTOR.search(".".join(key))}
    else:
        source.note(f"Read a row for each item of {quoted('.'.join(path), 60)}.")
    for items in zip(*lists.values(), strict=True):
        row: Fields = {}
        for key, item in zip(lists, items, strict=True):
            alone = is_document and len(lists) == 1 and (item is None or isinstance(item, dict))
            row |= fields_of(item, () if alone else key) if item is not None or not alone else {}
        yield from ({**around, **inner} for inner in _rows(source, row))


def _choose_collection(
    source: Reading, fields: Fields, collections: dict[Path, Any], is_document: bool
) -> Path | None:
    names = {".".join(path): path for path in collections}
    if is_document and len(names) > 1:
        source.preview.choices["part"] = list(names)
    for wanted in filter(None, (source.options.part, *(source.options.vector_columns or ()))):
        for name, path in names.items():
            if f"{wanted}.".startswith(f"{name}.") or name.endswith(f".{wanted}"):
                return path
    if is_document and source.options.part is not None:
        raise Unreadable(
            f"it has no list {quoted(source.options.part)}; "
            f"the option part takes {listed(map(quoted, names))}"
        )
    sizes = {len(cell) for cell in collections.values()}
    # A list with an item for each row is a column, unless it is named as the record's own vector.
    own = {
        key: cell
        for key, cell in fields.items()
        if key not in collections and (len(cell) not in sizes or THE_VECTOR.search(".".join(key)))
    }
    evidence = {}
    for path, items in collections.items():
        first = fields_of([item for item in items[:SAMPLE_ROWS] if item is not None][-1], path)
        named, fractions, size = _evidence(first)
        if is_document:
            numbers = [str(cell) for cell in first.values() if kind_of(cell) is Kind.NUMBER]
            fractions, size = max((fractions, size), ("." in "".join(numbers), len(numbers)))
        elif path in first and not _is_plural(path, fields, len(items)):
            continue  # several vectors for one thing, such as one for each token, are not rows
        evidence[path] = named, fractions, size * len(items)
    best = max(evidence, key=evidence.__getitem__, default=None)
    named, fractions, size = _evidence(own)
    if best is None or evidence[best] <= (named, fractions, size if is_document or not size else math.inf):
        return None
    return best


def _is_plural(path: Path, fields: Fields, size: int) -> bool:
    beside = sum(isinstance(cell, list) and len(cell) == size for cell in fields.values())
    return beside > 1 or any(key.endswith("s") or key == "data" for key in path)


def _evidence(fields: Fields) -> tuple[int, bool, float]:
    """For the likeliest vector in a record: what its name says, whether it has fractions, and its length."""

    def of(path: Path, cell: Cell) -> tuple[int, bool, float]:
        if _is_collection(cell):
            named, fractions, size = _evidence(fields_of(cell[0], path))
            return named, fractions, size * len(cell)
        if kind_of(cell) is Kind.VECTOR:
            return says_vector(".".join(path)), not isinstance(cell, list) or "." in str(cell[:20]), len(cell)
        return 0, False, 0

    return max((of(path, cell) for path, cell in fields.items()), default=(0, False, 0))
