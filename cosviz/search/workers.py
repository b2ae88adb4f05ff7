"""Pieces of work, shared among threads while the caller stays free to report and to hear Ctrl-C."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, NamedTuple

from cosviz.arguments import whole_number
from cosviz.search.blas import single_threaded_blas
from cosviz.search.kernels.compiling import COMPILED, CORES, Call

_AHEAD_PER_THREAD = 4


class Workers(NamedTuple):
    """Without a pool, the caller's own thread."""

    threads: int = 1
    pool: ThreadPoolExecutor | None = None

    def map(
        self, function: Callable[[Any], Any], pieces: Iterable[Any], meanwhile: Call = lambda: None
    ) -> Iterator[Any]:
        """The results in order. The threads work only a little ahead of whoever reads them."""
        if self.pool is None:
            yield from map(function, pieces)
            return
        started = deque[Future[Any]]()

        def oldest() -> Any:
            while not wait([started[0]], timeout=0.1).done:
                meanwhile()
            return started.popleft().result()

        for piece in pieces:
            started.append(self.pool.submit(function, piece))
            if len(started) > _AHEAD_PER_THREAD * self.threads:
                yield oldest()
        while started:
            yield oldest()


ALONE = Workers()


@contextmanager
def working(threads: int | None, *, long_pieces: bool = False) -> Iterator[Workers]:
    """On all cores by default. Even a single thread works aside from the caller on `long_pieces`."""
    threads = CORES if threads is None else whole_number(threads, "threads")
    is_pooled = COMPILED and (threads > 1 or long_pieces)  # a browser has no threads
    workers = Workers(threads, ThreadPoolExecutor(threads)) if is_pooled else ALONE
    with single_threaded_blas:
        try:
            yield workers
        finally:
            if workers.pool:
                workers.pool.shutdown(cancel_futures=True)


def spans(size: int, step: int, first: int = 0) -> list[slice]:
    return [slice(start, min(start + step, size)) for start in range(first, size, step)]
