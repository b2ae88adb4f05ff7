"""What page 03 says and draws at each step, held to the vectors themselves."""

import dataclasses
import json
import re
from pathlib import Path

import numpy as np
import pytest
from markupsafe import Markup

import cosviz
from cosviz.explorers import PruningExplorer
from cosviz.explorers.pruning.outcome import race
from cosviz.explorers.pruning.scene import kept_by, next_prune, stops
from cosviz.explorers.pruning.wedge import wedge
from cosviz.measure.pruning import compare
from cosviz.sphere import arccos_distance, unit
from tests.asking import ask, upload

SMALL = {"data": "uniform", "size": 200, "dimension": 3}


def shown(explorer):
    return str(explorer._view()) + "".join(explorer._parts.values())


def words(markup, name):
    found = re.search(rf'<(\w+) class="[^"]*\b{name}"[^>]*>(.*?)</\1>', markup)
    return found and Markup(found[2]).striptags()


@pytest.mark.parametrize(
    "settings",
    [
        {"query": "Paris"},
        {"query": "20S 80E", "k": 1},
        {**SMALL, "bound": "euclidean", "k": 3},
        {**SMALL, "dimension": 5, "find": "within", "min_similarity": 0.9},
    ],
)
def test_every_step_is_true_of_the_vectors_and_its_printed_numbers_decide_it(settings):
    explorer = PruningExplorer(**settings)
    vectors, trace, inequalities = unit(explorer.dataset.vectors), explorer.trace, 0
    for number, step in enumerate(trace, 1):
        explorer.step = number
        scene, page = explorer._scene, shown(explorer)
        if step.upper is None:
            continue
        members = vectors[trace.tree.order[slice(*scene.group)]]
        to_z = arccos_distance(members, vectors[step.row])
        assert (to_z.min(), to_z.max()) == pytest.approx(scene.band, abs=1e-6)
        assert arccos_distance(members, explorer._x).min() >= scene.gap - 1e-6
        sentence = words(page, "cosviz-step")
        assert ("pruned" in sentence) == (step.kind == "pruned")
        assert ("misses" in sentence) == (step.kind == "pruned" or "too loose" in sentence)
        assert not re.search(r"\d\.\d{4}", sentence)
        if formula := words(page, "cosviz-step-formula"):
            upper, threshold = (
                words(page, f"cosviz-step-{name}").replace("−", "-").rstrip(".…")
                for name in ("upper", "threshold")
            )
            again = cosviz.lower(0, 0, cosviz.parse_bound(formula))
            assert again == pytest.approx(float(upper), abs=1.6 * 10 ** -len(upper.split(".")[1]))
            assert (step.kind == "pruned") == (float(upper) < float(threshold))
            inequalities += 1
    assert inequalities > 10


def test_a_wide_margin_takes_two_digits_and_cities_are_listed_in_kilometres():
    page = shown(PruningExplorer(query="Paris", k=1000))
    assert re.fullmatch(r"0\.\d\d", words(page, "cosviz-step-upper"))
    explorer = PruningExplorer(query="Köln")
    listed = re.findall(r'cosviz-label">(.*?)<.*?cosviz-value">(.*?)\u00a0km', shown(explorer))
    assert float(dict(listed)["Bonn, DE"]) == pytest.approx(24, abs=2)


@pytest.mark.parametrize(
    "settings", [{}, {"query": "Paris"}, {"bound": "eucl-lb"}, {**SMALL, "dimension": 40}]
)
def test_play_is_short_and_meets_the_largest_cut_and_next_prune_meets_all(settings):
    trace = PruningExplorer(**settings).trace
    cuts = {number: step.size for number, step in enumerate(trace, 1) if step.kind == "pruned"}
    played = stops(trace)
    assert (played[0], played[-1]) == (1, len(trace))
    assert 7 <= len(played) <= 10
    assert max(cuts.get(stop, 0) for stop in played) == max(cuts.values(), default=0)
    assert [next_prune(trace, step) for step in (0, *cuts)] == [*cuts, min(cuts, default=None)]


@pytest.mark.filterwarnings("ignore:rows .* are all zero")
@pytest.mark.parametrize(
    "settings",
    [
        {"query": "33,9°s 18.4 e"},
        {**SMALL, "dimension": 6, "query": "0.7 #12 + 0.3 #40"},
        {"data": "animals", "query": "1 #3 + 2 #4"},
    ],
)
def test_a_query_between_the_rows_finds_what_brute_force_and_its_code_find(settings):
    explorer, variables = PruningExplorer(**settings), {}
    exec(explorer.code, variables)
    expected = cosviz.BruteForce(explorer.dataset.vectors).knn(explorer._x, 10).indices
    assert list(explorer.result["indices"]) == list(variables["result"]["indices"]) == list(expected)
    if "data" not in settings:
        assert explorer.dataset.labels[expected[0]] == "Cape Town, ZA"


