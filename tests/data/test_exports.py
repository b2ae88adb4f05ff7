"""Exports from APIs, databases and data frames give the vectors that went in, or a refusal that helps."""

import csv
import io
import json
import struct
import warnings

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import safetensors.numpy

from cosviz import ReadingWarning
from cosviz.data.loading import attempt
from tests.data.samples import dense, hdf5, in_base64, matlab, sparse_text, written

pytestmark = pytest.mark.filterwarnings(
    "ignore::cosviz.ReadingWarning"
)  # test_close_calls.py says which warn

NAMES = ["oak", "elm", "ash", "fir", "yew", "box", "bay"]
MATRIX = np.random.default_rng(3).normal(size=(7, 10)).astype("f4").astype("f8")
MATRIX[[0, 2, 5], [3, 0, 8]] = 0
VECTORS = MATRIX.tolist()
PAIRS = list(zip(NAMES, VECTORS, strict=True))
FRAME = pd.DataFrame(MATRIX, index=NAMES)
YEARS = [1999, 2004, 2004, 1987, 2011, 2020, 1950]
FEATURES = pd.DataFrame(
    {
        "height": [1.8, 1.6, 1.7, 1.9, 1.5, 1.7, 1.6],
        "weight": [80.5, 55, 70, 91, 48, 66, 59],
        "age": [31, 25, 47, 52, 19, 33, 28],
    }
)


def lines(record):
    return "".join(json.dumps(record(name, vector)) + "\n" for name, vector in PAIRS)


def cells(form, **keywords):
    frame = pd.DataFrame({"name": NAMES, "year": YEARS, "cell": [form(vector) for vector in VECTORS]})
    return frame.to_csv(index=False, **keywords)


def joined(first, between):
    return "".join(f"{name}{first}{between.join(map(str, vector))}\n" for name, vector in PAIRS)


def beside(pattern, **columns):
    run = pd.DataFrame(MATRIX, columns=[pattern.format(column) for column in range(10)])
    return pd.concat([pd.DataFrame({"name": NAMES, **columns}), run], axis=1)


def parquet(column):
    file = io.BytesIO()
    pq.write_table(
        pa.table({"year": YEARS, "meta": [{"name": name} for name in NAMES], "cell": column}), file
    )
    return file.getvalue()


def entries(vector):
    return {"indices": np.flatnonzero(vector).tolist(), "values": [value for value in vector if value]}


def packed(vector, dtype="<f4"):
    return np.asarray(vector, dtype).tobytes()


def exactly(frame, orient):
    """As `to_json`, which would round."""
    return json.dumps(frame.to_dict(orient))


