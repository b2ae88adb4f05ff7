"""Figure 3, laid out from the computed order: for plotly, and as a drawing whose edges can be chosen."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.graph_objects as go
from markupsafe import Markup

from cosviz.bounds import Bound, Floats
from cosviz.experiments.order import Order, order
from cosviz.figures.drawing import Scale, canvas, line, text
from cosviz.figures.markup import tag
from cosviz.figures.theme import NEUTRAL, colour, plain, themed

_ACROSS, _UP = Scale(0, 1, 0, 400), Scale(0, 1, 310, 22)


def figure_3(bounds: Iterable[str | Bound] | None = None) -> "go.Figure":
    """The order of the lower bounds on [-1, 1]², loosest on the left, from comparing their formulas."""
    found = order(bounds)
    across, rising = _positions(found).T
    edges = [
        {
            "type": "scatter",
            "x": rising[[low, high]],
            "y": across[[low, high]],
            "mode": "lines",
            "line": {"color": NEUTRAL},
            "name": plain(f"{name(found.groups[low])} ≤ {name(found.groups[high])}"),
            "hoverinfo": "skip",
        }
        for low, high in found.edges
    ]
    boxed = {"showarrow": False, "bgcolor": "white", "font": {"size": 15, "color": "#1f2933"}}
    signs = [
        {"x": rising[list(edge)].mean(), "y": across[list(edge)].mean(), "text": "≤", **boxed}
        for edge in found.edges
    ]
    nodes = [
        {"x": x, "y": y, "text": "<br>= ".join(plain(bound.label) for bound in group), **boxed}
        | {"bordercolor": colour(group[0]), "borderwidth": 2, "borderpad": 6}
        for x, y, group in zip(rising, across, found.groups, strict=True)
    ]
    return themed(
        edges,
        annotations=signs + nodes,
        xaxis={"visible": False, "range": [-0.15, 1.15]},
        yaxis={"visible": False, "range": [0, 1]},
        showlegend=False,
        height=300,
    )


def name(group: Iterable[Bound]) -> str:
    return " = ".join(bound.label for bound in group)


def diagram(found: Order, chosen: set[Bound]) -> Markup:
    """The tightest bounds on top. A click on an edge sets `first` and `second` to the bounds at its ends."""
    places = [(_ACROSS(across), _UP(rising)) for across, rising in _positions(found).tolist()]
    is_chosen = [bool(chosen.intersection(group)) for group in found.groups]

    def link(low: int, high: int, sign: str, classes: str) -> Markup:
        ends = (*places[low], *places[high])
        left, top = np.mean([places[low], places[high]], axis=0).tolist()
        pair = {"first": found.groups[high][0].name, "second": found.groups[low][0].name}
        return tag(
            "g.cv-link",
            line(ends[0], ends[1], ends[2], ends[3], "cv-link-reach"),
            line(ends[0], ends[1], ends[2], ends[3], f"cv-link-line {classes}"),
            tag("circle", cx=left, cy=top, r=11),
            text(left, top + 4.5, sign, "cv-large"),
            data_chosen=is_chosen[low] and is_chosen[high],
            data_action="set",
            data_arguments=json.dumps([pair]),
            data_link=f"{pair['second']} {pair['first']}",
        )

    return canvas(
        400,
        332,
        "The order of the lower bounds",
        (link(*pair, "?", "cv-dashed") for pair in found.unordered),
        (link(*edge, "≤", "") for edge in found.edges),
        (_node(*node) for node in zip(found.groups, places, is_chosen, strict=True)),
    )


def _node(group: tuple[Bound, ...], place: tuple[float, float], is_chosen: bool) -> Markup:
    width = 8.0 * len(name(group)) + 22
    box: dict[str, Any] = {
        "x": place[0] - width / 2,
        "y": place[1] - 16,
        "width": width,
        "height": 32,
        "rx": 8,
    }
    return tag(
        "g.cv-node",
        tag("rect", stroke=colour(group[0]), **box),
        text(place[0], place[1] + 5, name(group), "cv-large cv-strong"),
        data_chosen=is_chosen,
    )


def _positions(found: Order) -> Floats:
    """Each group's place across and upward, both from 0 to 1."""
    # Halfway between its longest way from below and from above, so that a short branch is centred.
    top = max(found.levels, default=0)
    latest = [top] * len(found.groups)
    for low, high in reversed(found.edges):
        latest[low] = min(latest[low], latest[high] - 1)
    rising = (np.array(found.levels) + latest) / (2 * max(top, 1))

    # Bounds with no order stand in different lanes; one with an order to all others is in the middle.
    lanes: dict[int, int] = {}
    for group in sorted({group for pair in found.unordered for group in pair}):
        taken = {lanes[one] for one, other in found.unordered if other == group}
        lanes[group] = min(set(range(len(taken) + 1)) - taken)
    count = max(lanes.values(), default=0) + 1
    across = [(lanes[group] + 0.5) / count if group in lanes else 0.5 for group in range(len(found.groups))]
    return np.column_stack((across, rising))
