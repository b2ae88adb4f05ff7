"""`check_search` on right solutions, and on the usual mistakes."""

import sys

import numpy as np
import pytest

from cosviz.authoring.assignment import check_search
from tests.solution import solution

ROOT = "math.sqrt(max(0, (1 - a * a) * (1 - b * b)))"
RETURN = "return [row for _, row in best]"
HALVES = "rest[: len(rest) // 2], rest[len(rest) // 2 :]"
# The right text, the wrong one, what is said, and the most rows that the case may have.
MISTAKES = {
    "the lower bound": ("a * b + math", "a * b - math", "skipped that row", 3),
    "1 − sim as a metric": (f"a * b + {ROOT}", "1 - abs(a - b)", "skipped that row", 4),
    "no root": (ROOT, "(1 - a * a) * (1 - b * b)", "skipped that row", 4),
    "the ends only": ("most(a, min(max(a, lo), hi))", "max(most(a, lo), most(a, hi))", "skipped that row", 8),
    "prunes before it has k": ("len(best) < k or ", "", "but k is 2", 2),
    "prunes against the best": ("best[-1][0]", "best[0][0]", "skipped that row", 4),
    "keeps the worst": ("reverse=True", "", "then dropped it", 2),
    "a root of less than 0": (ROOT, "math.sqrt(1 - b * b) * math.sqrt(1 - a * a)", "math.sqrt(1 - b * b)", 2),
    "loses copies": (
        "rows[1:], key",
        "[y for y in rows if (vectors[y] != vectors[rows[0]]).any()], key",
        "k is 2",
        2,
    ),
    "z stays in its group": ("sorted(rows[1:]", "sorted(rows", "build recurses without end", 1),
    "pairs": (RETURN, "return best", "must return a list of rows’ numbers", 1),
    "similarities": (RETURN, "return [a for a, _ in best]", "must return a list", 1),
    "no return": (RETURN, "pass", "not None", 1),
    "twice": (RETURN, "return [best[0][1]] * k", "a row twice", 2),
    "a vector for a row": ("sim(z)", "sim([0.6, 0.8])", "sim takes a row’s number", 1),
    "not written": (RETURN, "raise NotImplementedError", "search raised NotImplementedError in line 30", 1),
    "exit": (RETURN, "raise SystemExit", "raised SystemExit", 1),
    "endless": (RETURN, "while True: pass", "search does not end", 1),
    "endless, catching all": (
        RETURN,
        "while best:\n     try:\n      sim(0)\n     except: pass",
        "does not end",
        1,
    ),
    "endless, catching all in one line": (
        RETURN,
        "while True:\n     try: sim(0)\n     except: pass",
        "does not end",
        1,
    ),
    "endless in build": (
        "    def grow",
        "    while len(vectors) > 2: pass\n    def grow",
        "build does not end",
        3,
    ),
    "endless rows": (RETURN, "return __import__('itertools').repeat(0)", "a row twice", 1),
}


def scan(count, sim, k):
    return sorted(range(count), key=sim, reverse=True)[:k]


def test_a_tree_is_exact_and_its_comparisons_are_counted():
    build, search = solution()
    calls = []

    def counted(built, sim, k):
        calls.append(0)

        def counting(row):
            calls[-1] += 1
            return sim(row)

        return search(built, counting, k)

    report = check_search(build, counted)
    assert (report.is_exact, report.failure) == (True, None)
    assert 0.7 < report.pruning_rate == pytest.approx(1 - np.mean(calls[-20:]) / 300)
    assert f"{report.pruning_rate:.1%}" in repr(report)


@pytest.mark.parametrize(
    "search",
    [
        scan,
        lambda count, sim, k: np.argsort(sim(np.arange(count)))[-k:],  # other ties, the worst first
        lambda count, sim, k: iter(scan(count, sim, k)),
    ],
)
def test_brute_force_is_exact_and_saves_nothing(search):
    def spoiling(vectors):
        vectors[:] = 0
        return len(vectors)

    report = check_search(spoiling, search)
    assert (report.is_exact, report.pruning_rate) == (True, 0)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_usual_mistake_gets_a_sentence_and_a_small_case(mistake):
    old, new, words, most_rows = MISTAKES[mistake]
    build, search = solution(old, new)
    tracing = sys.gettrace()
    report = check_search(build, search)
    assert sys.gettrace() is tracing
    assert not report.is_exact
    assert words in report.failure
    vectors, query, k = report.case
    assert report.failure.count("\n  row ") == len(vectors) <= most_rows
    if "that row" in words:
        found = search(build(vectors), lambda row: vectors[row] @ query, k)
        assert min(vectors[found] @ query) < np.sort(vectors @ query)[-k] - 1e-6


def test_what_is_kept_between_searches_is_named():
    build, search = solution("    best = []", "    best = build.best")

    def building(vectors):
        build.best = []
        return build(vectors)

    assert "kept from the search before" in check_search(building, search).failure


def test_a_result_in_the_place_of_a_function_is_refused():
    with pytest.raises(TypeError, match="build must be a function"):
        check_search([], scan)
