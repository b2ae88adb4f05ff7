"""A user's formula beside the paper's bounds: its gap to Mult, where it is the higher one, what it prunes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cosviz.bounds import Bound
from cosviz.drawing.markup import percent
from cosviz.drawing.pictures import Bars, coloured
from cosviz.drawing.theme import WRONG
from cosviz.figures.maps import bound_surface
from cosviz.tightness.grid import TOLERANCE, grid
from cosviz.tightness.order import Comparison

if TYPE_CHECKING:
    import plotly.graph_objects as go

_WIDTH = 400
_RELATIONS = {
    "below": "Yours ≤ {}",
    "above": "Yours ≥ {}",
    "equal": "Yours = {}",
    "no order": "No order with {}",
}
_BLUES = ("#cfe5f7", "#14508a")


def has_gap(bound: Bound, start: float) -> bool:
    """Whether some cell of the surface has a value at all four corners. Without one, plotly fails."""
    is_finite = np.isfinite(bound.lower(*grid(start, 51)))
    return bool(sliding_window_view(is_finite, (2, 2)).all(axis=(2, 3)).any())


def gap_surface(bound: Bound, start: float) -> "go.Figure":
    """Mult minus `bound`, in blue, and in the warning colour where that is negative."""
    figure = bound_surface(bound, "mult", start=start)
    low, high = figure.layout.coloraxis.cmin, figure.layout.coloraxis.cmax
    gaps = np.asarray(figure.data[0].z)
    figure.data[0].z = np.where(np.isfinite(gaps), gaps, np.nan)
    zero = min(max(-low / max(high - low, TOLERANCE), 0), 1) if np.isfinite(high - low) else 0
    wrong = [(0, WRONG), (zero, WRONG)] if zero else []
    return figure.update_layout(coloraxis_colorscale=[*wrong, (zero, _BLUES[0]), (1, _BLUES[1])])


def share_bars(comparisons: Sequence[Comparison]) -> Bars:
    """A bar for each pair: where yours is higher fills it from the left, and the other from the right."""
    bars = Bars(width=_WIDTH, description="Your bound against each of the paper's", classes="cv-narrow")
    for comparison in comparisons:
        (own, other), rival = comparison.shares, comparison.second
        name = coloured(
            _RELATIONS[comparison.relation].format(rival.label), classes=f"cosviz-order-{rival.name}"
        )
        bars.bar(name, own, f"{_where('higher', own)}, {_where('lower', other)}", colour=WRONG)
        bars.part(1 - other, 1, colour=rival)
    return bars


def rate_bars(rows: Sequence[tuple[Bound, float, float]]) -> Bars:
    """A bar for each (bound, pruning rate, recall)."""
    bars = Bars(width=_WIDTH, description="Pruning rate and recall of each bound", classes="cv-narrow")
    for place, (bound, rate, recall) in enumerate(rows):
        pruned = coloured(percent(rate), classes=f"cosviz-rate-{place}")
        kept = coloured(percent(recall), "red" if recall < 1 else "z", classes=f"cosviz-recall-{place}")
        bars.bar(coloured(bound.label), rate, f"prunes {pruned}, recall {kept}", colour=bound)
    return bars


def _where(word: str, share: float) -> str:
    return f"{word} on {percent(share) if share >= 0.001 else '< 0.1%'}" if share else f"nowhere {word}"
