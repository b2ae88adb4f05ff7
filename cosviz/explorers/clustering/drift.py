"""Figure 2: what is still known of two similarities after the centres have moved."""

from markupsafe import Markup

from cosviz.bounds import lower, upper
from cosviz.drawing.angles import cos
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Chart, Dial
from cosviz.widgets.explorer import Table
from cosviz.widgets.settings import Integer
from cosviz.widgets.story import StoryFigure, X, decimals, word

# In degrees from x, before the centres moved: its own to the left, the other to the right.
_OWN, _OTHER, _MOST = 30, 60, 28


class DriftExplorer(StoryFigure):
    """Move a city's own centre and another one. Setting: by how many degrees each has `moved`."""

    _name = "drift"

    moved = Integer(8, "Moved by", 0, _MOST)

    @property
    def result(self) -> tuple[float, float]:
        """The lower bound for the city's own centre, and the upper bound for the other."""
        own, other, moved = (cos(angle) for angle in (_OWN, _OTHER, self.moved))
        return float(lower(own, moved)), float(upper(other, moved))

    @property
    def code(self) -> str:
        return (
            "import numpy as np\nimport cosviz\n\n"
            f"own, other, moved = np.cos(np.radians([{_OWN}, {_OTHER}, {self.moved}]))\n"
            "result = cosviz.lower(own, moved), cosviz.upper(other, moved)"
        )

    def _body(self) -> Markup:
        least, most = self.result
        own = word("own", "at least ", tag("span.cosviz-least", decimals(least)))
        other = word("other", "at most ", tag("span.cosviz-most", decimals(most)))
        verdict: tuple[str, ...]
        if _OWN + self.moved < _OTHER - self.moved:
            verdict = "So ", X, " keeps its centre, ", tag("b.cosviz-verdict", "with no comparison"), "."
        else:
            verdict = (
                "The bounds have met, so now ",
                tag("b.cosviz-verdict", "only a comparison can tell"),
                ".",
            )
        return self._framed(
            ("Drag ", word("own", "centre 1"), " away from ", X),
            f"Two bounds after both centres have moved by {self.moved}°",
            (self._picture("dial", self._dial()), _ranges(least, most)),
            join(
                "The similarity of ", X, " to centre 1 is ", own, ", and to centre 2 ", other, ". ", verdict
            ),
            self._numbers,
        )

    def _dial(self) -> Dial:
        dial = Dial(
            half=True, size=(340, 200), margin=38, description="A city and two centres, each in a wedge"
        )
        for old, new, tone in (
            (-_OWN, -_OWN - self.moved, "cv-own"),
            (_OTHER, _OTHER - self.moved, "cv-other"),
        ):
            dial.wedge(old - self.moved, old + self.moved, classes=tone)
            dial.arm(old, radius=1.32, width=1, dashed=True, classes=tone)
            dial.text(old, "old place", radius=1.42, classes="cv-muted")
            dial.arm(new, "2" * (old > 0), classes=tone)
        dial.arm(0, "x")
        dial.handle(
            -_OWN - self.moved,
            to=lambda at: {"moved": -at - _OWN},
            label="1",
            classes="cv-own cv-bare cosviz-handle-own",
        )
        return dial

    def _numbers(self) -> Table:
        return ("moved, in degrees", "least to its own centre", "most to the other"), [
            (self.moved, *self.result)
        ]


def _ranges(least: float, most: float) -> Chart:
    chart = Chart((0, 1), x_label="the similarity that x can have", size=(340, 150))
    chart.bars(least, max(least, most), 0, 1, colour="evaluated", opacity=0.15)
    chart.text(1, 0.92, "to its own centre, 1", anchor="end", classes="cv-word cv-own")
    chart.intervals(least, 1, 0.74, classes="cv-own")
    chart.text(0, 0.42, "to the other, 2", anchor="start", classes="cv-word cv-other")
    chart.intervals(0, most, 0.24, classes="cv-other")
    return chart
