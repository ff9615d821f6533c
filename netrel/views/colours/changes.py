"""The components in which two networks differ."""

from typing import NamedTuple

from netrel.graph.array_types import Flags
from netrel.graph.arrays import NONE
from netrel.network.differences import rows_in, unchanged_rows
from netrel.network.network import Network
from netrel.network.schema import TABLES


class ChangedComponents(NamedTuple):
    """By row of the changed network. What was removed marks the node or branch that it was on."""

    nodes: Flags
    branches: Flags
    switches: Flags


def only_settings_differ(base: Network, changed: Network) -> bool:
    return base.settings.model_dump() != changed.settings.model_dump() and all(
        base.table(table).length == changed.table(table).length and unchanged_rows(base, changed, table).all()
        for table in TABLES
    )


def changed_components(base: Network, changed: Network) -> ChangedComponents:
    marks = {table: ~unchanged_rows(base, changed, table) for table in ChangedComponents._fields}
    nodes: list[str] = []
    for table in ("loads", "generators", "infeed"):
        nodes += changed.table(table)["node"].filter(~unchanged_rows(base, changed, table)).to_pylist()
    for table in ("branches", "switches", "loads", "generators", "infeed"):
        if (is_gone := rows_in(changed, base, table) == NONE).any():
            for column in ("from", "to") if table == "branches" else ("node",):
                nodes += base.table(table)[column].filter(is_gone).to_pylist()
    marks["nodes"] |= changed.table("nodes").is_in("id", *nodes)
    return ChangedComponents(**marks)
