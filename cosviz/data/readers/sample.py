"""What a format gives: a table, with what its first rows show of each column, or arrays."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.readers.cells import Cell, Fields, Kind, Path, Sparse, column_kinds, kind_of
from cosviz.data.readers.names import LABEL_NAMES, ROW_NAMES
from cosviz.data.readers.plan import Alternative, Plan, references
from cosviz.data.wording import listed, quoted

SAMPLE_ROWS = 200
WHOLE = re.compile(r"[-+]?\d{1,20}")
REAL = "biuf"
TEXT, OPAQUE = np.dtype("U1"), np.dtype("V1")  # stand for a format's own types

# The lines that a database's shell or Markdown draws, and what a database prints after the last row.
_DECORATION = re.compile(r"[-+=:\s]*---[-+=:\s]*|[─-╿\s]+|\(\d+ rows?\)|\d+ rows? in set.*|\\\.")

NumberedRow: TypeAlias = tuple[int, Sequence[Cell]]


class Piece(NamedTuple):
    """Some rows of a table. A format that can be quick also gives their vectors and labels."""

    rows: Iterable[NumberedRow]
    vectors: Any = None
    labels: Sequence[Cell] = ()


class Table(NamedTuple):
    sample: "Sample"
    pieces: Callable[[Plan], Iterable[Piece]]
    unit: str  # what the rows' numbers count


class Grid(NamedTuple):
    """Rows of cells, of which the first may be titles or a header. `rest` is a quicker way past those."""

    rows: Iterator[NumberedRow]
    unit: str
    rest: Callable[[Plan], Iterable[Piece]] | None = None


class Array(NamedTuple):
    """What is known of an array before it is read. `read` gives at least its first rows, or all for None."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    read: Callable[[int | None], Any]
    sparse: bool = False

    @property
    def size(self) -> int:
        return math.prod(self.shape)


def usual_width(rows: Iterable[Sequence[object]]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def roughly(cell: object) -> float:
    """To compare columns by. 0 for what is no plain number."""
    try:
        value = float(cell.replace(",", ".").replace("−", "-").strip("()")) if isinstance(cell, str) else 0.0
    except ValueError:
        return 0.0
    return value if abs(value) < 1e100 else 0.0


def filled(rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
    """Without the rows that are empty, or only frame the table."""
    return (row for row in rows if _holds_data(row[1]))


def _holds_data(cells: Sequence[Cell]) -> bool:
    if len(cells) > 1 and isinstance(cells[0], str) and cells[0].strip() and "---" not in cells[0]:
        return True  # nearly every row, so decide fast
    if not all(isinstance(cell, str) for cell in cells):
        return True
    text = "".join(map(str, cells)).strip()
    return bool(text) and not _DECORATION.fullmatch(text[:2000])


class Sample:
    """`names` has "" for a column without one. `types` has "text", "floats" or "" for each column's path."""

    def __init__(self, names: list[str], rows: list[Sequence[Cell]], types: Mapping[Path, str] = {}) -> None:
        self.names, self.rows, self.paths = names, rows, list(types)
        self.parents = [path[:-1] for path in types] or [()] * len(names)
        self.types = list(types.values()) or [""] * len(names)
        self.cell_kinds = [[kind_of(cell) for cell in row] for row in rows]
        self.kinds = column_kinds(self.cell_kinds, len(names))
        for column, kind in enumerate(self.kinds):
            # A column named "word" may hold more numbers, such as 1984, than words.
            worded = names[column].lower() in LABEL_NAMES and self.cells(column, Kind.TEXT)
            if kind is Kind.NUMBER and (worded or self.types[column] == "text"):
                self.kinds[column] = Kind.TEXT

    @classmethod
    def of(cls, records: list[Fields], types: Mapping[Path, str] = {}) -> "Sample":
        paths = {path: types.get(path, "") for fields in records for path in fields}
        names = [".".join(path) or "vector" for path in paths]
        return cls(names, [[fields.get(path, "") for path in paths] for fields in records], paths)

    def cells(self, column: int, kind: Kind) -> list[Cell]:
        both = zip(self.rows, self.cell_kinds, strict=True)
        return [row[column] for row, kinds in both if kinds[column] is kind]

    @cached_property
    def numbers(self) -> Floats:
        return np.array([list(map(roughly, row)) for row in self.rows])

    @cached_property
    def is_whole(self) -> list[bool]:
        return (self.numbers % 1 == 0).all(axis=0).tolist()

    @cached_property
    def scales(self) -> Floats:
        return np.abs(self.numbers).mean(axis=0)

    def is_written_whole(self, column: int) -> bool:
        """As 3, and not as 3.0."""
        return all(WHOLE.fullmatch(str(row[column]).strip() or "0") for row in self.rows)

    def shown_in(self, plan: Plan) -> Plan:
        numbers = (column for column, kind in enumerate(self.kinds) if kind is Kind.NUMBER)
        has_names = any(self.names)
        return plan.including(
            names=self.names,
            rows=[list(map(_shortened, row)) for row in self.rows[:4]],
            packed=[kind is Kind.VECTOR for kind in self.kinds],
            measures=[c for c in numbers if not (has_names and ROW_NAMES.fullmatch(self.names[c][-80:]))],
        )

    def title(self, column: int) -> str:
        return quoted(self.names[column], 60) if self.names[column] else str(column + 1)

    def titles(self, columns: Sequence[int]) -> str:
        if max(columns) - min(columns) + 1 == len(columns) > 5:
            return f"columns {self.title(columns[0])} to {self.title(columns[-1])}"
        return f"column{'s' * (len(columns) > 1)} {listed(map(self.title, columns))}"

    def as_vector(self, columns: Sequence[int]) -> Alternative:
        return Alternative(self.titles(columns), "vector_columns", references(self.names, columns))


def _shortened(cell: Cell, longest: int = 28) -> str:
    if isinstance(cell, Sparse):
        cell = str(dict(zip(map(str, cell.indices[:9]), cell.values, strict=False))).replace("'", "")
    text = str(cell[:longest] if isinstance(cell, list | bytes) else cell).strip()
    text = text if len(text) <= longest else f"{text[:longest]}…"
    return text.encode(errors="replace").decode()  # JSON can hold half a character
