"""What a globe has beside its marks: the ball under them, and the frame that turns and zooms."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.drawing import path_data, svg
from cosviz.drawing.markup import join, tag
from cosviz.drawing.view import EARTH_RADIUS_KM, LEAST_ZOOM, MOST_ZOOM, SIZE, WHOLE_RADIUS, View

# The coastline is good to some 30 km, so it fades between these zooms before cities stand in the sea.
_COAST_FADES = (14, 40)
_SEA = "fill:light-dark(#e8edf3,#141b23)"
_LAND = "fill:light-dark(#fffefb,#2a333d)"
_PLAIN = "fill:light-dark(#f6f8fa,#212932)"
_FRAME = tag("rect.cv-rule", x=0.5, y=0.5, width=SIZE - 1, height=SIZE - 1, rx=10)
_ZOOM_BUTTONS = join(
    tag("button", sign, type="button", data_zoom=factor, aria_label=words, title=f"{words} (Ctrl + wheel)")
    for sign, factor, words in (("+", 2, "Zoom in"), ("−", 0.5, "Zoom out"))
)


@lru_cache(maxsize=8)
def sphere(view: View, earth: bool) -> Markup:
    """The ball, with the continents or else a graticule."""
    ball = view.band(view.centre, 0, math.pi)
    if not earth:
        return join(tag("path.cv-edge", d=ball, style=_PLAIN), tag("path.cv-rule", d=view.graticule()))
    shown = float(np.interp(view.zoom, _COAST_FADES, (1, 0)))
    land = shown > 0 and tag(
        "path", d=view.land(), transform=path_data.SHRINK, fill_rule="evenodd", style=_LAND
    )
    coast = land and tag("g", tag("path", d=ball, style=_SEA), land, opacity=shown < 1 and shown)
    return join(tag("path", d=ball, style=_LAND), coast, tag("path.cv-edge", d=ball))


def scale_bar(view: View, earth: bool) -> Markup:
    """A round length in kilometres or degrees, once the view is near enough to be flat."""
    if view.zoom < 3:
        return tag("g")
    per_unit = (EARTH_RADIUS_KM if earth else math.degrees(1)) / view.radius
    power = 10.0 ** math.floor(math.log10(90 * per_unit))
    length = max(step * power for step in (1, 2, 5) if step * power <= 90.001 * per_unit)
    bar = tag("path.cv-ink", d=f"M12 {SIZE - 16}v4h{length / per_unit:.1f}v-4")
    return tag("g", bar, svg.text(14, SIZE - 20, f"{length:g}{' km' if earth else '°'}", "cv-halo", "start"))


def framed(
    view: View, turned_by: str | None, height: float, words: str, inside: Any, below: Any, **attributes: Any
) -> Markup:
    """A square that cuts off what is `inside`. Drags, keys and two buttons set the setting `turned_by`."""
    edge = view.radius > SIZE / 2 and _FRAME
    square = tag("svg", inside, edge, width=SIZE, height=SIZE, style="overflow:hidden;font-size:13.5px")
    style = "overflow:hidden;border-radius:10px"
    if turned_by:
        words += " Arrow keys turn the globe, and + and − zoom."
        style += ";touch-action:pan-y;cursor:move"
        attributes |= {"data_globe": turned_by, "data_view": str(view), "tabindex": 0}
        attributes |= {"data_radius": WHOLE_RADIUS, "data_zooms": f"{LEAST_ZOOM:g},{MOST_ZOOM:g}"}
    picture = svg.canvas(SIZE, height, words, square, below, style=style, **attributes)
    return tag("div.cv-globe", picture, turned_by and tag("div.cv-zoom", _ZOOM_BUTTONS))
