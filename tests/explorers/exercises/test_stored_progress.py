"""What the browser stores. progress-version-1.json is frozen: students have that form, so never edit it."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cosviz.explorers import ExercisesExplorer
from cosviz.explorers.exercises.catalogue import EXERCISES
from cosviz.explorers.exercises.stored_progress import Logbook

RELEASED = Path(__file__).parents[2] / "released/4d8b074"
SAMPLE = (RELEASED / "progress-version-1.json").read_text("utf-8")


def opened(stored, explorer=None, **parameters):
    explorer = explorer or ExercisesExplorer()
    return explorer, explorer._open(parameters, stored).get("problem")


def solve_triangle(explorer):
    explorer.set(exercise="triangle", x=-60, y=60, z=0)
    assert explorer.check()[0]
    return json.loads(json.dumps(explorer._logbook._stored))


def test_version_1_is_read():
    explorer, problem = opened(json.loads(SAMPLE))
    assert (problem, explorer.y, explorer.check()[0]) == (None, 40, True)
    assert "1 of 11 solved" in explorer._view()
    assert "cosviz-hint" in explorer._view()
    explorer.exercise = "least"
    assert explorer.answer == "0.25"
    explorer.exercise = "skip"
    assert "cosviz-solution" in explorer._view()
    explorer, _ = opened(json.loads(SAMPLE), seed="7", exercise="triangle")
    assert (explorer.x, explorer.y, explorer.z) == (-60, 60, 0)


def test_what_counted_as_solved_stays_solved():
    """Release 4d8b074 wrote this after "Put this answer in", which it took for solving."""
    stored = json.loads((RELEASED / "progress-answer-put-in.json").read_text("utf-8"))
    explorer, problem = opened(stored, seed="2", exercise="least")
    explorer._use_solution()
    assert (problem, explorer.answer) == (None, "0.387")
    assert ">1 of 11 solved</span></span>" in explorer._view()
    stored["seeds"]["2"]["least"]["turn"] = 1
    assert explorer._remembered() == stored


@pytest.mark.parametrize("name", [name for name in EXERCISES if name != "dimension"])
def test_an_answer_that_was_put_in_is_seen_and_not_solved(name):
    explorer, _ = opened(None, exercise=name)
    explorer._use_solution()
    assert explorer.check()[0]
    stored = json.loads(json.dumps(explorer._logbook._stored))
    assert (stored["version"], stored["seeds"]["0"][name]["solved"]) == (1, False)

    explorer, _ = opened(stored, exercise=name)
    assert explorer.check()[0]
    assert all(words in explorer._view() for words in ("0 of 11 solved", "1 seen", "Seen, not solved"))
    explorer.seed = 1
    explorer._put(EXERCISES[name](1).solution()[0])
    explorer.check()
    assert "1 of 11 solved" in explorer._view()


def test_version_1_is_written_with_other_seeds_and_unknown_parts_intact():
    stored = json.loads(SAMPLE)
    stored["teacher"] = "a later field"
    stored["seeds"]["0"] |= {"a-later-exercise": {"solved": True}, "triangle": {"minutes": 3}}
    explorer, _ = opened(json.loads(json.dumps(stored)))
    written = solve_triangle(explorer)
    stored["seeds"]["0"]["triangle"] |= stored["seeds"]["7"]["triangle"] | {"turn": 1}
    assert written == stored


def test_looking_writes_nothing_and_a_later_slip_unsolves_nothing():
    explorer = ExercisesExplorer()
    explorer._recall(json.loads(SAMPLE))
    explorer.y = 170
    assert not explorer.check()[0]
    explorer.exercise = "least"
    assert explorer._remembered() is None
    explorer.exercise = "positive"
    assert explorer.y == 40


@pytest.mark.parametrize(
    "stored",
    [
        "precious",
        {"seeds": {"0": "precious"}},
        {"version": 1, "seeds": ["precious"]},
        {"version": 1, "seeds": {"0": "precious"}},
        {"version": 1, "seeds": {"0": {"triangle": {"solved": "precious"}}}},
        {"version": 1, "seeds": {"0": {"positive": {"answer": {"y": 999, "text": "precious"}}}}},
    ],
)
def test_what_cannot_be_read_is_set_aside(stored):
    explorer, problem = opened(stored)
    assert "set aside" in problem
    written = solve_triangle(explorer)
    assert "precious" in json.dumps(written["unread"])
    explorer, problem = opened(written)
    assert problem is None
    assert solve_triangle(explorer)["unread"] == written["unread"]


def test_a_newer_version_is_never_overwritten():
    explorer = ExercisesExplorer(exercise="triangle", x=-60, y=60, z=0)
    with pytest.raises(ValueError, match="newer cosviz"):
        explorer._recall({"version": 2})
    assert explorer.check()[0]
    assert explorer._remembered() is None


def test_two_records_merge():
    logbook = Logbook()
    logbook.write(0, "positive", solved=False, solution=True)
    logbook.merge(json.loads(SAMPLE))
    entry = logbook.entry(0, "positive")
    assert (entry.solved, entry.hint, entry.solution, entry.answer.y) == (True, True, True, 40)


WORDS = st.sampled_from(["answer", "solved", "text", "x", "hint", "seen", "turn", "tried"])
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | WORDS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=5,
)


@settings(max_examples=50)
@given(JSON, JSON)
def test_any_stored_value_leaves_a_working_page(record, unread):
    explorer, _ = opened({"version": 1, "seeds": {"0": {"positive": record}}, "unread": unread})
    assert solve_triangle(explorer)["seeds"]["0"]["triangle"]["solved"]


def test_coming_back_shows_the_set_that_was_last_worked_on():
    explorer = ExercisesExplorer(seed=9)
    solve_triangle(explorer)
    explorer.seed = 3
    stored = solve_triangle(explorer)
    back, _ = opened(stored)
    assert (back.seed, back._link()["seed"]) == (3, "3")
    assert "1 of 11 solved" in back._view()
    back.seed = 0
    assert back._link()["seed"] == "0"  # or a reload would leave it
    assert opened(stored, exercise="least")[0].seed == 0
    assert opened(stored, ExercisesExplorer(seed=5))[0].seed == 5
    assert opened(stored, ExercisesExplorer(exercises=["least"]))[0].seed == 0
    assert opened(json.loads((RELEASED / "progress-answer-put-in.json").read_text("utf-8")))[0].seed == 2


def test_two_explorers_keep_their_own_progress_and_both_see_a_release_s():
    first, second = (opened(json.loads(SAMPLE), ExercisesExplorer(name=name))[0] for name in (None, "more"))
    assert all("1 of 11 solved" in each._view() for each in (first, second))
    for text in ("0.1", "0.2"):
        second.set(exercise="least", answer=text)
        second.check()
        first._catch_up(json.loads(json.dumps(second._logbook._stored)))
    stored = solve_triangle(first)
    assert "2 of 11 solved" in opened(stored)[0]._view()
    again, _ = opened(stored, ExercisesExplorer(name="more"), exercise="least")
    assert (again.answer, "1 of 11 solved" in again._view()) == ("0.2", True)


def test_the_measured_rates_survive_a_reload():
    explorer = ExercisesExplorer(exercise="dimension", seed=1)
    for explorer.answer in ("3", "19"):
        explorer.check()
    again, _ = opened(explorer._remembered(), exercise="dimension", seed="1")
    again._view()
    assert [dimension for dimension, *_ in again._tables["exercise"]()[1]] == [3, 19]


@pytest.mark.parametrize("name", ["mirror", "skip"])
def test_new_numbers_repeats_no_question(name):
    explorer = ExercisesExplorer(exercise=name)

    def questions():
        posed = (kind(explorer.seed) for kind in EXERCISES.values())
        return {each.name: (each.question, frozenset(each.options)) for each in posed}

    asked = []
    for _ in range(8):
        asked.append(questions())
        explorer._use_solution()
        explorer._new_numbers()
        assert not asked[-1].items() & questions().items()
    assert len({each[name] for each in asked[:4]}) == 4
