"""Labels on their way from the caller's data to a result, and results as tables."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from html import escape
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cosviz.data.matrices import Names, is_sparse_matrix, labelled_table
from cosviz.data.wording import counted
from cosviz.pickling import Pickled
from cosviz.search.kernels.similarity import Rows

# Each column of row numbers, and the column with their labels.
_LABEL_COLUMNS = {"query_row": "query", "row": "label", "first": "first_label", "second": "second_label"}
_LINES_AT_ONCE = 1 << 14
_LINES_SHOWN, _LONGEST_SHOWN = 10, 70


class About(NamedTuple):
    """What is known of the rows beside their numbers. `space` is a `Dataset`'s, to read query files by."""

    column_names: Names = None
    labels: list[str] | None = None
    space: Mapping[str, Any] | None = None


def described(vectors: Any) -> tuple[Any, About]:
    matrix, names, labels = labelled_table(vectors)
    space = dict(getattr(vectors, "_space", {})) or ({"columns": list(names)} if names else None)
    return matrix, About(names, None if labels is None else list(map(str, labels)), space)


class Naming(NamedTuple):
    """The labels by row number, and the queries' row numbers. Without them, positions stand in."""

    labels: Any = None
    query_labels: Any = None
    query_rows: Any = None

    def labels_for(self, column: str) -> Any:
        return self.query_labels if column == "query_row" else self.labels


class Asked(NamedTuple):
    """Queries as unit vectors, whether the caller gave a single one, and the labels for their result."""

    rows: Rows
    single: bool
    naming: Naming


def texts_in(queries: Any, dimension: int) -> list[str] | None:
    """The labels that these queries are: one, a list or an array of them, or a column of a data frame."""
    if isinstance(queries, str):
        return [queries]
    is_list = isinstance(queries, list | tuple)
    if not is_list and (len(getattr(queries, "shape", ())) != 1 or is_sparse_matrix(queries)):
        return None
    if not len(queries) or not all(isinstance(query, str) for query in queries):
        return None
    with suppress(ValueError):  # a row of a data frame may hold its numbers as text
        if not is_list and len(list(map(float, queries))) == dimension:
            return None
    return list(map(str, queries))


def labels_at(labels: Any, rows: NDArray[Any]) -> list[Any]:
    """The row -1 is none."""
    return [None if row < 0 else f"row {row}" if labels is None else labels[row] for row in rows.tolist()]


class Tabular(Pickled):
    """A result that is a table too. Its naming is in a slot, so that the result's fields are all its own."""

    __slots__ = ("_given_naming",)

    def _numbers(self) -> dict[str, NDArray[Any]]:
        raise NotImplementedError

    @property
    def _naming(self) -> Naming:
        return getattr(self, "_given_naming", Naming())

    def _named(self, naming: Naming) -> Self:
        object.__setattr__(self, "_given_naming", naming)
        return self

    def table(self) -> dict[str, Any]:
        """The columns that `cosviz search` prints, by name. `pandas.DataFrame` and polars take them."""
        return self._with_labels(self._numbers(), slice(None))

    def _with_labels(self, numbers: dict[str, NDArray[Any]], part: slice) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for name, column in numbers.items():
            table[name] = column[part]
            if name in _LABEL_COLUMNS:
                table[_LABEL_COLUMNS[name]] = labels_at(self._naming.labels_for(name), column[part])
        return table

    def _lines(self) -> tuple[list[str], int, Iterator[tuple[Any, ...]]]:
        """The table's header, its length, and its lines, which are made as they are read."""
        numbers = self._numbers()
        count = len(numbers["similarity"])

        def lines() -> Iterator[tuple[Any, ...]]:
            for start in range(0, count, _LINES_AT_ONCE):
                columns = self._with_labels(numbers, slice(start, start + _LINES_AT_ONCE)).values()
                yield from zip(*(it if isinstance(it, list) else it.tolist() for it in columns), strict=True)

        return list(self._with_labels(numbers, slice(0))), count, lines()

    def _repr_html_(self) -> str:
        header, count, lines = self._lines()
        rows = "".join(f"<tr>{''.join(map(_cell, line))}</tr>" for line in islice(lines, _LINES_SHOWN))
        table = f"<thead><tr><th>{'</th><th>'.join(header)}</th></tr></thead><tbody>{rows}</tbody>"
        shown = f"The first {_LINES_SHOWN} of " * (count > _LINES_SHOWN) + counted(count, "line")
        note = f"{shown}; pruning rate {vars(self)['pruning_rate']:.1%}"
        return f'<table class="tex2jax_ignore mathjax_ignore">{table}</table><p>{note}</p>'

    def _state(self) -> dict[str, Any]:
        """Of the labels, only those in use go along."""
        if all(part is None for part in self._naming):
            return super()._state()
        numbers, used = self._numbers(), dict[str, Any]()
        for name in _LABEL_COLUMNS.keys() & numbers.keys():
            if (labels := self._naming.labels_for(name)) is not None:
                kept = used.setdefault("query_labels" if name == "query_row" else "labels", {})
                kept |= {row: labels[row] for row in np.unique(numbers[name]).tolist()}
        return super()._state() | {"naming": used | {"query_rows": self._naming.query_rows}}

    def _set_state(self, state: dict[str, Any], version: int) -> None:
        self._named(Naming(**state.pop("naming", {})))
        super()._set_state(state, version)


def _cell(value: Any) -> str:
    text = f"{value:.8f}" if isinstance(value, float) else str(value)
    return f"<td>{escape(text[:_LONGEST_SHOWN])}{'…' * (len(text) > _LONGEST_SHOWN)}</td>"
