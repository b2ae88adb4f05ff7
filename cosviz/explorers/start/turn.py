"""Figure 4: turning y about z keeps both known angles and fills the interval, so nothing tighter exists."""

import math
from typing import Any

import numpy as np

import cosviz
from cosviz.authoring import Chart, Globe, Integer, coloured, explorer
from cosviz.explorers.start.shared import ALPHA, X, Y, Z, angle, cos, decimals, known

_A, _B = cos(ALPHA), 0.8
_LEAST, _MOST = float(cosviz.lower(_A, _B)), float(cosviz.upper(_A, _B))
_X, _, _Z = cosviz.vectors_with(_A, _B, 0)
_RING = np.array([cosviz.vectors_with(_A, _B, math.radians(turn))[1] for turn in range(361)])
_TURNS = np.arange(0, 361, 5)


@explorer(f"Drag {Y} around its ring", turn=Integer(90, "Turn y", 0, 360))
def turn(turn: int) -> Any:
    """Turning y about z fills the interval"""
    y, sweep = _RING[turn], _RING[_TURNS] @ _X
    # z is the north pole, and leans far enough towards the reader for all of y's ring to show.
    globe = Globe(62, 48, description="x, y and z on a sphere, with the ring on which y keeps its angle to z")
    globe.circle(_Z, angle(_B), colour="y", dashed=True)
    globe.arc(_Z, _X, colour="x")
    globe.arc(_Z, y, colour="y")
    globe.arc(_X, y, width=3.5)
    globe.point(_X, "x")
    globe.point(_Z, "z")
    globe.handle(y, stops=_RING[:-1], to=lambda stop: {"turn": stop}, label="y")

    chart = Chart((0, 360), (-0.5, 1.1), "how far y is turned", "sim(x,y)", x_unit="°", grid=False)
    chart.band((0, 360), _LEAST, _MOST)
    chart.curve(_TURNS, sweep)
    chart.segments(turn, -0.5, turn, _X @ y, colour="grey", dashed=True, width=1)
    chart.text(180, _MOST, f"upper bound {known(decimals(_MOST))}", shift=(0, 11))
    chart.text(180, _LEAST, f"lower bound {known(decimals(_LEAST))}", shift=(0, -17))
    chart.point(turn, _X @ y)

    actual = decimals(float(_X @ y))
    where = {decimals(_MOST): "the very top of", decimals(_LEAST): "the very bottom of"}.get(actual, "inside")
    sentence = (
        f"{X} is still {coloured(f'{ALPHA}°', 'x')} from {Z}, "
        f"and {Y} is still {coloured(f'{angle(_B):.0f}°', 'y')} from {Z}. "
        f"Here sim({X},{Y}) really is {known(actual, 'sim-xy')}, {where} the interval."
    )
    return globe, chart, sentence, {"turn": _TURNS, "sim(x,y)": sweep}


class TurnExplorer(turn):  # type: ignore[misc, valid-type]
    """Drag y along its ring around z. Setting: `turn`, in degrees from the side of x."""

    @property
    def result(self) -> float:
        """The actual sim(x,y)."""
        return float(_X @ _RING[self.turn])

    @property
    def code(self) -> str:
        return (
            "import math\n\nimport cosviz\n\n"
            f"x, y, z = cosviz.vectors_with({_A}, {_B}, math.radians({self.turn}))\nresult = x @ y"
        )
