"""The formats of word vectors: GloVe, word2vec and fastText."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

import numpy as np

from cosviz.data.readers.cells import is_number, to_numbers
from cosviz.data.readers.formats import COUNT_LINE
from cosviz.data.readers.growing import Labels, Numbers, Vectors
from cosviz.data.readers.plan import Misfit, Unreadable
from cosviz.data.readers.source import BLOCK, File
from cosviz.data.wording import counted, quoted

_QUOTED = re.compile(r'\s*"(.*)"\s')
_LONGEST_WORD = 10_000


def read_glove(source: File, dimension: int, promised: int | None) -> Vectors:
    """A word and its numbers on each line; word2vec and fastText promise "rows dimensions" above them."""
    lines = islice(source.lines(), promised is not None, None)
    if promised is not None:
        _check_promise(source, promised, dimension, least_row_size=2 * dimension, item_size=8)
    numbers, labels = Numbers(source), Labels(source)
    # R quotes every label. Elsewhere a quotation mark is a word like any other.
    in_quotes = all(_QUOTED.match(line) for line in source.first_lines[promised is not None :])
    for number, line in source.first(lines):
        try:
            label, values = _word_and_vector(source, line, dimension)
        except Unreadable as error:
            raise error.at(f"line {number}: ") from None
        numbers.extend(values)
        unquoted = in_quotes and _QUOTED.fullmatch(f"{label} ")
        labels.add(re.sub(r'[\\"]"', '"', unquoted[1]) if unquoted else label)
    if promised and len(labels.texts) < min(promised, source.given.limit or promised):
        raise _cut_short(promised, dimension, f"holds {len(labels.texts):,}")
    if promised and len(labels.texts) > promised:
        source.note(f"The first line promises {counted(promised, 'row')}; there are more, which were read.")
    return Vectors(numbers.array().reshape(-1, dimension), labels.texts, "the word that starts each line")


def _word_and_vector(source: File, line: str, dimension: int) -> tuple[str, list[float]]:
    """Split from the right, because a label may hold spaces."""
    label, *values = line.rsplit(None, dimension)
    if len(values) == dimension - 1 and line[0].isspace() and is_number(label):  # the word is itself a space
        label, values = line[0], [label, *values]
    if len(values) < dimension:
        raise Misfit(f"{quoted(label)} has {counted(len(values), 'value')}, and the others {dimension:,}")
    if " " in label.strip() and is_number(last := label.split()[-1]):
        if not last.isalnum():
            raise Misfit(f"{quoted(label.split()[0])} has more values than the {dimension:,} of the others")
        source.note("A whole number between a word and its vector was read as part of the label.")
    return label, to_numbers(values, source.given.decimal)


def read_word2vec(source: File) -> Vectors:
    """The binary form: each word is followed by a space and its float32 values."""
    encoding = source.given.encoding or "utf-8"
    with source.open() as stream:
        if not (counts := COUNT_LINE.fullmatch(stream.readline(100).decode("latin-1"))):
            raise Unreadable("line 1 does not give the rows and dimensions, as word2vec's does")
        promised, dimension = int(counts[1]), int(counts[2])
        rows = _check_promise(source, promised, dimension, least_row_size=4 * dimension + 1, item_size=4)
        numbers, labels = Numbers(source, np.float32), Labels(source)
        for word, values in islice(_binary_rows(stream, 4 * dimension, promised), source.given.limit):
            numbers.extend(np.frombuffer(values, "<f4"))
            labels.add(word.decode(encoding, "replace"))  # word2vec cuts long words, also within a character
    if any("\ufffd" in label for label in labels.texts):
        source.note(f"Some words are not valid {encoding} and show \ufffd; see the option encoding.")
    if len(labels.texts) < rows:
        raise _cut_short(promised, dimension, f"holds {len(labels.texts):,}")
    return Vectors(numbers.array().reshape(-1, dimension), labels.texts, "the word before each vector")


def _binary_rows(stream: BinaryIO, size: int, promised: int) -> Iterator[tuple[bytes, bytes]]:
    buffer, at, row = b"", 0, 0
    while True:
        if len(buffer) - at < _LONGEST_WORD + size:
            buffer, at = buffer[at:] + stream.read(BLOCK + size), 0
        if row == promised and buffer[at:].strip():
            raise Unreadable(f"it goes on after the {counted(promised, 'row')} that its first line promises")
        space = buffer.find(b" ", at, at + _LONGEST_WORD)
        if space < 0 or space + 1 + size > len(buffer):
            return
        yield buffer[at:space], buffer[space + 1 : space + 1 + size]
        at, row = space + 1 + size, row + 1


def _check_promise(source: File, rows: int, dimension: int, least_row_size: int, item_size: int) -> int:
    if not rows or not dimension:
        raise Unreadable(f"it is empty: line 1 promises {rows:,} × {dimension:,} values")
    wanted = source.rows_to_read(rows)
    if wanted * least_row_size > source.size:
        raise _cut_short(rows, dimension, "is too small to hold them")
    source.require_room(wanted * dimension * item_size)
    return wanted


def _cut_short(rows: int, dimension: int, fact: str) -> Unreadable:
    promise = f"line 1 promises {counted(rows, 'row')} of {counted(dimension, 'value')}"
    return Unreadable(f"{promise}, but the file {fact}; it may be cut short (see the option limit)")
