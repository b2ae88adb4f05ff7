"""Matrix Market, as coordinates or as an array."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.dataset import Dataset
from cosviz.data.readers.rows import Numbers, finished
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.readers.sparse import ENTRY_BYTES, check_sparse_shape, numbers_on, tidied
from cosviz.data.readers.text import lines_of
from cosviz.data.wording import counted, quoted

_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+"
    r"(general|symmetric|skew-symmetric)\s*"
)
_LINES_AT_ONCE = 20_000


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
        source.require_room(ENTRY_BYTES * entries)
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
    return numbers_on(number, text.split())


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
