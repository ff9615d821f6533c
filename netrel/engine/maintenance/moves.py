"""Failures during maintenance: each moves a share of its rate to the states in which it has another outcome."""

from dataclasses import dataclass, replace

import numpy as np

from netrel.engine.capacity.limits import LimitShares, NoBaseCase
from netrel.engine.failures import cause_offsets, live_failures
from netrel.engine.maintenance.overlay import Overlay, node_ranks, overlay, ranked
from netrel.engine.maintenance.states import Reach, maintenance_state
from netrel.engine.outages import Events, Layer, Outages, Patches
from netrel.engine.restoration.restorer import Restorer
from netrel.engine.restoration.ways import NOT_LOST, PHASE_OF_WAY, Way
from netrel.engine.state import Evaluation, capacity_study, evaluate_state
from netrel.engine.timing import TIE_MIN, Circumstances, Timing
from netrel.engine.tripping import Trips, join_trips
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, any_by, look_up, stack, take, total_by
from netrel.network.settings.sections import Settings
from netrel.progress import tracked


def with_maintenance(normal: Evaluation, settings: Settings, among: Flags | None) -> Evaluation:
    """Takes one pass over the grid's arrays for each maintained section, on only the failures that it may touch."""
    topology = normal.topology
    maintained = np.flatnonzero(topology.grid.element_maintenance_share)
    section_of = topology.sections.of_element[maintained]
    restorer = normal.capacity.restorer if normal.capacity else Restorer(topology)
    reach, moves = Reach(topology, normal.capacity is not None), _Moves(normal, settings)
    strained: list[int] = []
    for section in tracked(np.unique(section_of).tolist(), "Maintenance"):
        elements = maintained[section_of == section].tolist()
        if section == topology.sections.of_infeed[0]:
            moves.add_blackout(elements)
            continue
        state = maintenance_state(restorer, section)
        causes = reach.causes(section, state)
        try:
            capacity = capacity_study(state, settings)
        except NoBaseCase:
            capacity = None
        if normal.capacity and (not capacity or capacity.base.is_worse_than(normal.capacity.base)):
            strained += elements
        causes = causes if among is None else causes & among
        moves.add_state(
            elements, np.flatnonzero(causes), evaluate_state(state, settings, live_failures(state, causes), capacity)
        )
    return replace(moves.applied(), strained_by=tuple(strained))


@dataclass(frozen=True)
class _Shares:
    """Parts of the time in which a cause does not have its normal outcome."""

    cause: Ints
    share: Floats


