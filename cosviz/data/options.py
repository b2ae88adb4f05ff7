"""What the caller may say about a file. Each option also takes the text that a flag or a form field holds."""

import codecs
import sys
from collections.abc import Iterable, Mapping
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

_ALIASES = {"tsv": "csv", "jsonl": "json", "vec": "glove", "fasttext": "glove", "text": "lines", "h5": "hdf5"}
_MARKS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_CHOICES: dict[str, dict[str, Any]] = {
    "format": {name: name for name in FORMATS} | _ALIASES,
    "decimal": {".": ".", ",": ","},
    "header": {"yes": True, "true": True, "no": False, "false": False},
    "orient": {"index": "index", "columns": "columns"},
}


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
        blank = [name for name, value in given.items() if value is None or (type(value) is str and not value)]
        checked = {name: _checked(name, value) for name, value in given.items() if name not in blank}
        for name in (name for name, value in checked.items() if value is None):
            raise ValueError(f"the option {name} cannot be {given[name]!r}; it takes {OPTIONS[name]}")
        return cls(**checked)


def _checked(name: str, value: Any) -> Any:
    """None for what the option does not take."""
    text = str(value)
    if name in ("limit", "max_bytes"):
        return min(whole_number(int(text) if text.isdecimal() else value, name), sys.maxsize)
    if name in _CHOICES:
        return _CHOICES[name].get(text.strip().lower().removeprefix("." * (name == "format")))
    if name == "delimiter":
        marks = [_MARKS.get(mark.lower(), mark) for mark in text.split(" then ", 1)]
        return "".join(marks) if all(len(mark) == 1 and mark not in '"\r\n' for mark in marks) else None
    if name == "encoding":
        try:
            "a".encode(value)  # unlike a look-up, this refuses codecs such as zlib, which are not for text
        except (LookupError, TypeError, ValueError):
            return None
        known = codecs.lookup(value).name
        return None if known.endswith(("escape", "idna", "punycode")) else known
    if name.endswith("_columns"):
        is_a_list = isinstance(value, Iterable) and not isinstance(value, str)
        names = tuple(str(each).strip() for each in (value if is_a_list else text.split(",")))
        return () if names == ("none",) else names
    return text
