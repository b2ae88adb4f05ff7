"""Figure 1: the problem. The nearest of all cities, from a few dozen comparisons."""

import math

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.data.bundled import on_sphere
from cosviz.drawing.pictures import Globe, coloured
from cosviz.drawing.view import EARTH_RADIUS_KM, View, longitude_and_latitude
from cosviz.explorers.start import world
from cosviz.explorers.start.shared import X
from cosviz.explorers.start.tree import Comparison, search
from cosviz.widgets.controls import button, keys
from cosviz.widgets.explorer import Table
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Number
from cosviz.widgets.story import StoryFigure

# How far from the middle of the view x can be dragged, and how far it may be before the globe turns.
_REACH, _IN_VIEW = math.radians(68), math.radians(69)
_SOUTHMOST, _NORTHMOST = -50, 80
_KEYS = keys(
    {
        "cv-grey cv-fine": "never looked at",
        "cv-evaluated": "compared with x",
        "cv-evaluated cv-as-ring": "compared, on the far side",
        "cv-found": "the nearest",
    }
)


class CityExplorer(StoryFigure):
    """Drag x over the globe. Settings, in degrees: x's `lon` and `lat`, and the longitude `facing` you."""

    _name = "city"
    _secondary = False

    lon = Number(world.FIRST_X[0], "Longitude", -180, 180, step=1)
    lat = Number(world.FIRST_X[1], "Latitude", _SOUTHMOST, _NORTHMOST, step=1)
    facing = Number(world.FIRST_VIEW.longitude, "Longitude in the middle", -180, 180, step=1)

    @property
    def result(self) -> str:
        """The nearest city."""
        return world.cities().labels[self._search()[-1].best]

    @property
    def code(self) -> str:
        return world.search_code(self.lon, self.lat)

    def _dragged_to(self, point: Floats) -> dict[str, float]:
        view = self._globe
        if (depth := point @ view.centre) < math.cos(_REACH):
            aside = point - depth * view.centre
            point = math.cos(_REACH) * view.centre + math.sin(_REACH) * aside / np.linalg.norm(aside)
        return dict(
            zip(("lon", "lat", "facing"), (*longitude_and_latitude(point), view.longitude), strict=True)
        )

    @action
    def _turn(self) -> None:
        lon, facing = (round((east + 90) % 360 - 180, 1) for east in (self.lon, self._globe.longitude))
        self.set(lon=lon, facing=facing)

    @property
    def _x(self) -> Floats:
        return on_sphere(self.lon, self.lat)

    @property
    def _globe(self) -> View:
        """The chosen view, unless the keys or a link have taken x out of it."""
        chosen = world.FIRST_VIEW._replace(longitude=self.facing)
        is_in_view = self._x @ chosen.centre >= math.cos(_IN_VIEW)
        return chosen if is_in_view else chosen._replace(longitude=30.0 * round(self.lon / 30))

    def _search(self) -> list[Comparison]:
        return list(search(world.tree(), self._x))

    def _body(self) -> Markup:
        x, steps, words = self._x, self._search(), "The cities, with x and the few that were compared with it"
        found, best = steps[-1], int(np.argmax(world.cities().vectors @ x))
        globe = Globe(*self._globe, earth=True, description=words)
        globe.dots(world.cities().vectors, size=2, colour="grey")
        world.draw_search(globe, x, [step.z for step in steps], found.best)
        globe.handle(x, to=self._dragged_to, keys=("lon", "lat"), pin=True, label="x", classes="cv-bare")
        globe.handles[0].snaps = False
        counts = world.race("How many comparisons each way takes")
        unit = "comparison" + "s" * (len(steps) > 1)
        world.runner(counts, "Checking every city", len(world.tree()), "comparisons")
        world.runner(counts, "With the idea on this page", len(steps), unit, "comparisons", "evaluated")
        distance = coloured(
            f"{EARTH_RADIUS_KM * math.acos(found.threshold):,.0f} km", classes="cosviz-distance"
        )
        same, tie = "Checking every city gives the same answer.", f"{world.name_of(best)} is just as near."
        return self._framed(
            f"Drag {X} anywhere",
            "The nearest city, and the cities that were compared",
            ((globe, _TURN), (counts, _KEYS)),
            f"{coloured(world.name_of(found.best), 'found', classes='cosviz-nearest')} is nearest to {X}, "
            f"{distance} away. {same if best == found.best else tie}",
            self._numbers,
        )

    def _numbers(self) -> Table:
        cities, steps = world.cities(), self._search()
        return ("compared city", "similarity to x"), [
            (cities.labels[step.z], float(cities.vectors[step.z] @ self._x)) for step in steps
        ]


_TURN = button("Turn the globe", "turn", classes="cv-turn")
