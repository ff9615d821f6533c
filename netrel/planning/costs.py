"""What an option is worth."""

import math

from netrel.network.settings.costs import Costs
from netrel.problems import Notice


def annuity(costs: Costs, years: float) -> float:
    """The present value of 1 at the end of each year: the geometric series (1 - (1 + rate)^-years) / rate."""
    rate = costs.discount_rate
    return -math.expm1(-years * math.log1p(rate)) / rate if rate else years


def cost_per_year(
    costs: Costs, investment: float | None, yearly_cost: float | None, lifetime_years: float | None
) -> float | None:
    """The investment as an annuity, plus the yearly cost. None if neither is given."""
    if investment is None and yearly_cost is None:
        return None
    return (investment or 0) / annuity(costs, lifetime_years or costs.horizon_years) + (yearly_cost or 0)


def appraise(
    costs: Costs,
    kwh_saved: float | None,
    outage_cost_saved: float | None,
    investment: float | None,
    yearly_cost: float | None = None,
    lifetime_years: float | None = None,
) -> dict[str, float | None]:
    """Figures that cannot be had are None. An investment counts for the part of its lifetime within the horizon."""
    npv = payback = investment_per_kwh = cost_per_kwh = None
    if investment is None and yearly_cost is not None:
        investment = 0
    per_year = cost_per_year(costs, investment, yearly_cost, lifetime_years)
    if investment is not None and per_year is not None:
        life, horizon = annuity(costs, lifetime_years or costs.horizon_years), annuity(costs, costs.horizon_years)
        if outage_cost_saved is not None:
            gain = outage_cost_saved - (yearly_cost or 0)
            npv = gain * horizon - investment * horizon / life
            payback = investment / gain if gain > 0 else None
        if kwh_saved is not None and kwh_saved > 0:
            investment_per_kwh = investment / kwh_saved
            cost_per_kwh = per_year / kwh_saved
    return {
        "investment": investment,
        "npv": npv,
        "payback_years": payback,
        "investment_per_kwh_saved": investment_per_kwh,
        "cost_per_kwh_saved": cost_per_kwh,
    }


def terms_notice(costs: Costs) -> Notice:
    return Notice(
        "note", f"Net present values are over {costs.horizon_years:g} years, at {100 * costs.discount_rate:g}% a year."
    )
