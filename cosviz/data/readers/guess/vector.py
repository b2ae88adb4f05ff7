"""Which columns are the vector. Where evidence conflicts, that is a close call.

A whole vector in a cell is evidence, and so is a run such as emb_0 … emb_767. Without either, the numbers
are plain features, and are read whole unless there is a sign that some of them are not that.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cosviz.data.readers.cells import Cell, Kind, Sparse, opened, to_vector
from cosviz.data.readers.names import BOOKKEEPING, THE_VECTOR, numbered, says_dimension, says_vector, stem
from cosviz.data.readers.plan import Alternative, Undecided, Unreadable, references
from cosviz.data.readers.sample import Sample
from cosviz.data.wording import quoted

_SWAMPS = 20  # times the usual size of a value

_PLAINLY_THE_VECTOR = re.compile(r"(?i)embed|^emb$|vec|^values$")
_PLAIN_WORDS = re.compile(r"(?=.*[^\W\d])(?>(?:[\w′'-]{1,15}+(?:[ ,.]++|$))+)")
_FRACTION = r"[-+]?\d*\.\d[\d.eE+-]*"
_FIRST_VALUE = re.compile(rf"(?<!\d:\d\d)[,;|:\[({{]{_FRACTION},?$")  # and not a time's seconds
_LAST_VALUE = re.compile(rf"^{_FRACTION}[\])}}]")
_STATUS = re.compile(r"(?i)(?:^|\.)(?:status|code)$")
_DOCUMENT = re.compile(r"(?i)(?:^|[._])(?:text|content|document|chunk|input|model)$")
# Several fractions, a list, or something encoded that is longer than a hash.
_DATA = re.compile(r"\d[.,]\d+[^\d.,].*\d[.,]\d|\d[,;|] ?-?[\d.]+[,;|] ?-?\d|[\w+/=]{65}")


class Choice(NamedTuple):
    """The vector's columns. With a reason, it is a close call."""

    columns: list[int]
    reason: str = ""
    alternatives: Sequence[Alternative] = ()


def _close_call(sample: Sample, taken: list[int], other: list[int], though: str = "") -> Choice:
    reason = f"Took {sample.titles(taken)} for the vector{though and f', though {though}'}"
    return Choice(taken, reason, [sample.as_vector(other)])


def _no_vector(sample: Sample, columns: list[int]) -> Undecided:
    reason = "it seems to have been saved without its vectors: its numbers look like metadata"
    return Undecided(reason, sample.as_vector(columns))


def find_vector(sample: Sample, free: list[int], numbers: list[int], *, keep_all: bool) -> Choice | None:
    """None without evidence. `numbers` are the `free` columns that hold numbers and are no ids."""
    run, strength, rival = ([], 0, []) if keep_all else _run(sample, numbers)
    packed = _packed(sample, free, numbers, run)
    if packed is None:
        rival = rival or (_strays(sample, free, run) if run else [])
        _check_nothing_is_hidden(sample, free, numbers if rival else run or numbers)
        if rival:
            return _all_numbers(sample, numbers, run, rival)
        if strength == 1 and len(run) < len(numbers) and (len(run) < 32 or not _swamp(sample, numbers, run)):
            return _close_call(sample, run, numbers)  # they may be features like the rest
        return Choice(run) if run else None
    column = packed.columns[0]
    if packed.reason or sample.kinds[column] is not Kind.VECTOR:
        return packed
    size, _, fractions = _extent(sample, column)
    rivals = run or [column for column in numbers if not sample.is_whole[column]]
    lead = says_vector(sample.names[column]) - (says_vector(sample.names[run[0]]) if run else 0)
    if lead > 0:
        return _close_call(sample, [column], run) if _may_be_a_projection(size, len(run)) else packed
    if lead == 0 and not run and len(rivals) <= size:
        return packed
    if not fractions and run and (lead < 0 or not sample.is_whole[run[0]]):  # a box, or a list of ids
        return Choice(run)
    if len(run) > (size if lead < 0 else 4 * size):
        return Choice(run) if lead < 0 else _close_call(sample, run, [column])
    return _close_call(sample, [column], rivals)


def _all_numbers(sample: Sample, numbers: list[int], run: list[int], rival: list[int]) -> Choice:
    """Where two readings of a part of them conflict, unless that would let a column swamp the run."""
    ways = [sample.as_vector(run), sample.as_vector(rival)]
    if _swamp(sample, numbers + rival, run):
        raise Undecided(f"the vector could be {ways[0].meaning}, or {ways[1].meaning}", *ways)
    return Choice(numbers, "Took all columns of numbers for the vector", ways[: 1 + (rival != numbers)])


