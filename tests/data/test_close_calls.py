"""A guess with a plausible alternative is said aloud, a clear file is not, and an option is obeyed."""

import json
import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import cosviz
from cosviz import ReadingWarning
from cosviz.cli import main
from cosviz.data.loading import attempt
from tests.data.samples import CSV, SAMPLES, dense, matlab, written

RANDOM = np.random.default_rng(4)
NAMES = ["oak", "elm", "ash", "fir", "yew", "box"]
MATRIX = RANDOM.normal(size=(6, 12)).round(4)
RUN = pd.DataFrame(MATRIX).add_prefix("emb_")
SORTED = RUN[sorted(RUN)].assign(name=NAMES)
SHUFFLED = RUN[RANDOM.permutation(RUN.columns)].assign(name=NAMES)
TALL = pd.DataFrame(RANDOM.normal(size=(30, 4)).round(3), columns=["silt", "clay", "sand", "peat"])
LONG = RANDOM.uniform(-1, 1, (3, 90)).round(3)
BIASED = np.c_[np.ones(6), MATRIX / 100]
PEOPLE = {"height": [1.8, 1.6, 1.7, 1.9], "weight": [80.5, 55, 70, 91], "age": [31, 25, 47, 52]}


def bare(matrix):
    return pd.DataFrame(matrix).to_csv(header=False, index=False)


# The file, the reading that is taken, and the one that its first alternative gives.
CLOSE = {
    "sorted as text": (SORTED.to_csv(index=False), MATRIX, SORTED.iloc[:, :12]),
    "shuffled keys": (SHUFFLED.to_json(orient="records"), MATRIX, SHUFFLED.iloc[:, :12]),
    "shuffled in parquet": (written(SHUFFLED.to_parquet), MATRIX, SHUFFLED.iloc[:, :12]),
    "plain to_json": (TALL.to_json(), TALL, TALL.T),
    "short lists": ('{"cat": [4, 0, 1], "dog": [2, 1, 0]}', [[4, 0, 1], [2, 1, 0]], [[4, 2], [0, 1], [1, 0]]),
    "coded keys": (json.dumps({f"D00{n}": row for n, row in enumerate(LONG.tolist())}), LONG, LONG.T),
    "a bias": (bare(BIASED), BIASED, MATRIX / 100),
    "a bias beside a few": (bare(BIASED[:, :4]), BIASED[:, :4], BIASED[:, 1:4]),
    "a stray name": (RUN.rename(columns={"emb_4": "x"}).to_csv(), MATRIX, np.delete(MATRIX, 4, axis=1)),
    "two runs": (RUN.join(RUN.add_prefix("text_")).to_csv(), np.tile(MATRIX, 2), MATRIX),
    "a feature beside a run": (
        pd.DataFrame(MATRIX).add_prefix("x").rename(columns={"x11": "y"}).to_csv(),
        MATRIX[:, :11],
        MATRIX,
    ),
    "two lists of records": (
        json.dumps(
            {key: [{"vector": row} for row in MATRIX[:n].tolist()] for key, n in (("a", 2), ("b", 6))}
        ),
        MATRIX,
        MATRIX[:2],
    ),
    "a point in thousands": ("a\tb\n1.250\t2.500\n", [[1.25, 2.5]], [[1250, 2500]]),
    "a number after each label": ("oak 3,4,1\nelm 5,2,2\n", [[4, 1], [2, 2]], [[3, 4, 1], [5, 2, 2]]),
    "few long rows in matlab": (matlab({"X": LONG}), LONG, LONG.T),
    "a table beside more": (written(np.savez, x=MATRIX, loss=np.arange(99.0)), MATRIX, [np.arange(99)]),
}


