"""Page 06: exercises that check themselves."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import asdict, replace
from typing import Any

from markupsafe import Markup

from cosviz.drawing.markup import join, tag
from cosviz.explorers.exercises.catalogue import EXERCISES
from cosviz.explorers.exercises.exercise import Answer, Exercise, Feedback
from cosviz.explorers.exercises.searching import DIMENSIONS, Dimension
from cosviz.explorers.exercises.stored_progress import LONGEST_ANSWER, Entry, Logbook
from cosviz.formula import FormulaError
from cosviz.widgets.controls import button, field, note, preset, row, slider
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.exported import section
from cosviz.widgets.formula_box import formula_box, marked
from cosviz.widgets.panel import action
from cosviz.widgets.settings import Choice, Integer, Number, Text

_NAMES = list(EXERCISES)
_SEEDS_EXPORTED = 20
_TRY_AFRESH = "To solve it yourself, press “New numbers”."


class ExercisesExplorer(Explorer):
    """One `exercise` at a time, with numbers that come from `seed`.

    A typed or chosen answer is `answer`; a dragged one is `x`, `y`, `z`, in degrees clockwise from the top.
    Answers stay out of the link, so that a link gives nothing away.
    """

    _name = "exercises"

    seed = Integer(0, "Set of numbers")
    exercise = Choice(_NAMES[0], "Exercise", {name: kind.title for name, kind in EXERCISES.items()})
    answer = Text("", "Your answer", LONGEST_ANSWER, in_link=False)
    x = Number(0, "x, degrees", -180, 180, step=1, unit="°", in_link=False)
    y = Number(0, "y, degrees", -180, 180, step=1, unit="°", in_link=False)
    z = Number(0, "z, degrees", -180, 180, step=1, unit="°", in_link=False)

    def __init__(self, **settings: Any) -> None:
        self._logbook = Logbook()
        self._answering: Exercise | None = None
        self._given: Set[str] = frozenset()
        self._checked: tuple[Answer, Feedback] | None = None
        self._mistake: FormulaError | None = None
        super().__init__(**settings)

    def set(self, **settings: Any) -> None:
        """Change several settings at once. Another exercise brings its own answer, unless one is given."""
        self._given = settings.keys()
        try:
            super().set(**settings)
        finally:
            self._given = frozenset()

    def check(self) -> tuple[bool, str]:
        """Whether the current answer is right, and the feedback on it."""
        feedback = self._check()
        self.set()  # redraws
        return feedback.is_correct, feedback.text

    @property
    def result(self) -> dict[str, float]:
        """Mult's lower and upper bound for the similarities at hand; for "dimension", the pruning rate."""
        return self._current.numbers(self._answer_given)

    @property
    def code(self) -> str:
        return self._current.code(self._answer_given)

    @property
    def _current(self) -> Exercise:
        return self._memo("exercise", lambda name, seed: EXERCISES[name](seed), self.exercise, self.seed)

    @property
    def _entry(self) -> Entry:
        return self._logbook.entry(self.seed, self.exercise)

    @property
    def _answer_given(self) -> Answer:
        dragged = {letter: getattr(self, letter) for letter in self._current.movable}
        return replace(self._current.start, text="" if dragged else self.answer, **dragged)

    def _settle(self, changed: Set[str]) -> None:
        self._mistake = None
        if self._answering is not self._current:
            self._answering, self._checked = self._current, None
            self._put(self._entry.answer or self._current.start, keep=self._given)

    def _put(self, answer: Answer, keep: Set[str] = frozenset()) -> None:
        for name, value in zip(("answer", "x", "y", "z"), asdict(answer).values(), strict=True):
            if name not in keep:
                setattr(self, name, value)

    def _export_states(self) -> Iterator[dict[str, Any]]:
        """No setting builds the trees of "dimension", so this asks for them itself."""
        for exercise in map(Dimension, range(_SEEDS_EXPORTED)):
            for dimension in DIMENSIONS:
                exercise.rate(dimension)
        yield from ()

    def _remembered(self) -> Any:
        return self._logbook.news()

    def _recall(self, remembered: Any) -> None:
        try:
            self._logbook.merge(remembered)
        finally:
            if self._entry.answer and self._answer_given == self._current.start:
                self._put(self._entry.answer)

    @action
    def _set(self, texts: Mapping[str, str]) -> dict[str, Any]:  # type: ignore[override]
        super()._set(texts)
        return self._submit() if "answer" in texts and self.answer.strip() else {}

    @action
    def _submit(self) -> dict[str, Any]:
        """Unlike a bad setting, an answer that cannot be read stays in its box, to be mended."""
        try:
            self._check()
        except ValueError as error:
            self._mistake = error if isinstance(error, FormulaError) and self.answer else None
            return {"problem": str(error)}
        return {}

    def _check(self) -> Feedback:
        answer = self._answer_given
        if self._current.prompt and not answer.text.strip():
            raise ValueError("Type an answer first.")
        feedback = self._current.check(answer)
        self._checked = answer, feedback
        if feedback.is_correct or not self._entry.solved:
            is_solved = self._entry.solved or (feedback.is_correct and not self._entry.seen)
            self._logbook.write(self.seed, self.exercise, answer=answer, solved=is_solved)
        return feedback

    @action
    def _reveal(self, what: str) -> None:
        if what in ("hint", "solution"):
            self._logbook.write(self.seed, self.exercise, **{what: True})

    @action
    def _use_solution(self) -> None:
        if not self._entry.solved:
            self._logbook.write(self.seed, self.exercise, seen=True)
        self._put(self._current.solution()[0])
        self._check()

    def _body(self) -> Markup:
        exercise, entry = self._current, self._entry
        number = _NAMES.index(exercise.name) + 1
        solution = entry.solution and self._solution()
        drawn = exercise.picture(self._answer_given, entry.solved or entry.solution)
        figure = self._figure(
            "exercise",
            f"Drag {', '.join(exercise.movable)}" if exercise.movable else "In a picture",
            self._picture("exercise", drawn.picture),
            drawn.caption,
            lambda: drawn.numbers,
            saved_as=f"Exercise {number}. {exercise.question}",
        )
        question = tag(
            "div.cv-question",
            tag("b", f"{number}. {exercise.title}"),
            tag("p.cosviz-question", exercise.question),
            aria_live="polite",
        )
        answering = tag(
            "div.cv-stack",
            self._inputs(),
            self._buttons(),
            self._feedback(),
            entry.hint and tag("p.cv-help.cosviz-hint", tag("b", "Hint. "), exercise.hint),
            solution,
        )
        return join(self._contents(), tag("div.cv-exercise", question, figure, answering))

    @section
    def _solution(self) -> Markup:
        steps = self._memo("solution", lambda exercise: exercise.solution()[1], self._current)
        return tag(
            "div.cv-help.cosviz-solution",
            tag("b", "Worked solution"),
            tag("ol", (tag("li", step) for step in steps)),
            button("Put this answer in", "use_solution"),
        )

    def _contents(self) -> Markup:
        entries = [self._logbook.entry(self.seed, name) for name in _NAMES]
        tabs = (
            button(
                place + 1,
                "set",
                {"exercise": kind.name},
                aria_label=f"{place + 1}. {kind.title}"
                + ", solved" * entry.solved
                + ", seen" * entry.is_only_seen,
                title=kind.title,
                aria_pressed=str(kind.name == self.exercise).lower(),
                data_solved=entry.solved,
                data_seen=entry.is_only_seen,
            )
            for place, (kind, entry) in enumerate(zip(EXERCISES.values(), entries, strict=True))
        )
        solved, seen = sum(entry.solved for entry in entries), sum(entry.is_only_seen for entry in entries)
        return tag(
            "div.cv-row.cv-contents",
            tag("div.cv-switch", tabs, role="group", aria_label="Exercises"),
            tag(
                "span.cv-label",
                tag("span.cosviz-solved", f"{solved} of {len(entries)} solved"),
                seen > 0 and (", ", tag("span.cosviz-seen", f"{seen} seen")),
            ),
            field(self, "seed"),
            preset("New numbers", seed=(self.seed + 1) % 2**31),
        )

    def _inputs(self) -> Markup:
        exercise = self._current
        if exercise.movable:
            return join(slider(self, letter) for letter in exercise.movable)
        if exercise.options:
            options = (
                preset(words, chosen=key == self.answer, answer=key)
                for key, words in exercise.options.items()
            )
            return tag("div.cv-options", options, role="group", aria_label="Answers")
        return formula_box(self, "answer", self._mistake, placeholder=exercise.prompt)

    def _buttons(self) -> Markup:
        following = _NAMES[(_NAMES.index(self.exercise) + 1) % len(_NAMES)]
        return row(
            not self._current.options and button("Check", "submit", primary=True),
            button("Hint", "reveal", "hint"),
            button("Worked solution", "reveal", "solution"),
            button("Next →", "set", {"exercise": following}),
        )

    def _feedback(self) -> Markup:
        feedback = self._checked[1] if self._checked and self._checked[0] == self._answer_given else None
        if feedback and feedback.is_correct and self._entry.is_only_seen:
            said = note(tag("b.cosviz-verdict", "Seen, not solved. "), feedback.text, " ", _TRY_AFRESH)
        elif feedback:
            verdict = tag("b.cosviz-verdict", "Right. " if feedback.is_correct else "Not yet. ")
            said = note(verdict, feedback.text, kind="good" if feedback.is_correct else "warning")
        elif self._entry.is_only_seen:
            said = note("You have seen this one’s answer. ", _TRY_AFRESH)
        elif self._entry.solved:
            said = note("You have solved this one. “New numbers” poses all of them afresh.")
        elif self._current.movable:
            said = note("Drag in the picture or use the arrow keys, then press Check.")
        else:
            said = note(
                "Choose an answer." if self._current.options else "Type your answer, then press Enter."
            )
        return tag("div.cv-stack.cosviz-feedback", marked(self._mistake), said)
