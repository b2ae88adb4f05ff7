"""The body of the triples that can occur, in the cube of the three similarities."""

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound, find_bound, lower, upper
from cosviz.drawing.intervals import CURVE_POINTS, slice_at
from cosviz.drawing.markup import fixed, join, percent, tag
from cosviz.drawing.pictures import Bars
from cosviz.explorers.gaps import scenes
from cosviz.tightness.triples import TRIPLES, Triples, random_triples, share_allowed
from cosviz.widgets.controls import keys, row, select, slider
from cosviz.widgets.data_explorer import NO_DATA, DataChoice, DataExplorer
from cosviz.widgets.explorer import Table, bound_code
from cosviz.widgets.settings import BoundChoice, Number, bounds_shown
from cosviz.widgets.story import StoryFigure

_NEAR = 0.03


class BodyExplorer(StoryFigure, DataExplorer):
    """Mult's body, the sheets of a looser `bound`, triples of `data`, and the slice at sim(x,z) = `a`."""

    _name = "body"

    data = DataChoice("words", {NO_DATA: NO_DATA})
    bound = BoundChoice("euclidean", "Around it")
    a = Number(0.6, "Slice at sim(x,z)")

    @property
    def result(self) -> float:
        """The share of the cube that `bound` allows."""
        return self._memo("share", share_allowed, self.bound)

    @property
    def code(self) -> str:
        bound = bound_code(self.bound)
        dots = f"dots = cosviz.explorers.TriplesExplorer(data, seed={self.seed}).similarities"
        data = f"{self._data_code}\n{dots}\n" if self._has_data else ""
        return (
            f"import numpy as np\nimport cosviz\n\n{data}"
            "a, b = np.meshgrid(*[np.linspace(-1, 1, 601)[1::2]] * 2)\n"
            f"lower = cosviz.lower(a, b, {bound}).clip(-1, 1)\n"
            f"upper = cosviz.upper(a, b, {bound}).clip(-1, 1)\n"
            "result = (upper - lower).mean() / 2"
        )

    @property
    def _triples(self) -> Triples | None:
        return (
            None
            if not self._has_data
            else self._memo("triples", random_triples, self.dataset.vectors, self.seed)
        )

    def _body(self) -> Markup:
        bound, triples = find_bound(self.bound), self._triples
        bounds = list(dict.fromkeys((BOUNDS["mult"], bound)))
        chart = slice_at(self.a, bounds, height=250)
        if triples:
            near = np.abs(triples.a - self.a) <= _NEAR
            chart.dots(
                triples.b[near], triples.c[near], size=3, colour=scenes.DOTS, label="triples near the slice"
            )
        ring = (
            np.r_[CURVE_POINTS, CURVE_POINTS[::-1]],
            np.r_[lower(self.a, CURVE_POINTS), upper(self.a, CURVE_POINTS[::-1])],
        )
        solid = scenes.marked(
            self._plot("solid", scenes.body, triples, *bounds),
            ("stroke:var(--ink);stroke-dasharray:4 4", self.a, (-1, 1, 1, -1, -1), (-1, -1, 1, 1, -1)),
            ("stroke:var(--ink);stroke-width:2.2;fill:var(--paper);fill-opacity:.25", self.a, *ring),
        )
        shares = self._memo(
            "shares", lambda: {each: share_allowed(each) for each in (*bounds_shown(False), bound)}
        )
        bars = Bars(width=400, row=31, size=5, description="The share of the cube that each bound allows")
        for each, share in sorted(shares.items(), key=lambda pair: pair[1]):
            bars.bar(each.label, share, f"{percent(share)} of the cube", colour=each)
        sentence = join(
            ("Only ", tag("b.cosviz-tight-share", percent(shares[bounds[0]])), " of the cube can occur"),
            len(bounds) > 1 and (f"; {bound.label} allows ", tag("b.cosviz-share", percent(self.result))),
            f". The dark ring is the slice at sim(x,z) = {fixed(self.a, 2)}, which is also shown flat.",
        )
        dots = triples and keys({"cv-triple": f"{TRIPLES:,} triples of {self.dataset.name}"})
        return self._framed(
            "Turn the cube, and move the slice",
            "The triples of similarities that can occur",
            (join(solid, dots), join(chart, bars)),
            sentence,
            lambda: _table(shares),
            row(select(self, "bound"), self._data_controls(), slider(self, "a")),
            self._data_account(folded=True),
        )


def _table(shares: dict[Bound, float]) -> Table:
    return ("bound", "share of the cube allowed"), [(bound.name, share) for bound, share in shares.items()]
