"""Marks that stand still during a drag are drawn once, although the whole picture is made anew each step."""

from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

Method = TypeVar("Method", bound=Callable[..., None])

_MOST_BYTES, _BYTES_A_MARK = 16 * 2**20, 2**14  # the second also keeps their number small
_PLAIN = frozenset({int, float, str, np.float64, type(None)})
_drawn: OrderedDict[Any, tuple[int, tuple[list[Any], ...]]] = OrderedDict()
_bytes = 0


def remembered(draw: Method) -> Method:
    """For a picture's method that depends only on its arguments and `_state()`, and adds to `_records`."""

    @wraps(draw)
    def mark(picture: Any, /, *arguments: Any, **options: Any) -> None:
        try:
            key = draw, picture._state(), _frozen(arguments), tuple(options), _frozen(options.values())
            known = _drawn.pop(key, None)
        except TypeError:  # an argument that cannot be told again
            return draw(picture, *arguments, **options)
        if known:
            _drawn[key] = known
            for record, added in zip(picture._records, known[1], strict=True):
                record.extend(added)
            return None
        # Copies, since the picture keeps its numbers and the caller may change hers.
        arguments = tuple(
            [each.copy() if isinstance(each, np.ndarray | list) else each for each in arguments]
        )
        before = list(map(len, picture._records))
        draw(picture, *arguments, **options)
        size = _BYTES_A_MARK + 3 * sum([getattr(each, "nbytes", 0) for each in arguments])
        return _keep(
            key, size, tuple([record[at:] for record, at in zip(picture._records, before, strict=True)])
        )

    return mark  # type: ignore[return-value]


def _frozen(values: Any) -> tuple[Any, ...]:
    """With the types, since markup equals the same text, and 1 is written otherwise than 1.0."""
    return (*map(type, values), *[each if type(each) in _PLAIN else _content(each) for each in values])


def _content(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.dtype, value.shape, value.tobytes()
    return _frozen(value) if isinstance(value, tuple | list) else value


def _keep(key: Any, size: int, added: tuple[list[Any], ...]) -> None:
    global _bytes
    _drawn[key] = size, added
    _bytes += size
    while _bytes > _MOST_BYTES and _drawn:
        _bytes -= _drawn.popitem(last=False)[1][0]
