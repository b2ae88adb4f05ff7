"""The one widget that every explorer is: Python holds the state and draws; the browser shows and reports.

The browser sends one request at a time (see browser/channel.js) and gets the new view in reply.
"""

import asyncio
import json
import logging
import os
import re
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib.resources import files
from types import FunctionType, MethodType
from typing import Any, ClassVar, NamedTuple, TypeVar

import traitlets
from markupsafe import Markup

from cosviz import progress
from cosviz.drawing.markup import tag
from cosviz.drawing.pictures.picture import CSS
from cosviz.widgets import exported
from cosviz.widgets.background_task import BackgroundTask
from cosviz.widgets.base import Widget
from cosviz.widgets.identity import identity, keep_apart
from cosviz.widgets.script import BROWSER, MODULE
from cosviz.widgets.settings import Integer, Number
from cosviz.widgets.state import State, same

Result = TypeVar("Result")
Method = TypeVar("Method", bound=Callable[..., Any])

_SECONDS_BETWEEN_PROGRESS = 0.15
_SECONDS_TO_END_THE_CELLS = 0.1
_OUT_OF_MEMORY = "That needs more memory than this page may use. Your data and settings are as they were."


def action(method: Method) -> Method:
    """Let the browser call `_name` as "name". The arguments come from a visitor, so check them.

    A ValueError becomes a sentence beside the control. A returned dict is added to the reply;
    with "view": None in it, nothing is redrawn.
    """
    method.is_action = True  # type: ignore[attr-defined]
    return method


def _styles(name: str) -> str:
    return (BROWSER / f"{name}.css").read_text("utf-8")


class _Memo(NamedTuple):
    given: tuple[Any, ...]
    value: Any
    used: list[str]
    read: tuple[tuple[str, Any], ...]


