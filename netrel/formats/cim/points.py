"""What is known of each point: its station, its voltage, its feeder and its name."""

import re

import numpy as np

from netrel.formats.cim.inventory import Inventory
from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.cim.terminals import Terminals
from netrel.formats.cim.units.choice import Units
from netrel.formats.cim.voltages import point_voltages, voltage_levels
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, any_by, components, first_by

UUID = re.compile(r"[0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){3}-?[0-9a-fA-F]{12}")
_FEEDER_CLASSES = ("Feeder", "Circuit")


class Points:
    """The arrays are by point."""

    def __init__(self, model: Model, terminals: Terminals, inventory: Inventory, units: Units) -> None:
        self._model, self._terminals = model, terminals
        self.count, self.objects = terminals.point_count, terminals.point_objects
        self.busbar = self._equipment_at(inventory["busbar"])
        self.load = self._equipment_at(inventory["load"])
        self.switchgear = self._joined_by(inventory["switch"])  # a number for all that only switches part
        self.zone = self._joined_by(np.concatenate([inventory[role] for role in ("switch", "line", "impedance")]))

        own = first_given(
            *(
                model.linked(f"{of}.ConnectivityNodeContainer", self.objects)
                for of in ("ConnectivityNode", "TopologicalNode")
            )
        )
        containers = model.linked("Equipment.EquipmentContainer", terminals.equipment)
        is_line = np.isin(terminals.equipment, inventory["line"])  # which may be kept with the station at its other end
        around = self._first_at_point(np.where(is_line, NONE, self._stations(containers)))
        self.station = first_given(self._stations(own), around)
        self.kv = point_voltages(model, terminals, inventory, units, self.zone, own)
        also_in = model.linked("Equipment.AdditionalEquipmentContainer", terminals.equipment)
        of_equipment = first_given(self._feeders(containers), self._feeders(also_in))
        self.feeder = first_given(self._feeders(own), self._only_one_at_point(of_equipment))

    def _equipment_at(self, equipment: Ints) -> Ints:
        """One of these at each point, or NONE."""
        return first_by(self._terminals.points(equipment), equipment, self.count)

    def _first_at_point(self, by_terminal: Ints) -> Ints:
        known = by_terminal != NONE
        return first_by(self._terminals.point[known], by_terminal[known], self.count)

    def _only_one_at_point(self, by_terminal: Ints) -> Ints:
        first, point = self._first_at_point(by_terminal), self._terminals.point
        return np.where(any_by(point, (by_terminal != NONE) & (by_terminal != first[point]), self.count), NONE, first)

    def _joined_by(self, equipment: Ints) -> Ints:
        return components(self.count, *(self._terminals.points(equipment, number) for number in (0, 1)))

    def _stations(self, containers: Ints) -> Ints:
        model, levels = self._model, voltage_levels(self._model, containers)
        stations = first_given(
            model.linked("VoltageLevel.Substation", levels), model.linked("Bay.Substation", levels), levels
        )
        return np.where(model.is_a(stations, "Substation", "VoltageLevel", "Bay"), stations, NONE)

    def _feeders(self, containers: Ints) -> Ints:
        return np.where(self._model.is_a(containers, *_FEEDER_CLASSES), containers, NONE)

    def labels(self, points: Ints) -> np.ndarray:
        return first_given(
            self.names(points), self._model.names(self.station[points]), self._model.ids(self.objects[points])
        )

    def names(self, points: Ints) -> np.ndarray:
        """That of its busbar, its own, or that of what stands there. Blank if there is only a UUID."""
        model = self._model
        names = first_given(model.names(self.busbar[points]), model.names(self.objects[points]))
        unnamed = np.flatnonzero(names == "")
        ids = model.ids(self.objects[points[unnamed]])
        readable = np.where([UUID.search(one) is None for one in ids], ids, "").astype(object)
        loads = model.names(self.load[points[unnamed]])
        names[unnamed] = first_given(readable, loads)
        return names
