"""The state that each link names, as make_fixtures.py records it for a release."""

import json
import re
from urllib.parse import parse_qsl

import numpy as np

from cosviz import explorers

EXERCISES = "positive least tight apart triangle valid mirror candidates skip dimension correlation"
# Without the prefixes, which test_names.py holds.
LINKS = {
    "BoundsExplorer": [
        "",
        "a=0.8&b=0.9&turn=90",
        "a=-1&b=1e-05&turn=22.5&mirrored=1",
        "forms=1",
        "data=words&x=cat&z=dog&y=wolf",
    ],
    "GapsExplorer": [
        "",
        "bound=euclidean&against=arccos&values=clamped&a=0.5&b=0.5",
        "bound=mult-lb2&against=none&side=upper&start=-1&a=-0.25&b=0.125",
        "against=mult-lb1&b=-0.75",
        "surface=sheets&forms=1&data=cities",
    ],
    "PruningExplorer": [
        "",
        "data=cities&query=Paris&step=0",
        "query=Paris&bound=as-if-metric&step=17",
        "query=%236000&find=within&min_similarity=0.999&leaf_size=16&seed=2&step=40",
        *(f"query={part}&k=2" for part in ("Sao", "Cor", "ville", "bogo", "San+J", ",+NZ")),
        "data=uniform&dimension=12&size=300&seed=5&k=3&bound=mult-lb1&step=100",
        "data=clustered&size=200&dimension=3&query=7",
        "data=animals&query=shark",
        "query=Paris&view=7.5,51.5,20",
    ],
    "TriangleExplorer": ["", "x=150&y=30.5&z=270"],
    "DerivationExplorer": ["", "bound=mult-lb2&a=-0.3&b=0.7"],
    "FiguresExplorer": ["", "square=whole&values=raw"],
    "OrderExplorer": ["", "first=eucl-lb&second=mult-lb2&start=-1"],
    "PrecisionExplorer": ["", "dtype=float32&start=-1"],
    "TimingExplorer": ["", "engine=numpy"],
    "ConcentrationExplorer": ["", "dimension=64&points=sphere&seed=4"],
    "ClaimsExplorer": ["", "condition=both&grid=101"],
    "IndexesExplorer": [
        "",
        "data=clustered&size=300&dimension=5&seed=1&k=3&pivots=2&index=laesa&bound=arccos",
        "data=uniform&size=200&bits=6",
    ],
    "ExercisesExplorer": [f"seed={seed}&exercise={name}" for seed in (0, 1, 7) for name in EXERCISES.split()],
    "OwnBoundExplorer": [
        "",
        "formula=ab-0.99sqrt%28%281-a%5E2%29%281-b%5E2%29%29&start=0&data=cities&seed=1",
    ],
    "CityExplorer": ["", "lon=7.5&lat=51.5&facing=10"],
    "SimilarityExplorer": ["", "data=words&rank=3"],
    "TurnExplorer": ["", "turn=30"],
    "IntervalExplorer": ["", "beta=20"],
    "FormulaExplorer": ["", "b=0.25"],
    "GroupExplorer": ["", "angle=30&bearing=45"],
    "ThresholdExplorer": ["", "threshold=0.5"],
    "SplitExplorer": ["", "depth=2"],
    "StepsExplorer": ["", "step=5"],
    "DimensionExplorer": ["", "dimension=8"],
    "KMeansExplorer": ["", "start=10,50,40,30,110,30,20,0,75,20,100,10&iteration=3"],
    "CrossingExplorer": ["", "iteration=4&city=Paris"],
    "DriftExplorer": ["", "moved=15"],
    "SparingExplorer": ["", "start=10,50,40,30,110,30,20,0,75,20,100,10&iteration=3"],
    "ClustersExplorer": ["data=clustered&size=300&dimension=5&seed=1&k=4&method=hamerly&min_similarity=0.9"],
    "LiftingExplorer": ["", "index=gnat&longitude=7.5&latitude=51.5"],
    "LiftedRatesExplorer": ["data=uniform&size=200&dimension=4&seed=1&k=3"],
    "TriplesExplorer": ["data=cities&threshold=0.5"],
    "BodyExplorer": ["data=none&bound=mult-lb1&a=0.3"],
    "AsksExplorer": ["data=uniform&size=300&dimension=5&seed=1&bound=eucl-lb"],
    "OwnSearchExplorer": ["lon=7&lat=51&k=3"],
    "CorrelationExplorer": ["a=0.6&b=-0.3"],
    "PartialExplorer": ["a=0.6&b=0.5&turn=170"],
    "ColumnsExplorer": ["x=bill+depth&method=spearman"],
    "TogetherExplorer": ["a=0.5&b=0.5&c=-0.6"],
    "SetsExplorer": ["x_from=2&z_to=7&y_from=12"],
    "LengthsExplorer": ["length=1.3"],
    "LiftExplorer": ["angle=40"],
    "RuleExplorer": ["a=0.1&b=0.2&c=-0.9"],
}
# Their results are rounding errors, take long or are thousands of numbers; other tests hold them.
SETTINGS_ONLY = (
    "PrecisionExplorer",
    "ClaimsExplorer",
    "IndexesExplorer",
    "LiftedRatesExplorer",
    "TriplesExplorer",
    "BodyExplorer",
)
# Their results are thousands of labels, so the clusters' sizes stand for them.
CLUSTERINGS = ("KMeansExplorer", "CrossingExplorer", "SparingExplorer", "ClustersExplorer")


def state(name, link):
    """The settings after the link is opened, and the numbers that they give."""
    explorer = getattr(explorers, name)()
    problem = explorer._open(dict(parse_qsl(link)), None)
    assert not problem, problem
    settings = json.loads(json.dumps({setting: getattr(explorer, setting) for setting in explorer._link()}))
    if name in SETTINGS_ONLY:
        return settings, []
    numbers = flat(np.bincount(explorer.result) if name in CLUSTERINGS else explorer.result)
    if name == "PruningExplorer":
        numbers += flat(explorer.trace.evaluated_after(min(explorer.step, len(explorer.trace))).sum())
    if name == "ExercisesExplorer":
        numbers += map(float, re.findall(r"\d+(?:\.\d+)?", explorer._current.question))
    return settings, numbers


def flat(result):
    if isinstance(result, dict):
        result = list(result.values())
    if isinstance(result, str):
        return [result]
    if np.isscalar(result):
        return [round(float(result), 9)]
    return [number for part in result for number in flat(part)]


def write_links(folder):
    lines = (json.dumps([name, link, *state(name, link)]) for name, links in LINKS.items() for link in links)
    (folder / "links.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")
