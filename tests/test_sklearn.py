import numpy as np
import pytest
from scipy import sparse
from sklearn.cluster import DBSCAN
from sklearn.datasets import load_digits
from sklearn.exceptions import ConvergenceWarning
from sklearn.manifold import TSNE
from sklearn.metrics.pairwise import cosine_distances
from sklearn.neighbors import KNeighborsClassifier, KNeighborsTransformer, RadiusNeighborsTransformer
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from cosviz.mining import kmeans
from cosviz.sklearn import NeighborsTransformer, SphericalKMeans

DIGITS, NUMBERS = load_digits(return_X_y=True)
STORAGE = pytest.mark.parametrize("stored", [np.array, sparse.csr_matrix, sparse.csc_array])


def with_zero_rows(size, seed):
    vectors = np.random.default_rng(seed).standard_normal((size, 4))
    vectors[[0, 5, -1]] = 0
    return vectors


@pytest.mark.slow
@pytest.mark.parametrize(
    "estimator", [NeighborsTransformer(), NeighborsTransformer(radius=0.5), SphericalKMeans(3)], ids=repr
)
def test_scikit_learns_own_checks(estimator):
    results = check_estimator(estimator, on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 40


def assert_same_graph(ours, theirs, distances):
    """Among equal distances scikit-learn's choice is arbitrary, so ours are held to all of them."""
    assert (type(ours), ours.shape) == (type(theirs), theirs.shape)
    np.testing.assert_array_equal(ours.indptr, theirs.indptr)
    np.testing.assert_allclose(ours.data, theirs.data, atol=1e-12)
    rows = np.repeat(np.arange(ours.shape[0]), np.diff(ours.indptr))
    np.testing.assert_allclose(distances[rows, ours.indices], distances[rows, theirs.indices], atol=1e-12)
    assert len(set(zip(rows, ours.indices, strict=True))) == ours.nnz


@STORAGE
@pytest.mark.parametrize("mode", ["distance", "connectivity"])
@pytest.mark.parametrize(
    "reach", [{"n_neighbors": k} for k in (1, 7, 39)] + [{"radius": r} for r in (0.3, 1, 1.4, 2.5)], ids=str
)
def test_graphs_are_those_of_brute_force_with_zero_rows(stored, mode, reach):
    rows, queries = stored(with_zero_rows(40, 0)), stored(with_zero_rows(9, 1))
    kind = RadiusNeighborsTransformer if "radius" in reach else KNeighborsTransformer
    ours, theirs = NeighborsTransformer(mode=mode, **reach), kind(mode=mode, metric="cosine", **reach)
    own, others = ours.fit_transform(rows), ours.transform(queries)
    if mode == "connectivity" and "radius" in reach:  # which scikit-learn leaves in the order of the indices
        own, others = own.sorted_indices(), others.sorted_indices()
    assert_same_graph(
        own,
        theirs.fit_transform(rows),
        cosine_distances(rows, rows.copy() if sparse.issparse(rows) else None),
    )
    assert_same_graph(others, theirs.transform(queries), cosine_distances(queries, rows))


@STORAGE
@pytest.mark.parametrize("algorithm", ["auto", "brute", "vp-tree"])
def test_the_neighbour_calls_with_one_query_and_with_none(stored, algorithm):
    rows = stored(with_zero_rows(40, 0))
    ours = NeighborsTransformer(radius=0.4, algorithm=algorithm).fit(rows)
    for query in (None, stored(np.ones((1, 4))), stored(np.zeros((1, 4)))):
        distances, _ = KNeighborsTransformer(metric="cosine").fit(rows).kneighbors(query)
        np.testing.assert_allclose(ours.kneighbors(query)[0], distances, atol=1e-12)
        near = RadiusNeighborsTransformer(radius=0.4, metric="cosine").fit(rows).radius_neighbors(query)[1]
        assert list(map(sorted, ours.radius_neighbors(query)[1])) == list(map(sorted, near))


def test_nothing_but_zero_rows():
    graph = NeighborsTransformer(n_neighbors=1).fit(np.zeros((3, 2))).transform([[1, 0]])
    assert graph.toarray().tolist() == [[1, 1, 0]]


def test_in_front_of_a_classifier():
    ours = make_pipeline(NeighborsTransformer(), KNeighborsClassifier(metric="precomputed"))
    theirs = KNeighborsClassifier(metric="cosine")
    predicted = [each.fit(DIGITS[:900], NUMBERS[:900]).predict(DIGITS[900:]) for each in (ours, theirs)]
    np.testing.assert_array_equal(*predicted)
    assert (predicted[0] == NUMBERS[900:]).mean() > 0.9


def test_in_front_of_dbscan():
    rows = np.vstack([DIGITS[:600], np.zeros((2, 64))])
    ours = make_pipeline(NeighborsTransformer(radius=0.05), DBSCAN(0.05, metric="precomputed"))
    labels = ours.fit_predict(rows)
    np.testing.assert_array_equal(labels, DBSCAN(0.05, metric="cosine").fit_predict(rows))
    assert labels.max() >= 8


@pytest.mark.slow
def test_in_front_of_tsne():
    embedding = TSNE(metric="precomputed", init="random", perplexity=5, max_iter=300, random_state=0)
    places = make_pipeline(NeighborsTransformer(n_neighbors=16), embedding).fit_transform(DIGITS[:120])
    nearest = KNeighborsTransformer().fit(places).kneighbors(n_neighbors=1)[1][:, 0]
    assert (NUMBERS[nearest] == NUMBERS[:120]).mean() > 0.85


@STORAGE
@pytest.mark.parametrize("max_iter", [1, 300])
def test_kmeans_agrees_with_the_function_and_with_brute_force(stored, max_iter):
    rows = with_zero_rows(200, 0)
    fitted = SphericalKMeans(4, init=np.eye(4), max_iter=max_iter).fit(stored(rows))
    with pytest.warns(UserWarning, match="all zero"):
        np.testing.assert_allclose(
            fitted.cluster_centers_, kmeans(rows, 4, np.eye(4), "lloyd", max_iter).centres
        )
    distances = cosine_distances(rows, fitted.cluster_centers_)
    for labels in (fitted.labels_, fitted.predict(stored(rows))):
        np.testing.assert_array_equal(labels, distances.argmin(axis=1))
    assert fitted.inertia_ == pytest.approx(distances.min(axis=1).sum()) == -fitted.score(stored(rows))


@STORAGE
@pytest.mark.parametrize("scale", [1e-20, 1e200])
def test_the_length_of_a_row_changes_nothing(stored, scale):
    rows = with_zero_rows(50, 0)
    plain, scaled = (
        SphericalKMeans(4, init=np.eye(4), n_jobs=np.int64(-1)).fit(stored(rows * by)) for by in (1, scale)
    )
    assert scaled.inertia_ == pytest.approx(plain.inertia_)
    np.testing.assert_allclose(
        scaled.transform(stored(rows * scale)), cosine_distances(rows, plain.cluster_centers_)
    )


def test_more_seedings_keep_the_best():
    one, five = (SphericalKMeans(10, n_init=runs, random_state=3).fit(DIGITS).inertia_ for runs in (1, 5))
    assert five < one


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (NeighborsTransformer(metric="euclidean"), 'metric must be "cosine"'),
        (NeighborsTransformer(mode="near"), "mode must be"),
        (NeighborsTransformer(radius=-1), "radius must be"),
        (NeighborsTransformer(n_neighbors=3), "4 neighbours are needed"),
        (NeighborsTransformer(algorithm="kd_tree"), "unknown index 'kd_tree'"),
        (SphericalKMeans(2, init="rand"), "init must be"),
        (SphericalKMeans(2, n_jobs=0), "n_jobs must be"),
        (SphericalKMeans(4), "n_clusters=4"),
    ],
)
def test_bad_parameters_are_named(estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator.fit_transform(np.eye(3))


@pytest.mark.parametrize("stored", [np.asarray, sparse.csr_array])
def test_the_starting_centres_can_be_random_rows_or_a_functions(stored):
    rows = stored(np.vstack([np.zeros((20, 4)), np.eye(4)]))
    for init in ("random", lambda X, n_clusters, random_state: X[-n_clusters:]):
        fitted = SphericalKMeans(4, init=init, n_init="auto", random_state=0).fit(rows)
        assert sorted(fitted.labels_[20:]) == [0, 1, 2, 3]


def test_too_few_distinct_rows_give_scikit_learns_warning_once():
    with pytest.warns(ConvergenceWarning, match="only 3 of the 5") as warned:
        SphericalKMeans(5, n_init=3).fit(np.tile(np.eye(3), (4, 1)))
    assert len(warned) == 1


def test_the_number_of_neighbours_can_wait_for_the_call():
    fitted = NeighborsTransformer(n_neighbors=None).fit(np.eye(3))
    assert fitted.kneighbors([[0, 2, 1]], 2)[1].tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="n_neighbors must be"):
        fitted.transform(np.eye(3))


@pytest.mark.parametrize("estimator", [NeighborsTransformer(n_neighbors=1), SphericalKMeans(2)])
def test_a_masked_value_is_refused_like_nan(estimator):
    with pytest.raises(ValueError, match="NaN"):
        estimator.fit(np.ma.masked_equal([[1, 0], [0, 1], [1, -999]], -999))
