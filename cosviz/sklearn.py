"""scikit-learn estimators for the cosine, which its own trees refuse. Needs the extra `sklearn`.

As in scikit-learn, a row of zeros has the similarity 0 to every vector, and NaN or infinity is refused.
"""

import warnings
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse

from cosviz.arguments import LeftOutWarning, whole_number
from cosviz.bounds import Bound
from cosviz.data.arrays import plain
from cosviz.mining.clustering import EmptyClustersWarning, empty_clusters_message, kmeans, most_similar
from cosviz.search import build_index, find_index
from cosviz.search.kernels.compiling import CORES
from cosviz.search.kernels.similarity import Doubles, Integers
from cosviz.search.rows import unit_rows

try:
    from sklearn import get_config
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError("cosviz.sklearn needs scikit-learn: pip install 'scikit-learn>=1.6'") from error

__all__ = ["NeighborsTransformer", "SphericalKMeans"]


class _Edges(NamedTuple):
    """Queries and their neighbours, as three columns."""

    queries: Integers
    neighbours: Integers
    similarities: Doubles

    @classmethod
    def between(cls, queries: Integers, neighbours: Integers) -> "_Edges":
        """Each query with each neighbour, at the similarity 0."""
        size = len(queries) * len(neighbours)
        return cls(np.repeat(queries, len(neighbours)), np.tile(neighbours, len(queries)), np.zeros(size))

    def only(self, chosen: Any) -> "_Edges":
        return _Edges(*(column[chosen] for column in self))

    def distinct(self) -> Any:
        return self.queries != self.neighbours

    def ranks(self) -> Integers:
        return np.arange(len(self.queries)) - np.searchsorted(self.queries, self.queries)


