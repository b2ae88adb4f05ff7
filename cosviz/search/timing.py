"""How long a piece of work takes, on a machine that does other things too."""

import sys
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_CPU_CLOCK = time.perf_counter if sys.platform == "win32" else time.process_time  # there it ticks at 64 Hz


def timed(work: Callable[[], Result], rounds: int = 5, enough: float = 0.03) -> tuple[Result, float]:
    """The result, and the shortest time of some rounds. No round begins once `enough` seconds are spent.

    Other processes add to the time that passes, and other threads to the CPU time, so the lower one counts.
    """
    times: list[float] = []
    while not times or (len(times) < rounds and sum(times) < enough):
        start, cpu_start = time.perf_counter(), _CPU_CLOCK()
        result = work()
        times.append(min(time.perf_counter() - start, _CPU_CLOCK() - cpu_start))
    return result, max(min(times), 1e-9)
