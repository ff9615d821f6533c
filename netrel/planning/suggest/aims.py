"""From what is asked, and the prices that there are, to what the search lowers and how it ranks plans."""

import math
from typing import NamedTuple

from netrel.planning.costs import annuity
from netrel.planning.pricing.charges import COST, Prices
from netrel.planning.suggest.prices import has_price
from netrel.planning.suggest.request import Request
from netrel.planning.suggest.search import objective as objectives
from netrel.planning.suggest.search.goal import Goal
from netrel.planning.suggest.search.objective import Cost, Objective
from netrel.planning.suggest.survey import Survey

# A figure that is typed as the target meets it.
TARGET_ROUNDING = 1e-6


class Aim(NamedTuple):
    objective: Objective
    goal: Goal
    ranked_by: str


def aim_of(survey: Survey, request: Request, prices: Prices | None) -> Aim:
    costs, result = survey.settings.costs, survey.result
    is_priced = all(has_price(costs.measures, kind) for kind in survey.kinds)
    limits = request.most_measures, math.inf if request.budget is None else request.budget
    if (target := request.target_min) is not None:
        target *= 1 + TARGET_ROUNDING
        is_saidi = request.target_saidi_min is not None
        objective = objectives.saidi(result) if is_saidi else objectives.excess(result, target)
        total = objective.total(survey.evaluation.outages)
        needed = total - target if is_saidi else total * (1 - TARGET_ROUNDING / 10)
        goal = Goal(*limits, needed_gain=needed, has_prices=is_priced)
        return Aim(objective, goal, "investment" if is_priced else "measures")
    objective, index = what_to_lower(survey, prices)
    worth = annuity(costs, costs.horizon_years) if prices and is_priced else None
    return Aim(objective, Goal(*limits, worth_of_gain=worth, has_prices=is_priced), index if worth is None else "npv")


def what_to_lower(survey: Survey, prices: Prices | None) -> tuple[Cost, str]:
    """With the name of its figure."""
    if prices:
        return Cost(prices), COST
    if survey.grid.node_p_kw[survey.topology.live_nodes].any():
        return objectives.nge(survey.result), "nge_kwh_per_year"
    return objectives.saidi(survey.result), "saidi_min"
