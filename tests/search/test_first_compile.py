"""Processes that meet an empty cache together, with a small kernel in the place of the real ones."""

import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

from cosviz.search.first_compile import COMPILING, WAITING
from tests.servers import started

pytestmark = pytest.mark.slow

SCRIPT = """
import sys
from cosviz import progress
from cosviz.search.first_compile import compiled_once, in_one_turn

def double(x):
    return 2 * x

def half(x):
    return x / 2

def first(x):
    return x

def both():
    return compiled_once(double)(21), compiled_once(half, "float64(float64)").ctypes(5)

if sys.argv[1] == "hold":
    with in_one_turn():
        compiled_once(first)(1)
        print(flush=True)
        input()
        print(*both(), flush=True)
        input()
else:
    heard = []
    with progress.shown_by(lambda task, _: heard.append(task)), progress.shown_by(None):
        print(*both(), *heard[:1])
"""


def test_one_process_compiles_and_the_others_go_on_as_soon_as_their_kernels_are_there(tmp_path):
    (script := tmp_path / "kernels.py").write_text(SCRIPT)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    options = {"env": environment, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    use = [sys.executable, script, "use"]
    with ExitStack() as stack:
        holder = stack.enter_context(
            started([sys.executable, script, "hold"], stdin=subprocess.PIPE, **options)
        )
        holder.stdout.readline()
        others = [stack.enter_context(started(use, **options)) for _ in range(2)]
        assert [other.stderr.readline() for other in others] == [f"{WAITING}\n"] * 2
        print(file=holder.stdin, flush=True)
        assert holder.stdout.readline() == "42 2.5\n"
        assert holder.stderr.readline() == f"{COMPILING}\n"
        for other in others:
            said, complaints = other.communicate(timeout=60)
            assert (said.startswith("42 2.5 Compiling"), complaints) == (True, "")

        later = subprocess.run(use, text=True, timeout=60, **options)
        assert (later.stdout, later.stderr) == ("42 2.5\n", "")
