"""What the pictures share: layers of marks, a legend, handles, and the numbers behind them."""

from __future__ import annotations  # or help() spells out each ArrayLike

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias, Unpack

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.drawing import path_data, svg
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures.memory import remembered
from cosviz.drawing.pictures.style import Style, look, plain, written

Settings: TypeAlias = Mapping[str, Any]

# A phone shows this many units at about one pixel each.
WIDTH = 340
KNOBS_APART = 29
_LONGEST_TIE = 18  # so that it ends at the rim of the other disc
_ANCHORS = {"start": 0, "middle": 0.5, "end": 1}
_KNOB = Markup('<circle class="cv-reach" r="24"></circle><circle class="cv-knob" r="13"></circle>')
_LEGEND_MARKS = {
    "line": ("cv-stroke", "M0 0h20"),
    "area": ("cv-tint", "M2 -6h16v12h-16z"),
    "bar": ("cv-fill", "M2 -5h16v10h-16z"),
    "dots": ("cv-dots", "M14 0h0"),
    "rings": ("cv-stroke", "M10 0a4 4 0 0 0 8 0a4 4 0 0 0 -8 0"),
}


@dataclass
class Handle:
    """A knob in the drawing. `at` gives the settings that a position there stands for.

    The arrow keys step the settings in `keys`, or else whichever `at` gives. `area` is what can be pressed
    to make it jump. If it `goes_round`, so do the setting `angle` and any whose range is a whole turn.
    """

    left: float
    top: float
    label: str
    at: Callable[[float, float], Settings | None]
    style: Style
    keys: Sequence[str] | None = None
    area: Markup | None = None
    goes_round: bool = False
    angle: str | None = None
    stem: Markup | None = None
    snaps: bool = True  # or else a drag keeps one decimal, whatever the keys step by

    @property
    def name(self) -> str:
        """The label, unless that is only a sign."""
        return plain(self.label).strip("↔↕+")

    def wraps(self, name: str, span: float) -> bool:
        return self.goes_round and (name == self.angle or span == 360)

    def shifted(self, way: svg.Point, units: float) -> svg.Point:
        return self.left + units * way[0], self.top + units * way[1]

    def knob(self, **attributes: Any) -> Markup:
        """Tests find it by its label, or by a class of its own. A label that does not fit stands above it."""
        style, moved = _by_letter(self.label, self.style), f"translate({self.left:.1f} {self.top:.1f})"
        name = "-".join(self.name.split()) or next(iter(self.keys or ["knob"]))
        kind = "cv-handle" + f" cosviz-handle-{name}" * ("cosviz-handle-" not in style.get("classes", ""))
        down, classes = (4.5, "") if len(self.label) <= 2 else (-21, "cv-word cv-halo")
        shapes = _KNOB, svg.text(0, down, plain(self.label), classes, aria_hidden="true")
        knob = tag("g", shapes, **look(kind, style), transform=moved, **attributes)
        stem = self.stem and tag(
            "g", self.stem, **look("cv-stem", {"colour": style.get("colour")}), transform=moved
        )
        return join(knob, stem)


