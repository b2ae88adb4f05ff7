"""An exercise: a question made from a seed, a check, and a picture. `exercise` makes one of a function."""

import math
import random
import re
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any, ClassVar, NamedTuple, TypeVar

from cosviz.bounds import lower, upper
from cosviz.drawing.markup import short, with_minus
from cosviz.drawing.pictures import Picture
from cosviz.formula import parse_number
from cosviz.widgets.typed_numbers import as_grouped

Option = TypeVar("Option")

NO_CODE = "result = {}"


@dataclass(frozen=True)
class Question:
    """A number to type, which is right `within` that much of `answer`, or else a choice among `options`.

    `options` are a list, or map short names to their words. `solution` is a sentence or a list of steps.
    `feedback` maps answers to what is said to them, or is a function of a wrong answer. `picture` is one of
    the kit's or plotly's, or a function that makes one and is told whether the answer may show.
    `known` are a sim(x,z) and a sim(z,y), whose bounds are then the explorer's `result`.
    """

    text: str
    answer: Any
    _: KW_ONLY
    within: float = 0.005
    solution: str | Sequence[str] = ()
    options: Sequence[Any] | Mapping[Any, str] = ()
    feedback: Mapping[Any, str] | Callable[[Any], str | None] = field(default_factory=dict)
    picture: Any = None
    caption: str = ""
    known: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise ValueError(f"a question starts with its text, not with {self.text!r}")
        if len(self.options):
            if isinstance(self.options, str) or len(set(self.options)) < max(len(self.options), 2):
                raise ValueError(f"options must be two or more different ones, not {self.options!r}")
            if self.answer not in self.options:
                raise ValueError(f"the answer {self.answer!r} is none of the options {list(self.options)!r}")
        elif isinstance(self.answer, str | bool) or not math.isfinite(self.answer):
            raise ValueError(f"without options, the answer must be a finite number, not {self.answer!r}")
        if not self.within >= 0:
            raise ValueError(f"within must be 0 or more, not {self.within!r}")


def exercise(title: str, *, hint: str = "") -> Callable[[Callable[..., Question]], "type[Exercise]"]:
    """Turn a function that returns a `Question` into an exercise for `ExercisesExplorer`.

    The function gets `pick`. `pick(options)` gives one of them, and for one seed always the same.
    """
    if not isinstance(title, str):
        raise ValueError('exercise needs a title first, as in @exercise("The most it can be")')

    def make(function: Callable[..., Question]) -> type[Exercise]:
        members = {"name": function.__name__, "title": title, "hint": hint, "ask": staticmethod(function)}
        return type(function.__name__, (_Asked,), {**members, "__module__": function.__module__})

    return make


@dataclass(frozen=True)
class Answer:
    """What was typed or chosen, and where x, y and z point, in degrees clockwise from straight up."""

    text: str = ""
    x: float = 0
    y: float = 0
    z: float = 0

    def number(self) -> float:
        """The text as a number or a calculation. Unless it has a min or max, a comma is a decimal point.

        Outside a function, ° is only the unit: 60° + 37° is 97.
        """
        text = (
            self.text
            if re.search("cos|sin|tan", self.text, re.I)
            else re.sub("[°º˚]|deg(rees)?", "", self.text)
        )
        return parse_number(text if re.search("min|max", text, re.I) else re.sub(r",(?=\d)", ".", text))


@dataclass(frozen=True)
class Feedback:
    """`kind` is "correct", or names the mistake."""

    kind: str
    text: str

    @property
    def is_correct(self) -> bool:
        return self.kind == "correct"


class Figure(NamedTuple):
    """What the kit draws, with the header and rows that are saved in place of its own `numbers`."""

    picture: Any
    caption: str
    numbers: tuple[Sequence[str], Sequence[Sequence[Any]]] | None = None


