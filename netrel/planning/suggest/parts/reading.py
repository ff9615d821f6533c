"""New rows are read in a small network of their own, so the ordinary reader says what their cells mean."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from netrel.network.failure_data.catalogue import component_types
from netrel.network.grid import Grid
from netrel.network.network import Network
from netrel.network.settings.sections import Data
from netrel.planning.suggest.changes import RowData

Cells = Mapping[str, Any]
# Where a part stands is up to the measure.
_PLACE_COLUMNS = ("switch_branch", "switch_node", "branch_from", "branch_to", "element_area")


def as_new(data: Data, type_name: str) -> dict[str, Any]:
    """The cells that make a part of this type new in the year of the study."""
    row = component_types(data).get(type_name)
    return {"installed_year": data.year} if row and row.lifetime and data.year else {}


def read_switches(data: Data, rows: Sequence[Cells]) -> list[RowData]:
    names = [str(number) for number in range(len(rows))]
    branches = pd.DataFrame({"id": names, "from": "a", "to": "b"})
    switches = pd.DataFrame(rows).assign(id=names, branch=names, node="a")
    grid = _grid_of(data, pd.DataFrame({"id": ["a", "b"]}), branches, switches)
    return _rows_of(grid, rows, {"switch_": 0})


def read_cables(data: Data, rows: Sequence[Cells], kv: Sequence[float]) -> list[RowData]:
    if not rows:
        return []
    level, voltages = pd.factorize(np.nan_to_num(kv))
    nodes = [{"id": f"{end}{at}", "kv": one or np.nan} for at, one in enumerate(voltages) for end in "ab"]
    ends = {"from": [f"a{at}" for at in level], "to": [f"b{at}" for at in level]}
    branches = pd.DataFrame(rows).assign(id=[str(number) for number in range(len(rows))], **ends)
    grid = _grid_of(data, pd.DataFrame(nodes), branches, None)
    return _rows_of(grid, rows, {"branch_": 0, "element_": grid.node_count})


def _grid_of(data: Data, nodes: pd.DataFrame, branches: pd.DataFrame, switches: pd.DataFrame | None) -> Grid:
    infeed = pd.DataFrame({"id": ["grid"], "node": nodes["id"][:1]})
    settings = {"data": data.model_dump(exclude_none=True, exclude={"default_switch"})}
    return Network(nodes, branches, infeed, switches, settings=settings).grid


def _rows_of(grid: Grid, rows: Sequence[Cells], first_row: dict[str, int]) -> list[RowData]:
    columns = {
        name: getattr(grid, name)[first:].tolist()
        for prefix, first in first_row.items()
        for name in (field.name for field in fields(grid))
        if name.startswith(prefix) and name not in _PLACE_COLUMNS
    }
    values = zip(*columns.values(), strict=True)
    return [RowData(cells, dict(zip(columns, one, strict=True))) for cells, one in zip(rows, values, strict=True)]


def most_usual(columns: Mapping[str, pd.Series]) -> dict[str, Any]:
    """The filled cells of the row that occurs most."""
    lists = (np.nan_to_num(one, nan=-1) if one.dtype.kind == "f" else one.to_numpy() for one in columns.values())
    counts = Counter(zip(*(cells.tolist() for cells in lists), strict=True))
    usual = max(sorted(counts), key=counts.__getitem__)
    return {name: value for name, value in zip(columns, usual, strict=True) if value not in ("", -1)}


def listed(cells: Cells) -> str:
    """The failure data, for a note."""
    shown = (name if value is True else f"{name} {value}" for name, value in cells.items() if name != "kind")
    return ", ".join(shown) or "never failing"
