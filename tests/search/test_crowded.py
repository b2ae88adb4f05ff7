"""Queries that leave many rows take another way, to the same answers."""

import numpy as np
import pytest

import cosviz
from cosviz.search import flat
from tests.search.hostile import FORMS, SHAPES, Truth, hostile


@pytest.fixture
def together(monkeypatch):
    """For each call of that way, how many queries it got."""
    calls, answer_together = [], flat.answer_together

    def counted(evaluate, order, turns, *others):
        calls.append(len(turns))
        return answer_together(evaluate, order, turns, *others)

    monkeypatch.setattr(flat, "answer_together", counted)
    return calls


@pytest.mark.parametrize("shape", SHAPES)
def test_data_made_to_hurt(shape, together, monkeypatch):
    random = np.random.default_rng(SHAPES.index(shape))
    for form, dimension in zip(FORMS[:-1], [1, 8, 17, 130, 3, 37], strict=True):
        vectors, queries = hostile(random, shape, form, 150, dimension, queries=9)
        truth = Truth(vectors, queries)  # by the scan, as so few rows are no crowd
        with monkeypatch.context() as impatient:
            impatient.setattr(flat.Flat, "_patience", lambda *_: int(random.choice([1, 3, 12])))
            for index in (
                cosviz.BruteForce(vectors),
                *(cosviz.QuantizedIndex(vectors, p) for p in (None, 2)),
            ):
                for _ in range(3):
                    truth.check(random, index, "mult")
    assert min(together) < max(together) == 9


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_large_answers_and_equal_rows_are_shared_and_have_a_trees_bits(dtype, together, monkeypatch):
    monkeypatch.setattr("cosviz.search.batches.ROWS_PER_CALL", 10_000)
    rows = np.random.default_rng(0).normal(size=(9001, 43)).astype(dtype)
    rows[1::2], rows[6] = rows[0], 0
    with pytest.warns(UserWarning, match="row 6 is"):
        index, tree = cosviz.QuantizedIndex(rows), cosviz.VPTree(rows)
    for ask in (
        lambda each: each.knn(rows[10:30], 10, threads=1),
        lambda each: each.knn(rows[10:30], 1000, threads=1),
        lambda each: each.knn(-rows[0], 9000),
        lambda each: each.within(rows[10:30], 0.05, threads=1),
    ):
        together.clear()
        found, expected = ask(index).table(), ask(tree).table()
        assert together
        assert all(np.array_equal(found[column], expected[column]) for column in expected)


def test_queries_unlike_the_rows_are_answered_from_whole_rows():
    even = cosviz.uniform(6050, 300).vectors
    rows = even[50:] * 0.9 ** np.arange(300) + 0.01 * even[50:]
    index, queries = cosviz.QuantizedIndex(rows, pivots=24), even[:50] * (np.arange(300) >= 24)
    before = index.nbytes
    assert index.knn(rows[:50]).pruning_rate > 0.95
    assert index.nbytes == before
    assert index.knn(queries[0]).pruning_rate > 0.8
    assert index.knn(queries).pruning_rate > 0.8
    assert index.nbytes > before + rows.size
    Truth(rows, queries).check(np.random.default_rng(0), index, "mult")
