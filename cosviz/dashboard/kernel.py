"""The kernel process behind a dashboard page: IPython without the tools for writing code, and with guards."""

import json
import logging
import os
import re
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from cosviz import progress
from cosviz.dashboard.lab_only import lab_only_cause

PLOTLY_FIGURE = "application/vnd.plotly.v1+json"
# What using one of ipywidgets' controls can change. Not a slider's range, nor whether it is disabled.
CONTROL_STATE = {"value", "index", "selected_index", "playing", "repeat", "error", "outputs", "msg_id"}
# These have a value too, but only show it.
NO_CONTROL = re.compile(r"(HTML|HTMLMath|Label|Image|Audio|Video|IntProgress|FloatProgress|Valid)Model")
DEFINITION = re.compile(r"_(esm|css|identity|anywidget_id|model_\w+|view_(?!count)\w+)$")
# Each FigureWidget would bring its own 5 MB of script.
FIGURE_WIDGET_SCRIPT = "export default sharedFigureWidget();"  # see template/figures.js


def visitor_may(widget: Any, request: Any) -> bool:
    """Whether the browser could have sent this by the use of `widget` as it is shown."""
    if request.get("method") == "request_state":
        return True
    if getattr(widget, "disabled", False) is True:
        return False
    names = {*request.get("state", {}), *(path[0] for path in request.get("buffer_paths", []))}
    if widget._model_module.startswith("@jupyter-widgets/"):
        return names <= CONTROL_STATE and not NO_CONTROL.fullmatch(widget._model_name)
    return not any(map(DEFINITION.match, names))


def _guarded(deliver: Callable[..., Any]) -> Callable[..., Any]:
    from ipywidgets import Widget, widget_serialization

    def deliver_if_allowed(stream: Any, identity: Any, message: Any) -> Any:
        content = message["content"]
        widget = widget_serialization["from_json"](f"IPY_MODEL_{content.get('comm_id')}", None)
        with suppress(AttributeError, LookupError, TypeError):  # what is malformed is dropped
            if not isinstance(widget, Widget) or visitor_may(widget, content["data"]):
                return deliver(stream, identity, message)
        return None

    return deliver_if_allowed


def _answer_without_status(kernel: Any) -> None:
    """A drag step is one message each way. Jupyter would add "busy" and "idle", which no panel reads."""
    publish: Any = getattr(kernel, "_publish_status", None)  # private, and so it may go

    def publish_if_wanted(status: str, channel: str, *arguments: Any, **options: Any) -> None:
        if not kernel.get_parent(channel).get("metadata", {}).get("from_panel"):
            publish(status, channel, *arguments, **options)

    kernel._publish_status = publish_if_wanted


def _share_figure_script(widget: Any) -> None:
    if any(kind.__name__ == "BaseFigureWidget" for kind in type(widget).__mro__):
        widget._esm = FIGURE_WIDGET_SCRIPT


def figure_as_element(data: dict[str, Any]) -> dict[str, Any]:
    """For a plotly figure's output. template/figures.js draws it, so only a page with one loads plotly."""
    if PLOTLY_FIGURE not in data:
        return data
    figure = escape(json.dumps(data[PLOTLY_FIGURE]))
    return {"text/html": f'<cosviz-figure data-json="{figure}"></cosviz-figure>'}


def _figures_as_elements(message: Any) -> Any:
    if "data" in (content := message["content"]):
        content["data"] = figure_as_element(content["data"])
    return message


def _tracebacks_to_terminal(shell: Any, notebook: Path, *, is_public: bool) -> None:
    """The page gets one line. In public that leaves out the error's words, which may name files."""
    publish = shell._showtraceback

    def show(kind: type, error: BaseException, lines: list[str]) -> None:
        cause = lab_only_cause(notebook, error)
        details = re.sub(r"\x1b\[[\d;]*m", "", "\n".join([*lines, cause]).rstrip())
        print(f"In {notebook.name}:\n{details}", file=sys.__stderr__, flush=True)
        words = (cause or ("" if is_public else str(error))).rstrip(".")
        if isinstance(error, MemoryError):
            words = "that needs more memory than this page may use"
        publish(kind, words, [": ".join(filter(None, [kind.__name__, words]))])

    def show_a_panels_fault(record: logging.LogRecord) -> bool:
        if error := record.exc_info and record.exc_info[1]:
            show(type(error), error, ["".join(traceback.format_exception(error))])
        return not error

    shell._showtraceback = show
    logging.getLogger("cosviz").addFilter(show_a_panels_fault)


def _tell_of_delay(kernel: Any, task: str, fraction: float) -> None:
    """To the server by a file, for a page that is still to be delivered, and to template/kernel.js."""
    with suppress(OSError):
        Path(os.environ["COSVIZ_PAGE_DELAY"]).write_text(json.dumps([task, fraction]) if fraction < 1 else "")
    news = {"comm_id": "delay", "data": {"method": "delay", "task": task, "fraction": fraction}}
    kernel.session.send(kernel.iopub_socket, "comm_msg", news)


def _limit_memory(megabytes: int) -> None:
    """Past this an allocation raises MemoryError, and the page lives on. Only Linux counts all of them."""
    if megabytes and sys.platform == "linux":
        import resource

        with suppress(ValueError):  # the system's own limit is lower
            resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 10**6, megabytes * 10**6))


def main() -> None:
    # ipykernel and IPython load these when they can, and do without when the import fails.
    sys.modules.update(dict.fromkeys(["debugpy", "jedi"]))  # type: ignore[arg-type]

    from ipykernel.kernelapp import IPKernelApp
    from ipywidgets import Widget

    app = IPKernelApp.instance(capture_fd_output=False)
    app.initialize([*sys.argv[1:], "--HistoryManager.enabled=False"])
    # ipywidgets does this itself only if it is imported after the shell has been made.
    app.kernel.comm_manager.register_target("jupyter.widget.control", Widget.handle_control_comm_opened)
    # So that it ignores the interrupt that comes before every shutdown, and does not complain of it.
    app.kernel.pre_handler_hook = app.kernel.post_handler_hook = lambda: None
    handlers, shell = app.kernel.shell_handlers, app.kernel.shell
    handlers["comm_msg"] = _guarded(handlers["comm_msg"])
    _answer_without_status(app.kernel)
    Widget.on_widget_constructed(_share_figure_script)
    shell.display_pub.register_hook(_figures_as_elements)
    _tracebacks_to_terminal(
        shell, Path(os.environ["COSVIZ_PAGE"]), is_public=bool(os.environ["COSVIZ_PAGE_IS_PUBLIC"])
    )
    progress.delay_listeners.append(partial(_tell_of_delay, app.kernel))
    _limit_memory(int(os.environ["COSVIZ_PAGE_MEGABYTES"]))
    # Modules beside the notebook can be imported, but hide no installed one.
    sys.path.append("")
    app.start()


if __name__ == "__main__":
    main()
