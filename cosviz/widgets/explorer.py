"""What every explorer offers beside its own picture: its result in Python, a link, and figures that save."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from markupsafe import Markup

from cosviz.bounds import Bound
from cosviz.data.export import to_csv
from cosviz.drawing.markup import join, tag
from cosviz.drawing.plot_data import numbers_of
from cosviz.widgets.controls import button
from cosviz.widgets.panel import action
from cosviz.widgets.pictures import PicturePanel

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

    def _body(self) -> Markup:
        raise NotImplementedError

    def _view(self) -> Markup:
        body = self._body()
        code = tag(
            "pre.cosviz-code", self.code, tabindex=0, role="group", aria_label="Python for this result"
        )
        return join(body, tag("div.cv-foot", tag("details", tag("summary", "In Python"), code), _SHARING))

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
        Without `numbers`, they are read from the plot of the same name.
        """
        self._tables[name] = numbers or (lambda: numbers_of(self._memos[name].value))
        return tag(
            "figure.cv-figure",
            tag("div.cv-title", tag("b", title), self._memo(f"{name} menu", _save_menu, name)),
            content,
            caption and tag("figcaption", caption),
            data_figure=name,
            data_saved_as=saved_as,
        )

    def _table_title(self, name: str, title: str, numbers: Callable[[], Table]) -> Markup:
        """The line above a table, with the button that saves it."""
        return tag("div.cv-title", tag("b", title), self._download_button(name, numbers))

    def _download_button(
        self, name: str, numbers: Callable[[], Table], words: str = "Download as CSV"
    ) -> Markup:
        self._tables[name] = numbers
        return button(words, "csv", name)

    @action
    def _csv(self, name: str) -> dict[str, Any]:
        return {"download": {"name": f"cosviz-{name}.csv", "text": to_csv(*self._tables[name]())}}


def bound_code(bound: str | Bound) -> str:
    """A bound as `code` writes it. A user's own Bound has no source to show, so it goes by a variable."""
    return "my_bound" if isinstance(bound, Bound) else f'"{bound}"'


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
