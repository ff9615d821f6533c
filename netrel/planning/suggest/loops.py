"""The loop that joining two live nodes would close.

Only a bridge may be opened in it: a branch that is in no other loop. So every node stays supplied, and no loop is left.
Between two supply areas the loop runs over the root above their infeeds, and the bridge parts the two again.
"""

import numpy as np

from netrel.engine.topology import Topology
from netrel.graph.arrays import NONE


class Loops:
    def __init__(self, topology: Topology) -> None:
        grid, tree = topology.grid, topology.node_tree
        bridges = np.flatnonzero(topology.conducts & topology.live_nodes[grid.branch_from] & ~topology.is_in_a_cycle())
        above = np.full(tree.size, NONE)
        above[np.maximum(tree.position[grid.branch_from[bridges]], tree.position[grid.branch_to[bridges]])] = bridges
        self._position, self._parent, self._bridge_above = tree.position, tree.parent.tolist(), above.tolist()

    def bridges(self, *nodes: int) -> list[int]:
        """From the first node round to the second."""
        first, second = self.halves(*nodes)
        return [*first, *reversed(second)]

    def halves(self, *nodes: int) -> tuple[list[int], list[int]]:
        """The bridges from each of the two nodes up to where their supplies meet."""
        at, halves = self._position[list(nodes)].tolist(), (list[int](), list[int]())
        while at[0] != at[1]:
            side = int(at[1] > at[0])
            if (branch := self._bridge_above[at[side]]) != NONE:
                halves[side].append(branch)
            at[side] = self._parent[at[side]]
        return halves
