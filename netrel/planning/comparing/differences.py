"""The rows in which an option's network differs from the base.

They come from the two networks and not from the scenario's own rows. So a moved open point shows both its switches, and
a cell that is set to the value it had does not show.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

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
        before, after = _keyed(base, table), _keyed(changed, table)
        removed, added = before[~before.index.isin(after.index)], after[~after.index.isin(before.index)]
        if table == "switches":
            # Neither those that go along with a branch nor the default ones are the planner's doing.
            removed = removed[removed["branch"].isin(changed.ids("branches"))]
            added = added[added["id"].isin(changed.typed_column(table, "id"))]
            is_typed = after["id"].isin(changed.typed_column(table, "id"))
            was_typed = before.index[before["id"].isin(base.typed_column(table, "id"))]
            after = after[is_typed | after.index.isin(was_typed)]
        yield from _located("remove", table, base, [(row, {}) for row in removed.to_dict("records")])
        yield from _located("add", table, changed, [(row, {}) for row in added.to_dict("records")])
        yield from _located("change", table, base, _changed_rows(before, after))


def _keyed(network: Network, table: str) -> pd.DataFrame:
    """A switch is known by its place, as one that takes the place of another changes what is there."""
    if table == "switches":
        return network.every_switch.set_index(["branch", "node"], drop=False)
    return getattr(network, table).set_index("id", drop=False)


def _changed_rows(before: pd.DataFrame, after: pd.DataFrame) -> list[tuple[Row, Row]]:
    after = after[after.index.isin(before.index)].drop(columns="id")
    before = before.reindex(after.index)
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
