"""From pandapower's rows to netrel's tables."""

from typing import Any

import pandas as pd

from netrel.formats.importing.imported import Imported, unique_ids
from netrel.formats.pandapower import electrical
from netrel.formats.pandapower.elements import (
    DEMAND_TABLES,
    SUPPLY_TABLES,
    Records,
    loads_and_generators,
    supply_points,
)
from netrel.formats.pandapower.geodata import Geodata
from netrel.formats.pandapower.left_out import mention_the_rest
from netrel.formats.pandapower.rows import Row, SourceNet, ids_of
from netrel.network.schema import BRANCHES, NODES, SWITCHES
from netrel.network.validation.findings import MOST_ROWS_LISTED
from netrel.problems import InputError, Problem

_ENDS = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
}
_TABLE_OF_ET = {"l": "line", "t": "trafo", "t3": "trafo3w", "b": "bus"}
# The most protective first: of several switches on one end, that one counts.
_SWITCH_KINDS = {"CB": "breaker", "FUSE": "fuse", "LBS": "load_switch", "LS": "load_switch", "DS": "disconnector"}
_RENAMED_IN_2 = (("p_kw", "p_mw"), ("sn_kva", "sn_mva"))
_READ_TABLES = ("bus", "switch", "ext_grid", "bus_geodata", "line_geodata", *_ENDS, *DEMAND_TABLES, *SUPPLY_TABLES)


def is_input_table(name: str) -> bool:
    return not name.startswith(("res_", "_"))


def to_tables(source: SourceNet) -> Imported:
    first_rows = (rows[0].cells for name in ("load", "sgen", "gen", "trafo") if (rows := source.tables[name]))
    if any(old in cells and new not in cells for cells in first_rows for old, new in _RENAMED_IN_2):
        remedy = "Open it in a newer pandapower, and save it again."
        raise InputError([Problem("This network is from a pandapower older than 2.0.", remedy, source.label)])
    builder = _Builder(source)
    builder.add_branches()
    builder.add_switches()
    infeeds, infeed_rows = supply_points(source, builder.node_of)
    loads, generators = loads_and_generators(source, builder.node_of, builder.kv_of_node, infeed_rows)
    if source.problems:
        raise InputError(source.problems[:MOST_ROWS_LISTED])
    builder.mention_solid_lines()
    mention_the_rest(source, _READ_TABLES)
    tables = builder.tables() | {"infeed": infeeds, "loads": loads, "generators": generators}
    return Imported(source.label, {name: pd.DataFrame(rows) for name, rows in tables.items()}, source.notices())