class _Estimator(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    n_jobs: int | None

    def _checked(self, X: Any, *, fitting: bool = False) -> Any:
        if not fitting:
            check_is_fitted(self)
        return validate_data(
            self, plain(X), accept_sparse="csr", dtype=[np.float64, np.float32], reset=fitting
        )

    @property
    def _threads(self) -> int:
        """None is all cores, like the BLAS in scikit-learn's own brute force; -2 is all but one."""
        jobs = -1 if self.n_jobs is None else self.n_jobs
        backwards = isinstance(jobs, Integral) and jobs < 0
        return max(CORES + 1 + int(jobs), 1) if backwards else whole_number(jobs, "n_jobs")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


class NeighborsTransformer(_Estimator):
    """`KNeighborsTransformer(metric="cosine")`, or with a `radius`, `RadiusNeighborsTransformer`.

    `transform` gives a sparse graph of the distances 1 − sim for an estimator with `metric="precomputed"`,
    or of ones with `mode="connectivity"`. Each row is sorted by distance, and equal ones by index.
    `algorithm` is "auto" for `cosviz.build_index`, "brute", or an index's name, such as "vp-tree".
    `leaf_size`, `p` and `metric_params` are accepted so that scikit-learn's calls work, and change nothing.
    """

    def __init__(
        self,
        *,
        mode: str = "distance",
        n_neighbors: int | None = 5,
        radius: float | None = None,
        algorithm: str = "auto",
        leaf_size: int = 30,
        metric: str = "cosine",
        p: float = 2,
        metric_params: None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.mode, self.n_neighbors, self.radius, self.algorithm = mode, n_neighbors, radius, algorithm
        self.leaf_size, self.metric, self.p, self.metric_params = leaf_size, metric, p, metric_params
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: None = None) -> Self:
        if self.metric != "cosine":
            raise ValueError(f'metric must be "cosine", not {self.metric!r}')
        _check_mode(self.mode)
        if self.radius is not None:
            _radius(self.radius)
        elif self.n_neighbors is not None:  # or else each call has to say how many
            whole_number(self.n_neighbors, "n_neighbors")
        name = "brute-force" if self.algorithm == "brute" else self.algorithm
        build = build_index if name == "auto" else find_index(name)
        self._fitted = self._checked(X, fitting=True)
        self._zero_rows = np.flatnonzero(~(usable := _has_direction(self._fitted)))
        with _zero_rows_expected():
            self.index_ = build(self._fitted) if usable.any() else None
        self.n_samples_fit_ = self._n_features_out = len(usable)
        self.effective_metric_, self.effective_metric_params_ = "cosine", dict[str, Any]()
        return self

    def transform(self, X: Any) -> Any:
        """With `mode="distance"` each row has one neighbour more, as a fitted row is its own nearest."""
        return self._transformed(self._checked(X))

    def fit_transform(self, X: Any, y: None = None) -> Any:
        return self.fit(X)._transformed(self._fitted)

    def kneighbors(self, X: Any = None, n_neighbors: int | None = None, return_distance: bool = True) -> Any:
        """Distances and indices, one line a query. Without X, of each fitted row's neighbours but itself."""
        graph = self.kneighbors_graph(X, n_neighbors, "distance")
        distances, indices = (each.reshape(graph.shape[0], -1) for each in (graph.data, graph.indices))
        return (distances, indices.astype(np.intp)) if return_distance else indices.astype(np.intp)

    def kneighbors_graph(
        self, X: Any = None, n_neighbors: int | None = None, mode: str = "connectivity"
    ) -> Any:
        k = whole_number(self.n_neighbors if n_neighbors is None else n_neighbors, "n_neighbors")
        return self._graph(None if X is None else self._checked(X), mode, k=k)

    def radius_neighbors(
        self,
        X: Any = None,
        radius: float | None = None,
        return_distance: bool = True,
        sort_results: bool = True,
    ) -> Any:
        """Like `kneighbors`, with an array for each query. They are always sorted."""
        graph = self.radius_neighbors_graph(X, radius, "distance")
        distances, indices = (
            np.fromiter(np.split(each, graph.indptr[1:-1]), object)
            for each in (graph.data, graph.indices.astype(np.intp))
        )
        return (distances, indices) if return_distance else indices

    def radius_neighbors_graph(
        self,
        X: Any = None,
        radius: float | None = None,
        mode: str = "connectivity",
        sort_results: bool = True,
    ) -> Any:
        radius = _radius(self.radius if radius is None else radius)
        return self._graph(None if X is None else self._checked(X), mode, radius=radius)

    def _transformed(self, queries: Any) -> Any:
        if self.radius is not None:
            return self._graph(queries, self.mode, radius=_radius(self.radius))
        k = whole_number(self.n_neighbors, "n_neighbors") + (self.mode == "distance")
        return self._graph(queries, self.mode, k=k)

    def _graph(self, queries: Any, mode: str, k: int = 0, radius: float = np.inf) -> Any:
        check_is_fitted(self)
        _check_mode(mode)
        if without_self := queries is None:
            queries = self._fitted
        if k and k + without_self > self.n_samples_fit_:
            raise ValueError(
                f"{k + without_self} neighbours are needed, counting a fitted row as its own, "
                f"but n_samples_fit = {self.n_samples_fit_}; lower n_neighbors"
            )
        edges = self._edges(queries, k and k + without_self, radius)
        edges = edges.only((1 - edges.similarities <= radius) & (edges.distinct() | (not without_self)))
        if k:
            edges = edges.only(edges.ranks() < k)
        values = 1 - edges.similarities if mode == "distance" else np.ones(len(edges.queries))
        starts = np.searchsorted(edges.queries, np.arange(queries.shape[0] + 1))
        shape = queries.shape[0], self.n_samples_fit_
        graph = sparse.csr_matrix((values, edges.neighbours, starts), shape=shape)
        return sparse.csr_array(graph) if get_config().get("sparse_interface") == "sparray" else graph

    def _edges(self, queries: Any, k: int, radius: float) -> _Edges:
        """In order, and at least all that are wanted: the index's answers, merged with the zero rows."""
        usable = _has_direction(queries)
        asking, blank = np.flatnonzero(usable), np.flatnonzero(~usable)
        parts = [_Edges.between(asking, asking[:0])]
        if self.index_ is not None and len(asking):
            parts = [self._found(queries[asking] if len(blank) else queries, asking, k, radius)]
        if not len(blank) and not len(self._zero_rows):
            return parts[0]
        if radius >= 1:
            parts.append(_Edges.between(asking, self._zero_rows[: k or None]))
            parts.append(_Edges.between(blank, np.arange(k or self.n_samples_fit_)))
        # Only for the very array that it was fitted with does scikit-learn put a zero row at 0 from itself.
        if queries is self._fitted and not sparse.issparse(queries):
            parts[-1] = parts[-1].only(usable[parts[-1].queries] | parts[-1].distinct())
            parts.append(_Edges(blank, blank, np.ones(len(blank))))
        edges = _Edges(*map(np.concatenate, zip(*parts, strict=True)))
        return edges.only(np.lexsort((edges.neighbours, -edges.similarities, edges.queries)))

    def _found(self, queries: Any, numbers: Integers, k: int, radius: float) -> _Edges:
        index: Any = self.index_
        if k:
            found = index.knn(queries, k, threads=self._threads)
        else:  # a little more, since 1 − radius and 1 − sim round differently
            found = index.within(queries, max(1 - radius - 1e-15, -1), threads=self._threads)
        single = sparse.issparse(queries) and len(numbers) == 1
        indices, similarities = ([each] if single else each for each in (found.indices, found.similarities))
        return _Edges(
            np.repeat(numbers, list(map(len, indices))), *map(np.concatenate, (indices, similarities))
        )


class SphericalKMeans(ClusterMixin, _Estimator):
    """`cosviz.kmeans` with the interface of `KMeans`. `algorithm` is its method.

    `init` is "k-means++", "random", the starting centres, or a function that gives them. Of `n_init`
    seedings, the lowest `inertia_` is kept: the sum of 1 − sim from each row to its centre.
    A row of zeros ties with every centre, and so has the label 0.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: Any = "k-means++",
        n_init: int | str = 1,
        max_iter: int = 300,
        algorithm: str = "auto",
        bound: str | Bound = "mult",
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters, self.init, self.n_init, self.max_iter = n_clusters, init, n_init, max_iter
        self.algorithm, self.bound, self.random_state, self.n_jobs = algorithm, bound, random_state, n_jobs

    def fit(self, X: Any, y: None = None) -> Self:
        if (named := isinstance(self.init, str)) and self.init not in ("k-means++", "random"):
            raise ValueError(f'init must be "k-means++", "random" or an array of centres, not {self.init!r}')
        k, most = whole_number(self.n_clusters, "n_clusters"), whole_number(self.max_iter, "max_iter")
        usual_runs = 1 if named and self.init == "k-means++" else 10
        runs = usual_runs if self.n_init == "auto" else self.n_init
        runs = whole_number(runs, "n_init") if named or callable(self.init) else 1
        X, random = self._checked(X, fitting=True), check_random_state(self.random_state)
        if len(usable := np.flatnonzero(_has_direction(X))) < k:
            raise ValueError(
                f"n_samples={len(usable)} rows that are not all zero should be >= n_clusters={k}"
            )
        results = []
        for seed in random.randint(2**31 - 1, size=runs):
            start = self.init(X, k, random_state=random) if callable(self.init) else self.init
            if named:
                start = X[random.choice(usable, k, replace=False)] if self.init == "random" else None
            with _zero_rows_expected():
                warnings.simplefilter("ignore", EmptyClustersWarning)
                found = kmeans(
                    X, k, start, self.algorithm, most, seed, bound=self.bound, threads=self._threads
                )
            labels = np.maximum(found.labels, 0) if found.converged else self._labels(X, found.centres)
            results.append((_inertia(X, found.centres, labels), labels, found))
        self.inertia_, self.labels_, found = min(results, key=lambda result: result[0])
        if (filled := len(np.unique(self.labels_))) < k:
            warnings.warn(empty_clusters_message(filled, k), ConvergenceWarning, stacklevel=2)
        self.cluster_centers_, self._n_features_out = found.centres, k
        self.n_iter_, self.pruning_rate_ = found.iterations, found.pruning_rate
        return self

    def predict(self, X: Any) -> Integers:
        return self._labels(self._checked(X), self.cluster_centers_)

    def transform(self, X: Any) -> Doubles:
        """1 − sim to each centre."""
        return np.clip(1 - _unit(self._checked(X)) @ self.cluster_centers_.T, 0, 2)

    def score(self, X: Any, y: None = None) -> float:
        """Minus the inertia of these rows."""
        X = self._checked(X)
        return -_inertia(X, self.cluster_centers_, self._labels(X, self.cluster_centers_))

    def _labels(self, X: Any, centres: Doubles) -> Integers:
        if not _has_direction(X).any():
            return np.zeros(X.shape[0], np.int64)
        return np.maximum(most_similar(X, centres, self._threads), 0)


def _inertia(X: Any, centres: Doubles, labels: Integers) -> float:
    size = len(labels)
    members = sparse.csr_array((np.ones(size), (labels, np.arange(size))), shape=(len(centres), size))
    return max(size - float((members @ _unit(X) * centres).sum()), 0.0)


def _unit(X: Any) -> Any:
    """Not by scikit-learn's `normalize`, which takes a very short or very long row for zeros."""
    rows = unit_rows(X)[0]
    if sparse.issparse(X):
        return sparse.csr_array((rows.values, rows.columns, rows.starts), shape=X.shape)
    return rows.values.reshape(X.shape)


def _has_direction(X: Any) -> Any:
    return np.asarray((X.copy() != 0).sum(axis=1)).ravel() > 0 if sparse.issparse(X) else X.any(axis=1)


def _check_mode(mode: str) -> None:
    if mode not in ("distance", "connectivity"):
        raise ValueError(f'mode must be "distance" or "connectivity", not {mode!r}')


def _radius(radius: Any) -> float:
    if not isinstance(radius, Real) or not float(radius) >= 0:
        raise ValueError(f"radius must be a cosine distance of 0 or more, not {radius!r}")
    return float(radius)


def _zero_rows_expected() -> Any:
    return warnings.catch_warnings(action="ignore", category=LeftOutWarning)
