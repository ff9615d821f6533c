"""A heavier cable, of one of the user's types, for one that limits restoration.

Once a bottleneck is gone the next cable in line may bind, and then only the two together gain. So the bottlenecks are
lifted round after round, and each chain that one failure meets is also tried as a whole.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from netrel.engine.capacity.limits import LOW_VOLTAGE
from netrel.engine.evaluation import evaluate
from netrel.engine.levels.one_level import NoLoadFlow
from netrel.engine.state import Evaluation
from netrel.graph.arrays import NONE
from netrel.planning.suggest.changes import changed_grid, merged
from netrel.planning.suggest.measures import Bundle, Kind, Measure
from netrel.planning.suggest.parts.relaying import as_laid, is_heavier, relaid, relaying
from netrel.planning.suggest.survey import Survey
from netrel.problems import Notice, some_of

_MOST_ROUNDS = 8


def reinforcements(survey: Survey) -> Iterator[Measure | Bundle]:
    types = _types_with_a_rating(survey)
    if survey.evaluation.capacity is None or not types:
        lack = "a cable type under [data.types] with a rating_a or rating_kva"
        lack = lack if survey.evaluation.capacity else "the capacity check: set capacity.max_loading_percent"
        survey.notices.append(Notice("warning", f"Heavier cables are not tried. That needs {lack}."))
        return
    by_branch: dict[int, dict[str, Measure]] = {}  # by type, the lightest first
    chain_of_cause: dict[int, list[int]] = defaultdict(list)
    chains: dict[tuple[int, ...], None] = {}
    evaluation: Evaluation = survey.evaluation
    for _ in range(_MOST_ROUNDS):
        limits = _limits(survey, evaluation)
        new = sorted({branch for _, branch in limits} - by_branch.keys())
        by_branch |= _heavier(survey, new, types)
        for cause, branch in limits:
            if by_branch[branch] and branch not in chain_of_cause[cause]:
                chain_of_cause[cause].append(branch)
        chains |= dict.fromkeys(tuple(sorted(chain)) for chain in chain_of_cause.values() if len(chain) > 1)
        if not any(by_branch[branch] for branch in new):
            break
        heaviest = merged(list(options.values())[-1].changes for options in by_branch.values() if options)
        try:
            evaluation = evaluate(changed_grid(survey.grid, heaviest), survey.settings)
        except NoLoadFlow:
            break

    _tell_what_is_left(survey, by_branch)
    survey.is_complete = False  # a cable that binds in no round may still do so in some plan
    yield from (measure for options in by_branch.values() for measure in options.values())
    for chain in chains:
        for name in types:
            if bundle := tuple(by_branch[branch][name] for branch in chain if name in by_branch[branch]):
                yield bundle


def _types_with_a_rating(survey: Survey) -> list[str]:
    cables = survey.cables
    not_cables = set(cables.type_of[~survey.grid.branch_is_line].tolist())
    rated = [
        name
        for name, row in cables.types.items()
        if (row.rating_a or row.rating_kva)
        and (name == cables.chosen_type or not cables.chosen_type)
        and row.describes in ("", "line")
        and name not in not_cables
        and (row.describes or row.rating_a or row.failure_rate_km or row.r_ohm_per_km)
    ]
    return [name for name in rated if name not in cables.paper_types] or rated


def _limits(survey: Survey, evaluation: Evaluation) -> list[tuple[int, int]]:
    """Each cause with a branch that limits it. For a low voltage that is the weakest one near it."""
    grid, shares = survey.grid, evaluation.effects.shares
    rows = np.column_stack([evaluation.outages.events.cause[shares.event], shares.kind, shares.element])
    found: list[tuple[int, int]] = []
    weakest = cache(partial(_weakest_near, survey, evaluation))
    for cause, kind, element in np.unique(rows[(shares.share > 0) & (shares.element != NONE)], axis=0).tolist():
        if kind != LOW_VOLTAGE:
            found.append((cause, element - grid.node_count))
        elif (branch := weakest(int(survey.footprints.of_element[element]))) != NONE:
            found.append((cause, branch))
    return found


def _weakest_near(survey: Survey, evaluation: Evaluation, own: int) -> int:
    """The cable with the highest resistance on the loops that may feed a district."""
    grid, topology, district = evaluation.topology.grid, survey.topology, survey.footprints.of_element
    ends = np.column_stack([grid.branch_from, grid.branch_to])
    ties = ~topology.conducts & topology.live_nodes[ends].all(axis=1) & (district[ends] == own).any(axis=1)
    loops = [branch for tie in np.flatnonzero(ties) for branch in (int(tie), *survey.loops.bridges(*ends[tie]))]
    cables = [branch for branch in loops if survey.cables.is_measured[branch]]
    return max(cables, key=lambda branch: grid.branch_r_ohm[branch], default=NONE)


def _heavier(survey: Survey, branches: list[int], types: list[str]) -> dict[int, dict[str, Measure]]:
    """A type that the grid uses only at other voltages is not for this one."""
    cables, grid = survey.cables, survey.grid
    voltages = {name: set(cables.kv[cables.type_of == name].tolist()) for name in types}
    measured = [branch for branch in branches if cables.is_measured[branch]]
    models = {
        (name, kv): cables.of_type(name, kv)
        for kv in {cables.kv[branch] for branch in measured}
        for name in types
        if kv in voltages[name] or not voltages[name] or name == cables.chosen_type
    }
    new = [(branch, model) for branch in measured for (_, kv), model in models.items() if kv == cables.kv[branch]]
    found: dict[int, dict[str, Measure]] = {branch: {} for branch in branches}
    options = zip(new, relaid(survey, new, may_shrink=True), strict=True)
    for (branch, model), changes in sorted(options, key=lambda option: as_laid(option[1], "branch_rating_kva")):
        rating, r_ohm = as_laid(changes, "branch_rating_kva"), as_laid(changes, "branch_r_ohm")
        if is_heavier(grid, branch, rating, r_ohm):
            heavier = f" with {model.type} of {rating:.0f} kVA"
            found[branch][model.type] = relaying("reinforce", survey, branch, model.type, changes, "Reinforce", heavier)
    return found


def _tell_what_is_left(survey: Survey, by_branch: dict[int, dict[str, Measure]]) -> None:
    if not by_branch:
        survey.note("No cable limits restoration, so there is nothing to reinforce.")
    if left := [branch for branch, options in by_branch.items() if not options]:
        survey.note(
            f"These bottlenecks are not reinforced: {some_of(survey.network.ids('branches').take(left).tolist())}. "
            "That takes a cable with a length_km, and a type with a higher rating."
        )


def _note(survey: Survey, chosen: list[Measure]) -> str:
    cables = survey.cables
    models = dict.fromkeys((one.cable_type, cables.kv[one.site.branch]) for one in chosen)
    data = "; ".join(dict.fromkeys(cables.of_type(*model).in_words() for model in models))
    return f"A heavier cable takes the place of the old one, and fails as a new one ({data}). That is part of its gain."


KIND = Kind("reinforce", reinforcements, _note, lays_cable=True)
