"""A rendering as the page that one visitor gets, with the first views for that visitor's link."""

import asyncio
import posixpath
from collections.abc import AsyncIterator, Mapping
from itertools import takewhile
from typing import Any

from markupsafe import Markup

from cosviz.dashboard import cells
from cosviz.dashboard.frame import fragment
from cosviz.dashboard.rendering import SECONDS_BETWEEN_LOOKS, Rendering
from cosviz.drawing.markup import join, tag

WIDGET_EXTENSIONS = ("anywidget", "@jupyter-widgets/jupyterlab-manager", "@voila-dashboards/widgets-manager8")
SEE_TERMINAL = "The server's terminal has the details."


class Body:
    """The cells of one page, and what the page may therefore fetch."""

    def __init__(
        self, rendering: Rendering, parameters: Mapping[str, str], config: Mapping[str, Any]
    ) -> None:
        self.images: set[str] = set()
        self.extensions = set(WIDGET_EXTENSIONS)
        self._rendering, self._parameters, self._config = rendering, parameters, config
        self._styles: set[str] = set()
        self._needs_voila = False

    async def pieces(self) -> AsyncIterator[str]:
        """Each piece is as much as can be said without waiting for the kernel."""
        rendering = self._rendering
        shown = rendering.notebook.cells
        opening = list(takewhile(lambda cell: cell.cell_type == "markdown", shown))
        yield join(self._add(cells.prose(cell)) for cell in opening)
        async for piece in self._until_done(rendering.task, shown[len(opening) :]):
            yield piece
        self._allow([[cell.get("outputs", []) for cell in shown], rendering.widgets])
        self.extensions.update(state.get("_model_module") for state in rendering.widgets.values())
        if rendering.lost:
            yield cells.notice(f"Python ended before this page was ready. {SEE_TERMINAL}").html
            return
        yield fragment("kernel.html.j2", config=self._config)
        for place, cell in enumerate(shown[len(opening) :], len(opening)):
            async for piece in self._cell(cell, shown[place + 1 :]):
                yield piece
        if self._needs_voila:
            used = [each for each in self._config["federated_extensions"] if each["name"] in self.extensions]
            yield fragment("voila.html.j2", config={**self._config, "federated_extensions": used})

    async def _until_done(self, work: asyncio.Task[Any], later_cells: list[Any]) -> AsyncIterator[str]:
        """If a first compile holds `work` up, its progress and the prose that is still to come."""
        is_shown = False
        while not (await asyncio.wait([work], timeout=SECONDS_BETWEEN_LOOKS))[0]:
            if delay := self._rendering.delay:
                task, fraction = delay
                if not is_shown:
                    prose = (self._add(cells.prose(c)) for c in later_cells if c.cell_type == "markdown")
                    yield fragment("delay.html.j2", task=task, prose=join(prose))
                is_shown = True
                yield tag("script", f"showDelay({fraction:.3f})")
        if is_shown:
            yield tag("script", "showDelay(1)")

    async def _cell(self, cell: Any, later_cells: list[Any]) -> AsyncIterator[str]:
        if cell.cell_type == "markdown":
            yield self._add(cells.prose(cell))
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":  # warnings and progress bars are for the author
                continue
            model_id = output.get("data", {}).get(cells.WIDGET, {}).get("model_id")
            if output.output_type == "error":
                error = ": ".join(filter(None, [output.ename, output.evalue.rstrip(".")]))
                where = f"Cell {cell.metadata.position} of {self._rendering.name}"
                yield cells.notice(f"{where} failed with {error}. {SEE_TERMINAL}").html
            elif "_identity" in self._rendering.widgets.get(model_id, {}):
                panel = asyncio.create_task(self._panel(model_id, self._rendering.widgets[model_id]))
                try:
                    async for piece in self._until_done(panel, later_cells):
                        yield piece
                finally:
                    panel.cancel()  # the visitor may have left
                yield "" if panel.cancelled() else panel.result()
            else:
                yield self._add(cells.output(output))

    async def _panel(self, model_id: str, state: Mapping[str, Any]) -> Markup:
        identity, first_view = state["_identity"], ""
        prefix = f"{identity['name']}." * identity["secondary"]
        # The other panels are computed when they scroll into view.
        singled_out = {self._parameters.get(how, "").partition(".")[0] for how in ("present", "embed")}
        if not (self._styles and prefix) or identity["name"] in singled_out:
            own = {
                k.removeprefix(prefix): text for k, text in self._parameters.items() if k.startswith(prefix)
            }
            first_view = await self._rendering.first_view(model_id, own)
        style = state["_css"] not in self._styles and tag("style", Markup(state["_css"]))
        self._styles.add(state["_css"])
        return cells.panel(model_id, identity, join(style, Markup(first_view))).html

    def _add(self, block: cells.Block) -> Markup:
        self._needs_voila |= block.needs_voila
        self._allow(block.html)
        return block.html

    def _allow(self, shown: Any) -> None:
        self.images.update(map(posixpath.normpath, cells.image_addresses(shown)))
