"""In every state, what a figure draws and says agrees with real vectors and with the rest of the figure."""

import html
import itertools
import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cosviz
from cosviz import explorers
from cosviz.drawing.view import View
from cosviz.explorers.start import dimension, threshold, world
from cosviz.sphere import unit

NOTEBOOK = Path(__file__).parents[3] / "notebooks" / "00_start.ipynb"


def view_of(explorer):
    return str(explorer._whole_view())


def drag(explorer, left, top):
    (key,) = re.findall(r'data-drag="(.*?)"', view_of(explorer))
    explorer._move(key, left, top)


def words(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup)).replace("−", "-")


def caption(view):
    return words(re.search(r"<figcaption>(.*?)</figcaption>", view)[1])


def numbers(text):
    return [float(number.replace(",", "")) for number in re.findall(r"-?\d[\d,]*\.?\d*", text)]


def shown(view, name):
    return numbers(words(re.search(rf"cosviz-{name}\b[^>]*>(.*?)<", view)[1]))[0]


def knob(view):
    (place,) = re.findall(r'class="cv-handle[^>]*translate\((\S+) (\S+)\)', view)
    return np.array(place, dtype=float)


def assert_nothing_is_hidden(view):
    """The one knob and the lettered discs keep their distance."""
    discs = re.findall(r"cv-badge[^>]*translate\((\S+) (\S+)\)", view)
    assert discs
    places = np.array(discs, dtype=float)
    assert np.hypot(*(places - knob(view)).T).min() > 22
    assert all(math.dist(*pair) > 19 for pair in itertools.combinations(places, 2))


def direction(degrees):
    return np.array([math.sin(math.radians(degrees)), math.cos(math.radians(degrees))])


@pytest.mark.parametrize(
    ("lon", "lat"), [(68, 14), (-180, -50), (180, 80), (-135, -50), (2.3, 48.9), (-30, 0)]
)
def test_the_nearest_city_is_named_and_every_comparison_is_drawn(lon, lat):
    explorer = explorers.CityExplorer(lon=lon, lat=lat)
    view = view_of(explorer)
    chords = np.linalg.norm(world.cities().vectors - explorer._x, axis=1)
    assert caption(view).startswith(f"{world.name_of(chords.argmin())} is nearest")
    assert shown(view, "distance") == round(2 * 6371 * math.asin(chords.min() / 2))
    assert re.search(r'cv-dots cv-evaluated"[^>]* d="(.*?)"', view)[1].count("M") == shown(
        view, "comparisons"
    )
    assert explorer._globe.project(explorer._x)[1]


@pytest.mark.parametrize("place", [(-900, 200), (200, -900), (200, 900), (700, 700), (200, 172)])
def test_a_drag_keeps_x_in_sight_and_the_globe_still(place):
    explorer = explorers.CityExplorer()
    for _ in range(4):
        explorer._turn()
        globe = explorer._globe
        drag(explorer, *place)
        assert explorer._globe == globe
    assert globe == world.FIRST_VIEW


@pytest.mark.parametrize("data", ["cities", "words", "fashion"])
def test_every_example_can_be_dragged_to_and_its_numbers_agree(data):
    explorer = explorers.SimilarityExplorer(data=data)
    for rank in range(1, 15):
        explorer.rank = rank
        view = view_of(explorer)
        degrees, similarity, _ = numbers(caption(view))
        assert math.cos(math.radians(degrees)) == pytest.approx(similarity, abs=0.014)
        if data == "cities":
            terms = numbers(" ".join(re.findall(r"cv-term[^>]*>(.*?)<", view)).replace("−", "-"))
            assert np.dot(terms[:3], terms[3:]) == pytest.approx(similarity, abs=0.006)
        assert_nothing_is_hidden(view)
        explorer.rank = 1
        drag(explorer, *knob(view))
        assert explorer.rank == rank


