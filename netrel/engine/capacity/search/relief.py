"""Whether picking up still more could bring a plan back within its limits.

More load nearly always makes things worse, and the search rests on that. These are the exceptions.
"""

from netrel.engine.capacity.flow.circuit import Circuit
from netrel.engine.capacity.flow.load_flow import magnitude, series_current
from netrel.engine.capacity.limits import LOW_VOLTAGE, NO_SOLUTION, WITHIN_LIMITS, Limit
from netrel.engine.capacity.search.tables import DARK, SearchTables
from netrel.graph.arrays import NONE
from netrel.graph.compiled import helper

# Covers the first-order estimates below at any voltage down to 0.75 pu.
_MARGIN = 2.0


@helper
def _is_left(circuit: Circuit, search: SearchTables, number: int) -> bool:
    section = search.section[number]
    return section.standing == DARK and not circuit.node[section.first_node].is_supplied


@helper
def is_hopeless(circuit: Circuit, search: SearchTables, limit: Limit, steps: int) -> bool:
    """Whether every plan that begins with these steps passes a limit, given the worst one that they pass."""
    tally = search.tally[0]
    if limit.kind == WITHIN_LIMITS or (tally.is_small and steps < tally.last_loop):
        return False  # closing a loop shares the current out
    if limit.kind == NO_SOLUTION:
        return True

    # Cables and capacitive loads raise the voltage, by at most their reactive power times the reactance of the path.
    branch = circuit.branch[max(limit.element - len(circuit.node), 0)]
    is_forward = circuit.node[branch.to_node].depth > circuit.node[branch.from_node].depth
    at = limit.element if limit.kind == LOW_VOLTAGE else branch.to_node if is_forward else branch.from_node
    node, reactance, support = circuit.node[at], 0.0, 0.0
    while circuit.node[at].parent != NONE:
        reactance += abs(circuit.branch[circuit.node[at].parent_branch].impedance.imag)
        at = circuit.node[at].parent
    for number in search.dark[: tally.dark]:
        if _is_left(circuit, search, number):
            support += max(search.section[number].most_charging - search.section[number].peak.imag, 0)
    rise = _MARGIN * support * reactance
    if limit.kind == LOW_VOLTAGE:
        return node.min_voltage - magnitude(node.voltage) > rise

    # A load lowers a current by at most its part against the flow, as |S + s| is convex in s. That is so for load
    # behind an exporting branch, or with the opposite reactive power. In a ring, any load may draw against the flow.
    flow = node.voltage * series_current(circuit, branch).conjugate() * (1 if is_forward else -1)
    against = 0.0
    for number in search.dark[: tally.dark]:
        if _is_left(circuit, search, number):
            section = search.section[number]
            if branch.in_ring and tally.is_small:
                against += magnitude(section.peak) + section.most_charging
            else:
                along = (section.peak * flow.conjugate()).real - section.most_charging * max(flow.imag, 0)
                against += max(-along, 0) / (magnitude(flow) + 1e-30)
    return branch.current - branch.max_current > _MARGIN * against + rise * branch.current
