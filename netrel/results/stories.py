"""The open points and the limit behind one node's outage in one event. Sums do without them, so they are found anew."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from netrel.engine.capacity.limits import LIMIT_KINDS, OVERLOAD_TRIP, NoBaseCase
from netrel.engine.failures import every_failure
from netrel.engine.maintenance.states import maintenance_state
from netrel.engine.restoration.restorer import Restorer
from netrel.engine.restoration.ways import PHASE_OF_WAY, Way
from netrel.engine.state import Evaluation, capacity_study
from netrel.engine.topology import end_switches
from netrel.graph.arrays import NONE, Members
from netrel.network.network import Network
from netrel.problems import Notice, count_of

# Keeps the wait to seconds on a feeder of many thousands of stations.
_MOST_SECTIONS_SEARCHED = 500_000
_STATES_KEPT = 32


class Story(NamedTuple):
    open_points: tuple[str, ...] = ()
    bottleneck: str = ""
    bottleneck_kind: str = ""


class Storyteller:
    def __init__(self, network: Network, evaluation: Evaluation, node: int) -> None:
        self._network, self._evaluation, self._settings = network, evaluation, network.settings
        self._section = int(evaluation.topology.sections.of_node[node])
        self._failures, self._end_switches = every_failure(network.grid), end_switches(network.grid)
        self._limits = Members(evaluation.limits.event, len(evaluation.outages.events.rate))
        self._restorer = lru_cache(_STATES_KEPT)(self._restorer_during)
        self._searched = self._untold = 0

    def tell(self, event: int, way: Way) -> Story:
        evaluation, events = self._evaluation, self._evaluation.outages.events
        limit_rows = self._limits.of(event)
        if way == Way.INFEED_RETURNS or (PHASE_OF_WAY[way] != 2 and not limit_rows):
            return Story()
        if self._searched > _MOST_SECTIONS_SEARCHED:
            self._untold += 1
            return Story()

        section_of = evaluation.topology.sections.of_element
        faulted = self._failures.first[events.cause[event]], self._failures.second[events.cause[event]]
        isolated = {int(section_of[element]) for element in faulted if element != NONE}
        tripped = [group for group in evaluation.trips.groups[events.trip[event]].tolist() if group != NONE]
        staged = (
            self._settings.restoration.staged
            and evaluation.outages.timing.circumstances.switched_in[events.circumstances[event]]
        )
        maintained = events.maintained[event]
        restorer = self._restorer(NONE if maintained == NONE else int(section_of[maintained]))
        restoration = restorer.restore(isolated, tripped, bool(staged))
        self._searched += len(restoration.ways)

        open_points: tuple[str, ...] = ()
        if PHASE_OF_WAY[way] == 2:
            pickup = restoration.staged if restoration.staged and way == Way.STAGED_SWITCH_OVER else restoration.final
            switches = self._end_switches[pickup.ties_to(self._section)].ravel().tolist()
            ids, is_open = self._network.ids("switches").array, restorer.topology.open_points
            open_points = tuple(sorted(ids[switch] for switch in switches if switch != NONE and is_open[switch]))

        limits = evaluation.limits
        own = restoration.limits.get(self._section)
        if limit_rows and limits.kind[limit_rows[0]] == OVERLOAD_TRIP:
            return Story(open_points, self._name(limits.element[limit_rows[0]]), LIMIT_KINDS[OVERLOAD_TRIP])
        return Story(open_points, self._name(own.element), LIMIT_KINDS[own.kind]) if own else Story(open_points)

    def notices(self) -> tuple[Notice, ...]:
        text = f"To save time, {count_of(self._untold, 'small cause')} have no open points or bottleneck named."
        return (Notice("note", text),) if self._untold else ()

    def _name(self, element: int) -> str:
        branch = element - self._network.grid.node_count
        return self._network.ids("nodes").iloc[element] if branch < 0 else self._network.ids("branches").iloc[branch]

    def _restorer_during(self, maintained_section: int) -> Restorer:
        topology, capacity = self._evaluation.topology, self._evaluation.capacity
        if maintained_section != NONE:
            topology, capacity = maintenance_state(self._restorer(NONE), maintained_section), None
            with suppress(NoBaseCase):
                capacity = capacity_study(topology, self._settings)
        return capacity.restorer if capacity else Restorer(topology)
