"""What measures change. The grids that are weighed and the scenario that is written both follow from this."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netrel.engine.edits.edits import Edit, NewRows, Variants, edited
from netrel.network.free_ids import claim_id, end_id
from netrel.network.grid import Grid
from netrel.network.network import Network

ScenarioRows = dict[str, dict[str, list[dict[str, Any]]]]  # by action and table


@dataclass(frozen=True)
class RowData:
    """Cells of a table's row, and the values that reading them gives to the columns of a `Grid`."""

    cells: Mapping[str, Any]
    columns: Mapping[str, Any]

    def __or__(self, other: "RowData") -> "RowData":
        return RowData({**self.cells, **other.cells}, {**self.columns, **other.columns})


OPEN = RowData({"open": True}, {"switch_open": True})
CLOSED = RowData({"open": False}, {"switch_open": False})
REMOTE_CONTROL = RowData({"remote_control": True}, {"switch_remote_control": True})
REMOTE_SIGNAL = RowData({"remote_signal": True}, {"node_signalling_stations": 1.0})


class Row(NamedTuple):
    """One that the network has."""

    table: str
    position: int


class NewBranch(NamedTuple):
    from_node: int
    to_node: int


class NewSwitch(NamedTuple):
    branch: int | NewBranch
    node: int
    table: str = "switches"  # so that it never equals a new branch


Part = Row | NewBranch | NewSwitch
Changes = dict[Part, RowData]


def merged(all_changes: Iterable[Changes]) -> Changes:
    """A later change to the same cell wins."""
    found: Changes = {}
    for changes in all_changes:
        for part, data in changes.items():
            found[part] = found[part] | data if part in found else data
    return found


def as_variants(grid: Grid, all_changes: Sequence[Changes]) -> Variants:
    cells: dict[str, list[tuple[int, int, Any]]] = defaultdict(list)
    branches: list[tuple[int, Mapping[str, Any], NewBranch]] = []
    switches: list[tuple[int, Mapping[str, Any], tuple[int, int]]] = []
    for variant, changes in enumerate(all_changes):
        position: dict[int | NewBranch, int] = {}
        for part, data in changes.items():
            if isinstance(part, Row):
                for name, value in data.columns.items():
                    is_element = part.table == "branches" and name.startswith("element_")
                    cells[name].append((variant, part.position + (grid.node_count if is_element else 0), value))
            elif isinstance(part, NewBranch):
                position[part] = len(grid.branch_from) + len(branches)
                branches.append((variant, data.columns, part))
            else:
                branch = position[part.branch] if isinstance(part.branch, NewBranch) else part.branch
                switches.append((variant, data.columns, (branch, part.node)))
    edits = [Edit(name, *map(np.array, zip(*rows, strict=True))) for name, rows in cells.items()]
    new = _new_rows(branches, ("branch_from", "branch_to")), _new_rows(switches, ("switch_branch", "switch_node"))
    return Variants(len(all_changes), edits, *new)


def _new_rows(rows: Sequence[tuple[int, Mapping[str, Any], tuple[int, int]]], place: tuple[str, str]) -> NewRows:
    if not rows:
        return NewRows()
    variant, data, places = zip(*rows, strict=True)
    columns = {name: np.array([one[name] for one in data]) for name in data[0]}
    return NewRows(np.array(variant), columns | dict(zip(place, np.array(places).T, strict=True)))


def changed_grid(grid: Grid, changes: Changes) -> Grid:
    """Skips the checks that a network goes through."""
    return edited(grid, as_variants(grid, [changes]))


def part_ids(network: Network, changes: Changes) -> dict[Part, str]:
    """New rows get ids that the network does not have yet."""
    ids = {table: network.ids(table).tolist() for table in ("nodes", "branches", "switches", "common_causes")}
    nodes, taken = ids["nodes"], {table: set(ids[table]) for table in ("branches", "switches")}
    found: dict[Part, str] = {}
    for part in changes:
        if isinstance(part, Row):
            found[part] = ids[part.table][part.position]
        elif isinstance(part, NewBranch):
            found[part] = claim_id(f"tie {nodes[part.from_node]} - {nodes[part.to_node]}", taken["branches"])
        else:
            branch = found[part.branch] if isinstance(part.branch, NewBranch) else ids["branches"][part.branch]
            found[part] = claim_id(end_id(branch, nodes[part.node]), taken["switches"])
    return found


def scenario_rows(network: Network, changes: Changes) -> ScenarioRows:
    nodes, branches, ids = network.ids("nodes").array, network.ids("branches").array, part_ids(network, changes)
    rows: ScenarioRows = {"add": {}, "change": {}}
    for part, data in changes.items():
        if isinstance(part, Row):
            action, table, place = "change", part.table, {}
        elif isinstance(part, NewBranch):
            action, table, place = "add", "branches", {"from": nodes[part.from_node], "to": nodes[part.to_node]}
        else:
            branch = ids[part.branch] if isinstance(part.branch, NewBranch) else branches[part.branch]
            action, table, place = "add", "switches", {"branch": branch, "node": nodes[part.node]}
        rows[action].setdefault(table, []).append({"id": ids[part], **place, **data.cells})
    return rows