class Exercise(ABC):
    """It is answered by dragging the `movable` vectors, by choosing one of `options`, or else by typing."""

    name: ClassVar[str]
    title: ClassVar[str]
    hint: ClassVar[str]
    movable: ClassVar[str] = ""
    prompt: ClassVar[str] = ""

    question: str
    options: Mapping[str, str] = {}
    start = Answer()
    # The whole numbers that were tried, where the picture shows them.
    tried: Set[int] = frozenset()

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self._random = random.Random(f"{self.name} {seed}")
        self.pose()

    def pick(self, options: Iterable[Option]) -> Option:
        """Only `random()` is promised to stay the same in later Pythons, and a link must keep its numbers."""
        # A set's order differs from one Python to the next.
        listed = sorted(options, key=repr) if isinstance(options, Set) else list(options)
        if not listed:
            raise ValueError("pick needs at least one option")
        return listed[int(self._random.random() * len(listed))]

    @property
    def gist(self) -> Any:
        """What is equal for two seeds if a student would call their questions the same."""
        return self.question, set(self.options)

    def shuffled(self, options: Sequence[Option]) -> list[Option]:
        return sorted(options, key=lambda _: self._random.random())

    @abstractmethod
    def pose(self) -> None:
        """Pick the numbers, and set `question`."""

    @abstractmethod
    def check(self, answer: Answer) -> Feedback:
        """What is right or wrong with this answer. Text that cannot be read raises a ValueError."""

    @abstractmethod
    def solution(self) -> tuple[Answer, list[str]]:
        """A right answer, and the steps that lead to it."""

    @abstractmethod
    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        """What to draw. It gives the answer away only if `is_revealed`."""

    def known(self, answer: Answer) -> tuple[float, float] | None:
        """The sim(x,z) and sim(z,y) that this answer is about, if any."""
        return None

    def numbers(self, answer: Answer) -> dict[str, float]:
        known = self.known(answer)
        return {"lower": float(lower(*known)), "upper": float(upper(*known))} if known else {}

    def code(self, answer: Answer) -> str:
        """Python that leaves `numbers` in `result`."""
        if not (known := self.known(answer)):
            return NO_CODE
        return (
            f"import cosviz\n\na, b = {known[0]}, {known[1]}\n"
            'result = {"lower": cosviz.lower(a, b), "upper": cosviz.upper(a, b)}'
        )

    def chosen(self, answer: Answer) -> str:
        if answer.text not in self.options:
            raise ValueError(f"Choose one of the {len(self.options)} answers first.")
        return answer.text


class _Asked(Exercise):
    """Whatever `Question` the function `ask` returns."""

    ask: ClassVar[Callable[..., Question]]
    prompt = "A number, or a calculation like 0.3 - sqrt(0.2)"

    def pose(self) -> None:
        asked = self._asked = self._run(type(self).ask, self.pick)
        if not isinstance(asked, Question):
            raise ValueError(f"the exercise {self.name} must return a Question, not {asked!r:.50}")
        words = asked.options if isinstance(asked.options, Mapping) else {}
        self._values = {str(option): option for option in asked.options}
        self.options = {key: words.get(value) or _written(value) for key, value in self._values.items()}
        self.question = with_minus(asked.text) if type(asked.text) is str else asked.text

    @property
    def gist(self) -> Any:
        return super().gist, self._asked.answer

    def check(self, answer: Answer) -> Feedback:
        asked = self._asked
        if self.options:
            value = self._values[self.chosen(answer)]
        else:  # 1,500 has two readings
            grouped = as_grouped(answer.text)
            value = grouped if grouped and self._matches(grouped, asked.answer) else answer.number()
        is_right, read = self._matches(value, asked.answer), self.options.get(answer.text) or _written(value)
        if isinstance(asked.feedback, Mapping):
            nearest = (words for key, words in asked.feedback.items() if self._matches(value, key))
            said = asked.feedback.get(asked.answer) if is_right else next(nearest, None)
        else:
            said = None if is_right else self._run(asked.feedback, value)
        if is_right:
            return Feedback("correct", said or "".join(self.solution()[1][-1:]))
        return Feedback("wrong", said or f"It is not {f'“{read}”' if self.options else read}.")

    def solution(self) -> tuple[Answer, list[str]]:
        asked = self._asked
        steps = list(filter(None, [asked.solution] if isinstance(asked.solution, str) else asked.solution))
        if self.options:
            return Answer(next(key for key, value in self._values.items() if value == asked.answer)), steps
        rounded = (round(float(asked.answer), digits) for digits in range(3, 330))
        value = next(each for each in rounded if abs(each - asked.answer) <= asked.within / 5)
        return Answer(f"{value:z.15g}"), steps

    def picture(self, answer: Answer, is_revealed: bool) -> Figure:
        drawn = self._asked.picture
        drawn = self._run(drawn, is_revealed) if callable(drawn) else drawn
        if isinstance(drawn, Figure):
            return drawn
        if not (drawn is None or isinstance(drawn, Picture) or hasattr(drawn, "to_plotly_json")):
            raise ValueError(
                f"the picture of {self.name} must be one of the kit’s or plotly’s, not {drawn!r:.50}"
            )
        return Figure(drawn, self._asked.caption)

    def known(self, answer: Answer) -> tuple[float, float] | None:
        return self._asked.known

    def _matches(self, value: Any, wanted: Any) -> bool:
        if self.options:
            return bool(value == wanted)
        return bool(abs(value - wanted) <= self._asked.within + 1e-12 * abs(wanted))

    def _run(self, function: Callable[[Any], Any], argument: Any) -> Any:
        try:
            return function(argument)
        except Exception as error:
            frames = traceback.walk_tb(error.__traceback__)
            line = next((f", line {at}" for frame, at in frames if frame.f_globals is not globals()), "")
            where = f"The exercise {self.name}{line}, with set {self.seed}"
            raise ValueError(f"{where}: {type(error).__name__}: {error}") from error


def _written(value: Any) -> str:
    return short(float(value)) if isinstance(value, Real) and not isinstance(value, int) else str(value)
