"""Setting a search up: what is blocked, what is dark, and which branches there are to choose from."""

import numpy as np

from netrel.engine.capacity.flow.circuit import OPEN, UNDECIDED, Circuit
from netrel.engine.capacity.flow.unfolding import fold_all, include_branch, include_node, next_branch, unfold_unsupplied
from netrel.engine.capacity.limits import WITHIN_LIMITS
from netrel.engine.capacity.search.tables import BARRED, DARK, SWITCHED_IN, SearchTables
from netrel.engine.restoration.links import NORMALLY_CLOSED
from netrel.graph.arrays import NONE
from netrel.graph.compiled import helper
from netrel.graph.sorting import sort_by


@helper
def bar(circuit: Circuit, search: SearchTables, number: int) -> None:
    """No path may pass this section."""
    section = search.section[number]
    if section.lone_branch != NONE:
        include_branch(circuit, section.lone_branch)
        circuit.branch[section.lone_branch].is_blocked = True
    node = section.first_node
    while node != NONE:
        include_node(circuit, node)
        circuit.node[node].is_blocked = True
        node = search.next_in_section[node]


@helper
def _list_unsupplied(circuit: Circuit, search: SearchTables, first: int, dead_only: bool) -> None:
    tally = search.tally[0]
    for at in circuit.included[first : circuit.counts[0].included]:
        node, number = circuit.node[at], search.section_of_node[at]
        section = search.section[number]
        if not (node.is_supplied or section.is_listed or (dead_only and section.is_live)):
            section.is_listed, section.entry = True, NONE
            section.standing = BARRED if node.is_blocked else DARK
            search.dark[tally.dark] = number
            tally.dark += 1


@helper
def list_dark(circuit: Circuit, search: SearchTables) -> None:
    """The sections without supply in the state just solved."""
    unfold_unsupplied(circuit, False)
    _list_unsupplied(circuit, search, 0, False)


@helper
def reach_over_ties(circuit: Circuit, search: SearchTables) -> bool:
    """Include the ties of the dark sections, and the paths to them. Gives whether there are any.

    The parts beyond them that are never supplied count as dark.
    """
    links, at, has_ties = search.links, 0, False
    while at < search.tally[0].dark:
        number = search.dark[at]
        at += 1
        for link in range(links.first[number], links.first[number + 1]):
            if search.section[number].standing == DARK and links.effort[links.branch[link]] != NORMALLY_CLOSED:
                included = circuit.counts[0].included
                include_branch(circuit, links.branch[link])
                _list_unsupplied(circuit, search, included, True)
                has_ties = True
    return has_ties


@helper
def _add_choice(circuit: Circuit, search: SearchTables, branch: int) -> None:
    choice, tally = search.choice[branch], search.tally[0]
    one, other = search.section[choice.from_section].standing, search.section[choice.to_section].standing
    if not (choice.is_choice or circuit.branch[branch].is_blocked or one == BARRED or other == BARRED):
        choice.is_choice, choice.entry, circuit.branch[branch].state = True, NONE, UNDECIDED
        search.choices[tally.choices] = branch
        tally.choices += 1


@helper
def list_choices(circuit: Circuit, search: SearchTables, most_effort: int, has_any: bool) -> None:
    """Open and list every branch that may be switched with at most this effort, and list the entries among them."""
    tally, links = search.tally[0], search.links
    for branch in search.choices[: tally.choices]:
        search.choice[branch].is_choice, circuit.branch[branch].state = False, OPEN
    tally.choices = tally.entries = 0
    tally.uses_ties = most_effort != NORMALLY_CLOSED
    for number in search.dark[: tally.dark if has_any else 0]:
        for link in range(links.first[number], links.first[number + 1]):
            if search.section[number].standing == DARK and links.effort[links.branch[link]] <= most_effort:
                _add_choice(circuit, search, links.branch[link])
    for node in circuit.included[: circuit.counts[0].included if has_any and not tally.uses_ties else 0]:
        via = circuit.node[node].first_branch
        while via != NONE:  # a branch may have tripped between two nodes that kept their supply
            if circuit.branch[via].conducts and circuit.branch[via].state == OPEN:
                _add_choice(circuit, search, via)
            via = next_branch(circuit.branch[via], node)

    has_entry = False
    for branch in search.choices[: tally.choices]:
        has_entry |= _is_entry(search, branch)
    if has_entry:  # so that the order of rows never matters
        sort_by(search.choices[: tally.choices], links.preference)
    for branch in search.choices[: tally.choices if has_entry else 0]:
        if _is_entry(search, branch):
            choice, entry = search.choice[branch], search.entries[tally.entries]
            tally.entries += 1
            is_from_dark = search.section[choice.from_section].standing == DARK
            entry.branch, entry.section = branch, choice.from_section if is_from_dark else choice.to_section
            entry.milliwatts, entry.customers, entry.nodes, entry.limit_kind = np.inf, np.inf, np.inf, WITHIN_LIMITS


@helper
def _is_entry(search: SearchTables, branch: int) -> bool:
    choice = search.choice[branch]
    one, other = search.section[choice.from_section].standing, search.section[choice.to_section].standing
    return (one == SWITCHED_IN or other == SWITCHED_IN) and search.tally[0].uses_ties == (choice.switches_to_close > 0)


@helper
def reset(circuit: Circuit, search: SearchTables) -> None:
    tally = search.tally[0]
    for branch in search.choices[: tally.choices]:
        search.choice[branch].is_choice = False
    for number in search.dark[: tally.dark]:
        section = search.section[number]
        section.standing, section.piece, section.is_listed, section.entry = SWITCHED_IN, SWITCHED_IN, False, NONE
    tally.dark = tally.choices = 0
    fold_all(circuit)
