import math

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import cosviz

DISTANCES = (cosviz.cosine_distance, cosviz.sqrt_cosine_distance, cosviz.arccos_distance)


@pytest.mark.parametrize("scale", [1, 1e200, 1e-200, 1e-320])
def test_length_does_not_matter(scale):
    assert cosviz.similarity(np.array([1, 0]) * scale, [scale, scale]) == pytest.approx(math.sqrt(0.5))


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.float16])
def test_small_types_do_not_overflow(kind):
    assert cosviz.similarity(np.full(50, 120, kind), np.full(50, 100, kind)) == pytest.approx(1)


def test_similarity_never_leaves_its_range():
    x = np.random.default_rng(0).normal(size=(2000, 7))
    assert set(cosviz.similarity(x, x)) == {1}
    assert cosviz.similarity(x, 3 * x).max() == 1
    assert cosviz.similarity(x, -3 * x).min() == -1


def test_the_three_distances_at_sixty_degrees():
    values = [distance([2, 0], [1, math.sqrt(3)]) for distance in DISTANCES]
    assert values == pytest.approx([0.5, 1, math.pi / 3])


def test_near_vectors_keep_their_digits():
    values = [distance([1, 0], [1, 1e-12]) for distance in DISTANCES]
    assert values == pytest.approx([5e-25, 1e-12, 1e-12], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("x", "message"),
    [([0, 0], "x is all zero"), ([1, math.inf], "x holds inf"), ([1, 2, 3], "x has 3 values"), (4, "not 4")],
)
def test_bad_vectors_are_named(x, message):
    with pytest.raises(ValueError, match=message):
        cosviz.similarity(x, [1, 1])


@pytest.mark.parametrize("function", [cosviz.similarity, *DISTANCES])
@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array])
def test_sparse_rows_give_what_dense_ones_do(function, kind):
    x = np.array([[0, 2e200, 0, 1e200], [3, 0, 0, 0], [0, -1, 4, 0]])
    y = x[::-1]
    assert function(kind(x), kind(y)) == pytest.approx(function(x, y))
    assert function(y[0], kind(x)) == pytest.approx(function(y[0], x))
    assert float(function(kind(x[:1]), kind(y[:1]))) == pytest.approx(function(x[0], y[0]))
    with pytest.raises(ValueError, match="y is all zero"):
        function(kind(x), kind(y * [[1], [0], [1]]))


def test_column_vectors_get_a_warning():
    with pytest.warns(UserWarning, match=r"shape \(3, 1\).*ravel") as warned:
        assert cosviz.similarity([[1], [2], [3]], [[1], [-2], [3]]).tolist() == [1, -1, 1]
    assert warned[0].filename == __file__


def test_named_values_are_matched_by_name():
    assert cosviz.similarity(pd.Series({"a": 1, "b": 0}), pd.Series({"b": 0, "a": 2})) == 1
    frame = pd.DataFrame({"name": ["oak", "elm"], "a": [1, 0], "b": [0, 1]})
    query = pd.Series({"b": 0, "a": 2})
    assert cosviz.similarity(frame, query).tolist() == cosviz.similarity(query, frame).tolist() == [1, 0]
