"""How a mark looks, and words in the colour of the mark that they name."""

import re
from functools import lru_cache, partial
from html import escape
from typing import Any, TypeAlias, TypedDict, Unpack

from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing import theme
from cosviz.drawing.markup import join

Colour: TypeAlias = str | Bound | None

# Each is a class in drawings.css, with a shade for either theme.
COLOURS = (
    *("x", "y", "z", "blue", "orange", "green", "red", "purple", "grey"),
    *("pruned", "undecided", "evaluated", "found", "missed"),
)
# Unicode keeps these three for a program's own use, so a coloured word can pass through an f-string.
_OPEN, _WORDS, _CLOSE = "\ufdd0\ufdd1\ufdd2"
_COLOURED = re.compile(f"{_OPEN}([\\w -]*)(#[0-9a-fA-F]+)?{_WORDS}([^{_OPEN}]*?){_CLOSE}")
_SIGNS = re.compile(f"{_OPEN}[\\w #-]*{_WORDS}|[{_OPEN}{_WORDS}{_CLOSE}]")
_HEX = re.compile("#(?:[0-9a-fA-F]{3}){1,2}")


class Style(TypedDict, total=False):
    """What every mark takes. `width` is a line's, `label` names it in the legend, and `classes` are CSS."""

    colour: Colour
    width: float
    dashed: bool
    opacity: float
    label: str
    classes: str


def look(kind: str, style: Style, rules: str = "") -> str:
    """The attributes of a shape that has the classes `kind`, in that style."""
    try:
        return _look(kind, rules, **style)
    except TypeError:  # a value that is no key of a cache, and so no style either
        return _look.__wrapped__(kind, rules, **style)


@lru_cache(maxsize=512)
def _look(kind: str, rules: str, /, **style: Unpack[Style]) -> str:
    if unknown := style.keys() - Style.__optional_keys__:
        raise ValueError(f"a mark takes no {min(unknown)!r}, but {', '.join(Style.__annotations__)}")
    colour = style.get("colour")
    colour = BOUNDS.get(colour, colour) if isinstance(colour, str) else colour
    name, shade = _tone(colour)
    if shade:
        rules += f"--tone:{shade};"
    if isinstance(colour, Bound) and "dashed" not in style and "cv-stroke" in kind:
        rules += f"stroke-dasharray:{theme.dash(colour).replace('solid', 'none')};"
    if "width" in style:
        rules += f"stroke-width:{style['width']:g};"
    if "opacity" in style:
        rules += f"opacity:{style['opacity']:g};fill-opacity:1;"
    classes = " ".join(filter(None, (kind, name, "cv-dashed" * style.get("dashed", 0), style.get("classes"))))
    return f'class="{escape(classes)}"' + f' style="{rules}"' * bool(rules)


def coloured(words: object, colour: Colour = "z", *, classes: str = "") -> str:
    """Bold words in a mark's colour, to go into a sentence, a title or a picture's text."""
    name, shade = _tone(BOUNDS.get(colour, colour) if isinstance(colour, str) else colour)
    return f"{_OPEN}{f'{name} {classes}'.strip()}{shade}{_WORDS}{plain(words)}{_CLOSE}"


def plain(words: object) -> str:
    """The words without their colours."""
    text = str(words)
    return _SIGNS.sub("", text) if _OPEN in text or _CLOSE in text else text


def written(words: Any) -> Markup:
    """The words as HTML, in which those that are `coloured` are bold."""
    return Markup(escaped(words, "b"))


def escaped(words: Any, element: str) -> str:
    """The words as the text of markup, with an `element` around each that is `coloured`."""
    text = str(join(words)) if isinstance(words, Markup | tuple | list) else escape(str(words), quote=False)
    return _COLOURED.sub(partial(_wrapped, element), text) if _OPEN in text else text


def _wrapped(element: str, match: re.Match[str]) -> str:
    classes, shade, text = match.groups()
    tone = f' style="--tone:{shade}"' if shade else ""
    return f'<{element} class="cv-word {classes}"{tone}>{text}</{element}>'


def _tone(colour: Colour) -> tuple[str, str]:
    """A class, or else a shade."""
    if colour is None:
        return "", ""
    if isinstance(colour, Bound):
        return "", theme.colour(colour)
    if isinstance(colour, str) and colour in COLOURS:
        return f"cv-{colour}", ""
    if isinstance(colour, str) and _HEX.fullmatch(colour):
        return "", colour
    raise ValueError(f"{colour!r} is no colour; use a bound, a code such as #1f77c4, or {', '.join(COLOURS)}")


def by_letter(letter: object, style: Style) -> Style:
    """x, y and z have their own colours."""
    return {"colour": str(letter), **style} if letter in ("x", "y", "z") else style
