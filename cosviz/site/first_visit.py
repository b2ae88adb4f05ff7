"""A page, visited at export: what its cells show, what it computes ahead, and what the browser will fetch."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cosviz.dashboard.lab_only import lab_only_cause
from cosviz.site import states
from cosviz.site.cells import noting_panels
from cosviz.site.opened import Opened
from cosviz.site.results import Recorder
from cosviz.site.shell import Shell, without_widgets
from cosviz.widgets import exported
from cosviz.widgets.panel import Panel


@dataclass
class FirstView:
    """`visited` has the settings of each state that the export drew, this view's first."""

    key: str
    identity: dict[str, Any]
    html: str
    plots: dict[str, str]
    css: str
    visited: list[dict[str, str]]
    is_live: bool = True


@dataclass
class Visit:
    """`outputs` has a list for each cell: of first views, bundles of data by media type, and printed text.

    `sources` are the cells as plain Python. `first_needs` and `needs` hold the modules, files and results
    that the first panel and that all first views used, in order. `files` were read in the notebook's folder.
    """

    sources: list[str] = field(default_factory=list)
    outputs: list[list[Any]] = field(default_factory=list)
    failures: list[tuple[int, str]] = field(default_factory=list)
    results: dict[str, bytes] = field(default_factory=dict)
    first_needs: list[str] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    files: set[str] = field(default_factory=set)

    @property
    def views(self) -> list[tuple[int, FirstView]]:
        """Each with the number of the cell that shows it."""
        numbered = ((number, each) for number, outputs in enumerate(self.outputs) for each in outputs)
        return [(number, each) for number, each in numbered if isinstance(each, FirstView)]

    @property
    def live_sources(self) -> list[str]:
        """The cells that the browser needs: none after the last live panel."""
        return self.sources[: max((number + 1 for number, view in self.views if view.is_live), default=0)]


def visit(sources: Sequence[str], notebook: Path) -> Visit:
    """Call it in a process of its own, so that what is imported and opened is this page's."""
    os.chdir(folder := notebook.parent)
    shell, recorder, opened = Shell.instance(), Recorder(), Opened()
    sys.path.append(str(folder))
    sys.dont_write_bytecode = True
    exported.store.set(recorder)
    found, panels = Visit(results=recorder.files), dict[str, Panel]()

    def needs() -> list[str]:
        return [*sys.modules, *sorted(path.name for path in opened.read), *recorder.files]

    for number, source in enumerate(sources):
        found.sources.append(shell.transform_cell(source))
        with noting_panels(number, panels):
            outputs, error = shell.outputs_of(source)
        found.outputs.append(outputs)
        try:
            if error:
                raise error
            for panel in _panels_in(outputs):
                states.finished_view(panel)
                if panel._failure:
                    raise ValueError(panel._failure)
                found.first_needs = found.first_needs or needs()
        except BaseException as failure:
            found.failures.append((number, _in_words(failure, notebook)))
    found.needs = needs()
    if found.failures:
        return Visit(failures=found.failures)
    keys = {id(panel): key for key, panel in panels.items()}
    found.outputs = [
        [_view(each, keys.get(id(each), "")) if isinstance(each, Panel) else each for each in _flat(cell)]
        for cell in found.outputs
    ]
    found.files = opened.within(folder)
    return found


def _in_words(failure: BaseException, notebook: Path) -> str:
    words = f"{type(failure).__name__}: {str(failure).rstrip('.')}."
    return f"{words} {lab_only_cause(notebook, failure)}".strip()


def _flat(outputs: list[Any]) -> list[Any]:
    return [part for output in outputs for part in without_widgets(output)]


def _panels_in(outputs: list[Any]) -> list[Panel]:
    return [part for part in _flat(outputs) if isinstance(part, Panel)]


def _view(panel: Panel, key: str) -> FirstView:
    view = states.finished_view(panel)
    visited = states.tour(panel, view["html"])
    return FirstView(key, panel._identity, view["html"], view["plots"], panel._css, visited)
