"""The main gestures in Firefox."""

import math

import pytest

from tests.dashboard.firefox import DOWN, END, ENTER, launched
from tests.servers import wait_until


@pytest.fixture(scope="module")
def firefox(server, tmp_path_factory):
    with launched(tmp_path_factory.mktemp("profile")) as tab:
        yield tab
    assert tab.faults == []


def test_drag_keys_typing_slider_and_link(firefox, server):
    def lower():
        return float(firefox.text(".cosviz-lower-mult").replace("−", "-"))

    firefox.open(f"{server.url}voila/render/01_bounds.ipynb?b=0.5")
    x, y = firefox.centre("[data-figure=circle] .cv-wash")
    firefox.drag(firefox.centre(".cosviz-handle-x"), (x - 90, y - 40), (x - 80, y))
    assert lower() == pytest.approx(math.cos(math.radians(150)), abs=0.02)
    firefox.type(END)
    assert lower() == 0.5
    firefox.type(f"0.5{ENTER}", into="input[data-set=a][data-number]")
    assert lower() == -0.5
    wait_until(lambda: firefox.read("location.search") == "?b=0.5&a=0.5")
    firefox.drag(firefox.centre("input[type=range][data-set=b]"))
    assert float(firefox.text(".cosviz-sim-zy").replace("−", "-")) == pytest.approx(0, abs=0.03)


def test_the_globe_a_choice_and_an_upload(firefox, server, tmp_path):
    def longitude():
        return float(firefox.read("document.querySelector('.cosviz-map').dataset.view").split(",")[0])

    firefox.open(f"{server.url}voila/render/03_pruning.ipynb?view=10,20,1")
    x, y = firefox.centre(".cosviz-map")
    firefox.drag((x, y))
    assert firefox.text(".cosviz-found .cosviz-label").endswith(", NE")  # 20°N 10°E is in Niger
    firefox.drag((x - 100, y + 60), (x - 50, y + 60), (x, y + 60))
    assert -35 < longitude() < -5

    firefox.type(DOWN, into="select[data-set=bound]")
    wait_until(lambda: "bound=" in firefox.read("location.search"))

    (tmp_path / "mine.csv").write_text("name,x,y\nnorth,0,1\neast,1,0\nbetween,1,1\n")
    firefox.upload("[data-upload]", tmp_path / "mine.csv")
    wait_until(lambda: "mine.csv" in firefox.text(".cosviz-summary"))
