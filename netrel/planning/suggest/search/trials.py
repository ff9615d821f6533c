"""Trying many plans at once, each on an excerpt of the grid, with the whole method.

An excerpt holds the failures of a footprint's districts and of their paths to the infeed. It leaves out maintenance,
and what a measure does for the failures elsewhere, such as those that a refusing breaker lets through. A small grid is
taken whole instead, which is exact.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from netrel.engine.edits.affected_groups import AffectedGroups, Extent
from netrel.engine.edits.excerpts import Excerpt, Excerpts
from netrel.engine.edits.stacks import Stack
from netrel.engine.evaluation import WholeEvaluation, evaluate
from netrel.engine.levels.one_level import NoLoadFlow
from netrel.engine.topology import conducting
from netrel.graph.array_types import Flags, Floats, Ints
from netrel.graph.arrays import NONE, Members, any_by, components, running_total, total_by
from netrel.network.grid import Grid
from netrel.network.settings.sections import Settings
from netrel.planning.executors import Executor
from netrel.planning.suggest.changes import Changes, as_variants
from netrel.planning.suggest.footprints import Footprint
from netrel.planning.suggest.search.objective import Cost, Objective
from netrel.planning.suggest.survey import Survey
from netrel.progress import reporting_to, tracked
from netrel.results.causes import cause_elements
from netrel.threads import in_threads

MOST_ELEMENTS_TAKEN_WHOLE = 120
# Work is counted in elements tried, and never by the clock, so that the plan is the same on any machine.
_WORK_IN_A_STACK = 40_000
_WORK_OF_A_CALL = 5_000
_CAPACITY_WEIGHT, _MAINTENANCE_WEIGHT = 4, 4  # far less than they cost, as the search must stay thorough
_STACKS_FOR_A_WORKER = 8


class Outcome(NamedTuple):
    gain: float  # -inf if nodes are cut off, or there is no load flow
    overloads: bool  # the normal state is beyond a limit that it was within
    by_element: tuple[Ints, Floats] | None = None  # if asked for: the gain by where the failure is


@dataclass(frozen=True, eq=False)
class _Trial:
    """A stack, in which each run of variants on one excerpt starts with a copy that has no changes."""

    grid: Grid
    objective: Objective
    copy_of_node: Ints
    unchanged: Ints  # by copy: the one that it is held against
    limits: tuple[Floats, Floats] | None  # by branch the most current, and by node the least voltage, as the grid is
    element_origin: Ints | None  # if the gains are wanted by element


class Trials:
    def __init__(self, survey: Survey, objective: Objective, spread: Executor) -> None:
        self._survey, self._objective, self._spread = survey, objective, spread
        topology, capacity = survey.topology, survey.evaluation.capacity
        self.takes_whole = takes_whole(survey)
        self._affected = AffectedGroups(topology)
        loss_kva = capacity.base.loss_kva if capacity else None
        self._excerpts = Excerpts(topology, survey.footprints.regions, survey.settings.restoration, None, loss_kva)
        self._excerpt_of: dict[Footprint, tuple[Excerpt, Ints]] = {}
        self._by_rank = np.argsort(topology.node_rank)[np.count_nonzero(topology.node_rank == NONE) :]
        self._weight = _CAPACITY_WEIGHT if capacity else 1
        if self.takes_whole and survey.grid.element_maintenance_share.any():
            self._weight *= _MAINTENANCE_WEIGHT
        self.work_done = 0

    def work_of(self, footprint: Footprint) -> int:
        return self.size_of(footprint) * self._weight

    def size_of(self, footprint: Footprint) -> int:
        return self._excerpt(footprint)[0].grid.element_count

    def outcomes(self, tries: Sequence[tuple[Footprint, Changes]], by_element: bool = False) -> list[Outcome]:
        runs: dict[Footprint, list[int]] = {}
        for number, (footprint, _) in enumerate(tries):
            runs.setdefault(footprint, []).append(number)
        batches: list[list[tuple[Footprint, list[int]]]] = [[]]
        work = 0
        for footprint, numbers in runs.items():
            each = self.work_of(footprint)
            self.work_done += each * (len(numbers) + 1)
            size = max(_WORK_IN_A_STACK // each, 4)
            for at in range(0, len(numbers), size):
                if work >= _WORK_IN_A_STACK:
                    batches.append([])
                    work = 0
                batches[-1].append((footprint, numbers[at : at + size]))
                work += each * len(numbers[at : at + size])
        if not tries:
            return []
        self.work_done += _WORK_OF_A_CALL
        trials = (self._trial(batch, tries, by_element) for batch in tracked(batches, "Measures"))
        found = (outcome for outcomes in self._run(trials) for outcome in outcomes)
        by_number = dict(zip((number for numbers in runs.values() for number in numbers), found, strict=True))
        return [by_number[number] for number in range(len(tries))]

    def _run(self, trials: Iterator[_Trial]) -> Iterator[list[Outcome]]:
        settings = self._survey.settings
        if self._spread.pool is None:
            yield from in_threads(lambda trial: run_trial(settings, trial), trials)
            return
        while some := list(islice(trials, self._spread.workers * _STACKS_FOR_A_WORKER)):
            with reporting_to(None):
                outcomes = self._spread.map(run_trial, settings, some, "Measures")
            yield from outcomes

    def _excerpt(self, footprint: Footprint) -> tuple[Excerpt, Ints]:
        """With the common causes that strike in it. Both parts of those must be there."""
        if footprint not in self._excerpt_of:
            survey, groups = self._survey, self._survey.topology.groups
            own = range(groups.count - 1) if self.takes_whole else survey.footprints.groups_in(footprint)
            affected = self._affected.with_supply(own)
            pairs = groups.of_element[np.column_stack([survey.grid.common_first, survey.grid.common_second])]
            common = np.flatnonzero(np.isin(pairs, list(affected)).any(axis=1))
            kept = self._affected.with_supply([*affected, *pairs[common].ravel().tolist()])
            if survey.evaluation.capacity:
                kept = self._affected.with_back_feeds(kept)
            excerpt = self._excerpts.of(Extent(affected, kept))
            if not self.takes_whole:
                excerpt.grid.element_maintenance_share[:] = 0
            self._excerpt_of[footprint] = excerpt, common
        return self._excerpt_of[footprint]

    def _trial(
        self, batch: list[tuple[Footprint, list[int]]], tries: Sequence[tuple[Footprint, Changes]], by_element: bool
    ) -> _Trial:
        whole, copies, common, unchanged = self._survey.grid, [], [], list[int]()
        changes: list[Changes] = []
        for footprint, numbers in batch:
            excerpt, causes = self._excerpt(footprint)
            first, count = len(changes), len(numbers) + 1
            changes += [{}, *(tries[number][1] for number in numbers)]
            copies.append((excerpt, list(range(first, first + count))))
            common += [causes] * count
            unchanged += [first] * count
        stack, variants = Stack(whole, copies), as_variants(whole, changes)
        for edit in variants.edits:
            stack.apply(edit, Members(edit.variant, variants.count))
        stack.add(variants)
        if len(whole.common_rate):
            stack.add_common_causes(np.repeat(stack.variant, list(map(len, common))), np.concatenate(common))

        def summed(by_node: Floats) -> Floats:
            running, ranks = running_total(by_node[self._by_rank]), stack.ranks
            return total_by(ranks.node, running[ranks.stop] - running[ranks.start], stack.grid.node_count)

        limits, nodes = None, stack.origins["node"]
        if capacity := self._survey.evaluation.capacity:
            most = np.pad(
                capacity.base.max_current[stack.origins["branch"].row], (0, len(variants.new_branches.variant))
            )
            limits = most, capacity.base.min_voltage[nodes.row]
        origin = stack.origins["element"].row if by_element else None
        return _Trial(stack.grid, self._objective.on_excerpts(summed), nodes.copy, np.array(unchanged), limits, origin)


def takes_whole(survey: Survey) -> bool:
    return survey.grid.element_count <= MOST_ELEMENTS_TAKEN_WHOLE


def run_trial(settings: Settings, trial: _Trial) -> list[Outcome]:
    """For the copies that have changes."""
    grid, copy, unchanged, count = trial.grid, trial.copy_of_node, trial.unchanged, len(trial.unchanged)
    dark = total_by(copy, ~_live_nodes(grid), count)
    fails = dark > dark[unchanged]
    while True:
        try:
            with reporting_to(None):
                evaluation = evaluate(replace(grid, infeed_in_service=~fails[copy[grid.infeed_nodes]]), settings)
            break
        except NoLoadFlow as failure:
            fails |= any_by(copy[grid.infeed_nodes], failure.unsolved, count)

    outages, parts = evaluation.outages, None
    if isinstance(trial.objective, Cost):
        element = cause_elements(grid)[outages.events.cause]
        by_event = trial.objective.prices.by_event(outages)
        copy_of_element = np.append(copy, copy[grid.branch_to])
        total = total_by(copy_of_element[element], by_event, count)
        if trial.element_origin is not None:
            parts = _gains_by_element(trial, copy_of_element, total_by(element, by_event, grid.element_count))
    else:
        # An excerpt has only some of the failures, so it tells by how much P changes, and not what it is.
        minutes, first = outages.minutes(outages.events.rate), np.searchsorted(copy, np.arange(count))
        change = minutes - minutes[np.arange(len(copy)) - first[copy] + first[unchanged[copy]]]
        total = total_by(copy, trial.objective.by_node(trial.objective.p_min_per_year + change), count)
    gain = np.where(fails | fails[unchanged], -np.inf, total[unchanged] - total).tolist()
    overloads = _overloads(trial, evaluation).tolist()
    changed = np.flatnonzero(unchanged != np.arange(count)).tolist()
    return [Outcome(gain[one], overloads[one], parts[one] if parts else None) for one in changed]


def _live_nodes(grid: Grid) -> Flags:
    conducts = conducting(grid)
    part = components(grid.node_count, grid.branch_from[conducts], grid.branch_to[conducts])
    return any_by(part[grid.infeed_nodes], grid.infeed_in_service, grid.node_count)[part]


def _overloads(trial: _Trial, evaluation: WholeEvaluation) -> Flags:
    """By copy. What is beyond a limit already may stay so, but may not get worse."""
    count, copy = len(trial.unchanged), trial.copy_of_node
    if trial.limits is None or evaluation.capacity is None:
        return np.zeros(count, dtype=np.bool_)
    base, (most_current, least_voltage) = evaluation.capacity.base, trial.limits
    beyond = total_by(copy[trial.grid.branch_to], base.overloaded & (base.current > most_current), count)
    beyond += total_by(copy, base.voltage < least_voltage, count)
    return beyond > beyond[trial.unchanged]


def _gains_by_element(trial: _Trial, copy_of_element: Ints, cost: Floats) -> list[tuple[Ints, Floats]]:
    """Only for variants that add no branch. A switch's failures count with its branch."""
    assert trial.element_origin is not None
    rows = Members(copy_of_element, len(trial.unchanged))
    own = np.split(rows.rows, rows.first[1:-1])
    return [
        (trial.element_origin[elements], cost[own[unchanged]] - cost[elements])
        for elements, unchanged in zip(own, trial.unchanged.tolist(), strict=True)
    ]
