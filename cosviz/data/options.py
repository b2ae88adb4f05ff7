"""What the caller may say about a file. Each option also takes the text that a flag or a form field holds."""

import codecs
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from cosviz.arguments import whole_number

MAX_BYTES = 4 * 2**30
MAX_UPLOAD_BYTES = 200 * 10**6

FORMATS = (
    *("csv", "xlsx", "parquet", "json", "npy", "npz", "glove", "word2vec", "fvecs", "mtx", "svmlight"),
    *("lines", "hdf5", "safetensors", "mat", "fbin"),
)

# The keywords of `load` that settle an ambiguous file, with the help for a flag or a field.
OPTIONS = {
    "format": f"one of {', '.join(FORMATS)}",
    "encoding": "the text's encoding, such as utf-8, cp1252 or shift_jis",
    "delimiter": "the character between a table's cells, or tab, or space",
    "decimal": "the decimal mark: . or ,",
    "header": "yes if the first row names the columns, else no",
    "label_column": "the column that holds the labels: its name, or its number from 1; none numbers the rows",
    "vector_columns": "the column or path of the vectors, or several, as in x,y,z or emb_0..emb_767",
    "ignore_columns": "columns to leave out, by name or number, with commas between; none keeps them all",
    "part": "the sheet, the array or the list within JSON that holds the vectors",
    "orient": "columns if an array has a vector in each column, or JSON's keys name columns; or index",
}

_FORMAT_ALIASES = {
    "tsv": "csv",
    "jsonl": "json",
    "vec": "glove",
    "fasttext": "glove",
    "text": "lines",
    "h5": "hdf5",
}
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False}


@dataclass(frozen=True)
class Options:
    """The keywords of `load`, checked. None means that the reader finds it out."""

    limit: int | None = None
    max_bytes: int = MAX_BYTES
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None  # of two marks, the first stands after the label
    decimal: str | None = None
    header: bool | None = None
    label_column: str | None = None
    ignore_columns: tuple[str, ...] | None = None
    part: str | None = None
    vector_columns: tuple[str, ...] | None = None
    orient: str | None = None
    like: Mapping[str, Any] = field(default_factory=dict)  # the `Dataset._space` that queries are read into

    @property
    def names_columns(self) -> bool:
        return bool(self.label_column or self.vector_columns or self.ignore_columns)

    @classmethod
    def checked(cls, **given: Any) -> "Options":
        checks: dict[str, Callable[[Any], Any]] = {
            "limit": lambda value: min(_count(value, "limit"), sys.maxsize),
            "max_bytes": lambda value: _count(value, "max_bytes"),
            "format": _format,
            "encoding": _encoding,
            "delimiter": _delimiter,
            "decimal": lambda value: _one_of((".", ","), value, "decimal"),
            "orient": lambda value: _one_of(("index", "columns"), value, "orient"),
            "vector_columns": _columns,
            "header": _header,
            "label_column": str,
            "ignore_columns": _columns,
            "part": str,
        }
        blank = [name for name, value in given.items() if value is None or (type(value) is str and not value)]
        return cls(**{name: checks[name](value) for name, value in given.items() if name not in blank})


def _count(value: Any, name: str) -> int:
    return whole_number(int(value) if isinstance(value, str) and value.isdecimal() else value, name)


def _wrong(option: str, value: Any) -> ValueError:
    return ValueError(f"the option {option} cannot be {value!r}; it takes {OPTIONS[option]}")


def _format(value: Any) -> str:
    name = str(value).strip().lower().removeprefix(".")
    name = _FORMAT_ALIASES.get(name, name)
    if name not in FORMATS:
        raise _wrong("format", value)
    return name


def _encoding(value: Any) -> str:
    try:
        "a".encode(value)  # unlike a look-up, this refuses codecs such as zlib, which are not for text
    except (LookupError, TypeError, ValueError):
        raise _wrong("encoding", value) from None
    if (name := codecs.lookup(value).name).endswith(("escape", "idna", "punycode")):
        raise _wrong("encoding", value)
    return name


def _delimiter(value: Any) -> str:
    marks = [DELIMITER_NAMES.get(mark.lower(), mark) for mark in str(value).split(" then ", 1)]
    if any(len(mark) != 1 or mark in '"\r\n' for mark in marks):
        raise _wrong("delimiter", value)
    return "".join(marks)


def _one_of(choices: tuple[str, ...], value: Any, option: str) -> str:
    if value not in choices:
        raise _wrong(option, value)
    return str(value)


def _header(value: Any) -> bool:
    if (answer := _ANSWERS.get(str(value).strip().lower())) is None:
        raise ValueError(f"the option header must be yes or no (True or False), not {value!r}")
    return answer


def _columns(value: Any) -> tuple[str, ...]:
    if isinstance(value, str):
        value = value.split(",")
    names = tuple(str(name).strip() for name in (value if isinstance(value, Iterable) else [value]))
    return () if names == ("none",) else names
