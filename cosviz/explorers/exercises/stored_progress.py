"""A student's progress as the browser keeps it. Later versions must read this form (docs/reference.md)."""

import copy
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from cosviz.authoring.exercises import Answer

VERSION = 1
LONGEST_ANSWER = 1000
SEEDS = 2**31

_MARKS = ("solved", "hint", "solution", "seen")


@dataclass(frozen=True)
class Entry:
    """One exercise under one seed: the answer last checked, and whether the hint and solution were opened.

    `seen` says that the worked answer was put in before the student had solved it. `turn` counts up
    with every change in the logbook, and is 0 in what earlier releases stored.
    """

    answer: Answer | None = None
    solved: bool = False
    hint: bool = False
    solution: bool = False
    seen: bool = False
    tried: Sequence[int] = ()
    turn: int = 0

    @property
    def is_only_seen(self) -> bool:
        return self.seen and not self.solved


class Logbook:
    """Other seeds, and exercises and fields that are not known here, are carried along as they came.

    A page's further explorers put "their name/" before an exercise's.
    """

    def __init__(self) -> None:
        self._stored: dict[str, Any] = {"version": VERSION, "seeds": {}, "unread": []}
        self._has_news = self._is_newer = False
        self.changes = 0

    def entry(self, seed: int, name: str) -> Entry:
        return _read(self._found(str(seed), name)) or Entry()

    def write(self, seed: int, name: str, **fields: Answer | bool | list[int]) -> None:
        earlier = dict(self._found(str(seed), name))
        turns = (
            each.get("turn", 0) for records in self._stored["seeds"].values() for each in records.values()
        )
        turn, record = max(turns, default=0) + 1, self._record(str(seed), name)
        record |= earlier | {"turn": turn}
        for field, value in fields.items():
            record[field] = record.get(field, {}) | asdict(value) if isinstance(value, Answer) else value
        self.changes += 1
        self._has_news = True

    def seeds(self, names: Sequence[str]) -> list[int]:
        """The sets in which one of `names` was worked on, the latest last. Older records tell no order."""
        turns = {
            int(seed): max(record.get("turn", 0) for record in records)
            for seed in self._stored["seeds"]
            if seed.isdecimal() and len(seed) < 11 and int(seed) < SEEDS
            if (records := [found for name in names if (found := self._found(seed, name))])
        }
        return sorted(turns, key=lambda seed: (turns[seed], seed == 0, seed))

    def _found(self, seed: str, name: str) -> dict[str, Any]:
        """In earlier releases, a page's explorers shared their records."""
        records = self._stored["seeds"].get(seed, {})
        shared = records.get(name.partition("/")[2], {})
        return records.get(name, {} if "turn" in shared else shared)

    def news(self) -> dict[str, Any] | None:
        """All there is to store, if it changed since the last call: an idle tab must overwrite nothing."""
        has_news, self._has_news = self._has_news, False
        return copy.deepcopy(self._stored) if has_news and not self._is_newer else None

    def merge(self, stored: Any) -> None:
        """Take in what the browser kept. What cannot be read is kept too, and a ValueError says so."""
        self.changes += 1
        version = stored.get("version") if isinstance(stored, dict) else None
        if type(version) is int and version > VERSION:
            self._is_newer = True
            raise ValueError(
                "Your progress was saved by a newer cosviz. It is left as it is, "
                "so what you do here is not saved."
            )
        if version != VERSION or not isinstance(stored.get("seeds"), dict):
            unread = [stored]
        else:
            self._stored = stored | self._stored
            earlier = stored.get("unread", [])
            self._set_aside(earlier if isinstance(earlier, list) else [earlier])
            unread = [
                part for seed, records in stored["seeds"].items() for part in self._merge_seed(seed, records)
            ]
        if unread:
            self._set_aside(unread)
            self._has_news = True
            raise ValueError(
                "Some of your saved progress could not be read. It has been set aside, not deleted."
            )

    def _merge_seed(self, seed: str, records: Any) -> list[Any]:
        """Returns what cannot be read. A mark stays if either side has it; of two answers, the later."""
        if not isinstance(records, dict):
            return [{seed: records}]
        readable = {name: record for name, record in records.items() if _read(record)}
        for name, record in readable.items():
            ours = self._record(seed, name)
            marks = {mark: True for mark in _MARKS if record.get(mark) or ours.get(mark)}
            ours |= (record if record.get("turn", 0) > ours.get("turn", 0) else record | ours) | marks
        return [{seed: {name: record}} for name, record in records.items() if name not in readable]

    def _record(self, seed: str, name: str) -> dict[str, Any]:
        return self._stored["seeds"].setdefault(seed, {}).setdefault(name, {})

    def _set_aside(self, values: list[Any]) -> None:
        self._stored["unread"] += [value for value in values if value not in self._stored["unread"]]


def _read(record: Any) -> Entry | None:
    if not isinstance(record, dict) or not all(isinstance(record.get(mark, False), bool) for mark in _MARKS):
        return None
    tried, turn = record.get("tried", []), record.get("turn", 0)
    if not isinstance(tried, list) or not all(type(number) is int for number in (turn, *tried)):
        return None
    marks: dict[str, Any] = {mark: record.get(mark, False) for mark in _MARKS}
    marks |= {"tried": tried, "turn": turn}
    if "answer" not in record:
        return Entry(None, **marks)
    if not isinstance(answer := record["answer"], dict):
        return None
    text, angles = answer.get("text", ""), [answer.get(letter, 0) for letter in "xyz"]
    is_text = isinstance(text, str) and len(text) <= LONGEST_ANSWER
    are_angles = all(type(angle) in (int, float) and abs(angle) <= 180 for angle in angles)
    return Entry(Answer(text, *angles), **marks) if is_text and are_angles else None
