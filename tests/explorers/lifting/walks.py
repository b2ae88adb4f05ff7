"""A walk through the page, for the dashboard and the static site alike."""

import pytest

import cosviz
from cosviz.data.bundled import on_sphere
from cosviz.explorers.lifting import divisions
from cosviz.explorers.lifting.rules import DESCRIPTIONS
from cosviz.textbook import INDEXES


def through_the_page(visit):
    person = visit("08_lifting")
    left, top = person.centre(".cosviz-handle-x")
    person.drag(".cosviz-handle-x", left + 90, top + 70)
    place = person.parameters()
    x, points = on_sphere([float(place["longitude"])], [float(place["latitude"])])[0], divisions.points()
    for name, kind in INDEXES.items():
        person.press(kind.label)
        assert person.number(".cosviz-evaluated") == kind(points).knn(x, 10).evaluated
        assert person.page.locator(".cv-conditions").count() == len(DESCRIPTIONS[name].rules)

    person.explorer("rates")
    person.page.wait_for_selector(".cosviz-verdict")
    split = cosviz.hold_out(cosviz.load("cities").vectors)
    compiled = cosviz.VPTree(split.vectors).knn(split.queries).pruning_rate
    assert person.number(".cosviz-rate-vp-tree") == pytest.approx(100 * compiled, abs=0.06)
    assert all(90 < person.number(f".cosviz-rate-{name}") < 100 for name in INDEXES)
