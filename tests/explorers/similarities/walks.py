"""Page 09 as a reader uses it, on the dashboard or on the static site."""

import math

from playwright.sync_api import expect
from scipy import stats


def through_the_page(visit):
    person = visit("09_similarities", "partial.a=0.6&partial.b=0.6")

    def sentence(name):
        return person.explorer(name).locator("figcaption")

    expect(sentence("correlation")).to_contain_text("must go with")
    x, y = person.centre("[data-name=correlation] .cv-handle")
    person.drag("[data-name=correlation] .cv-handle", x - 70, y + 70)
    a, b = (float(person.parameters()[f"correlation.{name}"]) for name in "ab")
    assert a * a + b * b < 1
    least = f"{a * b - math.sqrt((1 - a * a) * (1 - b * b)):.2f}".replace("-", "−")
    expect(sentence("correlation")).to_contain_text(f"between {least} and")
    expect(person.explorer("correlation")).to_contain_text(f"x with y: {least}")

    person.explorer("partial")
    x, y = person.centre("[data-name=partial] .cosviz-handle-y")
    person.drag("[data-name=partial] .cosviz-handle-y", x + 400, y - 60)
    expect(sentence("partial")).to_contain_text("yet x goes against y")

    table = "name;<i>u</i>;v;w;same\np;1,5;3;2;7\nq;2;1;7;7\nr;4;4;;7\ns;9;1;8;7\nt;5;9;2;7\n"
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": table.encode()}
    person.explorer("columns").locator("[data-upload]").set_input_files(file)
    expect(sentence("columns")).to_contain_text("“same” is 7 in every row")
    person.choose("y", "v", "[data-name=columns]")
    person.press("Spearman")
    expected = f"{stats.spearmanr([1.5, 2, 9, 5], [3, 1, 1, 9]).statistic:.2f}".replace("-", "−")
    expect(sentence("columns")).to_contain_text("<i>u</i> with v must lie")
    expect(sentence("columns")).to_contain_text(f"It is {expected}. Left out")

    expect(sentence("together")).to_contain_text("No table")
    person.type("c", "0,5", "[data-name=together]")
    expect(sentence("together")).to_contain_text("can occur")

    for preset in ("As high", "As low as it goes"):
        person.explorer("sets")
        person.press(preset)
        expect(sentence("sets")).to_contain_text("an end of the interval")
    person.explorer("sets").locator(".cosviz-handle-x").press("ArrowLeft")
    expect(sentence("sets")).to_contain_text("x and z share 6 of their 10")

    person.explorer("lengths").locator(".cosviz-handle-z").press("ArrowUp")
    expect(sentence("lengths")).to_contain_text("the claim is false")

    x, y = person.centre("[data-name=lift] svg.cv-picture >> nth=0")
    person.explorer("lift")
    person.drag("[data-name=lift] .cosviz-handle-x", x - 150, y)
    expect(sentence("lift")).to_contain_text("the nearest to x is F")

    person.explorer("rule").locator(".cosviz-handle-c").press("Home")
    expect(sentence("rule")).to_contain_text("no three unit vectors")
