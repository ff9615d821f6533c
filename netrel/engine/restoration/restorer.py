"""Step E for a single event, switch by switch. This is where capacity comes in, and it names the open points."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netrel.engine.capacity.limits import Judge, Limit
from netrel.engine.restoration.islands import fits_generator
from netrel.engine.restoration.pickup import DARK, NORMAL, Pickup
from netrel.engine.restoration.section_graph import MANUAL_TIE, REMOTE_TIE, SectionGraph
from netrel.engine.restoration.switching import switch_in, switch_over
from netrel.engine.restoration.ways import (
    BEHIND_OPEN_POINT,
    BEHIND_REMOTE_OPEN_POINT,
    CONNECTED,
    SMALL_ISLAND,
    STRANDED,
    Way,
)
from netrel.engine.topology import Clusters, Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Members, any_by
from netrel.graph.cut_tree import CutTree


@dataclass(frozen=True, eq=False)
class Restoration:
    ways: dict[int, int]  # by section; a lost section that is not listed can be switched in, staged too
    limits: dict[int, Limit]  # by section, for those that a limit kept waiting
    final: Pickup
    staged: Pickup | None
    depends_on_trip: bool  # beyond which generators it takes out


class _Beyond:
    """Some of the nodes or sections, listed by their place in a cut tree."""

    def __init__(self, tree: CutTree, cluster_of_item: Ints, wanted: Flags) -> None:
        self._tree = tree
        self._items = Members(np.where(wanted, tree.position[cluster_of_item], NONE), tree.size)
        self._is_empty = not wanted.any()

    def cut_off_by(self, clusters: Collection[int]) -> list[int]:
        tree = self._tree
        if self._is_empty:
            return []
        if len(clusters) == 1:
            position = tree.position[next(iter(clusters))]
            return [] if position == NONE else self._items.between(position, tree.cut_end[position])
        ranges = tree.cut_off(np.array([list(clusters)], dtype=np.int64))[0]
        return [item for span in zip(ranges.start, ranges.stop, strict=True) for item in self._items.between(*span)]


class Restorer:
    def __init__(self, topology: Topology, generator_kva: float = 0, judge: Judge | None = None) -> None:
        self.topology, self._generator_kva, self._judge = topology, generator_kva, judge
        self.graph = SectionGraph(topology)
        grid, sections = topology.grid, topology.sections
        self._has_nodes = any_by(sections.of_node, np.ones(grid.node_count, dtype=np.bool_), sections.count)
        self._beyond_sections = _Beyond(topology.section_tree, np.arange(sections.count), self._has_nodes)
        self._load = sections.total(grid.node_p_kw).tolist(), sections.total(grid.node_q_kvar).tolist()
        generates = ((grid.node_generation_kw != 0) | (grid.node_generation_kvar != 0)) & (judge is not None)
        self._generators = _Beyond(topology.group_tree, topology.groups.of_node, generates)

    def idle_generators(self, tripped_groups: Collection[int]) -> frozenset[int]:
        return frozenset(self._generators.cut_off_by(tripped_groups))

    def essential(self, isolated: Collection[int]) -> frozenset[int]:
        """Leave out a lone branch that ends at another of the sections: it is out with that one anyway."""
        kept = set(isolated)
        for section in isolated if len(kept) > 1 else ():
            if not self._has_nodes[section]:
                ends = self.graph.ends_of(self._lone_branch(section))
                if any(self.graph.of_node[node] in isolated for node in ends):
                    kept.remove(section)
        return frozenset(kept)

    def zone_around(self, isolated: Collection[int]) -> frozenset[int]:
        zone_of_section, sections_in_zone, _ = self._zones
        return frozenset(member for section in isolated for member in sections_in_zone.of(zone_of_section[section]))

    def around(self, section: int) -> Pickup:
        """Supply what hangs on a section in another way, as if there were no limits."""
        pickup = Pickup(self.graph, None, self._beyond_sections.cut_off_by([section]), {section})
        switch_over(pickup, REMOTE_TIE)
        switch_over(pickup, MANUAL_TIE)
        return pickup

    def restore(self, isolated: Collection[int], tripped_groups: Collection[int], staged: bool) -> Restoration:
        essential = self.essential(isolated)
        final, by_trip = self._switch_in(self._beyond_sections.cut_off_by(essential), essential, tripped_groups)
        ways = dict.fromkeys(final.supply, CONNECTED)
        for effort, stage in ((REMOTE_TIE, BEHIND_REMOTE_OPEN_POINT), (MANUAL_TIE, BEHIND_OPEN_POINT)):
            ways.update(dict.fromkeys(final.dark_sections(), stage))
            switch_over(final, effort)
        for island in (*final.dark_parts(), *([section] for section in essential if section in ways)):
            p_kw, q_kvar = (sum(load[section] for section in island) for load in self._load)
            ways.update(
                dict.fromkeys(island, SMALL_ISLAND if fits_generator(p_kw, q_kvar, self._generator_kva) else STRANDED)
            )

        first, limits = None, final.limits
        if staged:
            first, first_by_trip = self._first_stage(isolated, tripped_groups)
            limits, by_trip = first.limits | limits, by_trip or first_by_trip
            for section in ways.keys() | first.supply.keys():
                later, supply = ways.get(section, CONNECTED), first.supply.get(section, NORMAL)
                # What the final state cannot carry would go dark again, so it gains nothing.
                if later & Way.SWITCH_OVER and supply != DARK:
                    later |= Way.STAGED_SWITCH_IN if supply == NORMAL else Way.STAGED_SWITCH_OVER
                ways[section] = later
        live = self.graph.live
        ways = {section: choice for section, choice in ways.items() if live[section]}
        limits = {section: limit for section, limit in limits.items() if live[section]}
        return Restoration(ways, limits, final, first, by_trip)

    def _first_stage(self, isolated: Collection[int], tripped_groups: Collection[int]) -> tuple[Pickup, bool]:
        zone_of_section, _, beyond = self._zones
        dark = beyond.cut_off_by({zone_of_section[section] for section in isolated})
        pickup, by_trip = self._switch_in(dark, self.zone_around(isolated), tripped_groups)
        switch_over(pickup, REMOTE_TIE)
        return pickup, by_trip

    def _switch_in(self, dark: list[int], blocked: frozenset[int], tripped: Collection[int]) -> tuple[Pickup, bool]:
        """All at once if that fits, and otherwise step by step from what the trip left."""
        held = {self._lone_branch(section) for section in blocked if not self._has_nodes[section]}
        held = {branch for branch in held if self.topology.conducts[branch]}
        idle = self.idle_generators(tripped)
        pickup = Pickup(self.graph, self._judge, dark, blocked, held, idle)
        if not pickup.exceeded():
            return pickup, False
        sections_in_group, beyond = self._groups
        lost = set(beyond.cut_off_by(tripped))
        for section in (section for group in tripped for section in sections_in_group.of(group)):
            if not self._has_nodes[section]:
                branch = self._lone_branch(section)
                if (
                    self.topology.conducts[branch]
                    and not {self.graph.of_node[end] for end in self.graph.ends_of(branch)} & lost
                ):
                    held.add(branch)
        pickup = Pickup(self.graph, self._judge, lost, blocked, held, idle)
        switch_in(pickup)
        return pickup, True

    def _lone_branch(self, section: int) -> int:
        return self.graph.elements.of(section)[0] - self.topology.grid.node_count

    def _by_cluster(self, clusters: Clusters, tree: CutTree) -> tuple[Ints, Members, _Beyond]:
        of_section = self.topology.of_section(clusters)
        return of_section, Members(of_section, clusters.count), _Beyond(tree, of_section, self._has_nodes)

    @cached_property
    def _zones(self) -> tuple[Ints, Members, _Beyond]:
        return self._by_cluster(self.topology.zones, self.topology.zone_tree)

    @cached_property
    def _groups(self) -> tuple[Members, _Beyond]:
        return self._by_cluster(self.topology.groups, self.topology.group_tree)[1:]
