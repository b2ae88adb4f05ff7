"""`build_index` gives an index like any other. How fast it is, the benchmark says."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import cosviz
from cosviz.search import build_index, choice
from tests.search.hostile import FORMS, SHAPES, Truth, hostile


@pytest.mark.parametrize("batch", [True, False])
def test_the_chosen_index_is_exact(batch):
    random = np.random.default_rng(0)
    for shape, form, size, dimension in zip(
        SHAPES, FORMS, [1, 2, 1500, 60, 7, 300, 90], [1, 3, 2, 130, 8, 3, 17], strict=False
    ):
        vectors, queries = hostile(random, shape, form, size, dimension, queries=4)
        Truth(vectors, queries).check(random, build_index(vectors, batch=batch), "mult")


@pytest.fixture(params=[cosviz.search.QuantizedIndex, cosviz.VPTree, cosviz.BruteForce])
def winner(request, monkeypatch):
    """A race whose clock favours one kind."""
    monkeypatch.setattr(choice, "_has_a_chance", lambda *_: True)
    monkeypatch.setattr(
        choice, "_seconds_a_query", lambda search, *_: type(search.func.__self__) is not request.param
    )
    return request.param


def test_the_winner_keeps_the_callers_indices_and_names_and_warns_once(winner, tmp_path):
    frame = pd.DataFrame({"x": [0, 1, np.nan, 1, 0], "y": [0, 1, 1, 0, 1]})
    with pytest.warns(UserWarning, match="rows 0, 2 are all zero") as warned:
        index = build_index(frame)
    assert [warning.filename for warning in warned] == [__file__]
    assert type(index) is winner
    index.save(tmp_path / "index")
    for each in (index, cosviz.load_index(tmp_path / "index")):
        assert each.knn(pd.Series({"y": 0.1, "x": 1})).indices.tolist() == [3, 1, 4]


def test_a_tree_is_built_only_where_it_prunes():
    for dimension, expected in ((3, True), (64, False)):
        rows = cosviz.uniform(1024, dimension).vectors
        assert choice._has_a_chance(cosviz.VPTree, range(10**5), rows, rows[:6], True, 1.0) == expected


def test_sparse_rows_stay_sparse():
    rows = sparse.csr_array(([1.0, 2, 2, 5], [7, 7, 10**9 - 1, 12], [0, 1, 3, 4]), shape=(3, 10**9))
    assert build_index(rows).knn(rows[[1]]).indices.tolist() == [1, 0, 2]


def test_batch_is_yes_or_no():
    with pytest.raises(ValueError, match="batch must be True or False, not 'no'"):
        build_index(np.eye(3), batch="no")
