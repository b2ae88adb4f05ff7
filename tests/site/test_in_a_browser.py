"""The exported site under a prefix, in Chromium.

Most pages are put through their own tests from the dashboard, which work their numbers out independently.
"""

import inspect
import io
import math
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

import cosviz
from cosviz.data.bundled import on_sphere
from cosviz.explorers.clustering.world import cities
from cosviz.textbook import INDEXES
from cosviz.widgets.exported import INSTALL
from tests.explorers.bounds import walks as bounds
from tests.explorers.exercises import walks as exercises
from tests.explorers.gaps import walks as gaps
from tests.explorers.lifting import walks as lifting
from tests.explorers.paper import walks as paper
from tests.explorers.pruning import walks as pruning
from tests.explorers.similarities import walks as similarities
from tests.person import PAGES
from tests.site.served import export, serving, use_every_control

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def host(browser, tmp_path_factory):
    with serving(export(tmp_path_factory.mktemp("site"))) as running:
        yield running


@pytest.fixture
def on_site(host, visit):
    """Like `visit`. `on_site.person` is the last visitor."""

    def open_page(name, query="", **options):
        open_page.person = visit(f"{host.url}{name}.html?{query}".rstrip("?"), **options)
        return open_page.person

    return open_page


def assert_no_control_is_dead(person):
    used = use_every_control(person)
    assert len(used) >= 5
    assert [one["name"] for one in used if not one["answered"]] == []
    changed = [one["changed"] for one in used if '"csv"' not in one["name"]]
    assert sum(changed) > len(changed) / 2  # the others are chosen already
    # Python's own errors reach the console, which `visit` watches. This is a library that the site lacks.
    assert [one for one in used if re.search("module|import|Errno", one["problem"])] == []
    presets = [one for one in used if 'data-action="set"' in one["name"]]
    assert [one for one in presets if one["problem"]] == []
    assert person.page.locator(".cosviz-lost").count() == 0


def test_every_page_reads_without_scripts(host, browser):
    with browser.new_context(java_script_enabled=False) as context:
        page, links = context.new_page(), set()
        for name in PAGES:
            page.goto(f"{host.url}{name}.html")
            expect(page.locator("h1")).to_be_visible()
            expect(page.locator(".cosviz-explorer svg.cv-drawing").first).to_be_visible()
            assert not re.search("Measuring|Starting Python|Something went wrong", page.inner_text("main"))
            links |= set(re.findall(r'<a [^>]*href="([^"#?]+)', page.content()))
        page.goto(f"{host.url}01_bounds.html")
        assert float(page.text_content(".cosviz-lower-mult")) == round(0.72 - math.sqrt(0.36 * 0.19), 4)
    assert {f"{name}.html" for name in PAGES} <= links
    assert [link for link in links if "://" not in link and not (host.folder / link).is_file()] == []
    for package in ("pyodide", "python", "numpy", "plotly", "traitlets", "data"):
        assert any((host.folder / "licences" / package).iterdir())


def test_the_start_page_keeps_an_early_drag(host, visit):
    asked = []
    host.is_open.clear()
    person = visit(
        host.url, wait=False, before=lambda page: page.on("request", lambda r: asked.append(r.url))
    )
    expect(person.page.locator(".site-state")).to_contain_text("Starting Python")
    handle, at_first = "[data-name=city] .cosviz-handle-x", person.text(".cosviz-nearest")
    x, y = person.centre(handle)
    person.page.mouse.move(x, y)
    person.page.mouse.down()
    person.page.mouse.move(x + 130, y + 40, steps=4)
    person.page.mouse.up()
    assert person.text(".cosviz-nearest") == at_first
    host.is_open.set()

    expect(person.page.locator(".site-state")).to_contain_text("Live", timeout=120_000)
    person.ready().settle()
    assert person.centre(handle) == pytest.approx((x + 130, y + 40), abs=1.5)
    place = person.parameters()
    [nearest] = pruning.nearest_cities(on_sphere(float(place["lon"]), float(place["lat"])), 1)
    assert person.text(".cosviz-nearest") == nearest.rpartition(",")[0] != at_first
    assert any(url.endswith(".wasm") for url in asked)  # so `visit` sees what the worker asks for, too
    assert_no_control_is_dead(person)


def test_links_the_keyboard_saving_and_presenting(on_site, host):
    person = on_site("01_bounds", "a=0.6&b=-0.28", permissions=["clipboard-read", "clipboard-write"])
    assert person.number(".cosviz-lower-mult") == pytest.approx(-0.168 - 0.8 * 0.96)
    person.page.locator(".cosviz-handle-y").press("ArrowRight")
    person.settle()
    assert person.parameters() == {"a": "0.6", "b": "-0.27"}
    assert person.copied_link("[data-name=bounds]") == f"{host.url}01_bounds.html?a=0.6&b=-0.27"

    saved = ElementTree.parse(io.BytesIO(person.download("Save intervals as SVG"))).getroot()
    assert "Euclidean" in "".join(saved.itertext())
    assert person.download("Save circle as PNG").startswith(b"\x89PNG")

    person.press("Present", "[data-name=bounds]")
    assert person.parameters()["present"] == "1"
    assert not person.page.locator("nav").is_visible()
    person.page.keyboard.press("Escape")
    assert person.page.locator("nav").is_visible()


