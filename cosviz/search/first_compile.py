"""A kernel that is not in numba's cache: one process compiles it, the others wait, and all say so."""

import itertools
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.ccallback import CFunc
from numba.core.sigutils import normalize_signature

from cosviz import progress

COMPILING = "cosviz is compiling its search code for this machine. That happens once, and can take a minute."
WAITING = "cosviz is waiting for another process, which is compiling its search code."
SECONDS_BETWEEN_LOOKS = 0.2
# Only for the length of a progress bar.
ROUGH_NUMBER_OF_KERNELS = 42

_compiles = itertools.count()
_long_turns: list[ExitStack] = []


def compiled_once(function: Callable[..., Any], signature: str = "", **options: Any) -> Any:
    """`numba.njit` of `function` or, with a signature, `numba.cfunc`; cached where a folder is writable."""
    if signature:
        compiled: Any = CFunc(function, normalize_signature(signature), {}, options)
    else:
        compiled = numba.njit(**options)(function)
    with suppress(RuntimeError):
        compiled.enable_caching()
    # numba has no hook between missing its cache and filling it.
    load, load_or_compile, until_saved = compiled._cache.load_overload, compiled.compile, ExitStack()

    def load_or_take_turn(*key: Any) -> Any:
        if (found := load(*key) or until_saved.enter_context(_turn(partial(load, *key)))) is None:
            _begin_a_kernel()
        return found

    def compile_in_turn(*types: Any) -> Any:
        with until_saved:
            return load_or_compile(*types)

    compiled._cache.load_overload, compiled.compile = load_or_take_turn, compile_in_turn
    if signature:
        compiled.compile()
    return compiled


@contextmanager
def in_one_turn() -> Iterator[None]:
    """Once this process has begun to compile, the others leave all kernels to it until the block ends."""
    _long_turns.append(ExitStack())
    try:
        yield
    finally:
        _long_turns.pop().close()


@contextmanager
def _turn(look: Callable[[], Any]) -> Iterator[Any]:
    """Wait until `look` finds something, or else until no other process compiles. Gives what it found."""
    with ExitStack() as held:
        held.callback(progress.report_delay, "", 1)
        while not _try_lock(held):
            if (found := look()) is not None:
                break
            _say(WAITING)
            _report()
            time.sleep(SECONDS_BETWEEN_LOOKS)
        else:
            found = look()
        yield found


def _try_lock(held: ExitStack) -> bool:
    from filelock import Timeout

    try:
        held.enter_context(_lock().acquire(blocking=False))
    except Timeout:
        return False
    except (OSError, RuntimeError):  # no cache to share, or a file system without locks
        pass
    return True


@cache
def _lock() -> Any:
    from filelock import FileLock

    return FileLock(_file("lock"), thread_local=False)


@cache
def _file(suffix: str) -> Path:
    """Beside the cache, and so shared by the same processes."""
    return Path(FunctionCache(_try_lock).cache_path, f"compiling.{suffix}")


def _begin_a_kernel() -> None:
    _say(COMPILING)
    for held in _long_turns:
        _try_lock(held)
    with suppress(OSError, RuntimeError):
        _file("count").write_text(str(next(_compiles)))
    _report()


def _report() -> None:
    done = 0
    with suppress(OSError, RuntimeError, ValueError):
        done = int(_file("count").read_text())
    task = "Compiling the search code for this machine, once"
    progress.report_delay(task, min((done + 1) / ROUGH_NUMBER_OF_KERNELS, 0.97))


@cache
def _say(words: str) -> None:
    """Once in a process."""
    print(words, file=sys.stderr, flush=True)
