import json

import numpy as np
import pytest

import cosviz
from cosviz.cli import main
from cosviz.search import INDEXES


def test_prune_prints_what_was_read_and_a_line_for_each_bound(capsys):
    assert main(["prune", "cities", "--limit", "600"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("cities: 600 rows of 3 dimensions")
    assert [line.split()[1] for line in lines if line.startswith("vp-tree")] == list(cosviz.BOUNDS)
    pasted = {}
    exec("\n".join(lines[lines.index("import cosviz") :]), pasted)
    assert len(pasted["index"]) == 600
    ranking = lines[[line.startswith("fastest first") for line in lines].index(True) :]
    assert {"Quantized", "Brute", "VP-tree,"} <= {line.split()[0] for line in ranking[: ranking.index("")]}


def test_prune_asks_with_the_queries_of_a_file_and_keeps_a_log_clean(tmp_path, capsys):
    cities, queries = cosviz.load("cities").vectors, np.array([[0.0, 0, 1], [0, 0, 0], [0, 0, -1]])
    np.save(tmp_path / "poles.npy", queries)
    assert (
        main(["prune", "cities", "--query-file", str(tmp_path / "poles.npy"), "--bound", "mult", "--json"])
        == 0
    )
    printed = capsys.readouterr()
    (row,) = json.loads(printed.out)["results"]
    assert (row["size"], row["queries"], printed.err) == (len(cities), 2, "")
    assert row["pruning_rate"] == cosviz.VPTree(cities).knn(queries[[0, 2]]).pruning_rate
    assert row["single_seconds"] > 0


def test_prune_passes_reader_options_on_and_gives_json(tmp_path, capsys):
    file = tmp_path / "own.csv"
    file.write_text("id|x|y\n" + "".join(f"{100 + i}|{i},5|{i % 7}\n" for i in range(40)) + "7|0|0\n")
    options = "--delimiter | --decimal , --label-column id --index all --bound mult -k 3 --json"
    assert main(["prune", str(file), *options.split()]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["rows"], report["dimensions"]) == (41, 2)
    assert [note for note in report["notes"] if "40" in note] == [
        "Searches will leave out 1 row with only zeros: 40, counted from 0."
    ]
    assert [row["index"] for row in report["results"]] == list(INDEXES)
    assert {(row["k"], row["recall"], row["size"], row["queries"]) for row in report["results"]} == {
        (3, 1, 32, 8)
    }


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("missing.csv", "missing.csv"),
        ("cities --index kd-tree", "unknown index 'kd-tree'"),
        ("cities --bound tight", "unknown bound 'tight'"),
        ("cities -k 0", "k must be"),
        ("cities --min-similarity 2", "between -1 and 1"),
        ("cities --queries 0", "queries must be"),
    ],
)
def test_prune_says_what_is_wrong_in_one_line(words, cause, capsys):
    assert main(["prune", *words.split()]) == 1
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err
