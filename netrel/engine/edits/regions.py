"""Regions: parts of a grid that no single failure cuts off together, unless nothing is left to supply them.

With several supply areas each is a region. With one, they are what hangs on the infeed's section, which is a region
too, provided that breakers set it apart. So seen from one region, the others are just sources at the far ends of
its ties. Parts that are never supplied form regions of their own, as far as ties join them.
"""

from collections.abc import Iterable

import numpy as np

from netrel.engine.edits.edits import Edit
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Members, components, distinct


class Regions:
    def __init__(self, topology: Topology, is_top_apart: bool) -> None:
        grid, sections = topology.grid, topology.sections
        is_dead = topology.section_tree.position == NONE
        one, other = sections.node_side, sections.branch_side
        joins = topology.closed | (is_dead[one] & is_dead[other])
        top = sections.of_infeed
        if is_top_apart:
            joins &= (one != top[0]) & (other != top[0])
        self.of_section = components(sections.count, one[joins], other[joins])
        self.of_node = self.of_section[sections.of_node]
        self.count = int(self.of_section.max()) + 1
        self.is_dead = np.zeros(self.count, dtype=np.bool_)
        self.is_dead[self.of_section[is_dead]] = True

        ends = self.of_section[one[grid.switch_open]], self.of_section[other[grid.switch_open]]
        near, far = np.append(*ends), np.append(*ends[::-1])
        example = distinct(near, far)[1]
        self._ties, self._far = Members(near[example], self.count), far[example]
        group_of_section = topology.of_section(topology.groups)
        pairs = distinct(group_of_section, self.of_section)[1]
        self._group_of_pair, self._region_of_pair = group_of_section[pairs], self.of_section[pairs]
        self._pairs_by_group = Members(self._group_of_pair, topology.groups.count)
        self._pairs_by_region = Members(self._region_of_pair, self.count)
        self._nodes = Members(self.of_node, self.count)
        # Listing a branch under the larger region would make every small one pay for the infeed's many branches.
        ends = self.of_node[grid.branch_from], self.of_node[grid.branch_to]
        self._branches = Members(np.where(ends[0] == self.of_section[top[0]], ends[1], ends[0]), self.count)
        self._branch_ends = ends

    def of_groups(self, groups: Iterable[int]) -> Ints:
        return self._region_of_pair[self._pairs_by_group.of_each(np.fromiter(groups, np.int64))[1]]

    def groups_around(self, groups: Iterable[int]) -> list[int]:
        """All groups in the regions of these, and in those that their ties lead to."""
        regions = np.flatnonzero(self.around(self.of_groups(groups).tolist()))
        return self._group_of_pair[self._pairs_by_region.of_each(regions)[1]].tolist()

    def around(self, home: Iterable[int]) -> Flags:
        """By region: these, and those that their ties lead to, also through dead ones."""
        is_found = np.zeros(self.count, dtype=np.bool_)
        waiting = list(home)
        is_found[waiting] = True
        for region in waiting:
            far = self._far[self._ties.of(region)]
            waiting += far[self.is_dead[far] & ~is_found[far]].tolist()
            is_found[far] = True
        return is_found

    def contents(self, is_wanted: Flags) -> tuple[Ints, Ints]:
        """The nodes of these regions, and the branches between those, both in order."""
        regions = np.flatnonzero(is_wanted)
        nodes, branches = self._nodes.of_each(regions)[1], self._branches.of_each(regions)[1]
        is_inside = is_wanted[self._branch_ends[0][branches]] & is_wanted[self._branch_ends[1][branches]]
        return np.sort(nodes), np.sort(branches[is_inside])


def top_stands_apart(topology: Topology, edits: Iterable[Edit] = ()) -> bool:
    """Whether there is one infeed, whose node trips for the same faults in every variant: its own and its breakers'."""
    grid, sections = topology.grid, topology.sections
    top = sections.of_infeed[0]
    return (
        len(sections.of_infeed) == 1
        and not (sections.of_element[grid.node_count :] == top).any()
        and bool(grid.switch_protective[(sections.node_side == top) & topology.closed].all())
        and all(edit.only_switches_off or top not in np.ravel(edit.sections(topology)) for edit in edits)
    )
