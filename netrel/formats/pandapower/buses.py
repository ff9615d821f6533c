"""pandapower's buses as nodes, and the nodes that netrel adds to them."""

from typing import Any

from netrel.formats.importing.remarks import OUT_OF_SERVICE
from netrel.formats.pandapower.geodata import Geodata
from netrel.formats.pandapower.rows import Records, Row, SourceNet, by_index, ids_of
from netrel.network.free_ids import claim_id
from netrel.spelling import folded

ON_A_DEAD_BUS = "Connected to a bus that is out of service, and left out: {}."

# 'n' is in neither, as files use it for stations too. 'ls' joins two sections of a line from PowerFactory.
_JOINT_TYPES = ("m", "muff", "muffe", "mof", "joint", "aux", "auxiliary", "ls")
_BUSBAR_TYPES = ("db", "busbar", "double_busbar", "sammelschiene", "rail")


class Buses:
    def __init__(self, source: SourceNet, geodata: Geodata) -> None:
        self._geodata = geodata
        self.by_index = by_index(source.tables["bus"])
        self.node_ids = ids_of([bus for bus in source.tables["bus"] if _is_kept(bus)])  # of those in service
        self._taken_ids = set(self.node_ids.values())
        self.nodes: Records = [self._node(bus, name) for bus, name in self.node_ids.items()]

    def _node(self, bus: Row, name: str) -> dict[str, Any]:
        kind = folded(bus.text("type"))
        # 'b' is what create_bus writes unasked. Only SimBench, which gives each bus a voltLvl, means it.
        is_busbar = kind in _BUSBAR_TYPES or (kind == "b" and bus.get("voltLvl") is not None)
        node = {"id": name, "kv": kv_of(bus), "is_busbar": is_busbar, "is_joint": kind in _JOINT_TYPES}
        if bus.text("name") not in ("", name):
            node["name"] = bus.text("name")
        return node | self._geodata.position(bus) | bus.own_cells("nodes")

    def named_in(self, row: Row, columns: tuple[str, ...]) -> list[Row]:
        """In service or not. Empty, with a problem, if one does not exist."""
        missing = [column for column in columns if row.reference(column) not in self.by_index]
        for column in missing:
            row.reject(column, "is not the index of a bus")
        return [] if missing else [self.by_index[row.reference(column)] for column in columns]

    def place_of(self, row: Row) -> Row | None:
        """The bus of a load, generator or supply point. None if that is left out."""
        if not _is_kept(row) or not (buses := self.named_in(row, ("bus",))):
            return None
        if buses[0] not in self.node_ids:
            row.log.warn(ON_A_DEAD_BUS, row.in_notice)
            row.leave_out()
            return None
        return buses[0]

    def add_point(self, name: str, beside: Row) -> str:
        """A node that never fails, with the voltage and place of a bus. Returns its id."""
        name = claim_id(name, self._taken_ids)
        own = {
            column: cell for column, cell in beside.own_cells("nodes").items() if column in ("remote_signal", "area")
        }
        point = {"id": name, "kv": kv_of(beside), "never_fails": True, "is_busbar": False, "is_joint": True}
        self.nodes.append(point | self._geodata.position(beside) | own)
        return name


def kv_of(bus: Row) -> float:
    if 0 < (kv := bus.number("vn_kv", None)) < 1e4:
        return kv
    bus.reject("vn_kv", "is not a voltage in kV")
    return 1


def _is_kept(row: Row) -> bool:
    if not row.in_service:
        row.log.note(OUT_OF_SERVICE, row.in_notice)
        row.leave_out()
    return not row.is_left_out
