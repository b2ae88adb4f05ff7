"""One page of the site: the dashboard's frame around the prose, the first views and the other outputs."""

import base64
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from jinja2.utils import htmlsafe_json_dumps as as_json
from markupsafe import Markup

from cosviz.dashboard import cells
from cosviz.dashboard.frame import fragment, frame
from cosviz.dashboard.kernel import figure_as_element
from cosviz.dashboard.notebooks import Page
from cosviz.drawing.markup import join, tag
from cosviz.site.first_visit import FirstView, Visit

_BROWSER = Path(__file__).with_name("browser")
_LINK_TO_A_NOTEBOOK = re.compile(r'( href="(?:\./)?[^":/?#]+)\.ipynb(?=["?#])')
# As on the dashboard, a figure that would ask another host says so instead.
_HEAD = """<head><meta http-equiv="Content-Security-Policy" content="connect-src 'self' blob: data:">"""
_WITHOUT_SCRIPTS = "Scripts are off, so the pictures stand still, and the charts that need one are missing."
_STANDS_STILL = "This figure needs more than a browser has, so it stays as it was when the site was made."


def file_name(page: Page) -> str:
    return Path(page.name).with_suffix(".html").name


def blocks(notebook: Any, visited: Visit) -> list[list[Markup]]:
    """What each cell shows."""
    styles, shown = set(), []
    channels = {id(view): channel for channel, (_, view) in enumerate(visited.views)}
    for cell, outputs in zip(notebook.cells, visited.outputs, strict=True):
        own = [cells.prose(cell).html] if cell.cell_type == "markdown" else []
        for output in outputs:
            if not isinstance(output, FirstView):
                own.append(_output(output).html)
                continue
            if output.css not in styles:
                styles.add(output.css)
                own.append(tag("style", Markup(output.css)))
            own.append(_panel(output, channels[id(output)]))
        shown.append(own)
    return shown


def render(
    page: Page, pages: Sequence[Page], notebook: Any, shown: Sequence[Any], site: Mapping[str, Any]
) -> str:
    """`site` tells browser/page.js and browser/worker.js what to load."""
    before, after = frame(page, pages, notebook.metadata, site["plotly"])
    content = join(shown)
    runs_python = "worker" in site and "This page runs Python in your browser, and sends nothing anywhere. "
    body = join(
        tag("style", Markup((_BROWSER / "site.css").read_text("utf-8"))),
        tag("noscript", tag("p.site-note", _WITHOUT_SCRIPTS)),
        tag("p.site-state", role="status"),
        tag("script", as_json(site), type="application/json", id="cosviz-site"),
        tag("script", Markup((_BROWSER / "page.js").read_text("utf-8"))),
        content,
        ' jp-MarkdownOutput"' in content and tag("script", src=site["mathjax"]),
        "<cosviz-figure" in content and tag("script", fragment("figures.js")),
        tag("p.page-prose.site-note", runs_python, tag("a", "Licences", href="licences/README.txt")),
    )
    return _LINK_TO_A_NOTEBOOK.sub(r"\1.html", "".join([before.replace("<head>", _HEAD, 1), body, after]))


def _panel(view: FirstView, channel: int) -> Markup:
    described = as_json(view.identity), as_json(view.plots)
    if not view.is_live:
        start = Markup("showStill(document.currentScript.parentElement, {}, {})").format(*described)
        still = tag("div.site-still", Markup(view.html), tag("script", start), inert=True)
        return tag("div.page-output", tag("p.site-control.cosviz-stands-still", _STANDS_STILL), still)
    start = Markup("connect(document.currentScript.parentElement, {}, {}, {})").format(channel, *described)
    return tag("div.page-output", Markup(view.html), tag("script", start))


def _output(output: Any) -> cells.Block:
    """As on the dashboard, where Voila would draw none of it."""
    if isinstance(output, str):
        return cells.output(nbformat.v4.new_output("stream", text=output))
    data = figure_as_element(output["data"])
    if text := "text/html" not in data and (data.get("text/markdown") or data.get("text/latex")):
        return cells.prose(nbformat.v4.new_markdown_cell(text))
    shown = {"output_type": "display_data", "data": dict(_plain_forms(data)), "metadata": output["metadata"]}
    return cells.output(nbformat.from_dict(shown))


def _plain_forms(data: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    if drawing := data.get("image/svg+xml"):
        source = f"data:image/svg+xml;base64,{_in_base64(drawing)}"
        yield "text/html", tag("img", src=source, alt="")
    yield from ((kind, data[kind]) for kind in ["text/html"] if kind in data)
    for kind in cells.PHOTOS:
        if kind in data:
            yield kind, data[kind] if isinstance(data[kind], str) else _in_base64(data[kind])
    yield "text/plain", data.get("text/plain", "")


def _in_base64(content: str | bytes) -> str:
    return base64.b64encode(content.encode() if isinstance(content, str) else content).decode()
