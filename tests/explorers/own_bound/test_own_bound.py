"""A user's formula on trial, against real vectors and the paper's order."""

import math
import subprocess
import sys

import pytest

import cosviz
from cosviz.explorers import OwnBoundExplorer
from cosviz.explorers.own_bound.wording import place_in_order, verdict
from cosviz.tightness.counterexample import steadied, try_to_refute

MULT = "ab - sqrt((1-a^2)(1-b^2))"
EXPANDED = "ab - sqrt(1 - a^2 - b^2 + a^2 b^2)"


def trial_of(text):
    return try_to_refute(cosviz.parse_bound(text))


@pytest.mark.parametrize(
    "text",
    ["a+b-1", "ab", "0", f"{MULT} + 1e-8", "ab - 0.999sqrt((1-a^2)(1-b^2))", "1/(a-b)", "1/(a-a)", "sqrt(a)"],
)
def test_a_counterexample_is_three_vectors_that_break_the_formula(text):
    trial = trial_of(text)
    x, y, z = trial.counterexample.x, trial.counterexample.y, trial.counterexample.z
    assert [math.hypot(*vector) for vector in (x, y, z)] == pytest.approx([1, 1, 1])
    assert cosviz.parse_bound(text).lower(x @ z, z @ y) > x @ y + 1e-9
    promised, actual = verdict(trial)[1].split("≥ ")[1].split(". ")[0].split(", but these vectors have ")
    assert promised != actual


def test_the_counterexample_is_easy_to_check_by_hand():
    found = trial_of("a + b - 1").counterexample
    assert (found.a, found.b, found.promised, found.actual) == pytest.approx((0.5, 0.5, 0, -0.5))


def test_no_true_bound_is_refuted_by_rounding():
    typed = [
        EXPANDED,
        "1 - (sqrt(2-2a) + sqrt(2-2b))^2/2",
        "cos a - cos a + ab - sin(acos a) sin(acos b)",
        "-1",
    ]
    for bound in (*cosviz.BOUNDS.values(), *map(cosviz.parse_bound, typed)):
        assert try_to_refute(bound).refuting == 0, bound.name


def test_passing_is_not_called_a_proof_because_it_is_none():
    spike = "ab - 1 + max(0, 3 - 10000|a - 0.125|)"
    assert cosviz.gap(0.125, 0, cosviz.parse_bound(spike)) < -2
    headline, reasons = verdict(trial_of(spike))
    assert headline == "No counterexample on this grid."
    assert "not a proof" in reasons


def test_no_value_and_negative_similarities_are_told():
    nowhere = trial_of("sqrt(-1 - a^2)")
    assert (nowhere.silent, nowhere.refuting) == (nowhere.points, 0)
    assert "no value" in verdict(trial_of("log(a) - 2"))[1]
    assert "a or b is negative" in verdict(trial_of("2a^2 b^2 - 1 - |a - b|^2 - 9ab(1 - ab)"))[1]
    assert "a or b is negative" not in verdict(trial_of("ab"))[1]


def test_a_wrong_upper_formula_is_refuted_too():
    explorer = OwnBoundExplorer(formula=cosviz.Bound("mine", lambda a, b: a * b - 1, lambda a, b: a * b))
    found = explorer._trial.counterexample
    assert found.side == "upper"
    assert found.x @ found.y > (found.x @ found.z) * (found.z @ found.y)
    assert run(explorer.code, my_bound=explorer.formula) == explorer.result


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (EXPANDED, "yours is Mult."),
        ("2ab - |a-b| - 1", "yours is Mult-LB2."),
        ("(a+b)^2/2 - 1", "directly above Mult-LB1, and directly below Mult."),
        ("1", "directly above Mult."),
        ("sqrt(-1 - a^2)", "no value anywhere in this square, so it has no place in the order."),
        ("sqrt(a - 0.975) - 9", "no value on 99.0% of this square, so it has no place"),
    ],
)
def test_its_place_in_the_order(text, words):
    assert words in place_in_order(steadied(cosviz.parse_bound(text), "Yours"), -1)[1]


def run(code, **scope):
    exec(code, scope)
    return scope["result"]


@pytest.mark.parametrize("data", ["cities", "uniform", "fashion"])
def test_a_wrong_formula_loses_neighbours_and_the_code_agrees(data):
    explorer = OwnBoundExplorer(formula="ab", data=data, seed=3)
    assert explorer.result["recall"] < 0.9
    assert run(explorer.code) == pytest.approx(explorer.result)


def test_a_typed_bound_prunes_like_the_same_one_built_in():
    explorer = OwnBoundExplorer(formula="ab + min(a², b²) − 1", data="cities")
    rate, _ = explorer._workload.rivals["mult-lb1"]
    assert explorer.result == pytest.approx({"counterexamples": 0, "pruning_rate": rate, "recall": 1})


def test_python_functions():
    def branching(a, b):
        return a * b - math.sqrt(1 - min(a * a, b * b)) if a > 0 else -1

    explorer = OwnBoundExplorer(formula=branching)
    assert explorer.result == run(explorer.code, my_function=branching) == {"counterexamples": 0}
    assert explorer._link()["formula"] is None
    for bad, words in (
        (lambda a, b: math.sqrt(a), "domain|nonnegative"),
        (lambda a: a, "argument"),
        (3, "must be"),
        ("a+", "end"),
    ):
        with pytest.raises(ValueError, match=words):
            explorer.formula = bad
        assert explorer.formula is branching


@pytest.mark.parametrize(
    "text",
    ["0", "1/(a-b)", "log(a)", "sqrt(-1-a^2)", "1e308a", "-1e308", "(9a)^9^9", "1/(a-a)", "exp(700ab)"],
)
def test_wild_formulas_are_drawn_without_a_warning(text):
    has_no_value = text in ("sqrt(-1-a^2)", "1/(a-a)")
    assert ("too little of this square" if has_no_value else "Its gap") in OwnBoundExplorer(
        formula=text
    )._view()


def test_the_page_loads_without_numba_or_scipy():
    script = (
        "import sys; from cosviz.explorers import ExercisesExplorer as E, OwnBoundExplorer as O\n"
        "from cosviz.explorers.exercises.catalogue import EXERCISES\n"
        "O()._view(); [E(exercise=name)._view() for name in EXERCISES]\n"
        "print({'numba', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
