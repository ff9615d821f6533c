"""Proofs, without a load flow, that a change of switching stays within limits.

They rest on one load flow of the worst case: every load at its peak, and nothing that supports the voltage. In a radial
part, dropping load or generation from that case can only raise voltages, and cannot raise a current beyond what all the
generation behind it would export. Picked-up load is bounded by the sum of its currents at the lowest allowed voltage,
as if all of it ran through every branch on its path and in the phase that drops the most voltage.
"""

from bisect import bisect_left
from collections.abc import Collection

import numpy as np

from netrel.engine.capacity.base_case import BaseCase
from netrel.engine.capacity.circuit import Complexes, Flow
from netrel.engine.capacity.limits import Switching
from netrel.engine.restoration.section_graph import CLOSED, LOCKED, SectionGraph
from netrel.graph.array_types import Floats
from netrel.graph.arrays import NONE, Members, any_by, look_up, total_by

# Below this voltage the bounds are too coarse to be of use, whatever is allowed.
_LOWEST_FLOOR_PU = 0.8
# A cable's charging power at the highest likely voltage, over that at 1 per unit.
_MOST_CHARGING = 1.25


class Bounds:
    """Lists are by position in the tree of nodes. A region is what hangs on the infeed's node by one block."""

    def __init__(self, base: BaseCase, graph: SectionGraph, min_voltage_pu: float) -> None:
        self._base, self._graph = base, graph
        grid, tree, circuit = base.grid, base.tree, base.circuit
        self._floor = max(min_voltage_pu, _LOWEST_FLOOR_PU)
        self._lower = lower = base.lower[base.branches]
        self._block = block = tree.block[lower]
        load, generation = circuit.load[tree.vertex], circuit.generation[tree.vertex]
        ends = tree.position[np.concatenate([grid.branch_from[base.branches], grid.branch_to[base.branches]])]
        charging = total_by(ends, np.tile(circuit.charging[base.branches], 2) / 2 * _MOST_CHARGING, tree.size)
        heaviest = load.real + 1j * (np.maximum(load.imag, 0) + np.maximum(-generation.imag, 0))
        support = generation.real + 1j * (np.maximum(-load.imag, 0) + np.maximum(generation.imag, 0) + charging)
        is_worst_case = not (support.any() or generation.any())
        worst = base.flow if is_worst_case else circuit.solve(tree.vertex, base.branches, heaviest, charging=False)

        branch_count, node_count = np.bincount(block, minlength=tree.size), np.bincount(tree.block, minlength=tree.size)
        self._is_bridge = (branch_count == 1)[tree.block]
        self.region = tree.path_minimum(np.where(tree.block > 0, tree.block, tree.size).astype(np.float64)).astype(
            np.int64
        )
        self.is_sound = np.zeros(tree.size, dtype=np.bool_)  # the worst case of its region is within limits
        self._may_drop = self.is_sound
        if worst is not None:
            current = self._most_current(worst, tree.subtree_total(support)[block])
            gain = max(grid.branch_voltage_ratio.max(initial=1), 1 / grid.branch_voltage_ratio.min(initial=1)) ** 2
            drawn = tree.subtree_total(np.abs(load) + charging) / self._floor * gain
            room = base.max_current[base.branches] - current
            troubled = (base.least_by_block(np.where(circuit.impedance.imag[base.branches] < 0, -1, room)) < 0) | (
                worst.voltage < np.maximum(base.min_voltage[tree.vertex], _LOWEST_FLOOR_PU)
            )
            self.is_sound = ~any_by(self.region, troubled, tree.size + 1)[self.region]
            # In a mesh, dropping load can raise a current, but by no more than what is dropped.
            mesh_room = tree.path_minimum(base.least_by_block(np.where(node_count[block] > 1, room, np.inf)))
            self._may_drop = self._is_bridge & self.is_sound & (drawn <= mesh_room)
            self._bound_pickups(worst, current, drawn)
        self._position, self._end = tree.position.tolist(), tree.end.tolist()
        self._children = Members(tree.parent, tree.size)
        self._list_ties()

    def _most_current(self, worst: Flow, support: Complexes) -> Floats:
        voltage, power = worst.voltage[self._lower], worst.from_power
        either = np.hypot(np.maximum(abs(power.real), support.real), np.maximum(abs(power.imag), support.imag))
        on_bridge = np.maximum(worst.current, np.where(support == 0, 0, either / voltage))
        return np.where(self._is_bridge[self._lower], on_bridge, worst.current + np.abs(support) / voltage)

    def _bound_pickups(self, worst: Flow, current: Floats, drawn: Floats) -> None:
        base, tree, grid, lower = self._base, self._base.tree, self._base.grid, self._lower
        upper = tree.position[np.where(base.from_is_lower, grid.branch_to, grid.branch_from)[base.branches]]
        in_tree = upper == tree.parent[lower]
        impedance, carried = np.full(tree.size, np.inf), np.zeros(tree.size)
        np.minimum.at(impedance, lower[in_tree], np.abs(base.circuit.impedance[base.branches])[in_tree])
        np.maximum.at(carried, lower[in_tree], (np.abs(base.circuit.impedance[base.branches]) * current)[in_tree])
        impedance[0] = 0
        distance = tree.path_total(impedance)

        # A sag raises the currents that flow already, which deepens the sag.
        stress = (
            -tree.subtree_minimum(-tree.path_total(carried))[np.minimum(self.region, tree.size - 1)] / _LOWEST_FLOOR_PU
        )
        self._sag_per_current = distance / np.maximum(1 - stress, 1e-6)
        allowed = base.max_current[base.branches]
        grown = current * worst.voltage[lower] / np.maximum(base.min_voltage[tree.vertex[lower]], _LOWEST_FLOOR_PU)
        margin = np.minimum(
            base.voltage_margin(worst.voltage, current), tree.subtree_minimum(worst.voltage) - _LOWEST_FLOOR_PU
        )
        by_voltage = np.divide(
            margin[tree.block], self._sag_per_current, out=np.full(tree.size, np.inf), where=distance > 0
        )
        spare = tree.path_minimum(np.minimum(base.least_by_block(allowed - grown), by_voltage))
        self._spare = np.where(self.is_sound, spare, -1)
        self._voltage, self._drawn, self._distance = worst.voltage, drawn, distance
        self._weakest = tree.path_minimum(base.least_by_block(allowed))

        # Inside an island: the deepest sag below its top, or inf if one of its own branches is in doubt.
        sag = tree.path_total(impedance * drawn[tree.block])
        is_plain = grid.branch_voltage_ratio[base.branches] == 1
        fits = base.least_by_block(np.where(is_plain & (drawn[self._block] <= allowed), 0, -np.inf).astype(np.float64))
        self._inner_sag = -tree.subtree_minimum(np.minimum(fits, 0) - sag) - sag

    def _list_ties(self) -> None:
        grid, position, effort = self._base.grid, self._base.tree.position, self._graph.effort
        ties = np.flatnonzero((effort != CLOSED) & (effort != LOCKED))
        one, other = position[grid.branch_from[ties]], position[grid.branch_to[ties]]
        near, far, branch = np.concatenate([one, other]), np.concatenate([other, one]), np.tile(ties, 2)
        self._ties = sorted(zip(near.tolist(), far.tolist(), branch.tolist(), effort[branch].tolist(), strict=True))

    def spares_normal_supply(self, switching: Switching) -> bool:
        """Whether what keeps its normal supply is within limits, and has no bearing on what is fed over ties."""
        if len(switching.dropped) != 1:
            return not (switching.dropped or switching.idle or switching.added)
        top = self._base.lower[next(iter(switching.dropped))]
        if top == NONE or not self._may_drop[top]:
            return False
        region, position = self.region, self._position
        return (
            all(region[position[node]] == region[top] for node in switching.idle)
            and all(region[position[node]] != region[top] for node in switching.receivers)
            and bool(look_up(self._is_bridge, self._base.lower[list(switching.split)], True).all())
        )

    def allows_restoring_around(self, blocked: Collection[int], effort: int) -> bool:
        """Whether all that switching can reach around these sections is sure to fit, with generation on or off."""
        node_count, lower, end = self._base.grid.node_count, self._base.lower, self._end
        elements = [element for section in blocked for element in self._graph.elements.of(section)]
        nodes = {self._position[element] for element in elements if element < node_count} - {NONE}
        branches = {element - node_count for element in elements if element >= node_count}
        cuts = sorted((nodes | {int(lower[branch]) for branch in branches}) - {NONE})
        if not cuts:
            return True
        top = cuts[0]
        if not self._may_drop[top] or cuts[-1] >= end[top]:
            return False

        fed = []
        for island in {*cuts, *(child for node in nodes for child in self._children.of(node))} - nodes:
            if not self._is_bridge[island] or bisect_left(cuts, island + 1) != bisect_left(cuts, end[island]):
                return False
            around = self._ties[bisect_left(self._ties, (island,)) : bisect_left(self._ties, (end[island],))]
            ties = [tie for tie in around if tie[3] <= effort and tie[2] not in branches and tie[1] not in nodes]
            if ties := [tie for tie in ties if not island <= tie[1] < end[island]]:
                fed.append((island, ties))
        total = sum(self._drawn[island] for island, _ in fed)
        for island, ties in fed:
            easiest = min(tie[3] for tie in ties)
            direct = (tie for tie in ties if tie[3] == easiest and tie[1] != NONE and not top <= tie[1] < end[top])
            if not any(self._carries(island, near, far, branch, total) for near, far, branch, _ in direct):
                return False
        return True

    def _carries(self, island: int, near: int, far: int, tie: int, total_current: float) -> bool:
        base, current = self._base, self._drawn[island]
        if total_current > self._spare[far] or base.grid.branch_voltage_ratio[tie] != 1 or base.circuit.charging[tie]:
            return False
        path = abs(base.circuit.impedance[tie]) + self._distance[near] - self._distance[island]
        sag = self._sag_per_current[far] * total_current + path * current + self._inner_sag[island]
        return current <= min(base.max_current[tie], self._weakest[near]) and self._voltage[far] - sag >= self._floor
