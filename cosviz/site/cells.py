"""A notebook's code cells without IPython, as the browser runs them."""

import ast
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from cosviz.widgets import exported

ONLY_FOR_SHOWING = ("IPython", "IPython.display", "ipywidgets", "ipywidgets.widgets")


class Cells:
    """A cell is run when one of its panels is first asked for, after those above it.

    A statement that fails is passed over, since it may only serve an output that the export has stored.
    """

    def __init__(self, sources: Sequence[str]) -> None:
        self.failures: list[tuple[int, Exception]] = []
        self._waiting = list(enumerate(sources))
        self._panels: dict[str, Any] = {}
        self._names: dict[str, Any] = {"__name__": "__main__", "display": _Inert(), "get_ipython": _Inert()}
        sys.modules.update(dict.fromkeys(ONLY_FOR_SHOWING, _Inert()))  # type: ignore[arg-type]

    def panel(self, key: str) -> Any:
        """The panel that `noting_panels` gave this key, or None if the cells do not make it here."""
        while self._waiting and key not in self._panels:
            self.run_next()
        return self._panels.get(key)

    def run_next(self) -> None:
        number, source = self._waiting.pop(0)
        with noting_panels(number, self._panels):
            for statement in ast.parse(source).body:
                try:
                    exec(compile(ast.Module([statement], []), "<cell>", "exec", optimize=0), self._names)
                except Exception as error:
                    self.failures.append((number, error))


@contextmanager
def noting_panels(cell: int, panels: dict[str, Any]) -> Iterator[None]:
    """Add the panels that a cell makes to `panels`, under keys that each run of it gives again."""
    made: list[Any] = []
    token = exported.created.set(made)
    try:
        yield
    finally:
        exported.created.reset(token)
    seen: Counter[str] = Counter()
    for panel in made:
        seen[kind := type(panel).__name__] += 1
        panels[f"{cell}-{kind}-{seen[kind]}"] = panel


class _Inert:
    """Stands in for what only shows things, so that `display(VBox([figure()]))` still makes its figure."""

    def __getattr__(self, name: str) -> "_Inert":
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __call__(self, *_: Any, **__: Any) -> "_Inert":
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: Any) -> None:
        pass
