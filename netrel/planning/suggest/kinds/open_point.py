"""Moving an open point along the loop that it would close. In a plan each is moved once."""

from collections.abc import Iterator

import numpy as np

from netrel.graph.arrays import NONE
from netrel.planning.suggest.changes import CLOSED, OPEN, Changes, NewBranch, NewSwitch, Row
from netrel.planning.suggest.measures import Kind, Measure
from netrel.planning.suggest.survey import Survey

Switch = Row | NewSwitch


def moves(survey: Survey) -> Iterator[Measure]:
    return (move for tie in open_ties(survey) for move in moves_of(survey, tie))


def open_ties(survey: Survey) -> list[int]:
    """The open branches with supply at both ends."""
    grid, live = survey.grid, survey.topology.live_nodes
    return np.flatnonzero(~survey.topology.conducts & live[grid.branch_from] & live[grid.branch_to]).tolist()


def moves_of(survey: Survey, tie: int) -> Iterator[Measure]:
    grid = survey.grid
    own = [switch for switch in survey.end_switches[tie].tolist() if switch != NONE]
    closes: list[Switch] = [Row("switches", switch) for switch in own if grid.switch_open[switch]]
    at_other_end = [switch for switch in own if not grid.switch_open[switch]]
    for switch in (*at_other_end, *_on_loop(survey, grid.branch_from[tie], grid.branch_to[tie])):
        if survey.can_be_an_open_point[switch]:
            yield _move(survey, closes, switch)


def moves_of_a_new_tie(survey: Survey, tie: Measure) -> Iterator[Measure]:
    if isinstance(cable := tie.site.branch, NewBranch) and tie.kind == "tie":
        for switch in _on_loop(survey, *cable):
            if survey.can_be_an_open_point[switch]:
                yield _move(survey, [NewSwitch(cable, cable.from_node)], switch, tie)


def _on_loop(survey: Survey, *nodes: int) -> Iterator[int]:
    """Opening inside the substation would feed a busbar through a feeder, so that is only for its own open points."""
    feeder = survey.footprints.feeder_of_element
    is_in_substation = NONE in feeder[list(nodes)]
    for branch in survey.loops.bridges(*nodes):
        if is_in_substation or feeder[survey.grid.node_count + branch] != NONE:
            yield from (switch for switch in survey.end_switches[branch].tolist() if switch != NONE)


def _move(survey: Survey, closes: list[Switch], switch: int, needs: Measure | None = None) -> Measure:
    """A tie that is open at both ends `closes` two."""
    opens = Row("switches", switch)
    changes: Changes = {**dict.fromkeys(closes, CLOSED), opens: OPEN}
    site = survey.site_of(opens)
    return Measure(
        "open_point",
        changes,
        site._replace(other_station=survey.site_of(closes[0]).station),
        lambda wording: (
            f"Move the open point from {' and '.join(map(wording.switch, closes))} to {wording.switch(opens)}"
        ),
        claims=(("moved", closes[0]), ("opened", site.branch)),
        needs=needs,
    )


KIND = Kind("open_point", moves, follow_ups=moves_of_a_new_tie, shifts_load=True)
