"""A small grid on which the failures in some groups fare as they do on the whole.

Those groups are kept as they are, with the sections just beyond their border switches, which a switch's fault takes
along. No failure that counts lies anywhere else, so there the nodes that closed branches join always share one fate,
and are merged into one. Ties stay, and so do switches at which the protection or a first stage might part those nodes,
and stations that bound a search. Only the regions of the kept groups are covered. Their neighbours are merged into
sources, and the rest is left out.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netrel.engine.edits.affected_groups import Extent
from netrel.engine.edits.regions import Regions
from netrel.engine.failures import cause_offsets, cause_rates
from netrel.engine.outages.ranges import Ranks
from netrel.engine.topology import Topology
from netrel.graph.array_types import Complexes, Flags, Ints
from netrel.graph.arrays import NONE, Members, any_by, components, total_by
from netrel.network.grid import Grid, end_switches
from netrel.network.settings.sections import RestorationSettings

_POWER_OF_KV = {"branch_r_ohm": -2, "branch_x_ohm": -2, "branch_c_uf": 2}


def per_unit(whole: Grid, column: str, to_node: Ints, values: NDArray[Any]) -> NDArray[Any]:
    """Cells of branches as an excerpt holds them. A merged node has no one voltage, so all are at 1 kV."""
    if column not in _POWER_OF_KV:
        return values
    kv = whole.node_kv[to_node]
    return values * np.where(kv > 0, kv, 1.0) ** _POWER_OF_KV[column]


@dataclass(frozen=True, eq=False)
class Excerpt:
    """In its grid only the causes in the affected groups have a rate. The rows are those of the whole grid."""

    grid: Grid
    nodes: Ints  # for a merged node, one of them
    branches: Ints
    switches: Ints
    infeeds: Ints
    is_merged: Flags  # by node: it stands for what lies outside the kept groups
    ranks: Ranks  # of the nodes in the regions that are covered


class Excerpts:
    """`loss_kva` is by branch. It is added to the load of the node that a branch is merged into."""

    def __init__(
        self,
        topology: Topology,
        regions: Regions,
        restoration: RestorationSettings,
        among: Flags | None,
        loss_kva: Complexes | None,
    ) -> None:
        self._topology, self._regions, self._loss_kva = topology, regions, loss_kva
        grid, groups, sections, tree = topology.grid, topology.groups, topology.sections, topology.group_tree
        self._end_switches, self._local = end_switches(grid), np.zeros(grid.node_count, dtype=np.int64)
        self._rates = cause_rates(grid) * (True if among is None else among)

        border, lower = topology.groups_hanging_on_switches()
        failing = border[grid.switch_rate[border] > 0]
        near = np.append(groups.node_side[failing], groups.branch_side[failing])
        self._beyond = (
            Members(near, groups.count),
            np.append(sections.branch_side[failing], sections.node_side[failing]),
        )

        # A group that hangs on one switch may be merged into the one above. Merging across any other joins two trips.
        is_bridge = lower != NONE
        self._branch_above = np.full(groups.count, NONE)
        self._branch_above[tree.vertex[lower[is_bridge]]] = grid.switch_branch[border[is_bridge]]
        self._always_kept = ~topology.conducts
        self._always_kept[grid.switch_branch[border[~is_bridge]]] = True
        self._always_kept[grid.switch_branch[grid.switch_remote_control & restoration.staged]] = True
        if restoration.narrow_search:
            signals = grid.node_signalling_stations > 0
            self._always_kept |= signals[grid.branch_from] | signals[grid.branch_to]
        self._infeed_of_node = np.full(grid.node_count, NONE)
        self._infeed_of_node[grid.infeed_nodes] = np.arange(len(grid.infeed_nodes))
        self._is_kept = np.zeros(sections.count, dtype=np.bool_)

    def of(self, extent: Extent) -> Excerpt:
        topology, regions = self._topology, self._regions
        grid, groups, sections = topology.grid, topology.groups, topology.sections
        affected_groups, kept_groups = (np.fromiter(some, np.int64) for some in extent)
        is_affected, is_kept_group = np.zeros((2, groups.count), dtype=np.bool_)
        is_affected[affected_groups] = is_kept_group[kept_groups] = True
        beyond = self._beyond[1][self._beyond[0].of_each(affected_groups)[1]]
        is_home = np.zeros(regions.count, dtype=np.bool_)
        is_home[regions.of_groups(extent.kept)] = True
        is_home[regions.of_section[beyond]] = True
        is_included = regions.around(np.flatnonzero(is_home).tolist())
        # An edit to what is never supplied may affect nothing, and an excerpt cannot be empty.
        is_included[regions.of_section[sections.of_infeed[0]]] |= len(sections.of_infeed) == 1 or not is_included.any()
        nodes, branches = regions.contents(is_included)
        self._local[nodes] = np.arange(len(nodes))
        start, end = self._local[grid.branch_from[branches]], self._local[grid.branch_to[branches]]

        self._is_kept[beyond] = True
        kept_node, kept_branch = (
            is_kept_group[groups.of_element[elements]] | self._is_kept[sections.of_element[elements]]
            for elements in (nodes, grid.node_count + branches)
        )
        self._is_kept[beyond] = False
        matters = (is_home | regions.is_dead)[regions.of_node[nodes]]
        kept_branch |= (
            kept_node[start] | kept_node[end] | (self._always_kept[branches] & (matters[start] | matters[end]))
        )
        merges = ~kept_branch & topology.conducts[branches]
        merged = components(len(nodes), start[merges], end[merges])
        kept_branch &= merged[start] != merged[end]

        above = self._branch_above[groups.of_node[nodes]]
        is_own_group = ~np.isin(above, branches[merges], kind="table")
        columns = self._node_columns(nodes, merged, is_own_group, branches[merges], merged[start[merges]])
        columns |= {"branch_from": merged[start[kept_branch]], "branch_to": merged[end[kept_branch]]}
        is_merged = any_by(merged, ~is_kept_group[groups.of_node[nodes]], len(columns["node_kv"]))
        ranks = self._ranks(nodes, merged, is_home[regions.of_node[nodes]])
        return self._excerpt(columns, nodes, merged, branches[kept_branch], is_affected, is_merged, ranks)

    def _node_columns(
        self, nodes: Ints, merged: Ints, is_own_group: Flags, lines: Ints, line_node: Ints
    ) -> dict[str, Any]:
        grid, count = self._topology.grid, int(merged.max()) + 1
        columns = {"node_kv": np.ones(count)}
        for name in (
            field.name for field in fields(grid) if field.name.startswith("node_") and field.name != "node_kv"
        ):
            values = getattr(grid, name)[nodes]
            columns[name] = total_by(merged, values * is_own_group if name.endswith("stations") else values, count)
        if self._loss_kva is not None:
            columns["node_peak_kw"] += total_by(line_node, self._loss_kva[lines].real, count)
            columns["node_peak_kvar"] += total_by(line_node, self._loss_kva[lines].imag, count)
        return columns

    def _ranks(self, nodes: Ints, merged: Ints, is_covered: Flags) -> Ranks:
        rank = self._topology.node_rank[nodes]
        covered = np.flatnonzero(is_covered & (rank != NONE))
        covered = covered[np.argsort(rank[covered])]
        rank, node = rank[covered], merged[covered]
        opens = np.ones(len(rank) + 1, dtype=np.bool_)
        opens[1:-1] = (np.diff(rank) != 1) | (np.diff(node) != 0)
        return Ranks(node[opens[:-1]], rank[opens[:-1]], rank[opens[1:]] + 1)

    def _excerpt(
        self,
        columns: dict[str, Any],
        all_nodes: Ints,
        merged: Ints,
        branches: Ints,
        is_affected: Flags,
        is_merged: Flags,
        ranks: Ranks,
    ) -> Excerpt:
        topology, starts = self._topology, cause_offsets(self._topology.grid)
        grid, groups = topology.grid, topology.groups
        nodes = all_nodes[np.unique(merged, return_index=True)[1]]
        elements = np.append(nodes, grid.node_count + branches)
        switches = np.sort(self._end_switches[branches], axis=None)
        switches = switches[switches != NONE]
        infeeds = np.sort(self._infeed_of_node[all_nodes])
        infeeds = infeeds[infeeds != NONE]
        rows = {"branch": branches, "element": elements, "switch": switches, "infeed": infeeds, "common": nodes[:0]}
        for name in (field.name for field in fields(grid) if field.name not in {*columns, "branch_ids", "area_names"}):
            columns[name] = getattr(grid, name)[rows[name.partition("_")[0]]]

        for name in _POWER_OF_KV:
            columns[name] = per_unit(grid, name, grid.branch_to[branches], columns[name])
        columns["branch_ids"] = pa.array(grid.branch_preference[branches])
        columns["switch_branch"] = np.searchsorted(branches, columns["switch_branch"])
        for name in ("switch_node", "infeed_nodes"):
            columns[name] = merged[self._local[columns[name]]]
        sides = is_affected[groups.node_side[switches]], is_affected[groups.branch_side[switches]]
        may_differ = np.where(topology.closed[switches], sides[0] | sides[1], sides[0] & sides[1])
        columns["switch_rate"] = self._rates[starts.switches + switches] * may_differ
        columns["element_rate"] = self._rates[elements] * is_affected[groups.of_element[elements]]
        columns["infeed_rate"] = (
            self._rates[starts.infeeds + infeeds] * is_affected[groups.of_node[grid.infeed_nodes[infeeds]]]
        )
        return Excerpt(
            Grid(area_names=grid.area_names, **columns), nodes, branches, switches, infeeds, is_merged, ranks
        )
