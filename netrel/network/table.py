"""One table, as a reader delivers it and as a network holds it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from netrel.graph.array_types import Flags, Ints
from netrel.network.schema import Column, TableSchema
from netrel.network.validation.cells import TEXT, Cells, as_flags, positions_in
from netrel.problems import Notice, some_of

TEXT_DTYPE = pd.StringDtype("pyarrow", na_value=np.nan)


@dataclass(frozen=True, eq=False)
class TableSource:
    """Where a table came from. Rows are numbered as Excel shows them."""

    file: str
    rows: Ints | None = None  # None: one after the other, below the header
    header_row: int = 1

    def row(self, position: int) -> int:
        return self.header_row + 1 + int(position) if self.rows is None else int(self.rows[position])

    def without(self, dropped: Flags) -> "TableSource":
        rows = np.arange(len(dropped)) + self.header_row + 1 if self.rows is None else self.rows
        return TableSource(self.file, rows[~dropped], self.header_row)


@dataclass(frozen=True, eq=False)
class RawTable:
    """Headers and cells, not yet checked."""

    source: TableSource
    headers: Sequence[str] = ()
    columns: Sequence[Cells] = ()
    unreadable: bool = False  # the reader has reported why; nothing more is said about this table
    damaged_rows: Sequence[int] = ()  # likewise, for these row numbers
    separator: str = ""  # of a CSV file
    numeric: Sequence[Flags] = ()  # of a sheet, by column: the cells that are not text
    dutch_obstacle: str = ""  # why the Dutch headers of this English table are left unread
    dutch_is_meant: bool = False  # no release left this table's Dutch headers unread, so they hold no mere notes

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, name: str) -> "RawTable":
        headers = [str(header) for header in frame.columns]
        columns = [column.reset_index(drop=True) for _, column in frame.items()]
        if "id" in frame.index.names and "id" not in headers:
            headers, columns = ["id", *headers], [pd.Series(frame.index.get_level_values("id")), *columns]
        return cls(TableSource(name), headers, columns)


@dataclass(frozen=True, eq=False)
class Table:
    """Typed columns: Arrow arrays for text, numpy arrays for numbers and flags."""

    schema: TableSchema
    source: TableSource
    length: int
    values: dict[str, Any]  # only the columns that were given
    unknown_columns: dict[str, pd.Series] = field(default_factory=dict)
    lookalikes: dict[str, str] = field(default_factory=dict)  # absent column -> the header that may be meant for it
    dutch_headers: dict[str, str] = field(default_factory=dict)  # column -> its header, where that is Dutch
    notices: tuple[Notice, ...] = ()
    # What has been reported already, so that no follow-on problem is. Empty in a valid network.
    rejected: dict[str, Flags] = field(default_factory=dict)
    ids_known: bool = True

    def __getitem__(self, name: str) -> Any:
        if name in self.values:
            return self.values[name]
        return _blank(self.schema.columns[self.schema.column_names.index(name)], self.length)

    def filled(self, name: str) -> Flags:
        """Which cells hold text, a number, or true."""
        if name not in self.values:
            return np.zeros(self.length, bool)
        values = self.values[name]
        if isinstance(values, pa.Array):
            return as_flags(pc.not_equal(pc.binary_length(values), 0))
        return values.copy() if values.dtype == bool else ~np.isnan(values)

    def is_in(self, name: str, *words: str) -> Flags:
        return positions_in(self[name], words) >= 0

    def sound(self, *names: str) -> Flags:
        """The rows in which none of these columns was rejected."""
        sound = np.ones(self.length, bool)
        for name in self.rejected.keys() & names:
            sound &= ~self.rejected[name]
        return sound

    def text(self, name: str, position: int) -> str:
        return self[name][int(position)].as_py()

    def label(self, position: int) -> str:
        """`branch 'K1'`."""
        key = self.text(self.schema.key, position)
        return f"{self.schema.singular} '{key}'" if key else f"this {self.schema.singular}"

    def some_ids(self, rows: Flags) -> str:
        """`'K1', 'K2', 'K3' and 10 more`."""
        positions = np.flatnonzero(rows)
        first = self[self.schema.key].take(positions[:3]).to_pylist()
        return some_of(first + [""] * (len(positions) - len(first)), most=3)

    def series(self, name: str) -> pd.Series:
        """A column that shares this table's memory but cannot change it."""
        if name in self.unknown_columns:
            return self.unknown_columns[name].copy()
        values = self[name]
        if isinstance(values, pa.Array):
            return pd.Series(TEXT_DTYPE.__from_arrow__(values), name=name, copy=False)
        view = np.ascontiguousarray(values).view()
        view.flags.writeable = False
        return pd.Series(view, name=name, copy=False)

    @property
    def column_names(self) -> list[str]:
        return [*self.schema.column_names, *self.unknown_columns]

    def frame(self, names: Sequence[str] = ()) -> pd.DataFrame:
        """By default with all columns."""
        return pd.DataFrame({name: self.series(name) for name in names or self.column_names}, copy=True)


def _blank(column: Column, length: int) -> Any:
    """Most columns are absent, so blank numbers and flags share one read-only cell."""
    if column.holds == "text":
        return pa.repeat(pa.scalar("", TEXT), length)
    return np.broadcast_to(np.nan if column.holds == "number" else False, length)
