"""The grid as it is and each option, with all that the page tells of them."""

import math
from dataclasses import dataclass
from typing import Any

from netrel.network.scenario import Scenario
from netrel.planning.comparison import Comparison
from netrel.planning.costs import cost_per_year
from netrel.problems import Notice
from netrel.results.result import Result
from netrel.views.language.language import Language


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    summary: dict[str, Any]  # as `compare` gives it, with the rank
    result: Result
    cost_per_year: float | None  # the investment as an annuity, and the yearly cost
    warnings: tuple[Notice, ...] = ()  # those of an option that the base does not have

    @property
    def is_beyond_limits(self) -> bool:
        """Overloaded, or with too low a voltage, before anything fails."""
        checks = (one.evaluation.capacity for one in self.result.workings.evaluation.passes)
        return any(check.base.overloaded.any() or check.base.too_low.any() for check in checks if check)


def studies_of(
    comparison: Comparison, scenarios: list[Scenario], results: list[Result], language: Language
) -> list[Study]:
    """The base, and then the options by rank."""
    base = Study(language.say("Doing nothing"), comparison.summary["base"], results[0], 0)
    costs = base.result.network.settings.costs
    names = {"Suggested plan": language.say("Suggested plan")}  # the one name that is not the user's
    options = [
        Study(
            names.get(option["name"], option["name"]),
            option,
            result,
            cost_per_year(costs, scenario.investment, scenario.yearly_cost, scenario.lifetime_years),
            _own_warnings(comparison, option["name"], result, base.result),
        )
        for option, scenario, result in zip(comparison.summary["options"], scenarios, results[1:], strict=True)
    ]
    return [base, *by_rank(options)]


def by_rank(studies: list[Study]) -> list[Study]:
    """Those without a rank come last, and of equals the cheapest comes first."""

    def place(study: Study) -> tuple[float, float]:
        if (rank := study.summary["rank"]) is None:
            return math.inf, 0
        return rank, math.inf if study.cost_per_year is None else study.cost_per_year

    return sorted(studies, key=place)


def _own_warnings(comparison: Comparison, name: str, result: Result, base: Result) -> tuple[Notice, ...]:
    return tuple(
        notice
        for notice in dict.fromkeys(comparison.notices)
        if notice.level == "warning"
        and notice not in base.notices
        and (notice in result.notices or notice.text.startswith((f"With '{name}': ", f"'{name}' ")))
    )
