"""Several explorers in a teacher's own notebook: their links, Present, embedding, and refusals."""

import nbformat
import pytest
from playwright.sync_api import expect

from tests import servers

CELLS = [
    "from cosviz.explorers import BoundsExplorer, ExercisesExplorer, GapsExplorer\nBoundsExplorer(a=0.3)",
    "import ipywidgets\nipywidgets.VBox([BoundsExplorer()])",
    "GapsExplorer()",
    "ExercisesExplorer(name='first')",
    "ExercisesExplorer(name='second')",
    """
from cosviz.widgets.controls import select
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.settings import Choice

class Fussy(Explorer):
    _name, _secondary, code = "fussy", True, ""
    fruit = Choice("apple", "Fruit", {"apple": "apple", "quince": "quince"})

    def _settle(self, changed):
        if self.fruit == "quince":
            raise ValueError("Too hard.")

    def _body(self):
        return self._part("menu", select, self, "fruit")

Fussy()
""",
    """
import plotly.graph_objects as go
from cosviz.authoring import explorer

titled = go.Figure(go.Bar(y=[1, 2]), layout_title_text="$x^2$")
explorer("Bars")(lambda: (titled, "Two bars."))(name="bars")
""",
    "titled",
    "ipywidgets.IntSlider()",
]


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    cells = [nbformat.v4.new_markdown_cell("# Mine"), *map(nbformat.v4.new_code_cell, CELLS)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "mine.ipynb")
    with servers.running("serve", folder, "--preheat", "0") as server:
        yield f"{server.url}voila/render/mine.ipynb"


def box(person, name, setting):
    return person.explorer(name).locator(f"input[type=text][data-set={setting}]")


def values(person, setting):
    return [float(box(person, name, setting).input_value()) for name in ("bounds", "bounds2", "gaps")]


def test_each_keeps_its_own_state_and_an_older_link_reaches_all(visit, url):
    person = visit(f"{url}?b=0.25&bound=mult-lb1", permissions=["clipboard-read", "clipboard-write"])
    assert values(person, "b") == [0.25, 0.25, 0.25]
    assert person.explorer("gaps").locator("select[data-set=bound]").input_value() == "mult-lb1"
    person.type("a", 0.8, "[data-name=bounds]")  # the class's default, but not this one's
    person.type("b", 0.9, "[data-name=bounds2]")  # its own start, against the older link

    # As on a phone, where a tap on a button does not leave the box.
    box(person, "gaps", "a").fill("0,125")
    copy = person.explorer("gaps").locator("[data-copy-link]")
    copy.dispatch_event("click")
    expect(copy).to_have_attribute("data-copied", "")
    person.page.goto(person.page.evaluate("navigator.clipboard.readText()"))
    assert (values(person, "a"), values(person, "b")) == ([0.8, 0.8, 0.125], [0.25, 0.9, 0.25])

    menu = person.explorer("fussy").locator("select")
    menu.select_option("quince")
    expect(person.page.locator(".cv-control:has(select) + .cosviz-problem")).to_have_text("Too hard.")
    assert menu.input_value() == "apple"


def test_keys_lead_through_the_figures_but_leave_a_control_its_own(visit, url):
    person = visit(f"{url}?present=first")
    presented = person.page.locator(".cosviz-explorer:visible")
    for _ in range(4):  # it may have to scroll first
        if person.parameters()["present"] == "first":
            person.page.keyboard.press("Space")
    expect(presented).to_have_attribute("data-name", "second")
    person.page.keyboard.press("ArrowLeft")
    person.page.keyboard.press("PageUp")
    person.explorer("gaps").locator("input[type=text][data-set=a]").press("ArrowUp")
    person.page.keyboard.press("ArrowLeft")
    expect(presented).to_have_attribute("data-name", "gaps")
    assert person.parameters() == {"present": "gaps", "gaps.a": "0.51"}


def test_one_figure_is_embedded_without_the_presenters_controls(visit, url):
    person = visit(f"{url}?embed=gaps.map&gaps.a=0.25", viewport={"width": 600, "height": 700})
    assert [each.get_attribute("data-figure") for each in person.page.locator("figure:visible").all()] == [
        "map"
    ]
    assert person.page.locator(":is(nav, h1, footer, .cv-foot, .cv-save):visible").count() == 0
    person.page.keyboard.press("Escape")
    person.page.locator("figure:visible [role=slider]").press("ArrowRight")
    person.settle()
    assert person.parameters() == {"embed": "gaps.map", "gaps.a": "0.26"}
    assert person.page.evaluate("document.documentElement.scrollHeight") == 700


def test_presenting_a_misspelt_name_and_saving_a_plot_with_latex(visit, url):
    person = visit(f"{url}?present=gasp")
    notice = "getComputedStyle(document.querySelector('.cv-content'), '::before').content"
    expect(person.page.locator(".widget-slider")).to_be_visible()
    expect(person.page.locator("cosviz-figure")).to_be_hidden()
    assert "“gasp”; there are bounds, bounds2, gaps, first" in person.page.evaluate(notice)
    person.page.keyboard.press("Escape")
    assert person.page.evaluate(notice) == "none"

    bars = person.explorer("bars")
    expect(bars.locator("mjx-container")).to_be_visible()
    assert person.download("Save lambda as PNG").startswith(b"\x89PNG")
