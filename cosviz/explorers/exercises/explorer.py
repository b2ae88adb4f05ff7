"""Page 06: exercises that check themselves."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from markupsafe import Markup
from traitlets import default

from cosviz.authoring.exercises import NO_CODE, Answer, Exercise, Feedback
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures.style import plain, written
from cosviz.explorers.exercises.catalogue import EXERCISES, by_name, stored_name
from cosviz.explorers.exercises.searching import DIMENSIONS, Dimension
from cosviz.explorers.exercises.sheet import Item, draw_sheet, pose_items
from cosviz.explorers.exercises.stored_progress import LONGEST_ANSWER, SEEDS, Entry, Logbook
from cosviz.formula import FormulaError
from cosviz.widgets.controls import button, field, note, preset, row, select, slider
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.exported import section
from cosviz.widgets.formula_box import formula_box, marked
from cosviz.widgets.panel import action
from cosviz.widgets.pictures import numbers_behind
from cosviz.widgets.settings import Choice, Integer, Number, Setting, Text

_SEEDS_EXPORTED = 20
_SEEDS_LOOKED_AT = 40
_SHEETS = {"none": "One at a time", "worksheet": "Worksheet", "key": "Key"}
_TRY_AFRESH = "To solve it yourself, press “New numbers”."


class _Chosen(Setting[str]):
    """The name of one of this explorer's exercises."""

    def validate(self, owner: Any, value: Any) -> str:
        if not isinstance(value, str) or value not in owner._kinds:
            raise self.refuse(value, f"one of {', '.join(owner._kinds)}")
        return value


