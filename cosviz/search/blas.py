"""Keeps BLAS on the thread that calls it.

A search has threads of its own, one query each. Those of BLAS would compete with them, and on a busy machine
they wait for one another so long that a small product takes ten times the time. And a fork during
a product on several threads makes OpenBLAS hang.
"""

import os
import threading
from contextlib import ContextDecorator
from functools import cache
from typing import Any

from cosviz.search.kernels.compiling import COMPILED


class _SingleThreaded(ContextDecorator):
    """The setting belongs to the process, so the last of several searches at once puts it back."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._before: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._before = [(blas, count) for blas in _libraries() if (count := blas.num_threads) != 1]
                for blas, _ in self._before:
                    _set_threads(blas, 1)
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users = max(self._users - 1, 0)
            if not self._users:
                self._put_back()

    def _put_back(self) -> None:
        while self._before:
            _set_threads(*self._before.pop())

    def start_anew(self) -> None:
        """A forked child has none of the threads that were searching, or holding the lock."""
        self._lock, self._users = threading.Lock(), 0
        self._put_back()


single_threaded_blas = _SingleThreaded()  # for a `with` block, or as a decorator
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=single_threaded_blas.start_anew)


def _set_threads(blas: Any, count: int) -> None:
    blas.set_num_threads(count)
    # Or threadpoolctl 3.8 would ignore every other thread from now on.
    getattr(blas, "clear_controlling_thread", lambda: None)()


@cache
def _libraries() -> list[Any]:
    if not COMPILED:
        return []
    from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]

    return [
        blas for blas in ThreadpoolController().select(user_api="blas").lib_controllers if blas.num_threads
    ]
