"""What differs on the static site, where Python runs in the visitor's browser and nothing is compiled.

Slow results are computed at export, and marked as such. What cannot run there says so. Anywhere else,
nothing in this file changes what a page does.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, Protocol, TypeAlias, TypeVar

from markupsafe import Markup

from cosviz.drawing.markup import join, tag

Function = TypeVar("Function", bound=Callable[..., Any])

# The words on a button, and the text of each setting that it changes.
Offer: TypeAlias = tuple[str, dict[str, str]]

INSTALL = "pip install . && cosviz"
# Sparse vectors need SciPy.
_INSTEAD_OF = {"animals": "words"}


class Store(Protocol):
    """The results of an export: written while it is made, and read in the browser."""

    def result(self, function: Callable[..., Any], arguments: Any, options: Any) -> Any:
        """Raises NotExported for a call that the export did not make."""

    def nearest(self) -> Offer | None:
        """The way from the settings in use to the nearest ones that the export visited."""


store: ContextVar[Store | None] = ContextVar("results of the export", default=None)
created: ContextVar[list[Any] | None] = ContextVar("panels that a cell has made", default=None)
_used: ContextVar[list[str] | None] = ContextVar("results in use", default=None)


class NeedsInstall(ValueError):
    offer: Offer | None = None

    def __str__(self) -> str:
        return f"{self.args[0]} cannot run in a browser. Install cosviz from a copy of its source: {INSTALL}"


def on_site() -> bool:
    """Whether this view is for the static site: drawn in the browser, or beforehand by the export."""
    return store.get() is not None


def note_created(panel: Any) -> None:
    if (panels := created.get()) is not None:
        panels.append(panel)


def why_not(data: Any) -> str | None:
    """Why a menu cannot offer this bundled set here, if it cannot."""
    if on_site() and isinstance(data, str) and data in _INSTEAD_OF:
        return f"needs an install; try {_INSTEAD_OF[data]}"
    return None


def needs_install(what: str) -> None:
    """On the site, refuse. `what` starts the sentence: "Timing compiled code"."""
    if on_site():
        raise NeedsInstall(what)


@dataclass(frozen=True)
class UpTo:
    """A limit for `at_export`, on the vectors that are the function's first argument."""

    rows: int
    values: int = 40_000

    def __call__(self, vectors: Any, *_: Any, **__: Any) -> bool:
        rows, dimension = vectors.shape
        return bool(rows <= self.rows and rows * dimension <= self.values)


# One pass over this many rows takes a browser about half a second.
is_small = UpTo(7000)


def at_export(what: str, *, live: bool | Callable[..., bool] = False) -> Callable[[Function], Function]:
    """Let the export compute a slow, pure function or generator for the states that it visits.

    `what` names the result: "the tree". For other arguments the browser computes it if `live` allows,
    which gets the same arguments, and otherwise refuses. The result has to pickle; a generator's
    comes as a tuple.
    """

    def decorate(function: Any) -> Any:
        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            if (results := store.get()) is not None:
                try:
                    result = results.result(function, arguments, options)
                except NotExported:
                    if not (live(*arguments, **options) if callable(live) else live):
                        refusal = NeedsInstall(f"With these settings{_beyond(live)}, computing {what}")
                        refusal.offer = results.nearest()
                        raise refusal from None
                else:
                    mark([what])
                    return result
            return function(*arguments, **options)

        return call

    return decorate


def _beyond(limit: Any) -> str:
    return f" and over {limit.rows:,} rows or {limit.values:,} numbers" if isinstance(limit, UpTo) else ""


class NotExported(Exception):
    pass


def section(draw: Function) -> Function:
    """For a method that draws a piece of a view: the mark, or the refusal, stands in that piece's place."""

    @wraps(draw)
    def call(*arguments: Any, **options: Any) -> Markup:
        try:
            with collected() as used:
                drawn = draw(*arguments, **options)
        except NeedsInstall as refusal:
            return refused(refusal)
        return tag("div.cv-stack", drawn, marked(used)) if used else drawn

    return call  # type: ignore[return-value]


def refused(refusal: NeedsInstall) -> Markup:
    way_out = None
    if refusal.offer:
        words, texts = refusal.offer
        way_out = tag("button", words, type="button", data_action="set", data_arguments=json.dumps([texts]))
    return tag("p.cv-note.cosviz-needs-install", f"{refusal} ", way_out, data_kind="plain", role="status")


@contextmanager
def collected() -> Iterator[list[str]]:
    """The names of the exported results that the work inside uses."""
    used: list[str] = []
    token = _used.set(used)
    try:
        yield used
    finally:
        _used.reset(token)


def mark(names: Iterable[str]) -> None:
    if (used := _used.get()) is not None:
        used.extend(names)


def marked(names: list[str]) -> Markup:
    if not names:
        return join()
    listed = "; ".join(dict.fromkeys(names))
    return tag("p.cv-muted.cosviz-exported", f"Computed when this site was exported: {listed}.")
