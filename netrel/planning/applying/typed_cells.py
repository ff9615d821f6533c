"""Writing a few cells into a table whose other cells have been checked, so that those need not be read again."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from netrel.network.table import TEXT_DTYPE
from netrel.network.validation.cells import cell_text, to_flags, to_numbers


def with_cells(column: pd.Series, cells: Mapping[int, Any], keeps_type: bool) -> pd.Series:
    """The cells are by position. If one does not fit the column's type, all stay as given, for the check to report."""
    given = pd.Series(list(cells.values()), dtype=object)
    if keeps_type and (typed := _as_type_of(column, given)) is not None:
        values = column.array.copy()
    else:
        values, typed = column.to_numpy(dtype=object, copy=True), given.to_numpy()
    values[list(cells)] = typed
    return pd.Series(values, dtype=object if values.dtype == object else column.dtype, copy=False)


def with_blank_rows(frame: pd.DataFrame, count: int, flags: list[str]) -> pd.DataFrame:
    """A blank cell is false in the columns `flags`."""
    rows = pd.RangeIndex(len(frame) + count)
    columns = {
        name: column.reindex(rows, fill_value=False) if name in flags else column.reindex(rows)
        for name, column in frame.items()
    }
    return pd.DataFrame(columns, copy=False)


def _as_type_of(column: pd.Series, given: pd.Series) -> Any:
    texts = [cell_text(cell) for cell in given]
    if column.dtype == TEXT_DTYPE:
        return texts
    if column.dtype == np.bool_:
        flags, unreadable = to_flags(given)
        return None if unreadable.any() else flags
    if column.dtype == np.float64:
        numbers = to_numbers(given)[0]  # a message quotes a cell as it was typed
        return numbers if list(map(cell_text, numbers)) == texts else None
    return None
