"""A notebook's cells in IPython without a kernel, with all that they show as lists of outputs."""

import io
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import ipywidgets
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from cosviz.drawing.markup import tag
from cosviz.widgets.panel import Panel

_FIXED = "This control needs a running Python, so it stays as it was when the site was made."


class Shell(InteractiveShell):
    """An output is a widget, a bundle of data by media type, or printed text."""

    def __init__(self) -> None:
        os.environ["PLOTLY_RENDERER"] = "plotly_mimetype"
        os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
        # An empty folder keeps the user's start-up files out.
        self._folder = tempfile.TemporaryDirectory()
        super().__init__(ipython_dir=self._folder.name, config=Config(HistoryManager={"enabled": False}))
        self._outputs: list[Any] = []
        self._updatable: dict[str, dict[str, Any]] = {}
        hooks: Any = self
        hooks.display_formatter.ipython_display_formatter.for_type(ipywidgets.Widget, self._show)
        hooks.display_pub.publish = self._publish
        hooks.displayhook.write_format_data = self._publish
        hooks.displayhook.write_output_prompt = hooks.display_pub.clear_output = _ignore
        hooks.enable_gui = hooks._showtraceback = _ignore

    def outputs_of(self, source: str) -> tuple[list[Any], BaseException | None]:
        """What the cell showed, and why it ended early."""
        self._outputs = []
        with redirect_stdout(_Printed(self._outputs)), redirect_stderr(io.StringIO()):
            result = self.run_cell(source)
        return self._outputs, result.error_before_exec or result.error_in_exec

    def _show(self, widget: Any) -> None:
        self._outputs.append(widget)

    def _publish(self, data: Mapping[str, Any], metadata: Any = None, **options: Any) -> None:
        display_id = (options.get("transient") or {}).get("display_id")
        bundle = {"data": dict(data), "metadata": metadata or {}}
        if not options.get("update"):
            self._outputs.append(bundle)
            self._updatable[str(display_id)] = bundle
        elif display_id in self._updatable:
            self._updatable[display_id].update(bundle)


def without_widgets(output: Any) -> Iterator[Any]:
    """A widget as it stands: its panels, and bundles for its other parts."""
    if isinstance(output, Panel) or not isinstance(output, ipywidgets.Widget):
        yield output
    elif isinstance(output, ipywidgets.Box):
        titles = iter(getattr(output, "titles", ()))
        for child in output.children:
            if title := next(titles, ""):
                yield _html(tag("h3", title))
            yield from without_widgets(child)
    elif isinstance(output, ipywidgets.Output):
        yield from (each.get("text", each) for each in output.outputs if each.get("name") != "stderr")
    elif hasattr(output, "to_plotly_json"):
        from plotly.io._base_renderers import PlotlyRenderer

        yield {"data": PlotlyRenderer().to_mimebundle(output.to_dict()), "metadata": {}}
    elif isinstance(output, ipywidgets.HTML | ipywidgets.HTMLMath):
        yield _html(output.value)
    elif isinstance(output, ipywidgets.Label):
        yield _html(tag("p", output.value))
    elif isinstance(output, ipywidgets.Image) and output.format != "url":
        yield {"data": {f"image/{output.format}": bytes(output.value)}, "metadata": {}}
    else:
        name = getattr(output, "description", "") or type(output).__name__
        value = getattr(output, "label", None) or getattr(output, "value", None)
        is_told = isinstance(value, str | int | float | tuple) and not isinstance(output, ipywidgets.Password)
        box = tag("label", name, is_told and tag("input", value=str(value), disabled=True))
        yield _html(tag("p.site-control.cosviz-fixed-control", box, tag("small", _FIXED)))


def _html(html: str) -> dict[str, Any]:
    return {"data": {"text/html": str(html)}, "metadata": {}}


def _ignore(*_: Any, **__: Any) -> None:
    pass


class _Printed(io.StringIO):
    def __init__(self, outputs: list[Any]) -> None:
        super().__init__()
        self._outputs = outputs

    def write(self, text: str) -> int:
        if self._outputs and isinstance(self._outputs[-1], str):
            self._outputs[-1] += text
        elif text:
            self._outputs.append(text)
        return len(text)
