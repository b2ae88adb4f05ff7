"""A trace tells what the search did, and its numbers can be recomputed from the vectors."""

from dataclasses import replace

import numpy as np
import pytest

import cosviz
from cosviz.search import INDEXES

POINTS = cosviz.clustered(601, 3).vectors
QUERY, ROWS = POINTS[0], POINTS[1:]
TRUE = ROWS @ QUERY
EVALUATING = ("routing", "member", "pivot")

questions = pytest.mark.parametrize("question", [{"k": 7}, {"k": 30}, {"min_similarity": 0.97}])


@questions
@pytest.mark.parametrize("kind", INDEXES.values())
def test_replaying_the_steps_gives_the_search(kind, question):
    index = kind(ROWS)
    trace = index.trace(QUERY, **question)
    found = index.knn(QUERY, **question) if "k" in question else index.within(QUERY, **question)
    assert trace.result.indices.tolist() == found.indices.tolist()
    assert trace.result.evaluated == found.evaluated

    best, evaluated, pruned, tree = [], set(), set(), trace.tree
    for number, step in enumerate(trace, start=1):
        kth = TRUE[best[-1]] if len(best) == question.get("k") else -1
        assert step.threshold == pytest.approx(question.get("min_similarity", kth), abs=1e-15)
        if step.kind in EVALUATING:
            assert step.similarity == pytest.approx(TRUE[step.row], abs=1e-15)
            assert step.entered == (step.similarity >= step.threshold)
            assert step.row not in evaluated
            evaluated.add(step.row)
            if step.entered:
                best = sorted([*best, step.row], key=lambda row: -TRUE[row])[: question.get("k")]
        elif step.kind != "kept":
            rows = (
                [step.row]
                if step.kind == "skipped"
                else tree.order[tree.start[step.node] : tree.end[step.node]]
            )
            assert len(rows) == step.size
            assert TRUE[rows].max() - 1e-6 <= step.upper < step.threshold
            pruned.update(rows)
        if number % 7 == 0 or number == len(trace):
            assert set(trace.evaluated_after(number)) == evaluated
            assert set(trace.pruned_after(number)) == pruned
            assert trace.best_after(number).tolist() == best
    assert best == found.indices.tolist()
    assert len(evaluated) + len(pruned) == len(evaluated | pruned) == len(ROWS)
    assert len(evaluated) + (index.pivots if kind is cosviz.ProjectionIndex else 0) == found.evaluated


@pytest.mark.parametrize("kind", [cosviz.VPTree, cosviz.MTree, cosviz.CoverTree])
@pytest.mark.parametrize("bound", cosviz.BOUNDS)
def test_each_decision_is_the_bound_at_the_nearer_end(kind, bound):
    trace = kind(ROWS).trace(QUERY, bound=bound)
    decisions = [step for step in trace if step.kind in ("kept", "pruned")]
    a, lo, hi, upper, threshold = np.array(
        [(s.similarity, s.lo, s.hi, s.upper, s.threshold) for s in decisions]
    ).T
    np.testing.assert_allclose(a, TRUE[[step.row for step in decisions]], atol=1e-15)
    expected = np.where((lo <= a) & (a <= hi), 1, cosviz.upper(a, np.clip(a, lo, hi), bound))
    np.testing.assert_allclose(upper, expected, atol=1e-9)
    assert [step.kind == "pruned" for step in decisions] == (upper < threshold).tolist()
    opened, cut = trace.nodes_after(len(trace))
    assert set(opened) == {0} | {step.node for step in decisions if step.kind == "kept"}
    assert list(cut) == [step.node for step in decisions if step.kind == "pruned"]


def test_a_tie_enters_only_with_the_lower_index():
    trace = cosviz.VPTree(np.ones((40, 2))).trace([1, 1], k=1)
    seen = [step.row for step in trace if step.kind in EVALUATING]
    assert [step.row for step in trace if step.entered] == sorted(
        set(np.minimum.accumulate(seen)), reverse=True
    )


def test_a_trace_is_a_sequence():
    trace = cosviz.VPTree(ROWS, leaf_size=32).trace(QUERY)
    assert trace[-2:] == [trace[len(trace) - 2], trace[-1]]
    assert replace(trace[0], row=0, similarity=0) == cosviz.search.Step(
        "routing", 0, 0, 0, None, None, None, -1, 1, True
    )
    assert len(trace.evaluated_after(0)) == len(trace.pruned_after(0)) == len(trace.best_after(0)) == 0
    assert len(trace.evaluated_after(len(trace))) == trace.result.evaluated
    with pytest.raises(IndexError):
        trace[len(trace)]
