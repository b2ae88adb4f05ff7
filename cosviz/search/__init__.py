"""Exact indexes for cosine similarity. All answer the calls of `Index`, with the same bits."""

import numpy as np

from cosviz import progress
from cosviz.search.choice import build_index
from cosviz.search.flat import LAESA, BruteForce
from cosviz.search.found import Found
from cosviz.search.index import Index
from cosviz.search.kernels.compiling import COMPILED
from cosviz.search.projection import ProjectionIndex
from cosviz.search.pruner import COMPILED_BOUNDS
from cosviz.search.quantized import QuantizedIndex
from cosviz.search.trace import Outline, Step, Trace
from cosviz.search.trees import CoverTree, MTree, Tree, VPTree

__all__ = [
    "INDEXES",
    "LAESA",
    "BruteForce",
    "CoverTree",
    "Found",
    "Index",
    "MTree",
    "Outline",
    "ProjectionIndex",
    "QuantizedIndex",
    "Step",
    "Trace",
    "Tree",
    "VPTree",
    "build_index",
    "find_index",
    "warm_up",
]

INDEXES: dict[str, type[Index]] = {
    "vp-tree": VPTree,
    "m-tree": MTree,
    "cover-tree": CoverTree,
    "laesa": LAESA,
    "projection": ProjectionIndex,
    "quantized": QuantizedIndex,
    "brute-force": BruteForce,
}


def find_index(name: str) -> type[Index]:
    if name not in INDEXES:
        raise ValueError(f"unknown index {name!r}; choose one of {', '.join(INDEXES)}")
    return INDEXES[name]


def warm_up() -> None:
    """Compile every kernel for every bound, or load it from the cache."""
    vectors = np.eye(3)
    tasks = [(kind, COMPILED_BOUNDS[0]) for kind in INDEXES.values()]
    tasks += [(VPTree, bound) for bound in COMPILED_BOUNDS[1:]]
    for done, (kind, bound) in enumerate(tasks):
        progress.report("Compiling the search kernels", done / len(tasks))
        with progress.shown_by(None):
            kind(vectors).count_within(vectors[0], 0.5, bound)
    if COMPILED:
        from scipy.sparse import csr_array

        QuantizedIndex(vectors, pivots=2).knn(vectors[0])
        BruteForce(np.ones((600, 3))).knn(vectors, 600)  # so large a k takes another way
        QuantizedIndex(csr_array(vectors)).knn(vectors[0])
        many = np.random.default_rng(0).standard_normal((2000, 3))  # only a large batch is sorted by region
        VPTree(many, leaf_size=2).knn(many, 1, threads=1)
