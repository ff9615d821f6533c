"""A breaker: in place of a switch that does not protect, or on a solid end."""

from collections.abc import Iterator

import numpy as np

from netrel.graph.arrays import NONE
from netrel.planning.suggest.changes import NewSwitch, Row
from netrel.planning.suggest.measures import Kind, Measure, Site
from netrel.planning.suggest.survey import Survey


def breakers(survey: Survey) -> Iterator[Measure]:
    grid, topology = survey.grid, survey.topology
    may_be_closed = topology.closed | ("open_point" in survey.kinds)
    for switch in np.flatnonzero(may_be_closed & ~grid.switch_protective & topology.live[grid.switch_node]).tolist():
        yield _in_place_of(survey, Row("switches", switch))
    branches, sides = np.nonzero((survey.end_switches == NONE) & topology.live[grid.node_count :, None])
    nodes = np.where(sides == 0, grid.branch_from[branches], grid.branch_to[branches])
    for branch, node in zip(branches.tolist(), nodes.tolist(), strict=True):
        yield _on_solid_end(survey, branch, node)


def _in_place_of(survey: Survey, switch: Row) -> Measure:
    return Measure(
        "breaker",
        {switch: survey.switches.as_breaker(switch.position)},
        survey.site_of(switch),
        lambda wording: f"Make {wording.switch(switch)} a breaker",
    )


def _on_solid_end(survey: Survey, branch: int, node: int) -> Measure:
    return Measure(
        "breaker",
        {NewSwitch(branch, node): survey.switches.breaker},
        Site(node, branch),
        lambda wording: f"Put a breaker in {wording.branch(branch)} at {wording.station(node)}",
    )


KIND = Kind("breaker", breakers, lambda survey, _: survey.switches.note_on_breakers())
