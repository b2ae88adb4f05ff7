"""Figure 3 as a drawing whose edges can be chosen."""

import json

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.pictures import Chart
from cosviz.figures.paper.order import group_label, positions
from cosviz.tightness.order import Order


def diagram(found: Order, first: Bound, second: Bound) -> Chart:
    """The tightest bounds on top. A click on an edge sets `first` and `second` to the bounds at its ends."""
    about, places = "The order of the lower bounds", positions(found)
    chart = Chart((0, 1), (-0.06, 1.05), x_ticks=(), y_ticks=(), size=(400, 332), description=about)
    is_chosen = [first in group or second in group for group in found.groups]
    for low, high in (*found.unordered, *found.edges):
        lower, higher, has_order = found.groups[low][0], found.groups[high][0], (low, high) in found.edges
        click = {"data_action": "set", "data_arguments": json.dumps([_choosing(higher, lower, first)])}
        state = {
            "data_link": f"{lower.name} {higher.name}",
            "data_chosen": is_chosen[low] and is_chosen[high],
        }
        with chart.grouped("cv-link", **click, **state):
            chart.segments(*places[low], *places[high], width=20, opacity=0)
            chart.segments(*places[low], *places[high], dashed=not has_order, classes="cv-link-line")
            x, y = places[[low, high]].mean(axis=0)
            chart.point(x, y, "≤" if has_order else "?", dashed=True)
    for group, (x, y), chosen in zip(found.groups, places, is_chosen, strict=True):
        half, classes = 0.01 * len(group_label(group)) + 0.028, "cv-node" + " cv-chosen" * chosen
        chart.intervals(x - half, x + half, y, size=30, colour=group[0], classes=classes)
        chart.text(x, y, group_label(group), classes="cv-large cv-strong cv-in-node")
    return chart


def _choosing(higher: Bound, lower: Bound, first: Bound) -> dict[str, str]:
    """The settings for an edge. A user's own bound has no name to be set by, so it stays where it is."""
    named = [bound.name for bound in (higher, lower) if bound in BOUNDS.values()]
    if len(named) == 1:
        return {"second" if first in (higher, lower) and first not in BOUNDS.values() else "first": named[0]}
    return dict(zip(("first", "second"), named, strict=False))
