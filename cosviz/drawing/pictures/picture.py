"""What the pictures share: layers of marks, a legend, handles, and the numbers behind them."""

from __future__ import annotations  # or help() spells out each ArrayLike

import copy
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from importlib.resources import files
from typing import Any, Self, Unpack

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.drawing import path_data
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import svg
from cosviz.drawing.pictures.handle import Handle
from cosviz.drawing.pictures.memory import remembered
from cosviz.drawing.pictures.style import Colour, Style, by_letter, look, plain
from cosviz.drawing.thumbnail import grey_address

CSS = (files("cosviz.drawing.pictures") / "drawings.css").read_text("utf-8")
# A phone shows this many units at about one pixel each.
WIDTH = 340
KNOBS_APART = 29
WIDE_FONT = 1.12  # times `text_length`, where words must not run into what follows
_LONGEST_TIE = 18  # so that it ends at the rim of the other disc
_ANCHORS = {"start": 0, "middle": 0.5, "end": 1}
_LEGEND_MARKS = {
    "line": ("cv-stroke", "M0 0h20"),
    "area": ("cv-tint", "M2 -6h16v12h-16z"),
    "bar": ("cv-fill", "M2 -5h16v10h-16z"),
    "dots": ("cv-dots", "M14 0h0"),
    "ring": ("cv-stroke", "M10 0a4 4 0 0 0 8 0a4 4 0 0 0 -8 0"),
}


