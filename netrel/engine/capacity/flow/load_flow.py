"""A balanced AC load flow of the unfolded part, and the limits that it passes.

This is the implicit Z-bus method (Chen and others, 1991): turn each load into the current that it draws at the present
voltage, solve the linear network for new voltages, and repeat. It serves radial and meshed parts alike, and is compiled
with the search that calls it millions of times. The tests hold it against power-grid-model.
"""

from math import sqrt

import numpy as np

from netrel.engine.capacity.flow.admittances import factorise, inverse
from netrel.engine.capacity.flow.circuit import Branch, Circuit, Node
from netrel.engine.capacity.flow.unfolding import unfold_doubtful_lumps
from netrel.engine.capacity.limits import LOW_VOLTAGE, NO_SOLUTION, OVERLOAD, WITHIN_LIMITS, Limit
from netrel.graph.arrays import NONE
from netrel.graph.compiled import helper, inlined

_TOLERANCE_PU = 1e-7
# Most states are far from any limit, and that shows after half the rounds. What is left to go is less than the last
# step as long as the voltages are above 0.5 pu, so a margin of four steps is safe.
_ROUGH_STEPS = 4
# Each round gains a factor of about the voltage drop over the voltage, so this reaches to within 3% of collapse.
MOST_ROUNDS = 150
_COLLAPSED_PU = 0.2
_LONGEST_MOVE_PU = 0.2  # in one accelerated round, so that it does not leap to another solution
_EQUAL_EXCESS = 1e-6


@inlined
def magnitude(value: complex) -> float:
    """`abs` guards against overflow, and takes five times as long."""
    return sqrt(value.real**2 + value.imag**2)


@inlined
def _injection(node: Node) -> complex:
    power = node.load if node.is_idle else node.load - node.generation
    if node.lump_count:
        shift = magnitude(node.voltage) - node.normal_magnitude
        power += node.lump + complex(shift * node.lump_slope.real, shift * node.lump_slope.imag)
        power += complex(shift**2 * node.lump_curve.real, shift**2 * node.lump_curve.imag)
    return -(power * inverse(node.voltage)).conjugate()


@helper
def iterate(circuit: Circuit, rounds: int, tolerance_pu: float) -> float:
    """Solve for the voltages of the factorised part, from those it has. Gives the last step, or inf for no solution."""
    nodes, eliminations, counts = circuit.node, circuit.eliminations, circuit.counts[0]
    supplied, entries = circuit.supplied[: counts.supplied], counts.eliminations
    for number in supplied:
        nodes[number].injection = _injection(nodes[number])
    for _ in range(rounds):
        for at in range(entries):
            entry = eliminations[at]
            nodes[entry.neighbour].injection -= entry.factor * nodes[entry.node].injection
        most_step, is_sound, at = 0.0, True, entries - 1
        while at >= 0:
            number = eliminations[at].node
            node = nodes[number]
            voltage = node.injection * node.admittance
            while at >= 0 and eliminations[at].node == number:
                voltage -= eliminations[at].factor * nodes[eliminations[at].neighbour].voltage
                at -= 1
            step, node.voltage = voltage - node.voltage, voltage
            most_step = max(most_step, step.real**2 + step.imag**2)
            is_sound &= abs(voltage.real**2 + voltage.imag**2 - 2) < 2 - _COLLAPSED_PU**2
            node.injection = _injection(node)
        if not is_sound:
            break
        if most_step < tolerance_pu**2:
            return sqrt(most_step)
    return np.inf


@helper
def converge(circuit: Circuit, rounds: int, tolerance_pu: float) -> float:
    """As `iterate`. A heavily loaded mesh can have a solution that plain iteration moves away from.

    Those are accelerated (Anderson, 1965): each new point is the mix of the last few that has the smallest step.
    """
    counts, history = circuit.counts[0], circuit.history
    is_accelerated = False
    for number in circuit.supplied[: counts.supplied]:  # the infeeds come first
        if not circuit.node[number].is_infeed:
            break
        is_accelerated |= circuit.node[number].is_accelerated
    if not is_accelerated:
        return iterate(circuit, rounds, tolerance_pu)
    supplied, last, kept = circuit.supplied[: counts.supplied], len(history) - 1, -1
    for _ in range(rounds):
        new = max(kept, 0)
        for at, number in enumerate(supplied):
            history[new, 0, at] = circuit.node[number].voltage
        step = iterate(circuit, 1, np.inf)
        if step == np.inf or step < min(tolerance_pu, _TOLERANCE_PU / 10):
            return step
        # The last row holds the latest step and voltage. The others hold their changes, with orthonormal steps.
        for at, number in enumerate(supplied):
            voltage = circuit.node[number].voltage
            own_step = voltage - history[new, 0, at]
            history[new, 0, at], history[new, 1, at] = own_step - history[last, 0, at], voltage - history[last, 1, at]
            history[last, 0, at], history[last, 1, at] = own_step, voltage
        for old in range(kept):
            _add_row(circuit, new, old, -_inner_product(circuit, old, new))
        if kept >= 0:
            _add_row(circuit, new, new, 1 / sqrt(_inner_product(circuit, new, new) + 1e-300) - 1)
        kept += 1
        for old in range(kept):
            share = _inner_product(circuit, old, last)
            for at, number in enumerate(supplied):
                circuit.node[number].voltage -= share * history[old, 1, at]
        kept %= last
        for at, number in enumerate(supplied):
            before = history[last, 1, at] - history[last, 0, at]
            move = circuit.node[number].voltage - before
            circuit.node[number].voltage = before + move * min(1.0, _LONGEST_MOVE_PU / (magnitude(move) + 1e-300))
    return np.inf


