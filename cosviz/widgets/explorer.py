"""What every explorer offers beside its own picture: its result in Python, a link, and figures that save."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from markupsafe import Markup

from cosviz.bounds import Bound
from cosviz.data.export import to_csv
from cosviz.drawing.markup import join, tag
from cosviz.widgets.controls import button, code_box
from cosviz.widgets.panel import action
from cosviz.widgets.pictures import PicturePanel, numbers_behind

Table: TypeAlias = tuple[Sequence[str], Iterable[Sequence[Any]]]


class Explorer(PicturePanel):
    """An interactive panel. Its settings are attributes, which Python can read, set and `observe`."""

    def __init__(self, **settings: Any) -> None:
        self._tables: dict[str, Callable[[], Table]] = {}
        super().__init__(**settings)

    @property
    def result(self) -> Any:
        """The numbers that the current settings give."""
        raise NotImplementedError

    @property
    def code(self) -> str:
        """A few lines of Python that leave the same numbers in a variable called `result`."""
        raise NotImplementedError

    def save(self, path: str | os.PathLike[str], figure: str | None = None, *, plain: bool = False) -> None:
        """Write the figures, or the one of that name, as an SVG file.

        `plain` is for a paper: it leaves out the title, the caption, the settings and the knobs' halos.
        """
        from cosviz.widgets import sheet
        from cosviz.widgets.inline_styles import inline_styles

        if Path(path).suffix.lower() != ".svg":
            raise ValueError(
                f"save writes SVG, so the file's name must end in .svg, unlike {os.fspath(path)!r}"
            )
        with self._lock:
            self._draw()
            while task := self._unfinished():
                task.finish()
                self._draw()
            if self._failure:
                raise ValueError(self._failure)
            root = sheet.parsed(self._whole_view())
            sheet.draw_plots(root, self._drawn_parts())
        drawn = {
            each.get("data-figure"): each for each in sheet.find(root, "figure") if sheet.has_drawing(each)
        }
        if not drawn or figure not in (None, *drawn):
            others = f"it has {', '.join(map(str, drawn))}" if drawn else "it shows no flat picture"
            raise ValueError(
                f"{type(self).__name__} has no figure {repr(figure) if figure else 'to save'}; {others}"
            )
        sheet.remove(root, "cv-how", "button", *(("cv-title", "figcaption", "cv-reach") if plain else ()))
        figures, settings = [drawn[figure]] if figure else list(drawn.values()), self._settings_in_words()
        drawing = sheet.sheet(root, figures, tag("desc", settings), "" if plain else settings)
        Path(path).expanduser().write_text(inline_styles(drawing, str(self._css)), "utf-8")

    def _body(self) -> Markup:
        raise NotImplementedError

    def _view(self) -> Markup:
        body = self._body()
        folded = tag(
            "details",
            tag("summary", "In Python"),
            code_box("Python for this result", self.code, "cosviz-code"),
        )
        return join(body, tag("div.cv-foot", folded, _SHARING, data_settings=self._settings_in_words()))

    def _settings_in_words(self, *unused: str) -> str:
        """For a saved file: each setting as a link has it, or the name of what only Python can give."""
        linked = (name for name, each in self._settings.items() if each.in_link and name not in unused)
        texts = ((name, self._text(name) or getattr(getattr(self, name), "name", "")) for name in linked)
        return "cosviz" + "".join(f", {name}={text}" for name, text in texts if text)

    def _figure(
        self,
        name: str,
        title: Any,
        content: Any,
        caption: Any = None,
        numbers: Callable[[], Table] | None = None,
        *,
        saved_as: str | None = None,
    ) -> Markup:
        """A titled picture that saves as SVG or PNG, with `numbers` as CSV.

        A saved picture holds the title, every drawing, plot and `keys` legend inside, and the caption.
        `saved_as` replaces a title that makes sense only on the page, such as "Drag x".
        `content` is what `_picture` takes. Without `numbers`, they are its own or those of the plot `name`.
        """
        numbers = numbers or (
            lambda: numbers_behind(self._memos[name].value if name in self._memos else content)
        )
        self._tables[name] = partial(self._described, saved_as or title, numbers)
        return tag(
            "figure.cv-figure",
            tag("div.cv-title", tag("b", title), self._memo(f"{name} menu", _save_menu, name)),
            self._picture(name, content),
            caption and tag("figcaption", caption),
            data_figure=name,
            data_saved_as=saved_as,
        )

    def _table_title(self, name: str, title: str, numbers: Callable[[], Table]) -> Markup:
        """The line above a table, with the button that saves it."""
        return tag("div.cv-title", tag("b", title), self._download_button(name, numbers, title=title))

    def _download_button(
        self, name: str, numbers: Callable[[], Table], words: str = "Download as CSV", *, title: str = ""
    ) -> Markup:
        self._tables[name] = partial(self._described, title or name, numbers)
        return button(words, "csv", name)

    def _described(self, title: Any, numbers: Callable[[], Table]) -> Table:
        """With a last column, whose first cell says what the table holds and for which settings."""
        header, rows = numbers()
        about = f"{join(title).striptags()} ({self._settings_in_words()})"
        return [*header, "about"], ([*row, None if place else about] for place, row in enumerate(rows))

    @action
    def _csv(self, name: str) -> dict[str, Any]:
        return {"download": {"name": f"cosviz-{name}.csv", "text": to_csv(*self._tables[name]())}}


def bound_code(bound: str | Bound) -> str:
    """A bound as `code` writes it. A user's own Bound has no source to show, so it goes by its variable."""
    return variable_for(bound, "my_bound") if isinstance(bound, Bound) else f'"{bound}"'


def variable_for(thing: object, otherwise: str) -> str:
    """The notebook's name for it. IPython gives a cell's result one too, such as `_5`."""
    names = [
        name
        for name, value in list(vars(sys.modules["__main__"]).items())
        if value is thing and name.strip("_")
    ]
    return min(names, key=lambda name: name.startswith("_"), default=otherwise)


def _save_menu(name: str) -> Markup:
    pictures = (
        tag(
            "button",
            f"Picture as {kind}",
            type="button",
            data_save=kind.lower(),
            aria_label=f"Save {name} as {kind}",
        )
        for kind in ("SVG", "PNG")
    )
    numbers = button("Numbers as CSV", "csv", name, aria_label=f"Save {name} as CSV")
    return tag(
        "details.cv-save",
        tag("summary", aria_label=f"Save {name}", title="Save"),
        tag("div", pictures, numbers),
    )


_SHARING = tag(
    "span.cv-sharing",
    tag("button", "Copy link", type="button", data_copy_link=True),
    tag("button", "Present", type="button", data_present=True),
)
