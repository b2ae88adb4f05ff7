"""A table of plain features is read whole, unless there is a sign that some of its numbers are not that."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from cosviz.data.readers.content.cells import Kind
from cosviz.data.readers.content.names import BOOKKEEPING, says_vector, stem
from cosviz.data.readers.content.sample import Sample
from cosviz.data.readers.guess.evidence import SWAMPS, Choice, close_call, no_vector
from cosviz.data.readers.plan import Alternative, Undecided, references
from cosviz.data.wording import counted, quoted

_STATUS = re.compile(r"(?i)(?:^|\.)(?:status|code)$")
_DOCUMENT = re.compile(r"(?i)(?:^|[._])(?:text|content|document|chunk|input|model)$")
# Several fractions, a list, or something encoded that is longer than a hash.
_DATA = re.compile(r"\d[.,]\d+[^\d.,].*\d[.,]\d|\d[,;|] ?-?[\d.]+[,;|] ?-?\d|[\w+/=]{65}")


def plain_features(sample: Sample, numbers: list[int], ignored: list[int], *, beside_ids: bool) -> Choice:
    """A caller who leaves out a column has seen the table: a doubt about another is then no refusal."""
    doubt = _doubt_about_ids(sample, numbers, ignored)
    if doubt and not (ignored or beside_ids):
        if sample.names[numbers[0]] or not _counts_rows(sample, numbers):
            raise doubt
        doubt, numbers = None, numbers[1:]
    try:
        _check_for_a_vector(sample, numbers)
        choice = _unlike_edges(sample, numbers) or Choice(numbers)
    except Undecided as other:
        if not ignored:
            raise
        doubt = other
    if doubt is None:
        return choice
    reason = f"Took {sample.titles(numbers)} for the vector, though {doubt.decision.reason}"
    return Choice(numbers, reason, doubt.decision.alternatives)


def _check_for_a_vector(sample: Sample, numbers: list[int]) -> None:
    others = [column for column, kind in enumerate(sample.kinds) if kind is not Kind.NUMBER]
    _check_empty_columns(sample, numbers)
    kept = [c for c in numbers if BOOKKEEPING.search(sample.names[c])]
    parents = {sample.parents[column] for column in numbers}
    scattered = len(parents) > 1 and max(map(len, parents)) > 1
    if scattered or (kept and 2 * len(kept) + bool(others) > len(numbers) and (others or kept[1:])):
        raise no_vector(sample, numbers)
    if len(numbers) == 1 and others:
        _check_lone_number(sample, numbers[0], others)


def _unlike_edges(sample: Sample, numbers: list[int]) -> Choice | None:
    """First or last columns may be a time, a class or a bias, if no name of their own says otherwise."""
    if len(numbers) < 3 or len(sample.rows) < 4:
        return None
    usual, lowest = np.median(sample.scales[numbers]), sample.numbers.min(axis=0)

    def stands_apart(column: int) -> bool:
        swamps = sample.scales[column] > SWAMPS * usual > 0
        nameless_count = not sample.names[column] and sample.is_whole[column] and sample.scales[column] > 0
        return bool(lowest[column] >= 0 and (swamps or nameless_count))

    inner = [place for place, column in enumerate(numbers) if not stands_apart(column)] or [0]
    core = numbers[inner[0] : inner[-1] + 1]
    if len({stem(sample.names[column]) or sample.names[column] for column in core}) > 1:
        return None  # each has a name of its own
    like_an_embedding = sum(not sample.is_whole[c] and (lowest[c] < 0 or len(core) >= 64) for c in core)
    edges = numbers[: inner[0]] + numbers[inner[-1] + 1 :]
    if not edges or len(core) < 0.6 * len(numbers):
        return None
    unlike = f"the values of {sample.titles(edges)} are unlike the rest"
    if len(core) >= 6 and like_an_embedding >= 0.6 * len(core):
        if any(sample.scales[c] > max(SWAMPS * usual, 1) for c in edges):
            raise Undecided(
                f"{unlike}, and would swamp them", sample.as_vector(core), sample.as_vector(numbers)
            )
    elif any(sample.names[c] or not sample.is_whole[c] for c in edges) or any(
        sample.is_whole[c] for c in core
    ):
        return None
    return close_call(sample, numbers, core, unlike)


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
            raise Undecided(
                f"column {sample.title(column)} seems to be meant for the vectors, but is empty in the first "
                f"{counted(len(sample.rows), 'row')}; export the vectors too",
                sample.as_vector(numbers),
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
            holds = f"column {sample.title(other)} holds {quoted(sample.rows[0][other])}"
            raise Undecided(f"one number is no vector, and {holds}", sample.as_vector([column]))


def _doubt_about_ids(sample: Sample, numbers: list[int], ignored: list[int]) -> Undecided | None:
    """If the values of the first column of numbers, and not its name, suggest that it numbers the rows."""
    if len(numbers) < 3 or len(sample.rows) < 3 or not sample.is_written_whole(numbers[0]):
        return None
    if numbers[0] > 1 + sum(column < numbers[0] for column in ignored):
        return None
    column, name = numbers[0], sample.names[numbers[0]]
    stems = {other.rstrip("0123456789") if other[1:] else "" for other in (name, sample.names[numbers[1]])}
    if name and len(stems) == 1:  # d1 beside d2, or x beside y
        return None
    ids = [int(str(row[column]).strip() or 0) for row in sample.rows]
    steps, stands_out = {b - a for a, b in pairwise(ids)}, _few_are_whole(sample, numbers)
    distinct = stands_out and len(set(ids)) == len(ids)
    looks_like_ids = distinct and (min(steps) > 0 or (not name and min(ids) >= 100))
    if not ((steps == {1} and (stands_out or len(ids) >= 5)) or (looks_like_ids and len(ids) >= 5)):
        return None
    return Undecided(
        f"column {sample.title(column)} starts {ids[0]}, {ids[1]}, {ids[2]}, which could be ids or values",
        Alternative("ids", "ignore_columns", references(sample.names, sorted([*ignored, column]))),
        sample.as_vector(numbers)._replace(meaning="values"),
    )


def _counts_rows(sample: Sample, numbers: list[int]) -> bool:
    values = sample.numbers[:, numbers[0]]
    return values[0] in (0, 1) and set(np.diff(values)) == {1} and _few_are_whole(sample, numbers)


def _few_are_whole(sample: Sample, numbers: list[int]) -> bool:
    return 2 * sum(map(sample.is_written_whole, numbers)) <= len(numbers)
