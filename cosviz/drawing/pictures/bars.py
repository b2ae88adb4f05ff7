"""A list of bars, each under its name and its reading."""

from collections.abc import Iterator, Sequence
from typing import Any, Unpack

from markupsafe import Markup

from cosviz.drawing import svg
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures.picture import WIDTH, Picture
from cosviz.drawing.pictures.style import Style, look, plain, written


class Bars(Picture):
    """Bars whose full length stands for `most`. `row` is the height of each, and `size` its thickness."""

    def __init__(
        self,
        most: float = 1,
        *,
        width: float = WIDTH,
        row: float = 38,
        size: float = 9,
        description: str = "Bars",
        classes: str = "",
    ) -> None:
        super().__init__((width, 0), description, classes)
        self._scale, self._row, self._size = width / (most or 1), row, size
        self._rows: list[tuple[str, float | None]] = []

    def bar(self, name: Any, length: float | None, reading: Any = "", /, **style: Unpack[Style]) -> None:
        """A new row. Its bar stays empty while the `length` is None."""
        self.height += self._row
        line = self.height - self._size - 12
        self._layers.append(
            join(
                svg.text(0, line, written(name, "tspan"), anchor="start"),
                svg.text(self.width, line, written(reading, "tspan"), anchor="end"),
                self._box(0, self.width, classes="cv-wash"),
            )
        )
        self._rows.append((plain(join(name).striptags()), length))
        self.part(0, length or 0, **style)

    def part(self, start: float, end: float, /, **style: Unpack[Style]) -> None:
        """A further stretch of the last row's bar."""
        left, right = (min(max(at * self._scale, 0), self.width) for at in (start, end))
        shape = self._box(left, max(right - left, 1.5), **look("cv-fill", style)) if end > start else Markup()
        self._mark("bar", shape, style)

    def numbers(self) -> tuple[Sequence[str], Iterator[Sequence[Any]]]:
        return ("series", "length"), iter(self._rows)

    def _box(self, left: float, width: float, **attributes: Any) -> Markup:
        top = self.height - self._size - 5
        return tag("rect", x=left, y=top, width=width, height=self._size, rx=2, **attributes)