SAME = {
    "batch": lines(
        lambda name, v: {
            "id": f"request-{name[::-1]}",
            "custom_id": name,
            "response": {
                "status_code": 200,
                "body": {"data": [{"index": 0, "embedding": v}], "usage": {"n": 4}},
            },
        }
    ),
    "a response with several": "".join(
        json.dumps({"status": 200, "texts": NAMES[part], "embeddings": {"float": VECTORS[part]}}) + "\n"
        for part in (slice(3), slice(3, 4), slice(4, 7))
    ),
    "a query's result": json.dumps({"ids": [NAMES], "distances": [VECTORS[0][:7]], "embeddings": [VECTORS]}),
    "deep": json.dumps({"a": {"b": [{"c": {"Tree": [{"name": n, "_x": {"vector": v}} for n, v in PAIRS]}}]}}),
    "chunks": json.dumps(
        [{"pages": 3, "chunks": [{"text": n, "v": v} for n, v in part]} for part in (PAIRS[:4], PAIRS[4:])]
    ),
    "records by id": json.dumps({"usage": 1, "vectors": {name: {"values": v, "n": 2} for name, v in PAIRS}}),
    "mapping among details": json.dumps({"model": "m", **dict(PAIRS)}),
    "a mapping a line": lines(lambda name, v: {name: v}),
    "tuples": json.dumps([[name, v, {"year": 1}] for name, v in PAIRS]),
    "actions between": "".join(
        json.dumps({"index": {"_index": f"part {row}"}}) + "\n" + json.dumps({"tree": name, "v": v}) + "\n"
        for row, (name, v) in enumerate(PAIRS)
    ),
    "boxes and tokens": lines(
        lambda n, v: {
            "name": n,
            "box": [1, 2, 3, 4],
            "ids": [*range(ord(n[0]))],
            "v": v,
            "edges": [[1, 2], [3, 4]],
        }
    ),
    "typed numbers": lines(lambda n, v: {"name": {"S": n}, "v": {"L": [{"N": str(x)} for x in v]}}),
    "an unused sparse field": lines(lambda n, v: {"name": n, "v": v, "sparse_vector": None}),
    "typed array": lines(lambda n, v: {"name": n, "score": 0.5, "v": dict(enumerate(v))}),
    "typed array, sorted": lines(lambda n, v: {"name": n, "v": dict(reversed(list(enumerate(v))))}),
    "flat tensor": json.dumps({"names": NAMES, "output": {"dims": [7, 10], "data": MATRIX.ravel().tolist()}}),
    "buffer": lines(lambda n, v: {"name": n, "v": {"type": "Buffer", "data": list(packed(v))}}),
    "base64": lines(lambda n, v: {"name": n, "count": 3, "v": in_base64(v)}),
    "base64 of float64": lines(lambda n, v: {"name": n, "v": {"$binary": {"base64": in_base64(v, "<f8")}}}),
    "a list of base64": json.dumps({"texts": NAMES, "data": [in_base64(v) for v in VECTORS]}),
    "indices and values": lines(lambda n, v: {"id": n, "size": 10, **entries(v)}),
    "entries by index": lines(lambda n, v: {"id": n, "v": {i: x for i, x in enumerate(v) if x}}),
    "pgvector": cells(sparse_text),
    "spark's text": cells(lambda v: "(10,{indices},{values})".format(**entries(v))),
    "bytea": cells(lambda v: "\\x" + packed(v).hex()),
    "printed bytes": cells(lambda v: str(packed(v))),
    "json in a cell": cells(lambda v: json.dumps({"status": 200, "data": [{"embedding": v}]})),
    "a batch of one in a cell": cells(lambda v: str([v])),
    "bars": cells(lambda v: "|".join(map(str, v)), sep=";"),
    **{
        f"{a!r} then {b!r}": joined(a, b)
        for a, b in [", ", "; ", "| ", ";|", ",|", ",;", ";,", "\t,", " ,", (", ", " ")]
    },
    **{f"{a!r} then {b!r}": joined(a, b) for a, b in [": ", " \t", "=,", (": ", ", "), (" ", ", ")]},
    "a request and its response": "".join(
        json.dumps([{"model": "m", "input": name}, {"model": "m", "data": [{"embedding": v}], "n": 1}]) + "\n"
        for name, v in PAIRS
    ),
    "r's quotes": "".join(f'"{name}" {" ".join(map(str, v))}\n' for name, v in PAIRS),
    "psql": " name | v\n------+---\n" + joined(" | [", ",").replace("\n", "]\n") + "(7 rows)\n\n",
    "markdown": "| name | v |\n|:---|---|\n" + "".join(f"| {name} | {v} |\n" for name, v in PAIRS),
    "copy": "".join(f"{name}\t\\N\t{v}\n" for name, v in PAIRS) + "\\.\n",
    **{
        f"years beside {pattern}": beside(pattern, year=YEARS, price=np.sqrt(YEARS)).to_csv(index=False)
        for pattern in ("emb_{}", "{}", "V{}", "f{:03}", "bert{}", "embedding[{}]")
    },
    "a class beside a run": beside("x{}").assign(digit=[0.0, 1, 1, 0, 2, 2, 1]).to_csv(index=False),
    "a box beside a run": beside("emb_{}", box="[1, 2, 3, 4]", place="52.5, 13.4").to_csv(index=False),
    "a run in records": "\n".join(map(json.dumps, beside("dim_{}", year=YEARS).to_dict("records"))),
    "a run in parquet": written(beside("e{}", year=YEARS).to_parquet),
    **{f"frame by {orient}": exactly(FRAME, orient) for orient in ("dict", "index", "split")},
    **{f"named frame by {orient}": exactly(FRAME.add_prefix("d"), orient) for orient in ("dict", "index")},
    "a column of vectors": exactly(pd.DataFrame({"embedding": VECTORS, "year": YEARS}, NAMES), "dict"),
    "a frame with sorted keys": json.dumps(FRAME[FRAME.columns[::-1]].to_dict()),
    "a frame of numbers as text": exactly(FRAME.map(str), "dict"),
    "the same vector twice": lines(lambda n, v: {"text": n, "embedding": v, "embeddings": {"float": v}}),
    "floats beside their int8": lines(
        lambda n, v: {"text": n, "embeddings": {"int8": [round(30 * x) for x in v], "float": v}}
    ),
    "rows as lists": json.dumps({"columns": 2, "data": [{"row": [n, v], "meta": [None]} for n, v in PAIRS]}),
    "a sheet as lists": json.dumps({"values": [["name", *"abcdefghij"], *([n, *v] for n, v in PAIRS)]}),
    "a run beside a place": json.dumps({"at": [52.5, 13.4], "hits": beside("V{}").to_dict("records")}),
    **{
        f"printed as {form}": cells(lambda v, form=form: form.format(str(v)[1:-1]))
        for form in ("c({})", "WrappedArray({})", "Float32[{}]", "tf.Tensor([{}], shape=(10,), dtype=f32)")
    },
    "bare hexadecimal": cells(lambda v: packed(v).hex().upper()),
    "two lists without quotes": "".join(f"{name}\t[52.5, 13.4]\t{v}\n" for name, v in PAIRS),
    "a batch of one without quotes": "name,v\n" + "".join(f"{name},{[v]}\n" for name, v in PAIRS),
    "fractions in a text": beside("V{}", says="a b, of 0.25").to_csv(index=False, sep="|"),
    "duckdb": "┌──┬─┐\n│ name │ v │\n│ varchar │ float[10] │\n├──┼─┤\n"
    + "".join(f"│ {name} │ {v} │\n" for name, v in PAIRS)
    + "└──┴─┘\n",
    "a total without a label": pd.concat([FRAME, FRAME.sum().to_frame("").T]).to_csv(),
    "a map": parquet(pa.array([list(enumerate(v)) for v in VECTORS], pa.map_(pa.int32(), pa.float64()))),
    "tensor type": parquet(pa.FixedShapeTensorArray.from_numpy_ndarray(MATRIX.reshape(7, 2, 5))),
    "batches of one": parquet([[v] for v in VECTORS]),
    "binary": parquet([packed(v) for v in VECTORS]),
    "struct": parquet([{"model": "m", "data": [{"embedding": v}]} for v in VECTORS]),
    "spark": parquet(
        [
            {"type": 0, "size": 10, **entries(v)}
            if 0 in v
            else {"type": 1, "size": None, "indices": None, "values": v}
            for v in VECTORS
        ]
    ),
    "ann-benchmarks": hdf5(
        {"train": MATRIX, "test": MATRIX[:2], "neighbors": np.eye(2, dtype=int), "ids": NAMES}
    ),
    "named array": written(np.savez, tsne=MATRIX[:, :2], embeddings=MATRIX, names=NAMES),
    "matlab's characters": matlab({"X": MATRIX, "names": NAMES, "y": np.arange(7.0)}),
}


