"""A grid of values as colours, with isolines and a colour bar."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.drawing import svg
from cosviz.drawing.markup import join, short, tag
from cosviz.drawing.path_data import lines
from cosviz.drawing.pictures.axis import Axis, round_values
from cosviz.drawing.png import png_address
from cosviz.drawing.theme import SEQUENTIAL

BAR_ROOM = 56
_LABEL_ROOM = 36


def heat(values: Floats, x: Axis, y: Axis, low: float, high: float, levels: Floats, bar: bool) -> Markup:
    """The first row is at the bottom. The outermost values lie on the frame."""
    image = _image(values, low, high, x.start, x.end, y)
    return join(image, _isolines(values, x, y, levels), bar and _bar(low, high, x.end + 10, y))


def _image(values: Floats, low: float, high: float, left: float, right: float, y: Axis) -> Markup:
    """Shade 0 is for what is no number."""
    shades = np.nan_to_num(np.clip(Axis(low, high, 1, 255)(values[::-1]), 1, 255)).round()
    box = {"x": left, "y": y.end, "width": right - left, "height": y.start - y.end}
    return tag("image", href=png_address(shades, _palette()), preserveAspectRatio="none", **box)


def _isolines(values: Floats, x: Axis, y: Axis, levels: Floats) -> Iterator[Markup]:
    """Each has its value at its middle, where that is clear of the frame and of the other labels."""
    if not len(levels):
        return
    from contourpy import contour_generator

    rows, columns = values.shape
    grid = np.linspace(x.start, x.end, columns), np.linspace(y.start, y.end, rows)
    contours = contour_generator(*grid, np.round(values, 12))
    labels: dict[tuple[float, float], float] = {}
    for level in levels.tolist():
        for points in map(np.asarray, contours.lines(level)):
            yield tag("path.cv-isoline", d=lines(points), classes="cv-zero" * (level == 0))
            left, top = points[len(points) // 2]
            is_inside = min(left - x.start, x.end - left, top - y.end, y.start - top) > _LABEL_ROOM / 2
            if is_inside and all(max(abs(left - a), 2 * abs(top - b)) > _LABEL_ROOM for a, b in labels):
                labels[left, top] = level
    for (left, top), level in labels.items():
        yield svg.text(left, top + 3, short(float(f"{level:.3g}")), "cv-level")


def _bar(low: float, high: float, left: float, y: Axis) -> Markup:
    position = Axis(low, high, y.start, y.end)
    return join(
        _image(np.linspace(low, high, 65)[:, np.newaxis], low, high, left, left + 10, y),
        (
            svg.text(left + 14, position(at) + 4, short(at), "cv-muted", "start")
            for at in round_values(low, high)
        ),
    )


@cache
def _palette() -> Floats:
    stops = np.linspace(0, 1, len(SEQUENTIAL))
    channels = np.transpose([list(bytes.fromhex(colour[1:])) for colour in SEQUENTIAL])
    shades = np.column_stack([np.interp(np.linspace(0, 1, 255), stops, channel) for channel in channels])
    return np.vstack(([134, 142, 150], shades))
