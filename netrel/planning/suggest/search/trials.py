"""Trying many plans at once, each on an excerpt of the grid, with the whole method.

An excerpt holds the failures of a footprint's districts and of their paths to the infeed. It leaves out maintenance,
and what a measure does for the failures elsewhere, such as those that a refusing breaker lets through. A small grid is
taken whole instead, which is exact.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from netrel.engine.edits.affected_groups import AffectedGroups, Extent
from netrel.engine.edits.excerpts import Excerpt, Excerpts
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE
from netrel.planning.executors import Executor
from netrel.planning.suggest.changes import Changes, as_variants
from netrel.planning.suggest.footprints import Footprint
from netrel.planning.suggest.search.batches import Batch, Run, Study, run_batch
from netrel.planning.suggest.search.objective import Cost, Objective
from netrel.planning.suggest.search.outcomes import Outcome, Wanted
from netrel.planning.suggest.survey import Survey
from netrel.progress import reporting_to, tracked
from netrel.results.causes import cause_elements
from netrel.threads import in_threads

MOST_ELEMENTS_TAKEN_WHOLE = 120
# Work is counted in elements tried, and never by the clock, so that the plan is the same on any machine.
_WORK_IN_A_STACK = 40_000
_WORK_OF_A_CALL = 5_000
_CAPACITY_WEIGHT, _MAINTENANCE_WEIGHT = 4, 4  # far less than they cost, as the search must stay thorough
_WORK_OF_A_HARD_SEARCH = 500  # a restoration with too many choices to finish
_STACKS_FOR_A_WORKER = 8


class Trials:
    """For `second` and `watched`, see `Outcome`. With `whole`, even a large grid is taken whole."""

    def __init__(
        self,
        survey: Survey,
        objective: Objective,
        spread: Executor,
        second: Cost | None = None,
        watched: Flags | None = None,
        whole: bool = False,
    ) -> None:
        self._survey, self._spread = survey, spread
        topology, capacity = survey.topology, survey.evaluation.capacity
        self.takes_whole = whole or takes_whole(survey)
        self._affected = AffectedGroups(topology)
        loss_kva = capacity.base.loss_kva if capacity else None
        among = None if self.takes_whole else ~_are_beyond_excerpts(survey)
        self._excerpts = Excerpts(topology, survey.footprints.regions, survey.settings.restoration, among, loss_kva)
        self._excerpt_of: dict[Footprint, tuple[Excerpt, Ints]] = {}
        by_rank = np.argsort(topology.node_rank)[np.count_nonzero(topology.node_rank == NONE) :]
        self._study = Study(survey.grid, survey.settings, objective, by_rank, second, watched)
        hard_searches = len(survey.evaluation.effects.in_doubt) * _WORK_OF_A_HARD_SEARCH
        self._weight = _CAPACITY_WEIGHT + hard_searches // survey.grid.element_count if capacity else 1
        if self.takes_whole and survey.grid.element_maintenance_share.any():
            self._weight *= _MAINTENANCE_WEIGHT
        self.work_done = 0

    def work_of(self, footprint: Footprint) -> int:
        return self.size_of(footprint) * self._weight

    def size_of(self, footprint: Footprint) -> int:
        return self._excerpt(footprint)[0].grid.element_count

    def outcomes(self, tries: Sequence[tuple[Footprint, Changes]], wanted: Wanted = Wanted.GAIN) -> list[Outcome]:
        runs: dict[Footprint, list[int]] = {}
        for number, (footprint, _) in enumerate(tries):
            runs.setdefault(footprint, []).append(number)
        batches: list[list[tuple[Footprint, list[int]]]] = [[]]
        work = 0
        for footprint, numbers in runs.items():
            each = self.size_of(footprint) if wanted is Wanted.VIABILITY else self.work_of(footprint)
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
        made = (self._batch(batch, tries, wanted) for batch in tracked(batches, "Measures"))
        found = (outcome for outcomes in self._run(made) for outcome in outcomes)
        by_number = dict(zip((number for numbers in runs.values() for number in numbers), found, strict=True))
        return [by_number[number] for number in range(len(tries))]

    def _run(self, batches: Iterator[Batch]) -> Iterator[list[Outcome]]:
        if self._spread.pool is None:
            yield from in_threads(partial(run_batch, self._study), batches)
            return
        while some := list(islice(batches, self._spread.workers * _STACKS_FOR_A_WORKER)):
            with reporting_to(None):
                outcomes = self._spread.map(run_batch, self._study, some, "Measures")
            yield from outcomes

    def _excerpt(self, footprint: Footprint) -> tuple[Excerpt, Ints]:
        """With the common causes that strike in it. Both parts of those must be there."""
        if footprint not in self._excerpt_of:
            survey, groups = self._survey, self._survey.topology.groups
            own = range(groups.count - 1) if self.takes_whole else survey.footprints.groups_in(footprint)
            affected = self._affected.with_supply(own)
            elements = np.column_stack([survey.grid.common_first, survey.grid.common_second])
            pairs = groups.of_element[elements]
            common = np.flatnonzero(np.isin(pairs, list(affected)).any(axis=1))
            struck = elements[common].ravel() - survey.grid.node_count
            ends = np.append(survey.grid.branch_from[struck[struck >= 0]], survey.grid.branch_to[struck[struck >= 0]])
            kept = self._affected.with_supply(
                [*affected, *pairs[common].ravel().tolist(), *groups.of_node[ends].tolist()]
            )
            if survey.evaluation.capacity:
                kept = self._affected.with_back_feeds(kept)
            excerpt = self._excerpts.of(Extent(affected, kept))
            if not self.takes_whole:
                excerpt.grid.element_maintenance_share[:] = 0
            self._excerpt_of[footprint] = excerpt, common
        return self._excerpt_of[footprint]

    def _batch(
        self, runs: list[tuple[Footprint, list[int]]], tries: Sequence[tuple[Footprint, Changes]], wanted: Wanted
    ) -> Batch:
        changes = [one for _, numbers in runs for one in ({}, *(tries[number][1] for number in numbers))]
        excerpts = [Run(*self._excerpt(footprint), len(numbers) + 1) for footprint, numbers in runs]
        return Batch(excerpts, as_variants(self._survey.grid, changes), wanted)


def _are_beyond_excerpts(survey: Survey) -> Flags:
    """By cause: it is in a substation, with too many ways to restore for even the whole grid to be sure of the best."""
    element, evaluation = cause_elements(survey.grid), survey.evaluation
    is_in_doubt = np.isin(np.arange(len(element)), evaluation.outages.events.cause[evaluation.effects.in_doubt])
    return is_in_doubt & (survey.footprints.feeder_of_element[element] == NONE)


def takes_whole(survey: Survey) -> bool:
    return survey.grid.element_count <= MOST_ELEMENTS_TAKEN_WHOLE