@pytest.mark.parametrize("kind", SAME)
def test_the_vectors_that_went_in(read, tmp_path, kind):
    data = read(SAME[kind], "export")
    plan, again = attempt(tmp_path / "export", **data.options)
    for found in (data, again):
        assert (found.labels, dense(found).tolist()) == (NAMES, VECTORS)
    assert (plan.warning, {decision.origin for decision in plan.decisions}) == ("", {"given"})


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("batch", ["'response.status_code'", "'response.body.usage.n'", "'id'"]),
        ("years beside emb_{}", ["'year' and 'price': the vector is columns 'emb_0' to 'emb_9'"]),
        ("mapping among details", ["'model'"]),
        ("actions between", ["Skipped records"]),
        ("base64 of float64", ["as float64"]),
        ("ann-benchmarks", ["'neighbors' and 'test'"]),
    ],
)
def test_all_that_is_left_out_is_named(read, kind, words):
    notes = " ".join(read(SAME[kind], "export").notes)
    assert [word for word in words if word not in notes] == []


def test_sparse_vectors_stay_sparse_and_keep_their_size(read):
    data = read('v\n"{2:0.5}/30000"\n\\N\n"{}/30000"\n"{1:1,9:2}/30000"\n')
    assert (data.vectors.format, data.vectors.shape) == ("csr", (4, 30000))
    assert data.vectors[[0, 3], :2].toarray().tolist() == [[0, 0.5], [1, 0]]
    assert ["only zeros: 2," in data.notes[0], "infinite value: 1," in data.notes[1]] == [True, True]


