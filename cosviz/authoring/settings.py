"""The kinds of setting that a function can take."""

import copy
from collections.abc import Callable, Iterable, Mapping
from inspect import signature
from typing import Any, Self

from cosviz.widgets import settings
from cosviz.widgets.settings import Flag, Integer, Number

__all__ = ["Choice", "Flag", "Integer", "Number"]

Options = Mapping[Any, str] | Iterable[Any]


class Choice(settings.Choice):
    """One of `options`: a list, or a dict from each value to its words.

    A function may give them, from the earlier settings that its parameters name. Where the value is then no
    longer among them, the default takes over; a whole number that is no option itself counts from 0.
    """

    def __init__(self, default: Any, label: str, options: Options | Callable[..., Options]) -> None:
        self.options_from = options if callable(options) else None
        super().__init__(default, label, {} if callable(options) else _worded(options))
        if not self.options_from:
            self.validate(None, default)

    def parse(self, text: str) -> Any:
        return text if self.options_from else super().parse(text)

    def validate(self, owner: Any, value: Any) -> Any:
        """Options that depend on other settings are checked once those are known, by `settled`."""
        return value if self.options_from else super().validate(owner, value)

    def offering(self, value_of: Callable[[str], Any]) -> Self:
        """This choice with the options that the other settings now give."""
        assert self.options_from
        now = copy.copy(self)
        now._options = _worded(self.options_from(*map(value_of, signature(self.options_from).parameters)))
        if not now._options:
            raise ValueError(f"there is nothing to choose from for {self.label}")
        return now

    def settled(self, value: Any, *, was_chosen: bool) -> Any:
        options = {str(option): option for option in self._options}
        if str(value) in options:
            return options[str(value)]
        if was_chosen:
            raise self._refuse_option(value)
        place = min(self.default_value, len(options) - 1) if isinstance(self.default_value, int) else 0
        return options.get(str(self.default_value), list(options.values())[place])


def _worded(options: Options) -> dict[Any, str]:
    return dict(options) if isinstance(options, Mapping) else {option: str(option) for option in options}
