"""The lasting faults at one load, as if it held all year: in the normal state, and then during maintenance."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from netrel.engine.failures import live_failures
from netrel.engine.maintenance.moves import MaintenanceFindings, with_maintenance
from netrel.engine.state import Evaluation, evaluate_state
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags
from netrel.network.settings.load_levels import LoadLevel
from netrel.network.settings.sections import Capacity, Settings
from netrel.problems import InputError, Problem

if TYPE_CHECKING:
    from netrel.engine.capacity.check import CapacityCheck


@dataclass(frozen=True, eq=False)
class LevelEvaluation(Evaluation):
    """Its events are those of the normal state, and then those during maintenance."""

    maintenance: MaintenanceFindings
    settings: Settings


class NoLoadFlow(InputError):
    """The normal state has no solution in the supply areas of some infeeds."""

    MESSAGE = "The load flow does not converge in the normal state, so capacity cannot be checked."
    SETTING = "[capacity] max_loading_percent"

    def __init__(self, unsolved: Flags, level: LoadLevel | None = None) -> None:
        super().__init__([Problem(self.MESSAGE, "Check the impedances and the loads.", self.SETTING)])
        self.unsolved, self.level = unsolved, level

    def __reduce__(self) -> tuple[type, tuple[Flags, LoadLevel | None]]:
        return NoLoadFlow, (self.unsolved, self.level)


def normal_capacity(topology: Topology, settings: Settings, level: LoadLevel | None = None) -> "CapacityCheck | None":
    """`level` only says, in an error, which one the topology is at."""
    if settings.capacity.max_loading_percent is None:
        return None
    from netrel.engine.capacity.check import CapacityCheck

    capacity = CapacityCheck(topology, settings.capacity)
    if not capacity.base.is_solved.all():
        raise NoLoadFlow(~capacity.base.is_solved, level)
    return capacity


CheckMaker = Callable[[Topology, Settings, LoadLevel | None], "CapacityCheck | None"]  # as `normal_capacity`


def evaluate_level(
    topology: Topology, settings: Settings, capacity: "CapacityCheck | None", among: Flags | None
) -> LevelEvaluation:
    normal = evaluate_state(topology, settings, live_failures(topology, among), capacity)
    whole, findings = with_maintenance(normal, settings, among)
    return LevelEvaluation(topology, whole.outages, whole.feeding, whole.capacity, whole.effects, findings, settings)


def evaluate_without_limits(topology: Topology, settings: Settings, among: Flags | None) -> LevelEvaluation:
    """What the capacity check gives where no branch or voltage binds: a generator must still carry the peak."""
    grid = topology.grid
    at_peak = topology.with_loads_of(replace(grid, node_p_kw=grid.node_peak_kw, node_q_kvar=grid.node_peak_kvar))
    return evaluate_level(at_peak, without_check(settings), None, among)


def without_check(settings: Settings) -> Settings:
    return settings.model_copy(update={"capacity": Capacity()})


def at_level(topology: Topology, level: LoadLevel) -> Topology:
    grid = topology.grid
    scaled = replace(
        grid,
        node_peak_kw=grid.node_peak_kw * level.load,
        node_peak_kvar=grid.node_peak_kvar * level.load,
        node_generation_kw=grid.node_generation_kw * level.generation,
        node_generation_kvar=grid.node_generation_kvar * level.generation,
    )
    return topology.with_loads_of(scaled)
