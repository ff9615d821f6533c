"""The spread from year to year: Monte Carlo over the engine's events.

Each event happens as a Poisson process. Each time, all its durations are multiplied by one lognormal factor with a mean
of 1, so the means are those of the analysis.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from netrel.engine.outages.layers import Outages
from netrel.graph.array_types import Floats
from netrel.graph.arrays import total_by
from netrel.network.network import Network
from netrel.network.settings.costs import MOST_SPREAD
from netrel.planning.executors import executor
from netrel.planning.pricing.charges import COST, PAYMENTS, Charge, yearly_costs
from netrel.planning.pricing.notices import about_free_outages
from netrel.planning.pricing.occurrences import OccurrenceCosts, occurrence_costs
from netrel.planning.pricing.sectors import prices_of
from netrel.planning.pricing.spread import Spread
from netrel.problems import InputError, Notice, Problem
from netrel.results.result import Result, analyse

INDICES = ("saifi", "saidi_min", "nge_kwh_per_year", "maifi", COST, PAYMENTS)
MOST_YEARS = 10_000_000
_DRAWS_PER_BLOCK, _MOST_YEARS_PER_BLOCK = 500_000, 10_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """What `simulate` gives.

    Attributes
    ----------
    summary : dict
        For each index its mean, standard deviation, percentiles and `expected` value. It is what `--json` prints.
        The outage cost and the payments in it are None without such prices.
    years : pandas.DataFrame
        SAIFI, SAIDI and NGE of each simulated year, and any MAIFI, outage cost and payments.
    nodes : pandas.DataFrame
        Each node's chance of a long outage in a year. It is computed, and has no sampling error.
    notices : tuple of Notice
        What looks wrong, and what was assumed.
    network : Network
        The network that was simulated. A workbook takes its names and colour bands from it.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> simulation = netrel.simulate(network, years=1000)
    >>> simulation.years.shape
    (1000, 4)
    """

    summary: dict[str, Any]
    years: pd.DataFrame
    nodes: pd.DataFrame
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
        >>> simulation = netrel.simulate(network, years=1000)
        >>> list(simulation.tables())
        ['years', 'long_outages']
        """
        return {"years": self.years, "long_outages": self.nodes}


@dataclass(frozen=True, eq=False)
class _EventEffects:
    cumulative_rate: Floats
    effects: Floats  # by index and event: what one occurrence adds
    costs: list[OccurrenceCosts]
    spread: Spread
    seed: int


def simulate(
    network: Network,
    years: int = 10_000,
    seed: int = 1,
    *,
    spread: float | None = None,
    threshold_min: float = 240,
    workers: int = 1,
    scheduler: str | None = None,
) -> Simulation:
    """Draw years of failures, to show how far one year may be from the average.

    Every event of the analysis, and so every infeed, is a Poisson process of its own.

    Parameters
    ----------
    network : Network
        The grid as it is.
    years : int, default 10000
        How many years to draw.
    seed : int, default 1
        The same seed gives the same years.
    spread : float, optional
        The standard deviation of a duration over its mean, in place of the setting `costs.spread`, which is 0.5 by
        default. Durations are lognormal.
    threshold_min : float, default 240
        An outage longer than this is long.
    workers : int, default 1
        How many local processes share the work. The results do not depend on it.
    scheduler : str, optional
        The address of a Dask cluster, in place of `workers`.

    Returns
    -------
    Simulation
        The indices of each year, their statistics, and each node's chance of a long outage.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> saidi = netrel.simulate(network, years=20_000).summary["saidi_min"]
    >>> abs(saidi["mean"] - saidi["expected"]) < 4 * saidi["standard_error"]
    True
    >>> saidi["p99"] > 5 * saidi["mean"]
    True
    """
    costs = network.settings.costs
    spread = costs.spread if spread is None else spread
    _check_arguments(years, seed, spread, threshold_min)
    result, prices = analyse(network), prices_of(network, costs.model_copy(update={"spread": spread}))
    outages = result.workings.outages
    events = _event_effects(result, prices.charges if prices else (), Spread(spread), seed)

    # The blocks do not depend on the workers, and so neither do the draws.
    per_block = int(np.clip(_DRAWS_PER_BLOCK / events.cumulative_rate.max(initial=1), 1, _MOST_YEARS_PER_BLOCK))
    blocks = list(enumerate(min(per_block, years - start) for start in range(0, years, per_block)))
    with executor(workers, scheduler) as spread_over:
        drawn = np.concatenate(spread_over.map(_draw, events, blocks, "Years"), axis=1)

    text = f"Durations vary lognormally, with a standard deviation of {100 * spread:g}% of their mean (--spread)."
    expected: dict[str, Any] = result.summary | yearly_costs(prices, outages)
    about_prices = (*(prices.notices if prices else ()), *about_free_outages(expected))
    notices = (*result.notices, *about_prices, Notice("note", text))
    known = {index: values for index, values in zip(INDICES, drawn, strict=True) if expected[index] is not None}
    summary = dict.fromkeys(INDICES) | {index: _statistics(values, expected[index]) for index, values in known.items()}
    rest = {"years": years, "seed": seed, "spread": spread, "threshold_min": threshold_min}
    rest_of_run = {
        key: expected[key] for key in ("weighting", "worst_served", "capacity_checked", "version", "settings")
    }
    long_rate = _long_outage_rate(outages, events.spread, threshold_min)
    nodes = result.nodes[["node", "f_per_year", "d_min"]].assign(
        long_outages_per_year=np.where(result.nodes["supplied"], long_rate, np.nan)
    )
    nodes.insert(1, "chance_per_year", -np.expm1(-nodes["long_outages_per_year"]))
    return Simulation(
        {**summary, **rest, **rest_of_run, "notices": [str(notice) for notice in notices]},
        pd.DataFrame({"year": np.arange(1, years + 1), **known}).drop(columns=[] if expected["maifi"] else "maifi"),
        nodes.join(result.nodes.filter(["feeder", "p_kw", "customers", "chance_of_more_interruptions"])),
        notices,
        network,
    )


