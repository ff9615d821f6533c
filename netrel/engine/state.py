"""One pass of the method over a grid as it is switched: fail, trip, isolate and restore."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from netrel.engine.capacity.limits import NO_LIMITS, LimitShares
from netrel.engine.failures import Failures, infeed_cause
from netrel.engine.outages import Events, Layer, Outages, Patches
from netrel.engine.restoration.isolation import island_layer, isolate, isolates_remotely, staged_layers
from netrel.engine.restoration.ways import AHEAD_OF_ZONE, CONNECTED, NOT_LOST, Way
from netrel.engine.timing import Circumstances, Timing
from netrel.engine.topology import Topology
from netrel.engine.tripping import Faults, Protection, RemoteHelp, Trips
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, distinct, stack, take
from netrel.network.grid import Grid
from netrel.network.settings.sections import Settings

if TYPE_CHECKING:
    from netrel.engine.capacity.study import CapacityStudy


@dataclass(frozen=True, eq=False)
class Evaluation:
    topology: Topology
    trips: Trips
    outages: Outages
    limits: LimitShares
    capacity: "CapacityStudy | None"
    strained_by: tuple[int, ...] = ()  # elements whose maintenance passes a limit even without a fault
    overbooked: bool = False  # the maintenance that bears on some failure adds up to more than all the time


def capacity_study(topology: Topology, settings: Settings) -> "CapacityStudy | None":
    if settings.capacity.max_loading_percent is None:
        return None
    from netrel.engine.capacity.study import CapacityStudy

    return CapacityStudy(topology, settings)


def evaluate_state(
    topology: Topology, settings: Settings, failures: Failures, capacity: "CapacityStudy | None"
) -> Evaluation:
    grid, restoration = topology.grid, settings.restoration
    protection = Protection(topology)
    faults, trips = protection.respond(failures)
    if capacity:
        trips = capacity.cascade(protection, trips)
    remote = protection.remote_help(trips)
    number, circumstances = _circumstances(topology, failures, faults, remote)

    # The infeed's failure comes last. It is always there, with a rate of 0 if the infeed never fails.
    events = Events(
        cause=np.append(failures.cause[faults.failure], infeed_cause(grid)),
        rate=np.append(faults.rate, grid.infeed_rate),
        refused_switch=np.append(faults.refused_switch, NONE),
        trip=np.append(faults.trip, NONE),
        circumstances=np.append(number, len(circumstances.area)),
        maintained=np.full(len(number) + 1, NONE),
    )
    # Without short switching in there is no first stage, and the zone may reach beyond what is lost.
    staged = remote.switched_in & restoration.staged
    layers, limits = [_lost_layer(topology, trips, faults, np.where(staged, AHEAD_OF_ZONE, CONNECTED))], NO_LIMITS
    isolations = isolate(topology, failures)
    isolation = isolations.of_failure[faults.failure]
    if capacity:
        refined = capacity.refine(isolations.sections, isolation, trips, faults.trip, staged)
        isolation = np.where(refined.layer.pattern_of_event == NONE, isolation, NONE)
        layers.append(replace(refined.layer, pattern_of_event=np.append(refined.layer.pattern_of_event, NONE)))
        limits = refined.limits
    layers.append(island_layer(topology, isolations, np.append(isolation, NONE), restoration.emergency_max_kva))
    if staged.any():
        layers += staged_layers(topology, isolations, np.append(np.where(staged[faults.trip], isolation, NONE), NONE))
    timing = Timing(stack([circumstances, _infeed_circumstances(grid)]), settings, grid.area_names)
    return Evaluation(topology, trips, Outages(events, timing, layers), limits, capacity)


def _lost_layer(topology: Topology, trips: Trips, faults: Faults, ways_of_trip: Ints) -> Layer:
    tree, lost, infeed = topology.group_tree, trips.lost, len(trips)
    patches = Patches(
        pattern=np.append(lost.row, infeed),
        start=np.append(lost.start, 0),
        stop=np.append(lost.stop, tree.size),
        ways=np.append(ways_of_trip[lost.row], Way.INFEED_RETURNS),
        replaced=np.full(len(lost.row) + 1, NOT_LOST),
    )
    pattern_of_event = np.append(faults.trip, infeed if topology.grid.infeed_rate > 0 else NONE)
    return Layer(tree.position[topology.groups.of_node], tree.size, pattern_of_event, patches)


def _circumstances(
    topology: Topology, failures: Failures, faults: Faults, remote: RemoteHelp
) -> tuple[Ints, Circumstances]:
    area, isolated = topology.grid.element_area[failures.first], isolates_remotely(topology, failures)
    of_failure = distinct(area, isolated, failures.repair_min)[0]
    of_trip = distinct(remote.signalled, remote.located, remote.switched_in, remote.station_count)[0]
    number, example = distinct(of_failure[faults.failure], of_trip[faults.trip])
    failure, remote = faults.failure[example], take(remote, faults.trip[example])
    return number, Circumstances(
        area=area[failure],
        signalled=remote.signalled,
        located=remote.located,
        isolated=isolated[failure],
        switched_in=remote.switched_in,
        station_count=remote.station_count,
        repair_min=failures.repair_min[failure],
        abort_min=np.full(len(failure), np.inf),
    )


def _infeed_circumstances(grid: Grid) -> Circumstances:
    zero, no = np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.bool_)
    return Circumstances(zero, no, no, no, no, zero, np.array([grid.infeed_repair_min], float), np.array([np.inf]))
