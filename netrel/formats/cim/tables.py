"""From CIM's equipment to netrel's tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from netrel.formats.cim.bays import place_switches
from netrel.formats.cim.context import Context, stacked
from netrel.formats.cim.equipment.lines import impedance_rows, line_rows
from netrel.formats.cim.equipment.loads import load_and_generator_rows
from netrel.formats.cim.equipment.supply import Supply
from netrel.formats.cim.equipment.switches import open_ends, switch_rows
from netrel.formats.cim.equipment.transformers import transformer_rows_and_stars
from netrel.formats.cim.nodes import node_rows
from netrel.formats.cim.points import UUID
from netrel.formats.cim.reading.model import Model, first_given
from netrel.formats.importing.imported import Imported, unique_ids
from netrel.formats.importing.options import ImportOptions
from netrel.formats.importing.phases import ALL_PHASES, PHASE_COUNT, PHASES_ARE_MERGED, bank_leaders, merge_banks
from netrel.formats.importing.unused_fields import Effect, UnusedField, sounds_like_reliability, unused_field_notices
from netrel.graph.array_types import Flags, Ints
from netrel.graph.arrays import NONE

_BEAR_ON_THE_LOAD_FLOW = (
    "ApparentPowerLimit.",
    "ActivePowerLimit.",
    "PhaseTapChanger",
    "RatioTapChangerTable",
    "WirePosition.",
)
_ONLY_FOR_READING = ["object", "phases", "side"]


def to_tables(model: Model, options: ImportOptions) -> Imported:
    cim = Context.of(model, options)
    transformers, stars = transformer_rows_and_stars(cim)
    branches = stacked(line_rows(cim), transformers, impedance_rows(cim))
    switches = switch_rows(cim)
    if any((PHASE_COUNT[frame["phases"]] < 3).any() for frame in (branches, switches)):
        model.log.note(PHASES_ARE_MERGED)
    branches.loc[branches["object"].isin(cim.inventory.opened), "phases"] = ALL_PHASES  # so it joins no closed bank
    branches = merge_banks(branches, bank_leaders(branches), model.log)
    opened = open_ends(cim, branches, switches)
    supply = Supply(cim, branches, switches, opened["branch"].to_numpy(), options.supply_at)
    loads, generators = load_and_generator_rows(cim, supply.injections, branches)
    elements = {"loads": loads, "generators": generators, "infeed": supply.rows}

    point_of_node = np.append(np.arange(cim.points.count), np.array(stars, dtype=np.int64))  # a star point borrows one
    has_element = np.isin(np.arange(len(point_of_node)), np.concatenate([frame["node"] for frame in elements.values()]))
    branches, switches = _with_switches_on_ends(cim, point_of_node, has_element, branches, switches, opened)
    nodes = node_rows(cim, point_of_node, has_element, branches)

    tables = {"nodes": nodes, "branches": branches, "switches": switches, **elements}
    for name, frame in tables.items():
        _identify(model, frame, cim.points.station[point_of_node[frame["from" if name == "branches" else "node"]]])
    node_ids = np.empty(len(point_of_node), dtype=object)
    node_ids[nodes.pop("node")] = nodes["id"]
    switches["branch"] = branches["id"].to_numpy()[switches["branch"]]
    for frame in tables.values():
        for column in frame.columns.intersection(["node", "from", "to"]):
            frame[column] = node_ids[frame[column]]
    tables = {name: frame.drop(columns=_ONLY_FOR_READING, errors="ignore") for name, frame in tables.items()}
    settings = {"map": {"crs": crs}} if (crs := cim.geography.crs) else {}
    notices = [*cim.units.notices(), *model.log.notices(), *unused_field_notices(_unused(model))]
    return Imported(model.label, tables, notices, settings)


def _with_switches_on_ends(
    cim: Context,
    point_of_node: Ints,
    has_element: Flags,
    branches: pd.DataFrame,
    switches: pd.DataFrame,
    opened: pd.DataFrame,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    points = cim.points
    is_busbar, is_taken = (points.busbar != NONE)[point_of_node], np.zeros((len(branches), 2), dtype=np.bool_)
    is_taken[opened["branch"], opened["side"]] = True
    must_stay = has_element | is_busbar | cim.model.is_a(points.objects, "TopologicalNode")[point_of_node]
    branch_ends, switch_ends = (frame[["from", "to"]].to_numpy(dtype=np.int64) for frame in (branches, switches))
    placing = place_switches(
        branch_ends, switch_ends, must_stay, (points.station != NONE)[point_of_node] | is_busbar, is_taken
    )

    on_a_link = np.flatnonzero((placing.branch >= len(branches)) & (placing.side == 0))
    first = switches.iloc[on_a_link[np.argsort(placing.branch[on_a_link])]]
    links = pd.DataFrame({"object": NONE, "id": first["id"], "kind": "link"})
    branches = stacked(branches, links)
    branches["from"], branches["to"] = placing.branch_ends.T
    switches = stacked(switches.drop(columns=["from", "to"]).assign(branch=placing.branch, side=placing.side), opened)
    return branches, switches.assign(node=placing.branch_ends[switches["branch"], switches["side"]])


def _identify(model: Model, frame: pd.DataFrame, stations: Ints) -> None:
    """A name that repeats gains that of its station or, if that does not settle it, its mRID or the start of that."""
    frame["mrid"] = mrids = model.mrids(frame["object"].to_numpy(dtype=np.int64))
    if (repeats := frame["id"].duplicated(keep=False).to_numpy()).any():
        places = np.where(repeats, model.names(stations), "")
        is_settled = (places != "") & ~pd.DataFrame({"id": frame["id"].to_numpy(), "place": places}).duplicated(
            keep=False
        )
        short = np.array([one[:8] if UUID.fullmatch(one) else one for one in mrids], dtype=object)
        numbers = np.arange(1, len(frame) + 1).astype(str).astype(object)
        frame["id"] = unique_ids(frame["id"], np.where(is_settled, places, first_given(short, numbers)))


def _unused(model: Model) -> Iterator[UnusedField]:
    """CIM has hundreds of properties for other studies, so only those that may matter are named."""
    for name in model.unused_properties():
        if name.startswith(_BEAR_ON_THE_LOAD_FLOW):
            yield UnusedField(name, Effect.LOAD_FLOW)
        elif sounds_like_reliability(name.partition(".")[2]) and name != "UsagePoint.outageRegion":
            yield UnusedField(name, Effect.OUTAGES)
