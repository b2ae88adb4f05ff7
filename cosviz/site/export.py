"""`cosviz export`: the pages, the runtime and what is computed ahead, as the files of a site."""

import hashlib
import json
import multiprocessing
import os
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

from cosviz import progress
from cosviz.dashboard.notebooks import pages, read
from cosviz.dashboard.options import NOTEBOOKS
from cosviz.data import bundled
from cosviz.site import folder as folders
from cosviz.site import runtime, static_page
from cosviz.site.author import OwnPage
from cosviz.site.first_visit import Visit, visit
from cosviz.site.runtime import Files

_BROWSER = Path(__file__).with_name("browser")
_ARCHIVE_OF = {module: f"{name}.bin" for name, modules in runtime.LATER.items() for module in modules.split()}
# If the export imported one of these for a page, the browser will. Others may be numba's or the server's.
_TELLING_MODULES = {"numpy.random", "contourpy", "mpmath", "plotly"}
_MOST_PROCESSES = 4


@dataclass
class Site:
    """`public` says of each file of the notebooks' folder that the site holds what it holds of it."""

    files: Files = field(default_factory=dict)
    public: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def add_asset(self, name: str, content: bytes) -> str:
        """Its address holds its hash, so that no browser mixes two exports from its cache."""
        path = PurePosixPath("assets", name)
        url = str(path.with_stem(f"{path.stem}-{_hash(content)}"))
        self.files[url] = content
        return url

    def add_assets(self, name: str, files: Files) -> str:
        url = f"assets/{name}-{_hash(b''.join(files.values()))}/"
        self.files |= {url + name: content for name, content in files.items()}
        return url


def export(folder: Path, notebooks: Path = NOTEBOOKS) -> Site:
    """Write the site of the notebooks into `folder`."""
    folders.earlier_files(folder)  # refuses before the long work
    if not pages(notebooks):
        raise ValueError(f"{notebooks} is not a folder with notebooks")
    workers, start = min(os.cpu_count() or 1, _MOST_PROCESSES), multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, start, max_tasks_per_child=1) as processes:
        site = _site(notebooks.resolve(), processes)
    folders.write(folder, site.files)
    return site


def _site(folder: Path, processes: Executor) -> Site:
    site, listed, own_files = Site(), pages(folder), Files()
    notebooks = {folder / page.name: read(folder / page.name) for page in listed}
    parts, visits = runtime.runtime(), _visits(notebooks, processes)
    scripts, python, on_demand = _add_runtime(site, parts)
    for page, visited in zip(listed, visits, strict=True):
        notebook = notebooks[folder / page.name]
        own = OwnPage(folder / page.name, notebook, visited)
        # The tests hold our own pages to a real browser.
        needed = {} if folder == NOTEBOOKS else own.rehearsed_files(processes)
        shown = static_page.blocks(notebook, visited)
        own_files |= needed | own.images(shown)
        site.remarks += own.remarks
        loaded = dict(scripts)
        if visited.live_sources:
            stored = {
                f"results/{key}": site.add_asset("result.bin", one) for key, one in visited.results.items()
            }
            files = {name: f"{quote(name)}?v={_hash(content)}" for name, content in needed.items()}
            loaded |= (
                python | _fetching(visited, on_demand | stored) | {"files": files, "page": _page(visited)}
            )
        html = static_page.render(page, listed, notebook, shown, loaded)
        site.files[static_page.file_name(page)] = html.encode()
        last = visited.live_sources and notebook.cells[len(visited.live_sources) - 1].metadata.position
        site.public[page.name] = "text and outputs" + (f", and the code up to cell {last}" if last else "")
    site.files.setdefault("index.html", site.files[static_page.file_name(listed[0])])
    # Without it, GitHub Pages would take a branch through Jekyll, which leaves some files out.
    site.files[".nojekyll"] = b""
    if taken := sorted(own_files.keys() & {*site.files, folders.MANIFEST}):
        raise ValueError(f"the site has a file {taken[0]} of its own; rename {folder / taken[0]}")
    site.files |= own_files
    site.public |= dict.fromkeys(sorted(own_files), "whole")
    return site


