"""pandapower's lines, transformers, impedances and bus-to-bus switches as branches."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from netrel.formats.importing.remarks import IMPEDANCES_AS_REACTORS, NEGATIVE_IMPEDANCE, TAP_CONTROL
from netrel.formats.importing.windings import STAR_POINT
from netrel.formats.pandapower import electrical
from netrel.formats.pandapower.buses import ON_A_DEAD_BUS, Buses, kv_of
from netrel.formats.pandapower.devices import Devices
from netrel.formats.pandapower.geodata import Geodata
from netrel.formats.pandapower.rows import Row, SourceNet
from netrel.problems import Harm

BUS_COLUMNS = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
    "switch": ("bus", "element"),
}
TABLE_OF_ET = {"l": "line", "t": "trafo", "t3": "trafo3w", "b": "bus"}


@dataclass(eq=False)
class Branch:
    name: str
    label: str  # stands in for a name that is blank or repeated
    from_node: str
    to_node: str
    cells: dict[str, Any]
    shift_degree: float


class End(NamedTuple):
    branch: Branch
    node: str


class Branches:
    def __init__(self, source: SourceNet, buses: Buses, geodata: Geodata, devices: Devices) -> None:
        self._buses, self._geodata, self._devices = buses, geodata, devices
        self._open_ends = {
            (TABLE_OF_ET.get(row.text("et")), row.reference("element"), row.reference("bus"))
            for row in source.tables["switch"]
            if not row.flag("closed", True)
        }
        self.all: list[Branch] = []
        self.ends: dict[tuple[Row, Row], End] = {}  # by element and bus

    def add(self, row: Row) -> None:
        buses = self._buses.named_in(row, BUS_COLUMNS[row.table])
        if not buses or not self._is_kept(row, buses):
            row.leave_out()
        elif row.table == "trafo3w":
            self._add_star(row, buses)
        else:
            # Each branch gets a dead end of its own, so that no supply passes through a bus that is out of service.
            nodes = [
                self._buses.node_ids.get(bus) or self._buses.add_point(f"dead end of {row.label}", bus) for bus in buses
            ]
            shift_degree = row.number("shift_degree", 0) if row.table == "trafo" else 0
            branch = self._append(
                row, "", *nodes, cells=self._cells(row, *map(kv_of, buses)), shift_degree=shift_degree
            )
            self.ends |= {(row, bus): End(branch, node) for bus, node in zip(buses, nodes, strict=True)}

    def _is_kept(self, row: Row, buses: list[Row]) -> bool:
        in_service = [bus for bus in buses if bus in self._buses.node_ids]
        if len(set(buses)) < len(buses):
            row.log.warn("Connected to the same bus twice, and left out: {}.", row.in_notice)
            return False
        if len(in_service) == len(buses):
            return True
        if row.table == "trafo3w" and len(in_service) == 2:
            row.log.note("A winding on a bus that is out of service is left out: {}.", row.in_notice)
            return True
        if all(self._is_open(row, bus) for bus in in_service):
            row.log.note(ON_A_DEAD_BUS, row.in_notice)
            return False
        text = (
            "Connected to a bus that is out of service, but live from the other end, so it still fails: {}. "
            "If it is dead, take it out of service too."
        )
        row.log.warn(text, row.in_notice)
        return True

    def _is_open(self, row: Row, bus: Row) -> bool:
        if row.table == "switch":
            return not row.flag("closed", True)
        return (row.table, row.index, bus.index) in self._open_ends

    def _cells(self, row: Row, from_kv: float, to_kv: float) -> dict[str, Any]:
        cells: dict[str, Any]
        if row.table == "switch":
            return {"kind": "link"}
        if row.table == "trafo":
            cells = {"kind": "transformer", **electrical.transformer_cells(row, from_kv, to_kv)}
            cells["controls_voltage"] = self._has_tap_control(row)
        elif row.table == "impedance":
            row.log.note(IMPEDANCES_AS_REACTORS, row.in_notice)
            cells = {"kind": "reactor", **electrical.impedance_cells(row, to_kv), "never_fails": True}
        else:
            cells = {"kind": _line_kind(row), **electrical.line_cells(row, to_kv), **self._geodata.route(row)}
        return cells | _own_limit(row) | row.own_cells("branches")

    def _add_star(self, row: Row, buses: list[Row]) -> None:
        """The legs are joined solidly, so the failure of one is that of the transformer."""
        star = self._buses.add_point(STAR_POINT + row.label, buses[0])
        once = {"controls_voltage": self._has_tap_control(row), **row.own_cells("branches")}
        legs = electrical.winding_cells(row, [kv_of(bus) for bus in buses])
        for bus, winding, leg in zip(buses, electrical.WINDINGS, legs, strict=True):
            shift_degree = row.number(f"shift_{winding}_degree", 0)
            if node := self._buses.node_ids.get(bus):
                nodes = (node, star) if winding == "hv" else (star, node)
                cells = {"kind": "transformer", **leg, **_own_limit(row), **once}
                branch = self._append(row, f" {winding}", *nodes, cells=cells, shift_degree=shift_degree)
                self.ends[row, bus], once = End(branch, node), {"never_fails": True}

    def _has_tap_control(self, row: Row) -> bool:
        signs = (self._devices.is_controlled(row), row.flag("oltc", False), row.number("autoTap", 0) > 0)
        if any(signs):
            row.log.note(TAP_CONTROL, row.in_notice, Harm.SLIGHT)
        return any(signs)

    def _append(self, row: Row, suffix: str, *nodes: str, cells: dict[str, Any], shift_degree: float) -> Branch:
        if negative := [column for column in ("r_ohm", "c_uf") if cells.get(column, 0) < 0]:  # as in a reduced grid
            row.log.warn(NEGATIVE_IMPEDANCE, row.in_notice, Harm.SLIGHT)
            cells |= dict.fromkeys(negative, 0.0)
        name = row.text("name") and row.text("name") + suffix
        self.all.append(Branch(name, row.label + suffix, nodes[0], nodes[1], cells, shift_degree))
        return self.all[-1]


def _line_kind(line: Row) -> str:
    kind = line.text("type").lower()
    if kind not in ("cs", "ol"):
        line.log.note("Lines whose type is neither cs nor ol are taken as cables: {}.", line.in_notice)
    return "line" if kind == "ol" else "cable"


def _own_limit(row: Row) -> dict[str, float]:
    """To pandapower, 0 means that there is none."""
    percent = row.number("max_loading_percent", 0)
    if percent < 0:
        row.reject("max_loading_percent", "must be 0 or more")
    return {"max_loading_percent": percent} if 0 < percent < math.inf else {}
