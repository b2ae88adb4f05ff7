"""Controls as plain HTML. Their data attributes tell browser/gestures.js what to report."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from cosviz.drawing.markup import tag
from cosviz.widgets.panel import Panel


def slider(
    panel: Panel, name: str, *, low: float | None = None, high: float | None = None, play: float = 0
) -> Markup:
    """A slider with a box to type in. `play` adds a button that runs that many steps a second."""
    setting: Any = panel._settings[name]
    high = setting.high if high is None else high
    low = setting.low if low is None else low
    shared = {"data_set": name, "value": setting.format(min(getattr(panel, name), high))}
    return tag(
        "div.cv-control.cv-slider",
        tag("span.cv-label", setting.label),
        play > 0 and tag("button.cv-play", type="button", data_play=name, data_rate=play, aria_label="Play"),
        tag("input", type="range", min=low, max=high, step=setting.step, aria_label=setting.label, **shared),
        tag("input", aria_label=f"{setting.label}, typed", **shared, **_box_for(setting)),
    )


def field(panel: Panel, name: str, *, wide: bool = False, **attributes: Any) -> Markup:
    """A box for a number or a line of text, reported on Enter and on leaving it."""
    setting: Any = panel._settings[name]
    box = tag(
        "input", data_set=name, value=setting.format(getattr(panel, name)), **(_box_for(setting) | attributes)
    )
    return tag(
        "label.cv-control", tag("span.cv-label", setting.label), box, classes="cv-wide" if wide else None
    )


def select(panel: Panel, name: str) -> Markup:
    """A drop-down list for a Choice."""
    setting, options = _options(panel, name)
    reasons = {text: setting.why_not(text) for text, _, _ in options}
    items = (
        tag(
            "option",
            words,
            (why := reasons[text]) and f" ({why})",
            value=text,
            selected=chosen,
            disabled=bool(why),
        )
        for text, words, chosen in options
    )
    return tag("label.cv-control", tag("span.cv-label", setting.label), tag("select", items, data_set=name))


def switch(panel: Panel, name: str) -> Markup:
    """A row of buttons for a Choice with few options."""
    setting, options = _options(panel, name)
    buttons = (preset(words, chosen=chosen, **{name: text}) for text, words, chosen in options)
    group = tag("div.cv-switch", buttons, role="group", aria_label=setting.label)
    return tag("div.cv-control", tag("span.cv-label", setting.label), group)


def checkbox(panel: Panel, name: str) -> Markup:
    box = tag("input", type="checkbox", data_set=name, checked=getattr(panel, name))
    return tag("label.cv-control.cv-checkbox", box, panel._settings[name].label)


def button(words: Any, action: str, *arguments: Any, primary: bool = False, **attributes: Any) -> Markup:
    """A button that calls one of the panel's actions."""
    return tag(
        "button.cv-primary" if primary else "button",
        words,
        type="button",
        data_action=action,
        data_arguments=json.dumps(arguments),
        **attributes,
    )


def preset(words: Any, /, *, chosen: bool | None = None, **settings: Any) -> Markup:
    """A button that sets several settings at once."""
    pressed = None if chosen is None else str(chosen).lower()
    return button(words, "set", {name: str(value) for name, value in settings.items()}, aria_pressed=pressed)


def examples(presets: Mapping[str, Mapping[str, Any]], **shared: Any) -> Markup:
    """A row of presets. Each starts from the `shared` settings."""
    buttons = (preset(words, **{**shared, **settings}) for words, settings in presets.items())
    return row(tag("span.cv-label", "Try"), buttons)


def row(*controls: Any) -> Markup:
    """Controls side by side, wrapping where there is no room."""
    return tag("div.cv-row", controls)


def columns(*cells: Any, widths: str = "") -> Markup:
    """Equal columns, or as `widths` says ("2fr 3fr"); one above the other on a narrow screen."""
    return tag("div.cv-columns", cells, style=f"--widths:{widths or f'repeat({len(cells)},1fr)'}")


def statistic(label: str, value: Any, note: Any = None, *, classes: str | None = None) -> Markup:
    """One number, large, with its name."""
    return tag(
        "div.cv-statistic",
        tag("span.cv-label", label),
        tag("b", value, classes=classes),
        note and tag("small", note),
    )


def note(*words: Any, kind: str = "plain") -> Markup:
    """A sentence set apart. `kind` is "plain", "good" or "warning"."""
    return tag("p.cv-note", words, data_kind=kind, role="status")


def keys(meanings: Mapping[str, Any]) -> Markup:
    """A legend, which is saved with the figure that holds it. It maps a mark's classes to its meaning.

    The mark is a dot in the classes' `--tone`; "cv-as-line", "cv-as-area" and "cv-as-ring" change its shape.
    """
    return tag("span.cv-keys", (tag("span.cv-key", words, classes=mark) for mark, words in meanings.items()))


def how(*words: Any) -> Markup:
    """The part of a caption that says what to do, which a saved figure leaves out."""
    return tag("span.cv-how", words)


def prose(heading: str, *paragraphs: Any) -> Markup:
    """What a figure is about, to stand before it. It is left out while presenting."""
    return tag("div.cv-prose", tag("h2", heading), (tag("p", words) for words in paragraphs))


def table(description: str, header: Sequence[Any], rows: Iterable[Iterable[Any]]) -> Markup:
    """A table that scrolls sideways where it does not fit."""
    head = tag("thead", tag("tr", (tag("th", cell, scope="col") for cell in header)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in cells)) for cells in rows))
    return scrolling(description, tag("table", head, body))


def scrolling(description: str, *content: Any) -> Markup:
    return tag("div.cv-scroll", content, tabindex=0, role="group", aria_label=description)


def code_box(description: str, code: str, classes: str = "") -> Markup:
    return tag("pre", code, classes=classes, tabindex=0, role="group", aria_label=description)


def _box_for(setting: Any) -> dict[str, Any]:
    """Numbers get a text box too: a browser's number box drops the comma of 22,5 before anyone sees it."""
    box = {"type": "text", "spellcheck": "false"}
    if not hasattr(setting, "step"):
        return box
    # An iPhone's number pad has no minus.
    return box | {"data_number": True, "autocomplete": "off", "inputmode": setting.low >= 0 and "decimal"}


def _options(panel: Panel, name: str) -> tuple[Any, list[tuple[str, str, bool]]]:
    setting: Any = panel._settings[name]
    current = getattr(panel, name)
    folded_away = setting.options() if getattr(panel, "forms", False) else {}
    options = {**folded_away, **setting.options(current)}.items()
    return setting, [(setting.format(value) or "", words, value == current) for value, words in options]
