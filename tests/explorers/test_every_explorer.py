"""The explorers from Python, and through the requests that a browser sends."""

import ast
import csv
import html
import io
import json
import math
import re
from contextlib import suppress
from inspect import ismodule
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import ipywidgets
import numpy as np
import pytest

import cosviz
from cosviz import explorers
from cosviz.explorers import BoundsExplorer, GapsExplorer, IndexesExplorer, PruningExplorer
from cosviz.widgets.settings import Number
from tests.asking import ask, upload, whole_view

SMALL = {"data": "clustered", "size": 200, "dimension": 5, "seed": 3}
# These take long on their own data.
MEASURING = {"IndexesExplorer": {**SMALL, "k": 3}, "LiftedRatesExplorer": SMALL, "ClustersExplorer": SMALL}
EVERY = [(name, MEASURING.get(name, {})) for name in explorers.__all__]
CASES = [
    *EVERY,
    ("GapsExplorer", {"side": "upper", "values": "clamped", "start": -1, "a": -0.3, "bound": "mult-lb2"}),
    ("GapsExplorer", {"against": "none"}),
    ("GapsExplorer", {"bound": "mult-lb1", "against": "eucl-lb"}),
    ("PruningExplorer", {"bound": "as-if-metric", "query": "paris", "leaf_size": 2}),
    ("PruningExplorer", {"query": "0.7 #12 + 0.3 #40"}),
    ("PruningExplorer", {"data": "animals", "find": "within", "min_similarity": 0.3}),
]


def assert_same(actual, expected):
    if isinstance(expected, dict):
        assert actual.keys() == expected.keys()
        for key in expected:
            assert_same(actual[key], expected[key])
    elif isinstance(expected, list | tuple):
        for pair in zip(actual, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, float | np.ndarray):
        np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-14)
    else:
        assert actual == expected


@pytest.mark.filterwarnings("ignore:rows .* are all zero")
@pytest.mark.parametrize(("name", "settings"), CASES)
def test_the_python_shown_gives_the_result_shown(name, settings):
    explorer = getattr(explorers, name)(**settings)
    variables = {}
    exec(explorer.code, variables)
    assert_same(variables["result"], explorer.result)
    assert internal_names(explorer.code) == []


def internal_names(code):
    """What the code takes from cosviz by another way than the public modules' `__all__`."""
    paths = re.findall(r"\bcosviz(?:\.\w+)+", re.sub(r"from \S+ import", "", code))
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("cosviz"):
            paths += [f"{node.module}.{alias.name}" for alias in node.names]

    def is_public(module, name=None, *rest):
        return not (name and ismodule(module)) or (
            name in module.__all__ and is_public(getattr(module, name), *rest)
        )

    return [path for path in paths if not is_public(cosviz, *path.split(".")[1:])]


TAKE_UPLOADS = [name for name in explorers.__all__ if hasattr(getattr(explorers, name), "_upload")]


