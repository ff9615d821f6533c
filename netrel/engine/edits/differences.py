"""The single failures of many variants beside those of the normal state. Refusals and common causes are left out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netrel.engine.edits.edits import Variants
from netrel.engine.edits.stacks import Stack, stacks
from netrel.engine.failures import cause_offsets, live_failures
from netrel.engine.outages.ranges import LostRanges, RankedOutages, Ranks
from netrel.engine.restoration.ways import NOT_LOST, Way
from netrel.engine.state import Evaluation, evaluate_state
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE, distinct, offsets
from netrel.graph.compiled import kernel
from netrel.graph.cut_tree import Ranges
from netrel.network.settings.sections import Settings

# With the capacity check, up to so many elements over all variants are solved on the whole grid. See `Scope`.
MOST_ELEMENTS_SOLVED_WHOLE = 150_000
# Each of up to so many variants gets the full search. More share that work, down to a least share.
_VARIANTS_SEARCHED_IN_FULL, _LEAST_SHARE_OF_WORK = 4, 1 / 64


@dataclass(frozen=True)
class Scope:
    """Without the capacity check an excerpt is exact. With it, all feeders of a substation bear a little on each other.

    On excerpts that is left out: other feeders' failures keep their normal outcome, and after a failure that loses
    other feeders too, a node that a limit kept waiting in the normal state waits in the variant.
    """

    whole_grid: bool
    share_of_work: float

    @classmethod
    def fitting(cls, normal: Evaluation, variant_count: int) -> "Scope":
        is_small = variant_count * normal.topology.grid.element_count <= MOST_ELEMENTS_SOLVED_WHOLE
        share = np.clip(_VARIANTS_SEARCHED_IN_FULL / variant_count, _LEAST_SHARE_OF_WORK, 1)
        return cls(normal.capacity is not None and is_small, float(share))


@dataclass(frozen=True)
class Overlay:
    """Ranges of the normal state's node ranks that are lost before or after an edit, sorted by row and start."""

    row: Ints
    start: Ints
    stop: Ints
    ways_before: Ints
    ways_after: Ints


@dataclass(frozen=True, eq=False)
class Differences:
    """For some variants, a row for each cause that may fare differently. The others fare as in the normal state."""

    stack: Stack
    evaluation: Evaluation  # of the stack
    variant: Ints
    cause: Ints
    event_before: Ints  # in the normal state, or NONE
    event_after: Ints  # in the stack, or NONE
    overlay_row: Ints
    overlay: Overlay


def evaluate_variants(
    normal: Evaluation, settings: Settings, variants: Variants, scope: Scope, what: str, among: Flags | None = None
) -> Iterator[Differences]:
    """The work for a variant goes with the size of its affected groups and the number of feeders beside them."""
    outcomes = RankedOutages(normal.outages, Ranks.one_each(normal.topology.node_rank))
    normal_event = _plain_events(normal)
    was_limited = np.zeros(len(normal.outages.events.rate) + 1, dtype=np.bool_)
    was_limited[normal.effects.shares.event] = True

    for stack in stacks(normal, settings, variants, among, scope.whole_grid, what):
        capacity = stack.capacity(settings, scope.share_of_work)
        failures = live_failures(stack.topology)
        edited = evaluate_state(stack.topology, settings, failures, capacity, with_refusals=False)
        own, origins = np.flatnonzero(stack.may_differ), stack.origins["cause"]
        copy, cause = origins.copy[own], origins.row[own]
        before, after = normal_event[cause], _plain_events(edited)[own]
        is_unchecked = np.zeros(len(failures.rate) + 1, dtype=np.bool_)
        is_unchecked[edited.effects.unchecked] = not scope.whole_grid
        keeps_limits = is_unchecked[after] & was_limited[before]

        outcome_before, lost_before = outcomes.distinct_outcomes(before)
        outcome_after, lost_after = RankedOutages(edited.outages, stack.ranks).distinct_outcomes(after)
        row, example = distinct(outcome_after, outcome_before, copy, keeps_limits)
        covered = Ranges(stack.copy_of_rank, stack.ranks.start, stack.ranks.stop).merged()
        overlay = _overlay(
            _of_rows(lost_before, outcome_before[example]),
            _of_rows(lost_after, outcome_after[example]),
            _of_rows(LostRanges(covered.row, covered.start, covered.stop, np.ones_like(covered.row)), copy[example]),
        )
        _keep_limits(overlay, keeps_limits[example])
        yield Differences(stack, edited, stack.variant[copy], cause, before, after, row, overlay)


def _plain_events(evaluation: Evaluation) -> Ints:
    """By cause: its event without a refusal, or NONE."""
    events = evaluation.outages.events
    plain = np.flatnonzero(events.refused_switch == NONE)
    of_cause = np.full(cause_offsets(evaluation.topology.grid).total, NONE)
    of_cause[events.cause[plain]] = plain
    return of_cause


def _keep_limits(overlay: Overlay, by_row: Flags) -> None:
    """Where capacity was not checked after the edit, switching does no more for a node than it did before."""
    at = np.flatnonzero(by_row[overlay.row] & (overlay.ways_before != NOT_LOST))
    gained = (
        overlay.ways_after[at] & ~overlay.ways_before[at] & (Way.SWITCH_IN | Way.REMOTE_SWITCH_OVER | Way.SWITCH_OVER)
    )
    overlay.ways_after[at[gained != 0]] = overlay.ways_before[at[gained != 0]]


# For each row of an overlay, the first of its ranges and the one past its last; then the ranges' start, stop and ways.
_Side = tuple[Ints, Ints, Ints, Ints, Ints]


def _of_rows(ranges: LostRanges, rows: Ints) -> _Side:
    first = offsets(ranges.row, int(rows.max(initial=0)) + 1)
    return first[rows], first[rows + 1], ranges.start, ranges.stop, ranges.ways


def _overlay(before: _Side, after: _Side, covered: _Side) -> Overlay:
    room = 2 * sum(int((last - first).sum()) for first, last, *_ in (before, after, covered))
    return Overlay(*_sweep(np.empty((room, 5), dtype=np.int64), (before, after, covered)).T.copy())


@kernel
def _sweep(rows: Ints, sides: tuple[_Side, _Side, _Side]) -> Ints:
    """Outside the covered ranges a node fares as before."""
    count, at, value, end = 0, np.zeros(3, np.int64), np.zeros(3, np.int64), np.iinfo(np.int64).max
    for row in range(len(sides[0][0])):
        rank = 0
        for side, (first, _, _, _, _) in enumerate(sides):
            at[side] = first[row]
        while rank < end:
            following = end
            for side, (_, last, start, stop, ways) in enumerate(sides):
                at[side] += at[side] < last[row] and stop[at[side]] <= rank
                value[side] = NOT_LOST
                if at[side] < last[row]:
                    is_inside = start[at[side]] <= rank
                    value[side] = ways[at[side]] if is_inside else NOT_LOST
                    following = min(following, stop[at[side]] if is_inside else start[at[side]])
            before, after = value[0], value[1] if value[2] else value[0]
            if before != NOT_LOST or after != NOT_LOST:
                rows[count, 0], rows[count, 1], rows[count, 2], rows[count, 3], rows[count, 4] = (
                    row,
                    rank,
                    following,
                    before,
                    after,
                )
                count += 1
            rank = following
    return rows[:count]
