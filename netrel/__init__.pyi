# The public API. Type checkers read this file, and so does lazy_loader at run time.

from . import assets as assets
from .formats.files import read as read
from .formats.pandapower import from_pandapower as from_pandapower
from .formats.scenarios.read import read_scenarios as read_scenarios
from .formats.toml.scenario_file import read_scenario as read_scenario
from .network.network import Network as Network
from .network.scenario import Scenario as Scenario
from .planning.comparison import Comparison as Comparison, compare as compare
from .planning.forecasts import Forecast as Forecast, forecast as forecast
from .planning.load_levels.fitting import FittedLevels as FittedLevels, fit_levels as fit_levels
from .planning.scenarios import apply_scenario as apply_scenario
from .planning.sensitivities import Sensitivity as Sensitivity, sensitivity as sensitivity
from .planning.simulation import Simulation as Simulation, simulate as simulate
from .planning.suggest.suggestion import Suggestion as Suggestion
from .planning.suggest.suggestions import suggest as suggest
from .problems import InputError as InputError, Notice as Notice, Problem as Problem
from .results.added_protection import add_feeder_breakers as add_feeder_breakers
from .results.explanation import Explanation as Explanation, explain as explain
from .results.model_check import check as check
from .results.result import Result as Result, analyse as analyse
from .version import __version__ as __version__
from .views.assets.picture import draw_asset as draw_asset
from .views.grid_picture import plot_map as plot_map
from .views.maps.profile import plot_profile as plot_profile
from .views.report.page import report as report
from .views.workbook.writing import write as write
