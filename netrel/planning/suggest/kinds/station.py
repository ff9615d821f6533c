"""Automating a whole station: it signals, and every switch in it or its bays but a fuse gets remote control."""

from collections.abc import Iterator

import numpy as np

from netrel.graph.arrays import NONE, Members
from netrel.network.bays import station_of_switches
from netrel.planning.suggest.changes import REMOTE_CONTROL, REMOTE_SIGNAL, Changes, Row
from netrel.planning.suggest.measures import Kind, Measure, Site
from netrel.planning.suggest.survey import Survey
from netrel.problems import count_of

_SWITCHES_IN_A_USUAL_STATION = 4


def stations(survey: Survey) -> Iterator[Measure]:
    grid = survey.grid
    by_node = Members(np.where(survey.can_be_automated, station_of_switches(grid), NONE), grid.node_count)
    for node in np.flatnonzero(survey.is_station).tolist():
        if (switches := by_node.of(node)) or survey.can_get_a_signal[node]:
            yield _automate(node, [Row("switches", switch) for switch in switches], survey.can_get_a_signal[node])


def _automate(node: int, switches: list[Row], gets_signal: bool) -> Measure:
    changes: Changes = dict.fromkeys(switches, REMOTE_CONTROL)
    if gets_signal:
        changes[Row("nodes", node)] = REMOTE_SIGNAL
    parts = ["signalling"] if gets_signal else []
    parts += [f"remote control of {count_of(len(switches), 'switch', 'switches')}"] if switches else []
    return Measure(
        "station",
        changes,
        Site(node),
        lambda wording: f"Automate station {wording.station(node)}: {' and '.join(parts)}",
        claims=(("signals", node), *(("controlled", switch) for switch in switches)),
        switch_count=len(switches),
    )


def _note(survey: Survey, chosen: list[Measure]) -> str:
    text = "Automating a station gives it remote_signal, and remote_control to each switch that it has now, but a fuse."
    most, prices = max(one.switch_count for one in chosen), survey.settings.costs.measures
    if most > _SWITCHES_IN_A_USUAL_STATION and prices.station is not None and prices.station_per_switch is None:
        text += (
            f" One with {most} switches costs the same as any other, unless you set costs.measures.station_per_switch."
        )
    return text


KIND = Kind("station", stations, _note, settings=("staged", "narrow_search"))