@pytest.mark.parametrize(
    "walks",
    [bounds, gaps, pruning, paper, exercises, lifting, similarities],
    ids=lambda walks: walks.__name__.split(".")[-2],
)
def test_a_page_works_as_on_the_dashboard(on_site, walks):
    walks.through_the_page(on_site)
    assert_no_control_is_dead(on_site.person)


def test_every_preset_works_after_every_other(host):
    command = [sys.executable, "-m", "tests.site.presets", host.folder]
    *refused, pressed = subprocess.check_output(command, encoding="utf-8").splitlines()
    assert refused == []
    assert int(pressed) >= 36


def assert_finds_the_nearest(person, vectors):
    """Of the query's row, or of its blend of rows."""
    shares = re.findall(r"(?:([\d.]+) )?#(\d+)", person.parameters()["query"])
    query = sum(float(share or 1) * vectors[int(row)] for share, row in shares)
    found = [float(row["similarity"]) for row in person.download_table("Save as CSV")]
    assert found == pytest.approx(np.sort(vectors @ query)[:-11:-1] / np.linalg.norm(query))


def test_the_search_follows_any_setting_and_each_preset_can_be_dragged(on_site):
    person = on_site("03_pruning", "data=uniform&size=1500&seed=7&leaf_size=9&query=%233")
    person.type("dimension", 40)
    person.type("query", "#3")
    assert_finds_the_nearest(person, cosviz.uniform(1500, 40, seed=7).vectors)
    person.choose("data", "fashion")
    expect(person.page.locator(".cosviz-summary")).to_contain_text("fashion")
    assert INSTALL in person.text(".cosviz-needs-install")
    person.page.locator(".cosviz-needs-install button").click()
    person.settle()
    assert person.parameters() == {"data": "fashion"}
    expect(person.page.locator("option[value=animals]")).to_have_attribute("disabled", "")
    expect(person.page.locator("option[value=animals]")).to_contain_text("try words")

    for preset in ("Cities", "A loose bound", "A wrong bound", "Pictures", "Where it fails", "12 dimensions"):
        person.press(preset)
        x, y = person.centre(".cosviz-handle-x")
        person.drag(".cosviz-handle-x", x + 25, y - 20, steps=2)
        assert "query" in person.parameters()
        assert person.page.locator(".cosviz-problem, .cosviz-needs-install").count() == 0
    assert_finds_the_nearest(person, cosviz.uniform(20_000, 12).vectors)

    table = {
        "name": "mine.csv",
        "mimeType": "text/csv",
        "buffer": b"name,a,b\nup,0,1\nright,1,0\nslanted,1,2",
    }
    person.page.set_input_files("[data-upload]", table)
    expect(person.page.locator(".cosviz-summary")).to_contain_text("mine.csv")
    person.type("query", "up")
    assert pruning.listed(person) == ["up", "slanted", "right"]


def test_the_race_was_run_at_export_and_says_so(on_site):
    person = on_site("05_indexes", "data=cities&k=3")
    assert INSTALL in person.text(".cosviz-problem")
    assert "the machine that exported this site" in person.text("b.cosviz-exported")
    assert INSTALL in person.text(".cosviz-needs-install")
    person.press("cities")
    split = cosviz.hold_out(cosviz.load("cities").vectors)
    for name, kind in (("vp-tree", cosviz.VPTree), ("laesa", cosviz.LAESA)):
        rate = kind(split.vectors).knn(split.queries).pruning_rate
        assert person.number(f".cosviz-rate-{name}-mult") == pytest.approx(100 * rate, abs=0.06)

    person.press("words")
    person.type("pivots", 57)
    split = cosviz.hold_out(cosviz.load("words").vectors)
    rate = cosviz.ProjectionIndex(split.vectors, 57).knn(split.queries).pruning_rate
    assert person.number(".cosviz-pruning-rate") == pytest.approx(100 * rate, abs=0.06)
    assert_no_control_is_dead(person)


def test_small_data_is_clustered_in_the_browser(on_site):
    person = on_site(
        "07_clustering", "start=0,10,20,40,40,0,60,30,20,-20,-10,40&clusters.data=uniform&clusters.size=300"
    )
    start = np.array(person.parameters()["start"].split(","), float).reshape(6, 2)
    sizes = np.bincount((cities().vectors @ on_sphere(*start.T).T).argmax(axis=1))
    assert [person.number(f".cosviz-size-{centre}") for centre in range(1, 7)] == sizes.tolist()

    clusters, vectors = person.explorer("clusters"), cosviz.uniform(300, 8).vectors
    person.type("min_similarity", 0.9)
    assert person.number(".cosviz-pairs") == np.triu(vectors @ vectors.T >= 0.9, 1).sum() > 0
    sizes = np.bincount(cosviz.kmeans(vectors, 24).labels).tolist()
    assert clusters.locator(".cosviz-clusters li > b").all_text_contents() == [*map(str, sorted(sizes)[::-1])]
    assert_no_control_is_dead(person)


def test_an_index_shows_its_source(on_site):
    person = on_site("08_lifting", "index=gnat")
    assert person.text("[data-part=source] pre") == inspect.getsource(inspect.getmodule(INDEXES["gnat"]))


def test_a_runtime_that_does_not_load_is_announced(host, visit):
    def without_python(page):
        page.context.route("**/python_stdlib*", lambda route: route.fulfill(status=404))

    person = visit(f"{host.url}01_bounds.html", wait=False, before=without_python)
    expect(person.page.locator(".cosviz-lost").first).to_contain_text(re.compile("not running.*answered 404"))
    person.faults[:] = [fault for fault in person.faults if "404" not in fault]
