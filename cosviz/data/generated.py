"""Random points on the unit sphere, of any dimension."""

import numpy as np

from cosviz.arguments import whole_number
from cosviz.bounds import Floats
from cosviz.data.dataset import Dataset

CLUSTERS = 20
CLUSTER_RADIUS = 0.25


def uniform(size: int, dimension: int, seed: int = 0) -> Dataset:
    """Unit vectors with no preferred direction: the hardest data for an index."""
    return Dataset("uniform", _to_length_one(_normal(size, dimension, seed)[0]))


def clustered(size: int, dimension: int, seed: int = 0) -> Dataset:
    """Unit vectors around 20 random centres, about 14° from their centre in high dimensions."""
    points, random = _normal(size, dimension, seed)
    points *= CLUSTER_RADIUS / np.sqrt(dimension)
    centres = _to_length_one(random.standard_normal((CLUSTERS, dimension)))
    points += centres[random.integers(CLUSTERS, size=size)]
    return Dataset("clustered", _to_length_one(points))


def _normal(size: int, dimension: int, seed: int) -> tuple[Floats, np.random.Generator]:
    random = np.random.default_rng(whole_number(seed, "seed", least=0))
    return random.standard_normal((whole_number(size, "size"), whole_number(dimension, "dimension"))), random


def _to_length_one(points: Floats) -> Floats:
    """In place, unlike `sphere.unit`, so that millions of points need no second copy."""
    points /= np.sqrt(np.einsum("ij,ij->i", points, points))[:, np.newaxis]
    return points