TWO_RUNS = pd.concat([beside("image_emb_{}"), -beside("text_emb_{}").iloc[:, 1:]], axis=1).to_csv(index=False)
FLOATS = pa.list_(pa.float32())
REFUSED = {
    "null": (
        lines(lambda n, v: {"name": n, "a": 1.5, "b": 2, "vector": None}),
        "'vector' is empty in every row",
    ),
    "empty lists": (lines(lambda n, v: {"id": n, "values": [], "place": [52.5, 13.4]}), "'values' is empty"),
    "null beside lists": (
        json.dumps({"ids": NAMES, "embeddings": None, "more": [{"a": 1.5, "b": 2}] * 7}),
        "'embeddings'",
    ),
    "null in parquet": (written(FEATURES.assign(embedding=None).to_parquet), "'embedding' is empty"),
    "null under a longer name": (FEATURES.assign(embedding_v2=None).to_csv(), "'embedding_v2' .* is empty"),
    "a null run": (
        FEATURES.join(pd.DataFrame(columns=range(9)).add_prefix("clip")).to_csv(),
        "'clip0' .* empty",
    ),
    "null by its type": (
        written(lambda file: pq.write_table(pa.table({**FEATURES, "clip": pa.nulls(7, FLOATS)}), file)),
        "'clip' .* is empty",
    ),
    "a late key": (
        '{"a": 1.5, "b": 2}\n' * 200 + json.dumps({"a": 1.5, "b": 2, "clip": VECTORS[0]}),
        "line 201 is the first with 'clip'",
    ),
    "only times": (
        lines(lambda n, v: {"id": n, "creationTimeUnix": ord(n[0]), "lastUpdateTimeUnix": ord(n[1])}),
        "without its vectors",
    ),
    "no such key": (lines(lambda n, v: {"id": n, "payload": {"a": 1.5, "b": 2}}), "without its vectors"),
    "only a count": (lines(lambda n, v: {"text": n, "length": ord(n[0])}), "one number is no vector"),
    "only a status": (lines(lambda n, v: {"id": n, "status": 200 + (n == "elm")}), "without its vectors"),
    "only a constant": (lines(lambda n, v: {"id": n, "size": 10}), "without its vectors"),
    "a number beside a short unknown form": (cells(lambda v: f"<{v[1]} and {v[2]}>"), "one number is no"),
    "float16": (
        lines(lambda n, v: {"a": 0.5, "b": 1, "embedding": in_base64(v, "<f2")}),
        "'embedding'.*float32",
    ),
    "bfloat16": (
        lines(
            lambda n, v: {"a": 0.5, "b": 1, "embedding": in_base64(np.float32(v).view("<u2")[1::2], "<u2")}
        ),
        "'embedding'.*float32",
    ),
    "an object's name": (FEATURES.assign(embedding="[object Object]").to_csv(), "'embedding'.*not a number"),
    "one for each token": (lines(lambda n, v: {"text": n, "embedding": [v, v]}), "holds 2 lists"),
    "printed frame": (str(pd.DataFrame(np.full((4, 40), 0.5))), r"shortened with '\.\.\.'"),
    "an unknown form": (
        FEATURES.assign(cell=[f"<Signal of {' and '.join(map(str, v))}>" for v in VECTORS]).to_csv(),
        "'cell' seems to hold the vectors",
    ),
    "unknown bytes": (
        written(FEATURES.assign(cell=[written(np.save, v) for v in MATRIX]).to_parquet),
        "'cell' seems to hold the vectors",
    ),
    "torn ends": (
        "".join(f"INSERT INTO t VALUES ('{n}', '[{','.join(map(str, v))}]');\n" for n, v in PAIRS),
        "seems to include a value of the vector",
    ),
    "a word within a run": (beside("emb_{}").assign(emb_9="error").to_csv(), "'emb_9' seems to belong"),
    "hits without vectors": (
        lines(lambda n, v: {"_id": n, "_score": v[1], "year": 1}),
        "without its vectors",
    ),
    "only a box": (lines(lambda n, v: {"name": n, "bbox": v[:4]}), "without its vectors"),
    "end to end": (json.dumps({"cols": 10, "data": MATRIX.ravel().tolist()}), "many vectors end to end"),
    "Fortran's exponents": ("0.125D+00 0.375D-01\n" * 3, "no rows of numbers"),
    "a table beside sparse parts": (
        hdf5({"X/data": MATRIX.ravel(), "umap": MATRIX[:, :2]}),
        "'umap', is smaller",
    ),
    "a table beside a struct": (matlab({"all": {"X": MATRIX}, "box": np.eye(2)}), "'box', is smaller"),
    "index outside": ('v\n"{3:1}/2"\n', "line 2, .*outside its size"),
    "short fbin": (struct.pack("<2I", 7, 11) + packed(MATRIX), "promises 7 × 11"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_without_vectors_nothing_else_is_taken_for_them(read, kind):
    content, message = REFUSED[kind]
    with pytest.raises(ValueError, match=message):
        read(content, "a.fbin" if "fbin" in kind else "export")


SETTLED = {
    "two runs": (TWO_RUNS, {"vector_columns": "image_emb_0..image_emb_9"}),
    "two runs, by pattern": (TWO_RUNS, {"vector_columns": "image_*"}),
    "named vectors": (
        lines(lambda n, v: {"id": n, "vector": {"image": v[:4], "text": v}}),
        {"vector_columns": "vector.text"},
    ),
    "times without a header": (
        beside("{}", seen=[1.7e9 + 0.5 * year for year in YEARS]).to_csv(index=False, header=False),
        {"vector_columns": "3..12"},
    ),
    "a class without a header": (
        FRAME.assign(y=[0.0, 1, 1, 0, 2, 2, 1]).to_csv(header=False),
        {"vector_columns": range(2, 12)},
    ),
    "words both ways": (
        exactly(FRAME.set_axis([f"{c}ing" for c in "abcdefghij"], axis=1), "dict"),
        {"orient": "columns"},
    ),
    "an id in each list": (
        json.dumps([[900 - 7 * row**2, *v] for row, v in enumerate(VECTORS)]),
        {"ignore_columns": "1"},
    ),
    "an array for each label": (written(np.savez, **dict(PAIRS)), {"orient": "index"}),
    "an array for each feature": (written(np.savez, *MATRIX.T), {"orient": "columns"}),
    "labels that fit the columns": (matlab({"X": MATRIX.T, "y": np.arange(7.0)}), {"orient": "columns"}),
    "a projection with the better name": (
        lines(lambda n, v: {"embedding_2d": v[:2], "clip": v * 4, "short": v}),
        {"vector_columns": "short"},
    ),
    "two arrays": (hdf5({"a/x": MATRIX, "a/y": -MATRIX}), {"part": "a/x"}),
}


@pytest.mark.parametrize("kind", SETTLED)
def test_a_conflict_is_said_with_the_option_that_settles_it(read, kind):
    content, options = SETTLED[kind]
    with warnings.catch_warnings(action="error"):
        with pytest.raises((ValueError, ReadingWarning), match=f"option {next(iter(options))}"):
            read(content, "export")
        assert read(content, "export", **options).vectors.tolist() == VECTORS


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (
            "a,b\n1.5,2\n2.5,1\n3.5,1,7\n",
            "line 4.* as csv: correct the line, or see the options delimiter and",
        ),
        ("a 1.5 2\nb 2.5 1\nc 3.5\n", "line 3.* as glove: correct the line, or see the option format"),
    ],
)
def test_a_line_that_does_not_fit_comes_with_an_option(read, content, advice):
    with pytest.raises(ValueError, match=advice):
        read(content, "export")


def test_an_option_names_the_path(read):
    document = json.dumps(
        {"docs": [{"embedding": v} for v in VECTORS], "asked": {"all": [{"v": [1.5, 2]}] * 2}}
    )
    assert read(document, "a.json").vectors.tolist() == VECTORS
    for option in ({"part": "asked.all"}, {"vector_columns": "asked.all.v"}):
        assert read(document, "a.json", **option).vectors.tolist() == [[1.5, 2]] * 2


