"""What a cell holds: a number as people write it, a whole vector, a nested record, text or nothing."""

import base64
import codecs
import json
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from enum import IntEnum, auto
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cosviz.data.readers.names import says_vector
from cosviz.data.readers.plan import Misfit, Unreadable
from cosviz.data.wording import counted, quoted

MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "\\n"}
_PLAIN = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
NUMBER = re.compile(rf"[-+−]?(?:{_PLAIN}|(?i:nan|inf(?:inity)?))")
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


def is_number(text: str) -> bool:
    return NUMBER.fullmatch(text) is not None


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


def _to_number(cell: object, decimal: str | None = None) -> float:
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
    return plain_numbers(texts, decimal) or [_to_number(text, decimal) for text in texts]


def _in_ascii(text: str) -> str:
    """Full-width digits and typographic signs and spaces. Not all of NFKC, which makes 102 of 10²."""
    if text.isascii():
        return text
    wide = re.sub("[\uff01-\uff5e\xa0\u202f\u2009]+", lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return wide.replace("−", "-").replace("–", "-")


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
            fields[*path, str(key)] = item  # most are, so spare them the call
        else:
            fields |= fields_of(item, (*path, str(key)))
    return fields


def _is_a_nameless_record(value: Any) -> bool:
    """Such as ["oak", [0.5, 1], {"year": 1999}]."""
    if not isinstance(value, list) or len(set(map(type, value[:9])) - {type(None)}) < 2:
        return False
    return any(len(item) > 1 or type(value[0]) is str for item in value[:9] if isinstance(item, list | dict))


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
        if len(cell) < 400 and _NUMBER_LIKE.fullmatch(_in_ascii(cell)):
            return Kind.NUMBER
    held = opened(cell)
    if isinstance(held, list):
        values = (held[0] if held and isinstance(held[0], list) else held)[:20]
        numbers = sum(not isinstance(value, list | dict) and is_number(str(value)) for value in values)
        return Kind.VECTOR if 2 * numbers >= len(values) > 0 else Kind.TEXT if held else Kind.MISSING
    if isinstance(held, bytes):
        return Kind.VECTOR if len(held) >= _FEWEST_BYTES and float_type(held) else Kind.TEXT
    return Kind.VECTOR if isinstance(held, Sparse) or _looks_like_vector(held) else Kind.TEXT


def column_kinds(rows: Iterable[Sequence[Kind]], width: int) -> list[Kind]:
    """What most cells of each column are. A tie goes to the numbers, so that a stray word is reported."""
    columns = zip(*(row for row in rows if len(row) == width), strict=True)
    kinds = [(max((Kind.VECTOR, Kind.NUMBER, Kind.TEXT), key=column.count), column) for column in columns]
    return [kind if kind in column else Kind.MISSING for kind, column in kinds] or [Kind.MISSING] * width


def _looks_like_vector(text: str) -> bool:
    opening = _OPENING.match(text)
    start = _SCALAR_TYPE.sub(r"\1", text[opening.end() if opening else 0 : 400])
    tokens = re.findall(r"[^\s,;|'\"\])}]+", start)
    numbers = sum(map(is_number, tokens))
    if opening:
        # Such as the type float[16], or R's name for a row, [7,].
        is_a_name = numbers == 1 and (text[0].isalpha() or text.endswith(",]")) and "." not in start
        is_closed = numbers > 2 or _CLOSING.search(text[-200:]) is not None
        return is_closed and 2 * numbers >= len(tokens) > 0 and not is_a_name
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
        named = (inner for path, inner in fields.items() if not path or says_vector(".".join(path)))
        found = [inner for inner in named if kind_of(inner) is Kind.VECTOR]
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
            "the vector was shortened with '...' when it was printed; save it as a list (tolist)"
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


def is_torn(vector: str) -> bool:
    """Whether it was cut in two, or joined to its neighbours."""
    try:
        to_vector(cell) if isinstance(cell := opened(vector), str) else None
    except Unreadable:
        return "..." not in vector
    return vector.count('"') % 2 > 0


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
