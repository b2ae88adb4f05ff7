"""`cosviz export --notebooks`: a teacher's folder as a site."""

import base64
import math
import re
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as prose
from playwright.sync_api import expect

from tests.servers import COSVIZ
from tests.site.served import serving

pytestmark = pytest.mark.slow

ONE_PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+P+/HgAFhAJ/wlseKgAAAABJRU5ErkJggg=="
FIGURE = """
import numpy as np
from cosviz.authoring import Chart, Choice, Number, explorer
from helpers.angles import floor

@explorer("Drag y", b=Number(0.5, "sim(z,y)"), term=Choice("spring", "Term", ["spring", "fall"]))
def slice_at(b, term):
    a = float(np.loadtxt(f"data/{term}.txt"))
    chart = Chart(x=(-1, 1), y=(-1, 1))
    chart.handle(b, floor(a, b), x="b", label="y")
    return chart, f"At least {floor(a, b):.4f}."

slice_at()
"""
TRACE = """
import plotly.graph_objects as go

@explorer("Counts", n=Number(0.5, "n"))
def counts(n):
    return go.Figure(go.Histogram(x=[0, n, n])), f"n is {n}."

counts()
"""
EXERCISE = """
from cosviz.authoring import Question, exercise
from cosviz.explorers import ExercisesExplorer

@exercise("Twice", hint="Add it to itself.")
def twice(pick):
    return Question("What is twice 21?", answer=42, within=0.5, solution="21 + 21")

ExercisesExplorer(exercises=[twice])
"""
MISTAKE = """
from cosviz.authoring import Number, explorer

explorer("Divide", n=Number(0, "n"))(lambda n: str(1 / n))(name="divide")
"""
NOTEBOOKS = {
    "1 week.one": [
        prose(
            "# One\n\n![dot](assets/a%20dot.png) $\\sqrt{a}$ for 5\\$ and 7\\$ "
            "[on](2_two.ipynb) [s](slides.pdf)"
        ),
        code("import pandas as pd\nprint('mean', pd.read_csv('grades.csv').grade.mean())"),
        code(FIGURE),
        code(
            "import ipywidgets as w\nfrom cosviz.explorers import BoundsExplorer\n"
            "display(w.VBox([w.IntSlider(7, description='<i>Size</i>'), bounds := BoundsExplorer(b=0.6)]))"
        ),
        code(TRACE),
        code("bounds.a = 0.28\nSECRET = open('answers.txt').read()\ngo.Figure(go.Pie(values=[1, 2]))"),
        code("LAB_ALONE = 1", metadata={"tags": ["lab-only"]}),
    ],
    "2_two": [
        prose("# Two"),
        code(EXERCISE),
        code("from cosviz.explorers import GroupExplorer\nangle = 10\nfrom scipy.special import comb"),
        code("angle = comb(7, 3)\nGroupExplorer(angle=int(open('.private').read()) + angle)"),
    ],
    "3_plain": [prose("# Plain"), code("from IPython.display import Markdown\nMarkdown('**done**')")],
}
FILES = {
    "helpers/__init__.py": "",
    "helpers/angles.py": "import cosviz\nfloor = cosviz.lower",
    "data/spring.txt": "0.8",
    "data/fall.txt": "0.6",
    "grades.csv": "grade\n1\n2",
    "answers.txt": "a secret",
    "unused.py": "",
    "slides.pdf": "",
    ".private": "5",
}


