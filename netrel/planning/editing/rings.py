"""Where an open point can move to."""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from netrel.graph.arrays import NONE
from netrel.network.validation.cells import positions_of
from netrel.planning.suggest.changes import OPEN, Changes, Row
from netrel.planning.suggest.kinds.open_point import moves_of, open_ties
from netrel.planning.suggest.survey import Survey
from netrel.results.result import Result


def branches_of_ring(survey: Survey, tie: int) -> list[int]:
    """The open branch, and those that could be opened once it is closed."""
    return [tie, *survey.loops.bridges(survey.grid.branch_from[tie], survey.grid.branch_to[tie])]


def moves_from(survey: Survey, switch: int) -> dict[int, Changes]:
    """By the switch that opens. These are the moves that `suggest` tries."""
    tie = int(survey.grid.switch_branch[switch])
    if not survey.grid.switch_open[switch] or tie not in open_ties(survey):
        return {}
    return {
        part.position: move.changes
        for move in moves_of(survey, tie)
        for part, data in move.changes.items()
        if isinstance(part, Row) and data is OPEN
    }


def ring_of(current: Result, switch: int) -> list[int]:
    """From the head of one feeder over the open point to the head of the other. Empty for a closed switch."""
    survey = Survey(current, ())
    return along_the_ring(survey, switch, moves_from(survey, switch))


def along_the_ring(survey: Survey, switch: int, moves: dict[int, Changes]) -> list[int]:
    grid, tie = survey.grid, int(survey.grid.switch_branch[switch])
    if not moves:
        return [switch] if grid.switch_open[switch] else []
    depth, at_ends = survey.topology.node_tree.position, survey.end_switches

    def upwards(branches: list[int]) -> list[int]:
        ends = (
            at_ends[one, :: 1 if depth[grid.branch_from[one]] > depth[grid.branch_to[one]] else -1] for one in branches
        )
        return [one for both in ends for one in both.tolist()]

    first, second = map(upwards, survey.loops.halves(grid.branch_from[tie], grid.branch_to[tie]))
    return [one for one in (*reversed(first), *at_ends[tie].tolist(), *second) if one == switch or one in moves]


def open_points_for(current: Result, switch: int) -> list[int]:
    """Those that could move to this closed switch. A tie that is open at both ends is listed once."""
    survey = Survey(current, ())
    grid, branch, found = survey.grid, survey.grid.switch_branch[switch], []
    for tie in open_ties(survey):
        if int(branch) in branches_of_ring(survey, tie):
            point = next(one for one in survey.end_switches[tie].tolist() if one != NONE and grid.switch_open[one])
            found += [point] if switch in moves_from(survey, point) else []
    return found


def moves_made(current: Result, is_open_by_id: Mapping[str, bool]) -> list[tuple[int, int]]:
    """Among these switches: as many closed ones as can be, each with an open one that can move back to it."""
    if len(set(is_open_by_id.values())) < 2:
        return []
    survey, positions = Survey(current, ()), positions_of(current.network.ids("switches"), is_open_by_id)
    grid, ties = survey.grid, set(open_ties(survey))
    closed, opened = (
        np.array([at for name, at in positions.items() if is_open_by_id[name] == wanted], dtype=np.int64)
        for wanted in (False, True)
    )
    # A tie that was open at both ends would come back with one end closed.
    closed = closed[np.bincount(grid.switch_branch[closed])[grid.switch_branch[closed]] == 1]
    can_move = np.zeros((len(opened), len(closed)), dtype=np.bool_)
    for row, tie in enumerate(grid.switch_branch[opened].tolist()):
        if tie in ties:
            ring = set(branches_of_ring(survey, tie))
            can_move[row] = [branch in ring for branch in grid.switch_branch[closed].tolist()]
    # Where rings overlap, the first that fits may be the only one for another.
    partner = maximum_bipartite_matching(csr_array(can_move), perm_type="column")
    return [(int(closed[column]), int(opened[row])) for row, column in enumerate(partner.tolist()) if column != NONE]