class ExercisesExplorer(Explorer):
    """One `exercise` at a time, with numbers that come from `seed`; or all of them, as a `sheet` to print.

    `exercises` lists names of ours, and any made with `authoring.exercise`.
    A typed or chosen answer is `answer`; a dragged one is `x`, `y`, `z`, in degrees clockwise from the top.
    Answers stay out of the link, so that a link gives nothing away.
    """

    _name = "exercises"

    seed = Integer(0, "Set of numbers")
    exercise = _Chosen(next(iter(EXERCISES)), "Exercise")
    sheet = Choice("none", "Show", _SHEETS)
    answer = Text("", "Your answer", LONGEST_ANSWER, in_link=False)
    x = Number(0, "x, degrees", -180, 180, step=1, unit="°", in_link=False)
    y = Number(0, "y, degrees", -180, 180, step=1, unit="°", in_link=False)
    z = Number(0, "z, degrees", -180, 180, step=1, unit="°", in_link=False)

    def __init__(self, *, exercises: Iterable[Any] = tuple(EXERCISES), **settings: Any) -> None:
        self._kinds = by_name(exercises)
        self._logbook = Logbook()
        self._answering: Exercise | None = None
        self._checked: tuple[Answer, Feedback] | None = None
        self._mistake: FormulaError | None = None
        self._may_resume = True
        super().__init__(**settings)

    @default("exercise")
    def _first_exercise(self) -> str:
        return next(iter(self._kinds))

    def check(self) -> tuple[bool, str]:
        """Whether the current answer is right, and the feedback on it."""
        feedback = self._check()
        self.set()  # redraws
        return feedback.is_correct, plain(feedback.text)

    @property
    def result(self) -> dict[str, float]:
        """Mult's two bounds for the similarities at hand, if any; for "dimension", the pruning rate."""
        return self._current.numbers(self._answer_given)

    @property
    def code(self) -> str:
        return self._current.code(self._answer_given)

    @property
    def _current(self) -> Exercise:
        return self._memo("exercise", lambda kind, seed: kind(seed), self._kinds[self.exercise], self.seed)

    @property
    def _keys(self) -> dict[str, str]:
        """What each exercise is called in the logbook, which all explorers share."""
        own = "" if self._identity["name"] == self._name else f"{self._identity['name']}/"
        return {name: own + stored_name(kind) for name, kind in self._kinds.items()}

    @property
    def _entry(self) -> Entry:
        return self._logbook.entry(self.seed, self._keys[self.exercise])

    def _write(self, **fields: Any) -> None:
        self._logbook.write(self.seed, self._keys[self.exercise], **fields)

    @property
    def _answer_given(self) -> Answer:
        exercise = self._current
        dragged = {letter: getattr(self, letter) for letter in exercise.movable}
        return replace(exercise.start, text="" if dragged else self.answer, **dragged)

    def _settle(self, changed: Set[str]) -> None:
        """Another exercise brings its own answer, unless one is given."""
        self._mistake = None
        self._may_resume &= "seed" not in self._named
        self._items()  # an exercise that cannot be posed refuses the change
        if self._answering is not self._current:
            self._answering, self._checked = self._current, None
            self._put(self._entry.answer or self._current.start, keep=self._named)

    def _put(self, answer: Answer, keep: Set[str] = frozenset()) -> None:
        for name, value in zip(("answer", "x", "y", "z"), asdict(answer).values(), strict=True):
            if name not in keep:
                setattr(self, name, value)

    def _export_states(self) -> Iterator[dict[str, Any]]:
        """No setting builds the trees of "dimension", so this asks for them itself."""
        for seed in range(_SEEDS_EXPORTED) if Dimension in self._kinds.values() else ():
            for dimension in DIMENSIONS:
                Dimension(seed).rate(dimension)
            yield {"exercise": Dimension.name, "seed": seed}

    @action
    def _open(
        self, parameters: Mapping[str, str], remembered: Any, pinned: Sequence[str] = ()
    ) -> dict[str, Any]:
        """Unless the notebook or the link has chosen, go back to the set that was last worked on."""
        reply = super()._open(parameters, remembered, pinned)
        if self._may_resume and not parameters.keys() & self._link().keys():
            with suppress(ValueError):
                self.set(seed=self._last_seed())
        self._may_resume = False
        return reply

    def _last_seed(self) -> int:
        return [self.seed, *self._logbook.seeds(list(self._keys.values()))][-1]

    def _link(self) -> dict[str, str | None]:
        """A reload must stay in this set."""
        return super()._link() | ({} if self._last_seed() == self.seed else {"seed": str(self.seed)})

    @action
    def _new_numbers(self) -> None:
        """A seed keeps its questions for good, so those that would repeat one are passed over."""
        kind, others = self._kinds[self.exercise], [item.exercise for item in self._items()]
        done = []
        for seed in (self.seed, *self._logbook.seeds([self._keys[self.exercise]])):
            with suppress(ValueError):
                done.append(kind(seed).gist)
        repeats = {}
        for seed in (each % SEEDS for each in range(self.seed + 1, self.seed + _SEEDS_LOOKED_AT)):
            with suppress(ValueError):
                gist, same = kind(seed).gist, sum(type(each)(seed).gist == each.gist for each in others)
                repeats[seed] = gist == done[0], same, gist in done
                if not any(repeats[seed]):
                    break
        self.set(seed=min(repeats, key=repeats.__getitem__, default=(self.seed + 1) % SEEDS))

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
            return {"problem": str(error), "offer": getattr(error, "offer", None)}
        return {}

    def _check(self) -> Feedback:
        answer = self._answer_given
        if not (self._current.movable or self._current.options or answer.text.strip()):
            raise ValueError("Type an answer first.")
        feedback = self._current.check(answer)
        if self._current.tried:
            self._write(tried=sorted({*self._current.tried, *self._entry.tried}))
        self._checked = answer, feedback
        if feedback.is_correct or not self._entry.solved:
            is_solved = self._entry.solved or (feedback.is_correct and not self._entry.seen)
            self._write(answer=answer, solved=is_solved)
        return feedback

    @action
    def _reveal(self, what: str) -> None:
        if what in ("hint", "solution"):
            self._write(**{what: True})

    @action
    def _use_solution(self) -> None:
        if not self._entry.solved:
            self._write(seen=True)
        self._put(self._current.solution()[0])
        self._check()

    def _body(self) -> Markup:
        """The worksheet is always there, hidden: a browser's own Print waits for nothing."""
        items, is_shown = self._items(), self.sheet != "none"
        plots = tuple(
            self._picture(f"sheet-{place}", item.figure.picture)
            if hasattr(item.figure.picture, "to_plotly_json")
            else None
            for place, item in enumerate(items)
        )
        paper = tag("div.cv-sheet", self._part("sheet", draw_sheet, items, plots), hidden=not is_shown)
        contents = self._memo(
            "contents", lambda *_: self._contents(), self._logbook.changes, self._identity["name"]
        )
        return join(contents, not is_shown and self._exercise(), paper)

    def _items(self) -> list[Item]:
        return self._memo("items", pose_items, tuple(self._kinds.values()), self.seed, self.sheet == "key")

    def _exercise(self) -> Markup:
        exercise, entry = self._current, self._entry
        exercise.tried = {*exercise.tried, *entry.tried}
        number = list(self._kinds).index(self.exercise) + 1
        solution = entry.solution and self._solution()
        drawn = exercise.picture(self._answer_given, entry.solved or entry.solution)
        figure = drawn.picture is not None and self._figure(
            "exercise",
            f"Drag {', '.join(exercise.movable)}" if exercise.movable else "In a picture",
            drawn.picture,
            written(drawn.caption),
            lambda: drawn.numbers or numbers_behind(drawn.picture),
            saved_as=f"Exercise {number}. {plain(exercise.question)}",
        )
        question = tag(
            "div.cv-question",
            tag("b", f"{number}. {exercise.title}"),
            tag("p.cosviz-question", written(exercise.question)),
            aria_live="polite",
        )
        answering = tag(
            "div.cv-stack",
            self._inputs(),
            self._memo("buttons", self._buttons),
            self._feedback(),
            entry.hint and tag("p.cv-help.cosviz-hint", tag("b", "Hint. "), written(exercise.hint)),
            solution,
        )
        return tag("div.cv-exercise", question, figure, answering, data_no_code=self.code == NO_CODE)

    @section
    def _solution(self) -> Markup:
        answer, steps = self._memo("solution", lambda exercise: exercise.solution(), self._current)
        steps = steps or [f"The answer is {self._current.options.get(answer.text, answer.text)}"]
        return tag(
            "div.cv-help.cosviz-solution",
            tag("b", "Worked solution"),
            tag("ol", (tag("li", written(step)) for step in steps)),
            button("Put this answer in", "use_solution"),
        )

    def _contents(self) -> Markup:
        entries = [self._logbook.entry(self.seed, key) for key in self._keys.values()]
        tabs = (
            button(
                place + 1,
                "set",
                {"exercise": name, "sheet": "none"},
                aria_label=f"{place + 1}. {kind.title}"
                + ", solved" * entry.solved
                + ", seen" * entry.is_only_seen,
                title=kind.title,
                aria_pressed=str(name == self.exercise and self.sheet == "none").lower(),
                data_solved=entry.solved,
                data_seen=entry.is_only_seen,
            )
            for place, ((name, kind), entry) in enumerate(zip(self._kinds.items(), entries, strict=True))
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
            button("New numbers", "new_numbers"),
            select(self, "sheet"),
            self.sheet != "none" and tag("button.cv-primary", "Print", type="button", data_print=True),
        )

    def _inputs(self) -> Markup:
        exercise = self._current
        if exercise.movable:
            return join(slider(self, letter) for letter in exercise.movable)
        if exercise.options:
            options = (
                preset(written(words), chosen=key == self.answer, answer=key)
                for key, words in exercise.options.items()
            )
            return tag("div.cv-options", options, role="group", aria_label="Answers")
        return formula_box(self, "answer", self._mistake, placeholder=exercise.prompt)

    def _buttons(self) -> Markup:
        names = list(self._kinds)
        following = names[(names.index(self.exercise) + 1) % len(names)]
        return row(
            not self._current.options and button("Check", "submit", primary=True),
            bool(self._current.hint) and button("Hint", "reveal", "hint"),
            button("Worked solution", "reveal", "solution"),
            len(names) > 1 and button("Next →", "set", {"exercise": following}),
        )

    def _feedback(self) -> Markup:
        feedback = self._checked[1] if self._checked and self._checked[0] == self._answer_given else None
        entry = self._entry
        if feedback and feedback.is_correct and entry.is_only_seen:
            said = note(
                tag("b.cosviz-verdict", "Seen, not solved. "), written(feedback.text), " ", _TRY_AFRESH
            )
        elif feedback:
            verdict = tag("b.cosviz-verdict", "Right. " if feedback.is_correct else "Not yet. ")
            said = note(verdict, written(feedback.text), kind="good" if feedback.is_correct else "warning")
        elif entry.is_only_seen:
            said = note("You have seen this one’s answer. ", _TRY_AFRESH)
        elif entry.solved:
            said = note("You have solved this one. “New numbers” poses all of them afresh.")
        elif self._current.movable:
            said = note("Drag in the picture or use the arrow keys, then press Check.")
        else:
            said = note(
                "Choose an answer." if self._current.options else "Type your answer, then press Enter."
            )
        return tag("div.cv-stack.cosviz-feedback", marked(self._mistake), said)
