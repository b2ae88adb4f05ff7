"""How pruning changes with the dimension, the size, k and the number of pivots."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import numpy as np

from cosviz.bounds import Bound
from cosviz.data import uniform
from cosviz.measure.pruning import Bench, Measurement, compare, settings_for
from cosviz.measure.splits import Split, hold_out

DIMENSIONS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 64)
KS = (1, 3, 10, 30, 100, 300)
PIVOTS = (1, 2, 4, 8, 16, 32, 48, 64, 96)
_QUERIES = 50


def against_dimension(
    indexes: Collection[str] = ("vp-tree",),
    bounds: Collection[str | Bound] = ("mult",),
    dimensions: Iterable[int] = DIMENSIONS,
    *,
    size: int = 5000,
    k: int = 10,
    seed: int = 0,
) -> Iterator[Measurement]:
    """`compare` on `size` uniform points of each dimension."""
    for dimension in dimensions:
        split = hold_out(uniform(size + _QUERIES, dimension, seed).vectors, _QUERIES, seed)
        yield from compare(split, indexes, bounds, k=k, seed=seed)


def against_size(
    split: Split,
    indexes: Collection[str] = ("vp-tree",),
    bounds: Collection[str | Bound] = ("mult",),
    *,
    k: int = 10,
    seed: int = 0,
) -> Iterator[Measurement]:
    """`compare` on growing random samples of the rows, each twice the one before."""
    full = len(split.rows)
    shuffled = np.random.default_rng(seed).permutation(full)
    for size in _capped([-(-full // 2**halvings) for halvings in range(6)], full):
        chosen = np.sort(shuffled[:size])
        sample = replace(split, vectors=split.vectors[chosen], rows=split.rows[chosen])
        yield from compare(sample, indexes, bounds, k=k, leaf_size=4, seed=seed)


def against_k(
    split: Split,
    indexes: Collection[str] = ("vp-tree",),
    bounds: Collection[str | Bound] = ("mult",),
    ks: Iterable[int] = KS,
    seed: int = 0,
) -> Iterator[Measurement]:
    """`compare` for each number of neighbours that the data has."""
    for k in _capped(ks, len(split.rows)):
        yield from compare(split, indexes, bounds, k=k, seed=seed)


def against_pivots(
    split: Split,
    indexes: Collection[str] = ("projection",),
    bounds: Collection[str | Bound] = ("mult",),
    pivots: Collection[int] = PIVOTS,
    *,
    k: int = 10,
    seed: int = 0,
) -> Iterator[Measurement]:
    """`compare` for each number of pivots that the data has room for."""
    bench = Bench(split, k)
    for name in indexes:
        for count in _capped(pivots, min(split.vectors.shape) if name == "projection" else len(split.rows)):
            yield from bench.measure(name, bounds, **settings_for(name, pivots=count, seed=seed))


def _capped(values: Iterable[int], most: int) -> list[int]:
    return sorted({min(value, most) for value in values})
