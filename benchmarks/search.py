"""Search speed beside what a user would pick instead. Prints Markdown tables.

    pip install -e '.[benchmark]' && apt-get install dataset-fashion-mnist wordnet-base
    python -m benchmarks.search [--threads N] [--brief] [targets minilm cone wide fashion ...]

All get the same threads and the same held-out queries, at k = 10. The peers get unit vectors for free, and
the fastest kernel of OpenBLAS; cosviz scales its own. Contenders take turns, and the median time counts.
"""

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import faiss
import numba
import numpy as np
from scipy.spatial import cKDTree
from sklearn.neighbors import BallTree
from threadpoolctl import threadpool_limits

import cosviz
from benchmarks.large_data import all_cities, all_fashion, minilm, narrow_cone, wide
from benchmarks.search_blas import use_fastest_kernel
from cosviz.measure.splits import hold_out
from cosviz.measure.verdict import duration
from cosviz.search import warm_up
from cosviz.search.kernels.quantized_simd import instructions
from cosviz.sphere import unit

Array = np.ndarray
Search = Callable[[Array], Array]

K = 10
BATCH, SINGLY = "a batch", "one at a time"
CHOSEN = {BATCH: "build_index", SINGLY: "build_index(batch=False)"}
INDEXES = {
    CHOSEN[BATCH]: cosviz.build_index,
    CHOSEN[SINGLY]: partial(cosviz.build_index, batch=False),
    "QuantizedIndex": cosviz.QuantizedIndex,
    'QuantizedIndex(pivots="auto")': partial(cosviz.QuantizedIndex, pivots="auto"),
    "ProjectionIndex": cosviz.ProjectionIndex,
    'ProjectionIndex(pivots="auto")': partial(cosviz.ProjectionIndex, pivots="auto"),
    "BruteForce": cosviz.BruteForce,
    "VPTree": cosviz.VPTree,
    "MTree": cosviz.MTree,
    "CoverTree": cosviz.CoverTree,
}
FLAT = tuple(INDEXES)[2:7]
PEERS = ("faiss", "Panorama", "cKDTree", "BallTree", "NumPy")
PANORAMA_LEVELS, PANORAMA_BATCH = 16, 512


class Work(NamedTuple):
    """A data set and its contenders. The `slow` ones get only the first 256 queries of a batch."""

    title: str
    data: Callable[[], tuple[Array, Array]]
    names: tuple[str, ...]
    slow: tuple[str, ...]
    single_queries: int = 50


def held_out(vectors: Array, queries: int) -> tuple[Array, Array]:
    split = hold_out(vectors, queries)
    return unit(split.vectors), unit(split.queries)


def fashion() -> tuple[Array, Array]:
    vectors, queries = all_fashion()
    return unit(vectors), unit(queries[:1000])


LONG_ROWS = (*FLAT, "faiss", "Panorama", "NumPy"), ("Panorama", "ProjectionIndex")
WORKS = {
    "minilm": Work("MiniLM", minilm, *LONG_ROWS),
    "cone": Work("cone", narrow_cone, *LONG_ROWS),
    "wide": Work("wide", wide, *LONG_ROWS),
    "fashion": Work("Fashion-MNIST", fashion, LONG_ROWS[0], ("Panorama",)),
    "words": Work(
        "words",
        lambda: held_out(cosviz.load("words").vectors, 2000),
        (*FLAT, "VPTree", *PEERS),
        ("VPTree", "Panorama", "cKDTree", "BallTree"),
        200,
    ),
    "uniform": Work(
        "uniform",
        lambda: held_out(cosviz.uniform(105_000, 8).vectors, 5000),
        (*FLAT, "VPTree", "faiss", *PEERS[2:]),
        ("BallTree", "NumPy"),
        200,
    ),
    "cities": Work(
        "cities",
        lambda: held_out(all_cities(), 10_000),
        (*FLAT, "VPTree", "MTree", "CoverTree", "faiss", *PEERS[2:]),
        (*FLAT, "faiss", "NumPy"),
        200,
    ),
}


