"""A query as a visitor names it: a row by label or number, a place on the globe, or a blend of rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosviz.bounds import Floats
from cosviz.data import Dataset
from cosviz.data.bundled import on_sphere
from cosviz.data.labels import LabelFinder
from cosviz.drawing.view import longitude_and_latitude
from cosviz.measure.splits import Split
from cosviz.sphere import unit

_DECIMAL = r"(\d+(?:[.,]\d+)?)"
_PLACE = re.compile(rf"\s*{_DECIMAL}°? ?([NS])[,; ]+{_DECIMAL}°? ?([EW])\s*", re.IGNORECASE)
_SHARE = re.compile(rf"\s*{_DECIMAL} ?#(\d+)\s*")


@dataclass(frozen=True, eq=False)
class Query:
    """`vector` is one row for an index, and `code` the Python for it. `shares` has the rows that make it."""

    name: str
    vector: Any
    code: str
    shares: dict[int, float]
    is_blend: bool = False


def text_for_place(point: Floats, digits: int) -> str:
    east, north = longitude_and_latitude(point)
    return f"{abs(north):.{digits}f}{'NS'[north < 0]} {abs(east):.{digits}f}{'EW'[east < 0]}"


def text_for_blend(shares: Iterable[tuple[int, float]]) -> str:
    return " + ".join(f"{share:.2f} #{row}" for row, share in shares if share >= 0.005)


def is_a_place(text: str) -> bool:
    return bool(_PLACE.fullmatch(text))


def query_of(text: str, dataset: Dataset, finder: LabelFinder, split: Split) -> Query:
    """Without a text, the first row that has a direction."""
    vectors, labels = dataset.vectors, dataset.labels
    place, terms = _PLACE.fullmatch(text), [_SHARE.fullmatch(term) for term in text.split("+")]
    if place and vectors.shape[1] == 3 and text not in labels:
        return _place(text, *place.groups())
    if all(terms) and text not in labels:
        shares = {_usable(f"#{term[2]}", finder, split): _number(term[1]) for term in terms if term}
        return _blend(shares, dataset, finder)
    row = _usable(text, finder, split) if text else int(min(split.rows[0], split.query_rows.min()))
    return Query(finder.shown(row), vectors[[row]], f"data.vectors[{row}]", {row: 1.0})


def directions(vectors: Any) -> Floats:
    """Rows as dense unit vectors."""
    return unit(vectors if isinstance(vectors, np.ndarray) else vectors.toarray())


def _usable(text: str, finder: LabelFinder, split: Split) -> int:
    if (row := finder.row(text)) in split.left_out:
        raise ValueError(f"“{text[:60]}” is all zero or not finite, so it has no direction to search from")
    return row


def _place(text: str, latitude: str, half: str, longitude: str, side: str) -> Query:
    north = _number(latitude) * (1 if half in "Nn" else -1)
    east = _number(longitude) * (1 if side in "Ee" else -1)
    if abs(north) > 90 or abs(east) > 180:
        raise ValueError(f"“{text}” is no place: a latitude goes up to 90, and a longitude up to 180")
    point = on_sphere(east, north)
    return Query(
        f"{abs(north):g}°{half.upper()} {abs(east):g}°{side.upper()}", point[None], str(point.tolist()), {}
    )


def _blend(shares: dict[int, float], dataset: Dataset, finder: LabelFinder) -> Query:
    rows, weights = list(shares), list(shares.values())
    vector = unit(weights @ directions(dataset.vectors[rows]), "the blend")
    dense = "" if isinstance(dataset.vectors, np.ndarray) else ".toarray()"
    name = f"a blend near {finder.shown(max(shares, key=shares.__getitem__), 30)}"
    code = f"{weights} @ np.array([v / np.linalg.norm(v) for v in data.vectors[{rows}]{dense}.astype(float)])"
    return Query(name, vector[None], code, shares, is_blend=True)


def _number(text: str) -> float:
    return float(text.replace(",", "."))