COUNTS_OF_SEVEN = np.random.default_rng(1).integers(1, 9, (7, 3))
PLAIN = {
    "flags for years": FEATURES.assign(d00=np.arange(7) % 2, d01=np.arange(7) // 5, d02=np.arange(7) // 6),
    "formants": pd.DataFrame(500 + 100 * MATRIX[:, :4])
    .round(1)
    .add_prefix("f")
    .assign(duration=np.sqrt(YEARS) / 99),
    "features": FEATURES,
    "some are numbered": FEATURES.assign(s1=np.sqrt(YEARS), s2=0.5, s3=190.5, s4=4.25),
    "answers": FEATURES.assign(**{f"q{n}": np.arange(7) * n % 5 for n in range(1, 11)}),
    "landmarks": pd.DataFrame(MATRIX, columns=[f"{axis}{n}" for n in range(5) for axis in "xy"]),
    "a regression": FRAME.iloc[:, :6].set_axis(["x1", "x2", "x3", "x4", "x5", "y"], axis=1),
    "a year beside returns": FRAME.set_axis([f"{c}_gain" for c in "abcdefghij"], axis=1).assign(year=YEARS),
    "numbered steps of unlike size": pd.DataFrame(np.tile(np.abs(MATRIX) * 10.0 ** np.arange(10), 4))
    .add_prefix("step")
    .assign(height=1.5),
    "marks": (60 + 10 * FRAME).round(1).add_prefix("homework").assign(midterm=np.sqrt(YEARS), final=55.5),
    "measures": FEATURES.assign(dim1=0.5, dim2=1.5, dim3=np.sqrt(YEARS)),
}


@pytest.mark.parametrize("kind", PLAIN)
@pytest.mark.parametrize("orient", [None, "records", "dict", "index"])
@pytest.mark.parametrize("index", [range(7), NAMES], ids=["numbered", "labelled"])
def test_plain_features_are_read_whole(read, kind, orient, index):
    frame = PLAIN[kind].set_axis(index)
    data = read(exactly(frame, orient) if orient else frame.to_csv(), "table")
    assert data.vectors.tolist() == frame.to_numpy().tolist()
    assert data.labels == NAMES or index != NAMES or orient == "records"


@pytest.mark.parametrize(("prefix", "least", "most"), [("sift_", 0, 200), ("q", -128, 127), ("fp_", 0, 2)])
def test_a_long_run_of_whole_numbers_is_the_vector(read, prefix, least, most):
    run = pd.DataFrame(np.random.default_rng(0).integers(least, most, (7, 32))).add_prefix(prefix)
    assert read(run.assign(year=YEARS, price=9.5).to_csv(), "a.csv").vectors.tolist() == run.values.tolist()


@pytest.mark.parametrize("form", ["Sample {}", "Python 3.{}", "10{0}|{0}", "arXiv 2301.1003{}", "a {}, b"])
@pytest.mark.parametrize("mark", ",\t; ")
@pytest.mark.parametrize("repeats", [1, 25])
def test_a_number_in_a_label_is_no_value(read, form, mark, repeats):
    frame = pd.DataFrame(np.tile(MATRIX, repeats), [form.format(row) for row in range(7)])
    quoting = csv.QUOTE_NONNUMERIC if mark == " " else csv.QUOTE_MINIMAL
    data = read(frame.to_csv(header=False, sep=mark, quoting=quoting), "export")
    assert (data.labels, data.vectors.tolist()) == (list(frame.index), frame.values.tolist())


@pytest.mark.parametrize(("first", "between"), [";|", ", ", "\t,", " ,", "|,", ": ", (": ", ", "), " \t"])
@pytest.mark.parametrize("labels", [NAMES, [str(7 + row**2) for row in range(7)]], ids=["words", "ids"])
@pytest.mark.parametrize("matrix", [np.tile(MATRIX, 40), MATRIX[:, :4].round(2)], ids=["long", "short"])
def test_two_separators_at_any_width(read, first, between, labels, matrix):
    rows = zip(labels, matrix.tolist(), strict=True)
    data = read("".join(f"{label}{first}{between.join(map(str, row))}\n" for label, row in rows), "export")
    assert (data.labels, data.vectors.tolist()) == (labels, matrix.tolist())


@pytest.mark.parametrize("mark", [",", "\t", ";", ", "])
def test_a_number_that_tells_labels_apart_stays_in_them(read, mark):
    matrix, labels = np.abs(MATRIX).round(2).tolist(), [f"dose {row / 4}" for row in range(1, 8)]
    rows = zip(labels, matrix, strict=True)
    data = read("".join(mark.join(map(str, [label, *row])) + "\n" for label, row in rows), "export")
    assert (data.labels, data.vectors.tolist()) == (labels, matrix)


def test_a_comma_before_a_space_is_no_decimal_mark(read):
    data = read("Sample 1, 30, 4, 7\nSample 2, 5, 61, 0\n", "export")
    assert (data.labels, data.vectors.tolist()) == (["Sample 1", "Sample 2"], [[30, 4, 7], [5, 61, 0]])


@pytest.mark.parametrize(
    "form",
    [
        "2024-01-01 1{}:00",
        "2024-01-01 10:00:1{}.125",
        "{0}.pdf:{0}",
        "user:{}",
        "Apollo{0} 1{0}",
        "lr=0.00{}",
    ],
)
@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize(
    "matrix", [MATRIX, np.abs(MATRIX).round(1), COUNTS_OF_SEVEN], ids=["long", "short", "whole"]
)
def test_times_and_numbered_names_stay_whole(read, form, mark, matrix):
    frame = pd.DataFrame(matrix, [form.format(row) for row in range(7)])
    data = read(frame.to_csv(header=False, sep=mark), "export")
    assert (data.labels, data.vectors.tolist()) == (list(frame.index), matrix.tolist())


def test_families_of_features_are_read_whole(read):
    frame = (
        pd.DataFrame(np.tile(MATRIX, 4))
        .add_prefix("hog_")
        .join(FRAME.reset_index(drop=True).add_prefix("lbp_"))
    )
    assert read(frame.to_csv(), "a.csv").vectors.tolist() == frame.values.tolist()
    with pytest.raises(ValueError, match="could be columns 'hog_0'"):
        read(frame.assign(year=YEARS).to_csv(), "a.csv")


@pytest.mark.parametrize("names", ["dim0 dim1 dim2", "x0 x1 x2", "V1 V2 V3"])
def test_a_short_run_is_not_swamped(read, names):
    frame = pd.DataFrame(MATRIX[:, :3], columns=names.split())
    assert read(frame.assign(year=YEARS).to_csv(), "a.csv").vectors.tolist() == frame.values.tolist()


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("".join(f"00{row},{str(v)[1:-1]}\n" for row, v in enumerate(VECTORS)), "000 001"),
        (
            "".join(f"{7 + row}\t{['ok', chr(92) + 'N'][row % 2]}\t{v}\n" for row, v in enumerate(VECTORS)),
            "7 8",
        ),
        (lines(lambda n, v: {"id": f"req-{n}", "custom_id": str(NAMES.index(n)), "embedding": v}), "0 1"),
        (beside("e{}", label=[0.0, 1, 0, 1, 0, 1, 0]).assign(name=range(7, 14)).to_csv(index=False), "7 8"),
    ],
    ids=["padded", "beside a constant", "the caller's own", "beside a class"],
)
def test_numbers_label_the_rows(read, content, labels):
    data = read(content, "export")
    assert (data.labels[:2], data.vectors.tolist()) == (labels.split(), VECTORS)


