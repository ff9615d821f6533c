"""Reliability of single assets and small systems. Nothing here knows about grids."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from netrel.assets.models import analyse
    from netrel.assets.outcome import AssetResult
    from netrel.assets.records.fitting import Fit, fit
    from netrel.lifetimes import Lifetime

# Loaded on first use: a fault tree should not wait for pandas, nor its worker process for the readers.
_HOMES = {
    "AssetResult": "netrel.assets.outcome",
    "Fit": "netrel.assets.records.fitting",
    "Lifetime": "netrel.lifetimes",
    "analyse": "netrel.assets.models",
    "fit": "netrel.assets.records.fitting",
}

__all__ = ["AssetResult", "Fit", "Lifetime", "analyse", "fit"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'netrel.assets' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
