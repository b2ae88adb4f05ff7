"""Which way round a table in JSON is: whether its outer keys are labels, or name its columns."""

from typing import Any

from cosviz.data.options import ORIENTS
from cosviz.data.readers.cells import Kind, kind_of
from cosviz.data.readers.names import says_vector
from cosviz.data.readers.nested import as_cell, unwrapped
from cosviz.data.readers.sample import SAMPLE_ROWS
from cosviz.data.readers.signs import counts_from_zero, weigh
from cosviz.data.readers.source import Reading, Unreadable
from cosviz.data.wording import listed, quoted


def outer_keys_are_columns(
    source: Reading,
    outer: list[str],
    inner: list[str] | None,
    grid: list[list[Any]],
    length: int,
    parent: str = "",
) -> bool:
    """`grid` has the first values under the first keys, of `length` each. `inner` is None for lists."""
    if source.options.orient:
        source.preview.choices["orient"] = list(ORIENTS)
        return source.options.orient == "columns"
    kinds = [[kind_of(as_cell(unwrapped(value))) for value in row[:50]] for row in grid[:50]]
    mixed = [
        sum(len(set(line) - {Kind.MISSING}) > 1 for line in lines) / len(lines)
        for lines in (kinds, list(zip(*kinds, strict=True)))
    ]
    if mixed[0] != mixed[1]:  # a column holds one kind of thing
        return mixed[0] < mixed[1]
    if any(set(row) - {Kind.NUMBER, Kind.MISSING} for row in kinds):
        return inner is not None and (
            _are_numbers(inner) or (any(map(says_vector, outer)) and not any(map(says_vector, inner)))
        )
    source.preview.choices["orient"] = list(ORIENTS)
    texts = [list(map(str, row)) for row in grid]
    weight, (labels_below, columns_above) = weigh(outer, inner, texts, length), _doubt(outer, inner, parent)
    symmetric = len(outer) == length and texts == list(map(list, zip(*texts, strict=True)))
    keys = listed(map(quoted, outer), 3)
    if labels_below <= weight <= columns_above and not symmetric:
        source.preview.show(
            ["", *(inner or [""] * len(grid[0]))[:SAMPLE_ROWS]],
            [[key, *row] for key, row in zip(outer, grid, strict=False)],
        )
        raise Unreadable(
            f"its keys {keys} could be labels or the names of columns; "
            "set the option orient to index for labels, or to columns"
        )
    answer = weight > columns_above
    if inner is not None or answer:
        meaning = "the names of columns" if answer else "labels"
        source.note(f"Took the keys {keys} for {meaning}; the option orient changes that.")
    return answer


def _are_numbers(keys: list[str]) -> bool:
    return all(map(str.isdecimal, keys))


def _doubt(outer: list[str], inner: list[str] | None, parent: str) -> tuple[float, float]:
    """The weights between which a file is refused. They lean to how its form is usually meant."""
    if inner is None:  # a mapping from label to vector
        return 2, 6
    if not _are_numbers(inner):  # pandas' default with labels in the index, or a record for each key
        return -0.25 if _are_numbers(outer) else -0.5, 1.5
    if _are_numbers(outer) and (counts_from_zero(outer) or not counts_from_zero(inner)):
        if parent:  # a frame's one column of vectors, or a matrix that was wrapped
            return (2, 6) if says_vector(parent) else (-2, 2)
        return -4.5, -3.5  # pandas' default for a bare matrix
    return -1.5, 0.25  # pandas' default for named columns, or labels by orient="index"
