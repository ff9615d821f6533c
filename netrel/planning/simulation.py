"""The spread from year to year: Monte Carlo over the engine's events.

Each event happens as a Poisson process. Each time, all its durations are multiplied by one lognormal factor with a mean
of 1, so the means are those of the analysis.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from netrel.engine.outages.layers import Outages
from netrel.graph.array_types import Floats
from netrel.graph.arrays import total_by
from netrel.network.network import Network
from netrel.planning.executors import executor
from netrel.problems import InputError, Notice, Problem
from netrel.results.result import analyse

INDICES = ("saifi", "saidi_min", "nge_kwh_per_year")
MOST_YEARS = 10_000_000
_MOST_SPREAD = 5
_DRAWS_PER_BLOCK, _MOST_YEARS_PER_BLOCK = 500_000, 10_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """What `simulate` gives.

    Attributes
    ----------
    summary : dict
        For each index its mean, standard deviation, percentiles and `expected` value. It is what `--json` prints.
    years : pandas.DataFrame
        SAIFI, SAIDI and NGE of each simulated year.
    nodes : pandas.DataFrame
        Each node's chance of a long outage in a year. It is computed, and has no sampling error.
    notices : tuple of Notice
        What looks wrong, and what was assumed.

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
    sigma: float
    seed: int


def simulate(
    network: Network,
    years: int = 10_000,
    seed: int = 1,
    *,
    spread: float = 0.5,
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
    spread : float, default 0.5
        The standard deviation of a duration over its mean. Durations are lognormal.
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
    _check_arguments(years, seed, spread, threshold_min)
    # A lognormal factor with a mean of 1 has a variance of exp(sigma²) - 1.
    result, sigma = analyse(network), math.sqrt(math.log1p(spread**2))
    outages, weighting = result.workings.outages, result.workings.weighting
    weight, p_kw = weighting.by_node / weighting.total, np.where(result.nodes["supplied"], network.grid.node_p_kw, 0)
    effects = np.array([outages.lost(weight), outages.weighted_minutes(weight), outages.weighted_minutes(p_kw / 60)])
    happens = (outages.events.rate > 0) & (outages.lost(weight > 0) + outages.lost(p_kw > 0) > 0)
    events = _EventEffects(np.cumsum(outages.events.rate[happens]), np.maximum(effects[:, happens], 0), sigma, seed)

    # The blocks do not depend on the workers, and so neither do the draws.
    per_block = int(np.clip(_DRAWS_PER_BLOCK / max(outages.events.rate[happens].sum(), 1), 1, _MOST_YEARS_PER_BLOCK))
    blocks = list(enumerate(min(per_block, years - start) for start in range(0, years, per_block)))
    with executor(workers, scheduler) as spread_over:
        drawn = np.concatenate(spread_over.map(_draw, events, blocks, "Years"), axis=1)

    text = f"Durations vary lognormally, with a standard deviation of {100 * spread:g}% of their mean (--spread)."
    notices, expected = (*result.notices, Notice("note", text)), result.summary
    summary = {index: _statistics(values, expected[index]) for index, values in zip(INDICES, drawn, strict=True)}
    rest = {"years": years, "seed": seed, "spread": spread, "threshold_min": threshold_min}
    rest_of_run = {key: expected[key] for key in ("capacity_checked", "version", "settings")}
    long_rate = _long_outage_rate(outages, sigma, threshold_min)
    nodes = result.nodes[["node", "f_per_year", "d_min"]].assign(
        long_outages_per_year=np.where(result.nodes["supplied"], long_rate, np.nan)
    )
    nodes.insert(1, "chance_per_year", -np.expm1(-nodes["long_outages_per_year"]))
    return Simulation(
        {**summary, **rest, **rest_of_run, "notices": [str(notice) for notice in notices]},
        pd.DataFrame({"year": np.arange(1, years + 1), **dict(zip(INDICES, drawn, strict=True))}),
        nodes.join(result.nodes[["feeder", "p_kw", "customers"]]),
        notices,
    )


def _check_arguments(years: int, seed: int, spread: float, threshold_min: float) -> None:
    checks = (
        ("--years", years, 1 <= years <= MOST_YEARS, f"Give from 1 to {MOST_YEARS:,}."),
        ("--seed", seed, seed >= 0, "Give a whole number of 0 or more."),
        ("--spread", spread, 0 <= spread <= _MOST_SPREAD, f"Give from 0 to {_MOST_SPREAD}: 0.5 is 50% of the mean."),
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
    factor = rng.lognormal(-(events.sigma**2) / 2, events.sigma, len(year))
    interrupted, minutes, energy = events.effects[:, event]
    return np.array([total_by(year, values, years) for values in (interrupted, minutes * factor, energy * factor)])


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


def _long_outage_rate(outages: Outages, sigma: float, threshold_min: float) -> Floats:
    """By node. This needs no draws: it is what endless years would give."""
    from scipy.special import ndtr

    def chance(minutes: Floats) -> Floats:
        if not (sigma and threshold_min):
            return (minutes > threshold_min).astype(np.float64)
        return ndtr(np.log(np.maximum(minutes, 1e-300) / threshold_min) / sigma - sigma / 2)

    rate = outages.sum_by_node(outages.events.rate, chance)
    return np.where(rate > 1e-13, rate, 0.0)
