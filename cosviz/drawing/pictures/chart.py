"""Axes, with curves, bands, dots, bars and heat on them."""

from __future__ import annotations  # or help() spells out each ArrayLike

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.drawing import path_data
from cosviz.drawing.pictures import svg
from cosviz.drawing.pictures.axis import Axis, Ticks, checked, labelled
from cosviz.drawing.pictures.chart_frame import laid_out
from cosviz.drawing.pictures.handle import Handle, Settings, bound_to
from cosviz.drawing.pictures.heat import heat
from cosviz.drawing.pictures.memory import remembered
from cosviz.drawing.pictures.picture import WIDTH, Plane, dotted, side_by_side
from cosviz.drawing.pictures.style import Style, look

_OVERHANG = 3  # so that a line on the frame's edge keeps its width


class Chart(Plane):
    """Axes over the ranges `x` and `y`. Without `y` it is a number line, and heights run from 0 to 1.

    Ticks are numbers, or map numbers to words; `()` leaves them out. A unit follows each number, and "%"
    writes shares. `log` names the logarithmic axes, and `equal` makes a unit as long on both. `size` is in
    units of about a pixel on a phone. `colour_bar` keeps room for that of `heat`.
    """

    def __init__(
        self,
        x: tuple[float, float] = (-1, 1),
        y: tuple[float, float] | None = None,
        x_label: str = "",
        y_label: str = "",
        *,
        title: str = "",
        x_ticks: Ticks = None,
        y_ticks: Ticks = None,
        x_unit: str = "",
        y_unit: str = "",
        log: str = "",
        equal: bool = False,
        grid: bool = True,
        colour_bar: bool = False,
        size: tuple[float, float] | None = None,
        description: str = "",
        classes: str = "",
    ) -> None:
        against = " against ".join(filter(None, (y_label, x_label)))
        size = size or (WIDTH, 120 if y is None else WIDTH if equal else 240)
        super().__init__(size, description or title or against or "A chart", classes)
        self._columns = x_label or "x", "y" if y_label in ("", x_label) else y_label
        self._has_bar = colour_bar
        across, up = checked("x", x, "x" in log), checked("y", (0, 1) if y is None else y, "y" in log)
        below = labelled(x_ticks, across, x_unit, "x" in log)
        beside = labelled(() if y is None and y_ticks is None else y_ticks, up, y_unit, "y" in log)
        self.x, self.y, self.height, frame = laid_out(
            (across, up),
            log,
            (below, beside),
            (x_label, y_label, title),
            (self.width, self.height),
            self._em,
            equal=equal,
            grid=grid and y is not None,
            has_bar=colour_bar,
        )
        self._placing, self._clipped = (self.x, self.y, colour_bar), _clip(self.x, self.y)
        self._mark(frame)

    def place(self, x: Any, y: Any, /) -> tuple[Any, Any]:
        return self.x(x), self.y(y)

    @remembered
    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, /, **style: Unpack[Style]) -> None:
        """The tinted area between two curves."""
        ends = side_by_side(x, low, high)
        self._region(np.concatenate((ends[:, :2], ends[::-1, ::2])), style)

    @remembered
    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        /,
        *,
        size: float | None = None,
        ring: bool = False,
        **style: Unpack[Style],
    ) -> None:
        """Any number of points, `size` units across. Those outside the axes are left out."""
        across, down = (places := self._places(points := side_by_side(x, y))).T
        inside = (self.x.start - 0.5 <= across) & (across <= self.x.end + 0.5)
        inside &= (self.y.end - 0.5 <= down) & (down <= self.y.start + 0.5)
        self._mark(dotted(places[inside], size, ring, style), "ring" if ring else "dots", style, points)

    @remembered
    def segments(
        self, x1: ArrayLike, y1: ArrayLike, x2: ArrayLike, y2: ArrayLike, /, **style: Unpack[Style]
    ) -> None:
        """A straight line from each (x1, y1) to its (x2, y2)."""
        ends = side_by_side(x1, y1, x2, y2)
        self._path("line", path_data.each("M%.1f %.1fL%.1f %.1f", self._places(ends)), style, ends)

    def rule(self, *, x: float | None = None, y: float | None = None, **style: Unpack[Style]) -> None:
        """A line across the chart: upright at `x`, or level at `y`."""
        style = {"width": 1.5, **style}
        if x is not None:
            self.curve(x, self.y[:2], **style)
        if y is not None:
            self.curve(self.x[:2], y, **style)

    @remembered
    def bars(
        self, left: ArrayLike, right: ArrayLike, bottom: ArrayLike, top: ArrayLike, /, **style: Unpack[Style]
    ) -> None:
        """Solid boxes, for columns or a histogram."""
        self._boxes(side_by_side(left, bottom, right, top), 0, style)

    @remembered
    def intervals(
        self,
        low: ArrayLike,
        high: ArrayLike,
        y: ArrayLike = 0.5,
        /,
        *,
        size: float = 12,
        **style: Unpack[Style],
    ) -> None:
        """A level bar from each `low` to its `high`, `size` units thick. One of no length still shows."""
        ends = side_by_side(low, y, high, y)
        ends[:, ::2].sort()
        self._boxes(ends, (-0.75, size / 2, 0.75, -size / 2), style)

    def arrow(self, x1: float, y1: float, x2: float, y2: float, /, **style: Unpack[Style]) -> None:
        (left, top), (right, bottom) = self.place(x1, y1), self.place(x2, y2)
        length, turn = math.hypot(right - left, bottom - top), math.atan2(bottom - top, right - left)
        head = min(8, length)
        shapes = svg.path(f"M{length:.1f} 0l-{head:.1f} -4.5v9z", 'class="cv-fill" stroke="none"')
        shapes += svg.path(f"M0 0H{length - head:.1f}", "")
        self._mark(svg.group(left, top, shapes, look("cv-stroke", style), math.degrees(turn)), "line", style)

    def point(
        self, x: float, y: float, letter: object = "", /, *, size: float = 0, **style: Unpack[Style]
    ) -> None:
        """A disc. One with a letter hides no earlier one."""
        self._mark(self._disc(*self.place(x, y), letter, size, style), "dots", style, (x, y))

    def text(
        self,
        x: float,
        y: float,
        words: Any,
        /,
        *,
        anchor: str = "middle",
        shift: tuple[float, float] = (0, 0),
        **style: Unpack[Style],
    ) -> None:
        """Words at their "start", "middle" or "end", and from there `shift` units to the right and up."""
        left, top = self.place(x, y)
        self.write(left + shift[0], top - shift[1], words, anchor, **style)

    def image(self, x: float, y: float, pixels: ArrayLike, /, *, size: float = 64) -> None:
        """A square of grey values, with the largest one black, `size` units across."""
        self.thumbnail(*self.place(x, y), pixels, size)

    @remembered
    def heat(
        self,
        values: ArrayLike,
        /,
        *,
        low: float | None = None,
        high: float | None = None,
        levels: ArrayLike = (),
        label: str = "",
    ) -> None:
        """An even grid over the whole chart, as `values[y, x]`, with isolines at the `levels`.

        The `label` says what the values are, in a saved table.
        """
        grid = np.asarray(values, dtype=np.float64)
        if grid.ndim != 2 or min(grid.shape) < 2:
            raise ValueError(f"heat needs a grid of at least 2 × 2 values, not the shape {grid.shape}")
        known = grid[np.isfinite(grid)] if np.isfinite(grid).any() else np.zeros(1)
        low, high = float(known.min() if low is None else low), float(known.max() if high is None else high)
        high = high if high > low else low + 1
        across, up = np.linspace(*self.x[:2], grid.shape[1]), np.linspace(*self.y[:2], grid.shape[0])
        shape = heat(grid, self.x, self.y, low, high, np.ravel(levels), self._has_bar)
        self._mark(shape, "heat", {"label": label}, side_by_side(*np.meshgrid(across, up), grid))

    def handle(
        self,
        at_x: float,
        at_y: float = 0.5,
        /,
        *,
        x: str | None = None,
        y: str | None = None,
        to: Callable[[float, float], Settings | None] | None = None,
        keys: Sequence[str] | None = None,
        anywhere: bool = False,
        shift: tuple[float, float] = (0, 0),
        **style: Unpack[Style],
    ) -> None:
        """A knob with the letter `label`, which moves the settings that `x` and `y` name.

        In their place, `to(x, y)` may give the settings as a dict. `anywhere` makes it jump to any press.
        """
        settings = bound_to((x, y), to)
        left, top = self.place(at_x, at_y)
        # Without a value it waits on an axis, and can still be moved.
        left, top = max(self.x.start, min(left, self.x.end)), max(self.y.end, min(self.y.start, top))
        self._discs.append(place := (left + shift[0], top - shift[1]))
        self.handles.append(
            Handle(
                *place,
                style.get("label") or ("+" if bool(x) == bool(y) else "↔" if x else "↕"),
                lambda left, top: settings(self.x.value_at(left - shift[0]), self.y.value_at(top + shift[1])),
                style,
                keys,
                f'<rect {svg.box(*_box(self.x, self.y, 0))} fill="transparent"/>' if anywhere else "",
            )
        )

    def _boxes(self, corners: Floats, margins: Any, style: Style) -> None:
        places = (self._places(corners) + margins).take((0, 1, 3, 2, 1), axis=1)
        self._path("bar", path_data.each("M%.1f %.1fV%.1fH%.1fV%.1fz", places), style, corners)


def _box(x: Axis, y: Axis, more: float) -> tuple[float, float, float, float]:
    return x.start - more, y.end - more, x.end - x.start + 2 * more, y.start - y.end + 2 * more


@lru_cache(maxsize=64)
def _clip(x: Axis, y: Axis) -> str:
    """What cuts a mark off at the axes, with {} for the mark."""
    box = _box(x, y, _OVERHANG)
    return f'<svg viewBox="{" ".join(f"{side:g}" for side in box)}" {svg.box(*box)}>{{}}</svg>'
