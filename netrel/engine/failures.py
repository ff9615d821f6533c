"""Everything that can fail inside the grid. The infeed, which faults no element, is not among them."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, take
from netrel.network.grid import Grid

CAUSE_KINDS = ("node", "branch", "switch", "common_cause", "infeed")


def cause_offsets(grid: Grid) -> Ints:
    """Causes are numbered kind by kind, in the order of CAUSE_KINDS. Gives where each kind starts, and the count."""
    counts = [grid.node_count, len(grid.branch_from), len(grid.switch_node), len(grid.common_rate), 1]
    return np.cumsum([0, *counts])


def infeed_cause(grid: Grid) -> int:
    return int(cause_offsets(grid)[-1]) - 1


@dataclass(frozen=True)
class Failures:
    cause: Ints
    first: Ints  # the faulted element that gives the failure its area
    second: Ints  # another faulted element, or NONE
    rate: Floats
    repair_min: Floats


def every_failure(grid: Grid) -> Failures:
    """One row for each cause but the infeed, whether or not it ever fails."""
    elements = np.arange(grid.element_count)
    return Failures(
        cause=np.arange(infeed_cause(grid)),
        first=np.concatenate([elements, grid.switch_node, grid.common_first]),
        second=np.concatenate([np.full_like(elements, NONE), grid.node_count + grid.switch_branch, grid.common_second]),
        rate=np.concatenate([grid.element_rate, np.where(grid.switch_open, 0.0, grid.switch_rate), grid.common_rate]),
        repair_min=np.concatenate([grid.element_repair_min, grid.switch_repair_min, grid.common_repair_min]),
    )


def live_failures(topology: Topology, among: Flags | None = None) -> Failures:
    """The failures that fault a live element, of all causes or of some.

    An open point's failure is listed with a rate of 0: maintenance may close it, and then compares the outcomes.
    """
    grid = topology.grid
    failures = every_failure(grid)
    live = np.append(topology.live, False)
    wanted = (cause_rates(grid)[:-1] > 0) & (live[failures.first] | live[failures.second])
    if not grid.element_maintenance_share.any():
        wanted &= failures.rate > 0
    return take(failures, np.flatnonzero(wanted if among is None else wanted & among))


def cause_rates(grid: Grid) -> Floats:
    """By cause: how often it fails when it is in service."""
    return np.concatenate([grid.element_rate, grid.switch_rate, grid.common_rate, [grid.infeed_rate]])