class Picture:
    """Marks are drawn in the order in which they are added, and the handles on top.

    Only the marks that docs/figures.md lists are public. All else serves cosviz's pages, and may change.
    """

    def __init__(self, size: tuple[float, float], description: str, classes: str = "") -> None:
        self.width, self.height = size
        self.description = description
        self.handles: list[Handle] = []
        self._classes = classes
        self.pick: str | None = None  # the action of a page's own that a click calls, with the position
        self._layers: list[Markup] = []
        self._marks: list[tuple[str, Style, Sequence[Any]]] = []  # each one's kind, style and data
        self._discs: list[svg.Point] = []  # where a letter stands
        self._columns: Sequence[str] = ()

    def add(self, *markup: Any) -> None:
        """SVG of a page's own, in the drawing's units. A plain string stays text."""
        self._layers.append(join(markup))

    def numbers(self) -> tuple[Sequence[str], Iterator[Sequence[Any]]]:
        """A header, and a row for each point of each mark."""
        rows = (
            (plain(style.get("label") or kind), *row)
            for kind, style, data in self._marks
            for row in zip(*(each.tolist() for each in columns(*data)), strict=True)
        )
        values = [style.get("label") or "value" for kind, style, _ in self._marks if kind == "heat"]
        return ("series", *map(plain, (*self._columns, *values[:1]))), rows

    def markup(
        self, layer: Callable[[int, Markup], Markup] | None = None, knobs: Sequence[Markup] | None = None
    ) -> Markup:
        """The drawing. A panel gives `layer`, to stand in for each, and the `knobs` that move."""
        layers = [self._ground(), *self._layers]
        layers = [layer(*each) for each in enumerate(layers)] if layer else layers
        knobs = [handle.knob() for handle in self.handles] if knobs is None else knobs
        legend, height = self._drawn_legend()
        # In a group of their own, the knobs outlast any change to the marks, and so does a drag.
        return self._canvas(self.height + height, tag("g", layers), legend, tag("g", knobs))

    def __html__(self) -> Markup:
        return self.markup()

    @property
    def _em(self) -> float:
        """The height of a letter, in units, where the drawing is shown smallest."""
        return max(12.5, self.width / 31)

    def _ground(self) -> Markup:
        """What lies under the marks."""
        return Markup()

    def _state(self) -> tuple[Any, ...]:
        """All that a mark's place depends on."""
        raise NotImplementedError

    def _canvas(self, height: float, *content: Any) -> Markup:
        return svg.canvas(self.width, height, plain(self.description), content, **self._attributes)

    @property
    def _attributes(self) -> dict[str, Any]:
        return {"classes": f"cv-picture {self._classes}".strip(), "data_pick": self.pick}

    def _mark(self, kind: str, shape: Markup, style: Style, *data: Any) -> None:
        self._layers.append(shape)
        self._marks.append((kind, style, data))

    def _apart(self, left: float, top: float, centre: svg.Point, apart: float) -> svg.Point:
        """Where a lettered disc goes. One that would hide an earlier one slides towards the centre."""
        inwards = math.atan2(centre[1] - top, centre[0] - left)
        while any(math.dist((left, top), other) < apart for other in self._discs):
            left, top = left + math.cos(inwards), top + math.sin(inwards)
        self._discs.append((left, top))
        return left, top

    def _dots(self, places: Floats, size: float | None, ring: bool, style: Style) -> Markup:
        if ring:
            radius = (size or 14) / 2
            turns = f"m-{radius:g} 0" + "".join(f"a1 1 0 0 0 {side * radius:g} 0" for side in (2, -2))
            return tag("path", d=path_data.each(f"M%.1f %.1f{turns}", places), **look("cv-stroke", style))
        attributes = look("", style, f"--size:{size:g}px;" if size else "")
        return path_data.dots(places, attributes["classes"], attributes["style"] or "")

    def _disc(self, left: float, top: float, letter: object, size: float, style: Style) -> Markup:
        """One with a letter backs away from an earlier one, and a short line points to its place."""
        if not letter:
            return self._point(left, top, letter, size or 13, style)
        apart, middle = size or KNOBS_APART, (self.width / 2, self.height / 2)
        has_room = min(left, top, self.width - left, self.height - top) > 1.4 * apart
        hidden = (other for other in self._discs if has_room and 0.5 < math.dist((left, top), other) < apart)
        x, y = self._apart(left, top, next(((2 * left - x, 2 * top - y) for x, y in hidden), middle), apart)
        shape = self._point(x, y, letter, size or 22, style)
        if not (moved := math.hypot(left - x, top - y)) > 0:
            return shape
        share = min(_LONGEST_TIE / moved, 1)
        return svg.line(x, y, x + share * (left - x), y + share * (top - y), "cv-ink") + shape

    def _point(self, left: float, top: float, label: object, size: float, style: Style, *more: Any) -> Markup:
        if not math.isfinite(left + top):
            return Markup()
        shapes = (
            tag("circle.cv-knob", r=size / 2),
            more,
            label != "" and svg.text(0, 4.4, str(label), "cv-on-fill" + " cv-small" * (size < 21)),
        )
        attributes = look("cv-badge", _by_letter(label, style))
        return tag("g", shapes, **attributes, transform=f"translate({left:.1f} {top:.1f})")

    def _text(self, left: float, top: float, words: Any, anchor: str, style: Style) -> Markup:
        """Kept within the drawing, by a guess at its length."""
        if anchor not in _ANCHORS:
            raise ValueError(f"a text’s anchor is start, middle or end, not {anchor!r}")
        if not math.isfinite(left + top):
            return Markup()
        length = self._length(words)
        before = length * _ANCHORS[anchor]
        left = max(min(left, self.width + before - length), before)
        kind = "cv-halo cv-word" if style.get("colour") else "cv-halo"
        content = written(words, "tspan")
        return tag("text", content, x=float(left), y=top + 4.2, text_anchor=anchor, **look(kind, style))

    def _length(self, words: Any) -> float:
        return 0.56 * self._em * len(plain(words if type(words) is str else join(words).striptags()))

    def _drawn_legend(self) -> tuple[Markup, float]:
        entries: list[Markup] = []
        left, top, line = 0.0, 0.0, 1.45 * self._em
        named = {
            style["label"]: (kind, style)
            for kind, style, _ in self._marks
            if style.get("label") and kind != "heat"
        }
        if not named:
            return Markup(), 0
        for label, (kind, style) in named.items():
            length = 38 + self._length(label)
            if not entries or left + length > self.width + 12:
                left, top = 0, top + line
            looks = tuple(item for item in style.items() if item[0] != "width")
            entries.append(_entry(label, kind, looks, round(left), round(self.height + top - 7)))
            left += length
        return tag("g.cv-legend", entries), round(top + 2)


