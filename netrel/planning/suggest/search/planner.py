"""The best plan for a goal: proven where the structure allows, or searched for."""

import math
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from netrel.engine.evaluation import WholeEvaluation, evaluate
from netrel.engine.levels.one_level import NoLoadFlow
from netrel.planning.executors import Executor
from netrel.planning.suggest.candidates import NOTHING, Candidates, Plan
from netrel.planning.suggest.changes import changed_grid
from netrel.planning.suggest.search.beam import Search
from netrel.planning.suggest.search.exact import additive, breaker_tree
from netrel.planning.suggest.search.exact.every_plan import every_plan
from netrel.planning.suggest.search.gains import Gains
from netrel.planning.suggest.search.goal import Goal
from netrel.planning.suggest.search.objective import Cost, Objective
from netrel.planning.suggest.search.order import Step, build_order
from netrel.planning.suggest.search.trials import Trials
from netrel.progress import reporting_to

FINALISTS = 4
_NEAR_ENOUGH = 0.05
_MISLED = 0.5  # the share of the foreseen gain below which the best measures are weighed again, in full
_RECONSIDERED, _MOST_ELEMENTS_RECONSIDERED = 16, 2000
_TRIES_AT_A_TARGET = 4
_AGREEMENT = 1e-7  # of the total, between what a proof foresees and the full analysis


class Found(NamedTuple):
    plans: list[Plan]  # the best first
    proof: str = ""  # why the first is the best of all, if it is


class Choice(NamedTuple):
    plan: Plan
    order: list[Step]
    proof: str


