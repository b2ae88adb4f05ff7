"""What an exercise is: a question made from a seed, a check, and what to draw beside it."""

import random
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar

from cosviz.bounds import lower, upper
from cosviz.formula import parse_number

Option = TypeVar("Option")


@dataclass(frozen=True)
class Answer:
    """What was typed or chosen, and where x, y and z point, in degrees clockwise from straight up."""

    text: str = ""
    x: float = 0
    y: float = 0
    z: float = 0

    def number(self) -> float:
        """The text as a number or a calculation. Unless it has a min or max, a comma is a decimal point."""
        has_list = re.search("min|max", self.text, re.IGNORECASE)
        return parse_number(self.text if has_list else re.sub(r",(?=\d)", ".", self.text))


@dataclass(frozen=True)
class Feedback:
    """`kind` is "correct", or names the mistake."""

    kind: str
    text: str

    @property
    def is_correct(self) -> bool:
        return self.kind == "correct"


class Figure(NamedTuple):
    """What the kit draws, with the header and rows that are saved as its `numbers`."""

    picture: Any
    caption: str
    numbers: tuple[Sequence[str], Sequence[Sequence[Any]]]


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

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self._random = random.Random(f"{self.name} {seed}")
        self.pose()

    def pick(self, options: Sequence[Option]) -> Option:
        """Only `random()` is promised to stay the same in later Pythons, and a link must keep its numbers."""
        return options[int(self._random.random() * len(options))]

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

    @abstractmethod
    def known(self, answer: Answer) -> tuple[float, float]:
        """The sim(x,z) and sim(z,y) that this answer is about."""

    def numbers(self, answer: Answer) -> dict[str, float]:
        a, b = self.known(answer)
        return {"lower": float(lower(a, b)), "upper": float(upper(a, b))}

    def code(self, answer: Answer) -> str:
        """Python that leaves `numbers` in `result`."""
        a, b = self.known(answer)
        return (
            f"import cosviz\n\na, b = {a}, {b}\n"
            'result = {"lower": cosviz.lower(a, b), "upper": cosviz.upper(a, b)}'
        )

    def chosen(self, answer: Answer) -> str:
        if answer.text not in self.options:
            raise ValueError(f"Choose one of the {len(self.options)} answers first.")
        return answer.text
