"""The earlier name of `view`, until every page has moved."""

from cosviz.drawing.view import EARTH_RADIUS_KM, LEAST_ZOOM, MOST_ZOOM, SIZE, longitude_and_latitude
from cosviz.drawing.view import View as Globe

__all__ = ["EARTH_RADIUS_KM", "LEAST_ZOOM", "MOST_ZOOM", "SIZE", "Globe", "longitude_and_latitude"]
