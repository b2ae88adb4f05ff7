import csv
import io
import subprocess
import sys

import numpy as np
import pytest

import cosviz
from cosviz.data import BUNDLED, coastline
from cosviz.data.bundled import FOLDER, TABLES
from cosviz.data.export import to_csv


def nearest(data, label):
    vectors = data.vectors.astype(float)
    similarities = cosviz.similarity(vectors, vectors[data.labels.index(label)])
    return [data.labels[row] for row in np.argsort(-similarities)[1:6]]


@pytest.mark.parametrize("name", BUNDLED)
def test_each_set_is_what_its_description_says(name):
    data = cosviz.load(name)
    assert BUNDLED[name].startswith(f"{data.vectors.shape[0]:,} ")
    assert len(set(data.labels)) == data.vectors.shape[0]
    assert cosviz.load(name, limit=7).labels == data.labels[:7]


def test_all_is_small_and_credited():
    files = list(FOLDER.glob("*.npz"))
    assert {file.stem for file in files} == {*BUNDLED, *TABLES, "coastline"}
    assert sum(file.stat().st_size for file in files) < 8_000_000
    for file in files:
        assert f"`{file.name}`" in (FOLDER / "CREDITS.md").read_text(encoding="utf-8")
        assert (FOLDER / "licences" / f"{file.stem}.txt").stat().st_size > 500


def test_cities_lie_where_the_atlas_has_them():
    cities = cosviz.load("cities")
    paris, new_york = (
        cities.vectors[cities.labels.index(name)] for name in ("Paris, FR", "New York City, US")
    )
    assert 6371 * cosviz.arccos_distance(paris, new_york) == pytest.approx(5837, abs=10)
    assert np.degrees([np.arctan2(paris[1], paris[0]), np.arcsin(paris[2])]) == pytest.approx(
        [2.35, 48.85], abs=0.02
    )


def test_words_and_pictures_belong_to_their_labels():
    words, fashion = cosviz.load("words"), cosviz.load("fashion")
    assert (words.vectors.dtype, fashion.vectors.dtype) == (np.float16, np.uint8)
    assert "queen" in nearest(words, "king")
    trouser = next(label for label in fashion.labels if label.startswith("Trouser"))
    assert all(label.startswith("Trouser") for label in nearest(fashion, trouser))


def test_animals_are_sparse_with_zero_and_repeated_rows():
    vectors = cosviz.load("animals").vectors
    rows = [tuple(row) for row in np.split(vectors.indices, vectors.indptr[1:-1])]
    assert (vectors.format, vectors.has_sorted_indices) == ("csr", True)
    assert () in rows
    assert len(set(filter(None, rows))) < len(list(filter(None, rows)))


def test_coasts_are_closed_and_never_jump():
    rings = coastline()
    for ring in rings:
        assert (ring[0] == ring[-1]).all()
        assert (np.abs(ring) <= [180, 90]).all()
        assert np.abs(np.diff(ring[:, 0])).max() <= 10
    cape_horn = [-67.3, -56.0]
    assert np.hypot(*(np.vstack(rings) - cape_horn).T).min() < 1


def test_dense_sets_load_without_heavy_imports():
    program = (
        "import sys, cosviz; [cosviz.load(name) for name in ('cities', 'words', 'fashion')];"
        "print([name for name in ('scipy', 'pandas', 'numba') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


@pytest.mark.parametrize("generate", [cosviz.uniform, cosviz.clustered])
def test_generated_points_are_seeded_unit_vectors(generate):
    data = generate(50, 7, seed=1)
    np.testing.assert_allclose(np.linalg.norm(data.vectors, axis=1), np.ones(50))
    assert data.labels[49] == "row 49"
    assert (data.vectors == generate(50, 7, seed=1).vectors).all()
    assert (data.vectors != generate(50, 7, seed=2).vectors).all()
    with pytest.raises(ValueError, match="dimension must be a whole number of at least 1, not 0"):
        generate(50, 0)


def test_uniform_is_uniform_and_clustered_is_not():
    # Archimedes: on a sphere in three dimensions, each coordinate is uniform on [-1, 1].
    heights = np.sort(cosviz.uniform(20_000, 3).vectors[:, 2])
    assert np.abs(heights - np.linspace(-1, 1, 20_000)).max() < 0.03
    points = cosviz.clustered(400, 64).vectors
    assert np.sort(points @ points.T)[:, -2].min() > 0.9


def test_exported_text_stays_text_and_numbers_stay_numbers():
    labels = ["=1+1", "+x", "-x", "@x", " =x", "\tx", "a;=1+1", 'a,"b"\n', "a\rb", "<b>x</b>"]
    text = to_csv(
        ["=label", "value", "count", "gap"], [[x, np.float64(-1 / 3), np.int64(-2), None] for x in labels]
    )
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    assert header[0] == "'=label"
    assert [row[0] for row in rows] == [f"'{label}" for label in labels[:6]] + labels[6:]
    assert {tuple(row[1:]) for row in rows} == {("-0.3333333333333333", "-2", "")}
    assert '"a;=1+1"' in text
