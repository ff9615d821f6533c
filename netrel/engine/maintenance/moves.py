"""Failures during maintenance: each moves a share of its rate to the states in which it has another outcome."""

from dataclasses import dataclass, replace

import numpy as np

from netrel.engine.capacity.limits import NO_CAPACITY_EFFECTS, CapacityEffects, LimitShares
from netrel.engine.edits.differences import Differences, Scope, evaluate_variants
from netrel.engine.failures import cause_offsets
from netrel.engine.maintenance.states import maintenance_states
from netrel.engine.maintenance.strain import Strain
from netrel.engine.outages.layers import Events, Layer, Outages, Patches
from netrel.engine.restoration.ways import NOT_LOST, with_abort
from netrel.engine.state import Evaluation
from netrel.engine.timing import TIE_MIN, Durations, Timing
from netrel.engine.tripping import Feeding
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, Members, any_by, distinct, look_up, offsets, stack, take
from netrel.graph.compiled import kernel
from netrel.network.settings.sections import Settings


@dataclass(frozen=True)
class MaintenanceFindings:
    scope: Scope | None = None  # None without maintenance
    strained_by: tuple[int, ...] = ()  # elements whose maintenance exceeds a limit even without a fault
    highest_loading: tuple[int, float] = (NONE, 0)  # of the branches that are over theirs then: which, and how high
    unsolved_by: tuple[int, ...] = ()  # elements whose maintenance leaves no load flow solution
    overbooked: bool = False  # the maintenance that bears on some failure adds up to more than all the time


def with_maintenance(
    normal: Evaluation, settings: Settings, among: Flags | None
) -> tuple[Evaluation, MaintenanceFindings]:
    topology = normal.topology
    maintained = np.flatnonzero(topology.grid.element_maintenance_share)
    if not len(maintained):
        return normal, MaintenanceFindings()
    out, state = np.unique(topology.sections.of_element[maintained], return_inverse=True)
    scope = Scope.fitting(normal, len(out), topology.grid.element_maintenance_share.sum() / len(out))
    strain = Strain(normal, len(out))
    moves, by_state = _Moves(normal, settings), Members(state, len(out))
    for differences in evaluate_variants(
        normal, settings, maintenance_states(topology, out), scope, "Maintenance", among
    ):
        row, element = by_state.of_each(differences.variant)
        moves.add(differences, row, maintained[element])
        strain.add(differences)
    strained, unsolved = (
        tuple(maintained[flags[state]].tolist()) for flags in (strain.exceeds_limit, strain.is_unsolved)
    )
    overbooked = bool((moves.moved_share > 1 + 1e-9).any())
    return moves.applied(), MaintenanceFindings(scope, strained, strain.highest_loading, unsolved, overbooked)