@lru_cache(maxsize=64, typed=True)
def _entry(label: str, kind: str, looks: Any, left: int, top: int) -> Markup:
    """One of a legend. It has none of the mark's classes by which tests find that."""
    style: Any = dict(looks)
    style["classes"] = " ".join(name for name in style.get("classes", "").split() if "cosviz-" not in name)
    classes, d = _LEGEND_MARKS[kind]
    words = svg.text(25, 4.2, written(label, "tspan"), "cv-muted", "start")
    return tag(
        "g",
        tag("path", d=d, **look(classes, style, "--size:8px;")),
        words,
        transform=f"translate({left} {top})",
    )


class Plane(Picture):
    """A flat picture, with the marks that need only two coordinates for each point."""

    def place(self, first: Any, second: Any, /) -> tuple[Any, Any]:
        """Where data lies in the drawing: from the left, and from the top."""
        raise NotImplementedError

    @remembered
    def curve(self, first: ArrayLike, second: ArrayLike, /, **style: Unpack[Style]) -> None:
        """A line through the points. It breaks off at a NaN."""
        d = path_data.lines(self._places(first, second))
        self._mark("line", self._clipped(tag("path", d=d, **look("cv-stroke", style))), style, first, second)

    @remembered
    def region(self, first: ArrayLike, second: ArrayLike, /, **style: Unpack[Style]) -> None:
        """The tinted area within an outline. A `width` gives it an edge."""
        places = self._places(first, second)
        d = path_data.lines(places[np.isfinite(places).all(axis=1)])
        self._mark("area", self._clipped(tinted(d and d + "z", style)), style, first, second)

    def _places(self, first: ArrayLike, second: ArrayLike) -> Floats:
        given = columns(first, second)
        places = np.empty((len(given[0]), 2))
        with np.errstate(all="ignore"):
            places[:, 0], places[:, 1] = self.place(*given)
        return places

    def _clipped(self, shape: Markup) -> Markup:
        return shape


def columns(*arrays: ArrayLike) -> Sequence[Floats]:
    """Flat arrays of one length. A single number is repeated."""
    given = [np.asarray(each, dtype=np.float64).ravel() for each in arrays]
    lengths = [len(each) for each in given if len(each) != 1]
    if len(set(lengths)) > 1:
        raise ValueError(f"a mark needs as many of each coordinate, not {' and '.join(map(str, lengths))}")
    return [each.repeat(lengths[0]) if lengths and len(each) == 1 else each for each in given]


def tinted(d: str, style: Style) -> Markup:
    return tag("path", d=d, **look("cv-tint cv-stroke" if "width" in style else "cv-tint", style))


def bound_to(names: Sequence[str | None], to: Callable[..., Settings | None] | None) -> Callable[..., Any]:
    """From a handle's coordinates to settings: by `to`, or else each to the setting that is named for it."""
    if to is None and not any(names):
        raise ValueError('a handle needs the name of the setting that it moves, as in x="b", or `to`')
    return to or (lambda *values: {name: value for name, value in zip(names, values, strict=True) if name})


def _by_letter(label: object, style: Style) -> Style:
    """x, y and z have their own colours."""
    return {"colour": str(label), **style} if label in ("x", "y", "z") else style
