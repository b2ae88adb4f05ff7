"""A function as an explorer, from Python and through the requests that a browser sends."""

import math
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from cosviz.authoring import Chart, Choice, Data, Dial, Flag, Globe, Integer, Number, coloured, explorer
from tests.asking import ask

CLOUD = np.random.default_rng(0).uniform(-1, 1, (2, 5000))


def knob(figure):
    """Its key and its place."""
    key, left, top = re.search(
        r'data-step="(.*?)"[^>]*translate\((\S+) (\S+)\)', figure._whole_view()
    ).groups()
    return key, float(left), float(top)


def press(figure, direction, steps):
    ask(figure, "step_handle", knob(figure)[0], direction, steps)


@explorer("Drag", b=Number(0.5, "B", -0.9, 0.9), on=Flag(True, "On"), n=Integer(1, "N", 0, 5))
def cloud(b, on, n):
    chart = Chart((-1, 1), (-1, 1))
    chart.dots(*CLOUD)
    chart.handle(b, 0, x="b", label="y")
    return chart, f"<i>{coloured('<u>', 'y')} {1 / (5 - n)}", {"b": b, "twice": [b, b]}


@explorer("Turn", a=Number(0.5, "A"), side=Choice(1, "Side", [-1, 1]))
def sided(a, side):
    def to(degrees):
        return {"a": math.cos(math.radians(degrees)), "side": -1 if degrees < 0 else 1}

    dial = Dial()
    dial.handle(side * math.degrees(math.acos(a)), to=to, label="x")
    return dial, ""


@explorer("Turn", turn=Integer(0, "Turn", 0, 360))
def dialled(turn):
    dial = Dial()
    dial.handle(turn, angle="turn")
    return dial, ""


@explorer("Drag", lon=Integer(0, "East", -180, 180), lat=Integer(0, "North", -90, 90))
def placed(lon, lat):
    globe = Globe(0, 0)
    globe.handle((lon, lat), longitude="lon", latitude="lat")
    return globe, ""


@explorer("Pick", data=Data("cities"), column=Choice(1, "Column", lambda data: range(data.vectors.shape[1])))
def column_of(data, column):
    return go.Figure(go.Histogram(x=data.vectors[:, column])), f"{data.name} {column}"


def test_only_a_setting_without_a_handle_gets_a_control_and_text_stays_text():
    view = cloud()._whole_view()
    assert set(re.findall(r'data-set="(\w+)"', view)) == {"on", "n"}
    assert '&lt;i&gt;<b class="cv-word cv-y">&lt;u&gt;</b>' in view


def test_a_drag_snaps_to_the_step_and_range_and_sends_no_dot_again():
    figure = cloud()
    assert len(str(ask(figure, "open", {}, None)["parts"])) > 20_000
    key, left, top = knob(figure)
    for way in range(-400, 400, 7):
        reply = ask(figure, "move", key, left + way, top)
        assert figure.b == round(figure.b, 2)
        assert reply["parts"] == {}
        assert len(reply["view"]) < 5000
    assert figure.b == 0.9
    figure.b = 0.7997
    press(figure, "horizontal", 1)
    assert figure.b == 0.81


@pytest.mark.parametrize(
    "figure",
    [
        cloud,
        placed,
        *(lambda a=a, side=side: sided(a=a, side=side) for a in (-1, -0.5, 0.5, 1) for side in (-1, 1)),
        *(lambda turn=turn: dialled(turn=turn) for turn in (0, 45, 180, 225, 360)),
    ],
)
@pytest.mark.parametrize("steps", [-1, 1])
def test_an_arrow_key_moves_the_knob_its_way(figure, steps):
    figure = figure()
    _, before, _ = knob(figure)
    press(figure, "horizontal", steps)
    assert (knob(figure)[1] - before) * steps > 0


def test_a_dial_and_a_globe_give_what_is_under_the_pointer():
    for figure, place, expected in ((dialled(), (0, 145), [270]), (placed(), (294, 200), [30, 0])):
        ask(figure, "move", knob(figure)[0], *place)
        assert list(figure._values().values()) == expected


def test_the_result_the_code_and_the_table_agree():
    figure, variables = cloud(b=0.25), {"cloud": cloud}
    exec(figure.code.splitlines()[-1], variables)
    assert variables["result"] == figure.result == {"b": 0.25, "twice": [0.25, 0.25]}
    figure._view()
    header, rows = figure._tables["cloud"]()
    assert [list(row[:2]) for row in (header, *rows)] == [["b", "twice"], [0.25, 0.25], [0.25, 0.25]]


