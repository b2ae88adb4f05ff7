"""The quantized index: its intervals hold, its sums fit, and it keeps float32 rows as they are."""

import sys

import numba
import numpy as np
import pytest
from llvmlite import binding
from scipy import sparse

import cosviz
from cosviz.search import QuantizedIndex
from cosviz.search.kernels import quantized_simd as simd
from cosviz.search.kernels.answers import Goal
from cosviz.search.kernels.plain import ROW_OFFSET, SPAN, STEP
from cosviz.search.kernels.quantized import QUERY_LIMITS, ROW_LIMITS, dense_ceilings
from cosviz.search.quantized import rounded_interval
from cosviz.search.rows import query_rows
from cosviz.sphere import unit
from tests.search.hostile import SHAPES, Truth, hostile
from tests.search.other_processors import compare_with


def intervals(index, queries):
    rows, _ = query_rows(queries, index._rows)
    found = index._estimates(rows, 0, rows.size, Goal(0, -1.0, 0, 0))
    return -found.opposite[:, : len(index)] - found.margin, found.ceilings[:, : len(index)] + found.margin


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("dimension", [6, 128, 385, 1536])
def test_every_similarity_lies_in_its_interval(shape, dimension):
    random = np.random.default_rng(dimension)
    rows, queries = hostile(random, shape, lambda rows: rows.astype(np.float32), 70, dimension, queries=7)
    true = unit(queries) @ unit(rows).T
    for index in (
        QuantizedIndex(rows),
        QuantizedIndex(rows, pivots=20),
        QuantizedIndex(sparse.csr_array(rows)),
    ):
        for asked in (slice(None), slice(1)):  # a single query has kernels of its own
            least, most = intervals(index, queries[asked])
            assert ((least <= true[asked]) & (true[asked] <= most)).all()
        Truth(sparse.csr_array(rows) if index._rows.starts.size else rows, queries).check(
            random, index, "mult"
        )


def test_the_limits_keep_each_sum_within_16_bits():
    added_by_rounding = np.sqrt(SPAN / 2) / 2
    assert (ROW_LIMITS.lane + added_by_rounding) * (QUERY_LIMITS.lane + added_by_rounding) < 2**15
    assert 2 * (ROW_LIMITS.code + ROW_OFFSET) * QUERY_LIMITS.code < 2**15


@pytest.mark.parametrize("dimension", [128, 1024])
def test_a_row_against_itself_fills_the_sums_and_does_not_overflow(dimension):
    """Among many rows no direction stands out, so each is rounded whole."""
    random = np.random.default_rng(0)
    rows = random.choice([-1.0, 1.0], (3000, dimension)) * random.uniform(0.9, 1, (3000, dimension))
    least, most = intervals(QuantizedIndex(rows), np.vstack([rows[:40], -rows[:40]]))
    assert (most[range(40), range(40)] >= 1).all()
    assert (least[range(40, 80), range(40)] <= -1).all()
    assert (most - least).max() < 0.1


@pytest.mark.parametrize(("dimension", "shift"), [(384, 0), (384, 3), (1536, 0)])
def test_intervals_stay_narrow_in_a_cone_and_in_many_dimensions(dimension, shift):
    """They shrink with what a shared direction leaves of the rows."""
    points = cosviz.uniform(1006, dimension).vectors
    points = points[1:] + shift * points[0]
    least, most = intervals(QuantizedIndex(points[5:]), points[:5])
    assert (most - least).mean() < 0.07 / (1 + shift**2)


@pytest.mark.parametrize("dtype", [np.float32, np.float16, np.uint8])
def test_float32_rows_are_not_held_in_float64(dtype):
    rows = (np.random.default_rng(0).random((2000, 384)) * 200).astype(dtype)
    index = QuantizedIndex(rows)
    assert index.nbytes < 1.35 * 4 * rows.size
    Truth(rows, rows[:5] + 1).check_knn(index, "mult", 10)


def test_float32_rows_without_a_direction_are_left_out():
    rows = np.random.default_rng(0).normal(size=(1500, 400)).astype(np.float32)
    rows[[0, 700]], rows[701, 5], rows[1499, 0] = 0, np.nan, np.inf
    rows[9], rows[10] = rows[9] * np.float32(1e-42), rows[10] * np.float32(1e37)
    with pytest.warns(UserWarning, match="rows 0, 700, 701, 1499 are") as warned:
        index, brute_force = QuantizedIndex(rows), cosviz.BruteForce(rows)
    assert {warning.filename for warning in warned} == {__file__}
    found, expected = (each.knn(rows[[1, 9, 10, 702, 1498]], 3) for each in (index, brute_force))
    np.testing.assert_array_equal(found.indices, expected.indices)
    np.testing.assert_array_equal(found.similarities, expected.similarities)


def test_automatic_pivots_are_taken_only_where_they_pay():
    even = cosviz.uniform(6000, 300).vectors
    uneven = even * 0.9 ** np.arange(300)
    assert QuantizedIndex(even, "auto").pivots is None
    for kind in (QuantizedIndex, cosviz.ProjectionIndex):
        index = kind(uneven[50:], "auto")
        assert 12 <= index.pivots <= 64
        assert index.knn(uneven[:50]).pruning_rate > 0.95
        with pytest.raises(ValueError, match="or \"auto\", not 'many'"):
            kind(even, "many")


def test_the_interval_narrows_as_bits_are_added():
    points = cosviz.uniform(201, 50).vectors
    true, widths = points[1:] @ points[0], []
    for bits in range(1, 13):
        least, most = rounded_interval(points[1:], points[0], bits)
        assert ((least <= true) & (true <= most)).all()
        widths.append((most - least).mean())
    assert widths == sorted(widths, reverse=True)
    assert widths[-1] / widths[-2] == pytest.approx(0.5, abs=0.02)


def runnable():
    """Those that this processor lacks are left to `make test-arm`, or to another machine."""
    features = binding.get_host_cpu_features() if simd.instructions().name.startswith("avx") else {}
    on_x86 = [way for way in (simd.AVX_VNNI, simd.AVX2) if features.get(way.name)]
    return sorted({simd.instructions(), *on_x86, simd.PORTABLE})


@pytest.mark.parametrize("way", runnable(), ids=lambda way: way.name)
def test_each_set_of_instructions_gives_numpys_integers(way, monkeypatch):
    monkeypatch.setattr(simd, "instructions", lambda: way)
    multiply = numba.njit(dense_ceilings.py_func)
    for dimension in (3, 130, 1536):
        rows, queries = hostile(np.random.default_rng(0), SHAPES[7], np.asarray, 100, dimension, queries=7)
        index = QuantizedIndex(rows)
        calls, asked = index._rounding(unit(queries), QUERY_LIMITS)
        calls[0]()
        codes, sketches = index._blocks
        for only_steps in (sketches, asked.sketches):
            only_steps[:], only_steps[:, STEP] = 0, 1
        products, opposite = np.empty((2, 7, 112), np.float32)
        multiply(index._blocks, asked, products, opposite)
        expected = asked.codes @ (codes.transpose(1, 3, 0, 2).reshape(-1, 112).astype(int) - ROW_OFFSET)
        assert np.array_equal(products[:, :100], expected[:, :100])
        assert np.array_equal(opposite, -products)


@pytest.mark.slow
def test_a_processor_without_such_instructions_gives_the_same_answers():
    assert compare_with([sys.executable], "generic")[0] == "portable"