def _swamp(sample: Sample, columns: list[int], run: list[int]) -> bool:
    return bool(sample.scales[list(set(columns) - set(run))].max() > _SWAMPS * np.median(sample.scales[run]))


def _packed(sample: Sample, free: list[int], numbers: list[int], run: list[int]) -> Choice | None:
    """The column with a whole vector in each cell, or else one whose name promises that."""
    named = {column: says_vector(sample.names[column]) for column in free}
    extents = {column: _extent(sample, column) for column in free if sample.kinds[column] is Kind.VECTOR}
    names = [sample.names[column].lower() for column in extents]
    beside_values = [name for name in names if not name.endswith("values")]
    has_indices = len(names) > 1 and any(name.endswith("indices") for name in names)
    if has_indices and 2 not in map(says_vector, beside_values):
        advice = "save those as svmlight or .npz, or leave the indices out with the option ignore_columns"
        raise Unreadable(f"it seems to hold sparse vectors as indices and values; {advice}")
    if not run and not any(named[column] for column in extents):
        for column in free:
            if column not in extents and _promises_vectors(sample, column):
                return Choice([column])
    best = max((named[column] for column in extents), default=0)
    likely = [column for column in extents if named[column] == best]
    longest = max((extents[column][0] for column in likely if extents[column][2]), default=0)

    def is_a_detail(column: int) -> bool:
        """Such as a list of ids, or a place on a map."""
        size, varies, fractions = extents[column]
        if fractions:
            return not best and size <= 4 and 4 * size <= max(longest, len(run))
        return size <= longest or (varies and (longest > 0 or len(numbers) > 1 > best))

    likely = [column for column in likely if not is_a_detail(column)]
    steady = (column for column, (_, varies, fractions) in extents.items() if fractions and not varies)
    sizes = {column: extents[column][0] for column in steady if best > named[column]}
    likely += [column for column, size in sizes.items() if _may_be_a_projection(longest or size, size)]
    if any(row[column] != row[likely[0]] for column in likely[1:] for row in sample.rows):
        plainly = [column for column in likely if _PLAINLY_THE_VECTOR.search(sample.names[column])]
        if len(plainly) == 1:
            return _close_call(sample, plainly, [next(column for column in likely if column not in plainly)])
        raise Undecided(f"{sample.titles(likely)} hold vectors", *(sample.as_vector([c]) for c in likely))
    if likely and not best and not run and BOOKKEEPING.search(sample.names[likely[0]]):
        raise _no_vector(sample, likely)
    return Choice(likely[:1]) if likely else None


def _extent(sample: Sample, column: int) -> tuple[float, bool, bool]:
    """Of a column of whole vectors: their length, whether it varies, and whether any has a fraction."""
    lengths, fractions = [], False
    for cell in map(opened, sample.cells(column, Kind.VECTOR)[:20]):
        if isinstance(cell, bytes | Sparse):
            return len(cell) / 4 if isinstance(cell, bytes) else math.inf, False, True
        try:
            vector = to_vector(cell[0] if isinstance(cell[0], list) else cell)
        except Unreadable:  # reported with its place, if this column is chosen
            return math.inf, False, True
        lengths.append(len(vector))
        fractions = fractions or any(value % 1 > 0 for value in vector)
    return max(lengths, default=0), len(set(lengths)) > 1, fractions


def _may_be_a_projection(size: float, other: float) -> bool:
    """Such as "embedding_2d", whose name must not outweigh the vector that it was made from."""
    return size <= 3 and other >= 32


def _promises_vectors(sample: Sample, column: int) -> bool:
    """Named as the vector, but empty so far or not readable. Reading it finds them, or tells why not."""
    name = sample.names[column]  # an unused sparse field often stands beside the dense one
    if sample.kinds[column] is Kind.NUMBER or not THE_VECTOR.search(name) or "sparse" in name.lower():
        return False
    cells = sample.cells(column, Kind.TEXT)
    return not any(isinstance(cell, str) and _PLAIN_WORDS.fullmatch(cell.strip()[:200]) for cell in cells[:1])


