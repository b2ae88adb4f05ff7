"""From bytes to lines: the one place that knows about encodings and line ends."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import TextIO

from cosviz.data.readers.source import BLOCK, Source, Unreadable
from cosviz.data.wording import quoted

LONGEST_LINE = 2**25  # characters: over a million numbers

_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_RUN = re.compile(rb"[A-Za-z][\x80-\xff]{2}[A-Za-z]?|[\x80-\xff]{2}[A-Za-z]")


def marked_encoding(head: bytes) -> str | None:
    """The wide encoding that a file's first bytes show, if any."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, low, high in (("utf-16-le", 0, 1), ("utf-16-be", 1, 0)):
        letters = len(re.findall(rb"[\t\n\r -~]", head[low:400:2]))
        if len(head) >= 8 and min(letters, head[high:400:2].count(0)) > 0.4 * len(head[:400]):
            return encoding
    return None


@contextmanager
def open_text(source: Source, task: str | None = "Reading", errors: str = "strict") -> Iterator[TextIO]:
    encoding = source.options.encoding or marked_encoding(source.head(400)) or "utf-8"
    with source.open(task) as stream, io.TextIOWrapper(stream, encoding, errors) as text:
        yield text


def lines_of(source: Source, task: str | None = "Reading", errors: str = "strict") -> Iterator[str]:
    """Each line, ending in \\n whatever the file has. A code fence around it all turns into empty lines."""
    return chain.from_iterable(split_lines(block) for _, block in blocks_of(source, task, errors))


def split_lines(block: str) -> list[str]:
    return io.StringIO(block).readlines()  # str.splitlines would also split at a form feed and the like


def blocks_of(
    source: Source, task: str | None = "Reading", errors: str = "strict"
) -> Iterator[tuple[range, str]]:
    """Many whole lines at a time, with their numbers."""
    done, fenced, size = 0, False, 2**16
    with open_text(source, task, errors) as text:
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
            count = block.count("\n") + (not block.endswith("\n"))
            yield range(done + 1, done + 1 + count), block
            done, size = done + count, min(2 * size, BLOCK)


def filled_lines(source: Source) -> Iterator[tuple[int, str]]:
    """The lines that hold something, each with its number."""
    return ((number, line) for number, line in enumerate(lines_of(source), 1) if line.strip())


def first_lines(source: Source) -> list[str]:
    """Enough lines to tell how the file is written."""
    lines, size = [], 0
    for line in islice(filter(str.strip, lines_of(source, None, "replace")), 200):
        lines.append(line)
        size += len(line)
        if size > (2**16 if len(lines) > 12 else 2**22):
            break
    return lines


def fall_back_to_code_page(source: Source) -> None:
    """After UTF-8 has failed: take Windows-1252 if the text looks Western, and else ask."""
    tried = source.options.encoding or marked_encoding(source.head(400))
    odd, valid = [], 0
    for number, line in enumerate(lines_of(source, "Checking", "replace" if tried else "surrogateescape"), 1):
        if re.search("\ufffd" if tried else "[\udc80-\udcff]", line):
            odd.append((number, line[:10000].encode(errors="surrogateescape")))
            if len(odd) == 200:
                break
        else:
            valid += not line.isascii()
    place = f"line {odd[0][0]}" if odd else "the text"
    advice = "set the option encoding, for example to cp1252, cp1251, gbk or shift_jis"
    if tried:
        raise Unreadable(f"{place} is not valid {tried}; {advice}")
    text = b"".join(line for _, line in odd)
    if valid > len(odd) / 10 or re.search(rb"\xc3[\x80-\xbf]", text):
        raise Unreadable(f"{place} is not UTF-8, though other text is; save it in one encoding, or {advice}")
    runs = re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", text)
    foreign = [
        run for run in runs if len(re.findall(rb"[\x80-\xff]", run)) > 1 and not _WESTERN_RUN.fullmatch(run)
    ]
    if not runs or len(foreign) > len(runs) / 10:
        raise Unreadable(f"{place} is not UTF-8, and does not look like Windows-1252; {advice}")
    source.options.encoding = "cp1252"
    words = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*", text)
    source.note(
        f"The text is not UTF-8 and was read as Windows-1252, which gives "
        f"{quoted(words[0].decode('cp1252', 'replace'))} on {place}; the option encoding changes that."
    )
