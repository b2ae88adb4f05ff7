"""A walk through page 02, for the dashboard and the static site alike."""

import math

import pytest

from tests.person import NARROW, PHONE_SCREEN

WITHOUT_WEBGL = """const getContext = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...more) {
  return kind.includes("webgl") ? null : getContext.call(this, kind, ...more);
};"""


def without_webgl(page):
    page.add_init_script(WITHOUT_WEBGL)


def through_the_page(visit):
    """On a phone. WebGL has its own test, since it is slow without a graphics card."""
    person = visit("02_gaps", "bound=mult-lb1&side=upper&a=0.9&b=0.3", viewport=NARROW, before=without_webgl)
    top, bottom = (
        person.page.locator(part).bounding_box() for part in ("[data-figure=map] .cv-drawing", ".cosviz-here")
    )
    assert bottom["y"] + bottom["height"] - top["y"] < PHONE_SCREEN
    tight = math.cos(math.acos(0.9) - math.acos(0.3))
    assert person.number(".cosviz-here") == pytest.approx(0.27 + 1 - 0.09 - tight, abs=1e-4)
    assert person.illegible() == []

    person.explorer("body")
    assert person.number(".cosviz-tight-share") == round(100 * math.pi**2 / 16, 1)
    person.explorer("asks")
    person.press("Search in 12 dimensions")
    assert person.number("[data-name=asks] .cosviz-missed") > 60
    person.press("Search the cities")
    assert person.number("[data-name=asks] .cosviz-missed") < 3
    assert person.illegible() == []
