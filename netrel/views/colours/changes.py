"""The components in which two networks differ."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from netrel.graph.array_types import Flags
from netrel.network.network import Network
from netrel.network.schema import TABLES


class ChangedComponents(NamedTuple):
    """By row of the changed network. What was removed marks the node or branch that it was on."""

    nodes: Flags
    branches: Flags
    switches: Flags


def only_settings_differ(base: Network, changed: Network) -> bool:
    return base.settings.model_dump() != changed.settings.model_dump() and all(
        getattr(base, table).equals(getattr(changed, table)) for table in TABLES
    )


def changed_components(base: Network, changed: Network) -> ChangedComponents:
    marks: dict[str, set[str]] = {"nodes": set(), "branches": set(), "switches": set()}
    for table in ("nodes", "branches", "switches", "loads", "generators", "infeed"):
        rows = "every_switch" if table == "switches" else table
        before, after = (getattr(network, rows).set_index("id") for network in (base, changed))
        old = before.reindex(index=after.index, columns=after.columns)
        same = ((old == after) | (old.isna() & after.isna())).all(axis=1) & after.index.isin(before.index)
        gone = before[~before.index.isin(after.index)]
        if table in marks:
            marks[table] |= set(after.index[~same])
        else:
            marks["nodes"] |= set(after["node"][~same])
        marks["nodes"] |= {node for column in ("node", "from", "to") if column in gone for node in gone[column]}
    return ChangedComponents(*(np.asarray(pd.Index(changed.ids(table)).isin(ids)) for table, ids in marks.items()))
