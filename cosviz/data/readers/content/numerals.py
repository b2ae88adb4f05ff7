"""Numbers as people and programs write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from cosviz.data.readers.plan import Misfit, Unreadable
from cosviz.data.wording import quoted

MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "\\n"}
_PLAIN = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
NUMBER = re.compile(rf"[-+−]?(?:{_PLAIN}|(?i:nan|inf(?:inity)?))")
WHOLE = re.compile(r"[-+]?\d{1,20}")
# Wider than what `to_number` takes: a column of prices should be refused, not mistaken for labels.
_NUMBER_LIKE = re.compile(
    r"[-+−–(]?[$€£]?[-−]?(?:\d{1,3}(?:[,.'’ \xa0\u202f]\d{3})+(?:[.,]\d*+)?|\d++(?:[.,]\d*+)?|[.,]\d++)"
    r"(?:[eE][-+−]?\d++)?\s?[)%€−-]?|[-+]?(?i:inf(?:inity)?)"
)
GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,'’ ]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.'’ ]\d{3})+(?:,\d*)?"),
    None: re.compile(r"[-+]?[1-9]\d{0,2}(?:['’ ]\d{3})+(?:\.\d*)?"),
}


def is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


def looks_like_number(text: str) -> bool:
    return len(text) < 400 and _NUMBER_LIKE.fullmatch(_in_ascii(text)) is not None


def plain_numbers(texts: Sequence[Any], decimal: str | None = None) -> list[float] | None:
    """The fast way, for numbers as programs write them. None if any needs a closer look."""
    try:
        joined = "\0".join(texts)
        if "_" in joined or (decimal == "," and "." in joined):  # float() would take 1_0 for 10
            return None
        values = list(map(float, joined.replace(",", ".").split("\0") if decimal == "," else texts))
    except (TypeError, ValueError):
        return None
    return values if len(values) == len(texts) else None


def to_number(cell: object, decimal: str | None = None) -> float:
    """A cell as a number; NaN if it is marked as missing."""
    text = "" if cell is None else _in_ascii(str(cell).strip())
    if text.lower() in MISSING:
        return math.nan
    if negative := re.fullmatch(r"\(([\d.,' ]+)\)|([\d.,' ]+)-", text):
        text = "-" + (negative[1] or negative[2])
    if GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^-+\d{decimal or '.'}]", "", text)
    if decimal == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    if is_number(text):
        return float(text)
    if "," in text and is_number(text.replace(",", ".")):
        mark = f"the decimal mark {decimal or '.'} (see the option decimal)"
        raise Unreadable(f"{quoted(cell)} is not a number with {mark}")
    raise Misfit(f"{quoted(cell)} is not a number")


def to_numbers(texts: Sequence[Any], decimal: str | None = None) -> list[float]:
    return plain_numbers(texts, decimal) or [to_number(text, decimal) for text in texts]


def roughly(cell: object) -> float:
    """To compare columns by. 0 for what is no plain number."""
    try:
        value = float(cell.replace(",", ".").replace("−", "-").strip("()")) if isinstance(cell, str) else 0.0
    except ValueError:
        return 0.0
    return value if abs(value) < 1e100 else 0.0


def _in_ascii(text: str) -> str:
    """Full-width digits and typographic signs and spaces. Not all of NFKC, which makes 102 of 10²."""
    if text.isascii():
        return text
    wide = re.sub("[\uff01-\uff5e\xa0\u202f\u2009]+", lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return wide.replace("−", "-").replace("–", "-")
