"""The whole method: the normal state, and then the states of maintenance."""

from typing import TYPE_CHECKING

from netrel.engine.capacity.limits import NoBaseCase
from netrel.engine.failures import live_failures
from netrel.engine.maintenance.moves import with_maintenance
from netrel.engine.state import Evaluation, capacity_study, evaluate_state
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags
from netrel.network.grid import Grid
from netrel.network.settings.sections import Settings
from netrel.problems import InputError, Problem

if TYPE_CHECKING:
    from netrel.engine.capacity.study import CapacityStudy


def evaluate(grid: Grid, settings: Settings, among: Flags | None = None) -> Evaluation:
    """`among` limits the work to some causes, by number. The infeed's failure is always included."""
    topology = Topology(grid)
    normal = evaluate_state(topology, settings, live_failures(topology, among), normal_capacity(topology, settings))
    return with_maintenance(normal, settings, among) if grid.element_maintenance_share.any() else normal


def normal_capacity(topology: Topology, settings: Settings) -> "CapacityStudy | None":
    try:
        return capacity_study(topology, settings)
    except NoBaseCase:
        message = "The load flow does not converge in the normal state, so capacity cannot be checked."
        remedy = (
            "Check the units: r_ohm and x_ohm are for the whole branch as seen from its `to` node (the low-voltage "
            "side of a transformer), kv is in kV and loads are in kW."
        )
        raise InputError([Problem(message, remedy, "[capacity] max_loading_percent")]) from None
