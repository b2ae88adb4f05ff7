"""An author's folder of notebooks: which of its files become public, and what will not work on the site."""

import ast
import posixpath
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from html import unescape
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote, urlsplit

from cosviz.dashboard import cells
from cosviz.dashboard.media_types import IMAGE_TYPES
from cosviz.site.cells import ONLY_FOR_SHOWING
from cosviz.site.first_visit import Visit
from cosviz.site.rehearsal import RESULTS, rehearse
from cosviz.site.runtime import Files, is_lacking

MOST_MEGABYTES = 20
_LINK = re.compile(r'<a\b[^<>]*\shref="([^"]*)"')


class OwnPage:
    """`remarks` names, with the notebook and the cell, each thing that a visitor will miss."""

    def __init__(self, path: Path, notebook: Any, visited: Visit) -> None:
        self.remarks: list[str] = []
        self._folder, self._name, self._cells, self._visited = path.parent, path.name, notebook.cells, visited

    def rehearsed_files(self, processes: Executor) -> Files:
        """The modules and data that the live panels need. Marks the panels that cannot be live."""
        visited = self._visited
        for number, module in self._lacking_imports():
            self._remark(number, f"a browser lacks {module}; what uses it shows as it was at export")
        if not visited.views:
            return {}
        files = self._public(visited.files, lambda words: self.remarks.append(f"{self._name}: {words}."))
        results = {f"{RESULTS}/{key}": content for key, content in visited.results.items()}
        while views := [(number, view) for number, view in visited.views if view.is_live]:
            asked = [(number, view.key, view.html, view.visited[0]) for number, view in views]
            rehearsal = processes.submit(rehearse, visited.live_sources, asked, files | results)
            hindrances, read = rehearsal.result()
            if not hindrances:
                # A result, such as a tree, may hold the data of a panel that is not live.
                visited.results = {
                    key: one for key, one in visited.results.items() if f"{RESULTS}/{key}" in read
                }
                return {name: files[name] for name in sorted(read & files.keys())}
            # Once more without them, since what only they read must not become public.
            for number, view in (each for each in views if each[1].key in hindrances):
                view.is_live, (cell, cause) = False, hindrances[view.key]
                blamed = f"cell {self._cells[cell].metadata.position} fails in a browser with {cause}"
                self._remark(number, f"“{view.identity['name']}” stands still, as {blamed}")
        return {}

    def images(self, shown: Iterable[Iterable[str]]) -> Files:
        """Those in the HTML that each cell shows."""
        found: Files = {}
        for number, blocks in enumerate(shown):
            html, remark = "".join(blocks), partial(self._remark, number)
            for address in cells.image_addresses(html):
                if urlsplit(address).netloc:
                    remark(f"the image {address} is fetched from another host")
                elif _is_local(address) and PurePosixPath(address).suffix.lower() in IMAGE_TYPES:
                    found |= self._public([posixpath.normpath(address)], remark)
                elif _is_local(address):
                    remark(f"{address} is no image, and is left out")
            for address in (unquote(urlsplit(unescape(link)).path) for link in _LINK.findall(html)):
                is_file = _is_local(address) and (self._folder / address).is_file()
                if is_file and not address.endswith(".ipynb"):
                    remark(f"{address} is only linked, and is left out; copy it into the site yourself")
        return found

    def _public(self, names: Iterable[str], remark: Callable[[str], None]) -> Files:
        files = {}
        for name in sorted(names):
            path = (self._folder / name).resolve()
            if not path.is_relative_to(self._folder) or PurePosixPath(name).parts[0] in ("..", "/"):
                remark(f"{name} lies outside the folder, and is left out")
            elif any(part[0] == "." for part in (*Path(name).parts, *path.relative_to(self._folder).parts)):
                remark(f"{name} is hidden, and is left out")
            elif not path.is_file():
                remark(f"{name} is missing")
            elif path.stat().st_size > MOST_MEGABYTES * 10**6:
                remark(f"{name} has over {MOST_MEGABYTES} MB, and is left out")
            else:
                files[name] = path.read_bytes()
        return files

    def _lacking_imports(self) -> Iterator[tuple[int, str]]:
        own = {PurePosixPath(name).parts[0].removesuffix(".py") for name in self._visited.files}
        for number, source in enumerate(self._visited.sources):
            for module in dict.fromkeys(_imports(source)):
                if is_lacking(module) and module.partition(".")[0] not in own | {*ONLY_FOR_SHOWING}:
                    yield number, module

    def _remark(self, number: int, words: str) -> None:
        self.remarks.append(f"{self._name}, cell {self._cells[number].metadata.position}: {words}.")


def _imports(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module


def _is_local(address: str) -> bool:
    return bool(address) and not urlsplit(address).scheme
