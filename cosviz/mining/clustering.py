"""Spherical k-means."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosviz import progress
from cosviz.arguments import LeftOutWarning, whole_number
from cosviz.bounds import Bound, find_bound
from cosviz.data.matrices import as_matrix, by_name, is_sparse_matrix
from cosviz.mining import kmeans_kernels as kernels
from cosviz.mining.assignment import METHODS, Lloyd, method_for
from cosviz.mining.points import Points
from cosviz.mining.seeding import kmeans_plus_plus
from cosviz.pickling import Pickled
from cosviz.search.index import left_out_message
from cosviz.search.kernels.compiling import EFFORT_PER_CALL
from cosviz.search.kernels.similarity import Doubles, Integers
from cosviz.search.rows import unit_rows
from cosviz.search.workers import ALONE, Workers, spans, working

_LEAST_ROWS = 256


class EmptyClustersWarning(UserWarning):
    """Fewer than k clusters have rows."""


@dataclass(frozen=True, eq=False)
class Clusters(Pickled):
    """The result of `kmeans`.

    `labels` has each row's cluster, or -1 for a row without a direction, and `centres` each cluster's mean
    direction as a unit vector. If the run `converged`, the last of its `iterations` changed no label.
    `pruning_rate` is the share of Lloyd's rows × k × iterations similarities that was not computed.
    """

    labels: Integers
    centres: Doubles
    iterations: int
    pruning_rate: float
    converged: bool


def kmeans(
    vectors: Any,
    k: int,
    start: Any = None,
    method: str = "auto",
    max_iterations: int = 300,
    seed: int = 0,
    *,
    bound: str | Bound = "mult",
    threads: int | None = None,
) -> Clusters:
    """Cluster dense or sparse rows by cosine similarity, from the k centres in `start` or by k-means++.

    An iteration gives each row its most similar centre, then turns each centre to the sum of its rows' unit
    vectors. Of centres that are equally similar up to rounding, the lowest-numbered wins. A centre with no
    rows, or whose rows cancel, stays where it is. "lloyd", "elkan" and "hamerly" give the same labels,
    by any valid `bound`.
    """
    k, max_iterations = whole_number(k, "k"), whole_number(max_iterations, "max_iterations")
    seed, bound = whole_number(seed, "seed", least=0), find_bound(bound)
    if not isinstance(method, str) or method not in ("auto", *METHODS):
        raise ValueError(f"unknown method {method!r}; choose one of auto, {', '.join(METHODS)}")
    points = Points(vectors)
    if k > points.size:
        raise ValueError(f"k must be at most the number of rows with a direction, {points.size:,}, not {k:,}")
    _check_room_for_centres(points, k, copies=1 if start is None else 3)
    result = np.zeros((k, points.given_shape[1])) if start is None else _read_start(start, k, points)
    kind = method_for(method, points, k)
    if len(points.left_out):
        message = f"{left_out_message(points.left_out, 'clusters')}, with the label -1"
        warnings.warn(message, LeftOutWarning, stacklevel=2)

    with working(threads) as workers:
        if start is None:
            result[:, points.columns] = kmeans_plus_plus(points, k, seed, workers)
        centres = result[:, points.columns].copy()
        assignment = kind(points, centres, bound)
        evaluated, changed = zip(*iterate(assignment, max_iterations, workers), strict=True)

    # A sparse start may have weight in columns that no row uses. It keeps that until it moves.
    if points.sparse and start is not None:
        result[(centres != result[:, points.columns]).any(axis=1)] = 0
    result[:, points.columns] = centres
    rate = 1 - sum(evaluated) / (points.size * k * len(evaluated))
    filled = int(np.count_nonzero(np.bincount(assignment.labels)))
    if filled < k and (start is None or _directions_in(points) < k):  # a poor start is the caller's choice
        warnings.warn(empty_clusters_message(filled, k), EmptyClustersWarning, stacklevel=2)
    return Clusters(_labels_as_given(assignment), result, len(evaluated), rate, converged=changed[-1] == 0)


def empty_clusters_message(filled: int, k: int) -> str:
    return f"only {filled:,} of the {k:,} clusters got rows, possibly because too few rows are distinct"


def _directions_in(points: Points) -> int:
    along = np.sort(points.matrix @ np.random.default_rng(0).standard_normal(points.dimension))
    return 1 + int(np.count_nonzero(np.diff(along) > 8 * points.rounding))


def _check_room_for_centres(points: Points, k: int, copies: int) -> None:
    """Few sparse rows can have far more columns than memory holds."""
    needed = k * (8 * copies * points.given_shape[1] + 28 * points.dimension)
    if needed > 1 << 30:
        import psutil

        if needed > (memory := psutil.virtual_memory().total + psutil.swap_memory().total):
            raise ValueError(
                f"{k:,} dense centres of {points.given_shape[1]:,} columns need {needed / 1e9:,.1f} GB, and "
                f"there are {memory / 1e9:,.1f} GB; lower k, or drop the columns that are unused or rare"
            )


def iterate(assignment: Lloyd, most: int, workers: Workers = ALONE) -> Iterator[tuple[int, int]]:
    """Run up to `most` iterations. For each, yield the similarities computed and the labels changed."""
    points, k, labels = assignment.points, assignment.k, assignment.labels
    parts = _shares(assignment, workers)
    sums, before, done = np.zeros((k, 2, points.dimension)), labels.copy(), 0.0
    for iteration in range(1, most + 1):
        evaluated, changes, changed = 0, 0, np.zeros(k + 1, np.bool_)  # the last is for the label -1
        for span, count in zip(parts, workers.map(assignment.assign, parts), strict=True):
            moving = span.start + np.flatnonzero(labels[span] != before[span]).astype(np.int64)
            kernels.move_rows(points.rows, moving, before, labels, sums)
            changed[before[moving]] = changed[labels[moving]] = True
            before[moving] = labels[moving]
            evaluated, changes = evaluated + count, changes + len(moving)
            done = max(done, (iteration - 1 + span.stop / points.size) / most)
            progress.report("Clustering", done)
        if changes:
            moved = np.empty(k)
            kernels.move_centres(assignment.problem, sums, changed, moved)
            assignment.follow(changed[:k], moved)
        yield evaluated, changes
        if not changes:
            return
        done = max(done, 1 - float(np.log1p(changes) / np.log1p(points.size)))  # changes fall off by a factor


def most_similar(vectors: Any, centres: Doubles, threads: int | None = None) -> Integers:
    """Each row's label among unit `centres`, by the rule of `kmeans`."""
    points = Points(vectors)
    assignment = Lloyd(points, centres[:, points.columns].copy(), find_bound("mult"))
    with working(threads) as workers:
        for _ in workers.map(assignment.assign, _shares(assignment, workers)):
            pass
    return _labels_as_given(assignment)


def _shares(assignment: Lloyd, workers: Workers) -> list[slice]:
    size, values = assignment.points.size, len(assignment.points.rows.values)
    most_rows = 16 * EFFORT_PER_CALL // (assignment.k * (8 + values // size))
    return spans(size, max(_LEAST_ROWS, min(most_rows, -(-size // (2 * workers.threads)))))


def _labels_as_given(assignment: Lloyd) -> Integers:
    labels = np.full(assignment.points.given_shape[0], -1, np.int64)
    labels[assignment.points.kept] = assignment.labels
    return labels


def _read_start(start: Any, k: int, points: Points) -> Doubles:
    matrix, shape = as_matrix(by_name(start, points.about.column_names), "start"), (k, points.given_shape[1])
    if matrix.shape != shape:
        raise ValueError(f"start must have one centre a row, so the shape {shape}, not {matrix.shape}")
    rows, usable = unit_rows(matrix.toarray() if is_sparse_matrix(matrix) else matrix)
    if not usable.all():
        raise ValueError(f"centre {usable.argmin()} of start is all zero or not finite, and has no direction")
    return rows.values.reshape(shape)
