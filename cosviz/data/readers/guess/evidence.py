"""Which columns are the vector. It takes evidence for them; where evidence conflicts, that is a close call.

A whole vector in a cell is evidence, and so is a run such as emb_0 … emb_767.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cosviz.data.readers.content.cells import Kind, opened
from cosviz.data.readers.content.names import BOOKKEEPING, THE_VECTOR, says_dimension, says_vector, stem
from cosviz.data.readers.content.nested import Cell
from cosviz.data.readers.content.sample import Sample
from cosviz.data.readers.plan import Alternative, Undecided, Unreadable
from cosviz.data.wording import quoted

SWAMPS = 20  # times the usual size of a value

_PLAINLY_THE_VECTOR = re.compile(r"(?i)embed|^emb$|vec|^values$")
_PLAIN_WORDS = re.compile(r"(?=.*[^\W\d])(?>(?:[\w′'-]{1,15}+(?:[ ,.]++|$))+)")
_FRACTION = r"[-+]?\d*\.\d[\d.eE+-]*"
_FIRST_VALUE = re.compile(rf"(?<!\d:\d\d)[,;|:\[({{]{_FRACTION},?$")  # and not a time's seconds
_LAST_VALUE = re.compile(rf"^{_FRACTION}[\])}}]")


class Choice(NamedTuple):
    """The vector's columns. With a reason, it is a close call."""

    columns: list[int]
    reason: str = ""
    alternatives: Sequence[Alternative] = ()


def close_call(sample: Sample, taken: list[int], other: list[int], though: str = "") -> Choice:
    reason = f"Took {sample.titles(taken)} for the vector{though and f', though {though}'}"
    return Choice(taken, reason, [sample.as_vector(other)])


def no_vector(sample: Sample, columns: list[int]) -> Undecided:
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
            return close_call(sample, run, numbers)  # they may be features like the rest
        return Choice(run) if run else None
    column = packed.columns[0]
    if packed.reason or sample.kinds[column] is not Kind.VECTOR:
        return packed
    size, _, fractions = sample.extent(column)
    rivals = run or [column for column in numbers if not sample.is_whole[column]]
    lead = says_vector(sample.names[column]) - (says_vector(sample.names[run[0]]) if run else 0)
    if lead > 0:
        return close_call(sample, [column], run) if _may_be_a_projection(size, len(run)) else packed
    if lead == 0 and not run and len(rivals) <= size:
        return packed
    if not fractions and run and (lead < 0 or not sample.is_whole[run[0]]):  # a box, or a list of ids
        return Choice(run)
    if len(run) > (size if lead < 0 else 4 * size):
        return Choice(run) if lead < 0 else close_call(sample, run, [column])
    return close_call(sample, [column], rivals)


def _all_numbers(sample: Sample, numbers: list[int], run: list[int], rival: list[int]) -> Choice:
    """Where two readings of a part of them conflict, unless that would let a column swamp the run."""
    ways = [sample.as_vector(run), sample.as_vector(rival)]
    if _swamp(sample, numbers + rival, run):
        raise Undecided(f"the vector could be {ways[0].meaning}, or {ways[1].meaning}", *ways)
    return Choice(numbers, "Took all columns of numbers for the vector", ways[: 1 + (rival != numbers)])


def _swamp(sample: Sample, columns: list[int], run: list[int]) -> bool:
    return bool(sample.scales[list(set(columns) - set(run))].max() > SWAMPS * np.median(sample.scales[run]))


