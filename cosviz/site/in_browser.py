"""A page's Python in the visitor's browser, where browser/worker.js starts it."""

import json
import os
import sys
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from itertools import islice
from pathlib import Path
from typing import Any

from cosviz.site import states
from cosviz.site.cells import Cells
from cosviz.site.results import Results
from cosviz.widgets import exported

_LIBRARY = Path(__file__).parents[2]
_ROWS_AT_A_TIME = 1000


class _OnDemand:
    """Asked for a module that is not on the disk, it unpacks the archive that holds it."""

    def __init__(self, archive_of: Mapping[str, str], unpack: Callable[[Any], None]) -> None:
        self._archive_of, self._unpack = archive_of, unpack

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        from pyodide.ffi import to_js

        if name == "scipy":
            refusal = exported.NeedsInstall("Work on sparse data, such as text,")
            raise ModuleNotFoundError(str(refusal), name=name)
        if not (
            archive := self._archive_of.get(name) or self._archive_of.get(f"{name.rpartition('.')[0]}.*")
        ):
            return None
        self._unpack(to_js(zlib.decompress((_LIBRARY / archive).read_bytes(), wbits=31)))
        sys.path_importer_cache.clear()
        return PathFinder.find_spec(name, path)


class Page:
    """Answers the panels' requests. Replies go to `post`, under the panel's number on the page.

    Long work that no view waits for is a chore, done a step at a time between requests.
    """

    def __init__(self, page: str, post: Callable[[int, str], None], unpack: Callable[[Any], None]) -> None:
        described = json.loads(page)
        sys.meta_path.insert(sys.meta_path.index(PathFinder) + 1, _OnDemand(described["archive_of"], unpack))
        self._cells, self._results = Cells(described["cells"]), Results(_LIBRARY / "results")
        self._post, self._later_modules = post, described["later_modules"]
        self._panels, self._restored = described["panels"], set[str]()
        os.chdir(_LIBRARY / "notebooks")
        sys.path.append(str(Path.cwd()))
        self._chores: deque[Iterator[bool]] = deque()

    def answer(self, number: int, text: str, *buffers: Any) -> None:
        exported.store.set(self._results)
        key, visited = self._panels[number]["key"], self._panels[number]["visited"]
        panel, request = self._cells.panel(key), json.loads(text)
        if panel is None:
            causes = "; ".join(str(error) for _, error in self._cells.failures[-2:])
            reply = {"ticket": request["ticket"], "problem": f"This figure stands still: {causes}."}
            self._post(number, json.dumps(reply))
            return
        if key not in self._restored:
            self._restored.add(key)
            states.restore(panel, visited[0])
        self._results.panel, self._results.visited = panel, visited
        panel.send = lambda message, buffers=(): self._post(number, json.dumps(message))
        if request["action"] == "csv":
            self._chores.appendleft(_save(panel, *request["arguments"]))
            self.work()  # takes the numbers as they are now
            panel.send({"ticket": request["ticket"]})
        else:
            panel.receive(panel, request, [buffer.to_memoryview() for buffer in buffers])

    def prepare(self) -> None:
        """Import what the panels further down will need."""
        self._chores.append(_import(self._later_modules))

    def work(self) -> bool:
        """Take one step, and say whether there are more."""
        exported.store.set(self._results)
        if self._chores and not next(self._chores[0], False):
            self._chores.popleft()
        return bool(self._chores)


def _import(modules: Iterable[str]) -> Iterator[bool]:
    for name in modules:
        with suppress(ImportError, OSError):  # the panel that needs it will say so
            import_module(name)
        yield True


def _save(panel: Any, name: str) -> Iterator[bool]:
    from cosviz.data.export import to_csv

    header, rows = panel._tables[name]()
    pieces, left = [to_csv(header, ())], iter(list(rows))
    yield True
    while some := list(islice(left, _ROWS_AT_A_TIME)):
        pieces.append(to_csv(header, some).removeprefix(pieces[0]))
        yield True
    panel.send({"saved": {"name": f"cosviz-{name}.csv", "text": "".join(pieces)}})
