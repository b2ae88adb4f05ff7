"""What the pictures of page 03 show at one step of a search, and the steps at which Play stops."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cosviz.bounds import BOUNDS, Bound
from cosviz.measure.verdict import LITTLE_PRUNED
from cosviz.search import Step, Trace
from cosviz.search.trace import deciding_steps

_LARGE_CUTS_PLAYED = 5
_LEAST_STOPS = 8
_ROUNDS, _POINTS_A_ROUND = 3, 256
_LARGE_GROUPS_TRIED = 30


@dataclass(frozen=True, eq=False)
class Scene:
    """The search after `steps` steps. A summary is the whole search, with its most telling decision drawn.

    `lost` has the rows that a wrong bound misses. Angles are in radians.
    """

    trace: Trace
    bound: Bound
    steps: int
    is_summary: bool
    lost: Any

    @cached_property
    def step(self) -> Step | None:
        """The step that is explained."""
        if self.is_summary:
            return _most_telling(self.trace, self.lost, is_loose=self.other_bound is not None)
        return self.trace[self.steps - 1] if self.steps else None

    @cached_property
    def from_z(self) -> Step | None:
        """The step that has z and sim(x,z). For a leaf's row, it is the decision to open that leaf."""
        if self.step is None or self.step.kind != "member":
            return self.step
        earlier = (self.trace[step] for step in reversed(range(self.steps)))
        return next((step for step in earlier if step.kind != "member"), None)

    @property
    def lettered(self) -> dict[str, int]:
        """The rows that are z and y in this step."""
        steps = {"z": self.from_z, "y": self.step if self.step and self.step.kind == "member" else None}
        return {letter: step.row for letter, step in steps.items() if step}

    @property
    def to_z(self) -> float:
        return angle(self.from_z.similarity) if self.from_z else 0.0

    @property
    def band(self) -> tuple[float, float] | None:
        """The group's nearest and furthest angle to z."""
        step = self.from_z
        return (angle(step.hi), angle(step.lo)) if step and step.lo is not None else None

    @property
    def towards_band(self) -> float:
        """How much further from z than x the band begins: negative if nearer, 0 if x lies in it."""
        return min(max(self.to_z, self.band[0]), self.band[1]) - self.to_z if self.band else 0.0

    @property
    def gap(self) -> float:
        return abs(self.towards_band)

    @cached_property
    def reach(self) -> float | None:
        """The cap's radius, or None while anything could be an answer."""
        threshold = (self.step or self.trace[-1 if self.is_summary else 0]).threshold
        return angle(threshold) if threshold > -1 else None

    @property
    def touches(self) -> bool:
        """Whether band and cap meet, as far as rounding lets angles tell."""
        return self.reach is None or self.gap <= self.reach + 1e-7

    @property
    def other_bound(self) -> Bound | None:
        """The bound, if it is not the tight one that the cap stands for."""
        return None if self.bound is BOUNDS["mult"] else self.bound

    @cached_property
    def reach_by_bound(self) -> float | None:
        """How far the other bound takes the cap to reach, on the band's side."""
        if not (self.other_bound and self.band) or self.reach is None:
            return None
        return abs(kept_by(self.bound, self.to_z, self.reach)[self.towards_band >= 0] - self.to_z)

    @property
    def group(self) -> tuple[int, int]:
        """The start and end, in the tree's order, of the rows that the step is about."""
        if self.step is None:
            return 0, 0
        return int(self.trace.tree.start[self.step.node]), int(self.trace.tree.end[self.step.node])

    @cached_property
    def undecided(self) -> Any:
        """The rows that are neither compared nor pruned; None once there are none."""
        if self.steps == len(self.trace):
            return None
        decided = np.r_[self.trace.pruned_after(self.steps), self.evaluated]
        return np.setdiff1d(self.trace.tree.order, decided, assume_unique=True)

    @cached_property
    def evaluated(self) -> Any:
        return self.trace.evaluated_after(self.steps)

    @cached_property
    def best(self) -> Any:
        return self.trace.best_after(self.steps)

    @property
    def marked(self) -> dict[str, Any]:
        """The rows that stand out, by the class of their look."""
        missed = {"cv-missed": self.lost} if len(self.lost) and self.steps == len(self.trace) else {}
        many = " cv-many" * (len(self.evaluated) > 1000), " cv-many" * (len(self.best) > 1000)
        return {f"cv-evaluated{many[0]}": self.evaluated, f"cv-found{many[1]}": self.best, **missed}


