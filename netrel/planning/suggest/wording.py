"""Where things are, in the words of a work order."""

from netrel.network.free_ids import end_id
from netrel.network.network import Network
from netrel.planning.suggest.changes import NewBranch, NewSwitch, Row


class Wording:
    def __init__(self, network: Network) -> None:
        self._grid, self._names = network.grid, network.column("nodes", "name").array
        self._nodes, self._branches, self._switches = (
            network.ids(table).array for table in ("nodes", "branches", "switches")
        )

    def station(self, node: int) -> str:
        node_id, name = self._nodes[node], self._names[node]
        return f"'{node_id}' ({name})" if name not in ("", node_id) else f"'{node_id}'"

    def branch(self, branch: int) -> str:
        return f"'{self._branches[branch]}'"

    def cable(self, branch: int) -> str:
        ends = self._grid.branch_from[branch], self._grid.branch_to[branch]
        return f"{self.branch(branch)} from {self.station(ends[0])} to {self.station(ends[1])}"

    def switch(self, switch: Row | NewSwitch) -> str:
        """With its station and direction, unless its id tells those."""
        if isinstance(switch, NewSwitch):
            return f"the new switch {self.end(switch.branch, switch.node)}"
        branch, node = self._grid.switch_branch[switch.position], self._grid.switch_node[switch.position]
        switch_id, node_id = self._switches[switch.position], self._nodes[node]
        if switch_id == end_id(self._branches[branch], node_id) and self._names[node] in ("", node_id):
            return f"'{switch_id}'"
        return f"'{switch_id}' {self.end(branch, node)}"

    def end(self, branch: int | NewBranch, node: int) -> str:
        grid = self._grid
        ends = branch if isinstance(branch, NewBranch) else (grid.branch_from[branch], grid.branch_to[branch])
        return f"at {self.station(node)} towards {self.station(sum(ends) - node)}"
