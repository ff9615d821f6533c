"""Options side by side against the base."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from netrel.engine.topology import Topology
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.comparing.caveats import about_own_settings, about_the_money, other_yardsticks
from netrel.planning.comparing.changes import change_in, feeder_changes, node_changes
from netrel.planning.comparing.description import described
from netrel.planning.comparing.places import Places
from netrel.planning.comparing.ranking import ranked
from netrel.planning.costs import appraise
from netrel.planning.executors import executor
from netrel.planning.pricing.charges import COST, COST_PARTS, yearly_costs
from netrel.planning.pricing.notices import about_free_outages
from netrel.planning.pricing.sectors import prices_of
from netrel.planning.scenarios import apply_scenario
from netrel.planning.supply import SupplyChange, supply_change
from netrel.problems import InputError, Notice, Problem
from netrel.progress import tracked
from netrel.results.result import Result, analyse
from netrel.version import __version__

BASE = "base"
INDICES = ("saifi", "caidi_min", "saidi_min", "nge_kwh_per_year")
MONEY = ("outage_cost_per_year", "investment", "npv", "payback_years", "investment_per_kwh_saved")
_CHANGING = (*INDICES, "maifi")
_WORDS_OF_THE_BASE = {
    "name": BASE,
    "comparable": True,
    "worse_than_doing_nothing": False,
    "reason": "",
    "description": "Does nothing.",
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` gives.

    Attributes
    ----------
    summary : dict
        The figures of the `base` and the `options`, and what they are `ranked_by`. It is what `--json` prints.
    options : pandas.DataFrame
        A row for the base and each option: the indices, their changes, the money, the rank and a `description`. The
        `reason` says why an option is not `comparable`, or is `worse_than_doing_nothing`.
    nodes : pandas.DataFrame
        For each option and node: F, D, P, NGE and momentary interruptions, their changes, and the `effect` in a word.
    feeders : pandas.DataFrame
        The same by feeder. A node stays under the feeder that it has in the base.
    notices : tuple of Notice
        What looks wrong, and what was assumed.
    network : Network
        The base. A workbook takes its names and colour bands from it.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> breaker = netrel.Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]})
    >>> comparison = netrel.compare(network, [breaker])
    >>> comparison.nodes.query("effect == 'gains'")["node"].tolist()
    ['A1', 'A2']
    """

    summary: dict[str, Any]
    options: pd.DataFrame
    nodes: pd.DataFrame
    feeders: pd.DataFrame
    notices: tuple[Notice, ...]
    network: Network | None = field(default=None, repr=False)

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
        >>> breaker = netrel.Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]})
        >>> comparison = netrel.compare(network, [breaker])
        >>> list(comparison.tables())
        ['options', 'node_changes', 'feeder_changes']
        """
        return {"options": self.options, "node_changes": self.nodes, "feeder_changes": self.feeders}


@dataclass(frozen=True, eq=False)
class OptionFigures:
    summary: dict[str, Any]
    nodes: pd.DataFrame
    notices: tuple[Notice, ...]
    figure_notices: list[Notice]  # those of them that quote figures


def compare(
    network: Network, scenarios: Iterable[Scenario], *, workers: int = 1, scheduler: str | None = None
) -> Comparison:
    """Analyse the network as it is and with each scenario.

    Doing nothing is ranked with them. An option that changes what is supplied is not ranked or priced, as its totals
    differ for the wrong reason.

    Parameters
    ----------
    network : Network
        The grid as it is.
    scenarios : iterable of Scenario
        The options. Each is applied to `network` by itself.
    workers : int, default 1
        How many local processes share the work. The results do not depend on it.
    scheduler : str, optional
        The address of a Dask cluster, in place of `workers`.

    Returns
    -------
    Comparison
        The options side by side, and who gains and loses by each.

    Raises
    ------
    InputError
        With the mistakes of all scenarios together.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> breaker = netrel.Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]})
    >>> comparison = netrel.compare(network, [breaker])
    >>> comparison.options.set_index("name")["nge_kwh_per_year"].round().to_dict()
    {'base': 472.0, 'Breaker': 459.0}
    """
    scenarios = list(scenarios)
    networks = [network, *applied_each(network, scenarios)]
    with executor(workers, scheduler) as spread:
        return side_by_side(scenarios, networks, spread.map(_analysed, None, networks, "Options"))


def compared(network: Network, scenarios: list[Scenario]) -> tuple[Comparison, list[Result]]:
    """For views, which also draw the results of the base and of each option."""
    networks = [network, *applied_each(network, scenarios)]
    results = [analyse(one) for one in tracked(networks, "Options")]
    return side_by_side(scenarios, networks, list(map(option_figures, results))), results


def side_by_side(
    scenarios: list[Scenario], all_networks: list[Network], all_figures: list[OptionFigures]
) -> Comparison:
    (network, *networks), (base, *others) = all_networks, all_figures
    costs, topology = network.settings.costs, Topology(network.grid)
    options, nodes, notices = [], [], [*base.notices, *about_free_outages(base.summary)]
    for name, scenario, changed, figures in zip(option_names(scenarios), scenarios, networks, others, strict=True):
        supply = supply_change(network, topology, changed, Topology(changed.grid))
        against = against_the_base(scenario, (network, changed), (base.summary, figures.summary), supply)
        description = described(scenario, network, changed, Places(base.nodes, figures.nodes))
        options.append({"name": name, **figures.summary, **against, "description": description})
        nodes.append(node_changes(name, base.nodes, figures.nodes))
        notices += [
            one if one.text.startswith("Scenario '") else replace(one, text=f"With '{name}': {one.text}")
            for one in new_notices(base, figures)
        ]
        notices += about_own_settings(name, network, changed)
    same_prices = all(changed.settings.costs == costs for changed in networks)
    ranked_by, ranked_base, options = ranked(base.summary, options, same_prices)
    notices += about_the_money(options, costs)

    summary = {"base": ranked_base, "options": options, "ranked_by": ranked_by}
    summary |= {"version": __version__, "notices": [str(notice) for notice in notices]}
    by_node = pd.concat(nodes, ignore_index=True) if nodes else node_changes(BASE, base.nodes, base.nodes)[:0]
    by_feeder = feeder_changes(by_node, base.summary["weighting"])
    return Comparison(summary, _options_table(ranked_base, options), by_node, by_feeder, tuple(notices), network)


def _options_table(base: dict[str, Any], options: list[dict[str, Any]]) -> pd.DataFrame:
    """A new column goes last, so that the others keep the places that people's sheets refer to."""
    columns = [
        "name",
        *INDICES,
        *(f"{index}_change" for index in INDICES),
        *MONEY,
        "rank",
        "comparable",
        "customers_dropped",
        "p_kw_dropped",
        "maifi",
        "maifi_change",
        *COST_PARTS,
        *base["worst_served"],
        "yearly_cost",
        "cost_per_kwh_saved",
        "worse_than_doing_nothing",
        "reason",
        "description",
    ]
    rows = [base | _WORDS_OF_THE_BASE, *options]
    table = pd.DataFrame([row | worst_served_as_in(base, row) for row in rows]).reindex(columns=columns)
    return table.astype({column: float for column in columns if column not in _WORDS_OF_THE_BASE})


