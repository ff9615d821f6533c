"""A plan that is searched for in the background, and taken in whole or in part."""

from dataclasses import dataclass, replace
from typing import Any

from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.editing.merging import merged_scenario
from netrel.planning.editing.suggested import step_scenarios
from netrel.planning.suggest.suggestions import suggest
from netrel.problems import Notice, count_of, refusal
from netrel.workbench.state.option import Option, changes_of
from netrel.workbench.state.workbench import Outcome, Workbench

_SHOWN = ("name", "measure", "investment", "nge_gain_kwh_per_year", "saidi_gain_min", "npv", "who_gains")
_SITE = ("station", "other_station")


@dataclass(frozen=True)
class Asked:
    """The grid that a plan is for."""

    scenario: Scenario
    study: Scenario
    read_at: int

    @classmethod
    def about(cls, workbench: Workbench, option: Option) -> "Asked":
        return cls(Scenario(option.name) if option.is_base else option.scenario, workbench.study, workbench.read_at)


@dataclass(frozen=True)
class Plan:
    asked: Asked
    steps: list[dict[str, Any]]
    scenarios: list[Scenario]  # up to and including each step
    notices: list[Notice]


def find_plan(asked: Asked, network: Network, kinds: list[str], count: int | None, budget: float | None) -> Plan:
    suggestion = suggest(network, kinds, count, budget=budget)
    known = set(suggestion.summary["base"]["notices"])
    return Plan(
        asked,
        [{key: step[key] for key in (*_SHOWN, *_SITE)} for step in suggestion.summary["steps"]],
        step_scenarios(suggestion),
        [notice for notice in suggestion.notices if str(notice) not in known],
    )


def take_plan(workbench: Workbench, shown: Option, plan: Plan, steps: int) -> Outcome:
    """Into the option that is shown if that is still what the plan is for, and otherwise into a new one."""
    asked, needed = plan.asked, plan.scenarios[-1].settings
    with_needed = merged_scenario(workbench.network_as_read, asked.study, Scenario("plan", settings=needed))
    if workbench.read_at != asked.read_at or changes_of(workbench.study) not in map(
        changes_of, (asked.study, with_needed)
    ):
        raise refusal("The network or its settings have changed since this plan was found.", "Ask for a new one.")
    base = workbench.base.network
    stages = [
        asked.scenario,
        *(merged_scenario(base, asked.scenario, replace(one, settings={})) for one in plan.scenarios),
    ]
    is_for_it = not shown.is_base and changes_of(shown.scenario) in map(changes_of, stages)
    amounts = shown.scenario if is_for_it else replace(asked.scenario, name="Suggested plan", investment=None)
    scenario = replace(amounts, **{key: getattr(stages[steps], key) for key in ("add", "change", "remove", "settings")})
    words = f"Take {count_of(steps, 'suggested step')}"
    outcome = workbench.become(shown if is_for_it else None, words, scenario, with_needed)
    if not needed:
        return outcome
    turned_on = " and ".join(f"restoration.{key}" for key in needed["restoration"])
    return replace(outcome, notices=(Notice("note", f"The plan needs {turned_on}, which is now on for the base too."),))
