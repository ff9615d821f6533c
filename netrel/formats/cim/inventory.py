"""The equipment that is in service, sorted by what netrel makes of it."""

from collections import Counter

import numpy as np

from netrel.formats.cim.reading.model import Model
from netrel.formats.cim.terminals import Terminals
from netrel.formats.importing.remarks import (
    CLASSES_LEFT_OUT,
    MAY_BE_TIES,
    NEUTRAL_ONLY,
    NOTHING_TO_OPEN,
    OPENED_INSTEAD,
    OUT_OF_SERVICE,
    SAME_NODE_TWICE,
)
from netrel.formats.importing.supply_points import STANDBY_SUPPLY
from netrel.graph.array_types import Flags, Ints
from netrel.problems import Harm

KIND_OF_SWITCH = {
    "Breaker": "breaker",
    "DisconnectingCircuitBreaker": "breaker",
    "Recloser": "breaker",
    "ProtectedSwitch": "breaker",
    "Fuse": "fuse",
    "LoadBreakSwitch": "load_switch",
    "Sectionaliser": "load_switch",
    "Sectionalizer": "load_switch",
    "Disconnector": "disconnector",
    "Jumper": "disconnector",
}
_CLASSES = {
    "line": "ACLineSegment Conductor",
    "switch": f"Switch {' '.join(KIND_OF_SWITCH)}",
    "transformer": "PowerTransformer",
    "impedance": "SeriesCompensator EquivalentBranch",
    "busbar": "BusbarSection",
    "joint": "Junction",
    "load": "EnergyConsumer ConformLoad NonConformLoad StationSupply",
    "machine": "SynchronousMachine AsynchronousMachine",
    "inverter": "PowerElectronicsConnection",
    "shunt": "LinearShuntCompensator",
    "source": "ExternalNetworkInjection EnergySource EquivalentInjection",
    "idle": "Connector Clamp Cut Ground GroundDisconnector "
    "GroundingImpedance PetersenCoil EarthFaultCompensator SurgeArrester",
}
# A writer's own class is known by the properties that it inherits.
_TELLING_PROPERTIES = {
    "Switch.normalOpen": "switch",
    "Switch.open": "switch",
    "Conductor.length": "line",
    "EnergyConsumer.p": "load",
}
_TWO_ENDED = ("line", "switch", "transformer", "impedance")
_DC = ("VsConverter", "CsConverter", "ACDCConverter", "DCLineSegment")