def worst_served_as_in(base: dict[str, Any], option: dict[str, Any]) -> dict[str, float]:
    """Nothing, if the option's summary counts other things than that of the base."""
    same_limits = option["settings"]["worst_served"] == base["settings"]["worst_served"]
    return option["worst_served"] if same_limits and option["weighting"] == base["weighting"] else {}


def applied_each(network: Network, scenarios: list[Scenario]) -> list[Network]:
    """Raises the problems of all scenarios together."""
    networks: list[Network] = []
    problems: list[Problem] = []
    for scenario in scenarios:
        try:
            networks.append(apply_scenario(network, scenario))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return networks


def option_names(scenarios: list[Scenario]) -> list[str]:
    seen, names = Counter([BASE]), []
    for scenario in scenarios:
        seen[scenario.name] += 1
        names.append(scenario.name if seen[scenario.name] == 1 else f"{scenario.name} ({seen[scenario.name]})")
    return names


def new_notices(base: OptionFigures, option: OptionFigures) -> list[Notice]:
    """One that quotes figures is never the base's word for word, so it is new only if the base has none like it."""
    sorts = {(notice.level, notice.harm) for notice in base.figure_notices}
    known = [*base.notices, *(notice for notice in option.figure_notices if (notice.level, notice.harm) in sorts)]
    return [notice for notice in option.notices if notice not in known]


def _analysed(_: None, network: Network) -> OptionFigures:
    return option_figures(analyse(network))


def option_figures(result: Result) -> OptionFigures:
    prices = prices_of(result.network, result.network.settings.costs)
    summary = result.summary | yearly_costs(prices, result.workings.outages)
    return OptionFigures(
        summary,
        result.nodes,
        (*result.notices, *(prices.notices if prices else ())),
        result.checks.about_the_figures,
    )


def against_the_base(
    scenario: Scenario,
    networks: tuple[Network, Network],
    summaries: tuple[dict[str, Any], dict[str, Any]],
    supply: SupplyChange,
) -> dict[str, Any]:
    """Each pair is of the base and the option.

    A new customer's effect on the indices is what a planner asks for, but no gain or loss to put a price on.
    """
    (base, option), (costs, own_costs) = summaries, (network.settings.costs for network in networks)
    supply = replace(supply, altered=[*supply.altered, *other_yardsticks(*networks)])
    changes = {index: change_in(base[index], option[index]) if supply.keeps_demand else None for index in _CHANGING}
    if option["weighting"] != base["weighting"]:
        changes |= dict.fromkeys(("saifi", "caidi_min", "saidi_min", "maifi"))
    comparable = not supply.why_not_comparable

    def saved(key: str) -> float | None:
        change = change_in(base[key], option[key]) if comparable else None
        return None if change is None else 0 - change

    money = (scenario.investment, scenario.yearly_cost, scenario.lifetime_years)
    return {
        "comparable": comparable,
        "customers_dropped": supply.customers_dropped,
        "p_kw_dropped": supply.p_kw_dropped,
        **{f"{index}_change": change for index, change in changes.items()},
        **appraise(costs, saved("nge_kwh_per_year"), saved(COST) if own_costs == costs else None, *money),
        "yearly_cost": scenario.yearly_cost,
        "reason": supply.why_not_comparable,
    }
