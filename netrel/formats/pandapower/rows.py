"""The rows of a pandapower network as plain values, and what there is to say about them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from netrel.formats.importing.imported import unique_ids
from netrel.problems import Notice, Problem, some_of

# Columns that a user may add to pandapower's tables, and that mean what they do in netrel's.
_OWN_COLUMNS = (
    *("failure_rate", "failure_rate_km", "repair_min", "joints", "joint_type", "refusal", "remote_control"),
    *("remote_signal", "maintenance_rate", "maintenance_min", "maintenance_abort_min", "area", "feeder"),
    *("customers", "sector", "peak_kw"),
)


@dataclass
class SourceNet:
    label: str
    tables: dict[str, list["Row"]] = field(default_factory=lambda: defaultdict(list))
    frequency_hz: float = 50
    problems: list[Problem] = field(default_factory=list)
    used_columns: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # of netrel's own
    read_columns: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    _said: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))

    def add_table(self, name: str, rows: Iterator[tuple[Any, dict[str, Any]]]) -> None:
        self.tables[name] = [Row(self, name, _as_index(index), cells) for index, cells in rows]

    def note(self, text: str, name: str = "") -> None:
        """One notice for each text, with the names at `{}`."""
        self._said["note", text].append(name)

    def warn(self, text: str, name: str = "") -> None:
        self._said["warning", text].append(name)

    def notices(self) -> list[Notice]:
        return [
            Notice("warning" if level == "warning" else "note", text.replace("{}", some_of(names, 3)))
            for (level, text), names in self._said.items()
        ]


@dataclass(eq=False)
class Row:
    source: SourceNet
    table: str
    index: int | str
    cells: dict[str, Any]

    @property
    def label(self) -> str:
        return f"{self.table} {self.index}"

    def get(self, column: str) -> Any:
        """None where the cell is blank or absent."""
        self.source.read_columns[self.table].add(column)
        value = self.cells.get(column)
        return (
            None
            if (isinstance(value, float) and math.isnan(value)) or (isinstance(value, str) and not value)
            else value
        )

    def text(self, column: str) -> str:
        value = self.get(column)
        return value.strip() if isinstance(value, str) else ""

    def number(self, column: str, default: float | None = math.nan) -> float:
        """A default of None makes the cell required."""
        value = self.get(column)
        if value is None and default is not None:
            return default
        try:
            if math.isfinite(number := float(value)) or default is not None:
                return number
        except (TypeError, ValueError, OverflowError):
            pass
        self.reject(column, "is missing" if value is None else "is not a number")
        return math.nan

    def flag(self, column: str, default: bool) -> bool:
        value = self.get(column)
        if value is not None and value not in (True, False):
            self.reject(column, "is neither true nor false")
        return default if value is None else bool(value)

    def reference(self, column: str) -> int | str:
        return _as_index(self.get(column))

    def own_cells(self, wanted: list[str]) -> dict[str, Any]:
        names = [name for name in _OWN_COLUMNS if name in wanted and self.get(name) is not None]
        self.source.used_columns[self.table].update(names)
        return {
            name: self.cells[name] if isinstance(self.cells[name], int | float) else str(self.cells[name])
            for name in names
        }

    def reject(self, column: str, complaint: str) -> None:
        problem = Problem(
            f"In {self.label}, {column} {complaint}.", "Mend it in pandapower.", self.source.label, column=column
        )
        self.source.problems.append(problem)


def ids_of(rows: list[Row]) -> dict[Row, str]:
    names = (row.get("name") if isinstance(row.get("name"), str | int | float) else None for row in rows)
    return dict(zip(rows, unique_ids(names, (row.label for row in rows)), strict=True))


def _as_index(value: Any) -> int | str:
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        return int(value)
    text = str(value)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 20 else text
