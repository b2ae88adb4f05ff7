import bisect
import gzip
import json
import pickle
import struct
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import cosviz
from cosviz.data import FORMATS, from_lines
from cosviz.data.readers.formats import json as json_text
from cosviz.data.readers.formats import reader_of
from tests.data.samples import (
    FRAME,
    GLOVE,
    LABELLED,
    LABELS,
    PACKED,
    RECORDS,
    ROWS,
    SAMPLES,
    VECTORS,
    dense,
    written,
)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("saved_as", [None, "upload", "misnamed.csv"])
def test_every_format_is_found_by_its_content(read, name, saved_as):
    data = read(SAMPLES[name], saved_as or name)
    assert dense(data).tolist() == VECTORS.tolist()
    assert data.labels == LABELS if name in LABELLED else len(data.labels) == 6
    assert data.summary.startswith(f"{saved_as or name}: 6 rows of 3 dimensions")


@pytest.mark.parametrize("name", SAMPLES)
def test_limit_reads_the_first_rows_and_says_so(read, name):
    data = read(SAMPLES[name], name, limit=2)
    assert dense(data).tolist() == VECTORS[:2].tolist()
    assert len(data.labels) == 2
    assert any("limit" in note for note in data.notes)
    assert not any("limit" in note for note in read(SAMPLES[name], name, limit=6).notes)


@pytest.mark.parametrize("name", ["records.json", "glove.txt", "data.svm", "sparse.mtx", "word2vec.bin"])
def test_gzipped(read, name):
    assert dense(read(gzip.compress(SAMPLES[name]), f"{name}.gz")).tolist() == VECTORS.tolist()


@pytest.mark.parametrize("name", ["data.svm", "sparse.mtx", "csc.npz"])
def test_sparse_stays_sparse_with_sorted_indices(read, name):
    vectors = read(SAMPLES[name], name).vectors
    assert (vectors.format, vectors.nnz, vectors.has_sorted_indices) == ("csr", 15, True)


def test_every_named_format_has_a_reader():
    assert [reader_of(name).__name__ for name in FORMATS] == [f"read_{name}" for name in FORMATS]


@pytest.mark.parametrize(
    "document",
    [
        *(FRAME.to_json(orient=orient) for orient in ("records", "columns", "index", "split", "table")),
        PACKED.to_json(),
        json.dumps(FRAME.to_dict("list")),
        json.dumps({"object": "list", "data": RECORDS, "usage": {"tokens": 9}}),
        json.dumps({"documents": LABELS, "embeddings": VECTORS.tolist()}),
        json.dumps([{"id": 7, "values": v, "metadata": {"text": label}} for label, v in ROWS]),
        json.dumps([{"text": label, "vector": list(map(str, v))} for label, v in ROWS]),
        "```json\n// a comment\n" + json.dumps(RECORDS)[:-1] + ",]\n```\n",
    ],
    ids=lambda document: document[:30],
)
def test_json_as_programs_write_it(read, document):
    data = read(document, "vectors.json")
    assert (data.labels, data.vectors.tolist()) == (LABELS, VECTORS.tolist())


def test_json_records_may_straddle_the_blocks_that_are_read(read, monkeypatch):
    many = [{"text": f"é {row}" * row, "vector": [row + 0.5, -1e-7]} for row in range(1, 150)]
    for block in (1, 211, 1000):
        monkeypatch.setattr(json_text, "BLOCK", block)
        data = read(json.dumps(many, indent=1), "many.json")
        assert data.vectors.tolist() == [record["vector"] for record in many]
        assert data.labels == [record["text"] for record in many]


def test_half_a_character_in_json_cannot_break_a_page(read):
    assert read('[{"text": "a\\ud83d", "vector": [1, 2]}]', "a.json").labels == ["a?"]


@pytest.mark.parametrize("label", ['"', ",", "#", "\xa0", ". . .", "route 66", "nan", "3:1", "a\x85b"])
def test_awkward_glove_words(read, label):
    data = read(f"{label} 0.25 0.5 1.0\n{GLOVE}{label} 1.0 0.5 0.25\n", "glove.txt")
    assert data.labels == [label, *LABELS, label]
    assert data.vectors[1:-1].tolist() == VECTORS.tolist()


def test_a_glove_line_whose_word_is_a_space(read):
    data = read(GLOVE + " 1.0 0.5 0.25\n", "glove.txt")
    assert (data.labels[-1], data.vectors[-1].tolist()) == ("row 6", [1, 0.5, 0.25])


def test_node_numbers_under_a_count_line_are_labels(read):
    data = read("2 3\n17 0.5 1 2\n4 1.5 0 1\n", "graph.emb")
    assert (data.labels, data.vectors.tolist()) == (["17", "4"], [[0.5, 1, 2], [1.5, 0, 1]])


