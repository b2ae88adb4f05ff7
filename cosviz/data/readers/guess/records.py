"""From nested records to the rows of a table, by one search for whatever holds the vectors."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise
from typing import Any, TypeAlias

from cosviz.data.readers.cells import Cell, Fields, Kind, Path, as_cell, fields_of, kind_of
from cosviz.data.readers.guess.orientation import is_vector, with_lists
from cosviz.data.readers.guess.parts import no_such, other_parts
from cosviz.data.readers.names import THE_VECTOR, says_vector
from cosviz.data.readers.plan import Decision, Plan, Unreadable
from cosviz.data.readers.sample import SAMPLE_ROWS, Grid, NumberedRow, Piece, Sample, Table, filled
from cosviz.data.readers.source import File, Source
from cosviz.data.wording import listed, quoted

_PLURAL = re.compile(r".*s|data", re.DOTALL)

Records: TypeAlias = Iterator[tuple[int, Any]]  # each with its number


def find_rows(source: Source, plan: Plan, records: Records, unit: str) -> tuple[Plan, Grid | Table]:
    start, search, orients = list(islice(records, 2)), _Search(source), dict[Path, Decision]()
    rows: Records
    if len(start) == 1:
        document = fields_of(with_lists(start[0][1], plan.given.orient, orients))
        rows, unit = enumerate(search.rows(document, is_document=True), 1), "record"
    else:
        rows = _rows_of_each(search, chain(start, records), unit, [record for _, record in start])
    if not (first := list(islice(rows, SAMPLE_ROWS))):
        raise Unreadable("it is empty")
    plan = plan.including(search.part, orients.get(search.path))
    if plan.given.orient and not plan["orient"] and all(_only_list(fields) != [None] for _, fields in first):
        plan = plan.including(Decision("orient", plan.given.orient))
        if plan.given.orient == "columns":
            rows = _turned(source, chain(first, rows), unit)
            first = list(islice(rows, SAMPLE_ROWS))
    if _are_lines_of_a_table([fields for _, fields in first]):
        lines = ((number, list(map(as_cell, _only_list(fields)))) for number, fields in chain(first, rows))
        return plan, Grid(lines, unit)
    return plan, _table(source, first, rows, unit)


def _turned(source: Source, rows: Records, unit: str) -> Records:
    lists: list[list[Any]] = []
    for number, fields in rows:
        lists.append(_only_list(fields))
        source.require_room(8 * len(lists) * len(lists[0]))
        if len(lists[-1]) != len(lists[0]):
            raise Unreadable(f"{unit} {number} is not as long as the first, so the lists are no columns")
    return enumerate(({(): list(row)} for row in zip(*lists, strict=True)), 1)


def _table(source: Source, first: list[tuple[int, Fields]], rows: Records, unit: str) -> Table:
    is_file = isinstance(source, File)  # rows that are held in Python keep their numbers
    with_vector = [fields for _, fields in first if Kind.VECTOR in map(kind_of, fields.values())]
    usual = {path for fields in with_vector for path in fields}

    def is_a_row(fields: Fields) -> bool:
        if strange := is_file and usual and usual.isdisjoint(fields):
            source.note("Skipped records that share no key with those that hold a vector.")
        return not strange

    first = [row for row in first if is_a_row(row[1])]
    known = {path for _, fields in first for path in fields}
    source.require_room(len(known) * len(first), f"its first records have {len(known):,} keys, which take")
    sample = Sample.of([fields for _, fields in first])

    def cells(plan: Plan) -> Iterator[NumberedRow]:
        for number, fields in chain(first, (row for row in rows if is_a_row(row[1]))):
            if not known.issuperset(fields):
                if not (plan.is_packed or plan.given.vector_columns):
                    _refuse_late_vector(f"{unit} {number}", fields, known, len(plan.values))
                source.note(f"Left out keys that none of the first {SAMPLE_ROWS} records has.")
            yield number, [fields.get(path, "") for path in sample.paths]

    return Table(sample, lambda plan: [Piece(filled(cells(plan)) if is_file else cells(plan))], unit)


def _refuse_late_vector(place: str, fields: Fields, known: set[Path], dimension: int) -> None:
    for path in (path for path in fields if path not in known):
        named, fractions, size = _evidence({path: fields[path]})
        if (named or fractions) and size > dimension:
            late = f"{place} is the first with {quoted('.'.join(path), 60)}, which seems to be the vector"
            raise Unreadable(f"{late}; put a record that has it first, or see the option vector_columns")


def _only_list(fields: Fields) -> list[Any]:
    cells = list(fields.values())
    return cells[0] if len(cells) == 1 and isinstance(cells[0], list) else [None]


def _are_lines_of_a_table(rows: list[Fields]) -> bool:
    """Bare lists that hold more than a vector: a word, or an id before the fractions."""
    if any(len(fields) != 1 for fields in rows):
        return False
    lists = list(map(_only_list, rows))
    ids = {row[0] for row in lists if len(row) > 8 and type(row[0]) is int and float in map(type, row)}
    words = (item for cells in lists for item in (*cells[:3], *cells[-1:]) if isinstance(item, str))
    return len(ids) == len(lists) > 2 or 2 * sum(kind_of(word) is Kind.TEXT for word in words) >= len(lists)


def are_tuples(records: list[Any]) -> bool:
    """Whether each record is a list of unlike parts, such as a request and its response, and no batch."""
    whole = [r for r in records if isinstance(r, list) and all(isinstance(part, dict) for part in r)]
    return bool(whole) and all(
        1 < len(parts) < 5
        and all(2 * len(a.keys() & b.keys()) < len(a.keys() | b.keys()) for a, b in pairwise(parts))
        and sum(_evidence(fields_of(part))[1] for part in parts) == 1
        for parts in whole
    )


def _rows_of_each(search: "_Search", records: Records, unit: str, first: list[Any]) -> Records:
    own = [r.keys() for r in first if isinstance(r, dict) and r and all(map(is_vector, r.values()))]
    mappings = len(own) == 2 and own[0].isdisjoint(own[1])  # each maps labels of its own to vectors
    tuples = are_tuples(first)
    for number, record in records:
        if not isinstance(record, dict | list):
            raise Unreadable(f"{unit} {number} holds {quoted(record)}, not a record or a list of numbers")
        if tuples and isinstance(record, list):
            record = {f"item {place}": part for place, part in enumerate(record, 1)}
        pairs = record.items() if mappings and isinstance(record, dict) else None
        for one in [record] if pairs is None else ({"key": key, "vector": value} for key, value in pairs):
            yield from ((number, fields) for fields in search.rows(fields_of(one)))


def _is_collection(cell: Any) -> bool:
    """Whether a list has rows for its items."""
    if not isinstance(cell, list) or len(cell) < 2 or isinstance(cell[0], int | float):
        return False
    items = [item for item in cell[:SAMPLE_ROWS] if item is not None]
    if len(set(map(type, items))) != 1:
        return False
    return isinstance(items[0], list | dict) or kind_of(str(items[0])) is Kind.VECTOR


class _Search:
    """Finds the rows in each record, and keeps where a document's were."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.part: Decision | None = None
        self.path: Path = ()

    def rows(self, fields: Fields, *, is_document: bool = False) -> Iterator[Fields]:
        """The record; or, if its vectors are in a list, a row for each item and what stands around it."""
        collections = {path: cell for path, cell in fields.items() if _is_collection(cell)}
        path = self._choose(fields, collections, is_document) if collections else None
        if path is None:
            yield fields
            return
        size, name = len(collections[path]), quoted(".".join(path), 60)
        lists = {key: cell for key, cell in fields.items() if isinstance(cell, list) and len(cell) == size}
        around = {key: cell for key, cell in fields.items() if key not in lists}
        if is_document:
            if around:
                others = listed(dict.fromkeys(quoted(".".join(key[: len(path)])) for key in around))
                self._source.note(f"Read the records under {name}, and left out {others}.")
            # An empty field that should have held the vectors is evidence against all other numbers.
            around = {key: "" for key in around if not around[key] and THE_VECTOR.search(".".join(key))}
        else:
            self._source.note(f"Read a row for each item of {name}.")
        for items in zip(*lists.values(), strict=True):
            row: Fields = {}
            for key, item in zip(lists, items, strict=True):
                alone = is_document and len(lists) == 1 and (item is None or isinstance(item, dict))
                row |= fields_of(item, () if alone else key) if item is not None or not alone else {}
            yield from ({**around, **inner} for inner in self.rows(row))

    def _choose(self, fields: Fields, collections: dict[Path, Any], is_document: bool) -> Path | None:
        names, given = {".".join(path): path for path in collections}, self._source.given
        part = given.part if not self.path else None  # it has been obeyed further out
        asked = next(_asked_for(names, (part, *(given.vector_columns or ()))), None)
        if part and any(path == asked for path in _asked_for(names, [part])):
            self.part = Decision("part", part)
        elif part and is_document:
            raise no_such("list", part, names)
        likely = [asked] if asked is not None else _likeliest(fields, collections, is_document)
        if is_document and likely and (name := ".".join(likely[0])):
            others = sorted(set(names) - {name}, key=lambda other: (names[other] not in likely, other))
            reason = f"Took the list {quoted(name, 60)} for the vectors" if likely[1:] else ""
            self.part = Decision("part", name, reason, other_parts("list", others), bool(reason))
            self.path = likely[0]
        return likely[0] if likely else None


