"""What is being read: its limits and notes; and of a file its bytes, unpacked, and its lines."""

import codecs
import gzip
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from cosviz import progress
from cosviz.data.options import Options
from cosviz.data.readers.plan import Unreadable
from cosviz.data.wording import counted, in_units, quoted, stopped_by

BLOCK = 2**20
LONGEST_LINE = 2**25  # characters: over a million numbers

_DEFLATE_RATIO = 1032  # the most that gzip can shrink anything
_RAISE_IT = "read fewer rows with the option limit, or raise the option max_bytes"
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
_BLANK_LINES = re.compile(r"\n\s{256,}")


class Source(ExitStack):
    """It closes what a format has opened, once the rows are read."""

    def __init__(self, name: str, given: Options) -> None:
        super().__init__()
        self.name, self.given = name, given
        self.notes: list[str] = []  # on what was met in the rows

    def report(self, fraction: float, task: str = "Reading") -> None:
        progress.report(f"{task} {self.name}", fraction)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def first(self, rows: Iterable[Any]) -> Iterator[Any]:
        """The rows that the option limit allows."""
        remaining = iter(rows)
        yield from islice(remaining, self.given.limit)
        if self.given.limit and next(remaining, None) is not None:
            self.rows_to_read(self.given.limit + 1)

    def rows_to_read(self, rows: int) -> int:
        if self.given.limit is None or rows <= self.given.limit:
            return rows
        self.note(stopped_by(self.given.limit))
        return self.given.limit

    def require_room(self, size: int, what: str = "the vectors take") -> None:
        if size > self.given.max_bytes:
            limit = in_units(self.given.max_bytes)
            raise Unreadable(f"{what} at least {in_units(size)}, and the limit is {limit}; {_RAISE_IT}")

    def require_sparse_shape(self, rows: int, columns: int, entries: int) -> None:
        """A few bytes can promise a shape that takes gigabytes to index, however few its entries."""
        shape = f"{rows:,} × {columns:,}"
        if min(rows, columns) < 1:
            raise Unreadable(f"it is empty: its shape is {shape}")
        if rows > max(10**6, 10 * entries):
            most = counted(entries, "row")
            raise Unreadable(f"it promises the shape {shape}, but has entries for at most {most}")
        if columns >= 2**31:
            raise Unreadable(f"it promises the shape {shape}; at most {2**31 - 1:,} columns are possible")
        self.require_room(4 * rows, f"the shape {shape} takes")


