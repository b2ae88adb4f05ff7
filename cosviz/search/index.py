"""The calls that every index answers."""

import os
import sys
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from cosviz.arguments import LeftOutWarning, whole_number
from cosviz.bounds import BOUNDS, Bound, checked_similarity, find_bound
from cosviz.data.dataset import Dataset
from cosviz.data.labels import LabelFinder
from cosviz.data.matrices import as_matrix, by_name
from cosviz.data.wording import quoted
from cosviz.pickling import Pickled
from cosviz.search.batches import Batch, in_threads
from cosviz.search.found import Found
from cosviz.search.index_file import for_kernels, from_unversioned, save_index
from cosviz.search.kernels.answers import LOG_FIELDS, NO_LOG, Answers, Goal
from cosviz.search.kernels.compiling import CORES, EFFORT_PER_CALL, Call
from cosviz.search.kernels.similarity import Doubles, Integers, Positions, Rows, effort_per_row, is_sparse
from cosviz.search.kernels.tree_search import Nodes
from cosviz.search.labelled import About, Asked, Naming, described, labels_at, texts_in
from cosviz.search.one_query import MOST_NEIGHBOURS, OneQuery
from cosviz.search.pruner import Pruner
from cosviz.search.rows import query_rows, rows_at, some_of, unit_rows
from cosviz.search.trace import Trace

_ABOUT = ("column_names", "labels_of_rows", "space_of_dataset")


