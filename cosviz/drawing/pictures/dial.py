"""Directions in a plane, in degrees clockwise from straight up. A radius of 1 is on the circle."""

from __future__ import annotations  # or help() spells out each ArrayLike

import copy
import math
from collections.abc import Callable, Sequence
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from cosviz.drawing.pictures import svg
from cosviz.drawing.pictures.handle import Handle, Settings, bound_to
from cosviz.drawing.pictures.memory import remembered
from cosviz.drawing.pictures.picture import KNOBS_APART, WIDTH, Plane, badge, dotted, side_by_side
from cosviz.drawing.pictures.style import Style, by_letter


class Dial(Plane):
    """A circle, or its upper `half`, with `margin` units of room around it."""

    _columns = "degrees", "radius"

    def __init__(
        self,
        *,
        half: bool = False,
        size: tuple[float, float] | None = None,
        margin: float = 26,
        description: str = "Directions on a circle",
    ) -> None:
        super().__init__(size or (WIDTH, 190 if half else 290), description)
        self.centre = self.width / 2, self.height - 16 if half else self.height / 2
        self.radius = min(self.centre) - margin
        self._lean, self._placing = 1.0, (self.centre, self.radius, self.height)
        face = self._outline(-90, 90, 1) if half else self._outline(0, 360, 1)
        self._mark(svg.path(f"M{face}", 'class="cv-edge cv-wash"'))

    def place(self, angle: Any, radius: Any = 1.0, /) -> tuple[Any, Any]:
        maths: Any = math if isinstance(angle, (int, float)) else np
        if maths is math and not math.isfinite(angle):
            raise ValueError(f"an angle on a dial must be a number, not {angle}")
        turn, out = maths.radians(angle), self.radius * radius
        return self.centre[0] + self._lean * out * maths.sin(turn), self.centre[1] - out * maths.cos(turn)

    def leaning(self, lean: float) -> Self:
        """The same dial, for marks in a plane that is turned out of the page: `lean` of its width shows."""
        turned = copy.copy(self)
        turned._lean, turned._placing = lean, (self._placing, lean)
        return turned

    def arm(self, angle: float, letter: object = "", /, *, radius: float = 1, **style: Unpack[Style]) -> None:
        """A line from the centre, with a lettered disc at its tip if there is a `letter`."""
        d = "M{:g} {:g}L{:.1f} {:.1f}".format(*self.centre, *self.place(angle, radius))
        self._path("line", d, by_letter(letter, style), (angle, radius))
        if letter:
            tone: Any = {name: value for name, value in style.items() if name in ("colour", "classes")}
            self.point(angle, letter, radius=radius, **tone)

    def wedge(self, start: float, end: float, /, *, radius: float = 1, **style: Unpack[Style]) -> None:
        """The tinted directions from `start` to `end`."""
        d = f"M{self.centre[0]:g} {self.centre[1]:g}L{self._outline(start, end, radius)}z"
        self._path("area", d, style, (start, radius, end, radius))

    def arc(self, start: float, end: float, /, *, radius: float = 1, **style: Unpack[Style]) -> None:
        self._path("line", f"M{self._outline(start, end, radius)}", style, (start, radius, end, radius))

    @remembered
    def dots(
        self,
        angles: ArrayLike,
        /,
        *,
        radius: ArrayLike = 1,
        size: float | None = None,
        ring: bool = False,
        **style: Unpack[Style],
    ) -> None:
        places = self._places(points := side_by_side(angles, radius))
        inside = ((places >= 0) & (places <= (self.width, self.height))).all(axis=1)
        self._mark(dotted(places[inside], size, ring, style), "ring" if ring else "dots", style, points)

    def point(
        self,
        angle: float,
        letter: object = "",
        /,
        *,
        radius: float = 1,
        size: float = 0,
        **style: Unpack[Style],
    ) -> None:
        """A disc. One with a letter slides inwards rather than hide an earlier one."""
        left, top = self._free(angle, radius, size or KNOBS_APART) if letter else self.place(angle, radius)
        self._mark(
            badge(left, top, letter, size or (22 if letter else 11), style), "dots", style, (angle, radius)
        )

    def text(self, angle: float, words: Any, /, *, radius: float = 1.15, **style: Unpack[Style]) -> None:
        self.write(*self.place(angle, radius), words, **style)

    def handle(
        self,
        at: float,
        /,
        *,
        angle: str | None = None,
        similarity: str | None = None,
        to: Callable[[float], Settings | None] | None = None,
        keys: Sequence[str] | None = None,
        radius: float = 1,
        **style: Unpack[Style],
    ) -> None:
        """A knob with the letter `label`, which sets the setting `angle`, or `similarity` to its cosine.

        In their place, `to(degrees)` may give the settings as a dict; it gets an angle from −180 to 180.
        """
        named = bound_to((angle, similarity), to)

        def settings(left: float, top: float) -> Settings | None:
            turn = math.atan2(left - self.centre[0], self.centre[1] - top)
            return to(math.degrees(turn)) if to else named(math.degrees(turn), math.cos(turn))

        place, label = self._free(at, radius, KNOBS_APART), style.get("label") or "↔"
        self.handles.append(Handle(*place, label, settings, style, keys, goes_round=True, angle=angle))

    def _free(self, angle: float, radius: float, apart: float) -> svg.Point:
        return self._apart(*self.place(angle, radius), self.centre, apart)

    def _outline(self, start: float, end: float, radius: float) -> str:
        """In two halves, since one arc cannot close a circle."""
        end, out = start + min(max(end - start, -360), 360), self.radius * radius
        corners = ("{:.1f} {:.1f}".format(*self.place(at, radius)) for at in (start, (start + end) / 2, end))
        clockwise = (end > start) == (self._lean > 0)
        return f"A{out * abs(self._lean):.1f} {out:.1f} 0 0 {int(clockwise)} ".join(corners)