def test_the_interval_ends_at_the_two_places_of_y():
    explorer = explorers.IntervalExplorer()
    for beta in range(181):
        explorer.beta = beta
        view = view_of(explorer)
        ends = [math.degrees(math.acos(min(direction(-60) @ direction(y), 1))) for y in (-beta, beta)]
        assert [shown(view, "least"), shown(view, "most")] == pytest.approx(ends, abs=1e-5)
        sums = re.findall(r" y: (.*?) = (\d+)°", words(view))
        assert [eval(left.replace("°", "")) for left, _ in sums] == [int(right) for _, right in sums]
        assert [int(right) for _, right in sums] == pytest.approx(ends, abs=1e-5)
        arcs = [
            np.array(numbers(d))
            for d in re.findall(r'class="cv-stroke(?: cv-dashed)?"[^>]* d="([^"]*A.*?)"', view)
        ]
        halves = [2 * math.asin(math.dist(arc[:2], arc[7:9]) / 2 / arc[2]) for arc in arcs]
        drawn = ends[::-1] if 0 < beta < 180 else ends[:1]
        assert 2 * np.degrees(halves) == pytest.approx(drawn, abs=0.3)
        assert_nothing_is_hidden(view)


def test_the_left_half_of_the_circle_leads_the_hollow_y():
    explorer = explorers.IntervalExplorer(beta=70)
    left, top = knob(view_of(explorer))
    explorer.beta = 20
    drag(explorer, 340 - left, top)
    assert explorer.beta == 70


def test_the_formula_shows_its_angles_in_degrees():
    assert re.findall(r"[αβ] = (\d+)°", view_of(explorers.FormulaExplorer(b=0))) == ["60", "90"]


def test_most_figures_need_only_public_names():
    def imports(path):
        return set(re.findall(r"^ *(?:from|import) (cosviz\S*)", path.read_text("utf-8"), re.MULTILINE))

    public = {"cosviz", "cosviz.authoring", "cosviz.explorers.start.shared"}
    files = {path.stem for path in Path(world.__file__).parent.glob("*.py") if imports(path) <= public}
    assert files >= {"shared", "similarity", "interval", "turn", "threshold", "group", "dimension"}


def test_the_formulas_numbers_add_up_as_they_are_printed():
    explorer = explorers.FormulaExplorer()
    for b in range(-50, 101):
        explorer.b = b / 100
        view, beta = view_of(explorer), math.acos(b / 100)
        least, most = shown(view, "lower-mult"), shown(view, "upper-mult")
        assert (least, most) == pytest.approx([math.cos(math.pi / 3 + y) for y in (beta, -beta)], abs=5.1e-4)
        *_, filled, lower, _, upper = map(words, re.findall(r"<math.*?</math>", view))
        assert re.match(rf"=0\.5[⋅(]{b / 100:.2f}.*\(1-\(?{b / 100:.2f}\)?2\)$", filled)
        for line, bound in ((lower, least), (upper, most)):
            terms, total = re.fullmatch(r"\D*?[=≤](.+)=(.+)", line).groups()
            assert eval(terms) == pytest.approx(bound) == float(total)


def test_a_turn_reaches_both_bounds_and_passes_neither():
    explorer, seen = explorers.TurnExplorer(), []
    for turn in range(0, 361, 4):
        explorer.turn = turn
        view = view_of(explorer)
        seen.append(shown(view, "sim-xy"))
        assert_nothing_is_hidden(view)
        drag(explorer, *knob(view))
        assert explorer.turn == turn % 360
    most, least = map(float, re.findall(r"bound (-?\d\.\d\d)", words(view)))
    assert (min(seen), max(seen)) == (least, most)
    assert (least, most) == pytest.approx(explorers.FormulaExplorer().result, abs=0.005)


def test_a_point_is_ruled_out_if_it_and_its_mirror_image_are_outside_the_wedge():
    explorer, x = explorers.ThresholdExplorer(), direction(threshold._X)
    assert re.findall(r"cv-badge cv-evaluated.*?>(\w)<", view_of(explorer)) == ["D"]  # as the prose says
    for step in range(100):
        explorer.threshold = least = step / 100
        view, points = view_of(explorer), threshold._POINTS
        found = [name for name, y in points.items() if x @ direction(y) >= least]
        out = [name for name, y in points.items() if max(x @ direction(y), x @ direction(-y)) < least]
        assert re.findall(r'cv-badge cv-found".*?>(\w)<', view) == found
        assert re.findall(r'cv-badge cv-pruned".*?>(\w)<', view) == out == explorer.result
        assert numbers(caption(view).replace("no answer", "0")) == [
            len(out),
            12,
            least,
            12 - len(out),
            len(found),
        ]


