"""CIM has a switch between two points, and netrel on the end of a branch. Move each there, with the fewest points.

The last switch of a bay goes on its cable or transformer, and the others go two by two on the ends of links. Every
switch keeps its place in the row, so what it trips, isolates and takes out when it fails stays the same.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE


class Placing(NamedTuple):
    branch_ends: Ints  # the points of each branch, with the new links after the others
    branch: Ints  # by switch
    side: Ints


def place_switches(
    branch_ends: Ints, switch_ends: Ints, must_stay: Flags, in_station: Flags, is_taken: Flags
) -> Placing:
    """`must_stay` and `in_station` are by point. `is_taken` marks the ends of branches that have a switch already."""
    count = len(must_stay)
    switches_at, branches_at = (np.bincount(ends.ravel(), minlength=count) for ends in (switch_ends, branch_ends))
    may_go = ~must_stay & (switches_at > 0) & (switches_at + branches_at == 2)
    may_go[branch_ends[is_taken]] = False
    # A switch on its own out in the field keeps both its points, which load-flow models know as buses.
    may_go[switch_ends[((switches_at == 1) & ~in_station)[switch_ends].all(axis=1)]] = False
    end_at = np.full(count, NONE)
    end_at[branch_ends.ravel()] = np.arange(branch_ends.size)

    ends, places = branch_ends.tolist(), [(NONE, NONE)] * len(switch_ends)
    leads_to_branch = np.where(may_go, end_at, NONE).tolist()
    for points, switches in _rows_of_switches(switch_ends, may_go & (switches_at == 2)):
        if leads_to_branch[points[-1]] == NONE != leads_to_branch[points[0]]:
            points, switches = points[::-1], switches[::-1]
        branch, side = divmod(leads_to_branch[points[-1]], 2)
        if branch != NONE and ends[branch][1 - side] != points[-2]:
            ends[branch][side], places[switches.pop()] = points[-2], (branch, side)
        at = 0
        while at < len(switches):
            step = 2 if at + 1 < len(switches) and points[at] != points[at + 2] else 1
            for side in range(step):
                places[switches[at + side]] = len(ends), side
            ends.append([points[at], points[at + step]])
            at += step
    branch, side = np.array(places, dtype=np.int64).reshape(-1, 2).T
    return Placing(np.array(ends, dtype=np.int64).reshape(-1, 2), branch, side)


def _rows_of_switches(switch_ends: Ints, is_between: Flags) -> list[tuple[list[int], list[int]]]:
    """The points and the switches of each row, which runs on through the points that lie between two switches."""
    ends, passes, switches_at = switch_ends.tolist(), is_between.tolist(), defaultdict(list)
    for switch, side in np.argwhere(is_between[switch_ends]).tolist():
        switches_at[ends[switch][side]].append(switch)
    rows, is_done = [], [False] * len(ends)
    # The ends of rows first. What is left then is a ring of nothing but switches.
    for switch in np.argsort(is_between[switch_ends].all(axis=1), kind="stable").tolist():
        points, switches = [ends[switch][passes[ends[switch][0]]]], []
        while not is_done[switch]:
            is_done[switch] = True
            switches.append(switch)
            points.append(sum(ends[switch]) - points[-1])
            if passes[points[-1]]:
                switch = sum(switches_at[points[-1]]) - switch
        if switches:
            rows.append((points, switches))
    return rows
