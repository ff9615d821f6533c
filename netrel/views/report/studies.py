"""The grid as it is and each option, with all that the page tells of them."""

from dataclasses import dataclass
from typing import Any

from netrel.planning.comparison import Comparison
from netrel.problems import Notice
from netrel.results.result import Result
from netrel.views.language.language import Language


@dataclass(frozen=True, eq=False)
class Study:
    name: str
    summary: dict[str, Any]  # as `compare` gives it, with the rank
    result: Result
    warnings: tuple[Notice, ...] = ()  # those of an option that the base does not have
    is_base: bool = False

    @property
    def is_beyond_limits(self) -> bool:
        """Overloaded, or with too low a voltage, before anything fails."""
        checks = (one.evaluation.capacity for one in self.result.workings.evaluation.passes)
        return any(check.base.overloaded.any() or check.base.too_low.any() for check in checks if check)


def studies_of(comparison: Comparison, results: list[Result], language: Language) -> list[Study]:
    """The base, and then the options by rank."""
    base = Study(language.say("Doing nothing"), comparison.summary["base"], results[0], is_base=True)
    names = {"Suggested plan": language.say("Suggested plan")}  # the one name that is not the user's
    options = [
        Study(
            names.get(option["name"], option["name"]),
            option,
            result,
            _own_warnings(comparison, option["name"], result, base.result),
        )
        for option, result in zip(comparison.summary["options"], results[1:], strict=True)
    ]
    return [base, *by_rank(options)]


def by_rank(studies: list[Study]) -> list[Study]:
    """Those without a rank come last, and equals keep their order."""
    return sorted(studies, key=lambda study: study.summary["rank"] or len(studies) + 2)


def _own_warnings(comparison: Comparison, name: str, result: Result, base: Result) -> tuple[Notice, ...]:
    return tuple(
        notice
        for notice in dict.fromkeys(comparison.notices)
        if notice.level == "warning"
        and notice not in base.notices
        and (notice in result.notices or notice.text.startswith((f"With '{name}': ", f"'{name}' ")))
    )
