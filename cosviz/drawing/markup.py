"""HTML and SVG from Python values. A plain string is always text; only a `Markup` is taken as markup."""

import re
from functools import cache
from html import escape
from typing import Any, SupportsFloat

from markupsafe import Markup

_NUMBERS = (int, float)
_VOID = frozenset({"br", "img", "input"})


def tag(name: str, /, *children: Any, **attributes: Any) -> Markup:
    """`tag("p.note", "a < b", data_kind="x")` is `<p class="note" data-kind="x">a &lt; b</p>`.

    Children may be nested in lists and generators. None and False are left out, as children and attributes.
    """
    element, classes = _element_and_classes(name)
    if more := attributes.pop("classes", None):
        classes = f"{classes} {_escaped(more)}" if classes else _escaped(more)
    opening = f'<{element} class="{classes}"' if classes else f"<{element}"
    for key, value in attributes.items():
        if isinstance(value, float):
            opening += f' {key.replace("_", "-")}="{value:.6g}"'
        elif value is not None and value is not False:
            opening += f' {key.replace("_", "-")}="{"" if value is True else _escaped(str(value))}"'
    if element in _VOID:
        return str.__new__(Markup, f"{opening}/>")
    return str.__new__(Markup, f"{opening}>{_text(children) if children else ''}</{element}>")


def join(*children: Any) -> Markup:
    return str.__new__(Markup, _text(children))


def fixed(value: SupportsFloat, digits: int = 3) -> str:
    """A number with a set count of decimals and a real minus sign, and never "−0.000"."""
    return f"{float(value):z.{digits}f}".replace("-", "−")


def percent(share: float) -> str:
    """A share in percent, with as many decimals as it takes not to show "almost all" as all."""
    digits = next((digits for digits in (1, 2, 3) if round(share * 100, digits) < 100), 0)
    return f"{share:.{digits}%}"


def _text(children: Any) -> str:
    pieces: list[str] = []
    for child in children:
        if isinstance(child, str):
            pieces.append(child if isinstance(child, Markup) else escape(child, quote=False))
        elif child is None or child is False:
            continue
        elif isinstance(child, _NUMBERS):
            pieces.append(str(child))
        else:
            pieces.append(child.__html__() if hasattr(child, "__html__") else _text(child))
    return "".join(pieces)


def _escaped(text: str) -> str:
    """Looking first is quicker, since most attributes are numbers and names."""
    return escape(text) if '"' in text or "&" in text or "<" in text or ">" in text or "'" in text else text


@cache
def _element_and_classes(name: str) -> tuple[str, str]:
    element, *classes = name.split(".")
    return element, " ".join(classes)


def with_minus(words: str) -> str:
    """Words in which a hyphen that starts a number is a real minus sign."""
    return re.sub(r"(?<![\w)\]°%-])-(?=\.?\d)", "−", words)


def short(value: float) -> str:
    """A given number, with no more digits than it has."""
    return f"{value:zg}".replace("-", "−")


def shown(value: float) -> str:
    """A computed number, to three decimals."""
    return (f"{value:z.3f}" if abs(value) < 1e6 else f"{value:.3g}").replace("-", "−").replace("inf", "∞")
