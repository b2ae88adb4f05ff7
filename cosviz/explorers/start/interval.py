"""Figure 2: two known angles leave one interval for the third."""

from typing import Any

from cosviz.authoring import Chart, Dial, Integer, coloured, explorer
from cosviz.explorers.start.shared import ALPHA, X, Y, Z, known

# y's knob and twin run outside the circle and the letters x and z stand inside, so none can hide another.
_OUTSIDE, _INSIDE = 1.21, 0.88


def _limits(beta: int) -> tuple[int, int]:
    return abs(ALPHA - beta), min(ALPHA + beta, 360 - ALPHA - beta)


@explorer(f"Drag {Y} around the circle", beta=Integer(37, "Angle from z to y", 0, 180))
def interval(beta: int) -> Any:
    """Two known angles leave one interval"""
    least, most = _limits(beta)
    apart = f"between {known(f'{least}°', 'least')} and {known(f'{most}°', 'most')}"
    sentence = (
        f"{X} is {coloured(f'{ALPHA}°', 'x')} from {Z} and {Y} is {coloured(f'{beta}°', 'y')} from {Z}, so "
        f"{X} and {Y} are {apart if least < most else 'exactly ' + known(f'{least}°', 'least most')} apart"
        f"{' (past 180°, the other way round is shorter)' * (ALPHA + beta > 180)}."
    )
    numbers = {"x to z": ALPHA, "z to y": beta, "x to y, least": least, "x to y, most": most}
    return _circle(beta), _walks(beta), sentence, numbers


class IntervalExplorer(interval):  # type: ignore[misc, valid-type]
    """Drag y around z. Setting: `beta`, the angle from z to y in degrees."""

    @property
    def result(self) -> tuple[float, float]:
        """The least and the most that the angle from x to y can be, in degrees."""
        return _limits(self.beta)

    @property
    def code(self) -> str:
        return (
            f"alpha, beta = {ALPHA}, {self.beta}\n"
            "result = abs(alpha - beta), min(alpha + beta, 360 - alpha - beta)"
        )


def _circle(beta: int) -> Dial:
    dial = Dial(margin=37, description="x, y and z on a circle, and the other place where y could be")
    dial.wedge(-ALPHA, 0, radius=0.43, colour="x")
    dial.wedge(0, beta, radius=0.43, colour="y")
    dial.arc(-ALPHA, beta if ALPHA + beta <= 180 else beta - 360, width=3.5)
    if 0 < beta < 180:
        dial.arc(-ALPHA, -beta, radius=1.065, dashed=True)
        dial.arm(-beta, radius=1.12, colour="y", dashed=True, width=1)
    dial.arm(beta, radius=_OUTSIDE, colour="y")
    for at, letter in ((-ALPHA, "x"), (0, "z")):
        dial.arm(at, colour=letter)
        dial.point(at, letter, radius=_INSIDE)
    dial.text(-ALPHA / 2, f"{ALPHA}°", radius=0.6, colour="x")
    dial.text(beta / 2 if beta > 28 else beta + 18, f"{beta}°", radius=0.6, colour="y")
    dial.dots(beta, size=8, colour="y")
    # In the left half, the pointer leads the hollow y.
    dial.handle(beta, to=lambda degrees: {"beta": abs(degrees)}, radius=_OUTSIDE, label="y")
    if 6 < beta < 174:  # or it would run into the knob
        dial.point(-beta, "y", radius=_OUTSIDE, size=20, dashed=True)
    return dial


def _walks(beta: int) -> Chart:
    """Out from x to z, then back or onwards to y. A walk turns round at either end of the scale."""
    least, most = _limits(beta)
    near = f"{max(ALPHA, beta)}° − {min(ALPHA, beta)}°"
    far = f"{ALPHA}° + {beta}°" if ALPHA + beta <= 180 else f"360° − ({ALPHA}° + {beta}°)"
    chart = Chart((0, 180), x_label="what the angle from x to y can be", x_unit="°", size=(340, 212))
    for top, words, end, turn in (
        (0.98, f"To the hollow y: {near}", least, max(ALPHA - beta, 0)),
        (0.53, f"To the solid y: {far}", most, min(ALPHA + beta, 180)),
    ):
        chart.segments(end, top - 0.2, end, 0, colour="grey", dashed=True, width=1)
        chart.text(0, top, f"{words} = {known(f'{end}°')}", anchor="start")
        chart.arrow(0, top - 0.11, ALPHA, top - 0.11, colour="x")
        chart.arrow(ALPHA, top - 0.185, turn, top - 0.185, colour="y")
        chart.arrow(turn, top - 0.26, end, top - 0.26, colour="y")
    chart.intervals(least, most, 0.05, size=14)
    return chart
