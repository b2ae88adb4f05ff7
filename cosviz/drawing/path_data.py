"""Thousands of positions as the data of one SVG path, short and without a loop in Python."""

from functools import cache
from typing import Any

import numpy as np

from cosviz.bounds import Floats

# Positions are whole numbers of this many to a unit, so a path needs the transform `SHRINK`.
STEPS_PER_UNIT = 4
SHRINK = f"scale({1 / STEPS_PER_UNIT})"
_FURTHEST = 2047
_FEW_DOTS = 100
_FAR_OUTSIDE = 1e5  # a browser gives up on a path that runs much further


def each(pattern: str, rows: Floats) -> str:
    """The pattern, filled in from every row that has only finite numbers."""
    if not np.abs(rows).max(initial=0) <= _FAR_OUTSIDE:
        rows = rows[np.isfinite(rows).all(axis=1)].clip(-_FAR_OUTSIDE, _FAR_OUTSIDE)
    return pattern * len(rows) % tuple(rows.ravel().tolist())


def lines(places: Floats) -> str:
    """A line through the places, which breaks off where one is not finite."""
    is_drawn = np.isfinite(places)
    runs = [places] if is_drawn.all() else np.split(places, np.flatnonzero(~is_drawn.all(axis=1)))
    return "".join([f"M{pairs}" for run in runs if (pairs := each("%.1f %.1f ", run))])


def dots(places: Floats, look: str) -> str:
    """A stroke of no length at each place, which a browser draws at once. None may be negative."""
    if len(places) <= _FEW_DOTS or places.max() * STEPS_PER_UNIT > _FURTHEST:
        return f'<path {look} d="{each("M%.1f %.1fh0", places)}"/>'
    return f'<path {look} transform="{SHRINK}" d="{_moves(places)}"/>'


def _moves(places: Floats) -> str:
    steps = np.rint(places * STEPS_PER_UNIT).astype(np.int32)
    in_reading_order = np.sort(steps[:, 1] * 2048 + steps[:, 0])
    down, across = np.divmod(in_reading_order[np.diff(in_reading_order, prepend=-1) > 0], 2048)
    moves = np.diff(np.column_stack((across, down)), axis=0, prepend=0)
    return _written(len(moves), np.bytes_("m"), *_numbers()[moves.T], np.bytes_("h0"))


def outlines(places: Floats, starts: Any) -> str:
    """Lines through the places. A new one begins wherever `starts` is true."""
    steps = np.rint(places * STEPS_PER_UNIT).astype(np.int32)
    moves = np.diff(steps, axis=0, prepend=0)
    spelled_out = starts | (np.abs(moves) > _FURTHEST).any(axis=1)
    short = np.where(spelled_out[:, np.newaxis], 0, moves)
    across, down = _numbers()[short[:, 0]].astype("S20"), _numbers()[short[:, 1]]
    for at in np.flatnonzero(spelled_out).tolist():
        across[at] = f"{'M' if starts[at] else 'L'}{steps[at, 0]} {steps[at, 1]}l0"
        down[at] = " 0"
    return _written(len(moves), across, down)


@cache
def _numbers() -> Any:
    """Each number's text after a space or a minus, at the number's index, so the negative ones come last."""
    numbers = np.r_[: _FURTHEST + 1, -_FURTHEST:0]
    return np.char.add(np.where(numbers < 0, b"", b" "), numbers.astype("S5"))


def _written(count: int, *columns: Any) -> str:
    rows = np.empty(count, [(str(place), column.dtype) for place, column in enumerate(columns)])
    for place, column in enumerate(columns):
        rows[str(place)] = column
    return rows.tobytes().translate(None, b"\0").decode()
