"""Page 08."""

import re

import numpy as np
import pytest

import cosviz
from cosviz.explorers import LiftedRatesExplorer, LiftingExplorer
from cosviz.explorers.lifting import divisions
from cosviz.explorers.lifting.rules import DESCRIPTIONS
from cosviz.textbook import INDEXES
from tests.explorers.lifting.walks import through_the_page


@pytest.mark.parametrize("name", INDEXES)
def test_a_picture_shows_every_point_once_and_the_search_is_exact(name):
    explorer, (globe, groups, pivots) = LiftingExplorer(index=name), divisions.divided(name)
    grouped = np.concatenate(groups).tolist()
    assert len(grouped) == len(set(grouped))
    assert {*grouped, *pivots} == set(range(len(explorer.points)))
    assert re.search(r'cv-division"[^>]* d="M', globe.markup())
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
    assert "30 and 31, counted from 0" in LiftedRatesExplorer(vectors)._whole_view()


def test_each_index_answers_a_drag_and_has_its_rate(visit):
    through_the_page(visit)
