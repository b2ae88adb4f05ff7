"""What an explorer leaves in a notebook for where no Python answers, and what it sends to any host."""

import base64
import re
from xml.etree import ElementTree

import plotly.graph_objects as go
import pytest

from cosviz import explorers
from cosviz.authoring import explorer

SVG = "{http://www.w3.org/2000/svg}"
SMALL = {"data": "clustered", "size": 200, "dimension": 5}
SETTINGS = {"IndexesExplorer": SMALL, "LiftedRatesExplorer": SMALL}
TABLES = {"ClaimsExplorer"}


def still_of(explorer):
    return explorer._repr_mimebundle_()[0]


@pytest.mark.parametrize("name", explorers.__all__)
def test_every_explorer_has_a_still(name):
    bundle = still_of(getattr(explorers, name)(**SETTINGS.get(name, {})))
    assert "A still picture." in bundle["text/html"]
    if name in TABLES:
        assert "<td>" in bundle["text/html"]
    else:
        image = ElementTree.fromstring(bundle["image/svg+xml"])
        assert sum(len(image.findall(f".//{SVG}svg//{SVG}{shape}")) for shape in ("path", "rect")) > 1
        assert not re.search(r'\sd="[^"]*(nan|inf)', bundle["image/svg+xml"])


def test_the_still_is_of_the_current_state():
    explorer = explorers.BoundsExplorer()
    assert "0.5000" not in still_of(explorer)["text/html"]
    explorer.set(a=0.5, b=0.5)
    [source] = re.findall(r'<img src="data:image/svg\+xml;base64,([^"]+)', still_of(explorer)["text/html"])
    assert re.search("[-−]0.5000", "".join(ElementTree.fromstring(base64.b64decode(source)).itertext()))


@explorer("A plot")
def on_a_log_axis():
    return go.Figure(go.Scatter(x=[2, 512], y=[0, 1]), {"xaxis": {"type": "log"}}), ""


def test_a_plot_is_drawn_with_its_values_and_its_kind_of_axis():
    image = still_of(explorers.FiguresExplorer(values="raw"))["image/svg+xml"]
    # Two opposites of z: the Euclidean bound is 1 − (2 + 2)² / 2.
    assert re.search(">Euclidean<.*?>−6<", image, re.DOTALL)
    assert re.search(">100<.*>10<", still_of(on_a_log_axis())["image/svg+xml"])


def test_a_reply_holds_no_subclass_of_str():
    """marimo sends one as an object."""
    explorer, replies = explorers.GapsExplorer(), []
    explorer.send = replies.append
    explorer._answer(explorer, {"action": "open", "arguments": [{}, None]}, [])
    assert {type(text) for text in (replies[-1]["view"], *replies[-1]["parts"].values())} == {str}