def _event_effects(result: Result, charges: tuple[Charge, ...], spread: Spread, seed: int) -> _EventEffects:
    """Of the events that anybody notices."""
    outages, weighting = result.workings.outages, result.workings.weighting
    weight = weighting.by_node / weighting.total
    p_kw = np.where(result.workings.topology.live_nodes, result.network.grid.node_p_kw, 0)
    notices_it = (weight > 0) | (p_kw > 0)
    nodes_lost, momentary = outages.lost(notices_it), np.zeros(len(outages.events.rate))
    if outages.has_momentary:
        nodes_lost, momentary = nodes_lost + outages.momentary.lost(notices_it), outages.momentary.lost(weight)
    happens = (outages.events.rate > 0) & (nodes_lost > 0)
    energy = outages.weighted_minutes(p_kw / 60) * outages.load_factor
    effects = np.array([outages.lost(weight), outages.weighted_minutes(weight), energy, momentary])
    costs = [occurrence_costs(charge, outages, happens) for charge in charges]
    return _EventEffects(
        np.cumsum(outages.events.rate[happens]), np.maximum(effects[:, happens], 0), costs, spread, seed
    )


def _check_arguments(years: int, seed: int, spread: float, threshold_min: float) -> None:
    checks = (
        ("--years", years, 1 <= years <= MOST_YEARS, f"Give from 1 to {MOST_YEARS:,}."),
        ("--seed", seed, seed >= 0, "Give a whole number of 0 or more."),
        ("--spread", spread, 0 <= spread <= MOST_SPREAD, f"Give from 0 to {MOST_SPREAD}: 0.5 is 50% of the mean."),
        ("--threshold", threshold_min, 0 <= threshold_min < math.inf, "Give minutes, 0 or more."),
    )
    if problems := [Problem(f"{value} will not do.", remedy, name) for name, value, fits, remedy in checks if not fits]:
        raise InputError(problems)


def _draw(events: _EventEffects, block: tuple[int, int]) -> Floats:
    """Independent Poisson processes add up to one, and each arrival is an event's by its share of the rate.

    That is the superposition theorem (Kingman, Poisson Processes, 1993). So a year costs one draw for each fault.
    """
    number, years = block
    rng = np.random.default_rng([events.seed, number])
    total_rate = events.cumulative_rate[-1] if len(events.cumulative_rate) else 0.0
    year = np.repeat(np.arange(years), rng.poisson(total_rate, years))
    event = np.searchsorted(events.cumulative_rate[:-1], rng.random(len(year)) * total_rate, side="right")
    factor = events.spread.factors(rng, len(year))
    interrupted, minutes, energy, momentary = events.effects[:, event]
    cost, payments = np.zeros((2, len(year)))
    for part in events.costs:
        amounts = part.of(event, factor)
        cost += amounts
        payments += amounts * part.is_payment
    drawn = interrupted, minutes * factor, energy * factor, momentary, cost, payments
    return np.array([total_by(year, values, years) for values in drawn])


def _statistics(values: Floats, expected: float) -> dict[str, float]:
    std = float(values.std(ddof=1)) if len(values) > 1 else 0.0
    percentiles = {f"p{level}": float(np.percentile(values, level)) for level in (50, 90, 99)}
    return {
        "mean": float(values.mean()),
        "std": std,
        **percentiles,
        "standard_error": std / math.sqrt(len(values)),
        "expected": expected,
    }


def _long_outage_rate(outages: Outages, spread: Spread, threshold_min: float) -> Floats:
    """By node. This needs no draws: it is what endless years would give."""
    rate = outages.sum_by_node(outages.events.rate, lambda minutes: spread.chance_beyond(minutes, threshold_min))
    return np.where(rate > 1e-13, rate, 0.0)
