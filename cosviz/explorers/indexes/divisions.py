"""How each index divides the same points on the sphere."""

from functools import cache
from typing import Any

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from cosviz.bounds import Floats
from cosviz.data import uniform
from cosviz.drawing.pictures import Globe
from cosviz.drawing.theme import PALETTE
from cosviz.search import LAESA, CoverTree, Index, MTree, ProjectionIndex, Tree, VPTree
from cosviz.sphere import unit
from cosviz.widgets.exported import at_export

_MOST_CELLS = 10
_PIVOTS = 3
_CELL_COLOURS = [PALETTE[place] for place in (3, 0, 5, 6, 2, 1, 4, 7)]
_SPLITS: dict[type[Index], str] = {
    VPTree: "The start page’s tree. It halves the groups until they are small; the last are its leaves.",
    MTree: "Each point joins the nearest of a few random pivots, and so on within each group.",
    CoverTree: "Like the M-tree, but its pivots keep apart, and each round halves the groups’ width.",
}


@cache
def half_sphere() -> Floats:
    """Points on the half that faces the viewer, along the third axis."""
    points = uniform(1100, 3).vectors
    points[:, 2] = np.abs(points[:, 2]) + 0.25
    return unit(points)


@at_export("the groups on the globes")
@cache
def groups_of(kind: type[Index]) -> tuple[NDArray[Any], Floats, str]:
    """Each point's group (-1 for none), the pivots, and a sentence about them."""
    points = half_sphere()
    if issubclass(kind, Tree):
        tree = kind(points)
        depth = max((depth for depth in (1, 2, 3) if tree.cells(depth).max() < _MOST_CELLS), default=1)
        cells = tree.cells(depth)
        shape = tree.trace(points[0], 1).tree
        # A VP-tree's pivots stand above its groups, and the other trees' in the middle of theirs.
        pivots = points[cells < 0 if kind is VPTree else shape.order[shape.start[shape.depth == depth]]]
        rounds = "one round" if depth == 1 else f"{depth} rounds"
        return cells, pivots, f"{_SPLITS[kind]} Here are the {cells.max() + 1} groups after {rounds}."
    if issubclass(kind, LAESA):
        pivots = points[kind(points, _PIVOTS).pivot_rows]
        rings = np.arccos(np.clip(points @ pivots.T, -1, 1)) // 0.6
        groups = np.unique(rings, axis=0, return_inverse=True)[1].ravel()
        return (
            groups,
            pivots,
            f"No tree: each point keeps its similarity to {_PIVOTS} pivots, and the tightest bound counts.",
        )
    if issubclass(kind, ProjectionIndex):
        pivots = kind(points, 2).pivot_directions
        groups = np.unique(points @ pivots.T // 0.4, axis=0, return_inverse=True)[1].ravel()
        return (
            groups,
            pivots * np.sign(pivots[:, 2:]),
            "No tree: its pivots are at right angles, like axes, and give each point coordinates.",
        )
    return np.zeros(len(points)), points[:0], "Nothing is divided: every point is evaluated."


@cache
def division(kind: type[Index]) -> Markup:
    groups, marked, _ = groups_of(kind)
    # From above the third axis, with the first to the right.
    globe = Globe(-90, 90, description=f"How the {kind.label} divides points on a sphere")
    for place, colour in enumerate(_CELL_COLOURS):
        globe.dots(
            half_sphere()[(groups >= 0) & (groups % len(_CELL_COLOURS) == place)], size=9, colour=colour
        )
    globe.dots(marked, size=20, ring=True, colour="z", width=5)
    return globe.markup()
