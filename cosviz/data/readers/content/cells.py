"""What one cell of a table holds: a number, a whole vector, text or nothing."""

import base64
import codecs
import json
import re
from enum import IntEnum, auto

import numpy as np

from cosviz.data.readers.content.names import says_vector
from cosviz.data.readers.content.nested import Cell, Sparse, fields_of
from cosviz.data.readers.content.numerals import MISSING, is_number, looks_like_number, to_numbers
from cosviz.data.readers.plan import Unreadable
from cosviz.data.wording import counted, quoted

# Such as array([, tf.Tensor([, WrappedArray(, Float32[ or R's c(.
_TYPE = r"(?:[\w.]{0,12}?(?i:array|tensor|vector|list|float)\d{0,2}|c)"
_OPENING = re.compile(rf"(?:{_TYPE}\(?(?=\[)|{_TYPE}(?=\())?(?:\[\s*\[|[\[({{])")
_CLOSING = re.compile(r"(?:\]\s*\]|[\])}])(?:(?:,\s*\w+=[^=]{1,40}?)*\))?\Z")
_SCALAR_TYPE = re.compile(r"np\.\w{1,12}\(([^()]*+)\)")
_ENTRIES = r"\{(?P<entries>(?>(?:\s*+[0-9]{1,18}\s*+:[^:,{}]++,?)*))\}"
_SIZE = r"(?P<size>[0-9]{1,18})"
# Each printed form of a sparse vector, and what its indices count from.
_SPARSE = {
    re.compile(rf"{_ENTRIES}/{_SIZE}"): 1,  # pgvector
    re.compile(rf"(?:SparseVector\({_SIZE}, )?{_ENTRIES}\)?"): 0,  # a dict, also within Spark's repr
    re.compile(rf"\({_SIZE},\s*\[(?P<indices>[^\[\]]*+)\],\s*\[(?P<values>[^\[\]]*+)\]\)"): 0,  # Spark
}
_BASE64 = re.compile(r"[\w+/-]{8,}+={0,2}", re.ASCII)
_HEX = re.compile(r"(?:\\\\?x|0x|[xX]'|(?=\D*+\d))((?>(?:[0-9a-fA-F]{2}){4,}))'?")
_PRINTED = re.compile(r"""b(['"])((?:[ -\[\]-~]|\\x[0-9a-f]{2}|\\[\\'"nrt])*)\1""")
_FEWEST_BYTES = 24  # or an id could give ordinary floats by chance


class Kind(IntEnum):
    MISSING = auto()
    NUMBER = auto()
    VECTOR = auto()
    TEXT = auto()


VALUES = (Kind.NUMBER, Kind.VECTOR)


def kind_of(cell: Cell) -> Kind:
    if isinstance(cell, str):
        if len(cell) < 99 and cell.removeprefix("-").replace(".", "", 1).isdecimal():  # most are, so be quick
            return Kind.NUMBER
        cell = cell.strip()
        if cell.lower() in MISSING or cell in ("[]", "{}"):
            return Kind.MISSING
        if looks_like_number(cell):
            return Kind.NUMBER
    held = opened(cell)
    if isinstance(held, list):
        values = (held[0] if held and isinstance(held[0], list) else held)[:20]
        numbers = sum(not isinstance(value, list | dict) and is_number(str(value)) for value in values)
        return Kind.VECTOR if 2 * numbers >= len(values) > 0 else Kind.TEXT if held else Kind.MISSING
    if isinstance(held, bytes):
        return Kind.VECTOR if len(held) >= _FEWEST_BYTES and float_type(held) else Kind.TEXT
    return Kind.VECTOR if isinstance(held, Sparse) or _looks_like_vector(held) else Kind.TEXT


def _looks_like_vector(text: str) -> bool:
    opening = _OPENING.match(text)
    start = _SCALAR_TYPE.sub(r"\1", text[opening.end() if opening else 0 : 400])
    tokens = re.findall(r"[^\s,;|'\"\])}]+", start)
    numbers = sum(map(is_number, tokens))
    if opening:
        # Such as the type float[16], or R's name for a row, [7,].
        is_a_name = numbers == 1 and (text[0].isalpha() or text.endswith(",]")) and "." not in start
        return (
            not is_a_name
            and 2 * numbers >= len(tokens) > 0
            and (numbers > 2 or _CLOSING.search(text[-200:]) is not None)
        )
    fewest = 2 if "." in start else 4
    like_a_phone = fewest == 4 and re.search(r"\b0\d|^\+", start)
    return numbers >= max(len(tokens) - (len(text) > 400), fewest) and not like_a_phone


