"""The examples of docs/figures.md, served as a teacher's notebook and used in a browser."""

import re
from pathlib import Path

import nbformat
import pytest

from tests import servers
from tests.person import NARROW, WIDE

MANUAL = Path(__file__).parents[2] / "docs" / "figures.md"


def test_every_example_answers_mouse_keys_controls_and_its_link(visit, tmp_path):
    examples = re.findall(r"^```python\n(.*?)^```", MANUAL.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    cells = list(map(nbformat.v4.new_code_cell, examples))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "mine.ipynb")
    with servers.running("serve", tmp_path, "--preheat", "0") as server:
        person = visit(f"{server.url}voila/render/mine.ipynb?slice_at.b=0.8")

        def sentence(name):
            return person.explorer(name).locator("figcaption").text_content()

        assert sentence("slice_at") == "sim(x,y) is at least 0.280."
        knob = "[data-name=slice_at] .cosviz-handle-y"
        x, y = person.centre(knob)
        person.drag(knob, x - 100, y)
        assert person.centre(knob)[0] == pytest.approx(x - 100, abs=2)
        dragged = float(person.parameters()["slice_at.b"])
        person.page.keyboard.press("ArrowRight")
        person.settle()
        assert float(person.parameters()["slice_at.b"]) == round(dragged + 0.01, 2)

        person.explorer("cosine")
        person.press("Right angle")
        assert sentence("cosine") == "y is 90° from x."
        x, y = person.centre("[data-name=cosine] .cosviz-handle-y")
        top = person.page.locator("[data-name=cosine] .cv-badge").bounding_box()
        person.drag("[data-name=cosine] .cosviz-handle-y", x, top["y"] + top["height"] / 2)
        assert sentence("cosine") == "y is 45° from x."
        person.type("turn", 60)
        assert float(person.download_table("Save cosine as CSV")[0]["sim"]) == pytest.approx(0.5)

        person.explorer("around")
        x, y = person.centre("[data-name=around] .cosviz-handle-x")
        person.drag("[data-name=around] .cosviz-handle-x", x - 60, y + 60)
        assert int(person.parameters()["around.lon"]) < 10
        assert int(person.parameters()["around.lat"]) < 30

        before = sentence("spread")
        person.choose("data", "words")
        person.choose("column", 99)
        assert sentence("spread") != before
        person.see_everything()
        assert person.page.locator("[data-name=spread] .barlayer .point").count() > 10
        assert person.illegible() == []
        person.page.set_viewport_size(NARROW)
        person.page.wait_for_timeout(500)
        assert person.illegible() == []
        assert person.page.locator(".cosviz-problem").count() == 0
        person.page.close()


WORDY = """
import ipywidgets
from cosviz.authoring import Chart, Choice, Integer, Number, explorer

@explorer(
    "Slide",
    n=Integer(3, "The number of points that are drawn", 1, 9),
    s=Number(0.5, "Spread of the sample"),
    d=Choice("Normal", "Distribution", ["Normal", "Uniform", "Skewed"]),
)
def wordy(n, s, d):
    heat = Chart((0, 3), (0, 3), colour_bar=True)
    heat.heat([[0, s], [n, 0]])
    return [heat, Chart((0, 1), (-100, 100))], d

ipywidgets.HBox([wordy(name="left"), wordy(name="right")])
"""


def test_long_labels_a_row_of_explorers_and_dollars_in_a_bare_chart_stay_usable(visit, tmp_path):
    cells = map(nbformat.v4.new_code_cell, (WORDY, "Chart(x_label='Cost in $ (US $)')"))
    nbformat.write(nbformat.v4.new_notebook(cells=list(cells)), tmp_path / "mine.ipynb")
    with servers.running("serve", tmp_path, "--preheat", "0") as server:
        person = visit(f"{server.url}voila/render/mine.ipynb")
        left, right = (person.explorer(name).bounding_box() for name in ("left", "right"))
        assert left["y"] == right["y"]
        for viewport in (WIDE, NARROW):
            person.page.set_viewport_size(viewport)
            person.see_everything()
            assert (
                min(each.bounding_box()["width"] for each in person.page.locator("[type=range]").all()) > 65
            )
            assert person.illegible() == []
        assert "Cost in $ (US $)" in person.text(".cv-alone svg")
        person.page.close()
