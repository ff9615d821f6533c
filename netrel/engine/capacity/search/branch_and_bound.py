"""The best plan, by depth-first branch and bound (Land and Doig, 1960).

Each branch on the trail is first closed and then ruled out. What a growth can still reach bounds what the decisions so
far can lead to. A bisection along the trail finds the first step after which no plan can fit, and the search goes back
to that step at once.
"""

from netrel.engine.capacity.flow.circuit import CLOSED, OPEN, UNDECIDED, Circuit
from netrel.engine.capacity.flow.load_flow import solve
from netrel.engine.capacity.limits import WITHIN_LIMITS
from netrel.engine.capacity.search.growth import best_worth, grow, keep_as_plan, plus, take_steps, worth_of
from netrel.engine.capacity.search.relief import is_hopeless
from netrel.engine.capacity.search.tables import SearchTables, Worth
from netrel.graph.compiled import helper

# With work for fewer, a search would end before its first bisection does.
_LEAST_LOAD_FLOWS = 6


@helper
def branch_and_bound(
    circuit: Circuit, search: SearchTables, first: int, stop: int, keeps: bool, work: int, work_on_equals: int
) -> bool:
    """Improve on the best worth in the tally with the entries `first:stop`. Gives whether `work` sufficed to finish.

    If it `keeps`, a better plan replaces the best one. For the first `work_on_equals`, so does an equal one with fewer
    operations.
    """
    counts, tally = circuit.counts[0], search.tally[0]
    begun, decided = counts.work, 0
    if work < _LEAST_LOAD_FLOWS * (counts.supplied + counts.carrying):
        return False
    while counts.work - begun <= work:
        steps = grow(circuit, search, first, stop, False)
        bound = _bound(search, decided, first, stop)
        wants_equals = counts.work - begun < work_on_equals
        if bound > best_worth(search) or (
            wants_equals
            and bound == best_worth(search)
            and _fewest_operations(circuit, search, decided) < tally.operations
        ):
            hopeless = _dive(circuit, search, first, stop, keeps, decided)
            if wants_equals or bound > best_worth(search):
                decided = min(hopeless, steps)
            take_steps(circuit, search, decided, decided)
        while decided and circuit.branch[search.trail[decided - 1].branch].state == OPEN:
            decided -= 1
            circuit.branch[search.trail[decided].branch].state = UNDECIDED
        if not decided:
            return True
        circuit.branch[search.trail[decided - 1].branch].state = OPEN
    return False


@helper
def _bound(search: SearchTables, decided: int, first: int, stop: int) -> Worth:
    """What is in reach, and no more than each entry can pick up by itself."""
    steps = search.tally[0].steps
    current = search.trail[decided - 1].entry if decided else first
    start = end = decided
    while start and search.trail[start - 1].entry == current:
        start -= 1
    while end < steps and search.trail[end].entry == current:
        end += 1
    bound = worth_of(search, start)
    for number in range(current, stop):
        entry = search.entries[number]
        bound = plus(bound, (entry.milliwatts, entry.customers, entry.nodes))
        if number == current and worth_of(search, end) < bound:
            bound = worth_of(search, end)
    return worth_of(search, steps) if worth_of(search, steps) < bound else bound


@helper
def _dive(circuit: Circuit, search: SearchTables, first: int, stop: int, keeps: bool, decided: int) -> int:
    """Try beginnings of the trail. Gives the length of a hopeless one, which is then closed, or more than all of it."""
    steps = search.tally[0].steps
    # Once a step has been ruled out the next limit is seldom far, so the first strides are short.
    low, high, stride = decided, steps + 1, 1 if decided else steps
    tried = min(low + stride, steps)
    while True:
        take_steps(circuit, search, decided, tried)
        limit = solve(circuit, False)
        if limit.kind == WITHIN_LIMITS:
            _consider(circuit, search, first, stop, keeps, tried)
        if is_hopeless(circuit, search, limit, tried):
            high = tried
        else:
            low, stride = tried, 2 * stride
        if low + 1 >= high:
            take_steps(circuit, search, decided, high)
            return high
        tried = min(low + stride, steps) if high > steps else (low + high) // 2


@helper
def _consider(circuit: Circuit, search: SearchTables, first: int, stop: int, keeps: bool, steps: int) -> None:
    tally, worth = search.tally[0], worth_of(search, steps)
    if worth < best_worth(search):
        return
    operations = count_operations(circuit, search)
    if worth > best_worth(search) or operations < tally.operations:
        tally.milliwatts, tally.customers, tally.nodes = worth
        tally.operations = operations
        if keeps:
            keep_as_plan(circuit, search, first, stop, steps)


@helper
def count_operations(circuit: Circuit, search: SearchTables) -> int:
    """For the state just solved: the open points that are closed, and the branches opened at the edge of a piece."""
    count = 0
    for number in search.choices[: search.tally[0].choices]:
        branch, to_close = circuit.branch[number], search.choice[number].switches_to_close
        if branch.state == CLOSED:
            count += to_close
        elif not to_close:
            count += circuit.node[branch.from_node].is_supplied or circuit.node[branch.to_node].is_supplied
    return count


@helper
def _fewest_operations(circuit: Circuit, search: SearchTables, decided: int) -> int:
    count = 0
    for at in range(decided):
        branch = search.trail[at].branch
        to_close = search.choice[branch].switches_to_close
        count += to_close if circuit.branch[branch].state == CLOSED else int(to_close == 0)
    return count
