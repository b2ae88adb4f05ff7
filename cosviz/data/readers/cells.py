"""What one cell of a table holds: a number as people write it, a whole vector, text or nothing."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import Any, TypeAlias

from cosviz.data.readers.source import Unreadable
from cosviz.data.wording import quoted

Cell: TypeAlias = str | list[Any]

_MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none"}
_PLAIN = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
NUMBER = re.compile(rf"[-+−]?(?:{_PLAIN}|(?i:nan|inf(?:inity)?))")
WHOLE = re.compile(r"[-+]?\d{1,20}")
# Wider than what `to_number` takes: a column of prices should be refused, not mistaken for labels.
_NUMBER_LIKE = re.compile(
    r"[-+−–(]?[$€£]?[-−]?(?:\d{1,3}(?:[,.'’ \xa0\u202f]\d{3})+(?:[.,]\d*+)?|\d++(?:[.,]\d*+)?|[.,]\d++)"
    r"(?:[eE][-+−]?\d++)?\s?[)%€−-]?|[-+]?(?i:inf(?:inity)?)"
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,'’ ]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.'’ ]\d{3})+(?:,\d*)?"),
    None: re.compile(r"[-+]?[1-9]\d{0,2}(?:['’ ]\d{3})+(?:\.\d*)?"),
}
_OPENING = re.compile(r"(?:(?:np\.)?array\(|tensor\()?(?:\[\s*\[|[\[({])")
_CLOSING = re.compile(r"(?:\]\s*\]|[\])}])(?:(?:,\s*\w+=[^=]{1,40}?)*\))?\Z")
_SCALAR_TYPE = re.compile(r"np\.\w{1,12}\(([^()]*+)\)")


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    VECTOR = auto()
    TEXT = auto()


def as_cell(value: object) -> Cell:
    """A value of a typed format, such as JSON or xlsx, as a table of text would hold it."""
    if isinstance(value, list):
        return value
    return "" if value is None else str(value)


def kind_of(cell: Cell) -> Kind:
    if isinstance(cell, list):
        values = _unnested(cell)[:20]
        numbers = sum(not isinstance(value, list | dict) and is_number(str(value)) for value in values)
        return Kind.VECTOR if 2 * numbers >= len(values) > 0 else Kind.TEXT if cell else Kind.MISSING
    text = cell.strip()
    if text.lower() in _MISSING or text == "[]":
        return Kind.MISSING
    if len(text) < 400 and _NUMBER_LIKE.fullmatch(text if text.isascii() else _in_ascii(text)):
        return Kind.NUMBER
    return Kind.VECTOR if _looks_like_vector(text) else Kind.TEXT


def is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


def _looks_like_vector(text: str) -> bool:
    opening = _OPENING.match(text)
    start = _SCALAR_TYPE.sub(r"\1", text[opening.end() if opening else 0 : 400])
    tokens = re.findall(r"[^\s,;'\"\])}]+", start)
    numbers = sum(map(is_number, tokens))
    if not opening:
        return "." in start and numbers >= max(len(tokens) - (len(text) > 400), 2)
    return 2 * numbers >= len(tokens) > 0 and (numbers > 2 or _CLOSING.search(text[-200:]) is not None)


def decimal_mark(numbers: Iterable[str]) -> tuple[str | None, str | None]:
    """The decimal mark that these numbers show; or else one such as 1,234 that can be read in two ways."""
    votes, doubtful = {".": 0, ",": 0}, {}
    for text in map(str.strip, numbers):
        if last := re.search(r"[.,](?=[^.,]*$)", text):
            mark, other = last[0], ".,".replace(last[0], "")
            if not _GROUPED[other].fullmatch(text):
                votes[mark] += 1
            elif text.count(mark) > 1:
                votes[other] += 1
            else:
                doubtful[mark] = text
    if any(votes.values()):
        return max(votes, key=votes.__getitem__), None
    return None, doubtful.get(",") or doubtful.get(".")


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
    if text.lower() in _MISSING:
        return math.nan
    if negative := re.fullmatch(r"\(([\d.,' ]+)\)|([\d.,' ]+)-", text):
        text = "-" + (negative[1] or negative[2])
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^-+\d{decimal or '.'}]", "", text)
    if decimal == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    if is_number(text):
        return float(text)
    other_mark = "," in text and is_number(text.replace(",", "."))
    advice = f" with the decimal mark {decimal or '.'} (see the option decimal)" if other_mark else ""
    raise Unreadable(f"{quoted(cell)} is not a number{advice}")


def to_numbers(texts: Sequence[Any], decimal: str | None = None) -> list[float]:
    return plain_numbers(texts, decimal) or [to_number(text, decimal) for text in texts]


def to_vector(cell: Cell, decimal: str | None = None) -> list[float]:
    """The numbers of a list, or of its printed form. Empty if the cell is marked as missing."""
    if isinstance(cell, list):
        values = _unnested(cell)
        return values if set(map(type, values)) <= {float} else to_numbers(values, decimal)
    text = cell.strip()
    if text.lower() in _MISSING:
        return []
    if "..." in text or "…" in text:
        raise Unreadable(
            "the vector was shortened with '...' when it was printed, so most of its values are lost; "
            "save it again as a list (tolist), or as .npy or Parquet"
        )
    if opening := _OPENING.match(text):
        if not (closing := _CLOSING.search(text, max(opening.end(), len(text) - 200))):
            raise Unreadable(f"the vector {quoted(text)} has no closing bracket; it may have been cut short")
        text = text[opening.end() : closing.start()]
    text = _SCALAR_TYPE.sub(r"\1", text).replace("'", "").replace('"', "").strip().removesuffix(",")
    if ";" in text:
        return to_numbers(text.split(";"), "," if "," in text else None)
    if decimal == "," and "." not in text:
        return to_numbers([token.removesuffix(",") for token in text.split()], ",")
    return to_numbers(text.split("," if "," in text else None))


def _unnested(values: list[Any]) -> list[Any]:
    """A batch of one vector, as models return it, is that vector."""
    return values[0] if len(values) == 1 and isinstance(values[0], list) else values


def _in_ascii(text: str) -> str:
    """Full-width digits and typographic signs and spaces. Not all of NFKC, which makes 102 of 10²."""
    if text.isascii():
        return text
    wide = re.sub("[\uff01-\uff5e\xa0\u202f\u2009]+", lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return wide.replace("−", "-").replace("–", "-")
