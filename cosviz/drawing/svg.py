"""The SVG elements that every drawing is made of."""

from typing import Any, TypeAlias

from markupsafe import Markup

from cosviz.drawing.markup import tag

Point: TypeAlias = tuple[float, float]


def canvas(width: float, height: float, description: str, *children: Any, **attributes: Any) -> Markup:
    """An SVG that scales with its column. `description` is what a screen reader says.

    Its text never shrinks below 11 px: on a phone, 460 units across leave each letter 14.5 units high.
    """
    box = f"0 0 {width:g} {height:g}"
    attributes["style"] = f"--width:{width:g};--height:{height:g};{attributes.get('style', '')}"
    return tag("svg.cv-drawing", children, viewBox=box, role="group", aria_label=description, **attributes)


def line(x1: float, y1: float, x2: float, y2: float, classes: str = "cv-rule", **attributes: Any) -> Markup:
    return tag("path", d=f"M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}", classes=classes, **attributes)


def text(
    x: float, y: float, content: Any, classes: str = "", anchor: str = "middle", **attributes: Any
) -> Markup:
    return tag("text", content, x=float(x), y=float(y), classes=classes, text_anchor=anchor, **attributes)
