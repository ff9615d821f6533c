"""What a scenario does that could make it look better than it is."""

from collections.abc import Iterator

import numpy as np

from netrel.engine.topology import Topology
from netrel.network.network import Network
from netrel.planning.supply import supply_change
from netrel.problems import Notice, count_of, some_of
from netrel.results.weighting import weigh


def side_effects(base: Network, before: Topology, changed: Network, after: Topology) -> Iterator[Notice]:
    supply = supply_change(base, before, changed, after)
    parts = []
    if supply.cut_off_nodes:
        parts.append(f"CUTS OFF {count_of(len(supply.cut_off_nodes), 'node')} ({some_of(supply.cut_off_nodes)})")
    if supply.nodes_dropped:
        parts.append(f"DROPS {count_of(supply.nodes_dropped, 'node')} from the averages")
    elif supply.drops:
        parts.append(f"DROPS {supply.customers_dropped:,.0f} customers and {supply.p_kw_dropped:,.0f} kW")
    if parts:
        consequence = " The totals leave them out, so a lower figure is no improvement." if supply.drops else ""
        yield Notice("warning", f"It {' and '.join(parts)}.{consequence}")
    if supply.altered:
        yield Notice(
            "warning",
            f"It {' and '.join(supply.altered)}, so a lower figure is no improvement. If that is not meant, give a "
            "load that is added again all the cells that it had, or move it by changing its node.",
        )
    if supply.added:
        text = f"It {' and '.join(supply.added)}, and the figures change with that.{_load_change(before, after)}"
        yield Notice("warning", f"{text} To rank ways of supplying it, put it in the base with --scenario.")
    if supply.moved and supply.keeps_demand:
        yield Notice("warning", f"It {supply.moved}. What that gains is real only if they get a new connection.")
    if not supply.drops and (old := weigh(before).basis) != (new := weigh(after).basis):
        text = (
            f"With it SAIFI and SAIDI are averaged over {new}, and without it over {old}, so they cannot be compared."
        )
        yield Notice("warning", text)
    if (closed := _loop_count(after) - _loop_count(before)) > 0:
        text = "Check that the protection and the short-circuit ratings allow meshed operation; netrel does not."
        yield Notice("warning", f"It CLOSES {count_of(closed, 'loop')}. {text}")


def _load_change(before: Topology, after: Topology) -> str:
    old, new = (topology.grid.node_p_kw[topology.live_nodes].sum() for topology in (before, after))
    if np.isclose(old, new):
        return ""
    digits = max(0, -int(np.floor(np.log10(abs(new - old)))))  # enough for the two to differ
    return f" The supplied load goes from {old:,.{digits}f} to {new:,.{digits}f} kW."


def _loop_count(topology: Topology) -> int:
    """Branches less nodes plus connected parts, of which each supply area is one."""
    branches = topology.conducts & topology.live_nodes[topology.grid.branch_from]
    return int(branches.sum()) - int(topology.live_nodes.sum()) + len(topology.grid.infeed_nodes)
