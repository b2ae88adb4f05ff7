"""What page 02 shows of a search and in three dimensions, against angles, determinants and real searches."""

import csv
import io
import json
import re

import numpy as np
import pytest

import cosviz
from cosviz.explorers import AsksExplorer, BodyExplorer, GapsExplorer
from cosviz.explorers.gaps import asks
from cosviz.measure.splits import hold_out


def plot(explorer, name):
    explorer._draw()
    return json.loads(explorer._parts[name])["data"]


def test_the_asks_are_those_that_a_search_makes_of_its_bound(monkeypatch):
    monkeypatch.setattr(asks, "QUERIES", 3)
    monkeypatch.setattr(asks, "ASKS_A_QUERY", 10**6)
    vectors, heard = cosviz.uniform(400, 5).vectors, []

    def listening(a, b):
        heard.append((a, b))
        return np.cos(np.arccos(a) - np.arccos(b))

    split = hold_out(vectors, 3)
    tree = cosviz.VPTree(split.vectors, leaf_size=4)
    tree.knn(split.queries, 10, cosviz.Bound("listening", lambda a, b: -1, listening))
    found = asks.asks_of(vectors, 0)
    np.testing.assert_allclose(np.sort([found.a, found.b]), np.sort(np.transpose(heard)), atol=1e-9)
    angles = np.arccos([found.a, found.b])
    np.testing.assert_array_equal(found.pruned, np.cos(angles[0] - angles[1]) < found.threshold)
    chords = 2 * np.sin(angles / 2)
    by_chords = 1 - (chords[0] - chords[1]) ** 2 / 2 < found.threshold
    np.testing.assert_array_equal(found.missed_by("euclidean"), found.pruned & ~by_chords)
    assert 0 < found.missed_by("euclidean").sum() < found.pruned.sum()


def test_euclidean_misses_next_to_nothing_on_the_cities_and_most_in_twelve_dimensions():
    cities, twelve = AsksExplorer("cities").result, AsksExplorer("uniform", size=20_000, dimension=12).result
    assert cities["missed"] / cities["pruned"] < 0.03
    assert twelve["missed"] / twelve["pruned"] > 0.6
    assert "nothing to miss" in AsksExplorer([[1, 0], [0, 1]])._view()


def test_the_map_opens_on_the_square_that_holds_the_data_unless_told_otherwise():
    vectors = cosviz.uniform(200, 4).vectors
    assert [GapsExplorer(data).start for data in (vectors, abs(vectors))] == [-1, 0]
    assert [GapsExplorer(vectors, **given).side for given in ({}, {"side": "lower"})] == ["upper", "lower"]
    explorer, other = GapsExplorer(), GapsExplorer()
    explorer._open({"data": "uniform", "size": "200", "side": "lower", "start": "0"}, None)
    other._open({name: text for name, text in explorer._link().items() if text}, None)
    assert (other.data, other.side, other.start) == ("uniform", "lower", 0)
    assert "Euclidean would miss" in other._view()


def test_the_sheets_are_the_bounds_and_the_relief_their_gap():
    [relief, _], [tight, loose, _] = (
        plot(GapsExplorer(surface=name), "surface") for name in ("gap", "sheets")
    )
    alpha, beta = np.meshgrid(np.arccos(relief["x"]), np.arccos(relief["y"]))
    by_angles, by_chords = np.cos(alpha + beta), 1 - 2 * (np.sin(alpha / 2) + np.sin(beta / 2)) ** 2
    np.testing.assert_allclose(relief["z"], by_angles - by_chords, atol=2e-3)
    np.testing.assert_allclose([tight["z"], loose["z"]], [by_angles, by_chords], atol=7e-3)


def test_the_body_is_where_the_gram_determinant_is_zero_and_real_triples_are_inside():
    def determinant(trace):
        a, b, c = (np.array(trace[axis]) for axis in "xyz")
        return 1 + 2 * a * b * c - a**2 - b**2 - c**2

    lower, upper, *looser, dots = map(determinant, plot(BodyExplorer("cities"), "solid"))
    assert np.abs([lower, upper]).max() < 1e-3
    assert np.max(looser) < 1e-3 < -np.min(looser)
    assert len(dots) == 5000
    assert dots.min() > -1e-3


def test_the_forms_of_mult_are_folded_until_asked_for():
    def offered(**settings):
        view = GapsExplorer(**settings)._whole_view()
        return [name for name in ("Arccos", "Mult-variant") if f">{name}<" in view]

    assert offered() == []
    assert offered(bound="arccos") == ["Arccos"]
    assert offered(forms=True) == ["Arccos", "Mult-variant"]
    assert not re.search(r"Arccos</tspan><tspan[^>]*>the same", GapsExplorer(against="arccos")._whole_view())


@pytest.mark.parametrize(("values", "at_the_origin"), [("raw", 2), ("clamped", 0)])
def test_a_saved_file_says_what_it_holds(values, at_the_origin):
    explorer = GapsExplorer(values=values)
    assert ("lower side, clamped" in explorer._draw()) == (values == "clamped")
    for name in ("map", "surface", "all-bounds"):
        first = next(csv.DictReader(io.StringIO(explorer._csv(name)["download"]["text"])))
        assert (first["bound"], float(first["gap"])) == ("euclidean", at_the_origin)
        assert re.search(f"gap to Mult, on the lower side.*values={values}", first["about"])