class _Moves:
    """Collects the events of all states, to follow those of the normal state."""

    def __init__(self, normal: Evaluation, settings: Settings) -> None:
        self._normal, self._settings, self._grid = normal, settings, normal.topology.grid
        outages = normal.outages
        self.moved_share = np.zeros(cause_offsets(self._grid).total)  # by cause: of the time
        self._rank = normal.topology.node_rank.astype(np.int32)
        self._events, self._layers, self._feeding = [outages.events], [*outages.layers], [normal.feeding]
        self._circumstances, self._effects = [outages.timing.circumstances], [normal.effects]
        self._event_count, self._circumstance_count = len(outages.events.rate), len(outages.timing.circumstances.area)
        self._trip_count = int(outages.events.trip.max(initial=0)) + 1

    def add(self, differences: Differences, row: Ints, maintained: Ints) -> None:
        """Each of these rows of the differences is a cause while one element is out."""
        normal, edited, overlay = self._normal.outages, differences.evaluation.outages, differences.overlay
        before, after = differences.event_before[row], differences.event_after[row]
        ways, pattern = with_abort(overlay.ways_after, overlay.ways_before), differences.overlay_row[row]
        abort_min, unaborted = self._grid.element_abort_min[maintained], look_up(edited.events.circumstances, after)
        circumstances, example = distinct(unaborted, abort_min)
        known = example[unaborted[example] != NONE]
        circumstances = np.where(unaborted[example] == NONE, NONE, np.cumsum(unaborted[example] != NONE) - 1)[
            circumstances
        ]
        given = replace(take(edited.timing.circumstances, unaborted[known]), abort_min=abort_min[known])
        durations = Timing(given, self._settings, self._grid.area_names).durations(
            np.unique(ways[ways != NOT_LOST]).tolist()
        )

        rate, first = look_up(edited.events.rate, after, 0), offsets(overlay.row, int(pattern.max(initial=0)) + 1)
        differs = _differs(
            pattern,
            first,
            (look_up(normal.events.rate, before, 0), look_up(normal.events.circumstances, before).astype(np.int64)),
            (rate, circumstances),
            (overlay.ways_before, ways),
            (normal.durations, durations),
        )
        share, cause = self._grid.element_maintenance_share[maintained], differences.cause[row]
        np.add.at(self.moved_share, cause[differs], share[differs])

        is_lost = ways != NOT_LOST
        kept = np.flatnonzero(differs & (rate > 0) & any_by(overlay.row, is_lost, len(first))[pattern])
        lost = np.flatnonzero(is_lost & any_by(pattern[kept], np.ones(len(kept), np.bool_), len(first))[overlay.row])
        patches = Patches(
            overlay.row[lost], overlay.start[lost], overlay.stop[lost], ways[lost], np.full(len(lost), NOT_LOST)
        )
        self._layers.append(Layer(self._rank, len(self._rank), pattern[kept], patches, self._event_count))
        self._events.append(
            Events(
                cause=cause[kept],
                rate=rate[kept] * share[kept],
                refused_switch=np.full(len(kept), NONE),
                trip=edited.events.trip[after[kept]] + self._trip_count,
                circumstances=circumstances[kept] + self._circumstance_count,
                maintained=maintained[kept],
            )
        )
        self._circumstances.append(given)
        self._add_details(differences, after[kept])
        self._add_hidden_limits(differences, before[~differs], after[~differs])
        self._event_count += len(kept)
        self._circumstance_count += len(known)

    def _add_details(self, differences: Differences, kept: Ints) -> None:
        """The feeding switches and the limits of these events of the stack, in terms of the whole grid."""
        edited, origins = differences.evaluation, differences.stack.origins
        events, shares = edited.outages.events, edited.effects.shares
        self._feeding.append(
            Feeding(edited.feeding.trip + self._trip_count, origins["switch"].row[edited.feeding.switch])
        )
        self._trip_count += int(events.trip.max(initial=0)) + 1
        if edited.capacity:
            copies = Members(kept, len(events.rate))
            row, event = copies.of_each(shares.event)
            element = origins["element"].row[shares.element[row]]
            own = LimitShares(self._event_count + event, shares.kind[row], element, shares.share[row])
            in_doubt = self._event_count + copies.of_each(edited.effects.in_doubt)[1]
            self._effects.append(CapacityEffects(own, in_doubt, in_doubt[:0]))

    def _add_hidden_limits(self, differences: Differences, before: Ints, after: Ints) -> None:
        """A limit may undo what a state would gain, so that nothing moves. It is listed with the normal event."""
        shares, event_count = differences.evaluation.effects.shares, len(differences.evaluation.outages.events.rate)
        if len(shares.event):
            unlimited = (before != NONE) & ~np.isin(before, self._normal.effects.shares.event, kind="table")
            row, at = Members(after[unlimited], event_count).of_each(shares.event)
            element = differences.stack.origins["element"].row[shares.element[row]]
            own = LimitShares(before[unlimited][at], shares.kind[row], element, np.zeros(len(row)))
            self._effects.append(replace(NO_CAPACITY_EFFECTS, shares=own))

    def applied(self) -> Evaluation:
        """Shares that add up to more than all the time are scaled down. Refusals stay as in the normal state."""
        normal, scale = self._events[0], 1 / np.maximum(self.moved_share, 1)
        stays = np.where(normal.refused_switch == NONE, np.maximum(1 - self.moved_share[normal.cause], 0), 1)
        for events in self._events[1:]:
            events.rate[:] *= scale[events.cause]
        events = stack([replace(normal, rate=normal.rate * stays), *self._events[1:]])
        timing = Timing(stack(self._circumstances), self._settings, self._grid.area_names)
        in_doubt = np.concatenate([one.in_doubt for one in self._effects])
        effects = CapacityEffects(stack([one.shares for one in self._effects]), in_doubt, in_doubt[:0])
        outages = Outages(events, timing, self._layers)
        return replace(self._normal, outages=outages, feeding=stack(self._feeding), effects=effects)


@kernel
def _differs(
    pattern: Ints,
    first_range: Ints,
    before: tuple[Floats, Ints],
    after: tuple[Floats, Ints],
    ways: tuple[Ints, Ints],
    durations: tuple[Durations, Durations],
) -> Flags:
    """Whether each failure loses any node at another rate, for another time or in another phase."""
    (rate_before, given_before), (rate_after, given_after) = before, after
    (ways_before, ways_after), (old, new) = ways, durations
    differs = np.zeros(len(pattern), np.bool_)
    for row in range(len(pattern)):
        is_other_rate = abs(rate_after[row] - rate_before[row]) > 1e-12 * rate_before[row]
        for at in range(first_range[pattern[row]], first_range[pattern[row] + 1]):
            if is_other_rate or ways_before[at] == NOT_LOST or ways_after[at] == NOT_LOST or given_after[row] == NONE:
                differs[row] = True
                break
            one = old.row_of_ways[ways_before[at]], given_before[row]
            other = new.row_of_ways[ways_after[at]], given_after[row]
            if abs(old.minutes[one] - new.minutes[other]) > TIE_MIN or old.phase[one] != new.phase[other]:
                differs[row] = True
                break
    return differs
