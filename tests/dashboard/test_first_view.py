"""The picture is in the served page, and can be used before Python has answered."""

import math

import pytest
from playwright.sync_api import expect


def test_the_links_own_state_shows_without_any_script(visit):
    person = visit("01_bounds", "a=0.5&b=0.5", wait=False, java_script_enabled=False)
    assert person.text(".cosviz-lower-mult") == "−0.5000"
    assert person.page.locator(".cosviz-handle-x").is_visible()


def test_a_page_of_explorers_fetches_nothing_else(visit):
    asked = []
    person = visit("01_bounds", before=lambda page: page.on("request", lambda each: asked.append(each)))
    person.see_everything()
    [document] = asked
    assert document.response().headers["content-encoding"] == "gzip"


def test_a_drag_that_begins_before_python_answers_is_not_lost(visit):
    held = []

    def hold(route):
        server = route.connect_to_server()
        route.on_message(
            lambda frame: held.append(lambda: (route.on_message(server.send), server.send(frame)))
        )

    person = visit(
        "01_bounds", "a=1&b=0.5", wait=False, before=lambda page: page.route_web_socket("**", hold)
    )
    x, y = person.centre("[data-figure=circle] .cv-wash")
    person.page.mouse.move(*person.centre(".cosviz-handle-x"))
    person.page.mouse.down()
    person.page.mouse.move(x - 80, y, steps=4)
    assert (person.number(".cosviz-sim-xz"), person.page.locator("[data-ready]").count()) == (1, 0)

    [let_through] = held
    let_through()
    person.ready().settle()
    assert person.number(".cosviz-lower-mult") == pytest.approx(math.cos(math.radians(150)), abs=0.02)
    # The same drag goes on.
    person.page.mouse.move(x, y + 80)
    expect(person.page.locator(".cosviz-sim-xz")).to_contain_text("−1.00")


def test_home_is_the_first_page_but_old_links_lead_to_theirs(browser, server):
    with browser.new_context() as context:
        old_links = [(f"?{name}=1", "01_bounds") for name in ("a", "b", "turn", "mirrored", "forms")]
        for query, page in [("", "00_start"), ("?utm_source=x", "00_start"), *old_links]:
            answer = context.request.get(server.url + query, max_redirects=0)
            assert answer.headers["location"] == f"/voila/render/{page}.ipynb{query}"
