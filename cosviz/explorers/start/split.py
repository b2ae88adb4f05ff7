"""Figure 7: splitting a group around its z, again and again, makes a tree."""

import colorsys
import math
from functools import cache

import numpy as np
from markupsafe import Markup

from cosviz.data.wording import counted
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Chart, Globe, coloured
from cosviz.drawing.view import SIZE, View
from cosviz.explorers.start import world
from cosviz.explorers.start.shared import Z
from cosviz.explorers.start.tree import Group
from cosviz.widgets.controls import slider
from cosviz.widgets.explorer import Table
from cosviz.widgets.settings import Integer
from cosviz.widgets.story import StoryFigure

_DEEPEST = 4
_CITIES = 2 ** (_DEEPEST + 1) - 1  # so that every split is even
_GLOBE = View(28, 24, 1.55)
_LEAST_APART, _MARGIN = 40, 22


@cache
def _rows() -> list[int]:
    """The largest cities in view that keep their distance, so that each can be told from the next."""
    places, in_sight = _GLOBE.project(world.cities().vectors)
    is_free = in_sight & (np.abs(places - SIZE / 2) < SIZE / 2 - _MARGIN).all(axis=1)
    # The first z stands near the middle, where its circle shows whole.
    rows = [world.cities().labels.index("Cairo, EG")]
    while len(rows) < _CITIES:
        is_free &= np.hypot(*(places - places[rows[-1]]).T) > _LEAST_APART
        rows.append(int(np.argmax(is_free)))
    return rows


@cache
def _root() -> Group:
    return Group.of_all(world.cities().vectors[_rows()])


def _level(depth: int) -> list[Group]:
    """The groups after that many rounds of splitting, each nearer half before the further one."""
    return [half for group in _level(depth - 1) for half in group.halves[::-1]] if depth else [_root()]


def _colour(place: int) -> str:
    """Blue and orange first, and two halves of a group always far apart on the colour wheel."""
    hue = math.radians(180 + 197 * place)
    shade = colorsys.yiq_to_rgb(0.47, 0.24 * math.cos(hue), 0.2 * math.sin(hue))  # all equally bright
    return "#" + bytes(round(255 * channel) for channel in shade).hex()


class SplitExplorer(StoryFigure):
    """Split 31 cities round by round. Setting: `depth`, the number of rounds."""

    _name = "split"

    depth = Integer(1, "Rounds", 0, _DEEPEST)

    @property
    def result(self) -> list[int]:
        """The size of each group."""
        return [len(group) for group in _level(self.depth)]

    @property
    def code(self) -> str:
        return (
            f"result = [{_CITIES}]\nfor _ in range({self.depth}):  # z is set aside, and the rest is halved\n"
            "    result = [(size - 1) // 2 for size in result for half in range(2)]"
        )

    def _body(self) -> Markup:
        depth, sizes = self.depth, self.result
        groups = coloured(
            f"{len(sizes)} groups of {counted(sizes[0], 'city', 'cities')}", classes="cosviz-groups"
        )
        whose = f"{world.name_of(_rows()[0])} is {Z}" if depth == 1 else f"Each group took its own {Z}"
        return self._framed(
            "Slide to split again",
            "Splitting again and again makes a tree",
            _pictures(depth),
            f"{whose}, and a circle around it cuts the rest in two: {groups}."
            if depth
            else f"Before the first split, all {_CITIES} cities are one group.",
            self._numbers,
            slider(self, "depth"),
        )

    def _numbers(self) -> Table:
        labels = world.cities().labels
        return ("group", "city"), [
            (place + 1, labels[_rows()[row]])
            for place, group in enumerate(_level(self.depth))
            for row in group.rows
        ]


def _regions(group: Group, depth: int, level: int, place: int) -> Markup:
    """The further half is painted first, and the nearer one over it, clipped to its circle."""
    if level == depth:
        return tag("rect", width=SIZE, height=SIZE, color=_colour(place)) if depth else Markup()
    further, nearer = group.halves
    radius = (math.acos(further.hi) + math.acos(nearer.lo)) / 2
    circle, clip = _GLOBE.circle(group.vectors[group.z], radius), f"cv-split-{level}-{place}"
    return join(
        _regions(further, depth, level + 1, 2 * place + 1),
        tag("clipPath", tag("path", d=circle), id=clip),
        tag("g", _regions(nearer, depth, level + 1, 2 * place), clip_path=f"url(#{clip})"),
        tag("path.cv-ink", d=circle, classes="cv-thin" * (level < depth - 1)),
    )


@cache
def _pictures(depth: int) -> tuple[Globe, Chart]:
    """The cities in their regions, and the tree, with a level of it for each y."""
    globe = Globe(*_GLOBE, earth=True, description="The cities, in regions that circles cut apart")
    globe.add(tag("g.cv-regions", _regions(_root(), depth, 0, 0)))
    words = "The tree: each z has a nearer and a further half below it"
    tree = Chart((0, 1), (_DEEPEST + 0.2, -0.2), x_ticks=(), y_ticks=(), size=(340, 200), description=words)
    for level in range(1, _DEEPEST + 1):
        places = np.arange(2**level)
        ends = (places // 2 + 0.5) / 2 ** (level - 1), level - 1, (places + 0.5) / 2**level, level
        tree.segments(
            *ends, colour="grey", width=1, dashed=level > depth, opacity=1 if level <= depth else 0.3
        )
    if depth:
        tree.text(0.33, 0.2, "nearer half", anchor="end")
        tree.text(0.67, 0.2, "further half", anchor="start")
    for level in range(depth):
        for place, group in enumerate(_level(level)):
            letter, size = ("z", 21) if level == depth - 1 else ("", 10)
            globe.point(group.vectors[group.z], letter, size=size, colour="z")
            tree.point((place + 0.5) / 2**level, level, letter, size=size, colour="z")
    for place, group in enumerate(_level(depth)):
        globe.dots(group.vectors[group.rows], size=11, colour=_colour(place))
        tree.point(
            (place + 0.5) / 2**depth,
            depth,
            len(group),
            size=31 - 2.8 * depth,
            colour=_colour(place),
            classes="cv-leaf",
        )
    return globe, tree
