"""Page 01: two known similarities, and what every bound makes of them."""

import math

from markupsafe import Markup

from cosviz.bounds import BOUNDS, Bound
from cosviz.drawing.intervals import CURVE_POINTS, says_nothing
from cosviz.drawing.markup import fixed, join, short, tag
from cosviz.explorers.bounds import names, pictures
from cosviz.explorers.bounds.things import ThreeThings
from cosviz.sphere import vectors_with
from cosviz.widgets.controls import checkbox, examples, how, preset, prose, row, slider
from cosviz.widgets.explorer import Table
from cosviz.widgets.settings import FORMS_LABEL, Flag, bounds_shown

_EXAMPLES = {
    "Both close": {"a": 0.8, "b": 0.9},
    "60° twice": {"a": 0.5, "b": 0.5},
    "x next to z": {"a": 0.99, "b": 0.8},
    "Right angles": {"a": 0.0, "b": 0.0},
    "Opposite twice": {"a": -1.0, "b": -1.0},
    "cat, dog, wolf": {"data": "words", "x": "cat", "z": "dog", "y": "wolf"},
}


class BoundsExplorer(ThreeThings):
    """Drag x and y around z. Settings: `a` = sim(x,z), `b` = sim(z,y), `turn` in degrees, `mirrored`.

    With `data`, the rows that `x`, `z` and `y` name by label or number give `a`, `b` and `turn`.
    `forms` shows the tight bound's three forms in rows of their own.
    """

    _name = "bounds"

    mirrored = Flag(False, "x on the right")
    forms = Flag(False, FORMS_LABEL)

    @property
    def result(self) -> dict[str, tuple[float, float]]:
        """Each bound's (lower, upper)."""
        return {
            name: (float(bound.lower(self.a, self.b)), float(bound.upper(self.a, self.b)))
            for name, bound in BOUNDS.items()
        }

    @property
    def similarity(self) -> float:
        """The actual sim(x,y) at the current turn."""
        x, y, _ = vectors_with(self.a, self.b, math.radians(self.turn))
        return min(max(float(x @ y), -1.0), 1.0)

    @property
    def code(self) -> str:
        known = f"a, b = {self._text('a')}, {self._text('b')}"
        if self._is_real:
            rows = f"x, z, y = (data.vectors[row] for row in {self._rows})"
            known = f"{self._data_code}\n{rows}\na, b = cosviz.similarity(x, z), cosviz.similarity(z, y)"
        return (
            f"import cosviz\n\n{known}\n"
            "result = {name: (cosviz.lower(a, b, name), cosviz.upper(a, b, name)) for name in cosviz.BOUNDS}"
        )

    def _body(self) -> Markup:
        limits, actual = self.result, self.similarity
        sliders = slider(self, "a"), slider(self, "b")
        return join(
            tag(
                "div.cv-bounds",
                self._circle(),
                tag("div.cv-stack.cv-allowed", self._intervals(limits, actual), checkbox(self, "forms")),
                tag("div.cv-stack.cv-known", sliders, self._part("examples", examples, _EXAMPLES)),
                self._chooser(),
                tag("div.cv-section.cv-stack.cv-turning", _WHY_TIGHT, self._sphere(*limits["mult"], actual)),
                tag("div.cv-section.cv-stack.cv-along", _ALL_AT_ONCE, self._curves(actual)),
            ),
            self._part("names", _glossary, self.forms, *bounds_shown(self.forms)),
        )

    def _circle(self) -> Markup:
        caption = (
            "Known: sim(x,z) = ",
            tag("b.cosviz-sim-xz", fixed(self.a, 4)),
            " and sim(z,y)\u00a0=\u00a0",
            tag("b.cosviz-sim-zy", fixed(self.b, 4)),
            ".",
            not pictures.lies_flat(self.b, self.turn)
            and f" y is turned by {self.turn:.0f}° about z, out of the page, so its arm looks shorter.",
            self._news_of_leaving(),
        )
        margin = 46 if self._has_data else 26  # room for names, which stays when a drag leaves them
        dial = pictures.circle(self.a, self.b, self.turn, self.mirrored, margin, self._things)
        return self._figure(
            "circle", "Drag x and y", dial, caption, self._vectors, saved_as="x and y, measured from z"
        )

    def _intervals(self, limits: dict[str, tuple[float, float]], actual: float) -> Markup:
        low, high = limits["mult"]
        least, most = (tag("b", fixed(end, 4)) for end in (low, high))
        between = ("lies between ", least, " and ", most, ", the shaded strip")
        caption = (
            "So sim(x,y) ",
            ("can only be ", least) if least == most else between,
            ". ",
            self._is_real
            and ("For {} and {} it is truly ".format(*self._names[::2]), tag("b", fixed(actual, 4)), ". "),
            "A longer bar is true too, but rules out less. ",
            _says_nothing(limits),
        )

        def numbers() -> Table:
            rows = [(name, *pair, low - pair[0], pair[1] - high) for name, pair in limits.items()]
            return ("bound", "lower", "upper", "lower gap", "upper gap"), rows

        mark = "true" if self._is_real else "as drawn"
        drawing = pictures.intervals(bounds_shown(self.forms), limits, actual, mark)
        title = f"What sim(x,y) can be if sim(x,z) = {short(self.a)} and sim(z,y) = {short(self.b)}"
        return self._figure("intervals", "What sim(x,y) can be", drawing, caption, numbers, saved_as=title)

    def _sphere(self, low: float, high: float, actual: float) -> Markup:
        caption = (
            f"As y goes round its ring, sim(x,y) sweeps all of Mult’s interval: from {fixed(high, 4)} "
            f"at a turn of 0° to {fixed(low, 4)} at 180°. ",
            how("Drag y, or press play."),
        )
        content = (
            pictures.sphere(self.a, self.b, self.turn, self.mirrored),
            pictures.tight_interval(low, high, actual),
            slider(self, "turn", play=60),
        )
        title = f"y turned about z by {self.turn:g}°"
        return self._figure("sphere", "Turn y about z", content, caption, self._vectors, saved_as=title)

    def _curves(self, actual: float) -> Markup:
        caption = (
            f"At sim(x,z) = {fixed(self.a)}, only the shaded pairs can occur, and every bound stays outside "
            "them. The large dot marks the circle’s x and y."
        )
        real = self._memo("every y", self._every_y) if self._keeps("a") else None
        if real:
            caption += " Each small one is another y, with x = {} and z = {}.".format(*self._names)
        drawing = pictures.curves(bounds_shown(False), self.a, self.b, actual, real)
        return self._figure("curves", "The bounds along sim(z,y)", drawing, caption, self._curve_numbers)

    def _vectors(self) -> Table:
        vectors = vectors_with(self.a, self.b, math.radians(self.turn))
        return ("vector", "d1", "d2", "d3"), [
            (name, *vector) for name, vector in zip("xyz", vectors, strict=True)
        ]

    def _curve_numbers(self) -> Table:
        return ("bound", "sim(x,z)", "sim(z,y)", "lower", "upper"), [
            (name, self.a, b, bound.lower(self.a, b), bound.upper(self.a, b))
            for name, bound in BOUNDS.items()
            for b in CURVE_POINTS
        ]


