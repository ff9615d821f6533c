"""The search for the best set: a beam that grows plans, then exchanges that take measures out and grow them anew."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from netrel.graph.arrays import Lists, any_by, running_total
from netrel.planning.suggest.candidates import NOTHING, Plan
from netrel.planning.suggest.search.gains import Gains
from netrel.planning.suggest.search.goal import Goal
from netrel.planning.suggest.search.offers import Additions, Offers

WORK, WORK_ON_A_SMALL_GRID = 350_000, 1_500_000
_SHARE_FOR_EXCHANGES = 0.2  # of the first pass, where that alone takes all the work
_WORK_OF_A_STEP = 200  # of one plan, beside its trials
_WIDEST_BEAM = 81
_SHORTLIST = 3  # for each place in the beam: an option between two packages is only known for each alone
_STEPS_WITHOUT_PROGRESS = 2  # a measure that does not pay may make the next one pay
_EXCHANGES_AT_ONCE, _PLANS_SHIFTED = 6, 4
_MOST_MEASURES_PAIRED, _MOST_MEASURES_GROWN_ANEW = 8, 40
# A target is given up once a step closes less than this share of what is missing.
_HOPELESS = 1e-3


class Figures(NamedTuple):
    gain: float
    measures: int
    price: float


@dataclass
class _Beam:
    """`waiting` holds, by their number of measures, the plans that may still grow, each with its promise."""

    waiting: dict[int, dict[Plan, float]]
    width: int
    by_promise: bool
    banned: Plan = NOTHING
    best_value: float = -math.inf
    idle_steps: int = 0
    current: list[Plan] = field(default_factory=list)


class Search:
    """It keeps every plan that it has met, so the search for one goal helps that for the next."""

    def __init__(self, gains: Gains, widest: Goal, effort: float) -> None:
        self._gains, self._candidates, self._effort = gains, gains.candidates, effort
        self._offers, self._own_work = Offers(gains, widest, effort), 0
        self._seen: dict[Plan, Figures] = {NOTHING: Figures(0, 0, 0)}
        self._cable_km: dict[Plan, float] = {NOTHING: 0}
        self._districts: tuple[Additions, Lists] | None = None

    def meet(self, plans: Sequence[Plan]) -> None:
        for plan, gain in zip(plans, self._gains.of(plans), strict=True):
            if gain > -math.inf:
                self._seen[plan] = Figures(gain, len(plan), self._candidates.price(plan))
                self._cable_km[plan] = sum(self._candidates.measures[one].cable_km for one in plan)

    def best(self, goal: Goal, share_of_effort: float = 1) -> list[Plan]:
        """All plans that it has met and the goal allows, the best first.

        One pass with a single plan is always made. Exchanges and ever wider beams follow while the work allows.
        """
        trials, effort = self._gains.trials, self._effort * share_of_effort
        started, (known, *_) = self._work_done, self.ranked(goal)
        # A large plan is slow to grow anew, so that is done only in the order that takes the large measures first.
        anew = self._beams(goal, NOTHING, 1)[-1 if len(known) > _MOST_MEASURES_GROWN_ANEW else 0 :]
        self._grow(goal, [*anew, *(self._beams(goal, known, 1) if known else ())], math.inf)
        self._shift(goal)
        allowed = (WORK_ON_A_SMALL_GRID if trials.takes_whole else WORK * self._offers.scale**2) * effort
        most_work = started + max(allowed, (self._work_done - started) * (1 + _SHARE_FOR_EXCHANGES * effort))
        tried, width = set[tuple[Plan, Plan]](), 1
        while True:
            self._exchange(goal, tried, most_work)
            if (width := width * 3) > _WIDEST_BEAM * math.sqrt(effort) or self._work_done >= most_work:
                return self.ranked(goal)
            if most_work - self._work_done > self._work_done - started and share_of_effort >= 1:
                self._offers.look_closer(3)
                tried.clear()
            self._grow(goal, self._beams(goal, NOTHING, width), most_work)

    def ranked(self, goal: Goal) -> list[Plan]:
        """Of equals: the fewest measures, the lowest price, the least cable."""
        plans, (gain, count, price) = list(self._seen), np.array(list(self._seen.values())).T
        order = np.lexsort((list(self._cable_km.values()), -gain, price, count, -goal.value(gain, count, price)))
        return [plans[at] for at in order[goal.allows(count, price)[order]].tolist()]

    @property
    def _work_done(self) -> float:
        return self._gains.trials.work_done + self._own_work

    def _beams(self, goal: Goal, start: Plan, width: int, banned: Plan = NOTHING) -> list[_Beam]:
        orders = (True, False) if goal.minds_prices else (False,)
        return [_Beam({len(start): {start: 0}}, width, by_promise, banned) for by_promise in orders]

    def _shift(self, goal: Goal) -> None:
        """Move a measure of the best plans along the grid while that gains, and then grow them again."""
        candidates = self._candidates

        def value(plan: Plan) -> float:
            figures = self._seen.get(plan)
            return float(goal.value(*figures)) if figures and goal.allows(*figures[1:]) else -math.inf

        plans = [plan for plan in self.ranked(goal)[:_PLANS_SHIFTED] if len(plan) <= _MOST_MEASURES_PAIRED]
        moving = list(dict.fromkeys((candidates.without(plan, [one]), one) for plan in plans for one in sorted(plan)))
        shifted: list[Plan] = []
        while moving:
            beside, moved = candidates.beside(one for _, one in moving), []
            tries = [(rest, [one, *beside[one]]) for rest, one in moving if beside[one]]
            self.meet([rest | {one} for rest, near in tries for one in near])
            for rest, near in tries:
                if best := int(np.argmax([value(rest | {one}) for one in near])):
                    moved.append((rest, near[best]))
            moving = list(dict.fromkeys(moved))
            shifted += (rest | {one} for rest, one in moving)
        if shifted:
            self._grow(goal, self._beams(goal, max(shifted, key=value), 1), math.inf)

    def _exchange(self, goal: Goal, tried: set[tuple[Plan, Plan]], most_work: float) -> None:
        while self._work_done < most_work:
            untried = (removal for removal in self._removals(self.ranked(goal)[0]) if removal not in tried)
            if not (some := list(islice(untried, _EXCHANGES_AT_ONCE))):
                return
            tried.update(some)
            self.meet([start for start, _ in some])
            starts = [(start, banned) for start, banned in some if start in self._seen]
            self._grow(
                goal, [beam for start, banned in starts for beam in self._beams(goal, start, 1, banned)], most_work
            )

    def _removals(self, plan: Plan) -> Iterator[tuple[Plan, Plan]]:
        """What is left of a plan, and what may not come back. Measures that bear on each other go first."""
        packages, without = sorted(self._gains.packages(plan), key=len, reverse=True), self._candidates.without
        for number in (number for package in packages for number in sorted(package)):
            yield without(plan, [number]), frozenset([number])
        for together in [plan] if len(plan) <= _MOST_MEASURES_PAIRED else packages:
            for pair in combinations(sorted(together), 2):
                yield from ((without(plan, pair), frozenset([banned])) for banned in pair)
        yield from ((plan - package, package) for package in packages if len(package) > 2)

    def _grow(self, goal: Goal, beams: list[_Beam], most_work: float) -> None:
        """All beams go in step, so that their plans are tried together."""
        while self._work_done < most_work and (beams := [beam for beam in beams if self._advance(goal, beam)]):
            self._own_work += sum(_WORK_OF_A_STEP + 10 * len(plan) for beam in beams for plan in beam.current)
            packages = {plan: self._gains.packages(plan) for beam in beams for plan in beam.current}
            offers = self._offers.to([NOTHING, *(package for some in packages.values() for package in some)])
            grown = [
                (beam, plan, larger)
                for beam in beams
                for plan in beam.current
                for larger in self._shortlist(goal, beam, plan, [offers[one] for one in (NOTHING, *packages[plan])])
            ]
            self.meet([larger for *_, larger in grown])
            for beam, plan, larger in grown:
                before, after = self._seen[plan], self._seen.get(larger)
                if after and after.gain - before.gain > self._least_gain(goal, before):
                    level = beam.waiting.setdefault(len(larger), {})
                    score = float(_score(goal, beam, before, *map(np.array, after)))
                    level[larger] = max(score, level.get(larger, -math.inf))

    def _least_gain(self, goal: Goal, before: Figures) -> float:
        missing = 0 if goal.needed_gain is None else goal.needed_gain - before.gain
        return max(self._gains.resolution / 2, _HOPELESS * missing)

    def _advance(self, goal: Goal, beam: _Beam) -> bool:
        """Take the best of the smallest plans that are waiting."""
        while beam.waiting:
            level = beam.waiting.pop(min(beam.waiting))
            plans = sorted(level, key=lambda plan: -level[plan])
            value = max(float(goal.value(*self._seen[plan])) for plan in plans)
            beam.idle_steps = 0 if value > beam.best_value else beam.idle_steps + 1
            beam.best_value = max(beam.best_value, value)
            if beam.idle_steps > _STEPS_WITHOUT_PROGRESS:
                return False
            beam.current = [plan for plan in plans if self._may_grow(goal, beam, self._seen[plan])][: beam.width]
            if beam.current:
                return True
        return False

    def _may_grow(self, goal: Goal, beam: _Beam, plan: Figures) -> bool:
        is_dearer = goal.needed_gain is not None and -goal.outlay(plan.measures, plan.price) <= beam.best_value
        return plan.measures < goal.most_measures and not goal.is_met(plan.gain) and not is_dearer

    def _shortlist(self, goal: Goal, beam: _Beam, plan: Plan, offers: list[Additions]) -> list[Plan]:
        """The first offers are those to the grid as it is, which hold only where the plan has changed nothing."""
        before, options = self._seen[plan], [option for some in offers for option in some.options]
        if not options:
            return []
        gain, count, price = (before[at] + np.concatenate([some[at + 1] for some in offers]) for at in range(3))
        is_open = goal.allows(count, price)
        is_open[: len(offers[0].options)] &= ~self._touch(offers[0], plan)
        rows = np.flatnonzero(is_open)
        score = _score(goal, beam, before, gain[rows], count[rows], price[rows])
        by_size: dict[int, list[Plan]] = defaultdict(list)
        for size in np.unique(count[rows]).tolist():
            own = count[rows] == size
            for at in rows[own][np.lexsort((price[rows][own], -score[own]))].tolist():
                if len(by_size[size]) == beam.width + _SHORTLIST:
                    break
                if beam.banned.isdisjoint(options[at]):
                    by_size[size].append(plan | options[at])
        return [larger for some in by_size.values() for larger in some]

    def _touch(self, first_offers: Additions, plan: Plan) -> np.ndarray:
        """By option: whether it shares a district with the plan."""
        if self._districts is None or self._districts[0] is not first_offers:
            footprints = [list(self._candidates.footprint(option)) for option in first_offers.options]
            sizes = np.array(list(map(len, footprints)), dtype=np.int64)
            self._districts = (
                first_offers,
                Lists(running_total(sizes), np.array([one for some in footprints for one in some])),
            )
        first, districts = self._districts[1]
        owner = np.repeat(np.arange(len(first) - 1), np.diff(first))
        return any_by(owner, np.isin(districts, list(self._candidates.footprint(plan))), len(first) - 1)


def _score(
    goal: Goal, beam: _Beam, before: Figures, gain: np.ndarray, count: np.ndarray, price: np.ndarray
) -> np.ndarray:
    return goal.promise(before, gain, count, price) if beam.by_promise else goal.value(gain, count, price)
