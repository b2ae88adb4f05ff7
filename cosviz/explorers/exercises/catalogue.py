"""The exercises in order. Their names are in links and in stored progress, and so is what a seed poses.

Neither may ever change.
"""

from collections.abc import Iterable
from typing import Any

from cosviz.authoring.exercises import Exercise
from cosviz.explorers.exercises.dragging import Apart, Positive, Tight, Triangle
from cosviz.explorers.exercises.formulas import Mirror, Valid, correlation, least
from cosviz.explorers.exercises.searching import Candidates, Dimension, skip

EXERCISES: dict[str, type[Exercise]] = {
    kind.name: kind
    for kind in (
        Positive,
        least,
        Tight,
        Apart,
        Triangle,
        Valid,
        Mirror,
        Candidates,
        skip,
        Dimension,
        correlation,
    )
}


def by_name(chosen: Iterable[Any]) -> dict[str, type[Exercise]]:
    """Ours by their names and a teacher's own. Hers is "own-NAME" in a link if one of ours takes the name."""
    given = [chosen] if isinstance(chosen, str | type) else list(chosen)
    kinds: dict[str, type[Exercise]] = {}
    for each in given:
        kind = EXERCISES.get(each) if isinstance(each, str) else each
        if not (isinstance(kind, type) and issubclass(kind, Exercise)):
            ours = ", ".join(EXERCISES)
            raise ValueError(f"{each!r} is neither a function with @exercise(…) above it, nor one of {ours}")
        name = f"own-{kind.name}" if not isinstance(each, str) and kind.name in given else kind.name
        if name in kinds:
            raise ValueError(f"two exercises are called {kind.name}; give each function a name of its own")
        kinds[name] = kind
    if not kinds:
        raise ValueError("exercises must list at least one exercise")
    return kinds


def stored_name(kind: type[Exercise]) -> str:
    """A teacher's notebooks share one store, and may each have a `first`, so her title counts too."""
    return kind.name if kind in EXERCISES.values() else f"own:{kind.name}:{kind.title}"
