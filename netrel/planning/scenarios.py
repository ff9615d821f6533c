"""Applying a scenario, with every mistake laid at the scenario's door."""

import re
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from netrel.engine.topology import Topology
from netrel.network.network import Network
from netrel.network.scenario import KEYS, Scenario
from netrel.network.schema import NODE_PREFIX, TABLES
from netrel.network.settings.layers import SettingsLayer
from netrel.network.validation.cells import cell_text, to_text
from netrel.network.validation.spelling import nearest_id
from netrel.planning.side_effects import side_effects
from netrel.problems import InputError, Notice, Problem, some_of
from netrel.spelling import did_you_mean, nearest

_TYPED_DATA = ("failure_rate", "failure_rate_km", "repair_min")


def apply_scenario(network: Network, scenario: Scenario) -> Network:
    """Make a new network with a scenario's changes. Rows are removed, then added, then changed.

    Parameters
    ----------
    network : Network
        The grid as it is.
    scenario : Scenario
        The changes to its tables and settings.

    Returns
    -------
    Network
        Its notices warn of nodes cut off, load dropped and loops closed.

    Raises
    ------
    InputError
        If the outcome is no valid network. Each problem points to the scenario, with its line if it has a file.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> breaker = netrel.Scenario("Breaker", change={"switches": [{"id": "cable A3@A2", "kind": "breaker"}]})
    >>> changed = netrel.apply_scenario(network, breaker)
    >>> [one.switches.set_index("id")["kind"]["cable A3@A2"] for one in (network, changed)]
    ['load_switch', 'breaker']
    """
    edit = _ScenarioEdit(network, scenario)
    tables = edit.tables()
    try:
        changed = network.replace(
            **tables, settings=SettingsLayer(scenario.origin.label, scenario.settings, scenario.origin.text)
        )
    except InputError as error:
        raise InputError(dict.fromkeys([*edit.problems, *map(edit.blamed, error.problems)])) from None
    if edit.problems:
        raise InputError(edit.problems)
    if not scenario.settings and all(getattr(changed, name).equals(getattr(network, name)) for name in tables):
        edit.notices.append(Notice("warning", "It changes nothing."))
    notices = [*edit.notices, *side_effects(network, Topology(network.grid), changed, Topology(changed.grid))]
    return changed.noting(*(replace(notice, text=f"Scenario '{scenario.name}': {notice.text}") for notice in notices))


