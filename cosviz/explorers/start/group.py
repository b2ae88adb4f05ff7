"""Figure 6: a whole group is skipped if its band around z misses the cap around x."""

import math
from functools import cache
from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Chart, Globe, Integer, coloured, explorer
from cosviz.explorers.start.shared import X, Z, angle, cos, decimals, known, large

_Z = "Cairo, EG"
# In degrees: the band's edges and the cap's radius.
_INNER, _OUTER, _CAP = 26, 40, 12


@cache
def _group() -> tuple[Any, Any]:
    """North and east at z, and z, as rows; and the cities in the band."""
    cities = cosviz.load("cities")
    z = cities.vectors[cities.labels.index(_Z)]
    east = np.cross((0, 0, 1), z) / math.hypot(z[0], z[1])
    to_z = cities.vectors @ z
    return np.array([np.cross(z, east), east, z]), cities.vectors[
        (cos(_OUTER) <= to_z) & (to_z <= cos(_INNER))
    ]


def _nearer_edge(to_z: int) -> int:
    """Or x's own angle, if x is within the band."""
    return min(max(to_z, _INNER), _OUTER)


@explorer(
    f"Drag {X} across the band",
    angle=Integer(62, "Angle from z to x", 8, 70),
    bearing=Integer(130, "Bearing from z to x", 0, 360, step=2),
)
def group(angle: int, bearing: int) -> Any:
    """A group is skipped if its band around z misses the cap around x"""
    edge, size = _nearer_edge(angle), f"{len(_group()[1]):,}"
    gap, ceiling = abs(angle - edge) - _CAP, float(cosviz.upper(cos(angle), cos(edge)))

    chart = Chart((0, 90), x_label="angle from z", x_ticks=(0, 30, 60, 90), x_unit="°", size=(340, 156))
    chart.text(
        0,
        0.92,
        f"{large('Skip' if gap > 0 else 'Look inside', name='verdict')} {size} cities",
        anchor="start",
    )
    chart.band((_INNER, _OUTER), 0, 0.6, colour="y")
    for words, low, high, y, colour in (
        ("band", _INNER, _OUTER, 0.54, "y"),
        ("cap", max(angle - _CAP, 0), angle + _CAP, 0.22, "x"),
    ):
        chart.intervals(low, high, y, size=22, colour=colour)
        chart.text((low + high) / 2, y, words, classes="cv-on-bar")
    if gap > 0:  # the angle whose cosine is the upper bound
        chart.curve(
            (angle - math.copysign(_CAP, angle - edge), edge), 0.22, colour="z", dashed=True, width=1.5
        )
        chart.curve((angle, edge), 0.43)
        chart.text((angle + edge) / 2, 0.54, f"{gap + _CAP}°", colour="blue")
        chart.point(angle, 0.43, "x", size=20)

    band, cap = coloured("band", "y"), coloured("cap", "x")
    most = f"cos\u00a0{gap + _CAP}° = {known(decimals(ceiling, 3), 'ceiling')}"
    threshold = f"the threshold cos\u00a0{_CAP}° = {coloured(decimals(cos(_CAP), 3), 'x')}"
    sentence = (
        f"The {cap} misses the {band}: the upper bound for all its cities is {most}, below {threshold}. "
        f"One comparison, of {X} with {Z}, rules out all {size}."
        if gap > 0
        else f"The {cap} {'overlaps' if gap else 'touches'} the {band}: the upper bound for its cities is "
        f"{most}, which reaches {threshold}. The group cannot be skipped."
    )
    numbers: dict[str, float] = {"x to z": angle, "band from": _INNER, "band to": _OUTER, "cap radius": _CAP}
    numbers |= {"upper bound": ceiling, "threshold": cos(_CAP)}
    return _globe(angle, bearing, is_skipped=gap > 0), chart, sentence, numbers


class GroupExplorer(group):  # type: ignore[misc, valid-type]
    """Drag x towards a band of cities. Settings, in degrees: x's `angle` to z, and its `bearing` from z."""

    @property
    def result(self) -> float:
        """The most that a member's similarity to x can be."""
        return super().result["upper bound"]

    @property
    def code(self) -> str:
        return (
            "import numpy as np\n\nimport cosviz\n\n"
            f"a, lo, hi = np.cos(np.radians([{self.angle}, {_OUTER}, {_INNER}]))\n"
            "result = cosviz.upper(a, np.clip(a, lo, hi))"
        )


def _globe(to_z: int, bearing: int, *, is_skipped: bool) -> Globe:
    """z is in the middle, so a distance from the middle stands for an angle to z."""
    axes, members = _group()
    z, out = axes[2], cos(90 - to_z)
    x = (out * cos(bearing), out * cos(90 - bearing), cos(to_z)) @ axes

    def settings(point: Any) -> dict[str, float]:
        north, east, up = axes @ point
        return {"angle": angle(min(up, 1)), "bearing": math.degrees(math.atan2(east, north))}

    words = f"A band of cities around z, which is {_Z}, and the cap around x"
    globe = Globe(math.degrees(math.atan2(z[1], z[0])), 90 - angle(z[2]), earth=True, description=words)
    globe.band(z, _INNER, _OUTER, colour="y")
    globe.dots(members, size=2.5 if is_skipped else 3, colour="grey" if is_skipped else "y")
    globe.cap(x, _CAP, colour="x")
    globe.handle(x, to=settings, label="x", classes="cv-bare")
    globe.point(z, "z", size=22)
    return globe
