"""Which index is fastest for these vectors, on this machine: a short race among those that have a chance."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from cosviz import progress
from cosviz.data.matrices import is_sparse_matrix
from cosviz.search.blas import single_threaded_blas
from cosviz.search.flat import BruteForce
from cosviz.search.index import Index
from cosviz.search.labelled import described
from cosviz.search.projection import ProjectionIndex
from cosviz.search.quantized import QuantizedIndex
from cosviz.search.timing import timed
from cosviz.search.trees import VPTree, fastest_leaf_size

_K = 11  # a probe is one of the rows, and finds itself beside ten neighbours
_ROUNDS = 3
_PROBES_IN_A_BATCH, _SINGLE_PROBES = 32, 6
_SAMPLE_ROWS = 1024
_WORTH_A_BUILD = 1.2
# A batch shares each row that it reads, so pivots spare it less than they do a single query.
_FOR_A_BATCH: dict[str, Any] = {"_least_gain": 1.5}


def contenders(matrix: Any) -> dict[type[Index], dict[str, Any]]:
    """What can be fastest and its settings, the likeliest first. The others spare rows, but not time."""
    if is_sparse_matrix(matrix):
        return {QuantizedIndex: {}, VPTree: {}, BruteForce: {}}
    return {
        QuantizedIndex: {"pivots": "auto"},
        VPTree: {"leaf_size": fastest_leaf_size(matrix.shape[1])},
        ProjectionIndex: {"pivots": "auto"},
        BruteForce: {},
    }


def build_index(vectors: Any, batch: bool = True) -> Index:
    """The index that finds ten neighbours fastest: for many queries a call, or else for one at a time.

    Every index gives the same answers. Of two that are about as fast, either may be returned.
    """
    if not isinstance(batch, bool | np.bool_):
        raise ValueError(f"batch must be True or False, not {batch!r}")
    matrix, about = described(vectors)
    others = contenders(matrix)
    others.pop(ProjectionIndex, None)  # fast only for queries that are like the rows, as the probes are
    first = QuantizedIndex(matrix, **others.pop(QuantizedIndex), **(_FOR_A_BATCH if batch else {}))
    best: Index = first
    kept, given = first._order, first._given
    if len(kept) < given:  # one warning is enough
        matrix = matrix[kept]
    random = np.random.default_rng(0)
    probes = matrix[random.integers(len(kept), size=_PROBES_IN_A_BATCH if batch else _SINGLE_PROBES)]
    sample = matrix[
        random.choice(len(kept), min(len(kept), max(_SAMPLE_ROWS, len(kept) // 64)), replace=False)
    ]
    least = _seconds_a_query(partial(best.knn, k=_K, threads=1), probes, batch)
    for done, (kind, settings) in enumerate(others.items()):
        progress.report("Comparing the indexes", done / len(others))
        if _has_a_chance(kind, first, sample, probes, batch, least):
            index = kind(matrix, **settings)
            if (seconds := _seconds_a_query(partial(index.knn, k=_K, threads=1), probes, batch)) < least:
                best, least = index, seconds
    if best is not first:
        best._order[:], best._given = kept[best._order], given
    best._about = about
    return best


def _has_a_chance(
    kind: type[Index], first: Any, sample: Any, probes: Any, batch: bool, to_beat: float
) -> bool:
    """Judged from a sample, in favour of the contender, for much less than its build."""
    size, dimension = sample.shape
    if kind is VPTree:
        with progress.shown_by(None):
            opened = 1 - VPTree(sample).knn(probes[:_SINGLE_PROBES], 2, threads=1).pruning_rate
        # Among all rows a tree opens a smaller share, and pays several times as much for each value.
        return (
            size == len(first) < _SAMPLE_ROWS or 4 * opened**2 * (dimension + 24) < min(dimension, 128) + 48
        )
    if is_sparse_matrix(sample):
        return True
    rows = np.ones((dimension, size), np.float32)
    with single_threaded_blas:
        product = _seconds_a_query(
            lambda asked: asked @ rows, np.ones((len(probes), dimension), np.float32), batch
        )
    # What the product leaves to do takes about as long again as 16 more values a row.
    return bool(_WORTH_A_BUILD * product * (1 + 16 / dimension) * len(first) / size < to_beat)


def _seconds_a_query(search: Callable[[Any], Any], probes: Any, batch: bool) -> float:
    """The shortest of a few rounds, since the first may have to compile."""
    count = probes.shape[0]
    calls = [probes] if batch else [probes[[probe]] for probe in range(count)]
    with progress.shown_by(None):
        return float(timed(lambda: list(map(search, calls)), _ROUNDS, enough=np.inf)[1] / count)
