"""HTML and SVG from Python values. A plain string is always text; only a `Markup` is taken as markup."""

from functools import cache
from html import escape
from typing import Any, SupportsFloat

from markupsafe import Markup

_VOID = frozenset({"br", "img", "input"})


def tag(name: str, /, *children: Any, **attributes: Any) -> Markup:
    """`tag("p.note", "a < b", data_kind="x")` is `<p class="note" data-kind="x">a &lt; b</p>`.

    Children may be nested in lists and generators. None and False are left out, as children and attributes.
    """
    element, classes = _element_and_classes(name)
    if more := attributes.pop("classes", None):
        classes = f"{classes} {escape(more)}".strip()
    opening = f'<{element} class="{classes}"' if classes else f"<{element}"
    for key, value in attributes.items():
        if value is None or value is False:
            continue
        text = f"{value:.6g}" if isinstance(value, float) else "" if value is True else escape(str(value))
        opening += f' {key.replace("_", "-")}="{text}"'
    return str.__new__(
        Markup, f"{opening}/>" if element in _VOID else f"{opening}>{_text(children)}</{element}>"
    )


def join(*children: Any) -> Markup:
    return Markup(_text(children))


def fixed(value: SupportsFloat, digits: int = 3) -> str:
    """A number with a set count of decimals and a real minus sign, and never "−0.000"."""
    return f"{float(value):z.{digits}f}".replace("-", "−")


def percent(share: float) -> str:
    """A share in percent, with as many decimals as it takes not to show "almost all" as all."""
    digits = next((digits for digits in (1, 2, 3) if round(share * 100, digits) < 100), 0)
    return f"{share:.{digits}%}"


def _text(children: Any) -> str:
    pieces = []
    for child in children:
        if isinstance(child, Markup):
            pieces.append(child)
        elif isinstance(child, str | int | float) and child is not False:
            pieces.append(escape(str(child), quote=False))  # type: ignore[arg-type]
        elif hasattr(child, "__html__"):
            pieces.append(child.__html__())
        elif child is not None and child is not False:
            pieces.append(_text(child))  # type: ignore[arg-type]
    return "".join(pieces)


@cache
def _element_and_classes(name: str) -> tuple[str, str]:
    element, *classes = name.split(".")
    return element, " ".join(classes)


def short(value: float) -> str:
    """A given number, with no more digits than it has."""
    return f"{value:zg}".replace("-", "−")


def shown(value: float) -> str:
    """A computed number, to three decimals."""
    return (f"{value:z.3f}" if abs(value) < 1e6 else f"{value:.3g}").replace("-", "−").replace("inf", "∞")
