"""The triangle inequality for cosine similarity (Schubert, SISAP 2021): bounds, exact indexes, explorers."""

import lazy_loader

__version__ = "0.1.0"

# The public names are listed in __init__.pyi. Each one's module is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
