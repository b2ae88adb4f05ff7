"""The indexes for reading are held to brute force like the compiled ones."""

import itertools

import numpy as np
import pytest

import cosviz
from cosviz.bounds import AS_IF_METRIC
from cosviz.textbook import INDEXES, index
from cosviz.textbook.search import Search
from tests.search.hostile import FORMS, SHAPES, Truth, hostile

every_index = pytest.mark.parametrize("kind", INDEXES.values(), ids=list(INDEXES))


@pytest.mark.parametrize("shape", SHAPES)
def test_data_made_to_hurt(shape):
    random, sizes = np.random.default_rng(SHAPES.index(shape)), itertools.cycle([120, 1, 90, 2, 14])
    for form, dimension in zip(random.permutation(FORMS), (2, 3, 3, 1, 17, 2, 5), strict=True):
        vectors, queries = hostile(random, shape, form, next(sizes), dimension, queries=3)
        truth = Truth(vectors, queries)
        for kind in INDEXES.values():
            built = kind(vectors, seed=int(random.integers(100)))
            for number, (order, similarities) in enumerate(zip(truth.order, truth.sorted, strict=True)):
                bound = random.choice(list(cosviz.BOUNDS)) if number == 0 else "mult"
                k, least = int(random.choice([1, 5, 200])), random.choice(similarities[:9])
                best, near = built.knn(queries[[number]], k, bound), built.within(queries[[number]], least)
                assert best.indices.tolist() == order[:k].tolist(), kind
                assert best.similarities.tolist() == similarities[:k].tolist()
                assert near.indices.tolist() == order[similarities >= least].tolist(), kind


@every_index
def test_on_the_cities_it_prunes_and_counts_what_it_computes(kind, monkeypatch):
    split, computed, similarity = cosviz.hold_out(cosviz.load("cities").vectors, 8), [], index._similarity
    monkeypatch.setattr(index, "_similarity", lambda *given: computed.append(given[1]) or similarity(*given))
    built, truth = kind(split.vectors), cosviz.BruteForce(split.vectors).knn(split.queries)
    found = [built.knn(query) for query in split.queries]
    assert [one.indices.tolist() for one in found] == truth.indices.tolist()
    assert sum(one.evaluated for one in found) == len(computed)
    assert np.mean([one.pruning_rate for one in found]) > 0.9


@every_index
def test_it_prunes_with_the_bound_that_it_is_given(kind):
    points = cosviz.uniform(620, 3).vectors
    built, queries = kind(points[20:]), points[:20]

    def evaluated(bound):
        return sum(built.knn(query, 5, bound).evaluated for query in queries)

    assert evaluated(AS_IF_METRIC) < evaluated("mult") < evaluated("mult-lb2")


def test_the_hyperplane_rule_holds_for_real_vectors_and_is_reached():
    x, y, z, c = cosviz.uniform(4 * 3000, 2).vectors.reshape(4, -1, 2)
    search, sim = Search(float, 1, -1, cosviz.BOUNDS["mult"], 1e-15), cosviz.similarity
    on_the_side_of_z = sim(y, z) >= sim(y, c)
    room = (np.array(list(map(search.hyperplane, sim(x, z), sim(x, c)))) - sim(x, y))[on_the_side_of_z]
    assert 0 <= room.min() < 1e-3


@every_index
def test_rows_without_a_direction_keep_their_places_and_duplicates_need_no_recursion(kind):
    with pytest.warns(UserWarning, match="row 0 is all zero"):
        built = kind([[0, 0], *[[1, 2]] * 1100])
    assert built.knn([2, 4], 3).indices.tolist() == [1, 2, 3]
    assert built.within([-1, 0], 0.5).indices.tolist() == []
    with pytest.raises(ValueError, match="one query, not 2"):
        built.knn([[1, 0], [0, 1]])


def test_a_dataset_is_asked_and_answers_by_label():
    data = cosviz.Dataset("winds", np.array([[0, 1], [1, 1], [1, 0], [0, -1]]), ["N", "NE", "E", "S"])
    assert list(INDEXES["gnat"](data).knn("N", 3).labels) == ["N", "NE", "E"]
