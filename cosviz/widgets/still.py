"""A view as a still picture, for where no Python answers: a saved notebook, nbconvert, a code host."""

from base64 import b64encode
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element

from markupsafe import Markup

from cosviz.drawing.markup import tag
from cosviz.widgets.sheet import draw_plots, find, has_drawing, markup, parsed, remove, sheet, words

_MOST_FIGURES, _MOST_TABLES = 4, 2
# The live panel is the output before the still. JupyterLab shows whichever of the two works.
_ONE_OF_THE_TWO = Markup(
    ".jp-OutputArea-child:has(.cosviz-explorer[data-ready]:not([data-lost]))"
    " + .jp-OutputArea-child:has(.cosviz-still),"
    ".jp-OutputArea-child:has(+ .jp-OutputArea-child .cosviz-still):not(:has(.cosviz-explorer))"
    "{display:none!important}"
)


def still(view: str, plots: Mapping[str, Any], css: str) -> dict[str, str]:
    """A MIME bundle with the view's drawings as one image, and its results as plain HTML.

    Code hosts strip styles and SVG from HTML, so the image carries its own style sheet.
    A view without drawings is shown by its `plots`, the plotly figures by their names.
    """
    root = parsed(view)
    said = [tag("p", words(each)) for each in find(root, "figcaption", "cv-statistic", "cv-note")]
    tables = [_table(each) for each in list(find(root, "table"))[:_MOST_TABLES]]
    if not has_drawing(root):
        draw_plots(root, plots)
    remove(root, "figcaption", "p")
    figures = [*filter(has_drawing, find(root, "figure"))][:_MOST_FIGURES] or [*filter(has_drawing, [root])]
    image = str(sheet(root, figures, tag("style", css))) if figures else None
    source = image and f"data:image/svg+xml;base64,{b64encode(image.encode()).decode()}"
    html = tag(
        "div.cosviz-still",
        tag("style", _ONE_OF_THE_TWO),
        source and tag("img", src=source, alt="The explorer’s figures", style="max-width:100%"),
        said,
        tables,
        tag("p", tag("i", "A still picture. Run the notebook to use it.")),
    )
    return {"text/html": str(html), "text/plain": "A still"} | ({"image/svg+xml": image} if image else {})


def _table(table: Element) -> Markup:
    rows = (tag("tr", (tag(cell.tag, _cell(cell)) for cell in row)) for row in table.iter("tr"))
    return tag("table", rows)


def _cell(cell: Element) -> str | Markup:
    formula = next(cell.iter("math"), None)
    return words(cell) if formula is None else markup(formula)
