"""Directions in three dimensions. A point is a vector, or a longitude and a latitude; angles are degrees."""

from __future__ import annotations  # or help() spells out each ArrayLike

import math
from collections.abc import Callable, Sequence
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.data.bundled import on_sphere
from cosviz.drawing import path_data
from cosviz.drawing.pictures import globe_frame, svg
from cosviz.drawing.pictures.handle import Handle, Settings, bound_to
from cosviz.drawing.pictures.memory import remembered
from cosviz.drawing.pictures.picture import KNOBS_APART, Picture, badge, dotted
from cosviz.drawing.pictures.style import Style, look
from cosviz.drawing.view import SIZE, View, longitude_and_latitude

PIN_HEIGHT = 28
_PIN = svg.path(f"M0 {PIN_HEIGHT}l-10 -20.5h20zm-2.5 0a1 1 0 0 1 5 0a1 1 0 0 1 -5 0", 'class="cv-fill"')


class Globe(Picture):
    """A sphere seen from above a place, north up, with the continents if it is the `earth`.

    On one that is `see_through`, the far side shows faintly.
    """

    turned_by: str | None = None  # a page's `Viewpoint` setting, by which the reader turns and zooms it
    _columns = "d1", "d2", "d3"

    def __init__(
        self,
        longitude: float = 10,
        latitude: float = 30,
        zoom: float = 1,
        *,
        earth: bool = False,
        see_through: bool = False,
        description: str = "Directions on a sphere",
        classes: str = "",
    ) -> None:
        super().__init__((SIZE, SIZE), description, f"cv-world {classes}")
        self.view = View(longitude, latitude, zoom)
        self._is_earth, self._start = earth, self.view.centre
        self._behind = View(longitude + 180, -latitude, zoom) if see_through else None
        self._placing = self.view, see_through

    @remembered
    def dots(
        self,
        points: ArrayLike,
        /,
        *,
        size: float | None = None,
        ring: bool = False,
        inside: bool = False,
        **style: Unpack[Style],
    ) -> None:
        """Any number of points, `size` units across. Those `inside` are not scaled to length 1."""
        given: Any = np.array(points, dtype=np.float64)
        given = (given if inside or not given.size else _unit(given)).reshape(-1, 3)
        if inside:
            shape = dotted(self.view.project(given)[0].clip(0, SIZE), size, ring, style)
        else:
            shape = self._both_sides(lambda view: dotted(view.in_sight(given), size, ring, style))
        self._mark(shape, "ring" if ring else "dots", style, given)

    def cap(self, centre: ArrayLike, radius: float, /, **style: Unpack[Style]) -> None:
        """Everything within `radius` of `centre`, tinted."""
        self.band(centre, 0, radius, **style)

    @remembered
    def band(self, centre: ArrayLike, nearest: float, furthest: float, /, **style: Unpack[Style]) -> None:
        """Everything from `nearest` to `furthest` away from `centre`, tinted."""
        middle, edges = _unit(centre), (math.radians(nearest), math.radians(furthest))
        area = svg.path(self.view.band(middle, *edges), 'class="cv-tint" fill-rule="evenodd"')
        rims = "".join(self.view.circle(middle, edge) for edge in edges if edge > 0)
        rims = svg.path(rims, 'class="cv-stroke" style="stroke-width:1.5"')
        self._mark(f"<g {look('', style)}>{area}{rims}</g>", "area", style)

    @remembered
    def circle(self, centre: ArrayLike, radius: float, /, **style: Unpack[Style]) -> None:
        """The line of the points at `radius` from `centre`."""
        self._line(style, View.circle, _unit(centre), math.radians(radius))

    @remembered
    def arc(self, start: ArrayLike, end: ArrayLike, /, **style: Unpack[Style]) -> None:
        """The shortest way from one point to another."""
        self._line(style, View.arc, _unit(start), _unit(end))

    @remembered
    def segments(self, starts: ArrayLike, ends: ArrayLike, /, **style: Unpack[Style]) -> None:
        """Straight lines between points in space, which are not scaled to length 1."""
        places = np.broadcast_arrays(
            *(self.view.project(np.reshape(each, (-1, 3)))[0] for each in (starts, ends))
        )
        d = path_data.each("M%.1f %.1fL%.1f %.1f", np.hstack(places))
        self._mark(svg.path(d, look("cv-stroke", style)), "line", style)

    def arm(self, point: ArrayLike, /, **style: Unpack[Style]) -> None:
        """A straight line from the middle of the sphere."""
        self.segments((0, 0, 0), _unit(point), **style)

    def point(
        self,
        point: ArrayLike,
        letter: object = "",
        /,
        *,
        size: float = 0,
        pin: bool = False,
        **style: Unpack[Style],
    ) -> None:
        """A disc. One with a letter hides no earlier one, and out of sight it waits at the edge."""
        at = _unit(point)
        if not letter and not (self._behind or self.view.project(at)[1]):
            return
        left, top, is_away = self._pinned(at, style)
        if pin:
            shape = badge(left, top - PIN_HEIGHT, letter, size or 26, style, _PIN)
        else:
            shape = self._disc(left, top, letter, size, style)
        self._mark(shape, "dots", style, at)
        if is_away and at @ self.view.centre < 0:
            self.write(left, top + (24 if top < SIZE / 2 else -22), "far side", classes="cv-strong")

    def text(
        self, point: ArrayLike, words: Any, /, *, shift: tuple[float, float] = (0, 16), **style: Unpack[Style]
    ) -> None:
        """Words `shift` units to the right of a point and above it, if that is in sight."""
        (left, top), in_sight = self.view.project(_unit(point))
        if in_sight or self._behind:
            top = min(max(top - shift[1], 10), SIZE - 10)
            self.write(left + shift[0], top, words, **style)

    def handle(
        self,
        point: ArrayLike,
        /,
        *,
        longitude: str | None = None,
        latitude: str | None = None,
        to: Callable[[Any], Settings | None] | None = None,
        stops: ArrayLike | None = None,
        keys: Sequence[str] | None = None,
        pin: bool = False,
        **style: Unpack[Style],
    ) -> None:
        """A knob with the letter `label`, which moves the settings that `longitude` and `latitude` name.

        In their place, `to(vector)` may give the settings as a dict. With `stops` it moves among those
        points, and `to` gets the number of the nearest. The head of a `pin` stands above its point.
        """
        named, lift = bound_to((longitude, latitude), to), PIN_HEIGHT * pin

        def settings(left: float, top: float) -> Settings | None:
            if to and stops is not None:
                away = self.view.project(_unit(stops))[0] - (left, top + lift)
                return to(int(np.argmin(np.hypot(*away.T))))
            under = self.view.point_at(left, top + lift)
            return to(under) if to else named(*longitude_and_latitude(under))

        at, label = _unit(point), style.get("label") or "+"
        left, top, is_away = self._pinned(at, style)
        place = (left, top - lift) if pin else self._apart(left, top, (SIZE / 2, SIZE / 2), KNOBS_APART)
        self._start = self._start if is_away or pin else at
        self.handles.append(Handle(*place, label, settings, style, keys, goes_round=True, stem=_PIN * pin))

    @property
    def layers(self) -> list[str]:
        return [globe_frame.sphere(self.view, self._is_earth), *super().layers]

    def _line(self, style: Style, path: Callable[..., str], *given: Any) -> None:
        shape = self._both_sides(lambda view: svg.path(path(view, *given), look("cv-stroke", style)))
        self._mark(shape, "line", style)

    def _both_sides(self, draw: Callable[[View], str]) -> str:
        """The far side is the view from behind, in a mirror."""
        if not self._behind:
            return draw(self.view)
        behind = f'<g class="cv-far" transform="matrix(-1 0 0 1 {SIZE} 0)">{draw(self._behind)}</g>'
        return behind + draw(self.view)

    def _pinned(self, point: Floats, style: Style) -> tuple[float, float, bool]:
        """Its place, and whether it is out of sight and so waits where the way from the last knob leaves."""
        (left, top), in_sight = self.view.project(point)
        if in_sight or self._behind:
            return float(left), float(top), False
        left, top, turn = self.view.at_the_edge(point, self._start)
        self.pointer(left, top, turn, 23, style.get("colour", "z"))
        return left, top, True

    def _drawing(self, marks: str, knobs: str, attributes: str = "") -> str:
        if self.turned_by is None and self.view.zoom <= 1:  # a pin or a name may overhang
            return super()._drawing(marks, knobs)
        square = globe_frame.square(self.view, self._is_earth, marks, knobs)
        drawing = super()._drawing(square, "", globe_frame.turning(self.view, self.turned_by))
        return f'<div class="cv-globe">{drawing}{globe_frame.ZOOM_BUTTONS * bool(self.turned_by)}</div>'


def _unit(points: ArrayLike) -> Floats:
    given = np.asarray(points, dtype=np.float64)
    if given.shape[-1:] == (2,):
        if (furthest := np.nanmax(np.abs(given[..., 1]), initial=0)) > 90:
            raise ValueError(f"no latitude is {furthest:g}° from the equator; give the longitude first")
        return on_sphere(given[..., 0], given[..., 1])
    if given.shape[-1:] != (3,):
        raise ValueError(
            f"a point on a globe is a vector of 3, or a longitude and a latitude, not {given.shape}"
        )
    if given.ndim == 1:
        if not 0 < (length := math.hypot(*given.tolist())) < math.inf:
            raise ValueError(f"{given} has no direction, so it has no place on a globe")
        return given / length
    with np.errstate(all="ignore"):
        return given / np.sqrt((given * given).sum(axis=-1, keepdims=True))
