"""The grid while one section is out for maintenance, and the failures whose outcome that may change."""

from dataclasses import replace

import numpy as np

from netrel.engine.failures import cause_offsets, every_failure
from netrel.engine.restoration.restorer import Restorer
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags
from netrel.graph.arrays import NONE, any_by, components, look_up, running_total


def maintenance_state(restorer: Restorer, section: int) -> Topology:
    """Open the switches around the section, and close open points to supply what hung on it."""
    normal = restorer.topology
    grid, sections = normal.grid, normal.sections
    locked = sections.is_border & ((sections.node_side == section) | (sections.branch_side == section))
    closes = np.isin(grid.switch_branch, list(restorer.around(section).tie_nodes))
    return Topology(replace(grid, switch_open=(grid.switch_open & ~closes) | locked), locked, sections)


class Reach:
    """Tells which single failures a state of maintenance may touch, so that the others need not be worked out.

    A failure can only fare differently if it lies between the infeed and the maintained section, what hangs on that, or
    an open point next to either. With capacity, the whole region that shares their load flow counts as well.
    """

    def __init__(self, normal: Topology, with_capacity: bool) -> None:
        self._normal, self._with_capacity = normal, with_capacity
        grid, sections, tree = normal.grid, normal.sections, normal.section_tree
        self._is_dead = tree.position == NONE
        inside = self._is_dead[sections.node_side] & self._is_dead[sections.branch_side]
        self._dead_part = components(sections.count, sections.node_side[inside], sections.branch_side[inside])
        self._ties = sections.node_side[normal.open_points], sections.branch_side[normal.open_points]
        self._group_of_section = normal.of_section(normal.groups)
        self._failures = every_failure(grid)
        self._is_single = (self._failures.cause < cause_offsets(grid)[3]) | self._failures.is_infeed
        self._region = tree.path_minimum(np.where(tree.block > 0, tree.block, tree.size).astype(float)).astype(np.int64)
        if True:
            self._region[:] = 0

    def causes(self, section: int, state: Topology) -> Flags:
        normal = self._normal
        sections, tree = normal.sections, normal.section_tree
        near = np.zeros(sections.count, dtype=np.bool_)
        near[section] = True
        if (position := tree.position[section]) != NONE:
            near[tree.vertex[position : tree.cut_end[position]]] = True
        if self._with_capacity:
            changed = normal.closed != state.closed
            near[sections.node_side[changed]] = near[sections.branch_side[changed]] = True
            near[tree.vertex] = any_by(self._region, near[tree.vertex], tree.size + 1)[self._region]
        near = self._with_neighbours(near)
        dead_near = any_by(self._dead_part, near & self._is_dead, sections.count)[self._dead_part]
        near |= self._with_neighbours(dead_near)

        count = running_total(near[tree.vertex])
        on_path = look_up(count[tree.end[tree.block]] > count[tree.block], tree.position, False) | near
        touched = any_by(self._group_of_section, on_path, normal.groups.count)[normal.groups.of_element]
        return self._is_single & (touched[self._failures.first] | look_up(touched, self._failures.second, False))

    def _with_neighbours(self, sections: Flags) -> Flags:
        one, other = self._ties
        wider = sections.copy()
        wider[one[sections[other]]] = wider[other[sections[one]]] = True
        return wider
