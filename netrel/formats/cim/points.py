"""What is known of each point: its station, its voltage, its feeder and its name."""

import re

import numpy as np
import pandas as pd

from netrel.formats.cim.inventory import Inventory
from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.cim.terminals import Terminals
from netrel.formats.cim.units import Units
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, any_by, components, look_up

_UUID = re.compile(r"[0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){3}-?[0-9a-fA-F]{12}")
_FEEDER_CLASSES = ("Feeder", "Circuit")


class Points:
    """The arrays are by point."""

    def __init__(self, model: Model, terminals: Terminals, inventory: Inventory, units: Units) -> None:
        self._model, self._terminals, self._inventory = model, terminals, inventory
        self.count, self.objects = terminals.point_count, terminals.point_objects
        self.busbar = self._equipment_at(inventory["busbar"])
        self.place = self._joined_by(inventory["switch"])  # what only switches lie between
        self.zone = self._joined_by(np.concatenate([inventory[role] for role in ("switch", "line", "impedance")]))

        own = first_given(
            *(
                model.linked(f"{of}.ConnectivityNodeContainer", self.objects)
                for of in ("ConnectivityNode", "TopologicalNode")
            )
        )
        self._equipment_container = model.linked("Equipment.EquipmentContainer", terminals.equipment)
        is_line = np.isin(terminals.equipment, inventory["line"])  # which may be kept with the station at its other end
        around = self._first_at_point(np.where(is_line, NONE, self._stations(self._equipment_container)))
        self.station = first_given(self._stations(own), around)
        self.kv = self._voltages(own, units)
        also_in = model.linked("Equipment.AdditionalEquipmentContainer", terminals.equipment)
        of_equipment = first_given(self._feeders(self._equipment_container), self._feeders(also_in))
        self.feeder = first_given(self._feeders(own), self._only_one_at_point(of_equipment))

    def _equipment_at(self, equipment: Ints) -> Ints:
        """One of these at each point, or NONE."""
        at_point = np.full(self.count, NONE)
        at_point[self._terminals.points(equipment)[::-1]] = equipment[::-1]
        return at_point

    def _first_at_point(self, by_terminal: Ints) -> Ints:
        at_point, known = np.full(self.count, NONE), by_terminal != NONE
        at_point[self._terminals.point[known][::-1]] = by_terminal[known][::-1]
        return at_point

    def _only_one_at_point(self, by_terminal: Ints) -> Ints:
        first, point = self._first_at_point(by_terminal), self._terminals.point
        return np.where(any_by(point, (by_terminal != NONE) & (by_terminal != first[point]), self.count), NONE, first)

    def _joined_by(self, equipment: Ints) -> Ints:
        return components(self.count, *(self._terminals.points(equipment, number) for number in (0, 1)))

    def _levels(self, containers: Ints) -> Ints:
        return first_given(self._model.linked("Bay.VoltageLevel", containers), containers)

    def _stations(self, containers: Ints) -> Ints:
        model, levels = self._model, self._levels(containers)
        stations = first_given(
            model.linked("VoltageLevel.Substation", levels), model.linked("Bay.Substation", levels), levels
        )
        return np.where(model.is_a(stations, "Substation", "VoltageLevel", "Bay"), stations, NONE)

    def _feeders(self, containers: Ints) -> Ints:
        return np.where(self._model.is_a(containers, *_FEEDER_CLASSES), containers, NONE)

    def _voltages(self, containers: Ints, units: Units) -> Floats:
        """Whatever names a base voltage has a say, and all that no transformer parts gets the one named most."""
        model, terminals = self._model, self._terminals
        ends, end_terminals = model.links("TransformerEnd.Terminal")
        is_transformer = np.isin(terminals.equipment, self._inventory["transformer"])
        of_equipment = first_given(
            model.linked("ConductingEquipment.BaseVoltage", terminals.equipment),
            model.linked("VoltageLevel.BaseVoltage", self._levels(self._equipment_container)),
        )
        of_point = first_given(
            model.linked("VoltageLevel.BaseVoltage", self._levels(containers)),
            model.linked("TopologicalNode.BaseVoltage", self.objects),
        )
        end_points = look_up(terminals.point, terminals.rows_of_terminals(end_terminals))
        point = np.concatenate([terminals.point[~is_transformer], np.arange(self.count), end_points])
        base = np.concatenate(
            [of_equipment[~is_transformer], of_point, model.linked("TransformerEnd.BaseVoltage", ends)]
        )
        bases, name = model.of_class("BaseVoltage"), "BaseVoltage.nominalVoltage"
        if not len(bases):  # they are in the boundary file, which is missing
            bases, name = ends, "PowerTransformerEnd.ratedU"
            point, base = end_points, ends
        lines = self._inventory["line"]
        r, x = (model.numbers(f"ACLineSegment.{one}", lines) for one in "rx")
        x_over_r = float(np.median(x[r > 0] / r[r > 0])) if (r > 0).any() else np.nan
        kv_of = np.full(model.count, np.nan)
        kv_of[bases] = units.kv(model.numbers(name, bases), model.file_of(name, bases), x_over_r)
        votes = pd.DataFrame({"zone": look_up(self.zone, point), "kv": look_up(kv_of, base, np.nan).round(9)})
        most = votes[(votes["zone"] != NONE) & (votes["kv"] > 0)].value_counts().reset_index().drop_duplicates("zone")
        kv = np.full(self.count, np.nan)
        kv[most["zone"]] = most["kv"]
        return kv[self.zone]

    def names(self, points: Ints) -> np.ndarray:
        """That of its busbar, its own, or that of what stands there. Blank if there is only a UUID."""
        model = self._model
        names = first_given(model.names(self.busbar[points]), model.names(self.objects[points]))
        unnamed = np.flatnonzero(names == "")
        ids = model.ids(self.objects[points[unnamed]])
        readable = np.where([_UUID.search(one) is None for one in ids], ids, "").astype(object)
        loads = model.names(self._equipment_at(self._inventory["load"])[points[unnamed]])
        names[unnamed] = first_given(readable, loads, model.names(self.station[points[unnamed]]))
        return names
