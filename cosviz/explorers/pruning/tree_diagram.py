"""One search through a tree: the nodes that it opens and cuts."""

import numpy as np
from markupsafe import Markup

from cosviz.drawing.markup import tag
from cosviz.drawing.pictures import Chart
from cosviz.explorers.pruning.scene import Scene
from cosviz.search import Trace

WIDTH, HEIGHT = 460, 250
_MOST_NODES = 520
_ROOM_FOR_NUMBERS = 10


class Walk:
    """A layout of the nodes that a search reaches. A subtree that is cut takes one place, however large."""

    def __init__(self, trace: Trace) -> None:
        self._trace, tree = trace, trace.tree
        opened, cut = trace.nodes_after(len(trace))
        reached = np.union1d(opened, cut)
        self.levels = max(int(np.sum(np.cumsum(np.bincount(tree.depth[reached])) <= _MOST_NODES)), 1)
        self.is_whole = self.levels > tree.depth[reached].max()
        self._shown = shown = reached[tree.depth[reached] < self.levels]
        ends = np.sort(tree.start[np.setdiff1d(shown, tree.parent[shown])])
        middle = (np.searchsorted(ends, tree.start) + np.searchsorted(ends, tree.end)) / 2
        self._x = middle / len(ends)
        self._room = WIDTH / len(ends)

    def drawing(self, scene: Scene) -> Markup:
        tree, x, depth = self._trace.tree, self._x, self._trace.tree.depth
        opened, cut = (np.intersect1d(nodes, self._shown) for nodes in self._trace.nodes_after(scene.steps))
        about = f"The tree: {len(opened)} nodes visited, {len(cut)} subtrees cut"
        levels = (1.1 * max(self.levels - 1, 1), 0)
        chart = Chart((0, 1), levels, x_ticks=(), y_ticks=(), size=(WIDTH, HEIGHT), description=about)
        for nodes, opacity in ((self._shown, 0.25), (np.union1d(opened, cut), 1)):
            below, above = nodes[nodes > 0], tree.parent[nodes[nodes > 0]]
            chart.segments(
                x[below], depth[below], x[above], depth[above], colour="grey", width=1, opacity=opacity
            )
        half, tips = min(self._room * 0.45, 8), zip(*chart.place(x[cut], depth[cut]), strict=True)
        triangles = (f"M{left:.1f} {top - 2:.1f}l{half:.1f} 13h{-2 * half:.1f}z" for left, top in tips)
        chart.add(tag("path.cv-cut", d="".join(triangles)))
        for node in cut if self._room >= _ROOM_FOR_NUMBERS else ():
            size = f"{tree.end[node] - tree.start[node]:,}"
            chart.text(x[node], depth[node], size, shift=(0, -18), classes="cv-muted cv-small")
        chart.dots(x[opened], depth[opened], size=min(max(self._room, 3), 8), colour="evaluated")
        if scene.step and (node := scene.step.node) in self._shown:
            chart.dots(x[node], depth[node], size=20, ring=True, colour="z", width=1.5)
        return chart.markup()
