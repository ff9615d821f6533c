"""Where a restoration may fare differently than in an earlier version of the grid.

A search reads the region of its fault and those that its ties lead to, and nothing else. Rows are compared by their
place and to the last bit, so one that has moved counts as changed.
"""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from netrel.engine.capacity.flow.circuit import Circuit
from netrel.engine.edits.regions import Regions, top_stands_apart
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags
from netrel.graph.arrays import look_up
from netrel.network.grid import Grid, end_switches


class SolvedGrid(NamedTuple):
    topology: Topology
    circuit: Circuit  # with the limits and lumps of its normal state


def untouched_sections(old: SolvedGrid, new: SolvedGrid) -> Flags:
    """By section of the new grid: all that a search from there reads is as it was."""
    topology, was, grid = new.topology, old.topology.grid, new.topology.grid
    nothing = np.zeros(topology.sections.count, dtype=np.bool_)
    if not np.array_equal(was.infeed_nodes, grid.infeed_nodes):
        return nothing
    is_changed = _differ(_of_nodes(old), _of_nodes(new))
    is_top_apart = top_stands_apart(topology)
    if is_top_apart and is_changed[grid.infeed_nodes].any():
        return nothing  # every load flow starts there

    changed_branch = _differ(_of_branches(old), _of_branches(new))
    shared = min(len(was.branch_ids), len(grid.branch_ids))
    changed_branch[:shared] |= np.asarray(pc.not_equal(was.branch_ids[:shared], grid.branch_ids[:shared]))
    for one in (was, grid):
        branches = changed_branch[: len(one.branch_from)]
        is_changed[one.branch_from[branches]] = is_changed[one.branch_to[branches]] = True
    if is_top_apart:
        is_changed[grid.infeed_nodes] = is_changed.any()  # a fault there reaches every region

    regions = Regions(topology, is_top_apart)
    changed = np.unique(regions.of_node[is_changed[: grid.node_count]])
    return ~regions.around(changed.tolist())[regions.of_section]


def _of_nodes(solved: SolvedGrid) -> Iterator[NDArray[Any]]:
    node, block = solved.circuit.node, solved.circuit.block
    yield from _columns(solved.topology.grid, "node_")
    yield from (solved.topology.live_nodes, node.is_accelerated, node.normal_voltage, node.normal_min_voltage)
    for of_block in (block.lump, block.lump_slope, block.lump_curve, block.most_shift):
        yield of_block[node.block]


def _of_branches(solved: SolvedGrid) -> Iterator[NDArray[Any]]:
    grid, branch = solved.topology.grid, solved.circuit.branch
    yield from _columns(grid, "branch_")
    yield from (branch.normal_current, branch.max_current)
    # By the ends of branches, as a default switch changes its row when it is edited.
    switch = 1 + 2 * grid.switch_open + 4 * grid.switch_locked + 8 * grid.switch_remote_control
    yield from look_up(switch, end_switches(grid), 0).T


def _columns(grid: Grid, prefix: str) -> Iterator[NDArray[Any]]:
    columns = (getattr(grid, field.name) for field in fields(grid) if field.name.startswith(prefix))
    return (column for column in columns if isinstance(column, np.ndarray))


def _differ(old: Iterator[NDArray[Any]], new: Iterator[NDArray[Any]]) -> Flags:
    """By row of the longer of two tables."""
    pairs = list(zip(old, new, strict=True))
    shared, longest = sorted(map(len, pairs[0]))
    differs = np.arange(longest) >= shared
    for was, now in ((one[:shared], other[:shared]) for one, other in pairs):
        differs[:shared] |= (was != now) & ~(np.isnan(was) & np.isnan(now))
    return differs
