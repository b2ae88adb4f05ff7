"""A set of exercises on paper: the worksheet, or its key."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from cosviz.authoring.exercises import Answer, Exercise, Figure
from cosviz.drawing.markup import join, short, tag
from cosviz.drawing.pictures.style import written

_DRAWING = "Where it says to drag, draw the new place, and give its angle clockwise from the top."
# Marks by which a script finds the live exercise.
_HOOK = re.compile(r'(?<= class=")[^"]*')


class Item(NamedTuple):
    """`answer` is None on a worksheet."""

    exercise: Exercise
    figure: Figure
    answer: Answer | None = None
    steps: Sequence[str] = ()


def pose_items(kinds: Sequence[type[Exercise]], seed: int, is_key: bool) -> list[Item]:
    """Posed afresh, so that nothing of a student's work shows."""
    posed = [kind(seed) for kind in kinds]
    if not is_key:
        return [Item(each, each.picture(each.start, False)) for each in posed]
    solved = [(each, *each.solution()) for each in posed]
    return [Item(each, each.picture(answer, True), answer, steps) for each, answer, steps in solved]


def draw_sheet(listed: Sequence[Item], plots: Sequence[Markup | None]) -> Markup:
    """`plots` has the place of each picture that plotly draws."""
    is_key, seed = listed[0].answer is not None, listed[0].exercise.seed
    return join(
        tag(
            "div.cv-row",
            tag("b", f"{'Key' if is_key else 'Worksheet'}, set {seed}"),
            not is_key and tag("span.cv-blank", "Name"),
        ),
        not is_key and any(item.exercise.movable for item in listed) and tag("p.cv-muted", _DRAWING),
        (_item(number, *both) for number, both in enumerate(zip(listed, plots, strict=True), 1)),
    )


def _item(number: int, item: Item, plot: Markup | None) -> Markup:
    exercise, figure = item.exercise, item.figure
    drawing = plot or _HOOK.sub(lambda at: re.sub(r"cosviz-\S+", "", at[0]), join(figure.picture))
    words = (
        tag("b", f"{number}. {exercise.title}"),
        tag("p", written(exercise.question)),
        (
            tag("p", "☒ " if item.answer and item.answer.text == key else "☐ ", written(option))
            for key, option in exercise.options.items()
        ),
        not exercise.options and _answer(exercise, item.answer),
        bool(item.steps) and tag("ol", (tag("li", written(step)) for step in item.steps)),
    )
    picture = drawing and tag("div", Markup(drawing), tag("p.cv-muted", written(figure.caption)))
    return tag("section", tag("div.cv-stack", words), picture)


def _answer(exercise: Exercise, answer: Answer | None) -> Markup:
    if answer is None:
        blanks = [f"{letter} at" for letter in exercise.movable] or ["Answer"]
        return tag("div.cv-row", (tag("span.cv-blank", words) for words in blanks))
    angles = ", ".join(f"{letter} at {short(getattr(answer, letter))}°" for letter in exercise.movable)
    return tag("p", tag("b", f"One right answer: {angles}" if angles else f"Answer: {answer.text}"))
