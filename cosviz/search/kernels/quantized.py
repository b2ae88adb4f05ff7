"""Rounding vectors to 8 bits, and the ceilings that the copies give. docs/reference.md has the proof."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cosviz.search.kernels.compiling import inlined, kernel, reordered
from cosviz.search.kernels.plain import ALONG, BLOCK_ROWS, ERROR, LENGTH, REST, ROW_OFFSET, SPAN, STEP
from cosviz.search.kernels.quantized_simd import BLOCKS_AT_ONCE, block_intervals
from cosviz.search.kernels.similarity import Doubles, Integers, Positions, Rows, Singles, largest_magnitude

QUERIES_AT_ONCE = 4
_TILE_BYTES = 1 << 17
_LONGEST_CODE = 32_000  # two such lengths multiply to less than 2³¹, with room for the rounding
_SMALLEST_STEP = 2.0**-50  # two such steps multiply to a normal float32


class Limits(NamedTuple):
    """The largest code, and the greatest length of the codes that one 16-bit sum takes, before rounding."""

    code: float
    lane: float


# Rounding a lane's 64 values adds at most 4 to its length, and 224 · 146 < 2¹⁵. So is 2 · 255 · 64.
ROW_LIMITS, QUERY_LIMITS = Limits(127.0, 220.0), Limits(64.0, 142.0)


class Rounded(NamedTuple):
    """Rounded vectors, one a line, with zeros for padding.

    A sketch holds the STEP between codes, the ERROR of the rounding, a LENGTH that neither the rounded part
    nor its copy exceeds, the length of the REST that was left out, and from ALONG on the exact coordinates.
    The `offsets` start each 16-bit sum, and cancel the ROW_OFFSET of the codes that it is multiplied with.
    The `whole_offsets` do that for one 32-bit sum of all the products.
    """

    codes: NDArray[np.int8]
    offsets: NDArray[np.uint16]
    whole_offsets: NDArray[np.uint32]
    sketches: Singles


class Blocks(NamedTuple):
    """Rounded rows for `block_intervals`. Rows that only fill the last block have NaN for a sketch.

    `codes[block, group, row]` holds GROUP dimensions plus ROW_OFFSET; `sketches[block, field, row]` a number.
    """

    codes: NDArray[np.uint8]
    sketches: Singles


class Postings(NamedTuple):
    """Rounded sparse rows, column by column, and each row's step and error."""

    columns: Integers
    starts: Integers
    rows: Positions
    codes: NDArray[np.int8]
    steps: Singles
    errors: Singles


@kernel
def project_one(vectors: Doubles, directions: Singles, out: Doubles) -> None:
    """A single vector's time goes into reading the directions, and BLAS would need them in float64."""
    for number in range(len(directions)):
        out[0, number] = _product(vectors[0], directions[number])


@kernel
def round_vectors(
    vectors: Doubles, shared: Doubles, slack: float, limits: Limits, part: Doubles, out: Rounded
) -> None:
    """Keep each vector's coordinates along the `shared` directions, and round the `part` across them.

    The vectors have length 1, or are what a projection has left of such vectors.
    """
    for row in range(len(vectors)):
        vector, sketch = vectors[row], out.sketches[row]
        for i in range(len(part)):
            part[i] = vector[i]
        for number in range(len(shared)):
            direction = shared[number]
            sketch[ALONG + number] = along = _product(vector, direction)
            for i in range(len(part)):
                part[i] -= along * direction[i]
        length = np.sqrt(_product(part, part))
        step = max(_least_step(part, limits), length / _LONGEST_CODE, _SMALLEST_STEP)
        error = _round(part, step, out.codes[row])
        sketch[STEP], sketch[ERROR], sketch[LENGTH] = step, error, length + error
        sketch[REST] = np.sqrt(max(1 - _product(vector, vector), 0) + slack)
        total = 0
        for span in range(out.offsets.shape[1]):
            codes, first, second = out.codes[row][span * SPAN : (span + 1) * SPAN], 0, 0
            for i in range(len(codes)):
                first += 0 if i & 2 else int(codes[i])
                second += int(codes[i]) if i & 2 else 0
            out.offsets[row, span, 0] = -ROW_OFFSET * first & 0xFFFF
            out.offsets[row, span, 1] = -ROW_OFFSET * second & 0xFFFF
            total += first + second
        out.whole_offsets[row] = -ROW_OFFSET * total & 0xFFFF_FFFF


@inlined
def _least_step(values: Doubles, limits: Limits) -> float:
    longest = 0.0
    for start in range(0, len(values), SPAN):
        longest = max(longest, _longer_lane(values[start : start + SPAN]))
    return max(largest_magnitude(values) / limits.code, longest / limits.lane)


@reordered
def _longer_lane(span: Doubles) -> float:
    """Of each four dimensions, one lane takes the first two and the other the last two."""
    first = second = 0.0
    for i in range(len(span)):
        first += 0.0 if i & 2 else span[i] * span[i]
        second += span[i] * span[i] if i & 2 else 0.0
    return float(np.sqrt(max(first, second)))


@reordered
def _product(x: Doubles, y: Doubles | Singles) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * y[i]
    return total


@reordered
def _round(values: Doubles, step: float, codes: NDArray[np.int8]) -> float:
    """Write the codes, and return how far the copy lies from the vector."""
    scale, total = 1 / step, 0.0
    for i in range(len(values)):
        code = np.rint(values[i] * scale)
        codes[i] = np.int32(code)
        total += (values[i] - code * step) ** 2
    return float(np.sqrt(total))


@kernel
def dense_ceilings(rows: Blocks, queries: Rounded, ceilings: Singles, opposite: Singles) -> None:
    """Every query goes through a tile of rows while that is in the processor's cache."""
    blocks, count = len(rows.codes), len(queries.codes)
    tile = BLOCKS_AT_ONCE * (1 + _TILE_BYTES // (BLOCKS_AT_ONCE * BLOCK_ROWS * queries.codes.shape[1]))
    together = count - count % QUERIES_AT_ONCE
    for start in range(0, blocks, tile):
        end = min(start + tile, blocks)
        for query in range(0, together, QUERIES_AT_ONCE):
            block_intervals(rows, start, end, queries, query, QUERIES_AT_ONCE, ceilings, opposite)
        for query in range(together, count):
            block_intervals(rows, start, end, queries, query, 1, ceilings, opposite)


@kernel
def sparse_ceilings(rows: Postings, queries: Rows, first: int, ceilings: Singles, opposite: Singles) -> None:
    """Only the rows are rounded, so a row's error is the radius of its interval."""
    for turn in range(len(ceilings)):
        products = ceilings[turn]
        for row in range(len(products)):
            products[row] = 0
        for entry in range(queries.starts[first + turn], queries.starts[first + turn + 1]):
            column = _place_of(queries.columns[entry], rows.columns)
            if rows.columns[column] == queries.columns[entry]:
                weight = np.float32(queries.values[entry])
                for posting in range(np.uint64(rows.starts[column]), np.uint64(rows.starts[column + 1])):
                    products[np.uint32(rows.rows[posting])] += weight * np.float32(rows.codes[posting])
        for row in range(opposite.shape[1]):
            opposite[turn, row] = rows.errors[row] - products[row] * rows.steps[row]
        for row in range(len(products)):
            products[row] = rows.errors[row] + products[row] * rows.steps[row]


@inlined
def _place_of(value: int, ascending: Integers) -> int:
    """The first place that holds `value` or more, or else the last."""
    low, high = 0, len(ascending) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] < value else (low, middle)
    return low
