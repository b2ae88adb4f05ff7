"""One module for a format and its kin. Its `read_<format>` gives rows, arrays, or the vectors themselves."""

from importlib import import_module
from typing import Any

_KIN = {"csv": "delimited", "npz": "npy", "fbin": "fvecs", "word2vec": "glove", "sheet": "xlsx"}


def reader_of(name: str) -> Any:
    """Imported late, so that a file pays only for its own format."""
    return getattr(import_module(f"{__name__}.{_KIN.get(name, name)}"), f"read_{name}")
