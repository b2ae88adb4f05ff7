"""Matrix Market, as coordinates or as an array."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.readers.cells import to_numbers
from cosviz.data.readers.formats.csv import Dialect, by_arrow
from cosviz.data.readers.growing import ENTRY_BYTES, Numbers
from cosviz.data.readers.plan import Misfit, Unreadable
from cosviz.data.readers.sample import Array
from cosviz.data.readers.source import File, split_lines
from cosviz.data.wording import counted, quoted

# Some lines' numbers, and each column of their values.
Block: TypeAlias = tuple[Sequence[int], list[Any]]

_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|(?:unsigned-)?integer|pattern)\s+"
    r"(general|symmetric|skew-symmetric)\s*"
)


def read_mtx(source: File) -> Array:
    """Not by scipy.io.mmread, which allocates what the header says and cannot stop early."""
    filled = source.lines(None)
    first = next(filled, (1, ""))[1]
    if not (banner := _BANNER.fullmatch(first.lower().lstrip())):
        raise Unreadable(f"line 1, {quoted(first, 60)}, announces no Matrix Market matrix of real numbers")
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
    source.require_sparse_shape(rows, columns, entries)
    types = ["float64"] if layout == "array" else ["int32", "int32", "float64"][: 3 - (field == "pattern")]
    blocks, shape = _blocks(source, number + 1, types, entries), (rows, columns)
    if layout == "array":
        return Array(shape, np.dtype(float), lambda _: _dense(source, blocks, rows, columns, mirror))
    if rows <= (source.given.limit or rows):
        source.require_room(ENTRY_BYTES * entries)
    return Array(shape, np.dtype(float), partial(_coordinates, source, blocks, shape, mirror), sparse=True)


def _blocks(source: File, start: int, types: list[str], entries: int) -> Iterator[Block]:
    """From line `start` on."""
    done = 0
    for lines, text in source.blocks():
        if lines.start < start:
            lines, text = lines[start - lines.start :], "".join(split_lines(text)[start - lines.start :])
        batch = by_arrow(source, text, types, Dialect(" ", quotes=False))
        numbers: Sequence[int]
        if batch is not None and batch.num_rows == len(lines):
            numbers, columns = lines, [column.to_numpy() for column in batch.columns]
        else:
            numbers, columns = _carefully(lines, split_lines(text), len(types))
        done += len(numbers)
        if done > entries:
            raise Unreadable(f"line {numbers[entries - done]} is past the {entries:,} entries of the header")
        if numbers:
            yield numbers, columns
    if done < entries:
        raise Unreadable(f"it promises {entries:,} entries, but it holds {done:,}; it may be cut short")


def _carefully(numbers: Sequence[int], lines: list[str], width: int) -> Block:
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        if (values := np.loadtxt(lines, comments=None, ndmin=2)).shape == (len(lines), width):
            return numbers, list(values.T)
    entries = {}  # among them is a comment, an empty line or a fault
    for number, line in zip(numbers, lines, strict=False):
        if line.strip()[:1] in ("", "%"):
            continue
        if len(line.split()) != width:
            raise Misfit(f"line {number} should hold {counted(width, 'number')}, not {quoted(line)}")
        try:
            entries[number] = to_numbers(line.split())
        except Unreadable as error:
            raise error.at(f"line {number}: ") from None
    return list(entries), list(np.reshape(list(entries.values()), (-1, width)).T)


def _dense(source: File, blocks: Iterable[Block], rows: int, columns: int, mirror: int) -> Floats:
    source.require_room(8 * rows * columns)
    values = Numbers(source)
    for _, block in blocks:
        values.extend(block[0])
    if not mirror:
        return values.array().reshape(columns, rows).T
    matrix = np.zeros((rows, rows))
    above = np.triu_indices(rows, k=int(mirror < 0))
    matrix[above] = mirror * values.array()
    matrix.T[above] = values.array()
    return matrix


def _coordinates(source: File, blocks: Iterable[Block], shape: Any, mirror: int, limit: int | None) -> Any:
    from scipy.sparse import csr_array

    wanted = limit or shape[0]
    rows, columns, values = Numbers(source, np.int32), Numbers(source, np.int32), Numbers(source)
    for numbers, (row, column, *given) in blocks:
        inside = (row >= 1) & (row <= shape[0]) & (column >= 1) & (column <= shape[1])
        if row.dtype.kind == "f":
            inside &= (row == row.round()) & (column == column.round())
        if not inside.all():
            outside = f"line {numbers[int(inside.argmin())]} names a place outside the matrix"
            raise Unreadable(f"{outside} of {shape[0]:,} × {shape[1]:,}, whose rows and columns count from 1")
        value = given[0] if given else np.ones(len(row))
        if mirror:
            off = row != column
            row, column = np.append(row, column[off]), np.append(column, row[off])
            value = np.append(value, mirror * value[off])
        kept = slice(None) if wanted == shape[0] else row <= wanted
        rows.extend(row[kept] - 1)
        columns.extend(column[kept] - 1)
        values.extend(value[kept])
    row, entries = rows.array(), len(values)
    if entries < 2**31 and (row[1:] >= row[:-1]).all():  # in CSR's order already, which spares a copy
        starts = np.searchsorted(row, np.arange(wanted + 1, dtype=row.dtype)).astype(row.dtype)
        matrix = csr_array((values.array(), columns.array(), starts), shape=(wanted, shape[1]))
    else:
        matrix = csr_array((values.array(), (row, columns.array())), shape=(wanted, shape[1]))
    matrix.sum_duplicates()
    if matrix.nnz < entries:
        source.note("Entries that were given more than once were added up.")
    return matrix
