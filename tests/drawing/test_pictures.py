"""What the pictures draw, read back from their SVG and held to their own axes' numbers."""

import math
import re
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from markupsafe import Markup

from cosviz.drawing.pictures import Bars, Chart, Dial, Globe, coloured, memory


def elements(picture, name, having=""):
    found = fromstring(picture.markup()).iter(name)
    return [each for each in found if having in each.get("class", "")]


def pairs(element):
    numbers = re.findall(r"-?[\d.]+", re.sub("h0", " ", element.get("d") or element.get("transform")))
    return np.array(numbers, float).reshape(-1, 2)


def words(picture):
    return ["".join(each.itertext()) for each in elements(picture, "text")]


@pytest.mark.parametrize(
    ("options", "x", "y"),
    [
        ({"x": (-1, 1), "y": (0, 50)}, "−0.5", "20"),
        ({"x": (1, 20_000), "y": (3, -3), "log": "x"}, "1,000", "−2"),
        ({"x": (0, 360), "y": (0, 1), "x_unit": "°", "y_unit": "%", "equal": False}, "270°", "40%"),
        ({"x": (0.5, 0.500001), "y": (1e-18, 1e-6), "log": "y"}, "0.500001", "1e−12"),
    ],
)
def test_a_point_lies_where_the_axes_say(options, x, y):
    def value(text):
        return float(re.sub("[,°%]", "", text).replace("−", "-")) / (100 if "%" in text else 1)

    chart = Chart(**options)
    chart.dots(value(x), value(y))
    ticks = {(each.text, each.get("text-anchor")): each for each in elements(chart, "text")}
    [(left, top)] = pairs(elements(chart, "path", "cv-dots")[0])
    assert left == pytest.approx(float(ticks[x, "middle"].get("x")), abs=0.1)
    assert top == pytest.approx(float(ticks[y, "end"].get("y")) - 4, abs=0.1)


def test_a_disc_on_equal_axes_is_round():
    chart = Chart((0, 4), (0, 1), "x", "y", equal=True)
    turn = np.linspace(0, math.tau, 73)
    chart.region(2 + 0.4 * np.cos(turn), 0.5 + 0.4 * np.sin(turn))
    wide, high = np.ptp(pairs(elements(chart, "path", "cv-tint")[0]), axis=0)
    assert wide == pytest.approx(high, abs=0.2)


def test_what_is_no_number_breaks_a_curve_and_is_never_written():
    chart, y = Chart((0, 5), (0, 1)), [0, 1, np.nan, 1e300, 0.5, np.inf]
    for mark in (chart.curve, chart.dots, chart.region):
        mark(range(6), y)
    chart.band(range(6), 0, y)
    chart.heat([[0, np.nan], [1, np.inf]], levels=[0.5])
    chart.point(np.nan, 0, "x")
    chart.text(1, np.inf, "far")
    chart.handle(1, np.nan, x="a")
    assert elements(chart, "path", "cv-stroke")[0].get("d").count("M") == 2
    assert not re.search(r"\bnan|\binf", re.sub('href=".*?"', "", chart.markup()))


def test_a_dial_runs_clockwise_from_the_top_and_its_letters_keep_apart():
    dial = Dial()
    for angle, letter in ((0, "a"), (90, "b"), (90, "c"), (91, "d")):
        dial.arm(angle, letter)
    up, right, *others = (pairs(each)[0] - dial.centre for each in elements(dial, "g", "cv-badge"))
    assert (*up, *right) == pytest.approx((0, -dial.radius, dial.radius, 0), abs=0.1)
    assert min(math.dist(*pair) for pair in ((right, others[0]), (right, others[1]), others)) > 28


def test_a_letter_backs_away_from_a_knob_wherever_that_was_a_step_before():
    for at in (-0.05, 0.05, 0.9, -0.05):
        chart = Chart()
        chart.handle(at, x="a")
        chart.point(0, 0.5, "z")
        [(left, _)], (true, _) = pairs(elements(chart, "g", "cv-badge")[0]), chart.place(0, 0.5)
        assert abs(left - chart.handles[0].left) > 28
        assert np.sign(round(left - true)) == (0 if at == 0.9 else -np.sign(at))


def test_a_letter_behind_the_globe_waits_where_the_way_from_the_knob_leaves():
    globe = Globe(0, 0)
    globe.handle((0, 60), longitude="lon")
    globe.point((180, -10), "z")  # straight over the north pole
    assert pairs(elements(globe, "g", "cv-badge")[0])[0][1] < 100
    assert "far side" in words(globe)


