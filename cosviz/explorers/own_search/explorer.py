"""A student's own search among cities, beside cosviz's."""

from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from cosviz.authoring.assignment import Build, Outcome, OwnIndex, Search
from cosviz.data import load
from cosviz.data.bundled import on_sphere
from cosviz.drawing.markup import tag
from cosviz.drawing.pictures import Bars, Globe, coloured
from cosviz.drawing.view import View
from cosviz.widgets.controls import how, note, slider
from cosviz.widgets.explorer import Table
from cosviz.widgets.settings import Integer, Number
from cosviz.widgets.story import StoryFigure
from cosviz.widgets.viewpoint import Viewpoint

if TYPE_CHECKING:
    from cosviz.search import VPTree

# About 500 cities, which even a slow search in Python gets through within a drag step.
_EVERY = 14
_SCAN = "build = len\nsearch = lambda count, sim, k: sorted(range(count), key=sim)[-k:]\n"


def _scan(count: int, sim: Any, k: int) -> list[int]:
    return sorted(range(count), key=sim)[-k:]


class OwnSearchExplorer(StoryFigure):
    """Draws what `search` compares and finds, for a query at `lon` and `lat` that wants the `k` nearest.

    `build` and `search` are as for `authoring.check_search`. Without them, every city is compared.
    """

    _name = "search"

    lon = Number(10, "Longitude", -180, 180, step=1)
    lat = Number(35, "Latitude", -90, 90, step=1)
    k = Integer(5, "k", 1, 20)
    view = Viewpoint(View(20, 25))

    def __init__(self, build: Build = len, search: Search = _scan, **settings: Any) -> None:
        cities = load("cities")
        self._vectors, self._labels = cities.vectors[::_EVERY].astype(float), cities.labels[::_EVERY]
        self._index, self._is_scan = OwnIndex(build, search, self._vectors), search is _scan
        super().__init__(**settings)

    @property
    def result(self) -> dict[str, Any]:
        """The rows that the search finds, and how many comparisons it takes."""
        return {"rows": sorted(self._outcome.found), "comparisons": len(self._outcome.compared)}

    @property
    def code(self) -> str:
        return (
            f"import cosviz\n\n{_SCAN * self._is_scan}"
            f'vectors = cosviz.load("cities").vectors[::{_EVERY}].astype(float)\n'
            f"query, compared = {on_sphere(self.lon, self.lat).tolist()}, []\n\n"
            "def sim(row):\n    compared.append(row)\n    return (vectors[row] @ query).clip(-1, 1)\n\n"
            f"rows = sorted(search(build(vectors), sim, {self.k}))\n"
            'result = {"rows": rows, "comparisons": len(compared)}'
        )

    @property
    def _outcome(self) -> Outcome:
        return self._memo("outcome", lambda: self._index.knn(on_sphere(self.lon, self.lat), self.k))

    def _tree(self) -> "VPTree":
        from cosviz.search import VPTree  # numba is loaded only when this is shown

        return VPTree(self._vectors)

    def _body(self) -> Markup:
        outcome, vectors, x = self._outcome, self._vectors, on_sphere(self.lon, self.lat)
        globe = Globe(*self.view, earth=True, description="The cities that your search compared")
        globe.turned_by = "view"
        globe.dots(vectors, colour="undecided", label="skipped")
        globe.dots(vectors[sorted(set(outcome.compared))], colour="evaluated", label="compared")
        globe.dots(vectors[outcome.found], colour="found", label="returned")
        globe.dots(vectors[outcome.lost], colour="red", ring=True, label="missed")
        globe.handle(x, longitude="lon", latitude="lat", label="x", pin=True)

        ours = int(self._memo("tree", self._tree).knn(x, self.k).evaluated)
        counts = {"Your search": len(outcome.compared), "cosviz’s VP-tree": ours, "Brute force": len(vectors)}
        bars = Bars(max(counts.values()), description="How many comparisons each takes")
        for (name, count), colour in zip(counts.items(), ("evaluated", "blue", "undecided"), strict=True):
            bars.bar(name, count, coloured(f"{count:,}", classes=f"cosviz-count-{colour}"), colour=colour)
        return self._framed(
            f"Drag {coloured('x', 'x')} anywhere",
            "The cities that your search compared",
            (globe, (bars, slider(self, "k"), self._verdict())),
            (
                f"Each call of sim is one comparison, among {len(vectors)} cities. ",
                how("Drag the globe to turn it."),
            ),
            self._numbers,
        )

    def _verdict(self) -> Markup:
        outcome = self._outcome
        if outcome.problem:
            lost = bool(outcome.lost) and f" Missed: {'; '.join(self._labels[row] for row in outcome.lost)}."
            return note(tag("b.cosviz-verdict", "Not exact. "), outcome.problem, lost, kind="warning")
        repeats = len(outcome.compared) - len(set(outcome.compared))
        again = repeats > 0 and f" {repeats:,} of your comparisons repeat an earlier one."
        return note(tag("b.cosviz-verdict", "Exact. "), "Brute force finds the same.", again, kind="good")

    def _numbers(self) -> Table:
        outcome, x = self._outcome, on_sphere(self.lon, self.lat)
        return ("row", "city", "similarity to x", "times compared", "returned", "missed"), [
            (
                row,
                label,
                float(self._vectors[row] @ x),
                outcome.compared.count(row),
                row in outcome.found,
                row in outcome.lost,
            )
            for row, label in enumerate(self._labels)
        ]
