"""Make a figure of your own from a plain function. docs/figures.md shows how."""

import lazy_loader

# The public names are listed in __init__.pyi. Each one's module is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
