"""How each textbook index divides the same points on the sphere, read from the index itself."""

from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from cosviz.bounds import Floats
from cosviz.data import uniform
from cosviz.drawing.angles import angle
from cosviz.drawing.pictures import Globe
from cosviz.drawing.theme import PALETTE
from cosviz.sphere import unit
from cosviz.textbook import INDEXES
from cosviz.textbook.index import TextbookIndex

# Groups of rows, of which the first is the blue one, and the rows that serve as pivots.
Division: TypeAlias = tuple[list[Any], list[int]]

_COLOURS = [PALETTE[place] for place in (3, 5, 4, 7, 2, 1)]  # pink is the cap, and orange is compared
_LINE: Any = {"classes": "cv-division"}


@cache
def points() -> Floats:
    """All on the side that faces the viewer, along the first axis, clear of the horizon."""
    directions = uniform(2000, 3).vectors
    return unit(directions[directions[:, 0] > 0.3][:400])


@cache
def index_of(name: str) -> TextbookIndex:
    return INDEXES[name](points())


@cache
def divided(name: str) -> tuple[Globe, list[Any], list[int]]:
    """The picture, the groups and the pivots."""
    about = (
        f"How the {INDEXES[name].label} divides {len(points())} points, and which of them it compares with x"
    )
    globe = Globe(0, 0, description=about)
    groups, pivots = _DIVISIONS[name](index_of(name), globe)
    for place, rows in enumerate(groups):
        globe.dots(points()[rows], size=4, colour=_COLOURS[place % len(_COLOURS)])
    globe.dots(points()[pivots], classes="cv-pivot")
    return globe, groups, pivots


def _balls(tree: Any, globe: Globe) -> Division:
    balls = [quarter for half in tree._root.children for quarter in half.children]
    for ball, colour in zip(balls, _COLOURS, strict=False):
        globe.circle(points()[ball.centre], angle(ball.lo), colour=colour, **_LINE)
    return [ball.rows for ball in balls], [ball.centre for ball in balls]


def _cells(tree: Any, globe: Globe) -> Division:
    cells = tree._root.cells
    for other, edge in product((1, 2), (cells[0].lo, cells[0].hi)):
        globe.circle(points()[cells[other].split_point], angle(edge[other]), **_LINE)
    return [cell.rest.rows for cell in cells], [cell.split_point for cell in cells]


def _quarters(tree: Any, globe: Globe) -> Division:
    quarters = tree._root.children
    first, second = quarters[0].above
    for pivot, to_pivot in (
        (first, quarters[1].table[0]),
        *((second, half.table[1]) for half in quarters[::2]),
    ):
        globe.circle(points()[pivot], angle(to_pivot.max()), **_LINE)
    return [quarter.rows for quarter in quarters], [first, second]


def _links(tree: Any, globe: Globe) -> Division:
    root = tree._root
    level, drawn = [root], 0
    while drawn < 24:
        links = [(node, neighbour) for node in level for neighbour in node.neighbours]
        for start, end in links:
            globe.arc(points()[start.row], points()[end.row], **_LINE)
        level, drawn = [end for _, end in links], drawn + len(links)
    return [each.rows for each in root.neighbours], [each.row for each in (root, *root.neighbours)]


def _rings(index: Any, globe: Globe) -> Division:
    parts = _central_first(index._partitions)
    for key in np.quantile(parts[0].keys, (0, 0.35, 0.75)):
        globe.circle(points()[parts[0].reference_point], angle(key), **_LINE)
    return [part.rows for part in parts], [part.reference_point for part in parts]


def _prefixes(index: Any, globe: Globe) -> Division:
    pivots, clusters = index._root.pivots, _central_first(index._root.children)
    for part in clusters[0].children:
        globe.arc(points()[part.rows].mean(axis=0), points()[pivots[part.prefix[-1]]], **_LINE)
    return [cluster.rows for cluster in clusters], pivots


def _central_first(parts: list[Any]) -> list[Any]:
    return sorted(parts, key=lambda part: -points()[part.rows, 0].mean())


_DIVISIONS: dict[str, Callable[[Any, Globe], Division]] = {
    "ball-tree": _balls,
    "gnat": _cells,
    "mvp-tree": _quarters,
    "sa-tree": _links,
    "distal-sat": _links,
    "idistance": _rings,
    "m-index": _prefixes,
}