def test_a_failure_is_undone_or_else_shown_with_the_controls():
    figure = cloud()
    ask(figure, "open", {}, None)
    assert re.fullmatch(r"cloud, line \d+: ZeroDivisionError: .*", ask(figure, "set", {"n": "5"})["problem"])
    assert figure.n == 1
    broken = cloud(n=5)
    assert re.search(r'data-set="n".*cosviz-problem.*ZeroDivision', ask(broken, "open", {}, None)["view"])
    assert "cosviz-handle-y" in ask(broken, "set", {"n": "4"})["view"]


def test_a_link_that_makes_the_function_fail_is_passed_over_with_a_notice():
    figure = cloud(n=2)
    reply = ask(figure, "open", {"n": "5"}, None)
    assert re.match("The link’s “n” was not used: .*ZeroDivision", reply["problem"])
    assert (figure.n, "cosviz-handle-y" in reply["view"]) == (2, True)


def test_saving_a_figure_that_fails_names_the_mistake(tmp_path):
    with pytest.raises(ValueError, match=r"cloud, line \d+: ZeroDivisionError"):
        cloud(n=5).save(tmp_path / "cloud.svg")


@pytest.mark.parametrize(
    ("draw", "mark"),
    [
        (lambda: Chart().dots(0, 0, size=[3, 4]), "Chart.dots"),
        (lambda: Chart(x_ticks=["a", "b"]), "Chart"),
        (lambda: Chart().image(0, 0, np.ones((4, 4, 3))), "Chart.image"),
        (lambda: Dial().arm([0, 1]), "Dial.arm"),
    ],
)
def test_arguments_that_a_mark_cannot_take_are_blamed_on_that_mark(draw, mark):
    figure = explorer("Title")(lambda: draw())()
    assert re.search(rf"line \d+: {mark} cannot take these arguments", figure._whole_view())


def test_options_follow_the_data_and_two_figures_share_it():
    first = column_of(column=2)
    second = column_of(data=first)
    assert (first.result, second.result) == ("cities 2", "cities 1")
    assert "must be one of 0, 1, 2" in ask(first, "set", {"column": "7"})["problem"]
    ask(first, "set", {"data": "words", "column": "7"})
    assert (first.result, second.result) == ("words 7", "words 1")
    second.data = np.eye(4)[:, :1]
    assert (first.column, second.column) == (0, 0)


@pytest.mark.parametrize(
    "trace",
    [
        go.Histogram(x=CLOUD[0]),
        go.Bar(x=["a", "b"], y=[1, 2]),
        go.Scatter(y=[3, 3]),
        go.Heatmap(z=[[1, 2], [3, 4]]),
    ],
)
def test_a_flat_plotly_figure_has_a_still(trace):
    @explorer("Plot")
    def plotted():
        return go.Figure(trace), "A plot."

    assert "cv-picture" in plotted()._still()["image/svg+xml"]


@pytest.mark.parametrize(
    ("settings", "function", "named"),
    [
        ({"b": 0.5}, lambda b: None, "b must be a Number"),
        ({"b": Number(7, "B")}, lambda b: None, "B must be a number from"),
        ({"code": Flag(True, "C")}, lambda code: None, "'code' of its own"),
        ({"b": Number(0, "B")}, lambda c: None, "must take its settings"),
        ({"rows": Data()}, lambda rows: None, "always called data"),
        ({"presets": {"Try": {"b": 1}}}, lambda: None, "no setting is called 'b'"),
        ({"b": Number(0, "B"), "presets": {"Try": {"b": 7}}}, lambda b: None, "B must be a number from"),
    ],
)
def test_a_mistake_in_the_definition_is_named(settings, function, named):
    with pytest.raises(ValueError, match=named):
        explorer("Title", **settings)(function)


def test_a_swapped_place_is_refused_with_its_line_and_a_sentence_gets_minus_signs():
    @explorer("Title", north=Integer(40, "North", 0, 180))
    def place(north):
        Globe().point((0, north))
        return "From -0.5, in 2021-07."

    figure = place()
    assert "From −0.5, in 2021-07." in ask(figure, "open", {}, None)["view"]
    assert re.match(r"place, line \d+: .*longitude first", ask(figure, "set", {"north": "120"})["problem"])


def with_handle(name):
    chart = Chart()
    chart.handle(0, x=name)
    return chart


@pytest.mark.parametrize(
    ("returned", "named"),
    [
        (None, "one or two pictures and a sentence, not NoneType"),
        (Chart(), "one or two pictures and a sentence, not Chart"),
        ((None, "A mark returns nothing."), "not NoneType, str"),
        ((7, "Seven."), "a picture is a Chart"),
        ((with_handle("c"), "Moved."), "a handle moves 'c', but the settings are b"),
    ],
)
def test_a_mistake_in_the_picture_is_named(returned, named):
    @explorer("Title", b=Number(0, "B"))
    def mistaken(b):
        return returned

    assert named in ask(mistaken(), "open", {}, None)["view"]
