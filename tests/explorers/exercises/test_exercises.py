"""Every exercise under many seeds, against trigonometry that does not come from the core."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

import cosviz
from cosviz.authoring.exercises import Answer
from cosviz.drawing.markup import join
from cosviz.explorers.exercises.catalogue import EXERCISES
from tests.explorers.exercises.by_hand import acos, cos, numbers

SEEDS = range(60)


def posed(name, seeds=SEEDS):
    return (EXERCISES[name](seed) for seed in seeds)


def kind(exercise, text="", **angles):
    return exercise.check(replace(exercise.start, text=str(text), **angles)).kind


@pytest.mark.parametrize("name", EXERCISES)
def test_the_worked_solution_passes_and_the_start_does_not(name):
    questions = set()
    for exercise in posed(name, range(5 if name == "dimension" else 150)):
        answer, steps = exercise.solution()
        assert exercise.check(answer).is_correct
        assert len(steps) >= 3
        assert max(abs(answer.x), abs(answer.y), abs(answer.z)) <= 180
        if exercise.movable:
            assert not exercise.check(exercise.start).is_correct
            assert all(
                getattr(answer, held) == getattr(exercise.start, held)
                for held in set("xyz") - set(exercise.movable)
            )
        questions.add((exercise.question, *exercise.options))
    assert len(questions) >= 4
    for is_revealed in (False, True):
        picture = exercise.picture(answer, is_revealed)
        header, rows = picture.numbers
        assert {len(row) for row in rows} == {len(header)}
        assert "nan" not in join(picture.picture)
    scope = {}
    exec(exercise.code(answer), scope)
    assert scope["result"] == exercise.numbers(answer)


def test_a_link_keeps_its_numbers():
    assert EXERCISES["positive"](0).question.startswith("x lies 47° from z.")
    assert EXERCISES["candidates"](0).points == {"A": 0.09, "B": 0.74, "C": 0.4, "D": 0.91, "E": -0.45}


def test_positive():
    for exercise in posed("positive"):
        room = 90 + exercise.start.x
        right = (
            [y for y in range(-180, 181, 1) if kind(exercise, y=y) == "correct"]
            if exercise.seed < 5
            else None
        )
        assert right is None or {room - abs(y) for y in right} == {1, 2, 3, 4, 5}
        assert kind(exercise, y=room) == "zero"
        assert kind(exercise, y=5) == "too safe"
        assert kind(exercise, y=-room - 10) == "only as drawn"
        assert kind(exercise, y=room + 10) == "too far"
        assert (
            f"{cos(100):.3f}".replace("-", "−") in exercise.check(replace(exercise.start, y=room + 10)).text
        )


def test_least():
    for exercise in posed("least"):
        a, b = numbers(exercise.question)
        least = cos(acos(a) + acos(b))
        typical = {
            "is the most": cos(acos(a) - acos(b)),
            "is ab,": a * b,
            "is a + b − 1": a + b - 1,
            "leaving out the square root": a * b - (1 - a * a) * (1 - b * b),
            "a and b are squared": a * b - math.sqrt((1 - a) * (1 - b)),
            "Euclidean": 1 - (math.sqrt(2 - 2 * a) + math.sqrt(2 - 2 * b)) ** 2 / 2,
            "no similarity": acos(least),
        }
        for words, value in typical.items():
            feedback = exercise.check(Answer(f"{value:.2f}"))
            assert words in feedback.text
            assert not feedback.is_correct
        worked = f"{a}*{b} - sqrt((1-{a}^2)(1-{b}^2))"
        in_degrees = f"cos({acos(a):.1f}° + {acos(b):.1f}°)"
        for text in (f"{least:.2f}", worked, in_degrees, f"sim(x,y) ≥ {least}"):
            assert kind(exercise, text) == kind(exercise, text.replace(".", ",")) == "correct"


def test_correlation_against_data():
    z, across = np.linalg.qr(np.random.default_rng(0).normal(size=(30, 3)) * [0, 1, 1] + [1, 0, 0])[0].T[1:]
    for exercise in posed("correlation", range(20)):
        [a], b = numbers(exercise.question), float(exercise.solution()[0].text)
        for step, is_positive in ((0.002, True), (-0.002, False)):
            x, y = (r * z + side * math.sqrt(1 - r * r) * across for r, side in ((a, 1), (b + step, -1)))
            assert np.corrcoef([x, z, y])[[0, 1], [1, 2]] == pytest.approx([a, b + step])
            assert (np.corrcoef(x, y)[0, 1] > 0) == is_positive
        for slip, at in ((0, 0.1), (1 - a, 1 - a)):
            said = numbers(exercise.check(Answer(f"{slip:.2f}")).text)[-1]
            assert 0 > said == pytest.approx(cos(acos(a) + acos(at)), abs=1e-3)
        assert "Take the root" in exercise.check(Answer(f"{1 - a * a:.2f}")).text


def test_tight():
    for exercise in posed("tight"):
        x, y = exercise.start.x, round(acos(exercise.b))
        small, large = sorted((y, -y), key=lambda y: cos(x - y))
        right, wrong = (small, large) if "as small as" in exercise.question else (large, small)
        assert (kind(exercise, y=right), kind(exercise, y=wrong)) == ("correct", "other side")
        assert "towards z" in exercise.check(replace(exercise.start, y=y + 9)).text
        assert "away from z" in exercise.check(replace(exercise.start, y=y - 9)).text


def test_apart():
    for exercise in posed("apart"):
        needed = math.ceil(acos(exercise.most) - 1e-9)
        assert kind(exercise, x=0, y=needed) == kind(exercise, x=-needed, y=0) == "correct"
        assert kind(exercise, x=0, y=needed - 1) == "too close"
        assert kind(exercise, x=-88, y=88) == "only as drawn"
        assert kind(exercise, x=-120, y=150) == "both far"


def test_triangle():
    typical = {
        "correct": (120, -120, 180),
        "too little": (-20, 20, 0),
        "equal vectors": (10, 80, 10),
        "opposite": (-90, 90, 20),
        "other detour": (0, 60, -60),
        "z outside": (-60, 60, 180),
    }
    for exercise in posed("triangle"):
        for expected, (x, y, z) in typical.items():
            assert kind(exercise, x=x, y=y, z=z) == expected
    assert "further apart" in exercise.check(Answer(x=-20, y=20)).text
    assert "closer together" in exercise.check(Answer(x=-85, y=85)).text
    assert "middle" in exercise.check(Answer(x=-5, y=100)).text
    for x, y, z in np.random.default_rng(0).integers(-180, 181, (200, 3)).tolist():
        excess = cos(x - z) + cos(z - y) - cos(x - y) - 1
        assert (kind(exercise, x=x, y=y, z=z) == "correct") == (excess >= exercise.margin)


def test_valid_against_random_vectors():
    x, y, z = np.random.default_rng(0).normal(size=(3, 20_000, 2))
    a, b, actual = cosviz.similarity(x, z), cosviz.similarity(z, y), cosviz.similarity(x, y)
    holds = {}
    for exercise in posed("valid"):
        for formula in exercise.options.keys() - holds.keys():
            holds[formula] = bool(np.all(cosviz.parse_bound(formula).lower(a, b) <= actual + 1e-7))
            feedback = exercise.check(Answer(formula))
            assert feedback.is_correct == holds[formula]
            if not feedback.is_correct:
                at_a, at_b, *_, said = map(float, re.findall(r"-?\d+\.?\d*", feedback.text.replace("−", "-")))
                assert said == pytest.approx(cos(acos(at_a) + acos(at_b)), abs=1e-3)
        assert sum(holds[formula] for formula in exercise.options) == 1
    assert len(holds) == 12


def test_mirror():
    for exercise in posed("mirror", range(16)):
        given, flipped = exercise.given, exercise.given.replace("b", "(-b)")
        assert kind(exercise, f"-({flipped})") == "correct"
        assert kind(exercise, f"sim(x,y) <= -({flipped})") == "correct"
        assert kind(exercise, given) == "unchanged"
        assert kind(exercise, flipped) == kind(exercise, exercise.halfway) == "only b"
        assert kind(exercise, f"-({given})") == "only the sign"
        assert kind(exercise, "cos(acos a - acos b)") == "tight"
        assert kind(exercise, "1") == "other formula"
        assert kind(exercise, "sqrt(-a)") == kind(exercise, "1/(a-a)") == "no value"


def test_candidates():
    for exercise in posed("candidates"):
        offsets = {letter: acos(b) - acos(exercise.a) for letter, b in exercise.points.items()}
        needed = "".join(
            letter for letter, offset in offsets.items() if abs(offset) <= acos(exercise.threshold)
        )
        assert len(needed) in (2, 3)
        assert kind(exercise, " and ".join(needed.lower())) == "correct"
        assert kind(exercise, needed[1:]) == kind(exercise, "none") == "loses one"
        assert f"{needed[0]} can be" in exercise.check(Answer(needed[1:])).text
        assert kind(exercise, f"{needed}, {min(offsets, key=offsets.get)}") == "too near z"
        assert kind(exercise, f"{needed}, {max(offsets, key=offsets.get)}") == "too far from z"


def test_skip():
    seen = set()
    for exercise in posed("skip", range(150)):
        threshold, lo, hi, a = numbers(exercise.question)
        best = np.cos(np.arccos(np.linspace(lo, hi, 99)) - math.acos(a))
        seen.add(may_skip := bool(best.max() < threshold))
        right = [option for option in exercise.options if kind(exercise, option) == "correct"]
        assert right == ["falls-short" if may_skip else "might-reach"]
    assert seen == {True, False}


def test_dimension():
    for exercise in posed("dimension", range(3)):
        right = int(exercise.solution()[0].text)
        assert [kind(exercise, right + step) for step in (-1, 0, 1)] == ["too low", "correct", "too high"]
        for dimension, is_under_half in ((right - 1, False), (right, True)):
            vectors = cosviz.uniform(50 + exercise.size, dimension, exercise.seed).vectors
            evaluated = cosviz.VPTree(vectors[50:]).knn(vectors[:50], exercise.k).evaluated
            assert (evaluated.mean() > exercise.size / 2) == is_under_half


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("least", "about half", "not known"),
        ("least", "ab", "a number is asked for"),
        ("valid", "a", "Choose one"),
        ("mirror", "2ab +", "is missing"),
        ("mirror", "sim(x,y) >= ab", "an upper bound is asked for"),
        ("candidates", "F", "letters from A to E"),
        ("dimension", "7.5", "whole number from 2 to 20"),
        ("dimension", "1e9", "whole number from 2 to 20"),
    ],
)
def test_what_cannot_be_read_is_not_marked(name, text, words):
    with pytest.raises(ValueError, match=words):
        EXERCISES[name](0).check(Answer(text))
