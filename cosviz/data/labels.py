"""Finding a row by what someone types for its label, and showing a label in little room."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from itertools import chain, islice, pairwise
from os.path import commonprefix

# Unicode takes these for letters of their own, where a keyboard without them sees an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "ə": "a", "æ": "ae", "œ": "oe", "þ": "th"}
)
_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'`‘’ʻʼ]")
_PUNCTUATION = re.compile(r"[\s,.;:/()_\-–]+")
_LEAST_LIKENESS = 0.72
_MOST_COMPARED = 5000


class LabelFinder:
    """Keep one for many look-ups in the same labels."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = labels
        self._shown: dict[int, tuple[dict[str, str], Counter[str]]] = {}

    def row(self, text: str) -> int:
        """The row that "#12" names, else the first whose label or name is, starts with or holds the text.

        A name is a label less its last comma and what follows, as in "Porto, PT". Case does not count, and
        accents and punctuation count only where that finds a row. A ValueError says why there is none.
        """
        if (found := self._best(text)) is not None:
            return found
        if alike := [f"“{self.shown(row, 60)}”" for row in self.suggestions(text, 3)]:
            raise ValueError(f"No label holds “{text}”. Did you mean {' or '.join(alike)}?")
        raise ValueError(
            f"No label holds “{text}”. Type a part of one, or a row from #0 to #{len(self._labels) - 1}"
        )

    def suggestions(self, text: str, count: int = 6) -> list[int]:
        """Rows with different labels that the text may be meant for: `row` first, or else near misses."""
        if not text.strip():
            return []
        best, rows = self._best(text), dict[str, int]()
        for row in self._near_misses(text) if best is None else chain([best], self._plain_matches(text)):
            rows.setdefault(self._labels[row], row)
            if len(rows) == count:
                break
        return list(rows.values())

    def is_named(self, row: int, text: str) -> bool:
        """Whether the text gives this row's number, or the whole of its label or name."""
        label = self._labels[row]
        return text.strip().endswith(f"#{row}") or _plain(text) in (_plain(label), _plain(_name(label)))

    def text_for(self, row: int) -> str:
        """What `row` takes back to this row: its label, if that is short and the first of its kind."""
        label = self._labels[row]
        is_plain = 0 < len(label) < 100 and label[0] != "#"
        return label if is_plain and self._labels.index(label) == row else f"#{row}"

    def shown(self, row: int, longest: int = 40) -> str:
        """The label cut to `longest`, around what sets it apart. If others read the same, "#12" follows."""
        if longest not in self._shown:
            cut = _cut_apart(sorted({label for label in self._labels if len(label) > longest}), longest)
            self._shown[longest] = cut, Counter(cut.get(label, label) for label in self._labels)
        cut, uses = self._shown[longest]
        text = cut.get(self._labels[row], self._labels[row])
        return text if text and uses[text] == 1 else f"{text} #{row}".lstrip()

    def _best(self, text: str) -> int | None:
        labels, typed = self._labels, text.strip().casefold()
        before, mark, digits = text.strip().rpartition("#")
        number = int(digits) if mark and digits.isdecimal() and int(digits) < len(labels) else None
        if number is not None and not before:
            return number
        if text in labels:
            return labels.index(text)
        if number is not None and labels[number] == before.strip():
            return number
        whole = chain(_wholes(typed, self._in_lower_case), self._plain_wholes(_plain(text)))
        return next(chain(whole, _matches(typed, self._in_lower_case), self._plain_matches(text)), None)

    def _plain_wholes(self, wanted: str) -> Iterator[int]:
        starting = [row for row, label in enumerate(self._plain) if wanted and label.startswith(wanted)]
        yield from (row for row in starting if self._plain[row] == wanted)
        yield from (row for row in starting if _plain(_name(self._labels[row])) == wanted)

    @cached_property
    def _in_lower_case(self) -> list[str]:
        return [label.casefold() for label in self._labels]

    @cached_property
    def _plain(self) -> list[str]:
        return [_plain(label) for label in self._labels]

    def _plain_matches(self, text: str) -> Iterator[int]:
        if wanted := _plain(text):
            yield from self._plain_wholes(wanted)
            yield from (row for row, label in enumerate(self._plain) if label.startswith(f"{wanted} "))
            yield from _matches(wanted, self._plain)

    def _near_misses(self, text: str) -> Iterator[int]:
        wanted = _plain(text)[:60]
        if len(wanted) < 3:
            return
        third = len(wanted) // 3
        head, tail = wanted[:third], wanted[-third:]  # one slip leaves one of them whole
        starting = (row for row, label in enumerate(self._plain) if label.startswith(head))
        ending = (row for row, label in enumerate(self._plain) if tail in label[: len(wanted) + 2])
        matcher, words, likeness = SequenceMatcher(b=wanted), len(wanted.split()), {}
        for row in islice(chain(starting, ending), _MOST_COMPARED):
            matcher.set_seq1(" ".join(self._plain[row].split()[:words]))
            if matcher.real_quick_ratio() >= _LEAST_LIKENESS <= matcher.quick_ratio():
                likeness[row] = matcher.ratio()
        ranked = sorted(likeness, key=lambda row: -likeness[row])
        yield from (row for row in ranked if likeness[row] >= _LEAST_LIKENESS)


def _cut_apart(ordered: list[str], longest: int) -> dict[str, str]:
    """Each label's start and, where that is shared with a neighbour, the place at which the two part."""
    shared = [len(commonprefix(pair)) for pair in pairwise(["", *ordered, ""])]  # noqa: RUF071
    cut, head = {}, longest // 4
    for label, alike in zip(ordered, map(max, pairwise(shared)), strict=False):
        start = min(alike - head, len(label) - (longest - head - 1))
        text = label if alike < longest - 3 else f"{label[:head]}…{label[start:]}"
        cut[label] = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return cut


def _name(label: str) -> str:
    return label.rsplit(",", 1)[0]


def _wholes(wanted: str, labels: list[str]) -> Iterator[int]:
    starting = [row for row, label in enumerate(labels) if label.startswith(wanted)]
    return (row for part in (str, _name) for row in starting if part(labels[row]) == wanted)


def _matches(wanted: str, labels: list[str]) -> Iterator[int]:
    tests = (str.startswith, str.__contains__)
    return (row for test in tests for row, label in enumerate(labels) if test(label, wanted))


def _plain(text: str) -> str:
    """In lower case, without accents, and with a space for any punctuation."""
    bare = _ACCENTS_AND_APOSTROPHES.sub("", unicodedata.normalize("NFKD", text)).casefold()
    return _PUNCTUATION.sub(" ", bare if bare.isascii() else bare.translate(_PLAIN_LETTERS)).strip()
