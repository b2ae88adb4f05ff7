"""Many queries, shared among threads, with progress and a prompt answer to Ctrl-C."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from cosviz import progress
from cosviz.search.kernels.answers import Answers, Goal
from cosviz.search.kernels.similarity import Doubles, Integers, Rows
from cosviz.search.pruner import Flag
from cosviz.search.workers import working

ROWS_PER_CALL = 1 << 23


class Batch:
    """The queries of one search, and room for their answers. `turns` and `answer` are an index's."""

    def __init__(
        self,
        turns: Callable[[Rows, int, int, Goal], Integers],
        answer: Callable[[Rows, Integers, Goal, Answers], int],
        queries: Rows,
        goal: Goal,
        log: Doubles,
        stopped: Flag,
    ) -> None:
        self._turns, self._answer, self._goal = turns, answer, goal
        self.queries, self.stopped, self.done = queries, stopped, list[int]()
        self._ragged = goal.k > 0 and goal.least > -np.inf
        sizes, evaluated = np.empty(queries.size, np.int64), np.empty(queries.size, np.int64)
        self._answers = Answers(*_room(0 if self._ragged else queries.size * goal.k), sizes, evaluated, log)
        self._pieces = {-1: _room(0)} if self._ragged else {}

    def answer(self, first: int, last: int) -> None:
        k, answers = self._goal.k, self._answers
        if self._ragged:
            indices, similarities = _room(min(k * (last - first), max(k, ROWS_PER_CALL)))
            answers = answers._replace(indices=indices, similarities=similarities)
        turns = self._turns(self.queries, first, last, self._goal)
        while len(turns) and not self.stopped.is_set:
            answered = self._answer(self.queries, turns, self._goal, answers)
            if self._ragged:
                used = answers.sizes[turns[:answered]].sum()
                self._pieces[int(turns[0])] = (
                    answers.indices[:used].copy(),
                    answers.similarities[:used].copy(),
                )
            self.done.append(answered)
            turns = turns[answered:]

    def gathered(self) -> Answers:
        if not self._ragged:
            return self._answers
        indices, similarities = zip(*(self._pieces[first] for first in sorted(self._pieces)), strict=True)
        return Answers(np.concatenate(indices), np.concatenate(similarities), *self._answers[2:])


def _room(size: int) -> tuple[Integers, Doubles]:
    return np.empty(size, np.int64), np.empty(size)


def in_threads(batch: Batch, shares: int, threads: int) -> None:
    """Answer the batch in equal shares. The caller only waits, so that it is free to hear Ctrl-C."""
    count = batch.queries.size
    spans = iter(list(pairwise(count * share // shares for share in range(shares + 1))))

    def work(_: int) -> None:
        """Takes one share after another, since waking the caller for each would cost too much."""
        try:
            for first, last in spans:
                batch.answer(first, last)
                progress.report("Searching", last / count)  # heard only if the caller itself works
                if batch.stopped.is_set:
                    return
        except BaseException:
            batch.stopped.is_set = True
            raise

    def report() -> None:
        progress.report("Searching", sum(batch.done) / count)

    with working(threads, long_pieces=True) as workers:
        try:
            for _ in workers.map(work, range(min(threads, shares)), report):
                report()
        finally:
            batch.stopped.is_set = True
