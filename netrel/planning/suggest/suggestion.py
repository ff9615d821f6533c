"""A suggested plan, as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.comparison import INDICES
from netrel.planning.pricing.charges import COST, COST_PARTS
from netrel.planning.suggest.changes import Changes, merged, scenario_rows
from netrel.planning.suggest.curve import CURVE_COLUMNS, CURVE_FIGURES
from netrel.problems import Notice
from netrel.results.result import Result

_GAINS = ("nge_gain_kwh_per_year", "saidi_gain_min")
_FIGURES = (
    *(*_GAINS, *INDICES),
    *(COST, "investment", "npv", "payback_years", "investment_per_kwh_saved", "maifi", *COST_PARTS),
    "cost_per_kwh_saved",
)
_SITE = ("station", "station_name", "feeder", "branch", "other_station")
_WHO = ("customers_gaining", "customers_losing", "who_gains")
_WORK_ORDER_COLUMNS = ("step", "name", *_SITE, "investment", *_GAINS, "npv", "payback_years", *_WHO)


def steps_table(steps: list[dict[str, Any]]) -> pd.DataFrame:
    table = pd.DataFrame(steps, columns=["step", "name", "measure", *_FIGURES, *_SITE, *_WHO])
    return table.astype(dict.fromkeys(_FIGURES, float))


class PlanOnMap(NamedTuple):
    before: Result
    after: Result
    no_go: Any  # a shapely geometry, or None


class PricedChanges(NamedTuple):
    changes: Changes
    price: float | None


def as_scenario(network: Network, steps: Sequence[PricedChanges], settings: Mapping[str, Any]) -> Scenario:
    """It has an investment only if every step has a price."""
    rows, each = scenario_rows(network, merged(one.changes for one in steps)), [one.price for one in steps]
    investment = sum(filter(None, each)) if each and None not in each else None
    return Scenario("Suggested plan", rows["add"], rows["change"], settings=settings, investment=investment)


@dataclass(frozen=True, eq=False)
class Suggestion:
    """What `suggest` gives.

    Attributes
    ----------
    summary : dict
        The figures of the `base` and the `steps`, what they are `ranked_by`, whether the plan is `proven_best`, and
        any `target` and `curve`. It is what `--json` prints.
    steps : pandas.DataFrame
        Each measure in the order to build them, with its place, its gain, its worth and the indices after it.
    plan : Scenario
        All the steps as one scenario.
    notices : tuple of Notice
        What looks wrong, and what was assumed.
    work_order : pandas.DataFrame
        The columns of `steps` that say what to do where, at what cost, and who gains.
    curve : pandas.DataFrame
        The best plan found for each budget. It is empty unless it was asked for.
    mapped : tuple
        What the map of the plan is drawn from. Internal, and may change.
    built : tuple
        What each step changes. Internal, and may change.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> suggestion = netrel.suggest(network, "breaker", count=1)
    >>> built = netrel.analyse(netrel.apply_scenario(network, suggestion.plan))
    >>> built.summary["nge_kwh_per_year"] == suggestion.summary["steps"][-1]["nge_kwh_per_year"]
    True
    """

    summary: dict[str, Any]
    steps: pd.DataFrame
    plan: Scenario
    notices: tuple[Notice, ...]
    mapped: PlanOnMap | None = field(default=None, repr=False)
    built: tuple[PricedChanges, ...] = field(default=(), repr=False)

    @property
    def work_order(self) -> pd.DataFrame:
        """What to do where, at what cost, and who gains."""
        return self.steps[list(_WORK_ORDER_COLUMNS)].rename(columns={"name": "action"})

    @property
    def curve(self) -> pd.DataFrame:
        """The best plan found for each budget."""
        table = pd.DataFrame(self.summary["curve"], columns=CURVE_COLUMNS)
        return table.astype(dict.fromkeys(CURVE_FIGURES, float))

    def tables(self) -> dict[str, pd.DataFrame]:
        """What `write` writes.

        Returns
        -------
        dict of str to pandas.DataFrame
            The tables, by the name of their file or sheet.

        Examples
        --------
        >>> import netrel
        >>> network = netrel.read("networks/two_feeders")
        >>> suggestion = netrel.suggest(network, "breaker", count=1)
        >>> list(suggestion.tables())
        ['steps', 'work_order']
        """
        tables = {"steps": self.steps, "work_order": self.work_order}
        return tables | ({"curve": self.curve} if self.summary["curve"] else {})
