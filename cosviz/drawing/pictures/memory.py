"""Marks that stand still during a drag are drawn once, although the whole picture is made anew each step."""

from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, TypeVar

import numpy as np

Method = TypeVar("Method", bound=Callable[..., None])

_MOST_BYTES, _BYTES_A_MARK = 16 * 2**20, 2**14  # the second also keeps their number small
_PLAIN = frozenset({int, float, str, np.float64, type(None)})
_CHANGEABLE = np.ndarray, list
# Each mark's size, and what it adds to a picture.
_drawn: OrderedDict[Any, tuple[Any, ...]] = OrderedDict()
_bytes = 0


class _Long(bytes):
    """Compared in full, but hashed by a sample: hashing takes many times as long as comparing."""

    def __hash__(self) -> int:
        return hash(self[::101])


def remembered(draw: Method) -> Method:
    """For a picture's method that depends only on its arguments and on `_state()`."""
    minds_discs = "letter" in signature(draw).parameters  # such a mark keeps clear of earlier letters

    @wraps(draw)
    def mark(picture: Any, /, *arguments: Any, **options: Any) -> None:
        layers, marks, discs = picture._layers, picture._marks, picture._discs
        try:
            given = tuple(options), _frozen((*arguments, *options.values()))
            key = draw, picture._state(), minds_discs and tuple(discs), given
            known = _drawn.get(key)
        except TypeError:  # an argument that cannot be told again
            return draw(picture, *arguments, **options)
        if known:
            layers += known[1]
            marks += known[2]
            discs += known[3]
            return None
        # Copies, since the picture keeps its numbers and the caller may change hers.
        copies = [each.copy() if isinstance(each, _CHANGEABLE) else each for each in arguments]
        before = len(layers), len(marks), len(discs)
        draw(picture, *copies, **options)
        size = _BYTES_A_MARK + 3 * sum([each.nbytes for each in copies if isinstance(each, np.ndarray)])
        return _keep(key, (size, layers[before[0] :], marks[before[1] :], discs[before[2] :]))

    return mark  # type: ignore[return-value]


def _frozen(values: Any) -> tuple[Any, ...]:
    """With the types, since markup equals the same text, and 1 is written otherwise than 1.0."""
    return (*map(type, values), *[each if type(each) in _PLAIN else _content(each) for each in values])


def _content(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.dtype, value.shape, (_Long if value.size > 1000 else bytes)(value.tobytes())
    return _frozen(value) if isinstance(value, tuple | list) else value


def _keep(key: Any, entry: tuple[Any, ...]) -> None:
    """The oldest goes first, even if it is in use: drawing it again costs less than noting each use."""
    global _bytes
    _drawn[key] = entry
    _bytes += entry[0]
    while _bytes > _MOST_BYTES and _drawn:
        _bytes -= _drawn.popitem(last=False)[1][0]
