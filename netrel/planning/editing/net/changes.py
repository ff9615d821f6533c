"""A scenario with one row for each id, in a form that can be changed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import AMOUNTS, Scenario
from netrel.network.schema import TABLES
from netrel.planning.editing.net.cells import COLUMNS, Cells, blank, filled, plain, typed_rows

ACTIONS = ("remove", "add", "change")
ByTable = dict[str, dict[str, Cells]]  # and then by id


class NetChanges:
    """The scenario must be spelt out. A row that is removed has no cells."""

    def __init__(self, base: Network, scenario: Scenario) -> None:
        self.base, self._scenario = base, scenario
        self.settings: dict[str, Any] = deepcopy(dict(scenario.settings))
        self.add, self.change = _by_id(scenario.add), _by_id(scenario.change)
        self.remove = _by_id({table: [{"id": name} for name in ids] for table, ids in scenario.remove.items()})

    def rows(self) -> Iterator[tuple[str, str, str, Cells]]:
        """The action, table, id and cells of each."""
        for action in ACTIONS:
            for table in TABLES:
                yield from ((action, table, name, cells) for name, cells in getattr(self, action)[table].items())

    def scenario(self) -> Scenario:
        def listed(tables: ByTable) -> dict[str, list[Cells]]:
            return {one: [{"id": name, **row} for name, row in tables[one].items()] for one in TABLES if tables[one]}

        remove = {table: list(self.remove[table]) for table in TABLES if self.remove[table]}
        amounts = {name: getattr(self._scenario, name) for name in AMOUNTS}
        return Scenario(self._scenario.name, listed(self.add), listed(self.change), remove, self.settings, **amounts)

    def lay_over(self, later: Scenario) -> None:
        """Its added and changed rows, which must be plain."""
        for table, rows in _by_id(later.add).items():
            self.add[table] |= {name: filled(cells) for name, cells in rows.items()}
        for table, rows in _by_id(later.change).items():
            added, changed = self.add[table], self.change[table]
            added |= {name: filled(added[name] | cells) for name, cells in rows.items() if name in added}
            rows = {name: cells for name, cells in rows.items() if name not in added}
            for name, old in self.without_changes(table, rows).items():
                cells = changed.get(name, {}) | rows[name]
                changed[name] = {column: cell for column, cell in cells.items() if old.get(column) != cell}
                if not changed[name]:
                    del changed[name]

    def without_changes(self, table: str, rows: Mapping[str, Mapping[str, Any]]) -> dict[str, Cells]:
        """What these cells would be if the option did not change them."""
        kept = [name for name in rows if name not in self.remove[table]]
        found = typed_rows(self.base, table, kept, {column for cells in rows.values() for column in cells})
        for name in rows.keys() - found.keys():
            found[name] = {}
            if table == "switches" and (kind := self._default_switch()):
                found[name] = {column: blank(table, column) for column in rows[name]} | {"kind": kind}
        return {name: found[name] for name in rows}

    def _default_switch(self) -> str | None:
        kind = self.settings.get("data", {}).get("default_switch", self.base.settings.data.default_switch)
        return None if kind == "none" else kind


def has_plain_rows(scenario: Scenario) -> bool:
    """They go by id, and each cell is as reading it would leave it."""
    return (
        not any(scenario.move.values())
        and all(isinstance(name, str) for ids in scenario.remove.values() for name in ids)
        and all(
            row.get("id") and all(_is_plain(table, column, cell) for column, cell in row.items())
            for tables in (scenario.add, scenario.change)
            for table, rows in tables.items()
            for row in rows
        )
    )


def _is_plain(table: str, name: str, cell: Any) -> bool:
    if (column := COLUMNS[table].get(name)) is None:
        return False
    if column.holds == "text":
        return isinstance(cell, str) and cell == cell.strip() and (not column.choices or cell in column.choices)
    cell = plain(cell)
    return isinstance(cell, bool) if column.holds == "flag" else cell == "" or type(cell) in (int, float)


def _by_id(tables: Mapping[str, Any]) -> ByTable:
    found: ByTable = defaultdict(dict)
    for table, rows in tables.items():
        for row in rows:
            cells = {column: plain(cell) for column, cell in row.items()}
            found[table].setdefault(cells.pop("id"), {}).update(cells)
    return found
