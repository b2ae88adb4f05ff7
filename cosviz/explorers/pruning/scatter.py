"""A search in other than three dimensions: the rows projected on a plane."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cosviz.bounds import Floats
from cosviz.drawing.pictures import Chart
from cosviz.drawing.projection_2d import main_directions
from cosviz.explorers.pruning.queries import Query, text_for_blend
from cosviz.explorers.pruning.scene import Scene

MOST_DOTS = 15_000
_WIDTH, _HEIGHT, _MARGIN = 460, 350, 12
_BLENDED = 3


@dataclass(frozen=True, eq=False)
class Scatter:
    """`places` has each row's place on the chart; only the `usable` rows have a meaningful one."""

    places: Floats
    usable: Any

    def nearest(self, x: float, y: float) -> list[tuple[int, float]]:
        """The rows nearest to a place, with shares of a blend that is drawn about there."""
        distances = np.hypot(*(self.places[self.usable] - (x, y)).T)
        nearest = np.argsort(distances)[:_BLENDED]
        weights = 1 / (distances[nearest] + 1e-3)
        return list(zip(self.usable[nearest].tolist(), (weights / weights.sum()).tolist(), strict=True))

    def row_at(self, left: float, top: float) -> int:
        chart = _frame()
        return self.nearest(chart.x.value_at(left), chart.y.value_at(top))[0][0]

    def chart(self, rows_by_look: dict[str, Any], scene: Scene, query: Query) -> Chart:
        chart = _frame()
        chart.pick = "pick"
        x = np.average(self.places[list(query.shares)], axis=0, weights=list(query.shares.values()))
        for look, rows in (rows_by_look | scene.marked).items():
            chart.dots(*self.places[sampled(rows)].T, classes=look)
        chart.handle(*x, to=lambda *at: {"query": text_for_blend(self.nearest(*at))}, keys=(), label="x")
        for letter, row in scene.lettered.items():
            chart.segments(*x, *self.places[row], colour="z", width=1.5, dashed=True)
            chart.point(self.places[row, 0], self.places[row, 1], letter)
        return chart


def _frame() -> Chart:
    about = "The rows as points. Click one to search from it, or type its label."
    span, size = ((0, _WIDTH), (_HEIGHT, 0)), (_WIDTH, _HEIGHT)
    return Chart(*span, x_ticks=(), y_ticks=(), size=size, description=about, classes="cosviz-map")


def scatter_of(vectors: Any, usable: Any) -> Scatter:
    places = main_directions(vectors, usable)
    low, high = places[usable].min(axis=0), places[usable].max(axis=0)
    share = 0.5 + (places - (low + high) / 2) / np.maximum(high - low, 1e-12)
    return Scatter(_MARGIN + share * (_WIDTH - 2 * _MARGIN, _HEIGHT - 2 * _MARGIN), usable)


def sampled(rows: Any) -> Any:
    """Of too many rows only a sample is drawn."""
    return rows[:: max(1, -(-len(rows) // MOST_DOTS))]
