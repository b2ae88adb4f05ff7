"""The triangle inequality for cosine similarity (Schubert, SISAP 2021): bounds, exact indexes, explorers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cosviz.bounds import BOUNDS, Bound, gap, lower, upper
from cosviz.sphere import arccos_distance, cosine_distance, similarity, sqrt_cosine_distance, vectors_with

if TYPE_CHECKING:
    from cosviz.data import Dataset, clustered, load, uniform
    from cosviz.formula import parse_bound
    from cosviz.search import LAESA, BruteForce, CoverTree, MTree, ProjectionIndex, VPTree

__version__ = "0.1.0"

__all__ = [
    "BOUNDS",
    "LAESA",
    "Bound",
    "BruteForce",
    "CoverTree",
    "Dataset",
    "MTree",
    "ProjectionIndex",
    "VPTree",
    "arccos_distance",
    "clustered",
    "cosine_distance",
    "gap",
    "load",
    "lower",
    "parse_bound",
    "similarity",
    "sqrt_cosine_distance",
    "uniform",
    "upper",
    "vectors_with",
]

# numba, SciPy and plotly load only when one of these names is first used.
_LAZY = {
    "data": ("Dataset", "clustered", "load", "uniform"),
    "formula": ("parse_bound",),
    "search": ("LAESA", "BruteForce", "CoverTree", "MTree", "ProjectionIndex", "VPTree"),
    "explorers": (),
    "figures": (),
}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return import_module(f"cosviz.{name}")
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f"cosviz.{module}"), name)
    raise AttributeError(f"module 'cosviz' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "explorers", "figures"]
