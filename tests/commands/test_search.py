import csv
import io
import json
import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import cosviz
from cosviz.cli import main

TABLE = 'name,x,y\neast,1,0\n"=north\x1b[2J",0,1\nKöln,3,1\nnowhere,0,0\neast,5,1\nwest,-1,0\n'


@pytest.fixture
def search(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.csv").write_text(TABLE, "utf-8")

    def run(*words):
        assert main(["search", *words]) == 0
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in words else printed

    return run


def test_a_label_gives_the_neighbours_that_numpy_finds(search):
    cities = cosviz.load("cities")
    row = next(row for row, label in enumerate(cities.labels) if label.startswith("São Paulo"))
    similarities = cosviz.similarity(cities.vectors, cities.vectors[row])
    best = np.argsort(-similarities)[:4].tolist()
    results = search("cities", "--query", "Sao Paulo", "-k", "4", "--json")["results"]
    assert [(line["rank"], line["row"], line["label"]) for line in results] == [
        (rank, row, cities.labels[row]) for rank, row in enumerate(best, 1)
    ]
    assert [line["similarity"] for line in results] == pytest.approx(similarities[best], abs=1e-14)


def test_labels_stay_text_and_a_guess_is_told(search):
    table = search("own.csv", "--query", "east", "--query", "#5", "-k", "9")
    assert "\x1b" not in table
    assert "Took 'east' for row 0" in table
    assert table.count("Köln") == 2
    lines = list(csv.DictReader(io.StringIO(search("own.csv", "--query", "north", "-k", "1", "--csv"))))
    assert [(line["row"], line["label"][:7], line["similarity"]) for line in lines] == [
        ("1", "'=north", "1.0")
    ]


def test_a_file_of_queries_is_matched_by_column_name(search, tmp_path):
    (tmp_path / "asked.csv").write_text("y,x,name\n0,2,right\n-1,0,down\n")
    report = search("own.csv", "--query-file", "asked.csv", "--min-similarity", "0,9", "--json")
    assert [(line["query"], line["row"]) for line in report["results"]] == [
        ("right", 0),
        ("right", 4),
        ("right", 2),
    ]
    assert report["notes"][-1] == "No row is that similar to 'down'."


def test_text_is_asked_in_the_words_of_the_data(search, tmp_path):
    (tmp_path / "notes.txt").write_text("the red fox runs\na blue whale dives\nthe green frog sits\n")
    (tmp_path / "asked.txt").write_text("where is the whale that dives\n")
    (line,) = search("notes.txt", "--query-file", "asked.txt", "-k", "1", "--json")["results"]
    assert line["label"] == "a blue whale dives"


def test_pairs(search):
    results = search("own.csv", "--pairs", "--min-similarity", "0.95", "--json")["results"]
    assert [(line["first"], line["second"], line["first_label"]) for line in results] == [
        (2, 4, "Köln"),
        (0, 4, "east"),
    ]
    assert "0 pairs." in search("own.csv", "--pairs", "--min-similarity", "1")


@pytest.mark.filterwarnings("ignore::cosviz.arguments.LeftOutWarning")
@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("own.csv", "--query koln --query #5"),
        ("own.csv", "--query-file asked.csv"),
        ("own.csv", "--pairs --min-similarity 0"),
        ("notes.txt", "--query-file asked.txt"),
    ],
)
def test_a_saved_index_answers_as_its_data(data, words, search, tmp_path):
    (tmp_path / "asked.csv").write_text("y,x,name\n0,2,right\n0,0,none\n-1,0,down\n")
    (tmp_path / "notes.txt").write_text("the red fox runs\na blue whale dives\nthe green frog sits\n")
    (tmp_path / "asked.txt").write_text("where is the whale that dives\n")
    cosviz.VPTree(cosviz.load(data)).save("saved")
    expected = search(data, *words.split(), "--json")["results"]
    assert search("saved", *words.split(), "--json")["results"] == expected != []
    assert main(["search", "saved", *words.split(), "--limit", "2"]) == 1


@pytest.mark.parametrize("least", ["0", "1"])
def test_json_is_laid_out_as_by_the_library(least, search, capsys):
    main(["search", "own.csv", "--pairs", "--min-similarity", least, "--json"])
    printed = capsys.readouterr().out
    assert printed == json.dumps(json.loads(printed), indent=2) + "\n"


@pytest.mark.parametrize("form", [[], ["--csv"], ["--json"]])
def test_output_is_streamed(form, tmp_path, monkeypatch):
    monkeypatch.setattr("cosviz.search.labelled._LINES_AT_ONCE", 100)
    monkeypatch.setattr("cosviz.commands.search._CSV_LINES_AT_ONCE", 100)
    np.save(tmp_path / "rows.npy", cosviz.uniform(200, 3).vectors)
    words = ["search", str(tmp_path / "rows.npy"), "--pairs", *form, "--min-similarity"]
    with (tmp_path / "out").open("w") as out:
        monkeypatch.setattr(sys, "stdout", out)
        main([*words, "1"])  # loads the code
        tracemalloc.start()
        main([*words, "-1"])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert (tmp_path / "out").read_text().count("row 198") == 199
    assert peak < 120 * 19_900


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on the size of a file")
@pytest.mark.slow
def test_a_file_that_cannot_grow_is_an_error(tmp_path):
    code = (
        "import resource, sys; from cosviz.cli import main; import cosviz;"
        "cosviz.BruteForce([[1]]).knn([[1], [1]], 1);"  # whatever has to be compiled is written first
        "resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000));"
        "sys.exit(main('search cities --query #0 -k 100 --csv'.split()))"
    )
    with (tmp_path / "out").open("w") as out:
        environment = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"}
        run = subprocess.run(
            [sys.executable, "-c", code], stdout=out, stderr=subprocess.PIPE, env=environment
        )
    assert (run.returncode, b"too large" in run.stderr) == (1, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("cities --query Dortmnud", "Did you mean “Dortmund"),
        ("own.csv --query nowhere", "no direction"),
        ("own.csv --pairs", "needs a threshold"),
        ("own.csv --pairs --min-similarity -1 --max-pairs 2", "pairs"),
        ("cities --query-file own.csv", "own.csv"),
        ("own.csv --query-file own.csv --query-option colour=red", "NAME=VALUE"),
        ("own.csv --query east -k 0", "k must be"),
    ],
)
@pytest.mark.usefixtures("search")
def test_what_is_wrong_is_said_in_one_line(words, cause, capsys):
    assert main(["search", *words.split()]) == 1
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err
