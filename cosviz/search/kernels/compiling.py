"""How the kernels are compiled and cached, or left as plain Python where there is no numba."""

import hashlib
import os
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from cosviz import bounds
from cosviz.search.kernels import plain

# A numba that is installed but broken must fail here, and not make every search a thousand times slower.
if COMPILED := find_spec("numba") is not None:
    import numba
    from numba import extending
    from numba.core.compiler_lock import global_compiler_lock as _lock

    COMPILED = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]
    if hasattr(os, "register_at_fork"):
        # Or a child would wait for ever for the thread that was loading a kernel.
        os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)

CORES: int = numba.config.NUMBA_NUM_THREADS if COMPILED else 1  # type: ignore[attr-defined]

Function = TypeVar("Function", bound=Callable[..., Any])
Call: TypeAlias = Callable[[], Any]

# A kernel returns to Python after about this many multiplications, so that Ctrl-C is heard.
EFFORT_PER_CALL = 50_000_000 if COMPILED else 50_000

# Without numba's runtime a kernel cannot allocate, and spends no time counting references.
_OPTIONS = {"error_model": "numpy", "_nrt": False}

_FOLDER = Path(__file__).parent
_SOURCES = [Path(bounds.__file__), _FOLDER.parent / "pruner.py", *sorted(_FOLDER.glob("*.py"))]
_FINGERPRINT = hashlib.sha256(b"".join(source.read_bytes() for source in _SOURCES)).hexdigest()[:12]


def cached(function: Any, signature: str = "", **options: Any) -> Any:
    """Compile `function`, with a `signature` for C, and keep it on disk if a folder can be written.

    numba names its cache after the function and watches only the function's own file. The fingerprint in
    the name makes a change to any kernel or formula count.
    """
    from cosviz.search.first_compile import compiled_once  # it imports numba

    function.__qualname__ += f"_{_FINGERPRINT}"
    return compiled_once(function, signature, **_OPTIONS, **options)


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. Other threads run meanwhile."""
    if not COMPILED:
        return np.errstate(all="ignore")(getattr(plain, function.__name__, function))
    return cached(function, nogil=True)


def bound_to(function: Any, *arguments: Any) -> Call:
    """A kernel with its arguments. Looking at their types takes microseconds, so that is done only now."""
    if COMPILED:
        function = function.compile(tuple(map(function.typeof_pyval, arguments)))
    return partial(function, *arguments)


def inlined(function: Function) -> Function:
    """A function that is compiled into the kernels that call it."""
    if not COMPILED:
        return getattr(plain, function.__name__, function)
    extending.register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


def reordered(function: Function) -> Function:
    """Like `inlined`, but a sum may run in any order, and so in vector instructions. For estimates only."""
    if COMPILED:
        extending.register_jitable(forceinline=True, fastmath={"reassoc", "contract"}, **_OPTIONS)(function)
    return function


def intrinsic(function: Callable[..., Any]) -> Any:
    """Machine code, or else its twin in plain.py. Callers leave out the first argument, numba's context."""
    return extending.intrinsic(function) if COMPILED else getattr(plain, function.__name__, None)
