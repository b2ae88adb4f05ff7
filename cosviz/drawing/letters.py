"""Lettered discs for points, which step aside rather than hide a knob or each other."""

import math
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from cosviz.drawing.markup import join, tag
from cosviz.drawing.svg import line, text

_APART = 26


def _disc(left: float, top: float, letter: str) -> Markup:
    shapes = tag("circle.cv-knob", r=10), text(0, 4.5, letter, "cv-on-fill")
    return tag(f"g.cv-{letter}", shapes, transform=f"translate({left:.1f} {top:.1f})")


def lettered(places: Mapping[str, Any], clear_of: Any, middle: Any = (200, 200)) -> Markup:
    """A disc for each letter. One that would hide another moves towards `middle`, tied to its place."""
    taken, discs = [tuple(clear_of)], []
    for letter, (left, top) in places.items():
        inward = math.atan2(middle[1] - top, middle[0] - left)
        around = (
            (left + 34 * math.cos(inward + turn), top + 34 * math.sin(inward + turn))
            for turn in (0, 1, -1, 2, -2, 3)
        )
        at = next(
            (at for at in ((left, top), *around) if all(math.dist(at, other) >= _APART for other in taken)),
            (left, top),
        )
        taken.append(at)
        discs.append((at != (left, top) and line(left, top, *at, "cv-ink"), _disc(*at, letter)))
    return join(discs)
