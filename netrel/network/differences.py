"""The rows that two versions of a network have in common. They are matched by id, and include default switches."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.network.table import Table
from netrel.network.validation.cells import as_flags, positions_in


def rows_in(other: Network, network: Network, table: str) -> Ints:
    """By row of `network`: the row of `other` with the same id, or NONE."""
    ids, known = network.table(table)["id"], other.table(table)["id"]
    shared, rows = min(len(ids), len(known)), np.arange(len(ids))
    if ids[:shared].equals(known[:shared]):  # as after most edits
        return np.where(rows < shared, rows, NONE)
    return positions_in(ids, known)


def unchanged_rows(base: Network, changed: Network, table: str) -> Flags:
    """By row of the changed network: the base has it too, with the same typed into each cell."""
    before, after = base.table(table), changed.table(table)
    if before is after:
        return np.ones(after.length, dtype=np.bool_)
    old_rows = rows_in(base, changed, table)
    is_same = old_rows != NONE
    rows = np.flatnonzero(is_same)
    is_in_order = np.array_equal(old_rows[rows], np.arange(len(rows))) and is_same[: len(rows)].all()
    old, new = (slice(len(rows)),) * 2 if is_in_order else (old_rows[rows], rows)
    for name in {*before.values, *after.values}:
        is_same[new] &= _same_cells(_cells(before, name, old), _cells(after, name, new))
    for name, cells in after.unknown_columns.items():
        was = before.unknown_columns.get(name, pd.Series(np.nan, range(before.length)))
        was, now = (pd.Series(one.to_numpy(dtype=object), dtype=object) for one in (was.iloc[old], cells.iloc[new]))
        is_same[new] &= ((was == now) | (was.isna() & now.isna())).to_numpy(dtype=bool, na_value=False)
    return is_same


def _cells(table: Table, name: str, rows: Ints | slice) -> Any:
    column = table[name]
    return column.take(rows) if isinstance(column, pa.Array) and not isinstance(rows, slice) else column[rows]


def _same_cells(old: Any, new: Any) -> Flags:
    if isinstance(old, pa.Array):
        return np.ones(len(old), dtype=np.bool_) if old.equals(new) else as_flags(pc.equal(old, new))
    return (old == new) | (np.isnan(old) & np.isnan(new))
