"""The formula grammar, against Python's own arithmetic and the paper's formulas."""

import math
import random
import re
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cosviz
from cosviz.drawing.typeset import written
from cosviz.formula import DEEPEST, LONGEST, MOST_OPERATIONS, FormulaError, parse_number

A, B = 0.8, -0.3
GRID = np.meshgrid(np.linspace(-1, 1, 21), np.linspace(-1, 1, 21))
SPELLINGS = {
    "ab": A * B,
    "2ab": 2 * A * B,
    "2 a b": 2 * A * B,
    "AB – 1": A * B - 1,
    "a·b×2÷4": A * B / 2,
    "a-b-1": A - B - 1,
    "a/2/b": A / 2 / B,
    "a/2*b": A / 2 * B,
    "-a^2": -(A**2),
    "--a": A,
    "a*-b": A * -B,
    "2^3^2": 512,
    "a**-2": A**-2,
    "a^2b": A**2 * B,
    "ab²": A * B**2,
    "a¹⁰": A**10,
    "(a+1)[b-1]{a}": (A + 1) * (B - 1) * A,
    "√a": math.sqrt(A),
    "2√(1−a²)√(1−b²)": 2 * math.sqrt(1 - A**2) * math.sqrt(1 - B**2),
    "absqrt(a)": A * B * math.sqrt(A),
    "abs(b)": abs(B),
    "a|b|": A * abs(B),
    "|a||b|": abs(A * B),
    "||b| - a|": abs(abs(B) - A),
    "|a - (2|b|)|": abs(A - 2 * abs(B)),
    "min(a, 0, b) + max(a, b)": A + B,
    "cos(arccos a + arccos b)": math.cos(math.acos(A) + math.acos(B)),
    "cos a cos b": math.cos(A) * math.cos(B),
    "sin(acos(a))^2": 1 - A**2,
    "np.minimum(a**2, b**2) + math.exp(a)": B**2 + math.exp(A),
    "ln(a) sign(b) + atan(1)/π": -math.log(A) + 0.25,
    "1e-3a + .5 + 2.": 1e-3 * A + 2.5,
    "sim(x,z) - sim(z, y)": A - B,
    "sim(x,y) >= ab - 1": A * B - 1,
    "a cos(30° + 30 deg)": A / 2,
    "a\u00a0+\tb\n": A + B,
}
# The text, the part of it that is pointed at, and what is said.
MISTAKES = [
    ("", "", "is missing"),
    ("a +", "", "At the end"),
    ("sim(x,y) <= ab", "<=", "a lower bound is asked for"),
    ("sim(x,y) ≥ a ≥ b", "≥", "At character 14"),
    ("a + * b", "*", "At character 5"),
    ("ab - sqr(a)", "sqr", "Did you mean sqrt?"),
    ("a + c", "c", "The variables are a and b"),
    ("2(a + (b - 1)", "(", "never closed"),
    ("|a - b", "|", "never closed"),
    ("a + b)", ")", "closes nothing"),
    ("(a + b]", "]", "Close the “(” at character 1"),
    ("0,5a", ",", "Decimals take a point"),
    ("a2", "2", "such as * or ^"),
    ("1/2a", "a", "above or below the line"),
    ("√ab", "b", "inside √ or not"),
    ("min(a)", "min", "two or more values"),
    ("sqrt(a, b)", "sqrt", "one value"),
    ("a >= b", ">", "Type only the formula"),
    ("a + 9**9**9", "9**9**9", "too large"),
    ("1e999 a", "1e999", "too large"),
    ("a + sqrt(-1)", "sqrt(-1)", "has no value"),
    ("a - 1/0", "1/0", "infinite"),
    ("__import__('os')", "__import__", "not known"),
    ("a.real", ".", "cannot be part"),
    ("٣a", "٣", "cannot be part"),
]


@pytest.mark.parametrize(("text", "value"), SPELLINGS.items())
def test_what_people_type(text, value):
    assert cosviz.lower(A, B, cosviz.parse_bound(text)) == pytest.approx(value, abs=1e-15)


@pytest.mark.parametrize("bound", cosviz.BOUNDS.values(), ids=cosviz.BOUNDS)
def test_what_the_pages_print_reads_back_and_prints_the_same(bound):
    for formula in filter(None, (bound.lower_formula, bound.upper_formula)):
        parsed = cosviz.parse_bound(written(formula).text)
        np.testing.assert_allclose(parsed.lower(*GRID), formula(*GRID), rtol=0, atol=1e-15)
        assert written(parsed.lower_formula).text == written(formula).text


@pytest.mark.parametrize(("text", "culprit", "words"), MISTAKES)
def test_a_mistake_is_pointed_at(text, culprit, words):
    with pytest.raises(FormulaError, match=re.escape(words)) as caught:
        cosviz.parse_bound(text)
    assert text[caught.value.start : caught.value.end] == culprit
    line, carets = caught.value.__notes__[0].split("\n")
    assert line[carets.index("^") : len(carets)] == culprit


