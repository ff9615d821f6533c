"""The kinds and components that a planner rules out."""

from collections.abc import Collection, Iterable

from netrel.graph.arrays import NONE
from netrel.network.network import Network
from netrel.planning.suggest.changes import Row
from netrel.planning.suggest.measures import Measure
from netrel.problems import Notice, Problem, some_of
from netrel.spelling import did_you_mean, nearest

_TABLES = {"node": "nodes", "branch": "branches", "switch": "switches"}


class Exclusions:
    """A name is a kind, or else an id or a station's name. `node:`, `branch:` or `switch:` before it says which."""

    def __init__(self, network: Network, names: Iterable[str] = (), all_kinds: Collection[str] = ()) -> None:
        self._network, self.kinds, self.rows = network, set[str](), set[Row]()
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []
        components = []
        for name in dict.fromkeys(str(one).strip() for one in names):
            rows = self._rows_named(name)
            if name in all_kinds:
                self.kinds.add(name)
                if rows:
                    prefix = next(word for word, table in _TABLES.items() if table == rows[0].table)
                    text = f"'{name}' is taken as the kind of measure. To exclude the {prefix}, write {prefix}:{name}."
                    self.notices.append(Notice("note", text))
            elif rows:
                self.rows.update(rows)
                components.append(name)
            else:
                known = [*all_kinds, *(one for table in _TABLES.values() for one in network.ids(table).tolist())]
                remedy = f"{did_you_mean(nearest(name, known))}Name a kind of measure, a station, a cable or a switch."
                self.problems.append(Problem(f"There is nothing called '{name}' to exclude.", remedy, "--exclude"))
        if components:
            self.notices.append(Notice("note", f"No work is planned on {some_of(components)}."))

    def _rows_named(self, name: str) -> list[Row]:
        prefix, _, rest = name.partition(":")
        searches = [(table, "id", name) for table in _TABLES.values()] + [("nodes", "name", name)]
        searches += [(_TABLES[prefix], "id", rest)] if prefix in _TABLES else []
        searches += [("nodes", "name", rest)] if prefix == "node" else []
        return [
            Row(table, int(position))
            for table, column, text in searches
            if text
            for position in (self._network.column(table, column) == text).to_numpy().nonzero()[0]
        ]

    def rules_out(self, measure: Measure) -> bool:
        """A station's switches go with it, and so do a cable's."""
        if not self.rows:
            return False
        grid, (station, branch, other_station) = self._network.grid, measure.site
        touched: list[object] = [*measure.changes, ("nodes", station), ("branches", branch)]
        touched += [("nodes", other_station)] if other_station != NONE else []
        for part in measure.changes:
            if isinstance(part, Row) and part.table == "switches":
                touched += [("nodes", grid.switch_node[part.position]), ("branches", grid.switch_branch[part.position])]
        return not self.rows.isdisjoint(touched)
