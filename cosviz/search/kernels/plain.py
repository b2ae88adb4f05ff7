"""Without numba, as in a browser, the kernels run as plain Python, with the same results.

Each intrinsic, or else its caller, has a twin of its name here. So has a loop that would be too slow.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

SUM_LANES = 8
BLOCK_ROWS = 16
FEW = 16
GROUP = 4
SPAN = 128  # this many dimensions are summed in two 16-bit lanes, and then carried into 32 bits
ROW_OFFSET = 128
STEP, ERROR, LENGTH, REST, ALONG = range(5)


def _dot(x: Any, x_start: int, y: Any, y_start: int, length: int) -> float:
    x_start, y_start, in_lanes = int(x_start), int(y_start), length - length % SUM_LANES
    products = x[x_start : x_start + length] * y[y_start : y_start + length]
    total = (
        _in_pairs(*np.add.reduce(products[:in_lanes].reshape(-1, SUM_LANES)).tolist()) if in_lanes else 0.0
    )
    for product in products[in_lanes:].tolist():  # not `sum`, which from Python 3.12 on rounds otherwise
        total += product
    return np.float64(total)


def sums_in_lanes(x: Any, x_start: int, y: Any, y_starts: tuple[int, ...], steps: int) -> list[float]:
    return [_dot(x, x_start, y, y_start, steps * SUM_LANES) for y_start in y_starts]


def summed_in_lanes(table: Any) -> Any:
    """Each row's sum, in the order of `_dot`."""
    columns, steps = table.T, table.shape[1] // SUM_LANES
    in_lanes = columns[: steps * SUM_LANES].reshape(steps, SUM_LANES, len(table))
    return sum(columns[steps * SUM_LANES :], _in_pairs(*sum(in_lanes, np.zeros((SUM_LANES, len(table))))))


def _in_pairs(a: Any, b: Any, c: Any, d: Any, e: Any, f: Any, g: Any, h: Any) -> Any:
    return ((a + b) + (c + d)) + ((e + f) + (g + h))


def scale_to_unit(rows: Any, usable: Any) -> None:
    """The kernel of this name, for all dense rows at once."""
    if len(rows.starts):
        tables = [rows.values[np.newaxis, start:end] for start, end in pairwise(rows.starts)]
    else:
        tables = [rows.values.reshape(rows.size, rows.dimension)]
    usable[:] = np.concatenate([_scale_table(table) for table in tables] or [usable])


def _scale_table(table: Any) -> Any:
    largest = np.abs(table).max(axis=1, initial=0)
    usable = (largest > 0) & (largest < np.inf)
    scaled = table[usable] / largest[usable, np.newaxis]
    table[usable] = scaled / np.sqrt(summed_in_lanes(scaled * scaled))[:, np.newaxis]
    return usable


def swap_rows(nodes: Any, rows: Any, position: int, other: int) -> None:
    nodes.order[position], nodes.order[other] = nodes.order[other], nodes.order[position]
    if not len(rows.starts):
        table = rows.values.reshape(rows.size, rows.dimension)
        table[position], table[other] = table[other], table[position].copy()


def rows_reaching(
    blocks: Any, start: int, queries: Any, firsts: Any, stride: int, dimension: int, least: float
) -> int:
    block = blocks[start : start + dimension * BLOCK_ROWS].reshape(dimension, BLOCK_ROWS)
    products = (queries[first::stride][:dimension] @ block for first in firsts)
    return sum(values_reaching(line, 0, least) << query * BLOCK_ROWS for query, line in enumerate(products))


def values_reaching(values: Any, start: int, least: float) -> int:
    reaching = values[start : start + BLOCK_ROWS] >= np.float32(least)
    return int.from_bytes(np.packbits(reaching, bitorder="little").tobytes(), "little")


def block_intervals(
    rows: Any, start: int, end: int, queries: Any, first: int, count: int, ceilings: Any, opposite: Any
) -> None:
    asked, places = slice(first, first + count), slice(start * BLOCK_ROWS, end * BLOCK_ROWS)
    codes = rows.codes[start:end].transpose(1, 3, 0, 2).reshape(queries.codes.shape[1], -1)
    own, theirs = queries.sketches[asked], np.hstack(rows.sketches[start:end])
    centres = (
        queries.codes[asked] @ (codes.astype(np.int32) - ROW_OFFSET) * np.outer(own[:, STEP], theirs[STEP])
    )
    centres += own[:, ALONG:] @ theirs[ALONG:]
    radii = own[:, [LENGTH, ERROR, REST]] @ theirs[[ERROR, LENGTH, REST]]
    ceilings[asked, places] = centres + radii
    if opposite.size:
        opposite[asked, places] = radii - centres


def prefetch(array: Any, place: int) -> None:
    pass


def lowest_bit(bits: int) -> int:
    return int(bits & -bits).bit_length() - 1


def call_ceilings(address: Callable[..., None], *arguments: Any) -> None:
    """What stands for the address is the function itself."""
    address(*arguments)


def empty_registers(k: int, least: float) -> list[float]:
    return [least if FEW - place <= k else np.inf for place in range(FEW)]


def with_value(registers: list[float], value: float) -> list[float]:
    return sorted([*registers, value], reverse=True)[:FEW] if value > registers[-1] else registers


def last_value(registers: list[float]) -> float:
    return registers[-1]


def places_above(registers: list[float], value: float) -> int:
    return sum(1 for held in registers if held > value)
