"""The measurements behind the pages, and the verdict drawn from them."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import sparse

import cosviz
from cosviz.bounds import AS_IF_METRIC
from cosviz.measure import pruning, sweeps
from cosviz.measure.dimension import intrinsic_dimension
from cosviz.measure.tuning import other_settings
from cosviz.measure.verdict import duration, python_lines, verdict
from cosviz.search import INDEXES, timing

SPLIT = cosviz.hold_out(cosviz.uniform(1030, 6).vectors, 30)


@pytest.fixture(autouse=True)
def _no_repeats(monkeypatch):
    monkeypatch.setattr(pruning, "timed", partial(timing.timed, rounds=1))


def rates(measurements):
    return [measurement.pruning_rate for measurement in measurements]


def test_queries_are_held_out_and_zero_rows_left_out():
    vectors = np.arange(50.0)[:, np.newaxis] * [1, 2]
    split = cosviz.hold_out(vectors, queries=100)
    assert (len(split.rows), len(split.query_rows), split.left_out.tolist()) == (40, 9, [0])
    assert sorted([*split.rows, *split.query_rows]) == list(range(1, 50))
    assert split.queries[:, 0].tolist() == split.query_rows.tolist()
    assert split.vectors[:, 0].tolist() == split.rows.tolist()


def test_cities_give_the_rates_of_an_independent_vp_tree():
    split = cosviz.hold_out(cosviz.load("cities").vectors)
    measured = {row.bound: row for row in pruning.compare(split, ["vp-tree"], [*cosviz.BOUNDS, AS_IF_METRIC])}
    assert measured["mult"].pruning_rate == pytest.approx(0.993, abs=0.002)
    for bound, expected in {"mult-lb1": 0.62, "mult-lb2": 0.44, "eucl-lb": 0.33}.items():
        assert measured[bound].pruning_rate == pytest.approx(expected, abs=0.1)
        assert measured[bound].rate_low < measured[bound].pruning_rate < measured[bound].rate_high
    assert measured.pop("as-if-metric").recall < 0.9
    assert {row.recall for row in measured.values()} == {1}


def test_recall_counts_the_true_rows_that_were_found():
    index = cosviz.BruteForce([[1, 0], [3, 1], [1, 1], [0, 1]])
    assert pruning.recall(index.knn([0, 1], 3), index.knn([1, 0], 2)) == 0.5
    assert pruning.recall(index.within([[1, 0], [0, 1]], 0.9), index.within([[1, 0], [0, 1]], 0.7)) == 3 / 5
    assert pruning.recall(index.within([-1, -1], 0.9), index.within([-1, -1], 0.9)) == 1


def test_pruning_falls_with_dimension_and_k_and_rises_with_size_and_pivots():
    by_dimension = rates(sweeps.against_dimension(dimensions=(3, 8, 32), size=1000))
    assert by_dimension[0] > 0.9 > by_dimension[1] > 0.01 > by_dimension[2]
    by_k = list(sweeps.against_k(SPLIT, ks=(1, 30, 5000, 9000)))
    assert [row.k for row in by_k] == [1, 30, 1000]
    assert by_k[0].pruning_rate > by_k[1].pruning_rate > by_k[2].pruning_rate == 0
    by_size = list(sweeps.against_size(SPLIT))
    assert [row.size for row in by_size] == [32, 63, 125, 250, 500, 1000]
    assert rates(by_size) == sorted(rates(by_size))
    by_pivots = list(sweeps.against_pivots(SPLIT))
    assert [row.pivots for row in by_pivots] == [1, 2, 4, 6]
    assert rates(by_pivots) == sorted(rates(by_pivots))
    assert by_pivots[0].interval_width > 1 > 1e-5 > by_pivots[-1].interval_width


@pytest.mark.parametrize("contain", [np.array, sparse.csr_array])
@pytest.mark.parametrize("rows", [[[2]], [[1, 0], [0, 0]], [[1, 0], [1, 1]], [[1, 2]] * 30])
def test_tiny_data(rows, contain):
    split = cosviz.hold_out(contain(rows))
    measured = [
        *pruning.compare(split),
        *pruning.compare(split, min_similarity=0.9),
        *sweeps.against_size(split, INDEXES),
        *sweeps.against_k(split, INDEXES),
        *sweeps.against_pivots(split, ["projection", "laesa"]),
    ]
    assert all(row.recall == 1 and 0 <= row.pruning_rate <= 1 for row in measured)
    assert intrinsic_dimension(split) is None
    assert "force" in verdict(measured)


@pytest.mark.parametrize("dimension", [2, 3, 8])
def test_intrinsic_dimension_sees_through_an_embedding(dimension):
    embedding = np.linalg.qr(np.random.default_rng(0).normal(size=(50, dimension))).Q.T
    split = cosviz.hold_out(cosviz.uniform(4000, dimension).vectors @ embedding, 200)
    assert intrinsic_dimension(split) == pytest.approx(dimension - 1, rel=0.15)


def test_the_verdict_follows_the_numbers():
    row = next(pruning.compare(SPLIT))
    row = replace(row, bound="mult", pruning_rate=0.9, brute_force_seconds=1e-4, build_seconds=0.016)
    row = replace(row, single_seconds=None)
    fast, slow = replace(row, query_seconds=2e-5), replace(row, index="m-tree", query_seconds=5e-4)
    assert verdict([slow, fast]) == (
        "VP-tree with Mult is fastest in a batch: 20.0 µs a query, 5.0 times as fast as brute force "
        "(100 µs). It prunes 90.0% of the similarities, and has made up for its build after about 200 "
        "queries."
    )
    assert verdict([slow, replace(fast, recall=0.9)]).startswith("Brute force is fastest in a batch: 100 µs")
    assert "M-tree with Mult prunes 90.0%" in verdict([slow])
    assert "At most 0.1%" in verdict([replace(slow, pruning_rate=0.001)])
    assert verdict([replace(row, query_seconds=9e-5)]).startswith("Brute force is as fast")
    assert verdict([replace(fast, size=3)]).startswith("Use brute force: with fewer than 50 rows")
    assert verdict([replace(fast, k=fast.size)]).startswith("Use brute force: k asks for most")
    every_direction = replace(fast, index="projection", bound=None, pivots=fast.dimension)
    assert "rather than to pruning" in verdict([every_direction])
    assert "M-tree with Mult prunes" in verdict(
        [slow, replace(every_direction, query_seconds=1, pruning_rate=1)]
    )
    assert verdict([]) == "No index has been measured yet."
    assert [duration(seconds) for seconds in (1.234e-6, 0.0456, 7.0)] == ["1.23 µs", "45.6 ms", "7.00 s"]


def test_the_verdict_tells_batches_from_single_queries():
    row = next(pruning.compare(SPLIT, ["vp-tree"], ["mult"], leaf_size=16, seed=3))
    row = replace(row, brute_force_seconds=1e-4, brute_force_single_seconds=1e-3)
    tree = replace(row, query_seconds=2e-4, single_seconds=2e-4)
    assert verdict([tree]).endswith(
        "VP-tree with leaves of 16 is fastest: 200 µs, 5.0 times as fast as brute force (1.00 ms)."
    )
    assert python_lines([tree]) == [
        "index = cosviz.VPTree(vectors, leaf_size=16, seed=3)  # for one query at a time",
        "index = cosviz.BruteForce(vectors)  # for batches",
    ]
    assert python_lines([replace(tree, single_seconds=9e-4)]) == ["index = cosviz.BruteForce(vectors)"]


def test_only_an_index_that_prunes_too_little_is_dropped(monkeypatch):
    monkeypatch.setattr(pruning, "_QUICK_WORK", 0)
    for dimension, hopeless in ((3, set()), (40, {"vp-tree", "m-tree", "cover-tree", "laesa"})):
        split = cosviz.hold_out(cosviz.uniform(1030, dimension).vectors, 30)
        measured = list(pruning.compare(split, bounds=["mult"], drop_hopeless=True))
        assert {row.index for row in measured if row.dropped} == hopeless
        assert {(row.dropped, row.queries, row.recall) for row in measured} <= {(True, 4, 1), (False, 30, 1)}
    assert not any(row.dropped for row in pruning.compare(split, bounds=["mult"]))


def test_each_line_of_python_builds_what_was_measured():
    split = cosviz.hold_out(cosviz.clustered(900, 40).vectors, 20)
    measured = list(pruning.compare(split, bounds=["mult"]))
    others = list(other_settings(pruning.Bench(split), measured))
    assert {"vp-tree", "projection"} <= {row.index for row in others}
    assert len({row.contender for row in measured + others}) == len(measured + others)
    for row in measured + others:
        index = eval(row.python, {"cosviz": cosviz, "vectors": split.vectors})
        assert (index.nbytes, index.knn(split.queries).pruning_rate) == (row.nbytes, row.pruning_rate)
