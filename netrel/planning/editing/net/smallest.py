"""The smallest scenario that makes one network of another."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netrel.network.free_ids import end_id
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.schema import TABLES
from netrel.network.settings.layers import SettingsLayer, resolve_settings
from netrel.network.settings.sections import Settings, flattened
from netrel.network.validation.findings import Findings
from netrel.planning.applying.table_edit import TableEdit
from netrel.planning.editing.net.cells import Cells, filled, plain
from netrel.planning.editing.net.changes import NetChanges
from netrel.problems import InputError, Problem


def emptied(scenario: Scenario) -> Scenario:
    """With only its name and amounts."""
    return replace(scenario, add={}, change={}, remove={}, settings={}, move={}, _origin=None)


def changes_between(base: Network, changed: Network, named_as: Scenario) -> NetChanges:
    net = NetChanges(base, emptied(named_as))
    net.settings = own_settings(base.settings, changed.settings, named_as.origin.label)
    gone = {table: _not_in(base.ids(table), changed.ids(table)) for table in ("nodes", "branches")}
    # What a removed node or branch takes along needs no row.
    left = TableEdit(base, Scenario(named_as.name, remove=gone)).frames
    for table in TABLES:
        before, after = getattr(base, table), getattr(changed, table)
        before = before[before["id"].isin(left[table]["id"])] if table in left else before
        net.remove[table] = {name: {} for name in gone.get(table) or _not_in(before["id"], after["id"])}
        position = pd.Index(before["id"]).get_indexer(after["id"])
        for row in after[position < 0].to_dict("records"):
            cells = filled({str(column): plain(cell) for column, cell in row.items()})
            net.add[table][cells.pop("id")] = cells
        for name, column, cell in _changed_cells(before.iloc[position[position >= 0]], after[position >= 0]):
            net.change[table].setdefault(name, {})[column] = cell
    _change_default_switches(net, changed)
    return net


def _not_in(ids: pd.Series, others: pd.Series) -> list[str]:
    return ids[pd.Index(others).get_indexer(ids) < 0].tolist()


def _changed_cells(before: pd.DataFrame, after: pd.DataFrame) -> Iterator[tuple[str, str, Any]]:
    before, after = before.reset_index(drop=True), after.reset_index(drop=True)
    for column in before.columns.intersection(after.columns):
        old, new = before[column], after[column]
        if not old.equals(new):
            for row in np.flatnonzero((old.astype(object) != new.astype(object)) & (old.notna() | new.notna())):
                if (cell := plain(new.iloc[row])) != plain(old.iloc[row]):
                    yield after["id"].iloc[row], column, cell


def _change_default_switches(net: NetChanges, changed: Network) -> None:
    """A row that takes the place of a default switch, under its id, is a change to that switch."""
    if not (kind := changed.settings.data.default_switch):
        return
    lines = set(changed.ids("branches")[changed.grid.branch_is_line].tolist()) - net.add["branches"].keys()
    # A switch that moves away leaves its end without a default one until all changes are made.
    if any(cells.keys() & {"branch", "node"} for cells in net.change["switches"].values()):
        return
    for name, cells in list(net.add["switches"].items()):
        if cells["branch"] in lines and name == end_id(cells["branch"], cells["node"]):
            default: Cells = {"branch": cells["branch"], "node": cells["node"], "kind": kind}
            del net.add["switches"][name]
            if own := {column: cell for column, cell in cells.items() if default.get(column) != cell}:
                net.change["switches"][name] = own


def laid_over(base: Settings, *layers: SettingsLayer) -> Settings:
    findings = Findings()
    settings, _ = resolve_settings([SettingsLayer("settings", base.as_dict()), *layers], findings)
    findings.raise_problems()
    return settings


def own_settings(base: Settings, changed: Settings, place: str) -> dict[str, Any]:
    before, after = base.as_dict(), changed.as_dict()
    if base.data.default_switch and not changed.data.default_switch:
        after["data"]["default_switch"] = "none"
    if unset := sorted(dict(flattened(before)).keys() - dict(flattened(after)).keys()):
        message = f"It leaves {', '.join(unset)} without a value, which a scenario file cannot say."
        raise InputError([Problem(message, "Take the setting out of the network, and give it in an option.", place)])
    return _other_values(before, after)


def _other_values(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _other_values(before[key], value) if isinstance(value, Mapping) and key in before else value
        for key, value in after.items()
        if before.get(key) != value
    }
