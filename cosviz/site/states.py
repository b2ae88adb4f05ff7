"""The settings in which the export visits a panel, for the results and the files that those need."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from html import unescape
from typing import Any

from cosviz.widgets.panel import Panel
from cosviz.widgets.settings import Choice, Flag, Integer

_MOST_VALUES = 20
_PRESET = re.compile(r'data-action="set" data-arguments="([^"]*)"')


def finished_view(panel: Panel) -> dict[str, Any]:
    view = panel._first_view({})
    while panel._unfinished():
        for task in panel._tasks:
            task.finish()
        view = panel._first_view({})
    return view


def texts_of(panel: Panel) -> dict[str, str]:
    """The settings that a link can hold."""
    texts = {name: panel._text(name) for name, setting in panel._settings.items() if setting.in_link}
    return {name: text for name, text in texts.items() if text is not None}


def restore(panel: Panel, texts: Mapping[str, str]) -> None:
    """Take on what a later cell, or a link to a widget, had set at export."""
    if changed := {name: text for name, text in texts.items() if text != panel._text(name)}:
        panel._set(changed)


def presets_in(html: str) -> list[dict[str, str]]:
    """The settings that each button of a view sets."""
    return [json.loads(unescape(arguments))[0] for arguments in dict.fromkeys(_PRESET.findall(html))]


def tour(panel: Panel, html: str) -> list[dict[str, str]]:
    """Draw the panel in each state, and give those in which that worked, beginning with the present one."""
    start, visited = panel._values(), [texts_of(panel)]
    for settings in _states(panel, html):
        with suppress(Exception):  # the visitor who goes there is told why
            panel.set(**settings)
            finished_view(panel)
            visited.append(texts_of(panel))
        panel.set(**start)
    return visited


def _states(panel: Panel, html: str) -> Iterator[Mapping[str, Any]]:
    """Where a button of the first view leads, what the panel names, and each choice of an author's figure."""
    for texts in presets_in(html):
        yield {name: panel._settings[name].parse(str(text)) for name, text in texts.items()}
    yield from getattr(panel, "_export_states", tuple)()
    if not type(panel).__module__.startswith("cosviz.explorers."):
        for name, setting in panel._settings.items():
            if isinstance(setting, Flag):
                yield {name: not getattr(panel, name)}
            elif isinstance(setting, Choice):
                yield from ({name: option} for option in setting.options())
            elif isinstance(setting, Integer) and setting.high - setting.low < _MOST_VALUES:
                yield from ({name: value} for value in range(int(setting.low), int(setting.high) + 1))
