"""The myth that cosine suits high dimensions better than Euclidean distance."""

from markupsafe import Markup

from cosviz.drawing.markup import fixed, join, tag
from cosviz.figures.paper.curves import ranking_points, symptom_curves
from cosviz.paper.high_dimensions import (
    DIMENSIONS,
    NEIGHBOURS,
    POINTS,
    SIZE,
    Concentration,
    concentration_by_dimension,
)
from cosviz.widgets.controls import columns, field, row, switch
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.exported import at_export
from cosviz.widgets.settings import Choice, Integer

_measured = at_export("the distances", live=True)(concentration_by_dimension)


class ConcentrationExplorer(Explorer):
    """Random unit vectors under both distances. Settings: `dimension`, `points` and `seed`."""

    _name = "concentration"
    _secondary = True

    dimension = Choice(16, "Dimension", {dimension: str(dimension) for dimension in DIMENSIONS})
    points = Choice("non-negative", "Points", POINTS)
    seed = Integer(0, "Random seed")

    @property
    def result(self) -> dict[str, float]:
        """The share of points with the same neighbours, and the symptoms under 1 − sim, at `dimension`."""
        return {"same_neighbours": self._here.same_neighbours, **vars(self._here.cosine)}

    @property
    def code(self) -> str:
        return (
            "from cosviz.paper import concentration\n\n"
            f'found = concentration({self.dimension}, "{self.points}", seed={self.seed})\n'
            'result = {"same_neighbours": found.same_neighbours, **vars(found.cosine)}'
        )

    @property
    def _records(self) -> list[Concentration]:
        return self._memo("records", _measured, self.points, self.seed)

    @property
    def _here(self) -> Concentration:
        return self._records[DIMENSIONS.index(self.dimension)]

    def _body(self) -> Markup:
        here = self._here
        about_ranking = (
            "One is a falling function of the other, so for ",
            tag("b.cosviz-same-neighbours", f"{here.same_neighbours:.0%}"),
            f" of the {SIZE} points both give the same {NEIGHBOURS} nearest, in the same order.",
        )
        about_spread = (
            f"In {self.dimension} dimensions 1 − sim varies by ",
            tag("b.cosviz-spread", fixed(here.cosine.spread)),
            f" of its mean, and the Euclidean distance by {fixed(here.euclidean.spread)}. "
            "Squaring a distance about doubles this figure, and changes no ranking.",
        )
        about_hubs = (
            f"A point is on {NEIGHBOURS} lists of nearest neighbours on average; the largest hub is on ",
            tag("b.cosviz-hub", here.cosine.largest_hub),
            ". ",
            self.points == "sphere"
            and "On the whole sphere no point is more central than another, so few hubs form.",
        )
        ranking = self._memo("ranking", ranking_points, self.dimension, self.points, self.seed)
        spread = self._memo("spread", symptom_curves, self._records, "spread", self.dimension)
        hubs = self._memo("hubs", symptom_curves, self._records, "skewness", self.dimension)
        about = (
            f"1 − sim and Euclidean distance, on {SIZE} random unit vectors ({POINTS[self.points].lower()})"
        )
        figures = (
            ("ranking", "Both rank alike", ranking, about_ranking),
            ("spread", "Both concentrate", spread, about_spread),
            ("hubs", "Both have the same hubs", hubs, about_hubs),
        )
        return join(
            row(switch(self, "dimension"), switch(self, "points"), field(self, "seed")),
            columns(*(self._figure(*parts, saved_as=f"{parts[1]}: {about}") for parts in figures)),
        )
