"""What the planner must know to trust the figures of an option."""

from typing import Any

import numpy as np

from netrel.network.scenario import Scenario
from netrel.network.settings.sections import flattened
from netrel.problems import count_of
from netrel.workbench.disk.command_line import assignment_texts
from netrel.workbench.state.assessment import Assessment
from netrel.workbench.state.option import Option

# What a warning may advise to turn on, by the end of its text.
_ADVICE = {f"--set restoration.{name}=true.": f"restoration.{name}" for name in ("staged", "narrow_search")}


def warnings_data(option: Option, assessment: Assessment, study: Scenario) -> list[dict[str, Any]]:
    """Each has a `text`, and may have `forAll`: the settings for the base and every option that would mend it."""
    scenario, base = option.scenario, assessment.base
    has_rows = any((scenario.add, scenario.change, scenario.remove))
    found: list[dict[str, Any]] = []
    if not option.is_base and (has_rows or scenario.settings):
        for text in (notice.text for notice in assessment.own_notices if notice.level == "warning"):
            found.append({"text": text, "forAll": {key: True for end, key in _ADVICE.items() if text.endswith(end)}})
    if has_rows and (own := _own_settings(scenario, base)):
        text = f"Its gains and losses include those of its own settings: {', '.join(assignment_texts(own))}."
        found.append(
            {"text": text, "forAll": {key: value for key, value in own.items() if not isinstance(value, list)}}
        )
    if option.has_old_price:
        found.append(
            {"text": "Its price was given before the latest changes. Check it, or clear it for the standard one."}
        )
    if study.settings and (overloaded := base.loading.overloaded).any():
        branches, worst = (
            count_of(int(overloaded.sum()), "branch", "branches"),
            np.max(base.loading.percent[overloaded]),
        )
        found.append({"text": f"With these settings the base itself overloads {branches}, up to {worst:.0f}%."})
    return found


def _own_settings(scenario: Scenario, base: Assessment) -> dict[str, object]:
    of_base = dict(flattened(base.figures.summary["settings"]))
    return {key: value for key, value in flattened(scenario.settings) if value != of_base.get(key)}
