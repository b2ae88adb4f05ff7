import numpy as np
import plotly.graph_objects as go
import pytest

from cosviz import Bound, explorers, figures
from cosviz.figures.paper.curves import rounding_curves
from cosviz.figures.paper.panels import comparison_map
from cosviz.paper import rounding_errors
from cosviz.tightness.order import compare


def value(panel, a, b):
    return panel.z[np.isclose(panel.y, b), np.isclose(panel.x, a)].item()


def test_figure_1_shows_the_papers_difference_and_its_minus_seven():
    euclidean, arccos, difference = figures.figure_1().data
    assert [value(panel, 0.5, 0.5) for panel in (euclidean, arccos, difference)] == [-1, -0.5, 0.5]
    assert value(euclidean, -1, -1) == -1
    assert value(figures.figure_1(clamped=False).data[0], -1, -1) == -7


def test_figures_2_and_4_have_the_papers_panels_in_its_order():
    tight = 0.72 - np.sqrt(0.36 * 0.19)
    names = ["Euclidean", "Arccos", "Mult", "Eucl-LB", "Mult-LB2", "Mult-LB1"]
    values = [0.7 - 2 * np.sqrt(0.02), tight, tight, 0.3, 0.34, 0.36]
    second, fourth = figures.figure_2(), figures.figure_4()
    assert [panel.name for panel in second.data] == names
    assert [value(panel, 0.8, 0.9) for panel in second.data] == pytest.approx(values)
    assert [value(panel, 0.8, 0.9) for panel in fourth.data] == pytest.approx(tight - np.array(values[3:]))
    assert {panel.contours.size for panel in second.data + fourth.data} == {0.1}


def test_figure_3_follows_the_formulas_and_keeps_a_label_as_text():
    figure = figures.figure_3(["mult", Bound("<b>mine</b>", lambda a, b: a * b - 1)])
    assert isinstance(figure, go.Figure)
    assert [edge.name for edge in figure.data] == ["&lt;b&gt;mine&lt;/b&gt; ≤ Mult"]
    assert all(edge.x[0] < edge.x[1] for edge in figures.figure_3().data)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_figure_5_is_noise_of_a_few_units_in_the_last_place(dtype):
    assert 0.5 < np.abs(figures.figure_5(dtype=dtype).data[0].z).max() / np.finfo(dtype).eps < 6


def test_the_map_of_two_bounds_names_each_where_it_wins():
    figure = comparison_map(compare("euclidean", "mult-lb1", start=0), 0)
    labels = {label.text: value(figure.data[0], label.x, label.y) for label in figure.layout.annotations}
    assert labels == {"Euclidean wins": 1, "Mult-LB1 wins": -2}
    assert comparison_map(compare("eucl-lb", "mult"), -1).data[0].z.min() == 0


def test_a_users_bound_joins_the_explorers():
    mine = Bound("mine", lambda a, b: a * b - 1)
    explorer = explorers.OrderExplorer(first=mine, second="mult")
    assert explorer.result["first"] == 0
    assert "mine ≤ Mult." in explorer._view()
    assert "Loosens" in explorers.DerivationExplorer(bound=mine)._view()
    assert "no bound" in explorers.DerivationExplorer(bound=Bound("wrong", lambda a, b: a * b))._view()


def test_a_saved_curve_holds_each_measured_value_once_and_no_guide():
    found = rounding_errors("float32")
    header, rows = rounding_curves(found).numbers()
    assert header == ("series", "1 − sim(x,z)", "worst absolute error")
    assert [row[2] for row in rows] == np.ravel([*found.errors.values()]).tolist()
