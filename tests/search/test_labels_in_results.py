import copy
import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import cosviz
from cosviz.search import INDEXES, Found

LABELS = ["East, X", "<b>North</b>", "nowhere", "Köln, DE", "West", "East, Y"]
VECTORS = np.array([[1, 0], [0, 1], [0, 0], [3, 1], [-1, 0.1], [7, 0]], np.float32)
BUILDERS = [*INDEXES.values(), cosviz.build_index]

pytestmark = pytest.mark.filterwarnings("ignore::cosviz.arguments.LeftOutWarning")


def corners(form=np.asarray):
    return cosviz.Dataset("corners", form(VECTORS), LABELS)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("build", BUILDERS)
def test_an_index_keeps_the_labels_of_a_dataset(build, form, tmp_path):
    (built := build(corners(form))).save(tmp_path / "index")
    for index in (built, cosviz.load_index(tmp_path / "index"), pickle.loads(pickle.dumps(built))):
        assert index.knn("koln", 3).labels == ["Köln, DE", "East, X", "East, Y"]
        assert index.knn([-1, 0], 1).labels == index.trace("#4", 1).result.labels == ["West"]
        assert index.within(["West", "East, Y"], 0.99).labels == [["West"], ["East, X", "East, Y"]]
        assert index.count_within(pd.Series(["West", "East, Y", "#3"]), 0.99).tolist() == [1, 2, 1]
        assert next(index.ranked("West")) == (4, 1)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("build", BUILDERS)
def test_a_label_gives_the_bits_of_its_vector(build, dtype):
    rows = np.random.default_rng(0).normal(size=(60, 19)).astype(dtype)
    index = build(cosviz.Dataset("rows", rows, map(str, range(100, 160))))
    by_label = index.knn([str(100 + row) for row in range(60)], 60)
    assert np.array_equal(by_label.similarities, index.knn(rows, 60).similarities)


def test_a_frame_and_a_mapping_bring_their_labels():
    frame = pd.DataFrame(VECTORS, LABELS, ["x", "y"])
    for held in (frame, frame.reset_index(names="name"), dict(zip(LABELS, VECTORS, strict=True))):
        assert cosviz.build_index(held).knn("West", 2).labels == ["West", "<b>North</b>"]
    assert cosviz.VPTree(frame).knn(np.array(["-1", "0"], object), 1).labels == ["West"]


def test_a_guess_is_said_and_a_miss_is_refused():
    index = cosviz.VPTree(corners())
    with pytest.warns(UserWarning, match="took 'est' for row 4, 'West'") as warned:
        index.knn("est")
    assert warned[0].filename == __file__
    with pytest.raises(ValueError, match="Did you mean “West"):
        index.knn("Westt")
    with pytest.raises(ValueError, match="'nowhere' is all zero"):
        index.knn(["West", "nowhere"])
    with pytest.raises(ValueError, match="has no labels; build it from a Dataset"):
        cosviz.VPTree(VECTORS).knn("West")
    assert cosviz.VPTree(VECTORS).knn("#4", 1).labels == ["row 4"]


def test_a_table_has_the_columns_of_the_command():
    index = cosviz.BruteForce(corners())
    frame = pd.DataFrame(index.within(["West", "#0"], 0.99).table())
    assert list(frame) == ["query_row", "query", "rank", "row", "label", "similarity"]
    assert frame.to_numpy().tolist() == [
        [4, "West", 1, 4, "West", 1],
        [0, "East, X", 1, 0, "East, X", 1],
        [0, "East, X", 2, 5, "East, Y", 1],
    ]
    asked = cosviz.Dataset("asked", np.array([[0, -1], [-1, 0]]), ["down", "left"])
    assert index.within(asked, 0.9).table()["query"] == ["left"]
    assert pd.DataFrame(index.within(np.empty((0, 2)), 0.9).table()).shape == (0, 6)


def test_a_notebook_shows_the_first_lines_as_text():
    shown = cosviz.BruteForce(corners()).neighbours(3)._repr_html_()
    assert "<td>&lt;b&gt;North&lt;/b&gt;</td>" in shown
    assert (shown.count("<tr>"), "The first 10 of 15 lines" in shown) == (11, True)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("kind", INDEXES.values())
def test_no_row_is_its_own_neighbour(kind, form):
    random = np.random.default_rng(0)
    rows = random.normal(size=(12, 3)).astype(np.float32)[random.integers(12, size=80)]
    rows[7] = 0
    with np.errstate(invalid="ignore"):
        units = rows / np.linalg.norm(rows.astype(float), axis=1, keepdims=True)
    true = (units[:, np.newaxis] * units).sum(axis=2)
    np.fill_diagonal(true, np.nan)
    expected = np.argsort(-true, axis=1, kind="stable")[:, :5]
    expected[7] = -1
    found = kind(form(rows)).neighbours(5)
    assert np.array_equal(found.indices, expected)
    np.testing.assert_allclose(found.similarities, np.take_along_axis(true, expected, 1), atol=1e-15)
    assert (found.labels[7], len(found.table()["row"])) == ([None] * 5, 79 * 5)
    assert kind(form(rows[:1])).neighbours().indices.shape == (1, 0)


def test_a_result_is_still_its_four_fields():
    found = cosviz.VPTree(corners()).knn("West", 2)
    indices, _, _, _ = dataclasses.astuple(found)
    assert indices.tolist() == Found(**vars(found)).indices.tolist() == [4, 1]
    assert (found == found, found == copy.copy(found)) == (True, False)
    written = pickle.dumps(found)
    assert pickle.loads(written).table()["query"] == ["West", "West"]
    assert pickle.loads(written).labels == copy.deepcopy(found).labels == ["West", "<b>North</b>"]
    assert b"East" not in written
