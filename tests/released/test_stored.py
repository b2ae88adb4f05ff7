"""What each release could store still opens. Its fixtures are in the folder that bears its name."""

import json
import pickle
from pathlib import Path

import nbformat
import numpy as np
import pandas
import pytest

import cosviz
from cosviz.search.pruner import Pruner
from tests.released.own_exercise import twice

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/answers.json"))


def named(paths):
    return pytest.mark.parametrize("path", sorted(paths), ids=lambda path: str(path.relative_to(HERE)))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request):
    return lambda name: pickle.loads((request.param / f"{name}.pickle").read_bytes())


@named([*HERE.glob("*/*-*.pickle"), *HERE.glob("*/*.cosviz")])
def test_an_index_gives_the_answers_that_it_gave(path, tmp_path):
    index = cosviz.load_index(path) if path.suffix == ".cosviz" else pickle.loads(path.read_bytes())
    index.save(tmp_path / "again")
    answer = json.loads((path.parent / "answers.json").read_text())[path.stem]
    for again in (index, pickle.loads(pickle.dumps(index)), cosviz.load_index(tmp_path / "again")):
        found = again.knn(answer["queries"], k=4)
        assert type(again) is getattr(cosviz, path.stem.partition("-")[0])
        assert found.indices.tolist() == answer["indices"]
        assert found.similarities.tolist() == answer["similarities"]
        assert again.count_within(answer["queries"], 0.1).tolist() == answer["within"]
        assert again._state()["own"] == {}


def test_bounds_open_and_run_compiled(stored):
    assert stored("Bound") == cosviz.BOUNDS["mult-lb1"]
    for name, bound in stored("Bounds").items():
        assert bound.upper(0.3, 0.8) == cosviz.upper(0.3, 0.8, name)
        assert not Pruner(cosviz.bounds.find_bound(bound)).in_python


def test_a_dataset_opens(stored):
    data = stored("Dataset")
    assert (data.name, list(data.labels)[2], data.notes) == ("corners", "Köln", ["A note."])
    assert data.vectors[2].tolist() == [1, 1]
    assert "5 rows" in data.summary


def test_the_results_of_a_search_open(stored):
    found, trace = stored("Found"), stored("Trace")
    assert found.indices.tolist() == trace.best_after(len(trace)).tolist() == [2, 0]
    assert found.similarities == pytest.approx([3 / np.sqrt(10), 2 / np.sqrt(5)])
    assert len(list(trace)) == len(trace) > 0


def test_measurements_open(stored):
    split, (measurement,) = stored("Split"), stored("Measurements")
    assert next(cosviz.compare(split, ["vp-tree"], ["mult"], k=1)).pruning_rate == measurement.pruning_rate
    assert measurement.speedup > 0


@pytest.mark.parametrize("name", ["Claims", "Concentration", "RoundingErrors", "Timings"])
def test_the_recomputed_paper_opens(stored, name):
    assert "object at 0x" not in repr(stored(name))  # a record's repr reads each of its fields


@named(HERE.glob("*/Pairs.pickle"))
def test_pairs_open(path):
    pairs = pickle.loads(path.read_bytes())
    assert (pairs.first.tolist(), pairs.second.tolist()) == ([0, 1], [2, 2])
    assert pairs.similarities == pytest.approx([np.sqrt(0.5)] * 2)


@named(HERE.glob("*/Clusters.pickle"))
def test_clusters_open(path):
    clusters = pickle.loads(path.read_bytes())
    assert (clusters.labels.tolist(), clusters.converged) == ([0, 0, 0, 1, 1], True)
    assert clusters.centres == pytest.approx(np.sqrt(0.5) * np.array([[1, 1], [-1, -1]]))


@named(HERE.glob("*/Textbook.pickle"))
def test_the_textbook_indexes_open(path):
    indexes = pickle.loads(path.read_bytes())
    assert {tuple(index.knn([2, 1], k=2).indices) for index in indexes.values()} == {(2, 0)}
    assert all(type(index) is cosviz.textbook.INDEXES[name] for name, index in indexes.items())


@named(HERE.glob("*/TypedBound.pickle"))
def test_a_typed_bound_opens(path):
    assert pickle.loads(path.read_bytes()).lower(0.3, 0.8) == pytest.approx(cosviz.lower(0.3, 0.8))


@named(HERE.glob("*/progress.json"))
def test_exercise_progress_opens(path):
    explorer = cosviz.explorers.ExercisesExplorer()
    assert not explorer._open({"exercise": "triangle"}, json.loads(path.read_text())).get("problem")
    assert (explorer.x, explorer.y) == (-60, 60)
    assert "1 of 11 solved" in explorer._view()
    assert explorer._logbook.entry(0, "least").is_only_seen


@named(HERE.glob("*/own-progress.json"))
def test_progress_in_a_teachers_exercise_opens(path):
    explorer = cosviz.explorers.ExercisesExplorer(exercises=[twice])
    assert not explorer._open({}, json.loads(path.read_text())).get("problem")
    assert (explorer.seed, explorer.answer) == (3, "42")
    assert "1 of 1 solved" in explorer._view()


@named(HERE.glob("*/Labelled.pickle"))
def test_labels_open_with_what_holds_them(path):
    stored = pickle.loads(path.read_bytes())
    again = cosviz.load(path.with_name("labelled.csv"), **stored["data"].options)
    assert list(again.labels) == list(stored["data"].labels) == ["Köln", "up", "both"]
    for index in (stored["index"], cosviz.load_index(path.with_name("labelled.index"))):
        assert list(index.knn("Köln", 2).labels) == list(stored["found"].labels) == ["Köln", "both"]
        assert list(index.knn(pandas.Series({"north": 1, "east": 0}), 1).labels) == ["up"]
    assert [list(labels) for labels in stored["neighbours"].labels] == [["both"], ["both"], ["Köln"]]
    assert "Köln" in pandas.DataFrame(stored["pairs"].table()).to_numpy()
    assert list(cosviz.load_index(path.with_name("text.index")).knn("red fox", 2).labels)[1] == "red hen"


@pytest.mark.slow
@named(HERE.glob("*/notebooks/*.ipynb"))
def test_every_cell_of_a_notebook_runs(path):
    variables = {}
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            exec(compile(cell.source, path.name, "exec"), variables)
