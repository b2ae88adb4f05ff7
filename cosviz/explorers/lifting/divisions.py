"""How each textbook index divides the same points on the sphere, read from the index itself."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.data import uniform
from cosviz.drawing.markup import tag
from cosviz.drawing.pictures import Globe
from cosviz.drawing.theme import PALETTE
from cosviz.drawing.view import View
from cosviz.sphere import unit
from cosviz.textbook import INDEXES
from cosviz.textbook.index import TextbookIndex

VIEW = View(0, 0, 1)
_COLOURS = [PALETTE[place] for place in (3, 5, 4, 7, 2, 1)]  # pink is the cap, and orange is compared


class Division(NamedTuple):
    """Groups of rows, the rows that serve as pivots, and lines to draw. The first group is the blue one."""

    groups: list[Any]
    pivots: list[int]
    lines: Iterable[Markup]


@cache
def points() -> Floats:
    """All on the side that faces the viewer, clear of the horizon."""
    directions = uniform(2000, 3).vectors
    return unit(directions[directions @ VIEW.centre > 0.3][:400])


@cache
def index_of(name: str) -> TextbookIndex:
    return INDEXES[name](points())


@cache
def division_of(name: str) -> Division:
    groups, pivots, lines = _DIVISIONS[name](index_of(name))
    return Division(groups, pivots, [*lines])


def globe_of(name: str, description: str) -> Globe:
    (groups, pivots, lines), globe = division_of(name), Globe(*VIEW, description=description)
    for place, rows in enumerate(groups):
        globe.dots(points()[rows], size=4, colour=_COLOURS[place % len(_COLOURS)])
    globe.add(lines)
    globe.dots(points()[pivots], classes="cv-pivot")
    return globe


def _circle(row: int, similarity: float, style: str | None = None) -> Markup:
    return tag("path.cv-division", d=VIEW.circle(points()[row], float(np.arccos(similarity))), style=style)


def _balls(tree: Any) -> Division:
    balls = [tree._root]
    for _ in range(2):
        balls = [child for ball in balls for child in ball.children]
    lines = (_circle(ball.centre, ball.lo, f"--tone:{_COLOURS[place]}") for place, ball in enumerate(balls))
    return Division([ball.rows for ball in balls], [ball.centre for ball in balls], lines)


def _cells(tree: Any) -> Division:
    cells = tree._root.cells
    pivots, blue = [cell.split_point for cell in cells], cells[0]
    lines = (_circle(pivots[other], edge[other]) for other in (1, 2) for edge in (blue.lo, blue.hi))
    return Division([cell.rest.rows for cell in cells], pivots, lines)


def _quarters(tree: Any) -> Division:
    quarters = tree._root.children
    first, second = quarters[0].above
    cuts = [(first, quarters[1].table[0].max()), *((second, half.table[1].max()) for half in quarters[::2])]
    return Division([quarter.rows for quarter in quarters], [first, second], (_circle(*cut) for cut in cuts))


def _links(tree: Any) -> Division:
    root = tree._root
    level = [root]
    links: list[tuple[int, int]] = []
    while len(links) < 24:
        links += [(node.row, neighbour.row) for node in level for neighbour in node.neighbours]
        level = [neighbour for node in level for neighbour in node.neighbours]
    pivots = [root.row, *(neighbour.row for neighbour in root.neighbours)]
    lines = (tag("path.cv-division", d=VIEW.arc(points()[start], points()[end])) for start, end in links)
    return Division([neighbour.rows for neighbour in root.neighbours], pivots, lines)


def _rings(index: Any) -> Division:
    parts = _central_first(index._partitions)
    lines = (_circle(parts[0].reference_point, key) for key in np.quantile(parts[0].keys, (0, 0.35, 0.75)))
    return Division([part.rows for part in parts], [part.reference_point for part in parts], lines)


def _prefixes(index: Any) -> Division:
    pivots, clusters = index._root.pivots, _central_first(index._root.children)
    arcs = (
        VIEW.arc(unit(points()[part.rows].mean(axis=0)), points()[pivots[part.prefix[-1]]])
        for part in clusters[0].children
    )
    return Division(
        [cluster.rows for cluster in clusters], pivots, [tag("path.cv-division", d="".join(arcs))]
    )


def _central_first(parts: list[Any]) -> list[Any]:
    return sorted(parts, key=lambda part: -points()[part.rows].mean(axis=0) @ VIEW.centre)


_DIVISIONS: dict[str, Callable[[Any], Division]] = {
    "ball-tree": _balls,
    "gnat": _cells,
    "mvp-tree": _quarters,
    "sa-tree": _links,
    "distal-sat": _links,
    "idistance": _rings,
    "m-index": _prefixes,
}
