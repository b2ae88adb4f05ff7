"""Page 03 in a browser, against a plain NumPy search."""

import pytest
from playwright.sync_api import expect

from tests.explorers.pruning.walks import listed, nearest_cities, on_screen, through_the_page, view
from tests.person import NARROW


def test_a_click_a_drag_or_a_label_searches_the_cities(visit):
    through_the_page(visit)


def test_the_globe_turns_and_zooms_and_lets_the_page_scroll(visit):
    person = visit("03_pruning", "view=10,20,1&step=30", viewport=NARROW, has_touch=True)
    page = person.page
    person.centre(".cosviz-map")
    person.drag(".cosviz-map", *on_screen(person, 40, 20))
    assert view(person).longitude == pytest.approx(-20, abs=4)
    assert person.parameters().keys() == {"view", "step"}  # neither a click nor another step

    person.press("Zoom in")
    turned = view(person)
    page.locator(".cosviz-map").press("ArrowUp")
    page.keyboard.press("+")
    person.settle()
    assert (turned.zoom, view(person).zoom) == (2, 4)
    assert view(person).latitude > turned.latitude

    x, y = person.centre(".cosviz-map")
    touch = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 30), ("touchMove", 45), ("touchMove", 60), ("touchEnd", 0)):
        fingers = [{"x": x + side * apart, "y": y + 40} for side in (-1, 1) if apart]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    page.wait_for_function("document.querySelector('.cosviz-map').dataset.view.split(',')[2] > 7.9")
    person.settle()

    page.mouse.move(x, y)
    page.keyboard.down("Control")
    page.mouse.wheel(0, 100)
    page.keyboard.up("Control")
    page.wait_for_function("document.querySelector('.cosviz-map').dataset.view.split(',')[2] < 6")
    zoomed, top = view(person), page.evaluate("scrollY")
    page.mouse.wheel(0, 100)
    page.wait_for_function(f"scrollY > {top}")
    assert view(person) == zoomed
    person.press("Follow the search")
    assert "view" not in person.parameters()

    counts, player = (page.locator(f"[data-part={name}]").bounding_box() for name in ("counts", "step"))
    assert player["y"] + player["height"] - counts["y"] < NARROW["height"]


def test_playing_stepping_and_other_data(visit):
    person = visit("03_pruning", "step=0")
    assert person.number(".cosviz-evaluated") == 0
    person.press("Next")
    assert person.text(".cosviz-step").startswith("x is compared with z")
    assert person.number(".cosviz-evaluated") == 1
    person.press("Next prune")
    assert "pruned" in person.text(".cosviz-step")
    person.page.get_by_role("button", name="Play").click()
    expect(person.page.locator(".cosviz-step")).to_contain_text("874 cities")
    person.press("Play")
    slider = "input[type=range][data-set=step]"
    person.drag(slider, 1300, person.centre(slider)[1])
    assert listed(person) == nearest_cities("Dortmund, DE", 10)
    assert person.text(".cosviz-step").startswith("3,500 cities lie in a band around z")
    expect(person.page.locator(".cosviz-map g.cv-z text")).to_have_text("z")

    person.press("Pictures")
    widths = person.page.locator(".cosviz-found img").evaluate_all("all => all.map(img => img.naturalWidth)")
    assert widths == [28] * 10
    person.drag(".cosviz-handle-x", *person.centre(".cosviz-map"))
    assert "a blend near" in person.text(".cosviz-step")
    person.press("Where it fails")
    assert person.number(".cosviz-pruning-rate") < 1
    assert "Next to nothing is pruned" in person.text(".cosviz-explorer")
    assert "Projected from 100 dimensions" in person.text(".cosviz-explorer")
