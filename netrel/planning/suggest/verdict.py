"""What there is to say about a plan: what was assumed, why it ends, and whether it meets its target."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from netrel.planning.suggest.aims import TARGET_ROUNDING
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.measures import Measure
from netrel.planning.suggest.request import Request
from netrel.planning.suggest.search.goal import Goal
from netrel.planning.suggest.search.objective import excess
from netrel.planning.suggest.search.order import Step
from netrel.planning.suggest.survey import Survey
from netrel.problems import Harm, Notice, count_of, some_of
from netrel.results.result import Result

_NOTICEABLE_RISE = 0.01
_FAR_OFF = 0.2


def assumptions(survey: Survey, measures: Sequence[Measure]) -> Iterator[Notice]:
    for kind in KINDS.values():
        if kind.note and (own := [one for one in measures if one.kind == kind.name]):
            yield Notice("note", kind.note(survey, own))


def about_the_order(order: Sequence[Step]) -> Iterator[Notice]:
    if early := [str(number) for number, step in enumerate(order, 1) if step.overloads]:
        text = f"After step {', '.join(early)} the grid is beyond its limits until the next. Switch those in one go."
        yield Notice("warning", text)


def drawbacks(survey: Survey, base: dict[str, Any], steps: Sequence[dict[str, Any]]) -> Iterator[Notice]:
    """What an engineer would want to know before signing."""
    if not steps:
        return
    if steps[-1]["saifi"] > base["saifi"] * (1 + _NOTICEABLE_RISE):
        text = (
            f"The plan makes outages more frequent: SAIFI rises from {base['saifi']:.4f} to {steps[-1]['saifi']:.4f}."
        )
        yield Notice("warning", text)
    idle = [
        str(step["step"])
        for before, step in pairwise([base, *steps])
        if step["measure"] == "breaker" and all(step[key] >= before[key] - 1e-12 for key in ("saifi", "maifi"))
    ]
    if idle:
        yield Notice(
            "warning",
            f"The breaker of step {', '.join(idle)} spares nobody an interruption. It gains only as a fault is then "
            "taken to be found or isolated sooner, as in a group without a station. Check that this holds for you.",
        )
    has_ratings = not np.isnan(survey.grid.branch_rating_kva).all()
    if has_ratings and not base["capacity_checked"] and any(KINDS[step["measure"]].shifts_load for step in steps):
        text = "A moved open point may overload a cable. To rule that out, set capacity.max_loading_percent."
        yield Notice("warning", text)


def about_the_search(misjudged_share: float) -> Iterator[Notice]:
    if misjudged_share > _FAR_OFF:
        yield Notice(
            "warning",
            f"Here the search's estimates are {misjudged_share:.0%} off, so a clearly better plan may exist. "
            "The figures shown are not estimates.",
        )


def why_it_ends(goal: Goal, step_count: int) -> Iterator[Notice]:
    if goal.needed_gain is None and step_count < goal.most_measures:
        condition = "gains anything" if goal.worth_of_gain is None else "pays for itself"
        within = f" within the budget of {goal.budget:.0f}" if goal.budget < np.inf else ""
        yield Notice("note", f"After {count_of(step_count, 'step')} no measure was found that {condition}{within}.")


def target_of(request: Request, after: Result) -> dict[str, object] | None:
    """For the summary."""
    if (target := request.target_min) is None:
        return None
    if request.target_saidi_min is not None:
        index, reached, above = "saidi_min", after.indices["saidi_min"] or 0, []
    else:
        counted = excess(after, target)
        p_min = counted.weight * counted.p_min_per_year
        nodes = np.flatnonzero(p_min > target * (1 + TARGET_ROUNDING))
        worst_first = nodes[np.argsort(-p_min[nodes], kind="stable")]
        index, reached, above = (
            "p_min_per_year",
            float(p_min.max()),
            after.network.ids("nodes").take(worst_first).tolist(),
        )
    is_met = reached <= target * (1 + TARGET_ROUNDING)
    return {"index": index, "at_most": target, "reached": reached, "met": is_met, "nodes_above": above}


def about_the_target(request: Request, after: Result, step_count: int) -> Iterator[Notice]:
    target = target_of(request, after)
    if target and not target["met"]:
        left = f"SAIDI comes to {target['reached']:.2f}"
        if isinstance(above := target["nodes_above"], list) and above:
            left = (
                f"P stays above it at {count_of(len(above), 'node')}, up to {target['reached']:.2f}: {some_of(above)}"
            )
        limits = [
            flag for flag, limit in (("--count", request.count), ("--budget", request.budget)) if limit is not None
        ]
        remedy = f"Raise {' or '.join(limits)}, or allow" if limits else "Allow"
        text = f"THE TARGET of {target['at_most']:g} minutes IS NOT MET by the nearest plan found. {left}."
        yield Notice("warning", f"{text} {remedy} more kinds with --measure.", Harm.GRAVE)
    elif target and not step_count:
        yield Notice("note", "The grid meets the target as it is.")