@helper
def _inner_product(circuit: Circuit, one: int, other: int) -> float:
    total = 0.0
    for at in range(circuit.counts[0].supplied):
        total += (circuit.history[one, 0, at] * circuit.history[other, 0, at].conjugate()).real
    return total


@helper
def _add_row(circuit: Circuit, row: int, other: int, times: float) -> None:
    for at in range(circuit.counts[0].supplied):
        circuit.history[row, 0, at] += times * circuit.history[other, 0, at]
        circuit.history[row, 1, at] += times * circuit.history[other, 1, at]


@helper
def start_afresh(circuit: Circuit) -> None:
    for number in circuit.included[: circuit.counts[0].included]:
        circuit.node[number].voltage = circuit.node[number].normal_voltage


@inlined
def series_current(circuit: Circuit, branch: Branch) -> complex:
    """From the `from` node to the `to` node, as seen from the latter."""
    drop = circuit.node[branch.from_node].voltage * branch.ratio - circuit.node[branch.to_node].voltage
    return branch.admittance * drop


@inlined
def _highest_current(circuit: Circuit, branch: Branch) -> float:
    series = series_current(circuit, branch)
    if branch.charging == 0:
        return magnitude(series) * max(branch.ratio, 1)
    shunt = complex(0, branch.charging / 2)
    at_from = magnitude(series + shunt * circuit.node[branch.from_node].voltage * branch.ratio) * branch.ratio
    return max(at_from, magnitude(series - shunt * circuit.node[branch.to_node].voltage))


@helper
def worst_limit(circuit: Circuit) -> Limit:
    """Fill in the currents. Overloads go before low voltages; of equal ones, that of the preferred branch counts."""
    counts, nodes, branches = circuit.counts[0], circuit.node, circuit.branch
    overloaded, most_loading, lowest, most_shortfall = NONE, 0.0, NONE, -1.0
    for number in circuit.supplied[: counts.supplied]:
        shortfall = nodes[number].min_voltage - magnitude(nodes[number].voltage)
        is_worse = shortfall > most_shortfall
        if min(shortfall, most_shortfall) > 0 and abs(shortfall - most_shortfall) < _EQUAL_EXCESS:
            is_worse = (
                branches[nodes[number].parent_branch].preference < branches[nodes[lowest].parent_branch].preference
            )
        if is_worse:
            lowest, most_shortfall = number, shortfall
    for number in circuit.carrying[: counts.carrying]:
        branch = branches[number]
        branch.current = _highest_current(circuit, branch)
        if branch.current > branch.max_current * (most_loading - _EQUAL_EXCESS) and branch.current > 0:
            loading = branch.current / branch.max_current
            is_equal = min(loading, most_loading) > 1 and loading < most_loading + _EQUAL_EXCESS
            if branch.preference < branches[overloaded].preference if is_equal else loading > most_loading:
                overloaded, most_loading = number, loading
    counts.worst_excess = max(most_loading - 1, most_shortfall)
    if most_loading > 1:
        return Limit(OVERLOAD, len(nodes) + overloaded)
    return Limit(LOW_VOLTAGE, lowest) if most_shortfall > 0 else Limit(WITHIN_LIMITS, NONE)


@helper
def solve(circuit: Circuit, is_exact: bool) -> Limit:
    """The worst limit that the circuit passes as it is switched. For NO_SOLUTION the element is NONE.

    Whether any is passed is always exact. Unless `is_exact`, the voltages and currents may be rough.
    """
    counts, tolerance_pu = circuit.counts[0], _TOLERANCE_PU if is_exact else circuit.counts[0].rough_tolerance_pu
    factorise(circuit)
    while True:
        counts.work += counts.supplied + counts.carrying
        step = converge(circuit, MOST_ROUNDS, max(tolerance_pu, _TOLERANCE_PU))
        if step == np.inf:
            start_afresh(circuit)
            return Limit(NO_SOLUTION, NONE)
        if unfold_doubtful_lumps(circuit):
            factorise(circuit)
            continue
        limit = worst_limit(circuit)
        if step < _TOLERANCE_PU or abs(counts.worst_excess) > _ROUGH_STEPS * step:
            return limit
        tolerance_pu = step / 30
