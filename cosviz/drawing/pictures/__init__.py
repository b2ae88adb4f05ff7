"""The pictures that every page draws with, in the coordinates of their data."""

from cosviz.drawing.pictures.bars import Bars
from cosviz.drawing.pictures.chart import Chart
from cosviz.drawing.pictures.dial import Dial
from cosviz.drawing.pictures.globe import Globe
from cosviz.drawing.pictures.picture import Picture
from cosviz.drawing.pictures.style import coloured

__all__ = ["Bars", "Chart", "Dial", "Globe", "Picture", "coloured"]
