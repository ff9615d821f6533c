"""What is opened and closed after an event, up to the moment that one node has its supply back or is left waiting."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from netrel.engine.capacity.limits import NO_LIMIT, Limit
from netrel.engine.failures import every_failure
from netrel.engine.restoration.isolation import zone_sections
from netrel.engine.restoration.links import MANUAL_TIE, NORMALLY_CLOSED, REMOTE_TIE, find_links
from netrel.engine.restoration.ties import BranchPlan, ties_to_close
from netrel.engine.restoration.ways import PHASE_OF_WAY, Way
from netrel.engine.state import respond
from netrel.engine.topology import Topology
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, Lists, Members, find_pairs, look_up, offsets, rows_as_lists, take
from netrel.network.grid import end_switches
from netrel.network.settings.sections import Settings

if TYPE_CHECKING:
    from netrel.engine.capacity.check import CapacityCheck

STAGED_WAYS = (Way.STAGED_SWITCH_IN, Way.STAGED_SWITCH_OVER)


@dataclass(frozen=True)
class Asked:
    """Events, each with a node and the way that it takes."""

    cause: Ints
    refused_switch: Ints
    way: Ints
    node: Ints

    def rows(self, rows: Ints) -> "Asked":
        return take(self, rows)


@dataclass(frozen=True)
class Switching:
    opened: list[int] = field(default_factory=list)  # to isolate the fault, and to split what is too much for one path
    closed: list[int] = field(default_factory=list)  # switches that tripped, and open points
    open_points: list[int] = field(default_factory=list)  # those of the latter that the node is fed over
    limit: Limit = NO_LIMIT
    cut_out: list[int] = field(default_factory=list)  # sections: those isolated, or in a first stage their zones
    isolating: list[int] = field(default_factory=list)  # the switches round those, whether they tripped or not


def switchings(
    topology: Topology, settings: Settings, capacity: "CapacityCheck | None", asked: Asked
) -> list[Switching]:
    if not len(asked.cause):
        return []
    sections = topology.sections
    causes, failure = np.unique(asked.cause, return_inverse=True)
    failures = take(every_failure(topology.grid), causes)
    response = respond(topology, settings, failures, capacity, with_refusals=True)
    fault = find_pairs((response.faults.failure, response.faults.refused_switch), (failure, asked.refused_switch))
    # Both sections of a switch, where the isolation may list one: the crew opens the switches round both.
    faulted = np.column_stack([failures.first, failures.second])[failure]

    is_checked = capacity.is_checked(response)[fault] if capacity else np.zeros(len(fault), dtype=np.bool_)
    effort = np.where(is_checked, NORMALLY_CLOSED, _most_effort(asked.way))
    plans, blocked = _plans_without_limits(topology, asked, look_up(sections.of_element, faulted), effort)
    if capacity and is_checked.any():
        from netrel.engine.capacity.explaining import plans_within_limits

        rows = np.flatnonzero(is_checked)
        limited = plans_within_limits(
            capacity, response, fault[rows], asked.way[rows], sections.of_node[asked.node[rows]]
        )
        for row, plan in zip(rows.tolist(), limited, strict=True):
            plans[row] = plan

    feeding, switches = response.trips.feeding, _Switches(topology)
    tripped = Lists(offsets(feeding.trip, len(response.trips)), feeding.switch)
    return [
        switches.operated(plan, inside, set(tripped.of(trip)), is_switched_over=PHASE_OF_WAY[way] == 2)
        for plan, inside, trip, way in zip(plans, blocked, response.faults.trip[fault], asked.way, strict=True)
    ]


def _plans_without_limits(
    topology: Topology, asked: Asked, isolated: Ints, most_effort: Ints
) -> tuple[list[BranchPlan], list[list[int]]]:
    """Also gives the sections that are cut out: those isolated, or in a first stage their zones."""
    plans, cut_out = [BranchPlan() for _ in isolated], [list[int]() for _ in isolated]
    links, target = find_links(topology), topology.sections.of_node[asked.node]
    for is_staged in (False, True):
        rows = np.flatnonzero(np.isin(asked.way, STAGED_WAYS) == is_staged)
        if not len(rows):
            continue
        blocked, cut_off = _blocked_and_cut_off(topology, isolated[rows], is_staged)
        for at, row in enumerate(rows.tolist()):
            cut_out[row] = blocked.of(at)
        ties = ties_to_close(topology, links, blocked, cut_off, most_effort[rows], target[rows])
        for row, branch, is_own in zip(rows[ties.job].tolist(), ties.branch.tolist(), ties.feeds_target, strict=True):
            plans[row].ties.add(branch)
            if is_own:
                plans[row].own_ties.add(branch)
    return plans, cut_out


class _Switches:
    """Turns sections and branches into the switches that a crew operates."""

    def __init__(self, topology: Topology) -> None:
        self._topology, self._ends, sections = topology, end_switches(topology.grid), topology.sections
        border = np.flatnonzero(topology.closed & sections.is_border)
        sides = Members(np.append(sections.node_side[border], sections.branch_side[border]), sections.count)
        self._around = Lists(sides.first, np.tile(border, 2)[sides.rows])

    def operated(self, plan: BranchPlan, cut_out: list[int], tripped: set[int], is_switched_over: bool) -> Switching:
        is_remote, isolating = self._topology.grid.switch_remote_control, set[int]()
        for section in set(cut_out):  # a switch between two of them drops out
            isolating ^= set(self._around.of(section))
        left_open = set(isolating)
        for own in map(self._on, plan.left_open):
            if left_open.isdisjoint(own):
                left_open.add(max(own, key=lambda switch: (switch in tripped, is_remote[switch])))
        closed = [*(tripped - left_open), *self._open_points(plan.ties)]
        own_open_points = self._open_points(plan.own_ties) if is_switched_over else []
        return Switching(list(left_open - tripped), closed, own_open_points, plan.limit, cut_out, list(isolating))

    def _on(self, branch: int) -> list[int]:
        return [switch for switch in self._ends[branch].tolist() if switch != NONE]

    def _open_points(self, ties: set[int]) -> list[int]:
        return [switch for tie in ties for switch in self._on(tie) if self._topology.open_points[switch]]


def _most_effort(way: Ints) -> Ints:
    remote = np.isin(way, (Way.STAGED_SWITCH_OVER, Way.REMOTE_SWITCH_OVER))
    return np.where(PHASE_OF_WAY[way] == 1, NORMALLY_CLOSED, np.where(remote, REMOTE_TIE, MANUAL_TIE))


def _blocked_and_cut_off(topology: Topology, isolated: Ints, is_staged: bool) -> tuple[Lists, Lists]:
    if not is_staged:
        tree = topology.section_tree
        return rows_as_lists(isolated), tree.vertices_in(tree.cut_off(isolated)[0], len(isolated))
    tree, zone_of_section = topology.zone_tree, topology.of_section(topology.zones)
    zones = tree.vertices_in(tree.cut_off(look_up(zone_of_section, isolated))[0], len(isolated))
    zone, section = Members(zone_of_section, topology.zones.count).of_each(zones.items)
    return zone_sections(topology, isolated), Lists(offsets(zone, len(zones.items))[zones.first], section)
