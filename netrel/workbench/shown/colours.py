"""The colours of the grid, by the same rules as those of the pictures."""

from typing import Any

import numpy as np

from netrel.graph.array_types import Flags, Floats
from netrel.views.colours.bands import INDICES
from netrel.views.colours.colouring import Colouring, by_difference, by_index
from netrel.views.colours.loading import by_loading
from netrel.views.report.data.map_data import changes_data
from netrel.workbench.state.assessment import Assessment

LOADING = "loading"
_DIGITS = 7


def colours_data(assessment: Assessment, colour_by: str, is_change: bool, shown: Flags) -> dict[str, Any]:
    result, base = assessment.result, assessment.base.result
    if colour_by == LOADING:
        colouring = by_loading(result, assessment.loading, shown)
    elif is_change:
        colouring = by_difference(result, base, INDICES[colour_by], None, shown)
    else:
        colouring = by_index(result, INDICES[colour_by], assessment.base.bands(colour_by), shown)
    return {
        "legendTitle": colouring.legend_title,
        "remark": assessment.loading.remark if colour_by == LOADING else "",
        "shades": [{"colour": one.colour, "label": one.label, "marker": one.marker} for one in colouring.shades],
        "ofNode": colouring.of_node.tolist(),
        "ofBranch": colouring.of_branch.tolist(),
        "isDifference": colouring.is_difference,
        "bounds": colouring.bands.lower_bounds,
        **_values(assessment, colouring, colour_by),
        **({} if assessment.is_base else changes_data(base.network, result.network)),
    }


def _values(assessment: Assessment, colouring: Colouring, colour_by: str) -> dict[str, list[float | None]]:
    if colour_by == LOADING:
        return {"branchValues": nulls_for_nan(assessment.loading.percent.round(1))}
    assert colouring.values is not None
    # All digits would take as long to send as the analysis takes.
    largest = np.nanmax(np.abs(colouring.values), initial=0) or 1
    return {"nodeValues": nulls_for_nan(colouring.values.round(_DIGITS - int(np.log10(largest))))}


def nulls_for_nan(values: Floats) -> list[float | None]:
    return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]
