"""Long work reports how far it is; whoever started it decides where that shows."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

__all__ = ["in_terminal", "shown_by"]

Listener: TypeAlias = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("progress listener", default=None)
_outermost: ContextVar[Listener | None] = ContextVar("outermost progress listener", default=None)
# These hear of every delay in the process.
delay_listeners: list[Listener] = []


def report(task: str, fraction: float) -> None:
    """Say that `task` is done to `fraction`, from 0 to 1. Cheap when nobody listens."""
    if listener := _listener.get():
        listener(task, min(max(fraction, 0.0), 1.0))


def report_delay(task: str, fraction: float) -> None:
    """Like `report`, for what holds the work up, and so shown even where the work is quiet. 1 ends it."""
    for listener in delay_listeners:
        listener(task, fraction)
    if fraction < 1 and (shown := _outermost.get()):
        shown(task, fraction)


@contextmanager
def shown_by(listener: Listener | None) -> Iterator[None]:
    """Call `listener(task, fraction)` for the work inside; None keeps that work quiet."""
    token, outer_token = _listener.set(listener), _outermost.set(_outermost.get() or listener)
    try:
        yield
    finally:
        _listener.reset(token)
        _outermost.reset(outer_token)


@contextmanager
def in_terminal(delay: float = 0.5) -> Iterator[None]:
    """Show a bar on standard error for work that takes longer than `delay` seconds, unless it is a log."""
    from tqdm import tqdm

    with tqdm(
        total=1.0,
        delay=delay,
        leave=False,
        file=sys.stderr,
        miniters=0,
        disable=not sys.stderr.isatty(),
        bar_format="{desc} {percentage:3.0f}% |{bar:20}| {elapsed}",
    ) as bar:

        def show(task: str, fraction: float) -> None:
            bar.set_description_str(task, refresh=False)
            bar.update(fraction - bar.n)

        with shown_by(show):
            yield