def _says_nothing(limits: dict[str, tuple[float, float]]) -> str | None:
    """What the limit that lies furthest outside [-1, 1] means."""
    value, name = max(
        ((end, name) for name, pair in limits.items() for end in pair), key=lambda at: abs(at[0])
    )
    if not says_nothing(value):
        return None
    promise, edge = ("at most", "above 1") if value > 0 else ("at least", "under −1")
    return (
        f"{BOUNDS[name].label} promises “{promise} {short(round(value, 4))}”. No similarity is {edge} "
        "anyway, so that says nothing."
    )


def _glossary(is_unfolded: bool, *bounds: Bound) -> Markup:
    introduction = prose(
        "The names, and the formulas",
        "The names are the paper’s, and so are the equation numbers. Write a for sim(x,z) and b for "
        "sim(z,y). The paper gives the looser bounds only their lower end. Their upper ends are "
        "cosviz’s own: most come from using the row’s “at least” formula, written lower(a, b), on −y or −x, "
        "the opposite directions.",
    )
    unfold = not is_unfolded and row(preset(FORMS_LABEL, forms=1))
    return tag("div.cv-section.cv-stack", introduction, names.glossary(*bounds), unfold)


_WHY_TIGHT = prose(
    "Why no bound can beat Mult",
    "In space, y can circle z without changing either known similarity. On the way, sim(x,y) takes every "
    "value that Mult allows, so a shorter bar would be wrong for some y. Such a bound is called tight.",
)
_ALL_AT_ONCE = prose(
    "Every y at once",
    "Now hold x still, and let sim(z,y) run from −1 to 1. The bars above are one upright slice of this "
    "picture. Mult traces the edge of what can occur, and the other bounds leave room around it.",
)
