"""Reliability of MV/HV grids: how often and how long each station loses supply, and why."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from netrel.version import __version__

if TYPE_CHECKING:
    from netrel import assets
    from netrel.formats.files import read, write
    from netrel.formats.pandapower import from_pandapower
    from netrel.formats.toml.scenario_file import read_scenario
    from netrel.network.network import Network
    from netrel.network.scenario import Scenario
    from netrel.planning.comparison import Comparison, compare
    from netrel.planning.forecasts import Forecast, forecast
    from netrel.planning.scenarios import apply_scenario
    from netrel.planning.sensitivities import Sensitivity, sensitivity
    from netrel.planning.simulation import Simulation, simulate
    from netrel.planning.suggest.suggestions import Suggestion, suggest
    from netrel.problems import InputError, Notice, Problem
    from netrel.results.checks import check
    from netrel.results.explanation import Explanation, explain
    from netrel.results.feeder_breakers import add_feeder_breakers
    from netrel.results.result import Result, analyse
    from netrel.views.assets.picture import draw_asset
    from netrel.views.maps.grid_map import plot_map
    from netrel.views.maps.profile import plot_profile
    from netrel.views.report.page import report

# Loaded on first use, so that `netrel --help` does not wait for pandas.
_HOMES = {
    "Explanation": "netrel.results.explanation",
    "InputError": "netrel.problems",
    "Network": "netrel.network.network",
    "Notice": "netrel.problems",
    "Problem": "netrel.problems",
    "Result": "netrel.results.result",
    "add_feeder_breakers": "netrel.results.feeder_breakers",
    "analyse": "netrel.results.result",
    "check": "netrel.results.checks",
    "explain": "netrel.results.explanation",
    "from_pandapower": "netrel.formats.pandapower",
    "read": "netrel.formats.files",
    "Scenario": "netrel.network.scenario",
    "read_scenario": "netrel.formats.toml.scenario_file",
    "apply_scenario": "netrel.planning.scenarios",
    "compare": "netrel.planning.comparison",
    "Comparison": "netrel.planning.comparison",
    "suggest": "netrel.planning.suggest.suggestions",
    "Suggestion": "netrel.planning.suggest.suggestions",
    "simulate": "netrel.planning.simulation",
    "Simulation": "netrel.planning.simulation",
    "sensitivity": "netrel.planning.sensitivities",
    "Sensitivity": "netrel.planning.sensitivities",
    "plot_map": "netrel.views.maps.grid_map",
    "plot_profile": "netrel.views.maps.profile",
    "report": "netrel.views.report.page",
    "forecast": "netrel.planning.forecasts",
    "Forecast": "netrel.planning.forecasts",
    "draw_asset": "netrel.views.assets.picture",
    "write": "netrel.formats.files",
}

__all__ = [
    "Comparison",
    "Explanation",
    "Forecast",
    "InputError",
    "Network",
    "Notice",
    "Problem",
    "Result",
    "Scenario",
    "Sensitivity",
    "Simulation",
    "Suggestion",
    "__version__",
    "add_feeder_breakers",
    "analyse",
    "apply_scenario",
    "assets",
    "check",
    "compare",
    "draw_asset",
    "explain",
    "forecast",
    "from_pandapower",
    "plot_map",
    "plot_profile",
    "read",
    "read_scenario",
    "report",
    "sensitivity",
    "simulate",
    "suggest",
    "write",
]


def __getattr__(name: str) -> Any:
    if name == "assets":
        return import_module("netrel.assets")
    if name not in _HOMES:
        raise AttributeError(f"module 'netrel' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