class _ScenarioEdit:
    """Removes, then adds, then changes. So a scenario can replace a row, and change one that it has added."""

    def __init__(self, network: Network, scenario: Scenario) -> None:
        self._network, self._scenario = network, scenario
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []
        self._frames: dict[str, pd.DataFrame] = {}
        self._origins: dict[tuple[str, str], list[tuple[str, int]]] = {}  # by table and id: action and row number

    def tables(self) -> dict[str, pd.DataFrame]:
        scenario = self._scenario
        for table, ids in scenario.remove.items():
            self._remove(table, [cell_text(one).strip() for one in ids])
        self._remove_what_goes_along()
        for action, apply in (("add", self._add), ("change", self._change)):
            for table, rows in getattr(scenario, action).items():
                if rows:
                    apply(
                        table, [self._known_cells(action, table, number, dict(row)) for number, row in enumerate(rows)]
                    )
        return self._frames

    def _frame(self, table: str) -> pd.DataFrame:
        if table not in self._frames:
            self._frames[table] = getattr(self._network, table)
        return self._frames[table]

    def _known_cells(self, action: str, table: str, number: int, row: dict) -> dict:
        row["id"], known = cell_text(row["id"]).strip(), list(self._frame(table).columns)
        self._origins.setdefault((table, row["id"]), []).append((action, number))
        for column in [column for column in row if column not in known]:
            remedy = f"{did_you_mean(nearest(column, known))}Choose from {', '.join(known)}."
            if column in KEYS:
                remedy = f"If it is the scenario's {column}, move it to the top of the file, above the first heading."
            self._report(f"The table {table} has no column '{column}'.", remedy, action, table, number, column)
            del row[column]
        return row

    def _report(self, message: str, remedy: str, action: str, table: str, number: int, column: str) -> None:
        line = self._scenario.origin.line_of_row(action, table, number, column)
        self.problems.append(Problem(message, remedy, self._scenario.origin.label, line, column))

    def _report_unknown(self, action: str, table: str, number: int, name: str) -> None:
        near = nearest_id(name, to_text(self._network.ids(table)))
        remedy = f"{did_you_mean(near)}Use an id from the network's {table}."
        if near == name:
            remedy = "This scenario removes it. Do one or the other."
        self._report(f"There is no {TABLES[table].singular} '{name}' to {action}.", remedy, action, table, number, "id")

    def _remove(self, table: str, ids: list[str]) -> None:
        frame = self._frame(table)
        found = frame["id"].isin(ids)
        for name in (name for name in ids if name not in set(frame["id"][found])):
            self._report_unknown("remove", table, 0, name)
        self._frames[table] = frame[~found].reset_index(drop=True)

    def _remove_what_goes_along(self) -> None:
        """A branch takes its switches and common causes with it. A node takes nothing, so no load goes unnoticed."""
        scenario = self._scenario

        def gone(table: str) -> set[str]:
            added = {cell_text(row["id"]).strip() for row in scenario.add.get(table, ())}
            return {cell_text(one).strip() for one in scenario.remove.get(table, ())} - added

        branches, nodes = gone("branches"), {NODE_PREFIX + node for node in gone("nodes")}
        for table, columns, ids in (
            ("switches", ["branch"], branches),
            ("common_causes", ["first", "second"], branches | nodes),
        ):
            if ids and (along := self._frame(table)[columns].isin(ids).any(axis=1)).any():
                names = self._frame(table)["id"][along].tolist()
                self.notices.append(
                    Notice("note", f"What it removes takes these {table.replace('_', ' ')} along: {some_of(names)}.")
                )
                self._remove(table, names)

    def _add(self, table: str, rows: list[dict]) -> None:
        frame = self._frame(table)
        taken, fresh = set(frame["id"][frame["id"].isin([row["id"] for row in rows])]), []
        for number, row in enumerate(rows):
            if row["id"] in taken:
                message = f"There is a {TABLES[table].singular} '{row['id']}' already."
                self._report(message, f"Choose another id, or write [[change.{table}]].", "add", table, number, "id")
            else:
                taken.add(row["id"])
                fresh.append(row)
        self._frames[table] = frame.reindex(range(len(frame) + len(fresh)))
        self._set_cells(table, list(enumerate(fresh, start=len(frame))))

    def _change(self, table: str, rows: list[dict]) -> None:
        frame = self._frame(table)
        positions = pd.Index(frame["id"]).get_indexer([row["id"] for row in rows]).tolist()
        given: dict[tuple[str, str], object] = {}
        for number, (position, row) in enumerate(zip(positions, rows, strict=True)):
            if position < 0:
                self._report_unknown("change", table, number, row["id"])
            for column, cell in row.items():
                if cell_text(given.setdefault((row["id"], column), cell)) != cell_text(cell):
                    message = f"An earlier change gives {TABLES[table].singular} '{row['id']}' another {column}."
                    self._report(message, "Check the id, or keep one of the two.", "change", table, number, column)
        changes = [(position, row) for position, row in zip(positions, rows, strict=True) if position >= 0]
        self._set_cells(table, changes)
        self.notices += self._overruled_types(table, changes)

    def _set_cells(self, table: str, rows: list[tuple[int, dict]]) -> None:
        frame = self._frames[table]
        for column in dict.fromkeys(column for _, row in rows for column in row):
            cells = frame[column].to_numpy(dtype=object, copy=True)
            for position, row in rows:
                cells[position] = row.get(column, cells[position])
            frame[column] = pd.Series(cells, dtype=object)

    def _overruled_types(self, table: str, changes: list[tuple[int, dict]]) -> Iterator[Notice]:
        frame = self._frames[table]
        typed = [column for column in _TYPED_DATA if column in frame]
        overruled = [
            row["id"]
            for position, row in changes
            if row.get("type")
            and any(column not in row and cell_text(frame[column].iloc[position]) for column in typed)
        ]
        if overruled:
            text = f"The failure data typed in the network win over the new type of {some_of(overruled)}."
            yield Notice("warning", f'{text} To clear one, write for example failure_rate_km = "".')

    def blamed(self, problem: Problem) -> Problem:
        """The base network was valid, so the scenario is at fault, also where it did not touch the row."""
        scenario, table = self._scenario, problem.file or ""
        if problem.file == scenario.origin.label:
            return problem
        infeed_file, _ = self._network.place("infeed", 0)
        if problem.column == "id" and table in ("infeed", infeed_file):
            return self._shared_supply_area(problem)
        # A table that the scenario left alone is known by its file, and its rows by their numbers there.
        if table not in self._frames or not 0 <= (problem.row or 0) - 2 < len(self._frames[table]):
            place = ", ".join(str(part) for part in (problem.file, problem.row and f"row {problem.row}") if part)
            return Problem(
                f"With this scenario, in {place}: {problem.message}",
                problem.remedy,
                scenario.origin.label,
                None,
                problem.column,
            )
        name = self._frames[table]["id"].iloc[(problem.row or 0) - 2]
        if (table, name) not in self._origins:
            message = f"With this scenario, for {TABLES[table].singular} '{name}': {problem.message}"
            return Problem(
                message,
                f"Change or remove that {TABLES[table].singular} too.",
                scenario.origin.label,
                None,
                problem.column,
            )
        action, number = self._origins[table, name][-1]
        return replace(
            problem, file=scenario.origin.label, row=scenario.origin.line_of_row(action, table, number, problem.column)
        )

    def _shared_supply_area(self, problem: Problem) -> Problem:
        """A scenario's ids are checked as it is applied, so this is all that can be wrong with an infeed's."""
        message = "With this scenario: " + re.sub(r" \(row \d+\)", "", problem.message, count=1)
        remedy = "Open a switch between the two as well, or remove one of the infeeds."
        suspects = list(self._rows_that_may_join_areas())
        line, column = suspects[0] if len(suspects) == 1 else (None, None)
        return Problem(message, remedy, self._scenario.origin.label, line, column)

    def _rows_that_may_join_areas(self) -> Iterator[tuple[int | None, str]]:
        """Line and key of each infeed that is placed, and of each switch or branch that is set between two areas."""
        network, grid = self._network, self._network.grid
        area = Topology(grid).supply_area[: grid.node_count]
        area_of = dict(zip(network.ids("nodes"), area.tolist(), strict=True))
        is_between = area[grid.branch_from] != area[grid.branch_to]
        open_points = set(network.ids("switches")[grid.switch_open & is_between[grid.switch_branch]])
        for (table, name), origins in self._origins.items():
            for action, number in origins:
                row = getattr(self._scenario, action)[table][number]
                ends = {area_of.get(cell_text(row.get(end)).strip()) for end in ("from", "to")}
                if table == "infeed" and "node" in row:
                    column = "node"
                elif table == "switches" and "open" in row and name in open_points:
                    column = "open"
                elif table == "branches" and len(ends) > 1:
                    column = "to" if "to" in row else "from"
                else:
                    continue
                yield self._scenario.origin.line_of_row(action, table, number, column), column
