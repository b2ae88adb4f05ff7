"""Compile the search code behind the open pages, in a process of its own: numba takes 100 MB."""

import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def compiling_search() -> Iterator[None]:
    """For as long as the body runs. What has been compiled by then is kept."""
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as compiler:
        threading.Thread(target=compiler.wait, daemon=True).start()  # or it stays as a zombie
        try:
            yield
        finally:
            compiler.kill()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the server's Ctrl-C comes here too
    from cosviz import mining, search, textbook
    from cosviz.search.first_compile import in_one_turn

    with in_one_turn():
        textbook.BallTree([[1, 0]]).knn([1, 0], k=1)
        search.warm_up()
        mining.warm_up()


if __name__ == "__main__":
    main()
