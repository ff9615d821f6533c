"""One pass of the method over a grid as it is switched: fail, trip, isolate and restore."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from netrel.engine.capacity.limits import NO_LIMITS, LimitShares
from netrel.engine.failures import Failures
from netrel.engine.outages import Events, Layer, Outages, Patches
from netrel.engine.restoration.isolation import island_layer, isolate, isolates_remotely, staged_layers
from netrel.engine.restoration.ways import AHEAD_OF_ZONE, CONNECTED, NOT_LOST
from netrel.engine.timing import Circumstances, Timing
from netrel.engine.topology import Topology
from netrel.engine.tripping import Faults, Protection, RemoteHelp, Trips
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, distinct, take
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

    events = Events(
        cause=failures.cause[faults.failure],
        rate=faults.rate,
        refused_switch=faults.refused_switch,
        trip=faults.trip,
        circumstances=number,
        maintained=np.full(len(number), NONE),
    )
    # Without short switching in there is no first stage, and the zone may reach beyond what is lost.
    staged = remote.switched_in & restoration.staged
    layers, limits = [_lost_layer(topology, trips, faults, np.where(staged, AHEAD_OF_ZONE, CONNECTED))], NO_LIMITS
    isolations = isolate(topology, failures)
    isolation = isolations.of_failure[faults.failure]
    damages = ~failures.is_infeed[faults.failure]
    if capacity:
        refined = capacity.refine(isolations.sections, isolation, trips, faults.trip, staged)
        isolation = np.where(refined.layer.pattern_of_event == NONE, isolation, NONE)
        layers.append(refined.layer)
        limits = refined.limits
    isolation = np.where(damages, isolation, NONE)
    layers.append(island_layer(topology, isolations, isolation, restoration.emergency_max_kva))
    if staged.any():
        layers += staged_layers(topology, isolations, np.where(staged[faults.trip], isolation, NONE))
    timing = Timing(circumstances, settings, grid.area_names)
    return Evaluation(topology, trips, Outages(events, timing, layers), limits, capacity)


def _lost_layer(topology: Topology, trips: Trips, faults: Faults, ways_of_trip: Ints) -> Layer:
    tree, lost = topology.group_tree, trips.lost
    patches = Patches(lost.row, lost.start, lost.stop, ways_of_trip[lost.row], np.full_like(lost.row, NOT_LOST))
    return Layer(tree.position[topology.groups.of_node], tree.size, faults.trip, patches)


def _circumstances(
    topology: Topology, failures: Failures, faults: Faults, remote: RemoteHelp
) -> tuple[Ints, Circumstances]:
    area, isolated = topology.grid.element_area[failures.first], isolates_remotely(topology, failures)
    of_failure = distinct(area, isolated, failures.is_infeed, failures.repair_min)[0]
    of_trip = distinct(remote.signalled, remote.located, remote.switched_in, remote.station_count)[0]
    number, example = distinct(of_failure[faults.failure], of_trip[faults.trip])
    failure, remote = faults.failure[example], take(remote, faults.trip[example])
    return number, Circumstances(
        area=area[failure],
        is_infeed=failures.is_infeed[failure],
        signalled=remote.signalled,
        located=remote.located,
        isolated=isolated[failure],
        switched_in=remote.switched_in,
        station_count=remote.station_count,
        repair_min=failures.repair_min[failure],
        abort_min=np.full(len(failure), np.inf),
    )