@pytest.mark.parametrize("kind", CLOSE)
def test_one_warning_names_the_other_reading_and_its_option(read, kind):
    content, taken, other = CLOSE[kind]
    with pytest.warns(ReadingWarning) as caught:
        data = read(content, "mine")
    (warning,) = caught
    _, option, value = data._plan.doubts[0].alternatives[0]
    assert str(warning.message).startswith("mine: ")
    assert f"{option} to {value!r}" in str(warning.message)
    assert warning.filename.endswith("conftest.py")
    np.testing.assert_array_equal(data.vectors, taken)
    np.testing.assert_array_equal(read(content, "mine", **data.options).vectors, taken)
    np.testing.assert_array_equal(read(content, "mine", **{option: value}).vectors, other)


@pytest.mark.parametrize("scale", [1, np.sqrt(30)], ids=["length 1", "variance 1"])
@pytest.mark.filterwarnings("ignore::cosviz.ReadingWarning")
def test_standardised_features_are_columns(read, scale):
    centred = TALL - TALL.mean()
    frame = (scale * centred / np.linalg.norm(centred, axis=0)).round(8)
    np.testing.assert_allclose(read(frame.to_json()).vectors, frame)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_options_of_every_format_repeat_it_without_a_guess(read, name):
    data = read(SAMPLES[name], name, limit=4)
    again = read(SAMPLES[name], name, **data.options)
    assert (again.labels, dense(again).tolist()) == (data.labels, dense(data).tolist())
    assert {decision.origin for decision in again._plan.decisions} == {"given"}
    assert pickle.loads(pickle.dumps(data)).options == again.options


COLUMNS = ["", "id", "name", "none", "0", "1", "2", "#2", "x", "X", "a,b", "a..b", "emb_1", "emb_0", "emb_2"]
CELLS = [
    st.integers(0, 3),
    st.integers(-2000, 2000).map(lambda number: number / 8),
    st.sampled_from(["oak", "elm 2", "Total", "1,250", ""]),
    st.just([0.5, 1.5]),
]


@st.composite
def tables(draw):
    names, rows = draw(st.lists(st.sampled_from(COLUMNS), min_size=1, max_size=7)), draw(st.integers(1, 6))
    columns = [draw(st.lists(draw(st.sampled_from(CELLS)), min_size=rows, max_size=rows)) for _ in names]
    frame = pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis=1)
    unique = frame.loc[:, ~frame.columns.duplicated()]
    if orient := draw(st.sampled_from([None, None, None, "columns", "index", "records", "split", "values"])):
        return unique.to_json(orient=orient)
    header, index, mark = draw(st.booleans()), draw(st.booleans()), draw(st.sampled_from(",;\t "))
    return draw(st.sampled_from([frame, frame.to_csv(header=header, index=index, sep=mark)]))