def test_a_few_whole_numbers_under_the_name_of_a_vector(read):
    assert read("id,vector\n1,48 99 31\n2,57 0 100\n").vectors.tolist() == [[48, 99, 31], [57, 0, 100]]


def test_ids_with_a_point_are_labels(read):
    data = read(lines(lambda n, v: {"id": f"2301.10{NAMES.index(n)}70", "embedding": v}), "a.jsonl")
    assert data.labels == [f"2301.10{row}70" for row in range(7)]


@pytest.mark.parametrize("name", [None, "item_id", "year"])
def test_a_range_of_ids_labels_the_rows_of_parquet(read, name):
    data = read(written(FEATURES.set_axis(pd.RangeIndex(100, 114, 2, name=name)).to_parquet), "a.parquet")
    assert data.labels == list(map(str, range(100, 114, 2)))
    assert data.vectors.tolist() == FEATURES.values.tolist()


def test_the_lags_of_a_feature_are_no_run(read):
    frame = FRAME.add_prefix("rain_").assign(rain=MATRIX[::-1, 1])
    assert read(frame.to_csv(index=False), "a.csv").vectors.tolist() == frame.values.tolist()


@pytest.mark.parametrize("orient", ["dict", "index"])
def test_a_few_features_of_like_size_are_never_turned(read, orient):
    frame = pd.DataFrame(
        {"plumage": [7, 13, 14, 6, 14, 15, 4, 8, 7], "mood": [3.5, 10, 11, 5, 15, 15, 7, 10, 4]}
    )
    assert read(exactly(frame, orient), "a.json").vectors.tolist() == frame.values.tolist()


COUNTS = np.random.default_rng(5).integers(5, 30, (24, 3))
ALIKE = pd.DataFrame(COUNTS, columns=["wrens", "tits", "jays"])


@pytest.mark.parametrize("frame", [ALIKE, ALIKE / 4, ALIKE[:16] % 2], ids=["counts", "measures", "flags"])
def test_long_lists_of_plain_values_may_be_columns(read, frame):
    with pytest.warns(ReadingWarning, match="option orient"):
        read(exactly(frame, "list"), "a.json")
    assert read(exactly(frame, "list"), "a.json", orient="columns").vectors.tolist() == frame.values.tolist()


@pytest.mark.parametrize(
    ("keys", "matrix"),
    [
        (NAMES[:3], COUNTS.T - 17),
        (NAMES[:3], COUNTS.T / 100),
        (NAMES[:3], np.sqrt(COUNTS.T)),
        (NAMES[:3], np.maximum(COUNTS.T - 17, 0)),
        (NAMES[:3], COUNTS.T[:, :7]),
        (["doc1", "doc2", "doc3"], COUNTS.T),
        (["oak.jpg", "elm.jpg", "ash.jpg"], COUNTS.T),
        ([f"{name}{end}" for name in NAMES for end in ("", "s", "en")], np.resize(COUNTS, (21, 50))),
    ],
    ids=[
        "signed",
        "fractions of 1",
        "many digits",
        "sparse",
        "short",
        "numbered things",
        "files",
        "many keys",
    ],
)
def test_a_mapping_from_label_to_vector_needs_no_option(read, keys, matrix):
    data = read(json.dumps(dict(zip(keys, matrix.tolist(), strict=True))), "a.json")
    assert (data.labels, data.vectors.tolist()) == (keys, matrix.tolist())


@pytest.mark.parametrize("orient", ["dict", "index"])
def test_a_few_numbered_classes_do_not_pass_for_dimensions(read, orient):
    with pytest.warns(ReadingWarning, match="option orient"):
        read(exactly(ALIKE[:4].set_axis(["C1", "C2", "C3", "C4"]), orient), "a.json")


