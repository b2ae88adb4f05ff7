"""Figure 7, second part: the first figure's search, one comparison at a time, beside brute force."""

import math
from functools import cache

import numpy as np
from markupsafe import Markup

from cosviz.data.bundled import on_sphere
from cosviz.data.wording import counted
from cosviz.drawing.pictures import Globe, coloured
from cosviz.explorers.start import world
from cosviz.explorers.start.shared import X, Z, angle
from cosviz.explorers.start.tree import Comparison, Group, search
from cosviz.widgets.controls import keys, slider
from cosviz.widgets.explorer import Table
from cosviz.widgets.settings import Integer
from cosviz.widgets.story import StoryFigure

_X, _GLOBE = on_sphere(*world.FIRST_X), world.FIRST_VIEW
_KEYS = keys(
    {
        "cv-undecided": "still possible",
        "cv-pruned": "skipped",
        "cv-evaluated": "compared",
        "cv-found": "nearest so far",
        "cv-x cv-as-area": "cap",
        "cv-y cv-as-area": "band",
    }
)


@cache
def _steps() -> list[Comparison]:
    return list(search(world.tree(), _X))


def _size(groups: tuple[Group, ...]) -> int:
    return sum(map(len, groups))


class StepsExplorer(StoryFigure):
    """Play one search among the cities. Setting: `step`, the number of comparisons made."""

    _name = "steps"

    step = Integer(0, "Comparisons", 0, 1000)

    @property
    def result(self) -> str:
        """The city in which the search ends."""
        return world.cities().labels[_steps()[-1].best]

    @property
    def code(self) -> str:
        return world.search_code(*world.FIRST_X)

    def _settle(self, changed: object) -> None:
        if self.step:
            self.step = min(self.step, len(_steps()))

    def _body(self) -> Markup:
        done, everything = _steps()[: self.step], len(world.tree())
        possible = _size(done[-1].waiting) if done else everything
        counts = world.race("How many cities each way has still to deal with")
        world.runner(
            counts, "Brute force: check every city", everything - self.step, "cities to go", "brute-force"
        )
        world.runner(
            counts, "The tree", possible, f"{'city' if possible == 1 else 'cities'} to go", "possible"
        )
        return self._framed(
            "Press play, or slide",
            "A search of the tree, beside brute force",
            (self._sphere(done), (counts, _KEYS)),
            _told(done),
            self._numbers,
            slider(self, "step", high=len(_steps()), play=1.5),
        )

    def _sphere(self, done: list[Comparison]) -> Globe:
        vectors = world.cities().vectors
        globe = Globe(
            *_GLOBE, earth=True, description="The cities: still possible, skipped, or compared with x"
        )
        globe.dots(vectors, colour="pruned")
        waiting = done[-1].waiting if done else [world.tree()]
        if waiting:
            globe.dots(vectors[np.concatenate([group.rows for group in waiting])], colour="undecided")
        if done:
            _draw_reason(globe, done[-1])
            world.draw_search(globe, _X, [step.z for step in done], done[-1].best)
            latest = world.shown_at(globe, vectors[done[-1].z])
            globe.dots(latest, inside=True, ring=True, size=18, colour="evaluated")
        globe.point(_X, "x", pin=True)
        return globe

    def _numbers(self) -> Table:
        labels = world.cities().labels
        return ("comparison", "city", "nearest so far", "threshold", "skipped", "still possible"), [
            (
                count,
                labels[step.z],
                labels[step.best],
                step.threshold,
                _size(step.skipped),
                _size(step.waiting),
            )
            for count, step in enumerate(_steps(), 1)
        ]


def _draw_reason(globe: Globe, step: Comparison) -> None:
    """The cap, and the band of the largest group that it has just left behind."""
    if step.skipped:
        group = max(step.skipped, key=len)
        z = group.vectors[group.around]
        globe.band(z, angle(group.hi), angle(group.lo), colour="y")
        if group.around != step.best:  # whose name stands where the letter would
            shown = world.shown_at(globe, z) + 1e-6 * _GLOBE.centre
            right, down = np.subtract(*_GLOBE.project(np.array([shown, _X]))[0])
            way = 17 / math.hypot(right, down)
            globe.text(shown, "z", shift=(way * right, -way * down), classes="cv-letter")
    globe.cap(_X, angle(step.threshold), colour="x")


def _told(done: list[Comparison]) -> str:
    if not done:
        return f"Nothing has been compared yet, so any city could be the nearest to {X}."
    step = done[-1]
    best, cap = coloured(world.name_of(step.best), "found"), coloured("cap", "x")
    if not step.waiting:
        return f"After {len(done)} comparisons no group is left, so {best} is the nearest for certain."
    if len(done) == 1:
        news = f"{best} is the first {Z} and the nearest so far: the {cap} reaches just to it."
    elif step.best != step.z:
        news = f"{coloured(world.name_of(step.z), 'evaluated')} is no nearer than {best}."
    else:
        news = f"{best} is the nearest so far, and the {cap} shrinks."
    if not step.skipped:
        return f"{news} Nothing new can be skipped."
    around, others = world.name_of(max(step.skipped, key=len).around), len(step.skipped) - 1
    more = f", and so {'do' if others > 1 else 'does'} {counted(others, 'other band', 'other bands')}" * bool(
        others
    )
    rows = np.concatenate([group.rows for group in step.skipped])
    are_behind = bool(_GLOBE.project(world.cities().vectors[rows])[1].mean() < 0.5)
    skipped = coloured(counted(len(rows), "city", "cities"))
    where = ", most of them on the far side" * are_behind
    band = coloured("band", "y")
    return f"{news} A {band} around {around} misses the cap{more}. That skips {skipped}{where}."
