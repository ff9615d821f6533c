"""The pictures that go with a work order."""

from collections.abc import Sequence
from pathlib import Path

from netrel.planning.suggest.suggestion import Suggestion
from netrel.problems import Notice, some_of
from netrel.views.budget_curve import write_budget_curve
from netrel.views.plans.plan import write_plan_map

_MAP, _CURVE_PICTURE, _CURVE_TABLE = "plan.png", "curve.png", "curve.csv"


def write_pictures(suggestion: Suggestion, folder: Path, inputs: Sequence[Path]) -> list[Notice]:
    assert suggestion.mapped is not None
    before, after, no_go = suggestion.mapped
    notices = [*write_plan_map(folder / _MAP, before, after, suggestion.steps, no_go, inputs)]
    costs = before.network.settings.costs
    if len(suggestion.curve):
        notices += write_budget_curve(folder / _CURVE_PICTURE, suggestion.curve, costs.currency, costs.example, inputs)
    elif earlier := [name for name in (_CURVE_TABLE, _CURVE_PICTURE) if (folder / name).exists()]:
        notices.append(Notice("warning", f"Left from an earlier run, and not of this plan: {some_of(earlier)}."))
    return notices
