"""The part that each column of a table plays: the vector, the label, or none."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cosviz.data.readers.cells import WHOLE, Cell, Kind, kind_of
from cosviz.data.readers.header import LABEL_NAMES, column_kinds
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.wording import listed, quoted

_ID_NAME = re.compile(
    r"(?i:|#|id|idx|index|key|no\.?|nr\.?|row|row[ _.]?(?:id|names?|num(?:ber)?)|unnamed: [\d.]+|level_\d+"
    r"|__index_level_\d+__|(?:.*[ _.-])id|id[ _.-].*)|.*[a-z]I[dD]"
)
_VECTOR_NAME = re.compile(r"embed|^emb$|vec|^values$", re.IGNORECASE)


@dataclass
class Columns:
    names: list[str]  # "" where a column has none
    values: list[int]
    label: int | None
    packed: bool  # one column holds the whole vector

    def title(self, column: int) -> str:
        return _title(self.names, column)

    @property
    def labelled_by(self) -> str:
        return "" if self.label is None else f"column {self.title(self.label)}"


def choose_columns(
    source: Source, names: list[str], rows: list[Sequence[Cell]], texts: Collection[int] = ()
) -> Columns:
    """Decide from the first rows, all as wide as `names`. `texts` are columns typed as text."""
    options = source.options
    kinds = column_kinds(([kind_of(cell) for cell in row] for row in rows), len(names))
    kinds = [
        Kind.TEXT if kind is Kind.NUMBER and (column in texts or _holds_labels(names, rows, column)) else kind
        for column, kind in enumerate(kinds)
    ]
    label = None if options.label_column is None else _find(names, options.label_column, "label_column")
    ignored = {_find(names, name, "ignore_columns") for name in options.ignore_columns or ()} - {label}
    free = [column for column in range(len(names)) if column != label and column not in ignored]
    vectors, numbers, words, empty = (
        [column for column in free if kinds[column] is kind]
        for kind in (Kind.VECTOR, Kind.NUMBER, Kind.TEXT, Kind.MISSING)
    )
    whole = {c for c in numbers if all(WHOLE.fullmatch(str(row[c]).strip() or "0") for row in rows)}
    ids = [] if options.ignore_columns == () else [c for c in numbers if c in whole and _names_id(names, c)]
    numbers = [column for column in numbers if column not in ids]
    if not vectors and options.ignore_columns is None and numbers and numbers[0] in whole:
        ids += _unnamed_index(names, rows, numbers, whole) if numbers[0] <= 1 and not ids else []
        numbers = [column for column in numbers if column not in ids]
    values = [_vector_column(names, vectors)] if vectors else numbers
    if not values:
        raise Unreadable(
            "no column of numbers is left for the vectors; see the options ignore_columns and label_column, "
            "or set the option format to lines to read each line as a document"
        )
    if label is None:
        label = (
            _best_label(names, rows, words)
            if words
            else max(ids, key=lambda c: _rank(names[c]), default=None)
        )
    for reason, columns in (
        (", as the option ignore_columns asks", sorted(ignored)),
        (": row numbers, ids or classes, not values (ignore_columns set to none keeps them)", ids),
        (": text (the option label_column chooses the labels)", words),
        (": the vectors are in another column", vectors + numbers if vectors else []),
        (f": no values in the first {len(rows):,} rows", empty),
    ):
        used = {label, *values}
        if left_out := [column for column in columns if column not in used]:
            source.note(f"Left out {_titles(names, left_out)}{reason}.")
    if label in ids:
        source.note(f"Took the numbers of column {_title(names, label)} for labels, not for a dimension.")
    doubtful = [] if vectors or len(rows) < 4 else [column for column in values if column in whole]
    if 0 < len(doubtful) <= min(2, len(values) / 3):
        source.note(
            f"Read {_titles(names, doubtful)} as part of the vector, though only whole numbers stand there; "
            "the option ignore_columns leaves a column out."
        )
    return Columns(names, values, label, packed=bool(vectors))


def _find(names: list[str], wanted: str, option: str) -> int:
    """A name goes before a number, because columns can be named 0, 1, 2."""
    if wanted in names:
        return names.index(wanted)
    folded = [name.casefold() for name in names]
    if wanted.strip().casefold() in folded:
        return folded.index(wanted.strip().casefold())
    if WHOLE.fullmatch(wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    known = f", or one of {listed(map(quoted, filter(None, names)))}" if any(names) else ""
    raise Unreadable(
        f"it has no column {quoted(wanted)}; the option {option} takes a number from 1 to {len(names)}{known}"
    )


def _holds_labels(names: list[str], rows: list[Sequence[Cell]], column: int) -> bool:
    """A column named "word" may hold more numbers, such as 1984, than words."""
    return names[column].lower() in LABEL_NAMES and any(kind_of(row[column]) is Kind.TEXT for row in rows)


def _names_id(names: list[str], column: int) -> bool:
    name = names[column]
    if not name:
        return column == 0 and any(names)
    # In a table of word counts, any of these names may be just another word.
    at_edge = column < 2 or column >= len(names) - 2 or len(names) < 20
    return at_edge and (name.lower() in LABEL_NAMES or _ID_NAME.fullmatch(name[:80]) is not None)


def _unnamed_index(
    names: list[str], rows: list[Sequence[Cell]], numbers: list[int], whole: set[int]
) -> list[int]:
    """The first column of numbers, if its values and not its name show it to number the rows."""
    column = numbers[0]
    if len(numbers) < 3 or len(rows) < 3:
        return []
    stems = {name.rstrip("0123456789") if len(name) > 1 else "" for name in (names[c] for c in numbers[:2])}
    if names[column] and len(stems) == 1:  # d1 beside d2, or x beside y
        return []
    ids = [int(str(row[column]).strip() or 0) for row in rows]
    steps = {b - a for a, b in pairwise(ids)}
    stands_out = len(whole.intersection(numbers)) <= len(numbers) / 2
    if steps == {1} and ids[0] in (0, 1) and stands_out and not names[column]:
        return [column]
    unnamed_and_large = not names[column] and min(ids) >= 100
    looks_like_ids = stands_out and len(set(ids)) == len(ids) and (min(steps) > 0 or unnamed_and_large)
    if (steps == {1} and (stands_out or len(rows) >= 5)) or (looks_like_ids and len(rows) >= 5):
        raise Unreadable(
            f"column {_title(names, column)} starts {ids[0]}, {ids[1]}, {ids[2]}, which could be ids or "
            f"values; set the option ignore_columns to {quoted(names[column] or column + 1)} to leave it "
            "out, or to none to keep it"
        )
    return []


def _vector_column(names: list[str], vectors: list[int]) -> int:
    if len(vectors) > 1 and any(names[column].lower().endswith("indices") for column in vectors):
        raise Unreadable(
            "it seems to hold sparse vectors as indices and values; save those as svmlight or a SciPy .npz, "
            "or leave the indices out with the option ignore_columns"
        )
    likely = [column for column in vectors if _VECTOR_NAME.search(names[column])] or vectors
    if len(likely) > 1:
        raise Unreadable(
            f"{_titles(names, likely)} hold vectors; leave out all but one with the option ignore_columns"
        )
    return likely[0]


def _best_label(names: list[str], rows: list[Sequence[Cell]], words: list[int]) -> int:
    """The column that tells most rows apart, and among those the one whose name says so."""

    def merit(column: int) -> tuple[bool, int, int]:
        distinct = len({str(row[column]) for row in rows})
        return distinct > len(rows) / 2, _rank(names[column]), distinct

    return max(words, key=merit)


def _rank(name: str) -> int:
    name = name.lower().rpartition(".")[2]
    if name in LABEL_NAMES:
        return len(LABEL_NAMES) - LABEL_NAMES.index(name)
    return -1 if not name or name.startswith("unnamed") or name.endswith("id") else 0


def _title(names: list[str], column: int) -> str:
    return quoted(names[column]) if names[column] else str(column + 1)


def _titles(names: list[str], columns: list[int]) -> str:
    return f"column{'s' * (len(columns) > 1)} {listed(_title(names, column) for column in columns)}"
