"""All that a tab shows of one option."""

from dataclasses import asdict
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel

from netrel.network.scenario import AMOUNTS
from netrel.problems import InputError
from netrel.views.colours.bands import indices_of
from netrel.workbench.disk.command_line import assignment_texts
from netrel.workbench.shown.changes import changes_of_option
from netrel.workbench.shown.colours import colours_data
from netrel.workbench.shown.drawing import Drawings, LayoutName
from netrel.workbench.shown.figures import figures_data, notices_data, problems_data
from netrel.workbench.shown.warnings import warnings_data
from netrel.workbench.state.assessment import Assessment
from netrel.workbench.state.option import Option
from netrel.workbench.state.workbench import Workbench


class Sight(BaseModel):
    """How a tab looks at the grid."""

    layout: LayoutName | None = None
    colour_by: Literal["F", "D", "P", "NGE", "M", "loading"] = "P"
    is_change: bool = False
    sheet: str | None = None
    sheet_with: str | None = None  # the id of a node
    without_sheet: bool = False  # for quicker colours, where the sheet that it has still fits
    holds: str = ""  # which drawing of the base it has


class Views:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._read_at = workbench, workbench.read_at
        self._drawings = Drawings(workbench.base.result)

    @property
    def drawings(self) -> Drawings:
        if self._read_at != self._workbench.read_at:
            self._drawings, self._read_at = Drawings(self._workbench.base.result), self._workbench.read_at
        return self._drawings

    def of(self, option_id: str, sight: Sight) -> dict[str, Any]:
        """Of the base, if the option is gone. One that does not fit has its problems, over the drawing of the base."""
        workbench = self._workbench
        options = [workbench.options.base, *workbench.options.others]
        option = next((one for one in options if one.id == option_id), options[0])
        to_undo, to_redo = workbench.options.to_undo(option), workbench.options.to_redo(option)
        view = {
            "grid": workbench.source.name,
            "moment": workbench.moment,
            "options": [{"id": one.id, "name": one.name, "isSaved": workbench.is_saved(one)} for one in options],
            "option": option.id,
            "changedAt": workbench.changed_at(option),
            "undo": to_undo[0].last_words if to_undo else None,
            "redo": to_redo[0].undone[-1].words if to_redo else None,
            "settingsForAll": assignment_texts(workbench.settings_for_all),
            "notKept": workbench.not_kept,
            "amounts": {key: getattr(option.scenario, key) for key in AMOUNTS},
        }
        try:
            assessment = workbench.assessed(option)
        except InputError as error:
            return view | {"misfits": problems_data(error)} | self._picture(workbench.base, sight)
        return view | self._account(option, assessment) | self._picture(assessment, sight)

    def _account(self, option: Option, assessment: Assessment) -> dict[str, Any]:
        base, rows = assessment.base, changes_of_option(assessment, option.scenario)
        return {
            "figures": figures_data(option, assessment),
            "changes": rows,
            "standardPrice": None if assessment.is_base else asdict(assessment.standard_price),
            "warnings": warnings_data(option, assessment, self._workbench.study),
            "notes": notices_data(one for one in assessment.own_notices if one.level != "warning"),
            "baseNotices": notices_data([*base.figures.notices, *self.drawings.notices]),
        }

    def _picture(self, assessment: Assessment, sight: Sight) -> dict[str, Any]:
        drawings, result = self.drawings, assessment.result
        layout: LayoutName = (sight.layout or "map") if drawings.has_map else "diagram"
        holds, drawing = f"{layout} {self._read_at}", drawings.differences(result, layout)
        shown = drawings.shown(result, layout, drawing)
        if layout == "diagram" and not sight.without_sheet:
            (node,) = pd.Index(result.network.ids("nodes")).get_indexer([sight.sheet_with])
            drawing |= drawings.sheet(result, sight.sheet, None if node < 0 else int(node))
        return {
            "layout": layout,
            "indices": [index.name for index in indices_of([assessment.base.result, result])],
            "hasMap": drawings.has_map,
            "holds": holds,
            "baseDrawing": None if sight.holds == holds else drawings.of_base(layout),
            "drawing": drawing,
            "colours": colours_data(assessment, sight.colour_by, sight.is_change and not assessment.is_base, shown),
        }
