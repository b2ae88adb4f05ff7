"""Without numba, as in a browser, mining gives the compiled labels and pairs."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from tests.search.plain_python import HIDDEN, NO_THREADS, REPORT

MINING = """
import cosviz
import numpy as np

answers = {"exact": [], "close": []}
for dimension in (3, 19):
    smooth = cosviz.uniform(size, dimension).vectors
    for vectors in map(stored, (smooth, np.sign(smooth), 1 + smooth / 1000)):
        for method in ("lloyd", "hamerly", "elkan"):
            for bound in ("mult", "euclidean"):
                found = cosviz.kmeans(vectors, 7, vectors[:7], method, bound=bound)
                answers["exact"].append(found.labels.tolist())
                answers["close"].append(found.pruning_rate)
        found = cosviz.pairs(vectors[:40], 0.3)
        answers["exact"].append([part.tolist() for part in (found.first, found.second, found.similarities)])
"""
DENSE, SPARSE = (
    "size, stored = 600, lambda rows: rows",
    "import scipy; size, stored = 30, scipy.sparse.csr_array",
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setup", "data", "environment"),
    [(HIDDEN, DENSE, {}), ("", SPARSE, {"NUMBA_DISABLE_JIT": "1"})],
    ids=["dense", "sparse"],
)
def test_the_answers_are_the_compiled_ones(setup, data, environment):
    command = [sys.executable, "-W", "error", "-c", "\n".join([setup, NO_THREADS, data, MINING, REPORT])]
    plain = pickle.loads(subprocess.check_output(command, env=os.environ | environment))
    compiled = {}
    exec(data + MINING, compiled)
    assert plain["exact"] == compiled["answers"]["exact"]
    np.testing.assert_allclose(plain["close"], compiled["answers"]["close"], atol=0.01)
