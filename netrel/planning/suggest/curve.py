"""The best result for each budget, and where more money stops paying."""

import math
from typing import Any

from netrel.planning.costs import appraise
from netrel.planning.pricing.charges import COST, Prices, yearly_costs
from netrel.planning.suggest.candidates import NOTHING, Plan
from netrel.planning.suggest.search.goal import Goal
from netrel.planning.suggest.search.planner import Planner
from netrel.planning.suggest.survey import Survey
from netrel.planning.suggest.wording import Wording
from netrel.results.result import Result

CURVE_FIGURES = ("nge_kwh_per_year", "saidi_min", COST, "npv", "extra_cost_per_kwh_saved")
CURVE_COLUMNS = ("investment", "measures", *CURVE_FIGURES, "stops_paying", "is_the_plan", "actions")
_BUDGETS = 12
_PAST_THE_BEST = 1.5
_MOST_MEASURES = 200  # where more pay, the curve does not look for the end of that
_SHARE_OF_EFFORT = 1 / 3
# Without outage prices, money stops paying where it buys less than this share of what it did on average until then.
_POOR_RETURN = 0.1


def plans_by_budget(planner: Planner, goal: Goal, spent: float) -> list[Plan]:
    """The most gain for each budget, whether or not that pays. `spent` is what the plan costs.

    With outage prices the budgets reach past the plan with the highest net present value.
    """
    candidates, plans = planner.candidates, []
    top = 2 * (goal.budget if goal.budget < math.inf else spent or min(candidates.prices, default=0))
    if goal.worth_of_gain is not None:
        paying = Goal(_MOST_MEASURES, worth_of_gain=goal.worth_of_gain, has_prices=True)
        plans.append(planner.buildable(paying, _SHARE_OF_EFFORT).plan)
        if len(plans[0]) < _MOST_MEASURES:
            top = max(top, _PAST_THE_BEST * candidates.price(plans[0]))
    # Small budgets lie closer together, as that is where the curve is steep.
    for budget in sorted({top * (step / _BUDGETS) ** 2 for step in range(1, _BUDGETS + 1)}):
        plans.append(planner.buildable(Goal(budget=budget, has_prices=True), _SHARE_OF_EFFORT).plan)
    return [plan for plan in plans if candidates.price(plan) <= top]


def curve_rows(
    survey: Survey, planner: Planner, plans: list[Plan], chosen: Plan, prices: Prices | None
) -> list[dict[str, Any]]:
    """A plan is left out if a cheaper one gains as much."""
    candidates, wording, costs = planner.candidates, Wording(survey.network), survey.settings.costs
    rows: list[dict[str, Any]] = []
    gains: list[float] = []
    ordered = sorted(
        dict.fromkeys([NOTHING, chosen, *plans]),
        key=lambda one: (candidates.price(one), len(one) > 0, -planner.true_gain(one)),
    )
    for plan in ordered:
        if gains and planner.true_gain(plan) <= gains[-1] + planner.resolution:
            continue
        result = Result(survey.network, planner.evaluation(plan))
        row: dict[str, Any] = {"investment": float(candidates.price(plan)), "measures": len(plan)}
        row |= {key: result.indices[key] for key in ("nge_kwh_per_year", "saidi_min")}
        row[COST] = yearly_costs(prices, result.workings.outages)[COST]
        first, last = (rows[0], rows[-1]) if rows else (row, row)
        row["npv"] = appraise(costs, None, first[COST] - row[COST] if prices else None, row["investment"])["npv"]
        extra = last["nge_kwh_per_year"] - row["nge_kwh_per_year"], None, row["investment"] - last["investment"]
        row["extra_cost_per_kwh_saved"] = appraise(costs, *extra)["cost_per_kwh_saved"]
        actions = "; ".join(candidates.measures[number].in_words(wording) for number in sorted(plan))
        rows.append(row | {"stops_paying": False, "is_the_plan": plan == chosen, "actions": actions})
        gains.append(planner.true_gain(plan))
    if (last_to_pay := _last_to_pay(rows, gains)) < len(rows) - 1 or len(rows) == 1:
        rows[last_to_pay]["stops_paying"] = True
    return rows


def _last_to_pay(rows: list[dict[str, Any]], gains: list[float]) -> int:
    if rows[0]["npv"] is not None:
        return max(range(len(rows)), key=lambda at: rows[at]["npv"])
    spent = [row["investment"] for row in rows]
    return next(
        at
        for at in range(len(rows))
        if at == len(rows) - 1
        or (
            spent[at] > 0
            and all(
                (gains[later] - gains[at]) * spent[at] < _POOR_RETURN * gains[at] * (spent[later] - spent[at])
                for later in range(at + 1, len(rows))
            )
        )
    )
