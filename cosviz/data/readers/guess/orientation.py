"""Objects that are tables, and which way round: whether their keys are labels, or name the columns.

Both sides are weighed by the same signs. A weight is roughly the log of the odds that its sign gives, in
R's public tables and in embeddings saved both ways round.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np

from cosviz.bounds import Floats
from cosviz.data.readers.cells import Kind, Path, Sparse, as_cell, is_number, kind_of, unwrapped
from cosviz.data.readers.names import MEASURE, THING, says_dimension, says_vector, stem
from cosviz.data.readers.plan import Alternative, Decision
from cosviz.data.readers.sample import SAMPLE_ROWS, roughly
from cosviz.data.wording import listed, quoted

_NUMBER_OR_DATE = re.compile(r"[\d.:T/ -]+Z?")
_IDENTIFIER = re.compile(r"\S*(?:[a-zA-Z][_.][a-zA-Z]|[a-z][A-Z])\S*")
_CLASS = re.compile(r"[CEH]\d")  # as likely a class or a case as a component
_CODE = re.compile(r"[A-Z]0\d\d+")  # D001 is a document as readily as a dimension
_VECTORS_NAME = re.compile(r"[vw]\d+|(?i:[a-z]|vec\D*\d+)")
_CLEAR, _SURE = 2, 5  # the weights that leave no doubt of the usual reading of a form, and of the other
_WAYS = [Alternative("labels", "orient", "index"), Alternative("the names of columns", "orient", "columns")]


def is_vector(value: Any) -> bool:
    value = unwrapped(value)
    flat = not (isinstance(value, list) and value and isinstance(value[0], list))
    return flat and not isinstance(value, dict) and kind_of(as_cell(value)) is Kind.VECTOR


def with_lists(node: Any, given: str | None, orients: dict[Path, Decision], path: Path = ()) -> Any:
    """The document with each object that is a table turned into a list of records. Fills `orients`."""

    def are_columns(inner: list[str] | None, grid: list[list[Any]], length: int) -> bool:
        asked = given and keys_taken_for(list(node), given == "columns", is_close=False)
        orients[path] = asked or find_orient(list(node), inner, grid, length, path[-1] if path else "")
        return orients[path].value == "columns"

    if not isinstance(node := unwrapped(node), dict):
        return node
    values = list(node.values())
    if isinstance(node.get("columns"), list) and _all(list, node.get("data")):  # pandas' orient="split"
        index = node.get("index") if _all(object, node.get("index")) else range(len(node["data"]))
        rows = (dict(zip(map(str, node["columns"]), row, strict=False)) for row in node["data"])
        return _indexed(index, rows) if len(index) == len(node["data"]) else list(rows)  # type: ignore[arg-type]
    if len(values) > 1 and _all(dict, values) and _share_keys(values):
        inner = list(dict.fromkeys(key for value in values for key in value))
        grid = [[value.get(key, "") for key in inner[:SAMPLE_ROWS]] for value in values[:SAMPLE_ROWS]]
        if are_columns(inner, grid, len(inner)):
            names = sorted(node, key=int) if counts_from_zero(node) else node
            return _indexed(inner, ({name: node[name].get(key) for name in names} for key in inner))
        name = _name_for(node, "key")
        records = (row if isinstance(row, dict) else {"vector": row} for row in map(unwrapped, values))
        return [{name: key, **record} for key, record in zip(node, records, strict=True)]
    vectors = {key: value for key, value in node.items() if is_vector(value)}
    rest = [key for key, value in node.items() if key not in vectors]
    lists = _all(list, values) and len(values) > 1 and len(set(map(len, values))) == 1
    if lists and not any(isinstance(value[0], list | dict) for value in values if value):
        grid = [value[:SAMPLE_ROWS] for value in values[:SAMPLE_ROWS]]
        if (rest and given != "columns") or are_columns(None, grid, len(values[0])):
            return [dict(zip(node, row, strict=True)) for row in zip(*values, strict=True)]
    has_more = any(node[key] and isinstance(node[key], list | dict) for key in rest)
    if len(vectors) > 1 + 2 * len(rest) and not has_more:
        details = listed(quoted(key) for key in rest if node[key])
        reason = f"Read each key as a label and its list as a vector{details and f', and left out {details}'}"
        if given != "columns":
            orients.setdefault(path, Decision("orient", "index", reason))
        return [{"key": key, "vector": value} for key, value in node.items() if key in vectors or not value]
    return {key: with_lists(value, given, orients, (*path, str(key))) for key, value in node.items()}


def _all(kind: type, values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(value, kind) for value in values)


def _indexed(keys: Any, rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    if list(map(str, keys)) == list(map(str, range(len(keys)))):
        return list(rows)
    name = _name_for(keys, "index")
    return [{name: key, **row} for key, row in zip(keys, rows, strict=True)]


def _name_for(keys: Iterable[Any], usual: str) -> str:
    """Keys such as 1962.25 need a name that keeps them out of the vector."""
    return "row name" if any("." in key and is_number(key) for key in map(str, keys)) else usual


def _share_keys(values: list[dict[str, Any]]) -> bool:
    first, second = values[:2]
    if isinstance(unwrapped(first), Sparse) and first.keys() != second.keys():
        return False
    shared = first.keys() & second.keys()
    return 2 * len(shared) > max(len(first), len(second)) or any(map(says_vector, shared))


def find_orient(
    outer: list[str], inner: list[str] | None, grid: list[list[Any]], length: int, parent: str = ""
) -> Decision:
    """`grid` has the first values under the first keys, of `length` each. `inner` is None for lists."""
    kinds = [[kind_of(as_cell(unwrapped(value))) for value in row[:50]] for row in grid[:50]]
    sides = kinds, list(zip(*kinds, strict=True))
    mixed = [sum(len(set(line) - {Kind.MISSING}) > 1 for line in side) / len(side) for side in sides]
    if mixed[0] != mixed[1]:  # a column holds one kind of thing
        return Decision("orient", _WAYS[mixed[0] < mixed[1]].value)
    if any(set(row) - {Kind.NUMBER, Kind.MISSING} for row in kinds):
        named = any(map(says_vector, outer)) and not any(map(says_vector, inner or ()))
        return Decision("orient", _WAYS[inner is not None and (_are_numbers(inner) or named)].value)
    texts = [list(map(str, row)) for row in grid]
    weight, (labels_below, columns_above) = _weigh(outer, inner, texts, length), _doubt(outer, inner, parent)
    if len(outer) == length and texts == list(map(list, zip(*texts, strict=True))):  # symmetric
        return keys_taken_for(outer, weight > columns_above, is_close=False)
    usual = inner is not None and _are_numbers(inner) and not parent  # as pandas writes a plain frame
    is_tall = length >= 1.5 * len(outer) and _as_a_width(length) < 1
    if (min(labels_below, -3) if usual and is_tall else labels_below) <= weight <= columns_above:
        return keys_taken_for(outer, usual, is_close=True)
    are_columns = weight > columns_above
    is_a_width = _as_a_width(len(outer) if are_columns else length) == 3
    enough = _CLEAR if are_columns == usual or is_a_width else _SURE
    if inner is None and not are_columns:  # a few long lists are as like a table as like a model's vectors
        enough = 3 if length > 4 * len(outer) and _by_names_of_lists(outer) > -2 else 1
    is_coded = _share(outer if are_columns else inner or [""], _CODE.fullmatch) == 1
    support = weight if are_columns else -weight
    return keys_taken_for(outer, are_columns, is_close=is_coded or support < enough)


def keys_taken_for(keys: list[str], are_columns: bool, *, is_close: bool) -> Decision:
    taken, other = _WAYS[are_columns], _WAYS[not are_columns]
    reason = f"Took the keys {listed(map(quoted, keys), 3)} for {taken.meaning}"
    return Decision("orient", taken.value, reason, [other], is_close)


def _are_numbers(keys: list[str]) -> bool:
    return all(map(str.isdecimal, keys))


def _doubt(outer: list[str], inner: list[str] | None, parent: str) -> tuple[float, float]:
    """The weights between which the signs decide nothing. They lean to how its form is usually meant."""
    if inner is None:  # a mapping from label to vector
        return 2, 6
    if not _are_numbers(inner):  # pandas' default with labels in the index, or a record for each key
        return -0.25 if _are_numbers(outer) else -0.5, 1.5
    if _are_numbers(outer) and (counts_from_zero(outer) or not counts_from_zero(inner)):
        if parent:  # a frame's one column of vectors, or a matrix that was wrapped
            return (2, 6) if says_vector(parent) else (-2, 2)
        return -4.5, -3.5  # pandas' default for a bare matrix
    return -1.5, 0.25  # pandas' default for named columns, or labels by orient="index"


def counts_from_zero(keys: Collection[Any]) -> bool:
    """In any order: sorted keys run 0, 1, 10, 2."""
    return set(map(str, keys)) == set(map(str, range(len(keys))))


def _weigh(outer: list[str], inner: list[str] | None, texts: list[list[str]], length: int) -> float:
    """Above 0 where the outer keys are more like columns than the inner, or than the places in lists."""
    values = np.array([list(map(roughly, line)) for line in texts])
    decimals = np.array([[min(len(text.partition(".")[2]), 5) for text in line] for line in texts])
    holes = np.array([[text in ("None", "nan") for text in line] for line in texts])
    has_holes = holes[~holes.all(axis=1)][:, ~holes.all(axis=0)].any()  # a model's vector is whole or missing
    by_a_model = 0 if has_holes else _likeness_to_a_model(values)
    weight = _by_values(values, decimals, length) - _by_values(values.T, decimals.T, len(outer))
    if by_a_model:
        weight += _as_a_width(len(outer)) - _as_a_width(length)
    taller = 0.75 * float(np.clip(np.log2(length / len(outer)), -5, 5))  # a table has more rows than columns
    if inner is None:
        too_long_to_type = (min(length / 20, 1.5) + taller) * (length >= 7)
        return weight + _by_names_of_lists(outer) + (-1.5 if by_a_model else too_long_to_type)
    if counts_from_zero(outer) and counts_from_zero(inner):
        return weight
    coded = not _are_numbers(inner) and _share(outer, _CODE.fullmatch) == 1
    weight += (0 if coded else _by_names(outer)) - _by_names(inner)
    # Keys from 0 count the rows of measurements. Or they count a model's dimensions, which may be the more.
    numbered = counts_from_zero(outer) - counts_from_zero(inner)
    if numbered and by_a_model:
        return weight + numbered * (by_a_model + min(numbered * taller + 0.75, 0))
    return weight + taller - 1.5 * numbered


def _share(keys: list[str], test: Callable[[str], object]) -> float:
    return float(np.mean([bool(test(key[:200])) for key in keys[:SAMPLE_ROWS]]))


def _by_names(keys: list[str]) -> float:
    if _share(keys, _NUMBER_OR_DATE.fullmatch) == 1:
        return 0 if counts_from_zero(keys) else -1
    if _share(keys, THING.search) > 0.5:
        return -6
    if len(keys) < 8 and _share(keys, _CLASS.fullmatch) == 1:
        return 0
    if _share(keys, lambda key: says_dimension(key) or stem(key) == "y#") > 0.5:
        return 7
    usual, count = Counter(map(stem, keys)).most_common(1)[0]
    if 2 * count > len(keys) and usual.endswith("#"):  # numbered alike, as t0, t1, t2
        return 2
    return (
        3 * (_share(keys, MEASURE.search) >= 0.2)
        + 3 * (_share(keys, lambda key: len(key) == 1) > 0.5)
        + 1 * (_share(keys, _IDENTIFIER.fullmatch) >= 0.2)
        - 3 * (_share(keys, lambda key: " " in key) > 0.1)
        - 1 * (len(keys) >= 20)
    )


def _by_names_of_lists(keys: list[str]) -> float:
    """People call vectors a, v2 or city3 as readily as columns, and no name alone makes a list a column."""
    if _share(keys, _VECTORS_NAME.fullmatch) == 1 or (len(keys) < 8 and max(map(len, keys)) < 3):
        return 0
    weight = -1 if _share(keys, _CODE.fullmatch) == 1 else _by_names(keys)
    return 0 if 0 < weight < 3 else min(weight, 4.5)


def _by_values(lines: Floats, decimals: Floats, length: int) -> float:
    """Columns differ in size and in their number of decimals, may be sorted, and may be scaled to mean 0."""
    if (used := lines.any(axis=1)).any():  # a vector may be missing
        lines, decimals = lines[used], decimals[used]
    in_order = (np.diff(lines) >= 0).all(axis=1)
    sorted_by_one = (in_order & lines.all(axis=1)).any() and not in_order.all()
    centred = np.allclose(lines.mean(axis=1), 0, atol=1e-4 * lines.std())
    norms = np.sqrt(length * np.mean(lines**2, axis=1))  # only an estimate where the lines are cut short
    unit = np.any(lines % 1) and np.allclose(norms, 1, atol=1e-3 if length == lines.shape[1] else 0.2)
    return float(
        2.5 * _explained(lines)
        + 4 * _explained(decimals)
        + 2 * (lines.shape[1] >= 8 and sorted_by_one)
        + 3 * (lines.shape[1] >= 6 and centred)
        - 4 * (unit and not centred)  # standardised features may have the length 1 too
    )


def _explained(lines: Floats) -> float:
    """How far a value's line tells its rank, from 0 to 1: the adjusted R², less of it for few values."""
    if min(lines.shape) < 2 or not np.ptp(lines):
        return 0
    ordered = np.sort(lines, axis=None)
    ranks = np.searchsorted(ordered, lines) + np.searchsorted(ordered, lines, "right")
    return float(max(1 - ranks.var(axis=1, ddof=1).mean() / ranks.var(ddof=1), 0) * min(lines.size / 30, 1))


def _likeness_to_a_model(grid: Floats) -> float:
    """Of values that are signed, fractions of 1 or sparse, or have more digits than anyone measures."""
    values = grid[grid != 0]
    signed = 4 * np.sum(values < 0) > values.size
    fractions = np.all(np.abs(values) <= 1) and np.any(values % 1)
    # Word counts or pixels. A table with flags in it has other columns without a zero.
    sparse = (grid == 0).any(axis=int(np.argmax(grid.shape))).all() and 2 * np.sum(values > 1) > values.size
    precise = np.sum(values.round(3) != values) > 0.9 * values.size
    return min(1.75 * bool(signed or fractions or sparse) + bool(precise), 2.5)


def _as_a_width(count: int) -> float:
    """How usual that number of dimensions is for a model."""
    return 3 if count % 64 == 0 else {784: 3, 300: 1.75, 32: 0.75, 16: 0.75, 8: 0.75}.get(count, 0)
