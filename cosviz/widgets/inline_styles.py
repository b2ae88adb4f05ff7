"""A style sheet written into an SVG's elements, in the light theme: only browsers know modern CSS."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any
from xml.etree import ElementTree

import cssselect2
import tinycss2

_SVG = "http://www.w3.org/2000/svg"
_FOR_GESTURES = re.compile("aria-|data-|role|tabindex")
_PAINT = re.compile(
    r"(fill|stroke|font)(-.+)?|opacity|paint-order|image-rendering|display|visibility|text-anchor"
)
# Only the innermost matches.
_CALL = re.compile(r"(var|light-dark|max|calc)\(([^(),]*)(?:,([^()]*))?\)")
_LENGTH = re.compile(r"([\d.]+)(px|em)")


def inline_styles(svg: str, css: str) -> str:
    root = ElementTree.fromstring(svg)
    _apply(cssselect2.ElementWrapper.from_xml_root(root), _matcher(css), {}, 14)
    for element in root.iter():
        element.tag = element.tag.removeprefix(f"{{{_SVG}}}")  # or each would be written with a prefix
        element.attrib = {name: text for name, text in element.items() if not _FOR_GESTURES.match(name)}
    root.set("xmlns", _SVG)
    return ElementTree.tostring(root, "unicode")


def _apply(wrapper: Any, matcher: Any, inherited: Mapping[str, str], size: float) -> None:
    element = wrapper.etree_element
    matches = (rule for *_, pseudo, rule in matcher.match(wrapper) if pseudo is None)
    rules = (*matches, _declarations(element.attrib.pop("style", "")))
    declared = {name: value for rule in rules for name, value in rule.items()}
    variables = {**inherited, **declared, "--legible": "11.1px"}
    for name in filter(_PAINT.fullmatch, declared):
        value = _resolved(declared[name], variables, size)
        if value and "var(" not in value and (name, value) != ("display", "block") and name != "font":
            element.set(name, value)
    if length := _LENGTH.fullmatch(element.get("font-size", "")):
        size = _pixels(length, size)
        element.set("font-size", f"{size:g}")
    variables = {
        name: _resolved(value, variables, size) for name, value in declared.items() if name[:2] == "--"
    }
    for child in wrapper.iter_children():
        _apply(child, matcher, {**inherited, **variables}, size)


def _resolved(value: str, variables: Mapping[str, str], size: float) -> str:
    def answer(call: re.Match[str]) -> str:
        if call[1] == "calc":  # ours only multiply
            return f"{math.prod(map(float, re.findall(r'[0-9.]+', call[2]))):g}px"
        if call[1] == "max":
            return f"{max((_pixels(length, size) for length in _LENGTH.finditer(call[0])), default=size):g}px"
        return (variables.get(call[2]) or call[3] or "" if call[1] == "var" else call[2]).strip()

    for _ in range(8):  # a variable may refer to itself
        value = _CALL.sub(answer, value)
    return value


def _pixels(length: re.Match[str], size: float) -> float:
    return float(length[1]) * (size if length[2] == "em" else 1)


def _declarations(block: Any) -> dict[str, str]:
    found = (each for each in tinycss2.parse_blocks_contents(block) if each.type == "declaration")
    return {each.name: tinycss2.serialize(each.value).strip() for each in found}


@cache
def _matcher(css: str) -> Any:
    """Without the rules for narrow screens, or for states such as focus."""
    matcher = cssselect2.Matcher()
    for rule in tinycss2.parse_stylesheet(css):
        with suppress(cssselect2.SelectorError):
            for selector in (
                cssselect2.compile_selector_list(rule.prelude) if rule.type == "qualified-rule" else ()
            ):
                matcher.add_selector(selector, _declarations(rule.content))
    return matcher
