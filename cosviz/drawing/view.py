"""The projection behind `pictures.Globe`, north up. Points are unit vectors, and angles are in radians."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.drawing import path_data, svg
from cosviz.drawing.land import visible_land
from cosviz.drawing.letters import lettered
from cosviz.drawing.markup import join, tag

SIZE = 400
EARTH_RADIUS_KM = 6371.0
LEAST_ZOOM, MOST_ZOOM = 1.0, 20_000.0

_MIDDLE = SIZE / 2
_WHOLE_RADIUS = 188
_SEGMENTS = 96
_ROOM_FOR_A_KNOB = 16
# The coastline is good to some 30 km, so it fades between these zooms before cities stand in the sea.
_COAST_FADES = (14, 40)
_SEA = "fill:light-dark(#e8edf3,#141b23)"
_LAND = "fill:light-dark(#fffefb,#2a333d)"
_PLAIN = "fill:light-dark(#f6f8fa,#212932)"


class View(NamedTuple):
    """An orthographic view: the place in the middle, in degrees, and the zoom, at which 1 shows it all.

    A view is a tuple, so that a memo sees when it has changed.
    """

    longitude: float = 10.0
    latitude: float = 30.0
    zoom: float = 1.0

    @classmethod
    def facing(cls, point: ArrayLike, reach: float = math.pi) -> "View":
        """The view with `point` in the middle that just shows everything within `reach` of it."""
        zoom = 1 / math.sin(min(max(reach, 1 / MOST_ZOOM), math.pi / 2))
        return cls(*longitude_and_latitude(point), min(zoom, MOST_ZOOM))

    @property
    def radius(self) -> float:
        """The sphere's radius in the drawing."""
        return _WHOLE_RADIUS * self.zoom

    @property
    def centre(self) -> Floats:
        return self._axes[2]

    def project(self, points: ArrayLike) -> tuple[Floats, Any]:
        """The points' positions in the drawing, and which of them are in sight."""
        seen = np.asarray(points, dtype=np.float64) @ self._axes.T
        places = self._placed(seen[..., :2])
        offsets = np.abs(places - _MIDDLE)
        return places, (seen[..., 2] >= 0) & (offsets[..., 0] <= _MIDDLE) & (offsets[..., 1] <= _MIDDLE)

    def point_at(self, left: float, top: float) -> Floats:
        """The unit vector under a position in the drawing; beside the sphere, the nearest on its horizon."""
        right, up = (min(max(float(at), 0), SIZE) - _MIDDLE for at in (left, SIZE - top))
        if not math.isfinite(right + up):
            raise ValueError(f"({left}, {top}) is no position on the globe")
        scale = max(self.radius, math.hypot(right, up) * (1 + 1e-9))
        right, up = right / scale, up / scale
        return np.array([right, up, math.sqrt(1 - right**2 - up**2)]) @ self._axes

    # Layers

    def sphere(self, *, earth: bool = False) -> Markup:
        """The ball, with the continents or else a graticule."""
        ball = self._filled(self._cap_outlines(self.centre, math.pi))
        if not earth:
            return join(tag("path.cv-edge", d=ball, style=_PLAIN), self._graticule())
        shown = float(np.interp(self.zoom, _COAST_FADES, (1, 0)))
        return join(
            tag("path", d=ball, style=_LAND),
            shown > 0 and tag("g", tag("path", d=ball, style=_SEA), self._land(), style=_faded(shown)),
            tag("path.cv-edge", d=ball),
        )

    def dots(self, points: ArrayLike, classes: str, **attributes: Any) -> Markup:
        """Any number of points in one look. `classes` or a style set --tone and --size, as cv-found does."""
        places, in_sight = self.project(np.reshape(points, (-1, 3)))
        return path_data.dots(places[in_sight], classes, **attributes)

    def cap(self, centre: ArrayLike, radius: float, classes: str = "cv-x", **attributes: Any) -> Markup:
        """Everything within `radius` of `centre`, tinted and edged in the --tone of `classes`."""
        return self.band(centre, 0, radius, classes, **attributes)

    def band(
        self, centre: ArrayLike, nearest: float, furthest: float, classes: str = "cv-y", **attributes: Any
    ) -> Markup:
        """Everything from `nearest` to `furthest` away from `centre`, in the look of a cap."""
        edges = (nearest, furthest) if nearest > 0 else (furthest,)
        area = self._filled([loop for edge in edges for loop in self._cap_outlines(centre, edge)])
        return tag(
            "g",
            tag("path.cv-tint", d=area, fill_rule="evenodd"),
            (self.circle(centre, edge, style="stroke-width:1.5") for edge in edges),
            classes=classes,
            **attributes,
        )

    def circle(
        self, centre: ArrayLike, radius: float, classes: str = "cv-stroke", **attributes: Any
    ) -> Markup:
        """The line of the points at `radius` from `centre`."""
        rim = _rim_within(np.asarray(centre, dtype=np.float64), radius, self.centre, self._reach)
        return tag("path", d=self._line(rim), classes=classes, **attributes)

    def arc(self, start: ArrayLike, end: ArrayLike, classes: str = "cv-ink", **attributes: Any) -> Markup:
        """The shortest way from one point to another."""
        d = "".join(map(self._line, self._stretches(start, end)))
        return tag("path", d=d, classes=classes, **attributes)

    def markers(self, points: Mapping[str, ArrayLike], clear_of: ArrayLike) -> Markup:
        """Lettered discs, which hide neither each other nor the handle at `clear_of`."""
        pinned = {letter: self.pinned(point, clear_of) for letter, point in points.items()}
        arrows = (
            tag(f"g.cv-{letter}", arrow, transform=f"translate({left:.1f} {top:.1f})")
            for letter, (left, top, arrow) in pinned.items()
        )
        places = {letter: pin[:2] for letter, pin in pinned.items()}
        behind = (
            svg.text(
                min(max(left, 32), SIZE - 32),
                top + (28 if top < _MIDDLE else -18),
                "far side",
                "cv-halo cv-strong",
            )
            for letter, (left, top) in places.items()
            if np.dot(points[letter], self.centre) < 0
        )
        return join(arrows, behind, lettered(places, self.pinned(clear_of)[:2]))

    def scale_bar(self, *, earth: bool = False) -> Markup:
        """A round length in kilometres or degrees, once the view is near enough to be flat."""
        if self.zoom < 3:
            return Markup()
        per_unit = (EARTH_RADIUS_KM if earth else math.degrees(1)) / self.radius
        power = 10.0 ** math.floor(math.log10(90 * per_unit))
        length = max(step * power for step in (1, 2, 5) if step * power <= 90.001 * per_unit)
        return join(
            tag("path.cv-ink", d=f"M12 {SIZE - 16}v4h{length / per_unit:.1f}v-4"),
            svg.text(14, SIZE - 20, f"{length:g}{' km' if earth else '°'}", "cv-halo", "start"),
        )

    def drawing(
        self,
        description: str,
        *layers: Any,
        view: str | None = None,
        below: tuple[Any, float] = (None, SIZE),
        **attributes: Any,
    ) -> Markup:
        """The layers, lowest first, in a square frame.

        `view` names the panel's `Viewpoint` setting, which dragging, pinching, keys and two buttons then set.
        `below` is what stands under the frame, and the height with it.
        """
        turning = {
            "data_globe": view,
            "data_view": str(self),
            "data_radius": _WHOLE_RADIUS,
            "data_zooms": f"{LEAST_ZOOM:g},{MOST_ZOOM:g}",
            "tabindex": 0,
        }
        frame = self.radius > _MIDDLE and tag(
            "rect.cv-rule", x=0.5, y=0.5, width=SIZE - 1, height=SIZE - 1, rx=10
        )
        picture = svg.canvas(
            SIZE,
            below[1],
            description + " Arrow keys turn the globe, and + and − zoom." * bool(view),
            tag("svg", layers, frame, width=SIZE, height=SIZE, style="overflow:hidden;font-size:13.5px"),
            below[0],
            style="overflow:hidden;border-radius:10px" + ";touch-action:pan-y;cursor:move" * bool(view),
            **(turning if view else {}),
            **attributes,
        )
        return tag("div.cv-globe", picture, view and _ZOOM_BUTTONS, style="position:relative")

    def __str__(self) -> str:
        """As in a link, to a tenth of a unit in the drawing."""
        digits = 2 + math.ceil(math.log10(self.zoom))
        return f"{self.longitude:z.{digits}f},{self.latitude:z.{digits}f},{round(self.zoom, 2):g}"

    # From the sphere to the drawing

    @property
    def _axes(self) -> Floats:
        return _right_up_and_towards_us(self.longitude, self.latitude)

    @property
    def _reach(self) -> float:
        """The radius of a cap that covers the frame. Shapes are cut to it, so no zoom makes them coarse."""
        return math.asin(min(1.5 * _MIDDLE / self.radius, 1))

    def _placed(self, right_and_up: Floats) -> Floats:
        return right_and_up * (self.radius, -self.radius) + _MIDDLE

    def _line(self, points: Floats) -> str:
        places = self._placed(points @ self._axes[:2].T)
        return "M" + "%.1f %.1f " * len(places) % tuple(places.ravel().tolist()) if len(places) else ""

    def _filled(self, loops: list[Floats]) -> str:
        return "".join(self._line(loop) + "z" for loop in loops if len(loop))

    def _cap_outlines(self, centre: ArrayLike, radius: float) -> list[Floats]:
        """What a cap shares with the cap in sight: its rim in sight, and the rim of the sight within it."""
        centre, reach = np.asarray(centre, dtype=np.float64), self._reach
        apart = _angle(centre, self.centre)
        if apart + reach <= radius or radius >= math.pi:
            return [_rim(self.centre, reach, centre, math.pi)]
        if apart + radius <= reach:
            return [_rim(centre, radius, self.centre, math.pi)]
        rims = [
            _rim_within(centre, radius, self.centre, reach),
            _rim_within(self.centre, reach, centre, radius),
        ]
        has_hole = apart + radius + reach >= math.tau
        return rims if has_hole else [np.concatenate(rims)]

    def _stretches(self, start: ArrayLike, end: ArrayLike) -> list[Floats]:
        """The parts of the shortest way between two points that lie in the cap in sight."""
        start, end = np.asarray(start, dtype=np.float64), np.asarray(end, dtype=np.float64)
        along, pole = _tangents(start, end)
        length, (ahead, aside, off) = _angle(start, end), np.array([start, along, pole]) @ self.centre
        middle = math.atan2(aside, ahead)
        half = _half_within(math.pi / 2, math.atan2(math.hypot(ahead, aside), off), self._reach)
        spans = ((max(at - half, 0), min(at + half, length)) for at in (middle, middle + math.tau))
        turns = (np.linspace(*span, _SEGMENTS // 2)[:, np.newaxis] for span in spans if span[0] < span[1])
        return [np.cos(turn) * start + np.sin(turn) * along for turn in turns]

    def pinned(self, point: ArrayLike, start: ArrayLike | None = None) -> tuple[float, float, Markup | None]:
        """A point's position. Out of sight, an arrow at the edge, where any way from `start` leaves."""
        (left, top), in_sight = self.project(point)
        if in_sight:
            return left, top, None
        if start is not None and self.project(start)[1] and (way := self._stretches(start, point)):
            places = self.project(way[0])[0]
            left, top = places[
                np.argmax(np.r_[np.abs(places[:-1] - _MIDDLE).max(axis=1) > _MIDDLE - 24, True])
            ]
        turn = math.atan2(top - _MIDDLE, left - _MIDDLE)
        across, down = math.cos(turn), math.sin(turn)
        out = min(self.radius, (_MIDDLE - _ROOM_FOR_A_KNOB - 8) / max(abs(across), abs(down)))
        arrow = tag("path.cv-fill", d="M23 0l-8 -6v12z", transform=f"rotate({math.degrees(turn):.0f})")
        return _MIDDLE + out * across, _MIDDLE + out * down, arrow

    def _land(self) -> Markup:
        places, starts = visible_land(self._axes)
        places = self._placed(places)
        # Of points in a row that share a small square, or a side of the frame, the ends are enough.
        squares = np.floor(np.clip(places, -1, SIZE) / 2) @ (1, 1000)
        outside = (places < 0) @ (1, 2) + (places > SIZE) @ (4, 8)
        moves_on = np.diff(np.where(outside, -5000 - outside, squares), prepend=np.inf, append=np.inf) != 0
        needed = starts | np.roll(starts, -1) | moves_on[:-1] | (moves_on[1:] & (outside > 0))
        d = path_data.outlines(places[needed], starts[needed])
        return tag("path", d=d, transform=path_data.SHRINK, fill_rule="evenodd", style=_LAND)

    def _graticule(self) -> Markup:
        meridians = ((np.array([math.cos(at), math.sin(at), 0]), math.pi / 2) for at in _EVERY_30_DEGREES)
        parallels = ((np.array([0.0, 0, 1]), at) for at in _EVERY_30_DEGREES[1:])
        lines = (_rim_within(*circle, self.centre, self._reach, 32) for circle in (*meridians, *parallels))
        return tag("path.cv-rule", d="".join(map(self._line, lines)))


def longitude_and_latitude(point: ArrayLike) -> tuple[float, float]:
    """In degrees, with the north pole at (0, 0, 1)."""
    x, y, z = np.asarray(point, dtype=np.float64).tolist()
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))


