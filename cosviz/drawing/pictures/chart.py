"""Axes, with curves, bands, dots, bars and heat on them."""

from __future__ import annotations  # or help() spells out each ArrayLike

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Unpack

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from cosviz.drawing import path_data, svg
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures.axis import Axis, Ticks, checked, labelled
from cosviz.drawing.pictures.heat import BAR_ROOM, heat
from cosviz.drawing.pictures.memory import remembered
from cosviz.drawing.pictures.picture import WIDTH, Handle, Plane, Settings, bound_to, columns
from cosviz.drawing.pictures.style import Style, look, plain, written
from cosviz.drawing.thumbnail import grey_address

_Labels = tuple[tuple[float, str], ...]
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

        em = self._em
        overhang = max((self._length(words) / 2 for _, words in below[:1] + below[-1:]), default=0)
        numbers = max((self._length(words) + 8 for _, words in beside), default=0)
        left = max(numbers + 1.5 * em * bool(y_label), overhang, 4)
        right = self.width - max(overhang, BAR_ROOM * colour_bar, 4)
        top = 8 + 1.5 * em * bool(title)
        bottom = self.height - 4 - 1.45 * em * (bool(below) + bool(x_label))
        if equal:
            wide, high = abs(across[1] - across[0]), abs(up[1] - up[0])
            unit = min((right - left) / wide, (bottom - top) / high)
            spare, lift = (right - left - unit * wide) / 2, bottom - top - unit * high
            left, right, bottom = left + spare, right - spare, bottom - lift
            self.height = round(self.height - lift)
        self.x = Axis(*across, round(left, 1), round(right, 1), "x" in log)
        self.y = Axis(*up, round(bottom, 1), round(top, 1), "y" in log)
        titles = x_label, y_label, title
        self._layers.append(
            _frame(self.x, self.y, below, beside, titles, grid and y is not None, em, numbers)
        )

    def place(self, x: Any, y: Any, /) -> tuple[Any, Any]:
        return self.x(x), self.y(y)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, /, **style: Unpack[Style]) -> None:
        """The tinted area between two curves."""
        x, low, high = columns(x, low, high)
        self.region(np.concatenate((x, x[::-1])), np.concatenate((low, high[::-1])), **style)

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
        places = self._places(x, y)
        across, down = places.T
        inside = (self.x.start - 0.5 <= across) & (across <= self.x.end + 0.5)
        inside &= (self.y.end - 0.5 <= down) & (down <= self.y.start + 0.5)
        shape = self._dots(places if inside.all() else places[inside], size, ring, style)
        self._mark("rings" if ring else "dots", shape, style, x, y)

    @remembered
    def segments(
        self, x1: ArrayLike, y1: ArrayLike, x2: ArrayLike, y2: ArrayLike, /, **style: Unpack[Style]
    ) -> None:
        """A straight line from each (x1, y1) to its (x2, y2)."""
        x1, y1, x2, y2 = columns(x1, y1, x2, y2)
        x, y = np.column_stack((x1, x2)), np.column_stack((y1, y2))
        d = path_data.each("M%.1f %.1fL%.1f %.1f", self._places(x, y).reshape(-1, 4))
        self._mark("line", self._clipped(tag("path", d=d, **look("cv-stroke", style))), style, x, y)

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
        left, right, bottom, top = columns(left, right, bottom, top)
        x, y = np.column_stack((left, right)), np.column_stack((bottom, top))
        self._boxes(self._places(x, y).reshape(-1, 4), style, x, y)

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
        low, high, y = columns(low, high, y)
        x, y = np.column_stack((np.minimum(low, high), np.maximum(low, high))), y.repeat(2)
        corners = self._places(x, y).reshape(-1, 4) + np.array([-0.75, size / 2, 0.75, -size / 2])
        self._boxes(corners, style, x, y)

    @remembered
    def arrow(self, x1: float, y1: float, x2: float, y2: float, /, **style: Unpack[Style]) -> None:
        (left, top), (right, bottom) = self.place(x1, y1), self.place(x2, y2)
        length, turn = math.hypot(right - left, bottom - top), math.atan2(bottom - top, right - left)
        head = min(8, length)
        shapes = (
            tag("path.cv-fill", d=f"M{length:.1f} 0l-{head:.1f} -4.5v9z", stroke="none"),
            tag("path", d=f"M0 0H{length - head:.1f}"),
        )
        moved = f"translate({left:.1f} {top:.1f}) rotate({math.degrees(turn):.1f})"
        self._mark("line", tag("g", shapes, **look("cv-stroke", style), transform=moved), style)

    @remembered
    def point(
        self, x: float, y: float, letter: object = "", /, *, size: float = 0, **style: Unpack[Style]
    ) -> None:
        """A disc. One with a letter hides no earlier one."""
        self._mark("dots", self._disc(*self.place(x, y), letter, size, style), style, x, y)

    @remembered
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
        self._layers.append(self._text(left + shift[0], top - shift[1], words, anchor, style))

    @remembered
    def image(self, x: float, y: float, pixels: ArrayLike, /, *, size: float = 64) -> None:
        """A square of grey values, with the largest one black, `size` units across."""
        left, top = self.place(x, y)
        box = {"x": left - size / 2, "y": top - size / 2, "width": size, "height": size}
        address = grey_address(np.multiply(pixels, 255 / (np.max(pixels) or 1)).clip(0).round())
        self._layers.append(tag("image", href=address, **box, style="image-rendering:pixelated"))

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
        self._mark("heat", shape, {"label": label}, *np.meshgrid(across, up, copy=False), grid)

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
                tag("rect", **_box(self.x, self.y, 0), fill="transparent") if anywhere else None,
            )
        )

    def _state(self) -> tuple[Any, ...]:
        return self.x, self.y, self.width, self._has_bar

    def _boxes(self, corners: Any, style: Style, *data: Any) -> None:
        d = path_data.each("M%.1f %.1fV%.1fH%.1fV%.1fz", corners[:, [0, 1, 3, 2, 1]])
        self._mark("bar", self._clipped(tag("path", d=d, **look("cv-fill", style))), style, *data)

    def _clipped(self, shape: Markup) -> Markup:
        return Markup("".join((_clip(self.x, self.y), shape, "</svg>")))


