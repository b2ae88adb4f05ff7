"""Feedback is true under every seed: each of its numbers and its advice, against plain trigonometry.

What is expected is worked out from the question's text alone, as a student would.
"""

import math
import random
import re
from dataclasses import replace

import numpy as np
import pytest

import cosviz
from cosviz.authoring.exercises import Answer
from cosviz.explorers.exercises.catalogue import EXERCISES
from tests.explorers.exercises.by_hand import acos, cos, numbers

SEEDS = range(100)


def states(feedback, *expected, tolerance=1.1e-3):
    assert numbers(feedback.text) == pytest.approx(expected, abs=tolerance), feedback.text


def dragged(name, tries=25):
    """(the question's numbers, an answer, its feedback), for the worked answer and for random ones."""
    chance = random.Random(name)
    for exercise in map(EXERCISES[name], SEEDS):
        moves = ({letter: chance.randint(-180, 180) for letter in exercise.movable} for _ in range(tries))
        for answer in (exercise.solution()[0], *(replace(exercise.start, **move) for move in moves)):
            yield exercise, answer, exercise.check(answer)


def test_positive():
    for exercise, answer, feedback in dragged("positive"):
        to_x, to_y = numbers(exercise.question)[0], abs(answer.y)
        least, sums = cos(to_x + to_y), (to_x, to_y, to_x + to_y)
        expected = {
            "too safe": (least > 0.1, [least]),
            "correct": (0 < least <= 0.1, [*sums, least]),
            "zero": (to_x + to_y == 90, [*sums, 0]),
            "only as drawn": (answer.y < 0 and least < 0 < cos(to_x - to_y), [cos(to_x - to_y), least]),
            "too far": (least < 0, [*sums, least]),
        }
        is_so, stated = expected[feedback.kind]
        assert is_so
        states(feedback, *stated)
        assert ("towards z" in feedback.text) == (to_x + to_y >= 90)


def test_tight():
    for exercise, answer, feedback in dragged("tight", tries=60):
        wanted, tolerance = numbers(exercise.question)
        here, there = cos(answer.x - answer.y), cos(answer.x + answer.y)
        if abs(cos(answer.y) - wanted) > tolerance + 1e-9:
            states(feedback, cos(answer.y), wanted)
            assert ("towards z" in feedback.text) == (abs(answer.y) > acos(wanted))
        else:
            states(feedback, here)
            extreme = "as small as" if here < there else "as large as"
            assert feedback.is_correct == (extreme in exercise.question)
            assert feedback.is_correct or extreme in feedback.text


def test_apart():
    for exercise, answer, feedback in dragged("apart"):
        [allowed], x, y = numbers(exercise.question), answer.x, answer.y
        difference = abs(abs(x) - abs(y))
        most = cos(difference)
        expected = {
            "correct": (True, [difference, most]),
            "both far": (min(abs(x), abs(y)) > 90, [most]),
            "only as drawn": (math.isclose(cos(x + y), most, abs_tol=1e-9), [cos(x - y), most]),
            "too close": (True, [difference, most]),
        }
        is_so, stated = expected[feedback.kind]
        assert is_so
        assert feedback.is_correct == (most <= allowed + 1e-9)
        states(feedback, *stated)


def test_triangle():
    def apart(one, other):
        return acos(cos(one - other))

    def lies_between(middle, one, other):
        return math.isclose(apart(one, middle) + apart(middle, other), apart(one, other), abs_tol=1e-4)

    for exercise, answer, feedback in dragged("triangle", tries=8):
        [margin], x, y, z = numbers(exercise.question), answer.x, answer.y, answer.z
        direct, to_z, from_z = 1 - cos(x - y), 1 - cos(x - z), 1 - cos(z - y)
        excess = direct - to_z - from_z
        is_so = {
            "correct": excess >= margin - 1e-9,
            "too little": 0 < excess < margin and numbers(feedback.text)[-1] != margin,
            "equal vectors": len({x % 360, y % 360, z % 360}) < 3,
            "opposite": abs(x - y) == 180,
            "other detour": lies_between(x, y, z) if "It is x" in feedback.text else lies_between(y, x, z),
            "z outside": excess < 1e-9 and not lies_between(z, x, y),
        }
        assert is_so[feedback.kind], feedback.text
        has_excess = feedback.kind in ("correct", "too little") and excess >= 0.001
        states(feedback, direct, to_z, from_z, to_z + from_z, *[excess] * has_excess)
        if "Move x and y" in feedback.text:
            assert ("further apart" in feedback.text) == (apart(x, y) < 120 + 1e-9)