class Picture:
    """Marks are drawn in the order in which they are added, and the handles on top.

    Only the marks that docs/figures.md lists are public. All else serves cosviz's pages, and may change.
    """

    pick: str | None = None  # the action of a page's own that a click calls, with the position
    _columns: Sequence[str] = ()
    _placing: Any = None  # all that a mark's place depends on

    def __init__(self, size: tuple[float, float], description: str, classes: str = "") -> None:
        self.width, self.height = size
        self.description = description
        self.handles: list[Handle] = []
        self._classes = classes
        self._em = max(12.5, self.width / 31)  # the height of a letter, where the drawing is shown smallest
        self._marks: list[tuple[str, str, Style, Any]] = []  # each one's shape, kind, style and points
        self._discs: list[svg.Point] = []  # where a letter stands

    def copy(self) -> Self:
        """One with the same marks, to add to."""
        other = copy.copy(self)
        other.handles, other._marks, other._discs = [*self.handles], [*self._marks], [*self._discs]
        return other

    def add(self, *markup: Any) -> None:
        """SVG of a page's own, in the drawing's units. A plain string stays text."""
        self._mark(join(markup))

    def key(self, kind: str, **style: Unpack[Style]) -> None:
        """An entry in the legend, with no mark."""
        self._mark("", kind, style)

    @contextmanager
    def grouped(self, classes: str = "", **attributes: Any) -> Iterator[None]:
        """The marks that are added inside share an element, as for a click."""
        self._mark(tag("g", classes=classes, **attributes).removesuffix("</g>"))
        yield
        self._mark("</g>")

    def write(
        self, left: float, top: float, words: Any, anchor: str = "middle", **style: Unpack[Style]
    ) -> None:
        """Words at a place in the drawing's units, and kept within it by a guess at their length."""
        if anchor not in _ANCHORS:
            raise ValueError(f"a text’s anchor is start, middle or end, not {anchor!r}")
        if math.isfinite(left + top):
            length = text_length(words, self._em)
            before = length * _ANCHORS[anchor]
            left = max(min(left, self.width + before - length), before)
            kind = "cv-halo cv-word" if style.get("colour") else "cv-halo"
            self._mark(svg.text(left, top + 4.2, words, look(kind, style), anchor))

    @remembered
    def thumbnail(self, left: float, top: float, pixels: ArrayLike, size: float, frame: str = "") -> None:
        address = grey_address(np.multiply(pixels, 255 / (np.max(pixels) or 1)).clip(0).round())
        box = svg.box(left - size / 2, top - size / 2, size, size)
        edge = frame and f'<rect {look("cv-stroke", {"colour": frame})} {box} rx="3" fill="none"/>'
        self._mark(f'<image href="{address}" {box} style="image-rendering:pixelated"/>{edge}')

    def pointer(self, left: float, top: float, radians: float, away: float, colour: Colour) -> None:
        """An arrow's head, `away` from a place, for something that is out of sight."""
        head = svg.path(f"M{away:g} 0l-9 -6v12z", look("cv-fill", {"colour": colour}))
        self._mark(svg.group(left, top, head, "", math.degrees(radians)))

    def numbers(self) -> tuple[Sequence[str], Iterator[Sequence[Any]]]:
        """A header, and a row for each point of each mark."""
        rows = (
            (plain(style.get("label") or kind), *row)
            for _, kind, style, points in self._marks
            for row in np.reshape(points, (-1, len(self._columns) + (kind == "heat"))).astype(float).tolist()
        )
        values = [style.get("label") or "value" for _, kind, style, _ in self._marks if kind == "heat"]
        return ("series", *map(plain, (*self._columns, *values[:1]))), rows

    @property
    def layers(self) -> list[str]:
        return [mark[0] for mark in self._marks]

    def markup(self, layers: Sequence[str] | None = None, knobs: Sequence[str] | None = None) -> Markup:
        """The drawing. A panel gives what stands in for the `layers`, and the `knobs` that move."""
        marks = "".join(self.layers if layers is None else layers)
        knobs = [handle.knob() for handle in self.handles] if knobs is None else knobs
        # In a group of their own, the knobs outlast any change to the marks, and so does a drag.
        return Markup(self._drawing(f"<g>{marks}</g>", f"<g>{''.join(knobs)}</g>"))

    def __html__(self) -> Markup:
        return self.markup()

    def _repr_html_(self) -> str:
        """For a cell that ends in a bare picture."""
        drawing = self.markup(knobs=())
        return f'<div class="cv-alone tex2jax_ignore mathjax_ignore"><style>{CSS}</style>{drawing}</div>'

    def _drawing(self, marks: str, knobs: str, attributes: str = "") -> str:
        """An SVG that scales with its column. Its text never shrinks below 11 px: see drawings.css."""
        legend, height = self.legend(self._em)
        picked = f' data-pick="{self.pick}"' if self.pick else ""
        return (
            f'<svg class="cv-drawing cv-picture {escape(self._classes)}" role="group"{picked}{attributes} '
            f'viewBox="0 0 {self.width:g} {height:g}" style="--width:{self.width:g};--height:{height:g}" '
            f'aria-label="{escape(plain(self.description))}">{marks}{legend}{knobs}</svg>'
        )

    def legend(self, em: float) -> tuple[str, float]:
        """Its entries in letters `em` high, and the drawing's height with them."""
        named = {style["label"]: mark for mark in self._marks if (style := mark[2]).get("label")}
        entries, left, top = "", math.inf, self.height - 7.0
        for label, (_, kind, style, _) in named.items():
            if kind in _LEGEND_MARKS:
                length, (classes, d) = 34 + WIDE_FONT * text_length(label, em), _LEGEND_MARKS[kind]
                left, top = (left, top) if left + length <= self.width + 12 else (0, top + 1.45 * em)
                thin: Any = {name: value for name, value in style.items() if name != "width"}
                words = svg.text(25, 4.2, label, svg.MUTED, "start")
                entries += svg.group(left, top, svg.path(d, look(classes, thin, "--size:8px;")) + words)
                left += length
        return (f'<g class="cv-legend">{entries}</g>', round(top + 9)) if entries else ("", self.height)

    def _mark(self, shape: str, kind: str = "", style: Style = {}, points: Any = ()) -> None:  # noqa: B006
        self._marks.append((shape, kind, style, points))

    def _apart(self, left: float, top: float, centre: svg.Point, apart: float) -> svg.Point:
        """Where a lettered disc goes. One that would hide an earlier one slides towards the centre."""
        inwards = math.atan2(centre[1] - top, centre[0] - left)
        while any(math.dist((left, top), other) < apart for other in self._discs):
            left, top = left + math.cos(inwards), top + math.sin(inwards)
        self._discs.append((left, top))
        return left, top

    def _disc(self, left: float, top: float, letter: object, size: float, style: Style) -> str:
        """One with a letter backs away from an earlier one, and a short line points to its place."""
        if not letter:
            return badge(left, top, letter, size or 13, style)
        apart, middle = size or KNOBS_APART, (self.width / 2, self.height / 2)
        has_room = min(left, top, self.width - left, self.height - top) > 1.4 * apart
        hidden = (other for other in self._discs if has_room and 0.5 < math.dist((left, top), other) < apart)
        x, y = self._apart(left, top, next(((2 * left - x, 2 * top - y) for x, y in hidden), middle), apart)
        shape = badge(x, y, letter, size or 22, style)
        if not (moved := math.hypot(left - x, top - y)) > 0:
            return shape
        share = min(_LONGEST_TIE / moved, 1)
        tie = f"M{x:.1f} {y:.1f}l{share * (left - x):.1f} {share * (top - y):.1f}"
        return svg.path(tie, 'class="cv-ink"') + shape