@pytest.mark.parametrize("symmetry", ["symmetric", "skew-symmetric"])
@pytest.mark.parametrize("layout", [np.asarray, scipy.sparse.coo_array])
def test_matrix_market_fills_in_the_other_triangle(read, symmetry, layout):
    square = VECTORS[:3] + (1 if symmetry == "symmetric" else -1) * VECTORS[:3].T
    content = written(scipy.io.mmwrite, layout(square), symmetry=symmetry)
    assert dense(read(content, "a.mtx")).tolist() == square.tolist()


def test_matrix_market_pattern(read):
    data = read("%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 3\n\n% late\n2 1\n", "a.mtx")
    assert dense(data).tolist() == [[0, 0, 1], [1, 0, 0]]


def test_arrays_keep_their_type_and_images_are_flattened(read):
    data = read(written(np.save, np.arange(24, dtype=np.uint8).reshape(2, 3, 4)), "images.npy")
    assert data.vectors.dtype == np.uint8
    assert data.vectors.tolist() == [list(range(12)), list(range(12, 24))]
    assert "flattened" in data.notes[0]
    assert read(struct.pack("<3i", 2, 5, -7), "a.ivecs").vectors.tolist() == [[5, -7]]


def test_part_chooses_an_array_or_a_sheet(read, tmp_path):
    arrays = written(np.savez, train=VECTORS, test=-VECTORS)
    with pytest.raises(ValueError, match=r"'train' and 'test'.*option part"):
        read(arrays, "two.npz")
    assert read(arrays, "two.npz", part="test").vectors.tolist() == (-VECTORS).tolist()
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"About": ["Places", 2021]}).to_excel(book, sheet_name="Cover", index=False)
        FRAME.to_excel(book, sheet_name="All")
        FRAME[:2].to_excel(book, sheet_name="Few")
    with pytest.warns(cosviz.ReadingWarning, match="option part to 'Few'"):
        first = cosviz.load(tmp_path / "book.xlsx")
    assert (first.labels, "'Cover' and 'Few'" in first.notes[0]) == (LABELS, True)
    assert cosviz.load(tmp_path / "book.xlsx", part="Few").labels == LABELS[:2]


def test_parquet_keeps_digits_typed_as_text_out_of_the_vector(read):
    frame = pd.DataFrame({"zip": ["01067", "80331"], "a": [1, 2], "b": [0.5, None]})
    data = read(written(frame.to_parquet), "a.parquet")
    assert data.labels == ["01067", "80331"]
    np.testing.assert_array_equal(data.vectors, [[1, 0.5], [2, np.nan]])


def test_parquet_takes_a_named_index_for_labels(read):
    frame = pd.DataFrame({"a": [1, 2, 0], "b": [5, 3, 1]}, pd.Index([70, 4, 9], name="patient"))
    data = read(written(frame.to_parquet), "a.parquet")
    assert (data.labels, data.vectors.tolist()) == (["70", "4", "9"], [[1, 5], [2, 3], [0, 1]])


def test_a_damaged_parquet_schema_does_not_abort_the_process(read):
    optional, required = b"%\x02\x18\x05place", b"%\x00\x18\x05place"
    assert optional in SAMPLES["packed.parquet"]
    # pyarrow's newer versions notice that the column's statistics no longer fit; older ones read on.
    try:
        outcome = read(SAMPLES["packed.parquet"].replace(optional, required), "a.parquet").summary
    except ValueError as error:
        outcome = str(error)
    assert outcome.startswith("a.parquet: ")


def test_lines_become_tfidf(read):
    text = "Tea, tea and milk\r\n\r\nTEA for two 2\r\n"
    rare = 1 + np.log(3 / 2)
    for data in (from_lines(text), read(text, "notes.txt"), read(text, "notes.csv", format="lines")):
        assert data.labels == ["Tea, tea and milk", "TEA for two 2"]
        np.testing.assert_allclose(dense(data), [[2, rare, rare, 0, 0, 0], [1, 0, 0, rare, rare, rare]])


@pytest.mark.parametrize(
    "text",
    [
        "see page 12\nsee page 14\n",
        "12:30 lunch\n14:00 tea\n",
        "Paris, 1999\nRome, 2001\n",
        "[1] A book\n[2] A paper\n",
        "won 3 to 1\nlost 2 to 0\n",
        "one\n",
    ],
)
def test_prose_with_numbers_is_still_prose(read, text):
    assert read(text, "notes.txt").labels == text.splitlines()


def test_words_of_other_scripts():
    assert dense(from_lines("我爱猫\n我爱狗")).astype(bool).sum(axis=0).tolist() == [2, 2, 1, 1]
    assert from_lines("हिन्दी भाषा").vectors.shape == (1, 2)


@pytest.mark.parametrize("text", ["", " \n", "?!\n..."])
def test_pasted_text_without_words(text):
    with pytest.raises(ValueError, match="pasted text: it is empty"):
        from_lines(text)


