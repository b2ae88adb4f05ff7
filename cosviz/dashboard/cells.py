"""A notebook's cells and outputs as the blocks of a page. What is live or typeset is left to Voila."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from html import unescape
from typing import Any
from urllib.parse import unquote

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import InvalidNotebook, IPythonRenderer, MarkdownWithMath

from cosviz.drawing.markup import tag

WIDGET = "application/vnd.jupyter.widget-view+json"
PHOTOS = ("image/png", "image/jpeg", "image/gif", "image/webp")
MATH = re.compile(r"\$[^$]+\$|\\\(|\\\[|\\begin\{")
# MathJax pairs no delimiters across elements.
DOLLAR = "<span>$</span>"
WITHOUT_MATH = re.compile(rf"<(code|pre|script|style)\b.*?</\1>|{re.escape(DOLLAR)}", re.DOTALL)
IMAGE_SOURCE = re.compile(
    r"""<img\b[^<>]*?\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))|!\[[^\]]*\]\(\s*([^\s)]+)""", re.IGNORECASE
)


@dataclass(frozen=True)
class Block:
    html: Markup
    needs_voila: bool = False


class _Renderer(IPythonRenderer):
    def text(self, text: str) -> str:
        """A dollar that the parser left as text is no delimiter."""
        return super().text(text).replace("$", DOLLAR)


def prose(cell: Any) -> Block:
    return _prose(cell.source, json.dumps(cell.get("attachments", {})))


@lru_cache(maxsize=256)
def _prose(source: str, attachments: str) -> Block:
    renderer = _Renderer(escape=False, attachments=json.loads(attachments))
    try:
        html = MarkdownWithMath(renderer=renderer).render(source)
        # JupyterLab also takes two backslashes before a dollar.
        return _typeset("div.page-prose", html.replace(f"\\{DOLLAR}", DOLLAR))
    except InvalidNotebook as error:
        return notice(f"A text cell cannot be shown: {error}.")


def notice(words: str) -> Block:
    return Block(tag("p.page-notice.cosviz-failure", words, role="alert"))


def output(shown: Any) -> Block:
    """Any output but an error and a panel."""
    if shown.output_type == "stream":
        return _plain(shown.text)
    data = shown.data
    if WIDGET not in data:
        if "text/html" in data:
            return _typeset("div.page-output", data["text/html"])
        if kind := next((kind for kind in PHOTOS if kind in data), None):
            given = shown.metadata.get(kind, {})
            size = {name: given.get(name) for name in ("width", "height")}
            source = f"data:{kind};base64,{data[kind]}"
            return Block(tag("div.page-output", tag("img", src=source, alt=given.get("alt", ""), **size)))
        if set(data) == {"text/plain"}:
            return _plain(data["text/plain"])
    script = tag(
        "script",
        htmlsafe_json_dumps({**shown, "trusted": True}),
        type="application/vnd.voila.cell-output+json",
    )
    return Block(tag("div.page-output", script), needs_voila=True)


def panel(model_id: str, identity: Mapping[str, Any], first_view: str = "") -> Block:
    """`kernel` is template/kernel.js."""
    start = Markup("showPanel(kernel.model({}), document.currentScript.parentElement, {})").format(
        htmlsafe_json_dumps(model_id), htmlsafe_json_dumps(identity)
    )
    return Block(tag("div.page-output", Markup(first_view), tag("script", start)))


def image_addresses(shown: Any) -> Iterator[str]:
    """Of the images in any HTML or Markdown within `shown`."""
    if isinstance(shown, str):
        for groups in IMAGE_SOURCE.findall(shown):
            yield unquote(re.split("[?#]", unescape("".join(groups)))[0])
    elif isinstance(shown, Mapping | list):
        for part in shown.values() if isinstance(shown, Mapping) else shown:
            yield from image_addresses(part)


def _plain(text: str) -> Block:
    return Block(tag("div.page-output", tag("pre", re.sub(r"\x1b\[[\d;]*m", "", text), tabindex=0)))


def _typeset(element: str, html: str) -> Block:
    """Voila runs its own copy of MathJax over each element of that class."""
    has_math = bool(MATH.search(WITHOUT_MATH.sub("", html)))
    return Block(tag(element, Markup(html), classes=has_math and "jp-MarkdownOutput"), has_math)
