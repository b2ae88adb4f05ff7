"""The setting that a globe's gestures change."""

import math
from typing import Any

from cosviz.drawing.view import LEAST_ZOOM, MOST_ZOOM, View
from cosviz.widgets.settings import Setting


class Viewpoint(Setting[Any]):
    """A `View`, written "longitude,latitude,zoom". None, written "", leaves the view to the page."""

    allow_none = True

    def __init__(self, default: View | None = None, label: str = "View", *, in_link: bool = True) -> None:
        super().__init__(default, label, in_link=in_link)

    def validate(self, owner: Any, value: Any) -> View | None:
        if isinstance(value, str) and not value:
            return self.default_value
        try:
            east, north, zoom = map(float, value.split(",") if isinstance(value, str) else value)
        except (TypeError, ValueError):
            east = north = zoom = math.nan
        if not math.isfinite(east + north + zoom):
            raise self.refuse(value, "a longitude, a latitude and a zoom, such as 7.5,51.5,20")
        return View(
            math.remainder(east, 360), min(max(north, -90.0), 90.0), min(max(zoom, LEAST_ZOOM), MOST_ZOOM)
        )

    def format(self, value: View | None) -> str:
        return "" if value is None else str(value)
