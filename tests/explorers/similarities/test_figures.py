"""Page 09's figures, and each claim of its prose, against SciPy and against every small triple of sets."""

import ast
import re
from fractions import Fraction
from itertools import combinations, permutations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import cosviz
from cosviz import explorers
from cosviz.bounds import AS_IF_METRIC, mult_upper_is_below
from cosviz.data.bundled import read_table
from cosviz.explorers import similarities
from cosviz.explorers.similarities.correlation import columns_with
from cosviz.explorers.similarities.inner_product import lifted
from cosviz.explorers.similarities.one_rule import gram_determinant
from cosviz.explorers.similarities.sets import jaccard, jaccard_bounds

correlations = st.integers(-99, 99).map(lambda percent: percent / 100)
ITEMS = range(5)
SETS = [frozenset(items) for size in range(1, 6) for items in combinations(ITEMS, size)]
PEERS = {"pearson": stats.pearsonr, "spearman": stats.spearmanr}


def words(explorer):
    return re.sub("<[^>]*>", "", explorer._first_view({})["html"])


def test_the_page_is_short_and_uses_public_names_alone():
    sources = [path.read_text("utf-8") for path in Path(similarities.__file__).parent.glob("*.py")]
    assert sum(source.count("\n") for source in sources) <= 600
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("cosviz"):
            assert node.module == "cosviz.authoring" or node.module.startswith(similarities.__name__)
        assert not (isinstance(node, ast.Attribute) and node.attr.startswith("_"))


@given(correlations, correlations, st.integers(0, 360))
def test_the_data_has_exactly_the_correlations_and_the_turn_is_the_partial_one(a, b, turn):
    x, y, z = columns_with(a, b, turn)
    result = explorers.PartialExplorer(a=a, b=b, turn=turn).result
    found = [stats.pearsonr(*pair).statistic for pair in ((x, z), (z, y), (x, y))]
    assert found == pytest.approx([a, b, result["c"]], abs=1e-12)
    left_over = [one - np.polyval(np.polyfit(z, one, 1), z) for one in (x, y)]
    assert stats.pearsonr(*left_over).statistic == pytest.approx(result["partial"], abs=1e-9)


@pytest.mark.parametrize(
    ("a", "b", "verdict"),
    [
        (0.71, 0.71, "must go with"),
        (-0.9, -0.5, "must go with"),
        (0.9, -0.5, "must go against"),
        (0.7, 0.7, "may go with"),
        (0.6, 0.8, "0 is just possible"),
    ],
)
def test_the_sign_is_certain_outside_the_circle(a, b, verdict):
    assert verdict in words(explorers.CorrelationExplorer(a=a, b=b))
    third = [stats.pearsonr(*columns_with(a, b, turn)[:2]).statistic for turn in range(0, 181, 10)]
    assert (min(third) > 1e-9 or max(third) < -1e-9) == verdict.startswith("must")


@pytest.mark.parametrize("method", PEERS)
def test_the_penguins_correlations_are_scipys(method):
    table, explorer, is_open = pd.DataFrame(read_table("penguins")), explorers.ColumnsExplorer(), []
    for x, z, y in permutations(table, 3):
        explorer.set(x=x, z=z, y=y, method=method)
        rows, result = table[[x, z, y]].dropna(), explorer.result
        expected = [
            PEERS[method](rows[one], rows[other]).statistic for one, other in ((x, z), (z, y), (x, y))
        ]
        assert [result[name] for name in ("a", "b", "c", "rows")] == pytest.approx([*expected, len(rows)])
        assert result["lower"] <= result["c"] <= result["upper"]
        is_open.append(result["lower"] < 0 < result["upper"])
    assert np.mean(is_open) > 0.5


@pytest.mark.parametrize(("scale", "shift"), [(1e200, 0), (1e-200, 0), (1, 1e15)])
def test_a_columns_unit_does_not_matter(scale, shift):
    table = pd.DataFrame({"u": [1.0, 2, 4, 9], "v": [3.0, 1, 4, 1], "w": [2.0, 7, 1, 8]})
    result = explorers.ColumnsExplorer(table=table * scale + shift, x="u", z="v", y="w").result
    assert result["c"] == pytest.approx(stats.pearsonr(table.u, table.w).statistic)


@pytest.mark.parametrize(
    ("column", "sentence"),
    [
        ([0.1, 0.1, 0.1, 0.1], "“w” is 0.1 in every row"),
        ([5, 5, 5, np.nan], "“w” is 5 in every row"),
        ([1, 2, np.nan, np.nan], "needs 3 rows, and only 2"),
        ([1, 2, np.nan, 7], "1 of 4 rows"),
    ],
)
def test_constant_and_missing_values_get_a_sentence(column, sentence):
    table = pd.DataFrame({"u": [1.5, 2, 4, 9], "v": [3.5, 1, 4, 1], "w": column})
    shown = words(explorers.ColumnsExplorer(table=table, x="u", z="v", y="w"))
    assert sentence in shown
    assert "nan" not in shown.lower()


