"""One look for every figure: a bound has the same colour and dash wherever it appears."""

from html import escape
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.markup import tag

if TYPE_CHECKING:
    import plotly.graph_objects as go

# After Okabe and Ito's palette for colour-blind readers, with enough contrast on white and on near-black.
PALETTE = ("#c98400", "#a0714f", "#3fa0da", "#1f77c4", "#8a74d6", "#009e73", "#cc6fa3", "#7a9a01")
DASHES = ("9px,4px", "2px,4px", "1px,7px", "solid", "4px,10px", "12px,3px,2px,3px", "5px,4px", "14px,6px")
INK = "#1f2933"
WRONG = "#d9480f"
NEUTRAL = "#868e96"
# Ten even steps of Viridis, by Nathaniel Smith and Stéfan van der Walt (CC0).
SEQUENTIAL = (
    "#440154",
    "#482878",
    "#3e4989",
    "#31688e",
    "#26828e",
    "#1f9e89",
    "#35b779",
    "#6ece58",
    "#b5de2b",
    "#fde725",
)
DIVERGING = ((0.0, "#b35806"), (0.25, "#f1a340"), (0.5, "#f7f7f7"), (0.75, "#67a9cf"), (1.0, "#2166ac"))
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"

_GRID = "rgba(134,142,150,0.22)"
_AXIS = {
    "gridcolor": _GRID,
    "zerolinecolor": NEUTRAL,
    "automargin": True,
    "title": {"standoff": 6, "font": {"size": 13}},
}
_SCENE_AXIS = {"gridcolor": NEUTRAL, "showbackground": False}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "colorway": PALETTE,
        "margin": {"l": 50, "r": 12, "t": 28, "b": 44},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0},
        "hoverlabel": {"font": {"family": FONT}},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "scene": {"xaxis": _SCENE_AXIS, "yaxis": _SCENE_AXIS, "zaxis": _SCENE_AXIS},
    }
}


def colour(bound: Bound) -> str:
    """A bound's colour follows from its place in BOUNDS; any other formula is drawn in the warning colour."""
    return PALETTE[_place(bound) % len(PALETTE)] if bound in BOUNDS.values() else WRONG


def dash(bound: Bound) -> str:
    """The cue besides colour, in plotly's notation."""
    return DASHES[_place(bound) % len(DASHES)] if bound in BOUNDS.values() else "solid"


def swatch(bound: Bound) -> Markup:
    """A dot in the bound's colour, to stand before its name."""
    return tag("span.cv-swatch", style=f"background:{colour(bound)}")


def plain(text: str) -> str:
    """A user's words for plotly, which would take tags as markup, $…$ as LaTeX and %{…} as a template."""
    return escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def themed(traces: list[dict[str, Any]], **layout: Any) -> "go.Figure":
    """An ordinary plotly figure in the cosviz look."""
    import plotly.graph_objects as go

    return go.Figure(data=traces, layout={"template": _TEMPLATE, **layout})


def in_our_look(figure: Any) -> "go.Figure":
    """A copy of a user's figure. What she has not styled herself then suits both themes."""
    layout = figure.layout.to_plotly_json()
    layout.pop("template", None)
    return themed(list(figure.data), **layout)


def _place(bound: Bound) -> int:
    return list(BOUNDS.values()).index(bound)
