"""Page 01's pictures agree with each other and with the numbers, in any state."""

import math
import re
from itertools import product

import numpy as np
import pytest

from cosviz.explorers import BoundsExplorer

SIMILARITIES = (-1, -0.6, 0, 0.5, 0.99, 1)
LINE = r'd="M([-\d.]+) ([-\d.]+)L([-\d.]+) ([-\d.]+)"'


def arms(explorer):
    """The drawn x, y and z on the circle, in radii to the right and upwards; the centre; the radius."""
    lines = re.findall(rf'class="cv-stroke cv-(.)" {LINE}', explorer._circle())
    ends = {letter: np.array(numbers, float).reshape(2, 2) for letter, *numbers in lines}
    centre, radius = ends["z"][0], math.dist(*ends["z"])
    return {letter: (tip - centre) * (1, -1) / radius for letter, (_, tip) in ends.items()}, centre, radius


def drag(explorer, letter, right, up):
    _, centre, radius = arms(explorer)
    explorer._move(f"circle:{'xy'.index(letter)}", *(centre + radius * np.array([right, -up])))


@pytest.mark.parametrize("turn", [0, 30, 90, 135, 180, 270, 360])
def test_the_circle_shows_the_vectors_whose_similarity_is_stated(turn):
    explorer = BoundsExplorer()
    for a, b, mirrored in product(SIMILARITIES, SIMILARITIES, (False, True)):
        explorer.set(a=a, b=b, turn=turn, mirrored=mirrored)
        x, y, z = map(arms(explorer)[0].get, "xyz")
        # x and z lie in the page, so the part of y that sticks out of it adds nothing to a dot product.
        assert (x @ z, z @ y, x @ y) == pytest.approx((a, b, explorer.similarity), abs=2e-3)
        assert ("out of the page" in explorer._circle()) == (math.hypot(*y) < 0.9995)


def test_a_dragged_y_lies_under_the_pointer_and_a_dragged_x_leaves_y_alone():
    explorer = BoundsExplorer(a=0.5, b=0.5, turn=60)
    before = arms(explorer)[0]["y"]
    drag(explorer, "x", 1, 0)
    assert arms(explorer)[0]["y"] == pytest.approx(before)
    drag(explorer, "y", -0.6, -0.8)
    assert arms(explorer)[0]["y"] == pytest.approx((-0.6, -0.8), abs=1e-3)


def test_a_knob_snaps_as_the_slider_does():
    explorer = BoundsExplorer(a=0.1)
    drag(explorer, "x", -0.6004, 0.7997)
    assert explorer.a == 0.8


@pytest.mark.parametrize("letter", "xy")
def test_the_arrow_keys_move_a_knob_their_way(letter):
    explorer = BoundsExplorer()
    for value, mirrored, steps in product((-1, -0.6, 0.6, 1), (False, True), (-1, 1)):
        explorer.set(a=value, b=value, turn=180, mirrored=mirrored)
        before = arms(explorer)[0][letter][0]
        explorer._step_handle(f"circle:{'xy'.index(letter)}", "horizontal", steps)
        assert (arms(explorer)[0][letter][0] - before) * steps > 0, (value, mirrored, steps)
