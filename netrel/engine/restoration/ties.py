"""Which open points to close if they can carry any load: for maintenance, and for explanations.

Each dark part takes its preferred tie to what has supply, and so on outward. That is done first with the
remote-controlled ties and then with all. A part that is never supplied is used only on the way to a live one.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from netrel.engine.capacity.limits import NO_LIMIT, Limit
from netrel.engine.restoration.links import NORMALLY_CLOSED, REMOTE_TIE, Links
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Lists
from netrel.graph.compiled import helper, kernel

_SUPPLIED, _BLOCKED, _UNSEEN = -1, -2, -3


@dataclass(frozen=True)
class ClosedTies:
    job: Ints
    branch: Ints
    feeds_target: Flags


@dataclass
class BranchPlan:
    """What a restoration does beyond isolating and switching in."""

    left_open: set[int] = field(default_factory=set)
    ties: set[int] = field(default_factory=set)
    own_ties: set[int] = field(default_factory=set)  # on the node's path
    limit: Limit = NO_LIMIT


class _Parts(NamedTuple):
    """The dark parts of one job: what closed branches join."""

    of_section: Ints  # a part, or one of the three constants
    sections: Ints  # part by part
    first: Ints  # by part: where it starts among `sections`
    link: Ints  # by part: the tie that supplies it, or NONE
    turn: Ints  # by part: when it got supply
    is_needed: Flags


def ties_to_close(
    topology: Topology, links: Links, blocked: Lists, cut_off: Lists, most_effort: Ints, target: Ints
) -> ClosedTies:
    """By job: the sections that no path may pass, those that they cut off, and one whose own ties are marked."""
    grid, sections = topology.grid, topology.sections
    is_live = topology.section_tree.position != NONE
    scratch = np.zeros((4, sections.count + 1), dtype=np.int64)
    parts = _Parts(np.where(is_live, _SUPPLIED, _UNSEEN), *scratch, np.zeros(sections.count, dtype=np.bool_))  # type: ignore[call-arg]
    own_section = sections.of_element[grid.node_count :]
    rows = _close(cut_off.items, cut_off.first, blocked, most_effort, target, links, own_section, is_live, parts)
    job, branch, feeds_target = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    return ClosedTies(job, branch, feeds_target > 0)


@kernel
def _close(
    dark: Ints,
    first_dark: Ints,
    blocked: Lists,
    most_effort: Ints,
    target: Ints,
    links: Links,
    own_section: Ints,
    is_live: Flags,
    parts: _Parts,
) -> list[int]:
    rows = [0 for _ in range(0)]
    for job in range(len(target)):
        own_dark = dark[first_dark[job] : first_dark[job + 1]]
        own_blocked = blocked.items[blocked.first[job] : blocked.first[job + 1]]
        for section in own_dark:
            parts.of_section[section] = _UNSEEN
        for section in own_blocked:
            parts.of_section[section] = _BLOCKED
        count = _find_parts(parts, own_dark, links, own_section)
        for effort in range(REMOTE_TIE, most_effort[job] + 1):
            _supply_parts(parts, count, effort, links, own_section, is_live)

        parts.is_needed[:count] = False
        _mark_path(parts, parts.of_section[target[job]], links)
        for part in range(count):
            if parts.link[part] != NONE:
                rows.extend((job, links.branch[parts.link[part]], int(parts.is_needed[part])))
        for touched in (own_blocked, parts.sections[: parts.first[count]]):
            for section in touched:
                parts.of_section[section] = _SUPPLIED if is_live[section] else _UNSEEN
    return rows


@helper
def _add_part(parts: _Parts, part: int, section: int, links: Links, own_section: Ints) -> None:
    at = parts.first[part]
    parts.sections[at], parts.of_section[section], parts.link[part], stop = section, part, NONE, at + 1
    while at < stop:
        for link in range(links.first[parts.sections[at]], links.first[parts.sections[at] + 1]):
            branch, far = links.branch[link], links.far_section[link]
            is_usable = links.effort[branch] == NORMALLY_CLOSED and parts.of_section[own_section[branch]] != _BLOCKED
            if is_usable and parts.of_section[far] == _UNSEEN:
                parts.sections[stop], parts.of_section[far], stop = far, part, stop + 1
        at += 1
    parts.first[part + 1] = stop


@helper
def _find_parts(parts: _Parts, dark: Ints, links: Links, own_section: Ints) -> int:
    count = at = 0
    for section in dark:
        if parts.of_section[section] == _UNSEEN:
            _add_part(parts, count, section, links, own_section)
            count += 1
    while at < parts.first[count]:  # and on through what is never supplied
        for link in range(links.first[parts.sections[at]], links.first[parts.sections[at] + 1]):
            if parts.of_section[links.far_section[link]] == _UNSEEN:
                _add_part(parts, count, links.far_section[link], links, own_section)
                count += 1
        at += 1
    return count


@helper
def _mark_path(parts: _Parts, part: int, links: Links) -> None:
    while part >= 0 and parts.link[part] != NONE and not parts.is_needed[part]:
        parts.is_needed[part], part = True, parts.of_section[links.far_section[parts.link[part]]]


@helper
def _supply_parts(parts: _Parts, count: int, effort: int, links: Links, own_section: Ints, is_live: Flags) -> None:
    for part in range(count):
        parts.turn[part], parts.is_needed[part] = 0, False
    turn, has_grown = 0, True
    while has_grown:
        turn, has_grown = turn + 1, False
        for part in range(count):
            if parts.link[part] == NONE:
                parts.link[part], parts.turn[part] = _preferred_tie(parts, part, turn, effort, links, own_section), turn
                has_grown |= parts.link[part] != NONE
    for part in range(count):
        if is_live[parts.sections[parts.first[part]]]:
            _mark_path(parts, part, links)
    for part in range(count):
        if not parts.is_needed[part]:
            parts.link[part] = NONE


@helper
def _preferred_tie(parts: _Parts, part: int, turn: int, effort: int, links: Links, own_section: Ints) -> int:
    best = NONE
    for section in parts.sections[parts.first[part] : parts.first[part + 1]]:
        for link in range(links.first[section], links.first[section + 1]):
            branch, far = links.branch[link], parts.of_section[links.far_section[link]]
            if (
                NORMALLY_CLOSED < links.effort[branch] <= effort
                and parts.of_section[own_section[branch]] != _BLOCKED
                and (far == _SUPPLIED or (far >= 0 and parts.link[far] != NONE and parts.turn[far] < turn))
                and (best == NONE or links.preference[branch] < links.preference[links.branch[best]])
            ):
                best = link
    return best