@lru_cache(maxsize=8)
def _right_up_and_towards_us(longitude: float, latitude: float) -> Floats:
    east, north = math.radians(longitude), math.radians(latitude)
    right = [-math.sin(east), math.cos(east), 0]
    up = [-math.sin(north) * math.cos(east), -math.sin(north) * math.sin(east), math.cos(north)]
    return np.array([right, up, _cross(right, up)])


def _cross(one: Any, other: Any) -> list[float]:
    """For one pair, np.cross takes twenty times as long."""
    (a, b, c), (d, e, f) = one, other
    return [b * f - c * e, c * d - a * f, a * e - b * d]


def _angle(one: Floats, other: Floats) -> float:
    return math.atan2(math.hypot(*_cross(one.tolist(), other.tolist())), one @ other)


def _tangents(at: Floats, towards: Floats) -> tuple[Floats, Floats]:
    """The direction from one point towards another, any if there is none, and the direction to its left."""
    left = _cross(at.tolist(), towards.tolist())
    if math.hypot(*left) < 1e-12:
        left = _cross(at.tolist(), np.eye(3)[np.argmin(np.abs(at))].tolist())
    pole = np.array(left) / math.hypot(*left)
    return np.array(_cross(pole.tolist(), at.tolist())), pole


def _half_within(radius: float, apart: float, reach: float) -> float:
    """Half the turn for which a circle runs within a cap. By haversines, which keep small angles' digits."""
    room = math.sin(reach / 2) ** 2 - math.sin((apart - radius) / 2) ** 2
    whole = math.sin(radius) * math.sin(apart)
    return 0.0 if room < 0 else math.pi if room >= whole else 2 * math.asin(math.sqrt(room / whole))


