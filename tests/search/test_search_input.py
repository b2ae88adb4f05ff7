"""What an index takes, what it refuses, and the shape of what it gives."""

import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import cosviz
from cosviz.search import INDEXES

ROWS = np.array([[3, 0, 4], [0, 5, 0], [1, 2, 2], [0, 0, 7], [2, 0, 0]])
QUERY = np.array([0, 0, 2])
ORDER, SIMILARITIES = [3, 0, 2, 1, 4], [1, 0.8, 2 / 3, 0, 0]

every_kind = pytest.mark.parametrize("kind", INDEXES.values())


def read_only(array):
    array = array.astype(np.float64)
    array.flags.writeable = False
    return array


def untidy_csr(rows):
    """Each entry in two halves, and the columns in falling order."""
    size, dimension = rows.shape
    columns = np.tile(np.arange(dimension)[::-1], 2 * size)
    return sparse.csr_matrix(
        (
            np.tile(rows[:, ::-1] / 2, 2).ravel().astype(np.float32),
            columns,
            np.arange(size + 1) * 2 * dimension,
        )
    )


CONTAINERS = {
    "list": np.ndarray.tolist,
    "uint8": lambda rows: (rows * 30).astype(np.uint8),
    "int64 at its limit": lambda rows: rows * 2**60,
    "beyond int64": lambda rows: rows.astype(object) * 10**30,
    "decimals": lambda rows: rows.astype(object) * Decimal("0.5"),
    "float16": lambda rows: (rows * 8192).astype(np.float16),
    "huge": lambda rows: rows * 1e200,
    "tiny": lambda rows: rows * 1e-200,
    "subnormal": lambda rows: rows * 5e-324,
    "big-endian": lambda rows: rows.astype(">f4"),
    "column order": np.asfortranarray,
    "strided": lambda rows: np.repeat(rows, 2, axis=1)[:, ::2],
    "read-only": read_only,
    "frame": pd.DataFrame,
    "nullable frame": lambda rows: pd.DataFrame(rows).astype("Int64"),
    "column of vectors": lambda rows: pd.Series(list(rows)),
    "csr": sparse.csr_matrix,
    "csc": sparse.csc_array,
    "coo": sparse.coo_array,
    "lil": sparse.lil_matrix,
    "untidy csr": untidy_csr,
    "tiny csr": lambda rows: sparse.csr_array(rows * 1e-200),
}


@every_kind
def test_every_container_as_rows_and_as_queries(kind):
    dense_and_sparse = kind(ROWS), kind(sparse.csr_array(ROWS))
    for name, contain in CONTAINERS.items():
        found = kind(contain(ROWS)).knn(QUERY)
        assert found.indices.tolist() == ORDER, name
        assert found.similarities == pytest.approx(SIMILARITIES, abs=1e-15), name
        for index in dense_and_sparse:
            assert index.knn(contain(np.array([QUERY, QUERY]))).indices.tolist() == [ORDER, ORDER], name


@every_kind
def test_the_index_shares_nothing_with_the_caller(kind):
    rows, query, untidy = ROWS.astype(np.float64), QUERY.astype(np.float64), untidy_csr(ROWS)
    index = kind(rows)
    kind(untidy).knn(untidy)
    index.knn(query)
    assert (rows.tolist(), query.tolist()) == (ROWS.tolist(), QUERY.tolist())
    assert untidy.data.tolist() == untidy_csr(ROWS).data.tolist()
    assert untidy.indices.tolist() == untidy_csr(ROWS).indices.tolist()
    rows[:] = 1
    assert index.knn(query).indices.tolist() == ORDER


@every_kind
@pytest.mark.parametrize(
    "contain", [np.array, sparse.csr_array, lambda rows: pd.DataFrame(rows).astype("Float64")]
)
def test_rows_without_a_direction_are_left_out(kind, contain):
    with pytest.warns(UserWarning, match="rows 0, 2, 4 are all zero or not finite") as warned:
        index = kind(contain([[0, 0], [1, 1], [np.nan, 1], [1, 0], [1, -np.inf]]))
    assert [warning.filename for warning in warned] == [__file__]
    assert len(index) == 2
    assert index.knn([1, 0], k=99).indices.tolist() == [3, 1]


