"""A plan from `suggest`, held against the grid that the report is about."""

import json
import math
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from netrel.formats.results import PLAN_FILE, SUMMARY
from netrel.formats.stamp import is_unedited
from netrel.formats.toml.scenario_file import read_scenario
from netrel.network.network import Network
from netrel.network.scenario import Scenario
from netrel.planning.pricing.charges import COST
from netrel.planning.suggest.kinds import KINDS
from netrel.planning.suggest.suggestion import Suggestion
from netrel.problems import InputError, Notice, Problem
from netrel.views.language.language import Language

_FIGURES = ("nodes", "customers", "p_kw", "saifi", "saidi_min", "nge_kwh_per_year", "maifi")
_STEP_KEYS = (
    "step",
    "name",
    "station_name",
    "feeder",
    "investment",
    "nge_gain_kwh_per_year",
    "saidi_gain_min",
    "npv",
    "who_gains",
)

Figures = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Plan:
    scenario: Scenario
    summary: Figures | None  # as `suggest` gave it; None if that is lost, or is not about this scenario
    files: list[Path] = field(default_factory=list)

    @property
    def options(self) -> list[Scenario]:
        """A plan without measures is no option."""
        return [self.scenario] if self.summary is None or self.summary["steps"] else []

    def turns_on(self, network: Network) -> list[str]:
        """The settings of `[restoration]` that its measures need, and the network lacks."""
        own = self.scenario.settings.get("restoration")
        needed = sorted({name for kind in KINDS.values() for name in kind.settings})
        return [
            name
            for name in needed
            if isinstance(own, dict) and own.get(name) is True and not getattr(network.settings.restoration, name)
        ]


@dataclass(frozen=True)
class CheckedPlan:
    """What may be shown of a plan. Its figures as an option are always worked out anew."""

    turned_on: list[str]
    has_steps_on_file: bool
    is_current: bool
    has_same_prices: bool
    has_example_prices: bool
    steps: list[Figures]  # none unless it is current
    notices_then: list[Notice]

    def caveats(self, language: Language) -> list[Notice]:
        notices = []
        if not self.has_steps_on_file:
            text = language.say(
                "The plan has no work order, as plan.toml was edited or the summary.json that suggest wrote is not "
                "beside it. It is weighed as an option, at the investment in its file."
            )
            notices.append(Notice("warning", text))
        elif not self.is_current:
            text = language.say(
                "The plan was made for another grid or with other settings, so its work order is left out. Its "
                "measures are weighed anew, at the investment of then. Run suggest again on these inputs."
            )
            notices.append(Notice("warning", text))
        elif not self.has_same_prices:
            text = language.say(
                "The plan was chosen at other prices than this report has. Its investments are those of then, and "
                "its steps get no net present value. Give suggest and report the same prices."
            )
            notices.append(Notice("warning", text))
        if self.has_example_prices and not self.has_same_prices:
            notices.append(Notice("warning", language.say("The plan's investments are at example prices.")))
        if self.turned_on:
            text = language.say(
                "The plan needs {settings}, so that is turned on for all figures here, as suggest does.",
                settings=", ".join(f"restoration.{name}" for name in self.turned_on),
            )
            notices.append(Notice("note", text))
        return notices


def plan_from(source: Suggestion | str | PathLike[str]) -> Plan:
    if isinstance(source, Suggestion):
        return Plan(source.plan, source.summary)
    path = Path(source).expanduser()
    path = path / PLAN_FILE if path.is_dir() else path
    if not path.is_file() or path.suffix.lower() != ".toml":
        remedy = f"Give the folder that 'netrel suggest --out' wrote, or the {PLAN_FILE} in it."
        raise InputError([Problem("There is no plan here.", remedy, str(source))])
    scenario, beside = read_scenario(path), path.with_name(f"{SUMMARY}.json")
    # Under another name it may be a copy of an earlier plan, which the summary beside it is not about.
    is_as_written = path.name == PLAN_FILE and is_unedited(path, "suggest")
    return Plan(scenario, _read_summary(beside) if is_as_written else None, [path, beside])


def _read_summary(path: Path) -> Figures | None:
    try:
        summary = json.loads(path.read_bytes())
        is_whole = (
            all(key in step for step in summary["steps"] for key in _STEP_KEYS)
            and isinstance(summary["base"]["settings"]["costs"], dict)
            and all(isinstance(text, str) for text in (*summary["notices"], *summary["base"]["notices"]))
        )
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return summary if is_whole else None


def checked(plan: Plan, turned_on: list[str], base: Figures, built: Figures | None) -> CheckedPlan:
    """`base` and `built` are today's figures without and with it. Those of then must be the same at both ends."""
    if plan.summary is None:
        return CheckedPlan(turned_on, False, False, False, False, [], [])
    then, steps = plan.summary["base"], plan.summary["steps"]
    ends = [(then, base), *([(steps[-1], built)] if built else [])]
    is_current = all(_same(old.get(key), new[key]) for old, new in ends for key in _FIGURES)
    costs = then["settings"]["costs"]
    same_prices = costs == base["settings"]["costs"] and all(_same(old.get(COST), new[COST]) for old, new in ends)
    told = (text.partition(": ") for text in plan.summary["notices"] if text not in then["notices"])
    notices = [
        Notice("warning" if level == "warning" else "note", text)
        for level, _, text in told
        if is_current and (same_prices or level == "warning")
    ]
    is_example = bool(costs.get("example")) and plan.scenario.investment is not None
    return CheckedPlan(turned_on, True, is_current, same_prices, is_example, steps * is_current, notices)


def _same(old: object, new: float | None) -> bool:
    if new is None or not isinstance(old, int | float):
        return old is new
    return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-12)
