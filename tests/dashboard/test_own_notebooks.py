"""A teacher's folder on the dashboard: what works there, and what a visitor still cannot do."""

import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.client import Client
from tests.dashboard.small_site import COMMAND, cell, write_notebook
from tests.person import NARROW
from tests.servers import free_ports, running, wait_until

pytestmark = pytest.mark.slow

RELEASED = Path(__file__).parents[1] / "released" / "4d8b074" / "notebooks"
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="31" height="20"/>'
LESSON = [
    cell(
        "markdown", "# Widgets\nWith $\\sqrt{1-a^2}$ for 5\\$ and 7\\$, and ![a picture](<pictures/a b.svg>)"
    ),
    cell(
        "code",
        """
import cosviz, ipywidgets, plotly.graph_objects as go
from IPython.display import Math
explorer = cosviz.explorers.BoundsExplorer()
slider = ipywidgets.FloatSlider(0.5, min=-1, max=1).add_class("linked")
ipywidgets.link((slider, "value"), (explorer, "a"))
display(slider, explorer)
""",
    ),
    cell(
        "code",
        """
@ipywidgets.interact(n=(1, 9))
def square(n=3):
    print("The square is", n * n)
    if n > 3:
        display(Math("n^2"))
        go.Figure(go.Bar(y=[1] * n)).show()
""",
    ),
    cell("code", 'cosviz.figures.bound_map("mult")'),
    cell("code", r'go.Figure(layout={"title": r"Of $\sqrt{a}$", "xaxis_title": "$5 to $7"})'),
    cell(
        "code",
        """
figure = go.FigureWidget(go.Scatter(y=[1, 2], mode="markers"), {"yaxis_title": "$c^2$"})
more, broken = ipywidgets.Button(description="More"), ipywidgets.Button(description="Broken")
more.on_click(lambda _: figure.update_traces(y=[*figure.data[0].y, 3]))
broken.on_click(lambda _: {}["a secret"])
display(more, broken, ipywidgets.Tab([ipywidgets.HTMLMath("$b^2$"), figure], titles=["First", "Second"]))
""",
    ),
]
LATE_TIMERS = """
const onTime = setTimeout;
setTimeout = (run, wait, ...rest) => onTime(run, /get_model/.test(new Error().stack) ? 8000 : wait, ...rest);
"""
FIGURE_OF_PI = """
from cosviz.widgets.panel import Panel
type("Pi", (Panel,), {"_name": "pi", "_view": lambda self: math.pi})()
"""
CONTROLS = """
import anywidget, ipywidgets, cosviz
slider, locked = ipywidgets.IntSlider(max=10), ipywidgets.IntSlider(disabled=True)
explorer, witness = cosviz.explorers.BoundsExplorer(), anywidget.AnyWidget()
witness.on_msg(lambda *_: witness.send([slider.value, slider.max, locked.value, explorer.a]))
display(witness, slider, locked, explorer)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    shutil.copytree(RELEASED, folder, dirs_exist_ok=True)
    (folder / "pictures").mkdir()
    for name in ("pictures/a b.svg", "pictures/solution.svg", "../outside.svg", "marks.csv"):
        (folder / name).write_text(PICTURE)
    (folder / "linked.svg").symlink_to(folder.parent / "outside.svg")
    write_notebook(folder / "10 lesson.ipynb", *LESSON)
    write_notebook(folder / "11.ipynb", cell("code", CONTROLS), title="Controls <i>")
    images = "![](./pictures/a%20b.svg) ![](linked.svg) <img src=marks.csv>"
    write_notebook(folder / "12.ipynb", cell("markdown", f"# Pictures\n{images} [x](pictures/solution.svg)"))
    failing = [cell("code", "import math", "lab-only"), cell("code", "open('secret.txt')")]
    failing += [cell("code", "6 * 7"), cell("code", "math.pi"), cell("code", FIGURE_OF_PI)]
    write_notebook(folder / "13.ipynb", *failing)
    write_notebook(folder / "14.ipynb", cell("code", "import os; os._exit(1)"))
    (folder / "15.ipynb").write_text("{")
    return folder


@pytest.fixture(scope="module")
def terminal(tmp_path_factory):
    return tmp_path_factory.mktemp("terminal") / "stderr"


@pytest.fixture(scope="module")
def served(folder, terminal):
    flags = ("--host", "127.0.0.1", "--no-token", "--preheat", 0)
    with terminal.open("w") as log, running("serve", folder, *flags, command=COMMAND, stderr=log) as server:
        yield server


@pytest.fixture
def visitor(served):
    with Client(served.url) as client:
        yield client


def test_a_failing_cell_shows_a_notice_and_leaves_its_traceback_in_the_terminal(visitor, terminal):
    tab = visitor.open_page("13.ipynb")
    page = tab.html
    cause = "NameError: “math” comes from cell 1, which is tagged lab-only"
    assert f"Cell 4 of 13.ipynb failed with {cause}" in page
    tab.tell({"action": "open", "arguments": [{}, None]})
    while (news := tab.receive())[0] != "error":
        assert "problem" not in str(news)
    assert news[1]["traceback"][0].startswith(cause)
    assert "Cell 2 of 13.ipynb failed with FileNotFoundError." in page
    assert "secret.txt" not in page
    assert ">42</pre>" in page
    assert re.search(r"In 13.ipynb:.*Traceback.*open\('secret.txt'\)", terminal.read_text(), re.DOTALL)

    assert "Python ended before this page was ready" in visitor.fetch("voila/render/14.ipynb").text
    assert "15.ipynb is not a valid notebook" in visitor.fetch("voila/render/15.ipynb").text


def test_a_notebook_full_of_interact_runs_to_its_end(visitor, folder):
    """Each cell is a chance for the reply to be missed while the executor answers the Output widget."""
    cells = [cell("code", "import ipywidgets; ipywidgets.interact(lambda n=1: print(n));")] * 40
    write_notebook(folder / "many.ipynb", *cells)
    try:
        assert len(visitor.open_page("many.ipynb").widget_ids) == 40
    finally:
        (folder / "many.ipynb").unlink()


def test_a_class_that_opens_widgets_at_once_gets_every_model_in_one_answer(served, folder):
    def models_of_one_visitor(_):
        with Client(served.url) as visitor:
            tab = visitor.open_page("class.ipynb")
            line = {"comm_id": "all", "target_name": "jupyter.widget.control", "data": {}}
            tab.send("comm_open", line, metadata={"version": "1.0.0"})
            tab.send("comm_msg", {"comm_id": "all", "data": {"method": "request_states"}})
            while (news := tab.receive())[1].get("comm_id") != "all":
                pass
            assert news[0] == "comm_msg"
            states = news[1]["data"]["states"]
            assert set(re.findall(r"IPY_MODEL_(\w+)", str(states))) <= set(states)
            return [states[shown]["model_name"] for shown in tab.widget_ids]

    figure = cell("code", "import ipywidgets, plotly.graph_objects as go\ngo.FigureWidget()")
    write_notebook(folder / "class.ipynb", figure, cell("code", "ipywidgets.interact(lambda n=1: print(n));"))
    try:
        with ThreadPoolExecutor(6) as together:
            assert list(together.map(models_of_one_visitor, range(6))) == [["AnyModel", "VBoxModel"]] * 6
    finally:
        (folder / "class.ipynb").unlink()


def test_a_visitor_reads_only_the_images_that_a_page_shows(visitor):
    visitor.open_page("12.ipynb")
    assert visitor.fetch("voila/render/pictures/a b.svg").text == PICTURE
    for name in ("pictures/solution.svg", "linked.svg", "marks.csv", "%2e%2e%2foutside.svg"):
        assert visitor.fetch(f"voila/render/{name}").status_code == 404, name


def test_a_visitor_can_use_a_control_but_not_change_it(visitor):
    tab = visitor.open_page("11.ipynb")
    _, slider, locked, explorer = tab.widget_ids
    before = tab.ask("state")
    tab.update(slider, max=1000)
    tab.update(locked, value=5)
    tab.update(explorer, a=7)
    assert tab.ask("state") == before
    tab.update(slider, value=1000)
    assert tab.ask("state") == [10, *before[1:]]
    assert "Controls &lt;i&gt;" in tab.html


def test_an_edit_shows_at_the_next_load_though_the_page_was_preheated(tmp_path):
    folder, ran = tmp_path / "class", tmp_path / "ran"
    folder.mkdir()
    code = cell("code", f"from words import WORD; print(WORD); open({str(ran)!r}, 'w').close()")
    write_notebook(folder / "a.ipynb", cell("markdown", "Draft"), code)
    (folder / "words.py").write_text("WORD = 'alpha'")

    def load_after(edit):
        wait_until(ran.exists)
        ran.unlink()
        edit()
        return visitor.open_page("a.ipynb").html

    with running("serve", folder, command=COMMAND) as server, Client(server.url) as visitor:
        edited = load_after(lambda: write_notebook(folder / "a.ipynb", cell("markdown", "Final"), code))
        assert ("Final" in edited, "Draft" in edited, "alpha" in edited) == (True, False, True)
        ran.unlink()
        assert "epsilon" in load_after(lambda: (folder / "words.py").write_text("WORD = 'epsilon'"))
        write_notebook(folder / "b.ipynb", title="Brand new")
        assert "Brand new" in visitor.open_page("a.ipynb").html


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.iterdir()))
def test_a_notebook_of_the_first_release_is_still_served(visitor, name):
    tab = visitor.open_page(name)
    assert "page-notice cosviz-failure" not in tab.html
    assert tab.widget_ids


def test_widgets_plots_images_and_latex_work(visit, served, terminal):
    def slow_laptop(page):
        page.route("**/widgetbundle.js*", lambda route: (time.sleep(2.1), route.continue_()))
        # As in a busy browser, ipywidgets' wait for a model wakes up only after its time has run out.
        page.add_init_script(LATE_TIMERS)

    person = visit(f"{served.url}voila/render/10 lesson.ipynb?a=0.6&b=0.5", before=slow_laptop)
    page = person.page
    expect(page.locator(".page-prose mjx-container")).to_be_visible()
    expect(page.locator(".page-prose p")).to_contain_text("for 5$ and 7$, and")
    expect(page.locator("cosviz-figure .page-math mjx-msqrt")).to_be_visible()
    expect(page.get_by_text("$5 to $7")).to_have_css("opacity", "1")
    expect(page.get_by_alt_text("a picture")).to_have_js_property("naturalWidth", 31)

    expect(page.locator(".linked .widget-readout")).to_have_text("0.60")
    page.locator(".linked .noUi-handle").press("ArrowLeft")
    expect(page.locator(".cosviz-lower-mult")).to_have_text("−0.5000")
    person.type("a", -0.2)
    expect(page.locator(".linked .widget-readout")).to_have_text(re.compile("0.20"))

    expect(page.get_by_text("The square is 9")).to_be_visible()
    page.locator(".widget-interact .noUi-handle").press("ArrowRight")
    expect(page.get_by_text("The square is 16")).to_be_visible()
    expect(page.locator(".widget-interact mjx-container")).to_be_visible()
    expect(page.locator(".widget-interact .bars .point")).to_have_count(4)
    expect(page.locator(".page-output > cosviz-figure .contourlevel").first).to_be_attached()

    expect(page.locator(".widget-htmlmath mjx-container")).to_be_visible()
    expect(page.locator(".widget-tab .point")).to_have_count(2)
    page.get_by_role("button", name="More", exact=True).click()  # while its tab is closed
    page.get_by_text("Second", exact=True).click()
    expect(page.locator(".widget-tab .point")).to_have_count(3)
    expect(page.locator(".widget-tab .page-math mjx-msup")).to_be_visible()
    page.wait_for_function("document.querySelector('.widget-tab .main-svg').clientWidth > 1100")
    page.get_by_role("button", name="More", exact=True).click()
    expect(page.locator(".widget-tab .point")).to_have_count(4)

    # plotly draws again, now that there is a MathJax which it cannot use.
    page.set_viewport_size({"width": 900, "height": 768})
    page.wait_for_function("document.querySelector('.widget-tab .main-svg').clientWidth < 900")
    for formula in page.locator("text.page-has-math").all():
        expect(formula).to_be_visible()
    expect(page.locator(".page-math mjx-container:visible")).to_have_count(2)

    page.get_by_role("button", name="Broken", exact=True).click()
    expect(page.locator(".page-alert")).to_contain_text("failed with KeyError. ")
    assert "a secret" in terminal.read_text()


def test_a_map_says_which_host_it_lacks(visit, served, folder):
    elsewhere = f"127.0.0.1:{free_ports(1)[0]}"
    maps = f"""
