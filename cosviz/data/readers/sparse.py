"""Sparse vectors in text: Matrix Market, svmlight, and documents as TF-IDF."""

import re
import warnings
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.dataset import Dataset, counted
from cosviz.data.readers.cells import to_numbers
from cosviz.data.readers.rows import Labels, Numbers, finished
from cosviz.data.readers.source import Reading, Source, Unreadable, quoted
from cosviz.data.readers.text import filled_lines, lines_of
from cosviz.data.tfidf import tfidf, words_in

SVMLIGHT_LINE = re.compile(r"\s*+([^\s:]++(?!:))?(?:\s*+qid:\S++)?((?:\s*+[0-9]{1,18}:[^\s:]++)*+)\s*+")
_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+"
    r"(general|symmetric|skew-symmetric)\s*"
)
_ENTRY_BYTES = 12  # a float64 and an int32
_LINES_AT_ONCE = 20_000


def check_sparse_shape(source: Source, rows: int, columns: int, entries: int) -> None:
    """A few bytes can promise a shape that takes gigabytes to index, however few its entries."""
    shape = f"{rows:,} × {columns:,}"
    if min(rows, columns) < 1:
        raise Unreadable(f"it is empty: its shape is {shape}")
    if rows > max(10**6, 10 * entries):
        raise Unreadable(
            f"it promises the shape {shape}, but has entries for at most {counted(entries, 'row')}"
        )
    if columns >= 2**31:
        raise Unreadable(f"it promises the shape {shape}; at most {2**31 - 1:,} columns are possible")
    source.require_room(4 * rows, f"the shape {shape} takes")


def tidied(matrix: Any) -> Any:
    """CSR with sorted indices, no repeats and no stored zeros."""
    if matrix.dtype.kind == "b" or matrix.dtype.itemsize > 8:
        matrix = matrix.astype(np.float64)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def read_mtx(source: Source) -> Dataset:
    """Not by scipy.io.mmread, which allocates what the header says and cannot stop early."""
    lines = lines_of(source)
    filled = (line for line in enumerate(lines, 1) if line[1].strip())
    first = next(filled, (1, ""))[1]
    if not (banner := _BANNER.fullmatch(first.lower().lstrip())):
        raise Unreadable(
            f"line 1, {quoted(first, 60)}, does not announce a Matrix Market matrix of real numbers"
        )
    layout, field, symmetry = banner.groups()
    number, sizes = next((line for line in filled if not line[1].startswith("%")), (2, ""))
    if not re.fullmatch(rf"(\s*+[0-9]{{1,18}}+\b){{{2 if layout == 'array' else 3}}}\s*", sizes):
        raise Unreadable(f"line {number} should give the matrix's size, not {quoted(sizes)}")
    rows, columns, *counts = map(int, sizes.split())
    mirror = {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry]
    if mirror and rows != columns:
        raise Unreadable(f"line {number}: a {symmetry} matrix must be square")
    entries = counts[0] if counts else rows * (rows + mirror) // 2 if mirror else rows * columns
    if 2 * entries > source.size:
        raise Unreadable(f"line {number} promises {entries:,} entries, more than the file holds")
    check_sparse_shape(source, rows, columns, entries)
    if layout == "array":
        source.require_room(8 * rows * columns)
        vectors = _dense(source, _blocks(lines, number + 1, 1, entries), rows, columns, mirror)
        return finished(source, np.ascontiguousarray(vectors[: source.rows_to_read(rows)]))
    if source.rows_to_read(rows) == rows:
        source.require_room(_ENTRY_BYTES * entries)
    blocks = _blocks(lines, number + 1, 2 if field == "pattern" else 3, entries)
    return finished(source, _coordinates(source, blocks, (rows, columns), mirror))


def _blocks(lines: Iterator[str], start: int, width: int, entries: int) -> Iterator[tuple[Any, Floats]]:
    """Line numbers, from `start`, and their values, many at a time."""
    done = 0
    while block := list(islice(lines, _LINES_AT_ONCE)):
        numbers: Sequence[int] = range(start, start + len(block))
        try:
            with warnings.catch_warnings(action="ignore"):
                values = np.loadtxt(block, comments=None, ndmin=2)
        except ValueError:
            values = np.empty(0)
        if values.shape != (len(block), width):  # a comment, an empty line or a fault
            numbers = [number for number in numbers if block[number - start].strip()[:1] not in ("", "%")]
            values = np.array([_entry(n, block[n - start], width) for n in numbers]).reshape(-1, width)
        start, done = start + len(block), done + len(values)
        if done > entries:
            raise Unreadable(f"line {numbers[entries - done]} is past the {entries:,} entries of the header")
        yield numbers, values
    if done < entries:
        raise Unreadable(
            f"its header promises {entries:,} entries, but it holds {done:,}; it may be cut short"
        )


