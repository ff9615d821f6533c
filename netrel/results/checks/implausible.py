"""Figures that a planner would not believe, traced to the protection group or the components behind them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from netrel.engine.capacity.limits import LIMIT_KINDS, OVERLOAD, OVERLOAD_TRIP
from netrel.engine.failures import cause_offsets, cause_rates, every_failure, rates_without_damage
from netrel.engine.timing import LASTING
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import largest_first, total_by
from netrel.network.grid import MINUTES_PER_YEAR
from netrel.network.network import Network
from netrel.problems import Harm, Notice, count_of, some_of
from netrel.results.causes import cause_elements, cause_types, is_mostly_repair, name_causes, total_of_phases
from netrel.results.checks.no_load_flow import voltage_control_left_out
from netrel.results.workings import Workings


class _Plausible(NamedTuple):
    f_per_year: float
    p_min: float


# The catalogue is Dutch, and this is about three times what a Dutch customer has from LV, MV and HV together.
_MOST_WITH_ASSUMED_DATA = _Plausible(1, 60)
_MOST_WITH_OWN_DATA = _Plausible(2, 240)  # which may be of an overhead grid
_FEW_COMPONENTS = 5
_LIMITS_NAMED = 3
_LARGE_SHARE = 0.4


def implausible_figures(network: Network, workings: Workings, has_known_flaw: bool) -> Iterator[Notice]:
    """A known flaw, such as missing breakers, is the likelier cause of what many components give together."""
    weight = workings.weighting.by_node / (workings.weighting.total or 1)
    f_per_year, p_min = float(weight @ workings.f_per_year), float(weight @ workings.p_min_per_year)
    if p_min > MINUTES_PER_YEAR:
        text = (
            "P is longer than a year, so none of these figures means anything. Check the failure rates and their units."
        )
        yield Notice("warning", text, Harm.GRAVE)
    most = _MOST_WITH_ASSUMED_DATA if workings.assumed_shares[0] > 0.5 else _MOST_WITH_OWN_DATA
    lasting_f, lasting_p = _of_lasting_faults(workings, weight) or (f_per_year, p_min)
    f_is_high, p_is_high = lasting_f > most.f_per_year, lasting_p > most.p_min
    if p_is_high and (about_limits := _limits_of_capacity(network, workings, p_min)):
        yield about_limits
        return
    yield from (about_groups := list(_large_groups(network, workings, f_per_year, f_is_high)))
    if about_groups and f_is_high:
        return  # what else stands out is only known once that is mended
    if p_is_high:
        figure = f"P is {p_min:,.0f} minutes a year"
        yield from _few_causes(network, workings, figure, workings.p_min_by_cause, not has_known_flaw)
    elif f_is_high:
        by_cause = total_of_phases(workings.shares.saifi)
        yield from _few_causes(network, workings, f"F is {f_per_year:,.2f} a year", by_cause, not has_known_flaw)


def _of_lasting_faults(workings: Workings, weight: Floats) -> tuple[float, float] | None:
    """F and P, or None if there are no other events. Temporary faults may well be many times as frequent."""
    outages = workings.outages
    if (is_lasting := outages.timing.circumstances.nature == LASTING).all():
        return None
    rate = outages.events.rate * is_lasting[outages.events.circumstances]
    return float(rate @ outages.lost(weight)), float(rate @ outages.weighted_minutes(weight))


def _limits_of_capacity(network: Network, workings: Workings, p_min: float) -> Notice | None:
    """Asked first: the faults that meet a limit would otherwise be blamed on a missing tie or breaker."""
    if not workings.evaluation.capacity:
        return None
    limits = workings.bottlenecks.sort_values("saidi_min", ascending=False, kind="stable")
    limits = limits[limits["kind"].isin(LIMIT_KINDS)]
    if (share := limits["saidi_min"].sum() / p_min) < _LARGE_SHARE:
        return None
    largest = limits.head(_LIMITS_NAMED)
    listed = ", ".join(f"{kind} at '{name}'" for name, kind in zip(largest["bottleneck"], largest["kind"], strict=True))
    if largest["kind"].iloc[0] in (LIMIT_KINDS[OVERLOAD], LIMIT_KINDS[OVERLOAD_TRIP]):
        remedy = (
            "Check the ratings and the loads. If more is allowed during a fault, raise capacity.max_loading_percent, "
            "or give each branch its own with own_limits."
        )
    else:
        remedy = voltage_control_left_out(network, workings.topology.live)
        remedy = remedy or "Check the impedances, the taps and capacity.min_voltage_pu."
    text = f"P is {p_min:,.0f} minutes a year, which is high, and {share:.0%} of that comes from limits of capacity: "
    return Notice("warning", f"{text}{listed}. {remedy}", Harm.GRAVE)


def _large_groups(network: Network, workings: Workings, f_per_year: float, f_is_high: bool) -> Iterator[Notice]:
    """With assumed data one such group is enough, whatever it does to the average."""
    grid, topology, groups = network.grid, workings.topology, workings.topology.groups
    if not f_is_high and not workings.is_assumed.any():
        return
    element, rate = cause_elements(grid), every_failure(grid).rate + rates_without_damage(grid)
    rate[cause_offsets(grid).infeeds :] = 0
    rate *= topology.live[element]
    group, saifi = groups.of_element[element], total_of_phases(workings.shares.saifi) * (rate > 0)
    trips, share = total_by(group, rate, groups.count), total_by(group, saifi, groups.count) / (f_per_year or 1)
    is_large = (share > _LARGE_SHARE) & f_is_high
    assumed_trips = total_by(group, rate * workings.is_assumed, groups.count)
    is_large |= (assumed_trips > _MOST_WITH_ASSUMED_DATA.f_per_year) & (share > 0)
    is_large &= groups.total(np.ones(grid.node_count)) > 1
    if not is_large.any():
        return
    worst = int(np.argmax(share * is_large))
    members = np.flatnonzero((group == worst) & (rate > 0))
    members = members[largest_first(rate[members], saifi[members])]
    others = f" There are {is_large.sum():,} such groups." if is_large.sum() > 1 else ""
    yield Notice(
        "warning",
        f"One protection group gives {share[worst]:.0%} of an F of {f_per_year:,.2f}: "
        f"{_size_of_group(network, workings, worst)} trip as one, {trips[worst]:,.3g} times a year "
        f"({_some_causes(network, members, 3)}).{others} Add the breakers, fuses and open points that the real grid "
        "has there, or try --add-breakers. If it has none, check the lengths and failure rates.",
        Harm.GRAVE,
    )


def _few_causes(
    network: Network, workings: Workings, figure: str, by_cause: Floats, or_a_type: bool
) -> Iterator[Notice]:
    """A few components that give half of it, or else one assumed type that gives much of it."""
    share = by_cause / by_cause.sum()
    order = np.flatnonzero(share > 0)
    order = order[largest_first(share[order], cause_rates(network.grid)[order])]
    causes = order[: np.searchsorted(np.cumsum(share[order]), 0.5) + 1]
    causes = order[share[order].astype(np.float32) >= np.float32(share[causes[-1]])]  # with those that equal the last
    types, which = cause_types(network), ""
    if len(causes) > _FEW_COMPONENTS:
        assumed = order[workings.is_assumed[order]]
        by_type = pd.Series(share[assumed]).groupby(types.to_numpy()[assumed]).sum()
        if not or_a_type or by_type.empty or by_type.max() < _LARGE_SHARE:
            return
        causes = assumed[types.to_numpy()[assumed] == by_type.idxmax()]
        which = f"{len(causes):,} components of type {by_type.idxmax()}, above all "
    yield Notice(
        "warning",
        f"{figure}, which is high, and {share[causes].sum():.0%} of that comes from {which}"
        f"{_some_causes(network, causes, 3 if which else _FEW_COMPONENTS)}. "
        f"{_remedy(network, workings, causes, types[causes[0]])}",
        Harm.LARGE,
    )


def _remedy(network: Network, workings: Workings, causes: Ints, type_of_first: str) -> str:
    first, failures = causes[0], every_failure(network.grid)
    data = f"{cause_rates(network.grid)[first]:.3g} failures a year and {failures.repair_min[first]:,.0f} minutes"
    if without_damage := rates_without_damage(network.grid)[first]:
        data += f", and {without_damage:.3g} trips a year without damage"
    if workings.is_assumed[first]:
        check = f"The first has {data}, from an assumed type: give both under [data.types.{type_of_first}]."
    else:
        check = f"Check the data of the first: {data}."
    offsets = cause_offsets(network.grid)
    if failures.is_infeed[first]:
        return check
    if not is_mostly_repair(workings.shares.nge_kwh_per_year[causes].sum(axis=0)):
        size = _size_of_group(network, workings, workings.topology.groups.of_element[failures.first[first]])
        return f"A fault in the first trips {size}: add the breakers that the real grid has within those. {check}"
    if first < offsets.branches or offsets.switches <= first < offsets.common_causes:
        grid = network.grid
        node = first if first < offsets.branches else grid.switch_node[first - offsets.switches]
        if workings.is_assumed[first] and node in grid.infeed_nodes:
            check += " If the infeed stands for that supply bus, give it and its switches a failure_rate of 0."
        return (
            "A fault in a busbar, or in a switch on it, puts that busbar out until the repair. Add the second busbar "
            f"or the bay's disconnectors if the real station has them. {check}"
        )
    return (
        "The load behind waits for the repair: it cannot be switched over, and is too large for a generator. "
        f"Add the isolating switches, the tie or the second supply that the real grid has. {check}"
    )


def _size_of_group(network: Network, workings: Workings, group: int) -> str:
    groups = workings.topology.groups
    length_km = network.column("branches", "length_km")[groups.of_element[network.grid.node_count :] == group].sum()
    nodes = count_of((groups.of_node == group).sum(), "node")
    return f"{nodes} and {length_km:,.0f} km" if length_km >= 1 else nodes


def _some_causes(network: Network, causes: Ints, most: int) -> str:
    names = name_causes(network, causes[:most])["cause"].tolist()
    return some_of(names + [""] * (len(causes) - len(names)), most)
