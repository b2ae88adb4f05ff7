"""The notebooks in JupyterLab, with the cells that the dashboard hides."""

import math
import re
import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from tests import servers
from tests.dashboard.small_site import cell, write_notebook


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notebooks")


@pytest.fixture(scope="module")
def lab(browser, folder):
    with servers.lab(folder) as url:
        yield url


def run_notebook(visit, lab, name):
    address, _, token = lab.partition("?")
    person = visit(f"{address}lab/workspaces/{name}/tree/{name}.ipynb?{token}", wait=False)
    page = person.page
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    expect(page.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(
        re.compile(r"\[\d+\]"), timeout=90_000
    )
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr'], .jp-RenderedError").count() == 0
    page.locator(".jp-Cell").first.evaluate("cell => cell.closest('.jp-WindowedPanel-outer').scrollTo(0, 0)")
    return person.ready()


def test_python_and_the_mouse_set_the_same_explorer(visit, lab):
    person = run_notebook(visit, lab, "01_bounds")
    code = person.page.locator(".jp-CodeCell .cm-content").nth(3)
    code.fill("explorer.set(a=0.5, b=0.5)")
    code.press("Control+Enter")
    expect(person.page.locator(".cosviz-lower-mult")).to_have_text("−0.5000")
    x, y = person.centre("[data-figure=circle] .cv-wash")
    person.drag(".cosviz-handle-x", x - 80, y)
    assert person.number(".cosviz-lower-mult") == pytest.approx(math.cos(math.radians(150)), abs=0.02)
    person.page.locator(".cosviz-handle-x").press("End")
    expect(person.page.locator(".cosviz-lower-mult")).to_have_text("0.5000")
    plot = person.page.locator(".jp-CodeCell").nth(2).locator(".gtitle")
    person.page.locator(".jp-CodeCell").nth(2).scroll_into_view_if_needed()
    expect(plot).to_have_text("0.500 ≤ sim(x,y) ≤ 0.500")


def test_shortcuts_work_from_an_explorer_and_what_is_saved_shows_its_state(visit, lab, folder):
    path = folder / "mine.ipynb"
    linked = """
import cosviz, ipywidgets
explorer = cosviz.explorers.BoundsExplorer(b=0.5)
slider = ipywidgets.FloatSlider(0.67, min=-1, max=1, step=0.01)
ipywidgets.link((slider, "value"), (explorer, "a"))
display(slider, explorer)"""
    write_notebook(path, cell("code", linked), kernelspec={"name": "python3", "display_name": "Python"})
    person = run_notebook(visit, lab, "mine")
    page = person.page
    page.locator(".noUi-handle").press("ArrowLeft")
    expect(page.locator("input[data-set=a][data-number]")).to_have_value("0.66")

    page.locator(".cosviz-handle-x").click()
    person.type("a", 0.5)
    expect(page.locator(".cosviz-still")).to_contain_text("sim(x,z) = 0.5000")
    expect(page.locator(".cosviz-still")).to_be_hidden()
    page.keyboard.press("Control+s")
    servers.wait_until(lambda: "sim(x,z) = 0.5000" in path.read_text("utf-8"))
    page.locator(".cosviz-handle-x").press("End")
    expect(page.locator(".cosviz-lower-mult")).to_have_text("0.5000")
    page.keyboard.press("Shift+Enter")
    expect(page.locator(".jp-CodeCell")).to_have_count(2)

    # A copy has no kernel that knows its widgets.
    saved = nbformat.read(path, 4)
    nbformat.write(saved, folder / "copy.ipynb")
    page.goto(lab.partition("?")[0] + "lab/workspaces/copy/tree/copy.ipynb")
    expect(page.get_by_alt_text("The explorer’s figures")).to_be_visible()
    assert page.locator(".jp-OutputArea-child:visible").count() == 2  # the slider, and the still

    convert = [sys.executable, "-m", "nbconvert", "--to", "html", "--stdout", folder / "copy.ipynb"]
    assert 'alt="The explorer’s figures"'.encode() in subprocess.run(convert, capture_output=True).stdout
    person.faults[:] = [fault for fault in person.faults if "widget model not found" not in fault]


@pytest.mark.parametrize(
    ("name", "selector", "shown"),
    [
        ("02_gaps", ".cosviz-here", "0.5000"),
        ("03_pruning", ".cosviz-label >> nth=0", "Dortmund, DE"),
        ("04_paper", ".cosviz-handle-z >> nth=0", "z"),
        ("05_indexes", ".cosviz-rate-vp-tree-eucl-lb", "0.0%"),
        ("06_exercises", ".cosviz-handle-y >> nth=0", "y"),
    ],
)
def test_a_page_works_in_the_lab(visit, lab, name, selector, shown):
    person = run_notebook(visit, lab, name)
    expect(person.page.locator(selector)).to_have_text(shown)
    if name == "02_gaps":
        person.centre("[data-plot=surface]")
        person.page.wait_for_selector("[data-plot=surface][data-drawn] canvas")
