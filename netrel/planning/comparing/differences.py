"""The rows in which an option's network differs from the base.

They come from the two networks and not from the scenario's own rows. So a moved open point shows both its switches, and
a cell that is set to the value it had does not show.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.schema import NODE_PREFIX, TABLES

Row = dict[str, Any]


@dataclass(frozen=True)
class Difference:
    action: Literal["remove", "add", "change"]
    table: str
    row: Row  # as in the base, unless it is added
    cells: Row  # those that change, with their new values
    nodes: tuple[str, ...]  # its own node first, and then the ends of its branches


def differences(scenario: Scenario, base: Network, changed: Network) -> Iterator[Difference]:
    touched = {*scenario.remove, *scenario.add, *scenario.change, *(["switches"] if scenario.move else [])}
    for table in (table for table in TABLES if table in touched):
        (before, typed_before), (after, typed_after) = _rows(base, table), _rows(changed, table)
        source = _keys(before, table).get_indexer(_keys(after, table))
        is_gone = np.ones(len(before), dtype=bool)
        is_gone[source[source >= 0]] = False
        removed = before[is_gone]
        # Default switches, and those that go along with their branch, are not the planner's doing.
        if table == "switches":
            removed = removed[pd.Index(changed.ids("branches")).get_indexer(removed["branch"]) >= 0]
        is_typed = np.arange(len(after)) < typed_after
        added, is_kept = after[is_typed & (source < 0)], (source >= 0) & (is_typed | (source < typed_before))
        yield from _located("remove", table, base, [(row, {}) for row in removed.to_dict("records")])
        yield from _located("add", table, changed, [(row, {}) for row in added.to_dict("records")])
        yield from _located("change", table, base, _changed_rows(before.take(source[is_kept]), after[is_kept]))


def _rows(network: Network, table: str) -> tuple[pd.DataFrame, int]:
    """And how many of them are typed. Default switches follow those."""
    rows = network.every_switch if table == "switches" else getattr(network, table)
    return rows, len(network.typed_column(table, "id"))


def _keys(rows: pd.DataFrame, table: str) -> pd.Index:
    """A switch is known by its place, as one that takes the place of another changes what is there."""
    return pd.Index(rows["branch"] + "\n" + rows["node"] if table == "switches" else rows["id"])


def _changed_rows(before: pd.DataFrame, after: pd.DataFrame) -> list[tuple[Row, Row]]:
    after = after.drop(columns="id").set_axis(before.index)
    old = before[after.columns]
    differs = (old != after).fillna(True) & ~(old.isna() & after.isna())
    rows = differs.any(axis=1)
    return [
        (row, {column: cell for column, cell in new.items() if flags[column]})
        for row, new, flags in zip(*(one[rows].to_dict("records") for one in (before, after, differs)), strict=True)
    ]


def _located(
    action: Literal["remove", "add", "change"], table: str, network: Network, rows: list[tuple[Row, Row]]
) -> Iterator[Difference]:
    named = {"switches": ("branch",), "common_causes": ("first", "second")}.get(table, ())
    is_named = network.ids("branches").isin({row[column] for row, _ in rows for column in named})
    ids, starts, stops = (network.column("branches", column)[is_named] for column in ("id", "from", "to"))
    ends = dict(zip(ids, zip(starts, stops, strict=True), strict=True))
    own = {"nodes": ("id",), "branches": ("from", "to"), "common_causes": ()}.get(table, ("node",))
    for row, cells in rows:
        nodes = [row[column] for column in own]
        for column in named:
            nodes += ends.get(row[column], [row[column].removeprefix(NODE_PREFIX)])
        yield Difference(action, table, row, cells, tuple(nodes))