class Panel(State, Widget):
    _esm = MODULE
    _css = "\n".join((_styles("panel"), _styles("controls"), CSS, _styles("story")))

    # What `?present=` calls it unless it has a `name`, and where the browser keeps what it remembers.
    _name: ClassVar[str]
    # Set on all but a page's first panel: its address parameters are "name.setting", and it is
    # computed only when it scrolls into view.
    _secondary: ClassVar[bool] = False
    # The mistake that the view shows in place of its pictures.
    _failure = ""
    _identity = traitlets.Dict().tag(sync=True)

    def __init_subclass__(cls, **options: Any) -> None:
        """A page's own rules are in the style.css of its folder."""
        package = cls.__module__.rpartition(".")[0]
        # anywidget makes a subclass for each instance, in which `_css` is a trait.
        is_page = package.startswith("cosviz.explorers.") and "_css" not in vars(cls)
        if is_page and (style := files(package) / "style.css").is_file():
            cls._css = f"{Panel._css}\n{style.read_text('utf-8')}"
        super().__init_subclass__(**options)

    def __init__(self, *, name: str | None = None, **settings: Any) -> None:
        self._memos: dict[str, _Memo] = {}
        self._parts: dict[str, str] = {}
        self._sent: dict[str, str] = {}
        self._tasks: list[BackgroundTask[Any]] = []
        self._is_open = False
        self._still_output: Any = None
        super().__init__(_identity=identity(self._name, self._secondary, name))
        self.set(**settings)
        keep_apart(self)
        exported.note_created(self)
        self.on_msg(self._answer)

    # For subclasses

    def _view(self) -> Markup:
        """The whole panel for the current settings."""
        raise NotImplementedError

    def _remembered(self) -> Any:
        """JSON for the browser to keep across reloads; None if there is nothing new."""
        return None

    def _recall(self, remembered: Any) -> None:
        """Take back what `_remembered` gave in an earlier visit. It comes from a visitor, so check it."""

    def _memo(self, name: str, compute: Callable[..., Result], /, *arguments: Any, **options: Any) -> Result:
        """`compute(*arguments, **options)`, computed again only when one of those differs.

        What the function closes over counts too, and so does each setting that it reads. A change inside
        an object goes unseen, as in a private attribute of this panel: pass such a value as an argument.
        """
        given = (*_ingredients(compute), *arguments, *options.items())
        memo = self._memos.get(name)
        # Reading its settings here also tells a memo around this one that it depends on them.
        if not (memo and same(memo.given, given) and all(same(getattr(self, n), v) for n, v in memo.read)):
            with exported.collected() as used, self._noting_reads() as read:
                value = compute(*arguments, **options)
            memo = self._memos[name] = _Memo(given, value, used, tuple(read.items()))
        exported.mark(memo.used)
        return memo.value

    def _part(self, name: str, draw: Callable[..., Markup], *arguments: Any, element: str = "div") -> Markup:
        """Like `_memo`, for a large piece of the view, which is then sent only when it changes."""
        if self._settings_read is not None:  # within another memo, which is sent whole
            return tag(element, self._memo(name, draw, *arguments))
        self._parts[name] = self._memo(name, draw, *arguments)
        return tag(element, data_part=name)

    def _plot(self, name: str, draw: Callable[..., Any], *arguments: Any, **attributes: Any) -> Markup:
        """Like `_part`, for a plotly figure or its dict. It is drawn when it scrolls into view."""
        figure = self._memo(name, draw, *arguments)
        self._parts[name] = self._memo(f"{name} as JSON", _as_json, figure)
        return tag("div.cv-plot", data_plot=name, **attributes)

    def _in_background(
        self, name: str, produce: Callable[..., Iterable[Result]], /, *arguments: Any, **options: Any
    ) -> BackgroundTask[Result]:
        """Like `_memo`, for slow work that yields its results one by one.

        While a view asks for it, the work goes on between gestures, and the view is redrawn as it fills.
        """
        task = self._memo(name, BackgroundTask, produce, *arguments, **options)
        self._tasks.append(task)
        return task

    # Requests from the browser

    @action
    def _open(
        self, parameters: Mapping[str, str], remembered: Any, pinned: Sequence[str] = ()
    ) -> dict[str, Any]:
        self._is_open, self._sent, self._pinned = True, {}, pinned
        refused = self._follow_link(parameters)
        problems = [f"The link’s “{name}” was not used: {error}." for name, error in refused.items()]
        try:
            if remembered is not None:
                self._recall(remembered)
        except ValueError as error:
            problems.append(str(error))
        return {"problem": " ".join(problems), "offer": _offer(*refused.values())} if problems else {}

    @action
    def _first_view(self, parameters: Mapping[str, str]) -> dict[str, Any]:
        """The panel for a link, as HTML that a page can hold before any script has run."""
        self._follow_link(parameters)
        content = tag("div.cv-content", self._whole_view())
        names = {"data_name": self._identity["name"], "data_kind": self._name}
        root = tag("div.cosviz-explorer", content, data_on_dashboard=True, **names)
        plots = {name: part for name, part in self._parts.items() if f'data-plot="{name}"' in root}
        return {"html": str(root), "plots": plots, "view": None}

    @action
    def _refresh_still(self) -> dict[str, Any]:
        if self._still_output:
            self._still_output.update(self._still(), raw=True)
        return {"view": None}

    @action
    def _catch_up(self, remembered: Any) -> None:
        """Take in what another tab has stored, or the next save here would overwrite it."""
        self._recall(remembered)

    @action
    def _set(self, texts: Mapping[str, str]) -> None:
        self.set(**{name: self._settings[name].parse(str(text)) for name, text in texts.items()})

    @action
    def _nudge(self, name: str, steps: int) -> None:
        setting = self._settings[name]
        if isinstance(setting, Number | Integer):
            self._set({name: str(setting.stepped(getattr(self, name), int(steps)))})

    @action
    def _continue(self) -> None:
        if task := self._unfinished():
            task.advance(_SECONDS_BETWEEN_PROGRESS)

    @action
    def _plotly(self) -> None:
        self.send(
            {"plotly": True}, buffers=[(files("plotly") / "package_data" / "plotly.min.js").read_bytes()]
        )

    def _answer(self, widget: Any, request: dict[str, Any], buffers: list[memoryview]) -> None:
        try:
            with self._changing(), progress.shown_by(self._progress_sender()):
                method = getattr(type(self), f"_{request.get('action')}", None)
                if not getattr(method, "is_action", False):
                    raise ValueError(f"there is no action {request.get('action')!r}")
                extra = method(self, *request.get("arguments", ()), *buffers) or {}  # type: ignore[misc]
                reply = extra if "view" in extra else self._update() | extra
        except Exception as error:  # Voila shows nothing of an exception in a callback
            reply = self._recover(error)
        self.send(reply | {"ticket": request.get("ticket")})

    def _recover(self, error: Exception) -> dict[str, Any]:
        """The last good view again, with what went wrong."""
        expected = isinstance(error, ValueError | ImportError | MemoryError)
        if not expected:
            logging.getLogger("cosviz").error("%s failed", type(self).__name__, exc_info=error)
        words = _OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error)
        problem = {
            "problem": words if expected else f"Something went wrong: {error!r}",
            "fault": not expected,
            "offer": _offer(error),
        }
        try:
            with self._lock:
                return self._update() | problem
        except Exception:  # there has been no good view yet
            return problem

    # Replies

    def _draw(self) -> Markup:
        self._parts, self._tasks = {}, []
        with exported.collected() as used:
            view = self._view()
        return view + exported.marked(used)

    def _update(self) -> dict[str, Any]:
        view = self._draw()
        changed = {name: str(part) for name, part in self._parts.items() if self._sent.get(name) != part}
        self._sent = self._parts
        return {
            "view": str(view),  # some hosts cannot send a subclass of str
            "parts": changed,
            "link": self._link(),
            "remember": self._remembered(),
            "more": self._unfinished() is not None,
            "still": self._still_output is not None,
        }

    def _whole_view(self) -> Markup:
        """The view with its parts in their places."""
        view = self._draw()
        return Markup(
            re.sub(r'(?<= data-part=")([^"<]*)">', lambda at: at[0] + str(self._parts[at[1]]), view)
        )

    def _drawn_parts(self) -> dict[str, Any]:
        return {part: self._memos[part].value for part in self._parts if part in self._memos}

    def _unfinished(self) -> BackgroundTask[Any] | None:
        return next((task for task in self._tasks if not (task.is_done or task.failure)), None)

    def _redraw(self) -> None:
        if self._is_open:
            self.send(self._update())
        else:  # an open panel asks for this itself, once it has come to rest
            self._refresh_still()

    def _progress_sender(self) -> progress.Listener:
        last_sent = time.monotonic()

        def send(task: str, fraction: float) -> None:
            nonlocal last_sent
            if time.monotonic() - last_sent > _SECONDS_BETWEEN_PROGRESS:
                last_sent = time.monotonic()
                self.send({"progress": {"task": task, "fraction": fraction}})

        return send

    # In a notebook

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return self._still() | data, metadata

    def _ipython_display_(self) -> None:
        """Two outputs, since a host shows a dead widget in place of any picture in the same output."""
        from IPython.display import display

        live, _ = super()._repr_mimebundle_() or ({}, {})
        display(live | {"text/plain": type(self).__name__}, raw=True)
        if "VOILA_KERNEL_ID" not in os.environ:  # a dashboard's outputs are not kept
            self._still_output = display(self._still(), raw=True, display_id=f"still-{self.model_id}")
        elif not self._secondary:
            # A preheated kernel works out the first view before its visitor comes.
            asyncio.get_running_loop().call_later(_SECONDS_TO_END_THE_CELLS, self._prepare)

    def _still(self) -> dict[str, str]:
        from cosviz.widgets.still import still

        try:
            with self._lock:
                return still(self._whole_view(), self._drawn_parts(), str(self._css))
        except Exception as error:  # the live panel is to be shown all the same
            return {"text/plain": f"There is no still picture: {error}"}

    def _prepare(self) -> None:
        # The browser's first request meets the same error, and shows it.
        with self._lock, suppress(Exception):
            if not self._is_open:
                self._draw()


def _offer(*errors: Exception) -> Any:
    """The words of a button, and the settings near to the refused ones that it leads to."""
    return next(filter(None, (getattr(error, "offer", None) for error in errors)), None)


def _ingredients(function: Any) -> tuple[Any, ...]:
    """What a function is made of, since a lambda or a bound method is a new object each time."""
    if isinstance(function, FunctionType):
        held = [cell.cell_contents for cell in function.__closure__ or ()]
        return (
            function.__code__,
            *held,
            *(function.__defaults__ or ()),
            *(function.__kwdefaults__ or {}).values(),
        )
    if isinstance(function, MethodType):
        return function.__self__, function.__func__
    if isinstance(function, partial):
        return *_ingredients(function.func), function.args, *function.keywords.items()
    return (function,)


def _as_json(figure: Any) -> str:
    if isinstance(figure, dict):
        return json.dumps(figure)
    from plotly.utils import PlotlyJSONEncoder

    return json.dumps(figure.to_dict(), cls=PlotlyJSONEncoder)
