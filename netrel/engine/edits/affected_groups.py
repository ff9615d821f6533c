"""Which failures a variant may change: those in the groups that are affected.

An edit is near its own section and what hangs on that. A single failure can only fare differently if it trips or cuts
off something near, or something whose back-feed leads to what is near. Either way it lies in a group that is near, at
the other end of a tie from one, or on a path from those to an infeed.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from netrel.engine.edits.edits import Variants
from netrel.engine.edits.regions import Regions
from netrel.engine.feeder_shape import feeder_shape
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Members, any_by, expand, look_up, offsets, pair_key, running_total

Groups = frozenset[int]


class Extent(NamedTuple):
    affected: Groups
    kept: Groups  # as they are: the affected ones, and maybe more with their paths to the infeeds


class AffectedGroups:
    def __init__(self, topology: Topology) -> None:
        self._topology = topology
        groups, tree = topology.groups, topology.group_tree
        self._is_dead = tree.position == NONE
        # Any switch between dead groups counts as a tie, as a way back may lead over it.
        ties = np.flatnonzero(topology.grid.switch_open | (self._is_dead[groups.node_side] & groups.is_border))
        one, other = groups.node_side[ties], groups.branch_side[ties]
        self._ties, self._far_group = Members(np.append(one, other), groups.count), np.append(other, one)
        self._blocks = Members(tree.block, tree.size)

    def extents(self, variants: Variants, sharing_capacity: Regions | None) -> dict[Extent, list[int]]:
        """The variants by their extent. Give the regions if capacity is checked.

        A load flow needs the feeders that take load over as they are. After an edit to what supplies a substation, it
        needs all feeders of that region and of those tied to it.
        """
        variant, group, is_supply = self._near(variants)
        _, example = np.unique(pair_key(variant, group), return_index=True)
        first, groups = offsets(variant[example], variants.count).tolist(), group[example].tolist()
        by_near: dict[tuple[tuple[int, ...], bool], list[int]] = {}
        for number, is_wide in enumerate(is_supply.tolist()):
            by_near.setdefault((tuple(groups[first[number] : first[number + 1]]), is_wide), []).append(number)
        found: dict[Extent, list[int]] = {}
        for (near, is_wide), numbers in by_near.items():
            affected = kept = self.with_back_feeds(near)
            if sharing_capacity:
                kept = self.with_back_feeds([*affected, *(sharing_capacity.groups_around(near) if is_wide else ())])
            found.setdefault(Extent(affected, kept), []).extend(numbers)
        return found

    def with_back_feeds(self, groups: Iterable[int]) -> Groups:
        """Add the groups at the other ends of their ties, also through dead ones, and the paths to the infeeds."""
        waiting = list(groups)
        found = set(waiting)
        for group in waiting:
            for far in self._far_group[self._ties.of(group)].tolist():
                if far not in found and self._is_dead[far]:
                    waiting.append(far)
                found.add(far)
        return self.with_supply(found)

    def with_supply(self, groups: Iterable[int]) -> Groups:
        """Add the paths to the infeeds."""
        tree, found, blocks = self._topology.group_tree, set(groups), set[int]()
        for position in tree.position[list(found)].tolist():
            while position > 0 and (block := int(tree.block[position])) not in blocks:
                blocks.add(block)
                found.update(tree.vertex[self._blocks.of(block)].tolist())
                position = tree.parent[block]
        return frozenset(found)

    def _near(self, variants: Variants) -> tuple[Ints, Ints, Flags]:
        """Rows of variant and group; and by variant, whether a node of a substation hangs on an edit."""
        topology = self._topology
        tree = topology.section_tree
        touched = [np.zeros((3, 0), dtype=np.int64)]  # variant, section, and whether what hangs on it counts
        for edit in variants.edits:
            sides = edit.sections(topology)
            for side, other in zip(sides, sides[::-1], strict=True):
                is_below = tree.position[side] >= tree.position[other]
                if edit.table == "switch":
                    is_below &= topology.closed[edit.row]
                touched.append(np.array([edit.variant, side, is_below]))
        variant, section, hangs = np.hstack(touched)

        # In a mesh, all of it counts. A range of the tree holds its first section's group, and those that begin in it.
        group_of = topology.of_section(topology.groups)
        group_at = group_of[tree.vertex]
        begins = group_at != look_up(group_at, tree.parent)
        count, begun = running_total(begins), group_at[begins]
        below = np.flatnonzero((hangs > 0) & (tree.position[section] != NONE))
        top = tree.block[tree.position[section[below]]]
        in_substation = feeder_shape(topology).in_substation[: topology.grid.node_count]
        substations = running_total(topology.sections.total(in_substation)[tree.vertex])
        owner, at = expand(count[top], count[tree.end[top]])
        return (
            np.concatenate([variant, variant[below], variant[below[owner]]]),
            np.concatenate([group_of[section], group_at[top], begun[at]]),
            any_by(variant[below], substations[tree.end[top]] > substations[top], variants.count),
        )