def test_a_place_is_checked_and_dropped_with_the_globe():
    explorer = PruningExplorer(**SMALL, query="10N 10E")
    with pytest.raises(ValueError, match="a latitude goes up to 90"):
        explorer.query = "91N 10E"
    explorer.dimension = 4
    assert explorer.query == ""


def test_turning_keeps_the_step_and_a_step_keeps_the_view():
    explorer = PruningExplorer(step=20)
    explorer.view = (100, 10, 3)
    assert explorer.step == 20
    explorer.step = 21
    assert explorer.view == (100, 10, 3)


def test_the_page_says_who_is_faster_and_why():
    (measured,) = compare(PruningExplorer(**SMALL)._split, ["vp-tree"], ["mult"])

    def said(seconds, rate):
        one = dataclasses.replace(measured, brute_force_seconds=1, query_seconds=seconds, pruning_rate=rate)
        return race([one], cosviz.BOUNDS["mult"]).striptags()

    assert said(0.5, 0.99).startswith("The tree is faster")
    assert re.match("Brute force is faster.*prunes next to nothing.*matrix product", said(3, 0))
    assert re.match("Brute force is faster.*prunes 60.0%.*matrix product", said(3, 0.6))


@pytest.mark.slow
def test_the_notebooks_own_tree_passes_its_check_and_fails_it_with_a_wrong_bound():
    cells = json.loads((Path(__file__).parents[3] / "notebooks" / "03_pruning.ipynb").read_text("utf-8"))[
        "cells"
    ]
    *_, tree, check, plot = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    variables = {"data": cosviz.load("cities")}
    exec("\n".join((tree, check, plot)), variables)
    assert max(variables["comparisons"]) < 2000
    variables["sliders"].children[0].value = 37
    assert "the nearest is" in variables["figure"].layout.title.text
    assert np.abs(variables["figure"].data[2].x - 37).max() < 2
    variables["upper"] = lambda a, lo, hi: 1 - abs(a - min(max(a, lo), hi))
    with pytest.raises(AssertionError):
        exec(check, variables)


def test_the_preview_follows_a_choice_that_is_refused():
    explorer = PruningExplorer()
    upload(explorer, "mine.csv", b"name,x,y\na,1,2\nb,3,4\n")
    ask(explorer, "read_with", "delimiter", ";")
    reply = ask(explorer, "read_again")
    assert "problem" in reply
    assert explorer._data_account(folded=False) in reply["view"]


@pytest.mark.parametrize("reach", [1e-3, 0.3])
def test_the_tight_bound_keeps_just_the_wedge_and_no_bound_keeps_less(reach):
    assert kept_by(cosviz.BOUNDS["mult"], 1, reach) == pytest.approx((1 - reach, 1 + reach), abs=1e-6)
    for bound in cosviz.BOUNDS.values():
        nearest, furthest = kept_by(bound, 1, reach)
        assert nearest < 1 - reach + 1e-6 < 1 + reach - 1e-6 < furthest


def test_narrow_angles_are_enlarged_until_the_gap_shows_and_say_so():
    explorer, factors = PruningExplorer(), set()
    for step in range(1, len(explorer.trace), 3):
        explorer.step = step
        drawn = str(wedge(explorer._scene, explorer._narrator))
        said = re.search(r"enlarged ([\d,]+) times", drawn)
        factors.add(times := int(said[1].replace(",", "")) if said else 1)
        arm = re.search(
            r'd="M(\S+) (\S+)L(\S+) ([^"]+)"', re.search(r'<path class="cv-stroke cv-x"[^>]*>', drawn)[0]
        )
        x, y, left, top = map(float, arm.groups())
        assert np.arctan2(x - left, y - top) == pytest.approx(explorer._scene.to_z * times, abs=0.01)
    assert min(factors) == 1 < 100 <= max(factors)


def test_labels_with_a_long_common_start_and_equal_ones_are_told_apart():
    labels = [f"/home/user/projects/embeddings/images/train/photo-{row // 2}.jpg" for row in range(8)]
    explorer = PruningExplorer(cosviz.Dataset("mine", cosviz.uniform(8, 4).vectors, labels))
    assert len(set(re.findall(r'cosviz-label">(.*?)<', shown(explorer)))) == 8


def test_mults_other_forms_are_folded_until_asked_for_or_linked_to():
    assert "Arccos" not in shown(PruningExplorer(**SMALL)).replace("Show Mult-variant and Arccos", "")
    for settings in ({"forms": True}, {"bound": "arccos"}):
        explorer = PruningExplorer(**SMALL, **settings)
        assert 'value="arccos"' in shown(explorer)
        assert "Arccos" in explorer._parts["bars"]
