"""The nominal voltage of each point. All that no transformer parts is a zone, and has one."""

import numpy as np
import pandas as pd

from netrel.formats.cim.inventory import Inventory
from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.cim.terminals import Terminals
from netrel.formats.cim.units.choice import Units
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import NONE, look_up
from netrel.problems import Harm

_SAME_LEVEL = 1.2  # as 380 and 420 kV are


def point_voltages(
    model: Model, terminals: Terminals, inventory: Inventory, units: Units, zone: Ints, containers: Ints
) -> Floats:
    """In kV: the base voltage that is named most in its zone, or else the rated voltage of a winding there."""
    lines = inventory["line"]
    r, x = (model.numbers(f"ACLineSegment.{one}", lines) for one in "rx")
    x_over_r = float(np.median(x[r > 0] / r[r > 0])) if (r > 0).any() else np.nan

    def in_kv(name: str, objects: Ints) -> Floats:
        kv_of = np.full(model.count, np.nan)
        kv_of[objects] = units.voltages_in_kv(model.numbers(name, objects), model.file_of(name, objects), x_over_r)
        return kv_of.round(9)

    def labels(points: np.ndarray) -> np.ndarray:
        return model.labels(terminals.point_objects[points])

    ends, end_terminals = model.links("TransformerEnd.Terminal")
    end_points = look_up(terminals.point, terminals.rows_of_terminals(end_terminals))
    point, base = _base_voltages(model, terminals, inventory, containers)
    point, base = np.append(point, end_points), np.append(base, model.linked("TransformerEnd.BaseVoltage", ends))
    named_kv = look_up(in_kv("BaseVoltage.nominalVoltage", model.of_class("BaseVoltage")), base, np.nan)
    kv = _most_named(zone, point, named_kv)
    taken_kv = look_up(kv, point, np.nan)
    outvoted = point[(named_kv > 0) & ((named_kv > _SAME_LEVEL * taken_kv) | (taken_kv > _SAME_LEVEL * named_kv))]
    text = "Base voltages differ with no transformer between them, so the commonest is taken also at {}."
    model.log.warn_each(text, labels(outvoted))

    if (unknown := np.isnan(kv)).any():
        kv = first_given(kv, _most_named(zone, end_points, in_kv("PowerTransformerEnd.ratedU", ends)[ends]))
        text = "Nodes without a base voltage take the rated voltage of a transformer: {}. Is the boundary file missing?"
        model.log.warn_each(text, labels(unknown & ~np.isnan(kv)))
        text = "Nodes without a voltage are taken as MV, with its failure data: {}. Is the boundary file missing?"
        model.log.warn_each(text, labels(np.isnan(kv) & (np.bincount(zone)[zone] > 1)), Harm.LARGE)
    return kv


def voltage_levels(model: Model, containers: Ints) -> Ints:
    return first_given(model.linked("Bay.VoltageLevel", containers), containers)


def _base_voltages(model: Model, terminals: Terminals, inventory: Inventory, containers: Ints) -> tuple[Ints, Ints]:
    """Each point, with a base voltage that it or some equipment there names."""
    has_one_voltage = ~np.isin(terminals.equipment, inventory["transformer"])
    equipment = terminals.equipment[has_one_voltage]
    of_equipment = first_given(
        model.linked("ConductingEquipment.BaseVoltage", equipment),
        model.linked(
            "VoltageLevel.BaseVoltage", voltage_levels(model, model.linked("Equipment.EquipmentContainer", equipment))
        ),
    )
    of_point = first_given(
        model.linked("VoltageLevel.BaseVoltage", voltage_levels(model, containers)),
        model.linked("TopologicalNode.BaseVoltage", terminals.point_objects),
    )
    return np.append(terminals.point[has_one_voltage], np.arange(terminals.point_count)), np.append(
        of_equipment, of_point
    )


def _most_named(zone: Ints, point: Ints, kv: Floats) -> Floats:
    """By point."""
    votes = pd.DataFrame({"zone": look_up(zone, point), "kv": kv})[(point != NONE) & (kv > 0)]
    most = votes.value_counts().reset_index().drop_duplicates("zone")
    of_zone = np.full(len(zone), np.nan)
    of_zone[most["zone"].to_numpy(dtype=np.int64)] = most["kv"]
    return of_zone[zone]
