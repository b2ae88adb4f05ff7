"""Page 08."""

import numpy as np
import pytest

import cosviz
from cosviz.data.bundled import on_sphere
from cosviz.explorers import LiftedRatesExplorer, LiftingExplorer
from cosviz.explorers.lifting import divisions
from cosviz.explorers.lifting.rules import DESCRIPTIONS
from cosviz.textbook import INDEXES


@pytest.mark.parametrize("name", INDEXES)
def test_a_picture_shows_every_point_once_and_the_search_is_exact(name):
    explorer, (groups, pivots, lines) = LiftingExplorer(index=name), divisions.division_of(name)
    grouped = np.concatenate(groups).tolist()
    assert len(grouped) == len(set(grouped))
    assert {*grouped, *pivots} == set(range(len(explorer.points)))
    assert lines
    assert explorer.result == np.argsort(-explorer.points @ explorer._x)[:10].tolist()


def test_the_lifted_lines_decide_as_those_with_distances_do():
    """The texts that the page shows, worked out with the angle as the distance."""
    random = np.random.default_rng(0)
    for rule in {rule for about in DESCRIPTIONS.values() for rule in about.rules}:
        verdicts = set()
        for to_z, other, radius in random.uniform(0, np.pi, (300, 3)) / (1, 1, 3):
            if rule.needs_more and other > to_z:
                continue
            angles = {"x": 0, "z": 1, "y": 2, "c": 3, "r": radius, "R": other, "D": other}
            angles["d"] = lambda *pair, known=(to_z, other): known[pair != (0, 1)]
            values = angles | {"t": np.cos(radius), "b": np.cos(other), "sqrt": np.sqrt}
            values |= {"upper": cosviz.upper, "sim": lambda *pair, d=angles["d"]: np.cos(d(*pair))}
            plain, lifted = (
                bool(eval(line.replace("|", "abs(", 1).replace("|", ")").replace("−", "-"), values))
                for line in (rule.with_distances, rule.lifted.replace("√", "sqrt"))
            )
            assert plain == lifted, rule.name
            verdicts.add(plain)
        assert verdicts == {True, False}


def test_the_rows_left_out_are_counted_in_the_data_and_not_in_its_sample():
    vectors = cosviz.uniform(3000, 8).vectors
    vectors[[30, 31]] = 0
    assert "30 and 31, counted from 0" in LiftedRatesExplorer(vectors)._view()


def test_each_index_answers_a_drag_and_has_its_rate(visit):
    person = visit("08_lifting")
    left, top = person.centre(".cosviz-handle-x")
    person.drag(".cosviz-handle-x", left + 90, top + 70)
    place = person.parameters()
    x, points = on_sphere([float(place["longitude"])], [float(place["latitude"])])[0], divisions.points()
    for name, kind in INDEXES.items():
        person.press(kind.label)
        assert person.number(".cosviz-evaluated") == kind(points).knn(x, 10).evaluated
        assert person.page.locator(".cv-pair").count() == len(DESCRIPTIONS[name].rules)

    person.explorer("rates")
    person.page.wait_for_selector(".cosviz-verdict")
    split = cosviz.hold_out(cosviz.load("cities").vectors)
    compiled = cosviz.VPTree(split.vectors).knn(split.queries).pruning_rate
    assert person.number(".cosviz-rate-vp-tree") == pytest.approx(100 * compiled, abs=0.06)
    assert all(90 < person.number(f".cosviz-rate-{name}") < 100 for name in INDEXES)
