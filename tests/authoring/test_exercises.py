"""A teacher's own exercises, in the explorer."""

import numpy as np
import plotly.graph_objects as go
import pytest

import cosviz
from cosviz.authoring import Chart, Question, exercise
from cosviz.explorers import ExercisesExplorer


@exercise("The most it can be", hint="Subtract the angles.")
def most(pick):
    a, b = pick([0.6, 0.8]), pick(np.array([0.3, 0.5]))
    return Question(f"a = {a} and b = {b}. At most?", answer=cosviz.upper(a, b), solution="Use <b>Mult</b>.")


@exercise("Hers")
def triangle(pick):
    options, feedback = ["<i>yes</i>", "no"], {"no": "Think again."}
    return Question("Is a < b?", "<i>yes</i>", options=options, feedback=feedback, picture=Chart())


def asking(*arguments, **options):
    return ExercisesExplorer(exercises=[exercise("T")(lambda pick: Question("?", *arguments, **options))])


def checked(explorer, answer):
    explorer.answer = answer
    return explorer.check()


def test_hers_stand_among_a_chosen_few_of_ours():
    explorer = ExercisesExplorer(exercises=["triangle", most], exercise="most")
    a, b = (float(explorer._current.question.split()[at].rstrip(".")) for at in (2, 6))
    right = np.cos(np.arccos(a) - np.arccos(b))
    assert checked(explorer, f"{right - 0.011:.2f}")[0] is False
    assert checked(explorer, f"{right:.2f}") == (True, "Use <b>Mult</b>.")
    view = explorer._whole_view()
    assert all(words in view for words in ("2. The most it can be", "1 of 2 solved", "&lt;b&gt;Mult"))
    with pytest.raises(ValueError, match="one of triangle, most, not 'least'"):
        explorer.exercise = "least"


def test_a_seed_gives_the_same_numbers_and_new_numbers_others():
    explorer, seen = ExercisesExplorer(exercises=[most, triangle]), []
    for _ in range(12):
        seen.append(explorer._current.question)
        assert ExercisesExplorer(exercises=[most], seed=explorer.seed)._current.question == seen[-1]
        explorer._new_numbers()
        assert explorer._current.question != seen[-1]
    assert len(set(seen)) == 4


def test_her_names_never_collide():
    hers = ExercisesExplorer(exercises=[triangle])
    assert checked(hers, "no") == (False, "Think again.")
    assert checked(hers, "<i>yes</i>")[0]
    assert "<i>" not in hers._whole_view()
    stored = hers._remembered()
    another = exercise("Next week's")(triangle.ask)
    for listed, solved in ((["triangle"], 0), ([another], 0), (["triangle", triangle], 1)):
        explorer = ExercisesExplorer(exercises=listed)
        explorer._open({}, stored)
        assert f"{solved} of {len(listed)} solved" in explorer._view()
    explorer.exercise = "own-triangle"
    assert explorer.answer == "<i>yes</i>"


@pytest.mark.parametrize(
    ("answer", "within", "right", "wrong"),
    [
        (0.25, 0.005, ["0,25", "1/4", " .255"], ["0.256", "-0.25"]),
        (1500, 0, ["1500", "1,500", "1 500"], ["1.5", "1501"]),
        (97, 0.5, ["97°", "60° + 37°", "97 degrees"], ["cos(97°)"]),
        (1 / 3e9, 1e-15, ["1/3e9"], ["0"]),
        (1 / 3, 0, ["1/3"], ["0.333"]),
    ],
)
def test_numbers_as_people_type_them(answer, within, right, wrong):
    explorer = asking(answer, within=within)
    assert [text for text in (*right, *wrong) if checked(explorer, text)[0]] == right
    explorer._use_solution()
    assert explorer.check()[0]


def test_numbers_can_be_options():
    explorer = asking(np.float64(-0.5), options=np.array([-0.5, 0, 0.5]))
    assert checked(explorer, "0.5") == (False, "It is not “0.5”.")
    explorer._use_solution()
    assert explorer.check()[0]
    assert ">−0.5<" in explorer._view()


def test_the_key_has_what_the_worksheet_lacks():
    def picture(is_revealed):
        return go.Figure(go.Bar(y=[1]), {"title": "given away" if is_revealed else "kept"})

    explorer = asking(0.123, solution=["First this.", "Then that."], picture=picture)
    for explorer.sheet, is_key in (("worksheet", False), ("key", True)):
        shown = explorer._whole_view() + "".join(explorer._parts.values())
        assert [words in shown for words in ("0.123", "Then that.", "given away")] == [is_key] * 3


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: asking("yes"), "must be a finite number"),
        (lambda: asking(np.nan), "must be a finite number"),
        (lambda: asking("c", options=["a", "b"]), "none of the options"),
        (lambda: asking("a", options=["a", "a"]), "two or more different"),
        (lambda: asking(1, within=-1), "0 or more"),
        (lambda: asking(1, picture="a.png"), "one of the kit’s"),
        (lambda: exercise(lambda pick: None), "needs a title"),
        (lambda: ExercisesExplorer(exercises=[exercise("T")(lambda pick: 3)]), "must return a Question"),
        (lambda: ExercisesExplorer(exercises=[most.ask]), "with @exercise"),
        (lambda: ExercisesExplorer(exercises=["triangel"]), "one of positive"),
        (lambda: ExercisesExplorer(exercises=[most, most]), "two exercises are called most"),
        (lambda: ExercisesExplorer(exercises=[]), "at least one"),
    ],
)
def test_a_mistake_is_named(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_a_set_that_cannot_be_posed_is_refused_and_passed_over():
    @exercise("Fragile")
    def fragile(pick):
        return Question("?", 1 / pick([1, 2, 0]))

    explorer, refusals = ExercisesExplorer(exercises=["least", fragile]), []
    for seed in range(9):
        try:
            explorer.seed = seed
        except ValueError as error:
            refusals.append(str(error))
        assert "0 of 2" in explorer._view()
    assert refusals
    assert all("fragile, line" in words and "ZeroDivisionError" in words for words in refusals)
    for _ in range(6):
        explorer._new_numbers()
