"""JSON and JSON Lines. Lists of records are read one record at a time."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, TextIO

from cosviz.data.dataset import Dataset
from cosviz.data.readers.cells import Cell, Kind, as_cell, kind_of
from cosviz.data.readers.header import NumberedRow
from cosviz.data.readers.source import BLOCK, Source, Unreadable
from cosviz.data.readers.table import SAMPLE_ROWS, read_table
from cosviz.data.readers.text import open_text
from cosviz.data.wording import listed, quoted

# Between values: space, commas, comments and a code fence.
GAP = re.compile(r"(?:[\s,\ufeff\x1e]++|(?://|```)[^\n]*+)*+")
_PARSED_SIZE = 8  # bytes of Python objects for each character of JSON, roughly


class _Scanner:
    """Takes JSON values off the front of a text, holding no more of it than one value needs."""

    def __init__(self, source: Source, text: TextIO) -> None:
        self._source, self._text = source, text
        self._decoder = json.JSONDecoder(strict=False)
        self._buffer, self._at = "", 0
        self.line = 1

    def peek(self, size: int = 1) -> str:
        while True:
            end = GAP.match(self._buffer, self._at).end()  # type: ignore[union-attr]
            if len(self._buffer) - end >= 200 or not self._read_more():
                self.skip(end - self._at)
                return self._buffer[end : end + size]

    def skip(self, size: int) -> None:
        self.line += self._buffer.count("\n", self._at, self._at + size)
        self._at += size

    def value(self) -> Any:
        while True:
            try:
                value, end = self._decoder.raw_decode(self._buffer, self._at)
            except json.JSONDecodeError as error:
                cut_off = error.pos > len(self._buffer) - 20 or error.msg.startswith("Unterminated")
                if cut_off and self._read_more():
                    continue
                line = self.line + self._buffer.count("\n", self._at, error.pos)
                near = self._buffer[error.pos : error.pos + 20]
                where = f"at {quoted(near)}" if near.strip() else "at the end; the file may be cut short"
                raise Unreadable(f"line {line} is not valid JSON: {error.msg.lower()} {where}") from None
            except (RecursionError, ValueError):
                raise Unreadable(f"line {self.line} is nested too deeply, or has too long a number") from None
            self.skip(end - self._at)
            return value

    def _read_more(self) -> bool:
        held = len(self._buffer) - self._at
        if held > BLOCK:
            self._source.require_room(held * _PARSED_SIZE, f"the one value on line {self.line} takes")
        if more := self._text.read(max(BLOCK, held)):
            self._buffer, self._at = self._buffer[self._at :] + more, 0
        return bool(more)


def read_json(source: Source) -> Dataset:
    with open_text(source) as text:
        scanner = _Scanner(source, text)
        if re.match(r"\[\s*[\[{\]]", scanner.peek(200)):
            return _read_records(source, enumerate(_items(scanner), 1), "record")
        values = _values(scanner)
        first = list(islice(values, 2))
        if len(first) == 1 and isinstance(first[0][1], dict):
            return _read_records(source, enumerate(_unwrapped(source, first[0][1]), 1), "record")
        return _read_records(source, chain(first, values), "line")


def _values(scanner: _Scanner) -> Iterator[tuple[int, Any]]:
    while scanner.peek():
        yield scanner.line, scanner.value()


def _items(scanner: _Scanner) -> Iterator[Any]:
    while scanner.peek() == "[":
        scanner.skip(1)
        while scanner.peek() != "]":
            yield scanner.value()
        scanner.skip(1)
    if scanner.peek():
        raise Unreadable(f"line {scanner.line} has {quoted(scanner.peek(20))} after the end of the list")


def _unwrapped(source: Source, document: dict[str, Any]) -> Iterable[Any]:
    """The records within one object: under a key, as columns, or as a mapping from label to vector."""
    values = list(document.values())
    if len(values) > 1 and all(isinstance(v, list) and v and isinstance(v[0], int | float) for v in values):
        source.note("Read each key as a label, and its list as a vector.")
        return ({"key": key, "vector": value} for key, value in document.items())
    if values and all(isinstance(value, dict) for value in values):
        if all(key.isdecimal() for key in values[0]):  # how pandas saves a data frame
            return ({name: column.get(row) for name, column in document.items()} for row in values[0])
        return ({"key": key, **record} for key, record in document.items())
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    nested = [key for key, value in lists.items() if isinstance(value[0], list | dict)]
    if not nested:
        as_columns = len(lists) == len(values) > 1 and len(set(map(len, values))) == 1
        return _transposed(lists) if as_columns else [document]
    longest = max(nested, key=lambda key: len(lists[key]))
    columns = {key: value for key, value in lists.items() if len(value) == len(lists[longest])}
    if "columns" in lists and longest == "data" and all(isinstance(row, list) for row in lists["data"]):
        names, index = ["index", *map(str, lists["columns"])], columns.get("index", range(len(lists["data"])))
        return (
            dict(zip(names, [key, *row], strict=False)) for key, row in zip(index, lists["data"], strict=True)
        )
    if others := [quoted(key) for key in document if key not in columns]:
        source.note(f"Read the records under {quoted(longest)}, and left out {listed(others)}.")
    if len(columns) == 1:
        return lists[longest]
    return _transposed(columns)


def _transposed(columns: dict[str, list[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def _read_records(source: Source, records: Iterator[tuple[int, Any]], unit: str) -> Dataset:
    sample = list(islice(records, SAMPLE_ROWS))
    names = list({name: None for _, record in sample for name in _fields(record)})
    known = set(names)

    def rows() -> Iterator[NumberedRow]:
        for number, record in chain(sample, records):
            if not isinstance(record, dict | list):
                raise Unreadable(f"{unit} {number} holds {quoted(record)}, not a record or a list of numbers")
            fields = _fields(record)
            if not known.issuperset(fields):
                source.note(f"Left out keys that none of the first {SAMPLE_ROWS} records has.")
            yield number, [fields.get(name, "") for name in names]

    return read_table(source, rows(), unit, names=names)


def _fields(record: Any) -> dict[str, Cell]:
    """One level of nested objects is spread out, as "metadata.title"."""
    if isinstance(record, list):
        if record and isinstance(record[0], str) and kind_of(record[0]) is not Kind.NUMBER:
            return {"label": record[0], "vector": record[1:]}
        if len(record) == 2 and isinstance(record[1], list) and not isinstance(record[0], list):
            return {"label": as_cell(record[0]), "vector": record[1]}
        return {"vector": record}
    fields: dict[str, Cell] = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict):
            fields.update({f"{key}.{inner}": as_cell(item) for inner, item in value.items()})
        else:
            fields[key] = as_cell(value)
    return fields