def unmarked(order: Any, group: tuple[int, int], undecided: Any, among: Any = None) -> dict[str, Any]:
    """Every row once, or those for which `among` is true, by the class of its look."""
    others, members = np.delete(order, slice(*group)), order[slice(*group)]
    if among is not None:
        others, members = others[among[others]], members[among[members]]
    is_open = np.zeros(len(others), bool) if undecided is None else np.isin(others, undecided)
    return {
        "cv-pruned": others[~is_open],
        "cv-undecided": others[is_open],
        "cv-group" + " cv-many" * (len(members) > 300): members,
    }


def angle(similarity: Any) -> float:
    return math.acos(min(max(similarity, -1), 1))


def kept_by(bound: Bound, to_x: float, reach: float) -> tuple[float, float]:
    """The angles to z, around that of x, at which `bound` cannot rule out a point within `reach` of x."""

    def end(ruled_out: float) -> float:
        kept = to_x
        for _ in range(_ROUNDS):
            angles = np.linspace(kept, ruled_out, _POINTS_A_ROUND)
            is_out = bound.upper(math.cos(to_x), np.cos(angles[1:])) < math.cos(reach)
            if not is_out.any():
                return ruled_out
            kept, ruled_out = angles[np.argmax(is_out) :][:2]
        return kept

    with np.errstate(all="ignore"):  # a user's formula may be undefined somewhere
        return end(0.0), end(math.pi)


def next_prune(trace: Trace, steps: int) -> int | None:
    """The number of the next step that prunes, from the first again after the last."""
    cuts = deciding_steps(trace, "pruned")[0] + 1
    return int(cuts[np.searchsorted(cuts, steps, "right") % len(cuts)]) if len(cuts) else None


def stops(trace: Trace) -> list[int]:
    """The steps that tell the story: the first z, the way down, the first cut, the largest, and the end."""
    cuts, sizes = deciding_steps(trace, "pruned")
    opened = deciding_steps(trace, "kept")[0]
    way_down = opened[opened < cuts[0]] if len(cuts) else opened
    largest = cuts[np.argsort(-sizes, kind="stable")[:_LARGE_CUTS_PLAYED]]
    chosen = {0, *way_down[:: len(way_down) // 2 + 1], *cuts[:1], *largest, len(trace) - 1}
    if len(chosen) < _LEAST_STOPS:
        chosen |= set(np.linspace(0, len(trace) - 1, _LEAST_STOPS - len(chosen) + 2).astype(int))
    return sorted(int(step) + 1 for step in chosen)


def _most_telling(trace: Trace, lost: Any, *, is_loose: bool) -> Step | None:
    """The cut that loses an answer; a larger cut than any that a loose bound makes; else the largest cut.

    Where pruning fails, it is the half that had to be kept.
    """
    (cuts, sizes), (opened, opened_sizes) = (deciding_steps(trace, kind) for kind in ("pruned", "kept"))
    if len(lost) and len(cuts):
        position = np.flatnonzero(trace.tree.order == lost[0])[0]
        starts = trace.tree.start[trace.nodes_after(len(trace))[1]]
        return trace[int(cuts[np.argmax((starts <= position) & (position < starts + sizes))])]
    if is_loose:
        largest = np.argsort(-opened_sizes, kind="stable")[:_LARGE_GROUPS_TRIED]
        for step in opened[largest[opened_sizes[largest] > sizes.max(initial=0)]].tolist():
            if not Scene(trace, BOUNDS["mult"], step + 1, is_summary=False, lost=()).touches:
                return trace[int(step)]
    if trace.result.pruning_rate >= LITTLE_PRUNED:
        return trace[int(cuts[np.argmax(sizes)])]
    return trace[int(opened[opened_sizes >= opened_sizes.max() - 1][-1])] if len(opened) else None
