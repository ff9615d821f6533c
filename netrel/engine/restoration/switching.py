"""The search for what to switch: whole sections, outward from the supply, as far as the limits allow."""

from collections.abc import Iterable
from itertools import chain, zip_longest

from netrel.engine.capacity.limits import NO_SOLUTION, Limit
from netrel.engine.restoration.pickup import DARK, NORMAL, Pickup, Step
from netrel.engine.restoration.section_graph import CLOSED
from netrel.graph.arrays import NONE

# So many ties get a turn at carrying a whole part, and with no more than so many each gets a turn at going first.
_TIES_TO_TRY = 3

Ring = list[Step]


def switch_in(pickup: Pickup) -> None:
    """Pick up over closed branches."""
    pickup.accept_low_voltages()
    _grow(pickup, CLOSED)
    _blame(pickup, CLOSED)


def switch_over(pickup: Pickup, effort: int) -> None:
    """Close ties: one for each dark part if that will do, and otherwise several that each take a share."""
    if not pickup.entries(pickup.waiting_sections(), effort):
        return
    parts = pickup.dark_parts()
    steps = _whole_parts(pickup, parts, effort)
    if not steps or not pickup.after(steps).exceeded():
        pickup.take(steps)
        return
    choices = [(pickup.entries(part, effort), part) for part in parts]
    for entries, part in sorted(choice for choice in choices if len(choice[0]) > 1):
        options = ([Step(link, section, link.branch) for section in part] for link in entries[:_TIES_TO_TRY])
        if pickup.graph.live[part[0]]:
            pickup.take(next((steps for steps in options if not pickup.after(steps).exceeded()), []))
    _share_out(pickup, effort)
    _blame(pickup, effort)


def _whole_parts(pickup: Pickup, parts: list[list[int]], effort: int) -> list[Step]:
    """Each part over its preferred tie, in rounds. A dead part is used only on the way to a live one."""
    trial, planned = pickup.after([]), []
    while found := [(entries[0], part) for part in parts if (entries := trial.entries(part, effort))]:
        planned += [[Step(link, section, link.branch) for section in part] for link, part in found]
        trial.take(chain.from_iterable(planned[-len(found) :]))
        parts = [part for part in parts if trial.supply[part[0]] == DARK]
    steps, needed = [], set()
    for part_steps in reversed(planned):
        link, section, supply = part_steps[0]
        if pickup.graph.live[section] or supply in needed:
            needed.add(trial.supply.get(link.far_section, NORMAL))
            steps += part_steps
    return steps


def _share_out(pickup: Pickup, effort: int) -> None:
    """Grow from all ties at once, unless more load is picked up when one of them goes first."""
    ties = [link.branch for link in pickup.entries(pickup.waiting_sections(), effort)]
    start = pickup.after([])
    _grow(pickup, effort)
    for tie in ties if 1 < len(ties) <= _TIES_TO_TRY else ():
        if _waiting_kw(pickup) > 0:
            trial = start.after([])
            _grow(trial, effort, only=tie)
            _grow(trial, effort)
            if _waiting_kw(trial) < _waiting_kw(pickup):
                pickup.supply, pickup.tie_nodes, pickup.refused = trial.supply, trial.tie_nodes, trial.refused


def _waiting_kw(pickup: Pickup) -> float:
    graph = pickup.graph
    return round(sum(graph.peak_kw[section] for section in pickup.waiting_sections() if graph.live[section]), 6)


def _grow(pickup: Pickup, effort: int, only: int | None = None) -> None:
    """Take ring after ring of sections, and go through the first ring that does not fit step by step."""
    while rings := _rings(pickup, effort, only):
        plans = _by_feeder(pickup, rings)
        fits = _rings_that_fit(pickup, plans)
        pickup.take(_first_rings(plans, fits))
        unfit = [plans[feeder][count] for feeder, count in fits.items() if count < len(plans[feeder])]
        # One step for each feeder at a time, so that a limit points to its step.
        for steps in zip_longest(*unfit):
            _settle(pickup, sorted(step for step in steps if step))


def _rings(pickup: Pickup, effort: int, only: int | None) -> list[Ring]:
    """All that could be picked up if there were no limits, by distance from what has supply."""
    supply, rings = dict(pickup.supply), []
    beyond: Iterable[int] = pickup.waiting_sections()
    while beyond:
        steps = sorted(
            Step(link, section, far if link.effort == CLOSED else link.branch)
            for section in beyond
            for link in pickup.usable(section, effort)
            if (far := supply.get(link.far_section, NORMAL)) != DARK and (section, link.branch) not in pickup.refused
        )
        rings.append(ring := list[Step]())
        for step in steps:
            if supply[step.section] == DARK and only in (None, step.supply):
                supply[step.section] = step.supply
                ring.append(step)
        neighbours = (link.far_section for step in ring for link in pickup.usable(step.section, effort))
        beyond = {section for section in neighbours if supply.get(section) == DARK}
    needed: set[int] = set()
    for ring in reversed(rings):
        ring[:] = [step for step in ring if pickup.graph.live[step.section] or step.section in needed]
        needed.update(step.link.far_section for step in ring)
    return [ring for ring in rings if ring]