@pytest.mark.parametrize(
    ("make", "limit", "words"),
    [
        (lambda size: "a".ljust(size), LONGEST, "characters"),
        (lambda size: "(" * size + "a" + ")" * size, DEEPEST, "deep"),
        (lambda size: "√" * size + "a", DEEPEST, "deep"),
        (lambda size: "a^" * size + "a", DEEPEST, "deep"),
        (lambda size: "a" + "+b" * size, MOST_OPERATIONS, "operations"),
        (lambda size: "a" + "b" * size, MOST_OPERATIONS, "operations"),
    ],
)
def test_limits(make, limit, words):
    assert np.isfinite(cosviz.parse_bound(make(limit)).lower(0.5, 0.5))
    with pytest.raises(FormulaError, match=f"at most {limit} {words}"):
        cosviz.parse_bound(make(limit + 1))
    with pytest.raises(FormulaError, match="at most"):
        cosviz.parse_bound(make(1_000_000))


def test_where_there_is_no_value_it_is_silent():
    values = cosviz.parse_bound("sqrt(a)/b + (9a)**9**9").lower([-1, 0.01, 1], [1, 0, 1])
    np.testing.assert_equal(values, [np.nan, np.inf, np.inf])


def test_numbers_and_other_input():
    assert parse_number("0.72 − √(0.36·0.19)") == pytest.approx(0.458466063387560)
    with pytest.raises(FormulaError, match="At character 3: a number is asked for"):
        parse_number("2*b")
    with pytest.raises(ValueError, match="must be text"):
        cosviz.parse_bound(None)


def test_fuzz_gives_a_bound_or_a_pointed_error_in_little_memory():
    chance, outcomes = random.Random(0), {"bound": 0, "error": 0}
    seeds = [*SPELLINGS, *(text for text, *_ in MISTAKES)]
    pieces = [*"ab()|,^*/+-.²√9 e\0\ud800İ[", "**", "min(", "1e308", "9" * 90, "⁹" * 90, "((((((("]
    tracemalloc.start()
    for _ in range(1500):
        text = "+".join(chance.choices(seeds, k=chance.choice((1, 1, 2, 9))))
        for _ in range(chance.randrange(3)):
            place = chance.randint(0, len(text))
            text = text[:place] + chance.choice(pieces) + text[place + chance.randrange(2) :]
        outcomes[outcome(text)] += 1
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert min(outcomes.values()) > 200
    assert peak < 10_000_000


def test_fuzz_with_every_character_of_the_common_scripts_and_symbols():
    accepted = {chr(code) for code in range(0x2300) if outcome(f"a{chr(code)}b") == "bound"}
    assert {sign for sign in accepted if not sign.isspace()} == set("aAbB+-−–—*·⋅×∗/÷^√π°º˚⁰¹²³⁴⁵⁶⁷⁸⁹")


def outcome(text):
    try:
        bound = cosviz.parse_bound(text)
    except FormulaError as error:
        place = error.start, error.end
    else:
        assert bound.upper(*GRID).shape == GRID[0].shape
        assert written(bound.lower_formula).text
        return "bound"
    assert 0 <= place[0] <= place[1] <= len(text)
    return "error"


PYTHON = st.recursive(
    st.sampled_from(["a", "b", "2.0", "0.5"]),
    lambda inner: (
        st.builds("{}{}{}".format, inner, st.sampled_from(["+", "-", "*", "/"]), inner)
        | st.builds(str.format, st.sampled_from(["({})", "-{}", "abs({})", "({})**2"]), inner)
        | st.builds("min({}, {})".format, inner, inner)
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(PYTHON)
def test_precedence_is_pythons(text):
    try:
        expected = eval(text, {"a": A, "b": B})
    except ZeroDivisionError:
        return
    assert cosviz.parse_bound(text).lower(A, B) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("text", ["max(a, 0,5)", "max(a,0,5)", "min(0,5 a, b)", "max(a, b - 0,25)"])
def test_a_decimal_comma_is_not_taken_for_another_value(text):
    with pytest.raises(ValueError, match="decimals take a point"):
        cosviz.parse_bound(text)


def test_commas_between_values_need_no_space():
    assert cosviz.parse_bound("min(0,1-a,b)").lower(0.5, -0.25) == -0.25
    assert cosviz.parse_bound("max(a-1,0)").lower(0.5, 0) == 0


def test_degrees_are_read_and_never_taken_for_radians():
    assert parse_number("cos(30.7° + 50.9°)") == pytest.approx(math.cos(math.radians(81.6)))
    assert parse_number("cos(0.5 + 0.9)") == pytest.approx(math.cos(1.4))
    for text in ("cos(30.7 + 50.9)", "cos(30.7° + 50.9)"):
        with pytest.raises(FormulaError, match="for degrees"):
            parse_number(text)