def _entry(number: int, text: str, width: int) -> list[float]:
    if len(text.split()) != width:
        raise Unreadable(f"line {number} should hold {counted(width, 'number')}, not {quoted(text)}")
    return _numbers_on(number, text.split())


def _numbers_on(number: int, texts: list[str]) -> list[float]:
    try:
        return to_numbers(texts)
    except Unreadable as error:
        raise Unreadable(f"line {number}: {error}") from None


def _dense(
    source: Source, blocks: Iterable[tuple[Any, Floats]], rows: int, columns: int, mirror: int
) -> Floats:
    values = Numbers(source)
    for _, block in blocks:
        values.extend(block)
    if not mirror:
        return values.array().reshape(columns, rows).T
    matrix = np.zeros((rows, rows))
    above = np.triu_indices(rows, k=int(mirror < 0))
    matrix[above] = mirror * values.array()
    matrix.T[above] = values.array()
    return matrix


def _coordinates(
    source: Source, blocks: Iterable[tuple[Any, Floats]], shape: tuple[int, int], mirror: int
) -> Any:
    from scipy.sparse import csr_array

    wanted = source.rows_to_read(shape[0])
    rows, columns, values = Numbers(source, np.int32), Numbers(source, np.int32), Numbers(source)
    for numbers, block in blocks:
        places = block[:, :2]
        if len(
            wrong := np.flatnonzero(~((places >= 1) & (places <= shape) & (places == places.round())).all(1))
        ):
            raise Unreadable(
                f"line {numbers[wrong[0]]} names a place outside the {shape[0]:,} × {shape[1]:,} matrix, "
                "whose rows and columns count from 1"
            )
        entries = block if block.shape[1] == 3 else np.column_stack([block, np.ones(len(block))])
        if mirror:
            entries = np.vstack(
                [entries, entries[places[:, 0] != places[:, 1]][:, [1, 0, 2]] * [1, 1, mirror]]
            )
        entries = entries[entries[:, 0] <= wanted]
        rows.extend(entries[:, 0] - 1)
        columns.extend(entries[:, 1] - 1)
        values.extend(entries[:, 2])
    matrix = csr_array((values.array(), (rows.array(), columns.array())), shape=(wanted, shape[1]))
    if matrix.nnz < len(values.array()):
        source.note("Entries that were given more than once were added up.")
    return tidied(matrix)


def read_svmlight(source: Source) -> Dataset:
    from scipy.sparse import csr_array

    indices, values, ends, labels = (
        Numbers(source, np.int32),
        Numbers(source),
        array("q", [0]),
        Labels(source),
    )
    lines = (line for line in filled_lines(source) if not line[1].lstrip().startswith("#"))
    commented = False
    for number, line in source.first(lines):
        content, _, comment = line.partition("#")
        if not (match := SVMLIGHT_LINE.fullmatch(content)):
            raise Unreadable(f"line {number} should be a class, then pairs such as 3:0.5, not {quoted(line)}")
        pairs = match[2].replace(":", " ").split()
        columns = list(map(int, pairs[::2]))
        if len(set(columns)) < len(columns) or max(columns, default=0) >= 2**31 - 1:
            raise Unreadable(f"line {number} names a column twice, or one past {2**31 - 2:,}")
        ends.append(ends[-1] + len(columns))
        source.require_room(_ENTRY_BYTES * ends[-1])
        indices.extend(columns)
        values.extend(_numbers_on(number, pairs[1::2]))
        commented = commented or bool(comment.strip())
        labels.add(comment.strip() or match[1] or "")
    places = indices.array()
    if not len(places):
        raise Unreadable("it is empty: no line has a pair such as 3:0.5")
    if places.min() > 0:
        places -= 1
        source.note("No line names column 0, so columns were counted from 1.")
    starts = np.asarray(ends, np.int32 if ends[-1] < 2**31 else np.int64)
    matrix = csr_array((values.array(), places, starts), shape=(len(ends) - 1, int(places.max()) + 1))
    return finished(source, tidied(matrix), labels, f"each line's {'comment' if commented else 'class'}")


def read_lines(source: Source) -> Dataset:
    return read_documents(source, (line for _, line in filled_lines(source)))


def read_documents(source: Reading, lines: Iterable[str]) -> Dataset:
    labels, entries = Labels(source), 0

    def documents() -> Iterator[list[str]]:
        nonlocal entries
        for line in source.first(lines):
            labels.add(line)
            words = words_in(line)
            entries += len(set(words))
            source.require_room(_ENTRY_BYTES * entries)
            yield words

    vectors, vocabulary = tfidf(documents())
    if not vocabulary:
        raise Unreadable("it is empty: it holds no words")
    source.note("Read each line as a document, with one dimension for each word, weighted by TF-IDF.")
    return finished(source, vectors, labels, "the lines themselves")
