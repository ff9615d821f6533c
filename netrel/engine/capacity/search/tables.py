"""What the search keeps track of.

A plan is a set of branches to close. It is grown from the entries, the branches between what has supply and what is
dark. Each closed tie feeds a piece of its own. The trail lists the branches that one growth passes, in order.
"""

from typing import NamedTuple

import numpy as np

from netrel.engine.restoration.links import Links
from netrel.engine.topology import Topology
from netrel.graph.array_types import Complexes, Floats, Ints, Records
from netrel.graph.arrays import NONE, any_by, chains, records, total_by

# Where a section stands. One that a growth has reached gets, as its piece, SWITCHED_IN or the number of its tie.
DARK, SWITCHED_IN, BARRED = -1, -2, -3

# What a plan picks up, in the order that counts: average load in mW, thousandths of customers, and nodes. These are
# whole numbers, so that equal sums are equal in any order.
Worth = tuple[float, float, float]


class Effort(NamedTuple):
    work: int  # for one search, in nodes solved
    most_small_sections: int  # a dark part of up to so many is searched without assuming that more load is worse
    wants_switching: bool  # for explanations: the plan with the fewest operations, and its operations


class SectionState:
    milliwatts: float
    customers: float
    nodes: float
    peak: complex  # per unit
    most_charging: float  # of the cables that could come with it
    is_live: bool
    first_node: int
    lone_branch: int  # of a section without nodes
    # For the event at hand.
    standing: int
    piece: int
    row: int  # among the outcomes; NONE if it has none
    is_listed: bool  # among the dark sections
    entry: int  # that feeds it in the best plan, or NONE
    limit_kind: int
    limit_element: int
    is_shed: bool
    is_summed: bool


class Choice:
    """By branch."""

    switches_to_close: int
    from_section: int
    to_section: int
    is_choice: bool
    is_on_trail: bool
    entry: int  # whose piece holds it in the best plan; NONE if that leaves it open
    feeds: int  # the section that it supplies in that plan; NONE if it closes a loop


class Entry:
    branch: int
    section: int  # the dark one
    # The most that it can pick up when no other entry is closed.
    milliwatts: float
    customers: float
    nodes: float
    limit_kind: int
    limit_element: int


class Step:
    branch: int
    section: int  # that it would supply; NONE if it closes a loop
    entry: int
    parent: int  # the step that it follows; NONE for an entry
    children: int
    # Of the trail before this step.
    milliwatts: float
    customers: float
    nodes: float


class Tally:
    dark: int
    choices: int
    entries: int
    steps: int
    last_loop: int  # the length of the trail up to its last step that closes a loop
    uses_ties: bool
    is_small: bool  # so small that nothing needs to be assumed
    # Of the best plan.
    milliwatts: float
    customers: float
    nodes: float
    operations: int


class SearchTables(NamedTuple):
    section: Records[SectionState]
    choice: Records[Choice]
    links: Links
    section_of_node: Ints
    next_in_section: Ints  # by node
    dark: Ints  # sections
    choices: Ints  # the branches that may be opened or closed at this stage
    entries: Records[Entry]  # the preferred one first
    trail: Records[Step]
    tally: Records[Tally]  # one row
    queue: Ints  # working space, as is the next
    sort_key: Ints


def new_search(topology: Topology, links: Links, peak: Complexes, charging: Floats) -> SearchTables:
    """`peak` is by node and `charging` by branch, both per unit."""
    grid, sections = topology.grid, topology.sections
    branch_count, live = len(grid.branch_from), topology.live_nodes
    first_node, next_node = chains(sections.of_node, sections.count)
    lone_branch = np.full(sections.count, NONE)
    lone_branch[sections.of_element[grid.node_count :]] = np.arange(branch_count)
    ends = sections.of_node[grid.branch_from], sections.of_node[grid.branch_to]
    most_charging = np.zeros(sections.count)
    has_switch = np.bincount(grid.switch_branch, minlength=branch_count) > 0
    for end in ends:
        np.maximum.at(most_charging, end[has_switch], charging[has_switch])
    section = records(
        SectionState,
        sections.count,
        milliwatts=sections.total(np.rint(1e6 * grid.node_p_kw) * live),
        customers=sections.total(np.rint(1e3 * grid.node_customers) * live),
        nodes=sections.total(live),
        peak=sections.total(peak.real) + 1j * sections.total(peak.imag),
        most_charging=most_charging + total_by(ends[0], charging * ~has_switch, sections.count),
        is_live=any_by(sections.of_element, topology.live, sections.count),
        first_node=first_node,
        lone_branch=np.where(first_node == NONE, lone_branch, NONE),
        standing=SWITCHED_IN,
        piece=SWITCHED_IN,
        row=NONE,
        entry=NONE,
    )
    to_close = np.bincount(grid.switch_branch[grid.switch_open], minlength=branch_count)
    choice = records(Choice, branch_count, switches_to_close=to_close, from_section=ends[0], to_section=ends[1])
    lists = np.empty(sections.count, dtype=np.int64), np.empty(branch_count, dtype=np.int64)
    tables = records(Entry, branch_count), records(Step, branch_count + 2), records(Tally, 1)
    queue, sort_key = np.empty((2, branch_count + 1), dtype=np.int64)
    return SearchTables(section, choice, links, sections.of_node, next_node, *lists, *tables, queue, sort_key)
