"""What the readers of all kinds of equipment work from."""

from dataclasses import dataclass

import pandas as pd

from netrel.formats.cim.geography import Geography
from netrel.formats.cim.inventory import Inventory
from netrel.formats.cim.points import Points
from netrel.formats.cim.reading.model import Model
from netrel.formats.cim.terminals import Terminals
from netrel.formats.cim.units.choice import Units
from netrel.formats.importing.options import ImportOptions
from netrel.graph.array_types import Ints


@dataclass(frozen=True)
class Context:
    model: Model
    terminals: Terminals
    inventory: Inventory
    units: Units
    points: Points
    geography: Geography

    @classmethod
    def of(cls, model: Model, options: ImportOptions) -> "Context":
        terminals = Terminals(model)
        inventory, units = Inventory(model, terminals, options.open_out_of_service), Units(model, options.units)
        points = Points(model, terminals, inventory, units)
        return cls(model, terminals, inventory, units, points, Geography(model, terminals, inventory, points))

    def rows_at_a_point(self, equipment: Ints, **columns: object) -> pd.DataFrame:
        """`object` is the number in the model. `id` is not yet unique."""
        where = {"object": equipment, "id": self.model.labels(equipment), "node": self.terminals.points(equipment)}
        return pd.DataFrame(where | columns)

    def rows_between_points(self, equipment: Ints, **columns: object) -> pd.DataFrame:
        where = {"to": self.terminals.points(equipment, 1), "phases": self.terminals.phases(equipment)}
        return self.rows_at_a_point(equipment, **where, **columns).rename(columns={"node": "from"})


def stacked(*frames: pd.DataFrame) -> pd.DataFrame:
    """The rows of all. A flag that some of them lack is false there."""
    filled = [frame for frame in frames if len(frame)] or [frames[0]]
    flags = dict.fromkeys(name for frame in filled for name in frame.select_dtypes(bool))
    return pd.concat(
        [frame.assign(**{name: False for name in flags if name not in frame}) for frame in filled], ignore_index=True
    )
