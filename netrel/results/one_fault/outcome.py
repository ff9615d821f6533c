"""What the analysis says of one branch's fault: what trips, and the way and the minutes of every node."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netrel.engine.failures import Failures, cause_offsets, every_failure
from netrel.engine.fuse_saving import FuseSaving
from netrel.engine.levels.one_level import normal_capacity
from netrel.engine.restoration.ways import NOT_LOST, Way
from netrel.engine.state import Evaluation, evaluate_state
from netrel.engine.timing import TEMPORARY
from netrel.engine.topology import Topology
from netrel.engine.without_damage import without_damage
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, look_up, running_total, take, total_by
from netrel.network.settings.sections import Settings


@dataclass(frozen=True, eq=False)
class Outcome:
    """One event of an evaluation."""

    evaluation: Evaluation
    event: int

    @property
    def cause(self) -> int:
        return int(self.evaluation.outages.events.cause[self.event])

    @cached_property
    def tripped(self) -> list[int]:
        feeding = self.evaluation.feeding
        return sorted(feeding.switch[feeding.trip == self.evaluation.outages.events.trip[self.event]].tolist())

    @cached_property
    def way(self) -> Ints:
        """By node: the way that it takes, or NOT_LOST."""
        outages = self.evaluation.outages
        ways = np.zeros(self.evaluation.topology.grid.node_count, dtype=np.int64)
        for layer in outages.layers:
            own = take(layer.patches, layer.patches.pattern == layer.pattern_of(np.array([self.event]))[0])
            starting, stopping = (
                total_by(end, own.ways - own.replaced, layer.size + 1) for end in (own.start, own.stop)
            )
            ways += look_up(running_total(starting - stopping)[1:], layer.position, 0).astype(np.int64)
        return outages.timing.quickest_of_each(ways, np.full(len(ways), self._circumstances))[1]

    @property
    def lost(self) -> Flags:
        return self.way != NOT_LOST

    @property
    def ways_taken(self) -> list[Way]:
        return [Way(way) for way in np.unique(self.way[self.lost]).tolist()]

    def steps_min(self, way: Way) -> list[float]:
        return [float(step[self._circumstances]) for step in self.evaluation.outages.timing.steps(way)]

    def is_momentary(self, way: Way) -> bool:
        minutes = np.array([sum(self.steps_min(way))])
        return bool(self.evaluation.outages.timing.is_momentary(minutes, np.array([way]))[0])

    @property
    def _circumstances(self) -> int:
        return int(self.evaluation.outages.events.circumstances[self.event])


def failure_of(topology: Topology, cause: int) -> Failures:
    return take(every_failure(topology.grid), np.array([cause]))


def lasting_outcome(evaluation: Evaluation, settings: Settings, cause: int) -> Outcome:
    """Without refusal or maintenance. A branch that never fails has no event, so that one is worked out here."""
    events, topology = evaluation.outages.events, evaluation.topology
    own = np.flatnonzero((events.cause == cause) & (events.refused_switch == NONE) & (events.maintained == NONE))
    if len(own):
        return Outcome(evaluation, int(own[0]))
    capacity = normal_capacity(topology, settings)
    return Outcome(evaluate_state(topology, settings, failure_of(topology, cause), capacity, with_refusals=False), 0)


def temporary_outcome(topology: Topology, settings: Settings, cause: int) -> tuple[Outcome, Way]:
    """Of a live branch, whether or not it has such faults. Also gives the one way in which all that tripped returns."""
    grid = topology.grid
    prone = topology.with_loads_of(replace(grid, branch_temporary_rate=np.ones(len(grid.branch_from))))
    found = without_damage(prone, settings, np.arange(cause_offsets(grid).total) == cause)
    evaluation = next(one for one in found if one.outages.timing.circumstances.nature[0] == TEMPORARY)
    return Outcome(evaluation, 0), Way(int(evaluation.outages.layers[0].patches.ways[0]))


def saving_breakers(topology: Topology, cause: int) -> list[int]:
    """The feeding switches of the fault's wide trip, if that applies."""
    if not topology.grid.switch_fuse_saving.any():
        return []
    wide = FuseSaving(topology).wide_trips(failure_of(topology, cause))
    return sorted(wide.feeding.switch.tolist()) if wide.applies[0] else []
