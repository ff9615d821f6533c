"""Branches that are out of service. Many models mark an open point so, and others a line that is gone or planned."""

from collections.abc import Iterable

import numpy as np

from netrel.formats.importing.remarks import MAY_BE_TIES, MAY_BE_TIES_WITH_THEIR_BUSES, OUT_OF_SERVICE
from netrel.formats.pandapower.branches import BUS_COLUMNS, Branches, End
from netrel.formats.pandapower.buses import Buses
from netrel.formats.pandapower.normal_state import NormalState
from netrel.formats.pandapower.rows import Row
from netrel.formats.pandapower.switches import Switch
from netrel.graph.arrays import components
from netrel.problems import Harm

_STANDBY = (
    f"{OUT_OF_SERVICE} If they stand by to be switched in after a fault, D, P and NGE are too high: "
    "put them in service with an open switch. --open-out-of-service is for lines only."
)


def can_be_open_point(row: Row, buses: Buses) -> bool:
    return row.table == "line" and len(_nodes_of(row, buses)) == 2


def make_open_point(line: Row, buses: Buses, branches: Branches, switches: dict[End, Switch]) -> None:
    """The line is opened at one end, so that it is live and fails as the cable of any open point does."""
    ends = [branches.ends[line, bus] for bus in buses.named_in(line, BUS_COLUMNS["line"])]
    present = [switches[end] for end in ends if end in switches]
    if any(switch.is_open for switch in present):
        line.log.note("Out of service, and taken as open points at the switch that is open: {}.", line.in_notice)
    elif present:
        present[-1].is_open = True
        text = (
            "Out of service, and taken as open points, at the switch at to_bus or else at from_bus: {}. "
            "They are live from the other end, and fail."
        )
        line.log.note(text, line.in_notice)
    else:
        switches[ends[-1]] = Switch("", f"open point of {line.label}", "load_switch", True, {"never_fails": True})
        text = (
            "Out of service, and taken as open points, with a new manual load switch at to_bus: {}. "
            "They are live from the other end, and fail."
        )
        line.log.note(text, line.in_notice)


def mention_left_out(rows: list[Row], buses: Buses, state: NormalState) -> None:
    """With a warning if it could carry supply, alone or with those that it meets on buses that are out of service."""
    for chain in _chains(rows, buses):
        nodes = {node for row in chain for node in _nodes_of(row, buses)}
        for row in chain:
            if len(nodes) < 2 or not any(map(state.is_supplied, nodes)):
                row.log.note(OUT_OF_SERVICE, row.in_notice)
            elif row.table != "line":
                row.log.warn(_STANDBY, row.in_notice, Harm.LARGE)
            else:
                row.log.warn(
                    MAY_BE_TIES if can_be_open_point(row, buses) else MAY_BE_TIES_WITH_THEIR_BUSES,
                    row.in_notice,
                    Harm.LARGE,
                )


def _chains(rows: list[Row], buses: Buses) -> Iterable[list[Row]]:
    first_at: dict[Row, int] = {}
    pairs = [
        (number, first_at.setdefault(bus, number))
        for number, row in enumerate(rows)
        for bus in _buses_of(row, buses)
        if bus not in buses.node_ids
    ]
    one, other = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    chains: dict[int, list[Row]] = {}
    for row, chain in zip(rows, components(len(rows), one, other).tolist(), strict=True):
        chains.setdefault(chain, []).append(row)
    return chains.values()


def _buses_of(row: Row, buses: Buses) -> list[Row]:
    """Those that exist."""
    return [bus for column in BUS_COLUMNS[row.table] if (bus := buses.by_index.get(row.reference(column)))]


def _nodes_of(row: Row, buses: Buses) -> set[str]:
    """Of its buses that are in service."""
    return {buses.node_ids[bus] for bus in _buses_of(row, buses) if bus in buses.node_ids}
