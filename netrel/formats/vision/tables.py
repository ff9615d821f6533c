"""From Vision's objects to netrel's tables."""

import re
from collections import Counter

import pandas as pd

from netrel.formats.importing.imported import WORKING_COLUMNS, Imported
from netrel.formats.importing.log import Log
from netrel.formats.vision import electrical, reliability
from netrel.formats.vision.diagram import Diagram
from netrel.formats.vision.elements import element_rows
from netrel.formats.vision.geography import Geography
from netrel.formats.vision.kinds import BRANCHES, NAMES, THREE_WINDING
from netrel.formats.vision.records import Document, Record
from netrel.formats.vision.references import VisionReferences
from netrel.formats.vision.reliability import Row, failure_columns, maintenance_columns
from netrel.formats.vision.sheets import Sheets
from netrel.formats.vision.switches import Devices
from netrel.formats.vision.unused import unused_notices
from netrel.network.free_ids import claim_id
from netrel.network.schema import PROTECTIVE_KINDS, TABLES
from netrel.problems import Harm, InputError

BADLY_ACCESSIBLE = "badly_accessible"
_LV_KV = 0.4
# A node's function is free text.
_JOINT = re.compile(r"mof(fen)?\b|\b(joint|splice)\b", re.IGNORECASE)
_BUSBAR = re.compile(r"station|rail|busbar|\b(os|rs|ss|msr)\b", re.IGNORECASE)
_FLAGS = {"never_fails", "remote_control", "remote_signal", "controls_voltage", "is_busbar", "is_joint", "no_station"}


def to_tables(document: Document) -> Imported:
    log = document.log
    references = VisionReferences(document)
    _raise_problems(log)
    grid = _Grid(document, references)
    rows = grid.rows | element_rows(document, references, grid.own_node)
    reliability.settle_missing_data(rows, log)
    for record in document.records(*NAMES):
        if record.general.flag("Variant"):
            log.warn("Variants are not applied, so their objects are read as they stand in the file: {}.", record.id)
    _raise_problems(log)
    tables = {name: _frame(name, table) for name, table in rows.items()}
    return Imported(document.source, tables, [*log.notices(), *unused_notices(document)])


def _raise_problems(log: Log) -> None:
    if log.problems:
        raise InputError(log.problems)


