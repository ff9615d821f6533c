"""Where the rows of an option are, by the names of stations."""

from netrel.network.free_ids import AT
from netrel.network.schema import NODE_PREFIX
from netrel.planning.editing.net.cells import Cells, typed_rows
from netrel.planning.editing.net.changes import NetChanges

Key = tuple[str, str]  # a table, and an id in it
_PLACE_COLUMNS = {
    "nodes": ("name",),
    "branches": ("from", "to"),
    "switches": ("branch", "node"),
    "common_causes": ("first", "second"),
}
# Each table before those that it points to.
_IN_ORDER = ("common_causes", "switches", "loads", "generators", "infeed", "branches", "nodes")


def pointed_to(table: str, cells: Cells) -> list[Key]:
    """The nodes and branches that these cells name."""
    if table == "common_causes":
        names = [cells[column] for column in _PLACE_COLUMNS[table] if column in cells]
        return [
            ("nodes" if one.startswith(NODE_PREFIX) else "branches", one.removeprefix(NODE_PREFIX)) for one in names
        ]
    tables = {"node": "nodes", "from": "nodes", "to": "nodes", "branch": "branches"}
    return [
        (tables[column], cells[column])
        for column in _PLACE_COLUMNS.get(table, ("node",))
        if column in tables and column in cells
    ]


class Places:
    """As they are now. All rows are looked up in one go."""

    def __init__(self, net: NetChanges) -> None:
        self._net = net
        self._cells = self._looked_up()

    def cells(self, table: str, name: str) -> Cells:
        """Those that say where it is. None of them for a row that is nowhere to be found."""
        return self._cells.get((table, name), {})

    def node(self, table: str, name: str) -> str:
        """The id of a station to show it at, or blank."""
        if table == "nodes":
            return name
        others = pointed_to(table, self.cells(table, name))
        return next((one for kind, one in others if kind == "nodes"), "") or (self.node(*others[0]) if others else "")

    def station(self, node: str) -> str:
        return str(self.cells("nodes", node).get("name") or node)

    def route(self, branch: str) -> str:
        ends = self.cells("branches", branch)
        return f"from {self.station(ends['from'])} to {self.station(ends['to'])}" if ends else f"'{branch}'"

    def end(self, branch: str, node: str) -> str:
        others = [one for _, one in pointed_to("branches", self.cells("branches", branch)) if one != node]
        return f"at {self.station(node)}" + (f" towards {self.station(others[0])}" if others else "")

    def switch(self, name: str) -> str:
        cells = self.cells("switches", name)
        return self.end(cells["branch"], cells["node"]) if cells else f"'{name}'"

    def _looked_up(self) -> dict[Key, Cells]:
        net, found = self._net, dict[Key, Cells]()
        wanted = {(table, name) for _, table, name, _ in net.rows()}
        for table in _IN_ORDER:
            ids, columns = {name for kind, name in wanted if kind == table}, _PLACE_COLUMNS.get(table, ("node",))
            rows = typed_rows(net.base, table, ids, columns)
            if table == "switches":
                rows |= self._default_ends(ids - rows.keys() - net.add[table].keys())
            for name in ids:
                own = net.add[table].get(name, {}) | net.change[table].get(name, {})
                found[table, name] = cells = rows.get(name, {}) | {one: own[one] for one in columns if one in own}
                wanted.update(pointed_to(table, cells))
        return found

    def _default_ends(self, ids: set[str]) -> dict[str, Cells]:
        """A default switch is called after its end, with primes if that id was taken."""
        ends = [(name, name[:at], name[at + 1 :]) for name in ids for at, sign in enumerate(name) if sign == AT]
        net, branches = self._net, {branch for _, branch, _ in ends}
        rows = typed_rows(net.base, "branches", branches, ("from", "to")) | net.add["branches"]
        return {
            name: {"branch": branch, "node": node}
            for name, branch, rest in ends
            for _, node in pointed_to("branches", rows.get(branch, {}) | net.change["branches"].get(branch, {}))
            if node in (rest, rest.removesuffix("'"))
        }