def export(folder, notebooks, files=()):
    for name, content in dict(files).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    for name, cells in notebooks.items():
        nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"{name}.ipynb")
    command = [*COSVIZ, "export", folder / "site", "--notebooks", folder]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def course(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    said = export(folder, NOTEBOOKS, FILES | {"assets/a dot.png": base64.b64decode(ONE_PIXEL)})
    assert said.returncode == 0, said.stderr
    with serving(folder / "site") as host:
        host.said = said
        yield host


def test_only_what_a_page_needs_is_public_and_all_of_it_is_listed(course):
    public = {
        "assets/a dot.png",
        "data/fall.txt",
        "data/spring.txt",
        "helpers/__init__.py",
        "helpers/angles.py",
    }
    listed = {line.strip().rpartition(": ")[0] for line in course.said.stdout.splitlines() if line[0] == " "}
    assert listed == public | {f"{name}.ipynb" for name in NOTEBOOKS}
    assert {name for name in {*FILES, *public} if (course.folder / name).exists()} == public
    pages = "".join(page.read_text("utf-8") for page in course.folder.glob("*.html"))
    assert [word for word in ("SECRET", "LAB_ALONE", "comb(7") if word in pages] == []
    for remark in (
        "1 week.one.ipynb, cell 1: slides.pdf is only linked",
        "1 week.one.ipynb, cell 2: a browser lacks pandas",
        "2_two.ipynb, cell 3: a browser lacks scipy.special",
        "2_two.ipynb, cell 4: “group” stands still",
        ".private is hidden",
    ):
        assert remark in course.said.stderr


def test_her_figures_are_live_and_the_rest_is_as_it_was(course, visit):
    person = visit(f"{course.url}?slice_at.b=0.96")
    page, figure = person.page, person.explorer("slice_at")
    expect(figure).to_contain_text(f"At least {0.768 - 0.6 * 0.28:.4f}.")
    person.press("fall")
    expect(figure).to_contain_text(f"At least {0.576 - 0.8 * 0.28:.4f}.")

    bounds = person.explorer("bounds")
    bounds.locator(".cosviz-handle-y").press("ArrowRight")
    person.settle()
    assert person.number(".cosviz-sim-xz") == 0.28
    b = person.number(".cosviz-sim-zy")
    assert b != 0.6
    assert person.number(".cosviz-lower-mult") == round(0.28 * b - 0.96 * math.sqrt(1 - b * b), 4)
    person.explorer("counts")
    person.type("n", 0.25)
    expect(person.explorer("counts")).to_contain_text("n is 0.25.")

    expect(page.locator("pre").first).to_have_text("mean 1.5")
    expect(page.get_by_label("<i>Size</i>")).to_be_disabled()
    expect(page.get_by_label("<i>Size</i>")).to_have_value("7")
    expect(page.locator("cosviz-figure .slice")).to_have_count(2)
    expect(page.locator("mjx-container")).to_have_count(1)
    expect(page.locator(".page-prose").first).to_contain_text("for 5$ and 7$")
    assert page.get_by_alt_text("dot").evaluate("image => image.naturalWidth") == 1

    page.get_by_role("link", name="on", exact=True).click()
    expect(page.locator(".cosviz-stands-still")).to_be_visible()
    exercises = person.explorer("exercises")
    exercises.get_by_label("Your answer").fill("42")
    exercises.get_by_label("Your answer").press("Enter")
    expect(exercises).to_contain_text("1 of 1")

    course.sent.clear()
    page.goto(f"{course.url}3_plain.html")
    expect(page.locator("strong")).to_have_text("done")
    assert [path.name for path in course.sent] == ["3_plain.html"]


def test_every_failing_cell_is_named_and_nothing_is_written(tmp_path):
    hidden = code("import numpy as np", metadata={"tags": ["lab-only"]})
    said = export(tmp_path, {"a": [prose("# A"), hidden, code("np.pi"), code("1 +"), code(MISTAKE)]})
    assert said.returncode != 0
    assert re.search(
        "a.ipynb, cell 3: NameError.*cell 2.*lab-only.*a.ipynb, cell 4: SyntaxError", said.stderr
    )
    assert re.search("a.ipynb, cell 5: .*ZeroDivisionError", said.stderr)
    assert not (tmp_path / "site").exists()


def test_one_figure_is_live_in_a_frame(course, visit):
    page = visit(f"{course.url}3_plain.html", wait=False).page
    page.set_content(f'<iframe src="{course.url}1 week.one.html?embed=slice_at&slice_at.b=0.95" height=560>')
    frame = page.frame_locator("iframe")
    frame.locator("[data-presented][data-ready] .cosviz-handle-y").press("ArrowRight")
    expect(frame.locator("figure:visible")).to_contain_text(f"At least {0.768 - 0.6 * 0.28:.4f}.")
    expect(frame.locator(":is(nav, h1, footer, pre, .cv-foot, .cv-save):visible")).to_have_count(0)
