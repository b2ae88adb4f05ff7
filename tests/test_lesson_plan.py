"""The links, names and limits that the teaching docs give are those of the pages."""

import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from cosviz import explorers, formula
from cosviz.explorers.exercises.catalogue import EXERCISES
from cosviz.explorers.start.interval import ALPHA
from cosviz.tightness.counterexample import AXIS

ROOT = Path(__file__).parents[1]
PLAN = (ROOT / "docs/teaching.md").read_text("utf-8")
LINKS = re.findall(r"^\[(.+)\]: http://127.0.0.1:8866/voila/render/(\w+)\.ipynb\?(.+)$", PLAN, re.MULTILINE)


@pytest.mark.parametrize(("words", "page", "query"), LINKS, ids=[words for words, *_ in LINKS])
def test_a_link_is_accepted(words, page, query):
    notebook = (ROOT / f"notebooks/{page}.ipynb").read_text("utf-8")
    kinds = [getattr(explorers, name) for name in set(re.findall(r"(\w+Explorer)\(", notebook))]
    parameters = dict(parse_qsl(query))
    assert parameters.pop("present", "1") in {"1", *(kind._name for kind in kinds)}
    owners = {kind._name if kind._secondary else "": kind for kind in kinds}
    by_owner = {}
    for key, text in parameters.items():
        owner, _, name = key.rpartition(".")
        by_owner.setdefault(owners[owner], {})[name] = text
    for kind, texts in by_owner.items():
        explorer = kind()
        assert explorer._open(texts, None) == {}
        settings = explorer._settings
        assert all(settings[name].in_link for name in texts)
        assert {name: settings[name].format(getattr(explorer, name)) for name in texts} == texts


def test_the_plan_visits_every_page_and_uses_every_link():
    prose = re.sub(r"```.+?```", "", PLAN, flags=re.DOTALL)
    assert len(LINKS) == PLAN.count("http://")
    assert {page for _, page, _ in LINKS} == {path.stem for path in (ROOT / "notebooks").glob("*.ipynb")}
    assert set(re.findall(r"\[([^]]+)\](?![(:])", prose)) == {words for words, *_ in LINKS}


@pytest.mark.parametrize(("heading", "minutes"), [("The lesson", "90"), ("A second class", "45")])
def test_a_class_fills_its_time(heading, minutes):
    section = PLAN.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    starts, ends = zip(*re.findall(r"^\| (\d+)–(\d+) ", section, re.MULTILINE), strict=True)
    assert (*starts, minutes) == ("0", *ends)


def test_the_numbers_that_the_plan_reads_out_are_on_the_page():
    interval = explorers.IntervalExplorer()
    least, most = interval.result
    assert f"x is {ALPHA}° from z, and y is {interval.beta}°" in PLAN
    assert f"they can be: {least}° to {most}°" in PLAN
    assert f"done after {explorers.StepsExplorer(step=1000).step} comparisons" in PLAN


def opened(kind, words):
    explorer = kind()
    explorer._open(dict(parse_qsl(next(query for name, _, query in LINKS if name == words))), None)
    return explorer


@pytest.mark.slow
def test_the_searches_turn_out_as_the_plan_says():
    tight, loose, wrong, words = (
        opened(explorers.PruningExplorer, link).result
        for link in ("a search for Paris", "a loose bound", "the wrong bound", "words")
    )
    assert list(loose["indices"]) == list(tight["indices"])
    assert loose["pruning_rate"] < 0.5 < tight["pruning_rate"]
    assert set(tight["indices"]) - set(wrong["indices"])
    assert words["pruning_rate"] < 0.01


def test_the_exercises_are_as_listed():
    assert re.findall(r"^\| \d+ `(\w+)`", PLAN, re.MULTILINE) == list(EXERCISES)


def test_the_limits_of_a_formula_are_as_stated():
    page = (ROOT / "docs/own-bound.md").read_text("utf-8")
    stated = re.findall(r"(\d+) (?:characters|levels|operations)", page)
    assert list(map(int, stated)) == [formula.LONGEST, formula.DEEPEST, formula.MOST_OPERATIONS]
    assert f"{len(AXIS)} × {len(AXIS)} grid" in page
