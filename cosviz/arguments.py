"""Checks of arguments that several layers share, and their warning."""

import operator
from typing import Any


class LeftOutWarning(UserWarning):
    """Rows without a direction were left out."""


def whole_number(value: Any, name: str, least: int = 1) -> int:
    """Any integer, or a float such as 1e6."""
    try:
        number = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        number = None
    if isinstance(value, bool) or number is None or number < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return number
