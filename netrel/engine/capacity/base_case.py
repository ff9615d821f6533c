"""The load flow of the grid as it is switched, the limits that follow from it, and the grid's blocks."""

import numpy as np

from netrel.engine.capacity.circuit import KVA_PER_UNIT, Circuit, Flow
from netrel.engine.capacity.limits import LOADING_LEEWAY, VOLTAGE_LEEWAY_PU, NoBaseCase
from netrel.engine.topology import Topology
from netrel.graph.array_types import Floats
from netrel.graph.arrays import NONE, components, look_up
from netrel.graph.cut_tree import CutTree
from netrel.network.settings.sections import Capacity

# A load that is typed to equal the limit must fit, though the load flow adds a trace of loss.
_ROUNDING = 1e-5


class BaseCase:
    """A block is a bridge, a set of parallel branches or a mesh. It hangs on one node, its top.

    `tree` holds the live nodes. `branches` are the live ones that conduct, and `flow` follows the order of both.
    """

    def __init__(self, topology: Topology, settings: Capacity) -> None:
        grid = self.grid = topology.grid
        self.circuit = Circuit(grid, settings.infeed_voltage_pu)
        conducts = topology.conducts
        first, second = grid.branch_from[conducts], grid.branch_to[conducts]
        tree = self.tree = CutTree(grid.node_count, first, second, grid.infeed_node)
        self.branches = np.flatnonzero(conducts & topology.live_nodes[grid.branch_from])
        self.from_is_lower = tree.position[grid.branch_from] > tree.position[grid.branch_to]
        lower_node = np.where(self.from_is_lower, grid.branch_from, grid.branch_to)
        self.lower = np.where(conducts, tree.position[lower_node], NONE)  # by branch: the position of its far end

        # A live block is named after its first position. Each dead part counts as one more block, without a top.
        dead_part = tree.size + components(grid.node_count, first, second)
        self.block_of_node = np.where(topology.live_nodes, look_up(tree.block, tree.position), dead_part)
        self.block_of_branch = np.where(conducts, self.block_of_node[lower_node], NONE)
        self.block_count = int(dead_part.max()) + 1
        self.top_of_block = np.full(self.block_count, NONE)
        heads = np.unique(tree.block[1:])
        self.top_of_block[heads] = tree.vertex[tree.parent[heads]]

        flow = self.circuit.solve(
            tree.vertex, self.branches, (self.circuit.load - self.circuit.generation)[tree.vertex]
        )
        if flow is None:
            raise NoBaseCase
        self.flow: Flow = flow
        self.voltage = look_up(flow.voltage, tree.position, np.nan)
        self.current = np.zeros(len(conducts))
        self.current[self.branches] = flow.current

        self.rated_current = np.nan_to_num(grid.branch_rating_kva, nan=np.inf, posinf=np.inf) / KVA_PER_UNIT
        allowed = self.rated_current * (settings.max_loading_percent or np.inf) / 100 * (1 + _ROUNDING)
        self.overloaded = self.current > allowed
        self.max_current = np.where(self.overloaded, self.current * (1 + LOADING_LEEWAY), allowed)
        lowest = settings.min_voltage_pu * (1 - _ROUNDING)
        self.too_low = self.voltage < lowest
        self.min_voltage = np.where(self.too_low, self.voltage - VOLTAGE_LEEWAY_PU, lowest)

    def is_worse_than(self, other: "BaseCase") -> bool:
        return bool((self.current > other.max_current).any() or (self.voltage < other.min_voltage).any())

    def least_by_block(self, by_branch: Floats) -> Floats:
        """By position: the least value among the branches of its block. `by_branch` follows `branches`."""
        least = np.full(self.tree.size, np.inf)
        np.minimum.at(least, self.block_of_branch[self.branches], by_branch)
        return least[self.tree.block]

    def voltage_margin(self, voltage: Floats, current: Floats) -> Floats:
        """By position: how far the voltage may sag before a node or branch at or beyond it reaches a limit."""
        tree = self.tree
        unused = self.least_by_block(1 - current / self.max_current[self.branches])
        return tree.subtree_minimum(np.minimum(voltage - self.min_voltage[tree.vertex], voltage * unused))
