import numpy as np
import pytest
from scipy import sparse

from cosviz.search import INDEXES


@pytest.mark.parametrize("kind", INDEXES.values(), ids=INDEXES)
@pytest.mark.parametrize("stored", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("dimension", [3, 50])
def test_a_threshold_of_one_finds_a_row_and_its_copy(kind, stored, dimension):
    rows = np.random.default_rng(0).normal(size=(100, dimension))
    index = kind(stored(np.vstack([rows, rows])))
    assert [found.tolist() for found in index.within(rows, 1).indices] == [[i, i + 100] for i in range(100)]
    assert set(index.count_within(rows, 1)) == {2}
    assert set(index.knn(-rows, 200).similarities[:, -1]) == {-1}