def test_a_globe_takes_vectors_of_any_length_and_places_alike():
    by_place, by_vector = Globe(0, 0), Globe(0, 0)
    by_place.dots([(45, 0), (180, 0)])
    by_vector.dots([(3, 3, 0), (-1, 0, 0), (0, 0, 0)])
    for globe in (by_place, by_vector):
        [seen] = pairs(elements(globe, "path", "cv-dots")[0])
        assert seen == pytest.approx((200 + 188 * math.sqrt(0.5), 200), abs=0.1)


def test_bars_are_as_long_as_their_values():
    bars = Bars(most=8, width=400)
    bars.bar("a", 2, "two")
    bars.bar("b", None, "…")
    assert [each.get("width") for each in elements(bars, "rect", "cv-fill")] == ["100"]
    assert list(bars.numbers()[1]) == [("a", 2), ("b", None)]


def test_a_number_has_a_real_minus_sign_in_any_picture():
    bars = Bars(title="from -1")
    bars.bar("2021-07", 0.5, f"{coloured(-0.98, 'x', classes='sum-1')}")
    assert words(bars) == ["from −1", "2021-07", "−0.98"]


def test_a_small_heat_map_keeps_its_cells_apart():
    def style(side):
        (chart := Chart((0, 1), (0, 1))).heat(np.eye(side))
        return elements(chart, "image")[0].get("style")

    assert (style(3), style(100)) == ("image-rendering:pixelated", None)


def test_text_stays_text_even_after_the_same_markup_was_drawn():
    text = '<a href="x">&'
    Chart().text(0, 0, Markup(text))
    chart = Chart(x_label=text, title=text, x_ticks={0: text}, description=text, classes=text)
    chart.text(0, 0, text)
    chart.text(0, 0, f"{coloured(text, 'x', classes=text)}{coloured(text, '#123')}")
    chart.curve(0, 0, label=text, classes=text)
    chart.point(0, 0, text)
    chart.handle(0, x="a", label=text)
    assert not elements(chart, "a")
    assert words(chart).count(text) == 7


def test_a_copy_takes_marks_of_its_own_and_a_bare_picture_shows_with_its_styles():
    chart = Chart()
    chart.text(0, 0.5, "both")
    other = chart.copy()
    other.text(0, 0.5, "only the copy")
    assert set(words(other)) - set(words(chart)) == {"only the copy"}
    assert re.fullmatch(r"<div.*<style>.*\.cv-stroke.*</style><svg.*>both<.*", chart._repr_html_(), re.DOTALL)


class Tensor:
    """Hashed by its identity, as PyTorch's are."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


@pytest.mark.parametrize("held_as", [np.asarray, Tensor])
def test_a_mark_follows_an_array_that_changed_in_place(held_as):
    x, drawn = np.array([0.0, 0.5]), []
    given = held_as(x)
    for first in (0, 0.25, 0):
        x[0], chart = first, Chart()
        chart.dots(given, 0.5)
        drawn.append((chart.markup(), next(chart.numbers()[1])))
        x[0] = 9
    assert drawn[0] == drawn[2] != drawn[1]


def test_what_is_remembered_of_a_long_drag_is_bounded():
    for step in range(40):
        Chart().dots(np.full(50_000, step / 40), 0.5)
    assert len(memory._drawn) < 20


@pytest.mark.parametrize(
    ("draw", "named"),
    [
        (lambda: Chart((1, 1)), "x is a range of two different numbers"),
        (lambda: Chart((0, 1), log="x"), "positive numbers, on a log axis"),
        (lambda: Chart().curve([1, 2], [1, 2, 3]), "not 2 and 3"),
        (lambda: Chart().curve(1, 1, color="x"), "no 'color', but colour"),
        (lambda: Chart().curve(1, 1, colour="url(x)"), "is no colour"),
        (lambda: Chart().text(1, 1, "a", anchor="left"), "start, middle or end"),
        (lambda: Chart().heat([1, 2]), "at least 2 × 2"),
        (lambda: Chart().handle(0, 0), "name of the setting"),
        (lambda: Dial().arm(np.nan), "must be a number, not nan"),
        (lambda: Globe().point((0, 0, 0)), "has no direction"),
        (lambda: Globe().dots(np.ones((9, 5))), "a vector of 3"),
    ],
)
def test_a_mistake_is_named(draw, named):
    with pytest.raises(ValueError, match=named):
        draw()
