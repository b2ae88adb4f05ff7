"""Angles in degrees, as the pictures take them."""

import math


def cos(degrees: float) -> float:
    """Rounded, so that a right angle gives 0 and not 6e-17."""
    return round(math.cos(math.radians(degrees)), 14) + 0.0


def angle(similarity: float) -> float:
    return math.degrees(math.acos(similarity))


def between(one: float, other: float) -> float:
    """The angle between two directions, from 0° to 180°."""
    return abs((one - other + 180) % 360 - 180)
