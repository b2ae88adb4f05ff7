"""The assignment's notebook, as it is handed out and as a student completes it, and its explorer."""

from pathlib import Path

import nbformat
import numpy as np
import pytest

import cosviz
from cosviz.dashboard.options import page_names
from cosviz.explorers import OwnSearchExplorer
from tests.solution import solution

NOTEBOOK = Path(__file__).parents[3] / "notebooks/assignments/write_the_tree.ipynb"
COMPLETED = {
    "return 1.0": "b = min(max(a, lo), hi); return a * b + np.sqrt(max(0, (1 - a * a) * (1 - b * b)))",
    "[others[at : at + 1] for at in range(len(others))]": (
        "[half for half in np.array_split(others[np.argsort(vectors[others] @ vectors[z])], 2) if len(half)]"
    ),
    "child in children:": "child in sorted(children, key=lambda child: -ceiling(a, *child[:2])):",
    "ceiling(a, lo, hi) > -np.inf": "len(best) < k or ceiling(a, lo, hi) > best[-1][0]",
}


def run(changes):
    source = "\n".join(cell.source for cell in nbformat.read(NOTEBOOK, 4).cells if cell.cell_type == "code")
    for old, new in changes.items():
        assert old in source
        source = source.replace(old, new)
    scope = {}
    exec(source, scope)
    return scope["report"]


def test_the_skeleton_is_exact_and_its_three_steps_save_what_it_promises():
    assert (run({}).is_exact, run({}).pruning_rate) == (True, 0)
    assert "saves over 85%" in NOTEBOOK.read_text("utf-8")
    assert run(COMPLETED).pruning_rate > 0.85
    assert NOTEBOOK.name not in page_names()


def test_a_right_search_finds_the_nearest_and_its_count_is_shown():
    build, search = solution()
    explorer = OwnSearchExplorer(build, search, lon=90, lat=0, k=3)
    vectors = cosviz.load("cities").vectors[::14]
    assert explorer.result["rows"] == sorted(np.argsort(vectors[:, 1])[-3:])
    scope = {"build": build, "search": search}
    exec(explorer.code, scope)
    assert scope["result"] == explorer.result
    ours = cosviz.VPTree(vectors.astype(float)).knn([0, 1, 0], 3).evaluated
    view = explorer._whole_view()
    assert "Exact. " in view
    assert f'count-evaluated">{explorer.result["comparisons"]}<' in view
    assert f'count-blue">{ours}<' in view


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("a * b + math", "a * b - math", "Missed: "),
        ("a = sim(z)", "raise KeyError('<b>')", "search raised KeyError ('&lt;b&gt;') in line"),
        ("visit(*built)", "while k: k += 1", "search does not end"),
        ("return grow(list", "return grew(list", "build raised NameError"),
    ],
)
def test_a_mistake_becomes_a_sentence(old, new, words):
    view = OwnSearchExplorer(*solution(old, new))._whole_view()
    assert "Not exact. " in view
    assert words in view
