"""The cities, their tree, and how a search among them is drawn. Figures 1, 6 and 7 share these."""

from functools import cache

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.bundled import read_bundled
from cosviz.data.dataset import Dataset
from cosviz.drawing.markup import tag
from cosviz.drawing.pictures import Bars, Globe
from cosviz.drawing.pictures.globe import PIN_HEIGHT
from cosviz.drawing.view import View
from cosviz.explorers.start.shared import large
from cosviz.explorers.start.tree import Group

# Where the page's first search is made, and is made again step by step: in the Sahara.
FIRST_X = (28.0, 20.0)
FIRST_VIEW = View(45.0, 15.0)


@cache
def cities() -> Dataset:
    return read_bundled("cities")


@cache
def tree() -> Group:
    return Group.of_all(cities().vectors)


def name_of(row: int) -> str:
    return cities().labels[row].rpartition(",")[0]


def search_code(lon: float, lat: float) -> str:
    return (
        f"import numpy as np\n\nimport cosviz\n\nlon, lat = np.radians([{lon}, {lat}])\n"
        "x = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]\n"
        'cities = cosviz.load("cities")\n'
        "result = cities.labels[cosviz.VPTree(cities.vectors).knn(x, k=1).indices[0]]"
    )


def shown_at(globe: Globe, points: Floats) -> Floats:
    """What is behind the globe stands just outside its rim."""
    depth = (points @ globe.view.centre)[..., np.newaxis]
    aside = points - depth * globe.view.centre
    return np.where(
        depth >= 0, points, 1.032 * aside / np.linalg.norm(aside, axis=-1, keepdims=True).clip(1e-9)
    )


def draw_search(globe: Globe, x: Floats, compared: list[int], best: int) -> None:
    """The compared cities, and the best with its name on the side away from x and clear of its pin."""
    points, name = cities().vectors[compared], name_of(best)
    shown, found = shown_at(globe, points), shown_at(globe, cities().vectors[best])
    globe.arc(x, cities().vectors[best], colour="found")
    globe.dots(shown, inside=True, size=7, colour="evaluated")
    globe.dots(shown[points @ globe.view.centre < 0], inside=True, size=3, classes="cv-unfilled")
    globe.dots(found, inside=True, size=11, colour="found")
    (across, down), (left, top) = globe.view.project(np.array([x, found]))[0]
    is_in_line = abs(left - across) < 4.6 * len(name) + 14
    if down - top > PIN_HEIGHT / 2:
        up = max(17, top - down + PIN_HEIGHT + 23) if is_in_line else 17
    else:
        up = -18 - (max(down - top, 0) if is_in_line else 0)
    globe.text(found + 1e-6 * globe.view.centre, name, shift=(0, up), colour="found")


def race(description: str) -> Bars:
    """For counts out of all cities."""
    return Bars(len(tree()), row=80, size=12, description=description, classes="cv-race")


def runner(bars: Bars, words: str, count: int, unit: str, name: str = "", colour: str = "undecided") -> None:
    number = large(f"{count:,}", "z" if colour == "undecided" else colour, name)
    bars.bar(
        (tag("tspan.cv-muted", words, dy=-32), tag("tspan", number, f" {unit}", x=0, dy=32)),
        count,
        colour=colour,
    )
