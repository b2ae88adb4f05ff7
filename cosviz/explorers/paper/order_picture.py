"""Figure 3 as a drawing whose edges can be chosen."""

import json

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.markup import tag
from cosviz.drawing.svg import canvas, line, text
from cosviz.drawing.theme import colour
from cosviz.figures.paper.order import group_label, positions
from cosviz.tightness.order import Order


def diagram(found: Order, first: Bound, second: Bound) -> Markup:
    """The tightest bounds on top. A click on an edge sets `first` and `second` to the bounds at its ends."""
    places = [(400 * across, 310 - 288 * rising) for across, rising in positions(found).tolist()]
    is_chosen = [first in group or second in group for group in found.groups]

    def link(low: int, high: int, sign: str, classes: str) -> Markup:
        left, top = np.mean([places[low], places[high]], axis=0).tolist()
        lower, higher = found.groups[low][0], found.groups[high][0]
        return tag(
            "g.cv-link",
            line(*places[low], *places[high], "cv-link-reach"),
            line(*places[low], *places[high], f"cv-link-line {classes}"),
            tag("circle", cx=left, cy=top, r=11),
            text(left, top + 4.5, sign, "cv-large"),
            data_chosen=is_chosen[low] and is_chosen[high],
            data_action="set",
            data_arguments=json.dumps([_choosing(higher, lower, first)]),
            data_link=f"{lower.name} {higher.name}",
        )

    return canvas(
        400,
        332,
        "The order of the lower bounds",
        (link(*pair, "?", "cv-dashed") for pair in found.unordered),
        (link(*edge, "≤", "") for edge in found.edges),
        (_node(*node) for node in zip(found.groups, places, is_chosen, strict=True)),
    )


def _choosing(higher: Bound, lower: Bound, first: Bound) -> dict[str, str]:
    """The settings for an edge. A user's own bound has no name to be set by, so it stays where it is."""
    named = [bound.name for bound in (higher, lower) if bound in BOUNDS.values()]
    if len(named) == 1:
        return {"second" if first in (higher, lower) and first not in BOUNDS.values() else "first": named[0]}
    return dict(zip(("first", "second"), named, strict=False))


def _node(group: tuple[Bound, ...], place: tuple[float, float], is_chosen: bool) -> Markup:
    (x, y), width = place, 8.0 * len(group_label(group)) + 22
    return tag(
        "g.cv-node",
        tag("rect", x=x - width / 2, y=y - 16, width=width, height=32, rx=8, stroke=colour(group[0])),
        text(x, y + 5, group_label(group), "cv-large cv-strong"),
        data_chosen=is_chosen,
    )
