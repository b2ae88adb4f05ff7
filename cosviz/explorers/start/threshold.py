"""Figure 5: a dozen points, one z and a threshold. Which are ruled out unseen?"""

from typing import Any

import numpy as np
import traitlets

import cosviz
from cosviz.authoring import Chart, Dial, Number, coloured, explorer
from cosviz.explorers.start.shared import X, angle, cos, decimals

# Directions, lettered by their angle to z. No similarity or bound is so near a threshold as to look equal.
_X = -55
_POINTS = dict(zip("ABCDEFGHIJKL", (-12, 17, -38, 52, -74, 99, -112, 127, -139, 152, -164, 175), strict=True))
_TO_Z = np.array([cos(at) for at in _POINTS.values()])
_LEAST, _MOST = cosviz.lower(cos(_X), _TO_Z), cosviz.upper(cos(_X), _TO_Z)
_ACTUAL = np.array([cos(at - _X) for at in _POINTS.values()])
_STATES = {"pruned": "ruled out", "evaluated": "compared in vain", "found": "found"}


@explorer(f"Drag the {coloured('threshold', 'x')}", threshold=Number(0.85, "Threshold", 0, 0.99))
def threshold(threshold: float) -> Any:
    """A point whose interval ends below the threshold is ruled out unseen"""
    states = np.select([threshold > _MOST, threshold > _ACTUAL], ["pruned", "evaluated"], "found")
    dial = Dial(size=(340, 244), margin=14, description="Twelve points, and the wedge of those similar to x")
    dial.wedge(_X - angle(threshold), _X + angle(threshold), colour="x", width=1, dashed=True)
    for at, letter in ((_X, "x"), (0, "z")):
        dial.arm(at, colour=letter)
        dial.point(at, letter, radius=0.78)
    for (name, at), state in zip(_POINTS.items(), states.tolist(), strict=True):
        dial.point(at, name, size=20, colour=state)

    rows, below = dict(enumerate(_POINTS)), "what each point’s similarity to x can be"
    chart = Chart((-1, 1), (11.7, -2.4), below, y_ticks=rows, grid=False, size=(340, 268))
    chart.band((threshold, 1), -1, 12, colour="x")
    for state, words in _STATES.items():
        own = np.flatnonzero(states == state)
        chart.intervals(_LEAST[own], _MOST[own], own, size=9, colour=state)
        dial.dots([], colour=state, label=words)
    chart.rule(x=threshold, colour="x", width=2.2)
    chart.text(threshold, -1.9, f"threshold {decimals(threshold)}", anchor="end", shift=(-27, 0), colour="x")
    chart.handle(threshold, -1.9, x="threshold", colour="x")

    out, found = (int(np.sum(states == state)) for state in ("pruned", "found"))
    left = len(states) - out
    sentence = (
        f"{coloured(f'{out} of the {len(states)}', 'pruned', classes='cosviz-ruled-out')} intervals end "
        f"below {coloured(decimals(threshold), 'x')}, so those points are ruled out unseen. That leaves "
        f"{coloured(f'{left} point' + 's' * (left != 1))} to compare with {X}, which finds "
        f"{coloured(str(found or 'no') + ' answer' + 's' * (found > 1), 'found')}."
    )
    numbers = {"point": list(_POINTS), "sim(z,y)": _TO_Z, "lower": _LEAST, "upper": _MOST}
    return dial, chart, sentence, numbers | {"ruled out": states == "pruned"}


class ThresholdExplorer(threshold):  # type: ignore[misc, valid-type]
    """Drag the threshold through twelve intervals. Setting: `threshold`, the least similarity wanted."""

    @property
    def result(self) -> list[str]:
        """The points that are ruled out unseen."""
        return [name for name, most in zip(_POINTS, _MOST, strict=True) if most < self.threshold]

    @property
    def code(self) -> str:
        return (
            f"import numpy as np\n\nimport cosviz\n\nx, points = {_X}, {_POINTS}  # degrees from z\n"
            "a = np.cos(np.radians(x))\n"
            "most = {name: cosviz.upper(a, np.cos(np.radians(y))) for name, y in points.items()}\n"
            f"result = [name for name in points if most[name] < {self.threshold}]"
        )

    @traitlets.validate("threshold")
    def _as_shown(self, proposal: Any) -> float:
        return round(proposal.value, 2)
