"""Replacing a cable that fails more than a new one would, by its own record, its joints or its age."""

from collections.abc import Iterator

import numpy as np

from netrel.planning.suggest.measures import Kind, Measure
from netrel.planning.suggest.parts.relaying import as_laid, relaid, relaying
from netrel.planning.suggest.survey import Survey
from netrel.problems import count_of

# Less is the rounding of a number of joints, and no reason to dig.
_LEAST_FALL = 0.05


def replacements(survey: Survey) -> Iterator[Measure]:
    grid, cables = survey.grid, survey.cables
    rate = grid.element_rate[grid.node_count :]
    fails = grid.branch_is_line & (rate > 0) & survey.topology.live[grid.node_count :]
    if unmeasured := int((fails & ~cables.is_measured).sum()):
        survey.note(f"Replacing is not tried for {count_of(unmeasured, 'cable')} without a length_km.")
    is_assumed = survey.result.workings.is_assumed[grid.node_count : grid.element_count]
    if (fails & is_assumed).any() and not cables.chosen_type:
        survey.note(
            f"Replacing is not tried for {count_of(int((fails & is_assumed).sum()), 'cable')} with assumed failure "
            "data. Give those their own, or set suggest.cable_type."
        )
        fails &= ~is_assumed
    branches = np.flatnonzero(fails & cables.is_measured).tolist()
    models = {kv: cables.soundest(kv) for kv in np.unique(cables.kv[branches]).tolist()}
    new = [(branch, model) for branch in branches if (model := models[cables.kv[branch]])]
    found = [
        relaying("replace", survey, branch, model.type, changes, "Replace", f" by {model.type}" if model.type else "")
        for (branch, model), changes in zip(new, relaid(survey, new, may_shrink=bool(cables.chosen_type)), strict=True)
        if as_laid(changes, "element_rate") < rate[branch] * (1 - _LEAST_FALL)
    ]
    if new and not found:
        survey.note(
            f"No cable fails more than a new one would ({new[0][1].in_words()}), so none is worth replacing. "
            "Name a better type with suggest.cable_type, or give --year if your types age."
        )
    yield from found


def _note(survey: Survey, chosen: list[Measure]) -> str:
    cables = survey.cables
    voltages = sorted({cables.kv[one.site.branch] for one in chosen})
    models = "; ".join(dict.fromkeys(model.in_words() for kv in voltages if (model := cables.soundest(kv))))
    if cables.chosen_type:
        return f"A replaced cable is new, and of suggest.cable_type ({models})."
    return (
        f"A replaced cable is new, and like the grid's soundest ({models}). It keeps its impedance and rating, "
        "unless that type has a rating at least as high. For another type, set suggest.cable_type."
    )


KIND = Kind("replace", replacements, _note, lays_cable=True)
