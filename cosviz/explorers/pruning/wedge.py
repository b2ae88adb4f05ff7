"""One decision of a search, in any dimension: a group's angles to z beside the wedge around x.

Only the angles to z are known, so the picture is the plane in which x and the group come closest. Small
angles are enlarged alike, and a ruler below shows the place where they meet or miss, however narrow that is.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Chart, Dial
from cosviz.explorers.pruning.narration import Narrator
from cosviz.explorers.pruning.scene import Scene, kept_by

_WIDTH = 360
_ENLARGEMENTS = [step * 10**power for power in range(5) for step in (5, 10, 20)]


def wedge(scene: Scene, narrator: Narrator) -> Markup:
    if scene.from_z is None:
        return tag("p.cv-muted.cv-no-wedge", "x has not been compared with any z.")
    bound, reach = scene.other_bound, scene.reach
    loose = kept_by(bound, scene.to_z, reach) if bound and reach is not None else None
    has_ruler = scene.band is not None or reach is not None
    return join(_dial(scene, loose), has_ruler and _ruler(scene, loose, narrator.measure(scene)))


def _dial(scene: Scene, loose: tuple[float, float] | None) -> Dial:
    to_x, band, reach = scene.to_z, scene.band, scene.reach
    times = _enlargement(max((to_x + (reach or 0), *(band or ()))))

    def leftwards(*angles: float) -> Any:
        return -np.degrees(np.minimum(times * np.array(angles), math.pi if times > 1 else np.inf))

    about = "The angles to z: the group lies on two thick arcs, and results lie in a wedge around x."
    dial = Dial(size=(_WIDTH, 310), margin=27, description=about)
    if loose:
        dial.wedge(*leftwards(*loose), colour=scene.bound, width=1.2, dashed=True)
    if reach is not None:
        dial.wedge(*leftwards(to_x - reach, to_x + reach), colour="x", opacity=0.25)
    if band:
        nearest, furthest = leftwards(*band)
        for side in (-1, 1):  # with a little more, so that a single point still shows
            dial.arc(side * (nearest + 0.3), side * (furthest - 0.3), colour="y", width=11, opacity=0.75)
    dial.arm(0, "z", radius=1.13)
    dial.arm(leftwards(to_x)[0], "x", radius=1.13)
    if times > 1:
        dial.text(180, f"angles enlarged {times:,} times", radius=0.5, classes="cv-muted")
    return dial


def _enlargement(widest: float) -> int:
    """A round factor that opens narrow angles to a right angle at most. What overlaps stays the same."""
    fitting = (factor for factor in _ENLARGEMENTS if factor * widest <= math.pi / 2)
    return max(fitting, default=1) if widest > 1e-6 else 1


def _ruler(scene: Scene, loose: tuple[float, float] | None, measure: Callable[[float], str]) -> Chart:
    """The circle's edge around x, straightened and enlarged until the gap to the group shows."""
    to_x, band, reach = scene.to_z, scene.band, scene.reach
    nearest, width = to_x + scene.towards_band, reach if reach is not None else np.ptp(band or 0)
    margin = 0.3 * (scene.gap + width) or 1e-6
    low = max(min(to_x - width, nearest) - margin, 0)
    high = min(max(to_x + width, nearest) + margin, math.pi)
    chart = Chart((low, high), x_ticks=(), size=(_WIDTH, 102), description="The same angles on a line")
    chart.rule(y=0.55, colour="grey", width=1)
    if loose:
        chart.region(
            np.repeat(loose, 2), [0.42, 0.75, 0.75, 0.42], colour=scene.bound, width=1.2, dashed=True
        )
    if reach is not None:
        chart.intervals(to_x - reach, to_x + reach, 0.58, size=24, colour="x", opacity=0.25)
        chart.text(to_x, 0.9, f"within {measure(reach)} of x", colour="x")
    if band:
        chart.intervals(*band, 0.55, size=11, colour="y", opacity=0.75)
        words = f"band: {measure(scene.gap)} from x" if scene.gap else "the band reaches x"
        chart.text(float(np.clip(band, low, high).mean()), 0.28, words, colour="y")
    chart.segments(to_x, 0.42, to_x, 0.75, colour="x")
    chart.text(low, 0.05, "← nearer to z", anchor="start", classes="cv-muted")
    chart.text(high, 0.05, "further from z →", anchor="end", classes="cv-muted")
    return chart
