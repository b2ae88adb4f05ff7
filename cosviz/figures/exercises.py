"""The pictures beside the exercises, each with the numbers behind it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import lower, upper
from cosviz.exercises.exercise import Circle, Curves, Picture, Rates, cos, shown
from cosviz.exercises.searching import DIMENSIONS
from cosviz.figures.drawing import Scale, axes, canvas, curve, handle, line, text
from cosviz.figures.intervals import CURVE_POINTS
from cosviz.figures.markup import join, tag

_WIDTH, _HEIGHT, _RADIUS = 420, 300, 124
_CENTRE = (_WIDTH / 2, _HEIGHT / 2)
_LINE_STYLES = ("cv-stroke", "cv-stroke cv-x cv-dashed")


def draw(picture: Picture, movable: str = "") -> Markup:
    """The vectors named in `movable` are handles, whose drags call "drag_x", "drag_y" and "drag_z"."""
    if isinstance(picture, Circle):
        return _circle(picture, movable)
    return _curves(picture) if isinstance(picture, Curves) else _rates(picture)


def numbers(picture: Picture) -> tuple[Sequence[str], list[Sequence[Any]]]:
    if isinstance(picture, Circle):
        edges = zip(("nearest member", "furthest member"), picture.ring or (), strict=False)
        named = [*picture.arms.items(), *picture.twins, *edges]
        return ("vector", "degrees", "d1", "d2"), [(name, at, cos(at - 90), cos(at)) for name, at in named]
    if isinstance(picture, Curves):
        header = ("sim(x,z)", "sim(z,y)", "least", "most", *(bound.label for bound in picture.bounds))
        a = picture.a
        return header, [
            (a, b, lower(a, b), upper(a, b), *(bound.lower(a, b) for bound in picture.bounds))
            for b in CURVE_POINTS
        ]
    return ("dimension", "pruning rate"), list(picture.rates.items())


def degrees_at(left: float, top: float) -> int:
    """The direction of a position in a drawn circle, in whole degrees clockwise from straight up."""
    return round(math.degrees(math.atan2(left - _CENTRE[0], _CENTRE[1] - top)))


def _at(degrees: Any, radius: float = _RADIUS) -> tuple[Any, Any]:
    return _CENTRE[0] + radius * np.sin(np.radians(degrees)), _CENTRE[1] - radius * np.cos(
        np.radians(degrees)
    )


def _circle(picture: Circle, movable: str) -> Markup:
    arms = sorted(picture.arms.items(), key=lambda arm: arm[0] in movable)  # handles on top
    return canvas(
        _WIDTH,
        _HEIGHT + (52 if picture.interval else 0),
        "Vectors on a circle",
        tag("circle.cv-edge.cv-wash", cx=_CENTRE[0], cy=_CENTRE[1], r=_RADIUS),
        picture.reach is not None and _wedge(picture.arms["x"], picture.reach),
        picture.ring and [curve(*_at(side * np.linspace(*picture.ring)), "cv-members") for side in (-1, 1)],
        tag("g", (_twin(name, degrees) for name, degrees in picture.twins)),
        (tag(f"g.cv-{letter}", line(*_CENTRE, *_at(degrees), "cv-stroke")) for letter, degrees in arms),
        (_tip(letter, degrees, picture, letter in movable) for letter, degrees in arms),
        picture.interval and _interval(*picture.interval),
    )


def _wedge(middle: float, reach: float) -> Markup:
    across, down = _at(np.linspace(middle - reach, middle + reach, 20))
    return curve(np.r_[_CENTRE[0], across], np.r_[_CENTRE[1], down], "cv-x cv-tint")


def _twin(name: str, degrees: float) -> Markup:
    x, y = _at(degrees)
    return tag(
        "g.cv-y",
        line(*_CENTRE, x, y, "cv-edge cv-dashed"),
        tag("circle.cv-twin", cx=x, cy=y, r=9.5),
        text(x, y + 4, name, "cv-fill cv-strong"),
    )


def _tip(letter: str, degrees: float, picture: Circle, is_movable: bool) -> Markup:
    x, y = _at(degrees)
    if not is_movable:
        dot = tag("circle.cv-fill", cx=x, cy=y, r=10)
        return tag(f"g.cv-{letter}", dot, text(x, y + 4.5, letter, "cv-on-fill"))
    others = (
        f"sim({letter},{other}) is {shown(cos(degrees - at))}"
        for other, at in picture.arms.items()
        if other != letter
    )
    return handle(
        f"drag_{letter}",
        x,
        y,
        letter=letter,
        label=f"Direction of {letter}",
        value=degrees,
        spoken=f"{degrees:g} degrees; {', '.join(others)}",
        keys=letter,
        span=(-180, 180),
        classes=f"cv-{letter} cosviz-handle-{letter}",
    )


def _interval(least: float, most: float) -> Markup:
    along, top = Scale(-1, 1, 40, _WIDTH - 40), _HEIGHT + 22
    words = (
        "sim(x,y) can be from ",
        tag("tspan.cv-strong.cosviz-lower-mult", f"{least:z.3f}"),
        " to ",
        tag("tspan.cv-strong.cosviz-upper-mult", f"{most:z.3f}"),
    )
    return tag(
        "g",
        text(_CENTRE[0], top - 13, words),
        line(along.start, top, along.end, top, "cv-edge"),
        tag(
            "rect.cv-fill",
            x=along(least) - 1,
            y=top - 5,
            width=along(most) - along(least) + 2,
            height=10,
            rx=2,
        ),
        (
            (
                line(along(tick), top - 7, along(tick), top + 9, "cv-edge"),
                text(along(tick), top + 22, tick, "cv-muted"),
            )
            for tick in (-1, -0.5, 0, 0.5, 1)
        ),
    )


def _curves(picture: Curves) -> Markup:
    along, up = Scale(-1, 1, 48, _WIDTH - 12), Scale(-2, 2, 280, 10)
    across, a = along(CURVE_POINTS), picture.a
    possible = np.r_[lower(a, CURVE_POINTS), upper(a, CURVE_POINTS)[::-1]]
    box = {"x": along.start, "y": up.end, "width": along.end - along.start, "height": up.start - up.end}
    lines, names = [], []
    for place, (bound, style) in enumerate(zip(picture.bounds, _LINE_STYLES, strict=False)):
        values = bound.lower(a, CURVE_POINTS)
        drawn = np.flatnonzero(~np.isnan(values))
        for stretch in np.split(drawn, np.flatnonzero(np.diff(drawn) > 1) + 1) if drawn.size else ():
            lines.append(curve(across[stretch], up(values[stretch].clip(-9, 9)), style))
        left = along.start + 190 * place
        names.append(
            (line(left, 330, left + 26, 330, style), text(left + 32, 334, bound.label, anchor="start"))
        )
    return canvas(
        _WIDTH,
        344,
        "What sim(x,y) can be along sim(z,y), with the formulas as curves",
        curve(np.r_[across, across[::-1]], up(possible), "cv-tint"),
        axes(along, up, "sim(z,y)", "sim(x,y)"),
        tag("svg", lines, viewBox=" ".join(map(str, box.values())), **box),  # cuts off what leaves the frame
        names,
    )


def _rates(picture: Rates) -> Markup:
    along, up = Scale(0, DIMENSIONS[-1], 48, _WIDTH - 12), Scale(0, 100, 280, 18)
    points = [(along(dimension), up(100 * rate), rate) for dimension, rate in picture.rates.items()]
    return canvas(
        _WIDTH,
        320,
        "The pruning rates measured so far, by dimension",
        axes(along, up, "dimension", "pruning rate, %"),
        line(along.start, up(50), along.end, up(50), "cv-ink cv-dashed"),
        join(
            (
                tag("circle.cv-fill.cosviz-measured", cx=x, cy=y, r=4.5),
                text(x + 3, y - 8, f"{100 * rate:.0f}", "cv-small cv-halo", "start"),
            )
            for x, y, rate in points
        ),
    )
