import pickle
import signal
import tracemalloc
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import cosviz
from cosviz import progress
from cosviz.mining import candidates, pairs, self_join


def by_brute_force(vectors, least):
    usable = np.flatnonzero(abs(vectors).sum(axis=1))
    found = cosviz.BruteForce(vectors).within(vectors[np.tile(usable, 1 + (len(usable) == 1))], least)
    triples = (
        (-similarity, first, second)
        for first, others, similarities in zip(usable, found.indices, found.similarities, strict=False)
        for second, similarity in zip(others.tolist(), similarities.tolist(), strict=True)
        if first < second
    )
    return [(first, second, -negated) for negated, first, second in sorted(triples)]


def listed(found):
    return list(zip(found.first.tolist(), found.second.tolist(), found.similarities.tolist(), strict=True))


@pytest.mark.slow
@settings(max_examples=120)
@given(
    seed=st.integers(0, 2**32),
    size=st.sampled_from([1, 2, 9, 70]),
    dimension=st.sampled_from([1, 2, 3, 8, 40]),
    kind=st.sampled_from(["smooth", "lattice", "narrow", "flat"]),
    stored=st.sampled_from([np.array, sparse.csr_array]),
    least=st.sampled_from([-1, -0.5, 0, 1e-9, 0.5, 0.9, 1, "a pair's", "a pair's"]),
)
def test_pairs_are_the_indexes_to_the_last_bit(seed, size, dimension, kind, stored, least):
    random = np.random.default_rng(seed)
    vectors = random.standard_normal((size, dimension))
    vectors = {
        "smooth": vectors,
        "lattice": np.rint(vectors / 2),
        "narrow": 1 + vectors / 1e4,
        "flat": vectors[:, :2] @ random.standard_normal((min(2, dimension), dimension)),
    }[kind]
    vectors[0, 0] = 1
    vectors[-1] = vectors[0]
    vectors = stored(vectors)
    with warnings.catch_warnings(), pytest.MonkeyPatch.context() as patch:
        warnings.filterwarnings("ignore", "rows? .* all zero")
        for name, small in {"_HEIGHT": 16, "_WIDTH": 32, "_DENSE_WIDTH": 20, "_SAMPLE_ROWS": 16}.items():
            patch.setattr(candidates, name, small)
        patch.setattr(candidates, "_TRIAL_ROWS", 8)
        patch.setattr(candidates, "_EXACT_OVERHEAD", -candidates._EXACT_COST * dimension)  # always sketch
        if least == "a pair's":
            everyone = by_brute_force(vectors, -1)
            least = everyone[len(everyone) // 10][2] if everyone else 0
        assert listed(pairs(vectors, least, threads=1 + seed % 2)) == by_brute_force(vectors, least)


@pytest.mark.filterwarnings("ignore:rows .* all zero")
@pytest.mark.parametrize(
    ("name", "least"), [("cities", 0.9999), ("words", 0.85), ("fashion", 0.96), ("animals", 0.8)]
)
def test_real_data(name, least):
    vectors = cosviz.load(name).vectors[:2000]
    found = pickle.loads(pickle.dumps(pairs(vectors, least)))
    assert len(found) > 20
    assert 0.7 < found.pruning_rate < 1
    assert listed(found) == by_brute_force(vectors, least)


def test_rows_without_a_direction_are_named_and_the_others_keep_their_numbers():
    with pytest.warns(UserWarning, match="rows 0, 2 are all zero or not finite"):
        assert listed(pairs([[0, 0], [1, 2], [np.inf, 1], [2, 4]], -1)) == [(1, 3, 1)]


@pytest.mark.parametrize("least", [1.5, "high", None, [0.5, 0.6], np.nan])
def test_a_bad_threshold_is_named(least):
    with pytest.raises(ValueError, match="min_similarity must"):
        pairs(np.eye(2), least)


@pytest.mark.parametrize(("least", "size"), [(0, "2,500,000,000"), (-1, "5,000,000,000")])
def test_a_huge_answer_is_refused_with_its_size_before_the_search(least, size, monkeypatch):
    monkeypatch.delattr(self_join, "filter_for")
    with pytest.raises(ValueError, match=f"about {size} pairs .* the limit is 20,000,000"):
        pairs(cosviz.uniform(100_000, 3).vectors, least)


def test_copies_of_one_row_are_refused_before_the_search(monkeypatch):
    monkeypatch.delattr(self_join, "filter_for")
    with pytest.raises(ValueError, match="about 200,000,000 pairs"):
        pairs(np.tile([0.1, 0.7, 0.3], (20_000, 1)), 1)


@pytest.mark.parametrize("stored", [np.array, sparse.csr_array])
def test_nothing_is_spared_where_every_pair_is_wanted(stored):
    found = pairs(stored(cosviz.uniform(1100, 3).vectors), -1)
    assert (len(found), found.pruning_rate) == (1100 * 1099 // 2, 0)


def test_the_limit_is_exact():
    cities = cosviz.load("cities").vectors[:3000]
    size = len(pairs(cities, 0.999))
    assert len(pairs(cities, 0.999, max_pairs=size)) == size
    with pytest.raises(ValueError, match=f"the limit is {size - 1:,}"):
        pairs(cities, 0.999, max_pairs=size - 1)


def test_memory_follows_the_answer_and_not_the_square_of_the_rows():
    vectors = cosviz.uniform(30_000, 4).vectors
    pairs(vectors[:9], 0)
    tracemalloc.start()
    found = pairs(vectors, 0.999, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(found) > 1000
    assert peak < 16e6


def test_ctrl_c_is_heard():
    def listen(task, fraction):
        if task == "Finding the pairs" and 0.2 < fraction < 0.5:
            signal.raise_signal(signal.SIGINT)

    with progress.shown_by(listen), pytest.raises(KeyboardInterrupt):
        pairs(cosviz.load("words").vectors, 0.9)


def test_pairs_of_a_dataset_or_of_its_index_have_its_labels():
    data = cosviz.Dataset("few", np.array([[1, 0], [0, 0], [0, 1], [5, 0], [1, 9]]), "abcde")
    with pytest.warns(UserWarning, match="row 1 is"):
        results = [pairs(data, 0.9), pairs(cosviz.VPTree(data, leaf_size=1), 0.9)]
    for found in (*results, pickle.loads(pickle.dumps(results[0]))):
        assert {name: list(column) for name, column in found.table().items()} == {
            "first": [0, 2],
            "first_label": ["a", "c"],
            "second": [3, 4],
            "second_label": ["d", "e"],
            "similarity": [1, pytest.approx(9 / 82**0.5)],
        }


@pytest.mark.parametrize("least", [0.99, 0.9995, 0.99999, 1])
def test_groups_are_scipys_connected_components(least):
    found = pairs(cosviz.uniform(600, 2).vectors, least)
    graph = sparse.coo_array((found.similarities, (found.first, found.second)), shape=(600, 600))
    count, parts = connected_components(graph, directed=False)
    groups = (np.flatnonzero(parts == part).tolist() for part in range(count))
    expected = sorted((rows for rows in groups if len(rows) > 1), key=lambda rows: (-len(rows), rows))
    assert [rows.tolist() for rows in found.groups()] == expected
