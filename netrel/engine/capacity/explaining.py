"""The plans of the search, branch by branch."""

from collections.abc import Iterator

import numpy as np

from netrel.engine.capacity.check import CapacityCheck
from netrel.engine.capacity.limits import WITHIN_LIMITS, Limit
from netrel.engine.capacity.search.stages import (
    EARLY,
    END_STATE,
    OPENED,
    STAGED_SWITCH_IN,
    STAGED_SWITCH_OVER,
    SWITCH_IN,
)
from netrel.engine.restoration.ties import BranchPlan
from netrel.engine.restoration.ways import Way
from netrel.engine.state import Response
from netrel.graph.array_types import Ints
from netrel.graph.arrays import Members

# The stages that have been carried out when a node is back. One that waits sees the end state.
_STAGES_OF_WAY: dict[int, tuple[int, ...]] = {
    Way.STAGED_SWITCH_IN: (STAGED_SWITCH_IN,),
    Way.STAGED_SWITCH_OVER: (STAGED_SWITCH_IN, STAGED_SWITCH_OVER),
    Way.SWITCH_IN: (SWITCH_IN,),
    Way.REMOTE_SWITCH_OVER: (SWITCH_IN, EARLY),
}


def plans_within_limits(
    check: CapacityCheck, response: Response, faults: Ints, way: Ints, section: Ints
) -> Iterator[BranchPlan]:
    """For each fault, as far as a node in its section waits for it."""
    planned = check.restorations(response, faults, wants_switching=True)
    operations, outcomes = (
        Members(table["case"], len(planned.is_staged)) for table in (planned.operations, planned.outcomes)
    )
    choice, links = check.search.choice, check.search.links
    is_tie, far_side = choice.switches_to_close > 0, choice.from_section + choice.to_section
    for case, taken, target in zip(planned.case_of_fault.tolist(), way.tolist(), section.tolist(), strict=True):
        plan, fed_over = BranchPlan(), {}
        stages = _STAGES_OF_WAY.get(taken, (SWITCH_IN, END_STATE))
        for stage, branch, feeds in planned.operations[operations.of(case)][["stage", "branch", "feeds"]].tolist():
            if stage in stages and feeds == OPENED:
                plan.left_open.add(branch)
            elif stage in stages:
                fed_over[feeds] = branch
                plan.ties.update([branch] if is_tie[branch] else [])
        own = planned.outcomes[outcomes.of(case)]
        if stages[-1] not in (SWITCH_IN, END_STATE):  # what comes early keeps off what the end state leaves dark
            dark = set(own["section"][own["misses"] & (1 << stages[-1]) != 0].tolist())
            for waiting in own["section"][own["misses"] & (1 << END_STATE) != 0].tolist():
                for link in range(links.first[waiting], links.first[waiting + 1]):
                    if links.far_section[link] not in dark and not is_tie[links.branch[link]]:
                        plan.left_open.add(int(links.branch[link]))
        for kind, element in own[own["section"] == target][["limit_kind", "limit_element"]].tolist():
            plan.limit = Limit(kind, element)
        while target in fed_over:
            plan.own_ties.update(plan.ties & {fed_over[target]})
            target = far_side[fed_over[target]] - target
        yield plan


def sections_held_back(check: CapacityCheck, response: Response) -> dict[Limit, list[int]]:
    """After the first fault of the response: the sections that each limit keeps waiting."""
    outcomes, held = check.restorations(response, np.zeros(1, dtype=np.int64)).outcomes, dict[Limit, list[int]]()
    for section, kind, element in outcomes[["section", "limit_kind", "limit_element"]].tolist():
        if kind != WITHIN_LIMITS:
            held.setdefault(Limit(kind, element), []).append(section)
    return held
