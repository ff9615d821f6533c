"""Searches that were made on an earlier version of the grid, and that would come out the same now."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netrel.engine.capacity.reuse.changed_regions import SolvedGrid, untouched_sections
from netrel.engine.capacity.search.stages import Cases
from netrel.engine.topology import Topology
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, Lists, Members, distinct, look_up, running_total

# A case that opens more branches, or trips more infeeds, is always searched anew.
_MOST_LISTED = 6


class Searches(NamedTuple):
    """What the search was asked, and what it found."""

    solved: SolvedGrid
    cases: Cases
    is_searched: Flags  # by case; the others share the search of one that is
    verdicts: NDArray[Any]  # rows of `Verdict`
    outcomes: NDArray[Any]  # rows of `Outcome`


class EarlierSearches:
    def __init__(self, earlier: Sequence[Searches], solved: SolvedGrid, cases: Cases) -> None:
        self._topology = solved.topology
        self._matches = [(one, _same_cases(one, solved, cases)) for one in earlier]

    def take_over(self, numbers: Ints, verdicts: NDArray[Any]) -> tuple[Ints, list[NDArray[Any]]]:
        """Fill in the verdicts that are known of these cases. Gives the other cases, and the outcomes of the known."""
        found = []
        for searches, same in self._matches:
            is_known = same[numbers] != NONE
            known, numbers = numbers[is_known], numbers[~is_known]
            verdicts[known] = searches.verdicts[same[known]]
            found.append(self._outcomes(searches, same[known], known))
        return numbers, found

    def _outcomes(self, searches: Searches, old_cases: Ints, new_cases: Ints) -> NDArray[Any]:
        old, new = searches.solved.topology, self._topology
        place, row = Members(searches.outcomes["case"], len(searches.verdicts)).of_each(old_cases)
        outcomes = searches.outcomes.take(row)
        outcomes["case"] = new_cases[place]
        outcomes["section"] = _renumbered_sections(old, new)[outcomes["section"]]
        element = outcomes["limit_element"]
        element[element >= old.grid.node_count] += new.grid.node_count - old.grid.node_count
        return outcomes


def _same_cases(earlier: Searches, solved: SolvedGrid, cases: Cases) -> Ints:
    """By case: the earlier one that asked the same of the same part of the grid, or NONE."""
    sections, node_count = solved.topology.sections, solved.topology.grid.node_count
    is_touched = ~untouched_sections(earlier.solved, solved)
    is_new = _lists_any(cases.isolated, is_touched) | _lists_any(cases.zone, is_touched)
    is_new |= _lists_any(cases.opened, is_touched[sections.of_element[node_count:]])
    is_new |= _lists_any(cases.infeeds, is_touched[sections.of_node])
    old = np.flatnonzero(earlier.is_searched & _is_short(earlier.cases))
    new = np.flatnonzero(~is_new & _is_short(cases))

    in_old_numbers = _renumbered_sections(solved.topology, earlier.solved.topology)[cases.isolated.items]
    asked = cases._replace(isolated=Lists(cases.isolated.first, in_old_numbers))
    questions = np.hstack([_questions(earlier.cases, old), _questions(asked, new)])
    number, example = distinct(questions[0], *(row for row in questions[1:] if (row != NONE).any()))
    first = example[number[len(old) :]]
    same = np.full(len(is_new), NONE)
    same[new] = look_up(old, np.where(first < len(old), first, NONE))
    return same


def _questions(cases: Cases, numbers: Ints) -> Ints:
    """A column for each of these cases. A zone follows from what is isolated."""
    rows = [cases.work[numbers], cases.loses_generation[numbers], np.diff(cases.zone.first)[numbers]]
    for lists in (cases.isolated, cases.opened, cases.infeeds):
        start, stop = lists.first[numbers], lists.first[numbers + 1]
        rows += [look_up(lists.items, np.where(start + at < stop, start + at, NONE)) for at in range(_MOST_LISTED)]
    return np.array(rows, dtype=np.int64)


def _is_short(cases: Cases) -> Flags:
    return np.maximum(np.diff(cases.opened.first), np.diff(cases.infeeds.first)) <= _MOST_LISTED


def _lists_any(lists: Lists, is_marked: Flags) -> Flags:
    return np.diff(running_total(is_marked[lists.items])[lists.first]) > 0


def _renumbered_sections(given: Topology, wanted: Topology) -> Ints:
    """By section of the one grid, its number in the other. That holds only for one that is the same in both."""
    found = np.full(given.sections.count, NONE)
    for one, other in zip(*map(_sections_of_nodes_and_branches, (given, wanted)), strict=True):
        found[one[: len(other)]] = other[: len(one)]
    return found


def _sections_of_nodes_and_branches(topology: Topology) -> list[Ints]:
    return np.split(topology.sections.of_element, [topology.grid.node_count])
