"""What the figures on the globe share: centres to drag, a slider of iterations, and each centre's region."""

import math
from collections.abc import Set
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Floats
from cosviz.data.bundled import on_sphere
from cosviz.drawing import path_data
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Chart, Globe
from cosviz.drawing.view import SIZE, longitude_and_latitude
from cosviz.explorers.clustering.world import IN_VIEW, MOST_ITERATIONS, VIEW, cities
from cosviz.sphere import unit
from cosviz.widgets.controls import slider
from cosviz.widgets.settings import Integer, Setting
from cosviz.widgets.story import StoryFigure

if TYPE_CHECKING:
    from cosviz.explorers.clustering.run import Iteration

K = 6
_START = (11.0, 12.0, 45.0, 44.0, 41.0, 3.0, 77.0, 39.0, 108.0, 36.0, 108.0, 3.0)
_RAYS = np.linspace(-math.pi, math.pi, 60, endpoint=False)
_FIRST, _SECOND = np.array(list(combinations(range(K), 2))).T


class _Places(Setting[tuple[float, ...]]):
    """A longitude and a latitude for each centre, in one flat list."""

    def validate(self, owner: Any, value: Any) -> tuple[float, ...]:
        try:
            degrees = np.array(value.split(",") if isinstance(value, str) else value, float).reshape(K, 2)
        except (TypeError, ValueError):
            degrees = None
        if degrees is None or not np.isfinite(degrees).all():
            raise self.refuse(value, f"{K} pairs of a longitude and a latitude")
        if (on_sphere(*degrees.T) @ VIEW.centre).min() < IN_VIEW / 2:
            raise self.refuse(value, "on the side of the globe that is shown")
        return tuple(degrees.ravel().tolist())

    def format(self, value: tuple[float, ...]) -> str:
        return ",".join(repr(degrees).removesuffix(".0") for degrees in value)


class OnGlobe(StoryFigure):
    start = _Places(_START, "The starting centres")
    iteration = Integer(1, "Iteration", 1, MOST_ITERATIONS)

    @property
    def result(self) -> Any:
        """Each city's cluster after this iteration, numbered from 0."""
        return self._run[self.iteration - 1].labels

    @property
    def code(self) -> str:
        return (
            "import numpy as np\nimport cosviz\n\n"
            f"east = np.radians({[VIEW.longitude, *self.start[::2]]})\n"
            f"north = np.radians({[VIEW.latitude, *self.start[1::2]]})\n"
            "middle, *start = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), "
            "np.sin(north)]\n"
            'cities = cosviz.load("cities").vectors\n'
            f"in_view = cities[cities @ middle > {IN_VIEW}]\n"
            f'result = cosviz.kmeans(in_view, {K}, start, "hamerly", max_iterations={self.iteration}).labels'
        )

    def _settle(self, changed: Set[str]) -> None:
        if self.iteration > 1 and changed & {"start", "iteration"}:
            self.iteration = min(self.iteration, len(self._run))

    def _start_with(self, centre: int, point: Floats) -> dict[str, Any]:
        """Start again from the centres as they are shown, with this one moved, but kept in view."""
        if (height := point @ VIEW.centre) < IN_VIEW:
            point = IN_VIEW * VIEW.centre + math.sqrt(1 - IN_VIEW**2) * unit(point - height * VIEW.centre)
        points = [*self._centres[:centre], point, *self._centres[centre + 1 :]]
        return {
            "start": [round(at, 1) for each in points for at in longitude_and_latitude(each)],
            "iteration": 1,
        }

    @property
    def _start(self) -> Floats:
        return on_sphere(self.start[::2], self.start[1::2])

    @property
    def _run(self) -> list["Iteration"]:
        """The first iteration is drawn without this, so neither a drag nor the first view waits for it."""
        from cosviz.explorers.clustering.run import run_from

        return run_from(tuple(map(tuple, self._start.tolist())))

    @property
    def _so_far(self) -> list["Iteration"]:
        """Empty in the first iteration."""
        return self._run[: self.iteration] if self.iteration > 1 else []

    @property
    def _centres(self) -> Floats:
        return self._so_far[-1].centres if self._so_far else self._start

    @property
    def _last(self) -> int:
        """Where the slider ends. While it stands at its left end, any number will do."""
        return len(self._run) if self.iteration > 1 else 30

    def _player(self) -> Markup:
        return slider(self, "iteration", high=self._last, play=2)

    def _globe(self, description: str, *, tinted: bool = False) -> Globe:
        """The cities in their regions, and the centres as handles."""
        globe = Globe(*VIEW, earth=True, description=description)
        globe.add(tag("g.cv-tinted" if tinted else "g", _regions(self._centres)))
        globe.dots(cities().vectors, classes="cv-city" if tinted else "cv-pruned")
        for centre, point in enumerate(self._centres):
            classes = f"cv-bare cosviz-centre-{centre + 1} {f'cv-cluster-{centre}' if tinted else 'cv-z'}"
            globe.handle(
                point, to=partial(self._start_with, centre), keys=(), label=str(centre + 1), classes=classes
            )
        return globe


def against_iterations(title: str, last: int, y: tuple[float, float] = (0, 1), **options: Any) -> Chart:
    step = next(step for step in (1, 5, 10, 25, 100) if last <= 7 * step)
    ticks = sorted({1, *range(step, last + 1, step)})
    return Chart((0.5, last + 0.5), y, "iteration", title=title, x_ticks=ticks, size=(340, 200), **options)


def _regions(centres: Floats) -> Markup:
    return join(
        tag(f"path.cv-region.cv-cluster-{centre}", d=path_data.lines(outline) + "z")
        for centre, outline in enumerate(VIEW.project(region_outlines(centres))[0])
    )


def region_outlines(centres: Floats) -> Floats:
    """For each centre, points around all that is in sight and has no more similar centre.

    A region is cut out by planes: one halfway to each other centre, and the horizon. Rays from its centre,
    some aimed where two planes meet, stop at the first plane.
    """
    normals = centres[:, np.newaxis] - centres
    normals[~normals.any(axis=2)] = VIEW.centre
    east = np.cross(VIEW.point_at(SIZE / 2, 0), centres)
    east /= np.linalg.norm(east, axis=1, keepdims=True)
    tangents = np.stack([east, np.cross(centres, east)], axis=2)
    meetings = np.cross(normals[:, _FIRST], normals[:, _SECOND])
    across, up = np.moveaxis(meetings @ tangents, 2, 0)
    turns = np.sort(np.hstack([np.arctan2(up, across), np.arctan2(-up, -across), np.tile(_RAYS, (K, 1))]))
    rays = np.stack([np.cos(turns), np.sin(turns)], axis=2) @ tangents.mT
    reach = np.arctan2(centres[:, np.newaxis] @ normals.mT, -rays @ normals.mT).min(axis=2, keepdims=True)
    return np.cos(reach) * centres[:, np.newaxis] + np.sin(reach) * rays
