"""Variants of a grid, each given by the few cells in which it differs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from netrel.engine.topology import Topology
from netrel.graph.array_types import Ints
from netrel.network.grid import Grid

# The columns of `Grid` that point to a row of another table.
POSITION_COLUMNS = {
    "branch_from": "node",
    "branch_to": "node",
    "switch_node": "node",
    "switch_branch": "branch",
    "infeed_nodes": "node",
}


@dataclass(frozen=True)
class Edit:
    """New values in one column of `Grid`, such as `switch_open` or `branch_rating_kva`.

    It cannot move a part, or change a voltage or a common cause.
    """

    column: str
    variant: Ints
    row: Ints
    value: NDArray[Any] | float

    def __post_init__(self) -> None:
        if self.column in (*POSITION_COLUMNS, "node_kv", "branch_ids") or self.table in ("common", "area"):
            raise ValueError(f"{self.column} cannot be edited in a variant.")

    @property
    def table(self) -> str:
        """node, branch, element, switch or infeed."""
        return self.column.partition("_")[0]

    @property
    def values(self) -> NDArray[Any]:
        return np.broadcast_to(self.value, len(self.row))

    @property
    def only_switches_off(self) -> bool:
        is_off = {"switch_open": True, "switch_locked": True, "infeed_in_service": False}
        return self.column in is_off and bool((self.values == is_off[self.column]).all())

    def sections(self, topology: Topology) -> list[Ints]:
        """The section of each row, or for switches those on both sides."""
        grid, sections = topology.grid, topology.sections
        if self.table == "switch":
            return [sections.node_side[self.row], sections.branch_side[self.row]]
        element = grid.infeed_nodes[self.row] if self.table == "infeed" else self.row
        return [sections.of_element[element + (grid.node_count if self.table == "branch" else 0)]]


@dataclass(frozen=True)
class NewRows:
    """Branches or switches that variants add, with a value in each of that table's columns of `Grid`.

    A switch on a new branch points to it as if all new branches were added to the grid, in this order.
    """

    variant: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Variants:
    count: int
    edits: list[Edit]
    new_branches: NewRows = field(default_factory=NewRows)
    new_switches: NewRows = field(default_factory=NewRows)


def edited(grid: Grid, only: Variants) -> Grid:
    """The whole grid as in a single variant."""
    columns = {edit.column: getattr(grid, edit.column).copy() for edit in only.edits}
    for edit in only.edits:
        columns[edit.column][edit.row] = edit.value
    return with_rows(replace(grid, **columns), {**only.new_branches.columns, **only.new_switches.columns})


def with_rows(grid: Grid, columns: Mapping[str, NDArray[Any]]) -> Grid:
    """New rows come last, so all others keep their positions."""

    def longer(old: Any, values: NDArray[Any]) -> Any:
        if isinstance(old, pa.Array):
            return pa.concat_arrays([old, pa.array(values).cast(old.type)])
        return np.append(old, values)

    return replace(grid, **{name: longer(getattr(grid, name), values) for name, values in columns.items()})
