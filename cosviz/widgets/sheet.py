"""A view's figures as one SVG, for a still picture or a file. browser/save.js does the like on a page."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from typing import Any
from xml.etree.ElementTree import Element, fromstring, tostring

from markupsafe import Markup

from cosviz.drawing.markup import tag
from cosviz.drawing.pictures import Picture
from cosviz.widgets.still_plots import drawings_of

_COLUMN, _MARGIN, _LINE = 460, 20, 18
_PITCH = _COLUMN + 2 * _MARGIN
_LETTER = 7.4  # a generous width, since the reader's font is not known
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def parsed(view: str) -> Element:
    # `tag` writes XML, but for these elements.
    closed = re.sub(r"<((?:br|img|input)\b[^>]*?)/?>", r"<\1/>", view)
    return fromstring(f"<div>{_NOT_IN_XML.sub(' ', closed)}</div>")


def find(parent: Element, *names: str) -> Iterator[Element]:
    """The outermost elements with one of these tags or classes, but none that is hidden or folded away."""
    for child in (each for each in parent if "hidden" not in each.attrib):
        if _is_one_of(child, names):
            yield child
        elif child.tag != "details":
            yield from find(child, *names)


def remove(root: Element, *names: str) -> None:
    """Empties the elements with one of these tags or classes, and leaves the text after them."""
    for element in [each for each in root.iter() if _is_one_of(each, names)]:
        element.tag, element.attrib, element.text, element[:] = "g", {}, None, []


def words(element: Element) -> str:
    def pieces(parent: Element) -> Iterator[str]:
        for child in parent:
            gap = " " * (child.tag not in ("b", "i", "sub", "sup"))
            inside = child.get("alttext") or "".join([child.text or "", *pieces(child)])
            yield f"{gap}{inside}{gap}{child.tail or ''}"

    return re.sub(r" (?=[.,:;)])", "", " ".join("".join([element.text or "", *pieces(element)]).split()))


def markup(element: Element) -> Markup:
    alone = deepcopy(element)
    alone.tail = None
    return Markup(tostring(alone, "unicode", short_empty_elements=False))


def draw_plots(root: Element, plots: Mapping[str, Any]) -> None:
    """`plots` has the plotly figures by their names. One in three dimensions gives no drawing."""
    for place in find(root, "cv-plot"):
        if not isinstance(figure := plots[place.attrib["data-plot"]], dict):
            place.extend([fromstring(drawing) for drawing in drawings_of(figure)])


def has_drawing(element: Element) -> bool:
    return next(find(element, "cv-drawing"), None) is not None


def sheet(root: Element, figures: Sequence[Element], head: Markup, last_line: str = "") -> Markup:
    """The figures of `root` in two columns, each with what it still has of title, legend and caption."""
    parents = {child: parent for parent in root.iter() for child in parent}
    bottoms, placed = [0.0] * min(sum(len(list(find(each, "cv-drawing"))) for each in figures), 2), []
    for figure in figures:
        span = min(len(list(find(figure, "cv-drawing"))), 2)
        column = bottoms.index(min(bottoms)) if span == 1 else 0
        top = max(bottoms[column : column + span]) + _MARGIN
        content, height = _block(figure, span, parents)
        placed.append(tag("g", content, transform=f"translate({_MARGIN + column * _PITCH} {top:.0f})"))
        bottoms[column : column + span] = [top + height] * span
    foot, bottom = _lines(last_line, len(bottoms), max(bottoms), fill="#56616d", x=_MARGIN)
    size = {"width": len(bottoms) * _PITCH, "height": round(bottom + _MARGIN / 2)}
    return tag(
        "svg",
        head,
        tag("rect", fill="white", **size),
        tag("g.cosviz-explorer", placed, foot, font_family="Helvetica, Arial, sans-serif", fill="#1f2933"),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {size['width']} {size['height']}",
        **size,
    )


def _block(figure: Element, span: int, parents: Mapping[Element, Element]) -> tuple[list[Any], float]:
    title = "".join(
        figure.get("data-saved-as") or words(each[0]) for each in find(figure, "cv-title") if len(each)
    )
    content, top = _lines(title, span, 0, font_weight="bold")
    bottoms = [top] * span
    for drawing in find(figure, "cv-drawing"):
        box, around, outer = drawing.attrib["viewBox"], [], drawing
        while (outer := parents.get(outer)) is not None:  # type: ignore[assignment]
            around.append(outer.get("class", ""))
        width, height = map(float, box.split()[2:])
        column, height = bottoms.index(min(bottoms)), height * _COLUMN / width
        strokes = tag(
            "g", tag("g", map(markup, drawing), classes=drawing.get("class")), classes=" ".join(around)
        )
        place = {"x": column * _PITCH, "y": bottoms[column], "width": _COLUMN, "height": height}
        is_zoomed = _is_one_of(drawing, ["cv-lens"])
        content.append(
            tag("svg", strokes, viewBox=box, overflow="hidden" if is_zoomed else "visible", **place)
        )
        bottoms[column] += height + _MARGIN / 2
    legend = Picture((span * _PITCH - 2 * _MARGIN, 0), "")
    for key in find(figure, "cv-key"):
        shape = re.search(r"cv-as-(line|area|ring)", classes := key.attrib["class"])
        legend.key(shape[1] if shape else "dots", label=words(key), classes=classes)
    entries, height = legend.legend(13)
    content.append(tag("g.cv-drawing", Markup(entries), transform=f"translate(0 {max(bottoms):.0f})"))
    top = max(bottoms) + height + 6 * bool(entries)
    remove(figure, "cv-key")
    for paragraph in find(figure, "p", "figcaption"):
        lines, top = _lines(words(paragraph), span, top)
        content += lines
    return content, top


def _lines(text: str, columns: int, top: float, **look: Any) -> tuple[list[Any], float]:
    lines = textwrap.wrap(text, int((columns * _PITCH - 2 * _MARGIN) / _LETTER))
    drawn = [
        tag("text", f"{line} ", y=top + 13.0 + _LINE * at, font_size=13, **look)
        for at, line in enumerate(lines)
    ]
    return drawn, top + _LINE * len(lines) + 6 * bool(lines)


def _is_one_of(element: Element, names: Sequence[str]) -> bool:
    return not {element.tag, *element.get("class", "").split()}.isdisjoint(names)
