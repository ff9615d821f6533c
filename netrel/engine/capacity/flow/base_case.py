"""The load flow of the grid as it is switched, and the limits and lumps that follow from it."""

from typing import NamedTuple

import numpy as np

from netrel.engine.capacity.flow.admittances import factorise
from netrel.engine.capacity.flow.circuit import KVA_PER_UNIT, Circuit, build_circuit, load_flow_kernel
from netrel.engine.capacity.flow.load_flow import MOST_ROUNDS, converge, magnitude, series_current, worst_limit
from netrel.engine.capacity.flow.unfolding import fold_all, include_node, unfold_unsupplied
from netrel.engine.capacity.limits import (
    LIMIT_ROUNDING,
    LOADING_LEEWAY,
    ROUNDS_OF_A_LIGHT_MESH,
    VOLTAGE_LEEWAY_PU,
    loading_limits_percent,
)
from netrel.engine.topology import Topology
from netrel.graph.array_types import Complexes, Flags, Floats, Ints
from netrel.graph.arrays import NONE, look_up, total_by
from netrel.graph.compiled import INTERPRETED_ITEMS, by_reference, helper
from netrel.network.settings.sections import Capacity

_TOLERANCE_PU = 1e-11
# The normal state is solved at these factors on the infeed's voltage, to learn how each lump follows its own.
_VOLTAGE_FACTORS = np.array([1, 0.99, 1.01])
# A lump may be off by this share of its load, which is well within the rounding above.
LUMP_ERROR = 2e-6
_MOST_SHIFT_PU = 0.1


