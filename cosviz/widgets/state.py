"""A panel's settings as a whole: changed together or not at all, and written as the parameters of a link."""

import threading
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager, suppress
from operator import is_
from typing import Any

from traitlets import HasTraits

from cosviz.widgets.settings import Setting


class State(HasTraits):
    # The values that the notebook gave, before any link or gesture.
    _link_start: dict[str, Any] | None = None
    # Settings that a link holds at their start too, to outweigh a parameter that several panels read.
    _pinned: Sequence[str] = ()
    # For `_settle`: the settings that this change gives, also those that keep their value.
    _named: Set[str] = frozenset()
    _settings_read: dict[str, Any] | None = None

    def __init__(self, **options: Any) -> None:
        members = {
            name: member for kind in reversed(type(self).__mro__) for name, member in vars(kind).items()
        }
        self._settings = {name: member for name, member in members.items() if isinstance(member, Setting)}
        # JupyterLab answers gestures on one thread while it runs cells on another.
        self._lock = threading.RLock()
        self._is_changing = False
        super().__init__(**options)
        self.observe(self._assigned, list(self._settings))

    def set(self, **settings: Any) -> None:
        """Change several settings at once, with one redraw. If one is refused, none changes."""
        if unknown := settings.keys() - self._settings.keys():
            raise ValueError(f"no setting is called {min(unknown)!r}; there are {', '.join(self._settings)}")
        self._change(settings, {})

    def _settle(self, changed: Set[str]) -> None:
        """Bring the other settings in line with the `changed` ones, or refuse them with a ValueError."""

    def _redraw(self) -> None:
        """Called after a change that is not part of a larger one."""

    def _link(self) -> dict[str, str | None]:
        """Each address parameter's text; None where it is left out, since a new page starts there."""
        values = self._values()
        start = {
            name: value for name, value in (self._link_start or values).items() if name not in self._pinned
        }
        return {
            name: None if name in start and same(values[name], start[name]) else setting.format(values[name])
            for name, setting in self._settings.items()
            if setting.in_link
        }

    def _follow_link(self, parameters: Mapping[str, str]) -> dict[str, ValueError]:
        """Returns the parameters that were refused."""
        start = self._link_start = self._link_start or self._values()
        refused, has_moved = {}, False
        for name, setting in self._settings.items():
            if setting.in_link and name in parameters:
                has_moved = True
                try:
                    self.set(**{name: setting.parse(str(parameters[name]))})
                except ValueError as error:
                    refused[name] = error
            elif setting.in_link and has_moved and not same(start[name], setting.default_value):
                with suppress(ValueError):  # an earlier parameter may have reset what the notebook gave
                    self.set(**{name: start[name]})
        return refused

    @contextmanager
    def _noting_reads(self) -> Iterator[dict[str, Any]]:
        """The settings that are read inside, with their values."""
        with self._lock:
            outer, read = self._settings_read, dict[str, Any]()
            self._settings_read = read
            try:
                yield read
            finally:
                self._settings_read = outer
                if outer is not None:
                    outer.update(read)

    def _text(self, name: str) -> str | None:
        return self._settings[name].format(getattr(self, name))

    def _values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._settings}

    @contextmanager
    def _changing(self, earlier: Mapping[str, Any] = {}) -> Iterator[dict[str, Any]]:
        """One change, which an exception undoes. Gives the values before it, of which `earlier` are known."""
        with self._lock:
            before = self._values() | dict(earlier)
            was_changing, self._is_changing = self._is_changing, True
            try:
                yield before
            except BaseException:
                for name, value in before.items():
                    setattr(self, name, value)
                raise
            finally:
                self._is_changing = was_changing

    def _change(self, settings: Mapping[str, Any], earlier: Mapping[str, Any]) -> None:
        with self._changing(earlier) as before:
            for name, value in settings.items():
                setattr(self, name, value)
            outer, self._named = self._named, {*settings, *earlier}
            self._settle({name for name, value in self._values().items() if not same(before[name], value)})
            self._named = outer
        with self._lock:
            if not self._is_changing:
                self._redraw()

    def _assigned(self, change: Any) -> None:
        """A plain `panel.a = 0.5` is settled and drawn like `set(a=0.5)`."""
        with self._lock:
            if not self._is_changing:
                self._change({}, {change.name: change.old})


def same(one: Any, other: Any) -> bool:
    """Plain values are compared. Arrays, datasets and the like are the same only if they are one object."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and (all(map(is_, one, other)) or all(map(same, one, other)))
    return one is other or (isinstance(one, str | int | float) and type(one) is type(other) and one == other)
