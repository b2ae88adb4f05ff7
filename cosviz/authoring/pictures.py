"""The pictures, under their public names. A lazy stub can only name modules of its own package."""

from cosviz.drawing.pictures import Bars, Chart, Dial, Globe, coloured

__all__ = ["Bars", "Chart", "Dial", "Globe", "coloured"]