class _Builder:
    """Until `tables`, a switch holds the record of its branch, as ids are settled last."""

    def __init__(self, source: SourceNet) -> None:
        self._source, self._geodata = source, Geodata(source)
        self._rows = {(name, row.index): row for name in _TABLE_OF_ET.values() for row in source.tables[name]}
        for name in _TABLE_OF_ET.values():
            for row in (row for row in source.tables[name] if self._rows[name, row.index] is not row):
                row.reject("index", "is used more than once")
        self._node_ids = ids_of([bus for bus in source.tables["bus"] if self._in_service(bus)])
        self._taken_node_ids = set(self._node_ids.values())
        self._kv = {bus: self._checked_kv(bus) for bus in self._node_ids}
        self.kv_of_node = {name: self._kv[bus] for bus, name in self._node_ids.items()}
        self._nodes: Records = [
            {"id": name, "kv": self._kv[bus], **self._geodata.position(bus), **bus.own_cells(NODES.column_names)}
            | ({"name": bus.text("name")} if bus.text("name") not in ("", name) else {})
            for bus, name in self._node_ids.items()
        ]
        self._branches: Records = []
        self._switches: Records = []
        self._branch_at: dict[tuple[Row, Row], dict[str, Any]] = {}  # by element and bus

    @staticmethod
    def _checked_kv(bus: Row) -> float:
        if 0 < (kv := bus.number("vn_kv", None)) < 1e4:
            return kv
        bus.reject("vn_kv", "is not a voltage")
        return 1

    def _in_service(self, row: Row) -> bool:
        if not (in_service := row.flag("in_service", True)):
            self._source.note("Out of service, and left out: {}.", row.label)
        return in_service

    def _buses(self, row: Row, columns: tuple[str, ...]) -> list[Row]:
        """Empty if the row is left out."""
        buses = [self._rows.get(("bus", row.reference(column))) for column in columns]
        if not self._in_service(row):
            return []
        for column in (column for column, bus in zip(columns, buses, strict=True) if bus is None):
            row.reject(column, "is not the index of a bus")
        found = [bus for bus in buses if bus in self._node_ids]
        if row.table == "trafo3w" and len(set(found)) == 2 == len(found) and None not in buses:
            self._source.note("A winding on a bus that is out of service is left out: {}.", row.label)
            return [bus for bus in buses if bus is not None]
        if len(found) < len(buses):
            self._source.warn("Connected to a bus that is out of service, and left out: {}.", row.label)
        elif len(set(found)) < len(found):
            self._source.warn("Connected to the same bus twice, and left out: {}.", row.label)
        else:
            return found
        return []

    def node_of(self, row: Row) -> str | None:
        return next((self._node_ids[bus] for bus in self._buses(row, ("bus",))), None)

    def _add_branch(
        self, row: Row, first: str, second: str, kind: str, suffix: str = "", **cells: Any
    ) -> dict[str, Any]:
        if negative := [column for column in ("r_ohm", "c_uf") if cells.get(column, 0) < 0]:  # as in a reduced grid
            self._source.warn("A negative resistance or capacitance is taken as 0: {}.", row.label)
            cells |= dict.fromkeys(negative, 0.0)
        name = row.text("name") and row.text("name") + suffix
        self._branches.append(
            {"id": name, "label": row.label + suffix, "from": first, "to": second, "kind": kind, **cells}
        )
        return self._branches[-1]

    def add_branches(self) -> None:
        for table, columns in _ENDS.items():
            for row in self._source.tables[table]:
                if not (buses := self._buses(row, columns)):
                    continue
                own = row.own_cells(BRANCHES.column_names)
                if table == "trafo3w":
                    self._add_star(row, buses, own)
                    continue
                kind, cells = self._kind_and_cells(row, *(self._kv[bus] for bus in buses))
                start, end = (self._node_ids[bus] for bus in buses)
                branch = self._add_branch(row, start, end, kind, **cells, **own)
                self._branch_at |= {(row, bus): branch for bus in buses}

    def _kind_and_cells(self, row: Row, from_kv: float, to_kv: float) -> tuple[str, dict[str, Any]]:
        if row.table == "trafo":
            return "transformer", electrical.transformer_cells(row, from_kv, to_kv)
        if row.table == "impedance":
            self._source.note("Impedances are taken as reactors that never fail: {}.", row.label)
            return "reactor", {**electrical.impedance_cells(row, to_kv), "never_fails": True}
        if row.text("type") not in ("cs", "ol"):
            self._source.note("Lines whose type is neither cs nor ol are taken as cables: {}.", row.label)
        kind = "line" if row.text("type") == "ol" else "cable"
        return kind, {**electrical.line_cells(row, to_kv), **self._geodata.route(row)}

    def _add_star(self, row: Row, buses: list[Row], own: dict[str, Any]) -> None:
        """The legs are joined solidly, so the failure of one is that of the transformer."""
        star = f"star point of {row.label}"
        while star in self._taken_node_ids:
            star += "'"
        high, kv = buses[0], [self._kv.get(bus) or self._checked_kv(bus) for bus in buses]
        self._nodes.append(
            {
                "id": star,
                "kv": kv[0],
                "never_fails": True,
                **self._geodata.position(high),
                **high.own_cells(["remote_signal", "area"]),
            }
        )
        for bus, winding, cells in zip(buses, electrical.WINDINGS, electrical.winding_cells(row, kv), strict=True):
            if node := self._node_ids.get(bus):
                first, second = (node, star) if winding == "hv" else (star, node)
                self._branch_at[row, bus] = self._add_branch(
                    row, first, second, "transformer", f" {winding}", **cells, **own
                )
                own = {"never_fails": True}

    def add_switches(self) -> None:
        on_end: dict[tuple[int, Row], Records] = {}
        for row in self._source.tables["switch"]:
            if place := self._place_of(row):
                branch, bus = place
                kind = _SWITCH_KINDS.get(row.text("type").upper())
                if kind is None:
                    self._source.warn("Switches without a known type are taken as load switches: {}.", row.label)
                record: dict[str, Any] = {
                    "id": row.text("name"),
                    "label": row.label,
                    "branch": branch,
                    "node": self._node_ids[bus],
                }
                record |= {"kind": kind or "load_switch", "open": not row.flag("closed", True)}
                on_end.setdefault((id(branch), bus), []).append(record | row.own_cells(SWITCHES.column_names))
        order = list(_SWITCH_KINDS.values())
        for switches in on_end.values():
            chosen, *others = sorted(switches, key=lambda switch: order.index(switch["kind"]))
            for other in others:
                text = "Of several switches on one end the most protective is kept, open if any is. Left out: {}."
                self._source.note(text, other["label"])
            if opened := [switch for switch in switches if switch["open"]]:
                # The end can be closed from afar only if all that is open there can.
                slowest = min(opened, key=lambda switch: bool(switch.get("remote_control")))
                chosen = chosen | {"open": True, "remote_control": slowest.get("remote_control")}
            self._switches.append(chosen)

    def mention_solid_lines(self) -> None:
        """A line between two bays that hold bus-to-bus switches can be isolated as well."""
        switched = {id(switch["branch"]) for switch in self._switches}
        bays = {branch[end] for branch in self._branches if branch["kind"] == "link" for end in ("from", "to")}
        lines = [branch for branch in self._branches if branch["kind"] in ("cable", "line")]
        solid = [line for line in lines if id(line) not in switched and not {line["from"], line["to"]} & bays]
        if 2 * len(solid) > len(lines):
            self._source.warn(
                f"Lines without a switch: {len(solid):,} of {len(lines):,}. The stations on a faulted stretch wait for "
                "the repair or a generator. Add the switches that the real grid has, or D, P and NGE are too high."
            )

    def _place_of(self, row: Row) -> tuple[dict[str, Any], Row] | None:
        table = _TABLE_OF_ET.get(row.text("et"))
        if table == "bus":
            if not (buses := self._buses(row, ("bus", "element"))):
                return None
            own_bus, other_bus = buses
            return self._add_branch(row, self._node_ids[own_bus], self._node_ids[other_bus], "link"), own_bus
        element, bus = (
            self._rows.get((table or "", row.reference("element"))),
            self._rows.get(("bus", row.reference("bus"))),
        )
        if table is None:
            row.reject("et", f"is none of {', '.join(_TABLE_OF_ET)}")
        elif element is None:
            row.reject("element", f"is not the index of a {table}")
        elif bus is None or bus.index not in map(element.reference, _ENDS[table]):
            row.reject("bus", f"is not at an end of {element.label}")
        elif (element, bus) in self._branch_at:
            return self._branch_at[element, bus], bus
        else:
            self._source.note("Left out with their branches: {}.", row.label)
        return None

    def tables(self) -> dict[str, Records]:
        for records in (self._branches, self._switches):
            ids = unique_ids([record["id"] for record in records], [record.pop("label") for record in records])
            for record, name in zip(records, ids, strict=True):
                record["id"] = name
        switches = [switch | {"branch": switch["branch"]["id"]} for switch in self._switches]
        return {"nodes": self._nodes, "branches": self._branches, "switches": switches}
