"""Load flows over only the part of the grid that a change of switching affects.

That part is the blocks between the changes and the infeed, so transformers upstream are in it. Whatever else hangs on
it is lumped into a load that follows the voltage as its losses do. A lump is unfolded when the voltage at its top sags
so far that something inside might pass a limit.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from netrel.engine.capacity.base_case import BaseCase
from netrel.engine.capacity.circuit import Complexes, Flow
from netrel.engine.capacity.limits import LOW_VOLTAGE, NO_SOLUTION, OVERLOAD, Limit
from netrel.graph.array_types import Ints
from netrel.graph.arrays import NONE, Members, look_up, total_by

_SOLUTIONS_KEPT = 4096
# Beyond this sag a lump's losses are no longer near enough to linear.
_MOST_LUMPED_SAG_PU = 0.06
# Solving so few more nodes costs less than finding that their lump must be unfolded.
FEWEST_LUMPED_NODES = 8
_EQUAL_DIGITS = 6


class LocalFlows:
    def __init__(self, base: BaseCase) -> None:
        self._base, self._grid = base, base.grid
        grid, count = base.grid, base.block_count
        self._nodes, self._branches = Members(base.block_of_node, count), Members(base.block_of_branch, count)
        # Nothing moves the infeed's voltage, so what hangs on it needs no lump.
        self._hanging = Members(
            np.where(base.top_of_block == grid.infeed_node, NONE, base.top_of_block), grid.node_count
        )
        self._block_above: list[int] = look_up(base.block_of_node, base.top_of_block).tolist()
        self._block_of_node: list[int] = base.block_of_node.tolist()
        tree = base.tree
        is_small = (tree.end - np.arange(tree.size) < FEWEST_LUMPED_NODES) & (tree.parent > 0)
        heads = np.flatnonzero((tree.block == np.arange(tree.size)) & is_small & ~is_small[tree.block[tree.parent]])
        self._solved_along: dict[int, list[int]] = {}
        for head in heads.tolist():
            self._solved_along.setdefault(self._block_above[head], []).extend(
                tree.block[head : tree.end[head]].tolist()
            )
        self._is_solved = np.zeros(count, dtype=np.bool_)
        self._is_opened = np.zeros(len(grid.branch_from), dtype=np.bool_)
        self._lump_blocks()
        self.exceeded = lru_cache(_SOLUTIONS_KEPT)(self._exceeded)

    def _lump_blocks(self) -> None:
        base, tree, flow = self._base, self._base.tree, self._base.flow
        block, lower = base.block_of_branch[base.branches], base.lower[base.branches]
        into_upper_end = np.where(base.from_is_lower[base.branches], flow.to_power, flow.from_power)
        ends = self._grid.branch_from[base.branches], self._grid.branch_to[base.branches]
        at_top = (ends[0] == base.top_of_block[block]) | (ends[1] == base.top_of_block[block])
        drawn = _complex_total(block[at_top], into_upper_end[at_top], tree.size)

        # Series losses go with 1 / V², and the charging current's reactive power with V².
        charging = -1j * base.circuit.charging[base.branches] * flow.voltage[lower] ** 2
        series_loss = flow.from_power + flow.to_power - charging
        top_voltage = flow.voltage[np.maximum(tree.parent, 0)]
        self._lump_slope = (
            2 * tree.subtree_total(_complex_total(lower, charging - series_loss, tree.size)) / top_voltage
        )
        self._lump_power = drawn - self._lump_slope * top_voltage

        # A sag at the top grows on its way down, as the currents grow. This errs well on the high side.
        growth = 1.1 + 3 * np.maximum(1 - tree.subtree_minimum(flow.voltage) / top_voltage, 0)
        margin = base.voltage_margin(flow.voltage, flow.current) / growth
        self._lump_min_voltage = top_voltage - np.minimum(margin, _MOST_LUMPED_SAG_PU)

    def solve(
        self, opened: frozenset[int], added: frozenset[int], idle: frozenset[int], linear: bool = False
    ) -> tuple[Ints, Ints, Flow | None]:
        """The nodes and branches that were solved, and their flow."""
        grid, tree = self._grid, self._base.tree
        changed = np.fromiter(opened | added, np.int64)
        blocks = {0}
        self._add_paths(blocks, (*grid.branch_from[changed].tolist(), *grid.branch_to[changed].tolist(), *idle))
        for block in blocks & self._solved_along.keys() if added else ():
            blocks.update(self._solved_along[block])
        while True:
            nodes, branches, lumps, lump_at = self._part(blocks, opened, added)
            power = self._base.circuit.load[nodes] + _complex_total(lump_at, self._lump_power[lumps], len(nodes))
            generation = self._base.circuit.generation[nodes]
            power -= np.where(np.isin(nodes, list(idle)), 0, generation) if idle else generation
            slope = _complex_total(lump_at, self._lump_slope[lumps], len(nodes))
            flow = self._base.circuit.solve(nodes, branches, power, slope, linear=linear)
            if flow is None or linear:
                return nodes, branches, flow
            voltage = flow.voltage[lump_at]
            doubtful = lumps[(voltage > 0) & (voltage < self._lump_min_voltage[lumps])]
            if not len(doubtful):
                return nodes, branches, flow
            for head in doubtful.tolist():
                blocks.update(tree.block[head : tree.end[head]].tolist())

    def _exceeded(self, opened: frozenset[int], added: frozenset[int], idle: frozenset[int]) -> tuple[Limit, ...]:
        """The limits that are passed: overloads before low voltages, and the worst of each first."""
        base, grid = self._base, self._grid
        nodes, branches, flow = self.solve(opened, added, idle)
        if flow is None:
            return (Limit(NO_SOLUTION, NONE, np.inf),)
        limits = []
        if (over := flow.current > base.max_current[branches]).any():
            excess = np.round(flow.current[over] / base.max_current[branches[over]] - 1, _EQUAL_DIGITS)
            order = np.lexsort((grid.branch_preference[branches[over]], -excess))
            elements = grid.node_count + branches[over][order]
            limits += [Limit(OVERLOAD, *pair) for pair in zip(elements.tolist(), excess[order].tolist(), strict=True)]
        if (low := (flow.voltage > 0) & (flow.voltage < base.min_voltage[nodes])).any():
            excess = base.min_voltage[nodes[low]] - flow.voltage[low]
            order = np.argsort(-excess)
            pairs = zip(nodes[low][order].tolist(), excess[order].tolist(), strict=True)
            limits += [Limit(LOW_VOLTAGE, *pair) for pair in pairs]
        return tuple(limits)

    def _add_paths(self, blocks: set[int], nodes: Iterable[int]) -> None:
        for node in nodes:
            block = self._block_of_node[node]
            while block != NONE and block not in blocks:
                blocks.add(block)
                block = self._block_above[block]

    def _part(self, blocks: set[int], opened: frozenset[int], added: frozenset[int]) -> tuple[Ints, Ints, Ints, Ints]:
        """The nodes and conducting branches of these blocks, the blocks that hang on them, and where those hang."""
        solved, out = np.sort(np.fromiter(blocks, np.int64)), np.fromiter(opened, np.int64)
        nodes, branches = self._nodes.of_each(solved)[1], self._branches.of_each(solved)[1]
        lump_at, lumps = self._hanging.of_each(nodes)
        self._is_solved[solved] = self._is_opened[out] = True
        outside, closed = ~self._is_solved[lumps], ~self._is_opened[branches]
        self._is_solved[solved] = self._is_opened[out] = False
        return nodes, np.concatenate([branches[closed], np.fromiter(added, np.int64)]), lumps[outside], lump_at[outside]


def _complex_total(label: Ints, values: Complexes, size: int) -> Complexes:
    return total_by(label, values.real, size) + 1j * total_by(label, values.imag, size)
