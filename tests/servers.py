"""Start the real commands for a test or a benchmark, and stop them again by process id."""

import re
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

import psutil

COSVIZ = (sys.executable, "-m", "cosviz")
SECONDS_TO_START = 120
SECONDS_TO_COMPILE = 900
SECONDS_TO_STOP = 20


@dataclass
class Server:
    process: subprocess.Popen
    url: str

    def kernels(self):
        return [child for child, is_compiler in self._children() if not is_compiler]

    def is_compiling(self):
        return any(is_compiler for _, is_compiler in self._children())

    def _children(self):
        alive = []
        for child in psutil.Process(self.process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if child.status() != psutil.STATUS_ZOMBIE:
                    alive.append((child, "cosviz.dashboard.compiling" in child.cmdline()))
        return alive


@contextmanager
def started(command, stdin=subprocess.DEVNULL, **popen_options):
    """Run `command` for the length of the block; whatever it started in turn ends with it."""
    with subprocess.Popen(command, stdin=stdin, text=True, **popen_options) as process:
        try:
            yield process
        finally:
            family = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(SECONDS_TO_STOP)
            process.kill()
            for child in family:
                with suppress(psutil.NoSuchProcess):
                    child.kill()


def announced(process):
    """The server behind `process`, once it has printed its address."""
    watchdog = threading.Timer(SECONDS_TO_START, process.terminate)
    watchdog.start()
    try:
        line = process.stdout.readline()
    finally:
        watchdog.cancel()
    if not (url := re.search(r"https?://\S+", line)):
        raise RuntimeError(f"{process.args} printed no address: {line!r}")
    return Server(process, url.group())


@contextmanager
def running(*words, command=COSVIZ, compiled=True, **popen_options):
    """A `Server` for `cosviz WORDS`, on a free port unless they name one; by default once it has compiled."""
    full = [*command, words[0], "--port", "0", "--no-browser", *map(str, words[1:])]
    with started(full, stdout=subprocess.PIPE, **popen_options) as process:
        server = announced(process)
        wait_until(lambda: not (compiled and server.is_compiling()), SECONDS_TO_COMPILE)
        yield server


@contextmanager
def dashboard(*flags):
    """The URL of `cosviz serve FLAGS`, such as http://127.0.0.1:40123/ (with ?token=… if there is one).

    While editing a page, pass "--preheat", "0": a preheated kernel has the code as it was.
    """
    with running("serve", *flags) as server:
        yield server.url


@contextmanager
def lab(folder):
    """The URL of `cosviz lab FOLDER`, such as http://127.0.0.1:40123/?token=…, which opens the first page.

    Opening it sets the login cookie; after that, /lab/tree/NAME.ipynb opens any notebook.
    """
    with running("lab", folder) as server:
        yield server.url


def free_ports(count):
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]


@contextmanager
def listening(command, port, **popen_options):
    """Run a server that prints no address, from when it listens on `port`."""
    with started(command, **popen_options) as process:

        def is_up():
            assert process.poll() is None, f"{command} has stopped"
            connections = psutil.Process(process.pid).net_connections()
            return any(each.status == "LISTEN" and each.laddr.port == port for each in connections)

        wait_until(is_up, SECONDS_TO_START)
        yield Server(process, f"http://127.0.0.1:{port}/")


def wait_until(condition, seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still not so after {seconds} s")
        time.sleep(0.05)
    return value
