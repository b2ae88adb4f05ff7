"""Page 02's 3-D pictures, as the JSON of plotly figures. browser/scene.js adds the axes and the marks."""

import json
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound, Floats, lower, upper
from cosviz.drawing.markup import fixed, tag
from cosviz.drawing.theme import NEUTRAL, SEQUENTIAL, colour
from cosviz.explorers.gaps.pictures import section_points
from cosviz.figures.maps import colour_range, isoline_levels, scene_of
from cosviz.tightness.landscape import Landscape
from cosviz.tightness.triples import Triples

DOTS = "#845ef7"
_POINTS = 121  # plotly would refine any coarser or uneven grid, to as many as 720 points a side
_LIGHT = {"ambient": 0.88, "diffuse": 0.3, "specular": 0.3, "roughness": 0.45, "fresnel": 0.3}
_UNLIT = {"ambient": 1, "diffuse": 0, "specular": 0}
_VIRIDIS = [[place / (len(SEQUENTIAL) - 1), shade] for place, shade in enumerate(SEQUENTIAL)]


def relief(landscape: Landscape) -> dict[str, Any]:
    """The map's values as the height of a block with glass walls, in the map's colours and with its lines."""
    axis, values = landscape.grid(_POINTS)
    (low, high), levels = colour_range(values), isoline_levels(values)
    floor, look = low - 0.03 * (high - low), {"colorscale": _VIRIDIS, "cmin": low, "cmax": high}
    lines = {"z": _lines(levels[0], high, levels[1] - levels[0])} if len(levels) > 1 else {}
    wall = _wall(axis, np.full_like(values, floor), values, **look, opacity=0.6)
    traces = [_sheet(axis, axis, values, **look, contours=lines), wall]
    return _figure(traces, landscape.start, floor, high, "gap" if landscape.against else "sim(x,y)", 0.7)


def sheets(landscape: Landscape) -> dict[str, Any]:
    """The two bounds, the higher one first, with a glass wall around the gap between them."""
    axis, (higher, other) = np.linspace(landscape.start, 1, _POINTS), landscape.from_the_top
    top, bottom = (landscape.limit(bound, axis, axis[:, np.newaxis]) for bound in (higher, other))
    bottom = bottom - 0.005  # or both would show in speckles where they touch
    mesh = {name: _lines(axis[12], 0.99, axis[12] - axis[0]) for name in "xy"}
    traces = [
        _sheet(axis, axis, top, **_all_in(colour(higher)), contours=mesh),
        _sheet(axis, axis, bottom, **_all_in(colour(other))),
        _wall(axis, bottom, top, **_all_in(NEUTRAL), opacity=0.3),
    ]
    return _figure(traces, landscape.start, *colour_range(np.array([top, bottom])), "sim(x,y)", 0.9)


def body(triples: Triples | None, *bounds: Bound) -> dict[str, Any]:
    """Mult's two sheets, those of a looser bound where they lie in the cube, and real triples as dots."""
    # Even steps in the angle keep the rim round. With sim(x,z) down the rows, plotly takes the grid as it is.
    a, b = np.meshgrid(*[np.cos(np.linspace(np.pi, 0, 61))] * 2, indexing="ij")
    traces = []
    for bound, opacity in zip(bounds, (0.24, 0.11), strict=False):
        rings = {"z": _lines(-0.8, 0.9, 0.2, colour(bound))}
        look = {**_all_in(colour(bound)), "opacity": opacity, "contours": rings, "lighting": _UNLIT}
        traces += [_sheet(a, b, side(a, b), **look) for side in (bound.lower, bound.upper)]
    if triples:
        dots = {"type": "scatter3d", "mode": "markers", "marker": {"size": 1, "color": DOTS}}
        traces.append(dots | dict(zip("xyz", map(_listed, triples[1:]), strict=True)))
    return _figure(traces, -1, -1, 1, "sim(x,y)", 1, camera={"eye": {"x": 2, "y": 0.8, "z": 0.8}})


def with_point(plot: Markup, landscape: Landscape, a: float, b: float, *, as_sheets: bool) -> Markup:
    """The map's point and its two lines, with a post as long as the gap."""
    top = partial(landscape.limit, landscape.from_the_top[0]) if as_sheets else landscape.at
    along, here, value = section_points(landscape)[::2], float(top(a, b)), float(landscape.at(a, b))
    post = a, b, (here - value * bool(landscape.against), here)
    point = {
        "at": _listed(np.array([a, b, here])),
        "hairs": [_points(a, along, top(a, along)), _points(along, b, top(along, b))],
        "words": "gap " * bool(landscape.against) + fixed(value),
        "sets": ("a", "b"),
    }
    edge, core = "stroke:#1f2933;stroke-width:5.5", "stroke:#fff;stroke-width:3"
    return _marked(plot, (edge, *post), (core, *post), point=point)


def with_slice(plot: Markup, a: float) -> Markup:
    """The body's six straight edges, and its slice at sim(x,z) = a."""
    corners = np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])[[0, 1, 2, 0, 3, 1, 2, 3]]
    b = np.cos(np.linspace(np.pi, 0, 41))
    return _marked(
        plot,
        (f"stroke:{colour(BOUNDS['mult'])};stroke-width:1.3", *corners.T),
        ("stroke:var(--muted);stroke-dasharray:4 4", a, (-1, 1, 1, -1, -1), (-1, -1, 1, 1, -1)),
        ("stroke:var(--ink);stroke-width:2.4", a, np.r_[b, b[::-1]], np.r_[lower(a, b), upper(a, b[::-1])]),
    )


def _marked(plot: Markup, *lines: tuple[Any, ...], point: dict[str, Any] | None = None) -> Markup:
    """A plot with lines, each a CSS style and three coordinates, and a point. These move with no WebGL."""
    drawn = [(style, _points(*line)) for style, *line in lines]
    return tag("div", plot, data_marks=json.dumps({"lines": drawn, "point": point}, separators=(",", ":")))


def _figure(traces: list[dict[str, Any]], *box: Any, **more: Any) -> dict[str, Any]:
    scene = {**scene_of(*box), "hovermode": False, **more}
    return {"data": traces, "layout": {"scene": scene, "paper_bgcolor": "rgba(0,0,0,0)", "showlegend": False}}


def _sheet(x: Floats, y: Floats, z: Floats, **look: Any) -> dict[str, Any]:
    places = {"x": _listed(x), "y": _listed(y), "z": _listed(z)}
    return {"type": "surface", **places, "showscale": False, "lighting": _LIGHT, **look}


def _wall(axis: Floats, bottom: Floats, top: Floats, **look: Any) -> dict[str, Any]:
    """Upright around the square, between two sheets."""
    x, y, bottom, top = (
        np.r_[grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]]
        for grid in (*np.meshgrid(axis, axis), bottom, top)
    )
    grids = (np.linspace(*ends, 9).T for ends in ((x, x), (y, y), (bottom, top)))
    return _sheet(*grids, **look)


def _lines(start: float, end: float, step: float, shade: str = "white") -> dict[str, Any]:
    return {"show": True, "start": start, "end": end, "size": step, "color": shade}


def _all_in(shade: str) -> dict[str, Any]:
    return {"colorscale": [[0, shade], [1, shade]]}


def _points(*coordinates: Any) -> Any:
    return _listed(np.column_stack(np.broadcast_arrays(*coordinates)))


def _listed(values: Floats) -> Any:
    return np.where(np.isfinite(values), values.round(4), np.array(None)).tolist()