def opened(cell: Cell) -> Cell:
    """What a text stands for, if it spells out bytes, a sparse vector, or JSON with a vector in it."""
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    if text.startswith(('{"', '[{"', "{'")):
        try:
            fields = fields_of(json.loads(text if '"' in text else text.replace("'", '"')))
        except ValueError:
            return text
        found = [
            inner
            for path, inner in fields.items()
            if (not path or says_vector(".".join(path))) and kind_of(inner) is Kind.VECTOR
        ]
        return opened(found[0]) if len(found) == 1 else text
    for form, first in _SPARSE.items() if text.startswith(("{", "(", "S")) and text != "{}" else ():
        if match := form.fullmatch(text):
            parts = match.groupdict()
            if "entries" not in parts:
                indices, values = (parts[key].replace(",", " ").split() for key in ("indices", "values"))
                return Sparse(indices, values, parts["size"])
            pairs = parts["entries"].replace(",", " ").replace(":", " ").split()
            if all(map(str.isdecimal, pairs[::2])):
                return Sparse([int(index) - first for index in pairs[::2]], pairs[1::2], parts["size"])
    return text if text.lower() in MISSING else _bytes_in(text) or text


def to_vector(cell: str | list[object], decimal: str | None = None) -> list[float]:
    """The numbers of a list, or of its printed form. Empty if the cell is marked as missing."""
    if isinstance(cell, list):
        if cell and isinstance(cell[0], list):
            raise Unreadable(f"it holds {counted(len(cell), 'list')} of numbers; save one flat list a row")
        return cell if set(map(type, cell)) <= {float} else to_numbers(cell, decimal)  # type: ignore[return-value]
    text = cell.strip()
    if text.lower() in MISSING:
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
    text = _SCALAR_TYPE.sub(r"\1", text).replace("'", "").replace('"', "").strip()
    for separator in ";|":
        if separator in text:
            return to_numbers(text.removesuffix(separator).split(separator), "," if "," in text else None)
    text = text.removesuffix(",")
    if "." not in text and (decimal == "," or re.match(r"\S*\d,\d+\s+[-\d]", text)):
        return to_numbers([token.removesuffix(",") for token in text.split()], ",")
    return to_numbers(text.split("," if "," in text else None))


def _bytes_in(text: str) -> bytes | None:
    """From base64, from a database's hexadecimal form, or as Python prints bytes."""
    if match := _HEX.fullmatch(text):
        return bytes.fromhex(match[1])
    if _BASE64.fullmatch(text) and len(text.rstrip("=")) % 4 != 1:
        return base64.urlsafe_b64decode(text + "==")
    match = _PRINTED.fullmatch(text)
    return codecs.decode(match[2], "unicode_escape").encode("latin-1") if match else None


def float_type(data: bytes) -> str | None:
    """float32 or float64, if the bytes give ordinary values as that. Other bytes, such as a hash, do not."""
    if not data or len(data) % 4:
        return None
    words = np.frombuffer(data, "<u4")
    if len(data) % 8 == 0 and not words[::2].any() and _is_ordinary(data, "<f8"):
        return "<f8"  # values such as 0.5, which would also pass for float32 with zeros between
    if _is_ordinary(data, "<f4"):
        # Two floats of 16 bits can pass for one of 32, but then its low half has an exponent too.
        high, low = (words[words > 0] >> shift & 0x7F for shift in (24, 8))
        return None if np.mean(np.abs(low - np.median(high)) <= 16) > 0.8 else "<f4"
    return "<f8" if len(data) % 8 == 0 and _is_ordinary(data, "<f8") else None


def _is_ordinary(data: bytes, dtype: str) -> bool:
    with np.errstate(invalid="ignore"):
        sizes = np.abs(np.frombuffer(data, dtype))
        sizes = sizes[sizes != 0]
        # A model's unused dimensions hold values such as 1e-33.
        return bool(len(sizes) and np.mean(sizes < 1e6) > 0.99 and np.mean(sizes > 1e-7) > 0.95)
