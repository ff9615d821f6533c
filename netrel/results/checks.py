"""What looks wrong in a grid whose tables are valid."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from netrel.engine.capacity.limits import NO_SOLUTION
from netrel.engine.evaluation import WholeEvaluation, normal_capacity
from netrel.engine.failures import live_failures
from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import total_by
from netrel.network.network import Network
from netrel.problems import Notice, count_of, some_of
from netrel.results.causes import name_causes
from netrel.results.feeder_breakers import unprotected_heads
from netrel.results.weighting import weigh

if TYPE_CHECKING:
    from netrel.engine.capacity.check import CapacityCheck

_LARGE_SHARE_IN_DOUBT = 0.25


def check(network: Network) -> tuple[Notice, ...]:
    """List all that looks wrong in a network, and all that was assumed. Errors were raised on reading it.

    Parameters
    ----------
    network : Network
        With the capacity check on, the load flow of its normal state is looked at too.

    Returns
    -------
    tuple of Notice
        Warnings and notes.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/town", overrides={"capacity.max_loading_percent": 50})
    >>> [notice.text[:30] for notice in netrel.check(network) if notice.level == "warning"]
    ['Overloaded in the normal state']
    """
    topology = Topology(network.grid)
    return notices_about(network, topology, normal_capacity(topology, network.settings))


def notices_about(network: Network, topology: Topology, capacity: "CapacityCheck | None") -> tuple[Notice, ...]:
    checks = (_never_supplied, _unprotected_feeders, _nothing_fails, _averaging)
    found = [notice for look in checks if (notice := look(network, topology))]
    return (*network.notices, *found, *(_normal_state(network, capacity) if capacity else ()))


def notices_about_events(network: Network, evaluation: WholeEvaluation) -> Iterator[Notice]:
    limits, events, node_count = evaluation.effects.shares, evaluation.outages.events, network.grid.node_count
    maintenance = evaluation.maintenance
    if (unsolved := limits.kind == NO_SOLUTION).any():
        causes = len(np.unique(events.cause[limits.event[unsolved]]))
        yield Notice(
            "warning",
            f"A load flow did not converge after the failure of {count_of(causes, 'component')}, with supply over "
            f"{named(network, 'branches', np.unique(limits.element[unsolved]) - node_count)}. Those states count as "
            "not feasible. The voltage collapses there, or an impedance is wrong.",
        )
    if maintenance.strained_by:
        branch, loading = maintenance.highest_loading
        worst = f" {named(network, 'branches', np.array([branch]))} is loaded up to {loading:.0%}." if loading else ""
        yield Notice(
            "warning",
            f"At peak load, the maintenance of {_causes_named(network, maintenance.strained_by)} exceeds a limit even "
            f"without a fault.{worst} For faults during that work, the excess is taken as given.",
        )
    if maintenance.unsolved_by:
        yield Notice(
            "warning",
            f"At peak load, the load flow has no solution during the maintenance of "
            f"{_causes_named(network, maintenance.unsolved_by)}. Faults during that work are restored without the "
            "capacity check.",
        )
    if len(in_doubt := evaluation.effects.in_doubt):
        yield _search_was_cut_short(network, evaluation, in_doubt)
    if evaluation.capacity and maintenance.scope and not maintenance.scope.whole_grid:
        yield Notice(
            "note",
            "With this much maintenance, capacity during work inside a feeder is checked in full only for faults in "
            "that feeder and those tied to it. For faults in the substation it is approximated, and the other feeders "
            "keep the outcome that they have in the normal state.",
        )
    if maintenance.overbooked:
        yield Notice(
            "warning",
            "The maintenance that bears on some failures adds up to more than the whole year, and was scaled down to "
            "fit. Check maintenance_rate (per year) and maintenance_min.",
        )


def _causes_named(network: Network, causes: tuple[int, ...]) -> str:
    return some_of(name_causes(network, np.array(causes))["cause"].array)


def _search_was_cut_short(network: Network, evaluation: WholeEvaluation, in_doubt: Ints) -> Notice:
    events = evaluation.outages.events
    causes, number = np.unique(events.cause[in_doubt], return_inverse=True)
    kw_minutes = events.rate * evaluation.outages.weighted_minutes(network.grid.node_p_kw)
    largest = np.argsort(-total_by(number, kw_minutes[in_doubt], len(causes)).astype(np.float32), kind="stable")
    share = kw_minutes[in_doubt].sum() / (kw_minutes.sum() or 1)
    return Notice(
        "warning" if share > _LARGE_SHARE_IN_DOUBT else "note",
        f"After some failures of {count_of(len(causes), 'component')} "
        f"({some_of(name_causes(network, causes[largest])['cause'].array, 3)}) there are too many ways to switch to "
        "be sure of the best. The plans found are within limits, but a better one may restore more. These "
        f"failures give {'under 0.1%' if share < 0.001 else f'{share:.1%}'} of NGE.",
    )


def _normal_state(network: Network, capacity: "CapacityCheck") -> Iterator[Notice]:
    base, limits = capacity.base, network.settings.capacity
    if base.overloaded.any():
        loading = np.where(base.overloaded, 100 * base.current / base.rated_current, 0)
        worst = np.argsort(-loading, kind="stable")[: base.overloaded.sum()]
        yield Notice(
            "warning",
            f"Overloaded in the normal state, up to {loading.max():.0f}% against a limit of "
            f"{limits.max_loading_percent:g}%: {count_of(len(worst), 'branch', 'branches')} "
            f"({named(network, 'branches', worst)}). The limit of such a branch is its normal current plus 2%: "
            "beyond that it trips, and restoration stops.",
        )
    if base.too_low.any():
        worst = np.argsort(base.voltage, kind="stable")[: base.too_low.sum()]
        yield Notice(
            "warning",
            f"Low voltage in the normal state, down to {base.voltage[worst[0]]:.3f} pu against a limit of "
            f"{limits.min_voltage_pu:g}: {count_of(len(worst), 'node')} ({named(network, 'nodes', worst)}). "
            "Restoration may lower it by 0.005 pu more. Taps go in voltage_ratio and [capacity] infeed_voltage_pu.",
        )
    unrated = np.isinf(base.rated_current) & ~network.grid.branch_is_link
    if unrated.any():
        text = f"No rating_kva, so no limit, for {count_of(unrated.sum(), 'branch', 'branches')}"
        yield Notice("note", f"{text} ({named(network, 'branches', unrated)}).")
    if not network.column("loads", "peak_kw").notna().any():
        yield Notice("note", "No load has a peak_kw, so capacity is checked at the average load, p_kw.")


def named(network: Network, table: str, rows: Ints | Flags) -> str:
    return some_of(network.ids(table).array[rows])


def _never_supplied(network: Network, topology: Topology) -> Notice | None:
    dead, grid = ~topology.live_nodes, network.grid
    if not dead.any():
        return None
    return Notice(
        "warning",
        f"Never supplied: {count_of(dead.sum(), 'node')} ({named(network, 'nodes', dead)}), with "
        f"{grid.node_p_kw[dead].sum():,.0f} kW and {grid.node_customers[dead].sum():,.0f} customers. They have no "
        "indices and stay out of the totals. Look for a missing branch, or a switch that should be closed.",
    )


def _unprotected_feeders(network: Network, topology: Topology) -> Notice | None:
    exposed = unprotected_heads(topology, feeder_shape(topology))
    if not len(exposed):
        return None
    return Notice(
        "warning",
        f"No breaker or fuse protects the start of {count_of(len(exposed), 'feeder')} "
        f"({named(network, 'branches', exposed)}), so a fault there trips the busbar and all that it supplies. "
        "If there is a breaker in reality, add it to the switches, or use --add-breakers.",
    )


def _nothing_fails(network: Network, topology: Topology) -> Notice | None:
    failures = live_failures(topology)
    if failures.rate[~failures.is_infeed].any():
        return None
    if failures.rate.any():
        return Notice("warning", "Only the infeed can fail. Give the other components a type or a failure rate.")
    return Notice(
        "warning", "Nothing in this grid can fail, so every index is 0. Give the components a type or a failure rate."
    )


def _averaging(network: Network, topology: Topology) -> Notice | None:
    grid, basis = network.grid, weigh(topology).basis
    if basis == "nodes":
        return Notice("note", "No supplied node has load or customers: NGE is 0, and the averages are over all nodes.")
    if basis == "loaded nodes":
        return Notice("note", "There are no customer counts, so the averages are over the nodes that carry load.")
    uncounted = topology.live_nodes & (grid.node_p_kw > 0) & (grid.node_customers == 0)
    if not uncounted.any():
        return None
    return Notice(
        "warning",
        f"Load but no customers at {count_of(uncounted.sum(), 'node')} ({named(network, 'nodes', uncounted)}): "
        "this load counts in NGE but not in SAIFI and SAIDI. Fill in the customers of the loads.",
    )
