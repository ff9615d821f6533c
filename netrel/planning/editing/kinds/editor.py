"""What all kinds of edit work with."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.network.schema import TABLES
from netrel.network.validation.cells import positions_of
from netrel.planning.editing.merging import merged_scenario
from netrel.planning.editing.net.cells import Cells
from netrel.planning.editing.net.changes import NetChanges
from netrel.planning.suggest.changes import Changes, scenario_rows
from netrel.planning.suggest.survey import Survey
from netrel.problems import Notice, refusal
from netrel.results.result import Result


class Edited(NamedTuple):
    scenario: Scenario  # the whole option, on the base
    words: str  # for the list of what can be undone
    notices: tuple[Notice, ...] = ()


class Editor:
    """`network` is the base with the option, and positions are of its rows."""

    def __init__(self, base: Network, scenario: Scenario, current: Result) -> None:
        self.base, self.scenario, self.survey = base, scenario, Survey(current, ())
        self.network, self.grid = current.network, current.network.grid

    @cached_property
    def net(self) -> NetChanges:
        return NetChanges(self.base, self.scenario)

    def position(self, table: str, name: str, field: str) -> int:
        if (position := positions_of(self.network.ids(table), [name]).get(name)) is None:
            raise refusal(f"There is no {TABLES[table].singular} '{name}' in this option.", "Choose another.", field)
        return position

    def station(self, node: int) -> str:
        return str(self.network.column("nodes", "name").array[node] or self.network.ids("nodes").array[node])

    def end(self, branch: int, node: int) -> str:
        other = self.grid.branch_from[branch] + self.grid.branch_to[branch] - node
        return f"{self.station(node)} towards {self.station(other)}"

    def switch(self, switch: int) -> str:
        return self.end(self.grid.switch_branch[switch], self.grid.switch_node[switch])

    def with_changes(self, changes: Changes, words: str, notes: Sequence[str] = ()) -> Edited:
        rows = scenario_rows(self.network, changes)
        return self._with(Scenario(words, rows["add"], rows["change"]), notes)

    def with_row(self, action: str, table: str, row: Cells, words: str, notes: Sequence[str] = ()) -> Edited:
        rows = {table: [row]}
        return self._with(Scenario(words, add=rows) if action == "add" else Scenario(words, change=rows), notes)

    def _with(self, step: Scenario, notes: Sequence[str]) -> Edited:
        notices = tuple(Notice("note", text) for text in notes)
        return Edited(merged_scenario(self.base, self.scenario, step), step.name, notices)
