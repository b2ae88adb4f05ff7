"""The drawn shapes are read back as polygons, and held to dot products and to the flat coastline."""

import math
import re

import numpy as np
import pytest

from cosviz.data import coastline
from cosviz.drawing import path_data
from cosviz.drawing.view import SIZE, View, longitude_and_latitude
from cosviz.sphere import arccos_distance, unit
from cosviz.widgets.viewpoint import Viewpoint


def polygons(path):
    rings, at = [], np.zeros(2)
    for command, numbers in re.findall(r"([MmLlhz])([^MmLlhz]*)", path):
        for pair in np.reshape(re.findall(r"[-+]?[\d.]+", numbers * (command != "h")), (-1, 2)).astype(float):
            at = pair + at * command.islower()
            if command in "Mm":
                rings.append([])
                command = "L"
            rings[-1].append(at)
    return [np.array(ring) for ring in rings]


def is_inside(places, rings):
    """By counting the edges to the right of each place."""
    (x, y), crossings = places.T[:, :, np.newaxis], np.zeros(len(places), int)
    for ring in rings:
        (x1, y1), (x2, y2) = ring.T, np.roll(ring, 1, axis=0).T
        with np.errstate(all="ignore"):
            crossings += np.sum(((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) / (y2 - y1) * (x2 - x1)), axis=1)
    return crossings % 2 == 1


def a_view(random, most_zoom):
    view = View(
        random.uniform(-180, 180), random.uniform(-90, 90), max(most_zoom ** random.uniform(-1, 1), 1)
    )
    places = random.uniform(0, SIZE, (150, 2))
    places = places[np.hypot(*(places - SIZE / 2).T) < view.radius - 1]
    return view, places, np.array([view.point_at(*place) for place in places])


def test_a_position_and_its_point_lead_to_each_other():
    random = np.random.default_rng(0)
    for _ in range(20):
        view, places, points = a_view(random, 20_000)
        drawn, in_sight = view.project(points)
        np.testing.assert_allclose(drawn, places, atol=1e-6)
        assert in_sight.all()
        assert not view.project(-points)[1].any()
    assert longitude_and_latitude(View(0, 0).point_at(1e9, SIZE / 2)) == pytest.approx((90, 0), abs=0.01)
    assert longitude_and_latitude(View(0, 0).point_at(SIZE / 2, SIZE / 2 - 94)) == pytest.approx((0, 30))


def test_a_band_covers_the_points_at_its_angles_at_any_zoom():
    random = np.random.default_rng(1)
    for trial in range(200):
        view, places, points = a_view(random, 20_000)
        centre = (unit(random.normal(size=3)), points[0], -points[0], view.centre, -view.centre)[trial % 5]
        angles = arccos_distance(points, centre)
        nearest, furthest = sorted(random.choice([*random.choice(angles, 4), 0, math.pi / 2, math.pi], 2))
        is_clear = np.minimum(abs(angles - nearest), abs(angles - furthest)) * view.radius > 4
        covered = is_inside(places, polygons(view.band(centre, nearest, furthest)))
        assert (covered == ((nearest < angles) & (angles < furthest)))[is_clear].all(), trial


def test_an_arc_is_drawn_wherever_it_is_in_sight_and_nowhere_else():
    random = np.random.default_rng(2)
    for _ in range(60):
        view, _, points = a_view(random, 20_000)
        start, end = points[0], unit(random.normal(size=3))
        drawn = np.concatenate(polygons(view.arc(*random.permutation([start, end]))))
        assert np.hypot(*(drawn - view.project(start)[0]).T).min() < 0.1
        inner = drawn[((drawn > 0) & (drawn < SIZE)).all(axis=1)]
        on_sphere = np.array([view.point_at(*at) for at in inner])
        detour = (
            arccos_distance(start, on_sphere) + arccos_distance(on_sphere, end) - arccos_distance(start, end)
        )
        assert detour.max() < 0.06 / view.zoom


def test_the_land_is_where_the_flat_map_has_it():
    random = np.random.default_rng(3)
    for _ in range(25):
        view, places, points = a_view(random, 14)
        on_land = is_inside(np.array([longitude_and_latitude(point) for point in points]), coastline())
        drawn = is_inside(places * path_data.STEPS_PER_UNIT, polygons(view.land()))
        assert np.mean(drawn == on_land) > 0.96, view


def test_dots_stand_where_their_points_are():
    view, places, points = a_view(np.random.default_rng(4), 1)
    dots = path_data.dots(view.in_sight(np.r_[points, -points]), "")
    drawn = np.concatenate(polygons(re.search(r' d="([^"]*)"', dots)[1])) / path_data.STEPS_PER_UNIT
    assert len(drawn) == len(places)
    assert np.abs(drawn[:, np.newaxis] - places).max(axis=2).min(axis=0).max() <= 0.125
    assert 'd=""' in path_data.dots(view.in_sight([]), "")


def test_a_view_is_read_from_a_link_and_kept_within_its_range():
    view = Viewpoint()
    assert view.validate(None, view.format(View(7.46, 51.51, 300))) == (7.46, 51.51, 300)
    assert view.validate(None, "370,100,0") == (10, 90, 1)
    assert view.validate(None, "") is None
    for wrong in ("1,2", "1,2,nan", "north", 3):
        with pytest.raises(ValueError, match="a longitude, a latitude and a zoom"):
            view.validate(None, wrong)
