"""One matrix in many layouts, among random metadata. The outcome is that matrix, or is said to be in doubt.

For a long run: COSVIZ_LAYOUT_ROUNDS=3000 pytest tests/data/test_layouts.py
"""

import json
import os
import random

import numpy as np
import pandas as pd
import pytest

from cosviz.data.loading import attempt
from tests.data.samples import as_bytes, dense, in_base64, sparse_text, written

ROUNDS = int(os.environ.get("COSVIZ_LAYOUT_ROUNDS", "40"))

NUMBERS = {
    "id": lambda rng, row: 100 + 3 * row,
    "year": lambda rng, row: rng.randint(1950, 2030),
    "n_tokens": lambda rng, row: rng.randint(1, 500),
    "status": lambda rng, row: 200,
    "price": lambda rng, row: round(rng.uniform(1, 900), 2),
    "score": lambda rng, row: rng.random(),
    "label": lambda rng, row: float(rng.randint(0, 2)),
    "start": lambda rng, row: 2.5 * row,
    "seen": lambda rng, row: 1.7e9 + rng.random(),
    "longitude": lambda rng, row: rng.uniform(-180, 180),
    "top1": lambda rng, row: rng.random(),
    "top2": lambda rng, row: rng.random(),
}
OTHERS = {
    "model": lambda rng, row: "small-3",
    "text": lambda rng, row: f"line {row}, of {rng.random():.2f}",
    "hash": lambda rng, row: rng.randbytes(16).hex(),
    "date": lambda rng, row: f"2021-09-{rng.randint(10, 29)} 12:30:{rng.randint(10, 59)}",
    "error": lambda rng, row: None,
    "flag": lambda rng, row: rng.random() < 0.5,
    "tags": lambda rng, row: ["a", "b", "c"][: rng.randint(0, 3)],
    "box": lambda rng, row: [rng.randint(0, 99) for _ in range(4)],
    "place": lambda rng, row: [rng.uniform(-90, 90), rng.uniform(-180, 180)],
    "input_ids": lambda rng, row: [rng.randint(0, 9999) for _ in range(rng.randint(2, 60))],
}
KEYS = ["embedding", "vector", "values", "features", "v", "output", "text_emb", "x"]
WRAPPERS = ["data", "result", "body", "items", "hits", "_source", "response"]
RUNS = ["emb_{}", "{}", "dim{}", "V{}", "f{}", "x_{}", "feature_{}", "bert.{}", "w{:03}"]
AS_TEXT = [
    str,
    in_base64,
    sparse_text,
    lambda v: in_base64(v, "<f8"),
    lambda v: str([v]),
    *(lambda v, mark=mark: mark.join(map(str, v)) for mark in " |;,"),
]
AS_VALUE = [
    *[list] * 5,
    lambda v: [v],
    lambda v: {"type": 0, "size": len(v), "indices": list(range(len(v))), "values": v},
    lambda v: {str(place): value for place, value in enumerate(v)},
]


def metadata(rng, size, kinds=NUMBERS | OTHERS):
    names = rng.sample(sorted(kinds), rng.randint(0, 5))
    return [{name: kinds[name](rng, row) for name in names} for row in range(size)]


def with_vectors(rng, matrix, forms):
    """Records with the vector in one field, or spread over a run, somewhere among the metadata."""
    key, form, run, spread = rng.choice(KEYS), rng.choice(forms), rng.choice(RUNS), rng.random() < 0.4
    place, records = rng.randint(0, 5), []
    for vector, details in zip(matrix.tolist(), metadata(rng, len(matrix)), strict=True):
        fields = [(run.format(i), x) for i, x in enumerate(vector)] if spread else [(key, form(vector))]
        records.append(dict([*list(details.items())[:place], *fields, *list(details.items())[place:]]))
    return records


def wrapped(rng, values):
    for key in rng.sample(WRAPPERS, rng.randint(0, 3)):
        in_list = rng.random() < 0.3
        around = metadata(rng, len(values))
        values = [
            {**more, key: [value] if in_list else value} for value, more in zip(values, around, strict=True)
        ]
    return values


