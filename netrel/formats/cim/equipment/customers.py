"""The customers of each load: as counted in the model, or by their usage points."""

import numpy as np
import pandas as pd

from netrel.formats.cim.context import Context, stacked
from netrel.graph.array_types import Floats, Ints
from netrel.graph.arrays import any_by


def with_customers(cim: Context, loads: pd.DataFrame) -> pd.DataFrame:
    """Usage points on a transformer become a load of 0 kW on its low side, unless the loads there have customers."""
    model, points, objects = cim.model, cim.points, loads["object"].to_numpy()
    typed = model.amounts("EnergyConsumer.customerCount", objects)
    usage_points, equipment = model.links("UsagePoint.Equipments", "Equipment.UsagePoints")
    counted, served = _counted(usage_points, equipment, objects, model.count)
    loads = loads.assign(customers=np.where((counted > 0) & ~(typed > 0), counted, typed))

    is_left = ~np.isin(usage_points, served)
    transformers = np.intersect1d(equipment[is_left], cim.inventory["transformer"])
    one, other = (cim.terminals.points(transformers, number) for number in (0, 1))
    low_side = np.where(points.kv[one] < points.kv[other], one, other)
    has_customers = any_by(points.zone[loads["node"]], loads["customers"].to_numpy() > 0, points.count)
    transformers, low_side = (values[~has_customers[points.zone[low_side]]] for values in (transformers, low_side))
    counted, also_served = _counted(usage_points[is_left], equipment[is_left], transformers, model.count)

    unserved = np.setdiff1d(model.of_class("UsagePoint"), np.append(served, also_served))
    model.log.warn_each(
        "Usage points that are linked to no load are not counted as customers: {}.", model.labels(unserved)
    )
    if not len(transformers):
        return loads
    model.log.note_each("Usage points on a transformer are customers on its low side: {}.", model.labels(transformers))
    added = cim.rows_at_a_point(transformers, p_kw=0.0, customers=counted).assign(node=low_side)
    return stacked(loads, added)


def _counted(usage_points: Ints, equipment: Ints, wanted: Ints, object_count: int) -> tuple[Floats, Ints]:
    """How many each of `wanted` has, and which those are. One that is linked to several counts once."""
    is_wanted = np.isin(equipment, wanted)
    served, first = np.unique(usage_points[is_wanted], return_index=True)
    return np.bincount(equipment[is_wanted][first], minlength=object_count)[wanted].astype(np.float64), served
