"""The claims, against the paper's printed figures and values worked out by hand."""

import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from cosviz import BOUNDS, bounds
from cosviz.paper import checks
from cosviz.paper.averages import averages
from cosviz.paper.timing import PAPER_TIMINGS, Timing
from cosviz.paper.verdicts import claims, claims_given, fixed_findings

MATHEMATICS = Path(__file__).parents[2] / "docs" / "mathematics.md"


@pytest.fixture(scope="module")
def fixed():
    return fixed_findings()


@pytest.fixture(scope="module")
def found():
    return {claim.name: claim for claim in claims()}


def test_every_verdict_is_the_one_in_the_docs(found):
    rows = [line for line in MATHEMATICS.read_text("utf-8").splitlines() if line.startswith("| `")]
    documented = {row.split("`")[1]: row.split("|")[-2].strip() for row in rows}
    for name, claim in found.items():
        if name != "cost":
            assert claim.verdict == claim.documented == documented[name]
    assert documented["cost"] == checks.WHEN_COMPILED


def test_the_numbers_are_those_worked_out_by_hand(found):
    assert found["euclidean_minimum"].values == {"minimum": -7}
    assert "(-1, -1)" in found["euclidean_minimum"].computed
    assert found["example"].values == pytest.approx({"euclidean": -1, "arccos": math.cos(math.radians(120))})
    differences = {"clamped": 0.5, "raw": 2, "raw_whole": 8, "at_zero": 0.125}
    assert found["largest_difference"].values == pytest.approx(differences)
    assert "0.125 at (0.75, 0.75)" in found["largest_difference"].computed
    assert found["best_simplified"].values["loss"] == pytest.approx(1 - 0.8**2)
    assert 1e-16 < found["mult_and_arccos"].values["largest"] < 2e-15
    assert 5e-17 < found["mult_and_arccos"].values["mean"] < 2e-16
    assert 500 < found["expanded_root"].values["ratio_near_one"] < 3000


def test_the_papers_averages_need_the_other_condition(found):
    expected = {"euclidean": 0.244735, "arccos": 0.312053, "euclidean_as_stated": 0.335356}
    assert found["averages"].values == pytest.approx(expected | {"arccos_as_stated": 0.385540}, abs=1e-6)
    assert round(averages().advantage, 3) == 0.275


def test_averages_match_a_plain_loop_with_an_exact_condition():
    steps = [Fraction(i, 12) for i in range(13)]
    # cos(α + β) ≥ 0 exactly where α + β ≤ 90°, that is, where a² + b² ≥ 1.
    counted = [(a, b) for a in steps for b in steps if a * a + b * b >= 1]
    found = averages("arccos", 13)
    assert found.arccos == pytest.approx(np.mean([math.cos(math.acos(a) + math.acos(b)) for a, b in counted]))
    chords = [math.sqrt(2 - 2 * a) + math.sqrt(2 - 2 * b) for a, b in counted]
    assert found.euclidean == pytest.approx(np.mean([1 - chord**2 / 2 for chord in chords]))


@pytest.mark.parametrize(("condition", "size"), [("both", 501), ("everywhere", 501), ("arccos", 101)])
def test_the_averages_go_with_another_condition_or_grid(fixed, condition, size):
    (claim,) = (claim for claim in claims_given(fixed, condition, size, ()) if claim.name == "averages")
    assert claim.verdict == (checks.FAILS if condition == "both" else checks.OTHER_FIGURES)
    assert "0.2447" not in claim.computed


@pytest.mark.parametrize(
    ("bound", "broken", "check", "verdict"),
    [
        (
            "euclidean",
            lambda a, b: a + b - 1 - np.sqrt((1 - a) * (1 - b)),
            checks.euclidean_minimum,
            checks.FAILS,
        ),
        ("euclidean", bounds.eucl_lb, checks.largest_difference, checks.FAILS),
        ("euclidean", bounds.eucl_lb, lambda: checks.average_bounds("arccos", 501), checks.OTHER_FIGURES),
        ("arccos", lambda a, b: a + b - 1, checks.example, checks.HOLDS),
        ("arccos", lambda a, b: a * b, checks.example, checks.FAILS),
        ("arccos", lambda a, b: bounds.arccos(a, b) + 1e-13, checks.mult_and_arccos, checks.FAILS),
        ("mult", lambda a, b: bounds.mult(a, b) - 1e-6, checks.main_result, checks.FAILS),
        ("mult-lb1", lambda a, b: a * b + np.maximum(a**2, b**2) - 1, checks.main_result, checks.FAILS),
        ("mult-lb1", bounds.eucl_lb, checks.best_simplified, checks.FAILS),
        ("mult-lb2", lambda a, b: 2 * a * b - 1, checks.chains, checks.FAILS),
        ("mult-variant", bounds.mult, checks.expanded_root, checks.HOLDS),
        ("mult-variant", bounds.mult_lb1, checks.expanded_root, checks.FAILS),
    ],
)
def test_a_broken_formula_turns_a_verdict(monkeypatch, bound, broken, check, verdict):
    monkeypatch.setitem(BOUNDS, bound, replace(BOUNDS[bound], lower_formula=broken))
    assert check().verdict == verdict


@pytest.mark.parametrize("check", [checks.chains, checks.main_result, checks.mult_and_arccos])
def test_a_formula_that_gives_nan_holds_nothing(monkeypatch, check):
    monkeypatch.setitem(BOUNDS, "mult", replace(BOUNDS["mult"], lower_formula=lambda a, b: a * b * np.nan))
    assert check().verdict == checks.FAILS


def test_the_verdict_on_cost_follows_the_times():
    def like_the_paper(engine):
        return [replace(timing, engine=engine) for timing in PAPER_TIMINGS]

    def all_equal(engine):
        return [Timing(name, engine, 1, 0) for name in BOUNDS]

    assert checks.cost([]).verdict == checks.NOT_TIMED
    assert checks.cost(like_the_paper("compiled") + like_the_paper("numpy")).verdict == checks.HOLDS
    assert checks.cost(like_the_paper("compiled") + all_equal("numpy")).verdict == checks.WHEN_COMPILED
    assert checks.cost(all_equal("compiled") + all_equal("numpy")).verdict == checks.NOT_IN_THIS_TIMING
    assert checks.cost(like_the_paper("compiled")).values["compiled_arccos_to_mult"] == 610.329 / 9.749


@pytest.mark.parametrize(
    ("arguments", "named"), [(("some", 11), "'some'"), (("both", 1), "not 1"), (("both", 2.5), "2.5")]
)
def test_bad_choices_are_named(arguments, named):
    with pytest.raises(ValueError, match=named):
        averages(*arguments)
