"""The data that ships with cosviz. scripts/build_data.py makes these files; CREDITS.md says from what."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from cosviz.bounds import Floats
from cosviz.data.dataset import Dataset
from cosviz.data.tfidf import rarity
from cosviz.data.wording import stopped_by

FOLDER = Path(__file__).parent

BUNDLED = {
    "cities": "7,000 large cities, as points on the sphere",
    "words": "10,000 common English words, as GloVe vectors of 100 dimensions",
    "fashion": "2,000 pictures of clothes, as 28 × 28 grey values",
    "animals": "7,509 definitions of animals, as sparse TF-IDF vectors",
}

# Columns to correlate, not vectors to search.
TABLES = {
    "penguins": "344 penguins, measured by Kristen Gorman and the Palmer Station LTER (CC0)",
}

_LABELLED_BY = {
    "cities": "city and country",
    "words": "word",
    "fashion": "kind of garment",
    "animals": "animal",
}

_CREDITS = {
    "cities": "From GeoNames (geonames.org), CC BY 4.0.",
    "words": "From GloVe (Pennington, Socher and Manning, 2014), PDDL 1.0.",
    "fashion": "From Fashion-MNIST (Xiao, Rasul and Vollgraf, 2017), © Zalando SE, MIT licence.",
    "animals": "From WordNet 3.0, © 2006 Princeton University, WordNet licence.",
}


def read_bundled(name: str, limit: int | None = None) -> Dataset:
    space = {}
    with np.load(FOLDER / f"{name}.npz") as stored:
        labels = stored["labels"].tobytes().decode().split("\n")
        if name == "cities":
            vectors = on_sphere(*stored["degrees"].T)
        elif name == "animals":
            from scipy.sparse import csr_array

            vectors = csr_array((stored["data"], stored["indices"], stored["indptr"]), tuple(stored["shape"]))
            space = {"words": stored["vocabulary"].tobytes().decode().split("\n"), "weights": rarity(vectors)}
        else:
            vectors = stored["vectors"]
    notes = [_CREDITS[name]]
    if limit is not None and limit < len(labels):
        vectors, labels = vectors[:limit], labels[:limit]
        notes.append(stopped_by(limit))
    dataset = Dataset(name, vectors, labels, notes, labelled_by=_LABELLED_BY[name])
    dataset._space = space
    return dataset


def read_table(name: str) -> dict[str, Floats]:
    """Each column by its name, with NaN where a value is missing."""
    with np.load(FOLDER / f"{name}.npz") as stored:
        return dict(zip(stored["names"].tobytes().decode().split("\n"), stored["values"].T, strict=True))


def on_sphere(longitude: ArrayLike, latitude: ArrayLike) -> Floats:
    """Places in degrees as unit vectors, with the north pole at (0, 0, 1)."""
    east, north = np.radians(longitude), np.radians(latitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def coastline() -> list[Floats]:
    """The world's coasts at 1:110 million, as (n, 2) arrays of longitude and latitude in degrees.

    Each line is a closed ring, and none crosses the date line, so they can be stroked or filled.
    """
    with np.load(FOLDER / "coastline.npz") as stored:
        return np.split(stored["degrees"], stored["starts"][1:])
