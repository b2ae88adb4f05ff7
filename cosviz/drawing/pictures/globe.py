"""Directions in three dimensions. A point is a vector, or a longitude and a latitude; angles are degrees."""

from __future__ import annotations  # or help() spells out each ArrayLike

import math
from collections.abc import Callable, Sequence
from typing import Any, Unpack

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.data.bundled import on_sphere
from cosviz.drawing import path_data
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures.globe_frame import framed, scale_bar, sphere
from cosviz.drawing.pictures.memory import remembered
from cosviz.drawing.pictures.picture import KNOBS_APART, Handle, Picture, Settings, bound_to
from cosviz.drawing.pictures.style import Style, look, plain
from cosviz.drawing.view import SIZE, View, longitude_and_latitude

PIN_HEIGHT = 28
_PIN = join(
    tag("path.cv-fill", d=f"M0 {PIN_HEIGHT}l-10 -20.5h20z"), tag("circle.cv-fill", cy=PIN_HEIGHT, r=2.5)
)


class Globe(Picture):
    """A sphere seen from above a place, north up, with the continents if it is the `earth`.

    On one that is `see_through`, the far side shows faintly.
    """

    turned_by: str | None = None  # a page's `Viewpoint` setting, by which the reader turns and zooms it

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
        self._columns = "d1", "d2", "d3"
        self._is_earth, self._start = earth, self.view.centre
        self._behind = View(longitude + 180, -latitude, zoom) if see_through else None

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
        given: Any = np.asarray(points, dtype=np.float64)
        given = (given if inside or not given.size else _unit(given)).reshape(-1, 3)
        if inside:
            shape = self._dots(self.view.project(given)[0].clip(0, SIZE), size, ring, style)
        else:
            shape = self._both_sides(lambda view: self._dots(view.in_sight(given), size, ring, style))
        self._mark("rings" if ring else "dots", shape, style, *given.T)

    def cap(self, centre: ArrayLike, radius: float, /, **style: Unpack[Style]) -> None:
        """Everything within `radius` of `centre`, tinted."""
        self.band(centre, 0, radius, **style)

    @remembered
    def band(self, centre: ArrayLike, nearest: float, furthest: float, /, **style: Unpack[Style]) -> None:
        """Everything from `nearest` to `furthest` away from `centre`, tinted."""
        middle, edges = _unit(centre), (math.radians(nearest), math.radians(furthest))
        area = tag("path.cv-tint", d=self.view.band(middle, *edges), fill_rule="evenodd")
        rims = "".join(self.view.circle(middle, edge) for edge in edges if edge > 0)
        shape = tag("g", area, tag("path.cv-stroke", d=rims, style="stroke-width:1.5"), **look("", style))
        self._mark("area", shape, style)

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
        self._mark("line", tag("path", d=d, **look("cv-stroke", style)), style)

    def arm(self, point: ArrayLike, /, **style: Unpack[Style]) -> None:
        """A straight line from the middle of the sphere."""
        self.segments((0, 0, 0), _unit(point), **style)

    @remembered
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
        left, top, arrow = self._pinned(at, style)
        if pin:
            shape = self._point(left, top - PIN_HEIGHT, letter, size or 26, style, _PIN)
        else:
            shape = self._disc(left, top, letter, size, style)
        if arrow and at @ self.view.centre < 0:
            below = top + (24 if top < SIZE / 2 else -22)
            shape += self._text(left, below, "far side", "middle", {"classes": "cv-strong"})
        self._mark("dots", join(arrow, shape) if letter or not arrow else Markup(), style, *at)

    @remembered
    def text(
        self, point: ArrayLike, words: Any, /, *, shift: tuple[float, float] = (0, 16), **style: Unpack[Style]
    ) -> None:
        """Words `shift` units to the right of a point and above it, if that is in sight."""
        (left, top), in_sight = self.view.project(_unit(point))
        if in_sight or self._behind:
            top = min(max(top - shift[1], 10), SIZE - 10)
            self._layers.append(self._text(left + shift[0], top, words, "middle", style))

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
        left, top, arrow = self._pinned(at, style)
        place = (left, top - lift) if pin else self._apart(left, top, (SIZE / 2, SIZE / 2), KNOBS_APART)
        self._start = self._start if arrow or pin else at
        self.add(arrow)
        self.handles.append(Handle(*place, label, settings, style, keys, goes_round=True, stem=_PIN * pin))

    def _line(self, style: Style, path: Callable[..., str], *given: Any) -> None:
        shape = self._both_sides(lambda view: tag("path", d=path(view, *given), **look("cv-stroke", style)))
        self._mark("line", shape, style)

    def _both_sides(self, draw: Callable[[View], Markup]) -> Markup:
        """The far side is the view from behind, in a mirror."""
        behind = self._behind and tag("g.cv-far", draw(self._behind), transform=f"matrix(-1 0 0 1 {SIZE} 0)")
        return join(behind, draw(self.view)) if behind else draw(self.view)

    def _pinned(self, point: Floats, style: Style) -> tuple[float, float, Markup | None]:
        """Out of sight, with an arrow at the edge, where the way from the last knob in sight leaves."""
        (left, top), in_sight = self.view.project(point)
        if in_sight or self._behind:
            return left, top, None
        left, top, turn = self.view.at_the_edge(point, self._start)
        moved = f"translate({left:.1f} {top:.1f}) rotate({math.degrees(turn):.0f})"
        tone = look("cv-fill", {"colour": style.get("colour", "z")})
        return left, top, tag("path", d="M23 0l-8 -6v12z", **tone, transform=moved)

    def _ground(self) -> Markup:
        return sphere(self.view, self._is_earth)

    def _state(self) -> tuple[Any, ...]:
        return self.view, self._behind

    def _canvas(self, height: float, *content: Any) -> Markup:
        if self.turned_by is None and self.view.zoom <= 1:  # a pin or a name may overhang
            return super()._canvas(height, *content)
        marks, legend, knobs = content
        inside = marks, scale_bar(self.view, self._is_earth), knobs
        words = plain(self.description)
        return framed(self.view, self.turned_by, height, words, inside, legend, **self._attributes)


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
