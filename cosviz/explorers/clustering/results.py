"""The slow results of figure 5. They come an iteration at a time, so that the page stays awake."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cosviz.bounds import BOUNDS
from cosviz.data import Dataset
from cosviz.mining.assignment import method_for
from cosviz.mining.clustering import iterate
from cosviz.mining.points import Points
from cosviz.mining.seeding import kmeans_plus_plus
from cosviz.search.kernels.similarity import Doubles
from cosviz.widgets.exported import at_export, is_small

CHARTED = 30

_MOST_ITERATIONS = 300
_TYPICAL = 5
_MOST_BOUNDS = 600_000


class Cluster(NamedTuple):
    size: int
    typical: list[int]
    label: int


class Clustering(NamedTuple):
    """Each row's label, and the clusters from the largest down."""

    labels: Any
    clusters: list[Cluster]


def _is_small(dataset: Dataset, *_: Any) -> bool:
    return is_small(dataset.vectors)


@at_export("the clusters", live=_is_small)
def clustering(dataset: Dataset, k: int, seed: int) -> Iterator[Clustering | None]:
    """None for each iteration, and then what `cosviz.kmeans` finds."""
    points = Points(dataset.vectors)
    centres = _start(points, k, seed)
    assignment = method_for("auto", points, len(centres))(points, centres, BOUNDS["mult"])
    for _ in iterate(assignment, _MOST_ITERATIONS):
        yield None
    labels, clusters = np.full(points.given_shape[0], -1, np.int32), []
    labels[points.kept] = assignment.labels
    for label, centre in enumerate(centres):
        if len(members := np.flatnonzero(assignment.labels == label)):
            nearest = members[np.argsort(-(points.matrix[members] @ centre), kind="stable")[:_TYPICAL]]
            clusters.append(Cluster(len(members), points.kept[nearest].tolist(), label))
    yield Clustering(labels, sorted(clusters, reverse=True))


@at_export("what each bound spares", live=_is_small)
def spared(dataset: Dataset, k: int, method: str, seed: int) -> Iterator[tuple[str, float]]:
    """A bound's name and the share of Lloyd's similarities that it spares, for each early iteration."""
    points = Points(dataset.vectors[:: sampling_step(dataset, k)])
    start = _start(points, k, seed)
    for name, bound in BOUNDS.items():
        assignment = method_for(method, points, len(start))(points, start.copy(), bound)
        for evaluated, _ in iterate(assignment, CHARTED):
            yield name, 1 - evaluated / (points.size * len(start))


def sampling_step(dataset: Dataset, k: int) -> int:
    """Any bound but Mult rewrites a table of rows × k in each iteration, so large data is sampled."""
    return int(-(-dataset.vectors.shape[0] * k // _MOST_BOUNDS))


def _start(points: Points, k: int, seed: int) -> Doubles:
    return kmeans_plus_plus(points, min(k, points.size), seed)