import plotly.graph_objects as go
go.Figure(go.Scattergeo(lon=[0], lat=[0])).show(config={{"topojsonURL": "http://{elsewhere}/"}})
go.Figure(go.Heatmap(z=[[1]]))
"""
    write_notebook(folder / "map.ipynb", cell("code", maps))
    try:
        person = visit(f"{served.url}voila/render/map.ipynb", wait=False)
    finally:
        (folder / "map.ipynb").unlink()
    expect(person.page.locator("cosviz-figure .hm image")).to_be_visible()
    expect(person.page.get_by_role("alert")).to_have_text([re.compile(f"This map needs {elsewhere}")])
    assert all(elsewhere in fault for fault in person.faults)
    person.faults.clear()


def test_a_dozen_pages_take_one_row_on_a_phone(visit, served):
    page = visit(f"{served.url}voila/render/14.ipynb", wait=False, viewport=NARROW).page
    links = page.get_by_role("navigation").get_by_role("link")
    assert links.count() == 12
    assert page.locator("header").bounding_box()["height"] < 90
    assert page.evaluate("document.documentElement.scrollWidth") == NARROW["width"]
    expect(page.locator("[aria-current]")).to_be_in_viewport(ratio=1)
    links.first.click()
    page.wait_for_url("**/01_bounds.ipynb")
