import pickle
import signal
import threading
import tracemalloc
import warnings
from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import cosviz
from cosviz import progress
from cosviz.arguments import LeftOutWarning
from cosviz.bounds import AS_IF_METRIC
from cosviz.mining import assignment, kmeans, seeding
from cosviz.mining.clustering import EmptyClustersWarning
from cosviz.mining.drift import drifted_lower, drifted_upper
from cosviz.mining.kmeans_kernels import angle_of
from cosviz.mining.points import Points
from cosviz.search.workers import ALONE

METHODS = ["lloyd", "elkan", "hamerly", "auto"]
OWN_BOUND = cosviz.Bound("own", lambda a, b: a * b - np.sqrt((1 - a * a) * (1 - b * b)) - 0.01)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def lloyd(vectors, start, most=300):
    """The stated rules, in NumPy alone."""
    usable = vectors.any(axis=1)
    rows, centres, labels = unit(vectors[usable].astype(float)), unit(start.astype(float)), None
    for iteration in range(1, most + 1):  # noqa: B007
        similarities, before = rows @ centres.T, labels
        labels = (similarities >= similarities.max(axis=1, keepdims=True) - 1e-14).argmax(axis=1)
        if np.array_equal(labels, before):
            break
        for cluster in range(len(centres)):
            if np.linalg.norm(total := rows[labels == cluster].sum(axis=0)) > 1e-13:
                centres[cluster] = unit(total)
    everyone = np.full(len(vectors), -1)
    everyone[usable] = labels
    return everyone, centres, iteration


def assert_is_lloyd(found, expected):
    labels, centres, iterations = expected
    np.testing.assert_array_equal(found.labels, labels)
    np.testing.assert_allclose(found.centres, centres, atol=1e-12)
    assert found.iterations == iterations


@st.composite
def problems(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    size, dimension = draw(st.sampled_from([12, 60, 400])), draw(st.sampled_from([1, 2, 2, 3, 3, 4, 5, 20]))
    k, kind = draw(st.integers(1, 20)), draw(st.sampled_from(["smooth", "lattice", "repeated", "narrow"]))
    vectors, start = np.split(random.standard_normal((size + k, dimension)), [size])
    if kind == "lattice":  # ties, duplicates, opposites and zero rows
        vectors, start = np.rint(vectors), np.rint(start)
        start[~start.any(axis=1), 0] = vectors[:k, -1] = 1
    elif kind == "repeated":
        vectors = vectors[random.integers(7, size=size)]
        start = vectors[random.integers(size, size=k)]
    elif kind == "narrow":  # float32 cannot tell these apart
        vectors, start = 1 + vectors / 1000, 1 + start / 1000
    if draw(st.booleans()):  # centres that start together travel far, and many stay empty
        start = start + 4 * np.abs(start).max()
    return vectors, start[:size]


@pytest.mark.slow
@settings(max_examples=100)
@given(
    problems(), st.sampled_from([*cosviz.BOUNDS, OWN_BOUND]), st.sampled_from([np.array, sparse.csr_array])
)
def test_every_method_and_bound_gives_lloyds_labels(problem, bound, stored):
    vectors, start = problem
    expected = lloyd(vectors, start)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LeftOutWarning)
        warnings.simplefilter("ignore", EmptyClustersWarning)
        for method, by in [("lloyd", "mult"), *product(METHODS[1:], ("mult", bound))]:
            assert_is_lloyd(kmeans(stored(vectors), len(start), start, method, bound=by, threads=1), expected)


@pytest.mark.filterwarnings("ignore:rows .* all zero")
@pytest.mark.parametrize("name", ["cities", "words", "animals"])
def test_real_data_on_several_threads(name):
    vectors = cosviz.load(name).vectors[:1500]
    dense = vectors.toarray() if sparse.issparse(vectors) else vectors
    expected = lloyd(dense, dense[:20])
    found = {method: kmeans(vectors, 20, vectors[:20], method, threads=3) for method in METHODS}
    for clusters in found.values():
        assert_is_lloyd(clusters, expected)
        assert clusters.converged
        np.testing.assert_array_equal(clusters.centres, found["lloyd"].centres)
    assert 0 == found["lloyd"].pruning_rate < found["hamerly"].pruning_rate < found["elkan"].pruning_rate < 1


@pytest.mark.parametrize("method", ["elkan", "hamerly"])
def test_summed_angles_spare_what_the_formula_does_and_looser_bounds_less(method):
    vectors = cosviz.load("words").vectors[:1000]
    mult, arccos, euclidean = (
        kmeans(vectors, 12, method=method, bound=bound).pruning_rate
        for bound in ("mult", "arccos", "euclidean")
    )
    assert mult == pytest.approx(arccos, abs=0.002)
    assert mult > euclidean + 0.01