class Inventory:
    def __init__(self, model: Model, terminals: Terminals, open_out_of_service: bool) -> None:
        self._model, self._terminals = model, terminals
        self._all = np.unique(terminals.equipment)
        self._role = np.full(len(self._all), "", dtype=object)
        for role, classes in _CLASSES.items():
            self._role[model.is_a(self._all, *classes.split())] = role
        self._place_unknown_classes()
        self._leave_out_unconnected()
        self._leave_out_neutrals()
        self._leave_out_earthing()
        self.opened = np.append(self._leave_out_of_service(open_out_of_service), self._cut_lines())

    def __getitem__(self, role: str) -> Ints:
        return self._all[self._role == role]

    def _place_unknown_classes(self) -> None:
        model, role = self._model, self._role
        for name, wanted in _TELLING_PROPERTIES.items():
            role[(role == "") & model.has(name, self._all)] = wanted
        joins = (role == "") & (self._terminals.count_of(self._all) == 2) & ~model.is_a(self._all, *_DC)
        role[joins] = "impedance"
        text = "Equipment of a class that netrel does not know is taken as a link that never fails: {}."
        model.log.warn_each(text, self._counted_classes(joins))
        model.log.warn_each(CLASSES_LEFT_OUT, self._counted_classes(role == ""))

    def _counted_classes(self, rows: Flags) -> list[str]:
        return [f"{name} ({count:,})" for name, count in Counter(self._model.classes(self._all[rows])).items()]

    def _leave_out_unconnected(self) -> None:
        model, terminals = self._model, self._terminals
        known = model.of_class(*(name for role, names in _CLASSES.items() if role != "idle" for name in names.split()))
        two_ended, count = np.isin(self._role, _TWO_ENDED), terminals.count_of(self._all)
        loose = np.append(known[terminals.count_of(known) == 0], self._all[two_ended & (count < 2)])
        model.log.warn_each("Equipment that lacks a terminal is left out: {}.", model.labels(loose), Harm.LARGE)
        self._role[two_ended & (count < 2)] = ""

        rows = np.flatnonzero(two_ended & (count >= 2) & (self._role != "transformer"))
        start, end = (terminals.points(self._all[rows], number) for number in (0, 1))
        model.log.warn_each(SAME_NODE_TWICE, model.labels(self._all[rows[start == end]]))
        text = "Only the first two terminals of these are used: {}."
        model.log.warn_each(text, model.labels(self._all[rows[count[rows] > 2]]))
        self._role[rows[start == end]] = ""
        is_doubled = np.isin(self._role, ("load", "machine", "inverter", "source")) & (count > 1)
        text = "These have several terminals, and count once, at the first: {}. Do two objects share an id?"
        model.log.warn_each(text, model.labels(self._all[is_doubled]), Harm.LARGE)

    def _with_ends(self, *roles: str) -> tuple[Ints, Ints, Ints]:
        rows = np.flatnonzero(np.isin(self._role, roles))
        return rows, self._terminals.points(self._all[rows], 0), self._terminals.points(self._all[rows], 1)

    def _leave_out_neutrals(self) -> None:
        """One that leads nowhere, as to an earthing coil, bridges nothing, and stays as a part that never fails."""
        rows, start, end = self._with_ends("line", "switch", "impedance")
        leads_on = self._terminals.count_at_points(self._all[self._role != "idle"]) > 1
        rows = rows[(self._terminals.phases(self._all[rows]) == 0) & leads_on[start] & leads_on[end]]
        self._model.log.note_each(NEUTRAL_ONLY, self._model.labels(self._all[rows]))
        self._role[rows] = ""

    def _leave_out_earthing(self) -> None:
        """Earth is a point with a Ground, and with nothing else but one switch, or open ones."""
        model, (rows, start, end) = self._model, self._with_ends("switch")
        used_at = self._terminals.count_at_points(self._all[self._role != "idle"])
        open_at = self._terminals.count_at_points(self["switch"][_are_open(model, self["switch"])])
        is_earth = self._terminals.touched_by(model.of_class("Ground")) & ((used_at == 1) | (used_at == open_at))
        self._role[rows[is_earth[start] | is_earth[end]]] = "idle"
        earthing = (self._role == "idle") & ~model.is_a(self._all, "Connector", "Clamp", "Cut")
        text = "Earthing equipment is left out, with its switches: {}."
        model.log.note_each(text, model.labels(self._all[earthing]), Harm.SLIGHT)

    def _cut_lines(self) -> Ints:
        model = self._model
        cuts = model.of_class("Cut")
        lines = np.intersect1d(model.linked("Cut.ACLineSegment", cuts[_are_open(model, cuts)]), self["line"])
        model.log.note_each(
            "Lines with an open Cut are taken as open points, at their second end: {}.", model.labels(lines)
        )
        return lines

    def _leave_out_of_service(self, open_out_of_service: bool) -> Ints:
        """Gives the lines and switches that become open points instead."""
        model, role, log = self._model, self._role, self._model.log
        now = model.flags("Equipment.inService", self._all, True)
        is_used = ~np.isin(role, ("", "idle"))
        is_studied = model.flags("Equipment.networkAnalysisEnabled", self._all, True)
        is_out = ~(model.flags("Equipment.normallyInService", self._all, now) & is_studied) & is_used

        def labels(rows: Flags) -> np.ndarray:
            return model.labels(self._all[rows])

        log.note_each("Out of service now but normally in service, and so kept: {}.", labels(~now & ~is_out & is_used))
        may_be_tie = is_out & np.isin(role, ("line", "switch"))
        if open_out_of_service:
            log.note_each(OPENED_INSTEAD, labels(may_be_tie))
            if not may_be_tie.any():
                log.note(NOTHING_TO_OPEN)
        else:
            log.warn_each(MAY_BE_TIES, labels(may_be_tie), Harm.LARGE)
        is_standby = is_out & (role == "source") & ~model.is_a(self._all, "EquivalentInjection")
        log.warn_each(STANDBY_SUPPLY, labels(is_standby))
        log.note_each(OUT_OF_SERVICE, labels(is_out & ~may_be_tie & ~is_standby))
        opened = may_be_tie & open_out_of_service
        role[is_out & ~opened] = ""
        return self._all[opened]


def _are_open(model: Model, switches: Ints) -> Flags:
    return model.flags("Switch.normalOpen", switches, model.flags("Switch.open", switches, False))
