"""Page 02, against trigonometry and the paper's printed values."""

import math
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.explorers.gaps.walks import through_the_page, without_webgl
from tests.person import WIDE

AREA = "[data-figure=map] image >> nth=0"
SURFACE, POINT = "[data-plot=surface]", ".cosviz-surface-point"
SCENE = f"document.querySelector('{SURFACE}')._fullLayout.scene._scene"
# Where plotly's own matrices put a point of the data, in the page.
WHERE_PLOTLY_DRAWS = f"""(point) => {{
  const {{ dataScale, glplot: {{ cameraParams: {{ model, view, projection }}, canvas }} }} = {SCENE};
  const start = new DOMPoint(...point.map((value, axis) => value * dataScale[axis]));
  const matrices = [model, view, projection].map((entries) => new DOMMatrix([...entries]));
  const {{ x, y, w }} = matrices.reduce((at, matrix) => at.matrixTransform(matrix), start);
  const {{ left, top, width, height }} = canvas.getBoundingClientRect();
  return [left + (width * (1 + x / w)) / 2, top + (height * (1 - y / w)) / 2];
}}"""


def gap(a, b):
    """Adding the angles, less adding the chords."""
    alpha, beta = math.acos(a), math.acos(b)
    return math.cos(alpha + beta) - (1 - 2 * (math.sin(alpha / 2) + math.sin(beta / 2)) ** 2)


def point(person):
    return tuple(
        float(person.page.input_value(f".cv-gaps input[data-number][data-set={name}]")) for name in "ab"
    )


def wait_until_seen_from(person, degrees):
    """The camera glides, so it arrives a few frames after the gesture."""
    off = f"Math.atan2({SCENE}.getCamera().eye.y, {SCENE}.getCamera().eye.x) - {math.radians(degrees)}"
    person.page.wait_for_function(f"() => Math.cos({off}) > 0.9999")


def test_one_point_moves_on_the_map_and_on_the_surface_which_keeps_its_turn(visit):
    person = visit("02_gaps")
    surface = person.page.locator(SURFACE)
    area, box = person.page.locator(AREA).bounding_box(), surface.bounding_box()
    assert area["x"] + area["width"] < box["x"]
    assert box["height"] >= 380
    assert box["y"] + box["height"] < WIDE["height"]
    expect(surface).to_have_attribute("data-drawn", "1")
    assert surface.get_attribute("data-still") is None

    person.drag(".cosviz-crosshair", area["x"] + 0.8 * area["width"], area["y"] + 0.7 * area["height"])
    assert point(person) == (0.8, 0.3)
    assert person.number(".cosviz-here") == pytest.approx(gap(0.8, 0.3), abs=1e-4)
    on_the_surface = person.page.evaluate(WHERE_PLOTLY_DRAWS, [0.8, 0.3, gap(0.8, 0.3)])
    assert person.centre(POINT) == pytest.approx(on_the_surface, abs=1.5)
    person.drag(POINT, *person.page.evaluate(WHERE_PLOTLY_DRAWS, [0.3, 0.6, gap(0.3, 0.6)]))
    assert point(person) == pytest.approx((0.3, 0.6), abs=0.021)
    person.page.mouse.click(*on_the_surface)
    person.settle()
    assert point(person) == pytest.approx((0.8, 0.3), abs=0.021)
    assert surface.get_attribute("data-drawn") == "1"  # none of that cost any WebGL

    before, at_first = point(person), float(surface.get_attribute("aria-valuenow"))
    person.page.mouse.move(box["x"] + 100, box["y"] + 20)
    person.page.mouse.down()
    person.page.mouse.move(box["x"] + 160, box["y"] + 20)
    person.page.mouse.up()
    dragged = float(surface.get_attribute("aria-valuenow"))
    surface.press("ArrowRight")
    around = float(surface.get_attribute("aria-valuenow"))
    assert (dragged < at_first, around - dragged, point(person)) == (True, 10, before)
    person.press("Both bounds")
    expect(surface).to_have_attribute("data-drawn", "2")
    wait_until_seen_from(person, around)
    tight = math.cos(sum(map(math.acos, before)))
    assert person.centre(POINT) == pytest.approx(
        person.page.evaluate(WHERE_PLOTLY_DRAWS, [*before, tight]), abs=3
    )

    person.page.emulate_media(media="print")
    expect(surface.locator("canvas").first).to_be_hidden()
    assert surface.locator("path").count() > 1000


def test_the_map_reads_right_and_without_webgl_a_still_stands_in(visit):
    person = visit("02_gaps", before=without_webgl)
    assert person.number(".cosviz-mean") == pytest.approx(0.522, abs=1e-3)
    assert (person.number(".cosviz-largest"), person.text(".cosviz-where")) == (2, "at (0, 0)")
    # Each isoline's label stands where the gap has that value.
    image = person.page.locator(AREA)
    left, top, size = (float(image.get_attribute(name)) for name in ("x", "y", "width"))
    labels = person.page.locator("[data-figure=map] .cv-level").all()
    assert len(labels) > 5
    for label in labels:
        x, y = float(label.get_attribute("x")) - left, float(label.get_attribute("y")) - 3 - top
        assert gap(x / size, 1 - y / size) == pytest.approx(float(label.text_content()), abs=2e-3)

    person.page.locator(".cosviz-crosshair").press("ArrowUp")
    person.settle()
    assert point(person) == (0.5, 0.51)
    assert f"gap {gap(0.5, 0.51):.3f}" in person.text(SURFACE)
    assert person.page.locator(f"{SURFACE}[data-still] path").count() > 1000
    saved = ElementTree.fromstring(person.download("Save surface as SVG"))
    assert len(saved.findall(".//{*}path")) > 1000

    person.press("The paper’s example")
    assert (person.number(".cosviz-largest"), person.text(".cosviz-where")) == (0.5, "at (0.5, 0.5)")
    ring, knob = (
        person.page.locator(part).bounding_box() for part in (".cv-peak", ".cosviz-crosshair .cv-knob")
    )
    assert ring["width"] > knob["width"] + 8
    person.press("Raw")
    person.press("−1 to 1")
    assert (person.number(".cosviz-largest"), person.text(".cosviz-where")) == (8, "at (−1, −1)")

    tiles = person.page.locator(".cv-tiles > div")
    assert [name.strip() for name in tiles.all_text_contents()] == [
        "Euclidean",
        "Eucl-LB",
        "Mult-LB1",
        "Mult-LB2",
    ]
    tiles.nth(2).click()
    person.settle()
    assert person.parameters()["bound"] == "mult-lb1"


def test_on_a_phone_from_the_map_to_a_search(visit):
    through_the_page(visit)