def test_a_skipped_group_has_no_city_in_the_cap():
    explorer, cities = explorers.GroupExplorer(), world.cities().vectors
    z = cities[world.cities().labels.index("Cairo, EG")]
    members = cities[np.abs(np.degrees(np.arccos((cities @ z).clip(-1, 1))) - 33) <= 7]
    for angle in range(8, 71):
        explorer.set(angle=angle, bearing=angle * 47 % 360)
        view = view_of(explorer)
        to_band, ceiling, radius, least, *_ = numbers(caption(view))
        assert np.cos(np.radians([to_band, radius])) == pytest.approx([ceiling, least], abs=0.001)
        x = View.facing(z).point_at(*knob(view))
        assert math.degrees(math.acos(x @ z)) == pytest.approx(angle, abs=0.1)
        assert (members @ x).max() < ceiling + 0.001
        assert (
            ("Skip" in words(view))
            == ("misses" in caption(view))
            == (ceiling < least)
            == (not 14 <= angle <= 52)
        )
        assert f"{len(members):,} cities" in words(view)
        assert_nothing_is_hidden(view)


@pytest.mark.parametrize("depth", range(5))
def test_each_round_doubles_the_groups_and_loses_no_city(depth):
    explorer = explorers.SplitExplorer(depth=depth)
    _, rows = explorer._numbers()
    assert len({city for _, city in rows}) == sum(explorer.result) == 31 - (2**depth - 1)
    assert len(explorer.result) == 2**depth


def test_the_steps_count_down_to_the_first_figures_answer():
    first = view_of(explorers.CityExplorer())
    explorer, possible = explorers.StepsExplorer(step=1000), 7000
    assert explorer.step == shown(first, "comparisons")
    last = explorer.step
    for step in range(1, last):
        explorer.step = step
        view = view_of(explorer)
        skipped = re.search(r"skips ([\d,]+)", caption(view))
        possible -= 1 + (numbers(skipped[1])[0] if skipped else 0)
        assert (shown(view, "brute-force"), shown(view, "possible")) == (7000 - step, possible)
    explorer.step = last
    view = view_of(explorer)
    assert shown(view, "possible") == 0
    assert f"{caption(first).partition(' is ')[0]} is the nearest for certain" in caption(view)


def test_the_short_cut_to_random_directions_has_their_spread():
    whole = unit(np.random.default_rng(1).normal(size=(7000, 30)))
    shares = np.linspace(0.05, 0.95, 7)
    for drawn in dimension.similarities(30):
        assert np.quantile(drawn, shares) == pytest.approx(np.quantile(whole[:, 0], shares), abs=0.015)


def test_pruning_fades_as_the_dimension_rises():
    ruled_out = [explorers.DimensionExplorer(dimension=count).result for count in (3, 5, 10, 1000)]
    assert ruled_out == sorted(ruled_out, reverse=True)
    assert ruled_out[0] > 6500
    assert ruled_out[-1] < 10


def test_the_prose_has_the_datas_sizes():
    prose = NOTEBOOK.read_text("utf-8")
    cities, words, pictures = (cosviz.load(name).vectors.shape for name in ("cities", "words", "fashion"))
    assert f"Which of {cities[0]:,} cities" in prose
    assert f"Our words have {words[1]}, and our pictures {pictures[1]}" in prose


def test_the_page_leads_on_to_every_other():
    linked = set(re.findall(r"\]\((\w+\.ipynb)\)", NOTEBOOK.read_text("utf-8")))
    assert linked == {path.name for path in NOTEBOOK.parent.glob("*.ipynb")} - {NOTEBOOK.name}


@pytest.mark.slow
def test_no_figure_loads_a_heavy_library():
    script = """
import json, pathlib, sys
cells = json.loads(pathlib.Path(sys.argv[1]).read_text("utf-8"))["cells"]
names = {}
for cell in cells:
    if cell["cell_type"] == "code":
        exec("".join(cell["source"]), names)
print(sum(bool(panel._view()) for panel in names.values() if hasattr(panel, "_settings")))
print(*{"numba", "scipy", "plotly"} & sys.modules.keys())
"""
    printed = subprocess.run(
        [sys.executable, "-c", script, NOTEBOOK], capture_output=True, text=True, check=True
    )
    assert printed.stdout.split() == ["10"]
