"""A few rows of a network, found by id and read as plain values, without copying its tables."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
import pandas as pd

from netrel.network.network import Network
from netrel.network.schema import TABLES
from netrel.network.validation.cells import positions_of

Cells = dict[str, Any]  # as a scenario has them: a blank is "", or False for a flag
COLUMNS = {name: {column.name: column for column in table.columns} for name, table in TABLES.items()}


def plain(cell: Any) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if pd.isna(cell):
        return ""
    return cell if isinstance(cell, bool | int | float | str) else str(cell)


def blank(table: str, column: str) -> str | bool:
    return False if column in COLUMNS[table] and COLUMNS[table][column].holds == "flag" else ""


def filled(cells: Cells) -> Cells:
    return {name: cell for name, cell in cells.items() if cell != "" and cell is not False}


def typed_rows(network: Network, table: str, ids: Collection[str], columns: Iterable[str]) -> dict[str, Cells]:
    """Of those that have a row, which a default switch does not."""
    positions = positions_of(network.typed_column(table, "id"), ids)
    rows: dict[str, Cells] = {name: {} for name in positions}
    for column in columns if rows else ():
        cells = network.typed_column(table, column).array.take(list(positions.values()))
        for row, cell in zip(rows.values(), cells.tolist(), strict=True):
            row[column] = plain(cell)
    return rows