class Planner:
    """`widest` allows every plan that any goal will."""

    def __init__(self, candidates: Candidates, objective: Objective, widest: Goal, spread: Executor) -> None:
        survey, self.candidates = candidates.survey, candidates
        self._survey, self._objective, self._widest = survey, objective, widest
        self._effort = survey.settings.suggest.effort
        self.total = objective.total(survey.evaluation.outages)
        self._gains = Gains(self.candidates, Trials(survey, objective, spread), self.total)
        self.resolution = self._gains.resolution
        self._true_gains: dict[Plan, float] = {NOTHING: 0}

    def buildable(self, goal: Goal, effort: float = 1) -> Choice:
        """The best plan that has an order to build it in, as doing nothing always has."""
        plans, proof = Found([NOTHING]) if goal.is_met(0) else self._best(goal, effort)
        orders = ((plan, build_order(self._gains, plan, goal.has_prices)) for plan in plans)
        return next(Choice(plan, order, proof * (plan == plans[0])) for plan, order in orders if order is not None)

    def _best(self, goal: Goal, effort: float) -> Found:
        aim = goal
        for _ in range(_TRIES_AT_A_TARGET):
            found = self._proven(goal) or Found(self._search.best(aim, effort)[:FINALISTS])
            plans = sorted(dict.fromkeys([*found.plans, NOTHING]), key=lambda plan: -self._true_value(goal, plan))
            (foreseen,) = self._gains.of(found.plans[:1])
            is_misled = not found.proof and self.true_gain(found.plans[0]) < _MISLED * foreseen
            if is_misled and self._survey.grid.element_count <= _MOST_ELEMENTS_RECONSIDERED * self._effort:
                plans = sorted(
                    dict.fromkeys([*plans, self._grown_on_the_whole_grid(goal)]),
                    key=lambda plan: -self._true_value(goal, plan),
                )
            if not found.proof and self.misjudged_share(found.plans[0]) > _NEAR_ENOUGH:
                plans.insert(0, self._pruned(goal, plans[0]))
            if found.proof or goal.is_met(self.true_gain(plans[0])) or not aim.is_met(foreseen):
                break
            # The excerpts promised more than the whole grid gives, so aim higher by that much.
            assert goal.needed_gain is not None and aim.needed_gain is not None
            shortfall = goal.needed_gain - self.true_gain(found.plans[0])
            aim = replace(aim, needed_gain=min(aim.needed_gain + 1.5 * shortfall, self.total))
        return Found(plans, found.proof if plans[0] == found.plans[0] else "")

    def _grown_on_the_whole_grid(self, goal: Goal) -> Plan:
        """For where the excerpts mislead, as when feeders without a tie compete for one transformer."""
        alone = [plan for plan in self._search.ranked(goal) if len(plan) == 1][:_RECONSIDERED]
        plan = NOTHING
        while larger := [plan | one for one in alone if not one <= plan]:
            larger = [one for one in larger if goal.allows(len(one), self.candidates.price(one))]
            viable = list(compress(larger, self._gains.are_viable(larger)))
            if (best := max([plan, *viable], key=lambda one: self._true_value(goal, one))) == plan:
                break
            plan = best
            alone = [one for one in alone if self.true_gain(one) > 0]
        return plan

    def _pruned(self, goal: Goal, plan: Plan) -> Plan:
        """Without the measures that turn out to do more harm than good."""
        for number in sorted(plan) if len(plan) <= _RECONSIDERED else ():
            less = self.candidates.without(plan, [number])
            if self._gains.are_viable([less])[0] and self._true_value(goal, less) > self._true_value(goal, plan):
                plan = less
        return plan

    def misjudged_share(self, plan: Plan) -> float:
        """How far the gain on excerpts is from the true one, as a share of the larger."""
        (foreseen,), true = self._gains.of([plan]), self.true_gain(plan)
        return abs(foreseen - true) / (max(abs(foreseen), abs(true)) or 1)

    def evaluation(self, plan: Plan) -> WholeEvaluation:
        """Of the whole grid."""
        with reporting_to(None):
            return evaluate(changed_grid(self._survey.grid, self.candidates.changes(plan)), self._survey.settings)

    def true_gain(self, plan: Plan) -> float:
        if plan not in self._true_gains:
            try:
                left = self._objective.total(self.evaluation(plan).outages)
            except NoLoadFlow:
                left = math.inf
            self._true_gains[plan] = self.total - left
        return self._true_gains[plan]

    def agrees(self, plan: Plan, gain: float) -> bool:
        return abs(gain - self.true_gain(plan)) <= _AGREEMENT * self.total + self.resolution * len(plan)

    def _true_value(self, goal: Goal, plan: Plan) -> float:
        """In single precision, so that of equals the earlier one stays ahead."""
        value = goal.value(self.true_gain(plan), len(plan), self.candidates.price(plan))
        return float(value if goal.needed_gain else np.float32(value))

    @cached_property
    def _search(self) -> Search:
        return Search(self._gains, self._widest, self._effort)

    def _proven(self, goal: Goal) -> Found | None:
        """What falls short of a proof is handed to the search."""
        kinds = {one.kind for one in self.candidates.measures}
        if not kinds:
            return Found([NOTHING])
        if isinstance(self._objective, Cost):
            if additive.adds_up(self.candidates) and self._survey.is_complete:
                plan = additive.best_knapsack(self._own_gains, np.array(self.candidates.prices), goal)
                if plan is not None and self.agrees(plan, self._own_gains[list(plan)].sum()):
                    return Found([plan], "the gains of replacing cables add up")
            if list(self._survey.kinds) == ["breaker"] and (found := self._breakers(goal)):
                return found
        if (plans := every_plan(self._gains, goal, self._effort)) is None:
            return None
        self._search.meet(plans)
        proof = "every possible plan was tried"
        return Found(self._search.ranked(goal)[:FINALISTS], proof) if self._survey.is_complete else None

    @cached_property
    def _own_gains(self) -> np.ndarray:
        assert isinstance(self._objective, Cost)
        gains = additive.own_gains(self.candidates, self._objective)
        return np.round(gains / self.resolution) * self.resolution

    @cached_property
    def _breaker_plans(self) -> tuple[list[tuple[Plan, float]], bool]:
        """By the number of breakers, and whether those are exact."""
        exact, price = breaker_tree.is_exact(self.candidates), self.candidates.prices[0]
        most = min(self._widest.most_measures, self._widest.budget / price + 1 if price else math.inf, 1e9)
        if self._survey.evaluation.capacity or not breaker_tree.is_affordable(self._gains, exact, self._effort):
            return [], False
        return breaker_tree.BreakerTree(self._gains).best(int(most)) or [], exact

    def _breakers(self, goal: Goal) -> Found | None:
        plans, exact = self._breaker_plans
        price, step = self.candidates.price, self.resolution
        allowed = [(plan, round(gain / step) * step) for plan, gain in plans if goal.allows(len(plan), price(plan))]
        if not allowed:
            return None
        plan, gain = max(allowed, key=lambda one: float(goal.value(one[1], len(one[0]), price(one[0]))))
        if exact and self.agrees(plan, gain):
            return Found([plan], "in this radial grid, a dynamic programme places breakers exactly")
        self._search.meet([plan])
        return None