class _Moves:
    """Collects the events of all states, to follow those of the normal state."""

    def __init__(self, normal: Evaluation, settings: Settings) -> None:
        self._normal, self._settings = normal, settings
        topology, outages = normal.topology, normal.outages
        self._grid = topology.grid
        self._rank = node_ranks(topology)
        self._normal_layers = ranked(outages, self._rank)
        self._plain_event = self._plain_events(outages)
        self._shares = [_Shares(np.zeros(0, dtype=np.int64), np.zeros(0))]
        self._events, self._circumstances = [outages.events], [outages.timing.circumstances]
        self._trips: list[Trips] = [normal.trips]
        self._limits = [normal.limits]
        self._patches = [take(outages.layers[0].patches, np.zeros(0, dtype=np.int64))]
        self._event_count, self._trip_count = len(outages.events.rate), len(normal.trips)
        self._circumstance_count = len(outages.timing.circumstances.area)

    def _plain_events(self, outages: Outages) -> Ints:
        """By cause: its event without a refusal."""
        plain = np.flatnonzero(outages.events.refused_switch == NONE)
        of_cause = np.full(cause_offsets(self._grid).total, NONE)
        of_cause[outages.events.cause[plain]] = plain
        return of_cause

    def add_blackout(self, elements: list[int]) -> None:
        """With the infeed's own section out, nothing is live, so no single failure loses anything."""
        causes = np.append(np.arange(cause_offsets(self._grid)[3]), cause_offsets(self._grid).infeeds)
        self._shares.append(_Shares(causes, np.full(len(causes), self._grid.element_maintenance_share[elements].sum())))

    def add_state(self, elements: list[int], causes: Ints, state: Evaluation) -> None:
        before, after = self._plain_event[causes], self._plain_events(state.outages)[causes]
        both = overlay(self._normal_layers, before, ranked(state.outages, self._rank), after)
        both = replace(both, second_ways=both.second_ways | np.where(_helped_by_return(both), Way.ABORT_MAINTENANCE, 0))
        normal, events = self._normal.outages, state.outages.events
        rate_before, rate = look_up(normal.events.rate, before, 0), look_up(events.rate, after, 0)
        minutes_before, way_before = normal.timing.quickest_of_each(
            both.first_ways, normal.events.circumstances[before[both.row]]
        )
        is_lost = any_by(both.row, both.second_ways != NOT_LOST, len(causes))

        for element in elements:
            given = state.outages.timing.circumstances
            given = replace(given, abort_min=np.full_like(given.abort_min, self._grid.element_abort_min[element]))
            timing = Timing(given, self._settings, self._grid.area_names)
            minutes, way = timing.quickest_of_each(
                both.second_ways, look_up(np.append(events.circumstances, 0), after[both.row], 0)
            )
            unlike = (np.abs(minutes - minutes_before) > TIE_MIN) | (PHASE_OF_WAY[way] != PHASE_OF_WAY[way_before])
            differs = any_by(both.row, unlike | ~np.isclose(rate, rate_before, 1e-12, 0)[both.row], len(causes))
            share = self._grid.element_maintenance_share[element]
            self._shares.append(_Shares(causes[differs], np.full(differs.sum(), share)))
            self._keep(state, element, given, both, np.where(differs & is_lost & (rate > 0), after, NONE))
        self._trips.append(state.trips)
        self._trip_count += len(state.trips)

    def _keep(self, state: Evaluation, element: int, given: Circumstances, both: Overlay, event_of_row: Ints) -> None:
        is_kept = event_of_row != NONE
        number = self._event_count + np.cumsum(is_kept) - 1
        events = take(state.outages.events, event_of_row[is_kept])
        used, circumstances = np.unique(events.circumstances, return_inverse=True)
        self._events.append(
            Events(
                cause=events.cause,
                rate=events.rate * self._grid.element_maintenance_share[element],
                refused_switch=events.refused_switch,
                trip=np.where(events.trip == NONE, NONE, events.trip + self._trip_count),
                circumstances=circumstances + self._circumstance_count,
                maintained=np.full_like(events.cause, element),
            )
        )
        self._circumstances.append(take(given, used))
        lost = take(both, is_kept[both.row] & (both.second_ways != NOT_LOST))
        self._patches.append(
            Patches(number[lost.row], lost.start, lost.stop, lost.second_ways, np.full_like(lost.row, NOT_LOST))
        )
        renumbered = np.full(len(state.outages.events.rate), NONE)
        renumbered[event_of_row[is_kept]] = number[is_kept]
        limits: LimitShares = replace(state.limits, event=renumbered[state.limits.event])
        self._limits.append(take(limits, limits.event != NONE))
        self._event_count += len(events.rate)
        self._circumstance_count += len(used)

    def applied(self) -> Evaluation:
        normal, events, shares = self._normal, stack(self._events), stack(self._shares)
        moved = total_by(shares.cause, shares.share, len(self._plain_event))[events.cause]
        in_state = events.maintained != NONE
        stays = np.where(events.refused_switch == NONE, np.maximum(1 - moved, 0), 1)
        events = replace(events, rate=events.rate * np.where(in_state, 1 / np.maximum(moved, 1), stays))

        unused = np.full(in_state.sum(), NONE)
        layers = [
            replace(layer, pattern_of_event=np.append(layer.pattern_of_event, unused))
            for layer in normal.outages.layers
        ]
        own_pattern = np.where(in_state, np.arange(len(in_state)), NONE)
        layers.append(Layer(self._rank, len(self._rank), own_pattern, stack(self._patches)))
        outages = Outages(events, Timing(stack(self._circumstances), self._settings, self._grid.area_names), layers)
        trips, limits = join_trips(self._trips), stack(self._limits)
        return replace(normal, trips=trips, outages=outages, limits=limits, overbooked=bool((moved > 1 + 1e-9).any()))


def _helped_by_return(both: Overlay) -> Flags:
    """Where switching would do more with the maintained component back in service, as it is in the normal state."""
    normal = np.where(both.first_ways == NOT_LOST, Way.SWITCH_IN | Way.SWITCH_OVER, both.first_ways)
    missing = normal & ~both.second_ways & (Way.SWITCH_IN | Way.SWITCH_OVER)
    return (missing != 0) & (both.second_ways & Way.REPAIR != 0)
