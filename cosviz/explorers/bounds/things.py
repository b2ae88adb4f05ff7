"""The settings of page 01: two similarities and a turn, which three rows of real data can give."""

import math
from collections.abc import Mapping, Set
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.drawing.markup import tag
from cosviz.tightness.triples import TRIPLES, Triples, rows_with_a_direction, triples_of
from cosviz.widgets.controls import preset, row
from cosviz.widgets.data_explorer import NO_DATA, DataChoice, DataExplorer
from cosviz.widgets.settings import Number, RowText

_LETTERS, _NUMBERS = ("x", "z", "y"), ("a", "b", "turn")
_DATA = {"data", "size", "dimension", "seed"}
_FIRST_THINGS = {
    "cities": ("Lisbon", "Moscow", "Cairo"),
    "words": ("cat", "dog", "wolf"),
    "fashion": ("Sneaker 6", "Ankle boot 0", "Pullover 5"),
    "animals": ("tiger", "lion", "wolf"),
}


class ThreeThings(DataExplorer):
    # A link is followed in this order, so its numbers outweigh those of its rows.
    data = DataChoice(NO_DATA)
    x = RowText("", "x")
    z = RowText("", "z")
    y = RowText("", "y")
    a = Number(0.8, "sim(x,z)")
    b = Number(0.9, "sim(z,y)")
    turn = Number(180, "Turn y", 0, 360, step=1, unit="°")

    def _settle(self, changed: Set[str]) -> None:
        for letter in _LETTERS:
            if changed & _DATA and letter not in self._named:
                setattr(self, letter, "")
            if getattr(self, letter) and not self._has_data:
                raise ValueError(f'{letter} names a row, so it needs data, such as data="words"')
        if changed & _DATA or self._named & {*_LETTERS}:
            self._take_numbers(but=self._named)

    def _follow_link(self, parameters: Mapping[str, str]) -> dict[str, ValueError]:
        refused = super()._follow_link(parameters)
        if parameters.keys() & {*_DATA, *_LETTERS}:  # its rows outweigh the numbers that the notebook gave
            self._take_numbers(but=parameters.keys())
        return refused

    def _link(self) -> dict[str, str | None]:
        """Rows stand for their numbers. One that has left them is written, even if the page starts there."""
        link = super()._link()
        if link["data"] is None and self.data != (self._link_start or self._values())["data"]:
            return link | dict.fromkeys(_LETTERS)  # an upload, which no link keeps
        if self._has_data and any(link[name] is not None for name in (*_DATA, *_LETTERS)):
            return link | {name: None if self._keeps(name) else self._text(name) for name in _NUMBERS}
        return link

    def _take_numbers(self, but: Set[str]) -> None:
        if self._has_data:
            self.set(**{name: value for name, value in self._real_numbers.items() if name not in but})

    @property
    def _usable(self) -> np.ndarray:
        return self._memo("usable", rows_with_a_direction, self.dataset.vectors)

    @property
    def _rows(self) -> tuple[int, ...]:
        """Those of x, z and y."""
        return self._memo("rows", self._find_rows)

    def _find_rows(self) -> tuple[int, ...]:
        first = _FIRST_THINGS.get(self.data, [f"#{row}" for row in self._usable[:3]])
        texts = [getattr(self, letter) or text for letter, text in zip(_LETTERS, first, strict=True)]
        rows = tuple(map(self._finder.row, texts))
        for text, found in zip(texts, rows, strict=True):
            if found not in self._usable:
                raise ValueError(f"“{text[:60]}” is all zero or not finite, so it has no direction")
        return rows

    @property
    def _real_numbers(self) -> dict[str, float]:
        triple = self._memo("triple", triples_of, self.dataset.vectors, self._rows)
        turn = math.degrees(math.acos(triple.places[0]))
        return {"a": float(triple.a[0]), "b": float(triple.b[0]), "turn": turn}

    def _keeps(self, *names: str) -> bool:
        """Whether these settings are as the rows give them."""
        real = self._real_numbers if self._has_data else None
        return real is not None and all(abs(getattr(self, name) - real[name]) < 1e-12 for name in names)

    @property
    def _is_real(self) -> bool:
        return self._keeps(*_NUMBERS)

    @property
    def _names(self) -> list[str]:
        return [self._finder.shown(row, 20) for row in self._rows]

    @property
    def _things(self) -> list[Any]:
        """What stands beside the knobs."""
        if self._is_real and self.data == "fashion":
            return [self.dataset.vectors[row].reshape(28, 28) for row in self._rows]
        return self._names if self._is_real else []

    def _every_y(self) -> Triples:
        """x and z with each other row as y, or with an even sample of them."""
        others = self._usable[:: math.ceil(len(self._usable) / TRIPLES)]
        return triples_of(self.dataset.vectors, np.column_stack(np.broadcast_arrays(*self._rows[:2], others)))

    def _chooser(self) -> Markup:
        boxes = self._has_data and (
            self._label_box(letter, placeholder=self._names[place]) for place, letter in enumerate(_LETTERS)
        )
        content = (
            tag("div.cv-things", self._part("data", lambda: row(self._data_controls())), boxes),
            self._data_account(folded=True),
        )
        summary = tag("summary", "Three real things: words, cities, pictures, or your own vectors")
        return tag("details.cv-chooser", summary, tag("div.cv-stack", content), open=self._has_data)

    def _news_of_leaving(self) -> Markup | None:
        if not self._has_data or self._is_real:
            return None
        words = " You have left “{}”, “{}” and “{}”: these numbers are made up. ".format(*self._names)
        return tag("span.cosviz-left", words, preset("Go back", x=self.x))
