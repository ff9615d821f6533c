"""The load flow of the normal state on whole arrays, so that nobody waits for the capacity check to compile.

It is a backward and forward sweep over a tree of the grid, with the currents of the branches that close loops solved
beside it (Shirmohammadi and others, 1988). The model is that of the check.
"""

from typing import NamedTuple

import numpy as np

from netrel.engine.capacity.flow.circuit import Node, build_circuit
from netrel.engine.capacity.limits import ROUNDS_OF_A_LIGHT_MESH
from netrel.engine.topology import Topology
from netrel.graph.array_types import Complexes, Flags, Floats, Ints
from netrel.graph.arrays import NONE, look_up, records, total_by

MOST_LOOPS = 150  # with more, Newton-Raphson is quicker
_MOST_ROUNDS = 150
_TOLERANCE_PU = 1e-10
_SOUND_PU = 0.2, 2


class Flow(NamedTuple):
    """Per unit. NaN in a supply area without a solution."""

    current: Floats  # by branch: at the end where it is highest
    voltage: Floats  # by node


class NormalFlow:
    """The live nodes are numbered by their position in the tree, in which 0 lies above all infeeds."""

    def __init__(self, topology: Topology, infeed_voltage_pu: Floats) -> None:
        grid, tree = topology.grid, topology.node_tree
        self._topology, self._tree, self._infeed_voltage_pu = topology, tree, infeed_voltage_pu
        self._area = topology.supply_area[: grid.node_count]
        self._circuit = build_circuit(topology, tree, np.ones(grid.node_count))
        self._from, self._to = tree.position[grid.branch_from], tree.position[grid.branch_to]
        self._carries = topology.conducts & (self._from != NONE)
        lower, upper = np.maximum(self._from, self._to), np.minimum(self._from, self._to)
        candidates = np.flatnonzero(self._carries & (tree.parent[lower] == upper))
        self._fed, first = np.unique(lower[candidates], return_index=True)
        self._feeding = candidates[first]
        self._direction = np.where(self._to[self._feeding] == self._fed, 1, -1)
        closes_loop = self._carries.copy()
        closes_loop[self._feeding] = False
        self._closing = np.flatnonzero(closes_loop)
        self._by_end = np.argsort(tree.end, kind="stable")
        self._ended = np.cumsum(np.bincount(tree.end))[:-1]

    def summed(self, load: float, generation: float) -> Floats:
        """By branch: the power behind it at these factors, without losses. NaN in a loop."""
        behind = np.zeros(len(self._from))
        behind[self._feeding] = np.abs(self._tree.subtree_total(self._placed(self._power(load, generation)))[self._fed])
        return np.where(self._topology.is_in_a_cycle(), np.nan, behind)

    def solved(self, load: float, generation: float, wanted: Flags) -> Flow:
        """At these factors, for the supply areas of the `wanted` infeeds."""
        grid, branch = self._topology.grid, self._circuit.branch
        is_wanted = look_up(wanted, self._area, False)
        power = self._power(load, generation) * is_wanted
        voltage, series = (np.full(count, np.nan, dtype=np.complex128) for count in (grid.node_count, len(self._from)))
        is_sure = False
        with np.errstate(all="ignore"):  # a load flow that diverges overflows
            if len(self._closing) <= MOST_LOOPS and (found := self._sweep(power, is_wanted)):
                voltage, series, rounds = found
                is_sure = rounds <= ROUNDS_OF_A_LIGHT_MESH or not branch.in_ring.any()
            if not is_sure:
                self._solve_by_newton(power, wanted, voltage, series)
            voltage[~is_wanted] = np.nan
            at_from, shunt = voltage[grid.branch_from] * branch.ratio, 0.5j * branch.charging
            ends = np.abs(series + shunt * at_from) * branch.ratio, np.abs(series - shunt * voltage[grid.branch_to])
        return Flow(np.where(self._carries, np.maximum(*ends), 0), np.abs(voltage))

    def _power(self, load: float, generation: float) -> Complexes:
        return self._circuit.node.load * load - self._circuit.node.generation * generation

    def _placed(self, by_node: Complexes) -> Complexes:
        return np.append(by_node, 0)[self._tree.vertex]

    def _along_paths(self, values: Complexes) -> Complexes:
        """By position: the sum over its path from the top, which is all before it less the subtrees that have ended."""
        return np.cumsum(values) - np.append(0, np.cumsum(values[self._by_end]))[self._ended]

    def _sweep(self, power: Complexes, is_wanted: Flags) -> tuple[Complexes, Complexes, int] | None:
        """The voltages, the series currents and the rounds that it took. None if it does not converge.

        All is referred to the side of the infeed, which takes the voltage ratios out of the tree.
        """
        tree, branch, feeding, closing = self._tree, self._circuit.branch, self._feeding, self._closing
        ratio = np.where(is_wanted[branch.from_node], branch.ratio, 1)
        steps, impedance = np.zeros((2, tree.size), dtype=np.complex128)
        steps[self._fed] = self._direction * np.log(ratio[feeding])
        scale = np.exp(self._along_paths(steps).real)
        impedance[self._fed] = branch.impedance[feeding] / scale[self._to[feeding]] ** 2
        own = np.flatnonzero(self._carries & is_wanted[branch.from_node])
        charging = total_by(self._from[own], branch.charging[own] * ratio[own] ** 2, tree.size)
        shunt = 0.5j * (charging + total_by(self._to[own], branch.charging[own], tree.size)) * scale**2
        source = np.append(np.where(is_wanted, self._infeed_voltage_pu[self._area], 1), 1)[tree.vertex]

        start, end = self._from[closing], self._to[closing]
        at_start, at_end = ratio[closing] * scale[start], scale[end]
        above = np.flatnonzero(tree.subtree_total(np.bincount(np.append(start, end), minlength=tree.size)))
        shares = self._holds(above, start) * at_start - self._holds(above, end) * at_end
        drops = shares.T * impedance[above]
        try:
            admittance = np.linalg.inv(np.diag(branch.impedance[closing]) + drops @ shares)
        except np.linalg.LinAlgError:
            return None

        voltage, power = source.astype(np.complex128), self._placed(power)
        for rounds in range(1, _MOST_ROUNDS + 1):
            current = tree.subtree_total(np.conj(power / voltage) + shunt * voltage)
            in_loops = admittance @ ((at_start - at_end) * source[start] - drops @ current[above])
            current[above] += shares @ in_loops
            before, voltage = voltage, source - self._along_paths(impedance * current)
            if not _is_sound(voltage * scale):
                break
            if np.abs(voltage - before).max() < _TOLERANCE_PU:
                series = np.zeros(len(self._from), dtype=np.complex128)
                series[feeding] = self._direction * current[self._fed] / scale[self._to[feeding]]
                series[closing] = in_loops
                return (voltage * scale)[tree.position[: len(is_wanted)]], series, rounds
        return None

    def _holds(self, tops: Ints, positions: Ints) -> Flags:
        """A row for each subtree, and a column for each position."""
        return (tops[:, None] <= positions) & (positions < self._tree.end[tops, None])

    def _solve_by_newton(self, power: Complexes, wanted: Flags, voltage: Complexes, series: Complexes) -> None:
        """Fills in the supply areas for which it finds a solution."""
        from netrel.engine.capacity.flow.newton import newton_voltages

        branch, infeed_nodes = self._circuit.branch, self._topology.grid.infeed_nodes
        circuit = self._circuit._replace(node=records(Node, len(power), load=power))
        for infeed in np.flatnonzero(wanted):
            nodes = np.flatnonzero(self._area == infeed)
            found = newton_voltages(circuit, nodes, infeed_nodes[infeed], self._infeed_voltage_pu[infeed])
            if found is not None and _is_sound(found):
                voltage[nodes], own = found, self._area[branch.from_node] == infeed
                drop = voltage[branch.from_node] * branch.ratio - voltage[branch.to_node]
                series[own] = (branch.admittance * drop)[own]


def _is_sound(voltage: Complexes) -> bool:
    size = np.abs(voltage)
    return bool(_SOUND_PU[0] < size.min() and size.max() < _SOUND_PU[1])
