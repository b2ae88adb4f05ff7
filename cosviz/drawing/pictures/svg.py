"""The SVG elements that marks are made of, as plain strings: a drag writes a hundred of them at each step.

A `look` is the attributes that `style.look` gives. That and `style.escaped` are how a user's text gets in.
"""

from typing import TypeAlias

from cosviz.drawing.markup import with_minus
from cosviz.drawing.pictures.style import escaped

Point: TypeAlias = tuple[float, float]

MUTED = 'class="cv-muted"'


def path(d: str, look: str) -> str:
    return f'<path {look} d="{d}"/>'


def text(left: float, top: float, words: object, look: str = "", anchor: str = "middle") -> str:
    words = with_minus(words) if type(words) is str and "-" in words else words
    return (
        f'<text {look} x="{left:.1f}" y="{top:.1f}" text-anchor="{anchor}">{escaped(words, "tspan")}</text>'
    )


def group(left: float, top: float, shapes: str, look: str = "", degrees: float = 0) -> str:
    """The shapes with their origin at that place, and turned clockwise."""
    turned = f" rotate({degrees:.1f})" if degrees else ""
    return f'<g {look} transform="translate({left:.1f} {top:.1f}){turned}">{shapes}</g>'


def box(left: float, top: float, width: float, height: float) -> str:
    """The attributes of a rectangle, an image or an inner SVG."""
    return f'x="{left:g}" y="{top:g}" width="{width:g}" height="{height:g}"'
