"""Whether a number that ends a label is the first value, as in "oak: 0.125, 0.375", or the label's own."""

import re
from collections.abc import Sequence

import numpy as np

from cosviz.data.readers.cells import Kind, kind_of
from cosviz.data.readers.numerals import is_number
from cosviz.data.readers.sample import roughly

LABEL_AND_NUMBER = re.compile(
    r"(?P<label>.*[^\s:=,;|])(?P<mark>[\s:=,;|]{1,9})(?P<number>[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
)
_TIME = re.compile(r"\d:\d\d:\d\d")


def starts_joined(lines: list[str], delimiter: str) -> bool:
    """Whether another mark than the delimiter stands between each label and its first value."""
    found = [LABEL_AND_NUMBER.fullmatch(line.partition(delimiter)[0][-200:]) for line in lines]
    is_header = len(lines) > 1 and not found[0] and lines[0].count(delimiter) != lines[1].count(delimiter)
    pairs = [pair for pair in found[is_header:] if pair and '"' not in pair[0] and not is_number(pair[0])]
    if len(pairs) < max(len(lines) - is_header, 2):
        return False
    labels, marks, numbers = zip(*(pair.groups() for pair in pairs), strict=True)
    if all(kind_of(label) is not Kind.TEXT and not label.isdecimal() for label in labels):
        return False  # the cell holds a vector
    # A whole number after a space or a colon is a name's: Apollo 13, a.pdf:0. So are a time's seconds.
    in_a_name = "." not in "".join(numbers) and set(marks) <= {" ", ":", "="}
    if in_a_name or len(set(labels)) == 1 or _TIME.search(pairs[0][0]):
        return False
    values = lines[-1].partition(delimiter)[2]
    return are_values(numbers, values, labels if "".join(marks).isspace() else ())


def are_values(numbers: Sequence[str], values: str, words_before: Sequence[str]) -> bool:
    """By how the `values` are written. "dose 0.5" needs its number to tell rows apart, and "oak 0.5" not."""
    if any(re.match(r"\d{4}", number) for number in numbers):  # an id
        return False
    usual = np.median([*map(len, re.findall(r"\.(\d*)", values[:2000]))] or [0])
    decimals = max(len(number.partition(".")[2]) for number in numbers)
    least = min(map(roughly, numbers))
    if least < 0 or (usual >= 3 and decimals >= np.clip(usual - 1, 3, 5)) or not any(map(roughly, numbers)):
        return True
    tell_apart = len(set(words_before)) == len(words_before)
    return bool(tell_apart and usual < 3 and (decimals >= usual or least < 1) and (usual or not decimals))
