"""A walk through the page, for the dashboard and the static site alike."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest

import cosviz
from cosviz.data.bundled import on_sphere
from cosviz.drawing.view import SIZE, View

CITIES = cosviz.load("cities")
QUERY_BOX = "input[data-set=query]"


def listed(person):
    return person.page.locator(".cosviz-found .cosviz-label").all_text_contents()


def nearest_cities(point, count):
    point = CITIES.vectors[CITIES.labels.index(point)] if isinstance(point, str) else point
    return [CITIES.labels[row] for row in np.argsort(-(CITIES.vectors @ point))[:count]]


def view(person):
    return View(*map(float, person.page.get_attribute(".cosviz-map", "data-view").split(",")))


def on_screen(person, longitude, latitude):
    box = person.page.locator(".cosviz-map").bounding_box()
    place = view(person).project(on_sphere(longitude, latitude))[0]
    return tuple((box["x"], box["y"]) + place * box["width"] / SIZE)


def through_the_page(visit):
    person = visit("03_pruning")
    person.settle()
    person.page.mouse.click(*on_screen(person, -21.9, 64.1))
    person.settle()
    assert listed(person) == nearest_cities("Reykjavík, IS", 10)
    pruned = 100 - person.number(".cosviz-evaluated") / 70
    assert 95 < person.number(".cosviz-pruning-rate") == pytest.approx(pruned, abs=0.06)
    assert person.number(".cosviz-recall-mult") == 100 > person.number(".cosviz-recall-as-if-metric")
    assert person.number(".cosviz-rate-mult") > 95 > person.number(".cosviz-rate-mult-lb1")

    before = view(person)
    person.drag(".cosviz-handle-x", *on_screen(person, 62, 5))
    north, east = (float(part[:-1]) for part in person.parameters()["query"].split())
    assert (east, north) == pytest.approx((62, 5), abs=1)
    assert listed(person) == nearest_cities(on_sphere(east, north), 10)
    assert view(person) == before
    person.page.keyboard.press("ArrowUp")
    person.settle()
    assert float(person.parameters()["query"].split("N")[0]) > north + 1

    person.page.locator(QUERY_BOX).fill("Sao Pa")
    person.press("São Paulo, BR", ".cv-offers")
    assert listed(person) == nearest_cities("São Paulo, BR", 10)
    person.type("query", "nairobi")
    person.type("query", "Dortmnud")
    assert "No label holds “Dortmnud”" in person.text(".cosviz-problem")
    assert listed(person) == nearest_cities("Nairobi, KE", 10)
    assert person.page.input_value(QUERY_BOX) == "nairobi"

    person.choose("bound", "as-if-metric")
    assert person.text(".cv-offers button >> nth=0") == "Dortmund, DE"
    lost = set(nearest_cities("Nairobi, KE", 10)) - set(listed(person))
    assert set(person.text(".cosviz-lost-rows").split("; ")) == lost

    person.choose("bound", "eucl-lb")
    person.choose("find", "within")
    person.type("min_similarity", 0.999)
    inside = np.sum(CITIES.vectors @ CITIES.vectors[CITIES.labels.index("Nairobi, KE")] >= 0.999)
    assert listed(person) == nearest_cities("Nairobi, KE", inside)

    saved = "".join(ElementTree.parse(io.BytesIO(person.download("Save search as SVG"))).getroot().itertext())
    for words in ("Searching from Nairobi", "compared with x", "pruned", "cap: near enough", "in a band"):
        assert words in saved