def test_a_formula_that_is_no_bound_gives_other_labels():
    cities = cosviz.load("cities").vectors
    wrong, right = (kmeans(cities, 20, cities[:20], bound=bound) for bound in (AS_IF_METRIC, "mult"))
    assert (wrong.labels != right.labels).any()


@pytest.mark.parametrize("bound", cosviz.BOUNDS.values(), ids=cosviz.BOUNDS)
def test_drifted_bounds_hold_for_every_place_that_the_old_ones_allowed(bound):
    was, slack, step, turn = np.random.default_rng(0).uniform(0, np.pi, (4, 20_000))
    now = np.cos(was) * np.cos(step) + np.sin(was) * np.sin(step) * np.cos(turn)
    assert (drifted_lower(np.cos(np.minimum(was + slack, np.pi)), np.cos(step), bound) <= now).all()
    assert (drifted_upper(np.cos(np.maximum(was - slack, 0)), np.cos(step), bound) >= now).all()


def test_the_fast_arccos_is_as_close_as_the_slack_assumes():
    cosines = np.cos(np.linspace(0, np.pi, 3001)).astype(np.float32)
    np.testing.assert_allclose(list(map(angle_of, cosines)), np.arccos(cosines.astype(float)), 0, 1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_tie_goes_to_the_lowest_centre_and_an_empty_one_stays(method):
    rows, start = [[1, 1], [3, 3], [-1, 0]], [[0, 2], [1, 0], [-1, 0]]
    with pytest.warns(UserWarning, match="only 2 of the 3"):
        found = kmeans(rows, 3, start, method)
    assert found.labels.tolist() == [0, 0, 2]
    np.testing.assert_allclose(found.centres, [[0.5**0.5, 0.5**0.5], [1, 0], [-1, 0]])
    assert kmeans([[1, 3], [-1, -3]], 1, [[0, 1]], method).centres.tolist() == [[0, 1]]


def test_a_sparse_start_keeps_unused_columns_until_it_moves():
    rows, start = sparse.csr_array([[1.0, 0, 0], [2, 0, 0]]), [[3, 4, 0], [0, 0, 1]]
    with pytest.warns(UserWarning, match="only 1 of the 2"):
        assert kmeans(rows, 2, start).centres.tolist() == [[1, 0, 0], [0, 0, 1]]


def test_rows_without_a_direction_are_named_and_labelled_minus_one():
    with pytest.warns(UserWarning, match="rows 0, 2 are all zero or not finite") as caught:
        found = kmeans([[0, 0], [1, 0], [np.nan, 1], [0, 1e200]], 2, np.eye(2))
    assert found.labels.tolist() == [-1, 0, -1, 1]
    assert caught[0].filename == __file__


def test_a_run_that_is_cut_short_says_so():
    cities = cosviz.load("cities").vectors[:500]
    found = kmeans(cities, 9, cities[:9], max_iterations=2)
    assert_is_lloyd(found, lloyd(cities, cities[:9], most=2))
    assert not found.converged


def test_input_is_left_alone_and_frames_and_pickles_work():
    vectors = np.random.default_rng(0).standard_normal((50, 4))
    kept = vectors.copy()
    found = kmeans(vectors, 3, vectors[:3])
    np.testing.assert_array_equal(vectors, kept)
    frame = pd.DataFrame(vectors, columns=list("abcd"))
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(kmeans(frame, 3, frame[list("dcba")][:3]))).labels, found.labels
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 0}, "k must be a whole number"),
        ({"k": 4}, "at most the number of rows with a direction, 3, not 4"),
        ({"method": "fast"}, "unknown method 'fast'"),
        ({"bound": "best"}, "unknown bound 'best'"),
        ({"max_iterations": 0}, "max_iterations must be"),
        ({"threads": 0}, "threads must be"),
        ({"start": np.eye(3)}, r"the shape \(2, 3\), not \(3, 3\)"),
        ({"start": [[1, 0, 0], [0, 0, 0]]}, "centre 1 of start is all zero"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        kmeans(np.eye(3), **{"k": 2, **arguments})


@pytest.mark.parametrize("stored", [np.array, sparse.csr_array])
def test_seeding_finds_separate_clusters_and_follows_the_seed(stored):
    truth = np.repeat(np.arange(12), [400] * 11 + [3])
    vectors = stored(np.eye(12)[truth] + np.random.default_rng(0).normal(0, 0.002, (len(truth), 12)))
    first, again, other = (kmeans(vectors, 12, seed=seed).labels for seed in (1, 1, 2))
    assert len(set(zip(truth, first, strict=True))) == len(set(first)) == 12
    assert (first == again).all()
    assert (first != other).any()


def test_seeding_copes_with_fewer_directions_than_centres():
    with pytest.warns(UserWarning, match="only 2 of the 30 clusters got rows") as warned:
        found = kmeans(np.tile([[1.0, 2, 3], [3, 1, 7]], (20, 1)), 30)
    assert warned[0].filename == __file__
    assert (sorted(set(found.labels)), found.iterations) == ([0, 1], 2)


def test_outdated_weights_draw_as_kmeans_plus_plus_does(monkeypatch):
    monkeypatch.setattr(seeding, "_candidates_for", lambda k: 1)
    angles = np.array([0, 0.3, 1.5, 3])
    points = Points(np.column_stack([np.cos(angles), np.sin(angles)]))
    distance, expected = 1 - np.cos(angles - angles[:, None]), np.zeros(4)
    for first, second in zip(*np.nonzero(distance), strict=True):
        nearest = np.minimum(distance[first], distance[second])
        expected += distance[first, second] / distance[first].sum() * nearest / nearest.sum() / 4
    thirds = (seeding.kmeans_plus_plus(points, 3, seed, ALONE)[2] for seed in range(1500))
    drawn = Counter((points.matrix @ third).argmax() for third in thirds)
    np.testing.assert_allclose([drawn[row] / 1500 for row in range(4)], expected, atol=0.035)


def test_auto_keeps_no_bound_for_each_centre_where_those_would_not_fit(monkeypatch):
    vectors = np.random.default_rng(0).standard_normal((20_000, 16))
    monkeypatch.setattr(assignment, "_ELKAN_BYTES", 1 << 20)
    kmeans(vectors[:9], 2)
    tracemalloc.start()
    kmeans(vectors, 500, vectors[:500], max_iterations=2, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * 20_000 * 500 / 4


def test_elkan_refuses_bounds_that_no_memory_holds():
    with pytest.raises(ValueError, match=r"needs 4,000\.1 GB .* give the same labels"):
        kmeans(np.ones((1_000_000, 1)), 1_000_000, method="elkan")


def test_progress_only_grows_and_ctrl_c_leaves_no_thread():
    words, seen, threads = cosviz.load("words").vectors, [], threading.active_count()

    def listen(task, fraction):
        if task == "Clustering":
            seen.append(fraction)
            if fraction > 0.4:
                signal.raise_signal(signal.SIGINT)

    with progress.shown_by(listen), pytest.raises(KeyboardInterrupt):
        kmeans(words, 100, threads=2)
    assert seen == sorted(seen)
    assert len(seen) > 5
    assert threading.active_count() == threads


@pytest.mark.parametrize("stored", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize(("dimension", "distinct"), [(2, 3000), (40, 3000), (8, 150), (5, 40)])
def test_the_bound_changes_no_starting_centre(stored, dimension, distinct, monkeypatch):
    random = np.random.default_rng(dimension)
    points = Points(stored(random.normal(size=(distinct, dimension))[random.integers(distinct, size=1500)]))
    plain = seeding.kmeans_plus_plus(points, 100, 0)
    evaluated, similarities_of = [], seeding.similarities_of
    monkeypatch.setattr(seeding, "_BOUND_FROM_K", 1)
    monkeypatch.setattr(
        seeding, "similarities_of", lambda *given: (evaluated.append(len(given[1])), similarities_of(*given))
    )
    assert np.array_equal(seeding.kmeans_plus_plus(points, 100, 0), plain)
    assert 0 < np.mean(evaluated) < 0.2 * 1024 * 6


def test_too_few_distinct_rows_are_told_whatever_the_start():
    with pytest.warns(UserWarning, match="only 2 of the 3 clusters"):
        kmeans([[1, 2], [3, 6], [0.1, 0.2], [1, 0]], 3, [[1, 0], [0, 1], [1, 1.9]])


def test_centres_that_no_memory_holds_are_refused():
    rows = sparse.csr_array((np.ones(3), [0, 5, 2**40 - 1], [0, 1, 2, 3]), shape=(3, 2**40))
    for start in (None, rows[:2]):
        with pytest.raises(ValueError, match=r"2 dense centres of 1,099,511,627,776 columns need .* GB"):
            kmeans(rows, 2, start)
