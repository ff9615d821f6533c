"""Signalling and remote control that a scenario adds while what gives them their worth is missing."""

from collections.abc import Iterator

import numpy as np

from netrel.engine.topology import Topology
from netrel.engine.tripping import Protection
from netrel.graph.array_types import Flags
from netrel.graph.arrays import look_up
from netrel.network.differences import rows_in
from netrel.network.network import Network
from netrel.problems import Notice, some_of


def unvalued_automation(base: Network, changed: Network) -> Iterator[Notice]:
    before, after, restoration = base.grid, changed.grid, changed.settings.restoration

    def added(table: str, had: Flags, has: Flags) -> list[str]:
        if not has.any():
            return []
        is_new = has & ~look_up(had, rows_in(base, changed, table), False)
        return changed.table(table)["id"].filter(is_new).to_pylist()

    stations = added("nodes", before.node_signalling_stations > 0, after.node_signalling_stations > 0)
    if stations and not restoration.narrow_search:
        yield Notice(
            "warning",
            f"It adds remote_signal to {some_of(stations)}, but restoration.narrow_search is off. A fault is then "
            "reported sooner, but found no sooner unless every tripped station signals. To value each station, use "
            "--set restoration.narrow_search=true.",
        )
    if silent := added("switches", before.switch_remote_signal, after.switch_remote_signal & ~after.switch_protective):
        yield Notice(
            "warning",
            f"It adds remote_signal to {some_of(silent)}, where it has no effect: only a breaker or fuse signals its "
            "trip. For a fault indicator, give the station remote_signal, with restoration.narrow_search on.",
        )
    switches = added("switches", before.switch_remote_control, after.switch_remote_control & ~after.switch_open)
    if switches and restoration.staged and (manual := _manual_feeding_switches(changed, switches)):
        yield Notice(
            "warning",
            f"It adds remote_control to {some_of(switches)}, but the control room cannot restore supply first while "
            f"{some_of(manual)} must be closed by hand. Give remote_control to what trips too.",
        )
    if switches and not restoration.staged:
        yield Notice(
            "warning",
            f"It adds remote_control to {some_of(switches)}, but restoration.staged is off. A closed switch then saves "
            "time only if all switches that trip, or all around the fault, have remote control. To value restoring "
            "part of a feeder before the crew arrives, use --set restoration.staged=true.",
        )


def _manual_feeding_switches(network: Network, switches: list[str]) -> list[str]:
    """Those without remote control that trip for a fault beside any of these load switches and disconnectors."""
    grid, topology, ids = network.grid, Topology(network.grid), network.ids("switches")
    is_asked = ids.isin(switches).to_numpy() & ~grid.switch_protective & topology.live_nodes[grid.switch_node]
    groups = np.unique(topology.groups.node_side[is_asked])
    feeding = np.unique(Protection(topology).trip(groups[:, None]).feeding.switch) if len(groups) else groups
    return ids.iloc[feeding[~grid.switch_remote_control[feeding]]].tolist()
