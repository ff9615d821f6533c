"""Choosing the part of the circuit that a load flow covers: the blocks between a change and the infeed."""

from math import sqrt

from netrel.engine.capacity.flow.circuit import CLOSED, OPEN, Branch, Circuit
from netrel.graph.arrays import NONE
from netrel.graph.compiled import helper, inlined

# A shift of the voltage grows on its way down a feeder, as the currents change with it.
_GROWTH_OF_SHIFT = 1.3


@inlined
def next_branch(branch: Branch, node: int) -> int:
    """The next of the included branches at one of this branch's nodes."""
    return branch.next_at_from if branch.from_node == node else branch.next_at_to


@inlined
def other_end(branch: Branch, node: int) -> int:
    return branch.from_node + branch.to_node - node


@helper
def _add_branch(circuit: Circuit, number: int) -> None:
    branch = circuit.branch[number]
    one, other = circuit.node[branch.from_node], circuit.node[branch.to_node]
    branch.is_included, branch.state = True, CLOSED if branch.conducts else OPEN
    branch.next_at_from, branch.next_at_to = one.first_branch, other.first_branch
    one.first_branch = other.first_branch = number


@helper
def _unfold(circuit: Circuit, number: int) -> None:
    block, counts = circuit.block[number], circuit.counts[0]
    block.is_unfolded = True
    node, branch = block.first_node, block.first_branch
    while node != NONE:
        circuit.included[counts.included] = node
        counts.included += 1
        node = circuit.node[node].next_in_block
    while branch != NONE:
        _add_branch(circuit, branch)
        branch = circuit.branch[branch].next_in_block
    if block.top != NONE:
        top = circuit.node[block.top]
        top.lump_count -= 1
        top.lump -= block.lump
        top.lump_slope -= block.lump_slope
        top.lump_curve -= block.lump_curve


@helper
def include_node(circuit: Circuit, node: int) -> None:
    """Unfold the blocks from this node up to its infeed."""
    while node != NONE and not circuit.block[circuit.node[node].block].is_unfolded:
        _unfold(circuit, circuit.node[node].block)
        node = circuit.block[circuit.node[node].block].top


@helper
def include_branch(circuit: Circuit, number: int) -> None:
    branch = circuit.branch[number]
    include_node(circuit, branch.from_node)
    include_node(circuit, branch.to_node)
    if not branch.is_included:
        _add_branch(circuit, number)


@helper
def unfold_unsupplied(circuit: Circuit, generating_only: bool) -> None:
    """Unfold all that hangs on the nodes without supply, or just what leads to generation."""
    at = 0
    while at < circuit.counts[0].included:
        node = circuit.node[circuit.included[at]]
        at += 1
        number = NONE if node.is_supplied or not node.lump_count else node.first_hanging
        while number != NONE:
            block = circuit.block[number]
            if not block.is_unfolded and (block.generates or not generating_only):
                _unfold(circuit, number)
            number = block.next_hanging


@helper
def unfold_doubtful_lumps(circuit: Circuit) -> bool:
    """Unfold the lumps whose voltage has shifted further than they can take. Gives whether there were any."""
    counts = circuit.counts[0]
    solved, at, nodes, included = counts.included, 0, circuit.node, circuit.included
    while at < counts.included:
        node, is_solved = nodes[included[at]], at < solved
        at += 1
        if not node.lump_count or node.is_infeed or (is_solved and not node.is_supplied):
            continue
        shift = sqrt(node.voltage.real**2 + node.voltage.imag**2) - node.normal_magnitude
        likely = abs(shift) * (1 if is_solved else _GROWTH_OF_SHIFT)
        number = node.first_hanging if likely > node.most_shift else NONE
        while number != NONE:
            block, first_new = circuit.block[number], counts.included
            if not block.is_unfolded and likely > block.most_shift:
                _unfold(circuit, number)
                for new in circuit.included[first_new : counts.included]:
                    circuit.node[new].voltage *= 1 + shift / node.normal_magnitude
            number = block.next_hanging
    return counts.included > solved


@helper
def fold_all(circuit: Circuit) -> None:
    """Go back to the normal state, at a cost in proportion to what was unfolded."""
    counts = circuit.counts[0]
    for number in circuit.included[: counts.included]:
        node = circuit.node[number]
        at = node.first_branch
        while at != NONE:
            branch = circuit.branch[at]
            branch.is_included = branch.is_blocked = False
            at = next_branch(branch, number)
        circuit.block[node.block].is_unfolded = False
        node.lump, node.lump_slope, node.lump_curve = node.normal_lump, node.normal_lump_slope, node.normal_lump_curve
        node.voltage, node.min_voltage, node.first_branch = node.normal_voltage, node.normal_min_voltage, NONE
        node.lump_count = node.hanging_count
        node.is_blocked = node.is_idle = node.is_supplied = False
    counts.included = counts.supplied = 0
