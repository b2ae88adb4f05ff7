"""Why a new inequality is needed: 1 − sim breaks the usual one."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.drawing.markup import fixed, join, tag
from cosviz.drawing.pictures import Bars, Dial
from cosviz.sphere import arccos_distance, cosine_distance, sqrt_cosine_distance
from cosviz.widgets.controls import columns, examples, how, row, slider
from cosviz.widgets.explorer import Explorer, Table
from cosviz.widgets.settings import Number

_ROUNDING = 1e-12
_DISTANCES: dict[str, tuple[str, str, Callable[[Any, Any], Floats]]] = {
    "cosine": ("Cosine distance", "1 − sim", cosine_distance),
    "chord": ("Chord", "√(2 − 2·sim)", sqrt_cosine_distance),
    "angle": ("Angle", "in radians", arccos_distance),
}
_EXAMPLES = {
    "z halfway": {"x": 150, "y": 30, "z": 90},
    "Nearly parallel": {"x": 105, "y": 75, "z": 90},
    "Right angles": {"x": 180, "y": 0, "z": 90},
    "z far away": {"x": 150, "y": 30, "z": 270},
}


class _Sides(NamedTuple):
    direct: float
    to_z: float
    from_z: float

    @property
    def detour(self) -> float:
        return self.to_z + self.from_z

    @property
    def shortfall(self) -> float:
        """By how much the triangle inequality is broken."""
        return self.direct - self.detour if self.direct > self.detour + _ROUNDING else 0


class TriangleExplorer(Explorer):
    """Three unit vectors in a plane under three distances. `x`, `y` and `z` are directions in degrees."""

    _name = "triangle"

    x = Number(150, "x, degrees", 0, 360, step=1, unit="°")
    y = Number(30, "y, degrees", 0, 360, step=1, unit="°")
    z = Number(90, "z, degrees", 0, 360, step=1, unit="°")

    @property
    def result(self) -> dict[str, tuple[float, float]]:
        """For each distance, the direct way from x to y and the detour over z."""
        return {name: (sides.direct, sides.detour) for name, sides in self._sides.items()}

    @property
    def code(self) -> str:
        listed = "".join(f'    "{name}": cosviz.{way.__name__},\n' for name, (*_, way) in _DISTANCES.items())
        return (
            "import numpy as np\nimport cosviz\n\n"
            f"x, y, z = ([np.cos(t), np.sin(t)] for t in np.radians([{self.x}, {self.y}, {self.z}]))\n"
            f"distances = {{\n{listed}}}\n"
            "result = {name: (d(x, y), d(x, z) + d(z, y)) for name, d in distances.items()}"
        )

    @property
    def _sides(self) -> dict[str, _Sides]:
        x, y, z = map(_direction, (self.x, self.y, self.z))
        starts, ends = np.array([x, x, z]), np.array([y, z, y])
        return {name: _Sides(*way(starts, ends).tolist()) for name, (*_, way) in _DISTANCES.items()}

    def _body(self) -> Markup:
        sides = self._sides
        degrees = {"x": self.x, "y": self.y, "z": self.z}
        vectors = [(name, angle, *_direction(angle)) for name, angle in degrees.items()]
        where = ", ".join(f"{name} at {angle:g}°" for name, angle in degrees.items())
        circle = self._figure(
            "vectors",
            "Drag x, y and z",
            _dial(degrees),
            "In a metric, the direct way from x to y is never longer than the detour over z.",
            lambda: (("vector", "degrees", "d1", "d2"), vectors),
            saved_as=f"Three directions: {where}",
        )
        bars = self._figure(
            "distances",
            "The direct way and the detour",
            _bars(sides),
            _meaning(sides["cosine"]),
            self._numbers,
            saved_as=f"The direct way and the detour, for {where}",
        )
        return join(
            self._part("examples", examples, _EXAMPLES),
            columns(circle, bars, widths="5fr 6fr"),
            row(slider(self, name) for name in degrees),
        )

    def _numbers(self) -> Table:
        rows = [(name, *sides) for name, sides in self._sides.items()]
        return ("distance", "x to y", "x to z", "z to y"), rows


def _direction(degrees: float) -> Floats:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def _dial(degrees: Mapping[str, float]) -> Dial:
    """The settings run anticlockwise from the right, and a dial clockwise from the top."""
    dial = Dial(size=(400, 300), description="Three unit vectors x, y and z on a circle")
    x, y, z = (90 - angle for angle in degrees.values())
    dial.region([x, y, z], 1)
    for ends, colour in (([x, y], "blue"), ([x, z], "x"), ([z, y], "y")):
        dial.curve(ends, 1, colour=colour)
    for name, angle in degrees.items():
        dial.arm(90 - angle, colour="grey", width=1, dashed=True)
        dial.handle(90 - angle, to=lambda turn, name=name: {name: 90 - turn}, label=name)  # type: ignore[misc]
    return dial


def _bars(triangles: Mapping[str, _Sides]) -> Bars:
    """For each distance, the direct way above the detour. Each pair is scaled to its longer bar."""
    bars = Bars(width=460, row=40, size=14, description="The direct way and the detour")
    for name, sides in triangles.items():
        (title, formula, _), longest = _DISTANCES[name], max(sides.direct, sides.detour, _ROUNDING)
        words, tone = ("✗ broken", "warning") if sides.shortfall else ("✓ holds", "good")
        verdict = tag(f"tspan.cv-strong.cv-{tone}.cosviz-verdict-{name}", words, dx=12)
        direct, detour = (
            tag(f"tspan.cosviz-{way}-{name}", fixed(getattr(sides, way))) for way in ("direct", "detour")
        )
        bars.bar(join(tag("tspan.cv-strong", title), f", {formula}: x → y"), sides.direct / longest, direct)
        bars.bar(join("x → z → y", verdict), sides.to_z / longest, detour, colour="x")
        bars.part(sides.to_z / longest, sides.detour / longest, colour="y")
        bars.height += 14
    return bars


def _meaning(cosine: _Sides) -> Markup:
    if not (shortfall := cosine.shortfall):
        return join(
            "Here even 1 − sim keeps the rule. ", how("To break it, put z on the short arc between x and y.")
        )
    return join(
        "Under 1 − sim the detour is ",
        tag("b", fixed(shortfall) if shortfall >= 0.001 else "a little", " shorter"),
        " than the direct way, so it is no metric: an index that took it for one would lose neighbours.",
    )
