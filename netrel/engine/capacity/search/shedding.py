"""A good plan in a few load flows: pick up everything, and shed the far ends behind each limit until it fits."""

from netrel.engine.capacity.flow.admittances import carries
from netrel.engine.capacity.flow.circuit import Circuit
from netrel.engine.capacity.flow.load_flow import magnitude, solve
from netrel.engine.capacity.flow.unfolding import next_branch, other_end
from netrel.engine.capacity.limits import NO_SOLUTION, WITHIN_LIMITS
from netrel.engine.capacity.search.growth import grow, keep_as_plan, take_steps
from netrel.engine.capacity.search.state import BARRED, DARK, Search
from netrel.graph.arrays import NONE
from netrel.graph.compiled import helper

# Each round sheds this share of an excess, as the losses fall with the load.
_SHARE_OF_EXCESS = 0.7


@helper
def shed_until_it_fits(circuit: Circuit, search: Search) -> None:
    """Make that the best plan. It is the empty one if nothing fits."""
    tally = search.tally[0]
    while grow(circuit, search, 0, tally.entries, True) > 0:
        steps = tally.steps
        take_steps(circuit, search, 0, steps)
        limit = solve(circuit)
        if limit.kind == WITHIN_LIMITS:
            keep_as_plan(circuit, search, 0, tally.entries, steps)
            break
        is_collapsed = limit.kind == NO_SOLUTION
        shed_count = 0 if is_collapsed else _shed_behind_limits(circuit, search)
        if shed_count == 0:
            shed_count = _shed_last(search, steps // (3 if is_collapsed else 20) + 1)
        if shed_count == 0:
            break
        take_steps(circuit, search, 0, 0)
    for number in search.dark[: tally.dark]:
        section = search.section[number]
        if section.is_shed:
            section.standing, section.is_shed = DARK, False


@helper
def _shed(search: Search, number: int) -> None:
    search.section[number].standing, search.section[number].is_shed = BARRED, True


@helper
def _shed_last(search: Search, count: int) -> int:
    left = count
    for at in range(search.tally[0].steps - 1, -1, -1):
        if left and search.trail[at].section != NONE:
            _shed(search, search.trail[at].section)
            left -= 1
    return count - left


@helper
def _mark_excesses(circuit: Circuit) -> None:
    """Give each node the current to be shed behind it."""
    supplied = circuit.supplied[: circuit.counts[0].supplied]
    for number in supplied:
        node = circuit.node[number]
        node.excess, via = 0.0, node.first_branch
        while via != NONE:
            branch = circuit.branch[via]
            if carries(circuit, branch) and circuit.node[other_end(branch, number)].depth < node.depth:
                node.excess += _SHARE_OF_EXCESS * max(branch.current - branch.max_current, 0)
            via = next_branch(branch, number)
    for number in supplied:
        node = top = circuit.node[number]
        voltage = magnitude(node.voltage)
        if voltage < node.min_voltage and node.parent != NONE:
            # A low voltage is laid at the branch where the second half of its drop begins.
            while top.parent != NONE:
                top = circuit.node[top.parent]
            drop, middle = max(magnitude(top.voltage) - voltage, 1e-9), node
            while middle.depth > 1 and magnitude(circuit.node[middle.parent].voltage) < voltage + drop / 2:
                middle = circuit.node[middle.parent]
            share = min((node.min_voltage - voltage) / drop, 1)
            middle.excess = max(middle.excess, _SHARE_OF_EXCESS * share * circuit.branch[middle.parent_branch].current)


@helper
def _shed_behind_limits(circuit: Circuit, search: Search) -> int:
    """Shed leaves of the trail, the last first. Gives how many."""
    _mark_excesses(circuit)
    trail, steps, count = search.trail, search.tally[0].steps, 0
    for at in range(steps):
        trail[at].children = 0
        if trail[at].section != NONE and trail[at].parent != NONE:
            trail[trail[at].parent].children += 1
    for at in range(steps - 1, -1, -1):
        step = trail[at]
        if step.section == NONE or step.children:
            continue
        section = search.section[step.section]
        above = section.first_node
        while above != NONE and circuit.node[above].excess <= 0:
            above = circuit.node[above].parent
        if above == NONE:
            continue
        _shed(search, step.section)
        count, above = count + 1, section.first_node
        while above != NONE:
            circuit.node[above].excess -= magnitude(section.peak)
            above = circuit.node[above].parent
        if step.parent != NONE:
            trail[step.parent].children -= 1
    return count
