"""Capacity applied to the events: overloads that trip, and restoration that stops at a limit."""

from dataclasses import dataclass

import numpy as np

from netrel.engine.capacity.base_case import BaseCase
from netrel.engine.capacity.bounds import Bounds
from netrel.engine.capacity.limited import LimitedRestorations
from netrel.engine.capacity.limits import NO_SOLUTION, OVERLOAD, OVERLOAD_TRIP, Limit, LimitShares, Switching
from netrel.engine.capacity.local_flows import LocalFlows
from netrel.engine.outages import Layer
from netrel.engine.restoration.restorer import Restorer
from netrel.engine.restoration.section_graph import MANUAL_TIE, REMOTE_TIE
from netrel.engine.topology import Topology
from netrel.engine.tripping import Protection, Trips
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Members, distinct, look_up, running_total, total_by
from netrel.network.settings.sections import Settings
from netrel.progress import tracked

_NOTHING: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Refinement:
    """An event whose restoration a limit changes has a pattern in `layer`, which takes the place of its islands."""

    layer: Layer
    limits: LimitShares


class CapacityStudy:
    """Raises NoBaseCase if the grid has no load flow solution as it is switched."""

    def __init__(self, topology: Topology, settings: Settings) -> None:
        self._topology = topology
        self.base = BaseCase(topology, settings.capacity)
        self.flows = LocalFlows(self.base)
        self.restorer = Restorer(topology, settings.restoration.emergency_max_kva, self._judge)
        self.bounds = Bounds(self.base, self.restorer.graph, settings.capacity.min_voltage_pu)
        self._overload_of_trip: dict[int, Limit] = {}

    def _judge(self, switching: Switching) -> tuple[Limit, ...]:
        if not self.bounds.spares_normal_supply(switching):
            opened, idle = switching.dropped | switching.split, switching.idle | switching.moved_idle
            return self.flows.exceeded(opened, switching.added, idle)
        return self.flows.exceeded(switching.split, switching.added, switching.moved_idle) if switching.added else ()

    def cascade(self, protection: Protection, trips: Trips) -> Trips:
        """Widen each trip by the groups of the branches that it overloads, the worst one first."""
        grid, groups = self._topology.grid, self._topology.groups
        feeding, widened = Members(trips.feeding.trip, len(trips)), {}
        for trip in tracked(range(len(trips)), "Overloads"):
            tripped, switches = trips.groups[trip], trips.feeding.switch[feeding.of(trip)]
            while len(switches) and (limit := self._next_to_trip(grid.switch_branch[switches])):
                self._overload_of_trip.setdefault(trip, limit)
                widened[trip] = tripped = np.append(tripped, groups.of_element[limit.element])
                switches = protection.trip(tripped[None, :]).feeding.switch
        if not widened:
            return trips
        rows = np.full((len(trips), max(map(len, widened.values()))), NONE, dtype=np.int64)
        rows[:, : trips.groups.shape[1]] = trips.groups
        for trip, tripped in widened.items():
            rows[trip, : len(tripped)] = tripped
        return protection.trip(rows)

    def _next_to_trip(self, opened_branches: Ints) -> Limit | None:
        base, grid = self.base, self._topology.grid
        opened = frozenset(opened_branches[self._topology.conducts[opened_branches]].tolist())
        for limit in self._judge(Switching(opened, *[_NOTHING] * 5)):
            if limit.kind == OVERLOAD and not base.overloaded[limit.element - grid.node_count]:
                return limit._replace(kind=OVERLOAD_TRIP)
            if limit.kind == NO_SOLUTION:
                return limit._replace(element=grid.node_count + self._most_burdened(opened))
        return None

    def _most_burdened(self, opened: frozenset[int]) -> int:
        """Without a solution there is no worst overload. Take the branch that gains most current in a linear model."""
        _, branches, flow = self.flows.solve(opened, _NOTHING, _NOTHING, linear=True)
        assert flow is not None
        gain = np.where(flow.current > 0, np.round(flow.current - self.base.current[branches], 6), -np.inf)
        remoteness = np.round(np.abs(self.base.circuit.impedance[branches]), 9)
        return int(branches[np.lexsort((self.base.grid.branch_preference[branches], -remoteness, -gain))[0]])

    def refine(self, isolated: Ints, isolation: Ints, trips: Trips, trip: Ints, staged: Flags) -> Refinement:
        """`isolation` and `trip` are by event, and point to rows of `isolated` and of `trips` and `staged`."""
        restorer, topology = self.restorer, self._topology
        case, example = distinct(isolation, trip)
        isolated_sets = [[section for section in pair if section != NONE] for pair in isolated.tolist()]
        groups = [[group for group in row if group != NONE] for row in trips.groups.tolist()]
        in_doubt = self._loses_doubtful_generation(trips).tolist()
        proven: dict[tuple[frozenset[int], int], bool] = {}

        def is_proven(blocked: frozenset[int], effort: int) -> bool:
            if (blocked, effort) not in proven:
                proven[blocked, effort] = self.bounds.allows_restoring_around(blocked, effort)
            return proven[blocked, effort]

        limited = LimitedRestorations(restorer)
        known: dict[object, int] = {}
        pattern = np.full(len(example), NONE)
        # In this order, events that share load flows come soon after each other.
        position = topology.section_tree.position[isolated[isolation[example], 0]]
        cases = np.column_stack([np.arange(len(example)), isolation[example], trip[example]])[np.argsort(position)]
        for number, one_isolation, one_trip in tracked(cases.tolist(), "Restoration"):
            sections = isolated_sets[one_isolation]
            essential = restorer.essential(sections)
            zone = restorer.zone_around(sections) if staged[one_trip] else None
            if (
                not in_doubt[one_trip]
                and is_proven(essential, MANUAL_TIE)
                and (not zone or is_proven(zone, REMOTE_TIE))
            ):
                continue
            key = essential, zone, restorer.idle_generators(groups[one_trip])
            found = known.get(key, known.get((key, one_trip)))
            if found is None:
                restoration = restorer.restore(sections, groups[one_trip], zone is not None)
                found = known[(key, one_trip) if restoration.depends_on_trip else key] = limited.add(restoration)
            pattern[number] = found

        layer = limited.layer(pattern[case])
        return Refinement(layer, limited.shares(layer.pattern_of_event, trip, self._overload_of_trip))

    def _loses_doubtful_generation(self, trips: Trips) -> Flags:
        topology, tree = self._topology, self._topology.group_tree
        doubtful = (self.base.circuit.generation != 0) & ~look_up(self.bounds.is_sound, self.base.tree.position, True)
        total = running_total(topology.groups.total(doubtful)[tree.vertex])
        return total_by(trips.lost.row, total[trips.lost.stop] - total[trips.lost.start], len(trips)) > 0
