"""What a globe has beside its marks: the ball under them, and the frame that turns and zooms."""

import math
from functools import lru_cache

import numpy as np

from cosviz.drawing import path_data
from cosviz.drawing.markup import tag
from cosviz.drawing.pictures import svg
from cosviz.drawing.view import EARTH_RADIUS_KM, LEAST_ZOOM, MOST_ZOOM, SIZE, WHOLE_RADIUS, View

# The coastline is good to some 30 km, so it fades between these zooms before cities stand in the sea.
_COAST_FADES = (14, 40)
_BUTTONS = (
    tag("button", sign, type="button", data_zoom=factor, aria_label=words, title=f"{words} (Ctrl + wheel)")
    for sign, factor, words in (("+", 2, "Zoom in"), ("−", 0.5, "Zoom out"))
)
ZOOM_BUTTONS = str(tag("div.cv-zoom", _BUTTONS))


@lru_cache(maxsize=8)
def sphere(view: View, earth: bool) -> str:
    """The ball, with the continents or else a graticule."""
    ball = view.band(view.centre, 0, math.pi)
    if not earth:
        return svg.path(ball, 'class="cv-edge cv-ball"') + svg.path(view.graticule(), 'class="cv-rule"')
    coast = ""
    if (shown := np.interp(view.zoom, _COAST_FADES, (1, 0))) > 0:
        land = svg.path(view.land(), f'class="cv-land" transform="{path_data.SHRINK}" fill-rule="evenodd"')
        coast = f'<g opacity="{shown:g}">' + svg.path(ball, 'class="cv-sea"') + f"{land}</g>"
    return svg.path(ball, 'class="cv-land"') + coast + svg.path(ball, 'class="cv-edge"')


def square(view: View, earth: bool, marks: str, knobs: str) -> str:
    """It cuts off what a zoom pushes out."""
    edge = f'<rect class="cv-rule" {svg.box(0.5, 0.5, SIZE - 1, SIZE - 1)} rx="10"/>' * (
        view.radius > SIZE / 2
    )
    inside = f"{marks}<g>{_scale_bar(view, earth)}</g>{knobs}{edge}"
    return f'<svg {svg.box(0, 0, SIZE, SIZE)} style="overflow:hidden;font-size:13.5px">{inside}</svg>'


def turning(view: View, setting: str | None) -> str:
    """The attributes by which drags, keys and two buttons change the `setting`."""
    return (
        f' data-globe="{setting}" data-view="{view}" data-radius="{WHOLE_RADIUS}" tabindex="0"'
        f' data-zooms="{LEAST_ZOOM:g},{MOST_ZOOM:g}" aria-description="Arrow keys turn it, and + and − zoom."'
    ) * bool(setting)


def _scale_bar(view: View, earth: bool) -> str:
    """A round length in kilometres or degrees, once the view is near enough to be flat."""
    if view.zoom < 3:
        return ""
    per_unit = (EARTH_RADIUS_KM if earth else math.degrees(1)) / view.radius
    power = 10.0 ** math.floor(math.log10(90 * per_unit))
    length = max(step * power for step in (1, 2, 5) if step * power <= 90.001 * per_unit)
    bar = svg.path(f"M12 {SIZE - 16}v4h{length / per_unit:.1f}v-4", 'class="cv-ink"')
    return bar + svg.text(14, SIZE - 20, f"{length:g}{' km' if earth else '°'}", 'class="cv-halo"', "start")
