"""Page 07's figures, against k-means in plain NumPy."""

import re

import numpy as np
import pytest

import cosviz
from cosviz.data.bundled import on_sphere
from cosviz.explorers import (
    ClustersExplorer,
    CrossingExplorer,
    DriftExplorer,
    KMeansExplorer,
    SparingExplorer,
)
from cosviz.explorers.clustering.on_globe import region_outlines
from cosviz.explorers.clustering.world import VIEW, cities
from tests.asking import ask, upload

STARTS = {
    "as it opens": KMeansExplorer().start,
    "crowded": (50, 20, 52, 20, 54, 20, 56, 20, 58, 20, 60, 20),
    "twice the same, and one at sea": (10, 50, 10, 50, 70, -40, 80, 20, 110, 30, 20, 0),
}


def words_of(explorer):
    return re.sub(r"<[^>]*>", "", str(explorer._whole_view())).replace("\u00a0", " ")


def finished(explorer):
    reply = ask(explorer, "open", {}, None)
    while reply["more"]:
        reply = ask(explorer, "continue")
        assert "problem" not in reply
    return words_of(explorer)


@pytest.mark.parametrize("start", STARTS.values(), ids=STARTS)
def test_the_bounds_hold_and_the_labels_are_lloyds(start):
    points, run = cities().vectors, SparingExplorer(start=start)._run
    centres, before, rows = on_sphere(start[::2], start[1::2]), None, np.arange(len(points))
    for iteration in run:
        angles = np.arccos((points @ centres.T).clip(-1, 1))
        labels = angles.argmin(axis=1)
        np.testing.assert_allclose(iteration.centres, centres, atol=1e-12)
        assert (iteration.labels == labels).all()
        for bounds, own in ((iteration.drifted, before), (iteration.renewed, labels)):
            if own is not None:
                others = np.where(np.arange(6) == own[:, None], np.inf, angles).min(axis=1)
                assert (angles[rows, own] <= bounds[0] + 1e-5).all()
                assert (others >= bounds[1] - 1e-5).all()
        spared = ~iteration.compared
        assert (iteration.drifted[0, spared] < iteration.drifted[1, spared]).all()
        assert (iteration.drifted[:, spared] == iteration.renewed[:, spared]).all()
        assert iteration.compared.sum() <= iteration.comparisons <= 6 * iteration.compared.sum()
        for centre in np.unique(before := labels):
            total = points[labels == centre].sum(axis=0)
            centres[centre] = total / np.linalg.norm(total)
    assert (run[-1].labels == run[-2].labels).all()


def test_the_share_spared_is_that_of_kmeans():
    explorer = SparingExplorer(iteration=300)
    found = cosviz.kmeans(cities().vectors, 6, explorer._start, "hamerly")
    assert explorer.iteration == found.iterations
    assert found.pruning_rate > 0.75
    assert f"spared {found.pruning_rate:.1%} of all" in words_of(explorer)


@pytest.mark.parametrize("start", STARTS.values(), ids=STARTS)
def test_a_region_ends_at_the_horizon_or_where_another_centre_is_as_near(start):
    centres = on_sphere(start[::2], start[1::2])
    for centre, outline in zip(centres, region_outlines(centres), strict=True):
        others = centres[(centres != centre).any(axis=1)]
        lead = outline @ centre - (outline @ others.T).max(axis=1)
        np.testing.assert_allclose(np.minimum(lead, outline @ VIEW.centre), 0, atol=1e-12)


def test_a_drag_starts_again_from_the_centres_shown_and_stays_on_the_globe():
    explorer = KMeansExplorer(iteration=5)
    shown = explorer._centres
    ask(explorer, "move", "kmeans-0:2", -50, 1000)
    assert explorer.iteration == 1
    assert (np.sum(explorer._start * shown, axis=1) > 0.99999).tolist() == [
        True,
        True,
        False,
        True,
        True,
        True,
    ]
    assert VIEW.project(explorer._start)[1].all()
    assert (explorer._labels() == explorer.result).all()


@pytest.mark.parametrize("text", ["1,2", "nan," * 11 + "1", "x", ",".join(["-120,0"] * 6)])
def test_a_link_with_other_than_six_places_in_view_is_refused(text):
    reply = ask(KMeansExplorer(), "open", {"start": text}, None)
    assert "“start” was not used: The starting centres must be" in reply["problem"]


def test_the_drifted_bounds_are_the_cosines_of_the_worst_angles():
    assert DriftExplorer(moved=14).result == pytest.approx(np.cos(np.radians([44, 46])))
    assert "with no comparison" in words_of(DriftExplorer(moved=14))
    assert "only a comparison can tell" in words_of(DriftExplorer(moved=15))