def _run(sample: Sample, numbers: list[int]) -> tuple[list[int], int, list[int]]:
    """The columns whose names number the entries of one vector, the `_strength` of that, and a rival run."""
    groups = defaultdict(list)
    for column in numbers:
        parent = ".".join(sample.parents[column])
        groups[f"{parent}." if says_vector(parent) else stem(sample.names[column])].append(column)
    runs = [(_strength(sample, key, group, numbers), group) for key, group in groups.items() if key]
    strength, best = max(runs, key=lambda run: (run[0], len(run[1])), default=(0, []))
    if not strength:
        return [], 0, []
    if strength == 1:  # x0 … x20 beside y0 … y20
        best = sorted(column for _, group in runs if len(group) == len(best) for column in group)
    if strength == 1 and not says_dimension(sample.names[best[0]]):  # hog_0 … hog_63 beside lbp_0 … lbp_25
        runs = [(other or int(len(group) >= 8), group) for other, group in runs]
    for other, group in runs:
        if (other == strength or (other and len(group) > len(best))) and group[0] not in best:
            only_families = strength == 1 and sum(len(run) for other, run in runs if other) == len(numbers)
            return ([], 0, []) if only_families else (best, strength, group)
    return best, strength, []


def _strength(sample: Sample, key: str, group: list[int], numbers: list[int]) -> int:
    """2 where the names say that the group is a vector, and 1 where its size and its values do."""
    size, first = len(group), sample.names[group[0]]
    from_zero = key == "#" and size > 2 and "0" in (sample.names[column] for column in group)
    if from_zero or (says_vector(key) == 2 and size > 1) or ("dim" in key.lower() and size > 3):
        return 2
    if key.endswith(".") or size < 3:  # the keys of one object; a wide table may have thousands of pairs
        return int(key.endswith(".") and size > 1)
    fractions = 2 * sum(sample.is_whole[column] for column in group) < size
    usual, large, largest = np.quantile(sample.scales[group], [0.5, 0.9, 1])
    alike = size >= 64 or large <= 8 * usual
    most = 2 * size > len(numbers)
    places = sorted(numbered(sample.names[column])[1] for column in group)
    by_a_program = places[0] == 0 or len(key) > 2  # people number a few features too, as x1 … x4 or q1 … q9
    if says_dimension(first):
        enough = size >= (4 if by_a_program else 32) and most and (size >= 8 or usual < 50)
        like_coordinates = places[0] == 0 or (key.lower() != "x#" and sample.numbers[:, group].min() < 0)
        swamped = (fractions or largest > 1) and sample.scales[numbers].max() > _SWAMPS * largest  # no flags
        return int(enough or (like_coordinates and swamped) or (size >= 8 and fractions and alike))
    if not (most and alike):
        return 0
    # Beside the feature "rain", rain_1 … rain_12 are its lags or its forecasts.
    features = (sample.names[column] for column in numbers if not sample.is_whole[column])
    of_a_feature = any(len(name) > 2 and key.startswith(name) for name in features)
    by_a_model = fractions and usual < 3  # unlike marks, counts or doses
    fewest = (8 if by_a_program else 32) if by_a_model else 32 if places[0] == 0 else 64
    return int(size >= fewest and not of_a_feature)


def _strays(sample: Sample, free: list[int], run: list[int]) -> list[int]:
    """The run with what fills its gap, if anything: a stray name must not cost the vector an entry."""
    places = sorted(numbered(sample.names[column])[1] for column in run)
    key, members = stem(sample.names[run[0]]), set(run)
    gap = range(run[0], run[-1]) if places[-1] - places[0] >= len(run) else ()
    strays = [column for column in free if column in gap and column not in members]
    spoilt = [c for c in free if sample.kinds[c] is Kind.TEXT and key and stem(sample.names[c]) == key]
    for column in spoilt + [column for column in strays if sample.kinds[column] is not Kind.NUMBER]:
        reason = f"column {sample.title(column)} seems to belong to the vector, but holds no numbers"
        raise Undecided(f"{reason}; correct it", sample.as_vector(run))
    return sorted(run + strays) if strays else []


