"""A knob in a picture, and the settings that its position stands for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from cosviz.drawing.pictures import svg
from cosviz.drawing.pictures.style import Style, by_letter, look, plain

Settings: TypeAlias = Mapping[str, Any]

_KNOB = '<circle class="cv-reach" r="24"/><circle class="cv-knob" r="13"/>'


@dataclass
class Handle:
    """`at` gives the settings for a position in the drawing.

    The arrow keys step the settings in `keys`, or else whichever `at` gives. `area` is what can be pressed
    to make it jump. If it `goes_round`, so do the setting `angle` and any whose range is a whole turn.
    """

    left: float
    top: float
    label: str
    at: Callable[[float, float], Settings | None]
    style: Style
    keys: Sequence[str] | None = None
    area: str = ""
    goes_round: bool = False
    angle: str | None = None
    stem: str = ""
    snaps: bool = True  # or else a drag keeps one decimal, whatever the keys step by

    @property
    def name(self) -> str:
        """The label, unless that is only a sign."""
        return plain(self.label).strip("↔↕+")

    def wraps(self, name: str, span: float) -> bool:
        return self.goes_round and (name == self.angle or span == 360)

    def shifted(self, way: svg.Point, units: float) -> svg.Point:
        return self.left + units * way[0], self.top + units * way[1]

    def knob(self, attributes: str = "") -> str:
        """Tests find it by its label, or by a class of its own. A label that does not fit stands above it."""
        style = by_letter(self.label, self.style)
        name = "-".join(self.name.split()) or next(iter(self.keys or ["knob"]))
        kind = "cv-handle" + f" cosviz-handle-{name}" * ("cosviz-handle-" not in style.get("classes", ""))
        down, classes = (4.5, "") if len(self.label) <= 2 else (-21, "cv-word cv-halo")
        letter = svg.text(0, down, plain(self.label), f'class="{classes}" aria-hidden="true"')
        stem = self.stem and svg.group(
            self.left, self.top, self.stem, look("cv-stem", {"colour": style.get("colour")})
        )
        return svg.group(self.left, self.top, _KNOB + letter, f"{look(kind, style)} {attributes}") + stem


def bound_to(names: Sequence[str | None], to: Callable[..., Settings | None] | None) -> Callable[..., Any]:
    """From a handle's coordinates to settings: by `to`, or else each to the setting that is named for it."""
    if to is None and not any(names):
        raise ValueError('a handle needs the name of the setting that it moves, as in x="b", or `to`')
    return to or (lambda *values: {name: value for name, value in zip(names, values, strict=True) if name})