def _box(x: Axis, y: Axis, more: float) -> dict[str, Any]:
    wide, high = x.end - x.start + 2 * more, y.start - y.end + 2 * more
    return {"x": x.start - more, "y": y.end - more, "width": wide, "height": high}


@lru_cache(maxsize=64)
def _clip(x: Axis, y: Axis) -> str:
    """The opening tag of what cuts a mark off at the axes."""
    box = _box(x, y, _OVERHANG)
    return tag("svg", viewBox=" ".join(f"{side:g}" for side in box.values()), **box).removesuffix("</svg>")


@lru_cache(maxsize=64, typed=True)
def _frame(
    x: Axis,
    y: Axis,
    below: _Labels,
    beside: _Labels,
    titles: tuple[str, ...],
    grid: bool,
    em: float,
    numbers: float,
) -> Markup:
    x_label, y_label, title = (written(words, "tspan") for words in titles)
    upright = "".join(f"M{x(tick):.1f} {y.start + 4:g}V{y.end if grid else y.start:g}" for tick, _ in below)
    level = "".join(f"M{x.start - 4:g} {y(tick):.1f}H{x.end if grid else x.start:g}" for tick, _ in beside)
    edges = f"M{x.start:g} {y.start:g}H{x.end:g}" * bool(below)
    edges += f"M{x.start:g} {y.start:g}V{y.end:g}" * bool(beside and not grid)
    labels, taken = [], math.inf
    # One that would touch the last is left out.
    for tick, words in sorted(below, key=lambda each: -x(each[0])):
        half = 0.3 * em * len(plain(words))
        if x(tick) + half < taken:
            taken = x(tick) - half - 3
            labels.append(svg.text(x(tick), y.start + 1.4 * em, written(words, "tspan"), "cv-muted"))
    middle = (x.start + x.end) / 2
    return join(
        tag("path", d=upright + level, classes="cv-rule" if grid else "cv-edge"),
        tag("path.cv-edge", d=edges),
        labels,
        (
            svg.text(x.start - 7, y(at) + 4, written(words, "tspan"), "cv-muted", "end")
            for at, words in beside
        ),
        x_label and svg.text(middle, y.start + 1.4 * em * (1 + bool(below)), x_label),
        y_label
        and svg.text(-(y.start + y.end) / 2, x.start - numbers - 0.55 * em, y_label, transform="rotate(-90)"),
        title and svg.text(0, em, title, "cv-muted", "start"),
    )
