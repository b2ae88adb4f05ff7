"""The first rows of a table, and what they show of each column."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from functools import cached_property

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.readers.cells import Kind, kind_of, opened, to_vector
from cosviz.data.readers.names import LABEL_NAMES
from cosviz.data.readers.nested import Cell, Sparse
from cosviz.data.readers.numerals import WHOLE
from cosviz.data.readers.source import Unreadable
from cosviz.data.wording import listed, quoted

SAMPLE_ROWS = 200


def column_kinds(rows: Iterable[Sequence[Kind]], width: int) -> list[Kind]:
    """What most cells of each column are. A tie goes to the numbers, so that a stray word is reported."""
    counts = [Counter(column) for column in zip(*(row for row in rows if len(row) == width), strict=True)]
    order = (Kind.VECTOR, Kind.NUMBER, Kind.TEXT)
    kinds = [max(order, key=count.__getitem__) for count in counts]
    found = [kind if count[kind] else Kind.MISSING for kind, count in zip(kinds, counts, strict=True)]
    return found or [Kind.MISSING] * width


class Sample:
    """`names` has "" for a column without one. A typed format also knows `texts`, the columns typed as text,
    `lists`, those typed as lists of floats, and `parents`, the path of the object around each column."""

    def __init__(
        self,
        names: list[str],
        rows: list[Sequence[Cell]],
        texts: Collection[int] = (),
        parents: Sequence[Sequence[str]] = (),
        lists: Collection[int] = (),
    ) -> None:
        self.names, self.rows, self.lists = names, rows, lists
        self.parents = parents or [()] * len(names)
        self.cell_kinds = [[kind_of(cell) for cell in row] for row in rows]
        self.kinds = column_kinds(self.cell_kinds, len(names))
        for column, kind in enumerate(self.kinds):
            # A column named "word" may hold more numbers, such as 1984, than words.
            worded = names[column].lower() in LABEL_NAMES and self.cells(column, Kind.TEXT)
            if kind is Kind.NUMBER and (column in texts or worded):
                self.kinds[column] = Kind.TEXT

    def cells(self, column: int, kind: Kind) -> list[Cell]:
        return [
            row[column]
            for row, kinds in zip(self.rows, self.cell_kinds, strict=True)
            if kinds[column] is kind
        ]

    @cached_property
    def numbers(self) -> Floats:
        """Roughly, to compare columns by. 0 where a cell is no plain number."""
        return np.array([[roughly(cell) for cell in row] for row in self.rows])

    @cached_property
    def is_whole(self) -> list[bool]:
        return list((self.numbers % 1 == 0).all(axis=0))

    @cached_property
    def scales(self) -> Floats:
        return np.abs(self.numbers).mean(axis=0)

    def is_written_whole(self, column: int) -> bool:
        """As 3, and not as 3.0."""
        return all(WHOLE.fullmatch(str(row[column]).strip() or "0") for row in self.rows)

    def extent(self, column: int) -> tuple[float, bool, bool]:
        """Of a column of whole vectors: their length, whether it varies, and whether any has a fraction."""
        lengths, fractions = [], False
        for cell in map(opened, self.cells(column, Kind.VECTOR)[:20]):
            if isinstance(cell, bytes | Sparse):
                return len(cell) / 4 if isinstance(cell, bytes) else math.inf, False, True
            try:
                vector = to_vector(cell[0] if isinstance(cell[0], list) else cell)
            except Unreadable:  # reported with its place, if this column is chosen
                return math.inf, False, True
            lengths.append(len(vector))
            fractions = fractions or any(value % 1 > 0 for value in vector)
        return max(lengths, default=0), len(set(lengths)) > 1, fractions

    def title(self, column: int) -> str:
        return quoted(self.names[column], 60) if self.names[column] else str(column + 1)

    def titles(self, columns: Sequence[int]) -> str:
        if len(columns) > 3 and columns[-1] - columns[0] + 1 == len(columns) > 5:
            return f"columns {self.title(columns[0])} to {self.title(columns[-1])}"
        return f"column{'s' * (len(columns) > 1)} {listed(map(self.title, columns))}"

    def find_all(self, wanted: Iterable[str], option: str) -> set[int]:
        return {column for name in wanted for column in self.find(name, option)}

    def find(self, wanted: str, option: str) -> list[int]:
        """A name goes before a number, because columns can be named 0, 1, 2; "#1" is always the first."""
        if wanted in self.names:
            return [self.names.index(wanted)]
        text, names = wanted.strip().casefold(), [name.casefold() for name in self.names]
        if text in names:
            return [names.index(text)]
        if (number := re.fullmatch(r"[#+]?([0-9]{1,9})", text)) and 1 <= int(number[1]) <= len(names):
            return [int(number[1]) - 1]
        first, dots, last = wanted.partition("..")
        if first and last and dots not in last:
            ends = self.find(first, option) + self.find(last, option)
            return list(range(min(ends), max(ends) + 1))
        path = re.sub(r"\[\d*\]", "", text).replace("/", ".").strip("$.")
        for matches in (
            lambda name: "*" in text and fnmatchcase(name, text.replace("[", "[[]")),
            lambda name: f".{path}".endswith(f".{name}"),
            lambda name: f".{path}." in f".{name}.",
        ):
            if found := [column for column, name in enumerate(names) if name and matches(name)]:
                return found
        known = f", or one of {listed(map(quoted, filter(None, self.names)))}" if any(names) else ""
        raise Unreadable(
            f"it has no column {quoted(wanted)}; "
            f"the option {option} takes a number from 1 to {len(names)}{known}"
        )


def roughly(cell: Cell) -> float:
    try:
        value = float(cell.replace(",", ".").replace("−", "-").strip("()")) if isinstance(cell, str) else 0.0
    except ValueError:
        return 0.0
    return value if abs(value) < 1e100 else 0.0
