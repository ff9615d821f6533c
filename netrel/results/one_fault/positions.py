"""The positions of the switches as a fault runs its course.

The method plans each way of restoring by itself, straight from the trip. Here one plan follows another.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netrel.engine.switching import Switching
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, any_by, components, look_up
from netrel.graph.cut_tree import CutTree


@dataclass(frozen=True, eq=False)
class Positions:
    topology: Topology
    closed: Flags  # by switch
    feeds: Flags  # by infeed: one that has tripped does not

    @classmethod
    def normal(cls, topology: Topology) -> "Positions":
        return cls(topology, topology.closed, topology.grid.infeed_in_service)

    def operated(self, opened: Iterable[int] = (), closed: Iterable[int] = ()) -> "Positions":
        is_closed = self.closed.copy()
        is_closed[list(opened)] = False
        is_closed[list(closed)] = True
        return Positions(self.topology, is_closed, self.feeds)

    def with_infeeds_at(self, nodes: Flags) -> "Positions":
        grid = self.topology.grid
        return Positions(self.topology, self.closed, grid.infeed_in_service & nodes[grid.infeed_nodes])

    @property
    def supplied_nodes(self) -> Flags:
        return self._supplied[self.topology.sections.of_node]

    def after(self, plan: Switching, tripped: list[int], due: Flags) -> "Positions":
        """With a plan carried out, which supplies infeeds among the nodes that are `due` by then.

        What an earlier plan has brought back and this one does not reach stays on the path that it has.
        """
        planned = Positions.normal(self.topology).operated([*tripped, *plan.opened], plan.closed).with_infeeds_at(due)
        sections, tree = self.topology.sections, self._tree
        is_reached = planned._supplied[sections.node_side] | planned._supplied[sections.branch_side]
        fed = look_up(tree.vertex, self._lower_side)
        is_lifeline = self._is_on_a_path & ~planned._supplied[fed]
        return Positions(self.topology, np.where(is_reached & ~is_lifeline, planned.closed, self.closed), planned.feeds)

    def open_points_to(self, nodes: Flags) -> list[int]:
        """The normally open switches on the paths to these nodes."""
        sections, tree = self.topology.sections, self._tree
        leads_there = tree.subtree_total(any_by(sections.of_node, nodes, sections.count)[tree.vertex]) > 0
        is_passed = self._is_on_a_path & look_up(leads_there, self._lower_side, False)
        return np.flatnonzero(is_passed & self.topology.open_points).tolist()

    def switched_in_to(self, nodes: Flags, before: "Positions") -> list[int]:
        """The switches closed since `before` that lie in or round the dark parts of these nodes."""
        sections, was_dark = self.topology.sections, ~before._supplied
        one, other = sections.node_side, sections.branch_side
        inner = self.closed & was_dark[one] & was_dark[other]
        part = components(sections.count, one[inner], other[inner])
        is_theirs = any_by(part[sections.of_node], nodes, sections.count)[part]
        return np.flatnonzero(self.closed & ~before.closed & (is_theirs[one] | is_theirs[other])).tolist()

    @cached_property
    def _tree(self) -> CutTree:
        sections = self.topology.sections
        edges, tops = self.closed & sections.is_border, sections.of_node[self.topology.grid.infeed_nodes[self.feeds]]
        return CutTree.below_common_root(
            sections.count - 1, sections.node_side[edges], sections.branch_side[edges], tops
        )

    @property
    def _supplied(self) -> Flags:
        """By section."""
        return self._tree.position != NONE

    @property
    def _sides(self) -> Ints:
        """Two rows by switch: the positions in the tree."""
        sections = self.topology.sections
        return self._tree.position[np.array([sections.node_side, sections.branch_side])]

    @property
    def _lower_side(self) -> Ints:
        return self._sides.max(axis=0)

    @property
    def _is_on_a_path(self) -> Flags:
        """By switch: the section on its lower side gets its supply over it."""
        upper = self._sides.min(axis=0)
        return self.closed & (upper != NONE) & (look_up(self._tree.parent, self._lower_side) == upper)