def json_lines(rng, matrix):
    return "\n".join(map(json.dumps, wrapped(rng, with_vectors(rng, matrix, AS_VALUE + AS_TEXT))))


def json_document(rng, matrix):
    records, labels = (
        with_vectors(rng, matrix, AS_VALUE + AS_TEXT),
        [f"w{row}a" for row in range(len(matrix))],
    )
    bodies = [
        records,
        dict(zip(labels, records, strict=True)),
        dict(zip(labels, matrix.tolist(), strict=True)),
    ]
    if not any(name[:1] in "0bw" for name in records[0]):  # "0", "bert.0" and "w000" could be labels
        bodies.append({name: [record[name] for record in records] for name in records[0]})
    return json.dumps(wrapped(rng, [rng.choice(bodies)])[0])


def frame(rng, matrix, forms=AS_VALUE + AS_TEXT):
    index = [f"w{row}a" for row in range(len(matrix))] if rng.random() < 0.4 else None
    return pd.DataFrame(with_vectors(rng, matrix, forms), index)


def frame_as_json(rng, matrix):
    """With bare numbers on both sides, nothing in the file tells "index" from pandas' default."""
    table, orients = frame(rng, matrix), ["dict", "split", "records"]
    bare = all(str(key).isdecimal() for key in (*table.index, *table.columns))
    return json.dumps(table.to_dict(rng.choice(orients + ["index"] * (not bare))))


def csv(rng, matrix):
    return frame(rng, matrix, AS_TEXT).to_csv(sep=rng.choice(",;\t|"), index=rng.random() < 0.5)


def csv_without_header(rng, matrix):
    """Here nothing tells a score between 0 and 1 from a dimension, so the metadata is whole or large."""
    kinds = {name: NUMBERS[name] for name in ("id", "year", "n_tokens", "status", "label", "seen")}
    before, after = (pd.DataFrame(metadata(rng, len(matrix), kinds)).iloc[:, :2] for _ in range(2))
    cell = pd.Series(map(rng.choice(AS_TEXT), matrix.tolist()))
    parts = before, rng.choice([pd.DataFrame(matrix), cell]), after
    table = pd.concat([part for part in parts if not part.empty], axis=1)
    return table.to_csv(sep=rng.choice(",;\t|"), header=False, index=False)


def parquet(rng, matrix):
    return written(frame(rng, matrix).to_parquet)


def in_python(rng, matrix):
    return frame(rng, matrix).assign(source="a frame of numbers alone is taken whole")


@pytest.mark.parametrize(
    "layout", [json_lines, json_document, frame_as_json, csv, csv_without_header, parquet, in_python]
)
def test_that_matrix_or_a_doubt_and_the_options_repeat_it(tmp_path, layout):
    refusals = []
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        shape = rng.choice([5, 8, 12, 30]), rng.choice([8, 12, 32])
        matrix = (
            (np.random.default_rng(seed).normal(size=shape) * rng.choice([0.05, 1])).astype("f4").astype("f8")
        )
        content = layout(rng, matrix)
        if layout is not in_python:
            (tmp_path / "export").write_bytes(as_bytes(content))
            content = tmp_path / "export"
        plan, data = attempt(content)
        if data is None or not np.array_equal(dense(data), matrix):
            assert plan.refusal or plan.warning, f"seed {seed}: {data.summary} {data.notes}"
            refusals.append(plan.refusal or plan.warning)
        if data is not None:
            plan, again = attempt(content, **data.options)
            assert (plan.warning, {decision.origin for decision in plan.decisions}) == ("", {"given"}), seed
            assert (again.labels, dense(again).tolist()) == (data.labels, dense(data).tolist()), seed
    assert all("option" in message for message in refusals), refusals
    assert len(refusals) <= ROUNDS * (0.7 if layout is csv_without_header else 0.2), refusals
