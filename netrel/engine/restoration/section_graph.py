"""The sections that hold nodes and the branches between them, for the few events that are worked out one by one."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.arrays import NONE, Members, any_by, total_by

# What it takes to make a branch conduct.
CLOSED, REMOTE_TIE, MANUAL_TIE, LOCKED = range(4)


class Link(NamedTuple):
    effort: int
    preference: int
    branch: int
    branch_section: int
    far_node: int
    near_node: int
    far_section: int


class SectionGraph:
    def __init__(self, topology: Topology) -> None:
        self.topology = topology
        grid, sections = topology.grid, topology.sections
        self.elements = Members(sections.of_element, sections.count)
        self.of_node: list[int] = sections.of_node.tolist()
        self.live: list[bool] = any_by(sections.of_element, topology.live, sections.count).tolist()
        self.peak_kw: list[float] = total_by(sections.of_node, grid.node_peak_kw, sections.count).tolist()

        self.effort = np.where(topology.conducts, CLOSED, REMOTE_TIE)
        self.effort[grid.switch_branch[grid.switch_open & ~grid.switch_remote_control]] = MANUAL_TIE
        self.effort[grid.switch_branch[grid.switch_open & ~topology.open_points]] = LOCKED
        one, other = sections.of_node[grid.branch_from], sections.of_node[grid.branch_to]
        usable = np.tile((one != other) & (self.effort != LOCKED), 2)
        self._ends = Members(np.where(usable, np.concatenate([one, other]), NONE), sections.count)
        self._links: dict[int, list[Link]] = {}
        self._closed_links: dict[int, list[tuple[int, int]]] = {}

    @cached_property
    def feeder_of_node(self) -> list[int]:
        return feeder_shape(self.topology).of_element[: self.topology.grid.node_count].tolist()

    def links(self, section: int) -> list[Link]:
        if section not in self._links:
            self._links[section] = sorted(map(self._link, self._ends.of(section)))
        return self._links[section]

    def closed_links(self, section: int) -> list[tuple[int, int]]:
        """Branch and far section alone, for the innermost loop."""
        if section not in self._closed_links:
            closed = (link for link in self.links(section) if link.effort == CLOSED)
            self._closed_links[section] = [(link.branch, link.far_section) for link in closed]
        return self._closed_links[section]

    def ends_of(self, branch: int) -> tuple[int, int]:
        return int(self.topology.grid.branch_from[branch]), int(self.topology.grid.branch_to[branch])

    def _link(self, end: int) -> Link:
        grid = self.topology.grid
        at_to_end, branch = divmod(end, len(grid.branch_from))
        near, far = self.ends_of(branch)[:: -1 if at_to_end else 1]
        section = int(self.topology.sections.of_element[grid.node_count + branch])
        rank = int(grid.branch_preference[branch])
        return Link(int(self.effort[branch]), rank, branch, section, far, near, self.of_node[far])