def _frame(name: str, rows: list[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    for flag in _FLAGS.intersection(frame):
        frame[flag] = frame[flag].eq(True)
    return frame[[column for column in (*TABLES[name].column_names, *WORKING_COLUMNS) if column in frame]]


class _Grid:
    """Builds the rows of nodes, branches and switches."""

    def __init__(self, document: Document, references: VisionReferences) -> None:
        nodes = list(document.records("NODE"))
        self._log = document.log
        sheets = Sheets(nodes, self._log)
        self._geography, self._diagram = Geography(nodes, sheets, self._log), Diagram(sheets, self._log)
        self._devices = Devices(document, references)
        self._taken = {record.id for record in document.records(*NAMES)}
        self.rows: dict[str, list[Row]] = {"nodes": list(map(self._node, nodes)), "branches": [], "switches": []}
        for branch in document.records(*BRANCHES):
            ends = references.nodes_of[branch]
            kv = [node.general.number("Unom") for node in ends]
            if branch.section == THREE_WINDING:
                self._add_star(branch, ends, kv)
            elif ends[0] is ends[1]:
                self._log.warn("Branches from a node to itself are left out, with their switches: {}.", branch.id)
                branch.leave_out()
            else:
                self._add_branch(branch, ends, kv)
        self._warn_of_tee_joints()
        self.own_node: dict[Record, str] = {}
        for load in document.records("TRANSFORMERLOAD"):
            can_fail = load.general.is_filled("FailureFrequency") or self._devices.can_fail(load)
            if not can_fail:
                self._log.note("Transformer loads without a failure rate never fail: {}.", load.id, Harm.SLIGHT)
            elif load.general.is_closed("SwitchState"):
                self._add_load_transformer(load, references.nodes_of[load][0])
        self._devices.leave_out_the_rest()

    def _node(self, node: Record) -> Row:
        general, (x, y) = node.general, self._geography.points.get(node, (None, None))
        area = BADLY_ACCESSIBLE if general.flag("BadlyAccessible") else None
        if area:
            text = f"Badly accessible nodes get the usual times unless [restoration.areas.{area}] sets others: {{}}."
            self._log.note(text, node.id)
        return {
            "id": node.id,
            "name": general.text("Name") or general.text("ShortName") or general.text("ID") or None,
            "kv": general.number("Unom") or None,
            "x": x,
            "y": y,
            "diagram": self._diagram.node(node),
            "area": area,
            "remote_signal": self._signals(node),
            **_role(node),
            **failure_columns(node, self._log),
            **maintenance_columns(node, self._log),
        }

    def _warn_of_tee_joints(self) -> None:
        closed_ends = Counter(switch["node"] for switch in self.rows["switches"] if not switch["open"])
        text = (
            "Every branch end can be switched, also at these tee joints: {}. If a real one cannot, D and P are too "
            "low: convert the network, and remove the switches there."
        )
        for node in self.rows["nodes"]:
            if node.get("is_joint") and closed_ends[node["id"]] > 2:
                self._log.warn(text, node["id"])

    def _signals(self, node: Record) -> bool:
        return node.general.flag("RemoteStatusIndication") or node in self._devices.signalling_nodes

    def _add_branch(self, branch: Record, ends: list[Record], kv: list[float]) -> None:
        kind = "transformer" if "TRANSFORMER" in branch.section else branch.kind
        to = 0 if kind == "transformer" and kv[0] < kv[1] else 1
        start, end = ends[1 - to], ends[to]
        row: Row = {"id": branch.id, "from": start.id, "to": end.id, "kind": kind}
        if kind == "cable":
            row |= electrical.cable_columns(branch, kv[to], self._log)
            row |= reliability.cable_failure_columns(branch, self._log)
        else:
            row |= failure_columns(branch, self._log)
            if kind == "transformer":
                row |= electrical.transformer_columns(branch, kv, to) | electrical.control_columns(branch, self._log)
            else:
                columns = {"line": electrical.line_columns, "link": electrical.link_columns}
                row |= columns.get(kind, electrical.reactor_columns)(branch, kv[to])
        row |= {
            "geometry": self._geography.route(branch, start, end),
            "diagram": self._diagram.branch(branch, start, end),
            **_area(ends),
            **electrical.limit_columns(branch),
        }
        self.rows["branches"].append(row | maintenance_columns(branch, self._log))
        for side, node in enumerate(ends):
            self._add_switch(branch, side, branch.id, node)

    def _add_star(self, transformer: Record, ends: list[Record], kv: list[float]) -> None:
        """The legs are solid at the star point, so they fail and are isolated as one. The top leg bears the data."""
        self._log.note(
            "A three-winding transformer becomes three branches and a star point: {}.", transformer.id, Harm.SLIGHT
        )
        top = kv.index(max(kv))
        star = claim_id(f"{transformer.id} star", self._taken)
        points = [self._geography.points[node] for node in ends if node in self._geography.points]
        centre = {axis: sum(point[i] for point in points) / len(points) for i, axis in enumerate("xy") if points}
        place = centre | {"diagram": self._diagram.symbol(transformer, ends[top])}
        signals = self._signals(ends[top])  # the star point lies in that station
        self.rows["nodes"].append(
            {"id": star, "kv": kv[top] or None, "remote_signal": signals, "never_fails": True, **place}
        )
        for side, (node, row) in enumerate(zip(ends, electrical.leg_columns(transformer, kv, top), strict=True)):
            row["diagram"] = self._diagram.leg(transformer, node, side, ends[top])
            if side == top:
                row |= {"id": transformer.id, "from": node.id, "to": star}
                row |= failure_columns(transformer, self._log) | maintenance_columns(transformer, self._log)
                row |= electrical.control_columns(transformer, self._log)
            else:
                leg = claim_id(f"{transformer.id} winding {side + 1}", self._taken)
                row |= {"id": leg, "from": star, "to": node.id, "never_fails": True}
            self.rows["branches"].append(
                row | {"kind": "transformer"} | _area(ends) | electrical.limit_columns(transformer)
            )
            self._add_switch(transformer, side, row["id"], node)

    def _add_load_transformer(self, load: Record, node: Record) -> None:
        """It is ideal, so that the load flow is the same as for a transformer load that never fails."""
        branch = claim_id(f"{load.id} transformer", self._taken)
        low = self.own_node[load] = claim_id(f"{load.id} LV", self._taken)
        self._log.note("A transformer load with failure data becomes a transformer and an LV node: {}.", load.id)
        x, y = self._geography.points.get(node, (None, None))
        place = {"x": x, "y": y, "diagram": self._diagram.symbol(load, node)}
        station = place | {"remote_signal": self._signals(node), **_area([node])}
        self.rows["nodes"].append(
            {"id": low, "kv": load.type.number("Unom2") or _LV_KV, "never_fails": True, **station}
        )
        row = {"id": branch, "from": node.id, "to": low, "kind": "transformer", "r_ohm": 0.0, "x_ohm": 0.0}
        row |= failure_columns(load, self._log) | maintenance_columns(load, self._log) | _area([node])
        self.rows["branches"].append(row | {"diagram": self._diagram.leg(load, node, 0, node)})
        self._add_switch(load, 0, branch, node)
        if self.rows["switches"][-1]["kind"] not in PROTECTIVE_KINDS:
            self.rows["nodes"][-1] |= {"no_station": True, "remote_signal": False}  # it trips with its station
            text = (
                "Transformer loads without a fuse or breaker trip their feeder when they fail: {}. "
                "If they have one, add it in Vision."
            )
            self._log.warn(text, load.id)

    def _add_switch(self, host: Record, side: int, branch_id: str, node: Record) -> None:
        row = self._devices.switch(host, side, branch_id, node.id)
        if row.get("never_fails"):
            row["id"] = claim_id(row["id"], self._taken)
        self.rows["switches"].append(row)


def _role(node: Record) -> Row:
    function = node.general.text("Function")
    has_switchgear = any([node.general.text("Railtype"), node.type.text("Name"), node.all("Field")])
    is_joint = bool(_JOINT.search(function)) and not has_switchgear
    is_busbar = has_switchgear or (bool(_BUSBAR.search(function)) and not is_joint)
    return {"is_busbar": is_busbar or None, "is_joint": is_joint or None}


def _area(ends: list[Record]) -> Row:
    """Either end will do, so that the direction in which a branch was drawn does not matter."""
    return {"area": BADLY_ACCESSIBLE} if any(node.general.flag("BadlyAccessible") for node in ends) else {}
