"""The one value between the stages of a reading. Notes, warnings and refusals are all worded from it."""

import re
import sys
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby
from typing import Any, NamedTuple

from cosviz.data.dataset import Dataset
from cosviz.data.options import MAX_BYTES, OPTIONS, Options
from cosviz.data.readers.names import columns_named
from cosviz.data.wording import listed

VECTOR, LABEL, LEFT_OUT = "vector", "label", "left out"
NEVER_UNPICKLED = "which could run code and is never opened; save plain numbers with numpy.save"


class ReadingWarning(UserWarning):
    """The data can be read in two ways. The message names the one taken, the other, and its option."""


class Origin(StrEnum):
    GIVEN = "given"
    DECLARED = "declared by the file"
    GUESSED = "guessed"


class Alternative(NamedTuple):
    meaning: str
    option: str
    value: Any


@dataclass(frozen=True)
class Decision:
    """`value` is as `load` takes it, or None if there is none. Only a close call is warned about."""

    option: str
    value: Any
    reason: str = ""
    alternatives: Sequence[Alternative] = ()
    is_close: bool = False
    origin: Origin = Origin.GUESSED

    @property
    def sentence(self) -> str:
        ways, last = [], None
        for meaning, option, value in self.alternatives[:3]:
            ways.append(f"{'' if option == last else f'set the option {option} '}to {value!r} for {meaning}")
            last = option
        return "; ".join(filter(None, [self.reason, ", or ".join(ways)]))


class Unreadable(ValueError):
    """Why the data cannot be read. `load` puts its name in front."""

    decision: Decision | None = None

    def at(self, place: str) -> "Unreadable":
        return type(self)(f"{place}{self}")


class Misfit(Unreadable):
    """A line that does not fit the rest, which may also mean that the file was taken for what it is not."""


class Undecided(Unreadable):
    """A call too close to make."""

    decision: Decision

    def __init__(self, reason: str, *alternatives: Alternative) -> None:
        self.decision = Decision(alternatives[0].option, None, reason, alternatives, is_close=True)
        super().__init__(self.decision.sentence)


@dataclass(frozen=True)
class Plan:
    name: str
    given: Options
    decisions: tuple[Decision, ...] = ()
    remarks: Sequence[str] = ()  # on what is left out
    refusal: str = ""
    # Of a table: every column's name, or ""; its first rows, shortened; and which cells hold whole vectors.
    names: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    packed: Sequence[bool] = ()
    measures: Sequence[int] = ()  # the columns of numbers, but for a saved row index
    values: Sequence[int] = ()  # the vector's columns, in the order of its dimensions
    is_packed: bool = False  # one column holds the whole vector
    label: int | None = None

    def __getitem__(self, option: str) -> Any:
        return next((decision.value for decision in self.decisions if decision.option == option), None)

    def including(self, *decisions: Decision | None, **fields: Any) -> "Plan":
        """A later decision takes the place of an earlier one. What was given leaves no doubt."""
        latest = {decision.option: decision for decision in self.decisions}
        for decision in filter(None, decisions):
            is_given = getattr(self.given, decision.option) is not None and decision.value is not None
            settled = replace(decision, reason="", is_close=False, origin=Origin.GIVEN)
            latest[decision.option] = settled if is_given else decision
        return replace(self, decisions=tuple(latest.values()), **fields)

    def noting(self, *remarks: str) -> "Plan":
        return replace(self, remarks=(*self.remarks, *remarks))

    @property
    def parts(self) -> list[str]:
        parts = dict.fromkeys(self.values, VECTOR) | {self.label: LABEL}
        return [parts.get(column, LEFT_OUT) for column in range(len(self.names))]

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `load` that repeat this reading."""
        found = {decision.option: decision.value for decision in self.decisions} | {"limit": self.given.limit}
        found |= {"max_bytes": self.given.max_bytes} if self.given.max_bytes != MAX_BYTES else {}
        return {option: value for option, value in found.items() if value is not None}

    @property
    def doubts(self) -> list[Decision]:
        return [decision for decision in self.decisions if decision.is_close]

    @property
    def notes(self) -> list[str]:
        reasons = [f"{decision.sentence}." for decision in self.decisions if decision.reason]
        return [*self._idle, *reasons, *self.remarks]

    @property
    def warning(self) -> str:
        said = [] if self.refusal else self._idle + [f"{decision.sentence}." for decision in self.doubts]
        return f"{self.name}: {' '.join(said)}" if said else ""

    def announce(self, dataset: Dataset | None, hint: str = "") -> Dataset:
        """Raise the refusal, or issue the warning at the line that called cosviz."""
        if dataset is None:
            raise ValueError(self.refusal + hint)
        if warning := self.warning:
            frame, level = sys._getframe(), 1
            while frame.f_back and frame.f_globals.get("__name__", "").startswith("cosviz."):
                frame, level = frame.f_back, level + 1
            warnings.warn(warning + hint, ReadingWarning, stacklevel=level)
        return dataset

    @property
    def _idle(self) -> list[str]:
        """An option that no stage has asked for."""
        decided = [decision.option for decision in self.decisions] + ["ignore_columns"] * bool(self.names)
        idle = [name for name in OPTIONS if getattr(self.given, name) is not None and name not in decided]
        what = f"Read as {self['format']}, it" if self["format"] else "It"
        return [f"{what} has no use for the option {listed(idle)}."] if idle else []


def references(names: Sequence[str], columns: Sequence[int]) -> str:
    """Those columns as an option takes them: by name where that is safe, and neighbours as a range."""
    counts, sign = Counter(names), "+" if any(name.startswith("#") for name in names) else "#"
    spans = [[c for _, c in span] for _, span in groupby(enumerate(columns), lambda pair: pair[1] - pair[0])]

    def named(column: int) -> str:
        name = names[column]
        is_safe = re.fullmatch(r"\w+(?:[. -]\w+)*", name) and name != "none" and counts[name] == 1
        return name if is_safe else f"{sign}{column + 1}"

    whole = f"{named(columns[0])}..{named(columns[-1])}"
    if len(columns) > 3 and columns_named(names, whole) == list(columns):
        return whole
    return ",".join(
        f"{sign}{span[0] + 1}..{sign}{span[-1] + 1}" if len(span) > 5 else ",".join(map(named, span))
        for span in spans
    )
