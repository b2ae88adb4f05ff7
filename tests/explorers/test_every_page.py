"""What all pages owe to everyone: links, saving, narrow screens, both themes, and news of a lost kernel."""

import io
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.person import IN_THE_LAB, NARROW, PAGES, WIDE, missing

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
# What a saved picture must hold of its figure: the title, the legend and the words in its drawings.
WORDS = """figure => [
  figure.dataset.savedAs ?? figure.querySelector('.cv-title > b').textContent,
  ...[...figure.querySelectorAll('.cv-key, .cv-drawing text, .legendtext, p > small')]
    .filter(words => words.checkVisibility()).map(words => words.textContent)]"""
# On their own data these take a while, and each one's own test waits for that once.
QUICK = {
    "05_indexes": "data=clustered&size=300",
    "07_clustering": "clusters.data=clustered&clusters.size=300",
    "08_lifting": "rates.data=clustered&rates.size=300",
}


@pytest.mark.parametrize("name", PAGES)
def test_it_prints_presents_saves_fits_is_legible_and_axe_finds_nothing_serious(visit, name):
    if not AXE.exists():
        missing("no axe-core: run `npm install`")
    person = visit(name, QUICK.get(name, ""), has_touch=True, reduced_motion="reduce")
    assert person.page.locator("nav a").count() == len(PAGES)
    assert person.page.get_attribute("nav [aria-current]", "href") == f"{name}.ipynb"
    assert person.lost_on_paper() == []
    assert person.lost_on_a_projector() == []
    person.see_everything()
    for figure in person.page.locator(".cv-figure:visible").all():
        assert_stands_on_its_own(person, figure)
    person.page.evaluate(
        "document.querySelectorAll('details:not(.cv-save)').forEach(details => details.open = true)"
    )
    person.page.evaluate(AXE.read_text("utf-8"))
    for viewport, scheme in ((WIDE, "light"), (NARROW, "dark")):
        person.page.set_viewport_size(viewport)
        person.page.emulate_media(color_scheme=scheme)
        person.see_everything()
        assert person.page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
        assert person.illegible() == []
        violations = person.page.evaluate("axe.run({resultTypes: ['violations']}).then(r => r.violations)")
        serious = [
            (found["id"], found["nodes"][0]["html"])
            for found in violations
            if found["impact"] in ("serious", "critical")
        ]
        assert serious == []
    person.page.set_viewport_size(IN_THE_LAB)
    person.see_everything()
    assert person.illegible() == []


def assert_stands_on_its_own(person, figure):
    person.page.wait_for_timeout(120)  # Chromium drops the eleventh download within a second
    with person.page.expect_download() as started:
        figure.locator("[data-save=svg]").dispatch_event("click")
    svg = ElementTree.parse(started.value.path()).getroot()
    saved = " ".join("".join(svg.itertext()).split())
    title, *others = (" ".join(words.split()) for words in figure.evaluate(WORDS))
    assert [words for words in (title, *others) if words not in saved] == []
    assert not re.search(r"\b(Drag|Click|Press|Point at|Choose|Turn it)\b", saved.removeprefix(title)), saved
    assert re.search(r"cosviz, \w+=|cosviz$", saved), "the line of settings is missing"
    assert "var(--" not in ElementTree.tostring(svg, "unicode")
    assert svg.find("{*}svg") is not None


def test_the_address_holds_the_state(visit, server):
    person = visit(f"{server.url}?a=0.6&b=<b>2</b>", permissions=["clipboard-read", "clipboard-write"])
    assert (person.number(".cosviz-sim-xz"), person.number(".cosviz-sim-zy")) == (0.6, 0.9)
    assert "“b” was not used" in person.text(".cosviz-problem")
    assert "<b>2</b>" in person.text(".cosviz-problem")
    person.type("b", -0.25)
    assert person.parameters() == {"a": "0.6", "b": "-0.25"}
    assert person.copied_link().endswith("/01_bounds.ipynb?a=0.6&b=-0.25")

    person.press("Present")
    assert person.parameters()["present"] == "1"
    assert person.page.locator(".cosviz-handle-x").bounding_box()["y"] > 0
    person.page.reload()
    assert person.ready().number(".cosviz-sim-zy") == -0.25
    assert not person.page.locator("h1").is_visible()
    assert not person.page.locator("nav").is_visible()
    person.page.keyboard.press("Escape")
    assert "present" not in person.parameters()


def test_presenting_shows_the_one_explorer_that_is_named(visit):
    person = visit("04_paper", "present=claims", wait=False)
    person.page.wait_for_selector(".cosviz-explorer[data-name=claims][data-ready]")
    assert person.page.locator(".cosviz-explorer:visible").count() == 1


def test_drawings_and_plots_save(visit):
    person = visit("02_gaps", "a=1")
    for figure, words in (("section", "is the gap"), ("map", "The brighter"), ("surface", "gap to Mult")):
        svg = ElementTree.parse(io.BytesIO(person.download(f"Save {figure} as SVG"))).getroot()
        assert words in "".join(svg.itertext())
        assert re.match(b"\x89PNG.{5000}", person.download(f"Save {figure} as PNG"), re.DOTALL)
    assert person.page.locator(".cv-save[open]").count() == 0
    # With x equal to z, sim(x,y) is sim(z,y).
    rows = person.download_table("Save section as CSV")
    assert [float(row["mult"]) for row in rows] == pytest.approx([float(row["sim(z,y)"]) for row in rows])
    assert max(float(row["gap"]) for row in person.download_table("Save map as CSV")) == 2


def test_a_saved_search_has_its_legend(visit):
    person = visit("03_pruning")
    keys = person.page.locator("[data-figure=search] .cv-key").all_text_contents()
    svg = ElementTree.parse(io.BytesIO(person.download("Save search as SVG"))).getroot()
    assert len(keys) >= 3
    assert set(keys) <= set(svg.itertext())


def test_a_lost_kernel_is_announced_and_a_reload_keeps_the_state(visit, server):
    others = set(server.kernels())
    person = visit("01_bounds")
    person.type("a", 0.125)
    (kernel,) = set(server.kernels()) - others
    kernel.kill()
    person.page.wait_for_selector(".cosviz-lost")
    with person.page.expect_navigation():
        person.page.get_by_role("button", name="Reload").first.click()
    assert person.ready().number(".cosviz-sim-xz") == 0.125
    # The old page's attempts to reconnect are reported by the browser itself.
    person.faults[:] = [fault for fault in person.faults if not re.search("WebSocket|Failed to load", fault)]
