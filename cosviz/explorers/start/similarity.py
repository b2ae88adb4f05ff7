"""Figure 1, second part: cities, words and pictures as directions, and sim as the cosine between two."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import cosviz
from cosviz.authoring import Chart, Choice, Integer, coloured, explorer
from cosviz.explorers.start.shared import Y, angle, decimals, known

# x, and then what y can be.
_LABELS = {
    "cities": "Paris, FR;Rome, IT;Istanbul, TR;Cairo, EG;Dakar, SN;Dubai, AE;Nairobi, KE;Beijing, CN;"
    "Tokyo, JP;Singapore, SG;Honolulu, US;Perth, AU;Adelaide, AU;Sydney, AU;Auckland, NZ",
    "words": "coffee;tea;wine;milk;breakfast;kitchen;garden;morning;cup;ocean;piano;theory;verdict;galaxy;"
    "missile",
    "fashion": "Sneaker 6;Sneaker 1297;Sneaker 132;Sneaker 175;Sneaker 153;Sneaker 85;Bag 109;Sandal 224;"
    "Pullover 7;Coat 22;T-shirt 2;Trouser 69;Sandal 9;T-shirt 1308;Pullover 1799",
}
_SHOWN_TERMS = 3


class Thing(NamedTuple):
    row: int
    name: str
    vector: Any
    similarity: float


@cache
def _things(data: str) -> list[Thing]:
    """x, and then the others from the most similar down."""
    dataset = cosviz.load(data)
    labels = _LABELS[data].split(";")
    rows = [dataset.labels.index(label) for label in labels]
    vectors = dataset.vectors[rows].astype(float)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    names = (label.partition(",")[0].rstrip(" 0123456789") for label in labels)
    things = map(Thing, rows, names, vectors, (vectors @ vectors[0]).clip(-1, 1).tolist())
    return sorted(things, key=lambda thing: -thing.similarity)


@explorer(
    f"Drag {Y} from one dot to the next",
    data=Choice("cities", "Compare", {"cities": "Cities", "words": "Words", "fashion": "Pictures"}),
    rank=Integer(6, "y, from the most similar", 1, 14),
)
def similarity(data: str, rank: int) -> Any:
    """Similarity is the cosine of an angle"""
    things = _things(data)
    x, y = things[0], things[rank]
    degrees = coloured(f"{angle(y.similarity):.0f}°")
    sentence = (
        f"{coloured(x.name, 'x')} and {coloured(y.name, 'y')} point {degrees} "
        f"apart, so their similarity is {known(decimals(y.similarity), 'sim-xy')}. "
        f"Finding that out took {len(x.vector)} multiplications."
    )
    numbers = {x.name: x.vector, y.name + " (y)" * (y.name == x.name): y.vector}
    return _shadow(things[1:], y), _dot_product(x, y, data == "fashion"), sentence, numbers


class SimilarityExplorer(similarity):  # type: ignore[misc, valid-type]
    """Drag y from one real thing to the next. Settings: `data`, and y's `rank` among the examples."""

    @property
    def result(self) -> float:
        """sim(x,y)."""
        return _things(self.data)[self.rank].similarity

    @property
    def code(self) -> str:
        things = _things(self.data)
        return (
            f'import cosviz\n\nvectors = cosviz.load("{self.data}").vectors\n'
            f"result = cosviz.similarity(vectors[{things[0].row}], vectors[{things[self.rank].row}])"
        )


def _shadow(others: list[Thing], y: Thing) -> Chart:
    """x points along the scale, so y stands right above its cosine."""
    turns, turn = np.arccos([thing.similarity for thing in others]), math.acos(y.similarity)
    across, up = y.similarity, math.sin(turn)
    half, wedge = np.linspace(0, math.pi, 46), np.linspace(0, turn, 20)
    label = max(turn / 2, 0.25) + 0.35 * (turn < 0.5)
    chart = Chart(
        (-1.3, 1.3),
        (-0.24, 1.34),
        "the cosine of the angle",
        y_ticks=(),
        grid=False,
        equal=True,
        x_ticks=(-1, -0.5, 0, 0.5, 1),
        description="The angle between x and y, above its cosine",
    )
    chart.region(np.cos(half), np.sin(half), colour="grey", width=1)
    chart.dots(np.cos(turns), np.sin(turns), size=5.6, colour="y")
    chart.region(np.r_[0, np.cos(wedge)] / 3, np.r_[0, np.sin(wedge)] / 3)
    chart.curve(across, (up, -0.24), colour="grey", dashed=True, width=1)
    chart.intervals(0, across, -0.2, size=9)
    chart.curve((0, 1), 0, colour="x")
    chart.curve((0, 1.15 * across), (0, 1.15 * up), colour="y")
    chart.dots(across, up, size=9, colour="y")
    chart.point(0.89, 0, "x")
    chart.text(0.48 * math.cos(label), 0.48 * math.sin(label), f"{math.degrees(turn):.0f}°", colour="z")

    def nearest(across: float, up: float) -> dict[str, int]:
        return {"rank": 1 + int(np.argmin(np.abs(turns - abs(math.atan2(up, across)))))}

    chart.handle(1.185 * across, 1.185 * up, to=nearest, label="y")
    return chart


def _dot_product(x: Thing, y: Thing, are_pictures: bool) -> Chart:
    """The first products, a line each; of pictures, some from the middle, as their corners are blank."""
    first, more = 28 * 15 + 13 if are_pictures else 0, len(x.vector) - _SHOWN_TERMS
    top, total = -3.2 if are_pictures else -1, _SHOWN_TERMS + 1.4 + bool(more)
    size, words = (340, round(24 * (total - top + 1))), "The dot product of x and y, term by term"
    chart = Chart(
        (0, 10), (total + 0.5, top), x_ticks=(), y_ticks=(), size=size, description=words, classes="cv-sum"
    )
    for thing, at, colour in ((x, 3.3, "x"), (y, 7, "y")):
        if are_pictures:
            chart.image(at, -2.1, thing.vector)
        chart.text(at, -0.1, thing.name, colour=colour)
        for line, value in enumerate(thing.vector[first : first + _SHOWN_TERMS], 1):
            chart.text(at + 0.7, line, decimals(value, 3), anchor="end", colour=colour, classes="cv-term")
    for line in range(1, _SHOWN_TERMS + 1):
        chart.text(5.15, line, "×")
        chart.text(1.6, line, "+" * (line > 1))
    if more:
        chart.text(1.43, _SHOWN_TERMS + 1, f"+ {more} more such products", anchor="start")
    chart.curve((1.3, 8.6), total - 0.75, colour="grey", width=1)
    chart.text(5, total, f"sim(x,y) = {known(decimals(y.similarity))}")
    return chart
