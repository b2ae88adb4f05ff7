"""On Apple's M4, NumPy warns about products that are right (numpy 28687)."""

import subprocess
import sys

import pytest

# Products that do overflow and turn invalid set the same flags. Each runs in a thread, as a search does.
IMITATION = """
import sys, threading, numpy
real, sys.platform = sys.platform, sys.argv[1]
import cosviz
sys.platform = real
for module in ("cosviz.search.flat", "users_own"):
    names = {"__name__": module, "a": numpy.full((20, 20), 1e200), "b": numpy.full((20, 20), numpy.inf)}
    code = compile("a @ a; b @ (0 * a)", module, "exec")
    (thread := threading.Thread(target=exec, args=(code, names))).start()
    thread.join()
"""


@pytest.mark.parametrize(("platform", "ours"), [("darwin", 0), ("linux", 2)])
def test_only_our_own_products_are_silenced_and_only_on_a_mac(platform, ours):
    printed = subprocess.run(
        [sys.executable, "-c", IMITATION, platform], capture_output=True, text=True
    ).stderr
    assert printed.count("cosviz.search.flat:1: RuntimeWarning") == ours
    assert printed.count("users_own:1: RuntimeWarning") == 2
