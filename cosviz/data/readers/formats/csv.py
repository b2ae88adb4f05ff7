"""CSV and its kin: text with a delimiter between the cells."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from cosviz.data.readers.cells import VALUES, is_number, kind_of
from cosviz.data.readers.plan import LABEL, VECTOR, Plan, Unreadable
from cosviz.data.readers.sample import Grid, Piece, filled
from cosviz.data.readers.source import BLOCK, LONGEST_LINE, File, split_lines

EXCEL_HINT = re.compile(r'"?sep=([^"\n])"?\s*', re.IGNORECASE)
LABEL_AND_NUMBER = re.compile(
    r"(?P<label>.*[^\s:=,;|])(?P<mark>[\s:=,;|]{1,9})(?P<number>[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
)
_OPEN_VECTOR = re.compile(
    r"(?:[\w.]{1,12}\((?=\[))?(?:\[[\[\s]*|[{(]\s*(?=[-+\d]))(?:[-+]?[\d.][\d.:eE+ -]*,?)?"
)


class Dialect(NamedTuple):
    delimiter: str
    quotes: bool = True
    joined: bool = False  # another mark stands between the label and the first value


class Rows(Iterator[tuple[int, list[str]]]):
    """Each row with the number of its first line. Between rows, a whole block may be taken past it."""

    def __init__(self, blocks: Iterable[tuple[range, str]], dialect: Dialect) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))  # one cell may hold a long vector
        self.blocks, self._delimiter, self._joined = iter(blocks), dialect.delimiter, dialect.joined
        self._held: deque[str] = deque()
        self._number, self._brackets = 1, False
        rule: Any = csv.QUOTE_MINIMAL if dialect.quotes else csv.QUOTE_NONE
        self._reader = csv.reader(self._lines(), delimiter=dialect[0], skipinitialspace=True, quoting=rule)

    def hold(self, block: str, number: int | None = None) -> None:
        """Between rows, a block comes with the `number` of its first line."""
        self._number = number or self._number
        is_unused = number and not block.strip(f"{self._delimiter} \n")  # as a spreadsheet's last rows are
        lines = [] if is_unused else split_lines(block)
        if self._delimiter == " ":
            lines = [line.strip(" \t\n").replace("\t", " ").removeprefix("# ") + "\n" for line in lines]
        self._held.extend(lines)

    def held(self) -> Iterator[tuple[int, list[str]]]:
        """The rows up to the end of the block."""
        while self._skip_empty_lines():
            yield next(self)

    def _skip_empty_lines(self) -> bool:
        while self._held and self._held[0] == "\n":
            self._held.popleft()
            self._number += 1
        return bool(self._held)

    def _lines(self) -> Iterator[str]:
        while True:
            while self._held:
                yield self._held.popleft()
            if not (block := next(self.blocks, None)):
                return
            self.hold(block[1])  # within a quoted cell

    def __next__(self) -> tuple[int, list[str]]:
        while not self._skip_empty_lines():
            numbers, block = next(self.blocks)
            self.hold(block, numbers.start)
        number, before = self._number, self._reader.line_num
        try:
            cells = next(self._reader)
        except csv.Error as error:
            raise Unreadable(f"line {number} has a quotation mark that is never closed ({error})") from None
        self._number += self._reader.line_num - before
        if self._number > number + 1:
            _refuse_swallowed_rows(number, cells, self._delimiter)
        if self._joined and cells and (both := LABEL_AND_NUMBER.fullmatch(cells[0])):
            cells[:1] = both["label"], both["number"]
        if number < 50:
            self._brackets = self._brackets or any(map(_OPEN_VECTOR.fullmatch, cells))
            if number == 1 and EXCEL_HINT.fullmatch(self._delimiter.join(cells)):
                return number, []
        return number, _rejoined(cells, self._delimiter) if self._brackets else cells


def read_csv(source: File, dialect: Dialect) -> Grid:
    rows = Rows(source.blocks(), dialect)

    def rest(plan: Plan) -> Iterator[Piece]:
        yield Piece(filled(rows.held()))
        is_plain = not (dialect.joined or plan.is_packed)
        for numbers, block in rows.blocks:
            if not (piece := is_plain and _compiled(source, plan, dialect, block, len(numbers))):
                rows.hold(block, numbers.start)
            yield piece or Piece(filled(rows.held()))

    return Grid(filled(rows), "line", rest)


def by_arrow(source: File, block: str, types: list[str], dialect: Dialect, decimal: str = ".") -> Any:
    """The columns that have a type, by Arrow's parser. None where the lines need a careful look."""
    if source.size < BLOCK or not dialect.delimiter.isascii():  # importing pyarrow would take longer
        return None
    with suppress(ImportError, ValueError):
        import pyarrow.csv

        names = list(map(str, range(len(types))))
        typed = {name: kind for name, kind in zip(names, types, strict=True) if kind}
        missing = [] if dialect.delimiter == " " else ["", "NA", "NULL", "null", "\\N"]
        convert = pyarrow.csv.ConvertOptions(check_utf8=False, column_types=typed, null_values=missing)
        convert.include_columns, convert.decimal_point = list(typed), decimal
        read = pyarrow.csv.ReadOptions(use_threads=False, block_size=2**26, column_names=names)
        parse = pyarrow.csv.ParseOptions(delimiter=dialect.delimiter, quote_char=dialect.quotes and '"')
        pool = pyarrow.system_memory_pool()  # the default one keeps 12 MB more
        table = pyarrow.csv.read_csv(pyarrow.BufferReader(block.encode()), read, parse, convert, pool)
        return table.combine_chunks(pool).to_batches()[0] if table.num_rows else None
    return None


