"""What an open point would gain at each place on its ring."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netrel.engine.evaluation import evaluate
from netrel.engine.failures import cause_offsets
from netrel.graph.array_types import Flags, Floats
from netrel.planning.editing.rings import along_the_ring, branches_of_ring, moves_from
from netrel.planning.executors import Executor
from netrel.planning.suggest.changes import Changes, changed_grid, merged
from netrel.planning.suggest.footprints import Footprint
from netrel.planning.suggest.search.objective import nge, saidi
from netrel.planning.suggest.search.outcomes import Outcome, Wanted
from netrel.planning.suggest.search.trials import Trials
from netrel.planning.suggest.survey import Survey
from netrel.progress import reporting_to, tracked
from netrel.results.loading import new_overloads, normal_loading
from netrel.results.result import Result

MOST_SECONDS = 4.0
# Work is in elements tried. Capacity and maintenance make each far dearer.
MOST_WORK_TAKEN_WHOLE = 100_000
_WORK_IN_THE_FIRST_ROUND = 100_000
_MOST_WORK_OF_A_MOVE = 300_000
_CAPACITY_WEIGHT, _MAINTENANCE_WEIGHT = 50, 10
_SECONDS_IN_A_ROUND = 1.0
_ROUNDING = 1e-10  # of the total


@dataclass(frozen=True, eq=False)
class RingGains:
    """By switch of the ring: what changes if that is the open point. NaN where there is no figure.

    With the capacity check, a move that overloads has none, unless the overload is there now and gets no worse. Without
    it, only the best moves are tried for overloads.
    """

    switches: list[int]
    nge_change_kwh_per_year: Floats
    saidi_change_min: Floats
    overloads: Flags  # in the normal state the ring is beyond a limit, or the move takes another part beyond one
    is_exact: bool  # or else failures outside the ring's feeders and their supply are left out


def ring_gains(current: Result, switch: int) -> RingGains:
    survey = Survey(current, ())
    moves = moves_from(survey, switch)
    switches = along_the_ring(survey, switch, moves)
    change, overloads = np.full((2, len(switches)), np.nan), np.zeros(len(switches), np.bool_)
    change[:, np.equal(switches, switch)] = 0
    if not moves:
        return RingGains(switches, change[0], change[1], overloads, True)

    footprint, own = _footprint(survey, list(moves.values())), switches.index(switch)
    tries = [(footprint, moves.get(one, {})) for one in switches]
    is_small = survey.grid.element_count * len(moves) <= MOST_WORK_TAKEN_WHOLE
    # The nearest first, as those matter most if time runs out.
    order = sorted(range(len(switches)), key=lambda number: abs(number - own))[1:]
    weight = _MAINTENANCE_WEIGHT if survey.grid.element_maintenance_share.any() else 1
    if survey.evaluation.capacity:
        flows = Trials(survey, nge(current), Executor(), watched=_elements_of_ring(survey, switch), whole=is_small)
        states = flows.outcomes(tries, Wanted.VIABILITY)
        overloads[:] = [one.overloads or one.watched_over_limit for one in states]
        order, weight = [number for number in order if not states[number].overloads], weight * _CAPACITY_WEIGHT
    # An excerpt has no maintenance. With capacity, a move also changes what failures far from the ring can restore.
    trials = Trials(survey, nge(current), Executor(), saidi(current), whole=is_small or weight > 1)
    for outcome, number in zip(_in_time(trials, [tries[number] for number in order], weight), order, strict=False):
        overloads[number] |= outcome.overloads
        if np.isfinite(outcome.gain):
            change[:, number] = 0 - outcome.gain, 0 - outcome.second_gain
    totals = np.array([[current.indices[key] or 0] for key in ("nge_kwh_per_year", "saidi_min")])
    change[np.abs(change) < _ROUNDING * totals] = 0
    if not survey.evaluation.capacity:
        by = change[0] if np.nan_to_num(change[0]).any() else change[1]
        gaining = [number for number in np.argsort(by).tolist() if by[number] < 0]
        overloads[gaining[: _count_overloading(current, [moves[switches[number]] for number in gaining])]] = True
    return RingGains(switches, change[0], change[1], overloads, trials.takes_whole)


def _count_overloading(current: Result, moves: list[Changes]) -> int:
    """Of the moves up to the first that fits. So the best that is not flagged fits, also with the check off."""
    network = current.network
    if not moves or not (network.grid.branch_rating_kva > 0).any():
        return 0
    before, no_causes = normal_loading(current), np.zeros(cause_offsets(network.grid).total, dtype=np.bool_)
    for count, changes in enumerate(moves):
        moved = Result(network, evaluate(changed_grid(network.grid, changes), network.settings, no_causes))
        if not new_overloads(current, before, moved, normal_loading(moved)):
            return count
    return len(moves)


def _elements_of_ring(survey: Survey, switch: int) -> Flags:
    grid, branches = survey.grid, np.array(branches_of_ring(survey, survey.grid.switch_branch[switch]))
    found = np.zeros(grid.element_count, np.bool_)
    found[np.concatenate([grid.node_count + branches, grid.branch_from[branches], grid.branch_to[branches]])] = True
    return found


def _in_time(trials: Trials, tries: list[tuple[Footprint, Changes]], weight: int) -> Iterator[Outcome]:
    """Of as many as there is time for, in rounds. Each round tells how large the next may be."""
    if not tries or (work := trials.size_of(tries[0][0]) * weight) > _MOST_WORK_OF_A_MOVE:
        return
    count, end = max(_WORK_IN_THE_FIRST_ROUND // work, 1), time.perf_counter() + MOST_SECONDS
    ready: list[Outcome] = []
    for number in tracked(range(len(tries)), "Open points"):
        if not ready:
            if count < 1:
                return
            start = time.perf_counter()
            with reporting_to(None):
                ready = trials.outcomes(tries[number : number + count])
            now = time.perf_counter()
            each = (now - start) / (len(ready) + 1)  # a round also tries the grid as it is
            count = min(int((end - now) / each) - 1, max(int(_SECONDS_IN_A_ROUND / each), count))
        yield ready.pop(0)


def _footprint(survey: Survey, moves: list[Changes]) -> Footprint:
    """One for all moves, so that their figures can be held against each other."""
    footprints, together = survey.footprints, merged(moves)
    districts = footprints.of(together)
    return (footprints.tied_to(districts) if survey.evaluation.capacity else districts) | footprints.touched(together)
