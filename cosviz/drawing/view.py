"""The geometry of `pictures.Globe`: from unit vectors and radians to positions and the data of SVG paths."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.drawing import path_data
from cosviz.drawing.land import visible_land

SIZE = 400
EARTH_RADIUS_KM = 6371.0
LEAST_ZOOM, MOST_ZOOM = 1.0, 20_000.0

_MIDDLE = SIZE / 2
WHOLE_RADIUS = 188
_SEGMENTS = 96
_SHARES = np.linspace(0, 1, _SEGMENTS // 3)[:, np.newaxis]
_ROOM_FOR_A_KNOB = 24
_EVERY_30_DEGREES = np.radians(np.arange(0, 180, 30)).tolist()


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
        return WHOLE_RADIUS * self.zoom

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

    def in_sight(self, points: ArrayLike) -> Floats:
        """The positions of those that show."""
        places, in_sight = self.project(np.reshape(points, (-1, 3)))
        return places[in_sight]

    def at_the_edge(self, point: Floats, start: Floats) -> tuple[float, float, float]:
        """Where a point that is out of sight waits, and its direction: where the way from `start` leaves."""
        left, top = self.project(point)[0]
        if way := self._stretches(start, point):
            places = self.project(way[0])[0]
            is_at_edge = np.abs(places[:-1] - _MIDDLE).max(axis=1) > _MIDDLE - _ROOM_FOR_A_KNOB
            left, top = places[np.argmax(np.r_[is_at_edge, True])]
        turn = math.atan2(top - _MIDDLE, left - _MIDDLE)
        across, down = math.cos(turn), math.sin(turn)
        out = min(self.radius, (_MIDDLE - _ROOM_FOR_A_KNOB) / max(abs(across), abs(down)))
        return _MIDDLE + out * across, _MIDDLE + out * down, turn

    def band(self, centre: Floats, nearest: float, furthest: float) -> str:
        """Everything from `nearest` to `furthest` away from `centre`, to be filled by the even-odd rule."""
        edges = (nearest, furthest) if nearest > 0 else (furthest,)
        loops = (loop for edge in edges for loop in self._cap_outlines(centre, edge))
        return "".join(self._line(loop) + "z" for loop in loops if len(loop))

    def circle(self, centre: Floats, radius: float, segments: int = _SEGMENTS) -> str:
        """The line of the points at `radius` from `centre`."""
        return self._line(_rim_within(centre, radius, self.centre, self._reach, segments))

    def arc(self, start: Floats, end: Floats) -> str:
        """The shortest way from one point to another."""
        return "".join(map(self._line, self._stretches(start, end)))

    def graticule(self) -> str:
        meridians = ((np.array([math.cos(at), math.sin(at), 0]), math.pi / 2) for at in _EVERY_30_DEGREES)
        parallels = ((np.array([0.0, 0, 1]), at) for at in _EVERY_30_DEGREES[1:])
        return "".join(self.circle(*circle, 32) for circle in (*meridians, *parallels))

    def land(self) -> str:
        """It needs the transform `path_data.SHRINK`, and the even-odd rule."""
        places, starts = visible_land(self._axes)
        places = self._placed(places)
        # Of points in a row that share a small square, or a side of the frame, the ends are enough.
        squares = np.floor(np.clip(places, -1, SIZE) / 2) @ (1, 1000)
        outside = (places < 0) @ (1, 2) + (places > SIZE) @ (4, 8)
        moves_on = np.diff(np.where(outside, -5000 - outside, squares), prepend=np.inf, append=np.inf) != 0
        needed = starts | np.roll(starts, -1) | moves_on[:-1] | (moves_on[1:] & (outside > 0))
        return path_data.outlines(places[needed], starts[needed])

    def __str__(self) -> str:
        """As in a link, to a tenth of a unit in the drawing."""
        digits = 2 + math.ceil(math.log10(self.zoom))
        return f"{self.longitude:z.{digits}f},{self.latitude:z.{digits}f},{round(self.zoom, 2):g}"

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

    def _cap_outlines(self, centre: Floats, radius: float) -> list[Floats]:
        """What a cap shares with the cap in sight: its rim in sight, and the rim of the sight within it."""
        apart, reach = _angle(centre, self.centre), self._reach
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

    def _stretches(self, start: Floats, end: Floats) -> list[Floats]:
        """The parts of the shortest way between two points that lie in the cap in sight."""
        along, pole = _tangents(start, end)
        length, (ahead, aside, off) = _angle(start, end), np.array([start, along, pole]) @ self.centre
        middle = math.atan2(aside, ahead)
        half = _half_within(math.pi / 2, math.atan2(math.hypot(ahead, aside), off), self._reach)
        spans = ((max(at - half, 0), min(at + half, length)) for at in (middle, middle + math.tau))
        turns = (first + (last - first) * _SHARES for first, last in spans if first < last)
        return [np.cos(turn) * start + np.sin(turn) * along for turn in turns]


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
