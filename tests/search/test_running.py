"""Progress, Ctrl-C, threads, and the cache of compiled code."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import cosviz
from cosviz import progress
from cosviz.search import INDEXES, blas, warm_up

POINTS = cosviz.uniform(20_000, 32).vectors


@pytest.mark.parametrize("kind", [cosviz.VPTree, cosviz.MTree, cosviz.CoverTree])
@pytest.mark.slow
def test_a_long_build_returns_to_python_on_the_way(kind):
    reports = []
    with progress.shown_by(lambda task, fraction: reports.append((task, fraction))):
        kind(cosviz.uniform(250_000, 64).vectors)
    fractions = [fraction for task, fraction in reports if task == f"Building the {kind.label}"]
    assert len(fractions) > 1
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize(
    "bound", ["mult", cosviz.Bound("own", lambda a, b: -1)], ids=["compiled", "in Python"]
)
@pytest.mark.parametrize("kind", [cosviz.VPTree, cosviz.LAESA])
def test_ctrl_c_ends_a_search_and_its_threads(kind, bound):
    index, threads, fractions = kind(POINTS), threading.active_count(), []

    def press_ctrl_c(task, fraction):
        fractions.append(fraction)
        signal.raise_signal(signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), progress.shown_by(press_ctrl_c):
            index.knn(np.tile(POINTS, (20, 1)), bound=bound)  # minutes of work
    finally:
        signal.signal(signal.SIGINT, handler)
    assert fractions[0] < 0.5
    assert threading.active_count() == threads
    assert index.knn(POINTS[5], 1).indices.tolist() == [5]


@pytest.mark.parametrize("kind", INDEXES.values())
def test_one_index_serves_several_threads_and_leaves_blas_as_it_was(kind):
    index = kind(POINTS[:2000])
    with threadpool_limits(2), ThreadPoolExecutor(4) as pool:
        before = threadpool_info()
        nearest = list(pool.map(lambda query: index.knn(query, 1).indices[0], POINTS[:100]))
        assert threadpool_info() == before
    assert nearest == list(range(100))


def test_blas_keeps_to_one_thread_whichever_thread_searches():
    def while_searching():
        with blas.single_threaded_blas:
            return {library.num_threads for library in blas._libraries()}

    with ThreadPoolExecutor(1) as pool:
        assert while_searching() | pool.submit(while_searching).result() | while_searching() <= {1}


FORK = """
import os, signal, threading, time, numpy, cosviz
from numba.core.compiler_lock import global_compiler_lock
from threadpoolctl import threadpool_info, threadpool_limits
from cosviz.search.blas import single_threaded_blas

index, inside = cosviz.BruteForce(numpy.eye(3)), threading.Event()
index.knn([1, 0, 0])
threadpool_limits(2)
before = threadpool_info()

def in_the_middle_of_a_search():
    with single_threaded_blas, single_threaded_blas._lock:
        with global_compiler_lock:
            inside.set()
            time.sleep(0.2)
        time.sleep(60)

threading.Thread(target=in_the_middle_of_a_search, daemon=True).start()
inside.wait()
if not os.fork():
    signal.alarm(30)
    print(index.knn([0, 1, 0], 1).indices, threadpool_info() == before, flush=True)
    os._exit(0)
os.wait()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there is fork safe beside threads")
def test_a_child_answers_though_another_thread_was_searching():
    assert subprocess.check_output([sys.executable, "-c", FORK], text=True) == "[1] True\n"


def test_each_kernel_has_one_signature():
    """A second one would be compiled under a user's click."""
    from cosviz.search.kernels import (
        build_ball_tree,
        build_vp_tree,
        flat_search,
        quantized,
        similarity,
        tree_search,
    )

    warm_up()
    kernels = [
        f
        for module in (build_ball_tree, build_vp_tree, flat_search, quantized, similarity, tree_search)
        for f in vars(module).values()
        if hasattr(f, "signatures")
    ]
    assert {len(kernel.signatures) for kernel in kernels} == {1}


# A tree of two rows would compile the whole search. This compiles one kernel and one bound.
FIRST_START = """
import ctypes, numpy, cosviz
from cosviz.search import pruner, rows
from cosviz.search.kernels.similarity import scale_to_unit
b = rows.unit_rows(numpy.array([[3, 4]]))[0].values[:1].ctypes.data_as(pruner._DOUBLES)
compiled, out = pruner._compiled(cosviz.BOUNDS["mult-lb2"], False), ctypes.c_double()
pruner._CALLBACK(compiled.address)(0.0, b, b, ctypes.byref(out), 1, 0.0)
print(round(out.value, 6), compiled.cache_hits + sum(scale_to_unit.stats.cache_hits.values()))
"""


@pytest.fixture
def install(tmp_path):
    shutil.copytree(
        Path(cosviz.__file__).parent,
        tmp_path / "cosviz",
        ignore=shutil.ignore_patterns("__pycache__", "*.npz"),
    )
    return tmp_path


def start(install):
    """The upper bound of mult-lb2 at (0, 0.6), and how many of the two functions came from the cache."""
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"HOME": str(install / "home"), "XDG_CACHE_HOME": str(install / "home" / "cache")}
    command = [sys.executable, "-W", "error", "-c", FIRST_START]
    return subprocess.check_output(command, cwd=install, env=environment, text=True).split()


@pytest.mark.slow
def test_two_first_starts_fill_a_cache_that_follows_the_formulas(install):
    with ThreadPoolExecutor(2) as pool:
        assert [value for value, _ in pool.map(start, [install] * 2)] == ["1.6", "1.6"]
    assert start(install) == ["1.6", "2"]
    bounds = install / "cosviz" / "bounds.py"
    bounds.write_bytes(bounds.read_bytes().replace(b"np.abs(a - b) - 1", b"np.abs(a - b) - 2"))
    assert start(install) == ["2.6", "0"]


@pytest.mark.skipif(sys.platform == "win32", reason="the user's cache folder does not follow HOME there")
@pytest.mark.slow
def test_a_read_only_install(install):
    # Permissions do not stop root, but a file in a folder's place does.
    for blocked in (install / "cosviz" / "search" / "kernels" / "__pycache__", install / "home"):
        blocked.touch()
    assert start(install) == ["1.6", "0"]
    (install / "home").unlink()
    assert start(install) == ["1.6", "0"]
    assert len(list((install / "home").rglob("*.nbc"))) == 2