@pytest.mark.parametrize("name", TAKE_UPLOADS)
def test_the_python_shown_runs_after_an_upload(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("mine.csv", np.random.default_rng(0).normal(size=(90, 4)), delimiter=",")
    explorer, variables = getattr(explorers, name)(**MEASURING.get(name, {})), {}
    ask(explorer, "read_with", "limit", "60")
    assert "problem" not in upload(explorer, "mine.csv", Path("mine.csv").read_bytes())
    exec(explorer.code, variables)
    assert len(variables["data"].labels) == 60
    assert_same(variables["result"], explorer.result)
    assert internal_names(explorer.code) == []


def test_the_python_shown_has_pasted_lines_and_the_notebooks_own_names(monkeypatch):
    pasted, lines = PruningExplorer(), b"red apple\n\nblue 'sky'\r\ngreen apple"
    ask(pasted, "paste", "pasted lines", 0, len(lines), piece=memoryview(lines))
    loose = cosviz.Bound("loose", lambda a, b: a * b - 1)
    notebook = {"loose": loose, "mine": PruningExplorer(np.eye(3) + 1, bound=loose)}
    for name, value in notebook.items():
        monkeypatch.setattr(f"__main__.{name}", value, raising=False)
    for explorer in (pasted, notebook["mine"]):
        exec(explorer.code, notebook)
        assert_same(notebook["result"], explorer.result)


@pytest.mark.parametrize(("name", "settings"), CASES)
def test_a_link_brings_back_the_state(name, settings):
    kind = getattr(explorers, name)
    changed = kind()
    changed._follow_link({})
    changed.set(**settings)
    link = ask(changed, "open", {}, None)["link"]
    reply = ask(kind(), "open", {key: text for key, text in link.items() if text is not None}, None)
    assert "problem" not in reply
    assert reply["link"] == link
    assert all(link[key] is not None for key in settings)


@pytest.mark.parametrize("name", explorers.__all__)
def test_the_docs_name_every_parameter_of_a_link(name):
    explorer = getattr(explorers, name)()
    docs = (Path(__file__).parents[2] / "docs" / "reference.md").read_text("utf-8")
    [row] = re.findall(rf"\| `{name}` \|(.*)", docs)
    prefix = f"{explorer._name}." * explorer._secondary
    shared = {"data", "size", "dimension", "seed", "k"} if "the data parameters" in row else set()
    assert [key for key in explorer._link().keys() - shared if f"`{prefix}{key}`" not in row] == []


@pytest.mark.parametrize(("name", "settings"), EVERY)
def test_no_number_box_drops_a_comma(name, settings):
    explorer = getattr(explorers, name)(**settings)
    for box in whole_view(explorer).iter("input"):
        assert box.get("type") != "number"  # the browser would send 225 for 22,5
        if "data-number" in box.attrib and box.get("value"):
            setting, typed = box.get("data-set"), box.get("value").replace(".", ",")
            assert "problem" not in ask(explorer, "set", {setting: typed if "," in typed else f"{typed},0"})
            assert getattr(explorer, setting) == float(box.get("value"))


def knobs(view):
    """For each drawing, where its handles and its lettered tips are."""
    for drawing in ElementTree.fromstring(f"<div>{view}</div>").iter("svg"):
        places = []
        for group in drawing.iter("g"):
            classes = group.get("class", "")
            if "cv-handle" in classes or ("cv-badge" in classes and group.findtext("text")):
                places.append(tuple(map(float, re.findall(r"[-\d.]+", group.get("transform")))))
        yield places


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        *(("BoundsExplorer", {"a": a, "b": a, "turn": turn}) for a in (1, 0.99, 0.5, -1) for turn in (0, 90)),
        *(("TriangleExplorer", {"x": 0, "y": y, "z": 360}) for y in (0, 5)),
        *(
            ("ExercisesExplorer", {"exercise": name, "x": 0, "y": 0, "z": 3})
            for name in ("apart", "triangle")
        ),
        ("ExercisesExplorer", {"exercise": "positive", "y": -47}),
        ("ExercisesExplorer", {"exercise": "candidates"}),
        ("OwnBoundExplorer", {"formula": "ab - 1 + max(0, 3 - 3000|a - 1|)"}),
    ],
)
def test_no_knob_hides_another(name, settings):
    drawings = list(knobs(getattr(explorers, name)(**settings)._view()))
    assert max(map(len, drawings)) >= 3
    for places in drawings:
        assert all(math.dist(*pair) > 26 for pair in combinations(places, 2))


@pytest.mark.parametrize(("name", "settings"), EVERY)
def test_every_figure_has_a_title_and_numbers(name, settings):
    explorer = getattr(explorers, name)(**settings)
    for figure in whole_view(explorer).iter("figure"):
        title = figure.get("data-saved-as") or "".join(figure.find("div/b").itertext())
        assert not re.match(r"Drag |Turn |Click |$", title)
        saved = ask(explorer, "csv", figure.get("data-figure"))["download"]
        header, first_row, *rest = csv.reader(io.StringIO(saved["text"]))
        assert {"value", "horizontal", "vertical", ""}.isdisjoint(header), (saved["name"], header)
        assert {len(row) for row in (first_row, *rest)} == {len(header)}
        assert first_row[-1].startswith(title)


def test_a_saved_table_names_its_settings():
    explorer = GapsExplorer(values="clamped", bound="mult-lb2")
    ask(explorer, "open", {}, None)
    about = next(csv.DictReader(io.StringIO(ask(explorer, "csv", "map")["download"]["text"])))["about"]
    assert "bound=mult-lb2" in about
    assert "values=clamped" in about


@pytest.mark.parametrize(("name", "settings"), EVERY)
def test_a_minus_is_written_alike_everywhere(name, settings):
    """Code, and what is typed, keep the hyphen."""
    explorer = getattr(explorers, name)(**settings)
    for setting in explorer._settings.values():
        if isinstance(setting, Number) and setting.low < 0:
            with suppress(ValueError):
                explorer.set(**{setting.name: setting.low * 0.4})
    view = whole_view(explorer)
    for typed in [*view.iter("pre"), *view.iter("code")]:
        typed.clear()
    assert [text for text in view.itertext() if re.search(r"(?<![\w)])-\d", text)] == []