def _rim(centre: Floats, radius: float, towards: Floats, half: float, segments: int = _SEGMENTS) -> Floats:
    """A circle's points, anticlockwise, for `half` a turn on each side of the one nearest `towards`."""
    ahead, left = _tangents(centre, towards)
    turns = np.arange(-segments, segments + 1, 2)[:, np.newaxis] * (half / segments)
    return math.cos(radius) * centre + math.sin(radius) * (np.cos(turns) * ahead + np.sin(turns) * left)


def _rim_within(
    centre: Floats, radius: float, other: Floats, reach: float, segments: int = _SEGMENTS
) -> Floats:
    half = _half_within(radius, _angle(centre, other), reach)
    return _rim(centre, radius, other, half, segments) if half else np.empty((0, 3))


def _faded(opacity: float) -> str | None:
    return f"opacity:{opacity:.2f}" if opacity < 1 else None


_EVERY_30_DEGREES = np.radians(np.arange(0, 180, 30)).tolist()
_ZOOM_BUTTONS = tag(
    "div.cv-zoom",
    (
        tag(
            "button", sign, type="button", data_zoom=factor, aria_label=words, title=f"{words} (Ctrl + wheel)"
        )
        for sign, factor, words in (("+", 2, "Zoom in"), ("−", 0.5, "Zoom out"))
    ),
    style="position:absolute;left:4px;top:4px;display:grid;gap:3px",
)
