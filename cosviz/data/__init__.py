"""Vectors to search: bundled sets, generated points, and readers for the user's own files."""

from cosviz.data.bundled import BUNDLED, coastline
from cosviz.data.dataset import Dataset
from cosviz.data.generated import clustered, uniform
from cosviz.data.loading import from_lines, load
from cosviz.data.options import FORMATS, MAX_BYTES, MAX_UPLOAD_BYTES, OPTIONS

__all__ = [
    "BUNDLED",
    "FORMATS",
    "MAX_BYTES",
    "MAX_UPLOAD_BYTES",
    "OPTIONS",
    "Dataset",
    "clustered",
    "coastline",
    "from_lines",
    "load",
    "uniform",
]
