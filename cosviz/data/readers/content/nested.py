"""A nested value as a flat record: each leaf under its path, without the wrappers around a vector."""

import math
from typing import Any, NamedTuple, TypeAlias

from cosviz.data.readers.content.numerals import is_number


class Sparse(NamedTuple):
    """Some of a vector's entries, counted from 0."""

    indices: list[Any]
    values: list[Any]
    size: Any = None


Cell: TypeAlias = str | bytes | list[Any] | Sparse
Path: TypeAlias = tuple[str, ...]
Fields: TypeAlias = dict[Path, Cell]

_SIZES = ("size", "dim", "dimension", "dimensions", "length")


def fields_of(value: Any, path: Path = ()) -> Fields:
    value = unwrapped(value)
    if _is_a_nameless_record(value):
        is_pair = len(value) == 2 and isinstance(value[1], list)
        value = dict(zip(("label", "vector") if is_pair else range(1, len(value) + 1), value, strict=True))
    if not (isinstance(value, dict) and value):
        return {path: as_cell(value)}
    fields: Fields = {}
    for key, item in value.items():
        if type(item) is str or (type(item) is list and set(map(type, item[:9])) == {float}):
            # Most are, so spare them the call.
            fields[*path, str(key)] = item
        else:
            fields |= fields_of(item, (*path, str(key)))
    return fields


def _is_a_nameless_record(value: Any) -> bool:
    """Such as ["oak", [0.5, 1], {"year": 1999}]."""
    if not isinstance(value, list) or len(set(map(type, value[:9])) - {type(None)}) < 2:
        return False
    return any(
        isinstance(item, list | dict) and (len(item) > 1 or type(value[0]) is str) for item in value[:9]
    )


def as_cell(value: Any) -> Cell:
    """A value of a typed format, such as JSON or xlsx, as a table of text would hold it."""
    if isinstance(value, list | bytes | Sparse):
        return value
    return "" if value is None or (isinstance(value, dict) and not value) else str(value)


def unwrapped(value: Any) -> Any:
    """Without a batch of one around it, and with an object that spells out an array made into that array."""
    if hasattr(value, "tocoo") and value.shape[:-1] in ((), (1,)):
        row = value.tocoo(copy=True)
        row.sum_duplicates()
        return Sparse(row.coords[-1].tolist(), row.data.tolist(), value.shape[-1])
    if hasattr(value, "tolist") or type(value) is tuple:
        value = list(value) if type(value) is tuple else value.tolist()
    if isinstance(value, dict):
        return _spelled_out(value)
    if not isinstance(value, list) or not value or isinstance(value[0], int | float):
        return value
    if all(type(item) is tuple and len(item) == 2 and type(item[0]) is int for item in value):  # a map
        return Sparse(*map(list, zip(*value, strict=True)))
    if len(value) == 1:
        return unwrapped(value[0])
    if all(isinstance(item, dict) and len(item) == 1 for item in value):  # each number with its type's name
        inner = [next(iter(item.values())) for item in value]
        if all(isinstance(x, int | float | str) and is_number(str(x)) for x in inner) and "." in str(inner):
            return inner
    return value


def _spelled_out(parts: dict[Any, Any]) -> Any:
    if parts and all(map(str.isdecimal, map(str, parts))):
        if all(item is None or isinstance(item, int | float) for item in parts.values()):
            return Sparse(list(parts), list(parts.values()))
        return parts
    if parts.get("type") == "Buffer" and isinstance(data := parts.get("data"), list):
        return bytes(data) if all(type(byte) is int and 0 <= byte < 256 for byte in data) else parts
    if "indices" in parts and isinstance(values := unwrapped(parts.get("values")), list):
        indices = unwrapped(parts["indices"])
        size = next((parts[key] for key in _SIZES if key in parts), None)
        rest = {key: item for key, item in parts.items() if key not in ("indices", "type", *_SIZES)}
        return rest | {"values": Sparse(indices, values, size) if isinstance(indices, list) else values}
    return _reshaped(parts) if "shape" in parts or "dims" in parts else parts


def _reshaped(parts: dict[Any, Any]) -> dict[Any, Any]:
    """A tensor as its shape and one flat list."""
    shape = parts.get("shape", parts.get("dims"))
    if not (isinstance(shape, list) and 0 < len(shape) < 9 and all(type(n) is int and n > 0 for n in shape)):
        return parts
    for key, item in parts.items():
        flat = item.values if isinstance(item := unwrapped(item), Sparse) else item
        if key not in ("shape", "dims") and isinstance(flat, list) and len(flat) == math.prod(shape):
            step = len(flat) // shape[0] if shape[1:] else len(flat)
            rest = {name: part for name, part in parts.items() if name not in ("shape", "dims")}
            return rest | {key: [flat[start : start + step] for start in range(0, len(flat), step)]}
    return parts
