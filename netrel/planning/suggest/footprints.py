"""The feeders that a change at a branch or a switch touches."""

import numpy as np

from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, look_up
from netrel.planning.suggest.measures import Footprint


class Footprints:
    def __init__(self, topology: Topology) -> None:
        self._grid, self._conducts = topology.grid, topology.conducts
        self.feeder_of_element: Ints = feeder_shape(topology).of_element
        self._feeder = self.feeder_of_element.tolist()

    def of_nodes(self, *nodes: int) -> Footprint:
        return frozenset(self._feeder[node] for node in nodes)

    def of_branch(self, branch: int) -> Footprint:
        """The feeder that supplies it."""
        return frozenset([self._feeder[self._grid.node_count + branch]])

    def around_branch(self, branch: int) -> Footprint:
        """The feeder of a conducting branch, or those at both ends of one that is open."""
        if self._conducts[branch]:
            return self.of_branch(branch)
        return self.of_nodes(self._grid.branch_from[branch], self._grid.branch_to[branch])

    def of_stations(self, *switches: int) -> Footprint:
        """A switch's own failure faults its node, which may be a busbar that all feeders share."""
        return self.of_nodes(*(self._grid.switch_node[switch] for switch in switches))

    def tied_to(self, feeders: Footprint) -> Footprint:
        """These feeders, and those that an open point joins to them."""
        grid, ties = self._grid, ~self._conducts
        ends = look_up(self.feeder_of_element, np.column_stack([grid.branch_from[ties], grid.branch_to[ties]]))
        return feeders | set(ends[np.isin(ends, list(feeders)).any(axis=1)].ravel().tolist()) - {NONE}
