"""A search in three dimensions: on a globe, with a close-up where the cap is too small to see."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.drawing.markup import tag
from cosviz.drawing.pictures import Globe, Picture
from cosviz.drawing.view import SIZE, View, longitude_and_latitude
from cosviz.explorers.pruning.narration import Narrator
from cosviz.explorers.pruning.queries import directions
from cosviz.explorers.pruning.scatter import sampled
from cosviz.explorers.pruning.scene import Scene, angle, unmarked

_LENS = 170
_SMALLEST_CAP_SEEN = 42  # in the drawing's units; the knob hides a smaller one
_MOST_TURN = 25.0


@dataclass(frozen=True, eq=False)
class GlobeMap:
    """`points` has each row's direction, and zeros for a row that has none."""

    points: Floats
    usable: Any
    is_earth: bool

    @classmethod
    def of(cls, vectors: Any, usable: Any, is_earth: bool) -> "GlobeMap":
        points = np.zeros(vectors.shape)
        points[usable] = directions(vectors[usable])
        return cls(points, usable, is_earth)

    def nearest(self, point: Floats) -> int:
        return int(self.usable[np.argmax(self.points[self.usable] @ point)])

    def following(self, scene: Scene, x: Floats) -> View:
        """The view that holds x, z and the group. Zooms double, so that most steps leave the view at rest."""
        if scene.from_z is None:
            return View.facing(x)
        furthest = angle(np.min(self.points[scene.trace.tree.order[slice(*scene.group)]] @ x))
        zoom = View.facing(x, 1.1 * max(furthest, scene.to_z, scene.reach or 0, 1e-3)).zoom
        (east, north), to_z = longitude_and_latitude(x), longitude_and_latitude(self.points[scene.from_z.row])
        if zoom >= 2 and (len(scene.lost) or not scene.is_summary):
            return View(east, north, 2.0 ** math.floor(math.log2(zoom)))
        # A little towards z, to show more of its band.
        east += min(max(math.remainder(to_z[0] - east, 360) / 2, -_MOST_TURN), _MOST_TURN)
        return View(east, north + min(max((to_z[1] - north) / 2, -_MOST_TURN), _MOST_TURN))

    def draw(self, globe: Globe, scene: Scene, x: Floats, others: Mapping[str, Any]) -> None:
        """`others` are the rows that do not stand out, by their look."""
        self._areas(globe, scene, x, others, with_band=True)
        for row in scene.lettered.values():
            globe.arc(x, self.points[row], colour="z", width=1.5, dashed=True)
        self._dots(globe, scene.marked)
        for letter, row in scene.lettered.items():
            globe.point(self.points[row], letter)

    def needs_close_up(self, view: View, scene: Scene, x: Floats) -> bool:
        if scene.reach is None or scene.reach > 0.5:
            return False
        return scene.reach * view.radius < _SMALLEST_CAP_SEEN or not view.project(x)[1]

    def close_up_corner(self, view: View, x: Floats) -> str:
        left, top = view.project(x)[0]
        return "cv-above" if min(left, top) > SIZE / 2 else ""

    def close_up(self, scene: Scene, x: Floats, narrator: Narrator) -> Markup:
        """The cap, enlarged, with the band's edge if that is near, and else an arrow towards it."""
        reach, gap, measure = scene.reach or 0.0, scene.gap, narrator.measure(scene)
        shows_edge = gap < 4 * reach or reach < 1e-7
        span = max(1.75 * reach, 1.45 * gap * shows_edge, 1e-5)
        globe = Globe(*View.facing(x, span * SIZE / _LENS))
        self._areas(globe, scene, x, {}, with_band=shows_edge)
        is_near = self.points @ x > math.cos(min(1.6 * span, 1.5))
        self._dots(globe, unmarked(scene.trace.tree.order, scene.group, scene.undecided, among=is_near))
        self._dots(globe, {look: rows[is_near[rows]] for look, rows in scene.marked.items()})
        lens, middle = Picture((_LENS, _LENS), "A close-up of the cap around x", "cv-lens"), _LENS / 2
        with lens.grouped(transform=f"translate({middle - SIZE / 2:g} {middle - SIZE / 2:g})"):
            lens.add(Markup("".join(globe.layers[1:])))  # without the ball
        if scene.from_z and not shows_edge:
            across, down = globe.view.project(self.points[scene.from_z.row])[0] - SIZE / 2
            lens.pointer(
                middle, middle, math.atan2(down, across) + math.pi * (scene.towards_band >= 0), 63, "y"
            )
        lens.add(tag("path.cv-x.cv-stroke", d=f"M{middle - 4} {middle - 4}l8 8m0 -8l-8 8"))
        lens.write(middle, 11, f"cap: {measure(reach)}", colour="x")
        lens.write(middle, _LENS - 11, f"to band: {measure(gap)}" * (gap > 0), colour="y")
        return lens.markup()

    def _areas(
        self, globe: Globe, scene: Scene, x: Floats, rows: Mapping[str, Any], *, with_band: bool
    ) -> None:
        """The band lies under the `rows`, and the cap over them."""
        if with_band and scene.band and scene.from_z:
            globe.band(self.points[scene.from_z.row], *np.degrees(scene.band), colour="y")
        self._dots(globe, rows)
        if scene.reach is not None:
            globe.cap(x, math.degrees(scene.reach), colour="x")
        if scene.reach_by_bound is not None:
            globe.circle(x, math.degrees(scene.reach_by_bound), colour=scene.bound, dashed=True)

    def _dots(self, globe: Globe, rows_by_look: Mapping[str, Any]) -> None:
        for look, rows in rows_by_look.items():
            globe.dots(self.points.take(sampled(rows), axis=0), classes=look)