WIDER = ALIKE.assign(owls=COUNTS[::-1, 0], rooks=COUNTS[::-1, 1])
TOLD_APART = {
    "a sorted column": WIDER.assign(owls=np.sort(WIDER.owls)),
    "a missing value": WIDER.assign(owls=WIDER.owls.mask(WIDER.index == 3)),
    "a series": (WIDER + 4 * np.arange(5)).set_axis([f"t{hour}" for hour in range(5)], axis=1),
    "symmetric": pd.DataFrame(COUNTS.T @ COUNTS, NAMES[:3], NAMES[3:6]),
}


@pytest.mark.parametrize("kind", TOLD_APART)
@pytest.mark.parametrize("orient", ["dict", "index"])
def test_values_show_which_way_round_a_table_is(read, kind, orient):
    frame = TOLD_APART[kind]
    assert np.array_equal(read(exactly(frame, orient), "a.json").vectors, frame, equal_nan=True)


RANDOM = np.random.default_rng(8)
WOODS = [f"{letter}wood" for letter in "abcdefghijklmnopqrstuvwx"]
SIZES = np.exp(RANDOM.normal(size=(24, 1)) * 2) * [1, 1.3] + RANDOM.random((24, 2))
NEVER_TURNED = {
    "many short vectors": pd.DataFrame(RANDOM.normal(size=(24, 4)), WOODS),
    "a few long positive vectors": pd.DataFrame(RANDOM.random((2, 50)), NAMES[:2]),
    "a few long proportions": pd.DataFrame(RANDOM.random((40, 3)), columns=NAMES[:3]),
    "two like measures": ALIKE.iloc[:13, :2] + 0.5,
    "two sizes of things": pd.DataFrame(SIZES.round(2), WOODS, ["body", "brain"]),
}


@pytest.mark.parametrize("kind", NEVER_TURNED)
@pytest.mark.parametrize("orient", ["dict", "index"])
def test_a_frame_is_read_the_right_way_round_or_warns(read, kind, orient):
    frame = NEVER_TURNED[kind]
    data = read(exactly(frame, orient), "a.json")
    if data.vectors.tolist() != frame.values.tolist():
        (doubt,) = data._plan.doubts
        data = read(exactly(frame, orient), "a.json", orient=doubt.alternatives[0].value)
    assert data.vectors.tolist() == frame.values.tolist()


TOWNS = [f"{name.title()}ton, {country}" for name, country in zip(NAMES, ["ID", "US"] * 4, strict=False)]
LONG = RANDOM.normal(size=(7, 384))
EITHER_WAY = {
    "letters": pd.DataFrame(RANDOM.normal(size=(100, 4)), columns=list("ABCD")),
    "long named columns": pd.DataFrame(RANDOM.normal(size=(500, 5)), columns=NAMES[:5]),
    "ratings of like size": pd.DataFrame(RANDOM.integers(40, 90, (30, 7)), columns=NAMES),
    "a model's width": pd.DataFrame(LONG, NAMES),
    "ids beside a model's width": pd.DataFrame(LONG, [311 + 7 * row**2 for row in range(7)]),
    "unit vectors without labels": pd.DataFrame(LONG / np.linalg.norm(LONG, axis=1, keepdims=True)),
    "towns": FRAME.set_axis(TOWNS),
    "pixels": pd.DataFrame(RANDOM.integers(0, 256, (7, 784)) * (RANDOM.random((7, 784)) < 0.5), NAMES),
}


@pytest.mark.parametrize("kind", EITHER_WAY)
@pytest.mark.parametrize("orient", ["dict", "index"])
def test_a_frame_is_read_either_way_round_without_an_option(read, kind, orient):
    frame = EITHER_WAY[kind]
    assert read(exactly(frame, orient), "a.json").vectors.tolist() == frame.values.tolist()


def test_lists_that_differ_as_features_do_are_columns(read):
    assert read(exactly(FEATURES, "list"), "a.json").vectors.tolist() == FEATURES.values.tolist()


@pytest.mark.parametrize("keys", [TOWNS, [f"tree{row}" for row in range(7)], ["time", "year", *NAMES[2:]]])
def test_no_label_turns_a_mapping_into_columns(read, keys):
    data = read(json.dumps(dict(zip(keys, VECTORS, strict=True))), "a.json")
    assert (data.labels, data.vectors.tolist()) == (keys, VECTORS)


@pytest.mark.parametrize("form", ["dict", "index", "split", "csv", "parquet"])
def test_an_index_with_fractions_is_no_dimension(read, form):
    frame = FEATURES.set_axis([1962.25 + quarter / 4 for quarter in range(7)])
    saved = {"csv": frame.to_csv(), "parquet": written(frame.to_parquet)}
    data = read(saved.get(form) or exactly(frame, form), "table")
    assert (data.labels[1], data.vectors.tolist()) == ("1962.5", frame.values.tolist())


def test_many_things_with_a_few_measures_are_rows(read):
    frame = ALIKE.set_axis(WOODS)
    assert read(exactly(frame, "index"), "a.json").vectors.tolist() == COUNTS.tolist()
    assert read(exactly(frame, "dict"), "a.json").vectors.tolist() == COUNTS.tolist()


@pytest.mark.parametrize(
    "content",
    [
        "name,height\noak,31\nelm,28\nash,35\n",
        "oak,31\nelm,28\nash,35\n",
        "name,planted,height\noak,1961-01-20,31\nelm,1963-11-22,28\nash,1969-01-20,35\n",
    ],
)
def test_one_plain_feature_is_read_with_a_note(read, content):
    data = read(content, "a.csv")
    assert (data.labels, data.vectors.tolist()) == (NAMES[:3], [[31], [28], [35]])
    assert "With one dimension, every similarity is 1 or −1." in data.notes


