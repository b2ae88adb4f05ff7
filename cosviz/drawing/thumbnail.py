"""A row of grey values, shown as the picture that it is."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.drawing.markup import tag
from cosviz.drawing.png import png_address

_WHITE_TO_BLACK = np.repeat(np.arange(255, -1, -1), 3).reshape(-1, 3)


def thumbnail(pixels: Any, description: str = "") -> Markup:
    return tag("img.cv-thumbnail", src=grey_address(pixels), alt=description)


def grey_address(pixels: Any) -> str:
    """A square picture of grey values from 0 to 255, dark on light, as a PNG inside the page."""
    side = round(np.size(pixels) ** 0.5)
    return png_address(np.reshape(pixels, (side, side)), _WHITE_TO_BLACK)