@given(tables())
@settings(max_examples=300, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
def test_the_options_repeat_any_table_without_a_warning(tmp_path, table):
    if isinstance(table, str):
        (tmp_path / "table").write_text(table)
        table = tmp_path / "table"
    _, data = attempt(table)
    if data is not None:
        again = cosviz.load(table, **data.options)
        np.testing.assert_array_equal(dense(again), dense(data))
        assert again.labels == data.labels


def test_a_range_goes_by_number_and_a_list_by_its_order(read):
    content = SORTED.to_csv()
    for wanted, columns in (
        ("emb_0..emb_11", range(12)),
        ("emb_0..emb_9", range(10)),
        ("emb_*", range(12)),
        (["emb_3", "emb_1", "emb_2"], [3, 1, 2]),
    ):
        for data in (read(content, vector_columns=wanted), cosviz.load(SORTED, vector_columns=wanted)):
            np.testing.assert_array_equal(data.vectors, MATRIX[:, columns])


def test_falling_years_and_wavelengths_keep_their_order(read):
    frame = pd.DataFrame(MATRIX, columns=[f"y{2020 - year}" for year in range(12)])
    np.testing.assert_array_equal(read(frame.to_csv()).vectors, MATRIX)


@pytest.mark.parametrize(
    "content",
    [
        written(scipy.sparse.save_npz, scipy.sparse.csr_array(MATRIX.T)),
        written(scipy.io.mmwrite, scipy.sparse.coo_array(MATRIX.T)),
        written(scipy.io.mmwrite, MATRIX.T),
        json.dumps(MATRIX.T.tolist()),
        json.dumps({"data": MATRIX.T.tolist()}),
        "\n".join(map(str, MATRIX.T.tolist())),
        MATRIX.T.tolist(),
        RUN.to_dict("list"),
    ],
    ids=range(8),
)
def test_orient_is_obeyed(read, content):
    load = read if isinstance(content, str | bytes) else cosviz.load
    np.testing.assert_array_equal(dense(load(content, orient="columns", limit=5)), MATRIX[:5])


def test_an_option_that_does_not_apply_is_named(read):
    for load, content, option in (
        (read, CSV, {"orient": "columns"}),
        (read, SAMPLES["records.jsonl"], {"part": "data"}),
        (read, SAMPLES["csr.npz"], {"label_column": 1}),
        (cosviz.load, RUN, {"delimiter": ";"}),
        (cosviz.load, "cities", {"header": True}),
    ):
        with pytest.warns(ReadingWarning, match=f"no use for the option {next(iter(option))}"):
            assert not option.keys() & load(content, **option).options


def test_leaving_out_one_column_does_not_end_the_doubt_about_another(read):
    content = bare(np.c_[1.7e9 + np.arange(6) / 2, MATRIX, 900 + MATRIX[:, 0]])
    with pytest.raises(ValueError, match="columns 1 and 14 are unlike the rest"):
        read(content)
    with pytest.warns(ReadingWarning, match="column 14 are unlike the rest"):
        read(content, ignore_columns=1)
    np.testing.assert_array_equal(read(content, ignore_columns=[1, 14]).vectors, MATRIX)


@pytest.mark.parametrize(
    "use",
    [
        cosviz.load,
        cosviz.BruteForce,
        cosviz.build_index,
        lambda held: cosviz.kmeans(held, 2),
        lambda held: cosviz.pairs(held, 0.5),
    ],
    ids=["load", "index", "build_index", "kmeans", "pairs"],
)
def test_a_frame_or_a_mapping_warns_once_at_the_callers_line(use):
    for held, option in ((RUN.assign(id=range(6)), "vector_columns"), (PEOPLE, "orient"), (SORTED, "order")):
        with pytest.warns(ReadingWarning, match=option) as caught:
            use(held)
        assert [warning.filename for warning in caught] == [__file__]
    use(RUN)
    use(dict(zip(NAMES, MATRIX, strict=True)))


def test_numbers_alone_keep_their_released_reading():
    with_id, unsorted = RUN.assign(id=range(6)), RUN[sorted(RUN)]
    with warnings.catch_warnings(action="ignore"):
        for held in (with_id, unsorted, pl.from_pandas(with_id)):
            np.testing.assert_array_equal(cosviz.load(held).vectors, held.to_numpy())
        assert cosviz.load(PEOPLE).labels == list(PEOPLE)


@pytest.mark.parametrize("hashes", [["9f2c", "9f2c", "b71e", "04ad", "c3d1", "77be"], None])
def test_a_unique_name_goes_before_a_hash_that_repeats(read, hashes):
    digests = {"file_sha": hashes} if hashes else {"origin": [f"{n // 5 + n % 5:x}ab12cd9" for n in range(6)]}
    assert read(RUN.assign(**digests, tree_id=NAMES).to_csv(index=False)).labels == NAMES


def test_a_command_prints_the_warning_or_refuses(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(SORTED.to_csv(index=False))
    command = ["search", str(tmp_path / "a.csv"), "--query", "oak", "-k", "2"]
    assert main(command) == 0
    assert "Warning: a.csv: The columns were out of order" in capsys.readouterr().err
    assert main([*command, "--strict"]) == 1
    assert capsys.readouterr().out == ""
    assert main([*command, "--strict", "--vector-columns", "emb_0..emb_11"]) == 0
