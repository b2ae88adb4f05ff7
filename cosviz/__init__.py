"""The triangle inequality for cosine similarity (Schubert, SISAP 2021): bounds, exact indexes, explorers."""

import sys
import warnings

import lazy_loader

from cosviz import pickling

__version__ = "0.1.0"

if sys.platform == "darwin":
    # On Apple's M4, many versions of NumPy warn about right products (numpy 28687), with no type to tell by.
    warnings.filterwarnings("ignore", ".* encountered in (matmul|dot)", RuntimeWarning, r"cosviz\.")

# The public names are listed in __init__.pyi. Each one's module is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def _unpickle(version: int, kind: str | type) -> object:
    """Stored pickles call this, so it keeps its name and its place."""
    return pickling.blank(version, kind)