MARKET = "%%MatrixMarket matrix coordinate real general\n"
BROKEN = [
    (GLOVE + "short 1.0 2.0\n", "line 7: 'short' has 2 values"),
    (GLOVE + "long 1.0 2.0 3.0 4.0\n", "line 7: 'long' has more values"),
    (GLOVE + "typo 1.0 1_0 3.0\n", "line 7: '1_0' is not a number"),
    ("7 3\n" + GLOVE, "promises 7 rows of 3 values, but the file holds 6"),
    (SAMPLES["word2vec.bin"][:-5], "promises 6 rows"),
    (b"5" + SAMPLES["word2vec.bin"][1:], "goes on after the 5 rows"),
    (SAMPLES["rows.fvecs"][:-2], "row 6 is cut short"),
    (SAMPLES["rows.fvecs"] + struct.pack("<i3f", 2, 1, 1, 1), "row 7 does not have the 3 values"),
    (SAMPLES["rows.npy"][:-8], "cut short"),
    (SAMPLES["table.csv.gz"][:-12], "gzip packing is damaged"),
    (SAMPLES["table.xlsx"][:-40], "damaged"),
    (SAMPLES["table.parquet"][:-40], "damaged"),
    (SAMPLES["records.json"][:-9], "not valid JSON.*cut short"),
    ('{"v": [1, 2]}\n{"v": [1, 2]}\n{"v": [1]}\n', "line 3, column 'v': the vector has 1 value"),
    ('{"v": [1, 2]}\n{"v": [1, true]}\n', "line 2, column 'v': 'True' is not a number"),
    ('id,indices,values\na,"[1, 5]","[0.5, 1]"', "sparse vectors as indices and values"),
    (written(pd.DataFrame({"v": [[[1.0, 2], [3, 4]]]}).to_parquet), "row 1, column 'v': it holds 2 lists"),
    ("[" * 1_000_000, "nested too deeply"),
    (written(pd.DataFrame({"v": [[1.0, 2], [1, 2], [1]]}).to_parquet), "row 3, column 'v'"),
    (written(np.save, VECTORS * 1j), "not real numbers"),
    (MARKET + "2 2 1\n3 1 1.0\n", "line 3 names a place outside"),
    (MARKET + "2 2 2\n1 1 1.0\n", "promises 2 entries, but it holds 1"),
    (MARKET + "2 2 1\n1 1 1.0\n2 2 1.0\n", "line 4 is past"),
    (MARKET + "2 2 1\n1 1 x\n", "line 3: 'x' is not a number"),
    ("1 1:2\n1 1:3\n1 2:1 2:5\n", "line 3: it names a column twice"),
    (
        written(np.savez, format="csr", shape=[1, 2], data=[1.0], indices=[99], indptr=[0, 1]),
        "damaged",
    ),
    ("<!DOCTYPE html><p>Not found", "web page"),
    (bytes(range(256)), "not text"),
    ("\ufeff \n\n", "empty"),
]


@pytest.mark.parametrize(("content", "message"), BROKEN, ids=[message for _, message in BROKEN])
def test_a_broken_file_is_named_with_the_place_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"^mine.dat: .*{message}"):
        read(content, "mine.dat")


@pytest.mark.parametrize(("opening", "closing"), [('{"a":', "}"), ("[", "]")])
def test_the_deepest_value_that_parses_is_refused_with_the_cause(read, opening, closing):
    """Printing a value can take more stack than parsing it. The limit differs between Pythons."""

    def stops_the_parser(depth):
        deep = opening * depth + "1" + closing * depth
        with pytest.raises(ValueError, match=r"^mine\.json: .*(nested too deeply|not a number)") as refusal:
            read(f'{{"v": [1, 2]}}\n{{"v": [1, {deep}]}}\n', "mine.json")
        return "line 2 is nested too deeply" in str(refusal.value)

    assert 100 < bisect.bisect(range(2**19), False, lo=2, key=stops_the_parser) < 2**19


class _Marker:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(read, tmp_path):
    marker = _Marker(tmp_path / "unpickled")
    objects = np.array([marker] * 6)
    for content in (pickle.dumps(marker), written(np.save, objects), written(np.savez, a=objects)):
        with pytest.raises(ValueError, match="pickle"):
            read(content, "a.npy")
    assert "pickled" in read(written(np.savez, labels=objects, x=VECTORS), "a.npz").notes[0]
    assert not marker.path.exists()


@pytest.mark.parametrize(
    ("name", "module"),
    [
        ("table.xlsx", "openpyxl"),
        ("table.parquet", "pyarrow.parquet"),
        ("arrays.h5", "h5py"),
        ("rows.safetensors", "safetensors"),
    ],
)
def test_a_missing_extra_is_named_with_its_install_command(read, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=f"pip install {module.partition('.')[0]}$"):
        read(SAMPLES[name], name)


def test_what_is_not_a_file(tmp_path):
    with pytest.raises(ValueError, match=r"'citys' is neither a file nor a bundled set \(cities, "):
        cosviz.load("citys")
    with pytest.raises(ValueError, match="folder"):
        cosviz.load(tmp_path)
