"""Real rows on page 01, against plain dot products."""

import numpy as np
import pytest

import cosviz
from cosviz.explorers import BoundsExplorer, TriplesExplorer

CAT_DOG_WOLF = {"data": "words", "x": "cat", "z": "dog", "y": "wolf"}


def cosines(data, *labels):
    rows = data.vectors[[data.labels.index(label) for label in labels]]
    x, z, y = (
        row / np.linalg.norm(row) for row in (rows.toarray() if hasattr(rows, "nnz") else rows).astype(float)
    )
    return x @ z, z @ y, x @ y


def shown(explorer):
    return explorer.a, explorer.b, explorer.similarity


def reopened(explorer, start):
    link = {name: text for name, text in explorer._link().items() if text is not None}
    other = BoundsExplorer(**start)
    assert other._open(link, None) == {}
    return other, link


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("words", ("cat", "dog", "wolf")),
        ("cities", ("Paris, FR", "Tokyo, JP", "Lima, PE")),
        ("fashion", ("Sandal 8", "Dress 3", "Coat 19")),
        ("animals", ("tiger", "lion", "tiger shark")),
        ("words", ("dog", "dog", "wolf")),
    ],
)
def test_three_rows_give_both_similarities_and_the_true_third(name, labels):
    explorer = BoundsExplorer(name, **dict(zip("xzy", labels, strict=True)))
    assert shown(explorer) == pytest.approx(cosines(cosviz.load(name), *labels), abs=1e-7)
    assert explorer._whole_view().count("<image" if name == "fashion" else "cosviz-name-") == 3
    variables = {}
    exec(explorer.code, variables)
    assert variables["result"]["mult"] == pytest.approx(explorer.result["mult"], abs=1e-7)


def test_a_drag_leaves_the_rows_and_says_so_and_naming_one_comes_back():
    explorer = BoundsExplorer(**CAT_DOG_WOLF)
    real = shown(explorer)
    assert "You have left" not in explorer._view()
    explorer.b = 0.3
    assert "You have left “cat”, “dog” and “wolf”" in explorer._view()
    assert "cosviz-name-" not in explorer._view()
    explorer.set(x="cat")
    assert shown(explorer) == real
    assert BoundsExplorer(**CAT_DOG_WOLF, a=0.8).a == 0.8


@pytest.mark.parametrize("start", [{}, CAT_DOG_WOLF, {"a": 0.3}])
@pytest.mark.parametrize("changes", [{}, {"a": 0.8}, {"turn": 180, "b": 0.9}])
def test_a_link_brings_back_the_rows_and_what_was_dragged(start, changes):
    explorer = BoundsExplorer(**start)
    explorer._open({"data": "words", "x": "king", "y": "queen"}, None)
    explorer.set(**changes)
    other, link = reopened(explorer, start)
    assert (shown(other), other._is_real) == (shown(explorer), not changes)
    if not (start or changes):
        assert link == {"data": "words", "x": "king", "y": "queen"}


def test_a_link_to_own_rows_keeps_their_numbers():
    explorer = BoundsExplorer()
    explorer._open({}, None)
    explorer.set(data=[[0, 0], [1, 0], [1, 1], [0, 1], [-1, 0]], y=4)
    assert shown(explorer) == pytest.approx((0.5**0.5, -(0.5**0.5), -1))
    assert shown(reopened(explorer, {})[0]) == shown(explorer)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"x": "cat"}, "x names a row, so it needs data"),
        ({"data": "words", "y": "wolff4"}, "wolff4"),
        ({"data": [[1, 0], [0, 0], [1, 1], [0, 1]], "z": 1}, "has no direction"),
        ({"data": [[1, 0], [np.nan, 1], [1, 1]]}, "need three rows .* there are 2"),
    ],
)
def test_a_row_that_cannot_be_used_is_refused_with_the_reason(settings, reason):
    with pytest.raises(ValueError, match=reason):
        BoundsExplorer(**settings)


def test_the_tight_bound_rules_out_cities_and_hardly_any_word():
    cities, words = (TriplesExplorer(name, threshold=0.5).result for name in ("cities", "words"))
    under = [np.mean(table["sim(x,y)"] < 0.5) for table in (cities, words)]
    assert 0.4 * under[0] < cities["ruled out"].mean() < under[0]
    assert words["ruled out"].mean() < 0.001 < 0.95 < under[1]
    first = [words[column][0] for column in ("x", "z", "y", "sim(x,z)", "sim(z,y)", "sim(x,y)")]
    assert first[3:] == pytest.approx(cosines(cosviz.load("words"), *first[:3]))
