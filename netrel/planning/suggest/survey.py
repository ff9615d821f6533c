"""The grid as it is, and all else that the kinds of measure are found from."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import any_by
from netrel.network.bays import bay_of_switches
from netrel.network.grid import end_switches
from netrel.planning.suggest.changes import NewSwitch, Row
from netrel.planning.suggest.exclusions import Exclusions
from netrel.planning.suggest.footprints import Footprints
from netrel.planning.suggest.loops import Loops
from netrel.planning.suggest.measures import Site
from netrel.planning.suggest.parts.cables import NewCables
from netrel.planning.suggest.parts.switches import NewSwitches
from netrel.problems import Notice
from netrel.results.result import Result


class Survey:
    """`no_go` is a shapely geometry in the grid's coordinates, or None. Kinds add to `notices` what they left out."""

    def __init__(
        self, result: Result, kinds: Sequence[str], exclusions: Exclusions | None = None, no_go: Any = None
    ) -> None:
        self.result, self.kinds, self.no_go = result, kinds, no_go
        self.network, self.grid, self.settings = result.network, result.network.grid, result.network.settings
        self.evaluation, self.topology = result.workings.evaluation, result.workings.topology
        self.exclusions = exclusions or Exclusions(self.network)
        self.notices: list[Notice] = []
        self.is_complete = True  # false once a kind offers only some of its measures

    @cached_property
    def footprints(self) -> Footprints:
        return Footprints(self.topology)

    @cached_property
    def switches(self) -> NewSwitches:
        return NewSwitches(self.network)

    @cached_property
    def cables(self) -> NewCables:
        return NewCables(self.network)

    @cached_property
    def loops(self) -> Loops:
        return Loops(self.topology)

    @cached_property
    def end_switches(self) -> Ints:
        return end_switches(self.grid)

    @property
    def excluded_nodes(self) -> Flags:
        rows = [row.position for row in self.exclusions.rows if row.table == "nodes"]
        return np.isin(np.arange(self.grid.node_count), rows)

    @cached_property
    def is_station(self) -> Flags:
        """By node: live, and a place where work can be done. The star point of a transformer is none."""
        grid = self.grid
        ends, is_winding = np.append(grid.branch_from, grid.branch_to), np.tile(grid.branch_is_transformer, 2)
        is_place = grid.node_has_element | any_by(ends, ~is_winding, grid.node_count)
        is_place[grid.switch_node] = True
        return self.topology.live_nodes & (grid.node_stations > 0) & is_place

    @cached_property
    def can_get_a_signal(self) -> Flags:
        """By node."""
        return self.is_station & (self.grid.node_signalling_stations == 0)

    @cached_property
    def can_be_automated(self) -> Flags:
        """By switch."""
        return ~self.grid.switch_remote_control & ~self.grid.switch_is_fuse

    @cached_property
    def can_be_an_open_point(self) -> Flags:
        """By switch. In a bay with points, a disconnector leaves it to the switch beside it that can break load."""
        grid, bay = self.grid, bay_of_switches(self.grid)
        is_disconnector = (self.network.column("switches", "kind") == "disconnector").to_numpy()
        has_point = any_by(bay, grid.node_stations[grid.switch_node] == 0, grid.element_count)
        has_better = any_by(bay, ~is_disconnector & ~grid.switch_is_fuse, grid.element_count)
        return ~grid.switch_is_fuse & ~(is_disconnector & (has_point & has_better)[bay])

    def site_of(self, switch: Row | NewSwitch) -> Site:
        if isinstance(switch, NewSwitch):
            return Site(switch.node, switch.branch)
        return Site(self.grid.switch_node.item(switch.position), self.grid.switch_branch.item(switch.position))

    def cable_site(self, branch: int) -> Site:
        return Site(int(self.grid.branch_from[branch]), branch, int(self.grid.branch_to[branch]))

    def note(self, text: str) -> None:
        self.notices.append(Notice("note", text))
