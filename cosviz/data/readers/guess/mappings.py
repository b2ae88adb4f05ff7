"""JSON objects that are tables: their keys are labels, or the names of columns."""

from collections.abc import Iterable
from typing import Any

from cosviz.data.readers.content.cells import Kind, kind_of
from cosviz.data.readers.content.names import says_vector
from cosviz.data.readers.content.nested import Path, Sparse, as_cell, unwrapped
from cosviz.data.readers.content.numerals import is_number
from cosviz.data.readers.content.sample import SAMPLE_ROWS
from cosviz.data.readers.guess.orientation import counts_from_zero, find_orient, keys_taken_for
from cosviz.data.readers.plan import Decision
from cosviz.data.wording import listed, quoted


def is_vector(value: Any) -> bool:
    value = unwrapped(value)
    flat = not (isinstance(value, list) and value and isinstance(value[0], list))
    return flat and not isinstance(value, dict) and kind_of(as_cell(value)) is Kind.VECTOR


def with_lists(node: Any, given: str | None, orients: dict[Path, Decision], path: Path = ()) -> Any:
    """The document with each object that is a table turned into a list of records. Fills `orients`."""

    def are_columns(inner: list[str] | None, grid: list[list[Any]], length: int) -> bool:
        if given:
            orients[path] = keys_taken_for(list(node), given == "columns", is_close=False)
        else:
            orients[path] = find_orient(list(node), inner, grid, length, path[-1] if path else "")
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
        return [
            {name: key, **(row if isinstance(row := unwrapped(value), dict) else {"vector": row})}
            for key, value in node.items()
        ]
    vectors = {key: value for key, value in node.items() if is_vector(value)}
    rest = [key for key, value in node.items() if key not in vectors]
    lists = _all(list, values) and len(values) > 1 and len(set(map(len, values))) == 1
    if lists and not any(isinstance(value[0], list | dict) for value in values if value):
        grid = [value[:SAMPLE_ROWS] for value in values[:SAMPLE_ROWS]]
        if rest or are_columns(None, grid, len(values[0])):
            return [dict(zip(node, row, strict=True)) for row in zip(*values, strict=True)]
    if len(vectors) > 1 + 2 * len(rest) and not any(
        node[key] and isinstance(node[key], list | dict) for key in rest
    ):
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
