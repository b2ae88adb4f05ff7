"""Real triples and the shares of the cube, against dot products, volumes and geometry."""

import numpy as np
import pytest
from scipy.sparse import csr_array

import cosviz
from cosviz.tightness.triples import random_triples, share_allowed


@pytest.mark.parametrize("form", [np.asarray, csr_array])
def test_triples_are_of_three_different_rows_with_a_direction(form):
    vectors = np.random.default_rng(0).normal(size=(7, 5))
    vectors[1], vectors[4, 2] = 0, np.nan
    triples = random_triples(form(vectors))
    orders, counts = np.unique(triples.rows, axis=0, return_counts=True)
    assert set(orders.ravel()) == {0, 2, 3, 5, 6}
    assert (len(orders), {len(set(order)) for order in orders}) == (5 * 4 * 3, {3})
    assert counts.max() < 2.5 * counts.min()

    x, z, y = (
        vectors[rows] / np.linalg.norm(vectors[rows], axis=1, keepdims=True) for rows in triples.rows.T
    )
    np.testing.assert_allclose(
        triples[1:], [np.sum(pair, axis=1) for pair in (x * z, z * y, x * y)], atol=1e-12
    )
    # The place in the interval is the cosine between what is left of x and y beside z.
    rests = [each - np.sum(each * z, axis=1, keepdims=True) * z for each in (x, y)]
    np.testing.assert_allclose(triples.places, cosviz.similarity(*rests), atol=1e-9)


def test_triples_in_a_plane_lie_at_an_end_and_an_interval_may_be_a_point():
    assert np.abs(random_triples(np.array([[1, 0], [1, 2], [-3, 1]])).places) == pytest.approx(1)
    assert not random_triples(np.ones((4, 3))).places.any()


def test_mult_allows_the_elliptope():
    assert share_allowed("mult") == pytest.approx(np.pi**2 / 16, abs=2e-4)


def test_euclidean_allows_the_triples_whose_chords_make_a_triangle():
    chords = np.sort(np.sqrt(2 - 2 * np.random.default_rng(0).uniform(-1, 1, (400_000, 3))))
    assert share_allowed("euclidean") == pytest.approx(
        np.mean(chords[:, 2] <= chords[:, :2].sum(axis=1)), abs=2e-3
    )
