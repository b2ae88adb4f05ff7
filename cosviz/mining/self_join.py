"""Near-duplicates: every pair of rows that reaches a similarity."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosviz import progress
from cosviz.arguments import LeftOutWarning, whole_number
from cosviz.mining.candidates import filter_for
from cosviz.mining.join_kernels import similarities_of
from cosviz.mining.points import Points
from cosviz.search.index import checked_threshold, left_out_message
from cosviz.search.kernels.similarity import Doubles, Integers, rounding_error
from cosviz.search.labelled import Naming, Tabular
from cosviz.search.workers import spans, working

MAX_PAIRS = 20_000_000

_BYTES_PER_PAIR = 24
_SAMPLE_ROWS = 1000, 4000
_STANDARD_ERRORS = 5


@dataclass(frozen=True, eq=False)
class Pairs(Tabular):
    """The result of `pairs`: the rows `first[i]` < `second[i]` have the similarity `similarities[i]`.

    The most similar pair comes first, and equally similar ones are in the order of their rows.
    `pruning_rate` is the share of all pairs that a bound ruled out.
    """

    first: Integers
    second: Integers
    similarities: Doubles
    pruning_rate: float

    def __len__(self) -> int:
        return len(self.first)

    def _numbers(self) -> dict[str, Any]:
        return {"first": self.first, "second": self.second, "similarity": self.similarities}

    def groups(self) -> list[Integers]:
        """The sets of rows that pairs link, the largest first. A chain of pairs can join unlike rows."""
        first, second = self.first, self.second
        roots = np.arange(second.max(initial=-1) + 1)
        while (apart := roots[first] != roots[second]).any():
            first, second = roots[first[apart]], roots[second[apart]]
            np.minimum.at(roots, np.maximum(first, second), np.minimum(first, second))
            while (roots[roots] != roots).any():
                roots = roots[roots]
        sizes = np.bincount(roots)[roots]
        rows = np.lexsort((roots, -sizes))[: np.count_nonzero(sizes > 1)]
        return np.split(rows, np.flatnonzero(np.diff(roots[rows], prepend=-1)))[1:]


class TooManyPairs(ValueError):
    """An answer past the limit."""

    size_in_words: str


def pairs(
    vectors: Any, min_similarity: float, *, max_pairs: int = MAX_PAIRS, threads: int | None = None
) -> Pairs:
    """Every pair of rows with a similarity of `min_similarity` or more, once, and as the indexes compute it.

    An answer of more than `max_pairs` pairs is refused with its size: before the search, if a sample of the
    rows leaves no doubt, and otherwise as soon as that many are found.
    """
    least, max_pairs = checked_threshold(min_similarity), whole_number(max_pairs, "max_pairs")
    points = Points(vectors)
    if len(points.left_out):
        warnings.warn(left_out_message(points.left_out, "pairs"), LeftOutWarning, stacklevel=2)
    with working(threads) as workers:
        expected, error = _expected_pairs(points, least) if _all_pairs(points.size) > max_pairs else (0, 0)
        if expected - _STANDARD_ERRORS * error > max_pairs:
            raise _too_many(expected, least, max_pairs)
        candidates = filter_for(points, least)

        def join(tile: tuple[slice, slice]) -> tuple[tuple[Integers, Doubles], int]:
            first, second = candidates.candidates(*tile)
            compared = _pairs_in(*tile) if candidates.compares_all else len(first)
            return _reaching(points, first, second, least), compared

        pieces, count, evaluated = [(np.empty(0, np.int64), np.empty(0))], 0, 0
        for done, (piece, compared) in enumerate(workers.map(join, candidates.tiles), 1):
            progress.report("Finding the pairs", done / len(candidates.tiles))
            evaluated += compared
            if len(piece[0]):
                pieces.append(piece)
            if (count := count + len(piece[0])) > max_pairs:
                raise _too_many(max(expected, count), least, max_pairs, at_least=count > expected)
    keys, similarities = map(np.concatenate, zip(*pieces, strict=True))
    del pieces
    for by_similarity in (False, True):
        order = np.argsort(-similarities, kind="stable") if by_similarity else np.argsort(keys)
        keys, similarities = keys[order], similarities[order]
    first, second = np.divmod(keys, points.given_shape[0], out=(order.astype(np.int64, copy=False), keys))
    rate = 1 - evaluated / _all_pairs(points.size) if points.size > 1 else 0.0
    return Pairs(first, second, similarities, rate)._named(Naming(points.about.labels))


def _reaching(points: Points, first: Integers, second: Integers, least: float) -> tuple[Integers, Doubles]:
    """The candidates that are pairs, each as one number that sorts them, and their similarities."""
    similarities = np.empty(len(first))
    similarities_of(points.rows, first, second, similarities)
    reaching = similarities >= least
    one, other = (points.kept[rows[reaching]].astype(np.int64) for rows in (first, second))
    return np.minimum(one, other) * points.given_shape[0] + np.maximum(one, other), similarities[reaching]


def _all_pairs(rows: int) -> int:
    return rows * (rows - 1) // 2


def _pairs_in(rows: slice, columns: slice) -> int:
    after = np.maximum(np.arange(rows.start, rows.stop, dtype=np.int64) + 1, columns.start)
    return int((columns.stop - after).sum())


def _expected_pairs(points: Points, least: float) -> tuple[float, float]:
    """The size of the answer by a sample of the rows, and the standard error of that.

    Only pairs that reach `least` whatever the rounding are counted, and equal rows.
    """
    size = min(int(np.clip(points.size // 20, *_SAMPLE_ROWS)), points.size)
    sample = points.matrix[np.random.default_rng(0).permutation(points.size)[:size]]
    rounding, partners = rounding_error(points.rows), np.zeros(size)
    surely = -np.inf if least == -1 else min(least + 2 * rounding, 1 - rounding / 2)
    for span in spans(size, 256):
        products = sample[span] @ sample[span.start :].T
        reaching = np.triu((products.toarray() if points.sparse else products) >= surely, 1)
        partners[span] += reaching.sum(axis=1)
        partners[span.start :] += reaching.sum(axis=0)
    scale = _all_pairs(points.size) / (size - 1)
    return scale * partners.mean(), scale * 2 * partners.std() / np.sqrt(size)


def _too_many(size: float, least: float, max_pairs: int, at_least: bool = False) -> TooManyPairs:
    shown = int(size) if at_least else max(int(float(f"{size:.2g}")), max_pairs + 1)
    words = f"{'at least' if at_least else 'about'} {shown:,} pairs"
    error = TooManyPairs(
        f"{words} ({np.ceil(shown * _BYTES_PER_PAIR / 1e6):,.0f} MB) have a similarity of {least} or more, "
        f"and the limit is {max_pairs:,}; raise min_similarity, or max_pairs"
    )
    error.size_in_words = words
    return error
