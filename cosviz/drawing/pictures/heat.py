"""A grid of values as colours, with isolines and a colour bar."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from cosviz.bounds import Floats
from cosviz.drawing.markup import short
from cosviz.drawing.path_data import lines
from cosviz.drawing.pictures import svg
from cosviz.drawing.pictures.axis import Axis, round_values
from cosviz.drawing.png import png_address
from cosviz.drawing.theme import SEQUENTIAL

BAR_ROOM = 56
_LABEL_ROOM = 36
_MOST_SHARP_CELLS = 40


def heat(values: Floats, x: Axis, y: Axis, low: float, high: float, levels: Floats, bar: bool) -> str:
    """The first row is at the bottom. The outermost values lie on the frame."""
    image = _image(values, low, high, x.start, x.end, y)
    image += "".join(_isolines(values, x, y, levels))
    return image + _bar(low, high, x.end + 10, y) if bar else image


def _image(values: Floats, low: float, high: float, left: float, right: float, y: Axis) -> str:
    """Shade 0 is for what is no number."""
    shades = np.nan_to_num(np.clip(Axis(low, high, 1, 255)(values[::-1]), 1, 255)).round()
    box = svg.box(left, y.end, right - left, y.start - y.end)
    # A browser blends between far colours by way of some that are not on the scale.
    cells = 'style="image-rendering:pixelated"' * (max(values.shape) <= _MOST_SHARP_CELLS)
    return f'<image href="{png_address(shades, _palette())}" preserveAspectRatio="none" {cells} {box}/>'


def _isolines(values: Floats, x: Axis, y: Axis, levels: Floats) -> Iterator[str]:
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
            yield svg.path(lines(points), f'class="cv-isoline{" cv-zero" * (level == 0)}"')
            left, top = points[len(points) // 2]
            is_inside = min(left - x.start, x.end - left, top - y.end, y.start - top) > _LABEL_ROOM / 2
            if is_inside and all(max(abs(left - a), 2 * abs(top - b)) > _LABEL_ROOM for a, b in labels):
                labels[left, top] = level
    for (left, top), level in labels.items():
        yield svg.text(left, top + 3, short(float(f"{level:.3g}")), 'class="cv-level"')


def _bar(low: float, high: float, left: float, y: Axis) -> str:
    position, shades = Axis(low, high, y.start, y.end), np.linspace(low, high, 65)[:, np.newaxis]
    numbers = (
        svg.text(left + 14, position(at) + 4, short(at), svg.MUTED, "start") for at in round_values(low, high)
    )
    return _image(shades, low, high, left, left + 10, y) + "".join(numbers)


@cache
def _palette() -> Floats:
    stops = np.linspace(0, 1, len(SEQUENTIAL))
    channels = np.transpose([list(bytes.fromhex(colour[1:])) for colour in SEQUENTIAL])
    shades = np.column_stack([np.interp(np.linspace(0, 1, 255), stops, channel) for channel in channels])
    return np.vstack(([134, 142, 150], shades))
