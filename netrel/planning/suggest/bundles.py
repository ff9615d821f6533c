"""Automation that only pays together.

The control room can do little until the breaker that tripped has remote control. And what lies beyond a remote switch
only comes back early over a remote open point.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from netrel.engine.tripping import Protection
from netrel.graph.arrays import Members
from netrel.planning.suggest.changes import Row
from netrel.planning.suggest.measures import Bundle, Measure
from netrel.planning.suggest.survey import Survey

_MOST_OPEN_POINTS = 2


def automation_bundles(survey: Survey, measures: Sequence[Measure]) -> Iterator[Bundle]:
    automating: dict[int, list[Measure]] = defaultdict(list)
    for measure in measures:
        for part, data in measure.changes.items():
            if isinstance(part, Row) and "remote_control" in data.cells:
                automating[part.position].append(measure)
    if not automating:
        return
    grid, topology, groups = survey.grid, survey.topology, survey.topology.groups
    live = np.flatnonzero(topology.group_tree.position[:-1] >= 0)
    feeding = Protection(topology).trip(live[:, None]).feeding
    breakers = Members(live[feeding.trip], groups.count)
    open_points = np.flatnonzero(grid.switch_open & ~grid.switch_remote_control)
    at_ends = np.append(groups.node_side[open_points], groups.branch_side[open_points])
    ties, inside = Members(at_ends, groups.count), Members(groups.node_side, groups.count)

    for group in live.tolist():
        manual = [one for one in feeding.switch[breakers.of(group)].tolist() if not grid.switch_remote_control[one]]
        if not all(switch in automating for switch in manual):
            continue
        enablers = tuple(automating[switch][0] for switch in manual)
        own_ties = [one for one in np.tile(open_points, 2)[ties.of(group)].tolist() if one in automating]
        for measure in dict.fromkeys(one for switch in inside.of(group) for one in automating.get(switch, ())):
            yield (*enablers, measure)
            for tie in own_ties[:_MOST_OPEN_POINTS]:
                yield (*enablers, *(other for other in automating[tie] if other.kind == measure.kind), measure)
