"""The settings that can make an index the fastest, measured beside its defaults."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from cosviz.measure.pruning import Bench, Measurement, settings_for
from cosviz.search import INDEXES, ProjectionIndex, QuantizedIndex
from cosviz.search.choice import contenders

_MANY_DIMENSIONS, _MOST_PIVOTS = 192, 256


def other_settings(
    bench: Bench, measured: Iterable[Measurement], indexes: Collection[str] = tuple(INDEXES), seed: int = 0
) -> Iterator[Measurement]:
    """What `build_index` would consider among `indexes`, with Mult, unless it is `measured` already."""
    known = {row.contender for row in measured if row.bound in (None, "mult")}
    at_defaults = {name for name, _, _ in known}
    for name, settings in _worth_trying(bench.split.vectors):
        if name in indexes and (settings or name not in at_defaults):
            for row in bench.measure(name, ["mult"], **settings | settings_for(name, seed=seed)):
                if row.contender not in known:
                    known.add(row.contender)
                    yield row


def _worth_trying(vectors: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    names = {kind: name for name, kind in INDEXES.items()}
    for kind, settings in contenders(vectors).items():
        yield names[kind], settings
        # "auto" is an estimate, and assumes queries that are like the rows.
        if kind is QuantizedIndex:
            yield names[kind], {}
        if kind is ProjectionIndex and vectors.shape[1] >= _MANY_DIMENSIONS:
            yield names[kind], {"pivots": min(vectors.shape[1] // 2, _MOST_PIVOTS)}
