"""A search in three dimensions: on a globe, with a close-up where the cap is too small to see."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.drawing import path_data
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Globe
from cosviz.drawing.svg import canvas, text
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

    def rows(self, view: View, order: Any, group: tuple[int, int], undecided: Any) -> Markup:
        """The many dots, which a drag of x leaves as they are unless another group is shown."""
        return self._dots(view, unmarked(order, group, undecided))

    def draw(self, globe: Globe, scene: Scene, x: Floats, rows: Markup) -> None:
        self._areas(globe, scene, x, rows, with_band=True)
        for row in scene.lettered.values():
            globe.arc(x, self.points[row], colour="z", width=1.5, dashed=True)
        globe.add(self._dots(globe.view, scene.marked))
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
        view = View.facing(x, span * SIZE / _LENS)
        self._areas(globe := Globe(*view), scene, x, Markup(), with_band=shows_edge)
        is_near = self.points @ x > math.cos(min(1.6 * span, 1.5))
        order, z = scene.trace.tree.order, scene.from_z.row if scene.from_z else None
        layers = unmarked(order, scene.group, scene.undecided, among=is_near)
        layers |= {look: rows[is_near[rows]] for look, rows in scene.marked.items()}
        middle, corner = _LENS / 2, (_LENS - SIZE) / 2
        return canvas(
            _LENS,
            _LENS,
            "A close-up of the cap around x",
            tag("rect.cv-paper", width=_LENS, height=_LENS),
            tag("g", globe._layers, self._dots(view, layers), transform=f"translate({corner:g} {corner:g})"),
            z is not None and not shows_edge and _arrow(view, self.points[z], scene.towards_band < 0),
            tag("path.cv-paper", d=f"M0 0h{_LENS}v20H0zM0 {_LENS}h{_LENS}v-21H0z", fill_opacity=0.85),
            tag("rect.cv-edge", x=0.5, y=0.5, width=_LENS - 1, height=_LENS - 1, rx=10),
            tag("path.cv-x.cv-stroke", d=f"M{middle - 4} {middle - 4}l8 8m0 -8l-8 8"),
            text(middle, 15, f"cap: {measure(reach)}", "cv-x cv-fill cv-strong"),
            gap > 0 and text(middle, _LENS - 7, f"to band: {measure(gap)}", "cv-y cv-fill cv-strong"),
            classes="cv-lens",
        )

    def _areas(self, globe: Globe, scene: Scene, x: Floats, rows: Markup, *, with_band: bool) -> None:
        """The band lies under the `rows`, and the cap over them."""
        if with_band and scene.band and scene.from_z:
            globe.band(self.points[scene.from_z.row], *np.degrees(scene.band), colour="y")
        globe.add(rows)
        if scene.reach is not None:
            globe.cap(x, math.degrees(scene.reach), colour="x")
        if scene.reach_by_bound is not None:
            globe.circle(x, math.degrees(scene.reach_by_bound), colour=scene.bound, dashed=True)

    def _dots(self, view: View, rows_by_look: dict[str, Any]) -> Markup:
        shown = {look: self.points[sampled(rows)] for look, rows in rows_by_look.items() if len(rows)}
        return join(path_data.dots(view.in_sight(points), look) for look, points in shown.items())


def _arrow(view: View, z: Floats, is_towards_z: bool) -> Markup:
    across, down = (view.project(z)[0] - SIZE / 2) * (1 if is_towards_z else -1)
    turned = f"translate({_LENS / 2:g} {_LENS / 2:g}) rotate({math.degrees(math.atan2(down, across)):.0f})"
    return tag("path.cv-y.cv-fill", d="M63 0l-11 -6v12z", transform=turned)