@every_kind
def test_shapes_of_results(kind):
    index = kind(ROWS)
    one, many, none = index.knn(QUERY, 2), index.knn([QUERY], 2), index.knn(np.empty((0, 3)), 2)
    assert (one.indices.shape, many.indices.shape, none.indices.shape) == ((2,), (1, 2), (0, 2))
    assert (type(one.evaluated), many.evaluated.shape) == (int, (1,))
    assert one.pruning_rate == 1 - one.evaluated / 5
    assert index.within(-QUERY, 0.5).indices.shape == (0,)
    assert index.within(np.empty((0, 3)), 0.5).indices == []
    assert index.count_within([QUERY, -QUERY], 0.7).tolist() == [2, 0]
    assert index.within(QUERY, 1 + 1e-7).indices.tolist() == [3]
    assert index.knn(QUERY, k=10**30).indices.tolist() == ORDER
    for matrix in (sparse.csr_matrix(ROWS), sparse.csr_array(ROWS)):
        assert index.knn(matrix[[3]]).indices.tolist() == ORDER


@every_kind
def test_an_index_survives_pickling(kind):
    points = cosviz.uniform(200, 3).vectors
    copy = pickle.loads(pickle.dumps(kind(points)))
    assert copy.knn(points, 1).indices[:, 0].tolist() == list(range(200))


@every_kind
def test_a_billion_columns_take_no_memory(kind):
    rows = sparse.csr_array(([1.0, 2, 2, 5], [7, 7, 10**9 - 1, 12], [0, 1, 3, 4]), shape=(3, 10**9))
    query = sparse.csr_array(([3.0, 4], [7, 8], [0, 2]), shape=(1, 10**9))
    index = kind(rows)
    assert index.knn(query).similarities == pytest.approx([0.6, 0.6 / 2**0.5, 0])
    assert index.nbytes < 1000


@pytest.mark.parametrize(
    ("vectors", "message"),
    [
        ([1, 2, 3], r"one vector a row, not of shape \(3,\)"),
        (np.empty((0, 3)), r"shape \(0, 3\)"),
        (np.empty((3, 0)), r"shape \(3, 0\)"),
        ([[1, 2], [3]], "lengths differ"),
        ([["1", "2"]], "not text"),
        ([[1j, 2]], "not complex numbers"),
        (None, "not NoneType"),
        (pd.DataFrame({"name": ["Oslo", "Rome"]}), "no column of numbers"),
        ([[0, 0], [np.nan, 1]], "every row is all zero or not finite"),
    ],
)
def test_bad_vectors(vectors, message):
    with pytest.raises(ValueError, match=message):
        cosviz.VPTree(vectors)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda index: index.knn(QUERY, k=0), "k must be a whole number of at least 1, not 0"),
        (lambda index: index.knn(QUERY, k=2.5), "not 2.5"),
        (lambda index: index.knn(QUERY, k=True), "not True"),
        (lambda index: index.knn(QUERY, threads=0), "threads must be"),
        (lambda index: index.knn(QUERY, bound="multi"), "unknown bound 'multi'; choose one of euclidean"),
        (lambda index: index.knn([1, 2]), "has 2 values; it must have 3"),
        (lambda index: index.knn([0, 0, 0]), "the query is all zero"),
        (lambda index: index.knn([QUERY, [1, np.inf, 0]]), "query 1 holds inf"),
        (lambda index: index.knn(np.ones((2, 2, 3))), r"shape \(2, 2, 3\)"),
        (lambda index: index.within(QUERY, 1.1), "min_similarity must lie between -1 and 1, not 1.1"),
        (lambda index: index.count_within(QUERY, np.nan), "not nan"),
        (lambda index: index.within(QUERY, [0.1, 0.2]), "one number"),
        (lambda index: index.ranked([0, 0, 0]), "all zero"),
        (lambda index: index.ranked(ROWS), "ranked takes one query, not 5"),
        (lambda index: index.trace(QUERY, k=3, min_similarity=0.5), "not both"),
    ],
)
def test_bad_questions(call, message):
    for kind in INDEXES.values():
        for rows in (ROWS, sparse.csr_array(ROWS)):
            with pytest.raises(ValueError, match=message):
                call(kind(rows))


def test_a_float_that_is_whole_counts_as_an_integer():
    assert len(cosviz.VPTree(cosviz.uniform(1e2, 3).vectors, leaf_size=8.0).knn(QUERY, k=1e1).indices) == 10


@pytest.mark.parametrize(
    ("kind", "option"),
    [
        (cosviz.VPTree, "leaf_size"),
        (cosviz.MTree, "seed"),
        (cosviz.LAESA, "pivots"),
        (cosviz.ProjectionIndex, "pivots"),
    ],
)
def test_bad_options(kind, option):
    with pytest.raises(ValueError, match=f"{option} must be a whole number .* not -1"):
        kind(ROWS, **{option: -1})
