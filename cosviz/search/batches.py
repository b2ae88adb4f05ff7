"""Many queries, shared among threads, with progress and a prompt answer to Ctrl-C."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from cosviz import progress


def in_threads(
    answer: Callable[[int, int], int], count: int, step: int, threads: int, stopped: threading.Event
) -> None:
    """Call `answer(first, last)` until `count` queries are done. It returns how many of those it did.

    The caller only waits: Python hands Ctrl-C to the main thread, which must not be inside a kernel then.
    """
    starts, lock = iter(range(0, count, step)), threading.Lock()
    done = [0] * threads

    def work(thread: int) -> None:
        while not stopped.is_set():
            with lock:
                first = next(starts, count)
            if first == count:
                return
            last = min(first + step, count)
            while first < last and not stopped.is_set():
                answered = answer(first, last)
                first += answered
                done[thread] += answered

    with ThreadPoolExecutor(threads) as pool:
        try:
            running = {pool.submit(work, thread) for thread in range(threads)}
            while running:
                finished, running = wait(running, timeout=0.1, return_when=FIRST_EXCEPTION)
                for worker in finished:
                    worker.result()
                progress.report("Searching", sum(done) / count)
        finally:
            stopped.set()
