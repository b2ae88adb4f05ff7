"""Which columns are the vector. It takes evidence for them; where evidence conflicts, the caller decides.

A whole vector in a cell is evidence, and so is a run such as emb_0 … emb_767.
"""

import re
from collections import defaultdict

import numpy as np

from cosviz.data.readers.cells import Kind, opened
from cosviz.data.readers.features import SWAMPS, no_vector
from cosviz.data.readers.names import BOOKKEEPING, THE_VECTOR, says_dimension, says_vector, stem
from cosviz.data.readers.nested import Cell
from cosviz.data.readers.sample import Sample
from cosviz.data.readers.source import Unreadable
from cosviz.data.wording import quoted

_PLAIN_WORDS = re.compile(r"(?=.*[^\W\d])(?>(?:[\w′'-]{1,15}+(?:[ ,.]++|$))+)")
_FRACTION = r"[-+]?\d*\.\d[\d.eE+-]*"
_FIRST_VALUE = re.compile(rf"(?<!\d:\d\d)[,;|:\[({{]{_FRACTION},?$")  # and not a time's seconds
_LAST_VALUE = re.compile(rf"^{_FRACTION}[\])}}]")


def find_vector(sample: Sample, free: list[int], numbers: list[int], *, keep_all: bool) -> list[int]:
    """None of them without evidence. `numbers` are the `free` columns that hold numbers and are no ids."""
    run = [] if keep_all else _run(sample, numbers)
    packed = _packed(sample, free, numbers, run)
    if packed is None:
        if run:
            _check_run(sample, free, run)
        _check_nothing_is_hidden(sample, free, run or numbers)
        return run
    if sample.kinds[packed] is not Kind.VECTOR:
        return [packed]
    size, _, fractions = sample.extent(packed)
    rivals = run or [column for column in numbers if not sample.is_whole[column]]
    lead = says_vector(sample.names[packed]) - (says_vector(sample.names[run[0]]) if run else 0)
    if lead > 0 and _may_be_a_projection(size, len(run)):
        raise _conflict(sample, [packed], run)
    if lead > 0 or (lead == 0 and len(rivals) <= size and (fractions or not run)):
        return [packed]
    is_a_box = not fractions and bool(run) and (lead < 0 or not sample.is_whole[run[0]])  # or a list of ids
    if is_a_box or len(run) > (size if lead < 0 else 4 * size):
        return run
    raise _conflict(sample, [packed], rivals)


def _packed(sample: Sample, free: list[int], numbers: list[int], run: list[int]) -> int | None:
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
                return column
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
        raise Unreadable(
            f"{sample.titles(likely)} hold vectors; choose one with the option vector_columns, "
            "or leave the others out with ignore_columns"
        )
    if likely and not best and not run and BOOKKEEPING.search(sample.names[likely[0]]):
        raise no_vector(sample, likely)
    return likely[0] if likely else None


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


def _run(sample: Sample, numbers: list[int]) -> list[int]:
    """The columns whose names number the entries of one vector; none if they are features like the rest."""
    groups = defaultdict(list)
    for column in numbers:
        parent = ".".join(sample.parents[column])
        groups[f"{parent}." if says_vector(parent) else stem(sample.names[column])].append(column)
    groups.pop("", None)
    runs = [(_strength(sample, key, group, numbers), group) for key, group in groups.items()]
    strength, best = max(runs, key=lambda run: (run[0], len(run[1])), default=(0, []))
    if not strength:
        return []
    if strength == 1:  # x0 … x20 beside y0 … y20
        best = sorted(column for _, group in runs if len(group) == len(best) for column in group)
    if strength == 1 and not says_dimension(sample.names[best[0]]):  # hog_0 … hog_63 beside lbp_0 … lbp_25
        runs = [(other or int(len(group) >= 8), group) for other, group in runs]
    for other, group in runs:
        if group[0] not in best and (other == strength or (other and len(group) > len(best))):
            if strength > 1 or sum(len(group) for other, group in runs if other) < len(numbers):
                raise _conflict(sample, best, group)
            return []
    return best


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


def _check_run(sample: Sample, free: list[int], run: list[int]) -> None:
    """A stray word in a name or a column must not cost the vector an entry."""
    places, key, members = _places(sample, run), stem(sample.names[run[0]]), set(run)
    has_gap = places[-1] - places[0] >= len(run)
    for column in free:
        spoilt = key and stem(sample.names[column]) == key and sample.kinds[column] is Kind.TEXT
        if column not in members and (spoilt or (has_gap and run[0] < column < run[-1])):
            raise Unreadable(
                f"column {sample.title(column)} seems to belong with {sample.titles(run)}, but its name or "
                "its values do not fit; correct it, or choose with the option vector_columns"
            )


def _check_nothing_is_hidden(sample: Sample, free: list[int], values: list[int]) -> None:
    """Text that is full of numbers may be the vector in a form not known here, or a torn end of it."""
    ends = {values[0] - 1: _FIRST_VALUE, values[-1] + 1: _LAST_VALUE} if values else {}
    for column in free:
        cells = sample.cells(column, Kind.TEXT)[:20]
        if sample.kinds[column] is not Kind.TEXT or not cells:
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


def _conflict(sample: Sample, one: list[int], other: list[int]) -> Unreadable:
    return Unreadable(
        f"the vector could be {sample.titles(one)}, or {sample.titles(other)}; "
        "choose with the option vector_columns"
    )
