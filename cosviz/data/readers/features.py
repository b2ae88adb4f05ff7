"""A table of plain features is read whole, unless there is a sign that some of its numbers are not that."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from cosviz.data.readers.cells import Kind
from cosviz.data.readers.names import BOOKKEEPING, says_vector, stem
from cosviz.data.readers.sample import Sample
from cosviz.data.readers.source import Unreadable
from cosviz.data.wording import counted, quoted

SWAMPS = 20  # times the usual size of a value
_STATUS = re.compile(r"(?i)(?:^|\.)(?:status|code)$")
_DOCUMENT = re.compile(r"(?i)(?:^|[._])(?:text|content|document|chunk|input|model)$")
# Several fractions, a list, or something encoded that is longer than a hash.
_DATA = re.compile(r"\d[.,]\d+[^\d.,].*\d[.,]\d|\d[,;|] ?-?[\d.]+[,;|] ?-?\d|[\w+/=]{65}")


def check_features(sample: Sample, numbers: list[int]) -> None:
    others = [column for column, kind in enumerate(sample.kinds) if kind is not Kind.NUMBER]
    _check_empty_columns(sample, numbers)
    kept = [c for c in numbers if BOOKKEEPING.search(sample.names[c])]
    parents = {sample.parents[column] for column in numbers}
    scattered = len(parents) > 1 and max(map(len, parents)) > 1
    if scattered or (kept and 2 * len(kept) + bool(others) > len(numbers) and (others or kept[1:])):
        raise no_vector(sample, numbers)
    if len(numbers) == 1 and others:
        _check_lone_number(sample, numbers[0], others)
    if len(numbers) < 7 or len(sample.rows) < 4:
        return
    usual, lowest = np.median(sample.scales[numbers]), sample.numbers.min(axis=0)

    def stands_apart(column: int) -> bool:
        swamps = sample.scales[column] > SWAMPS * usual > 0
        nameless_count = not sample.names[column] and sample.is_whole[column] and sample.scales[column] > 0
        return bool(lowest[column] >= 0 and (swamps or nameless_count))

    inner = [place for place, column in enumerate(numbers) if not stands_apart(column)] or [0]
    core = numbers[inner[0] : inner[-1] + 1]
    if len({stem(sample.names[column]) or sample.names[column] for column in core}) > 1:
        return  # each has a name of its own
    like_an_embedding = sum(not sample.is_whole[c] and (lowest[c] < 0 or len(core) >= 64) for c in core)
    if len(numbers) > len(core) >= max(6, 0.6 * len(numbers)) and like_an_embedding >= 0.6 * len(core):
        edges = numbers[: inner[0]] + numbers[inner[-1] + 1 :]
        raise Unreadable(
            f"the values of {sample.titles(edges)} are unlike those of {sample.titles(core)}, and may be no "
            "part of the vector; choose it with the option vector_columns, or set ignore_columns to none"
        )


def _check_empty_columns(sample: Sample, numbers: list[int]) -> None:
    """One that is named or typed as a vector, or a long run of them, is where the vectors should be."""
    if not numbers or Kind.MISSING not in sample.kinds:
        return
    stems = Counter(map(stem, sample.names))
    used = {stem(sample.names[column]) for column in numbers}
    for column, name in enumerate(sample.names):
        key = stem(name)
        meant = says_vector(name) or column in sample.lists or (key and stems[key] >= max(len(numbers), 8))
        if sample.kinds[column] is Kind.MISSING and meant and not (key and key in used):
            raise Unreadable(
                f"column {sample.title(column)} seems to be meant for the vectors, but is empty in the first "
                f"{counted(len(sample.rows), 'row')}; export the vectors too, or choose their columns with "
                "the option vector_columns"
            )


def _check_lone_number(sample: Sample, column: int, others: list[int]) -> None:
    """A height beside a name is a table. A status beside a text is what is left when the vector is missed."""
    values, name = sample.numbers[:, column], sample.names[column]
    steps = set(np.diff(values))
    tells_nothing = len(values) > 2 and (steps == {0} or (steps == {1} and not name and values[0] in (0, 1)))
    if tells_nothing or len(sample.parents[column]) > 1 or _STATUS.search(name):
        raise no_vector(sample, [column])
    for other in others:
        cells = sample.cells(other, Kind.TEXT)[:20]
        is_data = bool(cells) and all(not isinstance(cell, str) or _DATA.search(cell[:400]) for cell in cells)
        is_a_document = sample.is_whole[column] and _DOCUMENT.search(sample.names[other])
        if is_data or is_a_document or says_vector(sample.names[other]) == 2:
            raise Unreadable(
                f"one number is no vector: only {sample.titles([column])} holds numbers, and column "
                f"{sample.title(other)} holds {quoted(sample.rows[0][other])}; "
                "the option vector_columns chooses the vector"
            )


def starts_with_index(sample: Sample, numbers: list[int]) -> bool:
    """Whether the values of the first column of numbers, and not its name, show it to number the rows."""
    if len(numbers) < 3 or len(sample.rows) < 3 or numbers[0] > 1 or not sample.is_written_whole(numbers[0]):
        return False
    column, name = numbers[0], sample.names[numbers[0]]
    stems = {
        other.rstrip("0123456789") if len(other) > 1 else "" for other in (name, sample.names[numbers[1]])
    }
    if name and len(stems) == 1:  # d1 beside d2, or x beside y
        return False
    ids = [int(str(row[column]).strip() or 0) for row in sample.rows]
    steps = {b - a for a, b in pairwise(ids)}
    stands_out = sum(sample.is_written_whole(other) for other in numbers) <= len(numbers) / 2
    if steps == {1} and ids[0] in (0, 1) and stands_out and not name:
        return True
    distinct = stands_out and len(set(ids)) == len(ids)
    looks_like_ids = distinct and (min(steps) > 0 or (not name and min(ids) >= 100))
    if (steps == {1} and (stands_out or len(ids) >= 5)) or (looks_like_ids and len(ids) >= 5):
        raise Unreadable(
            f"column {sample.title(column)} starts {ids[0]}, {ids[1]}, {ids[2]}, which could be ids or "
            f"values; set the option ignore_columns to {quoted(name or column + 1)} to leave it "
            "out, or to none to keep it"
        )
    return False


def no_vector(sample: Sample, columns: list[int]) -> Unreadable:
    return Unreadable(
        f"it seems to have been saved without its vectors: the numbers of {sample.titles(columns)} look like "
        "metadata; if they are the vector, say so with the option vector_columns"
    )