def test_least():
    for exercise in map(EXERCISES["least"], SEEDS):
        a, b = numbers(exercise.question)
        least = cos(acos(a) + acos(b))
        for value in np.linspace(-1, 1, 41).round(2).tolist():
            feedback = exercise.check(Answer(str(value)))
            assert feedback.is_correct == (abs(value - least) <= 0.006)
            if feedback.is_correct:
                states(feedback, least, acos(a), acos(b), tolerance=0.051)
            elif "stands for an angle" in feedback.text:
                states(feedback, value, acos(value), acos(a), acos(b), tolerance=0.051)
                assert ("can be lower" in feedback.text) == (value > least)
            elif "metric" in feedback.text or "Euclidean" in feedback.text:
                assert ("can be less" in feedback.text) == (value > least)


def as_function(formula):
    """A formula of the exercises as plain Python, by way of text and not of cosviz's parser."""
    code = re.sub(r"\|(.+?)\|", r"abs(\1)", formula.replace("−", "-").replace("·", "*"))
    code = code.replace("²", "**2").replace("√", "sqrt").replace(")(", ")*(").replace("2ab", "2*ab")
    code = re.sub(r"\bab\b", "a*b", code)
    return lambda a, b: eval(code, {"a": a, "b": b, "sqrt": math.sqrt})


def test_valid():
    for exercise in map(EXERCISES["valid"], SEEDS):
        for formula in exercise.options:
            feedback = exercise.check(Answer(formula))
            if not feedback.is_correct:
                a, b, promised, actual = numbers(feedback.text.replace(f", {formula} ", " "))
                assert promised == pytest.approx(as_function(formula)(a, b), abs=6e-4)
                assert promised > actual == pytest.approx(cos(acos(a) + acos(b)), abs=6e-4)


def test_mirror():
    for exercise in map(EXERCISES["mirror"], range(40)):
        given = as_function(re.search("≥ (.*) holds for all", exercise.question)[1])
        for typed in ("ab + 1", "1 − |a − b|", "a"):
            feedback = exercise.check(Answer(typed))
            a, b, *_ = numbers(feedback.text)
            states(feedback, a, b, as_function(typed)(a, b), given(a, -b), -given(a, -b))


def test_candidates():
    for exercise in map(EXERCISES["candidates"], SEEDS):
        *stored, a, threshold = numbers(exercise.question)
        most = {letter: cos(acos(a) - acos(b)) for letter, b in zip("ABCDE", stored, strict=True)}
        needed = {letter for letter in most if most[letter] >= threshold}
        states(exercise.check(Answer(" ".join(needed))), 5 - len(needed))
        for letter, b in zip("ABCDE", stored, strict=True):
            feedback = exercise.check(Answer(" ".join(needed ^ {letter})))
            states(feedback, most[letter], threshold)
            assert f". {letter} {'can be as similar' if letter in needed else 'has a'}" in feedback.text
            assert ("too close to z" in feedback.text) == (letter not in needed and b > a)


def test_skip():
    for exercise in map(EXERCISES["skip"], range(300)):
        threshold, lo, hi, a = numbers(exercise.question)
        members = np.linspace(lo, hi, 51).tolist()
        (worst, further), *_, (best, nearer) = sorted((cos(acos(a) - acos(b)), b) for b in members)
        said = {option: exercise.check(Answer(option)) for option in exercise.options}
        states(said["routing-object"], a, nearer, best)
        states(said["must-reach"], max(cos(acos(a) + acos(b)) for b in members))
        states(said["might-reach"], nearer, best)
        assert ("wasted" in said["might-reach"].text) == (best < threshold)
        states(said["falls-short"], *((nearer, best) if best < threshold else (further, worst)))
        assert worst < threshold


def test_dimension():
    for exercise in map(EXERCISES["dimension"], (3, 4)):
        size = int(numbers(exercise.question)[0])
        k = int(numbers(exercise.question)[1]) if "the nearest one" not in exercise.question else 1
        was_under_half = False
        for dimension in range(2, 16):
            vectors = cosviz.uniform(50 + size, dimension, exercise.seed).vectors
            rate = 100 - 100 * cosviz.VPTree(vectors[50:]).knn(vectors[:50], k).evaluated.mean() / size
            feedback = exercise.check(Answer(str(dimension)))
            assert numbers(feedback.text)[:2] == pytest.approx([dimension, rate], abs=0.006)
            assert feedback.kind == ("too high" if was_under_half else "correct" if rate < 50 else "too low")
            was_under_half |= rate < 50


def test_a_rate_that_rises_again_does_not_send_the_student_the_wrong_way():
    exercise = EXERCISES["dimension"](0)
    exercise.rate = {2: 0.9, 3: 0.49, 4: 0.51}.get
    assert "already under half in a lower dimension" in exercise.check(Answer("4")).text
