"""A balanced AC load flow of the unfolded part, and the limits that it passes.

This is the implicit Z-bus method (Chen and others, 1991): turn each load into the current that it draws at the present
voltage, solve the linear network for new voltages, and repeat. It serves radial and meshed parts alike, and is compiled
with the search that calls it millions of times. The tests hold it against power-grid-model.
"""

from netrel.engine.capacity.flow.admittances import carries, factorise, inverse
from netrel.engine.capacity.flow.circuit import Branch, Circuit
from netrel.engine.capacity.flow.unfolding import next_branch, unfold_doubtful_lumps
from netrel.engine.capacity.limits import LOW_VOLTAGE, NO_SOLUTION, OVERLOAD, WITHIN_LIMITS, Limit
from netrel.graph.arrays import NONE
from netrel.graph.compiled import helper

_TOLERANCE_PU = 1e-7
# Each round gains a factor of about the voltage drop over the voltage, so this reaches to within 3% of collapse.
MOST_ROUNDS = 150
_COLLAPSED_PU = 0.2
_EQUAL_EXCESS = 1e-6


@helper
def magnitude(value: complex) -> float:
    """`abs` guards against overflow, and takes five times as long."""
    return (value.real**2 + value.imag**2) ** 0.5


@helper
def iterate(circuit: Circuit, rounds: int, tolerance_pu: float) -> bool:
    """Solve for the voltages of the factorised part, starting from those it has. Gives whether they converged."""
    nodes, counts = circuit.node, circuit.counts[0]
    supplied = circuit.supplied[: counts.supplied]
    for _ in range(rounds):
        for number in supplied:
            node = nodes[number]
            power = node.load if node.is_idle else node.load - node.generation
            if node.first_hanging != NONE:
                shift = magnitude(node.voltage) - node.normal_magnitude
                power += node.lump + shift * (node.lump_slope + shift * node.lump_curve)
            node.injection = -(power * inverse(node.voltage)).conjugate()
        for at in range(counts.eliminations):
            entry = circuit.eliminations[at]
            nodes[entry.neighbour].injection -= entry.factor * nodes[entry.node].injection
        # From here on `injection` holds the new voltage.
        for number in supplied:
            node = nodes[number]
            node.injection = node.voltage if node.is_infeed else node.injection * node.admittance
        for at in range(counts.eliminations - 1, -1, -1):
            entry = circuit.eliminations[at]
            nodes[entry.node].injection -= entry.factor * nodes[entry.neighbour].injection
        has_converged, has_collapsed = True, False
        for number in supplied:
            node = nodes[number]
            step, node.voltage = node.injection - node.voltage, node.injection
            has_converged &= step.real**2 + step.imag**2 < tolerance_pu**2
            has_collapsed |= not _COLLAPSED_PU**2 < node.voltage.real**2 + node.voltage.imag**2 < _COLLAPSED_PU**-2
        if has_converged or has_collapsed:
            return not has_collapsed
    return False


@helper
def start_afresh(circuit: Circuit) -> None:
    for number in circuit.included[: circuit.counts[0].included]:
        circuit.node[number].voltage = circuit.node[number].normal_voltage


@helper
def series_current(circuit: Circuit, branch: Branch) -> complex:
    """From the `from` node to the `to` node, as seen from the latter."""
    drop = circuit.node[branch.from_node].voltage * branch.ratio - circuit.node[branch.to_node].voltage
    return branch.admittance * drop


@helper
def _highest_current(circuit: Circuit, branch: Branch) -> float:
    series, shunt = series_current(circuit, branch), complex(0, branch.charging / 2)
    at_from = (series + shunt * circuit.node[branch.from_node].voltage * branch.ratio) * branch.ratio
    return max(magnitude(at_from), magnitude(series - shunt * circuit.node[branch.to_node].voltage))


@helper
def worst_limit(circuit: Circuit) -> Limit:
    """Fill in the currents. Overloads go before low voltages; of equal ones, the preferred branch is the worst."""
    overloaded, most_loading, lowest, most_shortfall = NONE, 1.0, NONE, 0.0
    for number in circuit.supplied[: circuit.counts[0].supplied]:
        node = circuit.node[number]
        shortfall = node.min_voltage - magnitude(node.voltage)
        if shortfall > most_shortfall:
            lowest, most_shortfall = number, shortfall
        via = node.first_branch
        while via != NONE:
            branch = circuit.branch[via]
            if branch.from_node == number and carries(circuit, branch):
                branch.current = _highest_current(circuit, branch)
                if branch.current > branch.max_current:
                    loading = branch.current / branch.max_current
                    is_equal = overloaded != NONE and abs(loading - most_loading) < _EQUAL_EXCESS
                    if (
                        branch.preference < circuit.branch[overloaded].preference
                        if is_equal
                        else loading > most_loading
                    ):
                        overloaded, most_loading = via, loading
            via = next_branch(branch, number)
    if overloaded != NONE:
        return Limit(OVERLOAD, len(circuit.node) + overloaded)
    return Limit(WITHIN_LIMITS if lowest == NONE else LOW_VOLTAGE, lowest)


@helper
def solve(circuit: Circuit) -> Limit:
    """The worst limit that the circuit passes as it is switched. For NO_SOLUTION the element is NONE."""
    while True:
        factorise(circuit)
        circuit.counts[0].work += circuit.counts[0].supplied + circuit.counts[0].eliminations
        if not iterate(circuit, MOST_ROUNDS, _TOLERANCE_PU):
            start_afresh(circuit)
            return Limit(NO_SOLUTION, NONE)
        if not unfold_doubtful_lumps(circuit):
            return worst_limit(circuit)
