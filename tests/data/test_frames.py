"""Data frames, mappings and texts in Python, and files of queries."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import cosviz
from cosviz.data.loading import load_queries
from tests.data.samples import FRAME, LABELS, PACKED, RECORDS, ROWS, VECTORS, dense, in_base64, written

UNIT = VECTORS / np.linalg.norm(VECTORS, axis=1, keepdims=True)
RUN = pd.DataFrame(VECTORS).add_prefix("emb_").assign(year=1999.5, place=LABELS)
LABELLED = {
    "text beside vectors": PACKED.assign(id=range(6), price=9.5),
    "arrays of one row": PACKED.assign(embedding=list(VECTORS[:, np.newaxis].astype("f4"))),
    "encoded": PACKED.assign(embedding=[in_base64(row) for row in VECTORS]),
    "sparse rows": PACKED.assign(embedding=list(sparse.csr_matrix(VECTORS))),
    "text beside numbers": FRAME,
    "a run": RUN,
    "numbers with an index": FRAME.set_index("place"),
    "vectors with an index": PACKED.set_index("place"),
    "a column": PACKED.set_index("place")["embedding"],
    "backed by arrow": pa.table(PACKED).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.from_pandas(PACKED),
    "polars' arrays": pl.DataFrame({"place": LABELS, "embedding": VECTORS}),
    "polars' run": pl.from_pandas(RUN),
    "arrow": pa.table(PACKED),
    "arrow's batch": pa.record_batch(FRAME),
    "mapping": dict(ROWS),
    "mapping of arrays": dict(zip(LABELS, VECTORS[:, np.newaxis], strict=True)),
    "mapping of columns": PACKED.to_dict("list"),
    "records": RECORDS,
}
UNLABELLED = {
    "one column": PACKED[["embedding"]],
    "one column of polars": pl.from_pandas(PACKED).select("embedding"),
    "one array column of polars": pl.DataFrame({"embedding": VECTORS}),
    "one column of arrow": pa.table(PACKED).select(["embedding"]),
    "a series of polars": pl.from_pandas(PACKED)["embedding"],
    "an array of arrow": pa.table(PACKED)["embedding"],
    "numbers alone": FRAME.set_axis(["place", "emb_0", "emb_1", "emb_2"], axis=1).drop(columns="place"),
    "numbers of arrow": pa.table(FRAME).drop_columns("place"),
    "numbers as text": FRAME[["u", "v", "w"]].astype({"u": str}),
    "sparse rows": list(sparse.csr_matrix(VECTORS)),
}


@pytest.mark.parametrize("held", [*LABELLED.values(), *UNLABELLED.values()], ids=[*LABELLED, *UNLABELLED])
def test_indexes_and_similarity_take_it(held):
    index = cosviz.BruteForce(held)
    assert index.knn(VECTORS[2], 6).similarities == pytest.approx(sorted(UNIT @ UNIT[2], reverse=True))
    assert index.knn(held, 1).indices.ravel().tolist() == list(range(6))
    assert cosviz.similarity(held, VECTORS[2]) == pytest.approx(UNIT @ UNIT[2])


@pytest.mark.parametrize("kind", LABELLED)
def test_labels_are_found(kind):
    data = cosviz.load(LABELLED[kind], limit=5)
    assert (data.labels, dense(data).tolist()) == (LABELS[:5], VECTORS[:5].tolist())


def test_an_explorer_shows_the_labels():
    explorer = cosviz.explorers.PruningExplorer(data=PACKED, query="Oslo")
    assert (explorer.dataset.labels, "Oslo" in explorer._view()) == (LABELS, True)


def test_batches_of_one():
    assert cosviz.BruteForce(VECTORS[:, np.newaxis]).knn(VECTORS[:, np.newaxis], 1).indices[5] == 5


def test_every_row_keeps_its_number():
    frame = pd.DataFrame({"name": ["a", None, "b", "Total"], "v": [[1.0, 0], None, [0, 1.0], [1.0, 1]]})
    with pytest.warns(UserWarning, match="row 1 is"):
        assert cosviz.BruteForce(frame).knn([1, 1.1], 4).indices.tolist() == [3, 2, 0]


def test_a_conflict_names_the_way_out():
    frame = PACKED.assign(title_embedding=(-VECTORS).tolist())
    with pytest.raises(ValueError, match=r"'embedding' and 'title_embedding'.*vector_columns.*cosviz\.load"):
        cosviz.BruteForce(frame)
    assert cosviz.load(frame, vector_columns="embedding").vectors.tolist() == VECTORS.tolist()


@pytest.mark.parametrize("frame", [FRAME, FRAME.set_index("place"), pl.from_pandas(FRAME)], ids=range(3))
def test_a_query_is_matched_by_name(frame):
    index, shuffled = pickle.loads(pickle.dumps(cosviz.BruteForce(frame))), FRAME[["w", "place", "u", "v"]]
    for query in (
        shuffled.iloc[4],
        shuffled.iloc[4].drop("place"),
        shuffled.iloc[4].to_dict(),
        pd.Series(VECTORS[4]),
    ):
        assert index.knn(query, 1).similarities == pytest.approx([1])
    for queries in (shuffled, pl.from_pandas(shuffled), pa.table(shuffled)):
        assert index.knn(queries, 1).indices.ravel().tolist() == list(range(6))
    with pytest.raises(ValueError, match=r"'w' in another place.*lacks 'v'"):
        index.knn(pd.Series({"w": 1, "u": 2, "x": 3}))


def test_a_row_of_the_frame_is_one_query():
    assert cosviz.BruteForce(PACKED).knn(PACKED.iloc[3], 1).indices.tolist() == [3]


def test_a_list_of_texts_gives_a_row_for_each():
    data = cosviz.from_lines(["green tea", "", "black\ntea"])
    assert dense(data).astype(bool).tolist() == [[1, 1, 0], [0, 0, 0], [0, 1, 1]]
    assert cosviz.from_lines(pd.Series(["a b", "b"])).labels == ["a b", "b"]
    with pytest.raises(ValueError, match="item 1 is None"):
        cosviz.from_lines(["tea", None])


@pytest.fixture
def ask(tmp_path):
    def save_and_load(content, like):
        (tmp_path / "asked").write_bytes(content.encode() if isinstance(content, str) else content)
        return dense(load_queries(tmp_path / "asked", like)).tolist()

    return save_and_load


@pytest.mark.parametrize(
    "content",
    [
        "w,note,u,v,rank\n3,x,1,2,0.5\n",
        "1,2,3",
        "1\n2\n3\n",
        "[1, 2, 3]",
        written(np.save, [1, 2, 3]),
        json.dumps({"v": 2, "w": 3, "u": 1}),
    ],
    ids=range(6),
)
def test_a_file_of_one_query(read, ask, content):
    assert ask(content, read(FRAME.to_csv())) == [[1, 2, 3]]


def test_queries_in_the_dimensions_of_the_data(read, ask):
    documents = cosviz.from_lines("green tea\nblack tea 2 3\nblack coffee")
    assert ask("tea black 2 3 unheard\n", documents) == dense(documents)[1:2].tolist()
    assert ask("1 2:0.5\n", read("1 0:1 3:2\n", "a.svm")) == [[0, 0, 0.5, 0]]
    animals = cosviz.load("animals")
    found = cosviz.BruteForce(animals.vectors[np.diff(animals.vectors.indptr) > 0]).knn(
        ask("striped horse\n", animals), 1
    )
    assert found.similarities[0, 0] > 0.3
    for content, message in (
        ("1,2", "asked has vectors of 2 dimensions, but vectors.csv has 3"),
        ("a b c", "plain text"),
    ):
        with pytest.raises(ValueError, match=message):
            ask(content, read(FRAME.to_csv()))
