"""A network's tables with a scenario's rows removed, added and changed."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from netrel.graph.arrays import NONE
from netrel.network.electrical import columns_given_by
from netrel.network.failure_data.catalogue import ComponentType, component_types
from netrel.network.network import Network
from netrel.network.scenario import KEYS, RowError, Scenario, text_in
from netrel.network.scenario_origin import Entry
from netrel.network.schema import NODE_PREFIX, TABLES
from netrel.network.settings.layers import SettingsLayer, resolve_settings
from netrel.network.settings.sections import Data
from netrel.network.validation.cells import cell_text, positions_of, to_text
from netrel.network.validation.findings import Findings
from netrel.network.validation.spelling import nearest_id
from netrel.planning.applying.switch_ends import End, SwitchEnds, end_in, in_words
from netrel.planning.applying.typed_cells import with_blank_rows, with_cells
from netrel.problems import Notice, Problem, some_of
from netrel.spelling import did_you_mean, folded, nearest

_FAILURE_DATA = (
    "failure_rate",
    "failure_rate_km",
    "repair_min",
    "temporary_rate",
    "temporary_rate_km",
    "spontaneous_rate",
)
_ALIKE = ({"cable", "line"}, {"load_switch", "disconnector"})

Row = dict[str, Any]


class TableEdit:
    """Removes, then adds, then changes. So a scenario can replace a row, and change one that it has added.

    `frames` has the tables that it touches, without the columns that are blank in all rows.
    """

    def __init__(self, network: Network, scenario: Scenario) -> None:
        self.network, self.scenario = network, scenario
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []
        self.frames: dict[str, pd.DataFrame] = {}
        self.entries: dict[tuple[str, str], list[Entry]] = {}  # by table and id: what adds or changes that row
        self._data = _data_settings(network, scenario)
        self._default_kind = self._data.default_switch
        self._emptied_ends: dict[End, tuple[Entry, bool]] = {}  # what removes the switch, and whether it had a row

        for table, rows in scenario.remove.items():
            self._remove(table, {Entry("remove", table, number): row for number, row in enumerate(rows)})
        self._remove_what_goes_along()
        for action, apply in (("add", self._add), ("change", self._change)):
            tables = getattr(scenario, action)
            # Switches come last, as they are found by the ends of branches.
            for table in sorted(tables, key=lambda table: table == "switches"):
                entries = {Entry(action, table, number): row for number, row in enumerate(tables[table])}
                if entries:
                    apply(table, {entry: self._known_cells(entry, row) for entry, row in entries.items()})
        self._check_emptied_ends()

    def _frame(self, table: str) -> pd.DataFrame:
        if table not in self.frames:
            self.frames[table] = self.network.typed_table(table).frame(self._columns_needed(table))
        return self.frames[table]

    def _columns_needed(self, table: str) -> list[str]:
        """Each column costs time, and most are blank. But an unknown one would be taken for a slip for one left out."""
        held = self.network.typed_table(table)
        if held.unknown_columns:
            return held.column_names
        rows = [*self.scenario.add.get(table, ()), *self.scenario.change.get(table, ())]
        needed = {"kind", *self.network.given_columns(table), *(column for row in rows for column in row)}
        return [name for name in held.column_names if name in needed]

    def _switch_ends(self, default_kind: str | None) -> SwitchEnds:
        branches = self.frames.get("branches")
        if branches is None:
            branches = self.network.table("branches").frame(["id", "from", "to", "kind"])
        return SwitchEnds(self.network, branches, self._frame("switches"), default_kind)

    def _known_cells(self, entry: Entry, row: Mapping[str, Any]) -> Row:
        known = self.network.typed_table(entry.table).column_names
        for column in (column for column in row if column not in known):
            remedy = f"{did_you_mean(nearest(column, known))}Choose from {', '.join(known)}."
            remedy = self.scenario.origin.for_stray_column(column, remedy, is_key=column in KEYS)
            self._report(entry, f"The table {entry.table} has no column '{column}'.", remedy, column)
        return {column: cell for column, cell in row.items() if column in known} | {"id": text_in(row, "id")}

    def _report(self, entry: Entry, message: str, remedy: str, column: str) -> None:
        self.problems.append(self.scenario.origin.at_entry(message, remedy, entry, column))

    def _report_unknown(self, entry: Entry, name: str) -> None:
        near = nearest_id(name, to_text(self.network.ids(entry.table)))
        remedy = f"{did_you_mean(near)}Use an id from the network's {entry.table}."
        if near == name:
            remedy = "This scenario removes it. Do one or the other."
        self._report(entry, f"There is no {TABLES[entry.table].singular} '{name}' to {entry.action}.", remedy, "id")

    def _check_kind(self, entry: Entry, name: str) -> None:
        """A row that says transformer and names a cable has the wrong id, or the wrong word."""
        if said := self.scenario.origin.kind_said(entry):
            kinds = self.network.column(entry.table, "kind")[self.network.ids(entry.table) == name]
            for kind in kinds[kinds != ""]:
                if kind != said and not any({kind, said} <= alike for alike in _ALIKE):
                    self._report(entry, f"'{name}' is a {kind}, not a {said}.", "Check the id, and the word.", "what")

    def _remove(self, table: str, rows: dict[Entry, Any]) -> None:
        if table == "switches":
            self._drop(table, list(self._switches_to_remove(rows)))
            return
        ids = {entry: cell_text(row).strip() for entry, row in rows.items()}
        for entry, name in ids.items():
            self._check_kind(entry, name)
        found = self._drop(table, list(ids.values()))
        for entry in (entry for entry, name in ids.items() if name not in found):
            self._report_unknown(entry, ids[entry])

    def _drop(self, table: str, ids: list[str]) -> set[str]:
        frame = self._frame(table)
        found = frame["id"].isin(ids)
        self.frames[table] = frame[~found].reset_index(drop=True)
        return set(frame["id"][found])

    def _switches_to_remove(self, rows: dict[Entry, Any]) -> Iterator[str]:
        network = self.network
        ends = SwitchEnds(network, network.branches, self._frame("switches"), network.settings.data.default_switch)
        typed = ends.switches.set_index("id")
        for entry, row in rows.items():
            try:
                switch = ends.named_in(row if isinstance(row, Mapping) else {"id": row}, "remove")
            except RowError as error:
                self._report(entry, *error.args)
                continue
            self._check_kind(entry, switch["id"])
            has_row = switch["id"] in typed.index
            self._emptied_ends[end_in(typed.loc[switch["id"]] if has_row else switch)] = entry, has_row
            yield switch["id"]

    def _check_emptied_ends(self) -> None:
        """With default switches, no end of a cable can be made solid."""
        if not (self._emptied_ends and self._default_kind):
            return
        ends = self._switch_ends(self._default_kind)
        for end, (entry, had_row) in self._emptied_ends.items():
            if ends.typed_at(end) or not (kind := ends.default_at(end)):
                continue
            if had_row:
                text = f"It removes the switch in {in_words(end)}, but data.default_switch puts a closed {kind} there."
                self.notices.append(Notice("warning", text))
            else:
                message = f"The switch in {in_words(end)} is a default one, which cannot be removed."
                remedy = "Change it instead. For a solid end, list the switches and turn data.default_switch off."
                self._report(entry, message, remedy, "id")

    def _remove_what_goes_along(self) -> None:
        """A branch takes its switches and common causes with it. A node takes nothing, so no load goes unnoticed."""
        scenario = self.scenario

        def gone(table: str) -> set[str]:
            added = {text_in(row, "id") for row in scenario.add.get(table, ())}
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
                self._drop(table, names)

    def _add(self, table: str, rows: dict[Entry, Row]) -> None:
        if table == "switches":
            rows = dict(self._new_switches(rows))
        taken, fresh = set(positions_of(self._frame(table)["id"], [row["id"] for row in rows.values()])), []
        for entry, row in rows.items():
            if row["id"] in taken:
                remedy = f"Choose another id, or {self.scenario.origin.how_to_change(table)}."
                self._report(entry, f"There is a {TABLES[table].singular} '{row['id']}' already.", remedy, "id")
            else:
                taken.add(row["id"])
                fresh.append(row)
                self.entries.setdefault((table, row["id"]), []).append(entry)
        self._append(table, fresh)

    def _new_switches(self, rows: dict[Entry, Row]) -> Iterator[tuple[Entry, Row]]:
        """Each with an id. One that is put where a default switch was simply takes its place."""
        if all(row["id"] for row in rows.values()):
            yield from rows.items()
            return
        ends = self._switch_ends(None)
        for entry, row in rows.items():
            if not row["id"] and (there := ends.typed_at(end_in(row))):
                remedy = f"To make it another kind, {self.scenario.origin.how_to_change('switches')}."
                self._report(entry, f"{in_words(end_in(row))} has switch '{there}' already.", remedy, "node")
            else:
                yield entry, row | {"id": row["id"] or ends.free_id(end_in(row))}

    def _append(self, table: str, rows: list[Row]) -> None:
        frame, flags = self._frame(table), [one.name for one in TABLES[table].columns if one.holds == "flag"]
        self.frames[table] = with_blank_rows(frame, len(rows), flags)
        self._set_cells(table, list(enumerate(rows, start=len(frame))))

    def _change(self, table: str, rows: dict[Entry, Row]) -> None:
        if table == "switches":
            rows = self._switches_to_change(rows)
        found = positions_of(self._frame(table)["id"], [row["id"] for row in rows.values()])
        positions = [found.get(row["id"], NONE) for row in rows.values()]
        given: dict[tuple[str, str], object] = {}
        for position, (entry, row) in zip(positions, rows.items(), strict=True):
            self.entries.setdefault((table, row["id"]), []).append(entry)
            if position < 0:
                self._report_unknown(entry, row["id"])
            self._check_kind(entry, row["id"])
            for column, cell in row.items():
                if cell_text(given.setdefault((row["id"], column), cell)) != cell_text(cell):
                    message = f"An earlier change gives {TABLES[table].singular} '{row['id']}' another {column}."
                    self._report(entry, message, "Check the id, or keep one of the two.", column)
        changes = [(position, row) for position, row in zip(positions, rows.values(), strict=True) if position >= 0]
        if table == "switches":
            self.notices += self._moved_switches(changes)
        self._set_cells(table, changes)
        self.notices += self._overruled_types(table, changes)

    def _switches_to_change(self, rows: dict[Entry, Row]) -> dict[Entry, Row]:
        """Each by its id. A default switch gets a row."""
        ends, by_id, defaults = self._switch_ends(self._default_kind), {}, {}
        for entry, row in rows.items():
            try:
                switch = ends.named_in(row, "change")
            except RowError as error:
                self._report(entry, *error.args)
                continue
            by_id[entry] = row | {"id": switch["id"]}
            if "kind" in switch:
                defaults[switch["id"]] = switch
        if defaults:
            self._append("switches", list(defaults.values()))
        return by_id

    def _moved_switches(self, changes: list[tuple[int, Row]]) -> Iterator[Notice]:
        """Beside an id, a station and a cable do not find the switch but move it, which may not be meant."""
        frame = self.frames["switches"]
        for position, row in changes:
            if "branch" in row or "node" in row:
                cells = frame.iloc[position].to_dict()
                if (old := end_in(cells)) != (new := end_in(cells | row)):
                    yield Notice("note", f"It moves switch '{row['id']}' from {in_words(old)} to {in_words(new)}.")

    def _set_cells(self, table: str, rows: list[tuple[int, Row]]) -> None:
        frame = self.frames[table]
        for column in dict.fromkeys(column for _, row in rows for column in row):
            cells = {position: row[column] for position, row in rows if column in row}
            frame[column] = with_cells(frame[column], cells, keeps_type=column in TABLES[table].column_names)

    def _overruled_types(self, table: str, changes: list[tuple[int, Row]]) -> Iterator[Notice]:
        if not any(row.get("type") for _, row in changes):
            return
        frame = self.frames[table]
        types = {folded(name): row for name, row in component_types(self._data).items()}

        def typed_columns(position: int, row: Row) -> list[str]:
            new_type = types.get(folded(cell_text(row["type"])), ComponentType())
            columns = (column for column in (*_FAILURE_DATA, *columns_given_by(new_type)) if column in frame)
            return [column for column in columns if column not in row and cell_text(frame[column].iloc[position])]

        typed = {row["id"]: typed_columns(position, row) for position, row in changes if row.get("type")}
        if overruled := [name for name, columns in typed.items() if columns]:
            columns = list(dict.fromkeys(column for name in overruled for column in typed[name]))
            yield Notice(
                "warning",
                f"The data typed in the network win over the new type of {some_of(overruled)}: {', '.join(columns)}. "
                f"To clear one, write for example {self.scenario.origin.how_to_clear(columns[0])}.",
            )


def _data_settings(network: Network, scenario: Scenario) -> Data:
    """As they are with the scenario. Mistakes in its settings are reported when the network is built."""
    if not scenario.settings:
        return network.settings.data
    layers = [SettingsLayer("settings", network.settings.as_dict()), scenario.origin.settings_layer(scenario.settings)]
    return resolve_settings(layers, Findings())[0].data
