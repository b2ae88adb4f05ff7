"""Page 01, against trigonometry and the paper's printed values."""

import pytest

from tests.explorers.bounds.walks import CIRCLE, through_the_page
from tests.person import NARROW, PHONE_SCREEN


def test_dragging_x_and_y_moves_every_number(visit):
    through_the_page(visit)


def test_typing_presets_keys_and_turning(visit):
    person = visit("01_bounds")
    assert person.number(".cosviz-lower-mult") == 0.4585
    person.press("Opposite twice")
    assert person.number(".cosviz-lower-euclidean") == -7
    assert person.text(".cosviz-silent-lower-euclidean") == "says nothing"
    assert person.page.locator(".cosviz-silent-lower-mult").count() == 0

    person.type("a", 0.5)
    person.type("b", 7)
    assert person.text(".cosviz-problem") == "sim(z,y) must be a number from -1 to 1, not 7"
    assert person.number(".cosviz-sim-zy") == -1
    person.type("b", 0.39)
    assert person.page.locator(".cosviz-problem").count() == 0

    handle = person.page.locator(".cosviz-handle-y")
    handle.press("ArrowLeft")
    handle.press("PageUp")
    person.settle()
    assert handle.get_attribute("aria-valuetext") == "sim(z,y) is 0.5"

    assert "Eucl-LB promises “at most 4”" in person.text("[data-figure=intervals] figcaption")
    assert "Arccos" not in person.text("[data-figure=intervals]")
    assert person.number(".cosviz-lower-arccos") == -0.5
    person.page.get_by_role("checkbox").check()
    person.settle()
    assert "Arccos" in person.text("[data-figure=intervals]")
    assert person.number(".cosviz-lower-arccos") == person.number(".cosviz-lower-mult") == -0.5

    box = person.page.locator("input[data-number][data-set=turn]")
    box.select_text()
    box.press_sequentially("22,5\n")
    assert person.parameters()["turn"] == "22.5"
    person.type("turn", 90)
    assert person.number(".cosviz-sim-xy") == 0.25
    person.drag(".cosviz-handle-turn", *person.centre("[data-figure=sphere] .cv-badge.cv-x"))
    assert person.number(".cosviz-sim-xy") == pytest.approx(1, abs=1e-3)
    person.type("turn", 330)
    person.press("Play")
    person.page.wait_for_selector("[data-play]:not([data-playing])")
    assert person.page.input_value("input[data-number][data-set=turn]") == "360"


def test_a_finger_drags_without_scrolling_the_page(visit):
    person = visit("01_bounds", viewport=NARROW, has_touch=True, is_mobile=True)
    top, bottom = (
        person.page.locator(f"[data-figure={name}] .cv-drawing").bounding_box()
        for name in ("circle", "intervals")
    )
    assert bottom["y"] + bottom["height"] - top["y"] < PHONE_SCREEN
    (x, y), (centre_x, centre_y) = person.centre(".cosviz-handle-y"), person.centre(CIRCLE)
    touch = person.page.context.new_cdp_session(person.page)
    path = [("touchStart", x, y), ("touchMove", x + 20, y + 30), ("touchMove", centre_x + 120, centre_y)]
    for kind, x, y in path:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    person.settle()
    assert person.number(".cosviz-sim-zy") == pytest.approx(0, abs=0.02)
    assert person.centre(CIRCLE) == (centre_x, centre_y)
