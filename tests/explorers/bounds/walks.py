"""A walk through page 01, for the dashboard and the static site alike."""

import math

import pytest

from tests.person import WIDE

CIRCLE = "[data-figure=circle] .cv-wash"


def drag_to_angle(person, letter, degrees):
    """Clockwise from z, which points up."""
    x, y = person.centre(CIRCLE)
    angle = math.radians(degrees)
    person.drag(f".cosviz-handle-{letter}", x + 120 * math.sin(angle), y - 120 * math.cos(angle))


def through_the_page(visit):
    person = visit("01_bounds")
    for selector in (".cosviz-handle-x", ".cosviz-lower-mult-lb2"):
        assert person.page.locator(selector).bounding_box()["y"] < WIDE["height"] - 30

    drag_to_angle(person, "x", -70)
    drag_to_angle(person, "y", 40)
    a, b = person.number(".cosviz-sim-xz"), person.number(".cosviz-sim-zy")
    assert (a, b) == pytest.approx((math.cos(math.radians(70)), math.cos(math.radians(40))), abs=0.01)
    alpha, beta = math.acos(a), math.acos(b)
    chords = 2 * math.sin(alpha / 2) + 2 * math.sin(beta / 2)
    assert person.number(".cosviz-lower-mult") == pytest.approx(math.cos(alpha + beta), abs=1e-4)
    assert person.number(".cosviz-upper-mult") == pytest.approx(math.cos(alpha - beta), abs=1e-4)
    assert person.number(".cosviz-lower-euclidean") == pytest.approx(1 - chords**2 / 2, abs=1e-4)
    assert float(person.page.input_value("input[data-number][data-set=a]")) == a
    assert float(person.page.input_value("input[type=range][data-set=b]")) == pytest.approx(b, abs=0.006)

    assert person.number(".cosviz-sim-xy") == pytest.approx(math.cos(alpha + beta), abs=1e-4)
    drag_to_angle(person, "y", -40)
    assert person.number(".cosviz-sim-xy") == pytest.approx(math.cos(math.radians(30)), abs=0.01)
    drag_to_angle(person, "x", 70)
    assert person.number(".cosviz-sim-xy") == pytest.approx(math.cos(math.radians(110)), abs=0.02)
    assert (
        person.centre(".cosviz-handle-y")[0] < person.centre(CIRCLE)[0] < person.centre(".cosviz-handle-x")[0]
    )

    person.press("cat, dog, wolf")
    assert (person.text(".cosviz-name-y"), person.number(".cosviz-sim-xy")) == (
        "wolf",
        pytest.approx(0.517, abs=1e-3),
    )
    person.type("y", "horse")
    drag_to_angle(person, "x", 80)
    assert "You have left “cat”, “dog” and “horse”" in person.text(".cosviz-left")
    person.press("Go back")
    assert person.parameters() == {"data": "words", "x": "cat", "z": "dog", "y": "horse", "mirrored": "1"}

    person.explorer("triples")
    assert person.number(".cosviz-strip") > 95
    person.choose("data", "words", "[data-name=triples]")
    assert person.number(".cosviz-strip") < 25
