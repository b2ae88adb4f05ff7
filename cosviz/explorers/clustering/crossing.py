"""Figure 3: one city's two bounds, drifting until they cross."""

import math
from collections.abc import Set
from contextlib import suppress
from functools import cache, lru_cache

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.data.bundled import read_bundled
from cosviz.data.labels import LabelFinder
from cosviz.drawing.markup import fixed
from cosviz.drawing.pictures import Chart, coloured
from cosviz.explorers.clustering.on_globe import K, OnGlobe, against_iterations
from cosviz.explorers.clustering.world import MOST_ITERATIONS, VIEW, cities
from cosviz.widgets.controls import field
from cosviz.widgets.explorer import Table
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Integer, Text


@cache
def _finder() -> LabelFinder:
    return LabelFinder(cities().labels)


@lru_cache
def _row_of(text: str) -> int:
    """A city on the far side is refused as that, and not taken for another whose name holds its own."""
    if text.strip().startswith("#"):
        return _finder().row(text)
    world = read_bundled("cities").labels
    meant = world[LabelFinder(world).row(text)]
    with suppress(ValueError):
        row = _finder().row(text)
        names = (label.rpartition(",")[0].casefold() for label in (meant, cities().labels[row]))
        is_named, is_named_here = (name == text.strip().casefold() for name in names)
        if is_named_here or not is_named or meant in cities().labels:
            return row
    raise ValueError(f"{meant} is out of view. This page clusters only the cities on this side of the globe.")


class CrossingExplorer(OnGlobe):
    """Follow the bounds of one `city` through k-means. The other settings are KMeansExplorer's."""

    _name = "crossing"

    city = Text("Tabriz", "City")
    iteration = Integer(14, "Iteration", 1, MOST_ITERATIONS)

    def _settle(self, changed: Set[str]) -> None:
        super()._settle(changed)
        if "city" in changed:
            _row_of(self.city)

    @action
    def _pick(self, left: float, top: float) -> None:
        nearest = int((cities().vectors @ VIEW.point_at(left, top)).argmax())
        self.city = _finder().text_for(nearest)

    @property
    def _row(self) -> int:
        return _row_of(self.city)

    def _history(self) -> tuple[Floats, list[bool], list[int]]:
        """For each iteration so far: the two bounds before and after it, if it compared, and the centre."""
        city = self._row
        if not self._so_far:
            to_centres = self._start @ cities().vectors[city]
            exact = np.arccos(np.sort(to_centres.clip(-1, 1))[:-3:-1])
            return np.array([[exact, exact]]), [True], [int(to_centres.argmax())]
        angles = np.array([(one.drifted[:, city], one.renewed[:, city]) for one in self._so_far], float)
        angles[0, 0] = angles[0, 1]
        return (
            angles.clip(0, math.pi),
            [bool(one.compared[city]) for one in self._so_far],
            [int(one.labels[city]) for one in self._so_far],
        )

    def _body(self) -> Markup:
        (angles, compared, centres), x = self._history(), cities().vectors[self._row]
        name, (own, other) = cities().labels[self._row].rpartition(",")[0], angles[-1, 0]
        globe = self._globe(
            f"{name} on the globe. Its own centre is inside one circle, and the others are outside another"
        )
        globe.pick = "pick"
        globe.cap(x, math.degrees(own), colour="y")
        globe.circle(x, math.degrees(other), colour="purple")
        globe.point(x, colour="x")
        globe.text(x, name, colour="x")
        chart = _chart(np.cos(angles), compared, self._last)
        return self._framed(
            "Click a city, then press play",
            f"The two bounds of {name}",
            (globe, (self._player(), chart, field(self, "city"))),
            _told(coloured(name, "x", classes="cosviz-city"), np.cos(angles[-1]), compared[-1], centres[-2:]),
            self._numbers,
        )

    def _numbers(self) -> Table:
        angles, compared, centres = self._history()
        header = "iteration", "least to its own centre", "most to any other", "compared", "centre"
        return header, [
            (number + 1, *np.cos(angles[number, 0]).tolist(), int(compared[number]), centre + 1)
            for number, centre in enumerate(centres)
        ]


def _chart(bounds: Floats, compared: list[bool], last: int) -> Chart:
    least = min(math.floor(bounds.min() * 20) / 20, 0.95)
    chart = against_iterations("Similarity to the centres", last, (least, 1))
    at = np.flatnonzero(compared) + 1
    chart.bars(at - 0.42, at + 0.42, least, 1, colour="evaluated", opacity=0.25, label="compared")
    across, (own, other) = np.arange(1, len(bounds) + 1).repeat(2), bounds.reshape(-1, 2).T
    for up, tone, label in (
        (own, "y", "its own centre, at least"),
        (other, "purple", "any other, at most"),
    ):
        chart.curve(across, up, colour=tone, label=label)
        chart.point(across[-1], up[-2], size=9, colour=tone)
    return chart


def _told(city: str, bounds: Floats, compared: bool, centres: list[int]) -> str:
    (least, most), centre = bounds[0], centres[-1] + 1
    if len(centres) == 1:
        return f"{city} is compared with all {K} centres and joins {centre}, so its bounds start exact."
    digits = next((digits for digits in range(2, 6) if fixed(least, digits) != fixed(most, digits)), 6)
    own = coloured(f"at least {fixed(least, digits)}", "y")
    other = coloured(f"at most {fixed(most, digits)}", "purple")
    known = f"The similarity of {city} to its own centre is {own}, and to any other {other}."
    if not compared:
        return f"{known} It keeps centre\u00a0{centre} {coloured('with no comparison')}."
    outcome = "keeps" if centres[0] == centres[1] else "changes to"
    crossed = coloured("The bounds have crossed", "evaluated")
    return f"{known} {crossed}, so it is compared again, and {outcome} centre {centre}."
