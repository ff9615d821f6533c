"""Replacing a cable changes only its own failures. So the gains add up, and the best plan is that of a knapsack."""

import math

import numpy as np

from netrel.engine.evaluation import evaluate
from netrel.graph.array_types import Floats
from netrel.graph.arrays import total_by
from netrel.planning.suggest.candidates import Candidates, Plan
from netrel.planning.suggest.changes import changed_grid
from netrel.planning.suggest.search.goal import Goal
from netrel.planning.suggest.search.objective import Cost

_MOST_NODES_SEARCHED = 20_000
_GAIN_SCALE = 1e4  # so that the tolerance of the solver stays within the rounding of a target


def adds_up(candidates: Candidates) -> bool:
    """With capacity a new cable carries other flows, and with maintenance it counts in the states of others."""
    survey = candidates.survey
    is_plain = survey.evaluation.capacity is None and not survey.grid.element_maintenance_share.any()
    return is_plain and all(one.kind == "replace" for one in candidates.measures)


def own_gains(candidates: Candidates, objective: Cost) -> Floats:
    survey, grid = candidates.survey, candidates.survey.grid
    renewed = evaluate(changed_grid(grid, candidates.changes(range(len(candidates.measures)))), survey.settings)
    before, after = (
        total_by(one.outages.events.cause, objective.prices.by_event(one.outages), grid.element_count)[
            : grid.element_count
        ]
        for one in (survey.evaluation, renewed)
    )
    return (before - after)[grid.node_count + np.array([one.site.branch for one in candidates.measures])]


def best_knapsack(gain: Floats, price: Floats, goal: Goal) -> Plan | None:
    """None if the target is out of reach, or the solver did not finish."""
    count = np.ones(len(gain))
    if goal.needed_gain is None:
        value = goal.value(gain, count, price)
        if goal.budget == math.inf:
            best = np.argsort(-value, kind="stable")[: int(min(goal.most_measures, len(value)))]
            return frozenset(best[value[best] > 0].tolist())
    else:
        value = -goal.outlay(count, price) - 1e-6

    from scipy.optimize import Bounds, LinearConstraint, milp

    least = np.array([0, 0, -np.inf if goal.needed_gain is None else _GAIN_SCALE])
    rows = np.array([count, price, _GAIN_SCALE * gain / (goal.needed_gain or 1)])
    limits = LinearConstraint(rows, least, [goal.most_measures, goal.budget, np.inf])
    options = {"mip_rel_gap": 1e-7, "node_limit": _MOST_NODES_SEARCHED}
    found = milp(-value, constraints=limits, integrality=count, bounds=Bounds(0, 1.0 * (gain > 0)), options=options)
    return frozenset(np.flatnonzero(found.x > 0.5).tolist()) if found.status == 0 else None
