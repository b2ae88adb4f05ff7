"""The k nearest rows for one dense query. Setting such a search up can cost more than the search itself."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cosviz.bounds import BOUNDS
from cosviz.search.found import Found
from cosviz.search.kernels.answers import NO_LOG, Answers, Goal
from cosviz.search.kernels.compiling import Call, bound_to
from cosviz.search.kernels.similarity import Rows, scale_to_unit
from cosviz.search.pruner import Pruner

MOST_NEIGHBOURS = 1024


class OneQuery:
    """The arrays and calls of such a search, with Mult, made once and used again by one thread at a time."""

    def __init__(self, rows: Rows, k: int, takes_bound: bool, prepared: Callable[..., list[Call]]) -> None:
        self.k, self._size = k, rows.size
        self._query, self._usable = np.ones(rows.dimension), np.empty(1, np.bool_)
        self._queries = Rows(self._query, rows.columns, rows.starts, 1, rows.dimension)
        sizes, evaluated = np.empty((2, 1), np.int64)
        self._answers = Answers(np.empty(k, np.int64), np.empty(k), sizes, evaluated, NO_LOG)
        self._goal = Goal(k, -np.inf, Pruner(BOUNDS["mult"]).address() if takes_bound else 0, 0, True)
        self._scale, self._turns = bound_to(scale_to_unit, self._queries, self._usable), np.zeros(1, np.int64)
        self._calls = prepared(self._queries, self._turns, self._goal, self._answers)

    def answer(self, query: Any, in_general: Callable[..., int]) -> Found | None:
        """None if the query has no direction. Keeping `in_general` would make a cycle with its index."""
        self._query[:] = query
        self._scale()
        if not self._usable[0]:
            return None
        answered = 0
        for call in self._calls:
            answered = call()
        if not answered:
            in_general(self._queries, self._turns, self._goal, self._answers)
        indices, similarities, _, counts, _ = self._answers
        rate = 1 - (evaluated := counts.item()) / self._size
        if query.ndim == 1:
            return Found(indices.copy(), similarities.copy(), evaluated, rate)
        return Found(indices[np.newaxis].copy(), similarities[np.newaxis].copy(), counts.copy(), rate)