def _packed(sample: Sample, free: list[int], numbers: list[int], run: list[int]) -> Choice | None:
    """The column with a whole vector in each cell, or else one whose name promises that."""
    named = {column: says_vector(sample.names[column]) for column in free}
    extents = {column: sample.extent(column) for column in free if sample.kinds[column] is Kind.VECTOR}
    names = [sample.names[column].lower() for column in extents]
    beside_values = [name for name in names if not name.endswith("values")]
    has_indices = len(names) > 1 and any(name.endswith("indices") for name in names)
    if has_indices and 2 not in map(says_vector, beside_values):
        raise Unreadable(
            "it seems to hold sparse vectors as indices and values; save those as svmlight or a SciPy .npz, "
            "or leave the indices out with the option ignore_columns"
        )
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
    likely += [
        column
        for column, (size, varies, fractions) in extents.items()
        if best > named[column] and fractions and not varies and _may_be_a_projection(longest or size, size)
    ]
    if any(row[column] != row[likely[0]] for column in likely[1:] for row in sample.rows):
        plainly = [column for column in likely if _PLAINLY_THE_VECTOR.search(sample.names[column])]
        if len(plainly) == 1:
            return close_call(sample, plainly, [next(column for column in likely if column not in plainly)])
        raise Undecided(f"{sample.titles(likely)} hold vectors", *(sample.as_vector([c]) for c in likely))
    if likely and not best and not run and BOOKKEEPING.search(sample.names[likely[0]]):
        raise no_vector(sample, likely)
    return Choice(likely[:1]) if likely else None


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
    groups.pop("", None)
    runs = [(_strength(sample, key, group, numbers), group) for key, group in groups.items()]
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
    if (says_vector(key) == 2 and size > 1) or ("dim" in key.lower() and size > 3):
        return 2
    if key == "#" and size > 2 and "0" in (sample.names[column] for column in group):
        return 2
    if key.endswith("."):
        return int(size > 1)
    if size < 3:  # a wide table may have thousands of such groups
        return 0
    fractions = 2 * sum(sample.is_whole[column] for column in group) < size
    usual, large, largest = np.quantile(sample.scales[group], [0.5, 0.9, 1])
    alike = size >= 64 or large <= 8 * usual
    most = 2 * size > len(numbers)
    places = _places(sample, group)
    by_a_program = places[0] == 0 or len(key) > 2  # people number a few features too, as x1 … x4 or q1 … q9
    if says_dimension(first):
        enough = size >= (4 if by_a_program else 32) and most and (size >= 8 or usual < 50)
        like_coordinates = places[0] == 0 or (key.lower() != "x#" and sample.numbers[:, group].min() < 0)
        swamped = (fractions or largest > 1) and sample.scales[numbers].max() > SWAMPS * largest  # no flags
        return int(enough or (like_coordinates and swamped) or (size >= 8 and fractions and alike))
    if not (most and alike):
        return 0
    # Beside the feature "rain", rain_1 … rain_12 are its lags or its forecasts.
    features = (sample.names[column] for column in numbers if not sample.is_whole[column])
    of_a_feature = any(len(name) > 2 and key.startswith(name) for name in features)
    by_a_model = fractions and usual < 3  # unlike marks, counts or doses
    fewest = (8 if by_a_program else 32) if by_a_model else 32 if places[0] == 0 else 64
    return int(size >= fewest and not of_a_feature)


def _places(sample: Sample, group: list[int]) -> list[int]:
    """The last number in each name."""
    return sorted(int(re.findall(r"\d{1,9}", f"0 {sample.names[column]}")[-1]) for column in group)


def _strays(sample: Sample, free: list[int], run: list[int]) -> list[int]:
    """The run with what fills its gap, if anything: a stray name must not cost the vector an entry."""
    places, key, members = _places(sample, run), stem(sample.names[run[0]]), set(run)
    has_gap, strays = places[-1] - places[0] >= len(run), []
    for column in (column for column in free if column not in members):
        spoilt = key and stem(sample.names[column]) == key and sample.kinds[column] is Kind.TEXT
        strays += [column] if spoilt or (has_gap and run[0] < column < run[-1]) else []
    if spoilt_ones := [column for column in strays if sample.kinds[column] is not Kind.NUMBER]:
        reason = f"column {sample.title(spoilt_ones[0])} seems to belong to the vector, but holds no numbers"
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
            raise Unreadable(
                f"column {column + 1} holds {quoted(cells[0])}, which seems to include a value of the "
                "vector; see the option delimiter, or choose the columns with vector_columns"
            )
        sizes = {_numbers_within(cell) for cell in cells}
        if len(sizes) == 1 and sizes.pop() >= max(len(values) + 1, 6):
            raise Unreadable(
                f"column {sample.title(column)} seems to hold the vectors, in a form not known to cosviz: "
                f"{quoted(cells[0])}; save them as lists of numbers, or choose others with the option "
                "vector_columns"
            )


def _numbers_within(cell: Cell) -> int:
    """Bytes count only beyond the size of a hash."""
    if isinstance(held := opened(cell), bytes):
        return len(held) // 4 if len(held) > 64 and len(set(held[:1000])) > 16 else 0
    return len(re.findall(r"\d\.\d", str(cell)))
