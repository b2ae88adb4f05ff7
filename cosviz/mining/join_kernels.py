"""The compiled loops of the search for pairs."""

import numpy as np

from cosviz.mining.plain import kernel
from cosviz.search.kernels.simd import BLOCK_ROWS, lowest_bit, rows_reaching
from cosviz.search.kernels.similarity import Doubles, Integers, Positions, Rows, Singles, similarity


@kernel
def list_reaching(blocks: Singles, tile: tuple[int, int, int, int], least: np.float32, out: Positions) -> int:
    """List the pairs of a tile whose product reaches `least`, each as row × the tile's width + column.

    `blocks[block, dimension]` holds BLOCK_ROWS rows. The tile starts where blocks do, and counts from there.
    """
    top, bottom, left, right = tile
    dimension, count = blocks.shape[1], 0
    for column in range(left, right, BLOCK_ROWS):
        for row in range(top, bottom, 4):
            own = (row - row % BLOCK_ROWS) * dimension + row % BLOCK_ROWS
            four = own, own + 1, own + 2, own + 3
            bits = rows_reaching(blocks, column * dimension, blocks, four, BLOCK_ROWS, dimension, least)
            while bits:
                bit = lowest_bit(bits)
                bits ^= 1 << bit
                first, second = row + bit // BLOCK_ROWS, column + bit % BLOCK_ROWS
                if first < min(second, bottom) and second < right:
                    out[count] = (first - top) * (right - left) + second - left
                    count += 1
    return count


@kernel
def similarities_of(rows: Rows, first: Integers, second: Integers, out: Doubles) -> None:
    for pair in range(len(out)):
        out[pair] = similarity(rows, first[pair], rows, second[pair])
