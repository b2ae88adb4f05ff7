"""What a chart has beside its marks: the room for its axes, and their lines, numbers and titles."""

import math
from functools import lru_cache

from cosviz.drawing.pictures import svg
from cosviz.drawing.pictures.axis import Axis, Labels
from cosviz.drawing.pictures.heat import BAR_ROOM
from cosviz.drawing.pictures.picture import WIDE_FONT, text_length
from cosviz.drawing.pictures.style import plain


@lru_cache(maxsize=64)
def laid_out(
    ranges: tuple[tuple[float, float], tuple[float, float]],
    log: str,
    ticks: tuple[Labels, Labels],
    titles: tuple[str, str, str],
    size: tuple[float, float],
    em: float,
    *,
    equal: bool,
    grid: bool,
    has_bar: bool,
) -> tuple[Axis, Axis, float, str]:
    """The two axes, the height that they need, and the frame."""
    (across, up), (below, beside), (x_label, y_label, title) = ranges, ticks, titles
    width, height = size
    overhang = max((text_length(words, em) / 2 for _, words in below[:1] + below[-1:]), default=0)
    numbers = max((WIDE_FONT * text_length(words, em) + 8 for _, words in beside), default=0)
    left = max(numbers + 1.5 * em * bool(y_label), overhang, 4)
    right = width - max(overhang, BAR_ROOM * has_bar, 4)
    top, bottom = 8 + 1.5 * em * bool(title), height - 4 - 1.45 * em * (bool(below) + bool(x_label))
    if equal:
        wide, high = abs(across[1] - across[0]), abs(up[1] - up[0])
        unit = min((right - left) / wide, (bottom - top) / high)
        spare, lift = (right - left - unit * wide) / 2, bottom - top - unit * high
        left, right, bottom, height = left + spare, right - spare, bottom - lift, round(height - lift)
    x = Axis(*across, round(left, 1), round(right, 1), "x" in log)
    y = Axis(*up, round(bottom, 1), round(top, 1), "y" in log)
    words = (
        x_label and svg.text((left + right) / 2, bottom + 1.4 * em * (1 + bool(below)), x_label),
        y_label
        and svg.group(left - numbers - 0.55 * em, (top + bottom) / 2, svg.text(0, 0, y_label), "", -90),
        title and svg.text(0, em, title, svg.MUTED, "start"),
    )
    return x, y, height, _scales(x, y, below, beside, grid, em) + "".join(words)


def _scales(x: Axis, y: Axis, below: Labels, beside: Labels, grid: bool, em: float) -> str:
    upright = "".join(f"M{x(tick):.1f} {y.start + 4:g}V{y.end if grid else y.start:g}" for tick, _ in below)
    level = "".join(f"M{x.start - 4:g} {y(tick):.1f}H{x.end if grid else x.start:g}" for tick, _ in beside)
    edges = f"M{x.start:g} {y.start:g}H{x.end:g}" * bool(below)
    edges += f"M{x.start:g} {y.start:g}V{y.end:g}" * bool(beside and not grid)
    drawn = svg.path(upright + level, f'class="cv-{"rule" if grid else "edge"}"') + svg.path(
        edges, 'class="cv-edge"'
    )
    taken = math.inf
    for tick, words in sorted(below, key=lambda each: -x(each[0])):
        half = 0.3 * em * len(plain(words))
        if x(tick) + half < taken:  # one that would touch the last is left out
            taken = x(tick) - half - 3
            drawn += svg.text(x(tick), y.start + 1.4 * em, words, svg.MUTED)
    return drawn + "".join(svg.text(x.start - 7, y(at) + 4, words, svg.MUTED, "end") for at, words in beside)
