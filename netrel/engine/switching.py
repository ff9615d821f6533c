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
from netrel.engine.topology import Topology, end_switches
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, Lists, Members, look_up, offsets, pair_key, rows_as_lists, take
from netrel.network.settings.sections import Settings

if TYPE_CHECKING:
    from netrel.engine.capacity.check import CapacityCheck

_STAGED_WAYS = (Way.STAGED_SWITCH_IN, Way.STAGED_SWITCH_OVER)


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


def switchings(
    topology: Topology, settings: Settings, capacity: "CapacityCheck | None", asked: Asked
) -> list[Switching]:
    if not len(asked.cause):
        return []
    grid, sections = topology.grid, topology.sections
    causes, failure = np.unique(asked.cause, return_inverse=True)
    failures = take(every_failure(grid), causes)
    response = respond(topology, settings, failures, capacity, with_refusals=True)
    key = pair_key(response.faults.failure, response.faults.refused_switch + 1)
    fault = np.argsort(key)[np.searchsorted(np.sort(key), pair_key(failure, asked.refused_switch + 1))]

    isolated = np.column_stack([sections.of_element[failures.first], look_up(sections.of_element, failures.second)])[
        failure
    ]
    is_staged, target = np.isin(asked.way, _STAGED_WAYS), sections.of_node[asked.node]
    is_checked = capacity.is_checked(response)[fault] if capacity else np.zeros(len(fault), dtype=np.bool_)
    plans, blocked = [BranchPlan() for _ in fault], [set[int]() for _ in fault]
    for staged in (False, True):
        if (rows := np.flatnonzero(is_staged == staged)).size:
            own_blocked, cut_off = _blocked_and_cut_off(topology, isolated[rows], staged)
            for at, row in enumerate(rows.tolist()):
                blocked[row] = set(own_blocked.items[own_blocked.first[at] : own_blocked.first[at + 1]].tolist())
            effort = np.where(is_checked[rows], NORMALLY_CLOSED, _most_effort(asked.way[rows]))
            ties = ties_to_close(topology, find_links(topology), own_blocked, cut_off, effort, target[rows])
            for row, branch, is_own in zip(
                rows[ties.job].tolist(), ties.branch.tolist(), ties.feeds_target, strict=True
            ):
                plans[row].ties.add(branch)
                plans[row].own_ties.update([branch] if is_own else [])
    if capacity and is_checked.any():
        from netrel.engine.capacity.explaining import plans_within_limits

        rows = np.flatnonzero(is_checked)
        for row, plan in zip(
            rows.tolist(),
            plans_within_limits(capacity, response, fault[rows], asked.way[rows], target[rows]),
            strict=True,
        ):
            plans[row] = plan

    border = np.flatnonzero(topology.closed & sections.is_border)
    sides = Members(np.append(sections.node_side[border], sections.branch_side[border]), sections.count)
    ends, feeding = end_switches(grid), response.trips.feeding
    first_feeding, found = offsets(feeding.trip, len(response.trips)), []
    for plan, inside, trip, way in zip(plans, blocked, response.faults.trip[fault], asked.way, strict=True):
        around: set[int] = set()
        for section in inside:  # a switch between two of them drops out
            around ^= set(border[np.array(sides.of(section), dtype=np.int64) % max(len(border), 1)].tolist())
        tripped = set(feeding.switch[first_feeding[trip] : first_feeding[trip + 1]].tolist())
        for branch in plan.left_open:
            own = [switch for switch in ends[branch].tolist() if switch != NONE]
            if around.isdisjoint(own):
                around.add(max(own, key=lambda switch: (switch in tripped, grid.switch_remote_control[switch])))
        closing, own_ties = (_open_switches(topology, ends, some) for some in (plan.ties, plan.own_ties))
        closed = [*(tripped - around), *closing]
        found.append(Switching(list(around - tripped), closed, own_ties if PHASE_OF_WAY[way] == 2 else [], plan.limit))
    return found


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


def _open_switches(topology: Topology, ends: Ints, branches: set[int]) -> list[int]:
    switches = (switch for branch in branches for switch in ends[branch].tolist())
    return [switch for switch in switches if switch != NONE and topology.open_points[switch]]
