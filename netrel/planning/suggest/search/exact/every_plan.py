"""Where there are few plans, all are tried."""

from netrel.planning.suggest.candidates import NOTHING, Plan
from netrel.planning.suggest.search.gains import Gains
from netrel.planning.suggest.search.goal import Goal

WORK_FOR_EVERY_PLAN = 300_000


def every_plan(gains: Gains, goal: Goal, effort: float) -> list[Plan] | None:
    """None if that is too much work, or the grid is too large to take whole."""
    candidates = gains.candidates
    if not gains.trials.takes_whole:
        return None
    most = WORK_FOR_EVERY_PLAN * effort / gains.trials.work_of(frozenset([0]))
    plans = [NOTHING]
    for plan in plans:  # it grows as it is read, each plan by measures with higher numbers
        if len(plan) < goal.most_measures:
            last = max(plan, default=-1)
            follow_ups = (later for number in plan for later in candidates.follow_ups(number) if later > last)
            larger = (plan | {number} for number in (*range(last + 1, candidates.standing_alone), *follow_ups))
            plans += (
                one for one in larger if goal.allows(len(one), candidates.price(one)) and candidates.is_consistent(one)
            )
        if len(plans) > most:
            return None
    return plans
