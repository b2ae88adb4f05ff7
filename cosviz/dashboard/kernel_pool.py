"""Who has which kernel: preheated pages, a limited number of seats, and the clearing of those left empty."""

import asyncio
import math
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Protocol

from cosviz.dashboard.notebooks import Unreadable
from cosviz.dashboard.options import Options, page_names
from cosviz.dashboard.rendering import Rendering

# A slow phone may take this long from receiving the page to connecting.
SECONDS_TO_CONNECT = 90.0
# A connection that broke without a goodbye may be a gap in the Wi-Fi.
SECONDS_TO_RECONNECT = 30.0
# A page still draws for a while after it has connected; preheating would take the processor from it.
SECONDS_TO_SETTLE = 3.0
SECONDS_TO_LOAD = 10.0
SECONDS_BETWEEN_ROUNDS = 0.5
MOST_PAGES_PREHEATED = 16
# Shared code is resident too, but does not count towards the limit.
MEGABYTES_OF_LIBRARIES = 500


class Connection(Protocol):
    def hang_up(self, cause: str) -> None: ...


@dataclass
class Seat:
    """One open page."""

    viewer: str
    page: Rendering
    connections: set[Connection] = field(default_factory=set)
    expires: float = math.inf
    loading_until: float = math.inf
    last_used: float = field(default_factory=time.monotonic)
    # What the page shows, and may therefore fetch.
    images: set[str] = field(default_factory=set)
    extensions: set[str] = field(default_factory=set)
    # Why its websocket was turned away.
    refusal: str = ""

    def delivered(self) -> None:
        self.expires = time.monotonic() + SECONDS_TO_CONNECT
        self.loading_until = time.monotonic() + SECONDS_TO_LOAD

    def connect(self, connection: Connection) -> None:
        self.connections.add(connection)
        self.loading_until = time.monotonic() + SECONDS_TO_SETTLE

    def disconnect(self, connection: Connection) -> None:
        self.connections.discard(connection)
        self.expires = time.monotonic() + SECONDS_TO_RECONNECT

    @property
    def abandoned(self) -> bool:
        return self.page.lost or (not self.connections and time.monotonic() > self.expires)


class KernelPool:
    def __init__(self, render: Callable[[str], Rendering], options: Options) -> None:
        self.capacity = options.max_viewers
        self.seats: dict[str, Seat] = {}
        self._render = render
        self._options = options
        self._preheated: list[Rendering] = []
        self._closing: set[asyncio.Task[None]] = set()

    def admit(self, viewer: str, name: str) -> Seat | None:
        """A seat with the page `name`, or None if every seat is taken.

        In a full pool, a viewer who has a seat trades it for the new one: a reload asks for the
        new page before it lets go of the old.
        """
        if len(self.seats) >= self.capacity:
            own = [seat for seat in self.seats.values() if seat.viewer == viewer]
            if not own:
                return None
            self.release(min(own, key=lambda seat: (bool(seat.connections), seat.last_used)))
        self._drop_preheated(lambda page: page.name == name and (page.lost or not page.is_current))
        if page := next((page for page in self._preheated if page.name == name), None):
            self._preheated.remove(page)
        seat = Seat(viewer, page or self._render(name))
        self.seats[seat.page.kernel_id] = seat
        return seat

    def release(self, seat: Seat, cause: str = "") -> None:
        if self.seats.pop(seat.page.kernel_id, None):
            for connection in list(seat.connections):
                connection.hang_up(cause)
            self._discard(seat.page)

    async def keep(self) -> None:
        """Clear abandoned seats and preheat pages, until cancelled."""
        while True:
            for seat in [seat for seat in self.seats.values() if seat.abandoned]:
                self.release(seat)
            self._end_the_oversized()
            # One that failed stays until it is edited or asked for: it would fail again, for ever.
            self._drop_preheated(lambda page: page.is_edited or (page.lost and not page.failed))
            if self._is_quiet():
                self._preheat_one()
            await asyncio.sleep(SECONDS_BETWEEN_ROUNDS)

    async def close(self) -> None:
        # From here on nobody has a seat to trade, and nobody gets one.
        self.capacity = 0
        for seat in list(self.seats.values()):
            self.release(seat)
        self._drop_preheated(lambda page: True)
        await asyncio.gather(*self._closing, return_exceptions=True)

    def _is_quiet(self) -> bool:
        now = time.monotonic()
        loading = any(now < seat.loading_until for seat in self.seats.values())
        return not loading and all(page.task.done() or page.delay for page in self._preheated)

    def _preheat_one(self) -> None:
        ready = Counter(page.name for page in self._preheated)
        # Kernels for the first page are no use once there are fewer free seats; one always is, for a reload.
        useful = max(self.capacity - len(self.seats), 1)
        names = page_names(self._options.folder)[:MOST_PAGES_PREHEATED]
        counts = {
            name: min(self._options.preheat, 1 if place else useful) for place, name in enumerate(names)
        }
        for name in sorted((name for name in names if ready[name] < counts[name]), key=ready.__getitem__):
            with suppress(Unreadable):
                self._preheated.append(self._render(name))
                return

    def _drop_preheated(self, is_useless: Callable[[Rendering], bool]) -> None:
        for page in list(filter(is_useless, self._preheated)):
            self._preheated.remove(page)
            self._discard(page)

    def _end_the_oversized(self) -> None:
        """For systems that do not refuse an allocation past the limit, as Linux does (see kernel.py)."""
        limit = self._options.max_memory
        for seat in list(self.seats.values()) if limit else ():
            if seat.page.megabytes > limit + MEGABYTES_OF_LIBRARIES:
                self.release(
                    seat, f"This page was ended, because it took more than its {limit:,} MB of memory."
                )

    def _discard(self, page: Rendering) -> None:
        task = asyncio.create_task(page.close())
        self._closing.add(task)
        task.add_done_callback(self._closing.discard)
