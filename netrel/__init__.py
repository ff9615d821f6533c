"""Reliability of MV/HV grids: how often and how long each station loses supply, and why."""

import lazy_loader

# The names in __init__.pyi are loaded on first use, so that `netrel --help` does not wait for pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
