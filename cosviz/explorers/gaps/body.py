"""The body of the triples that can occur, in the cube of the three similarities."""

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound, find_bound
from cosviz.drawing.intervals import slice_at
from cosviz.drawing.markup import join, percent, tag
from cosviz.drawing.pictures import Bars
from cosviz.explorers.gaps import scenes
from cosviz.tightness.triples import TRIPLES, random_triples, share_allowed
from cosviz.widgets.controls import keys, row, select, slider
from cosviz.widgets.data_explorer import NO_DATA, DataChoice, DataExplorer
from cosviz.widgets.explorer import bound_code
from cosviz.widgets.settings import BoundChoice, Number, bounds_shown
from cosviz.widgets.story import StoryFigure

_NEAR = 0.03


class BodyExplorer(StoryFigure, DataExplorer):
    """Mult's body, the sheets of a looser `bound`, triples of `data`, and the slice at sim(x,z) = `a`."""

    _name = "body"

    data = DataChoice("words", {NO_DATA: NO_DATA})
    bound = BoundChoice("euclidean", "Looser bound")
    a = Number(0.25, "Slice at sim(x,z)")

    @property
    def result(self) -> float:
        """The share of the cube that `bound` allows."""
        return share_allowed(self.bound)

    @property
    def code(self) -> str:
        bound = bound_code(self.bound)
        dots = "dots = cosviz.explorers.TriplesExplorer(data).result"
        data = f"{self._data_code}\n{dots}\n" if self._has_data else ""
        return (
            f"import numpy as np\nimport cosviz\n\n{data}"
            "a, b = np.meshgrid(*[np.linspace(-1, 1, 601)[1::2]] * 2)\n"
            f"lower = cosviz.lower(a, b, {bound}).clip(-1, 1)\n"
            f"upper = cosviz.upper(a, b, {bound}).clip(-1, 1)\n"
            "result = (upper - lower).mean() / 2"
        )

    def _body(self) -> Markup:
        bound, triples = find_bound(self.bound), None
        bounds = list(dict.fromkeys((BOUNDS["mult"], bound)))
        chart = slice_at(self.a, bounds, height=240)
        if self._has_data:
            _, a, b, c = triples = self._memo("triples", random_triples, self.dataset.vectors)
            near = np.abs(a - self.a) <= _NEAR
            chart.dots(b[near], c[near], size=3, colour=scenes.DOTS, label="triples near the slice")
        solid = scenes.with_slice(self._plot("solid", scenes.body, triples, *bounds), self.a)
        shares = self._memo("shares", _shares, *bounds_shown(False), bound)
        bars = Bars(width=400, row=31, size=5, description="The share of the cube that each bound allows")
        for each, share in shares.items():
            bars.bar(each.label, share, f"{percent(share)} of the cube", colour=each)
        sentence = join(
            ("Only ", tag("b.cosviz-tight-share", percent(shares[bounds[0]])), " of the cube can occur"),
            len(bounds) > 1 and (f", but {bound.label} allows ", tag("b", percent(shares[bound]))),
            ". The heavy ring is the slice.",
        )
        dots = triples and keys({"cv-triple": f"{TRIPLES:,} triples of {self.dataset.name}"})
        return self._framed(
            "Turn the cube, and move the slice",
            "The triples of similarities that can occur",
            ((solid, dots), (chart, bars)),
            sentence,
            lambda: (("bound", "share of the cube"), [(each.name, share) for each, share in shares.items()]),
            row(select(self, "bound"), self._data_controls(), slider(self, "a")),
            self._data_account(folded=True),
        )


def _shares(*bounds: Bound) -> dict[Bound, float]:
    """The smallest first."""
    return dict(sorted(((bound, share_allowed(bound)) for bound in bounds), key=lambda pair: pair[1]))
