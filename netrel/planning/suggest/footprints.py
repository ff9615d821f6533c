"""The districts that a measure touches. Measures in different districts are taken to add up.

A district is a set of protection groups: a feeder up to its transformers, the low-voltage grid behind one, or a
substation. Feeders that no breaker sets apart are one.
"""

from collections import defaultdict

import numpy as np

from netrel.engine.edits.regions import Regions, top_stands_apart
from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.arrays import NONE, Members, any_by, components
from netrel.planning.suggest.changes import Changes, NewBranch, Part, Row

Footprint = frozenset[int]
_MOST_ELEMENTS_WITH_A_SUBSTATION = 500


class Footprints:
    def __init__(self, topology: Topology) -> None:
        grid, groups = topology.grid, topology.groups
        self._grid, self._conducts = grid, topology.conducts
        self.feeder_of_element = feeder = feeder_shape(topology).of_element
        has_feeder = any_by(groups.of_element, feeder != NONE, groups.count)
        one, other, top = groups.node_side, groups.branch_side, groups.of_infeed[0]
        # A feeder's breaker that refuses takes out its busbar, so all that is on that must be in one region.
        is_apart = top_stands_apart(topology) and not has_feeder[other[one == top]].any()
        self.regions = Regions(topology, is_apart)

        at_node, at_branch = feeder[grid.switch_node], feeder[grid.node_count + grid.switch_branch]
        in_feeder = (at_node == at_branch) & (at_node != NONE) & ~grid.branch_is_transformer[grid.switch_branch]
        in_substation = ~has_feeder[one] & ~has_feeder[other] & ~(is_apart & (one == top))
        joins = topology.closed & (in_feeder | in_substation)
        self.of_group = components(groups.count, one[joins], other[joins])
        self.count = int(self.of_group.max()) + 1
        self.of_element = self.of_group[groups.of_element]
        self._sizes = np.bincount(self.of_element, minlength=self.count)
        self._groups = Members(self.of_group, self.count)
        self._substations = frozenset(np.flatnonzero(~any_by(self.of_group, has_feeder, self.count)).tolist())
        self._feeders_on: dict[int, set[int]] = defaultdict(set)
        for ends in zip(
            *(self.of_group[side[topology.closed & groups.is_border]].tolist() for side in (one, other)), strict=True
        ):
            for substation, feeder_on_it in (ends, ends[::-1]):
                if substation in self._substations and feeder_on_it not in self._substations:
                    self._feeders_on[substation].add(feeder_on_it)
        self._district = self.of_element.tolist()
        self._switch_ends = list(zip(grid.switch_branch.tolist(), grid.switch_node.tolist(), strict=True))

    def of(self, changes: Changes) -> Footprint:
        """Feeders do not bear on each other through their substation. Work inside one bears on all its feeders.

        For a large substation that is left out, as their measures would all have to be tried on all of it.
        """
        districts = frozenset(self._district[element] for part in changes for element in self._elements(part))
        if feeders := districts - self._substations:
            return feeders
        with_feeders = districts.union(*(self._feeders_on[one] for one in districts))
        return with_feeders if self._sizes[list(with_feeders)].sum() <= _MOST_ELEMENTS_WITH_A_SUBSTATION else districts

    def touched(self, changes: Changes) -> Footprint:
        """All districts that an excerpt must hold for the changes to be made in it."""
        grid, count = self._grid, self._grid.node_count
        elements = [element for part in changes for element in self._elements(part)]
        ends = (end[one - count] for one in elements if one >= count for end in (grid.branch_from, grid.branch_to))
        return frozenset(self._district[element] for element in (*elements, *ends))

    def groups_in(self, footprint: Footprint) -> list[int]:
        return [group for district in sorted(footprint) for group in self._groups.of(district)]

    def tied_to(self, footprint: Footprint) -> Footprint:
        """These districts, and the feeders that an open point joins to them."""
        grid, ties = self._grid, ~self._conducts
        ends = self.of_element[np.column_stack([grid.branch_from[ties], grid.branch_to[ties]])]
        return footprint | set(ends[np.isin(ends, list(footprint)).any(axis=1)].ravel().tolist()) - self._substations

    def _elements(self, part: Part) -> tuple[int, ...]:
        grid = self._grid
        if isinstance(part, NewBranch):
            return part
        if not isinstance(part, Row):
            branch, node, _ = part
        elif part.table == "switches":
            branch, node = self._switch_ends[part.position]
        elif part.table == "branches":
            branch, node = part.position, int(grid.branch_to[part.position])
        else:
            return (part.position,) if part.table == "nodes" else ()
        if isinstance(branch, NewBranch):
            return branch
        if self._conducts[branch]:
            return node, grid.node_count + branch
        return grid.branch_from[branch], grid.branch_to[branch], grid.node_count + branch