def _add_runtime(site: Site, parts: Files) -> tuple[dict[str, Any], dict[str, Any], dict[str, str]]:
    """The addresses of the scripts, of what Python starts with, and of the files that it may ask for."""
    scripts = {name: site.add_asset(f"{name}.js", parts[f"{name}.js"]) for name in ("plotly", "mathjax")}
    pyodide = {name.removeprefix("pyodide/"): parts[name] for name in parts if name.startswith("pyodide/")}
    archives = {"core.bin": parts["core.bin"], "cosviz.bin": runtime.own_code()}
    python = {
        "worker": site.add_asset("worker.js", (_BROWSER / "worker.js").read_bytes()),
        "pyodide": site.add_assets("pyodide", pyodide),
        "standardLibrary": site.add_asset("python_stdlib.bin", parts["python_stdlib.bin"]),
        "archives": [site.add_asset(name, content) for name, content in archives.items()],
    }
    on_demand = {name: site.add_asset(name, parts[name]) for name in dict.fromkeys(_ARCHIVE_OF.values())}
    for path in sorted(bundled.FOLDER.glob("*.npz")):
        on_demand[f"cosviz/data/bundled/{path.name}"] = site.add_asset(path.name, path.read_bytes())
    site.files |= {name: content for name, content in parts.items() if name.startswith("licences/")}
    for path in (bundled.FOLDER / "CREDITS.md", *bundled.FOLDER.glob("licences/*")):
        site.files[f"licences/data/{path.relative_to(bundled.FOLDER).as_posix()}"] = path.read_bytes()
    return scripts, python, on_demand


def _visits(notebooks: dict[Path, Any], processes: Executor) -> list[Visit]:
    visits: list[Visit] = []
    failures = []
    sources = ([cell.source * (cell.cell_type == "code") for cell in one.cells] for one in notebooks.values())
    for path, asked in [
        (p, processes.submit(visit, one, p)) for p, one in zip(notebooks, sources, strict=True)
    ]:
        try:
            visits.append(asked.result())
        except BrokenExecutor:
            raise ValueError(f"Python ended while it ran {path.name}, or the notebook after it") from None
        for number, words in visits[-1].failures:
            failures.append(f"{path.name}, cell {notebooks[path].cells[number].metadata.position}: {words}")
        progress.report("Computing the pages", len(visits) / len(notebooks))
    if failures:
        raise ValueError(" ".join(["nothing was written, because these cells fail:", *failures]))
    return visits


def _page(visited: Visit) -> str:
    """What in_browser.Page is told."""
    panels = [{"key": view.key, "visited": view.visited} for _, view in visited.views]
    packages = tuple(f"{name}." for name in ("cosviz", *_TELLING_MODULES))
    later = (name for name in visited.needs if name not in visited.first_needs)
    modules = [
        name for name in later if f"{name}.".startswith(packages) and not name.endswith((".py", ".pyc"))
    ]
    return json.dumps(
        {"cells": visited.live_sources, "panels": panels, "archive_of": _ARCHIVE_OF, "later_modules": modules}
    )


def _fetching(visited: Visit, on_demand: dict[str, str]) -> dict[str, Any]:
    """What the first panel needs comes while Python starts, and what the others need soon after."""

    def urls(needs: list[str]) -> list[str]:
        names = {*needs, *(_ARCHIVE_OF[module] for module in _TELLING_MODULES.intersection(needs))}
        return [url for name, url in on_demand.items() if name.rpartition("/")[2] in names]

    first = urls(visited.first_needs)
    return {
        "onDemand": on_demand,
        "first": first,
        "later": [u for u in urls(visited.needs) if u not in first],
    }


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
