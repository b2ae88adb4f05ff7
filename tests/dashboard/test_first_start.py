"""Pages that wait for a first compile. A delay stands in for it; test_wheel.py has a real one."""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import accumulate

import pytest
from playwright.sync_api import expect

from cosviz.dashboard.rendering import SECONDS_FOR_A_FIRST_VIEW
from tests.client import BINARY, Client, Tab
from tests.dashboard.small_site import COMMAND, cell, write_notebook
from tests.servers import running, wait_until

pytestmark = pytest.mark.slow

SLOW = """
import os, time
from cosviz import progress
from cosviz.drawing.markup import tag
from cosviz.widgets.panel import Panel
from cosviz.widgets.settings import Flag

def search():
    while not os.path.exists("../compiled"):
        progress.report_delay("Compiling <it>", 0.25)
        time.sleep(0.1)
    progress.report_delay("", 1)
    return "Found it"

class Searching(Panel):
    _name = "searching"

    more = Flag(False, "More")

    def _view(self):
        return tag("p", search(), tag("label", "More", tag("input", type="checkbox", data_set="more")))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("first") / "pages").mkdir()
    (folder / "slow.py").write_text(SLOW)
    for name, code in (("in_a_cell", "print(slow.search())"), ("in_a_view", "slow.Searching()")):
        cells = cell("markdown", "Before"), cell("code", f"import slow; {code}"), cell("markdown", "After")
        write_notebook(folder / f"{name}.ipynb", *cells)
    write_notebook(folder / "prose.ipynb")
    return folder


@pytest.fixture(scope="module")
def served(folder):
    with (
        (folder.parent / "terminal").open("w") as log,
        running("serve", folder, "--preheat", 0, command=COMMAND, stderr=log) as server,
    ):
        yield server


@pytest.fixture
def compiled(folder):
    (folder.parent / "compiled").unlink(missing_ok=True)
    return folder.parent / "compiled"


def test_a_waiting_page_shows_its_prose_and_progress_and_goes_on_by_itself(visit, served, compiled):
    person = visit(f"{served.url}voila/render/prose.ipynb", wait=False)
    page = person.page
    page.goto(f"{served.url}voila/render/in_a_view.ipynb", wait_until="commit")
    expect(page.get_by_label("Compiling <it>")).to_have_js_property("value", 0.25)
    expect(page.locator(".page-prose")).to_have_text(["Before", "After"])
    page.wait_for_timeout(1000 * SECONDS_FOR_A_FIRST_VIEW)
    expect(page.get_by_label("Compiling <it>")).to_be_visible()

    compiled.touch()
    expect(person.ready().page.get_by_text("Found it")).to_be_visible()
    expect(page.locator(".page-prose")).to_have_text(["Before", "After"])
    expect(page.locator("#page-delay")).to_have_count(0)

    # A later step needs another kernel.
    compiled.unlink()
    page.get_by_label("More").click()
    expect(page.locator(".page-delay progress")).to_have_js_property("value", 0.25)
    compiled.touch()
    expect(page.locator(".page-delay")).to_have_count(0)


def test_waiting_pages_hold_nobody_up_and_may_be_left(served, folder, compiled):
    def wait_on(name):
        visitor = stack.enter_context(Client(served.url))
        response = visitor.fetch(f"voila/render/{name}.ipynb", stream=True)
        pieces = response.iter_content(None, decode_unicode=True)
        html = next(so_far for so_far in accumulate(pieces) if "showDelay(0.250)" in so_far)
        if name == "in_a_view":  # its script has come, and gives up if it cannot connect
            Tab(visitor, html, BINARY).close()
        return response, pieces

    with ExitStack() as stack, ThreadPoolExecutor(4) as together:
        (_, rest), *leaving = together.map(wait_on, ["in_a_cell"] * 3 + ["in_a_view"])
        for response, _ in leaving:
            response.close()
        wait_until(lambda: len(served.kernels()) == 1)
        compiled.touch()
        assert re.search(r"showDelay\(1\).*Found it.*After", "".join(rest), re.DOTALL)
    assert (folder.parent / "terminal").read_text() == "Press Ctrl-C to stop.\n"


def test_page_00_can_be_used_without_the_search_code(visit, tmp_path):
    """.github/workflows/systems.yml runs this one on macOS and Windows too."""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    with running("serve", "--preheat", 0, compiled=False, env=environment) as server:
        person = visit(server.url)
        first = person.page.locator(".cosviz-explorer").first
        before = first.inner_text()
        x, y = person.centre(".cosviz-handle-x >> nth=0")
        person.drag(".cosviz-handle-x >> nth=0", x + 60, y + 40)
        assert first.inner_text() != before
        assert server.is_compiling()
        person.page.close()