def _check_nothing_is_hidden(sample: Sample, free: list[int], values: list[int]) -> None:
    """Text that is full of numbers may be the vector in a form not known here, or a torn end of it."""
    ends = {values[0] - 1: _FIRST_VALUE, values[-1] + 1: _LAST_VALUE} if values else {}
    for column in free:
        if sample.kinds[column] is not Kind.TEXT or not (cells := sample.cells(column, Kind.TEXT)[:20]):
            continue
        end = ends.get(column)
        if end and not sample.names[column] and all(end.search(str(cell)[-200:]) for cell in cells):
            torn = f"column {column + 1}, {quoted(cells[0])}, seems to include a value of the vector"
            raise Unreadable(f"{torn}; see the option delimiter, or choose the columns with vector_columns")
        sizes = {_numbers_within(cell) for cell in cells}
        if len(sizes) == 1 and sizes.pop() >= max(len(values) + 1, 6):
            hidden = f"column {sample.title(column)} seems to hold the vectors, as {quoted(cells[0])}"
            raise Undecided(f"{hidden}; save them as lists of numbers", sample.as_vector(values or [column]))


def _numbers_within(cell: Cell) -> int:
    """Bytes count only beyond the size of a hash."""
    if isinstance(held := opened(cell), bytes):
        return len(held) // 4 if len(held) > 64 and len(set(held[:1000])) > 16 else 0
    return len(re.findall(r"\d\.\d", str(cell)))


def plain_features(sample: Sample, numbers: list[int], ignored: list[int], *, beside_ids: bool) -> Choice:
    """A caller who leaves out a column has seen the table: a doubt about another is then no refusal."""
    doubt = _doubt_about_ids(sample, numbers, ignored)
    if doubt and not (ignored or beside_ids):
        first = sample.numbers[:, numbers[0]]
        counts_rows = first[0] in (0, 1) and set(np.diff(first)) == {1} and _few_are_whole(sample, numbers)
        if sample.names[numbers[0]] or not counts_rows:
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
        raise _no_vector(sample, numbers)
    if len(numbers) == 1 and others:
        _check_lone_number(sample, numbers[0], others)


def _unlike_edges(sample: Sample, numbers: list[int]) -> Choice | None:
    """First or last columns may be a time, a class or a bias, if no name of their own says otherwise."""
    if len(numbers) < 3 or len(sample.rows) < 4:
        return None
    usual, lowest = np.median(sample.scales[numbers]), sample.numbers.min(axis=0)

    def stands_apart(column: int) -> bool:
        swamps = sample.scales[column] > _SWAMPS * usual > 0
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
        if any(sample.scales[c] > max(_SWAMPS * usual, 1) for c in edges):
            raise Undecided(f"{unlike}, and would swamp them", *map(sample.as_vector, (core, numbers)))
    elif any(sample.names[c] for c in edges) or [c for c in numbers if sample.is_whole[c]] != edges:
        return None
    return _close_call(sample, numbers, core, unlike)


def _check_empty_columns(sample: Sample, numbers: list[int]) -> None:
    """One that is named or typed as a vector, or a long run of them, is where the vectors should be."""
    if not numbers or Kind.MISSING not in sample.kinds:
        return
    stems = Counter(map(stem, sample.names))
    used = {stem(sample.names[column]) for column in numbers}
    for column, (name, kind) in enumerate(zip(sample.names, sample.types, strict=True)):
        key = stem(name)
        meant = says_vector(name) or kind == "floats" or (key and stems[key] >= max(len(numbers), 8))
        if sample.kinds[column] is Kind.MISSING and meant and not (key and key in used):
            empty = f"column {sample.title(column)} seems meant for the vectors, but is empty at the top"
            raise Undecided(f"{empty}; export the vectors too", sample.as_vector(numbers))


def _check_lone_number(sample: Sample, column: int, others: list[int]) -> None:
    """A height beside a name is a table. A status beside a text is what is left when the vector is missed."""
    values, name = sample.numbers[:, column], sample.names[column]
    steps = set(np.diff(values))
    tells_nothing = len(values) > 2 and (steps == {0} or (steps == {1} and not name and values[0] in (0, 1)))
    if tells_nothing or len(sample.parents[column]) > 1 or _STATUS.search(name):
        raise _no_vector(sample, [column])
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
    column, name = numbers[0], sample.names[numbers[0]]
    comes_first = column <= 1 + sum(other < column for other in ignored)
    stems = {other.rstrip("0123456789") if other[1:] else "" for other in (name, sample.names[numbers[1]])}
    if not comes_first or (name and len(stems) == 1):  # d1 beside d2, or x beside y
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


def _few_are_whole(sample: Sample, numbers: list[int]) -> bool:
    return 2 * sum(map(sample.is_written_whole, numbers)) <= len(numbers)