class File(Source):
    """A small one is opened once: `head` then holds all of it."""

    def __init__(self, path: Path, name: str, given: Options, encoding: str | None = None) -> None:
        super().__init__(name, given)
        self.path, self.suffix = path, Path(name.lower().removesuffix(".gz")).suffix
        self.size = path.stat().st_size  # once unpacked; only an upper bound for gzip with a row limit
        with path.open("rb") as file:
            self.gzipped = file.peek(2)[:2] == b"\x1f\x8b"
            self.head = (gzip.GzipFile(fileobj=file) if self.gzipped else file).read(BLOCK + 8)
        if self.gzipped and given.limit:
            self.size *= _DEFLATE_RATIO
        elif self.gzipped:  # counted: gzip's own record of the size wraps at 4 GiB, and can be false
            with self.open("Checking") as stream:
                self.size = sum(iter(lambda: len(stream.read(BLOCK)), 0))
        self.encoding = given.encoding or _marked_encoding(self.head) or encoding or "utf-8"

    def open(self, task: str | None = "Reading") -> BinaryIO:
        """The unpacked bytes. Reading them reports progress, unless `task` is None."""
        if len(self.head) < BLOCK and not (self.gzipped and task):
            return io.BytesIO(self.head)
        return io.BufferedReader(_Watched(self, task), 2**16)

    def open_text(self, task: str | None = "Reading", errors: str = "strict") -> TextIO:
        return io.TextIOWrapper(self.open(task), self.encoding, errors)

    def blocks(self, task: str | None = "Reading", errors: str = "strict") -> Iterator[tuple[range, str]]:
        """Many whole lines at a time, with their numbers; without a code fence or long runs of blanks."""
        done, fenced, size = 0, False, 2**16
        with self.open_text(task, errors) as text:
            while block := text.read(size):
                end = text.readline(LONGEST_LINE)
                if len(end) + len(block) - block.rfind("\n") > LONGEST_LINE:
                    number = done + block.count("\n") + 1
                    raise Unreadable(f"line {number} is longer than {LONGEST_LINE:,} characters")
                block += end
                if "\ufeff" in block or "\x1a" in block:  # byte-order marks, also of joined files; DOS's end
                    block = re.sub("(?m)^[\ufeff\x1a]", "", block)
                if fenced := fenced or (not done and bool(_FENCE.match(block))):
                    block = _FENCE.sub("", block)
                for piece, count in _between_gaps(block):
                    if piece and (count < 100 or not piece.isspace()):  # a cell may hold a few blank lines
                        yield range(done + 1, done + 1 + count), piece
                    done += count
                size = min(2 * size, BLOCK)

    def lines(self, task: str | None = "Reading", errors: str = "strict") -> Iterator[tuple[int, str]]:
        """The lines that hold something, each with its number."""
        for numbers, block in self.blocks(task, errors):
            yield from (line for line in enumerate(split_lines(block), numbers.start) if line[1].strip())

    @cached_property
    def first_lines(self) -> list[str]:
        """Enough lines to tell how the file is written."""
        lines, size = [], 0
        for _, line in islice(self.lines(None, "replace"), 200):
            lines.append(line)
            size += len(line)
            if size > (2**16 if len(lines) > 12 else 2**22):
                break
        return lines


class _Watched(io.RawIOBase):
    def __init__(self, source: File, task: str | None) -> None:
        self._source, self._file, self._task = source, source.path.open("rb"), task
        self._content = gzip.GzipFile(fileobj=self._file) if source.gzipped else self._file
        self._stored_size = max(source.path.stat().st_size, 1)
        self._count = self._next_report = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._content.readinto(memoryview(buffer)[:BLOCK])
        self._count += size
        if self._source.gzipped and self._task:
            self._source.require_room(self._count, "it unpacks to")
        if self._task and self._count >= self._next_report:
            self._next_report += BLOCK
            self._source.report(self._file.tell() / self._stored_size, self._task)
        return size

    def close(self) -> None:
        self._file.close()
        super().close()


def split_lines(block: str) -> list[str]:
    return io.StringIO(block).readlines()  # str.splitlines would also split at a form feed and the like


def _between_gaps(block: str) -> Iterator[tuple[str, int]]:
    """The block, cut around each long run of blank lines, and the number of lines in each piece."""
    start, count = 0, block.count("\n") + (not block.endswith("\n"))
    for gap in _BLANK_LINES.finditer(block) if 16 * count > len(block) else ():
        for end in (gap.start() + 1, block.rindex("\n", *gap.span()) + 1):
            yield block[start:end], (lines := block.count("\n", start, end))
            start, count = end, count - lines
    yield block[start:], count


def _marked_encoding(head: bytes) -> str | None:
    """The wide encoding that a file's first bytes show, if any."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, low, high in (("utf-16-le", 0, 1), ("utf-16-be", 1, 0)):
        letters = len(re.findall(rb"[\t\n\r -~]", head[low:400:2]))
        if len(head) >= 8 and min(letters, head[high:400:2].count(0)) > 0.4 * len(head[:400]):
            return encoding
    return None


@contextmanager
def parsed_as(kind: str) -> Iterator[None]:
    """Around another library's parser, which may raise anything on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Unreadable:
        raise
    except Exception as error:
        raise Unreadable(f"it is damaged, or not {kind} ({quoted(error, 120)})") from error


def optional(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise Unreadable(f"it needs the extra cosviz[{extra}]; run: pip install {package}") from None
