"""An author's page, run as the browser will: with its libraries, and only the files that are public."""

import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from cosviz.site.opened import Opened, is_installed
from cosviz.site.runtime import is_lacking

# Hidden, so that it is no folder of the author's.
RESULTS = ".results"


def rehearse(
    sources: Sequence[str],
    views: Sequence[tuple[int, str, str, Mapping[str, str]]],
    files: Mapping[str, bytes],
) -> tuple[dict[str, tuple[int, str]], set[str]]:
    """For each panel that would not be live, the cell to blame and the error there; and the files read.

    Call it in a process of its own. `views` has each panel's cell, key, first view and settings.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name, Path(os.devnull).open("w") as quiet:
        folder = Path(name).resolve()
        for file, content in files.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(content)
        opened = _as_in_a_browser(folder)
        with redirect_stdout(quiet), redirect_stderr(quiet):
            hindrances = _hindrances(sources, views, folder / RESULTS)
        return hindrances, opened.within(folder) & files.keys()


def _as_in_a_browser(folder: Path) -> Opened:
    class Finder(PathFinder):
        @classmethod
        def find_spec(cls, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
            spec = super().find_spec(name, path, target)
            places = spec and (spec.submodule_search_locations or [str(spec.origin)])
            is_own = places and all(Path(place).is_relative_to(folder) for place in places)
            return spec if is_own or not is_lacking(name) else None

    def check(path: Path) -> None:
        if not (path.is_relative_to(folder) or is_installed(path)) and path.is_file():
            raise FileNotFoundError(f"{path} lies outside the notebooks’ folder")

    sys.meta_path[sys.meta_path.index(PathFinder)] = Finder
    sys.path.append(str(folder))
    sys.dont_write_bytecode = True
    os.chdir(folder)
    return Opened(check)


def _hindrances(sources: Sequence[str], views: Sequence[Any], results: Path) -> dict[str, tuple[int, str]]:
    from cosviz.site import states
    from cosviz.site.cells import Cells
    from cosviz.site.results import Results
    from cosviz.widgets import exported

    exported.store.set(Results(results))
    cells, hindrances = Cells(sources), {}
    panels = [cells.panel(key) for _, key, *_ in views]
    for panel, (number, key, html, texts) in zip(panels, views, strict=True):
        before = [(cell, error) for cell, error in cells.failures if cell <= number]
        try:
            if panel is None:
                raise LookupError("it is made by a control or a magic command")
            states.restore(panel, texts)
            # A statement that was passed over may have changed the figure without a word.
            if states.finished_view(panel)["html"] != html and before:
                raise before[-1][1]
            states.tour(panel, html)
        except Exception as error:
            cell, cause = _root(before) if before else (number, error)
            hindrances[key] = cell, f"{type(cause).__name__}: {cause}"
    return hindrances


def _root(failures: list[tuple[int, Exception]]) -> tuple[int, Exception]:
    """The latest failure that does not merely follow from an earlier one."""
    return next((each for each in failures[::-1] if not isinstance(each[1], NameError)), failures[0])
