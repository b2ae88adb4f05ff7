"""Page 02's 3-D pictures, as the JSON of plotly figures. browser/scene.js adds the axes and the marks."""

import json
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Bound, Floats
from cosviz.drawing.markup import fixed, tag
from cosviz.drawing.theme import NEUTRAL, SEQUENTIAL, colour
from cosviz.explorers.gaps.pictures import section_points
from cosviz.figures.maps import colour_range, isoline_levels, scene_of
from cosviz.tightness.landscape import Landscape
from cosviz.tightness.triples import Triples

DOTS = "#d6336c"
_POINTS = 121  # plotly would refine any coarser or uneven grid, to as many as 720 points a side
_LIGHT = {"ambient": 0.74, "diffuse": 0.5, "specular": 0.3, "roughness": 0.45, "fresnel": 0.3}
_VIRIDIS = [[place / (len(SEQUENTIAL) - 1), shade] for place, shade in enumerate(SEQUENTIAL)]


def relief(landscape: Landscape) -> dict[str, Any]:
    """The map's values as the height of a solid block, with the map's colours and lines."""
    axis, values = landscape.grid(_POINTS)
    low, high = colour_range(values)
    levels = isoline_levels(values)
    look = {"colorscale": _VIRIDIS, "cmin": low, "cmax": high}
    lines = {"z": _lines(levels[0], high, levels[1] - levels[0])} if len(levels) > 1 else {}
    floor = low - 0.03 * (high - low)
    wall = _wall(axis, np.full_like(values, floor), values, **look, opacity=0.55)
    traces = [_sheet(axis, axis, values, **look, contours=lines), wall]
    return _figure(traces, scene_of(landscape.start, floor, high, "gap" if landscape.against else "sim(x,y)"))


def sheets(landscape: Landscape) -> dict[str, Any]:
    """The two bounds, the higher one first, with a wall around the gap between them."""
    axis, bounds = np.linspace(landscape.start, 1, _POINTS), landscape.from_the_top
    heights = [landscape.limit(bound, axis, axis[:, np.newaxis]) for bound in bounds]
    heights[-1] = heights[-1] - 0.005  # or both would show in speckles where they touch
    mesh = {name: _lines(axis[12], 0.99, axis[12] - axis[0]) for name in "xy"}
    traces = [
        _sheet(axis, axis, values, **_all_in(colour(bound)), contours=mesh)
        for bound, values in zip(bounds, heights, strict=True)
    ]
    traces.append(_wall(axis, heights[-1], heights[0], **_all_in(NEUTRAL), opacity=0.25))
    return _figure(traces, scene_of(landscape.start, *colour_range(np.array(heights)), "sim(x,y)"))


def body(triples: Triples | None, *bounds: Bound) -> dict[str, Any]:
    """Mult's two sheets, those of a looser bound where they lie in the cube, and real triples as dots."""
    # Even steps in the angle keep the rim round. With sim(x,z) down the rows, plotly takes the grid as it is.
    a, b = np.meshgrid(*[np.cos(np.linspace(np.pi, 0, 61))] * 2, indexing="ij")
    traces = []
    for bound, opacity in zip(bounds, (0.3 if triples else 1, 0.1), strict=False):
        rings = {"z": _lines(-0.8, 0.9, 0.2, colour(bound) if opacity < 1 else "white")}
        look = {**_all_in(colour(bound)), "opacity": opacity, "contours": rings}
        traces += [_sheet(a, b, side(a, b), **look) for side in (bound.lower, bound.upper)]
    if triples:
        places = dict(zip("xyz", map(_listed, triples[1:]), strict=True))
        traces.append(
            {"type": "scatter3d", "mode": "markers", "marker": {"size": 1.2, "color": DOTS}, **places}
        )
    return _figure(traces, scene_of(-1, -1, 1, "sim(x,y)", height=1))


def on_surface(landscape: Landscape, plot: Markup, a: float, b: float, *, as_sheets: bool) -> Markup:
    """The map's point and its two lines, with a post as long as the gap."""
    along, words = section_points(landscape), f"{'gap ' * bool(landscape.against)}{fixed(landscape.at(a, b))}"
    top = partial(landscape.limit, landscape.from_the_top[0]) if as_sheets else landscape.at
    foot = (
        landscape.limit(landscape.from_the_top[-1], a, b)
        if as_sheets
        else 0
        if landscape.against
        else top(a, b)
    )
    hair = "stroke:#fff;stroke-width:1.8;stroke-dasharray:5 5"
    return marked(
        plot,
        (hair, a, along, top(a, along)),
        (hair, along, b, top(along, b)),
        ("stroke:#1f2933;stroke-width:5.5", a, b, (foot, top(a, b))),
        ("stroke:#fff;stroke-width:3", a, b, (foot, top(a, b))),
        point={"at": _listed(np.array([a, b, top(a, b)])), "words": words, "sets": ("a", "b")},
    )


def marked(plot: Markup, *lines: tuple[str, Any, Any, Any], point: dict[str, Any] | None = None) -> Markup:
    """A plot with lines, each a CSS style and three coordinates, and a point. These move with no WebGL."""
    drawn = [(style, _listed(np.column_stack(np.broadcast_arrays(*line)))) for style, *line in lines]
    return tag("div", plot, data_marks=json.dumps({"lines": drawn, "point": point}, separators=",:"))


def _figure(traces: list[dict[str, Any]], scene: dict[str, Any]) -> dict[str, Any]:
    layout = {"scene": {**scene, "hovermode": False}, "paper_bgcolor": "rgba(0,0,0,0)", "showlegend": False}
    return {"data": traces, "layout": layout}


def _sheet(x: Floats, y: Floats, z: Floats, **look: Any) -> dict[str, Any]:
    places = {"x": _listed(x), "y": _listed(y), "z": _listed(z)}
    return {"type": "surface", **places, "showscale": False, "lighting": _LIGHT, **look}


def _wall(axis: Floats, bottom: Floats, top: Floats, **look: Any) -> dict[str, Any]:
    """Upright around the square, between two sheets."""
    x, y, bottom, top = (
        np.r_[grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]]
        for grid in (*np.meshgrid(axis, axis), bottom, top)
    )
    return _sheet(np.linspace(x, x, 5).T, np.linspace(y, y, 5).T, np.linspace(bottom, top, 5).T, **look)


def _lines(start: float, end: float, step: float, shade: str = "white") -> dict[str, Any]:
    return {"show": True, "start": start, "end": end, "size": step, "color": shade}


def _all_in(shade: str) -> dict[str, Any]:
    return {"colorscale": [[0, shade], [1, shade]]}


def _listed(values: Floats) -> Any:
    return np.where(np.isfinite(values), values.round(4), None).tolist()