def _asked_for(names: dict[str, Path], wanted: Iterable[str | None]) -> Iterator[Path]:
    for text in filter(None, wanted):
        for name in sorted(names, key=lambda name: name != text):
            if f"{text}.".startswith(f"{name}.") or name.endswith(f".{text}"):
                yield names[name]


def _likeliest(fields: Fields, collections: dict[Path, Any], is_document: bool) -> list[Path]:
    """The list with the most evidence for vectors, then others as good but shorter."""
    sizes = {len(cell) for cell in collections.values()}
    # A list with an item for each row is a column, unless it is named as the record's own vector.
    others = {key: cell for key, cell in fields.items() if key not in collections}
    own = {k: cell for k, cell in others.items() if len(cell) not in sizes or THE_VECTOR.search(".".join(k))}
    evidence, lengths = {}, [len(cell) for cell in fields.values() if isinstance(cell, list)]
    for path, items in collections.items():
        first = fields_of([item for item in items[:SAMPLE_ROWS] if item is not None][-1], path)
        named, fractions, size = _evidence(first)
        if is_document:
            numbers = [str(cell) for cell in first.values() if kind_of(cell) is Kind.NUMBER]
            fractions, size = max((fractions, size), ("." in "".join(numbers), len(numbers)))
        elif path in first and not (lengths.count(len(items)) > 1 or any(map(_PLURAL.fullmatch, path))):
            continue  # several vectors for one thing, such as one for each token, are not rows
        evidence[path] = named, fractions, size * len(items)
    best = max(evidence, key=evidence.__getitem__, default=None)
    named, fractions, size = _evidence(own)
    if best is None or evidence[best] <= (named, fractions, size if is_document or not size else math.inf):
        return []
    alike = (path for path, found in evidence.items() if found[:2] == evidence[best][:2] and found[2])
    return [best, *(path for path in alike if len(collections[path]) != len(collections[best]))]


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
