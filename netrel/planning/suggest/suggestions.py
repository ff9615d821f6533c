"""The best plan for a count, a budget or a target."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from netrel.network.network import Network
from netrel.planning.costs import terms_notice
from netrel.planning.executors import executor
from netrel.planning.pricing.notices import about_free_outages
from netrel.planning.pricing.sectors import prices_of
from netrel.planning.scenarios import apply_scenario
from netrel.planning.suggest import verdict
from netrel.planning.suggest.aims import aim_of
from netrel.planning.suggest.candidates import Candidates
from netrel.planning.suggest.curve import curve_rows, plans_by_budget
from netrel.planning.suggest.exclusions import Exclusions
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.prices import price_of
from netrel.planning.suggest.request import Request, kinds_to_try
from netrel.planning.suggest.search.goal import Goal
from netrel.planning.suggest.search.planner import Planner
from netrel.planning.suggest.search.trials import takes_whole
from netrel.planning.suggest.steps import StepFigures
from netrel.planning.suggest.suggestion import PlanOnMap, PricedChanges, Suggestion, as_scenario, steps_table
from netrel.planning.suggest.survey import Survey
from netrel.problems import Notice
from netrel.progress import reporting_to, tracked
from netrel.results.result import Result, analyse
from netrel.version import __version__

_WHY_TURNED_ON = {
    "staged": "Automation pays under staged restoration",
    "narrow_search": "Signalling pays under restoration.narrow_search",
}


def suggest(
    network: Network,
    measure: str | Iterable[str] = "all",
    count: int | None = None,
    *,
    budget: float | None = None,
    target_saidi_min: float | None = None,
    target_p_min: float | None = None,
    exclude: str | Iterable[str] = (),
    avoid: str | os.PathLike[str] | None = None,
    curve: bool = False,
    workers: int = 1,
    scheduler: str | None = None,
) -> Suggestion:
    """Find the best set of measures, and the order to build it in.

    Without prices the best is the one that saves most NGE. Every figure comes from an analysis of the whole grid.

    Parameters
    ----------
    network : Network
        The grid as it is.
    measure : str or list of str, default "all"
        The kinds to try: "open_point", "breaker", "remote" and "tie", which "all" stands for, and "reinforce",
        "replace", "indicator" and "station". Automation turns on the settings that it needs, also for the base.
    count : int, optional
        The most measures: by default 5, or as many as the budget or the target takes.
    budget : float, optional
        The most to invest. It needs the prices in `costs.measures`.
    target_saidi_min, target_p_min : float, optional
        Find the cheapest plan that brings SAIDI, or the P of every node with load, down to so many minutes a year.
    exclude : str or list of str, optional
        Kinds of measure not to try, and stations, cables and switches to leave alone.
    avoid : path, optional
        A GeoJSON file with areas that no new cable may cross.
    curve : bool, default False
        Also find the best plan for a range of budgets.
    workers : int, default 1
        How many local processes share the work. The results do not depend on it.
    scheduler : str, optional
        The address of a Dask cluster, in place of `workers`.

    Returns
    -------
    Suggestion
        The steps and the plan. It holds fewer measures than allowed when more would not gain or pay.

    Examples
    --------
    >>> import netrel
    >>> network = netrel.read("networks/two_feeders")
    >>> netrel.suggest(network, "breaker", count=2).steps["name"].tolist()
    ["Make 'cable B4@B3' a breaker", "Make 'cable A4@A3' a breaker"]
    """
    request = Request(count, budget, target_saidi_min, target_p_min, curve)
    exclusions = Exclusions(network, [exclude] if isinstance(exclude, str) else exclude, KINDS)
    kinds, notices = kinds_to_try(network, measure, request, exclusions)
    no_go = None
    if avoid is not None:
        from netrel.formats.geojson_areas import read_areas

        no_go, about_areas = read_areas(avoid, network)
        notices += about_areas
    network, settings = _with_settings_for(kinds, network, notices)
    survey, prices = Survey(analyse(network), kinds, exclusions, no_go), prices_of(network, network.settings.costs)
    objective, goal, ranked_by = aim_of(survey, request, prices)

    candidates = Candidates(survey, takes_whole(survey))
    with executor(workers, scheduler) as spread:
        planner = Planner(candidates, objective, Goal() if curve else goal, spread)
        best, rows = planner.buildable(goal), []
        if curve:
            # It goes on past a target, so it lowers what a plan without one does.
            usual = aim_of(survey, replace(request, target_saidi_min=None, target_p_min=None), prices)
            by_budget = planner if request.target_min is None else Planner(candidates, usual.objective, Goal(), spread)
            others = plans_by_budget(by_budget, usual.goal, candidates.price(best.plan))
            best = planner.buildable(goal)  # those may have led to a better one
            rows = curve_rows(survey, by_budget, others, best.plan, prices)
        notices += () if best.proof else verdict.about_the_search(planner.misjudged_share(best.plan))
    numbers = [step.number for step in best.order]
    measures = [candidates.measures[number] for number in numbers]
    built = tuple(PricedChanges(one.changes, price_of(survey.settings.costs.measures, one)) for one in measures)
    plan = as_scenario(network, built, settings)

    # The last step is analysed as the plan file will be, so that the two cannot disagree.
    after = analyse(apply_scenario(network, plan)) if measures else survey.result
    if not planner.agrees(best.plan, planner.total - objective.total(after.workings.outages)):
        text = "The plan file gives other figures than were foreseen. Only those after the last step are sure."
        best = best._replace(proof="")
        notices.append(Notice("warning", text))
    figures = StepFigures(survey, prices, measures)
    for done, one in enumerate(tracked(measures, "Steps"), 1):
        with reporting_to(None):
            is_last = done == len(measures)
            figures.add(one, after if is_last else Result(network, planner.evaluation(frozenset(numbers[:done]))))

    notices = [*survey.result.notices, *(prices.notices if prices else ()), *notices, *dict.fromkeys(survey.notices)]
    notices += about_free_outages(figures.base)
    notices += [*verdict.assumptions(survey, measures), *verdict.about_the_order(best.order)]
    notices += verdict.drawbacks(survey, figures.base, figures.steps)
    notices += [*verdict.why_it_ends(goal, len(measures)), *verdict.about_the_target(request, after, len(measures))]
    if any(row["npv"] is not None for row in (*figures.steps, *rows)):
        notices.append(terms_notice(survey.settings.costs))
    summary = {
        "base": figures.base,
        "steps": figures.steps,
        "ranked_by": ranked_by,
        "version": __version__,
        "notices": [str(one) for one in notices],
        "proven_best": bool(best.proof),
        "proof": best.proof or None,
        "target": verdict.target_of(request, after),
        "curve": rows,
    }
    mapped = PlanOnMap(survey.result, after, no_go)
    return Suggestion(summary, steps_table(figures.steps), plan, tuple(notices), mapped, built)


def _with_settings_for(kinds: Sequence[str], network: Network, notices: list[Notice]) -> tuple[Network, dict[str, Any]]:
    """The network with what these kinds need turned on, and those settings."""
    restoration = network.settings.restoration
    needed = {name: True for kind in kinds for name in KINDS[kind].settings if not getattr(restoration, name)}
    for name in needed:
        notices.append(
            Notice("note", f"{_WHY_TURNED_ON[name]}, so that is turned on: for the base, every step and the plan.")
        )
    settings = {"restoration": needed} if needed else {}
    return network.replace(settings=settings) if needed else network, settings