class BaseCase:
    """`voltage` (by node; NaN without supply), `current` and `loss_kva` (by branch) are those of the normal state."""

    def __init__(self, topology: Topology, settings: Capacity) -> None:
        grid, self._tree = topology.grid, topology.node_tree
        area = topology.supply_area[: grid.node_count]
        infeed_voltage = np.nan_to_num(grid.infeed_voltage_pu, nan=settings.infeed_voltage_pu)
        first_guess = look_up(infeed_voltage, area, settings.infeed_voltage_pu)
        self.circuit = circuit = build_circuit(topology, self._tree, first_guess)
        voltages = np.tile(first_guess.astype(np.complex128), (len(_VOLTAGE_FACTORS), 1))
        currents = np.zeros((len(_VOLTAGE_FACTORS), len(grid.branch_from)))
        losses = currents.astype(np.complex128)
        # Interpreted, the load flows of all events cost about this much, so a larger grid is compiled from the start.
        load_flow_kernel.expect(6 * grid.node_count**3 // len(grid.infeed_nodes))
        converged = np.zeros((len(_VOLTAGE_FACTORS), len(grid.infeed_nodes)), dtype=np.bool_)
        solutions = _Solutions(converged, voltages, currents, losses)
        has_rings = circuit.branch.in_ring.any()
        _solve_areas(
            grid.infeed_nodes,
            circuit,
            _VOLTAGE_FACTORS,
            ROUNDS_OF_A_LIGHT_MESH if has_rings else MOST_ROUNDS,
            solutions,
        )
        if has_rings and (slow := np.flatnonzero(~converged[0] & grid.infeed_in_service)).size:
            from netrel.engine.capacity.flow.newton import newton_voltages

            load_flow_kernel.expect(INTERPRETED_ITEMS)  # these load flows take far more rounds
            _solve_areas(grid.infeed_nodes, circuit, _VOLTAGE_FACTORS, MOST_ROUNDS, solutions)
            for infeed in slow:
                nodes = np.flatnonzero(area == infeed)
                found = newton_voltages(circuit, nodes, grid.infeed_nodes[infeed], infeed_voltage[infeed])
                if found is not None and not (
                    converged[0, infeed] and np.allclose(found, voltages[0, nodes], atol=1e-3)
                ):
                    circuit.node.voltage[nodes], circuit.node.is_accelerated[grid.infeed_nodes[infeed]] = found, True
            if circuit.node.is_accelerated.any():
                converged[:] = False
                _solve_areas(grid.infeed_nodes, circuit, _VOLTAGE_FACTORS, MOST_ROUNDS, solutions)
        # An area without a solution has none in any of its parts.
        for sample, is_converged in enumerate(converged):
            is_unsolved = ~look_up(is_converged, area, False)
            voltages[sample, is_unsolved] = first_guess[is_unsolved]
            currents[sample, is_unsolved[grid.branch_from]] = losses[sample, is_unsolved[grid.branch_from]] = 0
        self.is_solved: Flags = converged[0] | ~grid.infeed_in_service  # by infeed
        self.voltage = np.where(look_up(converged[0], area, False), np.abs(voltages[0]), np.nan)
        self.current, self.loss_kva = currents[0], losses[0] * KVA_PER_UNIT

        self.rated_current = np.nan_to_num(grid.branch_rating_kva, nan=np.inf, posinf=np.inf) / KVA_PER_UNIT
        limit = loading_limits_percent(grid, settings, when_off=np.inf)
        self.allowed_current = allowed = self.rated_current * limit / 100 * (1 + LIMIT_ROUNDING)
        self.overloaded = self.current > allowed
        self.max_current = np.where(self.overloaded, self.current * (1 + LOADING_LEEWAY), allowed)
        lowest = settings.min_voltage_pu * (1 - LIMIT_ROUNDING)
        self.too_low = self.voltage < lowest
        self.min_voltage = np.where(self.too_low, self.voltage - VOLTAGE_LEEWAY_PU, lowest)

        node, branch = circuit.node, circuit.branch
        node.normal_voltage[:] = node.voltage[:] = voltages[0]
        node.normal_magnitude[:] = np.abs(voltages[0])
        node.normal_min_voltage[:] = node.min_voltage[:] = self.min_voltage
        branch.normal_current[:], branch.max_current[:] = self.current, self.max_current
        self._lump(np.abs(voltages), currents, losses, look_up(converged.min(axis=0), area, False))

    def _lump(self, voltages: Floats, currents: Floats, losses: Complexes, is_known: Flags) -> None:
        """A lump's power depends on the size of its top's voltage alone. Fit a parabola through the three solutions."""
        tree, node, branch, block = self._tree, self.circuit.node, self.circuit.branch, self.circuit.block
        head = np.flatnonzero(block.top != NONE)
        top = block.top[head]
        live = np.flatnonzero(branch.conducts & (tree.position[branch.from_node] != NONE))
        lower = np.maximum(tree.position[branch.from_node[live]], tree.position[branch.to_node[live]])

        def below(by_position: Complexes) -> Complexes:
            return (tree.subtree_own_total(by_position.real) + 1j * tree.subtree_own_total(by_position.imag))[head]

        def of_lumps(by_node: Complexes) -> Complexes:
            return below(np.append(by_node, 0)[tree.vertex])

        normal, low, high = (below(_total_by(lower, loss[live], tree.size)) for loss in losses)
        down, up = (
            np.where(is_known, one - voltages[0], sign)[top] for one, sign in ((voltages[1], -1), (voltages[2], 1))
        )
        curve = ((high - normal) / up - (low - normal) / down) / (up - down)
        lump = normal + of_lumps(node.load - node.generation), (high - normal) / up - curve * up, curve
        for name, values in zip(("lump", "lump_slope", "lump_curve"), lump, strict=True):
            getattr(block, name)[head] = values
            getattr(node, name)[:] = getattr(node, f"normal_{name}")[:] = _total_by(top, values, len(node))

        # Losses go with 1 / V², whose cubic term is 4/3 of its square one. Twice is allowed for, as a sag feeds itself.
        allowed_error = LUMP_ERROR * (of_lumps(np.abs(node.load) + np.abs(node.generation)).real + 1e-3)
        accurate = np.cbrt(allowed_error / (2 * np.abs(curve) + 1e-30))
        safe = self._steps_to_a_limit(voltages, currents, live, lower)[head] * np.minimum(-down, up)
        block.most_shift[head] = np.where(is_known[top], np.minimum(np.minimum(accurate, safe), _MOST_SHIFT_PU), -1)
        np.minimum.at(node.most_shift, top, block.most_shift[head])

    def _steps_to_a_limit(self, voltages: Floats, currents: Floats, live: Ints, lower: Ints) -> Floats:
        """By position: how many steps of the voltage factor are sure to leave its subtree within limits.

        That is half of what a straight line through the solutions gives, which covers their curvature over 0.1 pu.
        """

        def steps(values: Floats, margin: Floats) -> Floats:
            change = np.abs(values[1:] - values[0]).max(axis=0) + 1e-3 * values[0] + 1e-30
            return margin / change / 2

        least = np.append(steps(voltages, voltages[0] - self.min_voltage), np.inf)[self._tree.vertex]
        np.minimum.at(least, lower, steps(currents, self.max_current - self.current)[live])
        return self._tree.subtree_minimum(least)


def _total_by(label: Ints, values: Complexes, size: int) -> Complexes:
    return total_by(label, values.real, size) + 1j * total_by(label, values.imag, size)


class _Solutions(NamedTuple):
    """A row for each factor on the voltage."""

    converged: Flags  # by infeed
    voltage: Complexes  # by node
    current: Floats  # by branch
    loss: Complexes


@load_flow_kernel
def _solve_areas(infeed_nodes: Ints, circuit: Circuit, factors: Floats, rounds: int, solutions: _Solutions) -> None:
    """What hangs on an infeed is solved part by part, so that no part's rounding depends on another."""
    reference = by_reference(circuit)
    for area, node in enumerate(infeed_nodes):
        if circuit.node[node].is_infeed:
            block = circuit.node[node].first_hanging
            solved = _solve_part(reference, node, node, factors, rounds, solutions)
            while block != NONE:
                first = circuit.block[block].first_node
                solved = _solve_part(reference, node, first, factors[:solved], rounds, solutions)
                block = circuit.block[block].next_hanging
            solutions.converged[:solved, area] = True


@helper
def _solve_part(
    circuit: Circuit, infeed_node: int, first_node: int, factors: Floats, rounds: int, solutions: _Solutions
) -> int:
    """Gives for how many of the factors it converges."""
    infeed, solved = circuit.node[infeed_node], 0
    include_node(circuit, first_node)
    infeed.is_supplied = True  # which keeps its other parts folded
    unfold_unsupplied(circuit, False)
    factorise(circuit)
    for sample, factor in enumerate(factors):
        infeed.voltage = infeed.normal_voltage * factor
        if converge(circuit, rounds, _TOLERANCE_PU) == np.inf:
            break
        solved += 1
        worst_limit(circuit)
        for number in circuit.supplied[: circuit.counts[0].supplied]:
            solutions.voltage[sample, number] = circuit.node[number].voltage
        for number in circuit.carrying[: circuit.counts[0].carrying]:
            branch = circuit.branch[number]
            squares = magnitude(circuit.node[branch.from_node].voltage * branch.ratio) ** 2
            squares += magnitude(circuit.node[branch.to_node].voltage) ** 2
            series = branch.impedance * magnitude(series_current(circuit, branch)) ** 2
            solutions.current[sample, number] = branch.current
            solutions.loss[sample, number] = series - complex(0, branch.charging / 2 * squares)
    fold_all(circuit)
    return solved