@given(correlations, correlations, correlations)
def test_three_correlations_can_occur_if_their_matrix_has_no_negative_eigenvalue(a, b, c):
    matrix = [[1, a, c], [a, 1, b], [c, b, 1]]
    can_occur = np.linalg.eigvalsh(matrix)[0] > -1e-12
    assert explorers.TogetherExplorer(a=a, b=b, c=c).result["can_occur"] == can_occur
    for order in permutations((a, b, c)):
        assert gram_determinant(*order) == pytest.approx(np.linalg.det(matrix), abs=1e-12)
    assert (gram_determinant(a, b, c) > -1e-12) == can_occur
    if abs(cosviz.upper(a, b) - c) > 1e-12:
        assert mult_upper_is_below(a, b, c) == (cosviz.upper(a, b) < c)


def test_rounding_is_named_only_where_it_could_explain_the_miss():
    assert "rounding" in words(explorers.TogetherExplorer(a=0.9, b=0.8, c=0.45))
    assert "rounding" not in words(explorers.TogetherExplorer(a=0.9, b=0.8, c=0.4))


def test_every_small_triple_of_sets_obeys_both_bounds_and_jaccards_is_the_narrower():
    shares = {(x, y): Fraction(len(x & y), len(x | y)) for x, y in product(SETS, repeat=2)}
    assert all(jaccard(*pair) == float(share) for pair, share in shares.items())
    triples = {(shares[x, z], shares[z, y], shares[x, y]) for x, y, z in product(SETS, repeat=3)}
    a, b, c = np.array([*triples], float).T
    lower, upper = np.array([*map(jaccard_bounds, a, b)]).T
    assert (np.maximum(AS_IF_METRIC.lower(a, b), 0), AS_IF_METRIC.upper(a, b)) == (
        pytest.approx(lower),
        pytest.approx(upper),
    )
    chain = np.array([cosviz.lower(a, b), lower, c, upper, cosviz.upper(a, b)])
    assert (np.diff(chain, axis=0) > -1e-12).all()
    assert min(gram_determinant(*triple) for triple in triples) == 0


@given(st.fractions(0, 1, max_denominator=9), st.fractions(0, 1, max_denominator=9))
def test_sets_reach_both_ends_for_any_two_similarities(a, b):
    """Below, x and y lie at opposite ends of z. Above, one set is the union of the other two."""
    size, (less, more) = a.denominator * b.denominator, sorted((a, b))
    if less > 0:
        z, x, y = set(range(size)), set(range(int(a * size))), set(range(size - int(b * size), size))
        assert jaccard(x, y) == pytest.approx(jaccard_bounds(a, b)[0])
    y, z, x = set(range(size)), set(range(int(more * size))), set(range(int((more - less) * size), size))
    if x and z:
        assert (jaccard(x, z), jaccard(z, y)) == pytest.approx((less, more))
        assert jaccard(x, y) == pytest.approx(jaccard_bounds(a, b)[1])


def test_jaccards_similarity_is_a_dot_product_of_unit_vectors():
    shuffles = list(permutations(ITEMS))
    firsts = [[next(item for item in shuffle if item in one) for shuffle in shuffles] for one in SETS]
    vectors = np.eye(len(ITEMS))[firsts].reshape(len(SETS), -1) / np.sqrt(len(shuffles))
    np.testing.assert_allclose(vectors @ vectors.T, [[jaccard(x, y) for y in SETS] for x in SETS], atol=1e-12)


def test_what_the_rule_does_not_answer():
    assert gram_determinant(1, 1, 0) == -1
    assert gram_determinant(-0.5, -0.5, -0.5) == 0
    assert (1.5 * np.eye(4) - 0.5).sum() == -2


def test_a_long_z_breaks_the_bound():
    holds = [explorers.LengthsExplorer(length=length).result["holds"] for length in (0.2, 1, 1.01, 1.5)]
    assert holds == [True, True, False, False]


def test_lifted_rows_rank_as_their_inner_products():
    random = np.random.default_rng(0)
    rows, query = random.standard_normal((200, 4)) * random.random((200, 1)), random.standard_normal(4)
    assert np.ptp(np.linalg.norm(lifted(rows), axis=1)) < 1e-12
    assert np.array_equal(np.argsort(cosviz.similarity(lifted(rows), [*query, 0])), np.argsort(rows @ query))
    for angle in range(0, 360, 7):
        result = explorers.LiftExplorer(angle=angle).result
        assert result["product"] == pytest.approx(result["lifted_similarity"])