@pytest.mark.parametrize("city", ["Johannesburg", "Cairo", "Nairobi", "Taiyuan", "#3000"])
def test_a_citys_sentence_agrees_with_its_numbers(city):
    explorer = CrossingExplorer(city=city)
    for iteration in range(2, len(explorer._run) + 1):
        explorer.iteration = iteration
        words = words_of(explorer)
        least, most = map(
            float, re.search(r"is at least (\S+), .* at most (\S+)\. ", words.replace("−", "-")).groups()
        )
        assert ("have crossed" in words) == (least <= most)
        assert f"centre {explorer.result[explorer._row] + 1}" in words


def test_own_data_is_clustered_and_its_labels_stay_text():
    explorer = ClustersExplorer(k=2)
    upload(explorer, "mine.csv", b"<i>a</i>,1,0.01\nb,1,0.02\nzero,0,0\nc,0.1,1\nd,0.3,1\n")
    explorer.min_similarity = 0.999
    assert "1 reaches 0.999" in finished(explorer)
    assert "<i>" not in explorer._whole_view()
    a, b, zero, c, d = explorer.result
    assert (a, c, zero) == (b, d, -1)
    assert a != c
    assert (
        ask(explorer, "csv", "pairs")["download"]["text"].splitlines()[1].startswith("0,1,<i>a</i>,b,0.9999")
    )


@pytest.mark.parametrize("rows", [[[1.0]], [[1, 2, 3], [0, 0, 0]], [[1, 1]] * 30, [[1e200, 1], [-1e-200, 0]]])
def test_odd_data_is_drawn(rows):
    assert not re.search(r"\bnan\b|\binf\b", finished(ClustersExplorer(rows)))


def test_sparse_rows_are_clustered():
    lines = cosviz.from_lines("red apple pie\nred apple tart\nblue whale song\nblue whale calf")
    explorer = ClustersExplorer(lines, k=2)
    assert "red apple tart" in finished(explorer)
    assert explorer.result[0] == explorer.result[1] != explorer.result[2]


def test_each_bounds_share_is_that_of_kmeans_and_too_many_pairs_are_refused():
    explorer = ClustersExplorer("uniform", size=600, dimension=4, k=5, method="hamerly", min_similarity=-1)
    words, view = finished(explorer), explorer._whole_view()
    for name in ("mult", "eucl-lb"):
        found = cosviz.kmeans(explorer.dataset.vectors, 5, None, "hamerly", 30, bound=name)
        assert re.search(f'cosviz-spared-{name}"[^>]*>{found.pruning_rate:.1%}<', view)
    assert "too many to show: about 180,000 pairs" in words
    explorer.data = "clustered"
    assert explorer.min_similarity is None


@pytest.mark.parametrize("typed", ["New York", "Lima", "sydney"])
def test_a_city_on_the_far_side_is_refused_as_that(typed):
    with pytest.raises(ValueError, match=f"(?i){typed}.* is out of view"):
        CrossingExplorer(city=typed)


def test_exact_copies_hide_no_near_pairs_and_are_still_counted():
    rows = cosviz.uniform(300, 20).vectors
    rows = np.vstack([rows, rows[:6] + 0.02 * rows[6:12], np.tile(2 * rows[0], (400, 1))])
    unit = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    explorer = ClustersExplorer(rows, k=3)
    for least in (0.9, 0.5, 0.05):
        explorer.min_similarity = least
        expected = {*zip(*np.nonzero(np.triu(unit @ unit.T >= least, 1)), strict=True)}
        assert f"{len(expected):,} reach {least}" in finished(explorer)
        saved = ask(explorer, "csv", "pairs")["download"]["text"].splitlines()[1:]
        assert sorted(tuple(map(int, line.split(",")[:2])) for line in saved) == sorted(expected)
        listed = {
            name: [float(value) for value in re.findall(r"<b>([\d.]+)", cards)]
            for name, cards in re.findall(r'cosviz-(\w+)">(.*?)</ol>', explorer._parts["pairs listed"])
        }
        assert max(listed["under"]) <= least <= min(listed["above"])
        assert 0.999 < min(listed["best"]) <= max(listed["best"]) < 1
        assert listed["copies"] == [401]


def test_a_threshold_next_to_one_is_written_in_full_and_has_pairs():
    count, least = re.search(r"(\d+) reach (0\.9+\d+)\.", finished(ClustersExplorer("cities", k=2))).groups()
    assert int(count) == len(cosviz.pairs(cosviz.load("cities").vectors, float(least))) > 100


def test_rows_that_are_all_equally_similar_still_get_a_histogram():
    assert "0 reach" in finished(ClustersExplorer(np.eye(400), k=2))


def test_a_card_has_its_clusters_number_and_size():
    explorer = ClustersExplorer("clustered", size=200, k=5)
    finished(explorer)
    cards = re.findall(r"<b>(\d+)</b>.*?cluster (\d+)", explorer._parts["clusters listed"])
    assert {int(label): int(size) for size, label in cards} == dict(enumerate(np.bincount(explorer.result)))
