"""Figure 2: what is still known of two similarities after the centres have moved."""

from typing import Any

import cosviz
from cosviz.authoring import Chart, Dial, Integer, coloured, explorer
from cosviz.drawing.angles import cos
from cosviz.drawing.markup import fixed

# In degrees from x, before the centres moved: its own to the left, the other to the right.
_OWN, _OTHER = 30, 60
_X = coloured("x", "x")


def _bounds(moved: int) -> tuple[float, float]:
    return float(cosviz.lower(cos(_OWN), cos(moved))), float(cosviz.upper(cos(_OTHER), cos(moved)))


@explorer(f"Drag {coloured('centre 1', 'y')} away from {_X}", moved=Integer(8, "Moved by", 0, 28))
def drift(moved: int) -> tuple[Dial, Chart, str, dict[str, Any]]:
    """Two bounds after both centres have moved."""
    dial = Dial(half=True, size=(340, 200), margin=38, description="A city, and two centres in their wedges")
    for old, letter, colour in ((-_OWN, "", "y"), (_OTHER, "2", "purple")):
        dial.wedge(old - moved, old + moved, colour=colour)
        dial.arm(old, radius=1.32, width=1, dashed=True, colour=colour)
        dial.text(old, "old place", radius=1.42, classes="cv-muted")
        dial.arm(old - moved, letter, colour=colour)
    dial.arm(0, "x")
    dial.handle(
        -_OWN - moved,
        to=lambda at: {"moved": -at - _OWN},
        label="1",
        colour="y",
        classes="cv-bare cosviz-handle-own",
    )

    least, most = _bounds(moved)
    chart = Chart((0, 1), x_label="the similarity that x can have", size=(340, 150))
    chart.bars(least, max(least, most), 0, 1, colour="evaluated", opacity=0.15)
    chart.text(1, 0.92, "to its own centre, 1", anchor="end", colour="y")
    chart.intervals(least, 1, 0.74, colour="y")
    chart.text(0, 0.42, "to the other, 2", anchor="start", colour="purple")
    chart.intervals(0, most, 0.24, colour="purple")

    own, other = coloured(f"at least {fixed(least, 2)}", "y"), coloured(f"at most {fixed(most, 2)}", "purple")
    if _OWN + moved < _OTHER - moved:
        verdict = f"So {_X} keeps its centre, {coloured('with no comparison')}."
    else:
        verdict = f"The bounds have met, so now {coloured('only a comparison can tell')}."
    numbers = {"moved, in degrees": moved, "least to its own centre": least, "most to the other": most}
    return (
        dial,
        chart,
        f"The similarity of {_X} to centre 1 is {own}, and to centre 2 {other}. {verdict}",
        numbers,
    )


class DriftExplorer(drift):  # type: ignore[misc, valid-type]
    """Move a city's own centre and another one. Setting: by how many degrees each has `moved`."""

    @property
    def result(self) -> tuple[float, float]:
        """The lower bound for the city's own centre, and the upper bound for the other."""
        return _bounds(self.moved)

    @property
    def code(self) -> str:
        return (
            "import numpy as np\nimport cosviz\n\n"
            f"own, other, moved = np.cos(np.radians([{_OWN}, {_OTHER}, {self.moved}]))\n"
            "result = cosviz.lower(own, moved), cosviz.upper(other, moved)"
        )
