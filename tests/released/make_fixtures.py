"""Write what a user of this commit can store: `python -m tests.released.make_fixtures FOLDER`.

Run it once for each release that changes a format, and never again for an earlier one.
"""

import json
import pickle
import shutil
import sys
import warnings
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

import cosviz
from tests.released.links import write_links
from tests.released.own_exercise import twice

INDEXES = ("VPTree", "MTree", "CoverTree", "LAESA", "ProjectionIndex", "BruteForce", "QuantizedIndex")


def vectors_for(random, form):
    vectors = random.standard_normal((40, 128) if form == "wide" else (150, 5))
    vectors[3], vectors[17, 1] = 0, np.nan
    return csr_array(np.where(np.abs(vectors) < 0.5, 0, vectors)) if form == "sparse" else vectors


def write_json(path, entries):
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_progress(path):
    """One exercise is solved, and another's worked answer is put in."""
    explorer = cosviz.explorers.ExercisesExplorer()
    explorer.set(exercise="triangle", x=-60, y=60, z=0)
    explorer.check()
    explorer.exercise = "least"
    explorer._use_solution()
    write_json(path, explorer._remembered())


def write_own_progress(path):
    explorer = cosviz.explorers.ExercisesExplorer(exercises=[twice], seed=3)
    explorer._set({"answer": "42"})
    explorer.check()
    write_json(path, explorer._remembered())


def write_labelled(folder, store):
    (table := folder / "labelled.csv").write_text("name,east,north\nKöln,1,0\nup,0,1\nboth,1,1\n", "utf-8")
    index = cosviz.VPTree(data := cosviz.load(table))
    index.save(folder / "labelled.index")
    cosviz.BruteForce(cosviz.from_lines(["red fox", "red hen", "blue whale"])).save(folder / "text.index")
    results = {
        "found": index.knn("Köln", 2),
        "neighbours": index.neighbours(1),
        "pairs": cosviz.pairs(data, 0.5),
    }
    store("Labelled", {"data": data, "index": index, **results})


def write(folder):
    folder.mkdir()
    shutil.copytree(Path(cosviz.__file__).parents[1] / "notebooks", folder / "notebooks")
    write_links(folder)
    random, answers = np.random.default_rng(0), {}

    def store(name, value):
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))

    cases = [(name, form, {}) for name in INDEXES if hasattr(cosviz, name) for form in ("dense", "sparse")]
    cases += [("VPTree", "blocks", {"leaf_size": 16}), ("ProjectionIndex", "wide", {"pivots": 4})]
    for name, form, options in cases:
        vectors = vectors_for(random, form)
        with warnings.catch_warnings(action="ignore"):
            index = getattr(cosviz, name)(vectors, **options)
        queries = random.standard_normal((6, vectors.shape[1])).round(3)
        found = index.knn(queries, k=4)
        store(f"{name}-{form}", index)
        if hasattr(index, "save"):
            index.save(folder / f"{name}-{form}.cosviz")
        answers[f"{name}-{form}"] = {
            "queries": queries.tolist(),
            "indices": found.indices.tolist(),
            "similarities": found.similarities.tolist(),
            "within": index.count_within(queries, 0.1).tolist(),
        }
    write_json(folder / "answers.json", answers)

    corners = np.array([[1.0, 0], [0, 1], [1, 1], [-1, 0], [0, -1]])
    tree, split = cosviz.VPTree(corners), cosviz.hold_out(corners, queries=1)
    store("Bound", cosviz.BOUNDS["mult-lb1"])
    store("Bounds", cosviz.BOUNDS)
    store(
        "Dataset", cosviz.Dataset("corners", corners, ["east", "north", "Köln", "west", "south"], ["A note."])
    )
    store("Found", tree.knn([2, 1], k=2))
    store("Trace", tree.trace([2, 1], k=2))
    store("Split", split)
    store("Measurements", list(cosviz.compare(split, indexes=["vp-tree"], bounds=["mult"], k=1)))
    store("Claims", cosviz.paper.claims())
    store("Concentration", cosviz.paper.concentration(2))
    store("RoundingErrors", cosviz.paper.rounding_errors("float32"))
    store("Timings", cosviz.paper.time_formulas())
    store("Pairs", cosviz.pairs(corners, 0.5))
    store("Clusters", cosviz.kmeans(corners, 2, start=[[1, 1], [-1, -1]]))
    store("Textbook", {name: index(corners) for name, index in cosviz.textbook.INDEXES.items()})
    store("TypedBound", cosviz.parse_bound("ab - sqrt((1 - a^2)(1 - b^2))"))
    write_progress(folder / "progress.json")
    write_own_progress(folder / "own-progress.json")
    write_labelled(folder, store)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
