"""Reliability of single assets and small systems. Nothing here knows about grids."""

import lazy_loader

# The names in __init__.pyi are loaded on first use, so that a fault tree does not wait for pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