def _compiled(source: File, plan: Plan, dialect: Dialect, block: str, lines: int) -> Piece | None:
    """The rows by the compiled parser, unless it might read them in another way."""
    quotes = dialect.quotes and '"' in block
    spaced = dialect.delimiter == " "
    after_space = quotes and not spaced and (f'{dialect.delimiter} "' in block or '\n "' in f"\n{block}")
    left_open = quotes and block[block.rfind("\n", 0, -1) + 1 :].count('"') % 2
    if after_space or left_open or (spaced and "\t" in block):
        return None
    types = [{VECTOR: "float64", LABEL: "string"}.get(part, "") for part in plan.parts]
    parse = partial(by_arrow, source, types=types, dialect=dialect, decimal=plan["decimal"] or ".")
    batch, end = parse(block), f"{dialect.delimiter}\n"
    batch = parse(block.replace(end, "\n")) if batch is None and block.endswith(end) else batch
    if batch is None or (quotes and batch.num_rows != lines):
        return None
    values, pool = batch.select(list(map(str, plan.values))), import_module("pyarrow").system_memory_pool()
    vectors = values.to_tensor(null_to_nan=True, memory_pool=pool).to_numpy()
    if values.column(0).null_count and np.isnan(vectors).all(axis=1).any():  # it may be an empty row
        return None
    return Piece((), vectors, [] if plan.label is None else batch.column(str(plan.label)).to_pylist())


def _refuse_swallowed_rows(number: int, cells: list[str], delimiter: str) -> None:
    """Two stray quotation marks would make one label of all the rows between them."""
    for cell in cells:
        line, line_end, _ = cell.partition("\n")
        inside = line.split(delimiter)[1:]
        fills_a_row = len(inside) >= max(len(cells) - 1, 1) and all(kind_of(x) in VALUES for x in inside)
        if line_end and fills_a_row and "[" not in line and not is_number(line.split(delimiter)[0]):
            advice = 'write a quotation mark in a label twice, within quotes: "a ""b"""'
            raise Unreadable(f"line {number} opens a quotation mark that takes in the rows below; {advice}")


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put together the vectors in brackets that were written without quotes."""
    joined: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth > 0:
            joined[-1].append(cell)
        else:
            joined.append([cell])
        if depth > 0 or _OPEN_VECTOR.fullmatch(cell):
            depth += sum(map(cell.count, "[({")) - sum(map(cell.count, "])}"))
    return list(map(delimiter.join, joined))
