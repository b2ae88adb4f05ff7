"""The cities of one side of the globe, so that no city and no centre is ever hidden."""

from functools import cache

import numpy as np

from cosviz.data.bundled import read_bundled
from cosviz.data.dataset import Dataset
from cosviz.drawing.view import View

VIEW = View(55.0, 22.0)
# The least similarity of a city to the middle of the view.
IN_VIEW = 0.25
MOST_ITERATIONS = 300


@cache
def cities() -> Dataset:
    world = read_bundled("cities")
    rows = np.flatnonzero(world.vectors @ VIEW.centre > IN_VIEW)
    return Dataset("cities", world.vectors[rows], [world.labels[row] for row in rows])
