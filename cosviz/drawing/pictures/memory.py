"""Marks that stand still during a drag are drawn once, although the whole picture is made anew each step."""

from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

Method = TypeVar("Method", bound=Callable[..., None])

_MOST_BYTES, _BYTES_A_MARK = 16 * 2**20, 2**15  # the second also keeps their number small
_PLAIN = frozenset({int, float, bool, str, np.float64, type(None)})
_drawn: OrderedDict[Any, Any] = OrderedDict()
_bytes = 0


class _Long(bytes):
    """Compared in full, but hashed by a sample: hashing takes many times as long as comparing."""

    def __hash__(self) -> int:
        return hash(self[::101])


def remembered(draw: Method) -> Method:
    """For a picture's method that adds one mark, which depends only on its arguments and on `_placing`."""

    @wraps(draw)
    def add(picture: Any, /, *arguments: Any, **options: Any) -> None:
        try:
            key = draw, picture._placing, *options, _frozen((*arguments, *options.values()))
            known = _drawn.get(key)
        except (TypeError, ValueError):  # an argument that cannot be told again
            return draw(picture, *arguments, **options)
        if known:
            return picture._marks.append(known[0])
        draw(picture, *arguments, **options)
        return _keep(key, picture._marks[-1], sum([getattr(each, "nbytes", 0) for each in arguments]))

    return add  # type: ignore[return-value]


def _frozen(values: Any) -> tuple[Any, ...]:
    return tuple([each if type(each) in _PLAIN else _content(each) for each in values])


def _content(value: Any) -> Any:
    if hasattr(value, "__array__"):  # a tensor is hashed as an object, and would not be seen to change
        array = np.asarray(value, dtype=np.float64)
        return array.shape, (_Long if array.size > 1000 else bytes)(array.tobytes())
    # With its type, since markup equals the same text.
    return _frozen(value) if isinstance(value, tuple | list) else (type(value), value)


def _keep(key: Any, mark: Any, given_bytes: int) -> None:
    """The oldest goes first, even if it is in use: drawing it again costs less than noting each use."""
    global _bytes
    _drawn[key] = mark, (size := _BYTES_A_MARK + 3 * given_bytes)
    _bytes += size
    while _bytes > _MOST_BYTES and _drawn:
        _bytes -= _drawn.popitem(last=False)[1][1]
