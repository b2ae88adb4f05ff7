"""What makes each index the one that it claims to be."""

import numpy as np
import pytest
from scipy import sparse

import cosviz
from cosviz.search import INDEXES

POINTS = cosviz.clustered(1500, 3).vectors
TREES = (cosviz.VPTree, cosviz.MTree, cosviz.CoverTree)


def families(index):
    """For each inner node: its routing object, and the rows of each child with the child's stored range."""
    tree, nodes = index.trace(POINTS[0]).tree, index._nodes
    for node in np.flatnonzero(~tree.is_leaf):
        children = np.flatnonzero(tree.parent == node)
        assert [*tree.start[children], tree.end[node]] == [tree.start[node] + 1, *tree.end[children]]
        rows = [tree.order[tree.start[child] : tree.end[child]] for child in children]
        yield POINTS[tree.order[tree.start[node]]], rows, nodes.lo[children], nodes.hi[children]


@pytest.mark.parametrize("kind", TREES)
@pytest.mark.parametrize("leaf_size", [1, 4, 20])
def test_children_share_their_parents_rows_and_ranges_fit_them(kind, leaf_size):
    index = kind(POINTS, leaf_size)
    tree = index.trace(POINTS[0]).tree
    assert sorted(tree.order) == list(range(len(POINTS)))
    assert (tree.end - tree.start)[tree.is_leaf].max() <= leaf_size
    assert (tree.depth[1:] == tree.depth[tree.parent[1:]] + 1).all()
    for routing_object, children, lo, hi in families(index):
        similarities = [POINTS[rows] @ routing_object for rows in children]
        np.testing.assert_allclose(lo, [values.min() for values in similarities], rtol=0, atol=1e-15)
        np.testing.assert_allclose(hi, [values.max() for values in similarities], rtol=0, atol=1e-15)


def test_a_vp_tree_splits_at_the_median():
    for _, (far, near), lo, hi in families(cosviz.VPTree(POINTS)):
        assert abs(len(far) - len(near)) <= 1
        assert hi[0] <= lo[1]


def test_an_m_trees_rows_join_the_nearest_routing_object_that_has_room():
    for _, children, _, _ in families(cosviz.MTree(POINTS)):
        assert len(children) <= 8
        centres, sizes = POINTS[[rows[0] for rows in children]], np.array([len(rows) for rows in children])
        is_full = sizes > 2 * sizes.sum() // 3
        for number, rows in enumerate(children):
            nearest = (POINTS[rows] @ centres.T).argmax(axis=1)
            assert ((nearest == number) | is_full[nearest]).all()


def test_an_m_tree_skips_single_rows_by_their_stored_similarity():
    skipped = [
        step for step in cosviz.MTree(POINTS).trace(POINTS[0]) if step.kind == "pruned" and step.size == 1
    ]
    assert skipped
    assert all(step.lo == step.hi for step in skipped)


def test_a_cover_tree_separates_and_covers():
    checked = 0
    for routing_object, children, _, _ in families(cosviz.CoverTree(POINTS, leaf_size=1)):
        radius = np.arccos(POINTS[np.concatenate(children)] @ routing_object).max()
        half = 2 ** np.ceil(np.log2(radius)) / 2
        centres = POINTS[[rows[0] for rows in children]]
        assert (np.triu(centres @ centres.T + 1, 1) < np.cos(half) + 1).all()
        assert all((POINTS[rows] @ POINTS[rows[0]] >= np.cos(half)).all() for rows in children)
        checked += 1
    assert checked > 300


@pytest.mark.parametrize("kind", TREES)
@pytest.mark.parametrize(
    "rows",
    [
        np.ones((5000, 3)),
        1 + 1e-9 * cosviz.uniform(5000, 3).vectors,
        sparse.eye_array(5000).tocsr(),
        sparse.hstack([np.ones((5000, 1)), sparse.diags_array(np.linspace(0.5, 2, 5000))]).tocsr(),
    ],
    ids=["equal", "nearly equal", "orthogonal", "each nearest to the same hub"],
)
def test_trees_stay_shallow(kind, rows):
    assert kind(rows).trace(rows[[0]]).tree.depth.max() <= np.log(5000) / np.log(1.5)


@pytest.mark.parametrize("kind", [*TREES, cosviz.LAESA])
def test_the_seed_decides_the_structure(kind):
    first, again, other = (kind(POINTS, seed=seed).trace(POINTS[0]).tree.order.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_cells_divide_the_rows():
    index = cosviz.VPTree(POINTS)
    assert set(index.cells(0)) == {0}
    assert np.bincount(index.cells(2) + 1).tolist() == [3, 374, 374, 374, 375]
    assert np.bincount(index.cells(99) + 1)[1:].max() <= 4


def test_laesa_takes_pivots_that_lie_across_one_another():
    index = cosviz.LAESA(cosviz.uniform(2000, 3).vectors, pivots=3)
    pivots = cosviz.uniform(2000, 3).vectors[index.pivot_rows]
    np.testing.assert_allclose(pivots @ pivots.T, np.eye(3), atol=0.1)
    assert sorted(cosviz.LAESA(np.ones((5, 2)), pivots=99).pivot_rows) == [0, 1, 2, 3, 4]


def test_projection_pivots_are_the_leading_singular_vectors():
    rows = np.random.default_rng(0).normal(size=(500, 40)) * 0.7 ** np.arange(40)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    for vectors in (rows, sparse.csr_array(rows)):
        pivots = cosviz.ProjectionIndex(vectors, pivots=4).pivot_directions
        np.testing.assert_allclose(pivots @ pivots.T, np.eye(4), atol=1e-14)
        np.testing.assert_allclose(np.abs(pivots @ np.linalg.svd(rows).Vh[:4].T), np.eye(4), atol=1e-6)


def test_one_projection_pivot_gives_the_papers_bound_and_more_shrink_it():
    rows, query = cosviz.uniform(300, 6).vectors, cosviz.uniform(1, 6, seed=1).vectors[0]
    index = cosviz.ProjectionIndex(rows, pivots=1)
    a, b = query @ index.pivot_directions[0], rows @ index.pivot_directions[0]
    np.testing.assert_allclose(index.intervals(query), [cosviz.lower(a, b), cosviz.upper(a, b)], atol=1e-5)
    widths = []
    for pivots in range(1, 7):
        least, most = cosviz.ProjectionIndex(rows, pivots).intervals(query)
        assert ((least <= rows @ query) & (rows @ query <= most)).all()
        widths.append((most - least).mean())
    assert widths == sorted(widths, reverse=True)
    assert widths[-1] < 1e-5


@pytest.mark.parametrize("name", [name for name in INDEXES if name != "brute-force"])
def test_counting_does_not_evaluate_what_the_lower_bound_vouches_for(name):
    index = INDEXES[name](POINTS)
    counted = index._search(index._asked(POINTS[0], by="count").rows, 0, -0.5, "mult", 1)
    assert counted.sizes[0] == (POINTS @ POINTS[0] >= -0.5).sum() > 1000
    assert counted.evaluated[0] < counted.sizes[0] / 2


@pytest.mark.parametrize("kind", INDEXES.values())
def test_nbytes_counts_the_vectors_and_stays_near_them(kind):
    rows = cosviz.uniform(2000, 20).vectors
    assert rows.nbytes < kind(rows).nbytes < 2 * rows.nbytes
