"""What is computed at export, stored under a key that the same call gives in the browser."""

import dataclasses
import hashlib
import inspect
import numbers
import pickle
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from cosviz.data.dataset import Dataset
from cosviz.widgets.exported import NotExported, Offer

_RESULTS_KEPT = 24


class Results:
    """Reads them from `folder`, in the browser."""

    # The panel that is being answered, and the settings in which the export visited it.
    panel: Any = None
    visited: Sequence[Mapping[str, str]] = ()

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._kept: dict[str, Any] = {}

    def result(self, function: Callable[..., Any], arguments: Any, options: Any) -> Any:
        key = self._key(function, arguments, options)
        if key not in self._kept:
            if not (self._folder / key).exists():
                raise NotExported
            self._kept[key] = pickle.loads(zlib.decompress((self._folder / key).read_bytes()))
            if len(self._kept) > _RESULTS_KEPT:
                del self._kept[next(iter(self._kept))]
        return self._kept[key]

    def nearest(self) -> Offer | None:
        ways = (
            {name: text for name, text in texts.items() if text != self.panel._text(name)}
            for texts in self.visited
        )
        if not (way := min(filter(None, ways), key=len, default=None)):
            return None
        changes = (f"{self.panel._settings[name].label}: {text}" for name, text in way.items() if text)
        return f"Show the nearest that works here ({', '.join(changes) or 'the start'})", way

    def _key(self, function: Callable[..., Any], arguments: Any, options: Any) -> str:
        call = inspect.signature(function).bind(*arguments, **options)
        call.apply_defaults()
        called = inspect.unwrap(function), call.arguments
        return hashlib.sha256(b"\0".join(self._pieces(called))).hexdigest()[:20]

    def _pieces(self, value: Any) -> Iterator[bytes]:
        """The last bits of a computed number differ in WebAssembly, as does the width of an index."""
        if value is None or isinstance(value, str | range):
            yield repr(value).encode()
        elif isinstance(value, numbers.Real | np.bool_):
            yield f"{float(value):.13g}".encode()
        elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
            yield repr(value.shape).encode()
            yield value.astype(np.float32 if value.dtype.kind == "f" else np.int64).tobytes()
        elif isinstance(value, tuple | list | Mapping):
            yield f"[{len(value)}".encode()
            for item in value.items() if isinstance(value, Mapping) else value:
                yield from self._pieces(item)
        elif isinstance(value, FunctionType | type) and "<" not in value.__qualname__:
            yield f"{value.__module__}.{value.__qualname__}".encode()
        elif key := next((key for key, result in self._kept.items() if result is value), None):
            yield key.encode()
        elif dataclasses.is_dataclass(value):
            yield type(value).__qualname__.encode()
            yield from self._pieces([getattr(value, field.name) for field in dataclasses.fields(value)])
        elif isinstance(value, Dataset):
            yield from self._pieces((value.name, value.vectors))
        else:
            raise NotExported


class Recorder(Results):
    """Computes them, at export."""

    def __init__(self) -> None:
        self._kept = {}
        self.files: dict[str, bytes] = {}

    def result(self, function: Callable[..., Any], arguments: Any, options: Any) -> Any:
        key = self._key(function, arguments, options)
        if key not in self._kept:
            result = function(*arguments, **options)
            self._kept[key] = tuple(result) if inspect.isgeneratorfunction(function) else result
            self.files[key] = zlib.compress(pickle.dumps(self._kept[key], protocol=4))
        return self._kept[key]