def build(name: str, vectors: Array, threads: int) -> tuple[Search, Any]:
    """A function from queries to the indices of their neighbours, and cosviz's index if it is one."""
    if name in INDEXES:
        index = INDEXES[name](vectors)
        return lambda queries: index.knn(queries, K, threads=threads).indices, index
    if name == "cKDTree":
        tree = cKDTree(vectors)
        return lambda queries: tree.query(queries, K, workers=threads if len(queries) > 1 else 1)[1], None
    if name == "BallTree":
        return partial(in_parts, partial(BallTree(vectors).query, k=K, return_distance=False), threads), None
    rows = vectors.astype(np.float32)
    if name == "NumPy":
        return partial(by_product, rows), None
    flat = faiss.IndexFlatIP(rows.shape[1]) if name == "faiss" else panorama_for(rows)
    flat.add(rows)
    return lambda queries: flat.search(queries.astype(np.float32), K)[1], None


def panorama_for(rows: Array) -> Any:
    """PCA as a rotation only: taking the mean off the rows would change the inner products."""
    dimension, sample = rows.shape[1], rows[:20_000]
    rotation = faiss.LinearTransform(dimension, dimension, False)
    faiss.copy_array_to_vector(np.linalg.eigh(sample.T @ sample).eigenvectors.T[::-1].ravel(), rotation.A)
    rotation.is_trained = True
    levels = min(PANORAMA_LEVELS, dimension // 24)
    return faiss.IndexPreTransform(rotation, faiss.IndexFlatIPPanorama(dimension, levels, PANORAMA_BATCH))


def in_parts(search: Search, threads: int, queries: Array) -> Array:
    """Threads for a peer that has none of its own."""
    if threads == 1 or len(queries) == 1:
        return search(queries)
    with ThreadPoolExecutor(threads) as pool:
        return np.concatenate(list(pool.map(search, np.array_split(queries, threads))))


def by_product(vectors: Array, queries: Array) -> Array:
    parts = (queries[start : start + 128].astype(vectors.dtype) for start in range(0, len(queries), 128))
    return np.concatenate([np.argpartition(part @ vectors.T, -K)[:, -K:].copy() for part in parts])


def one_by_one(search: Search, queries: Array) -> Array:
    return np.concatenate([search(query[np.newaxis]) for query in queries])


def checker(vectors: Array, queries: Array) -> Callable[[Array], Array]:
    """A function that tells which of the first queries got the similarities of a float64 product."""
    vectors, queries, step = unit(vectors), unit(queries), 4 + vectors.shape[1] // 8
    columns = np.ascontiguousarray(vectors.T)
    products = (queries[start : start + step] @ columns for start in range(0, len(queries), step))
    truth = np.concatenate([np.sort(np.partition(product, -K)[:, -K:]) for product in products])

    def is_exact(indices: Array) -> Array:
        found = np.sort(np.einsum("qd,qkd->qk", queries[: len(indices)], vectors[indices]))
        distinct = (np.diff(np.sort(indices)) > 0).all(axis=1)
        return distinct & (np.abs(found - truth[: len(indices)]).max(axis=1) < 1e-13)

    return is_exact


def in_turns(works: dict, threads: int, seconds: float = 1.0) -> tuple[dict, dict]:
    """Each work's result and its 3 to 25 times. On one thread those are CPU time, which is steadier."""
    clock = time.process_time if threads == 1 else time.perf_counter
    results, times = {}, {name: [] for name in works}
    for turn in range(25):
        for name, work in works.items():
            if turn < 3 or sum(times[name]) < seconds:
                time.sleep(0.15 if threads > 1 else 0)  # lets the previous contender's threads stop spinning
                start = clock()
                results[name] = work()
                times[name].append(clock() - start)
    return results, times


def times_as_fast(ours: list[float], theirs: list[float]) -> str:
    """By the medians, since the shortest time belongs to whoever met a quiet moment; ± half the spread."""
    ratio = median(theirs) / median(ours)
    low, high = np.percentile([their / our for our, their in zip(ours, theirs, strict=False)], [25, 75])
    digits = int(ratio < 10) + int(ratio < 100)
    return f"{ratio:.{digits}f} ± {(high - low) / 2:.{digits}f}"


def race(work: Work, threads: int, brief: bool) -> tuple[list[list[str]], dict[str, dict[str, str]]]:
    """Two lines on what `build_index` chose, and each contender's cells for the three tables of times."""
    vectors, queries = work.data()
    is_exact = checker(vectors, queries)
    rivals = ("faiss", "Panorama", "cKDTree")
    names = [*CHOSEN.values(), *(name for name in work.names if not brief or name in rivals)]
    built, builds = in_turns({name: partial(build, name, vectors, threads) for name in names}, threads, 0.3)
    lines, cells = [], {"build": {name: duration(median(builds[name])) for name in names}}
    for how, chosen in CHOSEN.items():
        works = {
            name: partial(one_by_one, search, queries[: work.single_queries])
            if how == SINGLY
            else partial(search, queries[:256] if name in work.slow else queries)
            for name, (search, _) in built.items()
            if name == chosen or name not in CHOSEN.values()
        }
        answers, times = in_turns(works, threads)
        cells[how] = {}
        for name, indices in answers.items():
            times[name], exact = [taken / len(indices) for taken in times[name]], is_exact(indices)
            if name in INDEXES and not exact.all():
                raise SystemExit(f"{name} is wrong on {work.title}, first at query {exact.argmin()}")
            wrong = "" if exact.all() else f" ({exact.mean():.1%})"
            cells[how][name] = duration(median(times[name])) + wrong
        index = built[chosen][1]
        kind, pivots = type(index).__name__, getattr(index, "pivots", None)
        fastest = min(median(times[name]) for name in times if name in INDEXES)
        alone = builds.get(f'{kind}(pivots="auto")', builds.get(kind))
        lines.append(
            [
                f"{work.title}, {how}",
                f"`{kind}`" + (f", {pivots} pivots" if pivots else ""),
                *(times_as_fast(times[chosen], times[name]) if name in times else "" for name in rivals),
                "" if brief else f"{median(times[chosen]) / fastest:.2f}",
                f"{median(builds[chosen]) / median(alone):.1f}" if alone else "",
            ]
        )
    return lines, cells


def two_threads() -> list[list[str]]:
    lines = []
    for name, vectors, count in (
        ("cities", all_cities(), 40_000),
        ("uniform", cosviz.uniform(110_000, 8).vectors, 10_000),
        ("MiniLM", np.vstack(minilm()), 1000),
    ):
        vectors, queries = held_out(vectors, count)
        search = partial(cosviz.build_index(vectors).knn, queries, K)
        _, times = in_turns({threads: partial(search, threads=threads) for threads in (1, 2)}, threads=2)
        lines.append([f"{name}, a batch: two threads against one", times_as_fast(times[2], times[1])])
    return lines


def compiled_bound() -> list[list[str]]:
    a, b = np.random.default_rng(0).uniform(-1, 1, (2, 2_000_000))
    formulas = {"mult": cosviz.BOUNDS["mult"].lower_formula, "sum": lambda a, b: a + b}
    compiled = {name: numba.vectorize("float64(float64, float64)")(f) for name, f in formulas.items()}
    out = np.empty_like(a)
    _, times = in_turns({name: partial(ufunc, a, b, out=out) for name, ufunc in compiled.items()}, threads=1)
    return [["compiled Mult against a + b, 2 million inputs", times_as_fast(times["mult"], times["sum"])]]


def targets(threads: int) -> list[list[str]]:
    """`build_index` on MiniLM: with the usual batch, and where an index can fall off a cliff."""
    rows, queries = minilm()
    unlike = unit(np.random.default_rng(0).standard_normal(queries.shape)).astype(np.float32)
    crowd, few = np.where(np.arange(len(rows))[:, np.newaxis] % 2, rows, rows[0]), queries[:256]
    near_crowd, quarter = unit(rows[0] + few / 2), float(np.quantile(few @ rows.T, 0.75))
    index, crowded, flat = (
        cosviz.build_index(rows),
        cosviz.build_index(crowd),
        build("faiss", rows, threads)[0],
    )

    def against_faiss(asked: Array) -> tuple[Any, ...]:
        return rows, asked, partial(index.knn, asked, K), "faiss", partial(flat, asked)

    def against_numpy(vectors: Array, asked: Array, ours: Any, pick: Any, goal: float) -> tuple[Any, ...]:
        theirs = partial(in_float64, unit(vectors), unit(asked), partial(pick, goal))
        return vectors, asked, partial(ours, asked, goal), "NumPy", theirs

    races = {
        ("a batch", 2.5): against_faiss(queries),
        ("queries unlike the rows", 1): against_faiss(unlike),
        ("k = 1,000", 0.67): against_numpy(rows, few, index.knn, highest, 1000),
        ("a range that holds a quarter of the rows", 0.5): against_numpy(
            rows, few, index.within, above, quarter
        ),
        ("half the rows equal", 0.67): against_numpy(crowd, near_crowd, crowded.knn, highest, K),
    }
    lines = []
    for (title, target), (vectors, asked, ours, peer, theirs) in races.items():
        answers, times = in_turns({"ours": partial(ours, threads=threads), peer: theirs}, threads)
        products = unit(asked[:100]) @ unit(vectors).T
        for product, found, expected in zip(products, answers["ours"].indices, answers[peer], strict=False):
            best = np.sort(product)[::-1][: len(expected)]
            if len(set(found)) != len(best) or np.abs(product[found] - best).max() > 1e-13:
                raise SystemExit(f"build_index is wrong on {title}")
        each = [duration(median(times[name]) / len(asked)) for name in times]
        lines.append([title, each[0], f"{peer}, {each[1]}", times_as_fast(*times.values()), str(target)])
    return lines


def in_float64(vectors: Array, queries: Array, pick: Callable[[Array], Array]) -> list[Array]:
    parts = (queries[start : start + 128] @ vectors.T for start in range(0, len(queries), 128))
    return [pick(product) for part in parts for product in part]


def highest(k: int, product: Array) -> Array:
    return np.argpartition(product, -k)[-k:].copy()


def above(least: float, product: Array) -> Array:
    inside = np.flatnonzero(product >= least)
    return inside[np.argsort(-product[inside])]


OTHERS = {"threads": two_threads, "bound": compiled_bound}


def print_table(columns: list[str], lines: list[list[str]]) -> None:
    if lines:
        print(
            "", *(f"| {' | '.join(line)} |" for line in [columns, ["---"] * len(columns), *lines]), sep="\n"
        )


def main() -> None:
    parts = ["targets", *WORKS, *OTHERS]
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("parts", nargs="*", default=parts, help=f"some of {', '.join(parts)}")
    parser.add_argument("--threads", type=int, default=1, help="for every contender")
    parser.add_argument("--brief", action="store_true", help="only build_index and its closest peers")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown: {', '.join(sorted(unknown))}; choose from {', '.join(parts)}")
    use_fastest_kernel("benchmarks.search")
    warm_up()
    print(f"Threads: {arguments.threads}. cosviz multiplies bytes with: {instructions().name}")
    with threadpool_limits(arguments.threads):
        if "targets" in arguments.parts:
            print_table(["MiniLM", "a query", "peer", "times as fast", "target"], targets(arguments.threads))
        raced = {
            WORKS[part].title: race(WORKS[part], arguments.threads, arguments.brief)
            for part in arguments.parts
            if part in WORKS
        }
        others = [line for part in arguments.parts if part in OTHERS for line in OTHERS[part]()]
    print_table(
        ["work", "`build_index` gives", "× faiss", "× Panorama", "× cKDTree", "time ÷ fastest", "builds"],
        [line for lines, _ in raced.values() for line in lines],
    )
    for table in (BATCH, SINGLY, "build"):
        lines = [
            [
                f"`{name}`" if name in INDEXES else name,
                *(cells[table].get(name, "") for _, cells in raced.values()),
            ]
            for name in (*INDEXES, *PEERS)
        ]
        print_table([table, *raced], [line for line in lines if any(line[1:])])
    print_table(["work", "times as fast"], others)


if __name__ == "__main__":
    main()
