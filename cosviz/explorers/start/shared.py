"""What the page's figures agree on. Like most of them, it needs only public names."""

import math

from cosviz.authoring import coloured

# Figures 2 to 4 show the same x and z. The cosine of this angle is a round number too.
ALPHA = 60
X, Y, Z = (coloured(letter, letter) for letter in "xyz")


def cos(degrees: float) -> float:
    """Rounded, so that a right angle gives 0 and not 6e-17."""
    return round(math.cos(math.radians(degrees)), 14) + 0.0


def angle(similarity: float) -> float:
    return math.degrees(math.acos(similarity))


def decimals(value: float, digits: int = 2) -> str:
    return f"{value:z.{digits}f}".replace("-", "−")


def known(words: object, name: str = "") -> str:
    """In the colour of what the bounds tell. Tests find it by its `name`."""
    return coloured(words, "blue", classes=" ".join(f"cosviz-{each}" for each in name.split()))


def large(words: object, colour: str = "z", name: str = "") -> str:
    return coloured(words, colour, classes=f"cv-count cosviz-{name}" if name else "cv-count")
