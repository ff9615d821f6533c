"""The grid as it ages, year by year."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.comparison import INDICES, compare
from netrel.problems import InputError, Notice, Problem
from netrel.progress import tracked
from netrel.version import __version__

_MOST_YEARS = 200


@dataclass(frozen=True, eq=False)
class Forecast:
    """`years` has a row for each year and option, the base included."""

    summary: dict[str, Any]
    years: pd.DataFrame
    notices: tuple[Notice, ...]

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"forecast": self.years}


def forecast(network: Network, years: Iterable[int], scenarios: Iterable[Scenario] = ()) -> Forecast:
    """Analyse the network, and each option, in each of these years. Only the failure rates change with the year."""
    years, scenarios = list(years), list(scenarios)
    if not 0 < len(years) <= _MOST_YEARS:
        raise InputError(
            [
                Problem(
                    f"{len(years)} years will not do.",
                    f"Give 1 to {_MOST_YEARS}, the first before the last.",
                    "--until",
                )
            ]
        )
    if fixed := [scenario for scenario in scenarios if "year" in scenario.settings.get("data", {})]:
        raise InputError(
            Problem("A forecast sets the year.", "Take data.year out.", scenario.origin.label) for scenario in fixed
        )
    # What an option is worth is a matter for all years together, not for one of them.
    unpriced = [replace(scenario, investment=None, yearly_cost=None) for scenario in scenarios]
    tables, notices = [], dict[Notice, None]()
    for year in tracked(years, "Years"):
        comparison = compare(network.replace(settings={"data": {"year": year}}), unpriced)
        columns = ["name", *INDICES, "nge_kwh_per_year_change", "outage_cost_per_year", "comparable"]
        tables.append(comparison.options[columns].rename(columns={"name": "option"}).assign(year=year))
        if year in (years[0], years[-1]):
            notices |= dict.fromkeys(comparison.notices)
    if not any(row.lifetime for row in network.settings.data.types.values()):
        notices[Notice("warning", "No type has a lifetime, so nothing ages and every year is the same.")] = None
    table = pd.concat(tables, ignore_index=True)
    table.insert(0, "year", table.pop("year"))
    summary = {
        "years": table.to_dict("records"),
        "version": __version__,
        "notices": [str(notice) for notice in notices],
    }
    return Forecast(summary, table, tuple(notices))
