"""A new tie, and a new cable on the route of an old one."""

import numpy as np

from netrel.network.coordinates import DIAGRAM_UNITS, km_per_unit, node_coordinates
from netrel.network.electrical import columns_given_by
from netrel.planning.editing.choices import cable_types
from netrel.planning.editing.kinds.editor import Edited, Editor
from netrel.planning.editing.requests import CableTypeRequest, TieRequest
from netrel.planning.suggest.changes import NewBranch, RowData
from netrel.planning.suggest.kinds.tie import tie_cells, tie_changes, tie_length_km, tie_model
from netrel.planning.suggest.parts.relaying import relaid
from netrel.problems import refusal
from netrel.spelling import did_you_mean, nearest


def new_tie(editor: Editor, request: TieRequest) -> Edited:
    survey = editor.survey
    ends = NewBranch(*(editor.position("nodes", getattr(request, one), one) for one in ("open_node", "closed_node")))
    one, other = map(editor.station, ends)
    if ends.from_node == ends.to_node:
        raise refusal(f"A tie cannot start and end at {one}.", "Choose two stations.", "closed_node")
    kv = np.nan_to_num(editor.grid.node_kv[list(ends)]).tolist()
    if kv[0] != kv[1]:
        first, second = (f"{value:g} kV" if value else "no kv" for value in kv)
        message = f"{one} has {first}, and {other} has {second}."
        raise refusal(message, "Choose two stations of the same voltage.", "closed_node")

    length_km, notes = (request.length_km, []) if request.length_km else _measured(editor, ends)
    model = tie_model(survey, ends.to_node, _cable_type(editor, request.type) if request.type else "")
    cells = tie_cells(model, length_km)
    known = {*cells, *(columns_given_by(survey.cables.types[model.type]) if model.type else ())}
    if survey.evaluation.capacity and not known >= {"r_ohm", "x_ohm"}:
        message = "The capacity check needs the tie's impedance, and no cable of that voltage has one to go by."
        raise refusal(message, "Choose a type with r_ohm_per_km and x_ohm_per_km.", "type")
    like = "" if request.type or survey.cables.chosen_type else f" like the usual cable near {other}"
    notes.append(f"The tie is a new cable{like} ({model.in_words()}), between two load switches.")
    if "rating_kva" in cells:
        notes.append(f"Its rating, {cells['rating_kva']:,.0f} kVA, is the usual one of the cables near {other}.")
    elif survey.evaluation.capacity and "rating_kva" not in known:
        notes.append("It has no rating, so it can carry any load.")
    changes = tie_changes(ends, RowData(cells, {}), RowData(survey.switches.load_switch_cells, {}))
    return editor.with_changes(changes, f"Lay a tie of {length_km:g} km from {one} to {other}", notes)


def _measured(editor: Editor, ends: NewBranch) -> tuple[float, list[str]]:
    """The length, and how it was found."""
    points, (scale_km, unit, guess) = node_coordinates(editor.network)[list(ends)], km_per_unit(editor.network)
    if np.isnan(points).any() or unit == DIAGRAM_UNITS:
        message = "The length of the tie cannot be measured, as the stations have no real coordinates."
        raise refusal(message, "Give its length in km.", "length_km")
    factor = editor.survey.settings.suggest.route_factor
    in_km = points * scale_km * factor
    how = "the straight distance" if factor == 1 else f"{factor:g} times the straight distance"
    return float(tie_length_km(in_km[:1], in_km[1:])[0]), [f"Its length is {how}.", *([guess.text] if guess else [])]


def _cable_type(editor: Editor, typed: str) -> str:
    name, known = editor.survey.cables.type_named(typed), cable_types(editor.network)
    if name not in known:
        remedy = f"{did_you_mean(nearest(typed, known))}Choose one from the list."
        raise refusal(f"There is no cable type '{typed}'.", remedy, "type")
    return name


def new_cable(editor: Editor, request: CableTypeRequest) -> Edited:
    branch, grid, cables = editor.position("branches", request.branch, "branch"), editor.grid, editor.survey.cables
    if not grid.branch_is_line[branch]:
        raise refusal(f"'{request.branch}' is no cable or line.", "Choose one that is.", "branch")
    if not cables.is_measured[branch]:
        raise refusal(f"'{request.branch}' has no length.", "Fill in its length_km in the network's files.", "branch")
    model = cables.of_type(_cable_type(editor, request.type), cables.kv[branch])
    (changes,) = relaid(editor.survey, [(branch, model)], may_shrink=True, only_cells=True)
    notes = [f"It is a new cable ({model.in_words()}), without the failure data and joints of the old one."]
    given, rating_kva = columns_given_by(cables.types[model.type]), grid.branch_rating_kva[branch]
    kept = ["impedance"] if "r_ohm" not in given and not np.isnan(grid.branch_r_ohm[branch]) else []
    kept += [f"rating of {rating_kva:,.0f} kVA"] if "rating_kva" not in given and not np.isnan(rating_kva) else []
    if kept:
        notes.append(f"It keeps its {' and its '.join(kept)}, as the type has none.")
    route = " to ".join(editor.station(ends[branch]) for ends in (grid.branch_from, grid.branch_to))
    return editor.with_changes(changes, f"Lay {model.type} from {route}", notes)
