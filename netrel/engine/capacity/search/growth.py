"""Growing supply outward from the entries over every branch that has not been ruled out."""

from netrel.engine.capacity.flow.circuit import CLOSED, OPEN, UNDECIDED, Circuit
from netrel.engine.capacity.search.tables import DARK, SWITCHED_IN, SearchTables, Worth
from netrel.engine.restoration.links import NORMALLY_CLOSED
from netrel.graph.arrays import NONE
from netrel.graph.compiled import helper, inlined


@helper
def worth_of(search: SearchTables, steps: int) -> Worth:
    """What the first so many steps of the trail pick up."""
    step = search.trail[steps]
    return step.milliwatts, step.customers, step.nodes


@helper
def best_worth(search: SearchTables) -> Worth:
    tally = search.tally[0]
    return tally.milliwatts, tally.customers, tally.nodes


@helper
def plus(one: Worth, other: Worth) -> Worth:
    return one[0] + other[0], one[1] + other[1], one[2] + other[2]


@inlined
def _step(circuit: Circuit, search: SearchTables, branch: int, far: int, piece: int, entry: int, parent: int) -> None:
    choice, section, tally = search.choice[branch], search.section[far], search.tally[0]
    closes_loop = section.piece == piece and choice.switches_to_close == 0
    if not choice.is_choice or choice.is_on_trail or not (section.piece == DARK or closes_loop):
        return
    step, after = search.trail[tally.steps], search.trail[tally.steps + 1]
    step.branch, step.section, step.entry, step.parent = branch, NONE if closes_loop else far, entry, parent
    after.milliwatts, after.customers, after.nodes = step.milliwatts, step.customers, step.nodes
    choice.is_on_trail = True
    tally.steps += 1
    if circuit.branch[branch].state == OPEN:
        step.section = NONE
    elif closes_loop:
        tally.last_loop = tally.steps
    else:
        section.piece = piece
        after.milliwatts += section.milliwatts
        after.customers += section.customers
        after.nodes += section.nodes


@helper
def grow(circuit: Circuit, search: SearchTables, first: int, stop: int, together: bool) -> int:
    """Write the trail from the entries `first:stop`, and give its length.

    It goes breadth first: from one entry after the other, or from all `together`. Ties inside the dark part come after
    the closed branches. The order follows from the decisions alone, so those made so far are the trail's first steps.
    """
    tally, links = search.tally[0], search.links
    for number in search.dark[: tally.dark]:
        search.section[number].piece = search.section[number].standing
    for branch in search.choices[: tally.choices]:
        search.choice[branch].is_on_trail = False
    tally.steps = tally.last_loop = over_closed = over_ties = 0
    for number in range(first, stop):
        entry = search.entries[number]
        piece = entry.branch if search.choice[entry.branch].switches_to_close else SWITCHED_IN
        _step(circuit, search, entry.branch, entry.section, piece, number, NONE)
        while over_ties < tally.steps and (number == stop - 1 or not together):
            wants_ties = over_closed == tally.steps
            at = over_ties if wants_ties else over_closed
            over_ties, over_closed = over_ties + wants_ties, over_closed + (not wants_ties)
            step = search.trail[at]
            if step.section == NONE:
                continue
            for link in range(links.first[step.section], links.first[step.section + 1]):
                branch = links.branch[link]
                if (links.effort[branch] != NORMALLY_CLOSED) == wants_ties:
                    piece = branch if wants_ties else search.section[step.section].piece
                    _step(circuit, search, branch, links.far_section[link], piece, step.entry, at)
    circuit.counts[0].work += (tally.dark + tally.steps) // 8
    return tally.steps


@helper
def take_steps(circuit: Circuit, search: SearchTables, decided: int, steps: int) -> None:
    """Close the trail's branches up to `steps`, and no further. The first `decided` stay as they are."""
    for at in range(decided, search.tally[0].steps):
        circuit.branch[search.trail[at].branch].state = CLOSED if at < steps else UNDECIDED


@helper
def keep_as_plan(circuit: Circuit, search: SearchTables, first: int, stop: int, steps: int) -> None:
    """What these steps close becomes the best plan for the entries `first:stop`."""
    for branch in search.choices[: search.tally[0].choices]:
        if first <= search.choice[branch].entry < stop:
            search.choice[branch].entry = NONE
    for at in range(steps):
        step = search.trail[at]
        if circuit.branch[step.branch].state == CLOSED:
            search.choice[step.branch].entry, search.choice[step.branch].feeds = step.entry, step.section


@helper
def switch_to_plan(circuit: Circuit, search: SearchTables) -> None:
    take_out_of_plan(circuit, search, 0, 0)


@helper
def take_out_of_plan(circuit: Circuit, search: SearchTables, first: int, stop: int) -> Worth:
    """Close what the best plan closes, but for the entries `first:stop`. Gives what those pick up in it."""
    tally, left_out = search.tally[0], (0.0, 0.0, 0.0)
    for number in search.dark[: tally.dark]:
        search.section[number].entry = NONE
    for branch in search.choices[: tally.choices]:
        choice = search.choice[branch]
        is_left_out = first <= choice.entry < stop
        circuit.branch[branch].state = UNDECIDED if is_left_out or choice.entry == NONE else CLOSED
        if choice.entry != NONE and choice.feeds != NONE:
            section = search.section[choice.feeds]
            if is_left_out:
                left_out = plus(left_out, (section.milliwatts, section.customers, section.nodes))
            else:
                section.entry = choice.entry
    return left_out
