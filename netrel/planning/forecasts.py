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
    """What `forecast` gives.

    Attributes
    ----------
    summary : dict
        The rows of `years`, the version and the notices. It is what `--json` prints.
    years : pandas.DataFrame
        The indices and the outage cost for each year and option, the base included.
    notices : tuple of Notice
        What looks wrong, and what was assumed.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> forecast = netrel.forecast(network, [2030, 2040])
    >>> forecast.years[["year", "option"]].to_numpy().tolist()
    [[2030, 'base'], [2040, 'base']]
    """

    summary: dict[str, Any]
    years: pd.DataFrame
    notices: tuple[Notice, ...]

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
        >>> forecast = netrel.forecast(network, [2030, 2040])
        >>> list(forecast.tables())
        ['forecast']
        """
        return {"forecast": self.years}


def forecast(network: Network, years: Iterable[int], scenarios: Iterable[Scenario] = ()) -> Forecast:
    """Analyse the network, and each option, in each of these years. Only the failure rates change with the year.

    Parameters
    ----------
    network : Network
        The grid as it is.
    years : iterable of int
        From 1 to 200 calendar years. A component ages if it has an `installed_year` and its type a `lifetime`.
    scenarios : iterable of Scenario, optional
        Options such as replacements. They may not set the year.

    Returns
    -------
    Forecast
        The indices by year and option.

    Examples
    --------
    >>> import netrel
    >>> paper = {"lifetime": "weibull", "shape": 3, "scale_years": 70, "per_km": True}
    >>> town = netrel.read("networks/town").replace(settings={"data": {"types": {"mv_cable_paper": paper}}})
    >>> netrel.forecast(town, [2030, 2050]).years["saidi_min"].round(1).tolist()
    [26.4, 32.0]
    """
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