class Plane(Picture):
    """A flat picture, with the marks that need only two coordinates for each point."""

    _clipped = "{}"

    def place(self, first: Any, second: Any, /) -> tuple[Any, Any]:
        """Where data lies in the drawing: from the left, and from the top."""
        raise NotImplementedError

    @remembered
    def curve(self, first: ArrayLike, second: ArrayLike, /, **style: Unpack[Style]) -> None:
        """A line through the points. It breaks off at a NaN."""
        points = side_by_side(first, second)
        self._path("line", path_data.lines(self._places(points)), style, points)

    @remembered
    def region(self, first: ArrayLike, second: ArrayLike, /, **style: Unpack[Style]) -> None:
        """The tinted area within an outline. A `width` gives it an edge."""
        self._region(side_by_side(first, second), style)

    def _region(self, points: Floats, style: Style) -> None:
        outline = path_data.each("%.1f %.1f ", self._places(points))
        self._path("area", outline and f"M{outline}z", style, points)

    def _path(self, kind: str, d: str, style: Style, points: Any) -> None:
        classes = "cv-tint cv-stroke" if kind == "area" and "width" in style else _LEGEND_MARKS[kind][0]
        self._mark(self._clipped.format(svg.path(d, look(classes, style))), kind, style, points)

    @np.errstate(all="ignore")
    def _places(self, points: Floats) -> Floats:
        """The place of each pair of columns."""
        return np.array(self.place(*points.reshape(-1, 2).T)).T.reshape(points.shape)


def side_by_side(*arrays: ArrayLike) -> Floats:
    """A new table with a column for each. A single number is repeated."""
    given = [np.asarray(each, dtype=np.float64).ravel() for each in arrays]
    lengths = [len(each) for each in given if len(each) != 1]
    if len(set(lengths)) > 1:
        raise ValueError(f"a mark needs as many of each coordinate, not {' and '.join(map(str, lengths))}")
    table = np.empty((lengths[0] if lengths else 1, len(given)))
    for column, each in enumerate(given):
        table[:, column] = each
    return table


def text_length(words: Any, em: float) -> float:
    return 0.56 * em * len(plain(words if type(words) is str else join(words).striptags()))


def dotted(places: Floats, size: float | None, ring: bool, style: Style) -> str:
    if not ring:
        return path_data.dots(places, look("cv-dots", style, f"--size:{size:g}px;" if size else ""))
    radius = (size or 14) / 2
    turns = f"m-{radius:g} 0a1 1 0 0 0 {2 * radius:g} 0a1 1 0 0 0 -{2 * radius:g} 0"
    return svg.path(path_data.each(f"M%.1f %.1f{turns}", places), look("cv-stroke", style))


def badge(left: float, top: float, letter: object, size: float, style: Style, stem: str = "") -> str:
    """A disc, which may have a letter on it."""
    if not math.isfinite(left + top):
        return ""
    shapes = f'<circle class="cv-knob" r="{size / 2:g}"/>{stem}'
    if letter != "":
        shapes += svg.text(0, 4.4, str(letter), f'class="cv-on-fill{" cv-small" * (size < 21)}"')
    return svg.group(left, top, shapes, look("cv-badge", by_letter(letter, style)))
