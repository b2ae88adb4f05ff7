"""Pictures in a panel: their large layers are sent only when they change, and their handles move settings."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

from markupsafe import Markup

from cosviz.drawing.markup import join, short, tag
from cosviz.drawing.pictures.handle import Handle
from cosviz.drawing.pictures.picture import Picture
from cosviz.drawing.pictures.style import plain
from cosviz.drawing.pictures.svg import Point
from cosviz.drawing.plot_data import numbers_of
from cosviz.drawing.theme import in_our_look
from cosviz.widgets.panel import Panel, action
from cosviz.widgets.settings import Integer, Number

_LARGE_LAYER = 700  # characters
_UNITS_PER_KEY = 5
_MOST_STEPS_AROUND = 100  # Home and End ask for more


class PicturePanel(Panel):
    def __init__(self, **settings: Any) -> None:
        self._handles: dict[str, Handle] = {}
        super().__init__(**settings)

    def _picture(self, name: str, picture: Any, says: str = "") -> Markup:
        """A picture or a plotly figure, for the view. Those of a list stand side by side, of a tuple stacked.

        Call it for every view, and never inside a memo: it is what makes the handles answer.
        A screen reader hears what the picture `says` after each step of one.
        """
        if isinstance(picture, Markup) or picture is None or picture is False:
            return picture or Markup()
        if isinstance(picture, list | tuple):
            several = (self._picture(f"{name}-{at}", each, says) for at, each in enumerate(picture))
            return tag("div.cv-several", several) if isinstance(picture, list) else join(several)
        if hasattr(picture, "to_plotly_json"):
            return self._plot(name, in_our_look, picture)
        if not isinstance(picture, Picture):
            raise ValueError(f"a picture is a Chart, Dial, Globe, Bars or plotly figure, not {picture!r:.50}")
        layers = picture.layers
        for place, layer in enumerate(layers):
            if len(layer) > _LARGE_LAYER:
                self._parts[part := f"{name} {place}"] = layer
                layers[place] = f'<g data-part="{part}"></g>'
        knobs = [self._knob(f"{name}:{place}", handle, says) for place, handle in enumerate(picture.handles)]
        return picture.markup(layers, knobs)

    def _knob(self, key: str, handle: Handle, says: str) -> str:
        self._handles[key] = handle
        moved: list[Any] = [(self._settings[name], getattr(self, name)) for name in self._stepped_by(handle)]
        label = ", ".join(filter(None, (handle.name, *(each.label for each, _ in moved)))) or "Handle"
        spoken = "; ".join(
            filter(None, (*(f"{each.label} is {short(at)}" for each, at in moved), plain(says)))
        )
        low, high, now = (moved[0][0].low, moved[0][0].high, moved[0][1]) if moved else (0, 1000, handle.left)
        drag = f'data-drag="{key}"'
        knob = handle.knob(
            f'{drag * (not handle.area)} data-step="{key}" tabindex="0" role="slider" '
            f'aria-label="{escape(label)}" aria-valuemin="{low}" aria-valuemax="{high}" '
            f'aria-valuenow="{now:.6g}"' + f' aria-valuetext="{escape(spoken)}"' * bool(spoken)
        )
        return f"<g {drag}>{handle.area}{knob}</g>" if handle.area else knob

    def _stepped_by(self, handle: Handle) -> Sequence[str]:
        """The numbers among the settings that a handle moves."""
        if handle.keys is None:
            handle.keys = list(handle.at(handle.left, handle.top) or ())
        if unknown := set(handle.keys) - self._settings.keys():
            raise ValueError(
                f"a handle moves {min(unknown)!r}, but the settings are {', '.join(self._settings)}"
            )
        return [name for name in handle.keys if isinstance(self._settings[name], Number | Integer)]

    def _handle(self, key: str) -> Handle:
        if key not in self._handles:
            self._draw()
        if key not in self._handles:
            raise ValueError("That handle is no longer there.")
        return self._handles[key]

    @action
    def _move(self, key: str, left: float, top: float) -> None:
        if not math.isfinite(left + top):
            raise ValueError(f"({left}, {top}) is no position")
        self.set(**self._settings_at(self._handle(key), left, top))

    @action
    def _step_handle(self, key: str, direction: str, steps: int) -> None:
        """An arrow key takes a step in whichever setting moves the knob its way."""
        handle = self._handle(key)
        sign = -1 if steps < 0 else 1
        way = (sign, 0) if direction == "horizontal" else (0, -sign)
        if not (names := self._stepped_by(handle)):
            self._move(key, *handle.shifted(way, _UNITS_PER_KEY * min(abs(steps), 10)))
            return
        is_to_the_end = abs(steps) > _MOST_STEPS_AROUND
        found = None if is_to_the_end else self._steepest(handle, names, way)
        name, sign = found or (names[0], sign)
        setting: Any = self._settings[name]
        value = getattr(self, name) + abs(steps) * sign * setting.step
        value = self._snapped(
            name, min(max(value, setting.low), setting.high) if is_to_the_end else value, handle
        )
        is_stuck = not is_to_the_end and (not found or value == getattr(self, name))
        if not (is_stuck and self._pushed(key, way)):
            self.set(**{name: value})

    def _steepest(self, handle: Handle, names: Sequence[str], way: Point) -> tuple[str, int] | None:
        """The setting that a drag that way changes by the most steps, and whether it rises or falls."""
        for units in (0.5, 4, 16, 48):  # a knob that jumps between stops needs a longer drag
            before, after = (handle.at(*handle.shifted(way, each)) or {} for each in (-units, units))
            changes = {}
            for name in names:
                setting: Any = self._settings[name]
                change = after.get(name, 0) - before.get(name, 0)
                goes_round = handle.wraps(name, setting.high - setting.low)
                changes[name] = (math.remainder(change, 360) if goes_round else change) / setting.step
            name = max(changes, key=lambda name: abs(changes[name]))
            if abs(changes[name]) > 1e-6:
                return name, 1 if changes[name] > 0 else -1
        return None

    def _pushed(self, key: str, way: Point) -> bool:
        """Where no step leads on, as at the top of a dial, a short drag may, if the knob follows."""
        handle, before = self._handle(key), self._values()
        here = self._settings_at(handle, handle.left, handle.top)
        for units in (2, 4, 8, 16, 24):
            there = self._settings_at(handle, *handle.shifted(way, units))
            if there != here:
                self.set(**there)
                self._draw()
                moved = self._handle(key)
                if (moved.left - handle.left) * way[0] + (moved.top - handle.top) * way[1] > 0.1:
                    return True
                self.set(**before)
        return False

    def _settings_at(self, handle: Handle, left: float, top: float) -> dict[str, Any]:
        settings = handle.at(float(left), float(top)) or {}
        return {name: self._snapped(name, value, handle) for name, value in settings.items()}

    def _snapped(self, name: str, value: Any, handle: Handle) -> Any:
        """As a slider would have it: on a step, and within the range."""
        setting = self._settings.get(name)
        if not isinstance(setting, Number | Integer):
            return value
        low, high = setting.low, setting.high
        if handle.wraps(name, high - low) and not low <= value <= high:
            value = (low + high) / 2 + math.remainder(value - (low + high) / 2, 360)
        value = min(max(value, low), high)
        return setting.snapped(value) if handle.snaps else round(value, 1)


def numbers_behind(*pictures: Any) -> tuple[Sequence[str], list[Sequence[Any]]]:
    """The numbers of whatever `_picture` takes, as one table with each picture's own columns."""
    tables = [
        numbers_behind(*each)
        if isinstance(each, list | tuple)
        else each.numbers()
        if isinstance(each, Picture)
        else numbers_of(each)
        for each in pictures
        if not isinstance(each, Markup)
    ]
    header = list(dict.fromkeys(name for names, _ in tables for name in names))
    cells = (dict(zip(names, row, strict=False)) for names, rows in tables for row in rows)
    return header, [[row.get(name, "") for name in header] for row in cells]
