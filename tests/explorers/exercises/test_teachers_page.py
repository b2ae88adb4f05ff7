"""A teacher's notebook in a browser: two lists of exercises, a student's search, and the paper."""

import nbformat
import pytest

from tests import servers
from tests.solution import RIGHT

CELLS = (
    """
from cosviz.authoring import Dial, Question, exercise
from cosviz.explorers import ExercisesExplorer, OwnSearchExplorer

@exercise("Half way")
def half(pick):
    dial, degrees = Dial(), pick([40, 60, 80])
    dial.arm(degrees, "x")
    return Question(f"Halve {degrees}°.", degrees / 2, solution="Divide by two.", picture=dial)

ExercisesExplorer(exercises=[half, "triangle"])""",
    'ExercisesExplorer(exercises=["skip", half])',
    f"{RIGHT}\nOwnSearchExplorer(build, search)",
)
FIRST, SECOND = "[data-name=exercises]", "[data-name=exercises2]"


@pytest.fixture
def teachers_page(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    nbformat.write(notebook, tmp_path / "week.ipynb")
    with servers.running("serve", tmp_path, "--preheat", "0") as server:
        yield f"{server.url}voila/render/week.ipynb"


def test_a_teachers_page(teachers_page, visit):
    person = visit(teachers_page)
    page = person.page
    person.explorer("exercises")
    person.type("answer", f"{person.text(f'{FIRST} .cosviz-question')[6:8]}/2", within=FIRST)
    person.explorer("exercises2")
    person.press("2. Half way", within=SECOND)
    person.press("New numbers", within=SECOND)
    person.press("Worked solution", within=SECOND)
    parameters = person.parameters()
    assert parameters.keys() == {"exercises2.exercise", "exercises2.seed"}
    page.reload()
    person.ready().explorer("exercises")
    person.explorer("exercises2")
    assert page.locator(".cosviz-solved").all_text_contents() == ["1 of 2 solved", "0 of 2 solved"]
    assert "Divide by two." in person.text(f"{SECOND} .cosviz-solution")

    person.explorer("search")
    before = person.text(".cosviz-count-evaluated"), person.text(".cosviz-count-blue")
    x, y = person.centre("[data-name=search] .cosviz-handle-x")
    person.drag("[data-name=search] .cosviz-handle-x", x - 90, y + 110, steps=3)
    assert person.text("[data-name=search] .cosviz-verdict") == "Exact. "
    assert (person.text(".cosviz-count-evaluated"), person.text(".cosviz-count-blue")) != before

    page.emulate_media(media="print")
    printed = page.locator("main").inner_text()
    assert all(words in printed for words in ("Worksheet, set 0", "2. Break the triangle", "☐ Yes"))
    assert not any(words in printed for words in ("Divide by two.", "solved", "Check"))
    page.emulate_media(media="screen")
    person.choose("sheet", "key", within=SECOND)
    page.emulate_media(media="print")
    printed = page.locator("main").inner_text()
    assert printed.startswith(f"Key, set {parameters['exercises2.seed']}")
    assert all(words in printed for words in ("Divide by two.", "☒"))
    assert "Worksheet" not in printed