class Index(Pickled, ABC):
    """Exact search by cosine similarity. `len(index)` is the number of rows that it holds.

    `vectors` is a `Dataset`, an array, a list of lists, a data frame (pandas, polars, Arrow), a mapping from
    label to vector or a SciPy sparse matrix, one vector a row. Labels are kept, and a query may be one.
    Rows that are all zero or not finite are left out with a warning; the others keep their indices.
    """

    label: ClassVar[str]
    takes_bound: ClassVar[bool] = True

    _rows: Rows
    _order: Positions
    _given: int
    _spare: list[OneQuery]
    _about = About()
    _finder: LabelFinder | None = None

    @abstractmethod
    def __init__(self, vectors: Any) -> None: ...

    def _read(self, vectors: Any) -> Any:
        """Keep the usable rows as unit vectors, and return the caller's matrix for `_arrange`."""
        matrix, self._about = described(vectors)
        self._rows, usable = unit_rows(matrix)
        self._leave_out(usable)
        if len(self._order) < self._given:
            self._arrange(matrix, self._order)
        return matrix

    def _leave_out(self, usable: Any) -> None:
        self._given, self._order = len(usable), np.arange(len(usable), dtype=np.int32)
        self._spare = []
        if not some_of(usable).all():
            warnings.warn(left_out_message(np.flatnonzero(~usable)), LeftOutWarning, _level_of_caller())
            self._order = self._order[usable]

    def _arrange(self, matrix: Any, order: Positions) -> None:
        """Store these of the caller's rows, in this order. Reading them anew avoids holding two copies."""
        del self._rows
        self._rows, self._order = unit_rows(matrix, order)[0], order

    @abstractmethod
    def _answer(self, queries: Rows, turns: Integers, goal: Goal, answers: Answers) -> int:
        """Fill `answers` for the first few queries in `turns`, or for all, and return for how many."""

    def _prepared(self, queries: Rows, turns: Integers, goal: Goal, answers: Answers) -> list[Call]:
        """Calls that do what `_answer` does, again and again as the query changes; or none.

        The last one returns 0 if it leaves this query to `_answer`.
        """
        return []

    def _turns(self, queries: Rows, first: int, last: int, goal: Goal) -> Integers:
        """These queries in the order that suits the index. With a threshold they have to stay as they are."""
        return np.arange(first, last)

    @abstractmethod
    def _queries_per_call(self) -> int: ...

    def _stored(self) -> dict[str, Any]:
        """Every array and number that the index holds. The names are a format: each keeps its meaning.

        An array in a layout for one kernel has that layout in its name, and is made anew if it is missing.
        """
        about = dict(zip(_ABOUT, self._about, strict=True))
        return {**self._rows._asdict(), **about, "order": self._order, "given": self._given}

    def _restore(self, stored: dict[str, Any]) -> None:
        """Set every attribute, taking out of `stored` what `_stored` put in."""
        self._rows = Rows(*map(stored.pop, ("values", "columns", "starts", "size", "dimension")))
        self._order, self._given = stored.pop("order"), stored.pop("given")
        names, labels, space = (stored.pop(name, None) for name in _ABOUT)
        self._about, self._finder, self._spare = About(tuple(names or ()) or None, labels, space), None, []

    def _state(self) -> dict[str, Any]:
        """A user's own attributes go along."""
        stored, restored = self._stored(), object.__new__(type(self))
        restored._restore(dict(stored))
        return stored | {"own": {name: own for name, own in vars(self).items() if name not in vars(restored)}}

    def _set_state(self, state: dict[str, Any], version: int) -> None:
        given = state if version else from_unversioned(state)
        stored = {name: for_kernels(it) if isinstance(it, np.ndarray) else it for name, it in given.items()}
        self._restore(stored)
        vars(self).update(stored.get("own", {}) if version else {name: given[name] for name in stored})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file, without pickle, that `cosviz.load_index` opens."""
        kind = next(kind for kind in type(self).__mro__ if kind.__module__.startswith("cosviz."))
        save_index(kind.__name__, self._stored(), path)

    def _unit_at(self, positions: Any) -> Rows:
        """The stored rows as they are searched."""
        return rows_at(self._rows, positions)

    def _outline(self) -> Nodes:
        """The index as a tree. One without a tree is a single leaf."""
        return Nodes(np.array([[0, len(self), 0, 0]], np.int32), -np.ones(1), np.ones(1), self._order)

    def __len__(self) -> int:
        return self._rows.size

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,} rows × {self._rows.dimension:,}>"

    @property
    def nbytes(self) -> int:
        """The memory that the index holds, its own copy of the vectors included."""
        return sum(array.nbytes for array in self._stored().values() if isinstance(array, np.ndarray))

    def knn(
        self, queries: Any, k: int = 10, bound: str | Bound = "mult", *, threads: int | None = None
    ) -> Found:
        """The `k` most similar rows, for a vector, a label, or many of either. By default on all cores."""
        if type(queries) not in (np.ndarray, Dataset) and texts_in(queries, self._rows.dimension) is None:
            queries = as_matrix(by_name(queries, self._about.column_names), "a query")
        k = min(whole_number(k, "k"), len(self))
        threads = None if threads is None else whole_number(threads, "threads")
        if find_bound(bound) is BOUNDS["mult"] and (found := self._knn_of_one(queries, k)) is not None:
            return found
        asked = self._asked(queries)
        return self._found(self._search(asked.rows, k, -np.inf, bound, threads), asked, k)

    def neighbours(self, k: int = 10, bound: str | Bound = "mult", *, threads: int | None = None) -> Found:
        """For every row, the `k` most similar others. A row that was left out gets -1 and NaN."""
        k, order, labels = min(whole_number(k, "k"), len(self) - 1), self._order, self._about.labels
        answers = self._search(self._unit_at(np.arange(len(self))), k + 1, -np.inf, bound, threads)
        others = answers.indices.reshape(len(self), -1) != order[:, np.newaxis]
        others[others.all(axis=1), -1] = False  # its equals have kept the row itself out
        indices, similarities = np.full((self._given, k), -1, np.int64), np.full((self._given, k), np.nan)
        indices[order] = answers.indices[others.ravel()].reshape(len(self), k)
        similarities[order] = answers.similarities[others.ravel()].reshape(len(self), k)
        evaluated = np.zeros(self._given, np.int64)
        evaluated[order] = answers.evaluated
        rate = 1 - int(evaluated.sum()) / len(self) ** 2
        return Found(indices, similarities, evaluated, rate)._named(Naming(labels, labels))

    def _knn_of_one(self, query: Any, k: int) -> Found | None:
        """The short way, if this is one dense query that has a direction."""
        rows = self._rows
        if type(query) is not np.ndarray or query.dtype.kind not in "biuf" or is_sparse(rows):
            return None
        if query.shape not in ((rows.dimension,), (1, rows.dimension)) or k > MOST_NEIGHBOURS:
            return None
        try:
            search = self._spare.pop()  # no other thread has it now
        except IndexError:
            search = None
        if search is None or search.k != k:
            search = OneQuery(rows, k, self.takes_bound, self._prepared)
        found = search.answer(query, self._answer)
        self._spare.append(search)
        return found._named(Naming(self._about.labels)) if found and self._about.labels else found

    def within(
        self, queries: Any, min_similarity: float, bound: str | Bound = "mult", *, threads: int | None = None
    ) -> Found:
        """The rows with a similarity of `min_similarity` or more."""
        asked, least = self._asked(queries), checked_threshold(min_similarity)
        return self._found(self._search(asked.rows, len(self), least, bound, threads), asked)

    def count_within(
        self, queries: Any, min_similarity: float, bound: str | Bound = "mult", *, threads: int | None = None
    ) -> Any:
        """How many rows `within` would find. Those that the lower bound vouches for are not evaluated."""
        rows, single, _ = self._asked(queries)
        counts = self._search(rows, 0, checked_threshold(min_similarity), bound, threads).sizes
        return int(counts[0]) if single else counts

    def ranked(self, query: Any, bound: str | Bound = "mult") -> Iterator[tuple[int, float]]:
        """Every row as (index, similarity), best first. The search goes only as far as it is read."""
        return self._ranked(self._asked(query, by="ranked").rows, find_bound(bound))

    def _ranked(self, query: Rows, bound: Bound) -> Iterator[tuple[int, float]]:
        given: set[int] = set()  # a wrong bound may put a row at another rank in the next round
        while len(given) < len(self):
            answers = self._search(query, min(max(16, 4 * len(given)), len(self)), -np.inf, bound, 1)
            for index, similarity in zip(
                answers.indices.tolist(), answers.similarities.tolist(), strict=True
            ):
                if index not in given:
                    given.add(index)
                    yield index, similarity

    def trace(
        self,
        query: Any,
        k: int | None = None,
        bound: str | Bound = "mult",
        *,
        min_similarity: float | None = None,
    ) -> Trace:
        """One search with each of its decisions: for the best `k` (10 by default), or for a threshold."""
        if k is not None and min_similarity is not None:
            raise ValueError(
                f"give k or min_similarity, not both (k={k!r}, min_similarity={min_similarity!r})"
            )
        if min_similarity is None:
            k, least = min(whole_number(10 if k is None else k, "k"), len(self)), -np.inf
        else:
            k, least = len(self), checked_threshold(min_similarity)
        nodes = self._outline()
        log = np.zeros((1 + len(self) + len(nodes.links), LOG_FIELDS))
        asked = self._asked(query, by="trace")
        answers = self._search(asked.rows, k, least, bound, 1, log)
        return Trace(log[1 : 1 + int(log[0, 0])], nodes, self._found(answers, asked))

    def _asked(self, queries: Any, by: str = "") -> Asked:
        """`by` names a call that takes only one query."""
        labels = self._about.labels
        if (texts := texts_in(queries, self._rows.dimension)) is None:
            rows, single = query_rows(queries, self._rows, self._about.column_names)
            naming = Naming(labels, queries._labels if isinstance(queries, Dataset) else None)
        else:
            numbers, positions = np.array([self._row_of(text) for text in texts]), np.full(self._given, -1)
            positions[self._order] = np.arange(len(self))
            if (positions[numbers] < 0).any():
                label = quoted(labels_at(labels, numbers[positions[numbers] < 0])[0])
                raise ValueError(f"{label} is all zero or not finite, so it has no direction to search from")
            rows, single = self._unit_at(positions[numbers]), isinstance(queries, str)
            naming = Naming(labels, labels, numbers)
        if by and rows.size != 1:
            raise ValueError(f"{by} takes one query, not {rows.size}")
        return Asked(rows, single or bool(by), naming)

    def _row_of(self, text: str) -> int:
        labels = self._about.labels
        if labels is None and not text.startswith("#"):
            raise ValueError(
                f"a query must hold real numbers, not text such as {quoted(text)}, since this index has no "
                "labels; build it from a Dataset, and not from its .vectors"
            )
        self._finder = self._finder or LabelFinder(labels or labels_at(None, np.arange(self._given)))
        row = self._finder.row(text)
        if labels and not self._finder.is_named(row, text):
            guess = f"took {quoted(text)} for row {row}, {quoted(labels[row])}; name another as '#ROW'"
            warnings.warn(guess, stacklevel=_level_of_caller())
        return row

    def _search(
        self,
        queries: Rows,
        k: int,
        least: float,
        bound: str | Bound,
        threads: int | None,
        log: Doubles = NO_LOG,
    ) -> Answers:
        threads = CORES if threads is None else whole_number(threads, "threads")
        pruner = Pruner(find_bound(bound))
        upper = pruner.address() if self.takes_bound else 0
        lower = pruner.address(opposite=True) if self.takes_bound and k == 0 else 0
        goal = Goal(k, least, upper, lower, by_mult=pruner.bound is BOUNDS["mult"])
        batch = Batch(self._turns, self._answer, queries, goal, log, pruner.stopped)
        at_once = self._queries_per_call()
        brief = queries.size <= 1 or queries.size * len(self) * effort_per_row(self._rows) < EFFORT_PER_CALL
        if queries.size and (pruner.in_python or not brief):
            shares = max(1, -(-queries.size // (threads * at_once))) * threads
            in_threads(batch, min(shares, queries.size), 1 if pruner.in_python else threads)
        else:
            for first in range(0, queries.size, at_once):
                batch.answer(first, min(first + at_once, queries.size))
        if pruner.error is not None:
            raise pruner.error
        return batch.gathered()

    def _found(self, answers: Answers, asked: Asked, k: int | None = None) -> Found:
        indices, similarities, sizes, evaluated, _ = answers
        rate = 1 - int(evaluated.sum()) / (len(sizes) * len(self)) if len(sizes) else 0.0
        if asked.single:
            found = Found(indices, similarities, evaluated.item(), rate)
        elif k is not None:
            found = Found(indices.reshape(-1, k), similarities.reshape(-1, k), evaluated, rate)
        else:
            ends = np.cumsum(sizes)
            found = Found(np.split(indices, ends)[:-1], np.split(similarities, ends)[:-1], evaluated, rate)
        return found._named(asked.naming)


def _level_of_caller() -> int:
    """The `stacklevel` at which a warning names the line that called into this package."""
    level = 1
    while sys._getframe(level).f_globals.get("__name__", "").startswith("cosviz.search."):
        level += 1
    return level


def checked_threshold(min_similarity: Any) -> float:
    value = checked_similarity(min_similarity, "min_similarity")
    if value.ndim:
        raise ValueError(f"min_similarity must be one number between -1 and 1, not {min_similarity!r}")
    return float(value)


def left_out_message(rows: Any, of: str = "index") -> str:
    named = ", ".join(map(str, rows[:20])) + (f" and {len(rows) - 20:,} more" if len(rows) > 20 else "")
    if len(rows) == 1:
        return f"row {named} is all zero or not finite, and is left out of the {of}"
    return f"rows {named} are all zero or not finite, and are left out of the {of}"