def test_row_numbers_alone_are_no_vector(read):
    with pytest.raises(ValueError, match="without its vectors"):
        read(pd.DataFrame({"a": NAMES, "b": NAMES}).to_csv(), "a.csv")


def test_rows_that_r_numbers_in_brackets_are_no_vectors(read):
    assert read('"","a","b"\n"[1,]",4.5,5\n"[2,]",3.5,6\n').vectors.tolist() == [[4.5, 5], [3.5, 6]]


def test_a_saved_index_keeps_its_place_before_a_later_id(read):
    assert read(",id,a,b\n1,1,0.5,1\n2,2,1.5,1\n3,2,2.5,4\n").labels == ["1", "2", "3"]


def test_a_lone_column_of_numbered_objects_is_not_turned(read):
    column = {row: dict(enumerate(vector)) for row, vector in enumerate(VECTORS)}
    assert read(json.dumps({"vector": column}), "a.json").vectors.tolist() == VECTORS
    with pytest.warns(ReadingWarning, match="option orient"):
        read(json.dumps({"output": column}), "a.json")


def test_keys_that_are_years_name_columns(read):
    frame = FEATURES.set_axis([1990, 2000, 2020], axis=1)
    assert read(exactly(frame, "records"), "a.json").vectors.tolist() == frame.values.tolist()


def test_scaled_features_are_not_taken_for_labels(read):
    scaled = pd.DataFrame(MATRIX.T - MATRIX.T.mean(axis=0), columns=NAMES)
    assert read(exactly(scaled, "dict"), "a.json").vectors.tolist() == scaled.values.tolist()


@pytest.mark.parametrize(
    ("record", "labels"),
    [
        (lambda row: {"object": "embedding"}, [f"row {row}" for row in range(7)]),
        (lambda row: {"object": "embedding", "id": 70 - row}, [str(70 - row) for row in range(7)]),
        (lambda row: {"split": "ab"[row % 2], "doc_id": row + 0.0}, [f"{row}.0" for row in range(7)]),
        (lambda row: {"id": f"x{row}", "meta": {"title": [NAMES[row]]}}, NAMES),
        (lambda row: {"movie": YEARS[0] - row}, [str(YEARS[0] - row) for row in range(7)]),
    ],
)
def test_labels_tell_the_rows_apart(read, record, labels):
    assert read(lines(lambda n, v: record(NAMES.index(n)) | {"embedding": v}), "a.jsonl").labels == labels


def test_rows_without_a_vector_keep_their_place_and_do_not_choose_the_labels(read):
    failed = "".join(
        json.dumps({"key": f"k{row}", "text": f"error {row}", "embedding": None}) + "\n" for row in range(190)
    )
    data = read(failed + lines(lambda name, v: {"key": name, "embedding": v}), "a.jsonl")
    assert (data.labels[190:], data.vectors[190:].tolist()) == (NAMES, VECTORS)
    late = read(2 * failed + lines(lambda name, v: {"embedding": v}), "a.jsonl").vectors
    assert (np.isnan(late[:380]).all(), late[380:].tolist()) == (True, VECTORS)


def test_a_number_that_ends_a_label_stays_there(read):
    data = read("".join(f"item {row},{','.join(map(str, v))}\n" for row, v in enumerate(VECTORS)))
    assert (data.labels[6], data.vectors.tolist()) == ("item 6", VECTORS)


def test_other_types_of_number(read):
    market = "%%MatrixMarket matrix coordinate unsigned-integer general\n1 2 1\n1 2 7\n"
    assert dense(read(market, "a.mtx")).tolist() == [[0, 7]]
    assert read(struct.pack("<2I2b", 1, 2, 5, -7), "a.i8bin").vectors.tolist() == [[5, -7]]
    halves = safetensors.numpy.save({"x": np.array([[0x3F80, 0xC020]], "<u2")}).replace(b'"U16",', b'"BF16",')
    halves = struct.pack("<Q", struct.unpack("<Q", halves[:8])[0] + 1) + halves[8:]
    assert read(halves, "a.safetensors").vectors.tolist() == [[1, -2.5]]


def test_matlab_keeps_its_rows_in_either_format(read):
    with h5py.File(content := io.BytesIO(), "w", userblock_size=512) as file:
        file.create_dataset("X", data=MATRIX.T).attrs["MATLAB_class"] = np.bytes_("double")
    newer = b"MATLAB 7.3 MAT-file".ljust(512) + content.getvalue()[512:]
    for saved in (newer, matlab({"X": MATRIX})):
        assert read(saved, "a.mat", limit=3).vectors.tolist() == VECTORS[:3]
        assert read(saved, "a.mat", orient="columns", limit=9).vectors.tolist() == MATRIX.T[:9].tolist()


def test_hdf5_reads_no_other_file(read, tmp_path):
    (tmp_path / "other.h5").write_bytes(hdf5({"x": MATRIX}))
    with h5py.File(content := io.BytesIO(), "w") as file:
        file["linked"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "x")
        file.create_dataset("raw", (4, 4), "u1", external=[(str(tmp_path / "other.h5"), 0, 16)])
    with pytest.raises(ValueError, match="holds no arrays"):
        read(content.getvalue(), "a.h5")
