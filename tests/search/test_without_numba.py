"""As plain Python, the kernels give the compiled ones' rows, bits and counts."""

import os
import pickle
import subprocess
import sys

import pytest

from tests.search.plain_python import HIDDEN, NO_THREADS, REPORT

SEARCHES = """
import cosviz
from cosviz.search import INDEXES

own = cosviz.Bound("own", lambda a, b: a * b - 1)
answers = {}
for dimension in (3, 19):
    vectors = cosviz.uniform(90, dimension).vectors
    vectors[7] = vectors[5]
    queries = vectors[4:7]
    indexes = {name: kind(vectors) for name, kind in INDEXES.items()}
    for name, index in {**indexes, "filtered": cosviz.VPTree(vectors, leaf_size=20)}.items():
        found = [index.knn(queries, k, bound) for k, bound in ((3, "mult"), (20, "euclidean"), (2, own))]
        found.append(index.within(queries, 0.4))
        answers[name, dimension] = (
            [[[row.tolist() for row in part] for part in (one.indices, one.similarities)] for one in found],
            [one.evaluated.tolist() for one in found],
            index.count_within(queries, 0.2).tolist(),
            [(step.kind, step.row, step.similarity) for step in index.trace(queries[0], 3)],
        )
crowd = cosviz.uniform(300, 19).vectors.astype("float32")
crowd[::2] = crowd[0]
for kind in (cosviz.QuantizedIndex, cosviz.BruteForce):
    answers[kind.label] = kind(crowd).knn(crowd[:2], 290).similarities.tolist()
"""


@pytest.mark.parametrize(
    ("setup", "environment"), [(HIDDEN, {}), ("", {"NUMBA_DISABLE_JIT": "1"})], ids=["missing", "disabled"]
)
@pytest.mark.slow
def test_every_index_answers_as_when_compiled(setup, environment):
    command = [sys.executable, "-W", "error", "-c", "\n".join([setup, NO_THREADS, SEARCHES, REPORT])]
    plain = pickle.loads(subprocess.check_output(command, env=os.environ | environment))
    compiled = {}
    exec(SEARCHES, compiled)
    assert plain == compiled["answers"]
