"""Precision, cost and high dimensions, against theory and against other libraries."""

import math

import numpy as np
import pytest
from scipy import spatial, stats

from cosviz import progress
from cosviz.paper import timing
from cosviz.paper.high_dimensions import concentration, random_points
from cosviz.paper.precision import chord_cancellation, rounding_errors


@pytest.mark.parametrize(("dtype", "ridge"), [("float64", 2.2e-13), ("float32", 8.0e-7)])
def test_only_mult_has_a_ridge_of_error_near_one(dtype, ridge):
    found, epsilon = rounding_errors(dtype), np.finfo(dtype).eps
    assert found.worst["mult"] == pytest.approx(ridge, rel=0.1, abs=0)
    assert epsilon / 4 < found.worst["mult-variant"] < 1.5 * epsilon
    assert epsilon / 4 < found.worst["arccos"] < 5 * epsilon
    # a² = 1 − 2δ + δ² loses the most when all of δ² is rounded away.
    assert 0.3 < found.below_one[found.errors["mult"].argmax()] / math.sqrt(epsilon / 4) < 5


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_the_chord_from_a_similarity_loses_twice_the_digits(dtype):
    found, epsilon = chord_cancellation(dtype), np.finfo(dtype).eps
    middle = (found.angles < 0.1) & (found.angles > 10 * math.sqrt(epsilon))
    for errors, power in ((found.from_similarity, 2), (found.from_difference, 1)):
        in_epsilons = (errors * found.angles**power / epsilon)[middle]
        assert 0.02 < in_epsilons.min() <= in_epsilons.max() < 2


def test_an_unknown_dtype_is_named():
    with pytest.raises(ValueError, match="'float64' or 'float32', not 'float16'"):
        rounding_errors("float16")


def test_mean_gaps_are_the_integrals():
    tight = 1 / 4 - (math.pi / 4) ** 2
    means = {"euclidean": -8 / 9, "eucl-lb": -4 / 3, "mult-lb1": -7 / 12, "mult-lb2": -5 / 6, "arccos": tight}
    gaps = timing.mean_gaps()
    assert {name: tight - gaps[name] for name in means} == pytest.approx(means, abs=1e-4)


def test_fast_arccos_errs_by_what_is_stated_and_in_both_directions():
    a, b = np.random.default_rng(0).uniform(-1, 1, (2, 100_000))
    error = timing.fast_arccos(a, b) - np.cos(np.arccos(a) + np.arccos(b))
    assert np.abs(error).max() == pytest.approx(timing.fast_arccos_error(), rel=0.1)
    assert -1e-4 < error.min() < -1e-5 < 1e-5 < error.max() < 1e-4


@pytest.mark.parametrize("name", [timing.WITH_ROOT, timing.ROOT_FREE])
def test_both_timed_tests_decide_as_the_angles_do(name):
    a, b = np.random.default_rng(0).uniform(-1, 1, (2, 100_000))
    is_too_far = np.abs(np.arccos(a) - np.arccos(b)) > math.acos(timing.THRESHOLD)
    assert (timing.timed_rows()[name](a, b) == is_too_far).all()


@pytest.mark.slow
def test_every_row_is_timed_both_ways_on_loops_that_do_the_work():
    reports = []
    with progress.shown_by(lambda task, fraction: reports.append(fraction)):
        found = timing.time_formulas(inputs=1000, repeats=3)
    rows = [row.name for row in timing.PAPER_TIMINGS] + [timing.WITH_ROOT, timing.ROOT_FREE]
    assert [(row.name, row.engine) for row in found] == [
        (row, way) for row in rows for way in ("numpy", "compiled")
    ]
    assert all(row.nanoseconds > 0 <= row.spread for row in found)
    assert reports == sorted(set(reports))
    assert reports[-1] > 0.8

    a, b, out = np.random.default_rng(0).uniform(-1, 1, (3, 100))
    for formula in timing.timed_rows().values():
        timing.compiled(formula)(a, b, out)
        assert out == pytest.approx(formula(a, b).astype(float), abs=1e-14)


def test_concentration_and_hubs_agree_with_scipy():
    points, found = random_points(32, seed=3), concentration(32, seed=3)
    assert found.same_neighbours == 1
    counts = np.bincount(spatial.KDTree(points).query(points, k=11)[1][:, 1:].ravel(), minlength=len(points))
    for symptoms, metric in ((found.cosine, "cosine"), (found.euclidean, "euclidean")):
        assert symptoms.spread == pytest.approx(stats.variation(spatial.distance.pdist(points, metric)))
        assert (symptoms.skewness, symptoms.largest_hub) == pytest.approx((stats.skew(counts), counts.max()))


def test_on_the_whole_sphere_distances_concentrate_as_theory_says_but_hubs_stay_small():
    found = concentration(64, "sphere")
    assert found.cosine.spread == pytest.approx(1 / math.sqrt(64), rel=0.02)
    assert found.cosine.largest_hub < 30 < concentration(64).cosine.largest_hub
