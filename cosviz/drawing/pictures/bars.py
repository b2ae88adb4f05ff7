"""A list of bars, each under its name and its reading."""

from collections.abc import Iterator, Sequence
from typing import Any, Unpack

from cosviz.drawing.markup import join
from cosviz.drawing.pictures import svg
from cosviz.drawing.pictures.picture import WIDTH, Picture
from cosviz.drawing.pictures.style import Style, look, plain


class Bars(Picture):
    """Bars whose full length stands for `most`. `row` is the height of each, and `size` its thickness."""

    def __init__(
        self,
        most: float = 1,
        *,
        title: str = "",
        width: float = WIDTH,
        row: float = 38,
        size: float = 9,
        description: str = "",
        classes: str = "",
    ) -> None:
        super().__init__((width, 22 * bool(title)), description or title or "Bars", classes)
        self._scale, self._row, self._size = width / (most or 1), row, size
        self._rows: list[tuple[Any, float | None]] = []
        self._mark(title and svg.text(0, 12, title, 'class="cv-strong"', "start"))

    def bar(self, name: Any, length: float | None, reading: Any = "", /, **style: Unpack[Style]) -> None:
        """A new row. Its bar stays empty if the `length` is None or negative, unlike `Chart.intervals`."""
        self.height += self._row
        line = self.height - self._size - 12
        words = svg.text(0, line, name, "", "start") + svg.text(self.width, line, reading, "", "end")
        self._mark(words + self._box(0, self.width, 'class="cv-wash"'))
        self._rows.append((name, length))
        self.part(0, length or 0, **style)

    def part(self, start: float, end: float, /, **style: Unpack[Style]) -> None:
        """A further stretch of the last row's bar."""
        left, right = (min(max(at * self._scale, 0), self.width) for at in (start, end))
        self._mark(
            self._box(left, max(right - left, 1.5), look("cv-fill", style)) * bool(end > start), "bar", style
        )

    def numbers(self) -> tuple[Sequence[str], Iterator[Sequence[Any]]]:
        return ("series", "length"), ((plain(join(name).striptags()), length) for name, length in self._rows)

    def _box(self, left: float, width: float, look: str) -> str:
        return f'<rect {look} {svg.box(left, self.height - self._size - 5, width, self._size)} rx="2"/>'
