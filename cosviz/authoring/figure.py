"""A plain function as an explorer."""

import copy
import inspect
import re
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from itertools import takewhile
from types import FrameType
from typing import Any, ClassVar, NamedTuple

import numpy as np
from markupsafe import Markup

from cosviz.authoring.settings import Choice
from cosviz.drawing.markup import tag, with_minus
from cosviz.drawing.pictures import Picture
from cosviz.drawing.pictures.style import plain, written
from cosviz.widgets import controls
from cosviz.widgets.explorer import Table
from cosviz.widgets.pictures import numbers_behind
from cosviz.widgets.settings import Flag, Integer, Number, Setting
from cosviz.widgets.state import same
from cosviz.widgets.story import StoryFigure

_KIT = "cosviz.drawing.pictures."
_MOST_BUTTONS, _MOST_LETTERS_ON_BUTTONS = 4, 32
_MOST_SLIDER_STEPS = 100_000


def explorer(
    title: str,
    /,
    *,
    presets: Mapping[str, Mapping[str, Any]] | None = None,
    typed: Sequence[str] = (),
    **settings: Setting[Any],
) -> Callable[[Callable[..., Any]], Any]:
    """Turn a function of the `settings` into a kind of explorer, which is called to make one.

    The function returns one or two pictures and a sentence, and may add a dict of numbers as its result.
    Where there is nothing to draw, it may return the sentence alone.
    `presets` are buttons that set several settings. Those in `typed` get a box to type in, and no slider.
    """
    if not isinstance(title, str):
        raise ValueError('explorer needs a title first, as in @explorer("Drag y", b=Number(0.5, "b"))')

    def make(function: Callable[..., Any]) -> Any:
        _check(function, settings, typed, presets or {})
        # A setting with a control of its own, such as an upload, names the subclass that it `needs`.
        bases = tuple(dict.fromkeys(each.needs for each in settings.values() if hasattr(each, "needs")))
        members: dict[str, Any] = {name: copy.copy(setting) for name, setting in settings.items()}
        kind = function.__name__.strip("<>")
        subject = (inspect.getdoc(function) or kind.replace("_", " ")).splitlines()[0].rstrip(".")
        listed = ", ".join(f"`{name}` ({setting.label})" for name, setting in settings.items())
        members |= {
            "__module__": function.__module__,
            "__doc__": f"{inspect.getdoc(function) or subject}\n\nSettings: {listed or 'none'}.",
            "_name": kind,
            "_definition": _Definition(
                function, title, subject, tuple(settings), presets or {}, tuple(typed)
            ),
        }
        return type(function.__name__, bases or (FunctionExplorer,), members)

    return make


class _Definition(NamedTuple):
    function: Callable[..., Any]
    title: str
    subject: str  # the title of a saved picture
    settings: tuple[str, ...]
    presets: Mapping[str, Mapping[str, Any]]
    typed: tuple[str, ...]


class _Shown(NamedTuple):
    pictures: Sequence[Any]
    sentence: Any
    numbers: Mapping[str, Any] | None