@pytest.mark.parametrize(("name", "settings"), EVERY)
def test_every_explorer_takes_a_name_and_saves_a_picture_that_needs_no_browser(name, settings, tmp_path):
    explorer = getattr(explorers, name)(**settings, name="second")
    assert (explorer._identity["name"], explorer._identity["secondary"]) == ("second", True)
    if not any(
        figure.findall(".//svg") + figure.findall(".//*[@data-plot]")
        for figure in whole_view(explorer).iter("figure")
    ):
        with pytest.raises(ValueError, match="shows no flat picture"):
            explorer.save(tmp_path / "none.svg")
        return
    explorer.save(tmp_path / "whole.svg")
    saved = (tmp_path / "whole.svg").read_text("utf-8")
    assert not re.search(r"var\(|light-dark|calc\(|oklch|max\(.*px|<style", saved)
    assert len(ElementTree.fromstring(saved).findall(".//{*}svg//*[@fill]")) > 1


def test_the_plain_picture_has_no_title_caption_or_halo(tmp_path):
    explorer, path = explorers.GroupExplorer(angle=30), tmp_path / "group.svg"
    explorer.save(path, "group")
    whole = path.read_text("utf-8")
    explorer.save(path, plain=True)
    plain, figure = path.read_text("utf-8"), whole_view(explorer).find(".//figure")
    title, caption = figure.get("data-saved-as")[:20], "".join(figure.find("figcaption").itertext())[:20]
    for piece in (title, caption, "cv-reach", "angle=30, bearing"):
        assert piece in whole
        assert piece not in re.sub(r"<desc>.*</desc>", "", plain)
    assert re.search(r'class="cv-knob"[^>]* fill="#b8336a"', plain)  # x, in the light theme
    with pytest.raises(ValueError, match="no figure 'map'; it has group"):
        explorer.save(path, "map")
    with pytest.raises(ValueError, match=r"must end in \.svg"):
        explorer.save(tmp_path / "group.png")


def test_a_linked_slider_shows_no_rounding_noise():
    explorer = BoundsExplorer()
    slider = ipywidgets.FloatSlider(min=-1, max=1, step=0.01)
    ipywidgets.link((explorer, "a"), (slider, "value"))
    slider.value = 0.6599999999999999
    assert 'value="0.66"' in explorer._view()
    assert "0.659999" not in re.sub(r'aria-valuenow=".*?"', "", explorer._view())


def test_settings_are_read_set_and_observed():
    explorer, seen = BoundsExplorer(a=0.5), []
    explorer.observe(lambda change: seen.append(change.new), "b")
    explorer.b = 0.5
    assert seen == [0.5]
    assert explorer.result["mult"] == pytest.approx((-0.5, 1))
    assert explorer.similarity == pytest.approx(-0.5)


def test_a_refused_change_changes_nothing():
    explorer = PruningExplorer(k=3)
    with pytest.raises(ValueError, match="Leaf size must be a whole number from 1 to 1,000, not 0"):
        explorer.set(k=5, leaf_size=0)
    with pytest.raises(ValueError, match="No label holds “Atlantis”"):
        explorer.query = "Atlantis"
    with pytest.raises(ValueError, match="no setting is called 'kk'"):
        explorer.set(kk=1)
    assert (explorer.k, explorer.query) == (3, "")


@pytest.mark.parametrize("text", ["7", "nan", "1e999", "", "<b>", "9" * 5000])
def test_a_bad_parameter_falls_back_with_a_notice(text):
    explorer = BoundsExplorer()
    reply = ask(explorer, "open", {"a": text, "b": "0.25", "token": "x"}, None)
    assert reply["problem"].startswith("The link’s “a” was not used: sim(x,z) must be")
    assert (explorer.a, explorer.b) == (0.8, 0.25)


@pytest.mark.parametrize("kind", [PruningExplorer, IndexesExplorer])
def test_other_generated_data_of_the_same_shape_is_not_taken_for_the_last(kind):
    explorer = kind(**{**SMALL, "data": "uniform"})
    ask(explorer, "open", {}, None)
    explorer.data = "clustered"
    assert_same(explorer.result, kind(**SMALL).result)