def _by_feeder(pickup: Pickup, rings: list[Ring]) -> dict[int, list[Ring]]:
    """Split the rings by the feeder that would carry them. A step goes with the one that it follows."""
    plans: dict[int, list[Ring]] = {}
    feeder_of_section: dict[int, int] = {}
    for depth, ring in enumerate(rings):
        for step in ring:
            link = step.link
            if link.far_section in feeder_of_section:
                feeder = feeder_of_section[link.far_section]
            else:
                feeder = pickup.feeder_of(link.near_node if step.supply == NORMAL else link.far_node)
            feeder_of_section[step.section] = feeder
            plan = plans.setdefault(feeder, [])
            if len(plan) <= depth:
                plan.append([])
            plan[-1].append(step)
    return plans


def _first_rings(plans: dict[int, list[Ring]], counts: dict[int, int]) -> Iterable[Step]:
    return (step for feeder, count in counts.items() for ring in plans[feeder][:count] for step in ring)


def _rings_that_fit(pickup: Pickup, plans: dict[int, list[Ring]]) -> dict[int, int]:
    """Bisect for all feeders at once. Binary digits make similar events try the same states, which are solved once."""
    fits = dict.fromkeys(plans, 0)
    for digit in reversed(range(max(map(len, plans.values())).bit_length())):
        trying = {
            feeder: count + (1 << digit) for feeder, count in fits.items() if count + (1 << digit) <= len(plans[feeder])
        }
        if trying:
            strained = _strained_feeders(pickup.after(_first_rings(plans, fits | trying)))
            if strained.keys() <= plans.keys() - {NONE}:
                fits |= {feeder: count for feeder, count in trying.items() if feeder not in strained}
    # Feeders share a busbar, so what fitted one by one may just fail together.
    while any(fits.values()) and (strained := _strained_feeders(pickup.after(_first_rings(plans, fits)))):
        shrinking = [feeder for feeder in strained if fits.get(feeder)] or [feeder for feeder in fits if fits[feeder]]
        fits |= {feeder: fits[feeder] - 1 for feeder in shrinking}
    return fits


def _strained_feeders(trial: Pickup) -> dict[int, Limit]:
    """The worst limit in each feeder that passes one. NONE stands for the substation part, and for no solution."""
    graph, worst = trial.graph, dict[int, Limit]()
    for limit in trial.exceeded():
        branch = limit.element - graph.topology.grid.node_count
        nodes = () if limit.kind == NO_SOLUTION else graph.ends_of(branch) if branch >= 0 else (limit.element,)
        worst.setdefault(max(map(trial.feeder_of, nodes), default=NONE), limit)
    return worst


def _settle(pickup: Pickup, steps: list[Step]) -> None:
    """Take those of the steps that fit, and refuse the others."""
    trial = pickup.after(steps)
    strained = _strained_feeders(trial) if steps else {}
    if not strained:
        pickup.take(steps)
        return
    feeders = [trial.feeder_of(step.link.near_node) for step in steps]
    if len(steps) == 1:
        culprits = {steps[0]: strained.get(feeders[0]) or next(iter(strained.values()))}
    else:
        alone = (pair for pair in zip(steps, feeders, strict=True) if feeders.count(pair[1]) == 1)
        culprits = {step: strained[feeder] for step, feeder in alone if feeder in strained and NONE not in strained}
    if not culprits:
        _settle(pickup, steps[: len(steps) // 2])
        _settle(pickup, steps[len(steps) // 2 :])
        return
    for step, limit in culprits.items():
        if limit.kind == NO_SOLUTION:
            limit = limit._replace(element=pickup.graph.topology.grid.node_count + step.link.branch)
        pickup.refused[step.section, step.link.branch] = limit
    _settle(pickup, [step for step in steps if step not in culprits])


def _blame(pickup: Pickup, effort: int) -> None:
    """Give each section that is still dark the limit that stopped the nearest step towards it."""
    reached: dict[int, Limit] = {}
    for (section, _), limit in pickup.refused.items():
        if pickup.supply[section] == DARK:
            reached.setdefault(section, limit)
    queue = list(reached)
    for section in queue:
        pickup.limits.setdefault(section, reached[section])
        for link in pickup.usable(section, effort):
            if pickup.supply.get(link.far_section) == DARK and link.far_section not in reached:
                reached[link.far_section] = reached[section]
                queue.append(link.far_section)
