"""Page 06, worked through as a student would, with answers from trigonometry."""

import json
import math
import re

import pytest
from playwright.sync_api import expect

from tests.person import WIDE

EXERCISES = "[data-name=exercises]"
FEEDBACK = ".cosviz-feedback .cv-note"


def drag_to_angle(person, letter, degrees):
    x, y = person.centre("[data-figure=exercise] path.cv-wash")
    angle = math.radians(degrees)
    person.drag(f".cosviz-handle-{letter}", x + 150 * math.sin(angle), y - 150 * math.cos(angle), steps=3)


def numbers_in_question(person):
    return [
        float(text) for text in re.findall(r"-?\d+\.?\d*", person.text(".cosviz-question").replace("−", "-"))
    ]


def through_the_page(visit):
    person = visit("06_exercises", "seed=3")
    assert person.page.locator(FEEDBACK).bounding_box()["y"] < WIDE["height"] - 60
    room = 90 - numbers_in_question(person)[0]
    drag_to_angle(person, "y", -room - 15)
    assert person.number(".cosviz-lower-mult") == pytest.approx(math.cos(math.radians(105)), abs=0.02)
    person.press("Check")
    assert person.text(FEEDBACK).startswith("Not yet. As drawn")
    drag_to_angle(person, "y", room + 2)
    assert "Not yet" not in person.text(FEEDBACK)
    for _ in range(5):
        person.page.locator(".cosviz-handle-y").press("ArrowLeft")
    person.press("Check")
    assert person.text(FEEDBACK).startswith("Right.")

    person.press("Next →")
    a, b = numbers_in_question(person)
    person.type("answer", f"{a}*{b} - sqr(2)")
    assert "Did you mean sqrt?" in person.text(".cosviz-problem")
    assert person.text(".cosviz-marked mark") == "sqr"
    person.type("answer", f"{a}*{b}")
    assert "is ab" in person.text(FEEDBACK)
    person.press("Hint")
    person.type("answer", f"{math.cos(math.acos(a) + math.acos(b)):.2f}")

    person.press("9. Skip the subtree?")
    threshold, lo, hi, a = numbers_in_question(person)
    best = max(math.cos(math.acos(a) - math.acos(end)) for end in (lo, hi))
    person.press(
        ("Yes: no member can" if best < threshold else "No: a member might") + f" reach {threshold}."
    )
    person.press("5. Break the triangle")
    person.press("Worked solution")
    person.press("Put this answer in")
    person.press("Check")
    assert person.text(FEEDBACK).startswith("Seen, not solved.")
    assert (person.text(".cosviz-solved"), person.text(".cosviz-seen")) == ("3 of 11 solved", "1 seen")
    assert person.download_table("Save exercise as CSV")[1]["degrees"] == "-60.0"
    person.press("New numbers")
    assert person.text(".cosviz-solved") == "0 of 11 solved"
    person.press("Hint")
    fresh = person.parameters()["seed"]
    assert person.parameters() == {"seed": fresh, "exercise": "triangle"}

    person.page.reload()
    person.ready().settle()
    assert person.page.locator(".cosviz-hint").count() == 1
    person.type("seed", 3, within=EXERCISES)
    assert (person.text(".cosviz-solved"), person.text(".cosviz-seen")) == ("3 of 11 solved", "1 seen")
    assert person.page.input_value("input[data-number][data-set=x]") == "-60"
    person.page.get_by_role("link", name="Exercises").click()
    expect(person.page.locator(".cosviz-solved")).to_have_text("0 of 11 solved")
    expect(person.page.locator(f"{EXERCISES} [data-set=seed]")).to_have_value(fresh)
    stored = json.loads(person.page.evaluate("localStorage['cosviz:exercises']"))
    assert (stored["version"], set(stored["seeds"])) == (1, {"3", fresh})
