"""The grid contracted to sections, which switches join, and to the larger clusters that sections form."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, any_by, components, look_up, total_by
from netrel.graph.cut_tree import CutTree
from netrel.network.grid import Grid, end_switches


@dataclass(frozen=True, eq=False)
class Clusters:
    """A division of the elements into sections, groups or zones, seen as a graph whose edges are the switches.

    The last cluster is the root. It holds no element and lies above all infeeds, so that a path to it is a path to any.
    """

    of_element: Ints
    of_node: Ints
    node_side: Ints  # by switch
    branch_side: Ints
    count: int
    of_infeed: Ints  # those in service

    def joined(self, switches: Flags) -> "Clusters":
        """The larger clusters that these switches make."""
        larger = components(self.count, self.node_side[switches], self.branch_side[switches])
        of_element = larger[self.of_element]
        sides = larger[self.node_side], larger[self.branch_side]
        count = int(larger[-1]) + 1
        return Clusters(of_element, of_element[: len(self.of_node)], *sides, count, larger[self.of_infeed])

    def within(self, larger: "Clusters") -> Ints:
        """The larger cluster that each of these is in."""
        found = np.full(self.count, larger.count - 1)
        found[self.of_element] = larger.of_element
        return found

    @cached_property
    def is_border(self) -> Flags:
        """By switch: whether it lies between two clusters."""
        return self.node_side != self.branch_side

    def tree(self, switches: Flags) -> CutTree:
        """The paths from the infeeds over these switches."""
        edges = switches & self.is_border
        return CutTree.below_common_root(self.count - 1, self.node_side[edges], self.branch_side[edges], self.of_infeed)

    def border_count(self, switches: Flags) -> Ints:
        """How many of these switches each cluster has on its border."""
        edges = switches & self.is_border
        return np.bincount(np.concatenate([self.node_side[edges], self.branch_side[edges]]), minlength=self.count)

    @cached_property
    def has_nodes(self) -> Flags:
        return np.bincount(self.of_node, minlength=self.count) > 0

    def total(self, by_node: Floats | Flags) -> Floats:
        return total_by(self.of_node, by_node, self.count)


class Topology:
    """The sections and groups of a grid as it is switched, and what is live."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.closed = ~grid.switch_open
        self.open_points = grid.switch_open & ~grid.switch_locked
        self.remote_open_points = self.open_points & grid.switch_remote_control
        self.sections = _sections(grid)
        self.groups = self.sections.joined(self.closed & ~grid.switch_protective)
        self.group_tree = self.groups.tree(self.closed)
        self.live = self.group_tree.position[self.groups.of_element] != NONE
        self.live_nodes = self.live[: grid.node_count]

    @cached_property
    def section_tree(self) -> CutTree:
        return self.sections.tree(self.closed)

    @cached_property
    def zones(self) -> Clusters:
        return self.sections.joined(self.closed & ~self.grid.switch_remote_control)

    @cached_property
    def zone_tree(self) -> CutTree:
        return self.zones.tree(self.closed)

    @cached_property
    def conducts(self) -> Flags:
        return conducting(self.grid)

    def groups_hanging_on_switches(self) -> tuple[Ints, Ints]:
        """The closed switches between groups, and for each the position in `group_tree` of what has no other path.

        That is NONE for a switch in a mesh, or without supply.
        """
        groups, tree = self.groups, self.group_tree
        switches = np.flatnonzero(self.closed & groups.is_border)
        lower = np.maximum(tree.position[groups.node_side[switches]], tree.position[groups.branch_side[switches]])
        block = look_up(tree.block, lower)
        return switches, np.where((block != NONE) & (np.bincount(block + 1)[block + 1] == 1), lower, NONE)

    def with_loads_of(self, grid: Grid) -> "Topology":
        """For a grid that differs in nothing but its load and generation. The two share their trees."""
        other = copy(self)
        other.grid = grid
        return other

    def block_of_branch(self) -> Ints:
        """Its block in `node_tree`, or NONE if it does not conduct."""
        position = self.node_tree.position
        lower = np.maximum(position[self.grid.branch_from], position[self.grid.branch_to])
        return np.where(self.conducts, look_up(self.node_tree.block, lower), NONE)

    def is_in_a_cycle(self) -> Flags:
        """By branch: it conducts, and is not the only branch of its block."""
        block = self.block_of_branch()
        return look_up(np.bincount(block[block != NONE], minlength=self.node_tree.size) > 1, block, False)

    @cached_property
    def node_tree(self) -> CutTree:
        """The paths from the infeeds over the branches that conduct."""
        grid = self.grid
        ends = grid.branch_from[self.conducts], grid.branch_to[self.conducts]
        return CutTree.below_common_root(grid.node_count, *ends, grid.infeed_nodes[grid.infeed_in_service])

    @cached_property
    def node_rank(self) -> Ints:
        """An order of the live nodes in which what hangs on a section is one range. NONE for the others."""
        position = self.section_tree.position[self.sections.of_node]
        order = np.argsort(position, kind="stable")[np.count_nonzero(position == NONE) :]
        rank = np.full(len(position), NONE)
        rank[order] = np.arange(len(order))
        return rank

    @cached_property
    def supply_area(self) -> Ints:
        """By element: the infeed that supplies it, or NONE."""
        tree = self.group_tree
        top = tree.position[self.groups.of_infeed]
        by_top = np.argsort(top)
        of_position = np.append(
            NONE, np.repeat(np.flatnonzero(self.grid.infeed_in_service)[by_top], (tree.end[top] - top)[by_top])
        )
        return look_up(of_position, tree.position)[self.groups.of_element]

    def forget_trees(self) -> None:
        """They are a third of a result's memory, few views need them, and they are rebuilt when asked for."""
        for name in ("section_tree", "zone_tree"):
            vars(self).pop(name, None)

    def of_section(self, clusters: Clusters) -> Ints:
        """The group or zone that each section is in."""
        return self.sections.within(clusters)


def conducting(grid: Grid) -> Flags:
    """By branch: both ends are closed."""
    return ~any_by(grid.switch_branch, grid.switch_open, len(grid.branch_from))


def _sections(grid: Grid) -> Clusters:
    branch, side = np.nonzero(end_switches(grid) == NONE)
    node = np.where(side == 0, grid.branch_from[branch], grid.branch_to[branch])
    section = components(grid.element_count, node, grid.node_count + branch)
    sides = section[grid.switch_node], section[grid.node_count + grid.switch_branch]
    return Clusters(
        section,
        section[: grid.node_count],
        *sides,
        int(section.max()) + 2,
        section[grid.infeed_nodes[grid.infeed_in_service]],
    )