def test_the_largest_gap_may_be_negative_or_nowhere():
    assert GapsExplorer(bound="mult", against="euclidean").result["largest"] == pytest.approx(-2)
    assert "cv-peak" not in ask(GapsExplorer(bound="arccos"), "open", {}, None)["view"]


def test_the_crosshair_and_the_square_follow_each_other():
    explorer = GapsExplorer(a=-0.5)
    assert explorer.start == -1
    explorer.start = 0
    assert explorer.a == 0


def test_an_own_bound_is_taken_like_a_name():
    mine = cosviz.Bound("<i>mine</i>", lambda a, b: a * b - 1)
    assert GapsExplorer(bound=mine, a=0.5, b=0.5).result["here"] == pytest.approx(0.25)
    for explorer in (GapsExplorer(bound=mine), PruningExplorer(**SMALL, bound=mine)):
        reply = ask(explorer, "open", {}, None)
        assert "<i>" not in reply["view"] + "".join(reply["parts"].values())


def test_a_visitor_cannot_name_a_file_or_call_any_method(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("1,2\n3,4\n")
    explorer = PruningExplorer()
    assert "must be one of cities" in ask(explorer, "set", {"data": str(path)})["problem"]
    assert "was not used" in ask(explorer, "open", {"data": str(path)}, None)["problem"]
    assert ask(explorer, "restore", {"data": str(path)})["problem"] == "there is no action 'restore'"
    assert explorer.data == "cities"
    explorer.data = path
    assert explorer.dataset.vectors.tolist() == [[1, 2], [3, 4]]


def test_a_failed_upload_keeps_the_data_and_an_option_mends_it():
    explorer = PruningExplorer()
    problem = upload(explorer, "../../short.csv", b"w,x,y\na,1,2\nb,3\n")["problem"]
    assert re.match(r"short\.csv.*line 3", problem)
    assert "every row is all zero" in upload(explorer, "zero.csv", b"a,0,0\nb,0,0\n")["problem"]
    assert "may have 200 MB" in ask(explorer, "upload", "big.csv", 0, 10**9, piece=b"1")["problem"]
    assert explorer.data == "cities"

    upload(explorer, "greek.csv", "αβ,1,2\nγ,3,4\n".encode("cp1253"))
    ask(explorer, "read_with", "encoding", "cp1253")
    ask(explorer, "read_again")
    assert explorer.dataset.labels == ["αβ", "γ"]


@pytest.mark.parametrize("kind", [PruningExplorer, IndexesExplorer])
@pytest.mark.parametrize(
    "rows", [[[1.0]], [[1, 2, 3], [0, 0, 0], [np.nan, 1, 1]], [[1, 1]] * 30, [[1e200, 1], [-1e-200, 0]]]
)
def test_odd_data_is_drawn_and_saved(kind, rows):
    explorer = kind(rows)
    reply = ask(explorer, "open", {}, None)
    while reply["more"]:
        reply = ask(explorer, "continue")
        assert "problem" not in reply
    assert not re.search(r"\bnan\b|\binf\b", reply["view"])
    for name in explorer._tables:
        assert next(csv.reader(io.StringIO(ask(explorer, "csv", name)["download"]["text"])))


@pytest.mark.filterwarnings("ignore:row 1 is all zero")
def test_a_row_without_a_direction_is_named_once():
    given = PruningExplorer(data=cosviz.Dataset("mine", np.array([[1, 2], [0, 0], [3, 1]])))
    uploaded = PruningExplorer()
    upload(uploaded, "mine.csv", b"a,1,2\nb,0,0\nc,3,1\n")
    for explorer in (given, uploaded):
        shown = "".join((explorer._view(), *explorer._parts.values()))
        assert len(re.findall(r"leave out 1 row [a-z ]+: 1,|left out of the index", shown)) == 1


@pytest.mark.parametrize("other", ["fashion", "words"], ids=["fewer rows", "other rows"])
def test_a_click_on_a_row_of_the_earlier_data_is_refused(other):
    explorer = PruningExplorer(query="#6000")
    view = ask(explorer, "open", {}, None)["parts"]["found"]
    clicked = json.loads(html.unescape(re.search(r'data-action="ask" data-arguments="(.*?)"', view)[1]))
    assert ask(explorer, "ask", *clicked)["link"]["query"] == explorer.dataset.labels[6000]
    ask(explorer, "set", {"data": other})
    assert "belongs to the data that was shown before" in ask(explorer, "ask", *clicked)["problem"]
    assert explorer.query == ""
