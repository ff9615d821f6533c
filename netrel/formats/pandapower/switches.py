"""pandapower's switches, at most one for each end of a branch."""

from dataclasses import dataclass, field
from typing import Any

from netrel.formats.importing.remarks import SEVERAL_SWITCHES
from netrel.formats.pandapower.branches import BUS_COLUMNS, TABLE_OF_ET, Branches, End
from netrel.formats.pandapower.buses import Buses
from netrel.formats.pandapower.devices import Devices
from netrel.formats.pandapower.rows import Row, SourceNet, by_index
from netrel.formats.pandapower.switch_kinds import kind_named
from netrel.network.schema import PROTECTIVE_KINDS, SWITCH_KINDS
from netrel.problems import Harm

_STANDARD_TYPES = ("CB", "LBS", "LS", "DS", "FUSE")


@dataclass
class Switch:
    name: str
    label: str  # stands in for a name that is blank or repeated
    kind: str
    is_open: bool
    cells: dict[str, Any] = field(default_factory=dict)


def switches_by_end(source: SourceNet, buses: Buses, branches: Branches, devices: Devices) -> dict[End, Switch]:
    elements = {table: by_index(source.tables[table]) for table in ("line", "trafo", "trafo3w")}
    on_end: dict[End, list[Switch]] = {}
    kinds: dict[Row, str | None] = {}
    for row in source.tables["switch"]:
        if place := _place_of(row, elements, buses, branches):
            kinds[row] = devices.protection_at(row) or _kind_of(row)
            # Nothing lies behind a switch on a dead end, and opening it would only make that end an unsupplied node.
            is_open = not row.flag("closed", True) and place[1] in buses.node_ids
            switch = Switch(
                row.text("name"), row.label, kinds[row] or "load_switch", is_open, row.own_cells("switches")
            )
            on_end.setdefault(branches.ends[place], []).append(switch)
    _warn_of_unknown_types(kinds)
    return {end: _as_one(switches, source) for end, switches in on_end.items()}


def _place_of(
    row: Row, elements: dict[str, dict[int | str, Row]], buses: Buses, branches: Branches
) -> tuple[Row, Row] | None:
    """Its element and its bus. A bus-to-bus switch is its own element."""
    table = TABLE_OF_ET.get(row.text("et"))
    if table == "bus":
        ends = [] if row.is_left_out else buses.named_in(row, BUS_COLUMNS["switch"])
        return next(((row, bus) for bus in ends if bus in buses.node_ids), None)
    element, bus = elements.get(table or "", {}).get(row.reference("element")), buses.by_index.get(row.reference("bus"))
    if table == "line" and element and bus and not _is_end_of(element, bus):
        # create_switches lets this through, and the grids of pandapower's protection module have it.
        text = "Switches whose bus is no end of their line are put at its from_bus, as pandapower does: {}. Check them."
        row.log.warn(text, row.in_notice)
        bus = buses.by_index.get(element.reference("from_bus"))
    if table is None:
        row.reject("et", f"is none of {', '.join(TABLE_OF_ET)}")
    elif element is None:
        row.reject("element", f"is not the index of a {table}")
    elif bus is None or not _is_end_of(element, bus):
        row.reject("bus", f"is not at an end of {element.label}")
    elif (element, bus) in branches.ends:
        return element, bus
    else:
        row.log.note("Left out with their branches: {}.", row.in_notice, Harm.SLIGHT)
        row.leave_out()
    return None


def _is_end_of(element: Row, bus: Row) -> bool:
    return bus.index in map(element.reference, BUS_COLUMNS[element.table])


def _kind_of(row: Row) -> str | None:
    spelling = row.text("type")
    kind = kind_named(spelling)
    if kind and spelling.upper() not in _STANDARD_TYPES:
        row.log.note(f"Switch types that are taken as a {kind.replace('_', ' ')}: {{}}.", spelling, Harm.SLIGHT)
    return kind


def _warn_of_unknown_types(kinds: dict[Row, str | None]) -> None:
    harm = Harm.USUAL if any(kind in PROTECTIVE_KINDS for kind in kinds.values()) else Harm.GRAVE
    remedy = "These clear no fault. Write CB, fuse, LBS or DS."
    for row in (row for row, kind in kinds.items() if kind is None):
        if (spelling := row.get("type")) is None:
            row.log.warn(f"Switches without a type are taken as load switches: {{}}. {remedy}", row.in_notice, harm)
        else:
            row.log.warn(f"Switches of an unknown type are taken as load switches: {{}}. {remedy}", str(spelling), harm)


def _as_one(switches: list[Switch], source: SourceNet) -> Switch:
    chosen, *others = sorted(switches, key=lambda switch: SWITCH_KINDS.index(switch.kind))
    for other in others:
        source.log.note(SEVERAL_SWITCHES, other.label, Harm.SLIGHT)
    if opened := [switch for switch in switches if switch.is_open]:
        # The end can be closed from afar only if all that is open there can.
        slowest = min(opened, key=lambda switch: bool(switch.cells.get("remote_control")))
        chosen.is_open, chosen.cells["remote_control"] = True, slowest.cells.get("remote_control")
    return chosen
