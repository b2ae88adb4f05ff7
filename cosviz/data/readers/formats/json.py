"""JSON and JSON Lines. Lists of records are read one record at a time."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from cosviz.data.readers.plan import Misfit, Unreadable
from cosviz.data.readers.source import BLOCK, File
from cosviz.data.wording import quoted

# Between values: space, commas, comments and a code fence.
GAP = re.compile(r"(?>(?:[\s,\ufeff\x1e]++|(?://|```)[^\n]*+)*)")
_PARSED_SIZE = 8  # bytes of Python objects for each character of JSON, roughly


class _Scanner:
    """Takes JSON values off the front of a text, holding no more of it than one value needs."""

    def __init__(self, source: File) -> None:
        self._source, self._text = source, source.enter_context(source.open_text())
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
                raise Misfit(f"line {line} is not valid JSON: {error.msg.lower()} {where}") from None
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


def read_json(source: File, are_records: Callable[[list[Any]], bool]) -> tuple[Iterator[Any], str]:
    """Numbered records, and what the numbers count. Lists, one a line, are batches unless `are_records`."""
    scanner = _Scanner(source)
    if re.match(r"\[\s*[\[{\]]", scanner.peek(200)) and not are_records(_first_two_lines(source)):
        return enumerate(_items(scanner), 1), "record"
    return ((scanner.line, scanner.value()) for _ in iter(scanner.peek, "")), "line"


def _first_two_lines(source: File) -> list[Any]:
    with source.open_text(None, "replace") as text:
        lines = [text.readline(8 * BLOCK).lstrip("\ufeff") for _ in range(2)]
    try:  # one long list is not to be parsed twice
        return list(map(json.loads, lines)) if lines[0].endswith("\n") and lines[1].strip() else []
    except (ValueError, RecursionError):
        return []


def _items(scanner: _Scanner) -> Iterator[Any]:
    while scanner.peek() == "[":
        scanner.skip(1)
        while scanner.peek() != "]":
            yield scanner.value()
        scanner.skip(1)
    if scanner.peek():
        raise Misfit(f"line {scanner.line} has {quoted(scanner.peek(20))} after the end of the list")
