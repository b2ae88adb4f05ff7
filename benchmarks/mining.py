"""k-means, pairs and the graph of neighbours against scikit-learn, faiss and NumPy, on one thread.

    python -m benchmarks.mining [million] [kmeans] [pairs] [neighbours]

Each figure is the best of several interleaved runs by processor time, from the caller's array to the result.
"""

import resource
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import faiss
import numpy as np
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.neighbors import KNeighborsTransformer
from sklearn.preprocessing import normalize
from threadpoolctl import threadpool_limits

import cosviz
from benchmarks import large_data
from benchmarks.search_blas import use_fastest_kernel
from cosviz.mining import kmeans, pairs, warm_up
from cosviz.sklearn import NeighborsTransformer

K, ROUNDS, MOST_ITERATIONS = 100, 3, 300
FAISS_ITERATIONS = 20  # it never stops early, and each iteration costs the same
BLOCK = 1024

DATA: dict[str, Callable[[], Any]] = {
    "MiniLM": lambda: large_data.minilm()[0],
    "Fashion-MNIST": lambda: large_data.all_fashion()[0][:20_000],
    "all cities": large_data.all_cities,
    "words": lambda: cosviz.load("words").vectors,
    "animals": lambda: cosviz.load("animals").vectors,
}
THRESHOLDS = (("MiniLM", 0.9), ("MiniLM", 0.7), ("Fashion-MNIST", 0.97), ("words", 0.9))


def unit_rows(name: str) -> Any:
    """In float32, as the peers like them, and without zero rows."""
    vectors = normalize(DATA[name]().astype(np.float32))
    vectors = vectors[np.flatnonzero(abs(vectors).sum(axis=1))]
    if sparse.issparse(vectors):
        vectors.indices, vectors.indptr = vectors.indices.astype(np.int32), vectors.indptr.astype(np.int32)
    return vectors


def best_of(contenders: dict[str, Callable[[], Any]]) -> dict[str, tuple[float, Any]]:
    best: dict[str, tuple[float, Any]] = {}
    for _ in range(ROUNDS):
        for name, run in contenders.items():
            started = time.process_time()
            result = run()
            seconds = time.process_time() - started
            if name not in best or seconds < best[name][0]:
                best[name] = seconds, result
    return best


def by_sklearn(vectors: Any, start: np.ndarray, algorithm: str) -> int:
    fitted = KMeans(K, init=start, n_init=1, max_iter=MOST_ITERATIONS, tol=0, algorithm=algorithm).fit(
        vectors
    )
    return fitted.n_iter_


def by_faiss(vectors: np.ndarray, start: np.ndarray) -> int:
    size, dimension = vectors.shape
    trainer = faiss.Kmeans(dimension, K, niter=FAISS_ITERATIONS, spherical=True, max_points_per_centroid=size)
    trainer.train(vectors, init_centroids=start)
    return len(trainer.obj)


def time_kmeans() -> None:
    print("| data | iterations | spared | cosviz | scikit-learn Lloyd | scikit-learn Elkan | faiss | gain |")
    print("| --- " * 8 + "|")
    for name in DATA:
        vectors = unit_rows(name)
        start = vectors[np.random.default_rng(0).choice(vectors.shape[0], K, replace=False)]
        start = start.toarray() if sparse.issparse(start) else start
        peers = {how: partial(by_sklearn, vectors, start, how) for how in ("lloyd", "elkan")}
        if not sparse.issparse(vectors):
            peers["faiss"] = partial(by_faiss, vectors, start)
        timed = best_of({"cosviz": partial(kmeans, vectors, K, start, threads=1), **peers})
        seconds, found = timed.pop("cosviz")
        assert (found.labels == kmeans(vectors, K, start, "lloyd").labels).all()
        ours, theirs = seconds / found.iterations, [spent / count for spent, count in timed.values()]
        times = [f"{1e3 * each:.1f} ms" for each in (ours, *theirs)] + ["dense only"] * (3 - len(theirs))
        show(
            name,
            vectors,
            found.iterations,
            f"{found.pruning_rate:.0%}",
            *times,
            f"{min(theirs) / ours:.1f} ×",
        )


def by_blocked_product(vectors: np.ndarray, least: float) -> int:
    """The upper triangle only, in float32."""
    found = []
    for top in range(0, len(vectors), BLOCK):
        for left in range(top, len(vectors), BLOCK):
            products = vectors[top : top + BLOCK] @ vectors[left : left + BLOCK].T
            first, second = np.divmod(np.flatnonzero(products >= least), products.shape[1])
            above = top + first < left + second
            found.append((top + first[above], left + second[above], products[first[above], second[above]]))
    return sum(len(first) for first, _, _ in found)


def time_pairs() -> None:
    print("| data | at | pairs | cosviz | blocked product | gain |\n" + "| --- " * 6 + "|")
    for name, least in THRESHOLDS:
        vectors = unit_rows(name)
        ours, theirs = partial(pairs, vectors, least, threads=1), partial(by_blocked_product, vectors, least)
        (seconds, found), (peer, count) = best_of({"cosviz": ours, "NumPy": theirs}).values()
        assert abs(len(found) - count) <= 1 + count / 1000  # float32 misjudges pairs at the threshold
        show(
            name,
            vectors,
            least,
            f"{len(found):,}",
            f"{seconds:.2f} s",
            f"{peer:.2f} s",
            f"{peer / seconds:.1f} ×",
        )


def time_neighbours() -> None:
    print("| data | cosviz | scikit-learn | gain |\n" + "| --- " * 4 + "|")
    for name in ("words", "animals"):
        vectors = unit_rows(name)
        ours, theirs = NeighborsTransformer(n_jobs=1), KNeighborsTransformer(metric="cosine")
        (seconds, graph), (peer, expected) = best_of(
            {
                "cosviz": partial(ours.fit_transform, vectors),
                "sklearn": partial(theirs.fit_transform, vectors),
            }
        ).values()
        np.testing.assert_allclose(graph.data, expected.data, atol=1e-5)
        show(name, vectors, f"{seconds:.2f} s", f"{peer:.2f} s", f"{peer / seconds:.1f} ×")


def a_million_rows() -> None:
    """On all cores, by the clock, seeding included. Run it first, or the peak is that of the other tables."""
    vectors, started = cosviz.clustered(1_000_000, 32).vectors, time.perf_counter()
    found = kmeans(vectors, 1000, max_iterations=30)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(
        f"1,000,000 × 32, k = 1,000: {found.iterations} iterations in {time.perf_counter() - started:.0f} s, "
        f"{found.pruning_rate:.0%} spared, {peak:.1f} GB at the peak"
    )


def show(name: str, vectors: Any, *cells: Any) -> None:
    print(
        f"| {name}, {vectors.shape[0]:,} × {vectors.shape[1]:,} |",
        *(f"{cell} |" for cell in cells),
        flush=True,
    )


TABLES = {
    "million": a_million_rows,
    "kmeans": time_kmeans,
    "pairs": time_pairs,
    "neighbours": time_neighbours,
}

if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="sklearn")
    use_fastest_kernel("benchmarks.mining")
    warm_up()
    with threadpool_limits(1):
        for table in sys.argv[1:] or TABLES:
            TABLES[table]()
            print()