class FunctionExplorer(StoryFigure):
    _definition: ClassVar[_Definition]
    _has_worked = False

    @property
    def result(self) -> Any:
        """The dict that the function returns, or else its sentence."""
        shown = self._call()
        return plain(written(shown.sentence).striptags()) if shown.numbers is None else shown.numbers

    @property
    def code(self) -> str:
        module, kind = self._importable()
        given = {name: self._argument_code(name) for name in self._definition.settings}
        lines = [line for line, _ in given.values() if line]
        imports = ["import cosviz"] * bool(lines)
        imports += [f"from {module} import {kind}"] * (module != "__main__")
        call = ", ".join(f"{name}={text}" for name, (_, text) in given.items())
        return "\n".join([*imports, "", *lines, f"result = {kind}({call}).result"]).lstrip()

    def _importable(self) -> tuple[str, str]:
        """The module and the name that this kind goes by. Our own are public in cosviz.explorers."""
        for kind in takewhile(lambda kind: hasattr(kind, "_definition"), type(self).__mro__):
            members = getattr(sys.modules.get(kind.__module__), "__dict__", {})
            if names := [name for name, member in members.items() if member is kind and name[0] != "_"]:
                return re.sub(r"^(cosviz\.explorers)\..*", r"\1", kind.__module__), names[-1]
        return "__main__", self._definition.function.__name__

    def _argument(self, name: str) -> Any:
        """What the function gets for a setting."""
        return getattr(self, name)

    def _argument_code(self, name: str) -> tuple[str, str]:
        """A line of Python that has to come first, if any, and the setting's value in Python."""
        return "", repr(getattr(self, name))

    def _account(self) -> Any:
        """What stands below the figure."""

    def _settle(self, changed: Set[str]) -> None:
        super()._settle(changed)
        for name, choice in self._dependent_choices():
            setattr(self, name, choice.settled(getattr(self, name), was_chosen=name in changed))

    def _follow_link(self, parameters: Mapping[str, str]) -> dict[str, ValueError]:
        """Values that the function refuses are passed over, like any that a setting refuses."""
        before, refused = self._values(), super()._follow_link(parameters)
        if changed := [name for name, value in before.items() if not same(value, getattr(self, name))]:
            try:
                self._call()
            except ValueError as error:
                self.set(**before)
                return refused | dict.fromkeys(parameters.keys() & changed, error)
        return refused

    def _dependent_choices(self) -> Iterator[tuple[str, Choice]]:
        for name, setting in self._settings.items():
            if isinstance(setting, Choice) and setting.options_from:
                self._settings[name] = offered = setting.offering(self._argument)
                yield name, offered

    def _call(self) -> _Shown:
        function = self._definition.function
        try:
            returned = function(**{name: self._argument(name) for name in self._definition.settings})
        except (ImportError, MemoryError):
            raise
        except Exception as error:
            frames = list(traceback.walk_tb(error.__traceback__))
            kit = [frame for frame, _ in frames if frame.f_globals.get("__name__", "").startswith(_KIT)]
            if isinstance(error, ValueError) and not kit:  # it is meant for the reader
                raise
            line = next((f", line {at}" for frame, at in frames if frame.f_code is function.__code__), "")
            cause = f"{type(error).__name__}: {error}"
            raise ValueError(f"{function.__name__}{line}: {_mark_at_fault(kit)}{cause}") from error
        parts = list(returned) if isinstance(returned, tuple | list) else [returned]
        numbers = parts.pop() if parts and isinstance(parts[-1], Mapping) else None
        if len(parts) not in (1, 2, 3) or not isinstance(parts[-1], str) or parts[0] is None:
            kinds = ", ".join(type(part).__name__ for part in parts)
            raise ValueError(
                f"{function.__name__} must return one or two pictures and a sentence, not {kinds}"
            )
        return _Shown(parts[:-1], parts[-1], numbers)

    def _body(self) -> Markup:
        """A change that makes the function fail is undone. With no good state to go back to, it is told."""
        dict(self._dependent_choices())  # a refused change may have left the options of its own
        try:
            view = self._drawn(self._call())
        except ValueError as error:
            if self._has_worked:
                raise
            self._failure = str(error)
            return self._drawn(_Shown((), tag("span.cv-problem.cosviz-problem", self._failure), None))
        self._has_worked, self._failure = True, ""
        return view

    def _drawn(self, shown: _Shown) -> Markup:
        definition = self._definition
        self._handles.clear()
        pictures = [
            self._picture(f"{self._name}-{place}", each, shown.sentence)
            for place, each in enumerate(shown.pictures)
        ]
        moved = {name for handle in self._handles.values() for name in handle.keys or ()}
        own = [self._control(name, name in moved) for name in definition.settings]
        above = (
            any(own) and controls.row(own),
            bool(definition.presets) and controls.examples(definition.presets),
        )
        return self._framed(
            definition.title,
            definition.subject,
            pictures,
            with_minus(shown.sentence) if type(shown.sentence) is str else shown.sentence,
            lambda: _table(shown),
            above,
            self._account(),
        )

    def _control(self, name: str, has_handle: bool) -> Any:
        setting: Any = self._settings[name]
        if name in self._definition.typed:
            return controls.field(self, name)
        if has_handle:
            return None
        if isinstance(setting, Number | Integer):
            fits = (setting.high - setting.low) / setting.step <= _MOST_SLIDER_STEPS
            return controls.slider(self, name) if fits else controls.field(self, name)
        if isinstance(setting, Flag):
            return controls.checkbox(self, name)
        words = setting.options().values()
        is_short = len(words) <= _MOST_BUTTONS and sum(map(len, words)) <= _MOST_LETTERS_ON_BUTTONS
        is_fixed = not getattr(setting, "options_from", None)
        return controls.switch(self, name) if is_short and is_fixed else controls.select(self, name)


def _mark_at_fault(frames: Sequence[FrameType]) -> str:
    for frame in frames:
        if isinstance(picture := frame.f_locals.get("self"), Picture):
            mark = f"{type(picture).__name__}.{frame.f_code.co_name}".removesuffix(".__init__")
            return f"{mark} cannot take these arguments (see help({mark})). "
    return ""


def _table(shown: _Shown) -> Table:
    """A single number is repeated beside a column."""
    if shown.numbers is None:
        return numbers_behind(*shown.pictures)
    columns = [np.ravel(column).tolist() for column in shown.numbers.values()]
    rows = range(max(map(len, columns), default=0))
    return list(shown.numbers), [
        [column[0] if len(column) == 1 else column[row] if row < len(column) else "" for column in columns]
        for row in rows
    ]


def _check(
    function: Callable[..., Any],
    settings: Mapping[str, Any],
    typed: Sequence[str],
    presets: Mapping[str, Any],
) -> None:
    for name, setting in settings.items():
        if not isinstance(setting, Setting):
            raise ValueError(f"{name} must be a Number, Integer, Choice, Flag or Data, not {setting!r}")
        if name != (called := getattr(setting, "called", name)):
            raise ValueError(f"a {type(setting).__name__} setting is always called {called}, not {name}")
        if name in ("name", "save") or name.startswith("_") or hasattr(FunctionExplorer, name):
            raise ValueError(f"every explorer has a {name!r} of its own, so give the setting another name")
        setting.validate(None, setting.default_value)  # type: ignore[attr-defined]
    if unknown := set(typed).union(*presets.values()) - settings.keys():
        raise ValueError(f"no setting is called {min(unknown)!r}; there are {', '.join(settings)}")
    for preset in presets.values():
        for name, value in preset.items():
            settings[name].validate(None, value)
    try:
        inspect.signature(function).bind(**settings)
    except TypeError as error:
        raise ValueError(
            f"{function.__name__} must take its settings ({', '.join(settings)}) by name: {error}"
        ) from None
