"""Page 06 in a browser."""

import json

from playwright.sync_api import expect

from tests.explorers.exercises.walks import through_the_page
from tests.person import NARROW, Person


def test_dragging_typing_and_choosing_survive_a_reload(visit):
    through_the_page(visit)


def test_own_bound(visit):
    person = visit("06_exercises", "own.formula=ab", viewport=NARROW)
    person.explorer("own")
    assert person.text(".cosviz-own-verdict") == "Not a bound."
    x, y, z = (
        complex(*json.loads(f"[{person.text(f'.cosviz-vector-{name}')[1:-1]}]".replace("−", "-")))
        for name in "xyz"
    )
    assert (x / z).real * (z / y).real > (x / y).real + 0.1  # the real part of a quotient is the cosine

    for typed, culprit in (("a + 9**9**9", "9**9**9"), ("<b>a</b>", "<")):
        person.type("formula", typed)
        assert person.text(".cosviz-marked mark") == culprit
        assert person.page.input_value("[data-set=formula]") == typed
        assert person.text(".cosviz-problem").startswith("At character")
        assert person.text(".cosviz-own-verdict") == "Not a bound."

    person.type("formula", "sqrt(-1-a^2)")
    assert person.text(".cosviz-own-verdict") == "No value anywhere."
    person.page.fill("[data-set=formula]", "(a + b)²/2 − 1")
    person.press("Test it")
    assert person.page.locator(".cosviz-marked, .cosviz-problem").count() == 0
    assert person.text(".cosviz-own-verdict") == "No counterexample on this grid."
    assert person.text(".cosviz-order-mult-lb1") == "Yours ≥ Mult-LB1"
    assert person.parameters()["own.formula"] == "(a + b)²/2 − 1"

    person.see_everything()  # the gap is drawn again
    person.press("Cities")
    assert person.number(".cosviz-rate-3") < person.number(".cosviz-rate-0") < person.number(".cosviz-rate-1")
    assert person.number(".cosviz-recall-0") == 100
    person.press("As if 1 − sim were a metric")
    assert person.number(".cosviz-recall-0") < 95


def test_two_tabs_lose_none_of_each_others_progress(visit):
    first = visit("06_exercises")
    second = Person(first.page.context.new_page(), first.faults)
    second.page.goto(f"{first.page.url}?exercise=least")
    for seen, person in enumerate((second.ready(), first), 1):
        person.page.bring_to_front()
        person.press("Worked solution")
        person.press("Put this answer in")
        for tab in (first, second):
            expect(tab.page.locator(".cosviz-seen")).to_have_text(f"{seen} seen")
